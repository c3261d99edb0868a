//! The built-in solver, made to stop at once whatever the formula's size.
//!
//! CaDiCaL asks whether to stop only between its phases, and on a large formula one phase, such as
//! collecting garbage, takes longer than a user will wait. So a large formula is searched on
//! another thread, which is left to wind down while the caller goes on.

mod watcher;

use std::ffi::CStr;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use essence_lang::control::{Control, Halt, STACK_BYTES};

use super::confirm::our_fault;
use crate::Literal;
use crate::cadical::{Cadical, Effort, Hooks, Recorder};
use crate::propagate::{Posting, Theory};
pub(super) use watcher::Watcher;

const LARGE_CLAUSES: usize = 100_000;
const CONFLICTS_PER_CHECK: i32 = 10;
const POLL: Duration = Duration::from_millis(10);

/// Propagators need the trail to be a stack, in order of level, that each question starts afresh.
/// A guess or a walk that knows only the clauses would be wasted.
const WITH_PROPAGATORS: [(&CStr, i32); 5] =
    [(c"walk", 0), (c"chrono", 0), (c"ilb", 0), (c"otfs", 0), (c"lucky", 0)];

type Core = Cadical<Watcher>;

enum Place {
    ThisThread(Core),
    /// With the clauses that have come since it left.
    OtherThread(Receiver<Core>, Vec<Vec<Literal>>),
}

pub(super) struct BuiltIn {
    place: Place,
    clauses: usize,
}

impl BuiltIn {
    pub(super) fn new(watcher: Watcher, recorder: Option<Recorder>) -> Self {
        let options = if watcher.theory.is_some() { &WITH_PROPAGATORS[..] } else { &[] };
        Self { place: Place::ThisThread(Core::recorded(options, watcher, recorder)), clauses: 0 }
    }

    /// `None` while an abandoned search is still winding down.
    pub(super) fn watcher(&mut self) -> Option<&mut Watcher> {
        match &mut self.place {
            Place::ThisThread(core) => Some(core.hooks()),
            Place::OtherThread(..) => None,
        }
    }

    pub(super) fn theory(&mut self) -> Option<&mut Theory> {
        self.watcher()?.theory.as_mut()
    }

    /// Only after `reserve`.
    pub(super) fn post(&mut self, posting: &Posting) {
        if let Some(theory) = self.theory() {
            theory.post(posting.clone());
        }
        if let Place::ThisThread(core) = &mut self.place {
            core.connect();
            if let Posting::Literal(literal, _) = posting {
                core.observe(*literal);
            }
        }
    }

    /// Only after `reserve`.
    pub(super) fn prefer(&mut self, literal: Literal, on: bool) {
        if let Place::ThisThread(core) = &mut self.place {
            core.prefer(literal, on);
        }
    }

    pub(super) fn add(&mut self, clause: &[Literal]) {
        self.clauses += 1;
        match &mut self.place {
            Place::ThisThread(core) => core.add(clause),
            Place::OtherThread(_, waiting) => waiting.push(clause.into()),
        }
    }

    /// Makes sure that there are so many variables, even if no clause mentions them all.
    pub(super) fn reserve(&mut self, variables: usize, control: &Control) -> Result<(), Halt> {
        self.fetch(control)?.reserve(variables);
        Ok(())
    }

    /// `None` if so many conflicts did not settle it, or the watcher stopped it.
    pub(super) fn solve(
        &mut self,
        assumptions: &[Literal],
        conflicts: Option<i32>,
        control: &Control,
    ) -> Result<Option<bool>, Halt> {
        control.check()?;
        let is_large = self.clauses >= LARGE_CLAUSES;
        let (core, abandoned) = (self.fetch(control)?, Control::default());
        core.hooks().controls = [control.clone(), abandoned.clone()];
        if let Watcher { theory: Some(theory), controls, .. } = core.hooks() {
            (theory.controls, theory.assumptions) = (controls.clone(), assumptions.len());
        }
        let is_guided = core.hooks().theory.as_ref().is_some_and(|theory| theory.uses_program);
        core.allow_restarts(!is_guided);
        let answer = match is_large && self.start_thread(assumptions, conflicts) {
            true => self.fetch(control).inspect_err(|_| abandoned.cancel())?.answer(),
            false => self.fetch(control)?.solve(assumptions, conflicts),
        };
        match answer {
            None => control.check().map(|()| None),
            answer => Ok(answer),
        }
    }

    /// Adds the clause if denying it fails at once. That is not counted as effort.
    pub(super) fn take_if_implied(
        &mut self,
        clause: &[Literal],
        control: &Control,
    ) -> Result<bool, Halt> {
        control.check()?;
        let denial: Vec<Literal> = clause.iter().map(|&literal| !literal).collect();
        let core = self.fetch(control)?;
        let Watcher { theory, lemmas, controls, .. } = core.hooks();
        let remembered = lemmas.len();
        *controls = [control.clone(), Control::default()];
        if let Some(theory) = theory {
            (theory.controls, theory.assumptions) = (controls.clone(), denial.len());
            (theory.uses_program, theory.patience) = (false, u64::MAX);
        }
        core.limit_decisions(1);
        let is_implied = core.solve(&denial, Some(CONFLICTS_PER_CHECK)) == Some(false);
        core.take_effort();
        core.hooks().lemmas.truncate(remembered);
        if is_implied {
            core.hooks().learnt(clause);
            self.add(clause);
        }
        Ok(is_implied)
    }

    /// Starts the search on another thread. False if there is none to be had.
    fn start_thread(&mut self, assumptions: &[Literal], conflicts: Option<i32>) -> bool {
        let ((lend, lent), (give_back, returned)) = (mpsc::channel::<Core>(), mpsc::channel());
        let assumptions = assumptions.to_vec();
        let search = move || {
            let mut core = lent.recv().ok()?;
            core.solve(&assumptions, conflicts);
            give_back.send(core).ok()
        };
        let is_started = thread::Builder::new().stack_size(STACK_BYTES).spawn(search).is_ok();
        if is_started
            && let Place::ThisThread(core) =
                std::mem::replace(&mut self.place, Place::OtherThread(returned, vec![]))
        {
            lend.send(core).ok();
        }
        is_started
    }

    fn fetch(&mut self, control: &Control) -> Result<&mut Core, Halt> {
        while let Place::OtherThread(returned, waiting) = &self.place {
            match returned.recv_timeout(POLL) {
                Ok(mut core) => {
                    waiting.iter().for_each(|clause| core.add(clause));
                    self.place = Place::ThisThread(core);
                }
                Err(RecvTimeoutError::Timeout) => control.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(our_fault("the solver's thread ended without an answer").into());
                }
            }
        }
        let Place::ThisThread(core) = &mut self.place else {
            unreachable!("the loop waits for it")
        };
        Ok(core)
    }

    pub(super) fn take_effort(&mut self) -> Effort {
        match &mut self.place {
            Place::ThisThread(core) => core.take_effort(),
            Place::OtherThread(..) => Effort::default(),
        }
    }

    /// Only straight after a `solve` that found an assignment.
    pub(super) fn holds(&self, literal: Literal) -> bool {
        matches!(&self.place, Place::ThisThread(core) if core.holds(literal) == Some(true))
    }

    /// Only straight after a `solve` that found the assumptions impossible.
    pub(super) fn is_in_proof(&mut self, assumption: Literal) -> bool {
        let Place::ThisThread(core) = &mut self.place else { return true };
        core.is_in_proof(assumption).unwrap_or(true)
    }
}
