//! Opening the built-in demos and lessons.

use essence_lang::diagnostic::Diagnostic;

use super::announce;
use super::input::usage;
use crate::workbench::{Document, Done, Front, Job, Source, View, Workbench};
use crate::{demos, text};

pub fn demo(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let (name, instance) = match arguments.split_whitespace().collect::<Vec<_>>()[..] {
        [] => {
            if job.needs_text_of(View::Demos) {
                job.reply(demos::listing(&demos::search("")));
                job.hint("`:demo NAME` opens one.");
            }
            return Ok(());
        }
        [name] => (name, None),
        [name, instance] => (name, Some(instance)),
        _ => return Err(usage("demo").into()),
    };
    let demo = demos::find(name)?;
    let instance = demo.instance(instance)?;
    let source = |file: demos::File| Some(Source::built_in(file.name, file.text));
    let (spec, params) = (source(demo.spec), source(instance.params));
    bench.load(
        Document { spec, params: params.into_iter().collect(), ..Document::default() },
        job,
    )?;
    if let Front::Line { .. } = job.front {
        job.reply(text::code(demo.spec.text));
    }
    announce(bench, job);
    Ok(())
}

/// Lessons run commands, so they stand above this table, and `Classroom` takes the line first.
pub(super) fn learn(_: &mut Workbench, _: &str, _: &mut Job) -> Done {
    Err(Diagnostic::error("a lesson may not run `:learn`").into())
}
