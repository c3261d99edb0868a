//! The bounds of the integers, and the trail of how each was reached.
//!
//! Only lower bounds are kept: an upper bound on `x` is a lower bound on `-x`.

use std::cell::Cell;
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
    /// Where the last look back at each side ended, if that change is still on the trail. An
    /// explanation looks ever further back, and would otherwise take quadratic time on a long trail.
    marks: Vec<Cell<Time>>,
    pub(super) trail: Vec<Change>,
}

impl Bounds {
    pub(super) fn declare(&mut self, low: i64, high: i64) {
        self.lower.extend([low, -high]);
        self.lasting.extend([low, -high]);
        self.latest.extend([NEVER; 2]);
        self.marks.extend([NEVER; 2].map(Cell::new));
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
        let latest = self.latest[side.index()];
        if latest == NEVER || latest < time {
            return latest;
        }
        self.trail[self.earliest(side, |at, _| at >= time) as usize].previous
    }

    /// The side's earliest change that passes. Its latest must, and so must any after one that does.
    #[inline]
    fn earliest(&self, side: Side, passes: impl Fn(Time, &Change) -> bool) -> Time {
        let is_passing = |at: Time| {
            self.trail.get(at as usize).is_some_and(|it| it.bound.side == side && passes(at, it))
        };
        let mark = &self.marks[side.index()];
        let mut at = if is_passing(mark.get()) { mark.get() } else { self.latest[side.index()] };
        // Looks of different depths alternate, so the mark stays a little short of where one ends.
        let mut behind = [at; 4];
        while is_passing(self.trail[at as usize].previous) {
            at = self.trail[at as usize].previous;
            behind = [behind[1], behind[2], behind[3], at];
        }
        mark.set(behind[0]);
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
        let implies = |_, change: &Change| change.bound.least >= bound.least;
        (bound.least > self.lasting(bound.side)).then(|| self.earliest(bound.side, implies))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_trail_is_read_back_in_linear_time() {
        let (mut bounds, steps) = (Bounds::default(), 300_000);
        (0..2).for_each(|_| bounds.declare(0, 10 * steps));
        for step in 1..=steps {
            (0..2)
                .for_each(|it| bounds.record(Side::of(it).at_least(2 * step), Cause::Trial, false));
        }
        for step in (1..=steps).rev() {
            let time = 2 * (step as Time - 1);
            assert_eq!(bounds.first_implying(Side::of(0).at_least(2 * step - 1)), Some(time));
            assert_eq!(bounds.low_before(Side::of(0), time), 2 * step - 2);
            assert_eq!(bounds.low_before(Side::of(1), time + 2), 2 * step);
        }
        // The marks outlive the changes that they point at.
        while bounds.undo(1).is_some() {}
        bounds.record(Side::of(0).at_least(9), Cause::Trial, false);
        assert_eq!(bounds.first_implying(Side::of(0).at_least(3)), Some(1));
        assert_eq!(bounds.low_before(Side::of(0), 1), 2);
    }
}
