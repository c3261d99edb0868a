//! Turns a deduction into a clause, by following the trail back to bounds that have literals.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::bounds::{Bound, Bounds, Cause, NEVER, Side, Time};
use super::{Failure, Inequality, Source, Theory};
use crate::Literal;

/// Room that is kept between explanations.
#[derive(Default)]
pub(super) struct Explanation {
    /// Bounds that are needed, and not yet in the queue.
    pub(super) needed: Vec<Bound>,
    /// The changes still to be explained, the latest first, with how much is needed of each.
    queue: BinaryHeap<(Time, i64)>,
    /// Terms that have risen: by how much in all, their side, their bound and their factor.
    risen: Vec<(i128, Side, i64, i64)>,
    /// The trial values that the last explanation rests on.
    pub(super) trials: Vec<Bound>,
}

impl Explanation {
    /// Finds bounds from before that time which break the inequality, unless `deduced` holds.
    /// They are as few and as weak as its excess allows.
    pub(super) fn break_sum(
        &mut self,
        inequality: &Inequality,
        deduced: Option<Bound>,
        time: Time,
        bounds: &Bounds,
    ) {
        // If the condition did not hold, what was deduced is that it cannot.
        let held = |bound: &Bound| bounds.low_before(bound.side, time) >= bound.least;
        self.needed.extend(inequality.condition.filter(held));
        let supposed = deduced.map(|bound| !bound);
        let mut excess = -inequality.most - 1;
        for &(side, factor) in &inequality.terms {
            let mut low = bounds.low_before(side, time);
            match supposed {
                Some(supposed) if supposed.side == side && supposed.least > low => {
                    low = supposed.least
                }
                _ if low > bounds.lasting(side) => {
                    let gain = i128::from(factor) * i128::from(low - bounds.lasting(side));
                    self.risen.push((gain, side, low, factor));
                }
                _ => {}
            }
            excess += i128::from(factor) * i128::from(low);
        }
        if excess > 0 {
            self.risen.sort_unstable_by_key(|term| term.0);
        }
        for (gain, side, low, factor) in self.risen.drain(..) {
            if gain <= excess {
                excess -= gain;
            } else {
                let spared = if excess < factor.into() { 0 } else { excess / i128::from(factor) };
                excess -= spared * i128::from(factor);
                self.needed.push(side.at_least(low - spared as i64));
            }
        }
    }
}

impl Theory {
    fn source_of(&self, cause: Cause) -> Option<Source> {
        match cause {
            Cause::Sum(index) => Some(self.sums.inequalities[index as usize].1),
            Cause::Choice(index) => Some(self.choices.all[index as usize].1),
            Cause::Resource(index, _) => Some(self.resources.all[index as usize].1),
            Cause::Derived(_) => self.guide.as_ref().map(|guide| guide.source),
            Cause::Literal(_) | Cause::Trial => None,
        }
    }

    pub(super) fn source_at(&self, time: Time) -> Option<Source> {
        self.source_of(self.bounds.trail.get(time as usize)?.cause)
    }

    pub(super) fn explain_literal(&mut self, literal: Literal, clause: &mut Vec<Literal>) {
        let (least, time) = self.literals.basis(literal);
        clause.push(literal);
        self.source = self.source_at(time);
        if time != NEVER {
            let change = self.bounds.trail[time as usize];
            self.step_back(Some(change.bound.side.at_least(least)), change.cause, time, clause);
            // It may be asked for before CaDiCaL has set it, when all that is true came earlier.
            let is_set = self.literals.truth(literal).is_some();
            self.follow(if is_set { self.literals.heard_at(literal) } else { u32::MAX }, clause);
        }
    }

    /// The cause implies a bound whose negation holds.
    pub(super) fn fail_at(&mut self, bound: Bound, cause: Cause) -> Failure {
        let mut clause = vec![];
        self.step_back(Some(bound), cause, self.bounds.now(), &mut clause);
        self.explanation.needed.push(!bound);
        let opposed = || self.source_at(self.bounds.last_before(-bound.side, NEVER));
        self.fail(self.source_of(cause).or_else(opposed), clause)
    }

    /// The inequality that is the cause is broken.
    pub(super) fn fail_in(&mut self, cause: Cause) -> Failure {
        let mut clause = vec![];
        self.step_back(None, cause, self.bounds.now(), &mut clause);
        self.fail(self.source_of(cause), clause)
    }

    /// The bounds that are needed cannot hold together with the clause's negation.
    pub(super) fn fail(&mut self, source: Option<Source>, mut clause: Vec<Literal>) -> Failure {
        self.follow(u32::MAX, &mut clause);
        self.conflicts += 1;
        (self.conflict, self.is_conflict_reported, self.source) = (Some(clause), false, source);
        Failure
    }

    /// Notes what the cause needed, at that time, to imply the bound, or else to fail.
    fn step_back(
        &mut self,
        bound: Option<Bound>,
        cause: Cause,
        time: Time,
        clause: &mut Vec<Literal>,
    ) {
        let (explanation, bounds) = (&mut self.explanation, &self.bounds);
        let first = explanation.needed.len();
        match cause {
            Cause::Literal(literal) => return clause.push(!literal),
            Cause::Trial => return explanation.trials.extend(bound),
            Cause::Sum(index) => explanation.break_sum(
                &self.sums.inequalities[index as usize].0,
                bound,
                time,
                bounds,
            ),
            Cause::Derived(index) => {
                explanation.break_sum(&self.derived[index as usize], bound, time, bounds)
            }
            Cause::Resource(_, premises) => {
                explanation.needed.extend(&self.premises[premises as usize])
            }
            Cause::Choice(index) => bound.into_iter().for_each(|bound| {
                self.choices.all[index as usize].0.explain(
                    bound,
                    time,
                    bounds,
                    &mut explanation.needed,
                )
            }),
        }
        if self.is_checked {
            self.check_step(bound, cause, time, &self.explanation.needed[first..]);
        }
    }

    /// Adds to the clause literals, heard before `limit`, that imply all the bounds needed.
    fn follow(&mut self, limit: u32, clause: &mut Vec<Literal>) {
        loop {
            let Explanation { needed, queue, .. } = &mut self.explanation;
            queue.extend(
                needed.drain(..).filter_map(|it| Some((self.bounds.first_implying(it)?, it.least))),
            );
            let Some((time, least)) = queue.pop() else { return };
            while queue.peek().is_some_and(|next| next.0 == time) {
                queue.pop();
            }
            let change = self.bounds.trail[time as usize];
            let bound = change.bound.side.at_least(least);
            let is_usable = |&(least, literal): &(i64, Literal)| {
                least <= change.bound.least
                    && self.literals.truth(literal) == Some(true)
                    && self.literals.heard_at(literal) < limit
            };
            match self.literals.rung_from(bound).filter(is_usable) {
                Some((_, literal)) => clause.push(!literal),
                None => self.step_back(Some(bound), change.cause, time, clause),
            }
        }
    }

    /// Panics unless the premises held then, and the constraint is broken wherever they hold and
    /// the conclusion does not.
    fn check_step(&self, conclusion: Option<Bound>, cause: Cause, time: Time, premises: &[Bound]) {
        let held = |bound: &Bound| self.bounds.low_before(bound.side, time) >= bound.least;
        assert!(premises.iter().all(held), "an explanation uses a bound that did not hold");
        let mut lows: FxHashMap<Side, i64> = FxHashMap::default();
        for bound in premises.iter().copied().chain(conclusion.map(|bound| !bound)) {
            let low = lows.entry(bound.side).or_insert(bound.least);
            *low = bound.least.max(*low);
        }
        let low = |side| self.bounds.lasting(side).max(*lows.get(&side).unwrap_or(&i64::MIN));
        let is_broken = |sum: &Inequality| {
            let terms = sum.terms.iter().map(|term| i128::from(term.1) * i128::from(low(term.0)));
            sum.condition.is_none_or(|it| low(it.side) >= it.least)
                && terms.sum::<i128>() > sum.most
        };
        let is_sound = match cause {
            Cause::Sum(index) => is_broken(&self.sums.inequalities[index as usize].0),
            Cause::Derived(index) => is_broken(&self.derived[index as usize]),
            Cause::Choice(index) => {
                let choice = &self.choices.all[index as usize].0;
                let mut leasts = choice.cases.iter().filter_map(|case| case.least(low));
                leasts.all(|least| least > -low(-choice.target))
            }
            Cause::Resource(index, _) => {
                self.resources.all[index as usize].0.is_impossible(&self.bounds, low)
            }
            Cause::Literal(_) | Cause::Trial => true,
        };
        assert!(is_sound, "an explanation does not follow from its constraint");
    }
}
