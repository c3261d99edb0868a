//! Whether one value is before another, in the orders that the evaluator defines.

use std::sync::Arc;

use super::collections::{collection, contains, every, frequency, may_repeat, size, some};
use super::equality::{equal, slots};
use super::positions::in_order;
use super::{functions, matrices};
use crate::model::{Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Need, View};
use crate::spec::{Comparison, ExprKind, Op, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::refine) enum Order {
    Plain,
    Tilde,
}

pub(super) fn compare(
    cx: &Context,
    order: Order,
    comparison: Comparison,
    a: &View,
    b: &View,
) -> Term {
    match comparison {
        _ if a.ty.is_scalar() && slots(a, b).is_none() => {
            terms::compare(comparison, a.term(), b.term())
        }
        Comparison::Equal => equal(cx, a, b),
        Comparison::NotEqual => terms::not(equal(cx, a, b)),
        Comparison::Less => precedes(cx, order, true, a, b),
        Comparison::LessEqual => precedes(cx, order, false, a, b),
        Comparison::Greater => precedes(cx, order, true, b, a),
        Comparison::GreaterEqual => precedes(cx, order, false, b, a),
    }
}

pub(in crate::refine) fn precedes(
    cx: &Context,
    order: Order,
    strict: bool,
    a: &View,
    b: &View,
) -> Term {
    let comparison = if strict { Comparison::Less } else { Comparison::LessEqual };
    let order =
        if a.ty.is_scalar() || matches!(a.ty, Type::Permutation(_)) { Order::Plain } else { order };
    if let (Order::Plain, Some((a, b))) = (order, slots(a, b)) {
        return terms::compare(comparison, a, b);
    }
    if a.ty == Type::Any || b.ty == Type::Any || !cx.proceed() {
        return terms::truth(false);
    }
    if a.ty.is_scalar() {
        return terms::compare(comparison, a.term(), b.term());
    }
    if let (Some(a), Some(b)) = (a.as_known(), b.as_known()) {
        let op = if order == Order::Plain {
            Op::Compare(comparison)
        } else {
            Op::TildeCompare(comparison)
        };
        return terms::of(known::apply(op, [a, b], Type::Bool));
    }
    if let (Order::Plain, Some((node, a)), Some((other, b))) = (order, &a.home, &b.home)
        && Arc::ptr_eq(node, other)
    {
        return terms::lex(strict, node.key(cx, a, None), node.key(cx, b, None));
    }
    match (&a.ty, order) {
        (Type::Tuple(_) | Type::Record(_), _) => {
            by_fields(cx, order, strict, &a.fields(), &b.fields())
        }
        (Type::Matrix { .. }, _) => by_entries(cx, order, strict, a, b),
        _ if !strict => terms::not(precedes(cx, order, true, b, a)),
        (Type::Variant(_), _) => {
            let within = (0..a.ty.parts().len()).map(|number| {
                let before = precedes(cx, order, true, &a.field(number), &b.field(number));
                terms::and([a.is_active(number), b.is_active(number), before])
            });
            terms::or([terms::less(a.tag(), b.tag())].into_iter().chain(within))
        }
        (Type::Permutation(_), _) => by_images(cx, a, b),
        (Type::Sequence(_), Order::Tilde) => {
            dictionary(cx, order, true, &functions::images(a), &functions::images(b))
        }
        (_, Order::Plain) => has_first_surplus(cx, order, a, b),
        (_, Order::Tilde) => has_first_surplus(cx, order, b, a),
    }
}

fn by_fields(cx: &Context, order: Order, strict: bool, a: &[View], b: &[View]) -> Term {
    if a.iter().all(|field| field.ty.is_scalar()) && !a.is_empty() {
        return terms::lex(
            strict,
            Items::of(a.iter().map(View::term)),
            Items::of(b.iter().map(View::term)),
        );
    }
    a.iter().zip(b).rev().fold(terms::truth(!strict), |later, (a, b)| match later.constant() {
        Some(on_a_tie) => precedes(cx, order, on_a_tie == 0, a, b),
        None => terms::or([precedes(cx, order, true, a, b), terms::and([equal(cx, a, b), later])]),
    })
}

/// Matrices with the same entries are told apart by their indices.
fn by_entries(cx: &Context, order: Order, strict: bool, a: &View, b: &View) -> Term {
    let is_list = |matrix: &View| match matrix.as_known() {
        Some(expr) => matches!(
            known::written(&expr).kind,
            ExprKind::Comprehension { .. } | ExprKind::Matrix { index: None, .. }
        ),
        None => collection(matrix).indexed.is_none(),
    };
    let on_a_tie = match is_list(a) && is_list(b) {
        true => terms::truth(!strict),
        false => match (matrices::indices(cx, a), matrices::indices(cx, b)) {
            (a, b) if let (Some(a), Some(b)) = (a.as_known(), b.as_known()) => {
                let comparison = if strict { Comparison::Less } else { Comparison::LessEqual };
                terms::of(cx.computed(known::compare(comparison, a, b)))
            }
            (a, b) => dictionary(cx, Order::Plain, strict, &a, &b),
        },
    };
    let entries = |strict| dictionary(cx, order, strict, a, b);
    match on_a_tie.constant() {
        Some(on_a_tie) => entries(on_a_tie == 0),
        None => terms::or([entries(true), terms::and([on_a_tie, entries(false)])]),
    }
}

/// Dictionary order on two matrices' entries, a proper prefix first.
fn dictionary(cx: &Context, order: Order, strict: bool, a: &View, b: &View) -> Term {
    if let (Some(a), Some(b)) = (matrices::scalars(cx, a), matrices::scalars(cx, b)) {
        return terms::lex(strict, a, b);
    }
    if !strict {
        return terms::not(dictionary(cx, order, true, b, a));
    }
    let (a, b) = (in_order(cx, a), in_order(cx, b));
    let wins = matrices::indexed(cx, &b, Need::Any).map(|(position, theirs)| {
        let earlier = matrices::indexed(cx, &b, Need::Any)
            .filter(|(at, _)| terms::less(at.term(), position.term()));
        let tied = terms::all(earlier.map(|(at, entry)| {
            let mine = matrices::at(cx, &a, &at);
            terms::and([mine.defined, equal(cx, &mine.view, &entry)])
        }));
        let has_ended = terms::less(size(cx, &a), position.term());
        let is_before = precedes(cx, order, true, &matrices::at(cx, &a, &position).view, &theirs);
        terms::and([terms::or([has_ended, is_before]), tied])
    });
    terms::any(wins)
}

/// Whether the least member whose count differs occurs more often in `a`.
fn has_first_surplus(cx: &Context, order: Order, a: &View, b: &View) -> Term {
    let surplus = |of: &View, over: &View, member: &View| match may_repeat(of) {
        true => terms::less(frequency(cx, over, member), frequency(cx, of, member)),
        false => terms::not(contains(cx, over, member)),
    };
    some(cx, a, |mine| {
        let is_first = every(cx, b, |theirs| {
            terms::implies(
                precedes(cx, order, true, &theirs, &mine),
                terms::not(surplus(b, a, &theirs)),
            )
        });
        terms::and([surplus(a, b, &mine), is_first])
    })
}

/// Whether `a` has the smaller image at the least point where the two differ.
fn by_images(cx: &Context, a: &View, b: &View) -> Term {
    let image = |permutation, point: &View| functions::image(cx, permutation, point).view;
    let is_smaller = |of, than, point: &View| {
        precedes(cx, Order::Plain, true, &image(of, point), &image(than, point))
    };
    terms::or([a, b].map(|moved| {
        some(cx, moved, |pair| {
            let point = pair.field(0);
            let is_first = [a, b].map(|moved| {
                every(cx, moved, |pair| {
                    let earlier = pair.field(0);
                    let is_earlier = precedes(cx, Order::Plain, true, &earlier, &point);
                    terms::implies(is_earlier, terms::not(is_smaller(b, a, &earlier)))
                })
            });
            terms::and([is_smaller(a, b, &point)].into_iter().chain(is_first))
        })
    }))
}
