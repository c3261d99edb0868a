//! An encoder and a solver kept in step, which answer in terms of the model's cells.

mod cells;
mod feeding;
mod relaxing;

use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;

use super::built_in::Watcher;
use super::solver::Solver;
use super::{Options, Statistics};
use crate::cadical::{Effort, Recorder};
use crate::encode::{Encoder, Layout};
use crate::flat::{Bit, Root, View};
use crate::formula::{Bounds, Clauses};
use crate::origin::Origin;
use crate::propagate::Completion;
use crate::{Encoding, Literal, Truth};

/// How much of each kind of work counts as one conflict.
const DECISIONS_PER_CONFLICT: u64 = 40;
const STEPS_PER_CONFLICT: u64 = 600;
const PROGRAM_WORK_PER_CONFLICT: u64 = 30_000;
/// The conflicts before a restart, with the linear program. Every second run is twice as long, every
/// fourth four times, and so on.
const PATIENCE: u64 = 1000;

pub(crate) enum Outcome {
    /// A value for each cell.
    Found(Vec<i64>),
    Impossible,
    /// The limit on conflicts was reached.
    Undecided,
}

pub(crate) struct Engine {
    pub(crate) encoder: Encoder,
    solver: Solver,
    /// How many of the encoder's clauses the solver has.
    sent: usize,
    /// The same for its postings.
    posted: usize,
    /// The clauses that are no part of the translation, until a solver with propagators takes over.
    added: Vec<Vec<Literal>>,
    pub(super) granted: Option<Literal>,
    /// The first clauses that the propagators gave.
    pub(super) deduced: Clauses,
    /// The propagators' integers in the last solution.
    integers: Vec<i64>,
    /// Whether the next questions use the linear program.
    pub(crate) uses_program: bool,
    /// Whether every aid is used at once, and each explanation is verified.
    pub(super) is_forced: bool,
    /// Whether to note each solution's assignment, and the last one, for `follow_best`.
    pub(super) remembers_best: bool,
    best: Truth,
    is_following: bool,
    work: u64,
    recorder: Option<Recorder>,
    restarts: u64,
    /// The conflicts that the linear program has found.
    pub(super) program_conflicts: u64,
    /// The bounds that have been put on the costs, so that they can be named.
    pub(super) bounds: Bounds,
    layouts: Vec<Layout>,
    /// The cells that tell solutions apart.
    pub(super) decisions: Vec<usize>,
    /// The selectors that are no part of the translation, and how many this solver has seen.
    passing: Vec<Literal>,
    passed: usize,
    /// How many times the solver has been replaced.
    pub(super) generation: u32,
    pub(super) translate_time: Duration,
    pub(super) confirm_time: Duration,
    solve_time: Duration,
    solver_calls: u64,
    pub(super) effort: Effort,
    /// For a trial: once there have been so many in all, every question counts as cancelled.
    pub(super) most_conflicts: Option<u64>,
}

impl Engine {
    /// Gives the cells their variables.
    pub(crate) fn new(
        mut encoder: Encoder,
        model: &Model,
        options: &Options,
        control: &Control,
    ) -> Result<Self, Halt> {
        let layouts = encoder.lay_out(model, control)?;
        // What stands in for a decision may be a derived cell.
        let is_intact = encoder.flat.definitions.is_empty();
        let deciding = model
            .variables
            .iter()
            .filter(|variable| !(variable.derived && is_intact || model.is_hidden(variable.owner)));
        let cells = deciding.flat_map(|it| it.first_cell..it.first_cell + it.cell_count());
        Ok(Self {
            encoder,
            solver: Solver::new(options),
            sent: 0,
            granted: None,
            posted: 0,
            added: vec![],
            deduced: Clauses::default(),
            integers: vec![],
            uses_program: false,
            is_forced: false,
            remembers_best: false,
            best: Truth::default(),
            is_following: false,
            work: 0,
            recorder: None,
            bounds: Bounds::default(),
            restarts: 0,
            program_conflicts: 0,
            decisions: cells.filter(|&cell| !matches!(layouts[cell], Layout::Fixed(_))).collect(),
            layouts,
            passing: vec![],
            passed: 0,
            generation: 0,
            translate_time: Duration::ZERO,
            confirm_time: Duration::ZERO,
            solve_time: Duration::ZERO,
            solver_calls: 0,
            effort: Effort::default(),
            most_conflicts: None,
        })
    }

    /// The assumptions that make the bits hold. None of them may be known to be false.
    pub(super) fn assume(
        &mut self,
        bits: &[Bit],
        origin: Origin,
        label: Option<&'static Encoding>,
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        let open = bits.iter().filter(|&&bit| bit != Bit::TRUE);
        let roots: Vec<Root> = open.map(|&bit| Root { bit, origin, label }).collect();
        self.encoder.assumptions(&roots, control)
    }

    /// All that the solver, the propagators and the linear program have done, counted in conflicts.
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    pub(super) fn charge(&mut self, work: u64) {
        self.work += work;
    }

    /// The least that the view can be, as far as has been proved without assumptions.
    pub(super) fn least(&mut self, view: View) -> i128 {
        let side =
            self.encoder.whole.integer_of(view.node).map(|side| side.negated_if(view.scale < 0));
        let low = side.and_then(|side| self.solver.built_in.theory()?.lasting(side));
        let proved = low.map(|low| view.at(if view.scale < 0 { -low } else { low }));
        proved.unwrap_or(self.encoder.flat.graph.range(view).0)
    }

    /// Has the solver try the last solution's values first, or go back to its own choices.
    pub(super) fn follow_best(&mut self, on: bool) {
        if std::mem::replace(&mut self.is_following, on) != on {
            let variables = (1..).map(|variable| Literal::new(variable, false));
            for literal in variables.map_while(|it| Some(if self.best.of(it)? { it } else { !it }))
            {
                self.solver.built_in.prefer(literal, on);
            }
        }
    }

    /// `conflicts` limits the work.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: Option<i32>,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let started = Instant::now();
        self.solver_calls += 1;
        let end = conflicts.map(|conflicts| self.work + conflicts.max(1) as u64);
        self.grant_only(assumptions);
        let open = assumptions.iter().copied().filter(|&literal| Some(literal) != self.granted);
        let outcome = self.solve_until(&open.collect::<Vec<_>>(), end, control);
        self.solve_time += started.elapsed();
        outcome
    }

    fn solve_until(
        &mut self,
        assumptions: &[Literal],
        end: Option<u64>,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        while end.is_none_or(|end| self.work < end) {
            let spare = self.most_conflicts.map(|most| most.saturating_sub(self.effort.conflicts));
            if spare == Some(0) {
                return Err(Halt::Cancelled);
            }
            self.send(control)?;
            let left = end.map(|end| end - self.work).into_iter().chain(spare).min();
            if let Some(theory) = self.solver.built_in.theory() {
                theory.uses_program = self.uses_program;
                self.restarts += 1;
                theory.patience = PATIENCE << self.restarts.trailing_zeros();
                theory.most_program_work =
                    left.map_or(u64::MAX, |left| left * PROGRAM_WORK_PER_CONFLICT);
            }
            let answer = self.solver.solve(assumptions, left.map(|left| left as i32), control);
            self.take_account();
            match answer? {
                Some(true) if self.is_complete() => {
                    if self.remembers_best {
                        self.best = self.truth();
                    }
                    return Ok(Outcome::Found(self.read()));
                }
                Some(false) => return Ok(Outcome::Impossible),
                // The conflicts that CaDiCaL counts are a few more than those that it learns from.
                None if end.is_some() && self.solver.built_in.theory().is_none() => break,
                _ => {}
            }
        }
        Ok(Outcome::Undecided)
    }

    fn take_account(&mut self) {
        let effort = self.solver.built_in.take_effort();
        self.effort += effort;
        self.work += 1 + effort.conflicts + effort.decisions / DECISIONS_PER_CONFLICT;
        let Some(Watcher { theory: Some(theory), shown, .. }) = self.solver.built_in.watcher()
        else {
            return;
        };
        self.program_conflicts += std::mem::take(&mut theory.program_conflicts);
        self.work += std::mem::take(&mut theory.steps) / STEPS_PER_CONFLICT;
        self.work += std::mem::take(&mut theory.program_work) / PROGRAM_WORK_PER_CONFLICT;
        for (clause, source) in shown.drain(..) {
            let (origin, encoding) = self.encoder.whole.sources[source.0 as usize];
            self.deduced.open_group(origin, encoding, None);
            self.deduced.push(&clause);
        }
    }

    /// Whether the solver's assignment gives every integer a value. If not, it gets more literals.
    fn is_complete(&mut self) -> bool {
        let Some(theory) = self.solver.built_in.theory() else { return true };
        match std::mem::take(&mut theory.completion) {
            Completion::Solution(integers) => self.integers = integers,
            Completion::Undecided(bounds) => {
                bounds.into_iter().for_each(|bound| _ = self.encoder.bound_literal(bound));
                return false;
            }
        }
        true
    }

    /// Only straight after a `solve` that found the assumptions impossible.
    pub(crate) fn is_in_proof(&mut self, assumption: Literal) -> bool {
        self.solver.is_in_proof(assumption)
    }

    /// `cost` is the one at that position.
    pub(super) fn cost_at_most(&mut self, position: usize, cost: View, limit: i128) -> Bit {
        let bit = self.encoder.cost_at_most(cost, limit);
        self.bounds.insert(bit, (position, limit));
        bit
    }

    /// Counts an abandoned engine's work as this one's.
    pub(super) fn inherit(&mut self, old: &Engine) {
        self.translate_time += old.translate_time;
        self.solve_time += old.solve_time;
        self.confirm_time += old.confirm_time;
        self.solver_calls += old.solver_calls;
        self.effort += old.effort;
    }

    pub(super) fn statistics(&self) -> Statistics {
        Statistics {
            variables: self.encoder.meanings.len() - self.passing.len(),
            clauses: self.encoder.clauses.len(),
            translate_time: self.translate_time,
            solve_time: self.solve_time,
            solver_calls: self.solver_calls,
        }
    }
}
