//! An encoder and a solver kept in step, which answer in terms of the model's cells.

mod relaxing;

use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;

use super::built_in::{BuiltIn, Watcher};
use super::solver::Solver;
use super::{Options, Statistics};
use crate::cadical::{Effort, Heard, Recorder};
use crate::encode::{Checkpoint, Encoder, Layout};
use crate::flat::{Bit, NodeId, Root, View};
use crate::formula::{Bounds, Clauses};
use crate::origin::Origin;
use crate::propagate::{Completion, Theory};
use crate::{Encoding, Literal, Truth};

const CLAUSES_BETWEEN_POLLS: usize = 1 << 13;
const SELECTORS_BEFORE_RENEWAL: usize = 48;
const CLAUSES_PER_SELECTOR: usize = 10_000;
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

    pub(super) fn send(&mut self, control: &Control) -> Result<(), Halt> {
        self.solver.reserve(self.encoder.meanings.len(), control)?;
        if self.posted == 0 && !self.encoder.whole.postings.is_empty() {
            self.replace_solver();
            self.solver.reserve(self.encoder.meanings.len(), control)?;
        }
        let postings = &self.encoder.whole.postings;
        postings[self.posted..].iter().for_each(|posting| self.solver.built_in.post(posting));
        self.posted = postings.len();
        while self.sent < self.encoder.clauses.len() {
            if self.sent.is_multiple_of(CLAUSES_BETWEEN_POLLS) {
                control.check()?;
            }
            self.solver.add(self.encoder.clauses.get(self.sent));
            self.sent += 1;
        }
        Ok(())
    }

    /// Starts a solver that has propagators, which takes other options.
    fn replace_solver(&mut self) {
        let mut theory = Theory::default();
        theory.is_checked = self.is_forced;
        self.solver.clear(BuiltIn::new(Watcher::of(theory), self.recorder.clone()));
        (self.sent, self.is_following) = (0, false);
        std::mem::take(&mut self.added).iter().for_each(|clause| self.solver.add(clause));
    }

    /// Takes a bound for a fact, with which the solver does more than with an assumption. It must
    /// imply any bound that is granted already. A question that does not assume it gets a new solver.
    pub(super) fn grant(&mut self, bound: Literal) {
        if self.granted.replace(bound) != Some(bound) {
            self.add(&[bound]);
        }
    }

    /// Sees to it that no bound is taken for a fact, unless it is one of these.
    pub(super) fn grant_only(&mut self, bounds: &[Literal]) {
        if self.granted.is_some_and(|granted| !bounds.contains(&granted)) {
            self.record(self.recorder.clone());
        }
    }

    /// Gives the solver a clause that is no part of the translation.
    pub(crate) fn add(&mut self, clause: &[Literal]) {
        self.recorder.iter().for_each(|recorder| recorder.hear(Heard::Added(clause.into())));
        self.added.extend((self.posted == 0).then(|| clause.into()));
        self.solver.add(clause);
    }

    /// A selector for clauses that are no part of the translation.
    pub(super) fn passing_switch(&mut self) -> Literal {
        if self.passed == self.passing.len() {
            self.passing.push(self.encoder.switch());
        }
        self.passed += 1;
        self.passing[self.passed - 1]
    }

    /// Starts a new solver if the old one has gathered so many spent clauses and selectors that
    /// this costs less. All that was given through `add` is then gone.
    pub(super) fn renew_if_cluttered(&mut self) {
        if self.passed >= SELECTORS_BEFORE_RENEWAL.max(self.sent / CLAUSES_PER_SELECTOR) {
            self.record(self.recorder.clone());
        }
    }

    /// Starts a new solver that tells the recorder, if there is one, all that it does.
    pub(super) fn record(&mut self, recorder: Option<Recorder>) {
        self.solver.is_watched = recorder.is_some();
        self.solver.clear(BuiltIn::new(Watcher::default(), recorder.clone()));
        (self.sent, self.passed, self.posted, self.is_following) = (0, 0, 0, false);
        (self.added, self.granted, self.recorder) = (vec![], None, recorder);
        self.generation += 1;
    }

    /// Turns a selector off for good, so that the solver can throw its clauses away.
    pub(crate) fn retire(&mut self, selector: Literal) {
        self.add(&[!selector]);
    }

    pub(super) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.encoder.roll_back(checkpoint);
        self.sent = self.sent.min(self.encoder.clauses.len());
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
        open.map(|&bit| self.encoder.assumption(Root { bit, origin, label }, control)).collect()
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

    fn read(&self) -> Vec<i64> {
        let read =
            |layout: &Layout| layout.read(|literal| self.solver.holds(literal), &self.integers);
        let mut cells: Vec<i64> = self.layouts.iter().map(read).collect();
        for (cell, &view) in &self.encoder.flat.definitions {
            cells[cell.cell()] = self.encoder.flat.graph.evaluate(view, &cells);
        }
        cells
    }

    /// Only straight after a `solve` that found an assignment.
    pub(super) fn truth(&self) -> Truth {
        Truth::new(self.encoder.meanings.len(), |literal| self.solver.holds(literal))
            .with_cells(&self.read())
    }

    /// Only straight after a `solve` that found the assumptions impossible.
    pub(crate) fn is_in_proof(&mut self, assumption: Literal) -> bool {
        self.solver.is_in_proof(assumption)
    }

    /// The clause that rules out these values, and no others.
    pub(super) fn blocking(&mut self, values: &[i64]) -> Vec<Literal> {
        self.changing(&self.decisions.clone(), values)
    }

    /// The assumptions that give those cells these values.
    pub(super) fn keeping(&mut self, cells: &[usize], values: &[i64]) -> Vec<Literal> {
        self.changing(cells, values).into_iter().map(|literal| !literal).collect()
    }

    fn changing(&mut self, cells: &[usize], values: &[i64]) -> Vec<Literal> {
        let mut clause = Vec::with_capacity(2 * cells.len() + 1);
        cells.iter().for_each(|&cell| {
            self.layouts[cell].rule_out(values[cell], &mut self.encoder, &mut clause)
        });
        clause
    }

    pub(super) fn is_flag(&self, cell: usize) -> bool {
        matches!(self.layouts[cell], Layout::Flag(_))
    }

    pub(super) fn deciding_variables(&self) -> impl Iterator<Item = i32> {
        self.decisions.iter().flat_map(|&cell| self.layouts[cell].variables())
    }

    /// `cost` is the one at that position.
    pub(super) fn cost_at_most(&mut self, position: usize, cost: View, limit: i128) -> Bit {
        let bit = self.encoder.cost_at_most(cost, limit);
        self.bounds.insert(bit, (position, limit));
        bit
    }

    pub(super) fn cell_at_most(&mut self, cell: usize, limit: i64) -> Bit {
        self.encoder.graph().at_most(NodeId::of_cell(cell).into(), limit.into())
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
