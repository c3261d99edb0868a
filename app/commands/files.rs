//! Loading, editing and saving files.

use std::path::Path;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::params::{Format, write_parameters, write_solution};

use super::input::{only_path, path, usage, words};
use super::{announce, solution};
use crate::system::atomic::is_same_file;
use crate::text::Line;
use crate::workbench::{Document, Done, Job, Request, Workbench};

pub(super) fn load(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let paths = match Some(path(arguments)).filter(|whole| whole.is_file()) {
        Some(whole) => vec![whole],
        None => words(arguments)?.iter().map(|word| path(word)).collect(),
    };
    let document = match &paths[..] {
        [spec] => Document::read(Some(spec), None)?,
        [spec, params] => Document::read(Some(spec), Some(params))?,
        _ => return Err(usage("load").into()),
    };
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
        "params" => bench.params_path(),
        "" | "spec" => {
            if bench.spec_path().is_none() {
                bench.save_to_scratch()?;
            }
            bench.spec_path()
        }
        _ => return Err(usage("edit").into()),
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
    let saved = match Format::of_name(&name) {
        Some(format) if last_part.split('.').any(|part| part == "solution") => {
            let (instance, found) = (bench.instance()?, solution::current(bench)?);
            bench.save_values(&path, &write_solution(&instance, &found.solution, format))?;
            "solution"
        }
        Some(format) => {
            bench.save_values(&path, &write_parameters(&*bench.instance()?, format))?;
            "parameters"
        }
        None if bench.state.stages.files.is_empty() => {
            return Err(Diagnostic::error("there is no spec to save").into());
        }
        None => {
            save_spec(bench, &path, job)?;
            "spec"
        }
    };
    job.say(Line::plain(format!("Saved the {saved} to {name}.")));
    Ok(())
}

/// A spec that will not load by itself may be saved, but not in place of the one that does.
fn save_spec(bench: &mut Workbench, path: &Path, job: &mut Job) -> Done {
    let errors = bench.state.stages.errors_as_one_file();
    let explained = |mut diagnostic: Diagnostic| {
        diagnostic.labels.extend(errors.iter().flat_map(|error| error.labels.clone()).take(1));
        diagnostic.note("only the prompt can name the members of a given enum or an unnamed type")
    };
    if errors.is_empty() {
        return bench.save(path);
    } else if bench.spec_path().is_some_and(|own| is_same_file(own, path)) {
        let error =
            explained(Diagnostic::error(format!("{} would no longer load", path.display())));
        return Err(error.help("`:undo` that statement, or save under another name").into());
    }
    bench.save_copy(path)?;
    let warning = explained(Diagnostic::warning("the saved spec will not load by itself"));
    job.warn(&[warning], &bench.state.stages.sources);
    Ok(())
}
