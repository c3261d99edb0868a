//! Sets that are made from lists, where it is known or wanted that no entry repeats.

use super::collections::{collection, members};
use super::globals::all_different_except;
use crate::model::Term;
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::steps::Rule;
use crate::refine::view::{Collection, Need, View};
use crate::spec::{Clause, Comparison, Expr, ExprKind, Local, Op, Pattern, Type};

const FULL: Rule = Rule::new(
    "no repeats",
    "The set has as many members as it is made from only if those all differ.",
);

/// Whether the local is the expression, or one of its fields.
fn shows(expr: &Expr, local: &Local) -> bool {
    match &expr.kind {
        ExprKind::Local(own) => own.id == local.id,
        ExprKind::Apply(Op::MakeTuple, fields) => fields.iter().any(|field| shows(field, local)),
        _ => false,
    }
}

fn shows_all(expr: &Expr, pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Bind(local) => shows(expr, local),
        Pattern::Tuple(fields) => fields.iter().all(|field| shows_all(expr, field)),
        Pattern::Ignore | Pattern::Matrix(_) | Pattern::Set(_) => false,
    }
}

/// Whether the list is a comprehension whose entries say which members they came from.
pub(in crate::refine) fn has_no_repeats(list: &Expr) -> bool {
    let ExprKind::Comprehension { body, clauses } = &list.kind else { return false };
    clauses.iter().all(|clause| match clause {
        Clause::Generator(pattern, source) => {
            matches!(source.ty, Type::Set(_) | Type::Relation(_) | Type::Function(..))
                && shows_all(body, pattern)
        }
        Clause::Condition(_) | Clause::Letting(..) => true,
    })
}

/// The set and the number, if this says that a set of some entries is at least that large.
pub(in crate::refine) fn least_size(is: Comparison, sides: &[Expr]) -> Option<[&Expr; 2]> {
    let orders = [(0, Comparison::GreaterEqual), (1, Comparison::LessEqual)];
    let mut orders = orders.into_iter().filter(|it| is == it.1 || is == Comparison::Equal);
    orders.find_map(|(side, _)| match &sides[side].kind {
        ExprKind::Apply(Op::Size, set) => {
            matches!(set[0].kind, ExprKind::Apply(Op::ToSet | Op::Range | Op::MakeSet, _))
                .then(|| [&set[0], &sides[1 - side]])
        }
        _ => None,
    })
}

/// Whether the set is made from just so many entries, some of which may be equal.
pub(in crate::refine) fn is_made_from(cx: &Context, set: &View, count: &Expr) -> bool {
    let entries = members(cx, set, Need::Any.into());
    let capacity = entries.is_fixed().then(|| cx.capacity(&entries));
    let capacity = capacity.as_ref().and_then(known::constant).and_then(|it| it.as_int());
    collection(set).meets == Need::Any
        && set.member_type().is_scalar()
        && capacity.is_some_and(|it| it > 1 && terms::of(count.clone()).constant() == Some(it))
}

/// That no two of the entries that the set is made from are equal.
pub(in crate::refine) fn is_full(cx: &Context, set: &View) -> Term {
    cx.trace.note(FULL);
    let (listed, list) = (set.clone(), Type::list_of(set.member_type()));
    let entries = Collection::new(Need::Exact, move |cx, _| members(cx, &listed, Need::Any.into()));
    all_different_except(cx, &entries.view(&list), None)
}
