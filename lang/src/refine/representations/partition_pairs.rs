//! A partition as one Boolean for each pair of elements.

use std::rc::Rc;
use std::sync::Arc;

use super::{Built, Fit, Representation};
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Cells, Law, Layout, joined};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::Type;
use crate::value::Value;

pub(super) static PAIRS: Representation = Representation {
    name: "pairs",
    lesson: "One Boolean for each pair of elements says whether they are together. Parts need no \
             numbers, but the matrix must be an equivalence, which takes a clause for each three elements.",
    example: "partition({1, 3}, {2}) is [[true, false, true], [false, true, false], [true, false, true]].",
    fit: |shape| Ok(Fit::cells(Universe::size(&shape.member())?.saturating_pow(2))),
    build,
};

struct Pairs {
    elements: Arc<Universe>,
    together: Cells,
}

fn build(shape: &Shape, site: &Site) -> Built {
    let elements = site.universe(&shape.member())?;
    let together =
        site.named("Together").over(": ", &elements, "").over(" with ", &elements, "").flags();
    Ok(Arc::new(Pairs { elements, together }))
}

impl Pairs {
    fn are_together(&self, cx: &Context, at: &[Term], a: &View, b: &View) -> Term {
        let [(a, has_a), (b, has_b)] = [a, b].map(|element| self.elements.locate(cx, element));
        terms::and([has_a, has_b, self.together.at(at, &joined(&a, &b))])
    }
}

impl Layout for Pairs {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let part_type = ty.member().unwrap_or(Type::Any);
        let elements = Some(self.elements.view(&part_type));
        let (listed, at) = (Rc::new((self.clone(), at.to_vec())), at.to_vec());
        let parts = Collection::new(Need::Ordered, move |cx, _| {
            let (this, at) = &*listed;
            // A part has no number, so it is listed at its least element.
            let elements =
                || this.elements.each(cx, None).map(|(element, _)| element).with_places();
            elements().flat_map(|(place, least)| {
                let earlier = elements().filter(|(other, _)| other.is_before(&place));
                let is_least = terms::all(
                    earlier.map(|(_, other)| terms::not(this.are_together(cx, at, &least, &other))),
                );
                let shared = listed.clone();
                let part = Collection::dense(&this.elements, move |cx, other| {
                    shared.0.are_together(cx, &shared.1, &least, other)
                });
                Items::One(part.view(&part_type)).when(is_least)
            })
        });
        let same_part = move |cx: &Context, a: &View, b: &View| self.are_together(cx, &at, a, b);
        Collection { elements, same_part: Some(Rc::new(same_part)), ..parts }.view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let every = |test: &dyn Fn(&[Term]) -> Term| {
            terms::all(self.elements.indices(cx, None).map(|inner| test(&inner)))
        };
        let with = |a: &[Term], b: &[Term]| self.together.at(at, &joined(a, b));
        let transitive = every(&|a| {
            every(&|b| every(&|c| terms::implies(terms::and([with(a, b), with(b, c)]), with(a, c))))
        });
        vec![
            Law::new("together is reflexive", every(&|a| with(a, a)))
                .because("Each element shares a part with itself."),
            Law::new(
                "together is symmetric",
                every(&|a| every(&|b| terms::implies(with(a, b), with(b, a)))),
            )
            .because("Sharing a part goes both ways."),
            Law::new("together is transitive", transitive)
                .because("Otherwise parts could overlap."),
        ]
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        let row = |a: Vec<Term>| {
            self.elements
                .indices(cx, swap)
                .map(|b| terms::not(self.together.at(at, &joined(&a, &b))))
        };
        self.elements.indices(cx, swap).flat_map(row)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        Value::set(self.elements.values().map(|(_, a)| {
            let partners = self
                .elements
                .values()
                .filter(|(_, b)| self.together.read(assignment, at, &joined(&a, b)) != 0);
            Value::set(partners.map(|(partner, _)| partner))
        }))
    }
}
