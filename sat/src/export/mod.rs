//! Writes a model for other solvers.
//!
//! Invariant: an export has the model's solutions, one to one, and its optimum.

mod dimacs;
mod eclipse;
mod lower;
mod minion;
mod minizinc;
mod naming;
mod program;

use std::path::Path;
use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::model::{Goal, Model, Purpose};
use essence_lang::spec::Direction;
use itertools::Itertools;

use crate::Tuning;
use crate::ground::{Flat, declared_at};
use dimacs::Projection;
use lower::Lowering;
use program::{Program, Statement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    EssencePrime,
    Dimacs,
    MiniZinc,
    Minion,
    Eclipse,
}

impl Target {
    pub const ALL: [Target; 5] =
        [Self::EssencePrime, Self::Dimacs, Self::MiniZinc, Self::Minion, Self::Eclipse];
    /// What users type for each of [`Target::ALL`].
    pub const NAMES: [&str; 5] = ["eprime", "dimacs", "minizinc", "minion", "eclipse"];
    pub const EXTENSIONS: [&str; 5] = ["eprime", "cnf", "mzn", "minion", "ecl"];

    /// The target with this name or file extension, in any letter case.
    pub fn named(word: &str) -> Option<Self> {
        let is_meant = |target: &Target| {
            let words =
                [Self::NAMES[*target as usize], Self::EXTENSIONS[*target as usize], target.title()];
            words.iter().any(|known| known.eq_ignore_ascii_case(word))
        };
        Self::ALL.into_iter().find(is_meant)
    }

    /// The target that the file's extension stands for.
    pub fn of_file(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub fn title(self) -> &'static str {
        ["Essence'", "DIMACS", "MiniZinc", "Minion", "ECLiPSe"][self as usize]
    }
}

/// A [`Target`], or a variant of one. Unlike the list of targets, this one may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    Plain(Target),
    /// DIMACS as the model counting competition has it, for projected counts.
    Counting,
}

impl ExportFormat {
    pub const NAMES: [&str; 6] = ["eprime", "dimacs", "pmc", "minizinc", "minion", "eclipse"];
    pub const EXTENSIONS: [&str; 6] = ["eprime", "cnf", "pmc", "mzn", "minion", "ecl"];

    /// The format with this name or file extension, in any letter case.
    pub fn named(word: &str) -> Option<Self> {
        let counting = word.eq_ignore_ascii_case("pmc").then_some(Self::Counting);
        Target::named(word).map(Self::Plain).or(counting)
    }

    pub fn of_file(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Plain(target) => target.title(),
            Self::Counting => "DIMACS for model counters",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Export {
    pub target: Target,
    /// Keep the constraints that rule out some renamings of each solution. An optimum survives
    /// them, and a count does not.
    pub break_symmetry: bool,
    pub max_clauses: usize,
}

impl Export {
    pub fn write(&self, model: &Arc<Model>, control: &Control) -> Result<String, Halt> {
        self.write_tuned(model, &Tuning::default(), control)
    }

    /// Only clauses are made by passes, so only they depend on the tuning.
    pub(crate) fn write_tuned(
        &self,
        model: &Arc<Model>,
        tuning: &Tuning,
        control: &Control,
    ) -> Result<String, Halt> {
        /// Minion's integers have 31 bits, and ECLiPSe keeps bounds in floating point.
        const MINION_BITS: u32 = 30;
        const ECLIPSE_BITS: u32 = 53;
        const MINIZINC_BITS: u32 = 63;
        Ok(match self.target {
            Target::EssencePrime => model.essence_prime(self.break_symmetry, control)?,
            Target::Dimacs => dimacs::write(self, Projection::Independent, model, tuning, control)?,
            Target::MiniZinc => {
                minizinc::write(&self.program(model, MINIZINC_BITS, control)?, model)
            }
            Target::Minion => minion::write(&self.program(model, MINION_BITS, control)?, model),
            Target::Eclipse => eclipse::write(&self.program(model, ECLIPSE_BITS, control)?, model),
        })
    }

    /// DIMACS as the model counting competition has it for projected counts, whatever the target.
    pub(crate) fn write_for_counting(
        &self,
        model: &Arc<Model>,
        tuning: &Tuning,
        control: &Control,
    ) -> Result<String, Halt> {
        dimacs::write(self, Projection::Shown, model, tuning, control)
    }

    /// What the export cannot carry over.
    pub fn warnings(&self, model: &Model) -> Vec<Diagnostic> {
        let dropped = model.objective.iter().filter(|_| self.target == Target::Dimacs);
        let warning = |goal: &Goal| {
            Diagnostic::warning("DIMACS has no objective, so the file has the constraints alone")
                .at(goal.span, "left out")
                .help("`essence solve --solver COMMAND` optimises with any SAT solver")
        };
        dropped.map(warning).collect()
    }

    /// Refuses a number of more than `bits` binary digits, which the solver would get wrong.
    fn program(&self, model: &Model, bits: u32, control: &Control) -> Result<Program, Halt> {
        let is_kept = |&position: &usize| {
            self.break_symmetry || model.constraints[position].purpose != Purpose::Symmetry
        };
        let mut flat = Flat::new(model, self.max_clauses, control)?;
        let roots =
            flat.constraints(model, (0..model.constraints.len()).filter(is_kept), control)?;
        let mut goal = flat.costs(model, control)?;
        if model.objective.as_ref().is_some_and(|goal| goal.direction == Direction::Maximising) {
            goal.iter_mut().for_each(|cost| *cost = flat.graph.negate(*cost));
        }
        let check = |largest: u128, span| match largest < (1 << bits) - 2 {
            true => Ok(()),
            false => {
                Err(Diagnostic::error(format!("a number is too large for {}", self.target.title()))
                    .at(span, format!("this may reach {largest}"))
                    .note(format!("its integers stay below 2**{bits}"))
                    .help("use smaller domains, or export to eprime or dimacs"))
            }
        };
        for variable in &model.variables {
            let values = &variable.domain.values;
            let largest =
                [values.first(), values.last()].map(|end| end.unwrap_or(0).unsigned_abs());
            check(largest[0].max(largest[1]).into(), declared_at(model, variable))?;
        }
        let mut lowering =
            Lowering::new(&flat.graph, model.cell_count(), self.max_clauses, control);
        let mut last_origin = String::new();
        for (position, roots) in &roots.iter().chunk_by(|root| root.origin.constraint()) {
            let origin = position.map(|position| model.origin(position)).unwrap_or_default();
            if origin != last_origin {
                lowering.state(Statement::Comment(origin.clone()));
            }
            last_origin = origin;
            for root in roots {
                lowering.require(root.bit, root.origin.span)?;
                check(lowering.largest(), root.origin.span)?;
            }
        }
        if let Some(objective) = &model.objective {
            lowering.state(Statement::Comment("The objective".into()));
            lowering.optimise(objective.direction, &goal, objective.span)?;
            check(lowering.largest(), objective.span)?;
        }
        Ok(lowering.finish())
    }
}
