//! Two representations of one value, tied together.

use std::sync::Arc;

use super::{Fit, Representation};
use crate::model::{Items, Term};
use crate::refine::context::Context;
use crate::refine::operators::collections::collection;
use crate::refine::operators::equality::equal;
use crate::refine::store::{Assignment, Law, Layout, Store};
use crate::refine::symmetry::Swap;
use crate::refine::view::{Collection, View};
use crate::spec::Type;
use crate::value::Value;

pub(in crate::refine) static CHANNELLED: Representation = Representation {
    name: "channelled",
    lesson: "Both representations at once, with a constraint that they hold the same value. A \
             quantifier visits the one with slots, and a look-up reads the one that stores the answer.",
    example: "{1, 3} as occurrence+explicit is [true, false, true, false] and [1, 3].",
    fit: |_| Ok(Fit::default()),
    build: |_, site| Ok(Arc::new(Channelled(site.inner(0)?, site.derived().inner(1)?))),
};

struct Channelled(Arc<Store>, Arc<Store>);

impl Layout for Channelled {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        let [a, b] =
            [&self.0, &self.1].map(|store| Collection::clone(&collection(&store.view(cx, at))));
        let is_dense = |whole: &Collection| {
            whole.contains.is_some() || whole.frequency.is_some() || whole.same_part.is_some()
        };
        // Slots are fewer than possible members, so they are the cheaper half to list.
        let (listed, other) = if is_dense(&a) && !is_dense(&b) { (b, a) } else { (a, b) };
        Collection {
            contains: listed.contains.or(other.contains),
            frequency: other.frequency.or(listed.frequency),
            size: listed.size.or(other.size),
            apply: listed.apply.or(other.apply),
            elements: listed.elements.or(other.elements),
            same_part: listed.same_part.or(other.same_part),
            inverse: listed.inverse.or(other.inverse),
            universe: listed.universe.or(other.universe),
            ends: listed.ends.or(other.ends),
            ..listed
        }
        .view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let agree = equal(cx, &self.0.view(cx, at), &self.1.view(cx, at));
        [
            self.0.laws(cx, at),
            self.1.laws(cx, at),
            vec![Law {
                is_channel: true,
                ..Law::new("channelling", agree)
                    .because("Both representations must hold the same value.")
            }],
        ]
        .concat()
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.0.key(cx, at, swap)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        self.0.decode(assignment, at)
    }
}
