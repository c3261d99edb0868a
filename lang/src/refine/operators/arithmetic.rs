//! Operators on scalars, and folds.

use super::collections::{collection, copies, members};
use super::{lookup, rules};
use crate::model::{Items, Term, TermKind};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Need, Partial, View};
use crate::spec::{Comparison, Fold, Op, Type};

/// The largest number whose factorial fits in 64 bits, and one more, which reports the overflow.
const FACTORIAL_TABLE_END: i64 = 21;

pub(in crate::refine) fn need(fold: Fold) -> Need {
    match fold {
        Fold::And | Fold::Or | Fold::Min | Fold::Max => Need::Any,
        Fold::Xor | Fold::Sum | Fold::Product => Need::Exact,
    }
}

pub(super) fn fold(cx: &Context, fold: Fold, ty: &Type, whole: &View) -> Partial {
    match (fold, collection(whole).ends.clone()) {
        (Fold::Min, Some((end, _))) | (Fold::Max, Some((_, end))) => {
            cx.trace.note(rules::ENDS);
            end.into()
        }
        _ => fold_items(cx, fold, ty, members(cx, whole, need(fold).into())),
    }
}

pub(in crate::refine) fn fold_items(
    cx: &Context,
    fold: Fold,
    ty: &Type,
    items: Items<View>,
) -> Partial {
    let defined = match fold {
        Fold::Min | Fold::Max => terms::any(items.clone().map(|_| terms::truth(true))),
        _ => terms::truth(true),
    };
    let fold = match (fold, ty) {
        (Fold::Min, Type::Bool) => Fold::And,
        (Fold::Max, Type::Bool) => Fold::Or,
        _ => fold,
    };
    let items = items.map(|item| item.term());
    let term = if fold == Fold::Sum { total(cx, items) } else { terms::fold(fold, items) };
    if matches!(&term.kind, TermKind::Fold(Fold::Product, items) if items.has_guard())
        && cx.range(&term).is_none()
    {
        cx.may_overflow.set(true);
    }
    View::scalar(ty, term).provided(defined)
}

pub(super) fn total(cx: &Context, items: Items<Term>) -> Term {
    let items = weighted(cx, items);
    let is_count = items.leaves().iter().all(|term| matches!(term.kind, TermKind::Int(1)));
    if is_count { terms::count(items) } else { terms::fold(Fold::Sum, items) }
}

/// Multiplies by a member's count, where the sum would visit each copy of it.
fn weighted(cx: &Context, items: Items<Term>) -> Items<Term> {
    match items {
        Items::One(_) => items,
        Items::Each(parts) => Items::each(parts.into_iter().map(|part| weighted(cx, part))),
        Items::If(guard, inner) => weighted(cx, *inner).when(guard),
        Items::For(pattern, source, inner) => match copies(cx, &pattern, &inner) {
            Some((count, each)) => weighted(cx, each.clone()).map(|term| match term.kind {
                TermKind::Int(1) => count.clone(),
                _ => terms::fold(Fold::Product, Items::of([term, count.clone()])),
            }),
            None => Items::for_each(pattern, source, weighted(cx, *inner)),
        },
    }
}

pub(super) fn unary(cx: &Context, op: &Op, ty: &Type, operand: &View) -> Partial {
    let term = operand.term();
    let result = |term| View::scalar(ty, term);
    match op {
        Op::Negate => result(terms::negate(term)).into(),
        Op::Abs => result(Term::new(TermKind::Abs(term), false)).into(),
        Op::Factorial => factorial(cx, operand).into(),
        Op::Pred if *ty == Type::Bool => result(terms::truth(false)).into(),
        Op::Succ if *ty == Type::Bool => result(terms::not(term)).into(),
        Op::Pred | Op::Succ => {
            let (first, last) = cx.instance.extremes(ty);
            let (step, end) = if *op == Op::Pred { (-1, first) } else { (1, last) };
            let defined = match ty {
                Type::Int | Type::Tagged(_) => terms::truth(true),
                _ => cx.compare(
                    Comparison::NotEqual,
                    term.clone(),
                    terms::of(known::scalar(ty, end)),
                ),
            };
            result(terms::plus(term, step)).provided(defined)
        }
        _ => result(term).into(),
    }
}

fn factorial(cx: &Context, operand: &View) -> View {
    lookup::evaluated(cx, Op::Factorial, &Type::Int, &[operand]).unwrap_or_else(|| {
        let floor = terms::fold(Fold::Max, Items::of([operand.term(), terms::int(0)]));
        let clamped = terms::fold(Fold::Min, Items::of([floor, terms::int(FACTORIAL_TABLE_END)]));
        lookup::over(cx, clamped, (0, FACTORIAL_TABLE_END), |n| {
            known::apply(Op::Factorial, [n], Type::Int)
        })
    })
}

pub(super) fn binary(cx: &Context, op: &Op, ty: &Type, left: &View, right: &View) -> Partial {
    let (left, right) = (left.term(), right.term());
    let allowed = if *op == Op::Power { Comparison::GreaterEqual } else { Comparison::NotEqual };
    let defined = cx.compare(allowed, right.clone(), terms::int(0));
    let kind = match op {
        Op::Divide => TermKind::Divide(left, right),
        Op::Modulo => TermKind::Modulo(left, right),
        _ => TermKind::Power(left, right),
    };
    View::scalar(ty, Term::new(kind, false)).provided(defined)
}
