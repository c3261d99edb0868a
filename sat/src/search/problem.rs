//! A translated model in its solver, with the extensions that have been pushed on it.

use std::sync::Arc;
use std::time::Instant;

use essence_lang::control::{Control, Halt};
use essence_lang::model::{Model, Purpose};

use super::translate::translate;
use super::{Engine, Options, Outcome};
use crate::encode::Checkpoint;
use crate::flat::{Bit, View};
use crate::origin::Origin;
use crate::relax::Floor;
use crate::{Literal, Note, Tuning};

const CONFLICTS_PER_GUESS: i32 = 3000;
const CONFLICTS_PER_HINT: i32 = 300;
/// How many of the hints each try leaves out.
const HINTS_SPARED: [usize; 3] = [0, 12, 40];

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
    /// What the linear constraints say of the first cost.
    pub(super) floor: Option<Floor>,
    /// Values that are likely to lead to a solution, the surest first.
    pub(super) hints: Vec<Bit>,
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

    /// The cells of any solution.
    pub(super) fn first_solution(&mut self, control: &Control) -> Result<Option<Vec<i64>>, Halt> {
        if let Some(cells) = self.loosen_guess(control)? {
            return Ok(Some(cells));
        }
        let hints = self.engine.assume(&self.hints, Origin::default(), None, control)?;
        for spared in HINTS_SPARED.into_iter().filter(|&spared| spared < hints.len()) {
            // Breaking symmetry could rule out just the solution that the hints lead to.
            let assumed = [&self.assumptions(false), &hints[..hints.len() - spared]].concat();
            let outcome = self.engine.solve(&assumed, Some(CONFLICTS_PER_HINT), control)?;
            if let Outcome::Found(cells) = outcome {
                return Ok(Some(cells));
            }
        }
        match self.engine.solve(&self.assumptions(true), None, control)? {
            Outcome::Found(cells) => Ok(Some(cells)),
            _ => Ok(None),
        }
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
