//! A sequence as a slot for each position, and its length.

use std::sync::Arc;

use super::slots::{self, Arrangement, Slots, Usage};
use super::{Fit, Representation};
use crate::control::Halt;
use crate::model::{Items, Term};
use crate::refine::context::Context;
use crate::refine::operators::matrices::is_between;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::view::{Collection, Need, Partial, View};
use crate::spec::Type;
use crate::value::{Bounds, Value};

pub(super) static BOUNDED: Representation = Representation {
    name: "bounded",
    lesson: "One slot for each position, and the length if that can vary. Slots past the end are \
             pinned to their least value.",
    example: "sequence(4, 2) as a sequence (maxSize 3) of int(1..4) is the length 2 and [4, 2, 1].",
    fit: |shape| {
        let Bounds { min, max } = shape.sizes();
        Ok(Fit::cells((min < max).into()).and(max.unsigned_abs(), "entry", shape.parts[0].clone()))
    },
    build: |shape, site| Ok(Bounded::new(shape, site)?),
};

const BY_POSITION: Rule = Rule::new(
    "members by position",
    "Each position has a slot, so a loop visits the positions up to the length.",
);

const AT_POSITION: Rule =
    Rule::new("application", "The entry at a position is what that slot holds.");

pub(super) struct Bounded(pub(super) Arc<Slots>);

impl Bounded {
    pub(super) fn new(shape: &Shape, site: &Site) -> Result<Arc<Self>, Halt> {
        let (site, Bounds { min, max }) = (site.named("Bounded"), shape.sizes());
        let usage = |_: &Site| if min < max { slots::marker(shape, &site) } else { Usage::All };
        Ok(Arc::new(Self(Arc::new(Slots::new(&site, max, Arrangement::Free, usage)?))))
    }

    pub(super) fn has_position(&self, cx: &Context, at: &[Term], position: &View) -> Term {
        is_between(cx, position.term(), self.0.size(cx, at))
    }

    pub(super) fn entry(&self, cx: &Context, at: &[Term], position: &View) -> Partial {
        cx.trace.note(AT_POSITION);
        let exists = self.has_position(cx, at, position);
        self.0.held(cx, &self.0.slot(cx, at, position.term())).provided(exists)
    }
}

impl Layout for Bounded {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let [listed, measured] = [(); 2].map(|()| (self.0.clone(), at.to_vec()));
        let at = at.to_vec();
        Collection::new(Need::Ordered, move |cx, visit| {
            cx.trace.note(BY_POSITION);
            let name = visit.names.and_then(|pair| pair.field(0));
            let (slots, at) = &listed;
            slots.each(cx, at, name).flat_map(|slot| {
                Items::One(View::pair(View::int(slot.position.clone()), slots.held(cx, &slot)))
                    .when(slot.in_use)
            })
        })
        .applying(move |cx, position| self.entry(cx, &at, position))
        .sized(move |cx| measured.0.measure(cx, &measured.1))
        .view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        self.0.clone().laws(cx, at)
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.0.key(cx, at, swap)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        Value::Sequence(self.0.values(assignment, at).into())
    }
}
