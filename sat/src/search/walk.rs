//! One pass through the solutions: the first, then any improvements, then the rest.
//!
//! Invariant: whatever can halt is done before the walk's state changes.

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
use super::{Engine, Event, Found, Problem, Standing, Wanted};
use crate::encode::catalogue;
use crate::formula::Clauses;
use crate::origin::Origin;
use crate::{Literal, Truth};

/// A batch has so many solutions confirmed, and after them one in every so many.
const ALWAYS_CONFIRMED: u64 = 1000;
const SAMPLE_INTERVAL: u64 = 64;

enum Stage {
    Start,
    /// With the best solution's cells.
    Improving(Vec<i64>),
    Listing,
    Done,
}

pub(super) struct Walk {
    wanted: Wanted,
    stage: Stage,
    descent: Descent,
    listing: Listing,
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
fn class(model: &Model, cells: &[i64], control: &Control) -> Result<Option<Solution>, Halt> {
    let declarations = model.instance.spec.declarations.iter();
    let unnamed = declarations.positions(|it| matches!(it.kind, DeclarationKind::Unnamed { .. }));
    match &unnamed.map(DeclId).collect_vec()[..] {
        [] => Ok(None),
        unnamed => canonical(&model.instance, &model.solution(cells)?, unnamed, control).map(Some),
    }
}

impl Walk {
    pub(super) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            stage: Stage::Start,
            descent: Descent::default(),
            listing: Listing::new(),
            classes: FxHashSet::default(),
            objective: None,
            solutions: 0,
            final_solutions: 0,
            shown_clauses: Clauses::default(),
            time: Duration::ZERO,
        }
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
            Stage::Start | Stage::Improving(_) => Ok(None),
            Stage::Listing | Stage::Done => self.descent.settled_bounds(problem, control).map(Some),
        }
    }

    pub(super) fn step(&mut self, problem: &mut Problem, control: &Control) -> Result<Event, Halt> {
        let before = problem.engine.statistics().solve_time;
        let event = self.advance(problem, true, control);
        self.time += problem.engine.statistics().solve_time - before;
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

    fn advance(
        &mut self,
        problem: &mut Problem,
        decode: bool,
        control: &Control,
    ) -> Result<Event, Halt> {
        let time = Duration::ZERO;
        loop {
            let cells = match &self.stage {
                Stage::Start => problem.first_solution(control)?,
                Stage::Improving(best) => match self.descent.improve(problem, best, control)? {
                    None => {
                        self.admit(best.clone(), problem, control)?;
                        return Ok(Event::Optimal { time });
                    }
                    better => better,
                },
                Stage::Listing => {
                    let by_class = problem.options.up_to_symmetry && problem.symmetry_is_declared;
                    let mut assumed = problem.assumptions(by_class);
                    assumed.extend(self.descent.settled_bounds(problem, control)?);
                    self.listing.next(&mut problem.engine, &assumed, control)?
                }
                Stage::Done => None,
            };
            let Some(cells) = cells else {
                self.stage = Stage::Done;
                return Ok(Event::Exhausted { time });
            };
            let found = self.describe(&cells, problem, decode, control)?;
            if found.standing == Standing::Improvement {
                self.descent.record(problem, &cells);
                self.stage = Stage::Improving(cells);
            } else if !self.admit(cells, problem, control)? {
                continue;
            }
            self.solutions += 1;
            self.objective.clone_from(&found.objective);
            self.show(&found, problem.model());
            return Ok(Event::Solution(found));
        }
    }

    /// Takes a final solution into the listing. False if it is a renaming of an earlier one.
    fn admit(
        &mut self,
        cells: Vec<i64>,
        problem: &Problem,
        control: &Control,
    ) -> Result<bool, Halt> {
        let sorts = problem.options.up_to_symmetry && self.wanted != Wanted::One;
        let class = if sorts { class(problem.model(), &cells, control)? } else { None };
        let is_new = class.is_none_or(|class| self.classes.insert(class));
        self.listing.record(cells);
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
                _ => problem.engine.blocking(cells),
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
        if self.wanted != Wanted::Exploration {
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
