//! `:relax`: the fewest cases to give up, and a solution that keeps all the rest.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_sat::{Relaxation, Wanted};

use super::input::positive;
use super::solution;
use super::why::mark_text;
use crate::text::{Line, Role, counted, grouped};
use crate::workbench::{Done, Front, Job, Stages, View, Workbench};

/// The Spec pane marks them all, and the reply must leave room for the solution.
const CASES_ON_SCREEN: usize = 3;

/// The positions of the constraints that have some part on these lines, or of all with no lines.
fn constraints_at(lines: &str, stages: &Stages) -> Result<Vec<usize>, Diagnostic> {
    let (all, mut chosen) = (&stages.spec.constraints, vec![]);
    for word in lines.split([' ', ',']).filter(|word| !word.is_empty()) {
        let (line, before) = (positive(word)?, chosen.len());
        chosen.extend((0..all.len()).filter(|at| stages.lines_of(all[*at].span).contains(&line)));
        if chosen.len() == before {
            let error = Diagnostic::error(format!("there is no constraint on line {line}"));
            let starts: Vec<_> = all
                .iter()
                .take(20)
                .map(|it| stages.lines_of(it.span).start().to_string())
                .collect();
            return Err(match starts.is_empty() {
                true => error,
                false => error.note(format!("constraints start on lines {}", starts.join(", "))),
            });
        }
    }
    Ok(if chosen.is_empty() { (0..all.len()).collect() } else { chosen })
}

pub(super) fn relax(bench: &mut Workbench, lines: &str, job: &mut Job) -> Done {
    let (model, pipeline) = (bench.model()?, bench.pipeline(Wanted::One, job));
    let positions = constraints_at(lines, &bench.state.stages)?;
    job.progress("looking for cases to give up");
    let best = pipeline.relax(&model, &positions, &mut |better| {
        job.progress(format!("giving up {} will do, looking for fewer", grouped(better.count)));
        keep(bench, better.clone());
        if job.is_update_due() {
            job.publish(bench);
        }
    })?;
    let Some(best) = best else {
        let without = if lines.is_empty() { "any constraint" } else { "those constraints" };
        job.say(Line::new(Role::Warning, format!("There is no solution even without {without}.")));
        job.hint("`:why` shows what conflicts.");
        return Ok(());
    };
    keep(bench, best.clone());
    if best.count == 0 {
        job.tell("Nothing need be given up: the spec has a solution.");
        return Ok(());
    }
    let cases = counted(best.count, "case");
    let verdict = match best.is_least {
        true => Line::new(Role::Success, "That is proved to be the fewest."),
        false => Line::new(Role::Warning, "That is not proved to be the fewest."),
    };
    job.say(Line::plain(format!("Give up {cases}. ")).then(verdict));
    let most = if job.front == Front::Screen { CASES_ON_SCREEN } else { usize::MAX };
    for mark in &best.given_up {
        job.reply(mark_text(mark, "", &pipeline.sources, most, job.width()));
    }
    if job.needs_text_of(View::Solution) {
        job.say(Line::plain("This solution keeps all the rest:"));
        job.reply(solution::values(bench, &model.instance, &best.found.solution, None, job));
    }
    if best.given_up.iter().any(|mark| mark.bindings.len() > most) {
        job.hint("The Spec pane lists every case.");
    }
    job.hint("`:save FILE.csv` keeps the solution. The spec is unchanged.");
    if best.is_least { Ok(()) } else { Ok(job.control.check()?) }
}

fn keep(bench: &mut Workbench, relaxation: Relaxation) {
    let answers = &mut bench.state.answers;
    answers.marks.clone_from(&relaxation.given_up);
    answers.relaxation = (relaxation.count > 0).then(|| Arc::new(relaxation));
}
