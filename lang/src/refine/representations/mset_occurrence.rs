//! A multiset as one count for each value that it might hold.

use std::sync::Arc;

use super::{Built, Fit, Representation};
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::operators::collections::repeated;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Cells, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::Type;
use crate::value::{Domain, Value};

pub(super) static OCCURRENCE: Representation = Representation {
    name: "occurrence",
    lesson: "One integer for each possible member says how often it occurs. A frequency is a single \
             look-up, and the size is the sum of the counts.",
    example: "mset(3, 1, 3) as an mset (maxSize 3) of int(1..4) is [1, 0, 2, 0].",
    fit: |shape| Universe::size(&shape.member()).map(Fit::cells),
    build,
};

const BY_COUNT: Rule = Rule::new(
    "members by count",
    "Each possible member has a count, so a loop visits them all and takes each that often.",
);

struct Counts {
    universe: Arc<Universe>,
    counts: Cells,
}

/// How often one value can occur.
pub(super) fn most_copies(shape: &Shape) -> i64 {
    match *shape.domain {
        Domain::MSet { occurrences, .. } => occurrences.max.min(shape.sizes().max).max(0),
        _ => 1,
    }
}

fn build(shape: &Shape, site: &Site) -> Built {
    let universe = site.universe(&shape.member())?;
    let counts = site
        .named("Occurrence")
        .labelled("freq(", "")
        .over(", ", &universe, ")")
        .numbers(0, most_copies(shape));
    Ok(Arc::new(Counts { universe, counts }))
}

impl Layout for Counts {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let counts = self.counts;
        let [listed, counted, measured] = [(); 3].map(|()| (self.universe.clone(), at.to_vec()));
        let whole = Collection::new(Need::Ordered, move |cx, visit| {
            cx.trace.note(BY_COUNT);
            let (universe, at) = &listed;
            universe
                .each(cx, visit.names)
                .flat_map(|(value, inner)| repeated(cx, value, counts.at(at, &inner), visit.need))
        })
        .counting(move |cx, value| {
            let (inner, inside) = counted.0.locate(cx, value);
            terms::sum(Items::One(counts.at(&counted.1, &inner)).when(inside))
        })
        .sized(move |cx| {
            terms::sum(measured.0.indices(cx, None).map(|inner| counts.at(&measured.1, &inner)))
        });
        Collection { universe: Some(self.universe.clone()), ..whole }.view(ty)
    }

    fn laws(self: Arc<Self>, _: &Context, _: &[Term]) -> Vec<Law> {
        vec![]
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.universe.indices(cx, swap).map(|inner| terms::negate(self.counts.at(at, &inner)))
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let copies = |(value, inner): (Value, Vec<i64>)| {
            assignment.copies(value, self.counts.read(assignment, at, &inner))
        };
        Value::mset(self.universe.values().flat_map(copies))
    }
}
