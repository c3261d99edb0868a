//! Extending the spec at the prompt, and taking changes back.

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::Evaluator;
use essence_lang::print::Printer;
use essence_lang::spec::{Comparison, Expr, ExprKind, Op, Type};
use itertools::Itertools;

use super::notation::excerpt;
use super::{expression, solution};
use crate::text::{self, Line, counted};
use crate::workbench::{Done, Failure, Front, Job, Undone, Workbench};

pub(super) fn extend(bench: &mut Workbench, statements: &str, job: &mut Job) -> Done {
    let clauses = |bench: &Workbench| {
        bench.state.stages.translation.as_ref().map_or(0, |it| it.statistics.clauses)
    };
    bench.refresh();
    let before = clauses(bench);
    let went_live = bench.extend(statements, job).map_err(|it| with_change_hint(it, bench))?;
    match clauses(bench).saturating_sub(before) {
        _ if !went_live => job.hint(format!("Added: {}.", bench.state.stages.standing())),
        0 => job.hint("Added."),
        more => job.hint(format!("Added {} to the live solver.", counted(more, "clause"))),
    }
    Ok(())
}

/// Someone who declares a name again most likely wants to correct its declaration.
fn with_change_hint(mut failure: Failure, bench: &Workbench) -> Failure {
    let stages = &bench.state.stages;
    if let Halt::Failed(errors) = &mut failure.halt
        && let Some(error) = errors.first_mut().filter(|error| error.notes.is_empty())
        && let [_, earlier] = &error.labels[..]
        && stages.spec.declarations.iter().any(|declared| declared.span == earlier.span)
    {
        let line = *stages.lines_of(earlier.span).start();
        *error = error.clone().help(format!("`:change {line}` rewrites the earlier declaration"));
    }
    failure
}

pub(super) fn amend(bench: &mut Workbench, rest: &str, job: &mut Job) -> Done {
    bench.amend(rest, job)?;
    job.hint(format!("Joined to the last statement: {}.", bench.state.stages.standing()));
    Ok(())
}

pub(super) fn undo(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    match bench.undo(job)? {
        Undone::Statement { text, is_in_file } => {
            job.say(Line::plain("Took back: ").then(excerpt(&text)));
            if is_in_file {
                job.hint("It stays in the file until you `:save`.");
            }
        }
        Undone::Model => {
            job.tell(format!("Took back the change of model: {}.", bench.model()?.summary()))
        }
        Undone::Decision(text) => {
            job.say(Line::plain("Took back the decision ").then(excerpt(&text)));
            if job.front == Front::Screen {
                super::solver::lead(bench, bench.decisions().to_vec(), job)?;
            }
        }
        Undone::Edit => job.tell("Took back the edit."),
        Undone::Parameters => job.tell("Took back the change of parameters."),
    }
    Ok(())
}

/// Adds constraints that keep some variables, or an expression, at their current values.
pub(super) fn pin(bench: &mut Workbench, wanted: &str, job: &mut Job) -> Done {
    let (instance, found) = (bench.instance()?, solution::current(bench)?);
    let finds = found.solution.0.iter().map(|(id, _)| &*instance.spec.declaration(*id).name);
    let names = wanted.split([' ', ',']).filter(|name| !name.is_empty()).collect_vec();
    let subjects = match names.iter().all(|name| finds.clone().contains(name)) {
        true => finds.filter(|name| names.is_empty() || names.contains(name)).collect(),
        false => vec![wanted],
    };
    let mut pins = vec![];
    for subject in subjects {
        let (expr, sources) = expression::read(bench, subject)?;
        let mut evaluator = Evaluator::new(&instance, &job.control).with_solution(&found.solution);
        let value = evaluator.value(&expr).map_err(|halt| Failure::within(&sources, halt))?;
        let undefined = || Diagnostic::error(format!("`{subject}` is undefined in this solution"));
        let value =
            Expr::new(ExprKind::Value(value.ok_or_else(undefined)?), expr.ty.clone(), expr.span);
        let (span, equal) = (expr.span, Op::Compare(Comparison::Equal));
        let pin = Expr::new(ExprKind::Apply(equal, vec![expr, value]), Type::Bool, span);
        pins.push(format!("such that {}", Printer::for_instance(&instance).expr(&pin).text));
    }
    let statements = pins.join("\n");
    if statements.is_empty() {
        return Err(Diagnostic::error("the spec has no decision variable").into());
    }
    bench.extend(&statements, job)?;
    text::code(&statements).into_iter().for_each(|line| job.say(line));
    job.hint("Pinned. `:undo` takes it back.");
    Ok(())
}

/// Says what has just been loaded, and what it still needs.
pub fn announce(bench: &Workbench, job: &mut Job) {
    let stages = &bench.state.stages;
    if job.front == Front::Script || stages.files.is_empty() && bench.document().params.is_empty() {
        return;
    }
    job.say(Line::plain(format!("Loaded {}", stages.headline())));
    let needed = stages.missing_parameters().map(|given| Line::code(&format!("  given {given}")));
    job.reply(needed.collect());
    if let Some(first) = stages.missing.first() {
        let name = &stages.spec.declaration(*first).name;
        job.hint(format!("Use `:params FILE`, or `:set {name} VALUE`."));
    }
}
