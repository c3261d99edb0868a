//! Whether two values are the same.

use std::rc::Rc;
use std::sync::Arc;

use super::collections::{collection, contains, every, frequency, size};
use super::sets::is_subset;
use super::{lookup, matrices, rules};
use crate::model::Term;
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::{Comparison, Op, Type};
use crate::value::{IntSet, Value};

pub(in crate::refine) fn equal(cx: &Context, a: &View, b: &View) -> Term {
    match a.ty.is_scalar() && slots(a, b).is_none() {
        true => compared(cx, a, b),
        false => cx.applying(Op::Compare(Comparison::Equal), &[a, b], || compared(cx, a, b)),
    }
}

fn compared(cx: &Context, a: &View, b: &View) -> Term {
    if let Some((a, b)) = slots(a, b) {
        cx.trace.note(rules::SAME_SLOT);
        return terms::equal(a, b);
    }
    if a.ty == Type::Any || b.ty == Type::Any || !cx.proceed() {
        return terms::truth(false);
    }
    if a.ty.is_scalar() {
        return terms::equal(a.term(), b.term());
    }
    if let (Some(a), Some(b)) = (a.as_known(), b.as_known()) {
        return terms::of(known::compare(Comparison::Equal, a, b));
    }
    if let (Some((node, a)), Some((other, b))) = (&a.home, &b.home)
        && Arc::ptr_eq(node, other)
    {
        cx.trace.note(rules::SAME_CELLS);
        return node.same_cells(cx, a, b);
    }
    cx.trace.note(rules::equality(a, b));
    [a, b].iter().filter(|it| it.ty.member().is_none()).for_each(|it| cx.note_rules_of(it));
    let fields = || a.fields().into_iter().zip(b.fields()).map(|(a, b)| equal(cx, &a, &b));
    let same_size = || cx.compare(Comparison::Equal, size(cx, a), size(cx, b));
    match &a.ty {
        Type::Tuple(_) | Type::Record(_) => terms::and(fields()),
        Type::Variant(_) => {
            let active = fields()
                .enumerate()
                .map(|(number, same)| terms::implies(a.is_active(number), same));
            terms::and([terms::equal(a.tag(), b.tag())].into_iter().chain(active))
        }
        _ if let Some(found) =
            lookup::evaluated(cx, Op::Compare(Comparison::Equal), &Type::Bool, &[a, b]) =>
        {
            found.term()
        }
        Type::Matrix { .. } if let Some(same) = same_filtered_lists(cx, a, b) => same,
        Type::Matrix { .. } => {
            let (listed, indexed) = if is_direct(b) { (a, b) } else { (b, a) };
            let entries = matrices::indexed(cx, listed, Need::Any).map(|(index, entry)| {
                let other = matrices::at(cx, indexed, &index);
                terms::and([other.defined, equal(cx, &entry, &other.view)])
            });
            terms::and([same_size(), terms::all(entries)])
        }
        Type::Sequence(_) => terms::and([same_size(), is_subset(cx, a, b)]),
        Type::MSet(_) if let Some(universe) = shared_universe(a, b) => {
            let agree = |(value, _): (View, _)| {
                terms::equal(frequency(cx, a, &value), frequency(cx, b, &value))
            };
            terms::all(universe.each(cx, None).map(agree))
        }
        Type::MSet(_) => {
            let counts = every(cx, a, |member| {
                terms::equal(frequency(cx, a, &member), frequency(cx, b, &member))
            });
            terms::and([same_size(), counts])
        }
        _ => same_members(cx, a, b),
    }
}

/// The slot numbers of two members of one ascending row, which compare as the members do.
pub(super) fn slots(a: &View, b: &View) -> Option<(Term, Term)> {
    let ((row, a), (other, b)) = a.slot.clone().zip(b.slot.clone())?;
    Rc::ptr_eq(&row, &other).then_some((a, b))
}

/// Numbering what a filter keeps is quadratic, and dictionary order needs no numbers.
fn same_filtered_lists(cx: &Context, a: &View, b: &View) -> Option<Term> {
    if !is_list(a) || !is_list(b) {
        return None;
    }
    let (left, right) = (matrices::scalars(cx, a)?, matrices::scalars(cx, b)?);
    (left.has_guard() || right.has_guard()).then(|| {
        terms::and([terms::lex(false, left.clone(), right.clone()), terms::lex(false, right, left)])
    })
}

/// Whether it is certain to count from 1.
fn is_list(matrix: &View) -> bool {
    let Some(expr) = matrix.as_known() else { return collection(matrix).indexed.is_none() };
    matches!(known::constant(&expr), Some(Value::Matrix(known))
        if known.index == IntSet::range(1, known.entries.len() as i64))
}

fn is_direct(matrix: &View) -> bool {
    matrix.as_known().is_some() || collection(matrix).apply.is_some()
}

/// The values that both may hold, if each keeps a cell for every one of them.
fn shared_universe(a: &View, b: &View) -> Option<Arc<Universe>> {
    let (own, other) = (collection(a).universe.clone()?, collection(b).universe.clone()?);
    own.is_same_as(&other).then_some(own)
}

fn same_members(cx: &Context, a: &View, b: &View) -> Term {
    let (left, right) = (collection(a), collection(b));
    if let Some(universe) = shared_universe(a, b) {
        let agree =
            |(value, _): (View, _)| terms::equal(contains(cx, a, &value), contains(cx, b, &value));
        return terms::all(universe.each(cx, None).map(agree));
    }
    if let (Some(left), Some(right)) = (&left.fixed, &right.fixed) {
        let same = left.iter().zip(right.iter()).map(|(a, b)| equal(cx, a, b));
        return terms::and(same.chain([terms::truth(left.len() == right.len())]));
    }
    let known_size = |view, whole: &Collection| {
        whole.size.is_some().then(|| size(cx, view)).filter(Term::is_known)
    };
    match known_size(a, &left).zip(known_size(b, &right)) {
        Some((m, n)) => {
            let (inner, outer) = if b.as_known().is_some() { (b, a) } else { (a, b) };
            terms::and([terms::equal(m, n), is_subset(cx, inner, outer)])
        }
        None => terms::and([is_subset(cx, a, b), is_subset(cx, b, a)]),
    }
}
