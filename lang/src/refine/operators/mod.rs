//! Each operator, written once against views.

pub(super) mod arithmetic;
pub(super) mod attributes;
pub(super) mod collections;
pub(super) mod equality;
pub(super) mod functions;
mod globals;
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
use crate::model::{Items, Term};
use crate::spec::{Comparison, Op, Type};
use order::Order;

/// Applies `op` to operands that are defined.
pub(super) fn apply(cx: &Context, op: &Op, ty: &Type, operands: &[View]) -> Partial {
    if let Some(rule) = rules::of(op, operands) {
        cx.trace.note(rule);
    }
    if let Some(truth) = predicate(cx, op, operands) {
        return View::boolean(truth).into();
    }
    match (op, operands) {
        (Op::Fold(fold), [list]) => arithmetic::fold(cx, *fold, ty, list),
        (Op::ToInt | Op::Negate | Op::Abs | Op::Factorial | Op::Pred | Op::Succ, [a]) => {
            arithmetic::unary(cx, op, ty, a)
        }
        (Op::Divide | Op::Modulo | Op::Power, [a, b]) => arithmetic::binary(cx, op, ty, a, b),
        (Op::Field(number), [tuple]) => tuple.field(*number).into(),
        (Op::VariantField(number), [variant]) => {
            variant.field(*number).provided(variant.is_active(*number))
        }
        (Op::Index, [matrix, index]) => matrices::at(cx, matrix, index),
        (Op::Slice, [matrix, selectors @ ..]) => matrices::slice(cx, ty, matrix, selectors),
        (Op::Flatten(depth), [matrix]) => matrices::flatten(ty, matrix, *depth).into(),
        (Op::Indices, [matrix]) => matrices::index_set(ty, matrix).into(),
        (Op::Reindex, [list, index]) => matrices::reindex(cx, ty, list, index),
        (Op::ElementId, [matrix, index]) => {
            catch(cx, ty, matrices::at(cx, matrix, index), index.clone().into())
        }
        (Op::Size, [whole]) if matches!(whole.ty, Type::Partition(_)) => {
            View::int(collections::size(cx, &partitions::elements(cx, whole))).into()
        }
        (Op::Size, [whole]) => View::int(collections::size(cx, whole)).into(),
        (Op::Freq, [whole, member]) => View::int(collections::frequency(cx, whole, member)).into(),
        (Op::Union | Op::Intersect | Op::Difference, [a, b]) => sets::combine(cx, op, ty, a, b),
        (Op::PowerSet, [set]) => subsets::all(ty, set).into(),
        (Op::SubsetsOfSize, [set, size]) => subsets::of_size(ty, set, size.term()).into(),
        (Op::ToSet | Op::ToRelation, [whole]) => sets::to_set(cx, ty, whole).into(),
        (Op::ToMSet, [whole]) => sets::to_mset(ty, whole).into(),
        (Op::Hist, [whole]) => sets::histogram(cx, ty, whole).into(),
        (Op::Project { free }, [relation, fixed @ ..]) => {
            sets::project(ty, relation, free, fixed).into()
        }
        (Op::Image, [function, argument]) => functions::image(cx, function, argument),
        (Op::ImageSet, [function, argument]) => {
            functions::image_set(cx, ty, function, argument).into()
        }
        (Op::PreImage, [function, image]) => functions::pre_image(cx, ty, function, image).into(),
        (Op::Defined, [function]) => functions::defined(cx, function).into(),
        (Op::Range, [function]) => functions::range(function).into(),
        (Op::Restrict, [function, allowed]) => functions::restrict(ty, function, allowed).into(),
        (Op::Participants, [partition]) => partitions::elements(cx, partition).into(),
        (Op::Party, [member, partition]) => partitions::party(cx, ty, member, partition).into(),
        (Op::Compose, [outer, inner]) => permutations::compose(cx, ty, outer, inner).into(),
        (Op::PermInverse, [permutation]) => permutations::inverse(cx, permutation).into(),
        (Op::Transform, [permutation, value]) => {
            permutations::transform(cx, permutation, value).into()
        }
        (Op::Provided, [value, condition]) => value.clone().provided(condition.term()),
        _ => literals::make(cx, op, ty, operands),
    }
}

/// The truth of a Boolean operator, or `None` for any other.
fn predicate(cx: &Context, op: &Op, operands: &[View]) -> Option<Term> {
    Some(match (op, operands) {
        (Op::Not, [a]) => terms::not(a.term()),
        (Op::Implies, [a, b]) => terms::implies(a.term(), b.term()),
        (Op::Iff, [a, b]) => terms::equal(a.term(), b.term()),
        (Op::Compare(comparison), [a, b]) => order::compare(cx, Order::Plain, *comparison, a, b),
        (Op::TildeCompare(comparison), [a, b]) => {
            order::compare(cx, Order::Tilde, *comparison, a, b)
        }
        (Op::Lex(comparison), [a, b]) => {
            let (a, b) = (positions::in_order(cx, a), positions::in_order(cx, b));
            order::compare(cx, Order::Plain, *comparison, &a, &b)
        }
        (Op::Active(number), [variant]) => variant.is_active(*number),
        (Op::In, [member, whole]) => collections::contains(cx, whole, member),
        (Op::Subset { strict: false }, [a, b]) => sets::is_subset(cx, a, b),
        (Op::Subset { strict: true }, [a, b]) => {
            let sizes =
                cx.compare(Comparison::Less, collections::size(cx, a), collections::size(cx, b));
            terms::and([sets::is_subset(cx, a, b), sizes])
        }
        (Op::Inverse, [f, g]) => functions::are_inverse(cx, f, g),
        (Op::Subsequence, [part, whole]) => functions::is_subsequence(cx, part, whole),
        (Op::Substring, [part, whole]) => functions::is_substring(cx, part, whole),
        (Op::Together, [set, partition]) => partitions::together(cx, set, partition),
        (Op::Apart, [set, partition]) => partitions::apart(cx, set, partition),
        (Op::AllDiff, [list]) => globals::all_different_except(cx, list, None),
        (Op::AllDiffExcept, [list, except]) => {
            globals::all_different_except(cx, list, Some(except))
        }
        (Op::Cardinality(comparison), [list, values, counts]) => {
            globals::cardinality(cx, *comparison, list, values, counts)
        }
        (Op::Table, [list, rows]) => globals::table(cx, list, rows),
        (Op::Has(kind), [operand, rest @ ..]) => {
            let value = rest.iter().find(|extra| extra.ty.is_scalar()).map(View::term);
            attributes::has(
                cx,
                *kind,
                operand,
                value,
                rest.iter().find(|extra| !extra.ty.is_scalar()),
            )
        }
        _ => return None,
    })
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
