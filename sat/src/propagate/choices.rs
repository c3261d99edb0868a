//! An integer that is at least one of several terms, as a minimum or a table's entry is.

use std::sync::Arc;

use super::bounds::{Bound, Bounds, Cause, Side, Time};
use super::{Failure, Source, Task, Theory};

/// For some case, the guard holds and its term is at most the target.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) target: Side,
    pub(crate) cases: Vec<Case>,
}

/// The term is `factor * side + offset`, with a positive factor, or just the offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) guard: Option<Bound>,
    pub(crate) term: Option<(Side, i64)>,
    pub(crate) offset: i64,
}

impl Case {
    /// The term's least value, or `None` if the guard is false.
    pub(super) fn least(&self, low: impl Fn(Side) -> i64) -> Option<i64> {
        let is_open = self.guard.is_none_or(|guard| -low(-guard.side) >= guard.least);
        is_open.then(|| self.term.map_or(0, |(side, factor)| factor * low(side)) + self.offset)
    }

    /// What makes the term at least that. `None` if it is a constant.
    fn reaching(&self, least: i64) -> Option<Bound> {
        let (side, factor) = self.term?;
        Some(side.at_least(-(self.offset - least).div_euclid(factor)))
    }
}

impl Choice {
    /// The bounds from before that time which imply `bound`.
    pub(super) fn explain(&self, bound: Bound, time: Time, bounds: &Bounds, into: &mut Vec<Bound>) {
        let then = |side| bounds.low_before(side, time);
        let (mut least, mut survivor) = (bound.least, None);
        if bound.side != self.target {
            // The one case that could still be within the target's upper bound had to be.
            least = 1 - then(-self.target);
            survivor = self.cases.iter().position(|it| it.least(then).is_some_and(|it| it < least));
            into.push(!self.target.at_least(least));
        }
        for (position, case) in self.cases.iter().enumerate() {
            let is_out = case.least(|side| bounds.lasting(side)).is_none_or(|it| it >= least);
            match case.least(then) {
                _ if is_out || Some(position) == survivor => {}
                None => into.extend(case.guard.map(|guard| !guard)),
                Some(_) => into.extend(case.reaching(least)),
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Choices {
    pub(super) all: Vec<(Arc<Choice>, Source)>,
    is_due: Vec<bool>,
    /// By side.
    watchers: Vec<Vec<u32>>,
}

impl Choices {
    pub(super) fn declare_integer(&mut self) {
        self.watchers.extend([vec![], vec![]]);
    }

    pub(super) fn dismiss(&mut self, index: u32) {
        self.is_due[index as usize] = false;
    }

    pub(super) fn all_hold(&self, bounds: &Bounds) -> bool {
        self.all.iter().all(|(choice, _)| {
            let mut leasts = choice.cases.iter().filter_map(|it| it.least(|side| bounds.low(side)));
            leasts.any(|least| least <= bounds.high(choice.target))
        })
    }
}

impl Theory {
    pub(super) fn add_choice(&mut self, choice: Arc<Choice>, source: Source) {
        let index = self.choices.all.len() as u32;
        let terms = choice.cases.iter().filter_map(|case| Some(case.term?.0));
        let guards = choice.cases.iter().filter_map(|case| Some(-case.guard?.side));
        // Guarded cases have inequalities of their own to bound their terms.
        let target = choice.cases.iter().any(|case| case.guard.is_none()).then(|| -choice.target);
        for side in terms.chain(guards).chain(target) {
            self.choices.watchers[side.index()].push(index);
        }
        self.choices.all.push((choice, source));
        self.choices.is_due.push(true);
        self.agenda.push_back(Task::Choice(index));
    }

    #[inline]
    pub(super) fn wake_choices(&mut self, side: Side) {
        for &index in &self.choices.watchers[side.index()] {
            if !std::mem::replace(&mut self.choices.is_due[index as usize], true) {
                self.agenda.push_back(Task::Choice(index));
            }
        }
    }

    pub(super) fn propagate_choice(&mut self, index: u32) -> Result<(), Failure> {
        self.choices.dismiss(index);
        let (choice, cause) = (&self.choices.all[index as usize].0, Cause::Choice(index));
        let (target, high) = (choice.target, self.bounds.high(choice.target));
        let (mut least, mut possible, mut last) = (high + 1, 0, None);
        for case in &choice.cases {
            if let Some(own) = case.least(|side| self.bounds.low(side)).filter(|&own| own <= high) {
                (least, possible, last) = (least.min(own), possible + 1, Some(*case));
            }
        }
        self.raise(target.at_least(least), cause)?;
        match last.filter(|case| possible == 1 && case.guard.is_none()) {
            Some(only) => only.reaching(high + 1).map_or(Ok(()), |over| self.raise(!over, cause)),
            None => Ok(()),
        }
    }
}
