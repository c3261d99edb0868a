//! A partition as the number of each element's part.

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::{Built, Fit, Representation};
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Cells, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::{Comparison, Fold, Type};
use crate::value::Value;

pub(super) static NUMBERS: Representation = Representation {
    name: "numbers",
    lesson: "Each element holds the number of its part. Parts are numbered in the order of their \
             least elements, and two elements are together when their numbers are equal.",
    example: "partition({1, 3}, {2}) is [1, 2, 1].",
    fit: |shape| Universe::size(&shape.member()).map(Fit::cells),
    build,
};

const BY_NUMBER: Rule = Rule::new(
    "parts by number",
    "A part is the elements that have one number, so a loop visits the numbers in use.",
);

/// For how many pairs of elements and parts the order of the parts is spelt out.
const MOST_CASES: i128 = 2_000_000;

struct Numbers {
    elements: Arc<Universe>,
    parts: Arc<Universe>,
    /// So many parts are certainly in use.
    fewest: i64,
    numbers: Cells,
}

fn build(shape: &Shape, site: &Site) -> Built {
    let elements = site.universe(&shape.member())?;
    let most = shape.sizes().max.clamp(elements.len().min(1), elements.len());
    let numbers =
        site.named("Part").labelled("part(", "").over(", ", &elements, ")").numbers(1, most.max(1));
    Ok(Arc::new(Numbers {
        parts: site.universe(&site.range(1, most))?,
        fewest: shape.sizes().min.min(most),
        elements,
        numbers,
    }))
}

impl Numbers {
    fn is_filled(&self, cx: &Context, at: &[Term], part: &Term) -> Term {
        terms::any(
            self.elements
                .indices(cx, None)
                .map(|inner| terms::equal(self.numbers.at(at, &inner), part.clone())),
        )
    }

    fn is_certain(&self, cx: &Context, part: &Term) -> Term {
        // That part 1 is in use is too little to be worth a test of its own.
        let fewest = if self.fewest == 1 && self.parts.len() > 1 { 0 } else { self.fewest };
        cx.compare(Comparison::LessEqual, part.clone(), terms::int(fewest))
    }

    /// An element's number, and whether it is an element.
    fn number(&self, cx: &Context, at: &[Term], element: &View) -> (Term, Term) {
        let (inner, inside) = self.elements.locate(cx, element);
        (self.numbers.at(at, &inner), inside)
    }
}

impl Layout for Numbers {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let part_type = ty.member().unwrap_or(Type::Any);
        let elements = Some(self.elements.view(&part_type));
        let (listed, paired) = (Rc::new((self.clone(), at.to_vec())), (self.clone(), at.to_vec()));
        let parts = Collection::new(Need::Ordered, move |cx, visit| {
            cx.trace.note(BY_NUMBER);
            let (this, at) = &*listed;
            this.parts.slots(cx, visit.names, "part").flat_map(|number| {
                let shared = listed.clone();
                let in_use =
                    terms::or([this.is_certain(cx, &number), this.is_filled(cx, at, &number)]);
                let members = Collection::dense(&this.elements, move |cx, element| {
                    let (own, inside) = shared.0.number(cx, &shared.1, element);
                    terms::and([inside, terms::equal(own, number.clone())])
                });
                Items::One(members.view(&part_type)).when(in_use)
            })
        });
        let same_part = move |cx: &Context, a: &View, b: &View| {
            let [(a, has_a), (b, has_b)] =
                [a, b].map(|element| paired.0.number(cx, &paired.1, element));
            terms::and([has_a, has_b, terms::equal(a, b)])
        };
        Collection { elements, same_part: Some(Rc::new(same_part)), ..parts }.view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let elements = || self.elements.indices(cx, None).with_places();
        let later_parts = self
            .parts
            .slots(cx, None, "part")
            .filter(|part| terms::less(terms::int(1), part.clone()));
        // An element may be in part `p` only if an earlier element is in part `p - 1`.
        let in_order = later_parts.flat_map(|part| {
            elements().map(|(place, inner)| {
                let earlier = elements().filter(|(other, _)| other.is_before(&place));
                let opened = earlier.map(|(_, inner)| {
                    terms::equal(self.numbers.at(at, &inner), terms::plus(part.clone(), -1))
                });
                terms::implies(
                    terms::equal(self.numbers.at(at, &inner), part.clone()),
                    terms::any(opened),
                )
            })
        });
        // The same in terms of the greatest number so far, which propagates less but is not cubic.
        let by_greatest = || {
            elements().map(|(place, inner)| {
                let earlier = elements().filter(|(other, _)| other.is_before(&place));
                let numbers = earlier.map(|(_, inner)| self.numbers.at(at, &inner));
                let greatest =
                    terms::fold(Fold::Max, Items::each([Items::One(terms::int(0)), numbers]));
                terms::at_most(self.numbers.at(at, &inner), terms::plus(greatest, 1))
            })
        };
        let cases = i128::from(self.elements.len()).pow(2) * i128::from(self.parts.len());
        let in_order = if cases > MOST_CASES { by_greatest() } else { in_order };
        let enough = if self.fewest > 1 {
            self.is_filled(cx, at, &terms::int(self.fewest))
        } else {
            terms::truth(true)
        };
        vec![
            Law::new("parts are numbered in order", terms::all(in_order)).because("Parts have no order, so any numbering would do. To leave one, an element may be in \
 a part only if an earlier element is in the part before."),
            Law::new("there are enough parts", enough).because("Numbers are used from 1 upwards, so if this one is in use, all before it are."),
        ]
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.parts.slots(cx, None, "part").flat_map(|part| {
            self.elements
                .indices(cx, swap)
                .map(|inner| terms::not(terms::equal(self.numbers.at(at, &inner), part.clone())))
        })
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let numbered = self
            .elements
            .values()
            .map(|(element, inner)| (self.numbers.read(assignment, at, &inner), element));
        Value::set(numbered.into_group_map().into_values().map(Value::set))
    }
}
