//! Constraints that stay whole during the search, and give CaDiCaL a clause when they deduce something.
//!
//! They work on integers with bounds, of which a Boolean is the smallest. Only some bounds have a
//! literal. A deduction that reaches one is passed to CaDiCaL, and is explained only when a conflict
//! needs it: the trail is followed back through the bounds that have no literal, to those that do.
//! So in a schedule, "a is before b" is explained by other such orders, whatever the times are.
//!
//! Invariant: every clause given out holds when each literal has the value of what it stands for.

mod bounds;
mod choices;
mod completion;
mod cycles;
mod energy;
mod explain;
mod guide;
mod literals;
mod sums;

use std::collections::VecDeque;
use std::sync::Arc;

pub(crate) use bounds::{Bound, Side};
use bounds::{Bounds, Cause, Time};
pub(crate) use choices::{Case, Choice};
pub(crate) use completion::Completion;
pub(crate) use energy::{Activity, Shared};
use essence_lang::control::Control;
use guide::Guide;
pub(crate) use guide::Relaxed;
use literals::Literals;
pub(crate) use sums::Inequality;

use crate::Literal;
use crate::cadical::Hooks;

/// A side that keeps rising in one round of propagation is left where it is after so many steps.
const MOST_RAISES: u32 = 1 << 10;
/// In turns.
const LONGEST_DIVE: u64 = 8;
const STEPS_BETWEEN_POLLS: u64 = 1 << 10;

/// What the encoder tells the propagators. Integers are numbered in the order of their postings.
#[derive(Clone)]
pub(crate) enum Posting {
    Integer {
        low: i64,
        high: i64,
        is_cell: bool,
    },
    /// The literal holds exactly when the bound does.
    Literal(Literal, Bound),
    Sum(Arc<Inequality>, Source),
    Choice(Arc<Choice>, Source),
    Resource(Shared, Source),
    Program(Arc<Relaxed>, Source),
}

/// The encoder's number for where a constraint came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source(pub(crate) u32);

/// A contradiction has been found, and is in [`Theory::conflict`].
struct Failure;

#[derive(Clone, Copy)]
enum Task {
    Sum(u32),
    Choice(u32),
}

/// The state when a decision level was opened.
#[derive(Clone, Copy)]
struct Level {
    heard: usize,
    applied: usize,
    time: Time,
    derived: usize,
    premises: usize,
}

#[derive(Default)]
pub(crate) struct Theory {
    bounds: Bounds,
    literals: Literals,
    sums: sums::Sums,
    choices: choices::Choices,
    guide: Option<Box<Guide>>,
    derived: Vec<Inequality>,
    resources: energy::Resources,
    premises: Vec<Vec<Bound>>,
    /// The integers that are cells with more than two values.
    cells: Vec<Side>,
    /// Postings wait here until no decision is in force.
    inbox: Vec<Posting>,
    levels: Vec<Level>,
    /// How many of the literals heard have been turned into bounds.
    applied: usize,
    /// Literals that were fixed for good while decisions were in force.
    fixed: Vec<Literal>,
    agenda: VecDeque<Task>,
    /// Literals that CaDiCaL is still to be told, each with its bound and the change behind it.
    implied: VecDeque<(Literal, i64, Time)>,
    /// By side, the round in which it last rose, and how often it did then.
    raises: Vec<(u32, u32)>,
    round: u32,
    conflict: Option<Vec<Literal>>,
    is_conflict_reported: bool,
    explanation: explain::Explanation,

    /// How often a propagator has run, how much the linear program has worked, and how many
    /// conflicts that has found. The caller resets them.
    pub(crate) steps: u64,
    pub(crate) program_work: u64,
    pub(crate) program_conflicts: u64,
    pub(crate) most_program_work: u64,
    /// CaDiCaL's own restarts would undo too much of the linear program's work. The search stops to
    /// restart once there have been so many conflicts since it was last at its assumptions.
    conflicts: u64,
    pub(crate) patience: u64,
    /// The constraint that the last clause given out started from.
    pub(crate) source: Option<Source>,
    /// What the last full assignment came to.
    pub(crate) completion: Completion,
    pub(crate) controls: [Control; 2],
    /// The number of assumptions of the current question.
    pub(crate) assumptions: usize,
    pub(crate) uses_program: bool,
    /// Whether to verify each step of each explanation against its constraint.
    pub(crate) is_checked: bool,
}

impl Theory {
    pub(crate) fn post(&mut self, posting: Posting) {
        self.inbox.push(posting);
    }

    /// The least value of the side that has been proved without any assumption.
    pub(crate) fn lasting(&self, side: Side) -> Option<i64> {
        (side.integer() < self.bounds.integers()).then(|| self.bounds.lasting(side))
    }

    fn take_in(&mut self) -> Result<(), Failure> {
        let mut outcome = Ok(());
        for posting in std::mem::take(&mut self.inbox) {
            match posting {
                Posting::Integer { low, high, is_cell } => {
                    self.cells.extend(is_cell.then(|| Side::of(self.bounds.integers())));
                    self.bounds.declare(low, high);
                    self.literals.declare_integer();
                    self.sums.declare_integer();
                    self.choices.declare_integer();
                    self.raises.extend([(0, 0); 2]);
                }
                Posting::Literal(literal, bound) => {
                    self.literals.attach(literal, bound);
                    for (literal, bound) in [(literal, bound), (!literal, !bound)] {
                        if self.literals.truth(literal) == Some(true) {
                            outcome = outcome.and(self.raise(bound, Cause::Literal(literal)));
                        } else if self.bounds.holds(bound) {
                            self.implied.push_back((literal, bound.least, bounds::NEVER));
                        }
                    }
                }
                Posting::Sum(inequality, source) => self.add_sum(inequality, source),
                Posting::Choice(choice, source) => self.add_choice(choice, source),
                Posting::Resource(shared, source) => self.resources.add(shared, source),
                Posting::Program(relaxed, source) => {
                    self.guide = Some(Guide::new(&relaxed, source).into());
                }
            }
        }
        outcome
    }

    fn raise(&mut self, bound: Bound, cause: Cause) -> Result<(), Failure> {
        let (side, old) = (bound.side, self.bounds.low(bound.side));
        if bound.least <= old {
            return Ok(());
        }
        let high = self.bounds.high(side);
        if bound.least > high {
            return Err(self.fail_at(side.at_least(high + 1), cause));
        }
        let mut raises = 0;
        if let Cause::Sum(_) | Cause::Choice(_) | Cause::Resource(..) = cause {
            let (round, count) = &mut self.raises[side.index()];
            raises = if *round == self.round { *count + 1 } else { 1 };
            (*round, *count) = (self.round, raises);
            if raises > MOST_RAISES {
                return Ok(());
            }
        }
        let time = self.bounds.now();
        self.bounds.record(bound, cause, self.levels.is_empty());
        self.wake_sums(side, bound.least - old);
        self.wake_choices(side);
        self.resources.wake(side);
        if let Some((least, literal)) = self.literals.rung_up_to(side, bound.least)
            && least > old
            && self.literals.truth(literal) != Some(true)
        {
            self.implied.push_back((literal, least, time));
        }
        if raises >= 4 && raises.is_power_of_two() { self.refute_cycle(time) } else { Ok(()) }
    }

    fn is_stopped(&self) -> bool {
        self.controls.iter().any(|control| control.check().is_err())
    }

    /// Draws every consequence of the literals heard, unless it is stopped.
    fn settle(&mut self) -> Result<(), Failure> {
        if self.conflict.is_some() {
            return Err(Failure);
        }
        if self.levels.is_empty() {
            self.take_in()?;
        }
        while let Some(&literal) = self.literals.heard.get(self.applied) {
            self.applied += 1;
            for bound in self.literals.meanings(literal) {
                self.raise(bound, Cause::Literal(literal))?;
            }
        }
        self.round = self.round.wrapping_add(1);
        for run in 1u64.. {
            match self.agenda.pop_front() {
                Some(Task::Sum(index)) => self.propagate_sum(index)?,
                Some(Task::Choice(index)) => self.propagate_choice(index)?,
                // What CaDiCaL makes of the literals so far comes cheaper.
                None if !self.implied.is_empty() => break,
                None => match self.resources.due.pop() {
                    Some(index) => self.propagate_resource(index)?,
                    None => break,
                },
            }
            self.steps += 1;
            if run.is_multiple_of(STEPS_BETWEEN_POLLS) && self.is_stopped() {
                break;
            }
        }
        Ok(())
    }

    /// The next literal that CaDiCaL does not know yet. The linear program, being dear, goes last.
    fn next_implied(&mut self) -> Result<Option<Literal>, Failure> {
        loop {
            self.settle()?;
            while let Some((literal, least, time)) = self.implied.pop_front() {
                // Were it false, its bound would have failed when that was heard.
                if self.literals.truth(literal).is_none() {
                    self.literals.set_basis(literal, least, time);
                    return Ok(Some(literal));
                }
            }
            if (self.resources.due.is_empty() || self.is_stopped()) && !self.consult_program()? {
                return Ok(None);
            }
        }
    }

    fn open_level(&mut self) {
        if self.levels.is_empty() {
            self.bounds.forget_trail();
            self.derived.clear();
            self.premises.clear();
            self.implied.clear();
            self.guide.iter_mut().for_each(|guide| guide.rewind(0, false));
        }
        let (heard, time) = (self.literals.heard.len(), self.bounds.now());
        self.levels.push(Level {
            heard,
            applied: self.applied,
            time,
            derived: self.derived.len(),
            premises: self.premises.len(),
        });
    }

    fn go_back(&mut self, level: usize) {
        let Some(&Level { heard, applied, time, derived, premises }) = self.levels.get(level)
        else {
            return;
        };
        self.levels.truncate(level);
        while let Some(change) = self.bounds.undo(time) {
            self.sums.loosen(change.bound.side, change.bound.least - change.old);
        }
        self.literals.forget_since(heard);
        self.applied = applied;
        self.derived.truncate(derived);
        self.premises.truncate(premises);
        self.resources.due.clear();
        for task in self.agenda.drain(..) {
            match task {
                Task::Sum(index) => self.sums.dismiss(index),
                Task::Choice(index) => self.choices.dismiss(index),
            }
        }
        self.implied.clear();
        self.conflict = None;
    }
}

impl Hooks for Theory {
    fn should_stop(&mut self) -> bool {
        // A dive that is cut short before it meets a conflict or a solution has taught nothing.
        let is_diving = self.conflicts == 0 && self.levels.len() > self.assumptions;
        self.program_work / if is_diving { LONGEST_DIVE } else { 1 } > self.most_program_work
            || self.uses_program && self.conflicts >= self.patience
    }

    fn assigned(&mut self, literal: Literal, is_fixed: bool) {
        if is_fixed && !self.levels.is_empty() {
            self.fixed.push(literal);
        }
        self.literals.hear(literal);
    }

    fn level_opened(&mut self) {
        self.open_level();
    }

    fn backtracked(&mut self, level: usize) {
        self.go_back(level);
        if level <= self.assumptions {
            self.conflicts = 0;
        }
        let time = self.bounds.now();
        self.guide.iter_mut().for_each(|guide| guide.rewind(time, true));
        self.fixed.iter().for_each(|&literal| self.literals.hear(literal));
        if level == 0 {
            self.fixed.clear();
        }
    }

    fn decide(&mut self) -> Option<Literal> {
        self.branch()
    }

    fn propagate(&mut self) -> Option<Literal> {
        // CaDiCaL does not treat what is propagated at the root as a fact, so that goes as a clause.
        if self.levels.is_empty() {
            return None;
        }
        self.next_implied().unwrap_or_else(|Failure| {
            let refuted = *self.conflict.as_ref()?.first()?;
            (!std::mem::replace(&mut self.is_conflict_reported, true)).then_some(refuted)
        })
    }

    fn reason(&mut self, literal: Literal, clause: &mut Vec<Literal>) {
        match &self.conflict {
            Some(conflict) if self.literals.truth(literal) == Some(false) => {
                clause.extend(conflict)
            }
            _ => self.explain_literal(literal, clause),
        }
    }

    fn next_clause(&mut self, clause: &mut Vec<Literal>) -> bool {
        if self.levels.is_empty()
            && let Ok(Some(fact)) = self.next_implied()
        {
            self.source = self.source_at(self.literals.basis(fact).1);
            clause.push(fact);
            return true;
        }
        let conflict = self.conflict.as_ref().filter(|_| !self.is_conflict_reported);
        let Some(conflict) = conflict else { return false };
        clause.extend(conflict);
        self.is_conflict_reported = true;
        true
    }

    fn accepts(&mut self) -> bool {
        let is_consistent = self.settle().is_ok();
        if is_consistent {
            self.completion = self.complete();
        }
        is_consistent
    }
}
