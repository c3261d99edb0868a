//! Which representation each level gets: by name, by a model's number, or by estimated size.

mod catalogue;
mod levels;
mod plan;

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

pub use catalogue::{Catalogue, Listed};
pub use levels::{Alternative, Level, alternatives};
pub(super) use plan::Plan;

use super::context::Constants;
use super::hidden::{self, Hidden};
use super::shape::Shape;
use super::{Refinement, assemble, estimate, representations, symmetry};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::instance::{Binding, Instance};
use crate::model::Model;
use crate::spec::DeclId;
use plan::{Obstacle, Picks, Planner};

/// The most models that are refined and estimated in search of the default.
const TRIALS: u64 = 48;
/// The most terms in all of those together, so that a long spec is not refined many times.
const TRIAL_TERMS: u64 = 100_000;
/// A representation with fewer variables gives way only to one that is estimated this much smaller.
const MARGIN: f64 = 0.8;
/// The solver finds routes among slots and not among successors, so those must save far more.
const SUCCESSORS_MARGIN: f64 = 0.25;
/// One with this many times the variables of the best so far has clauses is not tried.
const HOPELESS: u64 = 2;

/// A plan for each decision variable whose domain is defined.
pub(super) type Plans = Vec<(DeclId, Arc<Plan>)>;

/// Which of an instance's models is wanted. The default is model 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choice {
    number: Option<usize>,
    /// The model to start from, level by level.
    base: Picks,
    changes: Vec<(String, String)>,
}

impl Choice {
    pub fn numbered(number: usize) -> Self {
        Self { number: (number != 1).then_some(number), ..Self::default() }
    }

    /// The same, with `level` (`network`, `network.member`) represented so (`occurrence`, or
    /// `occurrence+explicit` for a channelled pair). `refine` rejects names that do not fit.
    pub fn with(mut self, level: &str, representation: &str) -> Self {
        self.changes.push((level.into(), representation.into()));
        self
    }

    /// The model's number, if it was chosen by number alone.
    pub fn number(&self) -> Option<usize> {
        (self.changes.is_empty() && self.base.is_empty()).then(|| self.number.unwrap_or(1))
    }

    fn of(plans: &Plans) -> Self {
        Self { base: picks(plans), ..Self::default() }
    }
}

fn levels(plans: &Plans) -> impl Iterator<Item = &Plan> {
    plans.iter().flat_map(|(_, plan)| plan.levels()).map(|(_, level)| level)
}

fn picks(plans: &Plans) -> Picks {
    levels(plans).map(|level| (level.path.clone(), level.name())).collect()
}

fn summary(instance: &Instance, plans: &Plans) -> String {
    let described =
        plans.iter().map(|(id, plan)| (&instance.spec.declaration(*id).name, plan.summary()));
    let chosen = described
        .filter(|(_, summary)| !summary.is_empty())
        .map(|(name, summary)| format!("{name}: {summary}"));
    Some(chosen.format("; ").to_string())
        .filter(|summary| !summary.is_empty())
        .unwrap_or("nothing to choose".into())
}

fn is_inside(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'))
}

fn planned(
    instance: &Instance,
    demands: &Picks,
    wishes: &Picks,
) -> Result<Plans, (DeclId, Obstacle)> {
    let spec = &instance.spec;
    let plan = |(id, written)| {
        let (Binding::Domain(Some(domain)), declared) =
            (instance.binding(id), spec.declaration(id))
        else {
            return None;
        };
        let planned = Planner::new(demands, wishes)
            .plan(&Shape::new(spec, written, domain.clone()), &declared.name);
        Some(planned.map(|plan| (id, plan)).map_err(|obstacle| (id, obstacle)))
    };
    let declared = spec.declarations.iter().enumerate();
    let hidden =
        declared.filter_map(|(at, declared)| Some((DeclId(at), hidden::domain_of(declared)?)));
    spec.finds().chain(hidden).filter_map(plan).collect()
}

pub(super) fn lightest_plans(instance: &Instance) -> Option<Plans> {
    planned(instance, &Picks::new(), &Picks::new()).ok()
}

/// Makes the models of one instance.
struct Maker<'a> {
    /// With the hidden variables declared.
    instance: Arc<Instance>,
    hidden: Hidden,
    control: &'a Control,
    constants: Rc<Constants>,
}

struct Candidate {
    plans: Plans,
    model: Model,
    estimate: u64,
}

impl<'a> Maker<'a> {
    fn new(instance: &Arc<Instance>, control: &'a Control) -> Self {
        let (instance, hidden) = Hidden::of(instance, &hidden::subjects(&instance.spec), control);
        Self { instance, hidden, control, constants: Rc::default() }
    }

    fn plans(&self, demands: &Picks, wishes: &Picks) -> Result<Plans, (DeclId, Obstacle)> {
        planned(&self.instance, demands, wishes)
    }

    /// `plans` with one level changed. The levels inside it keep their representations if they can.
    fn changed(
        &self,
        plans: &Plans,
        demands: &Picks,
        path: &str,
        name: &str,
    ) -> Result<Plans, Obstacle> {
        let mut demands = demands.clone();
        demands.insert(path.into(), name.into());
        self.plans(&demands, &picks(plans)).map_err(|(_, obstacle)| obstacle)
    }

    fn refusal(&self, (id, obstacle): (DeclId, Obstacle)) -> Diagnostic {
        let declared = self.instance.spec.declaration(id);
        match obstacle.request() {
            Some(_) => Diagnostic::error(obstacle.to_string()).at(declared.span, "declared here"),
            None => Diagnostic::error(format!("`{}` is too large to represent", declared.name))
                .at(declared.span, obstacle.to_string())
                .help(
                    "bound each collection in it with `size` or `maxSize`, or use smaller domains",
                ),
        }
    }

    fn model(&self, plans: &Plans) -> Result<Model, Halt> {
        assemble(&self.instance, &self.hidden, plans, &self.constants, self.control)
    }

    fn candidate(&self, plans: Plans) -> Result<Candidate, Halt> {
        let model = self.model(&plans)?;
        let estimate = estimate::clauses(&model, self.control);
        self.control.check()?;
        Ok(Candidate { plans, model, estimate })
    }

    /// The inner `Err` says why these plans give no model.
    fn attempt(&self, plans: Plans) -> Result<Result<Candidate, String>, Halt> {
        match self.candidate(plans) {
            Err(Halt::Failed(errors)) => {
                Ok(Err(errors.into_iter().map(|error| error.message).join("; ")))
            }
            other => other.map(Ok),
        }
    }

    /// Changes one level at a time, outermost first, wherever that makes the model clearly smaller.
    /// Also gives the estimate of the nearest rival.
    fn smallest(&self, demands: &Picks, wishes: &Picks) -> Result<(Candidate, Option<u64>), Halt> {
        let plans = self.plans(demands, wishes).map_err(|failure| self.refusal(failure))?;
        let mut best = self.candidate(plans)?;
        let mut settled: FxHashSet<_> = demands.keys().chain(wishes.keys()).cloned().collect();
        let size =
            best.model.constraints.iter().map(|constraint| constraint.term.size).sum::<u64>();
        let (mut trials, mut rival) =
            (TRIALS.min(TRIAL_TERMS / (size + best.plans.len() as u64).max(1)), None);
        while trials > 0
            && let Some((path, names)) = next_open(&best.plans, &settled)
        {
            for name in names {
                trials = trials.saturating_sub(1);
                let Ok(plans) = self.changed(&best.plans, demands, &path, name) else { continue };
                let loses = |path| {
                    picks(&best.plans).contains_key(path) && !picks(&plans).contains_key(path)
                };
                if demands.keys().any(loses) || weight(&plans) / HOPELESS > best.estimate {
                    continue;
                }
                let Ok(mut other) = self.attempt(plans)? else { continue };
                // A model in which a product has room comes before one that is smaller.
                let [old, new] = [&best, &other].map(|it| it.model.refinement().may_overflow);
                let is_successors = name == representations::SUCCESSORS.name;
                let margin = if is_successors { SUCCESSORS_MARGIN } else { MARGIN };
                if old && !new
                    || old == new && (other.estimate as f64) < margin * best.estimate as f64
                {
                    std::mem::swap(&mut best, &mut other);
                }
                rival = Some(rival.unwrap_or(u64::MAX).min(other.estimate));
            }
            settled.insert(path);
        }
        Ok((best, rival))
    }
}

fn weight(plans: &Plans) -> u64 {
    plans.iter().map(|(_, plan)| plan.weight).fold(0, u64::saturating_add)
}

/// The first level that is not settled, with the representations that it does not have.
fn next_open(plans: &Plans, settled: &FxHashSet<String>) -> Option<(String, Vec<&'static str>)> {
    let level = levels(plans).find(|level| !settled.contains(&level.path))?;
    let names = representations::of(level.shape.ty()).1.into_iter().map(|choice| choice.name);
    Some((level.path.clone(), names.filter(|name| *name != level.name()).collect()))
}

pub(super) fn chosen(
    instance: &Arc<Instance>,
    choice: &Choice,
    control: &Control,
) -> Result<Model, Halt> {
    let maker = Maker::new(instance, control);
    let base = match choice.number {
        Some(number) => picks(&catalogue::plans_of(instance, number, control)?),
        None => choice.base.clone(),
    };
    let demands = choice.changes.iter().cloned().collect();
    let (best, rival) = maker.smallest(&demands, &base)?;
    check_levels(&choice.changes, &best.plans)?;

    let mut model = best.model;
    let times = rival.map(|rival| rival as f64 / best.estimate.max(1) as f64);
    let reason = match times {
        _ if levels(&best.plans).next().is_none() => {
            "Every variable has only one representation.".into()
        }
        _ if *choice != Choice::default() => "Your choice. Model 1 is the default.".into(),
        Some(times @ 1.1..) => {
            format!("Estimated to be the smallest here, by a factor of {times:.1}.")
        }
        Some(..MARGIN) => {
            "Another is estimated to be smaller, but this one suits the solver better.".into()
        }
        Some(_) => {
            "It has the fewest variables, and no other is estimated to be clearly smaller here."
                .into()
        }
        None => "The others are far larger here, or do not fit.".into(),
    };
    model.provenance = Arc::new(Refinement { reason, ..model.refinement().clone() });
    symmetry::add_breaking(&mut model, control)?;
    Ok(model)
}

/// A change must name a level, unless a later change further out has done away with it.
fn check_levels(changes: &[(String, String)], plans: &Plans) -> Result<(), Diagnostic> {
    let present = picks(plans);
    let is_lost = |number: usize, path: &str| {
        !present.contains_key(path)
            && !changes[number..].iter().any(|later| is_inside(path, &later.0))
    };
    let Some((_, (path, _))) =
        changes.iter().enumerate().find(|(number, (path, _))| is_lost(*number, path))
    else {
        return Ok(());
    };
    let error =
        Diagnostic::error(format!("there is no level `{path}` with a choice of representation"));
    Err(match present.is_empty() {
        true => error.note("every variable here has only one representation"),
        false => error.help(format!("the levels are {}", present.keys().join(", "))),
    })
}

/// Two significant figures, since that is all that an estimate is good for.
fn rounded(number: u64) -> u64 {
    let unit = 10u64.pow(number.max(1).ilog10().saturating_sub(1));
    number.saturating_add(unit / 2) / unit * unit
}
