//! Loading, editing and saving files.

use std::path::Path;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::params::{Format, Separator, write_solution, write_table};

use super::input::{only_path, paths, usage};
use super::{announce, solution};
use crate::system::atomic::{is_same_file, spare};
use crate::text::Line;
use crate::workbench::{Document, Done, Failure, Front, Job, Request, Workbench};

pub(super) fn load(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let paths = paths(arguments)?;
    let (spec, params) = paths.split_first().ok_or_else(|| usage("load"))?;
    let document = Document::read(Some(spec), params)?;
    bench.load(document, job)?;
    announce(bench, job);
    Ok(())
}

pub(super) fn new(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    bench.load(Document::default(), job)?;
    job.hint("The spec is empty. Type a statement, such as `find x : int(1..3)`.");
    Ok(())
}

pub(super) fn reload(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    bench.reload(job)?;
    job.say(Line::plain(format!("Reloaded {}", bench.state.stages.headline())));
    Ok(())
}

pub(super) fn recover(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let draft = bench.recover(job)?;
    job.say(Line::plain(format!("Recovered {}.", draft.display())));
    job.hint("`:spec` shows it, `:save FILE` keeps it, and `:recover` goes to an older one.");
    Ok(())
}

pub(super) fn edit(bench: &mut Workbench, which: &str, job: &mut Job) -> Done {
    let file = match which {
        "params" => bench.params_paths().next(),
        "" | "spec" => {
            if bench.has_unsaved_edits() && bench.chosen_path().is_some() {
                let error = Diagnostic::error("the file lacks the edits that you made here");
                return Err(error.help("`:save` them first, or `:undo` them").into());
            }
            if bench.spec_path().is_none() || bench.has_unsaved_edits() {
                bench.save_to_scratch()?;
            }
            bench.expect_edits();
            bench.spec_path()
        }
        name => Some(
            bench.params_paths().find(|path| path.ends_with(name)).ok_or_else(|| usage("edit"))?,
        ),
    };
    let advice = "`:save FILE.yaml` writes one, and `:params FILE.yaml` loads it";
    let none = || Diagnostic::error("the parameters are not from a file").help(advice);
    job.request = Some(Request::Edit(file.ok_or_else(none)?.to_owned()));
    Ok(())
}

/// The file's name says whether it is for the spec, the parameters or the solution.
pub(super) fn save(bench: &mut Workbench, file: &str, job: &mut Job) -> Done {
    let own = bench.chosen_path().map(Path::to_owned);
    let path = if file.is_empty() { own } else { Some(only_path(file)) };
    let unnamed = || Diagnostic::error("the spec has no file yet").help("use `:save FILE`");
    let path = path.ok_or_else(unnamed)?;
    let name = path.display().to_string();
    let last_part = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_for_solution = last_part.split('.').any(|part| part == "solution");
    let (what, is_saved) = match (Format::of_name(&name), Separator::of_name(&name)) {
        _ if last_part.ends_with(".svg") => {
            let picture = solution::svg(bench, job)?;
            spare(&path, bench.params_paths())?;
            ("picture", bench.save_values(&path, &picture, job)?)
        }
        (_, Some(separator)) => {
            let (instance, found) = (bench.instance()?, solution::current(bench)?);
            spare(&path, bench.params_paths())?;
            (
                "solution",
                bench.save_values(
                    &path,
                    &write_table(&instance, &found.solution, separator),
                    job,
                )?,
            )
        }
        (Some(format), _) if is_for_solution => {
            let (instance, found) = (bench.instance()?, solution::current(bench)?);
            (
                "solution",
                bench.save_values(
                    &path,
                    &write_solution(&instance, &found.solution, format),
                    job,
                )?,
            )
        }
        (Some(format), _) => ("parameters", bench.save_parameters(&path, format, job)?),
        _ if bench.state.stages.files.is_empty() => {
            return Err(Diagnostic::error("there is no spec to save").into());
        }
        _ => ("spec", save_spec(bench, &path, job)?),
    };
    if is_saved {
        job.say(Line::plain(format!("Saved the {what} to {name}.")));
    }
    if is_saved && what == "parameters" && !bench.params_paths().any(|own| is_same_file(own, &path))
    {
        mention_solution(bench, &path, job);
    }
    Ok(())
}

/// A name such as `result.json` was more likely meant for the solution.
fn mention_solution(bench: &Workbench, path: &Path, job: &mut Job) {
    let other = match path.extension().map(|it| it.to_string_lossy().to_lowercase()) {
        Some(extension) if !extension.ends_with("param") => format!("solution.{extension}"),
        _ => "solution".to_owned(),
    };
    let [other, table] = [&other, "csv"].map(|it| path.with_extension(it).display().to_string());
    let advice = format!("`:save {other}` or `:save {table}` writes the solution");
    if job.front == Front::Script && solution::current(bench).is_ok() {
        let warning =
            Diagnostic::warning(format!("{} has the parameters, not the solution", path.display()));
        job.warn(&[warning.help(&advice)], &bench.state.stages.sources);
    }
    job.hint(format!("{advice}."));
}

/// A spec that will not load by itself may be saved, but not in place of the one that does.
fn save_spec(bench: &mut Workbench, path: &Path, job: &mut Job) -> Result<bool, Failure> {
    let errors = bench.state.stages.errors_as_one_file();
    let explained = |mut diagnostic: Diagnostic| {
        diagnostic.labels.extend(errors.iter().flat_map(|error| error.labels.clone()).take(1));
        diagnostic.note("only the prompt can name the members of a given enum or an unnamed type")
    };
    if errors.is_empty() {
        return bench.save(path, job);
    } else if bench.spec_path().is_some_and(|own| is_same_file(own, path)) {
        let error =
            explained(Diagnostic::error(format!("{} would no longer load", path.display())));
        return Err(error.help("`:undo` that statement, or save under another name").into());
    }
    if !bench.save_copy(path, job)? {
        return Ok(false);
    }
    let warning = explained(Diagnostic::warning("the saved spec will not load by itself"));
    job.warn(&[warning], &bench.state.stages.sources);
    Ok(true)
}
