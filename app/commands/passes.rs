//! `:flat` and `:without`: the unrolled constraints, and the passes that simplify them.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_sat::{Pass, Stage, Unrolled};
use itertools::Itertools;

use super::input::usage;
use super::notation::{excerpt, place};
use crate::text::{Line, Role, counted, fit, grouped, nearest};
use crate::workbench::{Done, Front, Job, View, Workbench};

/// Of each constraint, in each stage.
const SHOWN_UNASKED: usize = 8;

pub(super) fn flat(bench: &mut Workbench, which: &str, job: &mut Job) -> Done {
    let line = match which {
        "" | "all" => None,
        _ => Some(which.parse::<usize>().map_err(|_| usage("flat"))?),
    };
    let is_whole = !which.is_empty() || job.front == Front::Script;
    let unrolled: Arc<Unrolled> = bench.unrolled(job)?;
    if line.is_none() && !job.needs_text_of(View::Flat) {
        return Ok(());
    }
    let (stages, sources) = (&bench.state.stages, &bench.state.stages.sources);
    let is_wanted = |span| line.is_none_or(|line| stages.lines_of(span).contains(&line));
    let mut is_cut = false;
    for stage in unrolled.stages.iter().filter(|stage| !is_idle(stage)) {
        job.say(stage_heading(&unrolled, stage));
        for note in stage.notes.iter().filter(|note| is_wanted(note.span)) {
            job.say(
                Line::new(Role::Muted, format!("  {}  ", place(note.span, sources)))
                    .with(Role::Plain, &note.text),
            );
        }
        let lines = stage.lines.clone().filter(|line| is_wanted(unrolled.line(*line).span));
        for (span, lines) in &lines.chunk_by(|line| unrolled.line(*line).span) {
            job.control.check()?;
            let source = Line::new(Role::Muted, format!("  {}  ", place(span, sources)));
            job.say(source.then(excerpt(sources.slice(span))));
            let lines = lines.collect_vec();
            let shown = if is_whole { lines.len() } else { lines.len().min(SHOWN_UNASKED) };
            for &line in &lines[..shown] {
                let bindings = Some(unrolled.bindings(line)).filter(|it| !it.is_empty());
                let bindings = bindings.map(|it| format!("   for {it}")).unwrap_or_default();
                let row = fit::spaces(2).then(sign(&unrolled, stage, line));
                job.say(row.then(flat_line(&unrolled, line)).with(Role::Muted, bindings));
            }
            if shown < lines.len() {
                job.say(Line::new(
                    Role::Muted,
                    format!("    and {} more", grouped(lines.len() - shown)),
                ));
                is_cut = true;
            }
        }
    }
    job.reply(idle_passes(&unrolled).into_iter().collect());
    if is_cut {
        job.hint("`:flat all` shows every one, and `:flat 7` those of line 7.");
    }
    Ok(())
}

pub fn is_idle(stage: &Stage) -> bool {
    stage.pass.is_some() && stage.lines.is_empty() && stage.notes.is_empty()
}

pub fn idle_passes(unrolled: &Unrolled) -> Option<Line> {
    let idle = unrolled.stages.iter().filter(|stage| is_idle(stage));
    let names = idle.filter_map(|stage| Some(stage.pass?.name)).join(", ");
    (!names.is_empty()).then(|| Line::new(Role::Muted, format!("nothing to do for {names}")))
}

/// `cliques  takes away 6, puts in 1`
pub fn stage_heading(unrolled: &Unrolled, stage: &Stage) -> Line {
    let Some(pass) = stage.pass else {
        let count = counted(stage.lines.len(), "flat constraint");
        return Line::new(Role::Heading, "unrolled").with(Role::Muted, format!("  {count}"));
    };
    let removed = stage.lines.clone().filter(|line| unrolled.line(*line).is_removed).count();
    let [removed, added] = [removed, stage.lines.len() - removed].map(grouped);
    let changes = match (stage.lines.is_empty(), stage.is_used) {
        (true, true) => String::new(),
        (false, true) => format!("takes away {removed}, puts in {added}"),
        (_, false) => "not needed for so easy a model; this is what it would do".to_owned(),
    };
    Line::new(Role::Heading, pass.name).with(Role::Muted, format!("  {changes}").trim_end())
}

pub fn sign(unrolled: &Unrolled, stage: &Stage, line: usize) -> Line {
    match (stage.pass, unrolled.line(line).is_removed) {
        (None, _) => fit::spaces(2),
        (_, true) => Line::new(Role::Error, "− "),
        (_, false) => Line::new(Role::Success, "+ "),
    }
}

pub fn flat_line(unrolled: &Unrolled, line: usize) -> Line {
    match unrolled.line(line).is_removed {
        true => Line::new(Role::Muted, unrolled.text(line)),
        false => Line::code(&unrolled.text(line)),
    }
}

/// Reads names that are separated by commas or spaces, or `all`, or `none`.
pub fn read_passes(text: &str) -> Result<Vec<&'static Pass>, Diagnostic> {
    let names = || Pass::all().iter().map(|pass| pass.name);
    let mut passes = vec![];
    for word in text.split([' ', ',']).filter(|word| !matches!(*word, "" | "none")) {
        match Pass::named(word) {
            Some(pass) => passes.push(pass),
            None if word == "all" => passes.extend(Pass::all()),
            None => {
                let error = Diagnostic::error(format!("there is no pass `{word}`"));
                return Err(match nearest(word, names()) {
                    Some(near) => error.help(format!("did you mean `{near}`?")),
                    None => error.help(format!("the passes are {}", names().join(", "))),
                });
            }
        }
    }
    Ok(Pass::all().iter().copied().filter(|pass| passes.contains(pass)).collect())
}

pub(super) fn without(bench: &mut Workbench, names: &str, job: &mut Job) -> Done {
    if names.is_empty() {
        let margin = Pass::all().iter().map(|pass| pass.name.len()).max().unwrap_or(0) + 2;
        for pass in Pass::all() {
            let switch = match bench.state.tuning.without.contains(pass) {
                true => Line::new(Role::Warning, "off  "),
                false => Line::new(Role::Success, "on   "),
            };
            let row = fit::left(Line::new(Role::Accent, pass.name), margin).then(switch);
            let width = if job.front == Front::Script { usize::MAX } else { job.width() };
            job.reply(fit::wrapped(&row.with(Role::Plain, pass.lesson), width, margin + 5));
        }
        job.hint("`:without PASS...` leaves some out, and `:without none` brings them back.");
        return Ok(());
    }
    bench.leave_out(read_passes(names)?, job)?;
    let passes = match &bench.state.tuning.without[..] {
        [] => "With every pass".to_owned(),
        some => format!("Without {}", some.iter().map(|pass| pass.name).join(", ")),
    };
    job.tell(format!("{passes}: {}.", bench.state.stages.standing()));
    Ok(())
}
