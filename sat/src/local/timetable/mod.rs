//! Works out variables that follow from each other: each is as early as the rules allow.
//!
//! Times are placed one by one, each after those that it is linked to. Of two that must be
//! separated, or that compete for a resource, the one with the lower *rank* goes first. So a move
//! changes a rank, a route or a machine, and the times shift to suit.

mod placing;
mod profile;

use std::rc::Rc;

use itertools::Itertools;

pub(super) use placing::{Cause, Timetable};

use super::graph::{Id, Term};

/// The number of the time that is always zero.
pub(super) const ORIGIN: u32 = 0;

#[derive(Clone)]
pub(super) struct Time {
    /// The variable that it replaces.
    pub(super) variable: Id,
    pub(super) low: i64,
    pub(super) high: i64,
    /// Unless an exact link leads to it, it is no earlier than this: a variable, if waiting could pay.
    pub(super) floor: Term,
    pub(super) rank: Term,
    /// The nodes that are set: its value, by how much it breaks a rule or its domain, and the
    /// [`Cause`] of its being no earlier.
    pub(super) value: Id,
    pub(super) strain: Id,
    pub(super) cause: Id,
}

impl Time {
    pub(super) const MOST_STRAIN: i64 = 1 << 40;

    pub(super) fn origin() -> Self {
        let zero = Term::constant(0);
        Self {
            variable: 0,
            low: 0,
            high: 0,
            floor: zero,
            rank: zero,
            value: 0,
            strain: 0,
            cause: 0,
        }
    }
}

/// Times, each with an offset from it.
pub(super) type Points = Rc<[(u32, i64)]>;

#[derive(Clone)]
pub(super) enum End {
    Fixed(u32),
    /// The point at that index.
    Chosen(Term, Points),
}

impl End {
    pub(super) fn times(&self) -> impl Iterator<Item = u32> {
        let (fixed, points) = match self {
            End::Fixed(time) => (Some(*time), &[][..]),
            End::Chosen(_, points) => (None, &points[..]),
        };
        fixed.into_iter().chain(points.iter().map(|point| point.0))
    }

    pub(super) fn index(&self) -> Option<Term> {
        if let End::Chosen(index, _) = self { Some(*index) } else { None }
    }

    #[inline]
    pub(super) fn resolve(&self, value: &impl Fn(Term) -> i64) -> (u32, i64) {
        match self {
            End::Fixed(time) => (*time, 0),
            End::Chosen(index, points) => {
                points[value(*index).clamp(0, points.len() as i64 - 1) as usize]
            }
        }
    }
}

/// If the guard holds, `to` is at least `from + gap`, or exactly that.
pub(super) struct Link {
    pub(super) guard: Term,
    pub(super) from: End,
    pub(super) to: End,
    pub(super) gap: Term,
    pub(super) is_exact: bool,
}

/// If the guard holds, one of the times is at least its gap before the other.
pub(super) struct Separation {
    pub(super) guard: Term,
    pub(super) times: [u32; 2],
    pub(super) gaps: [Term; 2],
}

/// A task that starts `offset` after a time.
pub(super) struct Usage {
    pub(super) time: u32,
    pub(super) resource: usize,
    pub(super) offset: i64,
    pub(super) duration: Term,
    pub(super) need: Term,
}

#[derive(Default)]
pub(super) struct Plan {
    /// The `Timetable` node.
    pub(super) node: Id,
    pub(super) times: Vec<Time>,
    pub(super) links: Vec<Link>,
    pub(super) separations: Vec<Separation>,
    pub(super) capacities: Vec<Term>,
    pub(super) usages: Vec<Usage>,
}

impl Plan {
    /// Of the links, and then of the separations.
    pub(super) fn guards(&self) -> impl Iterator<Item = Term> {
        self.links.iter().map(|it| it.guard).chain(self.separations.iter().map(|it| it.guard))
    }

    /// The nodes that it reads.
    pub(super) fn inputs(&self) -> Vec<Term> {
        let times = self.times.iter().flat_map(|time| [time.floor, time.rank]);
        let ends =
            self.links.iter().flat_map(|link| [link.from.index(), link.to.index()]).flatten();
        let links = self.links.iter().flat_map(|link| [link.guard, link.gap]);
        let separations = self.separations.iter().flat_map(|it| [it.guard, it.gaps[0], it.gaps[1]]);
        let usages = self.usages.iter().flat_map(|usage| [usage.duration, usage.need]);
        let all = times.chain(ends).chain(links).chain(separations).chain(usages);
        let nodes = all.chain(self.capacities.iter().copied()).filter_map(Term::source);
        nodes.sorted_unstable().dedup().map(Term::of).collect()
    }
}
