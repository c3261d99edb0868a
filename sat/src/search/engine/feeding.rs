//! Gives the solver the encoder's clauses and others, and replaces it when it must forget some.

use essence_lang::control::{Control, Halt};

use super::Engine;
use crate::Literal;
use crate::cadical::{Heard, Recorder};
use crate::encode::Checkpoint;
use crate::propagate::Theory;
use crate::search::built_in::{BuiltIn, Watcher};

const CLAUSES_BETWEEN_POLLS: usize = 1 << 13;
const SELECTORS_BEFORE_RENEWAL: usize = 48;
const CLAUSES_PER_SELECTOR: usize = 10_000;

impl Engine {
    pub(in crate::search) fn send(&mut self, control: &Control) -> Result<(), Halt> {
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
    pub(in crate::search) fn grant(&mut self, bound: Literal) {
        if self.granted.replace(bound) != Some(bound) {
            self.add(&[bound]);
        }
    }

    /// Sees to it that no bound is taken for a fact, unless it is one of these.
    pub(in crate::search) fn grant_only(&mut self, bounds: &[Literal]) {
        if self.granted.is_some_and(|granted| !bounds.contains(&granted)) {
            self.record(self.recorder.clone());
        }
    }

    /// The same for no bound. A new solver is pointed at the last solution, since others are often
    /// near it, until [`Engine::follow_best`] says otherwise.
    pub(in crate::search) fn withdraw_grant(&mut self, control: &Control) -> Result<(), Halt> {
        if self.granted.is_some() {
            self.grant_only(&[]);
            self.send(control)?;
            self.follow_best(true);
        }
        Ok(())
    }

    /// Gives the solver a clause that is no part of the translation.
    pub(crate) fn add(&mut self, clause: &[Literal]) {
        self.recorder.iter().for_each(|recorder| recorder.hear(Heard::Added(clause.into())));
        self.added.extend((self.posted == 0).then(|| clause.into()));
        self.solver.add(clause);
    }

    /// The first clauses that the present solver has learnt or taken over.
    pub(in crate::search) fn lemmas(&mut self) -> Vec<Vec<Literal>> {
        let all = self.solver.built_in.watcher().map_or(&[][..], |watcher| &watcher.lemmas);
        let clauses = all.split(|&literal| literal == Literal::END);
        clauses.filter(|clause| !clause.is_empty()).map(Vec::from).collect()
    }

    pub(in crate::search) fn take_if_implied(
        &mut self,
        clause: &[Literal],
        control: &Control,
    ) -> Result<bool, Halt> {
        self.send(control)?;
        Ok(!clause.is_empty() && self.solver.built_in.take_if_implied(clause, control)?)
    }

    /// A selector for clauses that are no part of the translation.
    pub(in crate::search) fn passing_switch(&mut self) -> Literal {
        if self.passed == self.passing.len() {
            self.passing.push(self.encoder.switch());
        }
        self.passed += 1;
        self.passing[self.passed - 1]
    }

    /// Starts a new solver if the old one has gathered so many spent clauses and selectors that
    /// this costs less. All that was given through `add` is then gone.
    pub(in crate::search) fn renew_if_cluttered(&mut self) {
        if self.passed >= SELECTORS_BEFORE_RENEWAL.max(self.sent / CLAUSES_PER_SELECTOR) {
            self.record(self.recorder.clone());
        }
    }

    /// Starts a new solver that tells the recorder, if there is one, all that it does.
    pub(in crate::search) fn record(&mut self, recorder: Option<Recorder>) {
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

    pub(in crate::search) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.encoder.roll_back(checkpoint);
        self.sent = self.sent.min(self.encoder.clauses.len());
    }

    pub(in crate::search) fn is_watched(&self) -> bool {
        self.recorder.is_some()
    }
}
