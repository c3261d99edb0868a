//! Puts each question to CaDiCaL, or to the solver that the user named.

use std::time::Duration;

use essence_lang::control::{Control, Halt};

use super::built_in::BuiltIn;
use crate::external::External;
use crate::{Literal, Options};

/// How long CaDiCaL looks for a solution that another solver has ruled out.
const SECOND_OPINION: Duration = Duration::from_secs(1);

pub(super) struct Solver {
    pub(super) built_in: BuiltIn,
    external: Option<External>,
    variables: usize,
    /// Only the built-in solver can be watched, so it then answers alone.
    pub(super) is_watched: bool,
}

impl Solver {
    pub(super) fn new(options: &Options) -> Self {
        let external = options.solver.clone().map(External::new);
        Self {
            built_in: BuiltIn::new(Default::default(), None),
            external,
            variables: 0,
            is_watched: false,
        }
    }

    /// Forgets every clause.
    pub(super) fn clear(&mut self, built_in: BuiltIn) {
        self.built_in = built_in;
        self.external = self.external.take().map(|external| External::new(external.command));
    }

    /// Discards the last answer.
    pub(super) fn add(&mut self, clause: &[Literal]) {
        self.external.iter_mut().for_each(|external| external.add(clause));
        self.built_in.add(clause);
    }

    /// Says how many variables there are, before a question is put.
    pub(super) fn reserve(&mut self, variables: usize, control: &Control) -> Result<(), Halt> {
        self.variables = variables;
        self.built_in.reserve(variables, control)
    }

    /// Whether the clauses and assumptions can hold together. `None` if so many conflicts did not
    /// settle it.
    pub(super) fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: Option<i32>,
        control: &Control,
    ) -> Result<Option<bool>, Halt> {
        let Some(external) = self.external.as_mut().filter(|_| !self.is_watched) else {
            return self.built_in.solve(assumptions, conflicts, control);
        };
        if external.solve(assumptions, self.variables, control)? {
            return Ok(Some(true));
        }
        let lie = external.command.error("gave a wrong answer");
        match self.built_in.solve(assumptions, None, &control.within(SECOND_OPINION)) {
            Ok(Some(true)) => {
                Err(lie.note("it said UNSATISFIABLE of clauses that have a solution").into())
            }
            _ => Ok(Some(false)),
        }
    }

    /// Only straight after a `solve` that found an assignment.
    pub(super) fn holds(&self, literal: Literal) -> bool {
        match self.external.as_ref().filter(|_| !self.is_watched) {
            Some(external) => external.holds(literal),
            None => self.built_in.holds(literal),
        }
    }

    /// Whether the proof may have used that assumption. Only straight after a `solve` that found one.
    pub(super) fn is_in_proof(&mut self, assumption: Literal) -> bool {
        self.external.is_some() || self.built_in.is_in_proof(assumption)
    }
}
