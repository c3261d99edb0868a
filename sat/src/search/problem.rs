//! A translated model in its solver, with the extensions that have been pushed on it.

use std::sync::Arc;
use std::time::Instant;

use essence_lang::control::{Control, Halt};
use essence_lang::model::{Model, Purpose};

use super::translate::translate;
use super::{Engine, Options, Outcome};
use crate::encode::{Checkpoint, catalogue};
use crate::flat::{Bit, Structure, View};
use crate::linearise::Subject;
use crate::origin::Origin;
use crate::simplify::passes;
use crate::{Literal, Note, Tuning};

const CONFLICTS_PER_GUESS: i32 = 3000;
/// A search is hard once it has taken so much work, counted in conflicts. Only then are the aids used.
const EASY_WORK: u64 = 600;
/// Making the linear program costs about one conflict for so many clauses. The solver has as long first.
const CLAUSES_PER_WORK: u64 = 100;
const WORK_BEFORE_GRANTING: u64 = 3000;
const WORK_FOR_A_FIRST: u64 = 3000;
/// The share of the best cost within which a bound is near it.
const NEAR: f64 = 0.15;
const FIRST_TURN: u64 = 1000;
const LONGEST_TURN: u64 = 1 << 28;

/// What every walk through the solutions shares.
pub(super) struct Problem {
    pub(super) engine: Engine,
    pub(super) options: Options,
    pub(super) tuning: Tuning,
    pub(super) base: Arc<Model>,
    pub(super) extensions: Vec<Extension>,
    /// The terms to minimise, the most significant first.
    pub(super) costs: Vec<View>,
    /// Turns on the constraints that break symmetry, unless there are none or they are always on.
    pub(super) symmetry: Option<Literal>,
    /// Whether they come from the model's unnamed types. If they were found in its constraints,
    /// they hold of no extension, and have nothing to do with classes of solutions.
    pub(super) symmetry_is_declared: bool,
    /// What the linear program and the resources are made of, once the search has proved hard.
    pub(super) roots: Vec<Bit>,
    pub(super) structure: Structure,
    pub(super) posted_resources: usize,
    /// The program's bound on the first cost, when it was made and not taken on.
    pub(super) spurned_floor: Option<f64>,
    /// Its bound on the first cost, if it is in use.
    pub(super) relaxed_floor: Option<f64>,
    /// How many turns the search for a first solution has had with the program at hand.
    pub(super) turns: u32,
    /// Whether another solver is searching without the program.
    pub(super) is_rivalled: bool,
    /// The number of the guess at the objective that the translation rests on, if it does.
    pub(super) guess: Option<u32>,
    /// Whether a solution is known to be within the guess.
    pub(super) has_solution: bool,
    pub(super) notes: Vec<Note>,
}

pub(super) struct Extension {
    model: Arc<Model>,
    selector: Literal,
    before: Checkpoint,
}

impl Problem {
    pub(super) fn model(&self) -> &Arc<Model> {
        self.extensions.last().map_or(&self.base, |extension| &extension.model)
    }

    /// The selectors of the model as it stands.
    pub(super) fn assumptions(&self, break_symmetry: bool) -> Vec<Literal> {
        let is_sound = match self.symmetry_is_declared {
            true => self.model().symmetry_is_sound,
            false => self.extensions.is_empty(),
        };
        let symmetry = self.symmetry.filter(|_| break_symmetry && is_sound);
        self.extensions.iter().map(|extension| extension.selector).chain(symmetry).collect()
    }

    pub(super) fn costs_of(&self, cells: &[i64]) -> Vec<i64> {
        self.costs
            .iter()
            .map(|&cost| self.engine.encoder.flat.graph.evaluate(cost, cells))
            .collect()
    }

    /// Whether the clauses rest on a guess that no solution has borne out yet.
    pub(super) fn rests_on_guess(&self) -> bool {
        self.guess.is_some() && !self.has_solution
    }

    pub(super) fn is_hard(&self) -> bool {
        self.engine.work() >= EASY_WORK || self.tuning.forced
    }

    /// How long the next turn may be before the aids are due.
    pub(super) fn work_until_hard(&self) -> u64 {
        if self.is_hard() { u64::MAX } else { EASY_WORK.saturating_sub(self.engine.work()).max(1) }
    }

    /// Brings in the aids once they are due. True if that may have changed something.
    pub(super) fn relax_if_hard(
        &mut self,
        best: Option<i64>,
        control: &Control,
    ) -> Result<bool, Halt> {
        if !self.is_hard() {
            return Ok(false);
        }
        let (work, resources) = (self.engine.work(), &self.structure.resources);
        let unposted = &resources[std::mem::replace(&mut self.posted_resources, resources.len())..];
        unposted.iter().for_each(|resource| self.engine.encoder.post_resource(resource));
        let has_posted = !unposted.is_empty();
        let wanted = best.map(|best| self.wanted_floor(best as f64));
        let price = self.engine.statistics().clauses as u64 / CLAUSES_PER_WORK;
        let is_due = match (self.spurned_floor, wanted) {
            (Some(floor), _) => wanted.is_some_and(|wanted| floor > wanted),
            (None, Some(_)) => work >= price || self.tuning.forced,
            // CaDiCaL alone finds most first solutions sooner than a program can be made.
            (None, None) => {
                work >= WORK_FOR_A_FIRST || self.tuning.forced || !self.engine.is_all_clauses()
            }
        };
        if !is_due || self.relaxed_floor.is_some() || !self.tuning.uses(&passes::LINEAR) {
            return Ok(has_posted);
        }
        let (cost, with_cuts) = (self.costs.first().copied(), self.tuning.uses(&passes::CUTS));
        let Structure { arcs, resources } = &self.structure;
        let subject = Subject { roots: &self.roots, cost, best, arcs, resources, with_cuts };
        let span = self.base.objective.as_ref().map(|goal| goal.span).unwrap_or_default();
        let (floor, is_taken) =
            self.engine.relax(&subject, wanted, Origin::new(None, span), control)?;
        // A second refusal is final.
        self.spurned_floor = Some(self.spurned_floor.map_or(floor, |_| f64::NEG_INFINITY));
        if is_taken {
            self.relaxed_floor = Some(floor);
            let text = "A linear program runs beside the solver. When multiples of the constraints \
                add up to a contradiction, it gives the solver that as a clause.";
            self.notes.push(Note { span, name: catalogue::IMPLIED_SUM.name, text: text.into() });
        }
        Ok(true)
    }

    /// Whether there is a linear program, or one that has been turned down only once.
    pub(super) fn may_relax(&mut self) -> bool {
        let least = self.costs.first().map_or(0.0, |&cost| self.engine.least(cost) as f64);
        self.relaxed_floor.is_some() || self.spurned_floor.is_some_and(|floor| floor > least + 2.0)
    }

    /// How high the program's bound must be to pay. It must beat propagation. Where all else is
    /// clauses, it must be near the best too, since CaDiCaL is much faster with no propagator at all.
    fn wanted_floor(&mut self, best: f64) -> f64 {
        let least = self.costs.first().map_or(0.0, |&cost| self.engine.least(cost) as f64);
        let raised = least + (0.1 * (best - least)).min(2.0);
        match self.engine.is_all_clauses() && !self.is_rivalled {
            true => raised.max(best - (NEAR * best.abs()).max(2.0)),
            false => raised,
        }
    }

    /// The cells of any solution.
    pub(super) fn first_solution(&mut self, control: &Control) -> Result<Option<Vec<i64>>, Halt> {
        loop {
            match self.seek_first(0, control)? {
                Outcome::Found(cells) => return Ok(Some(cells)),
                Outcome::Impossible => return Ok(None),
                Outcome::Undecided => {}
            }
        }
    }

    /// One turn of the search for any solution. They grow, and the linear program has every other one.
    /// `elsewhere` is the work that has gone into other searches.
    pub(super) fn seek_first(
        &mut self,
        elsewhere: u64,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        if let Some(cells) = self.loosen_guess(control)? {
            return Ok(Outcome::Found(cells));
        }
        self.relax_if_hard(None, control)?;
        // Each new question sets CaDiCaL's own schedules back, so it is disturbed seldom when alone.
        let growth =
            if self.relaxed_floor.is_none() && self.engine.is_all_clauses() { 5 } else { 1 };
        let length = (self.engine.work().saturating_sub(elsewhere) * growth)
            .clamp(FIRST_TURN, LONGEST_TURN)
            .min(self.work_until_hard());
        self.turns += u32::from(self.relaxed_floor.is_some());
        self.engine.uses_program = self.turns % 2 == 1;
        let assumed = self.assumptions(true);
        // The listing that follows then needs a new solver, which only a long search makes up for.
        let is_long = self.engine.work() >= WORK_BEFORE_GRANTING && !self.engine.is_watched();
        if let Some(symmetry) = self.symmetry.filter(|it| is_long && assumed.contains(it))
            && self.costs.is_empty()
        {
            self.engine.grant(symmetry);
            self.engine.remembers_best = true;
        }
        self.engine.solve(&assumed, Some(length as i32), control)
    }

    /// Translates again until the guess leaves a solution, which is returned, or none is made.
    /// This gives the variables new meanings, but never once a solution has been found.
    pub(super) fn loosen_guess(&mut self, control: &Control) -> Result<Option<Vec<i64>>, Halt> {
        while let Some(guess) = self.guess.filter(|_| !self.has_solution) {
            let assumed = self.assumptions(true);
            let outcome = self.engine.solve(&assumed, Some(CONFLICTS_PER_GUESS), control)?;
            if let Outcome::Found(cells) = outcome {
                self.has_solution = true;
                return Ok(Some(cells));
            }
            let (options, tuning) = (self.options.clone(), self.tuning.clone());
            let mut looser =
                translate(self.base.clone(), options, tuning, Some(guess + 1), control)?;
            for extension in &self.extensions {
                looser.push(extension.model.clone(), control)?;
            }
            looser.engine.inherit(&self.engine);
            *self = looser;
        }
        Ok(None)
    }

    pub(super) fn push(&mut self, model: Arc<Model>, control: &Control) -> Result<(), Halt> {
        let started = Instant::now();
        let added = self.model().constraints.len()..model.constraints.len();
        let added = added.filter(|&index| model.constraints[index].purpose != Purpose::Symmetry);
        let encoder = &mut self.engine.encoder;
        let roots = encoder.flat.constraints(&model, added, control)?;
        let (before, selector) = (encoder.checkpoint(), encoder.switch());
        encoder.require(roots.into_iter().map(|root| (root, Some(selector))), control)?;
        self.extensions.push(Extension { model, selector, before });
        self.engine.translate_time += started.elapsed();
        Ok(())
    }

    pub(super) fn pop(&mut self) -> bool {
        let Some(extension) = self.extensions.pop() else { return false };
        self.engine.roll_back(extension.before);
        self.engine.retire(extension.selector);
        true
    }
}
