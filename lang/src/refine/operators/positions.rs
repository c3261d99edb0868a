//! Numbers the items of a list.

use super::collections::{collection, contains, members, size};
use super::lookup;
use super::order::{Order, precedes};
use crate::model::{Items, Term};
use crate::refine::build::items::Place;
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::steps::Rule;
use crate::refine::view::{Collection, Need, Partial, View};
use crate::spec::{ExprKind, Op, Pattern, Type};

/// Each item with its position, from 1. `list` must have fresh binders at each call.
pub(super) fn numbered<T: Clone>(cx: &Context, list: impl Fn() -> Items<T>) -> Items<(Term, T)> {
    let position = |set, member| terms::of(known::apply(Op::Position, [set, member], Type::Int));
    match list() {
        Items::One(only) => Items::One((terms::int(1), only)),
        Items::Each(parts) if parts.iter().all(|part| matches!(part, Items::One(_))) => {
            let leaves = parts.iter().flat_map(Items::leaves).cloned();
            Items::of((1..).map(terms::int).zip(leaves))
        }
        Items::For(Pattern::Bind(local), source, inner)
            if matches!((&*inner, &source.ty), (Items::One(_), Type::Set(_))) =>
        {
            let counts_from_one = local.ty == Type::Int && cx.counts_from_one(&source);
            let member = known::local(&local);
            let number =
                if counts_from_one { terms::of(member) } else { position(source.clone(), member) };
            Items::For(
                Pattern::Bind(local),
                source,
                Box::new(inner.map(|leaf| (number.clone(), leaf))),
            )
        }
        items if items.is_fixed() => {
            let places = list().with_places().map(|(place, _)| place);
            let columns = Place::columns(places.leaves().into_iter());
            let is_ragged = places.leaves().iter().any(|place| place.depth() < columns.len());
            let key = |place: Place| place.to_expr(&columns, is_ragged);
            let keys = cx.computed(known::to_set(places.map(key).to_list()));
            items.with_places().map(|(place, leaf)| (position(keys.clone(), key(place)), leaf))
        }
        items => items.with_places().map(|(place, leaf)| {
            let earlier = list().with_places().filter(|(other, _)| other.is_before(&place));
            (terms::plus(terms::count(earlier), 1), leaf)
        }),
    }
}

/// The place of a member in a set.
pub(super) fn of_member(cx: &Context, set: &View, member: &View) -> Partial {
    cx.trace.note(Rule::new(
        "position",
        "A member's place is one more than the count of smaller members.",
    ));
    let place =
        lookup::evaluated(cx, Op::Position, &Type::Int, &[set, member]).unwrap_or_else(|| {
            let all = members(cx, set, Need::Exact.into());
            let smaller = all.filter(|other| precedes(cx, Order::Plain, true, other, member));
            View::int(terms::plus(terms::count(smaller), 1))
        });
    place.provided(contains(cx, set, member))
}

/// The members of a collection, as a list that counts from 1.
pub(in crate::refine) fn in_order(cx: &Context, view: &View) -> View {
    let ty = Type::list_of(view.member_type());
    if let Some(fixed) = &collection(view).fixed {
        return Collection::of(Need::Ordered, fixed.to_vec()).view(&ty);
    }
    if let Some(expr) = view.as_known() {
        if let ExprKind::Matrix { index: None, .. } = known::written(&expr).kind
            && expr.ty == ty
        {
            return view.clone();
        }
        return View::known(cx.computed(cx.each("m", &expr).to_list()));
    }
    let (listed, measured) = (view.clone(), view.clone());
    Collection::new(Need::Ordered, move |cx, visit| members(cx, &listed, visit))
        .sized(move |cx| size(cx, &measured))
        .view(&ty)
}
