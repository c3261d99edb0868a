//! A partition as the set of its parts.

use std::sync::Arc;

use super::wrapper::Wrapper;
use super::{Built, Fit, Representation};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::operators::collections::{contains, every, members, size};
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::Law;
use crate::refine::view::{Need, View};
use crate::spec::Comparison;
use crate::value::{Bounds, Domain};

pub(super) static SETS: Representation = Representation {
    name: "sets",
    lesson: "A set of parts, each a set, with every element in exactly one. Both levels have \
             representations of their own.",
    example: "partition({1, 3}, {2}) is {{1, 3}, {2}}.",
    fit,
    build,
};

fn fit(shape: &Shape) -> Result<Fit, String> {
    let Domain::Partition { part_size, .. } = *shape.domain else { return Ok(Fit::default()) };
    let part = Shape::set(part_size.and(Bounds { min: 1, ..Bounds::ANY }), shape.member());
    Ok(Fit::default().and(1, "parts", Shape::set(shape.sizes(), part)))
}

fn build(shape: &Shape, site: &Site) -> Built {
    let elements = site.universe(&shape.member())?;
    let conditions = move |cx: &Context, parts: &View| {
        let once = elements.each(cx, None).map(|(element, _)| {
            let holding =
                members(cx, parts, Need::Exact.into()).filter(|part| contains(cx, part, &element));
            terms::equal(terms::count(holding), terms::int(1))
        });
        let filled = every(cx, parts, |part| {
            cx.compare(Comparison::Greater, size(cx, &part), terms::int(0))
        });
        vec![
            Law::new("each element is in one part", terms::all(once))
                .because("Any sets would not do: parts cover the elements and do not overlap."),
            Law::new("no part is empty", filled)
                .because("An empty part would give the same partition a second assignment."),
        ]
    };
    Ok(Arc::new(Wrapper {
        inner: site.named("Sets").inner(0)?,
        conditions: Box::new(conditions),
        unwrap: |parts| parts,
    }))
}
