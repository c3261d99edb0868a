//! Showing each stage, from the spec to the size of its formula.

use itertools::Itertools;

use crate::text::{self, Line, Role, fit, grouped, outline};
use crate::workbench::{Done, Front, Job, View, Workbench};

pub(super) fn spec(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    if bench.state.stages.files.is_empty() {
        job.tell("The spec is empty.");
    } else if job.needs_text_of(View::Spec) {
        let numbered = text::code(&bench.document().text()).into_iter().zip(1..).map(
            |(line, number)| match job.front {
                Front::Script => line,
                _ => Line::new(Role::Muted, format!("{number:3}  ")).then(line),
            },
        );
        job.reply(numbered.collect());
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
