//! A row of slots, each holding a value: what all the explicit representations share.

use std::rc::Rc;
use std::sync::Arc;

use super::Fit;
use crate::control::Halt;
use crate::model::{Items, Term, TermKind};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::operators::collections::repeated;
use crate::refine::operators::equality::equal;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Cells, Law, Layout, Store, joined};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::{Comparison, Op, Pattern, Type};
use crate::value::Value;

const EVERY_SLOT: Rule = Rule::new(
    "members by slot",
    "Each member is what one slot holds, so a loop over the slots visits them all.",
);
const USED_SLOTS: Rule = Rule::new(
    "members by slot",
    "Each member is what one slot holds, so a loop visits the slots and skips those not in use.",
);
const FIXED_SIZE: Rule =
    Rule::new("fixed size", "Every slot is in use, so the size is their number.");
const MARKED_SIZE: Rule = Rule::new("stored size", "The size is a variable of its own.");
const SUMMED_SIZE: Rule = Rule::new(
    "size by slot",
    "Each slot has a cell that says how many members it holds, so the size is their sum.",
);
const BY_CELLS: Rule = Rule::new(
    "order by cells",
    "Two values compare as the lists of their cells do, in dictionary order.",
);
const BY_FLAGS: Rule = Rule::new(
    "order by cells",
    "Two values compare as their cells do, in dictionary order. The one that has more of the \
     first member on which they differ comes first, so its cells are the greater.",
);

/// How a row says which slots are in use. Those always come first.
#[derive(Clone, Copy)]
pub(super) enum Usage {
    All,
    /// One cell counts them.
    Marker(Cells),
    /// Each has a cell: a Boolean, or how many copies of its value there are.
    Each(Cells),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrangement {
    Ascending,
    NeverDescending,
    Free,
}

pub(super) struct Slots {
    positions: Arc<Universe>,
    member: Arc<Store>,
    usage: Usage,
    arrangement: Arrangement,
}

/// One slot of a row, as a loop visits it.
#[derive(Clone)]
pub(super) struct Slot {
    pub(super) position: Term,
    pub(super) at: Vec<Term>,
    pub(super) in_use: Term,
}

pub(super) fn fit(shape: &Shape, own_cells: u64) -> Fit {
    Fit::cells(own_cells).and(shape.sizes().max.unsigned_abs(), "member", shape.parts[0].clone())
}

pub(super) fn require_fixed_size(shape: &Shape, is_fixed: bool) -> Result<(), String> {
    match (shape.sizes().min == shape.sizes().max, is_fixed) {
        (false, true) => Err("it needs a fixed size".into()),
        (true, false) => Err("the size is fixed, so there are no unused slots to mark".into()),
        _ => Ok(()),
    }
}

pub(super) fn marker(shape: &Shape, site: &Site) -> Usage {
    Usage::Marker(
        site.named("Size").labelled("|", "|").numbers(shape.sizes().min, shape.sizes().max),
    )
}

impl Slots {
    /// `usage` is given the site of one slot.
    pub(super) fn new(
        site: &Site,
        capacity: i64,
        arrangement: Arrangement,
        usage: impl FnOnce(&Site) -> Usage,
    ) -> Result<Self, Halt> {
        let positions = site.universe(&site.range(1, capacity))?;
        let (open, close) = if arrangement == Arrangement::Free { ("(", ")") } else { ("[", "]") };
        let slot = site.over(open, &positions, close);
        Ok(Self { usage: usage(&slot), member: slot.inner(0)?, positions, arrangement })
    }

    pub(super) fn slot(&self, cx: &Context, at: &[Term], position: Term) -> Slot {
        let in_use = match self.usage {
            Usage::All => terms::truth(true),
            Usage::Marker(size) => {
                cx.compare(Comparison::LessEqual, position.clone(), size.at(at, &[]))
            }
            Usage::Each(flags) if flags.is_bool => flags.at(at, std::slice::from_ref(&position)),
            Usage::Each(counts) => {
                terms::less(terms::int(0), counts.at(at, std::slice::from_ref(&position)))
            }
        };
        Slot { at: joined(at, std::slice::from_ref(&position)), position, in_use }
    }

    pub(super) fn each(&self, cx: &Context, at: &[Term], name: Option<&Pattern>) -> Items<Slot> {
        let positions = match self.arrangement {
            Arrangement::Free => self.positions.each(cx, name).map(|(position, _)| position.term()),
            _ => self.positions.slots(cx, name, "slot"),
        };
        positions.map(|position| self.slot(cx, at, position))
    }

    pub(super) fn held(&self, cx: &Context, slot: &Slot) -> View {
        self.member.view(cx, &slot.at)
    }

    /// The size, where the spec asks for it.
    pub(super) fn measure(&self, cx: &Context, at: &[Term]) -> Term {
        cx.trace.note(match self.usage {
            Usage::All => FIXED_SIZE,
            Usage::Marker(_) => MARKED_SIZE,
            Usage::Each(_) => SUMMED_SIZE,
        });
        self.size(cx, at)
    }

    pub(super) fn size(&self, cx: &Context, at: &[Term]) -> Term {
        match self.usage {
            Usage::All => self.positions.last(),
            Usage::Marker(size) => size.at(at, &[]),
            Usage::Each(counts) => {
                terms::sum(self.each(cx, at, None).map(|slot| counts.at(&slot.at, &[])))
            }
        }
    }

    fn sorting(&self, cx: &Context, slot: &Slot, next: &Slot) -> Law {
        let (comparison, reason) = match self.arrangement {
            Arrangement::Ascending => (
                Comparison::Less,
                "The slots could hold the same members in any order. Making each less than the \
                 next leaves one order, and no member twice.",
            ),
            _ => (
                Comparison::LessEqual,
                "The slots could hold the same members in any order. Sorting leaves one order, \
                 and members may still repeat.",
            ),
        };
        let [a, b] = [slot, next].map(|slot| self.held(cx, slot));
        let in_order = cx.applying(Op::Compare(comparison), &[&a, &b], || {
            let [a, b] = [slot, next].map(|slot| self.member.key(cx, &slot.at, None));
            let is_reversed =
                |cell: &&Term| matches!(cell.kind, TermKind::Not(_) | TermKind::Negate(_));
            cx.trace.note(if a.leaves().iter().all(is_reversed) { BY_FLAGS } else { BY_CELLS });
            terms::lex(comparison == Comparison::Less, a, b)
        });
        Law::new("slots are sorted", terms::implies(next.in_use.clone(), in_order)).because(reason)
    }

    fn counts(&self) -> Option<Cells> {
        match self.usage {
            Usage::Each(counts) if !counts.is_bool => Some(counts),
            _ => None,
        }
    }

    /// The values in the slots that are in use.
    pub(super) fn values(&self, assignment: Assignment, at: &[i64]) -> Vec<Value> {
        let copies = |position| match self.usage {
            Usage::All => 1,
            Usage::Marker(size) => (position <= size.read(assignment, at, &[])).into(),
            Usage::Each(counts) => counts.read(assignment, at, &[position]),
        };
        let in_use = (1..=self.positions.len())
            .map(|position| (position, copies(position)))
            .take_while(|(_, copies)| *copies > 0);
        in_use
            .flat_map(|(position, copies)| {
                assignment.copies(self.member.decode(assignment, &joined(at, &[position])), copies)
            })
            .collect()
    }
}

impl Layout for Slots {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        let shared = Rc::new((self.clone(), at.to_vec()));
        let (listed, measured) = (shared.clone(), shared.clone());
        // Members of one strictly ascending row compare as their slot numbers do.
        let row = (self.arrangement == Arrangement::Ascending).then(|| Rc::new(()));
        let mut whole = Collection::new(Need::Ordered, move |cx, visit| {
            let (slots, at) = &*listed;
            cx.trace.note(if let Usage::All = slots.usage { EVERY_SLOT } else { USED_SLOTS });
            slots.each(cx, at, visit.names).flat_map(|slot| {
                let member = View {
                    slot: row.clone().zip(Some(slot.position.clone())),
                    ..slots.held(cx, &slot)
                };
                match slots.counts() {
                    Some(counts) => repeated(cx, member, counts.at(&slot.at, &[]), visit.need),
                    None => Items::One(member).when(slot.in_use),
                }
            })
        })
        .sized(move |cx| measured.0.measure(cx, &measured.1));
        if let Some(counts) = self.counts() {
            whole = whole.counting(move |cx, member| {
                let holding = shared
                    .0
                    .each(cx, &shared.1, None)
                    .filter(|slot| equal(cx, &shared.0.held(cx, slot), member));
                terms::sum(holding.map(|slot| counts.at(&slot.at, &[])))
            });
        }
        if let (Usage::All, 1..) = (self.usage, self.positions.len()) {
            let end = |position| self.held(cx, &self.slot(cx, at, position));
            let ends = || (end(terms::int(1)), end(self.positions.last()));
            whole.ends = self.member.shape.ty().is_scalar().then(ends);
        }
        whole.view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let mut laws = Law::for_all(self.each(cx, at, None), |slot| {
            self.member.laws_if(cx, &slot.at, slot.in_use.clone())
        });
        let last = self.positions.last();
        let later = self
            .each(cx, at, None)
            .filter(|slot| cx.compare(Comparison::Less, slot.position.clone(), last.clone()));
        laws.extend(Law::for_all(later, |slot| {
            let next = self.slot(cx, at, terms::plus(slot.position.clone(), 1));
            let mut laws = vec![];
            if let Usage::Each(_) = self.usage {
                laws.push(Law::new(
                    "used slots come first",
                    terms::implies(next.in_use.clone(), slot.in_use.clone()),
                ).because("Without this, the same members could sit in different slots, with gaps between them."));
            }
            if self.arrangement != Arrangement::Free {
                laws.push(self.sorting(cx, slot, &next));
            }
            laws
        }));
        laws
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.each(cx, at, None).flat_map(|slot| {
            // A shorter row sorts later, as does one with fewer copies of the same member.
            let is_unused =
                Items::of((!slot.in_use.is(true)).then(|| terms::not(slot.in_use.clone())));
            let fewer =
                Items::of(self.counts().map(|counts| terms::negate(counts.at(&slot.at, &[]))));
            Items::each([is_unused, self.member.key(cx, &slot.at, swap), fewer])
        })
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let values = self.values(assignment, at);
        let is_a_set = self.arrangement == Arrangement::Ascending && self.counts().is_none();
        if is_a_set { Value::set(values) } else { Value::mset(values) }
    }
}
