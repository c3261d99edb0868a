//! `:export`.

use essence_lang::diagnostic::Diagnostic;
use essence_sat::{ExportFormat, Wanted};

use super::input::{first_word, only_path, usage};
use crate::system::atomic;
use crate::text::{Line, nearest};
use crate::workbench::{Done, Job, Workbench};

pub(super) fn export(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let (format, file) = first_word(arguments);
    let whole = only_path(arguments);
    let (target, path) = match (ExportFormat::named(format), ExportFormat::of_file(&whole)) {
        (Some(target), _) if !file.is_empty() => (target, only_path(file)),
        (None, Some(target)) if file.is_empty() || arguments.starts_with(['"', '\'']) => {
            (target, whole)
        }
        _ if file.is_empty() => return Err(usage("export").into()),
        _ => return Err(unknown_format(format).into()),
    };
    let model = bench.model()?;
    atomic::spare(&path, bench.spec_path().into_iter().chain(bench.params_paths()))?;
    let mut pipeline = bench.pipeline(Wanted::Many, job);
    job.progress("exporting");
    if !bench.write(&path, pipeline.export_as(model, target)?.as_bytes(), false, job)? {
        return Ok(());
    }
    job.say(Line::plain(format!("Wrote the model to {}, as {}.", path.display(), target.title())));
    job.warn(&pipeline.warnings, &pipeline.sources);
    Ok(())
}

fn unknown_format(word: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("there is no format `{word}`"));
    match nearest(word, ExportFormat::NAMES) {
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error.help(format!("the formats are {}", ExportFormat::NAMES.join(", "))),
    }
}
