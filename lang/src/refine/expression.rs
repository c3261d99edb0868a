//! The one recursive pass: refines an expression's operands, then applies its operator to them.

use std::rc::Rc;

use super::build::{known, terms};
use super::comprehension;
use super::context::Context;
use super::operators::{self, arithmetic, distinct, matrices, sets};
use super::steps::Rule;
use super::universe::LISTING_LIMIT;
use super::view::{Form, Need, Partial, View};
use crate::model::Term;
use crate::spec::{Clause, DeclId, DeclarationKind, Expr, ExprKind, Fold, Local, Op, Type};

/// The most nodes in one term. Lettings that each use the last twice would double it for ever.
const SIZE_LIMIT: u64 = 4_000_000;

const ALIAS: Rule = Rule::new("letting", "A name for an expression is replaced by the expression.");
const GUARD: Rule = Rule::new(
    "guard on a decision",
    "A loop cannot skip what depends on a decision, so the guard joins the body.",
);
pub(super) const UNDEFINED: Rule = Rule::new(
    "undefined values",
    "An undefined value makes the nearest Boolean false, but a cell always has a value. So the \
     condition for being defined is written out.",
);

/// The views that the spec's own locals stand for.
#[derive(Clone, Default)]
pub(super) struct Locals(Option<Rc<(usize, Partial, Locals)>>);

impl Locals {
    pub(super) fn with(&self, local: &Local, meaning: Partial) -> Locals {
        Locals(Some(Rc::new((local.id, meaning, self.clone()))))
    }

    pub(super) fn get(&self, local: &Local) -> Option<&Partial> {
        let mut locals = self;
        while let Some((id, meaning, outer)) = locals.0.as_deref() {
            if *id == local.id {
                return Some(meaning);
            }
            locals = outer;
        }
        None
    }
}

pub(super) fn condition(cx: &Context, locals: &Locals, expr: &Expr) -> Term {
    refine(cx, locals, expr).view.term()
}

pub(super) fn refine(cx: &Context, locals: &Locals, expr: &Expr) -> Partial {
    if !cx.proceed() {
        return View::scalar(&expr.ty, terms::truth(false)).into();
    }
    if let Some(known) = as_known(cx, locals, expr) {
        let defined = cx.is_defined(&known);
        return View::known(known).provided(defined);
    }
    let mut partial = cx.refining(locals, expr, || decided(cx, locals, expr));
    if expr.ty == Type::Bool && !partial.defined.is(true) {
        partial = cx.refining(locals, expr, || {
            cx.trace.note(UNDEFINED);
            View::boolean(terms::and([partial.defined, partial.view.term()])).into()
        });
    }
    if partial.defined.size > SIZE_LIMIT
        || matches!(&partial.view.form, Form::Scalar(term) if term.size > SIZE_LIMIT)
    {
        cx.refuse(
            "this is too large to refine",
            "declare a `find` for a `letting` that is used many times over",
        );
        return View::scalar(&expr.ty, terms::truth(false)).into();
    }
    if let Form::Scalar(term) = &mut partial.view.form {
        *term = term.clone().at(expr.span);
    }
    partial
}

fn decided(cx: &Context, locals: &Locals, expr: &Expr) -> Partial {
    let operands = |operands: &[Expr]| -> (Vec<View>, Vec<Term>) {
        let refined = operands.iter().map(|operand| refine(cx, locals, operand));
        refined.map(|partial| (partial.view, partial.defined)).unzip()
    };
    match &expr.kind {
        _ if let Some(call) = expr.graph_call() => {
            let (views, defined) = operands(call.operands);
            operators::graphs::apply(cx, call, &views).also(terms::and(defined))
        }
        ExprKind::Decision(id) => decision(cx, *id),
        ExprKind::Local(local) if let Some(meaning) = locals.get(local) => meaning.clone(),
        ExprKind::Matrix { entries, index } => {
            let (entries, defined) = operands(entries);
            let index = index.as_ref().map(|index| refine(cx, locals, &known::set_of(index)));
            matrices::literal(cx, &expr.ty, entries, index).also(terms::and(defined))
        }
        ExprKind::Comprehension { body, clauses } => {
            comprehension::list(cx, locals, &expr.ty, clauses, body)
        }
        ExprKind::Domain(domain) => comprehension::decided_ranges(cx, locals, domain),
        ExprKind::Apply(Op::Fold(fold), list)
            if let ExprKind::Comprehension { body, clauses } = &list[0].kind =>
        {
            let (items, defined) =
                comprehension::expand(cx, locals, clauses, body, arithmetic::need(*fold));
            let is_decided = |it: &Clause| {
                matches!(it, Clause::Condition(_))
                    && it.expr().any(&mut |part| matches!(part.kind, ExprKind::Decision(_)))
            };
            if cx.trace.is_on()
                && matches!(fold, Fold::And | Fold::Or)
                && clauses.iter().any(is_decided)
            {
                cx.trace.note(GUARD);
            }
            arithmetic::fold_items(cx, *fold, &expr.ty, items).also(defined)
        }
        ExprKind::Apply(Op::ToSet, list) if distinct::has_no_repeats(&list[0]) => {
            let Partial { view, defined } = refine(cx, locals, &list[0]);
            sets::retyped(&view, Need::Exact).view(&expr.ty).provided(defined)
        }
        ExprKind::Apply(Op::Compare(is), sides)
            if let Some([set, count]) = distinct::least_size(*is, sides)
                && let Some(count) = as_known(cx, locals, count)
                && cx.trace.paused(|| {
                    distinct::is_made_from(cx, &refine(cx, locals, set).view, &count)
                }) =>
        {
            let Partial { view, defined } = refine(cx, locals, set);
            View::boolean(distinct::is_full(cx, &view)).provided(defined)
        }
        ExprKind::Apply(Op::CatchUndef, pair) => operators::catch(
            cx,
            &expr.ty,
            refine(cx, locals, &pair[0]),
            refine(cx, locals, &pair[1]),
        ),
        ExprKind::Apply(op, list) => {
            let (views, defined) = operands(list);
            operators::apply(cx, op, &expr.ty, &views).also(terms::and(defined))
        }
        _ => View::known(expr.clone()).into(),
    }
}

fn decision(cx: &Context, id: DeclId) -> Partial {
    let declared = cx.instance.spec.declaration(id);
    if let DeclarationKind::Alias(_) = declared.kind {
        cx.trace.note(ALIAS);
    }
    if let Some(meaning) = cx.decisions.borrow().get(&id) {
        return meaning.clone();
    }
    let meaning: Partial = match (&declared.kind, cx.refinement.store(id)) {
        (DeclarationKind::Alias(expr), _) => refine(cx, &Locals::default(), expr),
        (_, Some(store)) => store.view(cx, &[]).into(),
        _ => View::scalar(&declared.ty, terms::truth(false)).into(),
    };
    cx.decisions.borrow_mut().insert(id, meaning.clone());
    meaning
}

/// `expr` in terms of the model's locals, if no decision variable is in it.
pub(super) fn as_known(cx: &Context, locals: &Locals, expr: &Expr) -> Option<Expr> {
    let is_decided = &mut |inner: &Expr| match &inner.kind {
        ExprKind::Local(local) => locals
            .get(local)
            .is_some_and(|bound| !bound.defined.is(true) || bound.view.as_known().is_none()),
        kind => matches!(kind, ExprKind::Decision(_)),
    };
    if expr.any(is_decided) { None } else { substituted(cx, locals, expr) }
}

fn substituted(cx: &Context, locals: &Locals, expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        ExprKind::Local(local) => {
            locals.get(local).map_or(Some(expr.clone()), |bound| bound.view.as_known())
        }
        ExprKind::Value(_) => Some(expr.clone()),
        _ if is_worth_computing(cx, expr) => Some(constant(cx, expr)),
        _ => expr.try_map(&mut |child| substituted(cx, locals, child)),
    }
}

/// Domains and power sets stay as they are, since the evaluator can use them without listing them.
fn is_worth_computing(cx: &Context, expr: &Expr) -> bool {
    let is_small = |domain| {
        cx.domain(domain)
            .is_some_and(|domain| domain.is_finite() && domain.count() <= LISTING_LIMIT)
    };
    expr.free_locals().is_empty()
        && match &expr.kind {
            ExprKind::Domain(domain) => !domain.ty.is_scalar() && is_small(domain),
            ExprKind::Apply(Op::PowerSet, _) => false,
            _ => true,
        }
}

fn constant(cx: &Context, expr: &Expr) -> Expr {
    // Expressions that refinement makes up are short-lived, so their addresses may come again.
    if expr.span.is_empty() {
        return cx.computed(expr.clone());
    }
    let address = std::ptr::from_ref(&**expr);
    if let Some(computed) = cx.constants.computed.borrow().get(&address) {
        return computed.clone();
    }
    let computed = cx.computed(expr.clone());
    cx.constants.computed.borrow_mut().insert(address, computed.clone());
    computed
}
