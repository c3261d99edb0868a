//! Has the evaluator check the solver's answers, so that a fault of ours is never shown as one.

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::Verdict;
use essence_lang::instance::Solution;
use essence_lang::model::{Model, Purpose};
use essence_lang::value::Value;

pub(super) fn our_fault(what: &str) -> Diagnostic {
    Diagnostic::error(format!("internal error: {what}"))
        .note("this is a bug in essence, not in the spec")
        .help("another model may avoid it: try --model 2")
}

/// The solution's objective value, if it is a solution.
pub(super) fn confirm(
    model: &Model,
    solution: &Solution,
    cells: &[i64],
    control: &Control,
) -> Result<Option<Value>, Halt> {
    match model.verify(solution, cells, control)? {
        Verdict::Valid { objective } => Ok(objective),
        Verdict::Broken(mut faults) => {
            faults.insert(0, our_fault("the solver's answer does not satisfy the spec"));
            Err(faults.into())
        }
    }
}

impl super::Search {
    /// The one assignment of every cell that stands for these values. They must be in their
    /// domains, but need not satisfy the constraints, and may have come from another model.
    pub fn cells_of(model: &Model, values: &Solution, control: &Control) -> Result<Vec<i64>, Halt> {
        let mut holding = model.holding(values, control)?;
        let assignment = |model: Model| {
            let options = super::Options { wanted: super::Wanted::One, ..Default::default() };
            let tuning = crate::Tuning::default();
            super::translate::translate(model.into(), options, tuning, None, control)?
                .first_solution(control)
        };
        if let Some(cells) = assignment(holding.clone())? {
            return Ok(cells);
        }
        // The values break a constraint that has hidden variables, so those hold no witness.
        holding.constraints.retain(|constraint| !matches!(constraint.purpose, Purpose::Spec(_)));
        Ok(assignment(holding)?
            .ok_or_else(|| our_fault("no assignment stands for these values"))?)
    }
}
