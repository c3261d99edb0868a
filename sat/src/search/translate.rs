//! Takes a model through grounding, simplifying and encoding.

use std::sync::Arc;
use std::time::Instant;

use essence_lang::control::{Control, Halt};
use essence_lang::model::{Model, Purpose};

use super::walk::Walk;
use super::{Engine, Options, Problem, Wanted};
use crate::encode::Encoder;
use crate::flat::{Bit, Graph, Node};
use crate::ground::Flat;
use crate::simplify::{Constraints, Licence, passes, simplify};
use crate::{Pass, Tuning};

/// A model is small if it has fewer nodes and values than this.
const SMALL: u64 = 1500;
/// It is easy if so many conflicts find a solution, and prove the optimum if there is one.
const EASY_CONFLICTS: u64 = 1000;
/// And if there are no more clauses than a student could look through.
const EASY_CLAUSES: usize = 50_000;

/// The positions of the constraints that always hold, and of those that hang on a selector.
pub(super) fn lasting_and_optional(model: &Model, options: &Options) -> (Vec<usize>, Vec<usize>) {
    let is_symmetry = |&index: &usize| model.constraints[index].purpose == Purpose::Symmetry;
    let (mut breaking, mut lasting): (Vec<_>, Vec<_>) =
        (0..model.constraints.len()).partition(is_symmetry);
    match options.wanted {
        _ if !model.symmetry_is_sound => breaking.clear(),
        Wanted::Exploration => {}
        Wanted::One => lasting.append(&mut breaking),
        Wanted::Many if options.up_to_symmetry => lasting.append(&mut breaking),
        Wanted::Many if model.objective.is_none() => breaking.clear(),
        Wanted::Many => {}
    }
    (lasting, breaking)
}

fn tells_sums_apart(graph: &Graph, root: Bit) -> bool {
    let is_sum = |node| matches!(graph[node], Node::Sum(_) | Node::Abs(_));
    match &graph[root.node()] {
        Node::Equals(subject, _) => root.is_negated() && is_sum(*subject),
        Node::AllDifferent(items) => items.iter().any(|item| is_sum(item.1.node)),
        _ => false,
    }
}

fn is_small(model: &Model, flat: &Flat) -> bool {
    let values = model
        .variables
        .iter()
        .map(|variable| variable.domain.values.len().saturating_mul(variable.cell_count() as u64));
    values.fold(flat.graph.len() as u64, u64::saturating_add) < SMALL
}

/// `guess` numbers the guess at a ceiling for the objective, from 0, if one may be made.
///
/// Every pass that is not left out runs, whoever asks, with one exception. A small and easy model
/// is explored as it is written, since the passes would save no time and would hide clauses from
/// the student who looks for them.
pub(super) fn translate(
    model: Arc<Model>,
    options: Options,
    tuning: Tuning,
    guess: Option<u32>,
    control: &Control,
) -> Result<Problem, Halt> {
    let started = Instant::now();
    let (lasting, optional) = lasting_and_optional(&model, &options);
    let mut flat = Flat::new(&model, options.max_clauses, control)?;
    let written = Constraints {
        roots: flat.constraints(&model, lasting, control)?,
        others: flat.constraints(&model, optional, control)?,
        costs: flat.costs(&model, control)?,
    };
    let mut job = Job { model, options, tuning, guess, most_clauses: usize::MAX, control };
    if job.options.solver.is_some() {
        // Another solver is given clauses and nothing else, and each call on it is dear.
        job.tuning.without.extend([
            &passes::PROPAGATORS,
            &passes::RESOURCES,
            &passes::LINEAR,
            &passes::CORES,
        ]);
    }
    if job.options.wanted == Wanted::Exploration
        && !job.tuning.forced
        && is_small(&job.model, &flat)
    {
        // Gathering cliques hides nothing: each has clauses of its own.
        let hiding = Pass::all().iter().filter(|&&pass| *pass != passes::CLIQUES);
        let mut plain = job.clone();
        plain.tuning.without.extend(hiding);
        let mut trial = plain.clone();
        (trial.options.solver, trial.most_clauses) = (None, EASY_CLAUSES);
        match trial.encode(flat.clone(), written.clone()).and_then(|it| solve_easily(it, control)) {
            // A fault is left for the real search to report.
            Ok(()) | Err(Halt::Failed(_)) => job = plain,
            Err(_) => control.check()?,
        }
    }
    let mut problem = job.encode(flat, written)?;
    problem.engine.translate_time = started.elapsed();
    Ok(problem)
}

/// Counts as cancelled if it is not easy.
fn solve_easily(mut problem: Problem, control: &Control) -> Result<(), Halt> {
    problem.engine.most_conflicts = Some(EASY_CONFLICTS);
    let mut walk = Walk::new(Wanted::One);
    while walk.skip(&mut problem, control)? {}
    Ok(())
}

#[derive(Clone)]
struct Job<'a> {
    model: Arc<Model>,
    options: Options,
    tuning: Tuning,
    guess: Option<u32>,
    most_clauses: usize,
    control: &'a Control,
}

impl Job<'_> {
    fn encode(self, flat: Flat, written: Constraints) -> Result<Problem, Halt> {
        let Job { model, options, tuning, guess, most_clauses, control } = self;
        let symmetry_is_declared = !written.others.is_empty();
        // Propagators make a wide domain cheap, unless its values must be listed to tell sums apart.
        let is_listed = || written.roots.iter().any(|root| tells_sums_apart(&flat.graph, root.bit));
        let guess = guess.filter(|_| !tuning.uses(&passes::PROPAGATORS) || is_listed());
        let licence = Licence {
            wants_one: options.wanted == Wanted::One,
            explores: options.wanted == Wanted::Exploration,
            guess,
        };
        let used = Pass::all().iter().copied().filter(|pass| tuning.uses(pass));
        let simplified = simplify(&model, flat, written, used, licence, control, &mut |_, _| {})?;
        let Constraints { roots, others, costs } = simplified.constraints;
        let mut encoder = Encoder::new(simplified.flat, simplified.exclusions);
        encoder.most_clauses = most_clauses;
        if tuning.uses(&passes::PROPAGATORS) {
            let needed = roots.iter().chain(&others).map(|root| root.bit.node());
            encoder
                .allow_propagators(needed.chain(costs.iter().map(|cost| cost.node)), tuning.forced);
        }
        let mut engine = Engine::new(encoder, &model, &options, control)?;
        (engine.is_forced, engine.remembers_best) = (tuning.forced, !costs.is_empty());
        let bits = roots.iter().map(|root| root.bit).collect();
        engine.encoder.require(roots.into_iter().map(|root| (root, None)), control)?;
        let symmetry = (!others.is_empty()).then(|| engine.encoder.switch());
        engine.encoder.require(others.into_iter().map(|root| (root, symmetry)), control)?;
        engine.encoder.shrink();
        engine.send(control)?;
        Ok(Problem {
            engine,
            options,
            tuning,
            base: model,
            extensions: vec![],
            costs,
            roots: bits,
            structure: simplified.structure,
            posted_resources: 0,
            spurned_floor: None,
            relaxed_floor: None,
            turns: 0,
            is_rivalled: false,
            symmetry,
            symmetry_is_declared,
            guess: simplified.guess,
            has_solution: false,
            notes: simplified.notes,
        })
    }
}
