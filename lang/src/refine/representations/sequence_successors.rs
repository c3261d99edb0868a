//! A sequence without repeats as its slots and, for each value, its place and its neighbours.

use std::rc::Rc;
use std::sync::Arc;

use super::sequence_bounded::{self, Bounded};
use super::{Built, Fit, Representation};
use crate::model::{Axis, Items, Term, TermKind};
use crate::refine::build::tidy::same;
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::operators::collections::collection;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Cells, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View, Visit};
use crate::spec::{Comparison, Fold, Type};
use crate::value::{Domain, IntSet, Value};

pub(in crate::refine) static SUCCESSORS: Representation = Representation {
    name: "successors",
    lesson: "Each value holds its place, and the values just before and after it. A cost or a rule \
             on neighbours is then said once for each value, wherever it stands.",
    example: "sequence(3, 1) of int(1..3) has the places [2, 0, 1], and the successors [1, 2, 1]. \
              A value with no successor is its own.",
    fit,
    build,
};

const BY_VALUE: Rule = Rule::new(
    "members by value",
    "No value is there twice, so a loop visits the values and skips those that have no place.",
);

const NEIGHBOUR: Rule =
    Rule::new("neighbour", "The entry next to a value's place is stored with that value.");

const LAST: Rule = Rule::new("last entry", "The last entry is a variable of its own.");

struct Successors {
    bounded: Arc<Bounded>,
    values: Arc<Universe>,
    least: i64,
    /// From 1, or 0 for a value that is not there.
    places: Cells,
    next: Cells,
    previous: Cells,
    last: Cells,
}

fn entries(shape: &Shape) -> Option<&IntSet> {
    let Domain::Int(values) = &*shape.parts[0].domain else { return None };
    Some(values).filter(|_| shape.sizes().max > 0)
}

fn fit(shape: &Shape) -> Result<Fit, String> {
    if !matches!(&*shape.domain, Domain::Sequence { mapping, .. } if mapping.injective) {
        return Err("it needs an injective sequence".into());
    }
    let values = entries(shape).ok_or("it needs entries that are integers, enums or unnamed")?;
    let slots = (sequence_bounded::BOUNDED.fit)(shape)?;
    Ok(Fit { cells: values.len().saturating_mul(3).saturating_add(slots.cells + 1), ..slots })
}

fn build(shape: &Shape, site: &Site) -> Built {
    let (bounded, values) = (Bounded::new(shape, site)?, site.universe(&shape.parts[0])?);
    let domain = Axis {
        values: entries(shape).cloned().unwrap_or_default(),
        shown: shape.parts[0].written.clone(),
    };
    let site = site.derived();
    let by_value = |name, label| site.named(name).labelled(label, "").over(", ", &values, ")");
    Ok(Arc::new(Successors {
        places: by_value("Place", "place(").numbers(0, shape.sizes().max),
        next: by_value("Next", "next(").variable(domain.clone()),
        previous: by_value("Previous", "previous(").variable(domain.clone()),
        least: domain.values.first().unwrap_or(0),
        last: site.named("Last").labelled("last(", ")").variable(domain),
        bounded,
        values,
    }))
}

/// The term without a constant that is added to it, and that constant.
fn shifted(term: &Term) -> Option<(&Term, i64)> {
    let TermKind::Fold(Fold::Sum, Items::Each(parts)) = &term.kind else { return None };
    let [Items::One(left), Items::One(right)] = &parts[..] else { return None };
    right.constant().map(|step| (left, step)).or(left.constant().map(|step| (right, step)))
}

impl Successors {
    fn each(&self, cx: &Context) -> Items<Term> {
        self.values.each(cx, None).map(|(value, _)| value.term())
    }

    fn others(&self, cx: &Context, value: &Term) -> Items<Term> {
        self.each(cx).filter(|it| terms::compare(Comparison::NotEqual, it.clone(), value.clone()))
    }

    /// The cell that holds the entry at that position, if it is the last or is beside a value's place.
    fn shortcut(&self, cx: &Context, at: &[Term], position: &Term) -> Option<Term> {
        if !position.is_known() && same(position, &self.bounded.0.size(cx, at)) {
            cx.trace.note(LAST);
            return Some(self.last.at(at, &[]));
        }
        let (place, step) = shifted(position).filter(|it| it.1.unsigned_abs() == 1)?;
        let TermKind::Cell(_, indices) = &place.kind else { return None };
        let value = indices.get(at.len()..)?;
        same(place, &self.places.at(at, value)).then(|| {
            cx.trace.note(NEIGHBOUR);
            if step > 0 { self.next } else { self.previous }.at(at, value)
        })
    }
}

impl Layout for Successors {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        let by_slot = collection(&self.bounded.clone().view(cx, ty, at));
        let shared = Rc::new((self, at.to_vec(), by_slot.clone()));
        let listed = shared.clone();
        let items = move |cx: &Context, visit: Visit| {
            let (this, at, by_slot) = &*listed;
            if visit.need == Need::Ordered {
                return (by_slot.items)(cx, visit);
            }
            cx.trace.note(BY_VALUE);
            let values = this.values.each(cx, visit.names.and_then(|pair| pair.field(1)));
            values.flat_map(|(value, inner)| {
                let place = this.places.at(at, &inner);
                let is_there = terms::less(terms::int(0), place.clone());
                Items::One(View::pair(View::int(place), value)).when(is_there)
            })
        };
        Collection { items: Rc::new(items), ..Collection::clone(&by_slot) }
            .applying(move |cx, position| {
                let (this, at, _) = &*shared;
                match this.shortcut(cx, at, &position.term()) {
                    Some(cell) => View::scalar(&this.values.ty(), cell)
                        .provided(this.bounded.has_position(cx, at, position)),
                    None => this.bounded.entry(cx, at, position),
                }
            })
            .view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let slots = &self.bounded.0;
        let of = |cells: Cells, value: &Term| cells.at(at, std::slice::from_ref(value));
        let has = |cells, value: &Term, other: &Term| terms::equal(of(cells, value), other.clone());
        let for_each = |law: &dyn Fn(&Term) -> Term| terms::all(self.each(cx).map(|it| law(&it)));
        let for_pairs = |law: &dyn Fn(&Term, &Term) -> Term| {
            for_each(&|value| terms::all(self.others(cx, value).map(|other| law(value, &other))))
        };
        let placed = for_each(&|value| {
            terms::all(slots.each(cx, at, None).map(|slot| {
                let holds_it = terms::equal(slots.held(cx, &slot).term(), value.clone());
                let is_there = terms::and([slot.in_use.clone(), holds_it]);
                terms::equal(has(self.places, value, &slot.position), is_there)
            }))
        });
        let follows = for_pairs(&|value, other| {
            let is_after = has(self.places, value, &terms::plus(of(self.places, other), 1));
            terms::implies(has(self.previous, value, other), is_after)
        });
        let leads = for_each(&|value| {
            let is_early = terms::at_most(of(self.places, value), terms::int(1));
            terms::equal(has(self.previous, value, value), is_early)
        });
        let mirrored = for_pairs(&|value, other| {
            terms::equal(has(self.next, value, other), has(self.previous, other, value))
        });
        let (last, size) = (self.last.at(at, &[]), slots.size(cx, at));
        let is_filled = cx.compare(Comparison::Greater, size.clone(), terms::int(0));
        let is_last = |value: &Term| {
            terms::and([is_filled.clone(), terms::equal(last.clone(), value.clone())])
        };
        let least = terms::of(known::scalar(&self.values.ty(), self.least));
        let ends = terms::and([
            for_each(&|value| terms::implies(is_last(value), has(self.places, value, &size))),
            terms::or([is_filled.clone(), terms::equal(last.clone(), least)]),
        ]);
        let balanced = for_each(&|value| {
            let count = |cells, end: Term| {
                let links = self.others(cx, value).map(|other| has(cells, &other, value));
                terms::sum(Items::each([links, Items::One(end)]))
            };
            let ways_in = count(self.next, has(self.places, value, &terms::int(1)));
            terms::equal(ways_in, count(self.previous, is_last(value)))
        });
        let own = [
            ("places", placed, "A value's place is the position of the slot that holds it."),
            ("neighbours", follows, "The value before another has the place before."),
            ("neighbours", leads, "Only a value that is first, or not there, has none before it."),
            ("neighbours", mirrored, "One value is after another if that is before it."),
            (
                "last entry",
                ends,
                "The last entry's place is the length. With no entry, it is pinned.",
            ),
            (
                "ways in and out",
                balanced,
                "A value is entered as often as it is left. That follows from the rest, but the \
                 linear program must be told.",
            ),
        ];
        let own = own.map(|(rule, term, reason)| Law::new(rule, term).because(reason));
        self.bounded.clone().laws(cx, at).into_iter().chain(own).collect()
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.bounded.key(cx, at, swap)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        self.bounded.decode(assignment, at)
    }
}
