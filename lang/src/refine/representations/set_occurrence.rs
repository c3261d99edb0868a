//! A set as one Boolean for each value that it might hold.

use std::rc::Rc;
use std::sync::Arc;

use super::{Fit, Representation};
use crate::control::Halt;
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Cells, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, View, Visit};
use crate::spec::Type;
use crate::value::Value;

pub(super) static OCCURRENCE: Representation = Representation {
    name: "occurrence",
    lesson: "One Boolean for each possible member says whether it is in the set. Membership is a \
             single look-up and nothing needs ordering, but a quantifier must visit the whole domain.",
    example: "{1, 3} as a set of int(1..4) is [true, false, true, false].",
    fit,
    build: |shape, site| Ok(Arc::new(Occurrence::new(shape, &site.named("Occurrence"), " ∋ ")?)),
};

const BY_VALUE: Rule = Rule::new(
    "members by value",
    "Each possible member has a Boolean, so a loop visits them all and tests it.",
);

const LOOK_UP: Rule = Rule::new(
    "membership by look-up",
    "Each possible member has a Boolean of its own, so the test reads that one.",
);

pub(super) struct Occurrence {
    pub(super) universe: Arc<Universe>,
    pub(super) flags: Cells,
}

pub(super) fn fit(shape: &Shape) -> Result<Fit, String> {
    Universe::size(&shape.member()).map(Fit::cells)
}

impl Occurrence {
    pub(super) fn new(shape: &Shape, site: &Site, symbol: &str) -> Result<Self, Halt> {
        let universe = site.universe(&shape.member())?;
        Ok(Self { flags: site.over(symbol, &universe, "").flags(), universe })
    }

    pub(super) fn collection(&self, at: &[Term]) -> Collection {
        let (universe, flags, at) = (self.universe.clone(), self.flags, at.to_vec());
        let (candidates, prefix) = (universe.clone(), at.clone());
        let listed = move |cx: &Context, visit: Visit| {
            cx.trace.note(BY_VALUE);
            candidates
                .each(cx, visit.names)
                .filter(|(_, inner)| flags.at(&prefix, inner))
                .map(|(value, _)| value)
        };
        let dense = Collection::dense(&self.universe, move |cx, value| {
            cx.trace.note(LOOK_UP);
            let (inner, inside) = universe.locate(cx, value);
            terms::and([inside, flags.at(&at, &inner)])
        });
        Collection { items: Rc::new(listed), ..dense }
    }
}

impl Layout for Occurrence {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        self.collection(at).view(ty)
    }

    fn laws(self: Arc<Self>, _: &Context, _: &[Term]) -> Vec<Law> {
        vec![]
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        // The set that has the least value on which two sets differ comes first, hence the `not`.
        self.universe.indices(cx, swap).map(|inner| terms::not(self.flags.at(at, &inner)))
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let present =
            self.universe.values().filter(|(_, inner)| self.flags.read(assignment, at, inner) != 0);
        Value::set(present.map(|(value, _)| value))
    }
}
