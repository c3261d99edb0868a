//! `:trace` and `:assume`: the solver, watched and led.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::spec::Type;
use essence_sat::{Cause, Happening, Trace, Wanted};

use super::input::{positive, usage};
use super::{expression, story};
use crate::picture::partial;
use crate::text::{Line, Role, counted, fit, grouped};
use crate::workbench::{Done, Failure, Front, Job, Purpose, Story, View, Workbench};

/// About two screens.
const SHOWN_UNASKED: usize = 40;

pub(super) fn trace(bench: &mut Workbench, extent: &str, job: &mut Job) -> Done {
    let most = match extent {
        "" if job.front != Front::Script => SHOWN_UNASKED,
        "" | "all" => usize::MAX,
        number => positive(number).map_err(|_| usage("trace"))?,
    };
    bench.model()?;
    let purpose = Purpose::Search { from: bench.state.trail.position };
    let mut ending = Ok(());
    if bench.state.answers.story.as_ref().is_none_or(|story| story.purpose != purpose) {
        if bench.state.trail.is_unsatisfiable() {
            bench.restart();
        } else if bench.state.trail.exhausted.is_some() {
            let error =
                Diagnostic::error("every solution has been found, so there is no search to watch");
            return Err(error.help("`:reset` starts again").into());
        }
        ending = watch(bench, purpose, job)?;
    }
    let Some(Story { trace, outcome, .. }) = bench.state.answers.story.clone() else {
        return Ok(());
    };
    if job.needs_text_of(View::Solver) {
        tell_moments(bench, &trace, most, job);
        if let Some(rest @ 1..) = trace.moments.len().checked_sub(most) {
            job.say(Line::new(Role::Muted, format!("   … and {} more", grouped(rest))));
            job.hint("`:trace all` shows them.");
        }
    }
    if !trace.is_whole {
        job.tell("The search went on, but only its beginning is kept.");
    }
    job.tell(format!("{}: {outcome}", story::tally(trace.tally)));
    ending
}

/// Takes the next step of the search, and keeps its story even if it is stopped.
fn watch(bench: &mut Workbench, purpose: Purpose, job: &mut Job) -> Result<Done, Failure> {
    let (control, before) = (job.control.clone(), bench.state.trail.clone());
    job.progress("watching the search");
    let (trace, event) =
        bench.search(job)?.trace(&control, &mut |so_far| job.progress(story::tally(so_far)))?;
    let trail = &mut bench.state.trail;
    let ending = event.map(|event| trail.record(event));
    (trail.position, trail.kept) = (before.position, before.kept);
    let outcome = match trail.found.len() {
        _ if ending.is_err() => "it was stopped.".to_owned(),
        found
            if found > before.found.len()
                && before.position.map_or(0, |at| at + 1) + 1 == found =>
        {
            format!("that finds solution {}, which `:next` shows.", grouped(found))
        }
        found if found > before.found.len() => {
            format!("that finds solution {found}, which `:go {found}` shows.")
        }
        _ if trail.exhausted.is_none() => "that proves the optimum.".to_owned(),
        0 => "there is no solution.".to_owned(),
        _ => "there are no more solutions.".to_owned(),
    };
    // A search that was stopped is not the one that the next `:trace` should show.
    let purpose = if ending.is_ok() { purpose } else { Purpose::Abandoned };
    bench.state.answers.story = Some(Story { trace: Arc::new(trace), purpose, outcome });
    Ok(ending.map_err(Failure::from))
}

fn tell_moments(bench: &Workbench, trace: &Trace, most: usize, job: &mut Job) {
    for moment in trace.moments.iter().take(most) {
        job.reply(story::lines(moment, &bench.state.stages.sources, job.width()));
    }
}

pub(super) fn assume(bench: &mut Workbench, text: &str, job: &mut Job) -> Done {
    let model = bench.model()?;
    let mut decisions = bench.decisions().to_vec();
    let is_declared = model.instance.spec.declarations.iter().any(|it| *it.name == *text);
    match text {
        "none" | "off" if !is_declared => decisions.clear(),
        "" => {}
        _ if decisions.iter().any(|known| known == text) => {}
        _ => decisions.push(text.to_owned()),
    }
    lead(bench, decisions, job)
}

/// Shows what propagation makes of these decisions, and keeps those that end in no conflict.
pub(super) fn lead(bench: &mut Workbench, mut decisions: Vec<String>, job: &mut Job) -> Done {
    let (model, mut pipeline) = (bench.model()?, bench.pipeline(Wanted::Exploration, job));
    // An earlier one may name a variable of another model.
    decisions.retain(|text| {
        let is_stale =
            bench.decisions().contains(text) && expression::read_in_model(bench, text).is_err();
        if is_stale {
            job.tell(format!("This model lacks a variable of `{text}`, so that is dropped."));
        }
        !is_stale
    });
    let mut read = vec![];
    for text in &decisions {
        let (expr, sources) = expression::read_in_model(bench, text)?;
        if expr.ty != Type::Bool {
            let error = Diagnostic::error("`:assume` needs something that is true or false");
            return Err(Failure::within(
                &sources,
                error.at(expr.span, format!("this has type {}", expr.ty)),
            ));
        }
        read.push((text.clone(), expr));
        pipeline.sources = sources;
    }
    job.progress("propagating");
    let trace =
        pipeline.assume(model.clone(), read).map_err(|it| Failure::within(&it.sources, it.halt))?;
    let last = trace.moments.len().checked_sub(1);
    let conflict = last.filter(|&last| trace.moments[last].kind == Happening::Conflict);
    let outcome =
        if conflict.is_some() { "finds a conflict".to_owned() } else { strength(&trace, last) };
    if job.needs_text_of(View::Solver) {
        tell_moments(bench, &trace, usize::MAX, job);
        if let Some(conflict) = conflict {
            job.tell("The chain of reasons:");
            for reason in trace.reasons(conflict) {
                job.say(fit::spaces(2).then(story::placed_link(
                    &reason,
                    Cause::Nothing,
                    &bench.state.stages.sources,
                )));
            }
        } else if bench.draws_pictures {
            job.reply(partial::boards(&trace.boards(last), job.width()));
        }
    }
    job.tell(format!("Propagation alone {outcome}."));
    for (other, outcome) in bench.compare_propagation(&decisions, model.summary(), &outcome) {
        job.tell(format!("With {other}, it {outcome}."));
    }
    if let Some(conflict) = conflict {
        decisions.truncate(trace.moments[conflict].level.saturating_sub(1));
        job.hint(match trace.moments[conflict].level {
            0 => "That takes no decision, so the spec has no solution.",
            _ => "So that decision is not kept.",
        });
    }
    bench.keep_decisions(decisions);
    bench.state.answers.story =
        Some(Story { trace: Arc::new(trace), purpose: Purpose::ByHand, outcome });
    Ok(())
}

/// In terms of the spec's own facts where it has any, since those are the same in every model.
fn strength(trace: &Trace, last: Option<usize>) -> String {
    let (facts, choices) = (trace.facts(last), trace.choices(last));
    let settled = facts.iter().filter(|(_, truth)| truth.is_some()).count();
    match choices.iter().filter(|&&left| left == 1).count() {
        fixed if fixed == choices.len() => "settles everything".to_owned(),
        _ if !facts.is_empty() => {
            format!("settles {} of {}", grouped(settled), counted(facts.len(), "fact"))
        }
        fixed => format!("fixes {} of {}", grouped(fixed), counted(choices.len(), "cell")),
    }
}
