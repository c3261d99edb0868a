//! What a model chose at each level, and what else it could have chosen.

use std::sync::Arc;

use itertools::Itertools;

use super::{Choice, Maker, Picks, Plan, catalogue, levels, rounded, summary};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::refine::estimate;
use crate::refine::representations::{self, CHANNELLED, Representation};
use crate::spec::DeclId;

/// A model with no more clauses than this is offered, even if it is too large to be numbered.
const WORTH_TRYING: u64 = 1_000_000;

/// One level of one decision variable, and how it is represented.
#[derive(Clone, Debug)]
pub struct Level {
    pub owner: DeclId,
    /// Its name for [`Choice::with`].
    pub path: String,
    pub depth: usize,
    /// `set`, `partition`, ...
    pub constructor: &'static str,
    pub representation: String,
    /// For students. Its first sentence stands alone.
    pub lesson: String,
}

/// One way to represent a level.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub representation: String,
    pub lesson: String,
    pub current: bool,
    /// The model's rough clause count with it, or why it cannot be used here.
    pub estimate: Result<u64, String>,
    /// The current model, changed at this level alone.
    pub choice: Choice,
}

fn lesson(representation: &Representation) -> String {
    format!("{} For example, {}", representation.lesson, representation.example)
}

/// Every representation of the level's constructor, then every channelled pair.
pub(super) fn names(level: &Plan) -> Vec<(String, &'static Representation)> {
    let choices = representations::of(level.shape.ty()).1;
    let pairs = choices
        .iter()
        .tuple_combinations()
        .map(|(a, b)| (format!("{}+{}", a.name, b.name), &CHANNELLED));
    choices.iter().map(|choice| (choice.name.to_string(), *choice)).chain(pairs).collect()
}

pub fn alternatives(
    model: &Model,
    path: &str,
    control: &Control,
) -> Result<Vec<Alternative>, Halt> {
    let (plans, maker) = (&model.refinement().plans, Maker::new(&model.instance, control));
    let Some(level) = levels(plans).find(|level| level.path == path) else {
        let error = super::check_levels(&[(path.into(), String::new())], plans).err();
        return Err(error.unwrap_or_else(|| Diagnostic::error("there is no such level")).into());
    };
    let limit = catalogue::limit(estimate::clauses(model, control)).max(WORTH_TRYING);
    let mut found = vec![];
    for (name, representation) in names(level) {
        let current = name.split('+').sorted().eq(level.name().split('+').sorted());
        let estimate = match maker.changed(plans, &Picks::new(), path, &name) {
            Ok(plans) => maker.within(plans, limit)?.map(|candidate| rounded(candidate.estimate)),
            Err(_) if name.contains('+') => continue,
            Err(obstacle) => Err(obstacle.root_cause().to_string()),
        };
        let choice = model.choice().with(path, &name);
        found.push(Alternative {
            representation: name,
            lesson: lesson(representation),
            current,
            estimate,
            choice,
        });
    }
    Ok(found)
}

impl Model {
    /// The levels that have a choice, outermost first.
    pub fn levels(&self) -> Vec<Level> {
        let of_find = |(owner, plan): &(DeclId, Arc<Plan>)| {
            let level = |(depth, level): (usize, &Plan)| Level {
                owner: *owner,
                path: level.path.clone(),
                depth,
                constructor: representations::of(level.shape.ty()).0,
                representation: level.name(),
                lesson: lesson(level.representation),
            };
            plan.levels().into_iter().map(level).collect_vec()
        };
        self.refinement().plans.iter().flat_map(of_find).collect()
    }

    /// `network: explicit of occurrence`
    pub fn summary(&self) -> String {
        summary(&self.instance, &self.refinement().plans)
    }

    /// Why these representations, in a sentence.
    pub fn reason(&self) -> &str {
        &self.refinement().reason
    }

    /// The choice that gives this very model, level by level.
    pub fn choice(&self) -> Choice {
        Choice::of(&self.refinement().plans)
    }
}
