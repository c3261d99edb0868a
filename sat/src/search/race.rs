//! The search for a first solution and for better ones, by the solver and the local search together.
//!
//! The local search's solutions give the solver a bound, and values to stay near. The solver's give
//! the local search somewhere to go on from. Only the solver ever proves anything.

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::eval::{Verdict, verify};
use essence_lang::instance::Solution;
use essence_lang::model::{Model, Purpose};
use essence_lang::spec::Direction;
use essence_lang::value::Value;

use super::ally::Ally;
use super::descent::Descent;
use super::locate::Locator;
use super::progress::{Method, Progress};
use super::rival::{News, Rival};
use super::{Outcome, Problem, Wanted};
use crate::simplify::passes;

/// The two go in step until the solver has done so much work, unless it has so many clauses.
const WORK_IN_STEP: u64 = 30_000;
const LARGE_CLAUSES: usize = 150_000;
/// The same once the search is hard, when it would otherwise wait while the linear program is made.
const HARD_CLAUSES: usize = 20_000;
/// Nor for longer than this, since a large problem may have few clauses and slow conflicts.
const TIME_IN_STEP: Duration = Duration::from_millis(150);
const FIRST_GRANT: u64 = 1_000_000;
/// The local search's work for each unit of the solver's, while it is finding solutions and after.
const FRUITFUL_RATE: u64 = 2500;
const BARREN_RATE: u64 = 800;
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const SLOWEST_WORK_PER_SECOND: u64 = 4_000_000;
const SLOWNESS: u32 = if cfg!(debug_assertions) { 20 } else { 1 };
/// Between interruptions, the solver has at least so many times what the last one cost.
const QUIET_FACTOR: u32 = 5;
const QUIET_RANGE: (Duration, Duration) = (Duration::from_millis(20), Duration::from_millis(300));
/// How long the last solution may take to confirm, once time is up.
const OVERTIME: Duration = Duration::from_millis(600);

/// A solution from the local search, which the evaluator has confirmed.
pub(super) struct Offer {
    pub(super) solution: Solution,
    pub(super) objective: Option<Value>,
}

pub(super) enum Lead {
    Cells(Vec<i64>),
    Offer(Offer),
    /// There is no solution, or none better.
    Proof,
}

/// The best solution so far.
pub(super) struct Best {
    pub(super) solution: Solution,
    /// To minimise, the most significant first.
    pub(super) costs: Vec<i64>,
    pub(super) cells: Option<Vec<i64>>,
    /// Whether the descent has heard of it.
    is_recorded: bool,
}

#[derive(Default)]
pub(super) struct Race {
    pub(super) descent: Descent,
    pub(super) best: Option<Best>,
    ally: Option<Ally>,
    /// The local search is not to be used, or no longer.
    pub(super) is_alone: bool,
    is_free: bool,
    may_be_free: bool,
    /// The work that it was last granted.
    grant: u64,
    /// The time that the solver's turns have taken.
    spent: Duration,
    /// What has been taken from it and not yet confirmed, and what it is yet to be given.
    taken: Option<News>,
    gift: Option<Solution>,
    /// The solver's work at the last grant.
    granted_at: Option<u64>,
    /// When it was set free, when it was last heard, and what hearing it has cost since.
    freed: Option<Instant>,
    heard: Option<Instant>,
    expense: Duration,
    /// `None` until there is a rival.
    rival_has_program: Option<bool>,
    /// The costs that the rival has proved least.
    optimum: Option<Vec<i64>>,
    locator: Locator,
    pub(super) method: Method,
    pub(super) progress: Progress,
}

pub(super) fn costs(model: &Model, objective: Option<&Value>) -> Vec<i64> {
    fn scalars(value: &Value) -> Vec<i64> {
        value
            .as_int()
            .map_or_else(|| value.items().iter().flat_map(scalars).collect(), |it| vec![it])
    }
    let maximises =
        model.objective.as_ref().is_some_and(|goal| goal.direction == Direction::Maximising);
    let scalars = objective.map(scalars).unwrap_or_default().into_iter();
    scalars.map(|number| if maximises { number.saturating_neg() } else { number }).collect()
}

/// Whether the local search may be used. It sees only the instance, so that must say all, and
/// it has no witnesses to spare the evaluator a search.
pub(super) fn suits_local_search(problem: &Problem) -> bool {
    let model = problem.model();
    let stated = model.instance.spec.constraints.len();
    problem.tuning.uses(&passes::LOCAL)
        && problem.options.solver.is_none()
        && !model.needs_witnesses()
        && model
            .constraints
            .iter()
            .all(|it| !matches!(it.purpose, Purpose::Spec(number) if number >= stated))
}

impl Race {
    /// Notes a solution that is better than any before.
    pub(super) fn record(&mut self, solution: &Solution, costs: Vec<i64>, cells: Option<Vec<i64>>) {
        self.gift =
            Some(solution.clone()).filter(|it| self.method != Method::Local && !it.0.is_empty());
        self.best = Some(Best { solution: solution.clone(), costs, cells, is_recorded: false });
    }

    pub(super) fn engage(&mut self, problem: &Problem, is_large: bool) {
        if self.ally.is_none() && !self.is_alone && suits_local_search(problem) {
            self.ally = Some(Ally::new(problem.model().instance.clone(), problem.tuning.seed));
        }
        self.may_be_free = problem.tuning.threads != Some(1);
        self.is_free |= is_large && self.may_be_free;
    }

    /// Ends the local search.
    pub(super) fn dismiss(&mut self) {
        self.pause();
        (self.ally, self.is_alone) = (None, true);
    }

    pub(super) fn pause(&mut self) {
        if let Some(ally) = &self.ally {
            ally.pause();
            self.progress.set_moves(ally.moves());
        }
    }

    /// The local search's work so far, and that when it last found a solution, if it is running.
    pub(super) fn local_record(&self) -> Option<(u64, Option<u64>)> {
        self.ally.as_ref()?.record()
    }

    /// Lets the local search go on, for so much work unless it is free.
    pub(super) fn spur(&mut self, work: u64) {
        let Some(ally) = &self.ally else { return };
        if !self.is_free {
            self.grant = work;
            return ally.grant(work, self.gift.take());
        }
        let age = self.freed.get_or_insert_with(Instant::now).elapsed();
        let quiet = (age / 10).clamp(QUIET_RANGE.0, QUIET_RANGE.1).max(self.expense * QUIET_FACTOR);
        ally.release(self.heard.map_or_else(Instant::now, |heard| heard + quiet), self.gift.take());
    }

    /// A better solution from the local search, if one is due.
    pub(super) fn offer(
        &mut self,
        model: &Model,
        control: &Control,
    ) -> Result<Option<Offer>, Halt> {
        if !self.is_free && !self.is_alone {
            self.keep_step(control)?;
        }
        let Some(ally) = self.ally.as_ref().filter(|_| !self.is_alone) else { return Ok(None) };
        if !self.is_free || ally.has_news() {
            self.taken = ally.take().or(self.taken.take());
        }
        self.confirmed(model, control)
    }

    /// Waits for the last grant to be used. An expression that is left to the evaluator can make a
    /// move very slow, and the solver must not be held up by that.
    fn keep_step(&mut self, control: &Control) -> Result<(), Halt> {
        let Some(ally) = &self.ally else { return Ok(()) };
        let expected = LONGEST_WAIT + Duration::from_secs(self.grant / SLOWEST_WORK_PER_SECOND);
        let allowed = if self.may_be_free { TIME_IN_STEP } else { 4 * expected } * SLOWNESS;
        if ally.finish(&control.within(allowed)).is_err() {
            control.check()?;
            if self.may_be_free { self.is_free = true } else { self.dismiss() }
        }
        Ok(())
    }

    /// Time is up, but the local search may have something that has not been heard yet.
    pub(super) fn last_offer(&mut self, model: &Model, halt: Halt) -> Result<Offer, Halt> {
        if halt != Halt::TimedOut || !self.is_free || self.is_alone {
            return Err(halt);
        }
        self.taken = self.ally.as_ref().and_then(Ally::take).or(self.taken.take());
        self.confirmed(model, &Control::default().within(OVERTIME)).ok().flatten().ok_or(halt)
    }

    fn confirmed(&mut self, model: &Model, control: &Control) -> Result<Option<Offer>, Halt> {
        let Some(News { solution, method, is_optimal }) = self.taken.clone() else {
            return Ok(None);
        };
        let started = Instant::now();
        let objective = match verify(&model.instance, &solution, control) {
            Ok(Verdict::Valid { objective }) => objective,
            Err(halt @ (Halt::Cancelled | Halt::TimedOut)) => return Err(halt),
            // It can be misled, as by a number too large for it. The solver is then on its own.
            _ => {
                self.taken = None;
                self.dismiss();
                return Ok(None);
            }
        };
        (self.taken, self.heard, self.expense) = (None, Some(Instant::now()), started.elapsed());
        let costs = costs(model, objective.as_ref());
        let is_better = self.is_better(&costs);
        self.method = if is_better { method } else { self.method };
        self.optimum = is_optimal.then_some(costs);
        Ok(is_better.then_some(Offer { solution, objective }))
    }

    /// The most significant cost of the best solution.
    pub(super) fn best_cost(&self) -> Option<i64> {
        self.best.as_ref()?.costs.first().copied()
    }

    pub(super) fn is_better(&self, costs: &[i64]) -> bool {
        self.best.as_ref().is_none_or(|best| costs.cmp(&best.costs) == Ordering::Less)
    }

    pub(super) fn next(&mut self, problem: &mut Problem, control: &Control) -> Result<Lead, Halt> {
        let lead = self.run(problem, control);
        lead.or_else(|halt| self.last_offer(problem.model(), halt).map(Lead::Offer))
    }

    fn run(&mut self, problem: &mut Problem, control: &Control) -> Result<Lead, Halt> {
        loop {
            control.check()?;
            let work = problem.engine.work();
            let may_be_free = problem.tuning.threads != Some(1) && suits_local_search(problem);
            let time_left = (TIME_IN_STEP * SLOWNESS).saturating_sub(self.spent);
            let most = if problem.is_hard() { HARD_CLAUSES } else { LARGE_CLAUSES };
            let is_large =
                problem.engine.statistics().clauses >= most || may_be_free && time_left.is_zero();
            if is_large || problem.is_hard() || problem.tuning.forced {
                self.engage(problem, is_large || work >= WORK_IN_STEP);
            }
            if let Some(offer) = self.offer(problem.model(), control)? {
                return Ok(Lead::Offer(offer));
            }
            if let Some(best) =
                self.best.as_ref().filter(|it| Some(&it.costs) == self.optimum.as_ref())
            {
                self.descent.conclude(best.costs.clone());
                self.progress.set_floor(problem.model(), self.descent.floor());
                return Ok(Lead::Proof);
            }
            self.call_rival(problem);
            if let Some((done, gained_at)) = self.local_record().filter(|_| !self.is_alone) {
                let is_fruitful = gained_at.is_some_and(|gained_at| 10 * gained_at >= done);
                let rate = if is_fruitful { FRUITFUL_RATE } else { BARREN_RATE };
                let since = self.granted_at.replace(work).map(|before| work.saturating_sub(before));
                self.spur(since.map_or(FIRST_GRANT, |since| since.saturating_mul(rate)));
                // With one core it has its turn first, and what it finds is heard before the solver's.
                let goes_first =
                    since.is_none() && problem.tuning.forced || problem.tuning.threads == Some(1);
                if goes_first && let Some(offer) = self.offer(problem.model(), control)? {
                    return Ok(Lead::Offer(offer));
                }
            }
            let started = Instant::now();
            // Making the linear program cannot be taken up again, so nothing else may interrupt it.
            if !problem.rests_on_guess() {
                problem.relax_if_hard(self.best_cost(), control)?;
            }
            let ally = self.ally.as_ref().filter(|_| !self.is_alone);
            let mut interrupted =
                ally.map_or_else(|| control.clone(), |ally| ally.interrupting(control));
            let is_timed = may_be_free && !self.is_free && !self.is_alone;
            if is_timed {
                interrupted = interrupted.within(time_left);
            }
            let outcome =
                self.record_best(problem, control).and_then(|()| self.turn(problem, &interrupted));
            self.spent += started.elapsed();
            self.progress.set_floor(problem.model(), self.descent.floor());
            match outcome {
                Ok(Outcome::Found(cells)) if self.is_better(&problem.costs_of(&cells)) => {
                    return Ok(Lead::Cells(cells));
                }
                Ok(Outcome::Impossible) => return Ok(Lead::Proof),
                // If it was the caller who cancelled, that is seen next.
                Ok(_) => {}
                Err(Halt::Cancelled) if self.ally.is_some() && self.is_free => {}
                Err(Halt::TimedOut) if is_timed => {}
                Err(halt) => return Err(halt),
            }
        }
    }

    /// Hands the other core a second solver once there is a linear program to be in two minds about.
    fn call_rival(&mut self, problem: &mut Problem) {
        let ally = self.ally.as_ref().filter(|_| self.is_free && !self.is_alone);
        if self.rival_has_program == Some(false) {
            problem.is_rivalled = ally.is_some_and(Ally::is_rival_busy);
        }
        if let (Some(ally), Some(best), None) = (ally, &self.best, self.rival_has_program)
            && problem.tuning.uses(&passes::RIVAL)
            && problem.may_relax()
            && !problem.rests_on_guess()
            && problem.engine.statistics().clauses < LARGE_CLAUSES
        {
            ally.hand(Rival::new(problem, best.solution.clone()));
            self.rival_has_program = Some(problem.relaxed_floor.is_none());
        }
    }

    pub(super) fn locate(
        &mut self,
        problem: &mut Problem,
        solution: &Solution,
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        let started = Instant::now();
        let cells = self.locator.locate(problem, solution, control);
        self.expense += 2 * started.elapsed();
        cells
    }

    /// Tells the descent of the best solution, with its cells if those can be found.
    fn record_best(&mut self, problem: &mut Problem, control: &Control) -> Result<(), Halt> {
        let Some(best) = self.best.as_mut().filter(|best| !best.is_recorded) else { return Ok(()) };
        if best.cells.is_none() && problem.options.wanted != Wanted::Exploration {
            let started = Instant::now();
            best.cells = self.locator.locate(problem, &best.solution, control)?;
            self.expense += started.elapsed();
        }
        self.descent.record_costs(best.costs.clone());
        best.is_recorded = true;
        Ok(())
    }

    fn turn(&mut self, problem: &mut Problem, control: &Control) -> Result<Outcome, Halt> {
        // Clauses that rest on a guess say nothing of the solutions that are worse than it.
        let rests_on_guess = problem.rests_on_guess();
        let Some(best) = self.best.as_ref().filter(|best| !rests_on_guess || best.cells.is_some())
        else {
            self.method = Method::Solver;
            let deepening = &mut self.descent.deepening;
            if let Some(outcome) = deepening.turn(problem, control)? {
                return Ok(outcome);
            }
            return match (problem.seek_first(deepening.work, control)?, &self.best) {
                (Outcome::Impossible, Some(_)) => {
                    Err(super::confirm::our_fault("the solver denies a solution that is confirmed")
                        .into())
                }
                (outcome, _) => Ok(outcome),
            };
        };
        let outcome = self.descent.turn(problem, best.cells.as_deref(), control)?;
        self.method = self.descent.method;
        Ok(outcome)
    }
}
