//! A representation for each level of a domain: the one asked for, or else the one with the
//! fewest variables.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::refine::representations::{self, CHANNELLED, Representation};
use crate::refine::shape::Shape;

/// The most cells that one decision variable may take.
pub(super) const CELL_LIMIT: u64 = 20_000_000;
/// After so many levels have been weighed, each further one takes the first that fits.
const WEIGHING_LIMIT: usize = 2_000;
/// A large integer takes about so many Booleans.
const HEAVIEST_SCALAR: u64 = 200;

/// The name of a representation, by the path of its level.
pub(super) type Picks = BTreeMap<String, String>;

#[derive(Debug)]
pub(in crate::refine) struct Plan {
    pub(in crate::refine) representation: &'static Representation,
    pub(in crate::refine) shape: Shape,
    pub(in crate::refine) inner: Vec<Arc<Plan>>,
    pub(super) path: String,
    cells: u64,
    /// Roughly how many Booleans the cells come to.
    pub(super) weight: u64,
}

/// Why a level has no plan.
#[derive(Clone, Debug)]
pub(super) enum Obstacle {
    /// What a representation needs and the domain lacks.
    Lacks(String),
    TooManyCells,
    /// The representation that was asked for by name does not fit.
    Refused {
        path: String,
        name: String,
        cause: Box<Obstacle>,
    },
    /// What was asked for is no representation of this level.
    Misnamed {
        path: String,
        complaint: String,
    },
}

impl Obstacle {
    /// The level of the request that cannot be met, if a request is to blame.
    pub(super) fn request(&self) -> Option<&str> {
        match self {
            Self::Refused { path, .. } | Self::Misnamed { path, .. } => Some(path),
            Self::Lacks(_) | Self::TooManyCells => None,
        }
    }

    pub(super) fn root_cause(&self) -> &Self {
        match self {
            Self::Refused { cause, .. } => cause.root_cause(),
            _ => self,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lacks(need) => f.write_str(need),
            Self::TooManyCells => {
                write!(f, "it would take more than {} million variables", CELL_LIMIT / 1_000_000)
            }
            Self::Refused { path, name, cause } => {
                write!(f, "`{path}` cannot be {name} here: {cause}")
            }
            Self::Misnamed { path, complaint } => write!(f, "`{path}` {complaint}"),
        }
    }
}

pub(super) struct Planner<'a> {
    /// These must be met.
    demands: &'a Picks,
    /// These are met where they can be.
    wishes: &'a Picks,
    planned: FxHashMap<String, Result<Arc<Plan>, Obstacle>>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(demands: &'a Picks, wishes: &'a Picks) -> Self {
        Self { demands, wishes, planned: FxHashMap::default() }
    }

    pub(super) fn plan(&mut self, shape: &Shape, path: &str) -> Result<Arc<Plan>, Obstacle> {
        let choices = representations::of(shape.ty()).1;
        if let [only] = choices[..] {
            return self.with(only, shape, path);
        }
        if let Some(planned) = self.planned.get(path) {
            return planned.clone();
        }
        let planned = match (self.demands.get(path), self.wishes.get(path)) {
            (Some(name), _) => self.named(name, shape, path),
            // To fall back here would drop the demand, not meet it.
            (_, Some(name)) if self.demands.keys().any(|inner| super::is_inside(inner, path)) => {
                self.named(name, shape, path)
            }
            (_, Some(name)) => {
                self.named(name, shape, path).or_else(|_| self.lightest(&choices, shape, path))
            }
            _ => self.lightest(&choices, shape, path),
        };
        self.planned.insert(path.into(), planned.clone());
        planned
    }

    /// Prefers a representation that has every level of which something is demanded.
    fn lightest(
        &mut self,
        choices: &[&'static Representation],
        shape: &Shape,
        path: &str,
    ) -> Result<Arc<Plan>, Obstacle> {
        let (mut fitting, mut reasons) = (vec![], vec![]);
        for representation in choices {
            if fitting.is_empty() || self.planned.len() < WEIGHING_LIMIT {
                match self.with(representation, shape, path) {
                    Ok(plan) => fitting.push(plan),
                    Err(reason) => reasons.push(reason),
                }
            }
        }
        let unmet = |plan: &Plan| {
            let levels = plan.levels();
            let is_met = |path: &&String| levels.iter().any(|(_, level)| level.path == **path);
            self.demands.keys().filter(|path| !is_met(path)).collect_vec()
        };
        let most_telling = || {
            reasons
                .iter()
                .max_by_key(|reason| matches!(reason.root_cause(), Obstacle::TooManyCells))
                .cloned()
                .unwrap_or(Obstacle::TooManyCells)
        };
        let best = fitting.into_iter().min_by_key(|plan| (unmet(plan).len(), plan.weight));
        let best = best.ok_or_else(most_telling)?;
        // A demand that was refused must be reported, not dodged by leaving its level out.
        let refusal = |path: &String| reasons.iter().find(|reason| reason.request() == Some(path));
        unmet(&best).into_iter().find_map(refusal).cloned().map_or(Ok(best), Err)
    }

    fn named(&mut self, name: &str, shape: &Shape, path: &str) -> Result<Arc<Plan>, Obstacle> {
        let (constructor, choices) = representations::of(shape.ty());
        let misnamed = |complaint| Obstacle::Misnamed { path: path.into(), complaint };
        let mut single = |name: &str| {
            let Some(representation) =
                choices.iter().find(|choice| choice.name.eq_ignore_ascii_case(name.trim()))
            else {
                let names = choices.iter().map(|choice| choice.name).join(", ");
                return Err(misnamed(format!(
                    "is a {constructor}, which has no representation `{name}`; it has {names}"
                )));
            };
            self.with(representation, shape, path).map_err(|cause| Obstacle::Refused {
                path: path.into(),
                name: name.into(),
                cause: cause.into(),
            })
        };
        let Some((first, second)) = name.split_once('+') else { return single(name) };
        let inner = vec![single(first)?, single(second)?];
        if inner[0].name() == inner[1].name() {
            return Err(misnamed(
                "can only be channelled between two different representations".into(),
            ));
        }
        let (cells, weight) =
            (inner[0].cells + inner[1].cells, inner[0].weight.saturating_add(inner[1].weight));
        let shape = Shape { attributes: vec![], ..shape.clone() };
        Ok(Arc::new(Plan {
            representation: &CHANNELLED,
            shape,
            inner,
            path: path.into(),
            cells,
            weight,
        }))
    }

    fn with(
        &mut self,
        representation: &'static Representation,
        shape: &Shape,
        path: &str,
    ) -> Result<Arc<Plan>, Obstacle> {
        let fit = (representation.fit)(shape).map_err(Obstacle::Lacks)?;
        let each = if shape.ty().is_scalar() {
            shape.count().saturating_sub(1).clamp(1, HEAVIEST_SCALAR)
        } else {
            1
        };
        let (mut cells, mut weight, mut inner) =
            (fit.cells, fit.cells.saturating_mul(each), vec![]);
        for level in fit.inner {
            let path = if level.label.is_empty() {
                path.to_string()
            } else {
                format!("{path}.{}", level.label)
            };
            let plan = self.plan(&level.shape, &path)?;
            cells = cells.saturating_add(plan.cells.max(1).saturating_mul(level.copies));
            weight = weight.saturating_add(plan.weight.saturating_mul(level.copies));
            inner.push(plan);
        }
        if cells > CELL_LIMIT {
            return Err(Obstacle::TooManyCells);
        }
        Ok(Arc::new(Plan {
            representation,
            shape: shape.clone(),
            inner,
            path: path.into(),
            cells,
            weight,
        }))
    }
}

impl Plan {
    pub(super) fn is_channelled(&self) -> bool {
        std::ptr::eq(self.representation, &CHANNELLED)
    }

    /// Empty if the level has no choice.
    pub(super) fn name(&self) -> String {
        match self.is_channelled() {
            true => self.inner.iter().map(|half| half.name()).join("+"),
            false => self.representation.name.into(),
        }
    }

    fn below(&self) -> Vec<&Plan> {
        let halves = if self.is_channelled() {
            self.inner.iter().map(Arc::as_ref).collect()
        } else {
            vec![self]
        };
        halves
            .into_iter()
            .flat_map(|half| half.inner.iter().map(Arc::as_ref))
            .unique_by(|plan| &plan.path)
            .collect()
    }

    /// The levels that have a choice, outermost first, each with its depth.
    pub(super) fn levels(&self) -> Vec<(usize, &Plan)> {
        let own = (!self.representation.name.is_empty()).then_some((0, self));
        let inner = self.below().into_iter().flat_map(Plan::levels);
        own.into_iter()
            .chain(inner.map(|(depth, plan)| (depth + usize::from(own.is_some()), plan)))
            .collect()
    }

    /// `explicit of occurrence`
    pub(super) fn summary(&self) -> String {
        let inner: Vec<_> = self
            .below()
            .into_iter()
            .map(Plan::summary)
            .filter(|summary| !summary.is_empty())
            .collect();
        let inner =
            if inner.len() > 1 { format!("({})", inner.join(", ")) } else { inner.concat() };
        [self.name(), inner].into_iter().filter(|part| !part.is_empty()).join(" of ")
    }
}
