//! Finds a minimal set of constraints that cannot hold together.

use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::model::{Model, Purpose};
use essence_lang::source::Span;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::encode::Encoder;
use crate::flat::Bit;
use crate::ground::Flat;
use crate::origin::Origin;
use crate::search::{Engine, Outcome};
use crate::{Literal, Options};

const FIRST_CONFLICTS: i32 = 1000;

/// One model constraint, narrowed to one binding of its outer `forAll`s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Culprit {
    /// A position in [`Model::constraints`].
    pub constraint: usize,
    /// The narrowest source text that is known to cover it.
    pub span: Span,
    /// Such as `pair = {2, 3}`. Empty outside any quantifier.
    pub bindings: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub culprits: Vec<Culprit>,
    /// False if the search was stopped early: the culprits conflict, but some may be innocent.
    pub minimal: bool,
}

/// A conflict among the constraints of `model`, or `None` if it has a solution.
///
/// The spec's constraints are blamed first, with every domain taken for granted. Then the
/// structural constraints that the conflict needs are added, since attributes count as constraints.
pub fn find_conflict(
    model: &Arc<Model>,
    options: &Options,
    control: &Control,
) -> Result<Option<Conflict>, Halt> {
    let mut trial = trial(model, options, control)?;
    if !trial.conflicts_without(|_| false)? {
        return Ok(None);
    }
    let minimal = match trial.minimise() {
        Ok(()) => true,
        Err(Halt::Cancelled | Halt::TimedOut) => false,
        Err(failure) => return Err(failure),
    };
    let scopes = &trial.engine.encoder.flat.scopes;
    let blamed = trial.guilty.iter().chain(&trial.open);
    let blamed = blamed.sorted_by_key(|suspect| (suspect.is_structural, suspect.selector));
    let culprits = blamed.map(|Suspect { origin, .. }| Culprit {
        constraint: origin.constraint().unwrap_or_default(),
        span: origin.span,
        bindings: scopes.describe(origin.scope, &model.instance),
    });
    Ok(Some(Conflict { culprits: culprits.collect(), minimal }))
}

#[derive(Clone, Copy)]
struct Suspect {
    origin: Origin,
    is_structural: bool,
    selector: Literal,
}

/// Encodes the model with a selector for each suspect. Nothing is simplified, since that would
/// let one constraint's consequences outlive it.
fn trial<'a>(model: &Model, options: &Options, control: &'a Control) -> Result<Trial<'a>, Halt> {
    let mut flat = Flat::new(model, options.max_clauses, control)?;
    let positions = model.constraints.iter().positions(|it| it.purpose != Purpose::Symmetry);
    let roots = flat.constraints(model, positions, control)?;
    let mut engine = Engine::new(Encoder::new(flat, Default::default()), model, options, control)?;
    let (mut suspects, mut selectors) = (vec![], FxHashMap::default());
    let selected = roots.into_iter().map(|root| {
        let constraint = &model.constraints[root.origin.constraint().unwrap_or_default()];
        let is_structural =
            matches!(constraint.purpose, Purpose::Structure(_) | Purpose::Channel(_));
        // An attribute is blamed whole: its bindings are the representation's, not the user's.
        let (key, origin) = match is_structural {
            true => (
                Origin::new(None, constraint.span),
                Origin::new(root.origin.constraint(), constraint.span),
            ),
            false => (root.origin, root.origin),
        };
        let selector = *selectors.entry(key).or_insert_with(|| {
            let selector = engine.encoder.switch();
            suspects.push(Suspect { origin, is_structural, selector });
            selector
        });
        (root, Some(selector))
    });
    let selected = selected.collect_vec();
    let unrelaxed = selected.iter().filter_map(|&(root, selector)| Some((root.bit, selector?)));
    let unrelaxed = options.solver.is_none().then(|| unrelaxed.collect());
    engine.encoder.require(selected, control)?;
    Ok(Trial { engine, unrelaxed, open: suspects, guilty: vec![], control })
}

/// Invariant, once a conflict is known: the guilty and the open suspects conflict, and no guilty
/// one can be spared.
struct Trial<'a> {
    engine: Engine,
    /// The constraints with their selectors, until a question is hard enough for a linear program.
    unrelaxed: Option<Vec<(Bit, Literal)>>,
    open: Vec<Suspect>,
    guilty: Vec<Suspect>,
    control: &'a Control,
}

impl Trial<'_> {
    fn minimise(&mut self) -> Result<(), Halt> {
        let constraints = self.open.iter().filter(|suspect| !suspect.is_structural);
        let constraints = constraints.map(|suspect| suspect.origin.constraint()).unique();
        // Whole constraints go first, so that few are blamed, and the earliest written go first.
        for constraint in constraints.collect_vec() {
            let is_part = |suspect: &Suspect| suspect.origin.constraint() == constraint;
            if self.open.iter().filter(|suspect| is_part(suspect)).count() > 1 {
                self.conflicts_without(is_part)?;
            }
        }
        while let Some(next) = self.open.iter().position_min_by_key(|it| it.is_structural) {
            let suspect = self.open[next];
            if !self.conflicts_without(|other| other.selector == suspect.selector)? {
                self.engine.add(&[suspect.selector]);
                self.guilty.push(self.open.remove(next));
            }
        }
        Ok(())
    }

    /// A shortage is seen only by counting, and a solution is found faster without, so the two take turns.
    fn ask(&mut self, assumed: &[Literal]) -> Result<Outcome, Halt> {
        let mut conflicts = FIRST_CONFLICTS;
        loop {
            match self.engine.solve(assumed, Some(conflicts), self.control)? {
                Outcome::Undecided => {}
                outcome => return Ok(outcome),
            }
            if let Some(selected) = self.unrelaxed.take() {
                self.engine.relax_selected(&selected, self.control)?;
            }
            self.engine.uses_program ^= true;
            conflicts = conflicts.saturating_add(conflicts / 2);
        }
    }

    /// If the rest still conflict, clears those suspects, and any that the proof did not use.
    fn conflicts_without(&mut self, spared: impl Fn(&Suspect) -> bool) -> Result<bool, Halt> {
        let kept = self.open.iter().filter(|suspect| !spared(suspect));
        let assumed = kept.map(|suspect| suspect.selector).collect_vec();
        if !matches!(self.ask(&assumed)?, Outcome::Impossible) {
            return Ok(false);
        }
        // Domains are taken for granted until the spec's own constraints are settled.
        let spares_domains = self.open.iter().all(|suspect| suspect.is_structural);
        let (open, cleared): (Vec<Suspect>, Vec<Suspect>) = self.open.iter().partition(|suspect| {
            let is_granted = suspect.is_structural && !spares_domains;
            !spared(suspect) && (is_granted || self.engine.is_in_proof(suspect.selector))
        });
        cleared.iter().for_each(|suspect| self.engine.retire(suspect.selector));
        self.open = open;
        Ok(true)
    }
}
