//! Operators on sets, multisets and relations. Functions count as sets of pairs.

use std::sync::Arc;

use super::collections::{
    collection, contains, every, frequency, may_repeat, members, repeated, size,
};
use super::equality::equal;
use super::{functions, rules};
use crate::model::{Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Form, Need, Partial, View};
use crate::spec::{ExprKind, Fold, Op, Type};

pub(super) fn is_subset(cx: &Context, smaller: &View, larger: &View) -> Term {
    cx.applying(Op::Subset { strict: false }, &[smaller, larger], || {
        cx.trace.note(if may_repeat(smaller) { rules::SUB_MSET } else { rules::SUBSET });
        every(cx, smaller, |member| match may_repeat(smaller) {
            true => terms::at_most(frequency(cx, smaller, &member), frequency(cx, larger, &member)),
            false => contains(cx, larger, &member),
        })
    })
}

/// A union, intersection or difference.
pub(super) fn combine(cx: &Context, op: &Op, ty: &Type, a: &View, b: &View) -> Partial {
    if let Type::MSet(_) = ty {
        return by_counts(op, a, b).view(ty).into();
    }
    let defined = match (op, ty) {
        (Op::Union, Type::Function(..)) => every(cx, a, |pair| {
            let other = functions::image(cx, b, &pair.field(0));
            terms::implies(other.defined, equal(cx, &other.view, &pair.field(1)))
        }),
        _ => terms::truth(true),
    };
    by_membership(op, a, b).view(ty).provided(defined)
}

fn by_membership(op: &Op, a: &View, b: &View) -> Collection {
    // A domain may be too large to list, and an intersection can list either side.
    let is_domain =
        matches!(&a.form, Form::Known(expr) if matches!(expr.kind, ExprKind::Domain(_)));
    let is_hard_to_list = collection(a).is_endless || is_domain && !collection(b).is_endless;
    let (a, b) = if *op == Op::Intersect && is_hard_to_list {
        (b.clone(), a.clone())
    } else {
        (a.clone(), b.clone())
    };
    let test = {
        let (op, a, b) = (op.clone(), a.clone(), b.clone());
        move |cx: &Context, member: &View| {
            let (in_a, in_b) = (contains(cx, &a, member), contains(cx, &b, member));
            match op {
                Op::Union => terms::or([in_a, in_b]),
                Op::Intersect => terms::and([in_a, in_b]),
                _ => terms::and([in_a, terms::not(in_b)]),
            }
        }
    };
    match (&collection(&a).universe, &collection(&b).universe) {
        (Some(universe), Some(other)) if *op != Op::Union || universe.is_same_as(other) => {
            return Collection::dense(universe, test);
        }
        _ => {}
    }
    let listed = match op {
        Op::Union => Collection::new(Need::Exact, move |cx, visit| {
            let rest = members(cx, &b, visit).filter(|member| match visit.need {
                Need::Any => terms::truth(true),
                _ => terms::not(contains(cx, &a, member)),
            });
            Items::each([members(cx, &a, visit), rest])
        }),
        _ => {
            let wanted = terms::truth(*op == Op::Intersect);
            Collection::new(Need::Ordered, move |cx, visit| {
                members(cx, &a, visit)
                    .filter(|member| terms::equal(contains(cx, &b, member), wanted.clone()))
            })
        }
    };
    listed.containing(test)
}

fn by_counts(op: &Op, a: &View, b: &View) -> Collection {
    let count = {
        let (op, a, b) = (op.clone(), a.clone(), b.clone());
        move |cx: &Context, member: &View| {
            let (in_a, in_b) = (frequency(cx, &a, member), frequency(cx, &b, member));
            match op {
                Op::Union => terms::fold(Fold::Max, Items::of([in_a, in_b])),
                Op::Intersect => terms::fold(Fold::Min, Items::of([in_a, in_b])),
                _ => {
                    let left = terms::sum(Items::of([in_a, terms::negate(in_b)]));
                    terms::fold(Fold::Max, Items::of([left, terms::int(0)]))
                }
            }
        }
    };
    let sources = if *op == Op::Union { vec![a.clone(), b.clone()] } else { vec![a.clone()] };
    let distinct = Collection::new(Need::Any, move |cx, visit| {
        Items::each(sources.iter().map(|source| members(cx, source, visit)))
    })
    .view(&Type::set_of(a.member_type()));
    let copies = count.clone();
    Collection::new(Need::Ordered, move |cx, visit| {
        members(cx, &distinct, visit)
            .flat_map(|member| repeated(cx, member.clone(), copies(cx, &member), visit.need))
    })
    .counting(count)
}

pub(in crate::refine) fn to_set(cx: &Context, ty: &Type, whole: &View) -> View {
    if let Some(expr) = whole.as_known() {
        return View::known(cx.computed(known::apply(Op::ToSet, [expr], ty.clone())));
    }
    if may_repeat(whole) {
        let (listed, tested) = (whole.clone(), whole.clone());
        let set = Collection::new(Need::Any, move |cx, visit| members(cx, &listed, visit));
        return set.containing(move |cx, member| contains(cx, &tested, member)).view(ty);
    }
    let inner = collection(whole);
    Collection {
        universe: inner.universe.clone(),
        fixed: inner.fixed.clone(),
        ..retyped(whole, inner.meets)
    }
    .view(ty)
}

pub(super) fn to_mset(ty: &Type, whole: &View) -> View {
    let meets = if matches!(whole.ty, Type::Matrix { .. }) { Need::Exact } else { Need::Ordered };
    let counted = whole.clone();
    retyped(whole, meets).counting(move |cx, member| frequency(cx, &counted, member)).view(ty)
}

/// The same members, as a collection of another kind.
pub(in crate::refine) fn retyped(whole: &View, meets: Need) -> Collection {
    let [listed, tested, measured] = [(); 3].map(|()| whole.clone());
    Collection::new(meets, move |cx, visit| members(cx, &listed, visit))
        .containing(move |cx, member| contains(cx, &tested, member))
        .sized(move |cx| size(cx, &measured))
}

pub(super) fn histogram(cx: &Context, ty: &Type, whole: &View) -> View {
    let (distinct, whole) = (to_set(cx, &Type::set_of(whole.member_type()), whole), whole.clone());
    Collection::new(Need::Ordered, move |cx, visit| {
        let counted =
            |member: View| View::pair(member.clone(), View::int(frequency(cx, &whole, &member)));
        members(cx, &distinct, visit.need.into()).map(counted)
    })
    .view(ty)
}

/// The tuples of `relation` that have the `fixed` values in the columns that are not free.
pub(super) fn project(ty: &Type, relation: &View, free: &[bool], fixed: &[View]) -> View {
    let test = {
        let (relation, free, fixed) = (relation.clone(), free.to_vec(), fixed.to_vec());
        move |cx: &Context, tuple: &View| {
            let (mut chosen, mut fixed) = (tuple.fields().into_iter(), fixed.iter().cloned());
            let fields = free
                .iter()
                .filter_map(|&is_free| if is_free { chosen.next() } else { fixed.next() });
            contains(cx, &relation, &View::tuple(relation.member_type(), fields))
        }
    };
    if let Some(columns) =
        collection(relation).universe.as_ref().and_then(|universe| universe.fields())
    {
        return Collection::dense(
            &Arc::new(Universe::product(pick(columns.to_vec(), free, true))),
            test,
        )
        .view(ty);
    }
    let (relation, free, fixed) = (relation.clone(), free.to_vec(), fixed.to_vec());
    let member = ty.member().unwrap_or(Type::Any);
    Collection::new(Need::Ordered, move |cx, visit| {
        let matching = members(cx, &relation, visit.need.into()).filter(|tuple| {
            terms::and(
                pick(tuple.fields(), &free, false).iter().zip(&fixed).map(|(a, b)| equal(cx, a, b)),
            )
        });
        matching.map(|tuple| View::tuple(member.clone(), pick(tuple.fields(), &free, true)))
    })
    .containing(test)
    .view(ty)
}

fn pick<T>(columns: Vec<T>, free: &[bool], wanted: bool) -> Vec<T> {
    columns
        .into_iter()
        .zip(free)
        .filter(|(_, is_free)| **is_free == wanted)
        .map(|(column, _)| column)
        .collect()
}
