//! Showing a solution, in the way that suits each front.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::{Instance, Solution};
use essence_lang::params::{Format, Separator, write_solution, write_table};
use essence_sat::Found;

use super::input::usage;
use crate::picture::{self, Page, Room};
use crate::text::{self, Line, Role, Text};
use crate::workbench::{Done, Front, Job, View, Workbench};

pub(super) fn current(bench: &Workbench) -> Result<Arc<Found>, Diagnostic> {
    bench.model()?;
    let trail = &bench.state.trail;
    match trail.position {
        Some(position) => Ok(trail.found[position].clone()),
        None if let Some(relaxed) = &bench.state.answers.relaxation => Ok(relaxed.found.clone()),
        None if let Some(kept) = &trail.kept => Ok(kept.clone()),
        None if trail.is_unsatisfiable() => {
            Err(Diagnostic::error("the spec has no solution").help("`:why` explains"))
        }
        None => Err(Diagnostic::error("there is no current solution").help("`:next` finds one")),
    }
}

/// The solution at that position in the trail, under its heading. The full screen draws it itself.
pub(super) fn show(bench: &Workbench, position: usize, job: &mut Job) -> Done {
    let (instance, trail) = (bench.instance()?, &bench.state.trail);
    let found = &trail.found[position];
    let objective = text::objective(&instance, found.objective.as_ref());
    let is_optimal = trail.is_optimal(position);
    let previous = position.checked_sub(1).map(|before| &trail.found[before].solution);
    let mut text = vec![];
    if job.front == Front::Script {
        text.push(Line::plain(format!("$ solution {}", position + 1)));
        text.extend(values(bench, &instance, &found.solution, previous, job));
        text.extend(objective.map(|objective| Line::plain(format!("$ objective: {objective}"))));
    } else {
        let mut heading = Line::new(Role::Heading, format!("Solution {}", position + 1));
        if let Some(objective) = objective {
            heading.push(Role::Plain, format!(", objective {objective}"));
            heading.push(Role::Success, if is_optimal { ", optimal" } else { "" });
        }
        text.push(heading.with(Role::Muted, format!(" ({})", text::duration(found.time))));
        if job.front != Front::Screen {
            text.extend(values(bench, &instance, &found.solution, previous, job));
        }
    }
    job.reply(text);
    Ok(())
}

/// Pictures for a person. A script gets `letting`s, with any pictures as comments.
pub(super) fn values(
    bench: &Workbench,
    instance: &Instance,
    solution: &Solution,
    previous: Option<&Solution>,
    job: &Job,
) -> Text {
    let mut text = match bench.draws_pictures && job.front != Front::Script {
        true => vec![],
        false => text::code(&write_solution(instance, solution, Format::Essence)),
    };
    if bench.draws_pictures {
        text.extend(pictures_of(bench, instance, solution, previous, job));
    }
    text
}

pub(super) fn pictures_of(
    bench: &Workbench,
    instance: &Instance,
    solution: &Solution,
    previous: Option<&Solution>,
    job: &Job,
) -> Text {
    let previous = previous.filter(|_| job.front != Front::Script);
    let attempts = &bench.state.plan().attempts(instance, solution, previous);
    let view = picture::View { instance, solution, previous, attempts };
    let room = Room::new(job.width(), &bench.state.look);
    if job.front != Front::Script {
        return view.text(room);
    }
    let rows = view.beside_literals(Room { width: room.width - 4, has_colour: false, ..room });
    rows.iter().map(|row| Line::plain(format!("$   {row}").trim_end())).collect()
}

/// The current solution as an SVG file.
pub(super) fn svg(bench: &Workbench, job: &mut Job) -> Result<String, Diagnostic> {
    let (instance, found, mut page) = (bench.instance()?, current(bench)?, Page::default());
    let objective = text::objective(&instance, found.objective.as_ref());
    let faults = page.add(&bench.state.plan(), &instance, &found.solution, None, objective);
    job.warn(&faults, &bench.state.stages.sources);
    Ok(page.finished())
}

/// `:solution`
pub(super) fn write(bench: &mut Workbench, format: &str, job: &mut Job) -> Done {
    if format == "csv" {
        let table = write_table(&*bench.instance()?, &current(bench)?.solution, Separator::Comma);
        job.reply(table.lines().map(Line::plain).collect());
        return Ok(());
    } else if format == "svg" {
        let picture = svg(bench, job)?;
        job.reply(picture.lines().map(Line::plain).collect());
        return Ok(());
    }
    let format = match format {
        "" | "essence" => Format::Essence,
        "yaml" => Format::Yaml,
        "json" => Format::Json,
        _ => return Err(usage("solution").into()),
    };
    let (found, instance) = (current(bench)?, bench.instance()?);
    job.needs_text_of(View::Solution);
    job.reply(text::code(&write_solution(&instance, &found.solution, format)));
    Ok(())
}

pub(super) fn pictures(bench: &mut Workbench, switch: &str, job: &mut Job) -> Done {
    bench.draws_pictures = match switch {
        "on" => true,
        "off" => false,
        _ => return Err(usage("pictures").into()),
    };
    job.hint(format!("Pictures are {switch} in the line REPL."));
    Ok(())
}
