//! The steps of a `find`: from the outside in, the variables and the laws of each level.

use std::collections::VecDeque;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::text::{formula, marked};
use super::unfolding::unfold;
use super::{Act, Formula, MOST_NODES, Rewrite};
use crate::model::VarId;
use crate::print::Printer;
use crate::refine::build::tidy::tidied;
use crate::refine::context::Context;
use crate::refine::representations;
use crate::refine::store::{Law, Store};
use crate::source::Span;
use crate::spec::{DeclId, DeclarationKind, Expr, ExprKind, Type};

const FIELDS: &str = "Each field gets variables of its own.";
const TAG_AND_FIELDS: &str =
    "A tag says which field is active, and each field gets variables of its own.";

/// A law's steps that are still to be shown, each with the expression that it leaves.
type Waiting = VecDeque<(Rewrite, Expr)>;

struct Walk<'a, 'c> {
    cx: &'a Context<'c>,
    span: Span,
    laws: Vec<Law>,
    declared: FxHashSet<DeclId>,
    waiting: Vec<Waiting>,
    steps: Vec<Rewrite>,
}

pub(super) fn declaration(cx: &Context, id: DeclId) -> String {
    let instance = &cx.trace.names().instance;
    let declared = instance.spec.declaration(id);
    let DeclarationKind::Find(domain) = &declared.kind else { return String::new() };
    format!("find {} : {}", declared.name, Printer::for_instance(instance).domain(domain))
}

pub(super) fn steps(cx: &Context, id: DeclId, span: Span) -> Vec<Rewrite> {
    let Some(store) = cx.refinement.store(id) else { return vec![] };
    let (laws, declared) = (store.laws(cx, &[]), [id].into_iter().collect());
    let mut walk = Walk { cx, span, laws, declared, waiting: vec![], steps: vec![] };
    walk.visit(store);
    walk.steps.extend(walk.waiting.into_iter().flatten().map(|(step, _)| step));
    walk.steps
}

fn name_in(expr: &Expr) -> Option<DeclId> {
    if let ExprKind::Decision(id) = expr.kind { Some(id) } else { None }
}

impl Walk<'_, '_> {
    fn visit(&mut self, store: &Arc<Store>) {
        self.declare(store);
        let own = self.laws.extract_if(.., |law| law.maker == Some(store.identity())).collect_vec();
        for law in own {
            let steps = self.law(&law);
            self.waiting.push(steps);
        }
        self.show_what_is_declared();
        store.inner.iter().for_each(|inner| self.visit(inner));
    }

    /// The level's own variables, and a name for what each level inside it holds.
    fn declare(&mut self, store: &Arc<Store>) {
        let names = self.cx.trace.names();
        let is_own = |id: &usize| store.inner.iter().all(|inner| !inner.variables.contains(id));
        let own = store.variables.clone().filter(is_own).map(|id| names.of_variable(VarId(id)));
        let made = own.chain(store.inner.iter().filter_map(|inner| names.of_store(inner)));
        let made = made.filter_map(|it| name_in(&it)).filter(|id| self.declared.insert(*id));
        let after = made.map(|id| declaration(self.cx, id)).join("\n");
        let (constructor, representation) =
            (representations::of(store.shape.ty()).0, store.representation);
        let (rule, reason) = match (representation.name, store.shape.ty()) {
            ("", Type::Variant(_)) => ("tag and fields".into(), TAG_AND_FIELDS),
            ("", _) => ("fields".into(), FIELDS),
            (name, _) => (format!("{constructor} as {name}"), representation.lesson),
        };
        if after.is_empty() && representation.name.is_empty() {
            return;
        }
        let before = names.of_store(store).as_ref().and_then(name_in);
        let before = before.map(|id| declaration(self.cx, id)).unwrap_or_default();
        let span = if self.span.contains(store.shape.written.span) {
            store.shape.written.span
        } else {
            self.span
        };
        self.steps.push(Rewrite::new(
            Act::Declares,
            rule,
            reason,
            span,
            [before, after].map(Formula::plain),
        ));
    }

    fn law(&self, law: &Law) -> Waiting {
        let (term, instance) = (tidied(self.cx, &law.term), &self.cx.trace.names().instance);
        if term.is(true) || term.size > MOST_NODES {
            return Waiting::new();
        }
        let span = if law.span.is_empty() { self.span } else { law.span };
        let (start, steps) = unfold(self.cx, &|reader| reader.term(&term), span);
        let rule = law.attribute.map_or(law.rule.into(), |kind| kind.to_string());
        let stated = |expr: &Expr| {
            let sides = [Formula::default(), formula(instance, &marked(expr))];
            (Rewrite::new(Act::Requires, rule.clone(), law.reason, span, sides), expr.clone())
        };
        // The model's own loops were never written with guards, so there are none to move.
        let mut steps = steps.into_iter().map(|step| (step.rewrite, step.result)).collect_vec();
        let last = steps.pop_if(|(step, _)| step.rule == "guards");
        match (last, steps.last_mut()) {
            (Some((_, result)), None) => return [stated(&result)].into(),
            (last, _) => steps.extend(last),
        }
        [stated(&start)].into_iter().chain(steps).collect()
    }

    /// A step waits until every name in it has been introduced. The newest level's go first.
    fn show_what_is_declared(&mut self) {
        let (first_new, declared) = (self.cx.instance.spec.declarations.len(), &self.declared);
        let is_undeclared =
            |it: &Expr| name_in(it).is_some_and(|id| id.0 >= first_new && !declared.contains(&id));
        for waiting in &mut self.waiting {
            while let Some((step, _)) = waiting.pop_front_if(|(_, it)| !it.any(&mut &is_undeclared))
            {
                self.steps.push(step);
            }
        }
    }
}
