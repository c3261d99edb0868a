//! A search whose translation is still under way, or was refused. Until there are clauses, the
//! local search works alone.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use essence_lang::control::{Control, Halt, STACK_BYTES};
use essence_lang::diagnostic::{Diagnostic, Limit};
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_lang::refine::{Choice, refine};

use super::confirm::our_fault;
use super::race::{Offer, suits_local_search};
use super::{Event, Options, Problem, Search, Wanted, translate};
use crate::{Tuning, WORK_THREAD};

/// A model whose cells have fewer values between them is always translated first.
const SIZEABLE: u64 = 5000;
const AMPLE_BUDGET: usize = 100_000;
/// A translation that takes no longer is waited for, so that its solutions come in the same order.
const HEAD_START: Duration = Duration::from_millis(400);
const POLL: Duration = Duration::from_millis(5);
/// With one core, the work that the local search does before translating, and between reports.
const SLICE: u64 = 4_000_000;
/// The most work that it does to show how much room is needed: without a solution, and with one.
const SIZING: [u64; 2] = [12_000_000, 100_000_000];
/// With no clauses to hope for, it gives up after so much work without a first solution, and after
/// so much without a better one, or as much as it took to get that far.
const PATIENCE: [u64; 2] = [300_000_000, 1_000_000_000];

pub(super) enum Awaited {
    /// To be translated on this thread, once the local search has had a turn.
    Postponed {
        has_had_turn: bool,
    },
    /// Until the local search has shown how much room a good solution needs.
    Sizing,
    Underway(Translation),
    Refused(Vec<Diagnostic>),
}

/// It stops when nobody waits for it.
pub(super) struct Translation {
    receiver: Receiver<Result<Problem, Halt>>,
    is_abandoned: Arc<AtomicBool>,
}

impl Drop for Translation {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }
}

fn is_about_size(faults: &[Diagnostic]) -> bool {
    matches!(
        faults.first().and_then(Limit::of),
        Some(Limit::Clauses | Limit::Cells | Limit::Unrolling)
    )
}

fn is_sizeable(model: &Model) -> bool {
    let values = model
        .variables
        .iter()
        .map(|it| it.domain.values.len().saturating_mul(it.cell_count() as u64));
    values.fold(0, u64::saturating_add) >= SIZEABLE
}

impl Search {
    /// Like [`Search::tuned`], but a large model need not be translated first, or at all. Its local
    /// search gives solutions meanwhile. An exploration does wait, since it shows the clauses.
    pub fn started(
        model: Arc<Model>,
        options: Options,
        tuning: Tuning,
        control: &Control,
    ) -> Result<Self, Halt> {
        let mut awaited = Awaited::Postponed { has_had_turn: false };
        if !is_sizeable(&model) {
            match Self::tuned(model.clone(), options.clone(), tuning.clone(), control) {
                // Few cells may still have very many constraints. A small budget is meant as a check.
                Err(Halt::Failed(faults))
                    if is_about_size(&faults) && options.max_clauses >= AMPLE_BUDGET =>
                {
                    awaited = Awaited::Refused(faults);
                }
                outcome => return outcome,
            }
        }
        // A problem with no clauses stands in, and is never asked anything.
        let mut nothing = Instance::clone(&model.instance);
        nothing.spec = Arc::default();
        let blank = refine(&nothing.into(), &Choice::default(), control)?;
        let mut problem =
            translate::translate(blank.into(), Options::default(), tuning.clone(), None, control)?;
        (problem.base, problem.options, problem.tuning) = (model, options, tuning);
        let mut search = Self::of(problem);
        search.awaited = Some(awaited);
        let Problem { options, tuning, .. } = &search.problem;
        if options.wanted == Wanted::Exploration || !suits_local_search(&search.problem) {
            if search.refusal().is_none() {
                search.translate_here(control)?;
            }
            if search.refusal().is_some() {
                // This gives the refusal, unless there is a solution to be had without clauses.
                search.step(control)?;
                search.reset();
            }
        } else if search.refusal().is_none() && search.model().charges_for_room(control) {
            search.awaited = Some(Awaited::Sizing);
        } else if tuning.threads != Some(1) && search.refusal().is_none() {
            search.translate_beside(control);
            search.receive(HEAD_START, control)?;
        }
        Ok(search)
    }

    /// Whether there are clauses yet.
    pub fn is_translated(&self) -> bool {
        self.awaited.is_none()
    }

    /// Why there will be no clauses, if that is so. No solution can then be proved best, and the
    /// search fails with this when the local search gives up.
    pub fn refusal(&self) -> Option<&[Diagnostic]> {
        if let Some(Awaited::Refused(faults)) = &self.awaited { Some(faults) } else { None }
    }

    fn translation(&self) -> impl FnOnce(&Control) -> Result<Problem, Halt> + Send + use<> {
        let (model, options, tuning) =
            (self.model().clone(), self.problem.options.clone(), self.problem.tuning.clone());
        let best = self.walk.race.best_cost().filter(|_| options.wanted != Wanted::Exploration);
        move |control| {
            let smaller = best.map(|best| model.with_room_for(best, control)).transpose()?;
            Ok(Self::tuned(smaller.map_or(model, Arc::new), options, tuning, control)?.problem)
        }
    }

    fn translate_here(&mut self, control: &Control) -> Result<(), Halt> {
        self.install(self.translation()(control))
    }

    fn translate_beside(&mut self, control: &Control) {
        let (is_abandoned, (sender, receiver)) = (Arc::<AtomicBool>::default(), mpsc::channel());
        let (translation, control) = (self.translation(), control.or_when(is_abandoned.clone()));
        let thread = thread::Builder::new().name(WORK_THREAD.into()).stack_size(STACK_BYTES);
        self.awaited = Some(match thread.spawn(move || drop(sender.send(translation(&control)))) {
            Ok(_) => Awaited::Underway(Translation { receiver, is_abandoned }),
            Err(_) => Awaited::Postponed { has_had_turn: false },
        });
    }

    fn install(&mut self, translated: Result<Problem, Halt>) -> Result<(), Halt> {
        match translated {
            Ok(problem) => (self.problem, self.awaited) = (problem, None),
            Err(Halt::Failed(faults)) if is_about_size(&faults) => {
                self.awaited = Some(Awaited::Refused(faults))
            }
            Err(halt) => {
                self.awaited = Some(Awaited::Postponed { has_had_turn: true });
                return Err(halt);
            }
        }
        Ok(())
    }

    /// Waits up to so long for a translation that is under way.
    fn receive(&mut self, patience: Duration, control: &Control) -> Result<(), Halt> {
        let Some(Awaited::Underway(Translation { receiver, .. })) = &self.awaited else {
            return Ok(());
        };
        match receiver.recv_timeout(patience) {
            // It may have been stopped by an earlier call's control, and is then begun again.
            Ok(Err(Halt::Cancelled | Halt::TimedOut)) => {
                self.awaited = Some(Awaited::Postponed { has_had_turn: true });
                control.check()
            }
            Ok(translated) => self.install(translated),
            Err(RecvTimeoutError::Timeout) => control.check(),
            Err(RecvTimeoutError::Disconnected) => {
                Err(our_fault("the translation ended without a result").into())
            }
        }
    }

    /// For all that needs the clauses.
    pub(super) fn await_clauses(&mut self, control: &Control) -> Result<(), Halt> {
        loop {
            match &self.awaited {
                None => return Ok(()),
                Some(Awaited::Postponed { .. } | Awaited::Sizing) => {
                    self.translate_here(control)?
                }
                Some(Awaited::Underway(..)) => self.receive(POLL, control)?,
                Some(Awaited::Refused(faults)) => return Err(faults.clone().into()),
            }
        }
    }

    /// A solution from the local search, or `None` once there are clauses.
    pub(super) fn step_without_clauses(
        &mut self,
        control: &Control,
    ) -> Result<Option<Event>, Halt> {
        if self.awaited.is_none() || self.walk.is_done() {
            return Ok(None);
        } else if !self.walk.is_racing() {
            return self.await_clauses(control).map(|()| None);
        }
        let offer = self.early_offer(control);
        let offer =
            offer.or_else(|halt| self.walk.race.last_offer(&self.problem.base, halt).map(Some));
        offer?.map(|offer| self.walk.accept(offer, &mut self.problem, false, control)).transpose()
    }

    fn early_offer(&mut self, control: &Control) -> Result<Option<Offer>, Halt> {
        while let Some(awaited) = &mut self.awaited {
            let race = &mut self.walk.race;
            race.engage(&self.problem, true);
            if let Some(offer) = race.offer(&self.problem.base, control)? {
                return Ok(Some(offer));
            }
            let has_hope = race.local_record().is_some_and(|(done, gained_at)| match gained_at {
                None => done < PATIENCE[0],
                Some(gained_at) => done - gained_at < PATIENCE[1].max(gained_at),
            });
            let is_sized = race.local_record().is_none_or(|(done, gained_at)| {
                done >= gained_at.map_or(SIZING[0], |it| SIZING[1].min(2 * it + 2 * SLICE))
            });
            match awaited {
                Awaited::Sizing if is_sized && self.problem.tuning.threads != Some(1) => {
                    self.translate_beside(control)
                }
                Awaited::Sizing if is_sized => self.translate_here(control)?,
                Awaited::Postponed { has_had_turn: true } => self.translate_here(control)?,
                Awaited::Postponed { has_had_turn } => {
                    *has_had_turn = true;
                    race.spur(SLICE);
                }
                Awaited::Refused(faults) if !has_hope => return Err(faults.clone().into()),
                Awaited::Underway(..) => {
                    race.spur(SLICE);
                    self.receive(POLL, control)?;
                }
                _ => {
                    race.spur(SLICE);
                    thread::sleep(POLL);
                    control.check()?;
                }
            }
        }
        Ok(None)
    }
}
