//! An encoder and a solver kept in step, which answer in terms of the model's cells.

use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;

use super::solver::Solver;
use super::{Options, Statistics};
use crate::cadical::Effort;
use crate::encode::{Checkpoint, Encoder, Layout};
use crate::flat::{Bit, NodeId, Root};
use crate::origin::Origin;
use crate::{Encoding, Literal, Truth};

const CLAUSES_BETWEEN_POLLS: usize = 1 << 13;
const SELECTORS_BEFORE_RENEWAL: usize = 48;
const CLAUSES_PER_SELECTOR: usize = 10_000;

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
        while self.sent < self.encoder.clauses.len() {
            if self.sent.is_multiple_of(CLAUSES_BETWEEN_POLLS) {
                control.check()?;
            }
            self.solver.add(self.encoder.clauses.get(self.sent));
            self.sent += 1;
        }
        Ok(())
    }

    /// Gives the solver a clause that is no part of the translation.
    pub(crate) fn add(&mut self, clause: &[Literal]) {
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
            self.solver.clear();
            (self.sent, self.passed) = (0, 0);
            self.generation += 1;
        }
    }

    /// Turns a selector off for good, so that the solver can throw its clauses away.
    pub(crate) fn retire(&mut self, selector: Literal) {
        self.solver.add(&[!selector]);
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

    pub(crate) fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: Option<i32>,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let started = Instant::now();
        self.solver_calls += 1;
        let left =
            self.most_conflicts.map(|most| most.saturating_sub(self.effort.conflicts) as i32);
        let conflicts = conflicts.into_iter().chain(left).min();
        let answer =
            self.send(control).and_then(|()| self.solver.solve(assumptions, conflicts, control));
        self.solve_time += started.elapsed();
        self.effort += self.solver.take_effort();
        Ok(match answer? {
            None if left.is_some() && conflicts == left => return Err(Halt::Cancelled),
            Some(true) => Outcome::Found(self.read()),
            Some(false) => Outcome::Impossible,
            None => Outcome::Undecided,
        })
    }

    fn read(&self) -> Vec<i64> {
        let read = |layout: &Layout| layout.read(|literal| self.solver.holds(literal));
        let mut cells: Vec<i64> = self.layouts.iter().map(read).collect();
        for (cell, &view) in &self.encoder.flat.definitions {
            cells[cell.cell()] = self.encoder.flat.graph.evaluate(view, &cells);
        }
        cells
    }

    /// Only straight after a `solve` that found an assignment.
    pub(super) fn truth(&self) -> Truth {
        Truth::new(self.encoder.meanings.len(), |literal| self.solver.holds(literal))
    }

    /// Only straight after a `solve` that found the assumptions impossible.
    pub(crate) fn is_in_proof(&mut self, assumption: Literal) -> bool {
        self.solver.is_in_proof(assumption)
    }

    /// The clause that rules out these values, and no others.
    pub(super) fn blocking(&self, values: &[i64]) -> Vec<Literal> {
        self.changing(&self.decisions, values)
    }

    /// The assumptions that give those cells these values.
    pub(super) fn keeping(&self, cells: &[usize], values: &[i64]) -> Vec<Literal> {
        self.changing(cells, values).into_iter().map(|literal| !literal).collect()
    }

    fn changing(&self, cells: &[usize], values: &[i64]) -> Vec<Literal> {
        let mut clause = Vec::with_capacity(2 * cells.len() + 1);
        cells.iter().for_each(|&cell| self.layouts[cell].rule_out(values[cell], &mut clause));
        clause
    }

    pub(super) fn is_flag(&self, cell: usize) -> bool {
        matches!(self.layouts[cell], Layout::Flag(_))
    }

    pub(super) fn deciding_variables(&self) -> impl Iterator<Item = i32> {
        self.decisions.iter().flat_map(|&cell| self.layouts[cell].variables())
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
