//! The subsets of a decided set: choices of its slots, not of its domain's values.

use super::collections::{meets, members, size};
use super::order::{Order, precedes};
use super::positions::numbered;
use super::rules;
use super::sets::is_subset;
use crate::model::{Items, Term};
use crate::refine::build::items::Place;
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Collection, Need, View, Visit};
use crate::spec::{Expr, Local, Op, Pattern, Type};

/// The largest subsets that are listed by nested loops, one for each member.
const NESTING_LIMIT: i64 = 12;

pub(super) fn all(ty: &Type, set: &View) -> View {
    let (listed, whole) = (set.clone(), set.clone());
    let choose = |slots: Expr| {
        let ty = Type::set_of(slots.ty.clone());
        known::apply(Op::PowerSet, [slots], ty)
    };
    Collection::new(Need::Ordered, move |cx, visit| by_slots(cx, &listed, visit.need, choose))
        .containing(move |cx, subset| is_subset(cx, subset, &whole))
        .view(ty)
}

pub(super) fn of_size(ty: &Type, set: &View, wanted: Term) -> View {
    let (listed, whole, count, every_subset) =
        (set.clone(), set.clone(), wanted.clone(), all(ty, set));
    let subsets = match (wanted.constant(), wanted.as_known()) {
        (Some(count @ 0..=NESTING_LIMIT), _) => {
            let meets = meets(set).max(Need::Exact);
            Collection::new(meets, move |cx, visit| {
                combinations(cx, &listed, count as usize, visit)
            })
        }
        (_, Some(count)) => Collection::new(Need::Ordered, move |cx, visit| {
            by_slots(cx, &listed, visit.need, |slots| {
                let ty = Type::set_of(slots.ty.clone());
                known::apply(Op::SubsetsOfSize, [slots, count.clone()], ty)
            })
        }),
        _ => Collection::new(Need::Ordered, move |cx, visit| {
            members(cx, &every_subset, visit)
                .filter(|subset| terms::equal(size(cx, subset), count.clone()))
        }),
    };
    subsets
        .containing(move |cx, subset| {
            terms::and([
                is_subset(cx, subset, &whole),
                terms::equal(size(cx, subset), wanted.clone()),
            ])
        })
        .view(ty)
}

/// One loop for each member, each going on from the one before.
pub(super) fn combinations(cx: &Context, set: &View, count: usize, visit: Visit) -> Items<View> {
    let need = meets(set).max(Need::Exact);
    cx.trace.note(rules::COMBINATIONS);
    let mut chosen: Items<Vec<(Place, View)>> = Items::One(vec![]);
    for number in 0..count {
        let names = match visit.names {
            Some(Pattern::Set(names)) => names.get(number).cloned(),
            Some(Pattern::Bind(subset)) if !subset.name.contains('"') => {
                let name = format!("{}{}", subset.name, number + 1).into();
                Some(Pattern::Bind(Local { name, ty: Type::Any, ..subset.clone() }))
            }
            _ => None,
        };
        let names = names.as_ref();
        chosen = chosen.flat_map(|earlier| {
            let later =
                members(cx, set, Visit { need, names }).with_places().filter(|(place, member)| {
                    match earlier.last() {
                        None => terms::truth(true),
                        Some((last, _)) if need == Need::Ordered => last.is_before(place),
                        Some((_, last)) => precedes(cx, Order::Plain, true, last, member),
                    }
                });
            later.map(|next| earlier.iter().cloned().chain([next]).collect())
        });
    }
    let ty = Type::set_of(set.member_type());
    chosen.map(|chosen| {
        let members: Vec<_> = chosen.into_iter().map(|(_, member)| member).collect();
        let ends = members.first().cloned().zip(members.last().cloned());
        Collection { ends, ..Collection::of(Need::Ordered, members) }.view(&ty)
    })
}

/// A subset for each known set of slot numbers that `choose` gives, if those slots are in use.
fn by_slots(cx: &Context, set: &View, need: Need, choose: impl Fn(Expr) -> Expr) -> Items<View> {
    cx.trace.note(rules::CHOICES);
    let need = need.max(meets(set)).max(Need::Exact);
    let slots = {
        let set = set.clone();
        move |cx: &Context| numbered(cx, || members(cx, &set, need.into()).unguarded())
    };
    let numbers = known::set_of(&known::between(known::int(1), cx.capacity(&slots(cx))));
    cx.each("slots", &cx.placed(choose(numbers))).flat_map(|chosen| {
        let (slots, count) = (slots.clone(), terms::of(known::size(chosen.clone())));
        let taken =
            move |cx: &Context| slots(cx).filter(|(number, _)| cx.within(number.clone(), &chosen));
        let in_use = terms::all(taken(cx).map(|(_, (in_use, _))| in_use));
        let subset = Collection::new(need, move |cx, _| taken(cx).map(|(_, (_, member))| member));
        Items::One(subset.sized(move |_| count.clone()).view(&Type::set_of(set.member_type())))
            .when(in_use)
    })
}
