//! Finds a minimal conflict among a spec's constraints and the attributes of its domains.
//!
//! The solver blames constraints, with the domains taken for granted. A model builds many
//! attributes into its variables, as when a size is the number of slots, so the solver cannot
//! switch those off. Each is tested instead by refining the blamed constraints again without it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::model::{Model, Purpose};
use essence_lang::params::instantiate;
use essence_lang::refine::{Choice, refine};
use essence_lang::spec::{Expr, Spec};

use super::blame::{Blame, blame};
use super::fragment::{Fragment, Room};
use super::{Explanation, Mark, Suspect};
use crate::{Event, Options, Pipeline, Search, Statistics, Wanted};

/// What an upper bound is raised by in search of a solution, where it cannot be done without.
const EXTRAS: [i64; 4] = [1, 8, 64, 512];
/// The least time and clauses that one test gets. A large or slow conflict gets more.
const PATIENCE: Duration = Duration::from_secs(4);
const CLAUSES: usize = 300_000;

/// `model` has no solution, and its last constraint is any `property`. `so_far` is what it took
/// to show that.
pub(super) fn explain(
    pipeline: &Pipeline,
    model: &Arc<Model>,
    property: Option<&Expr>,
    so_far: Statistics,
) -> Result<Explanation, Halt> {
    let (Pipeline { options, control, .. }, started) = (pipeline, Instant::now());
    let patience = PATIENCE.max(10 * (so_far.translate_time + so_far.solve_time));
    let first = match blame(model, property, options, &control.within(patience)) {
        // The solver blames with no simplifying or symmetry breaking, which the proof may need.
        Err(Halt::TimedOut) if control.check().is_ok() => Blame::everything(model),
        Ok(rough) if rough.is_stopped && control.check().is_ok() => {
            blame(model, property, options, control).unwrap_or(rough)
        }
        other => other?,
    };
    let written: Vec<_> = model.instance.spec.constraints.iter().chain(property).collect();
    let mut fragment = Fragment {
        whole: &model.instance,
        constraints: vec![],
        has_objective: false,
        variables: vec![],
        left_out: vec![],
    };
    for purpose in &first.purposes {
        match *purpose {
            Purpose::Spec(position) => fragment.constraints.push(written[position].clone()),
            Purpose::Structure(id) | Purpose::Channel(id) => fragment.variables.push(id),
            Purpose::Objective | Purpose::Symmetry => fragment.has_objective = true,
        }
    }
    let max_clauses = options.max_clauses.min(CLAUSES.max(4 * so_far.clauses));
    let judge = Judge {
        pipeline,
        options: Options { wanted: Wanted::One, up_to_symmetry: false, max_clauses, solver: None },
        patience: patience.max(started.elapsed()),
        control,
    };
    let narrowed = judge.narrow(fragment.clone(), &first);
    let mut conflict = narrowed.unwrap_or_else(|_stopped| {
        let attributes = fragment.write(Room::Enough, control).attributes;
        Explanation { constraints: first.marks, attributes, unsettled: vec![], is_minimal: false }
    });
    if conflict.constraints.is_empty() && conflict.attributes.is_empty() {
        let finds = model.instance.spec.finds().filter(|(id, _)| fragment.variables.contains(id));
        let spans = finds.map(|(_, domain)| domain.span).filter(|span| !span.is_empty());
        conflict.constraints.extend(spans.map(Mark::whole));
    }
    Ok(conflict)
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Satisfiable,
    Unsatisfiable,
    /// It is infinite, too large or too slow.
    Unknown,
}

/// Its methods fail only when the user's control says to stop.
struct Judge<'a> {
    pipeline: &'a Pipeline,
    options: Options,
    patience: Duration,
    control: &'a Control,
}

impl Judge<'_> {
    /// Leaves out of `fragment`, which has no solution, all that it can.
    fn narrow(&self, mut fragment: Fragment, first: &Blame) -> Result<Explanation, Halt> {
        self.control.check()?;
        let blamed = (fragment.constraints.len(), fragment.has_objective);
        // One that was blamed in part may, as a whole, make another spare.
        let is_whole = |mark| fragment.constraints.iter().any(|it| Mark::whole(it.span) == mark);
        let is_partial = first.is_vague || !first.marks.iter().cloned().all(is_whole);
        let is_settled = !is_partial || self.spare_constraints(&mut fragment)?;
        let (mut needed, mut unsettled) = (vec![], vec![]);
        loop {
            let mut open = fragment.write(Room::Enough, self.control).attributes.into_iter();
            let is_new = |next: &Suspect| {
                !needed.iter().chain(&unsettled).any(|tried: &Suspect| tried.span == next.span)
            };
            let Some(attribute) = open.find(is_new) else { break };
            let mut without = fragment.clone();
            without.left_out.push(attribute.span);
            match self.decide(&without)? {
                Verdict::Satisfiable => needed.push(attribute),
                Verdict::Unsatisfiable => fragment = without,
                Verdict::Unknown => unsettled.push(attribute),
            }
        }
        let is_unchanged = fragment.left_out.is_empty()
            && (fragment.constraints.len(), fragment.has_objective) == blamed;
        Ok(Explanation {
            constraints: if is_unchanged { first.marks.clone() } else { self.marks(&fragment)? },
            attributes: needed,
            unsettled,
            is_minimal: is_settled || !first.is_vague,
        })
    }

    /// False if some constraint could not be tested.
    fn spare_constraints<'a>(&self, fragment: &mut Fragment<'a>) -> Result<bool, Halt> {
        let mut is_settled = true;
        let mut spare = |fragment: &mut Fragment<'a>, without| {
            match self.decide(&without)? {
                Verdict::Satisfiable => {}
                Verdict::Unsatisfiable => *fragment = without,
                Verdict::Unknown => is_settled = false,
            }
            Ok::<_, Halt>(())
        };
        if fragment.has_objective {
            spare(fragment, Fragment { has_objective: false, ..fragment.clone() })?;
        }
        for position in (0..fragment.constraints.len()).rev() {
            let mut without = fragment.clone();
            without.constraints.remove(position);
            spare(fragment, without)?;
        }
        Ok(is_settled)
    }

    /// A solution is most often just past the old bound, so that is tried before all else.
    fn decide(&self, fragment: &Fragment) -> Result<Verdict, Halt> {
        let control = self.control.within(self.patience);
        let mut rooms = Vec::from(EXTRAS.map(Room::Extra));
        rooms.insert(1, Room::Enough);
        for room in rooms {
            let written = fragment.write(room, &control);
            let solved = self.has_solution(written.spec, &control);
            self.control.check()?;
            match solved {
                Ok(true) => return Ok(Verdict::Satisfiable),
                Ok(false) if !written.is_cramped => return Ok(Verdict::Unsatisfiable),
                Err(_) if room != Room::Enough => break,
                Ok(false) | Err(_) => {}
            }
        }
        Ok(Verdict::Unknown)
    }

    fn has_solution(&self, spec: Spec, control: &Control) -> Result<bool, Halt> {
        let (options, tuning) = (self.options.clone(), self.pipeline.tuning.clone());
        let mut search = Search::tuned(self.model(spec, control)?, options, tuning, control)?;
        Ok(matches!(search.step(control)?, Event::Solution(_)))
    }

    /// The bindings that were blamed first may have relied on what has been left out since.
    fn marks(&self, fragment: &Fragment) -> Result<Vec<Mark>, Halt> {
        let control = self.control.within(self.patience);
        let spec = fragment.write(Room::Enough, &control).spec;
        let objective = spec.objective.iter().map(|objective| &objective.expr);
        let unnarrowed =
            spec.constraints.iter().chain(objective).map(|it| Mark::whole(it.span)).collect();
        if spec.constraints.is_empty() {
            return Ok(unnarrowed);
        }
        let model = self.model(spec, &control);
        match model.and_then(|model| blame(&model, None, &self.options, &control)) {
            Ok(blame) if !blame.is_stopped => Ok(blame.marks),
            _ => self.control.check().map(|()| unnarrowed),
        }
    }

    fn model(&self, spec: Spec, control: &Control) -> Result<Arc<Model>, Halt> {
        let Pipeline { parameters, sources, .. } = self.pipeline;
        let (instance, _) = instantiate(spec.into(), parameters, &mut sources.clone(), control)?;
        refine(&Arc::new(instance), &Choice::default(), control).map(Arc::new)
    }
}
