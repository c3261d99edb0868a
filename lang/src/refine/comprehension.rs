//! Comprehensions and quantifiers: a generator takes over the binders and guards of its source.

use super::build::{known, terms};
use super::context::Context;
use super::expression::{Locals, as_known, condition, refine};
use super::operators::collections::{members, size};
use super::operators::{matrices, positions, sets};
use super::steps::Rule;
use super::view::{Collection, Form, Need, Partial, View, Visit};
use crate::model::{Items, Term};
use crate::spec::{Clause, DomainExpr, DomainKind, Expr, ExprKind, Pattern, RangeExpr, Type};
use crate::value::IntSet;

const OVER_KNOWN: Rule = Rule::new(
    "members of a parameter",
    "A loop runs over a set, so a known collection is visited by its indices or distinct members.",
);
const OVER_LITERAL: Rule =
    Rule::new("entries written out", "The list is written out, so each entry is taken in turn.");
const BOUND: Rule = Rule::new("letting", "A name for an expression is replaced by the expression.");
const DECIDED_RANGE: Rule = Rule::new(
    "decided range",
    "The range depends on a decision, so every value that might be in it is visited and tested.",
);

pub(super) fn list(
    cx: &Context,
    locals: &Locals,
    ty: &Type,
    clauses: &[Clause],
    body: &Expr,
) -> Partial {
    let (_, defined) = expand(cx, locals, clauses, body, Need::Any);
    let (locals, clauses, body) = (locals.clone(), clauses.to_vec(), body.clone());
    let entries =
        move |cx: &Context, visit: Visit| expand(cx, &locals, &clauses, &body, visit.need).0;
    Collection::new(Need::Ordered, entries).view(ty).provided(defined)
}

/// A comprehension's entries, and the condition for all of it to be defined.
pub(super) fn expand(
    cx: &Context,
    locals: &Locals,
    clauses: &[Clause],
    body: &Expr,
    need: Need,
) -> (Items<View>, Term) {
    // Each clause wraps loops or guards around what the earlier ones have bound. Every leaf of
    // the tree is one way to bind the names, under which the body is refined.
    let mut conditions = vec![];
    let mut bindings = Items::One(locals.clone());
    for clause in clauses {
        bindings = match clause {
            Clause::Condition(test) => bindings.filter(|locals| condition(cx, locals, test)),
            Clause::Letting(pattern, value) => bindings.flat_map(|locals| {
                cx.trace.note(BOUND);
                // A known value carries its own undefinedness to wherever its name is used.
                let known = as_known(cx, &locals, value).map(|value| View::known(value).into());
                bind(cx, &locals, pattern, known.unwrap_or_else(|| refine(cx, &locals, value)))
            }),
            Clause::Generator(pattern, source) => {
                if let (ExprKind::Matrix { .. }, true) = (&source.kind, cx.trace.is_on()) {
                    cx.trace.note(OVER_LITERAL);
                }
                let sources = bindings.map(|locals| (refine(cx, &locals, source), locals));
                conditions.push(terms::all(sources.clone().map(|(source, _)| source.defined)));
                sources.flat_map(|(source, locals)| {
                    if let Form::Known(known) = &source.view.form
                        && matches!(known.ty, Type::Matrix { .. } | Type::MSet(_))
                    {
                        cx.trace.note(OVER_KNOWN);
                    }
                    members(cx, &source.view, Visit { need, names: Some(pattern) })
                        .flat_map(|member| bind(cx, &locals, pattern, member.into()))
                })
            }
        };
    }
    let entries = bindings.map(|locals| refine(cx, &locals, body));
    conditions.push(terms::all(entries.clone().map(|entry| entry.defined)));
    (entries.map(|entry| entry.view), terms::and(conditions))
}

/// `locals` and the pattern's names, guarded by the value fitting the pattern.
fn bind(cx: &Context, locals: &Locals, pattern: &Pattern, value: Partial) -> Items<Locals> {
    let (patterns, parts, fits) = match pattern {
        Pattern::Bind(local) => return Items::One(locals.with(local, cx.named(value))),
        Pattern::Ignore => return Items::One(locals.clone()),
        Pattern::Tuple(patterns) => {
            let fields = (0..patterns.len()).map(|number| value.view.field(number));
            (patterns, fields.collect(), terms::truth(true))
        }
        Pattern::Matrix(patterns) | Pattern::Set(patterns) => {
            let count = patterns.len() as i64;
            let row = positions::in_order(cx, &value.view);
            let nth = |n| matrices::at(cx, &row, &View::int(terms::int(n))).view;
            let parts: Vec<_> = (1..=count).map(nth).collect();
            (patterns, parts, terms::equal(size(cx, &value.view), terms::int(count)))
        }
    };
    let whole = Items::One(locals.clone()).when(terms::implies(value.defined.clone(), fits));
    patterns.iter().zip(parts).fold(whole, |bindings, (pattern, part)| {
        bindings.flat_map(|locals| {
            bind(cx, &locals, pattern, part.clone().provided(value.defined.clone()))
        })
    })
}

/// A scalar domain whose bounds are decided: every value that might be in it, each with a guard.
pub(super) fn decided_ranges(cx: &Context, locals: &Locals, domain: &DomainExpr) -> Partial {
    let mut defined = vec![];
    let mut view = |expr: &Expr| {
        let partial = refine(cx, locals, expr);
        defined.push(partial.defined);
        partial.view
    };
    let ty = Type::set_of(domain.ty.clone());
    let (first, last) = cx.instance.extremes(&domain.ty);
    let has_extremes = cx.instance.whole(&domain.ty).is_finite();
    let written = match &*domain.kind {
        DomainKind::Members(collection) => {
            let set = sets::to_set(cx, &ty, &view(collection));
            return set.provided(terms::and(defined));
        }
        DomainKind::Ranges(ranges) => &ranges[..],
        _ => &[],
    };
    // An end is `None` where the integers go on for ever.
    let ends = |range: &RangeExpr| match range {
        RangeExpr::Single(value) => [(); 2].map(|()| Some(view(value).term())),
        RangeExpr::Between(low, high) => {
            [(low, first), (high, last)].map(|(end, extreme)| match end {
                Some(end) => Some(view(end).term()),
                None => has_extremes.then(|| terms::of(known::scalar(&domain.ty, extreme))),
            })
        }
    };
    let ranges: Vec<_> = written.iter().map(ends).collect();
    let widest = |[low, high]: &[Option<Term>; 2]| {
        let (low, high) = (cx.range(low.as_ref()?)?, cx.range(high.as_ref()?)?);
        Some(low.first().zip(high.last()).unwrap_or((1, 0)))
    };
    let hull: Option<Vec<_>> = ranges.iter().map(widest).collect();
    let candidates =
        hull.map(|hull| known::set_of(&known::domain_of(&domain.ty, &IntSet::from_ranges(hull))));
    cx.trace.note(DECIDED_RANGE);
    let test = move |value: &View| {
        terms::or(ranges.iter().map(|[low, high]| {
            let above = low.clone().map(|low| terms::at_most(low, value.term()));
            terms::and(
                above
                    .into_iter()
                    .chain(high.clone().map(|high| terms::at_most(value.term(), high))),
            )
        }))
    };
    let (contains, is_endless) = (test.clone(), candidates.is_none());
    let listed = Collection::new(Need::Ordered, move |cx, visit| match &candidates {
        Some(candidates) => cx.each_named(visit.names, candidates).filter(&test),
        None => {
            cx.refuse(
                "a domain here depends on a decision and has no bounds",
                "quantify over a fixed domain, with a condition",
            );
            Items::none()
        }
    });
    Collection { is_endless, ..listed }
        .containing(move |_, value| contains(value))
        .view(&ty)
        .provided(terms::and(defined))
}
