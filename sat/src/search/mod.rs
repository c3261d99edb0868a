//! Steps through the solutions of a model with one incremental solver.

mod ally;
mod awaited;
mod built_in;
mod confirm;
mod deepening;
mod descent;
mod engine;
mod lemmas;
mod listing;
mod locate;
mod nearby;
mod problem;
mod progress;
mod race;
mod rival;
mod solver;
mod themes;
mod translate;
mod unrolled;
mod walk;
mod watch;

use std::sync::Arc;
use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::instance::Solution;
use essence_lang::model::Model;
use essence_lang::value::Value;
use itertools::Itertools;

use awaited::Awaited;
pub(crate) use engine::{Engine, Outcome};
use problem::Problem;
pub use progress::{Method, Progress};
pub use unrolled::{FlatLine, Stage, Unrolled};
use walk::Walk;

use crate::formula::{Contents, Names};
use crate::simplify::passes;
use crate::{Formula, Literal, SolverCommand, Truth, Tuning};

const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(50);

/// What the caller will ask for. The less that is, the more the translation may assume.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wanted {
    /// Anything, in any order, with `push`, `probe` and `reset`. Every solution is confirmed.
    #[default]
    Exploration,
    /// One solution, or the improvements and the proof of an optimum. Then `step` is exhausted.
    One,
    /// A run of `step`s or a `count`. A long run confirms a sample, and keeps no blocking clauses
    /// for display.
    Many,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub wanted: Wanted,
    /// List one solution of each class under renamings of unnamed types.
    pub up_to_symmetry: bool,
    pub max_clauses: usize,
    /// Answers in place of the built-in solver.
    pub solver: Option<SolverCommand>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            wanted: Wanted::default(),
            up_to_symmetry: false,
            max_clauses: 10_000_000,
            solver: None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Event {
    Solution(Found),
    /// The last solution is proved optimal. The other optimal solutions follow.
    Optimal {
        time: Duration,
    },
    /// There are no more solutions. If there were none, the model is unsatisfiable.
    Exhausted {
        time: Duration,
    },
}

/// How a solution stands to the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    NoObjective,
    /// The first solution, or better than all before it.
    Improvement,
    /// As good as the proved optimum.
    AlsoOptimal,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub solution: Solution,
    pub objective: Option<Value>,
    pub standing: Standing,
    /// The clause that rules it out from now on. Empty unless exploring.
    pub blocking: Vec<Literal>,
    /// Knows no variable unless exploring.
    pub truth: Truth,
    /// The solver's time since the previous event.
    pub time: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Count {
    /// With an objective, the optimal solutions.
    pub solutions: u64,
    pub objective: Option<Value>,
    /// Why counting stopped early, if it did. `solutions` is then a lower bound, which is 0 if
    /// the optimum was not proved.
    pub halt: Option<Halt>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub variables: usize,
    /// Of the translation and of objective bounds. Blocking clauses are left out.
    pub clauses: usize,
    pub translate_time: Duration,
    pub solve_time: Duration,
    pub solver_calls: u64,
}

/// After any [`Halt`], the search is as it was and the same call may be made again.
pub struct Search {
    problem: Problem,
    walk: Walk,
    /// While there is one, `problem` has the model but no clauses.
    awaited: Option<Awaited>,
}

impl Search {
    /// Grounds and encodes `model`, all as clauses, and searches them with the solver alone.
    pub fn new(model: Arc<Model>, options: Options, control: &Control) -> Result<Self, Halt> {
        let without = vec![&passes::PROPAGATORS, &passes::LOCAL];
        Self::tuned(model, options, Tuning { without, ..Tuning::default() }, control)
    }

    /// With every pass and aid that `tuning` does not leave out.
    pub fn tuned(
        model: Arc<Model>,
        options: Options,
        tuning: Tuning,
        control: &Control,
    ) -> Result<Self, Halt> {
        // A batch may be exported, so its clauses must admit every solution.
        let guess = (options.wanted != Wanted::Many).then_some(0);
        let mut problem = translate::translate(model, options, tuning, guess, control)?;
        if problem.options.wanted == Wanted::Exploration {
            problem.loosen_guess(control)?;
        }
        Ok(Self::of(problem))
    }

    fn of(problem: Problem) -> Self {
        Self { walk: Walk::new(problem.options.wanted), problem, awaited: None }
    }

    /// The model last pushed, or else the first.
    pub fn model(&self) -> &Arc<Model> {
        self.problem.model()
    }

    pub fn step(&mut self, control: &Control) -> Result<Event, Halt> {
        let (started, before) = (Instant::now(), self.statistics().solve_time);
        let early = self.step_without_clauses(control).transpose();
        let event = early.unwrap_or_else(|| self.walk.advance(&mut self.problem, true, control));
        self.walk.race.pause();
        let taken = match self.progress().moves() {
            0 => self.statistics().solve_time.saturating_sub(before),
            _ => started.elapsed(),
        };
        self.walk.timed(event, taken)
    }

    /// How the last solution that `step` gave was found.
    pub fn method(&self) -> Method {
        self.walk.race.method
    }

    /// Follows the stepping until it is reset.
    pub fn progress(&self) -> Progress {
        self.walk.race.progress.clone()
    }

    /// Counts all solutions from the start, keeps none, and leaves the stepping where it was.
    /// `progress` hears the running total now and then.
    pub fn count(&mut self, control: &Control, progress: &mut dyn FnMut(u64)) -> Count {
        let mut walk = Walk::new(Wanted::Many);
        // The local search would only find a solution that the listing must come to anyway.
        walk.race.is_alone = self.model().objective.is_none();
        let mut count = Count { halt: self.await_clauses(control).err(), ..Count::default() };
        let mut reported = Instant::now();
        while count.halt.is_none() {
            match walk.skip(&mut self.problem, control) {
                Ok(true) => count.solutions = walk.final_solutions(),
                Ok(false) => break,
                Err(halt) => count.halt = Some(halt),
            }
            if reported.elapsed() >= TIME_BETWEEN_REPORTS {
                progress(count.solutions);
                reported = Instant::now();
            }
        }
        count.objective = walk.objective().cloned();
        walk.abandon(&mut self.problem.engine);
        count
    }

    /// Starts the stepping again, keeping what the solver has learnt.
    pub fn reset(&mut self) {
        let fresh = Walk::new(self.problem.options.wanted);
        std::mem::replace(&mut self.walk, fresh).abandon(&mut self.problem.engine);
    }

    /// Changes [`Options::up_to_symmetry`] of an exploration, and resets.
    pub fn set_up_to_symmetry(&mut self, on: bool) {
        self.problem.options.up_to_symmetry = on;
        self.reset();
    }

    /// Adds the constraints by which `model` extends [`Search::model`], and resets.
    pub fn push(&mut self, model: Arc<Model>, control: &Control) -> Result<(), Halt> {
        self.await_clauses(control)?;
        self.problem.push(model, control)?;
        self.problem.has_solution = false;
        self.reset();
        Ok(())
    }

    /// Takes back the last `push`, and resets. False if there was none.
    pub fn pop(&mut self) -> bool {
        let popped = self.problem.pop();
        if popped {
            self.reset();
        }
        popped
    }

    /// Any solution of `model`, which extends [`Search::model`] or is it, whether or not it has
    /// been stepped past. With `optimal`, and once the optimum is proved, only an optimal one.
    /// Leaves the stepping where it was.
    pub fn probe(
        &mut self,
        model: &Arc<Model>,
        optimal: bool,
        control: &Control,
    ) -> Result<Option<Solution>, Halt> {
        self.await_clauses(control)?;
        let bounds = if optimal { self.walk.optimum(&mut self.problem, control)? } else { None };
        let cells = match bounds {
            None if self.problem.guess.is_some() => self.probe_afresh(model, control)?,
            bounds => self.probe_here(model, bounds.unwrap_or_default(), control)?,
        };
        let Some(cells) = cells else { return Ok(None) };
        let solution = model.solution(&cells)?;
        confirm::confirm(model, &solution, &cells, control)?;
        Ok(Some(solution))
    }

    /// For when the clauses at hand admit only the better solutions.
    fn probe_afresh(
        &self,
        model: &Arc<Model>,
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        let options = Options { wanted: Wanted::One, ..self.problem.options.clone() };
        let tuning = self.problem.tuning.clone();
        translate::translate(model.clone(), options, tuning, Some(0), control)?
            .first_solution(control)
    }

    fn probe_here(
        &mut self,
        model: &Arc<Model>,
        bounds: Vec<Literal>,
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        self.problem.push(model.clone(), control)?;
        let assumed = [self.problem.assumptions(true), bounds].concat();
        let outcome = self.problem.engine.solve(&assumed, None, control);
        self.problem.pop();
        Ok(if let Outcome::Found(cells) = outcome? { Some(cells) } else { None })
    }

    pub fn formula(&self) -> Formula {
        let encoder = &self.problem.engine.encoder;
        let nodes = encoder.flat.graph.nodes().clone();
        let names = Names::new(self.model().clone(), nodes, encoder.meanings.clone());
        let whole = encoder.whole.sources.iter().unique_by(|(origin, _)| origin.span);
        let whole = whole.map(|(origin, encoding)| crate::Note {
            span: origin.span,
            name: encoding.name,
            text: encoding.lesson.to_owned(),
        });
        Formula::from(Contents {
            translated: encoder.clauses.clone(),
            deduced: self.problem.engine.deduced.clone(),
            stepped: self.walk.shown_clauses().clone(),
            scopes: encoder.flat.scopes.clone(),
            notes: self.problem.notes.iter().cloned().chain(whole).collect(),
            names: Some(names.with_bounds(self.problem.engine.bounds.clone())),
        })
    }

    /// The SAT variables that tell solutions apart.
    pub(crate) fn deciding_variables(&self) -> impl Iterator<Item = i32> {
        self.problem.engine.deciding_variables()
    }

    /// The conflicts from which the solver has learnt a clause.
    pub fn conflicts(&self) -> u64 {
        self.problem.engine.effort.conflicts
    }

    pub fn decisions(&self) -> u64 {
        self.problem.engine.effort.decisions
    }

    /// The time that the evaluator has spent on checking the solver's answers.
    pub fn confirm_time(&self) -> Duration {
        self.problem.engine.confirm_time
    }

    pub fn statistics(&self) -> Statistics {
        self.problem.engine.statistics()
    }
}
