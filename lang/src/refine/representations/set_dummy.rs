//! A set of scalars as ascending slots, where a value outside the domain marks an unused one.

use std::rc::Rc;
use std::sync::Arc;

use super::{Built, Fit, Representation, slots};
use crate::model::{Axis, Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Cells, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::Type;
use crate::value::{Domain, IntSet, Value};

pub(super) static DUMMY: Representation = Representation {
    name: "dummy",
    lesson: "Ascending slots, where one value past the domain marks an unused slot. It needs no \
             marker or flags, but only numbered members have a value to spare.",
    example: "{3, 2} as a set (maxSize 3) of int(1..4) is [2, 3, 5].",
    fit,
    build,
};

struct Dummy {
    ty: Type,
    positions: Arc<Universe>,
    slots: Cells,
    dummy: i64,
}

fn dummy(shape: &Shape) -> Option<(&IntSet, i64)> {
    let Domain::Int(values) = &*shape.parts[0].domain else { return None };
    Some(values).zip(values.last().unwrap_or(0).checked_add(1).filter(|dummy| *dummy < i64::MAX))
}

fn fit(shape: &Shape) -> Result<Fit, String> {
    slots::require_fixed_size(shape, false)?;
    dummy(shape).ok_or("it needs members that are integers, enums or unnamed")?;
    Ok(Fit::cells(shape.sizes().max.unsigned_abs()))
}

fn build(shape: &Shape, site: &Site) -> Built {
    let (values, dummy) = dummy(shape)
        .map(|(values, dummy)| (values.union(&IntSet::range(dummy, dummy)), dummy))
        .unwrap_or_default();
    let positions = site.universe(&site.range(1, shape.sizes().max))?;
    let domain = Axis { shown: known::domain_of(&Type::Int, &values), values };
    let slots = site.named("Dummy").over("[", &positions, "]").variable(domain);
    Ok(Arc::new(Dummy { ty: shape.parts[0].ty().clone(), positions, slots, dummy }))
}

impl Dummy {
    fn in_use(&self, slot: Term) -> Term {
        terms::less(slot, terms::int(self.dummy))
    }
}

impl Layout for Dummy {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let (at, row) = (at.to_vec(), Rc::new(()));
        Collection::new(Need::Ordered, move |cx, visit| {
            self.positions.slots(cx, visit.names, "slot").flat_map(|position| {
                let slot = self.slots.at(&at, std::slice::from_ref(&position));
                let member = View {
                    slot: Some((row.clone(), position)),
                    ..View::scalar(&self.ty, slot.clone())
                };
                Items::One(member).when(self.in_use(slot))
            })
        })
        .view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let last = self.positions.last();
        let earlier = self
            .positions
            .indices(cx, None)
            .filter(|inner| terms::less(inner[0].clone(), last.clone()));
        let sorted = earlier.map(|inner| {
            let next = self.slots.at(at, &[terms::plus(inner[0].clone(), 1)]);
            terms::implies(self.in_use(next.clone()), terms::less(self.slots.at(at, &inner), next))
        });
        vec![Law::new("slots are sorted", terms::all(sorted)).because(
            "The slots could hold the same members in any order. Making them ascend leaves one \
 order, with the spare value last.",
        )]
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.positions.indices(cx, None).map(|inner| {
            let slot = View::scalar(&self.ty, self.slots.at(at, &inner));
            swap.map_or(slot.term(), |swap| swap.view(cx, &slot).term())
        })
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let held =
            (1..=self.positions.len()).map(|position| self.slots.read(assignment, at, &[position]));
        Value::set(held.filter(|member| *member != self.dummy).map(Value::Int))
    }
}
