//! Linear inequalities. Each keeps its slack up to date, and runs only when that has become small.

use std::cmp::Reverse;
use std::sync::Arc;

use super::bounds::{Bound, Bounds, Cause, Side};
use super::{Failure, Source, Task, Theory};

/// `Σ factor * side ≤ most`, whenever the condition holds. The factors are positive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub(crate) condition: Option<Bound>,
    pub(crate) terms: Vec<(Side, i64)>,
    pub(crate) most: i128,
}

impl Inequality {
    /// How far the sum could rise from its least.
    pub(super) fn slack(&self, bounds: &Bounds) -> i128 {
        let least =
            |&(side, factor): &(Side, i64)| i128::from(factor) * i128::from(bounds.low(side));
        self.most - self.terms.iter().map(least).sum::<i128>()
    }
}

/// What is read at every change of a term. The encoder sees to it that these fit in 64 bits.
struct Gauge {
    slack: i64,
    /// No term can rise by more, so a greater slack says nothing.
    reach: i64,
    condition: Option<Bound>,
    is_due: bool,
}

#[derive(Default)]
pub(super) struct Sums {
    gauges: Vec<Gauge>,
    /// Their terms are in descending order of how far each could ever rise.
    pub(super) inequalities: Vec<(Inequality, Source)>,
    /// By side, the sums that it is in, with its factor there. That is 0 for a condition.
    watchers: Vec<Vec<(u32, i64)>>,
    /// By sum and then by term, how far it could ever rise.
    reaches: Vec<Vec<i64>>,
}

impl Sums {
    pub(super) fn declare_integer(&mut self) {
        self.watchers.extend([vec![], vec![]]);
    }

    #[inline]
    pub(super) fn loosen(&mut self, side: Side, by: i64) {
        for &(index, factor) in &self.watchers[side.index()] {
            self.gauges[index as usize].slack += factor * by;
        }
    }

    pub(super) fn dismiss(&mut self, index: u32) {
        self.gauges[index as usize].is_due = false;
    }

    pub(super) fn all_hold(&self, bounds: &Bounds) -> bool {
        let is_off = |gauge: &Gauge| gauge.condition.is_some_and(|it| !bounds.holds(it));
        self.gauges.iter().all(|gauge| gauge.slack >= 0 || is_off(gauge))
    }
}

impl Theory {
    pub(super) fn add_sum(&mut self, inequality: Arc<Inequality>, source: Source) {
        let (sums, bounds) = (&mut self.sums, &self.bounds);
        let (mut inequality, index) = (Arc::unwrap_or_clone(inequality), sums.gauges.len() as u32);
        let reach = |&(side, factor): &(Side, i64)| factor * (bounds.high(side) - bounds.low(side));
        inequality.terms.sort_by_key(|term| Reverse(reach(term)));
        let condition = inequality.condition;
        for &(side, factor) in inequality.terms.iter().chain(&condition.map(|it| (it.side, 0))) {
            sums.watchers[side.index()].push((index, factor));
        }
        let reaches: Vec<i64> = inequality.terms.iter().map(reach).collect();
        let (slack, reach) = (inequality.slack(bounds) as i64, *reaches.first().unwrap_or(&0));
        sums.gauges.push(Gauge { slack, reach, condition, is_due: true });
        sums.reaches.push(reaches);
        sums.inequalities.push((inequality, source));
        self.agenda.push_back(Task::Sum(index));
    }

    #[inline]
    pub(super) fn wake_sums(&mut self, side: Side, by: i64) {
        for &(index, factor) in &self.sums.watchers[side.index()] {
            let gauge = &mut self.sums.gauges[index as usize];
            gauge.slack -= factor * by;
            let may_deduce = gauge.slack < gauge.reach
                && !gauge.is_due
                && gauge.condition.is_none_or(|condition| {
                    self.bounds.holds(condition)
                        || gauge.slack < 0 && !self.bounds.holds(!condition)
                });
            if may_deduce {
                gauge.is_due = true;
                self.agenda.push_back(Task::Sum(index));
            }
        }
    }

    pub(super) fn propagate_sum(&mut self, index: u32) -> Result<(), Failure> {
        let (position, cause) = (index as usize, Cause::Sum(index));
        self.sums.dismiss(index);
        let Gauge { slack, condition, .. } = self.sums.gauges[position];
        match condition.filter(|&condition| !self.bounds.holds(condition)) {
            Some(open) if slack < 0 => return self.raise(!open, cause),
            Some(_) => return Ok(()),
            None if slack < 0 => return Err(self.fail_in(cause)),
            None => {}
        }
        let mut term = 0;
        while self.sums.reaches[position].get(term).is_some_and(|&reach| reach > slack) {
            let (side, factor) = self.sums.inequalities[position].0.terms[term];
            let low = self.bounds.low(side);
            if factor * (self.bounds.high(side) - low) > slack {
                let room = if factor == 1 { slack } else { slack / factor };
                self.raise((-side).at_least(-low - room), cause)?;
            }
            term += 1;
        }
        Ok(())
    }

    /// Draws at once what follows from an inequality that holds always, but is not kept.
    pub(super) fn apply(&mut self, inequality: Inequality) -> Result<(), Failure> {
        let (position, slack) = (self.derived.len(), inequality.slack(&self.bounds));
        let (cause, before) = (Cause::Derived(position as u32), self.bounds.now());
        self.derived.push(inequality);
        if slack < 0 {
            return Err(self.fail_in(cause));
        }
        for term in 0..self.derived[position].terms.len() {
            let (side, factor) = self.derived[position].terms[term];
            let low = self.bounds.low(side);
            if i128::from(factor) * i128::from(self.bounds.high(side) - low) > slack {
                self.raise((-side).at_least(-low - (slack / i128::from(factor)) as i64), cause)?;
            }
        }
        if self.bounds.now() == before {
            self.derived.pop();
        }
        Ok(())
    }
}
