//! Operators on partitions.

use super::collections::{collection, contains, every, members, pairs, size, some};
use super::sets::is_subset;
use super::{lookup, rules};
use crate::model::Term;
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::view::{Collection, Need, View};
use crate::spec::{Op, Type};

pub(in crate::refine) fn elements(cx: &Context, partition: &View) -> View {
    let ty = partition.member_type();
    let given = collection(partition).elements.clone();
    given.or_else(|| lookup::evaluated(cx, Op::Participants, &ty, &[partition])).unwrap_or_else(
        || {
            let (listed, tested) = (partition.clone(), partition.clone());
            Collection::new(Need::Exact, move |cx, visit| {
                members(cx, &listed, visit.need.into()).flat_map(|part| members(cx, &part, visit))
            })
            .containing(move |cx, element| some(cx, &tested, |part| contains(cx, &part, element)))
            .view(&ty)
        },
    )
}

pub(super) fn party(cx: &Context, ty: &Type, element: &View, partition: &View) -> View {
    let (listed, anchor, element) = (partition.clone(), element.clone(), element.clone());
    if let Some(same_part) = collection(partition).same_part.clone() {
        let test = move |cx: &Context, other: &View| same_part(cx, &element, other);
        let (all, keep) = (elements(cx, partition), test.clone());
        let party = Collection::new(Need::Ordered, move |cx, visit| {
            members(cx, &all, visit).filter(|other| keep(cx, other))
        });
        return party.containing(test).view(ty);
    }
    let tested = partition.clone();
    Collection::new(Need::Ordered, move |cx, visit| {
        let parts = members(cx, &listed, visit.need.min(Need::Exact).into());
        parts.filter(|part| contains(cx, part, &anchor)).flat_map(|part| members(cx, &part, visit))
    })
    .containing(move |cx, other| {
        some(cx, &tested, |part| {
            terms::and([contains(cx, &part, &element), contains(cx, &part, other)])
        })
    })
    .view(ty)
}

pub(super) fn together(cx: &Context, set: &View, partition: &View) -> Term {
    let whole = collection(partition);
    let (Some(same_part), Some(elements)) = (&whole.same_part, &whole.elements) else {
        cx.trace.note(rules::ONE_PART);
        return some(cx, partition, |part| is_subset(cx, set, &part));
    };
    cx.trace.note(rules::SAME_PART);
    cx.reading(partition, "together", || ());
    let has_a_part = terms::less(terms::int(0), size(cx, elements));
    let agree = pairs(|| members(cx, set, Need::Any.into())).map(|(a, b)| same_part(cx, &a, &b));
    terms::and([has_a_part, is_subset(cx, set, elements), terms::all(agree)])
}

pub(super) fn apart(cx: &Context, set: &View, partition: &View) -> Term {
    let elements = elements(cx, partition);
    let takes_part = every(cx, set, |member| contains(cx, &elements, &member));
    terms::and([takes_part, terms::not(together(cx, set, partition))])
}
