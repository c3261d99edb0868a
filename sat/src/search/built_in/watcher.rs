//! What listens to CaDiCaL while it works: the time limit, and the propagators if there are any.

use essence_lang::control::Control;

use crate::Literal;
use crate::cadical::Hooks;
use crate::propagate::{Source, Theory};

/// The clock is read once in so many decisions.
const DECISIONS_BETWEEN_POLLS: u32 = 8;
/// So many of the propagators' clauses are kept to be shown.
const MOST_SHOWN: usize = 2000;
/// The first learnt clauses are kept, up to so many literals between them.
const MOST_REMEMBERED: usize = 300_000;

#[derive(Default)]
pub(in crate::search) struct Watcher {
    /// The caller's control, which it may use again, and one that stays cancelled.
    pub(in crate::search) controls: [Control; 2],
    decisions: u32,
    pub(in crate::search) theory: Option<Theory>,
    /// The propagators' clauses that have not been collected, and how many have been.
    pub(in crate::search) shown: Vec<(Vec<Literal>, Source)>,
    shown_count: usize,
    /// The learnt clauses, for the solver of an edited spec. Each ends with [`Literal::END`].
    pub(in crate::search) lemmas: Vec<Literal>,
}

impl Watcher {
    pub(in crate::search) fn of(theory: Theory) -> Self {
        Self { theory: Some(theory), ..Self::default() }
    }

    fn note(&mut self, clause: &[Literal]) {
        let source = self.theory.as_ref().and_then(|theory| theory.source);
        if let Some(source) = source.filter(|_| self.shown_count < MOST_SHOWN) {
            self.shown_count += 1;
            self.shown.push((clause.into(), source));
        }
    }
}

impl Hooks for Watcher {
    fn should_stop(&mut self) -> bool {
        self.decisions = (self.decisions + 1) % DECISIONS_BETWEEN_POLLS;
        let is_due = self.decisions == 0;
        is_due && self.controls.iter().any(|control| control.check().is_err())
            || self.theory.as_mut().is_some_and(Theory::should_stop)
    }

    fn wants_learnt(&self, _size: usize) -> bool {
        self.lemmas.len() < MOST_REMEMBERED
    }

    fn learnt(&mut self, clause: &[Literal]) {
        self.lemmas.extend(clause.iter().chain([&Literal::END]));
    }

    fn assigned(&mut self, literal: Literal, is_fixed: bool) {
        self.theory.iter_mut().for_each(|theory| theory.assigned(literal, is_fixed));
    }

    fn level_opened(&mut self) {
        self.theory.iter_mut().for_each(Theory::level_opened);
    }

    fn backtracked(&mut self, level: usize) {
        self.theory.iter_mut().for_each(|theory| theory.backtracked(level));
    }

    fn decide(&mut self) -> Option<Literal> {
        self.theory.as_mut()?.decide()
    }

    fn propagate(&mut self) -> Option<Literal> {
        self.theory.as_mut()?.propagate()
    }

    fn reason(&mut self, literal: Literal, clause: &mut Vec<Literal>) {
        self.theory.iter_mut().for_each(|theory| theory.reason(literal, clause));
        self.note(clause);
    }

    fn next_clause(&mut self, clause: &mut Vec<Literal>) -> bool {
        let has_clause = self.theory.as_mut().is_some_and(|theory| theory.next_clause(clause));
        if has_clause {
            self.note(clause);
        }
        has_clause
    }

    fn source(&self) -> Option<u32> {
        Some(self.theory.as_ref()?.source?.0)
    }

    fn accepts(&mut self) -> bool {
        self.theory.as_mut().is_none_or(Theory::accepts)
    }
}
