//! What can be asked of any collection: its members, its size, and whether it holds a value.

use std::rc::Rc;

use super::equality::equal;
use super::order::{Order, precedes};
use super::{arithmetic, lookup, parameters, rules, select};
use crate::model::{Items, Term, TermKind};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Collection, Form, Need, View, Visit};
use crate::spec::{Comparison, Expr, Op, Pattern, Type};

/// The most values to try one by one, to sort a collection or rid it of repeats.
const SWEEP_LIMIT: u64 = 5_000;

pub(in crate::refine) fn collection(view: &View) -> Rc<Collection> {
    match &view.form {
        Form::Collection(collection) => collection.clone(),
        Form::Known(expr) => Rc::new(parameters::collection(expr)),
        Form::Looked { .. } => Rc::new(lookup::collection(view)),
        _ => Rc::new(Collection::of(Need::Ordered, vec![])),
    }
}

pub(in crate::refine) fn members(cx: &Context, view: &View, visit: Visit) -> Items<View> {
    if !cx.proceed() {
        return Items::none();
    }
    let whole = collection(view);
    let cheapest = Visit { need: visit.need.min(whole.meets), ..visit };
    let listed = cx.reading(view, "members", || (whole.items)(cx, cheapest));
    if whole.meets >= visit.need || matches!(listed, Items::One(_)) || listed.is_empty() {
        listed
    } else if let Some(swept) = swept(cx, view, &listed, visit) {
        swept
    } else if visit.need == Need::Exact {
        without_repeats(cx, &whole)
    } else {
        sorted(cx, view, &listed)
    }
}

/// Tries every scalar that might be a member, in ascending order.
fn swept(cx: &Context, view: &View, listed: &Items<View>, visit: Visit) -> Option<Items<View>> {
    let ty = view.member_type();
    if !ty.is_scalar() || matches!(view.ty, Type::MSet(_)) {
        return None;
    }
    let terms: Vec<_> = listed.leaves().into_iter().map(View::term).collect();
    let range = cx.joint_range(&terms)?;
    let capacity =
        known::constant(&cx.capacity(listed)).and_then(|most| most.as_int()).unwrap_or(i64::MAX);
    let is_cheaper = range.len() <= capacity.unsigned_abs().saturating_mul(16).min(SWEEP_LIMIT);
    let candidates = known::set_of(&known::domain_of(&ty, &range));
    is_cheaper.then(|| {
        cx.trace.note(rules::SWEEP);
        cx.each_named(visit.names, &candidates).filter(|value| contains(cx, view, value))
    })
}

/// Keeps the first of each group of equal members.
fn without_repeats(cx: &Context, whole: &Collection) -> Items<View> {
    cx.trace.note(rules::FIRST_OF_EQUALS);
    let listed = || (whole.items)(cx, Need::Any.into()).with_places();
    let firsts = listed().filter(|(place, member)| {
        let earlier = listed().filter(|(other, _)| other.is_before(place));
        terms::all(earlier.map(|(_, other)| terms::not(equal(cx, &other, member))))
    });
    firsts.map(|(_, member)| member)
}

/// The member of each rank, where a member's rank is how many go before it.
fn sorted(cx: &Context, view: &View, listed: &Items<View>) -> Items<View> {
    cx.trace.note(rules::RANKS);
    let ranks = known::set_of(&known::between(known::int(1), cx.capacity(listed)));
    let in_use = cx
        .each("rank", &ranks)
        .map(terms::of)
        .filter(|rank| terms::at_most(rank.clone(), size(cx, view)));
    in_use.map(|rank| {
        let whole = view.clone();
        select::select(cx, &view.member_type(), move |cx| {
            let listed = || members(cx, &whole, Need::Exact.into()).with_places();
            let ranked = listed().filter(|(place, member)| {
                let earlier = listed().filter(|(other_place, other)| {
                    let wins_a_tie =
                        terms::and([other_place.is_before(place), equal(cx, other, member)]);
                    terms::or([precedes(cx, Order::Plain, true, other, member), wins_a_tie])
                });
                terms::equal(terms::count(earlier), terms::plus(rank.clone(), -1))
            });
            ranked.map(|(_, member)| member)
        })
    })
}

pub(in crate::refine) fn every(cx: &Context, view: &View, test: impl FnMut(View) -> Term) -> Term {
    terms::all(members(cx, view, Need::Any.into()).map(test))
}

pub(in crate::refine) fn some(cx: &Context, view: &View, test: impl FnMut(View) -> Term) -> Term {
    terms::any(members(cx, view, Need::Any.into()).map(test))
}

/// How many members a generator yields.
pub(in crate::refine) fn size(cx: &Context, view: &View) -> Term {
    cx.applying(Op::Size, &[view], || {
        if let Some(size) = &collection(view).size {
            return cx.reading(view, "size", || size(cx));
        }
        cx.trace.note(rules::COUNT);
        match members(cx, view, Need::Exact.into()) {
            listed if listed.is_fixed() => terms::of(cx.capacity(&listed)),
            listed => arithmetic::total(cx, listed.map(|_| terms::int(1))),
        }
    })
}

pub(in crate::refine) fn contains(cx: &Context, view: &View, member: &View) -> Term {
    let whole = collection(view);
    let name = "membership by look-up";
    cx.applying(Op::In, &[member, view], || {
        match (&whole.contains, &whole.frequency, &whole.apply, &view.ty) {
            (Some(contains), ..) => cx.reading(view, name, || contains(cx, member)),
            (_, Some(frequency), ..) => {
                cx.trace.note(rules::COUNTED_MEMBER);
                let count = cx.reading(view, name, || frequency(cx, member));
                cx.compare(Comparison::Greater, count, terms::int(0))
            }
            (_, _, Some(apply), Type::Function(..) | Type::Sequence(_)) => {
                cx.trace.note(rules::MAPPED_PAIR);
                let image = cx.reading(view, name, || apply(cx, &member.field(0)));
                terms::and([image.defined, equal(cx, &image.view, &member.field(1))])
            }
            _ => {
                cx.trace.note(rules::SEARCH);
                some(cx, view, |other| equal(cx, &other, member))
            }
        }
    })
}

pub(in crate::refine) fn frequency(cx: &Context, view: &View, member: &View) -> Term {
    let shortcut = collection(view).frequency.clone();
    if shortcut.is_none() && !may_repeat(view) {
        return contains(cx, view, member);
    }
    cx.applying(Op::Freq, &[view, member], || match shortcut {
        Some(frequency) => cx.reading(view, "frequency by look-up", || frequency(cx, member)),
        None => {
            cx.trace.note(rules::COUNT_EQUALS);
            let listed = members(cx, view, Need::Exact.into());
            terms::count(listed.filter(|other| equal(cx, other, member)))
        }
    })
}

pub(super) fn may_repeat(view: &View) -> bool {
    matches!(view.ty, Type::MSet(_) | Type::Matrix { .. })
}

/// How much a plain listing of `view` gives for nothing.
pub(super) fn meets(view: &View) -> Need {
    collection(view).meets
}

/// Each pair of members, the earlier first.
pub(in crate::refine) fn pairs<T: Clone>(list: impl Fn() -> Items<T>) -> Items<(T, T)> {
    list().with_places().flat_map(|(place, first)| {
        let later = list().with_places().filter(|(other, _)| place.is_before(other));
        later.map(|(_, second)| (first.clone(), second))
    })
}

/// A member as many times as `count` says.
pub(in crate::refine) fn repeated(
    cx: &Context,
    member: View,
    count: Term,
    need: Need,
) -> Items<View> {
    if need == Need::Any || count.is_bool {
        return Items::One(member).when(cx.compare(Comparison::Greater, count, terms::int(0)));
    }
    if let Some(count) = count.as_known() {
        return cx
            .each("copy", &known::set_of(&known::between(known::int(1), count)))
            .map(|_| member.clone());
    }
    let Some(most) = cx.range(&count).and_then(|range| range.last()) else {
        cx.refuse(
            "a multiset here has no bound on its size",
            "give its domain a `maxSize` or `maxOccur`",
        );
        return Items::none();
    };
    let copies = cx.each("copy", &known::set_of(&known::between(known::int(1), known::int(most))));
    cx.copy_loops
        .borrow_mut()
        .extend(copies.leaves().into_iter().flat_map(Expr::free_locals).map(|copy| copy.id));
    copies
        .filter(|copy| terms::at_most(terms::of(copy.clone()), count.clone()))
        .map(|_| member.clone())
}

/// The count and the body of a loop that [`repeated`] made, if every copy gives the same items.
pub(super) fn copies<'i>(
    cx: &Context,
    pattern: &Pattern,
    body: &'i Items<Term>,
) -> Option<(&'i Term, &'i Items<Term>)> {
    let (Pattern::Bind(copy), Items::If(guard, each)) = (pattern, body) else { return None };
    let TermKind::Compare(Comparison::LessEqual, _, count) = &guard.kind else { return None };
    (cx.copy_loops.borrow().contains(&copy.id) && !each.mentions(copy)).then_some((count, each))
}
