//! Gives values to the integers that a full assignment of the literals leaves open.
//!
//! Each is tried at one value, with propagation in between. In a schedule the earliest times always
//! work. Where the values tried fail, the bounds at fault are asked for as new literals, so that
//! CaDiCaL can branch on them and learn.

use super::Theory;
use super::bounds::{Bound, Cause, Side};

#[derive(Clone, Debug)]
pub(crate) enum Completion {
    /// A value for each integer.
    Solution(Vec<i64>),
    /// These bounds need literals, and have none.
    Undecided(Vec<Bound>),
}

impl Default for Completion {
    fn default() -> Self {
        Completion::Undecided(vec![])
    }
}

impl Theory {
    pub(super) fn complete(&mut self) -> Completion {
        let level = self.levels.len();
        self.open_level();
        self.explanation.trials.clear();
        let values = self.try_values();
        self.go_back(level);
        if let Some(values) = values {
            return Completion::Solution(values);
        }
        let is_open = |bound: &Bound| !self.bounds.holds(*bound) && !self.bounds.holds(!*bound);
        let halved =
            |side: Side| side.at_least(self.bounds.low(side).midpoint(self.bounds.high(side) + 1));
        let trials = self.explanation.trials.iter().flat_map(|&trial| [trial, halved(trial.side)]);
        let mut wanted: Vec<Bound> = trials.filter(is_open).collect();
        if wanted.is_empty() {
            // Propagation gave up on a side that kept rising, so no trial is to blame.
            let integers = (0..self.bounds.integers()).map(Side::of);
            let upper = |side: Side| [halved(side), side.at_least(self.bounds.high(side))];
            wanted.extend(integers.flat_map(upper).filter(is_open));
        }
        Completion::Undecided(wanted)
    }

    fn try_values(&mut self) -> Option<Vec<i64>> {
        let others = (0..self.bounds.integers()).map(Side::of);
        for side in self.cells.clone().into_iter().chain(others) {
            let (low, high) = (self.bounds.low(side), self.bounds.high(side));
            if low < high {
                let value = self.suggested(side).map_or(low, |value| value.clamp(low, high));
                self.raise(side.at_least(value), Cause::Trial).ok()?;
                self.raise((-side).at_least(-value), Cause::Trial).ok()?;
                self.settle().ok()?;
            }
        }
        let values = (0..self.bounds.integers()).map(|integer| self.bounds.low(Side::of(integer)));
        (self.sums.all_hold(&self.bounds) && self.choices.all_hold(&self.bounds))
            .then(|| values.collect())
    }
}
