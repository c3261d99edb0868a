//! Each operator, written once against views.

pub(super) mod arithmetic;
pub(super) mod attributes;
pub(super) mod collections;
pub(super) mod distinct;
pub(super) mod equality;
pub(super) mod functions;
mod globals;
pub(super) mod graphs;
mod literals;
mod lookup;
pub(super) mod matrices;
pub(super) mod order;
mod parameters;
pub(super) mod partitions;
pub(super) mod permutations;
pub(super) mod positions;
mod rules;
pub(super) mod select;
pub(super) mod sets;
mod subsets;

use super::build::terms;
use super::context::Context;
use super::view::{Partial, View};
use crate::model::Items;
use crate::spec::{Comparison, Op, Type};
use order::Order;

/// Applies `op` to operands that are defined.
pub(super) fn apply(cx: &Context, op: &Op, ty: &Type, operands: &[View]) -> Partial {
    if let Some(rule) = rules::of(op, operands) {
        cx.trace.note(rule);
    }
    // The checker has seen to it that an operator has the operands that it reads.
    let absent = View::boolean(terms::truth(false));
    let [a, b, c] = [0, 1, 2].map(|place| operands.get(place).unwrap_or(&absent));
    let (rest, truth) = (operands.get(1..).unwrap_or(&[]), |term| View::boolean(term).into());
    match op {
        Op::Fold(fold) => arithmetic::fold(cx, *fold, ty, a),
        Op::ToInt | Op::Negate | Op::Abs | Op::Factorial | Op::Pred | Op::Succ => {
            arithmetic::unary(cx, op, ty, a)
        }
        Op::Divide | Op::Modulo | Op::Power => arithmetic::binary(cx, op, ty, a, b),
        Op::MakeSet
        | Op::MakeMSet
        | Op::MakeSequence
        | Op::MakeRelation
        | Op::MakeTuple
        | Op::MakeVariant(_)
        | Op::MakeFunction
        | Op::MakePartition
        | Op::MakePermutation => literals::make(cx, op, ty, operands),
        Op::Field(number) => a.field(*number).into(),
        Op::VariantField(number) => a.field(*number).provided(a.is_active(*number)),
        Op::Index => matrices::at(cx, a, b),
        Op::Slice => matrices::slice(cx, ty, a, rest),
        Op::Flatten(depth) => matrices::flatten(ty, a, *depth).into(),
        Op::Indices => matrices::index_set(ty, a).into(),
        Op::Reindex => matrices::reindex(cx, ty, a, b),
        Op::ElementId => catch(cx, ty, matrices::at(cx, a, b), b.clone().into()),
        Op::Size if matches!(a.ty, Type::Partition(_)) => {
            View::int(collections::size(cx, &partitions::elements(cx, a))).into()
        }
        Op::Size => View::int(collections::size(cx, a)).into(),
        Op::Freq => View::int(collections::frequency(cx, a, b)).into(),
        Op::Position => positions::of_member(cx, a, b),
        Op::Union | Op::Intersect | Op::Difference => sets::combine(cx, op, ty, a, b),
        Op::PowerSet => subsets::all(ty, a).into(),
        Op::SubsetsOfSize => subsets::of_size(ty, a, b.term()).into(),
        Op::ToSet | Op::ToRelation => sets::to_set(cx, ty, a).into(),
        Op::ToMSet => sets::to_mset(ty, a).into(),
        Op::Hist => sets::histogram(cx, ty, a).into(),
        Op::Project { free } => sets::project(ty, a, free, rest).into(),
        Op::Image => functions::image(cx, a, b),
        Op::ImageSet => functions::image_set(cx, ty, a, b).into(),
        Op::PreImage => functions::pre_image(cx, ty, a, b).into(),
        Op::Defined => functions::defined(cx, a).into(),
        Op::Range => functions::range(a).into(),
        Op::Restrict => functions::restrict(ty, a, b).into(),
        Op::Participants => partitions::elements(cx, a).into(),
        Op::Party => partitions::party(cx, ty, a, b).into(),
        Op::Compose => permutations::compose(cx, ty, a, b).into(),
        Op::PermInverse => permutations::inverse(cx, a).into(),
        Op::Transform => permutations::transform(cx, a, b).into(),
        Op::Provided => a.clone().provided(b.term()),
        // Both are given operands that are defined.
        Op::CatchUndef => a.clone().into(),
        Op::IsDefined => truth(terms::truth(true)),

        Op::Not => truth(terms::not(a.term())),
        Op::Implies => truth(terms::implies(a.term(), b.term())),
        Op::Iff => truth(terms::equal(a.term(), b.term())),
        Op::Compare(is) => truth(order::compare(cx, Order::Plain, *is, a, b)),
        Op::TildeCompare(is) => truth(order::compare(cx, Order::Tilde, *is, a, b)),
        Op::Lex(is) => {
            let (a, b) = (positions::in_order(cx, a), positions::in_order(cx, b));
            truth(order::compare(cx, Order::Plain, *is, &a, &b))
        }
        Op::Active(number) => truth(a.is_active(*number)),
        Op::In => truth(collections::contains(cx, b, a)),
        Op::Subset { strict: false } => truth(sets::is_subset(cx, a, b)),
        Op::Subset { strict: true } => {
            let sizes =
                cx.compare(Comparison::Less, collections::size(cx, a), collections::size(cx, b));
            truth(terms::and([sets::is_subset(cx, a, b), sizes]))
        }
        Op::Inverse => truth(functions::are_inverse(cx, a, b)),
        Op::Subsequence => truth(functions::is_subsequence(cx, a, b)),
        Op::Substring => truth(functions::is_substring(cx, a, b)),
        Op::Together => truth(partitions::together(cx, a, b)),
        Op::Apart => truth(partitions::apart(cx, a, b)),
        Op::AllDiff => truth(globals::all_different_except(cx, a, None)),
        Op::AllDiffExcept => truth(globals::all_different_except(cx, a, Some(b))),
        Op::Cardinality(is) => truth(globals::cardinality(cx, *is, a, b, c)),
        Op::Table => truth(globals::table(cx, a, b)),
        Op::Has(kind) => {
            let value = rest.iter().find(|extra| extra.ty.is_scalar()).map(View::term);
            let over = rest.iter().find(|extra| !extra.ty.is_scalar());
            truth(attributes::has(cx, *kind, a, value, over))
        }
    }
}

/// `value` where it is defined, and `fallback` elsewhere.
pub(super) fn catch(cx: &Context, ty: &Type, value: Partial, fallback: Partial) -> Partial {
    if value.defined.is(true) {
        return value;
    }
    cx.trace.note(rules::CATCH);
    let defined = terms::or([value.defined.clone(), fallback.defined]);
    let choices = Items::each([
        Items::One(value.view).when(value.defined.clone()),
        Items::One(fallback.view).when(terms::not(value.defined)),
    ]);
    select::select(cx, ty, move |_| choices.clone()).provided(defined)
}
