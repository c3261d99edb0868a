//! Checks the incremental evaluation against the evaluator, over random moves.

use std::sync::Arc;

use essence_lang::control::Control;
use essence_lang::eval::{Evaluator, Verdict, verify};
use essence_lang::instance::{Instance, Solution};
use essence_lang::spec::Direction;
use itertools::Itertools;

use super::LocalSearch;
use super::compile::compile;

/// How many states were compared, or how the two differ on one.
pub fn audit_local_search(
    instance: &Arc<Instance>,
    seed: u64,
    moves: usize,
) -> Result<usize, String> {
    Ok(audit(instance, seed, moves, false)? + audit(instance, seed, moves, true)?)
}

fn audit(
    instance: &Arc<Instance>,
    seed: u64,
    moves: usize,
    simplifies: bool,
) -> Result<usize, String> {
    let control = Control::default();
    let Ok(Some(mut problem)) = compile(instance, &control) else { return Ok(0) };
    // As compiled, the spec's own constraints come last. The others say that it all has a meaning.
    let truths = if simplifies { vec![] } else { problem.constraints.clone() };
    let (laws, stated) =
        truths.split_at(truths.len().saturating_sub(instance.spec.constraints.len()));
    if simplifies {
        problem.simplify(&control).map_err(|halt| format!("{halt:?}"))?;
    }
    let Ok(Some(mut search)) = LocalSearch::of(problem, &truths, seed, &control) else {
        return Ok(0);
    };
    let (kinds, mut compared) = (search.mover.moves(instance.spec.objective.is_some()), 0);
    for turn in 0..moves {
        // Random moves reach odd states, and the real search reaches solutions.
        if turn % 40 < 20 {
            search.stumble(kinds[turn % kinds.len()]);
        } else {
            search.run(200, &control).map_err(|halt| format!("{halt:?}"))?;
        }
        let network = &search.mover.network;
        if network.is_misled {
            break;
        }
        let values = search.variables.iter().map(|variable| network.of(variable.1)).collect_vec();
        let solution = search.solution(&values);
        let differs = |what: &str| format!("{what} after {turn} moves, for {solution:?}");
        if !simplifies && laws.iter().all(|&law| network.of(law) == 1) {
            let mut evaluator = Evaluator::new(instance, &control).with_solution(&solution);
            for (expr, &truth) in instance.spec.constraints.iter().zip(stated) {
                if evaluator.holds(expr).is_ok_and(|holds| i64::from(holds) != network.of(truth)) {
                    return Err(differs("a constraint's truth differs"));
                }
            }
            if network.is_feasible() != stated.iter().all(|&truth| network.of(truth) == 1) {
                return Err(differs("the violations do not match the truths"));
            }
            compared += 1;
        }
        if network.is_feasible() {
            search.check(&solution, &control).map_err(differs)?;
            compared += usize::from(simplifies);
        }
    }
    Ok(compared)
}

impl LocalSearch {
    fn stumble(&mut self, kind: super::moves::Move) {
        let mover = &mut self.mover;
        let is_made = mover.make(kind).is_some();
        if is_made && mover.random.bool() {
            mover.repair(-1.0);
        }
        if is_made && mover.random.u8(..3) > 0 { mover.commit() } else { mover.undo() }
    }

    /// For a state that it takes to be a solution.
    fn check(&self, solution: &Solution, control: &Control) -> Result<(), &'static str> {
        let goal = self.instance.spec.objective.as_ref();
        let sign =
            if goal.is_some_and(|goal| goal.direction == Direction::Maximising) { -1 } else { 1 };
        match verify(&self.instance, solution, control) {
            Ok(Verdict::Broken(_)) => Err("a supposed solution is none"),
            Ok(Verdict::Valid { objective: Some(objective) })
                if objective
                    .as_int()
                    .is_some_and(|it| it != sign * self.mover.network.of(self.cost)) =>
            {
                Err("the objective differs")
            }
            _ => Ok(()),
        }
    }
}
