//! Showing each stage, from the spec to the size of its formula.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::refine;
use itertools::Itertools;

use super::input::positive;
use super::notation::{labelled, marked, place};
use crate::text::{self, Line, Role, Text, fit, grouped, outline};
use crate::workbench::{Derivation, Done, Front, Job, View, Workbench};

pub(super) fn spec(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    if bench.state.stages.files.is_empty() {
        job.tell("The spec is empty.");
    } else if job.needs_text_of(View::Spec) {
        job.reply(text::code(&bench.document().text()));
    }
    Ok(())
}

pub(super) fn ast(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    if bench.state.stages.files.is_empty() {
        job.tell("The spec is empty.");
    } else if job.needs_text_of(View::Ast) {
        job.reply(outline::lines(&bench.state.stages.spec));
    }
    Ok(())
}

pub(super) fn refine(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let model = bench.model()?;
    if job.needs_text_of(View::Refinement) {
        job.reply(text::code(&model.listing().iter().map(|line| &line.text).join("\n")));
    }
    Ok(())
}

pub(super) fn steps(bench: &mut Workbench, which: &str, job: &mut Job) -> Done {
    let (model, sources) = (bench.model()?, &bench.state.stages.sources);
    let spec = &model.instance.spec;
    let refined = spec.constraints.iter().chain(spec.objective.iter().map(|goal| &goal.expr));
    let mut wanted = refined.map(|expr| expr.span).enumerate().collect_vec();
    if wanted.is_empty() {
        job.tell("The spec has no constraint or objective to refine.");
        return Ok(());
    }
    if !which.is_empty() {
        let beyond = || Diagnostic::error(format!("choose from 1 to {}", wanted.len()));
        wanted = vec![*wanted.get(positive(which)? - 1).ok_or_else(beyond)?];
    }
    let mut derivations = vec![];
    for (position, span) in wanted {
        let steps = refine::steps(&model, position, sources, &job.control)?;
        let derivation = Derivation { span, steps };
        if job.needs_text_of(View::Steps) {
            let noun = if position < spec.constraints.len() { "Constraint" } else { "Objective" };
            let heading = format!("{noun} {}, {}", position + 1, place(span, sources));
            job.say(Line::new(Role::Heading, heading));
            job.reply(derivation_text(&derivation, job.width()));
        }
        derivations.push(derivation);
    }
    bench.state.answers.derivations = Arc::from(derivations);
    Ok(())
}

fn derivation_text(derivation: &Derivation, width: usize) -> Text {
    const INDENT: usize = 5;
    let mut text = vec![];
    for (number, step) in (1..).zip(&derivation.steps) {
        let rule = Line::plain(format!("  {number}. ")).with(Role::Accent, step.rule);
        let rule = rule.with(Role::Plain, ": ").then(Line::prose(Role::Plain, step.sentence));
        text.extend(fit::wrapped(&rule, width, 3));
        for (label, side) in [("before", &step.before), ("after", &step.after)] {
            let lines = labelled(label, marked(side, true), width - INDENT);
            text.extend(lines.into_iter().map(|line| fit::spaces(INDENT).then(line)));
        }
    }
    if text.is_empty() {
        text.push(Line::plain("  It is Essence' already."));
    }
    text
}

pub(super) fn statistics(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let (model, statistics) = (bench.model()?, bench.search(job)?.statistics());
    let count =
        |count: usize| if job.front == Front::Script { count.to_string() } else { grouped(count) };
    let rows = [
        ("model", model.summary()),
        ("variables", count(statistics.variables)),
        ("clauses", count(statistics.clauses)),
        ("translate time", text::duration(statistics.translate_time)),
        ("solve time", text::duration(statistics.solve_time)),
        ("solver calls", count(statistics.solver_calls as usize)),
        ("solutions seen", count(bench.state.trail.found.len())),
    ];
    let row = |(name, value): (&str, String)| {
        fit::left(Line::new(Role::Muted, format!("{name}:")), 16).with(Role::Plain, value)
    };
    job.reply(rows.map(row).into());
    Ok(())
}
