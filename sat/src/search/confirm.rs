//! Has the evaluator check the solver's answers, so that a fault of ours is never shown as one.

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::Verdict;
use essence_lang::instance::Solution;
use essence_lang::model::Model;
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
