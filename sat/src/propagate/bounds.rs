//! The bounds of the integers, and the trail of how each was reached.
//!
//! Only lower bounds are kept: an upper bound on `x` is a lower bound on `-x`.

use std::ops::{Neg, Not};

use crate::Literal;

/// An integer or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Side(u32);

impl Side {
    pub(crate) fn of(integer: usize) -> Self {
        Self((integer as u32) << 1)
    }

    pub(crate) fn integer(self) -> usize {
        self.index() >> 1
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn at_least(self, least: i64) -> Bound {
        Bound { side: self, least }
    }
}

impl Neg for Side {
    type Output = Side;

    fn neg(self) -> Side {
        self.negated_if(true)
    }
}

/// `side ≥ least`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub(crate) side: Side,
    pub(crate) least: i64,
}

impl Not for Bound {
    type Output = Bound;

    fn not(self) -> Bound {
        (-self.side).at_least(1 - self.least)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Literal(Literal),
    Sum(u32),
    Choice(u32),
    /// A resource, and a position in the lists of premises.
    Resource(u32, u32),
    /// An inequality that the linear program has led to.
    Derived(u32),
    /// A value tried for an integer that the literals leave open.
    Trial,
}

/// A place on the trail.
pub(super) type Time = u32;
pub(super) const NEVER: Time = Time::MAX;

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) bound: Bound,
    pub(super) old: i64,
    /// The change to the same side before it.
    previous: Time,
    pub(super) cause: Cause,
}

#[derive(Default)]
pub(super) struct Bounds {
    lower: Vec<i64>,
    /// The bounds that hold before any decision or assumption.
    lasting: Vec<i64>,
    latest: Vec<Time>,
    pub(super) trail: Vec<Change>,
}

impl Bounds {
    pub(super) fn declare(&mut self, low: i64, high: i64) {
        self.lower.extend([low, -high]);
        self.lasting.extend([low, -high]);
        self.latest.extend([NEVER; 2]);
    }

    pub(super) fn integers(&self) -> usize {
        self.lower.len() / 2
    }

    pub(super) fn now(&self) -> Time {
        self.trail.len() as Time
    }

    #[inline]
    pub(super) fn low(&self, side: Side) -> i64 {
        self.lower[side.index()]
    }

    #[inline]
    pub(super) fn high(&self, side: Side) -> i64 {
        -self.low(-side)
    }

    #[inline]
    pub(super) fn lasting(&self, side: Side) -> i64 {
        self.lasting[side.index()]
    }

    #[inline]
    pub(super) fn holds(&self, bound: Bound) -> bool {
        self.low(bound.side) >= bound.least
    }

    #[inline]
    pub(super) fn record(&mut self, bound: Bound, cause: Cause, is_lasting: bool) {
        let (index, now) = (bound.side.index(), self.now());
        let old = std::mem::replace(&mut self.lower[index], bound.least);
        let previous = std::mem::replace(&mut self.latest[index], now);
        self.trail.push(Change { bound, old, previous, cause });
        if is_lasting {
            self.lasting[index] = bound.least;
        }
    }

    /// Undoes the last change, unless the trail is back at that time.
    #[inline]
    pub(super) fn undo(&mut self, until: Time) -> Option<Change> {
        let change = (self.now() > until).then(|| self.trail.pop())??;
        self.lower[change.bound.side.index()] = change.old;
        self.latest[change.bound.side.index()] = change.previous;
        Some(change)
    }

    /// Lasting bounds need no explanation, so their changes need not be kept.
    pub(super) fn forget_trail(&mut self) {
        for change in self.trail.drain(..) {
            self.latest[change.bound.side.index()] = NEVER;
        }
    }

    /// The side's last change before that time.
    #[inline]
    pub(super) fn last_before(&self, side: Side, time: Time) -> Time {
        let mut at = self.latest[side.index()];
        while at != NEVER && at >= time {
            at = self.trail[at as usize].previous;
        }
        at
    }

    /// The side's lower bound just before that time.
    #[inline]
    pub(super) fn low_before(&self, side: Side, time: Time) -> i64 {
        match self.last_before(side, time) {
            NEVER => self.lasting(side),
            at => self.trail[at as usize].bound.least,
        }
    }

    /// The change that made the bound hold, which it does. `None` if it always has.
    pub(super) fn first_implying(&self, bound: Bound) -> Option<Time> {
        let mut at =
            (bound.least > self.lasting(bound.side)).then(|| self.latest[bound.side.index()])?;
        while self.trail[at as usize].old >= bound.least {
            at = self.trail[at as usize].previous;
        }
        Some(at)
    }
}
