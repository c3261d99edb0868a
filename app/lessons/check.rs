//! Decides whether a task has been done, by what is true of the workbench.
//!
//! Invariant: checking changes nothing that the student can see. It searches with its own solver.

use essence_lang::eval::Evaluator;
use essence_lang::instance::Solution;
use essence_lang::syntax;
use essence_lang::value::Value;
use essence_sat::{Happening, Wanted};
use itertools::Itertools;

use super::file::Check;
use crate::commands;
use crate::text::counted;
use crate::workbench::{Done, Failure, Job, Purpose, Workbench};

/// `every` looks at no more solutions than this.
const MOST_SOLUTIONS: usize = 10_000;

pub(super) enum Verdict {
    Passed,
    /// Nothing is wrong, but there is more to do.
    Waiting,
    /// The expression that was typed has another value.
    WrongValue,
    /// What is amiss with the spec's solutions.
    WrongSpec(String),
}

/// `line` has just been run.
pub(super) fn judge(
    check: &Check,
    line: &str,
    bench: &Workbench,
    job: &Job,
) -> Result<Verdict, Failure> {
    if !is_ready(check, line, bench) {
        return Ok(Verdict::Waiting);
    }
    let shown = bench.state.trail.current().map(|found| &found.solution);
    if let Some(expected) = &check.equals {
        if !is_expression(line) {
            return Ok(Verdict::Waiting);
        }
        let expected = value(expected, shown, bench, job)?;
        if expected.is_none() || value(line, shown, bench, job)? != expected {
            return Ok(Verdict::WrongValue);
        }
    }
    if let Some(fault) = fault_in_solutions(check, bench, job)? {
        return Ok(Verdict::WrongSpec(fault));
    }
    let trail = &bench.state.trail;
    let has_stepped = trail.found.len() >= check.seen
        && (!check.finished || trail.exhausted.is_some())
        && (!check.optimal || trail.optimum.is_some());
    let is_shown = match &check.current {
        Some(fact) => shown.is_some() && holds(fact, shown, bench, job)?,
        None => true,
    };
    Ok(if has_stepped && is_shown && is_led(check, bench) {
        Verdict::Passed
    } else {
        Verdict::Waiting
    })
}

/// Whether the decisions by hand have done what the check asks of them.
fn is_led(check: &Check, bench: &Workbench) -> bool {
    let story = bench.state.answers.story.as_ref().filter(|story| story.purpose == Purpose::ByHand);
    let Some(trace) = story.map(|story| &story.trace) else {
        return !check.conflict && check.settled.is_none();
    };
    let has_conflict = trace.moments.last().is_some_and(|last| last.kind == Happening::Conflict);
    let is_settled = |wanted: &String| {
        let denied = wanted.strip_prefix("!(").and_then(|rest| rest.strip_suffix(')'));
        let fact = (denied.unwrap_or(wanted), Some(denied.is_none()));
        !has_conflict && trace.facts(trace.moments.len().checked_sub(1)).contains(&fact)
    };
    (has_conflict || !check.conflict) && check.settled.as_ref().is_none_or(is_settled)
}

/// Fails until the names that the check mentions have been declared.
pub(super) fn can_be_read(check: &Check, bench: &Workbench) -> Done {
    let mut expressions = [&check.equals, &check.current, &check.every].into_iter().flatten();
    expressions.try_for_each(|text| commands::read_expression(bench, text).map(drop))
}

/// Whether the right command was run, on a model that the check can speak of.
fn is_ready(check: &Check, line: &str, bench: &Workbench) -> bool {
    let translation = bench.state.stages.translation.as_ref();
    let levels = translation.map(|it| it.model.levels()).unwrap_or_default();
    let typed = commands::named_in(if line.trim().is_empty() { ":next" } else { line });
    let is_chosen = |(path, name): (&String, &String)| {
        levels.iter().any(|level| level.path == *path && level.representation == *name)
    };
    check.command.as_ref().is_none_or(|command| commands::named_in(command) == typed)
        && check.model.is_none_or(|number| translation.and_then(|it| it.number) == Some(number))
        && (translation.is_some() || check.every.is_none() && check.solutions.is_none())
        && can_be_read(check, bench).is_ok()
        && check.repr.iter().all(is_chosen)
}

fn is_expression(line: &str) -> bool {
    !commands::is_blank(line)
        && !line.lines().any(commands::is_command)
        && !syntax::starts_statement(line)
}

fn fault_in_solutions(
    check: &Check,
    bench: &Workbench,
    job: &Job,
) -> Result<Option<String>, Failure> {
    if check.every.is_none() && check.solutions.is_none() {
        return Ok(None);
    }
    let limit = check.solutions.unwrap_or(MOST_SOLUTIONS);
    let solutions = bench.pipeline(Wanted::Many, job).solutions_of(bench.model()?)?;
    let found: Vec<_> = solutions.take(limit.saturating_add(1)).try_collect()?;
    for (fact, solved) in check.every.iter().cartesian_product(&found) {
        if !holds(fact, Some(&solved.solution), bench, job)? {
            let text = solved.to_string();
            let values = text.split("letting ").skip(1).filter(|it| !it.contains(" be new type"));
            let mut values =
                values.map(|it| it.replacen(" be ", " = ", 1).split_whitespace().join(" "));
            return Ok(Some(format!("the spec still allows `{}`", values.join("`, `"))));
        }
    }
    Ok(match (check.solutions, found.len()) {
        (Some(wanted), found) if found == wanted => None,
        (_, 0) => Some("the spec has no solution".to_owned()),
        (Some(wanted), found) if found < wanted => {
            Some(format!("the spec has only {}, which is too few", counted(found, "solution")))
        }
        (Some(_), _) => Some("the spec has too many solutions".to_owned()),
        (None, _) => None,
    })
}

fn holds(
    fact: &str,
    solution: Option<&Solution>,
    bench: &Workbench,
    job: &Job,
) -> Result<bool, Failure> {
    Ok(value(fact, solution, bench, job)? == Some(Value::Bool(true)))
}

/// `None` if it is undefined, or needs a parameter or a solution that is not there yet.
fn value(
    text: &str,
    solution: Option<&Solution>,
    bench: &Workbench,
    job: &Job,
) -> Result<Option<Value>, Failure> {
    let (expr, sources) = commands::read_expression(bench, text)?;
    let Ok(instance) = bench.instance() else { return Ok(None) };
    let evaluator = Evaluator::new(&instance, &job.control);
    let mut evaluator = match solution {
        Some(solution) => evaluator.with_solution(solution),
        None if commands::needs_a_solution(&expr) => return Ok(None),
        None => evaluator,
    };
    evaluator.value(&expr).map_err(|halt| Failure::within(&sources, halt))
}
