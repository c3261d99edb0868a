//! The operators on graphs, by their definitions. Those that search a large graph do not get here,
//! since `hidden` has replaced them.

use super::collections::{contains, members, size};
use super::lookup;
use crate::model::{Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::expression::{Locals, refine};
use crate::refine::steps::Rule;
use crate::refine::view::{Need, Partial, View};
use crate::spec::{Comparison, DomainExpr, Expr, Fold, GraphCall, GraphOp, Op, Type};
use crate::value::Domain;

/// With no more vertices than this, every set of them is tried.
pub(in crate::refine) const FEW_VERTICES: u64 = 7;
/// With more than this, that is refused even if there is no other way.
const MOST_VERTICES: i64 = 18;

pub(in crate::refine) fn is_large_tree(domain: &Domain) -> bool {
    domain.is_tree() && domain.parts()[0].parts()[0].count() > FEW_VERTICES
}

fn rule(op: GraphOp) -> Rule {
    let sentence = match op {
        GraphOp::Connected | GraphOp::ConnectedOn => {
            "However the vertices are split into two sides, an edge joins the sides."
        }
        GraphOp::Acyclic => {
            "Every set of vertices has one that no cycle within the set could pass through."
        }
        GraphOp::Reachable => {
            "An edge leaves every set of vertices that holds the start and not the end."
        }
        GraphOp::Neighbours => "They are the vertices that an edge leads to from this one.",
        GraphOp::Degree => "It counts the vertices that an edge leads to from this one.",
    };
    Rule::new(op.name(), sentence)
}

fn is_hopeless(cx: &Context, vertices: &View) -> bool {
    let most = cx.trace.paused(|| cx.capacity(&members(cx, vertices, Need::Exact.into())));
    terms::of(most).constant().is_some_and(|most| most > MOST_VERTICES)
}

pub(in crate::refine) fn apply(cx: &Context, call: GraphCall, operands: &[View]) -> Partial {
    if operands[..2].iter().all(|operand| operand.as_known().is_some())
        && let Some(table) = lookup::tabulated(cx, &Vec::from_iter(operands), |operands| {
            GraphCall { operands: &operands, ..call }.to_expr()
        })
    {
        cx.trace.note(Rule::new("look-up", "The graph is known, so each answer is worked out."));
        return table.into();
    }
    if call.op.is_search() && !cx.is_probing && is_hopeless(cx, &operands[1]) {
        cx.refuse(
            "this is too large to refine",
            "paths among many vertices need a `such that` or an objective, vertices that are scalars \
             or tuples, and no more than some hundred thousand possible edges",
        );
    }
    cx.trace.note(rule(call.op));
    let named = call.parameters.iter().zip(operands);
    let locals =
        named.fold(Locals::default(), |locals, (name, operand)| match &name.locals()[..] {
            [local] => locals.with(local, cx.named(operand.clone().into())),
            _ => locals,
        });
    refine(cx, &locals, call.definition)
}

/// Whether edges over these vertices are one fewer than they are, which a tree's are.
pub(in crate::refine) fn has_size_of_tree(
    cx: &Context,
    edges: &View,
    vertices: &DomainExpr,
) -> Term {
    let order = cx.computed(known::size(known::set_of(vertices)));
    let wanted = match terms::of(order) {
        order if order.is(false) => order,
        order if order.constant().is_some() => terms::plus(order, -1),
        order => terms::fold(Fold::Max, Items::of([terms::plus(order, -1), terms::int(0)])),
    };
    cx.compare(Comparison::Equal, size(cx, edges), wanted)
}

pub(super) fn is_tree(cx: &Context, edges: &View, vertices: &DomainExpr) -> Term {
    let (all, ty) = (known::set_of(vertices), Type::set_of(vertices.ty.clone()));
    let sides = cx.placed(known::apply(Op::PowerSet, [all.clone()], Type::set_of(ty.clone())));
    let count = |set: &Expr| terms::of(known::size(set.clone()));
    let splits = cx.each("side", &sides).filter(|side| {
        terms::and([terms::less(terms::int(0), count(side)), terms::less(count(side), count(&all))])
    });
    let crossed = splits.map(|side| {
        let other = known::apply(Op::Difference, [all.clone(), side.clone()], ty.clone());
        let pairs = cx.each("u", &side).flat_map(|u| cx.each("v", &other).map(|v| [u.clone(), v]));
        terms::any(pairs.map(|ends| {
            contains(cx, edges, &View::known(known::apply(Op::MakeSet, ends, ty.clone())))
        }))
    });
    terms::and([has_size_of_tree(cx, edges, vertices), terms::all(crossed)])
}
