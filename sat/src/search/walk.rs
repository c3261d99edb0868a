//! One pass through the solutions: the first, then any improvements, then the rest.
//!
//! Invariant: whatever can halt is done before the walk's state changes.

mod projection;
mod recall;
mod spread;

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::eval::canonical;
use essence_lang::instance::Solution;
use essence_lang::model::Model;
use essence_lang::spec::{DeclId, DeclarationKind, Direction};
use essence_lang::value::Value;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::confirm::{confirm, our_fault};
use super::descent::Descent;
use super::listing::Listing;
use super::race::{self, Lead, Offer, Race};
use super::{Engine, Event, Found, Method, Problem, Standing, Wanted};
use crate::encode::catalogue;
use crate::formula::Clauses;
use crate::origin::Origin;
use crate::{Literal, Truth};

/// A batch has so many solutions confirmed, and after them one in every so many.
const ALWAYS_CONFIRMED: u64 = 1000;
const SAMPLE_INTERVAL: u64 = 64;

enum Stage {
    /// For the first solution, and then for better ones.
    Racing,
    Listing,
    Done,
}

pub(super) struct Walk {
    wanted: Wanted,
    is_diverse: bool,
    stage: Stage,
    pub(super) race: Race,
    listing: Listing,
    /// A final solution that came without cells, so that the listing will come to it again.
    unblocked: Option<Solution>,
    /// The canonical forms of the solutions listed, when one of each class is wanted.
    classes: FxHashSet<Solution>,
    objective: Option<Value>,
    solutions: usize,
    /// Those that are optimal, or all if there is no objective.
    final_solutions: u64,
    shown_clauses: Clauses,
    /// The solver's time since the last event.
    time: Duration,
}

/// `None` if the model has no unnamed type, so that each solution is a class of its own.
fn class(
    problem: &Problem,
    solution: &Solution,
    control: &Control,
) -> Result<Option<Solution>, Halt> {
    let model = problem.model();
    let declarations = model.instance.spec.declarations.iter();
    let unnamed = declarations.positions(|it| matches!(it.kind, DeclarationKind::Unnamed { .. }));
    match &unnamed.map(DeclId).collect_vec()[..] {
        [] => Ok(None),
        unnamed => {
            canonical(&model.instance, &problem.projected(solution), unnamed, control).map(Some)
        }
    }
}

impl Walk {
    pub(super) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            is_diverse: false,
            stage: Stage::Racing,
            race: Race::default(),
            unblocked: None,
            listing: Listing::new(),
            classes: FxHashSet::default(),
            objective: None,
            solutions: 0,
            final_solutions: 0,
            shown_clauses: Clauses::default(),
            time: Duration::ZERO,
        }
    }

    pub(super) fn is_racing(&self) -> bool {
        matches!(self.stage, Stage::Racing)
    }

    pub(super) fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    pub(super) fn final_solutions(&self) -> u64 {
        self.final_solutions
    }

    pub(super) fn objective(&self) -> Option<&Value> {
        self.objective.as_ref()
    }

    pub(super) fn shown_clauses(&self) -> &Clauses {
        &self.shown_clauses
    }

    pub(super) fn abandon(self, engine: &mut Engine) {
        self.listing.abandon(engine);
    }

    /// The assumptions that allow only optimal solutions. `None` until the optimum is proved.
    pub(super) fn optimum(
        &self,
        problem: &mut Problem,
        control: &Control,
    ) -> Result<Option<Vec<Literal>>, Halt> {
        match self.stage {
            Stage::Racing => Ok(None),
            Stage::Listing | Stage::Done => {
                self.race.descent.settled_bounds(problem, control).map(Some)
            }
        }
    }

    /// Adds the time that a step took, and gives it all to the step's event.
    pub(super) fn timed(
        &mut self,
        event: Result<Event, Halt>,
        taken: Duration,
    ) -> Result<Event, Halt> {
        self.time += taken;
        let mut event = event?;
        let (Event::Solution(Found { time, .. })
        | Event::Optimal { time }
        | Event::Exhausted { time }) = &mut event;
        *time = std::mem::take(&mut self.time);
        Ok(event)
    }

    /// Steps without decoding more than it must. False if there was nothing more.
    pub(super) fn skip(&mut self, problem: &mut Problem, control: &Control) -> Result<bool, Halt> {
        Ok(!matches!(self.advance(problem, false, control)?, Event::Exhausted { .. }))
    }

    pub(super) fn advance(
        &mut self,
        problem: &mut Problem,
        decode: bool,
        control: &Control,
    ) -> Result<Event, Halt> {
        let time = Duration::ZERO;
        loop {
            let cells = match self.stage {
                Stage::Racing => match (self.race.next(problem, control)?, &self.race.best) {
                    (Lead::Cells(cells), None) => {
                        self.redirect(Some(cells), &problem.assumptions(false), problem, control)?
                    }
                    (Lead::Cells(cells), _) => Some(cells),
                    (Lead::Offer(offer), _) => return self.accept(offer, problem, true, control),
                    (Lead::Proof, None) => None,
                    (Lead::Proof, Some(best)) => {
                        self.admit(&best.solution.clone(), best.cells.clone(), problem, control)?;
                        return Ok(Event::Optimal { time });
                    }
                },
                Stage::Listing => {
                    let by_class = problem.options.up_to_symmetry && problem.symmetry_is_declared;
                    let mut assumed = problem.assumptions(by_class);
                    assumed.extend(self.race.descent.settled_bounds(problem, control)?);
                    self.race.method = Method::Solver;
                    problem.engine.withdraw_grant(control)?;
                    problem.project();
                    // To be kept away from, the local search's solution needs its cells.
                    if let Some(shown) = self.unblocked.clone().filter(|_| self.is_diverse)
                        && let Some(cells) = self.race.locate(problem, &shown, control)?
                    {
                        self.listing.record(cells);
                        self.unblocked = None;
                    }
                    let next = self.listing.next(&mut problem.engine, &assumed, control);
                    problem.engine.follow_best(false);
                    self.redirect(next?, &assumed, problem, control)?
                }
                Stage::Done => None,
            };
            let Some(cells) = cells else {
                self.stage = Stage::Done;
                self.race.dismiss();
                return Ok(Event::Exhausted { time });
            };
            let decode = decode || self.unblocked.is_some() || self.sorts(problem);
            let found = self.describe(&cells, problem, decode, control)?;
            let is_shown =
                |it: &mut Solution| problem.projected(it) == problem.projected(&found.solution);
            if self.unblocked.take_if(is_shown).is_some() {
                self.listing.record(cells);
            } else if let Some(event) = self.keep(found, Some(cells), problem, control)? {
                return Ok(event);
            }
        }
    }

    /// Takes a solution from the local search as the next one.
    pub(super) fn accept(
        &mut self,
        Offer { solution, objective }: Offer,
        problem: &mut Problem,
        has_clauses: bool,
        control: &Control,
    ) -> Result<Event, Halt> {
        let standing =
            if objective.is_some() { Standing::Improvement } else { Standing::NoObjective };
        let (blocking, truth, time) = Default::default();
        let mut found = Found { solution, objective, standing, blocking, truth, time };
        let mut cells = None;
        // The panes show its cells and its blocking clause. If it is stopped now, they go without.
        if has_clauses && self.wanted == Wanted::Exploration {
            cells = self.race.locate(problem, &found.solution, control).ok().flatten();
            let described =
                cells.as_ref().map(|cells| self.describe(cells, problem, true, control));
            found = described.and_then(Result::ok).unwrap_or(found);
        }
        let event = self.keep(found, cells, problem, control)?;
        Ok(event.ok_or_else(|| our_fault("the first solution repeats an earlier one"))?)
    }

    /// `None` if it is a renaming of an earlier one.
    fn keep(
        &mut self,
        found: Found,
        cells: Option<Vec<i64>>,
        problem: &Problem,
        control: &Control,
    ) -> Result<Option<Event>, Halt> {
        if found.standing == Standing::Improvement {
            let costs = race::costs(problem.model(), found.objective.as_ref());
            self.race.record(&found.solution, costs, cells);
        } else if !self.admit(&found.solution, cells, problem, control)? {
            return Ok(None);
        }
        self.solutions += 1;
        self.objective.clone_from(&found.objective);
        self.show(&found, problem.model());
        Ok(Some(Event::Solution(found)))
    }

    fn sorts(&self, problem: &Problem) -> bool {
        problem.options.up_to_symmetry && self.wanted != Wanted::One
    }

    fn redirect(
        &self,
        cells: Option<Vec<i64>>,
        assumed: &[Literal],
        problem: &mut Problem,
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        let turn = (self.final_solutions as usize, self.is_diverse);
        cells
            .map(|cells| spread::redirect(cells, turn, assumed, &self.listing, problem, control))
            .transpose()
    }

    /// Takes a final solution into the listing. False if it is a renaming of an earlier one.
    fn admit(
        &mut self,
        solution: &Solution,
        cells: Option<Vec<i64>>,
        problem: &Problem,
        control: &Control,
    ) -> Result<bool, Halt> {
        let class = if self.sorts(problem) { class(problem, solution, control)? } else { None };
        let is_new = class.is_none_or(|class| self.classes.insert(class));
        match cells {
            Some(cells) => self.listing.record(cells),
            None => self.unblocked = Some(solution.clone()),
        }
        self.race.dismiss();
        self.final_solutions += u64::from(is_new);
        self.stage = if self.wanted == Wanted::One { Stage::Done } else { Stage::Listing };
        Ok(is_new)
    }

    fn describe(
        &self,
        cells: &[i64],
        problem: &mut Problem,
        decode: bool,
        control: &Control,
    ) -> Result<Found, Halt> {
        let model = problem.model();
        let standing = match (&model.objective, &self.stage) {
            (None, _) => Standing::NoObjective,
            (Some(_), Stage::Listing) => Standing::AlsoOptimal,
            (Some(_), _) => Standing::Improvement,
        };
        let is_exploring = self.wanted == Wanted::Exploration;
        let is_sampled = self.final_solutions < ALWAYS_CONFIRMED
            || self.final_solutions.is_multiple_of(SAMPLE_INTERVAL);
        let mut found = Found {
            solution: Solution::default(),
            objective: self.objective.clone(),
            standing,
            blocking: vec![],
            truth: if is_exploring { problem.engine.truth() } else { Truth::default() },
            time: Duration::ZERO,
        };
        if decode || is_sampled {
            found.solution = model.solution(cells)?;
        }
        if is_exploring || is_sampled {
            let started = Instant::now();
            found.objective = confirm(model, &found.solution, cells, control)?;
            self.check_objective(&found, model)?;
            problem.engine.confirm_time += started.elapsed();
        }
        if is_exploring {
            found.blocking = match standing {
                Standing::Improvement => Descent::demand(problem, cells, control)?,
                _ => {
                    problem.project();
                    problem.engine.blocking(cells)
                }
            };
        }
        Ok(found)
    }

    fn check_objective(&self, found: &Found, model: &Model) -> Result<(), Halt> {
        let (Some(goal), Some(old), Some(new)) =
            (&model.objective, &self.objective, &found.objective)
        else {
            return Ok(());
        };
        let expected = match (found.standing, goal.direction) {
            (Standing::Improvement, Direction::Minimising) => Ordering::Less,
            (Standing::Improvement, Direction::Maximising) => Ordering::Greater,
            _ => Ordering::Equal,
        };
        match new.cmp(old) == expected {
            true => Ok(()),
            false => {
                Err(our_fault("the solver's answer does not keep to the objective's bound").into())
            }
        }
    }

    fn show(&mut self, found: &Found, model: &Model) {
        let is_lacking = self.race.method == Method::Local && found.blocking.is_empty();
        if self.wanted != Wanted::Exploration || is_lacking {
            return;
        }
        let (span, encoding) = match (&model.objective, found.standing) {
            (Some(goal), Standing::Improvement) => (goal.span, &catalogue::OBJECTIVE),
            _ => (Default::default(), &catalogue::BLOCKING),
        };
        self.shown_clauses.open_group(Origin::new(None, span), encoding, Some(self.solutions));
        self.shown_clauses.push(&found.blocking);
    }
}
