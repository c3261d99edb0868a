//! Confirms a solution against the spec. Nothing is spent on explanations unless it is wrong.

use super::Evaluator;
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::instance::{Binding, Instance, Solution};
use crate::print;
use crate::spec::Expr;
use crate::value::{Occurrences, Value};

const MOST_REPORTED: usize = 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Valid {
        objective: Option<Value>,
    },
    /// The values that are outside their domains or, if none is, the constraints that fail.
    Broken(Vec<Diagnostic>),
}

pub fn verify(
    instance: &Instance,
    solution: &Solution,
    control: &Control,
) -> Result<Verdict, Halt> {
    verify_with(instance, solution, &Solution::default(), &instance.spec.constraints, control)
}

/// As [`verify`], of constraints that also mention the `witnesses`.
pub(crate) fn verify_with<'e>(
    instance: &Instance,
    solution: &Solution,
    witnesses: &Solution,
    constraints: impl IntoIterator<Item = &'e Expr>,
    control: &Control,
) -> Result<Verdict, Halt> {
    let mut faults = misfits(instance, solution);
    for (id, value) in &witnesses.0 {
        if !matches!(instance.binding(*id), Binding::Domain(Some(domain)) if domain.contains(value))
        {
            faults.push(
                Diagnostic::error("the witness is not in this domain")
                    .at(instance.spec.declaration(*id).span, ""),
            );
        }
    }
    if !faults.is_empty() {
        return Ok(Verdict::Broken(faults));
    }
    let mut evaluator = Evaluator::new(instance, control).with_solution(solution);
    evaluator.decisions.extend(witnesses.0.iter().map(|(id, value)| (*id, Some(value.clone()))));
    for constraint in constraints {
        if faults.len() < MOST_REPORTED && !evaluator.holds(constraint)? {
            faults.push(evaluator.blame(constraint, "the solution breaks a constraint")?);
        }
    }
    let mut objective = None;
    if let Some(goal) = &instance.spec.objective {
        objective = evaluator.value(&goal.expr)?;
        if objective.is_none() {
            faults.push(evaluator.blame(&goal.expr, "the solution gives the objective no value")?);
        }
    }
    Ok(if faults.is_empty() { Verdict::Valid { objective } } else { Verdict::Broken(faults) })
}

fn misfits(instance: &Instance, solution: &Solution) -> Vec<Diagnostic> {
    let misfits = instance.spec.finds().filter_map(|(id, written)| {
        let name = &instance.spec.declaration(id).name;
        let position = solution.0.binary_search_by_key(&id, |found| found.0);
        let message = match (position.map(|position| &solution.0[position].1), instance.binding(id))
        {
            (Err(_), _) => format!("the solution has no value for `{name}`"),
            (Ok(value), Binding::Domain(Some(domain))) => {
                let misfit = domain.check(value, Occurrences::OfAll).err()?;
                print::misfit(instance, name, value, &written.ty, &misfit)
            }
            _ => format!("the domain of `{name}` is undefined, so it has no values"),
        };
        Some(Diagnostic::error(message).at(written.span, format!("the domain of `{name}`")))
    });
    misfits.take(MOST_REPORTED).collect()
}
