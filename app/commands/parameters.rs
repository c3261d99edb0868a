//! `:params` and `:set`.

use essence_lang::diagnostic::Diagnostic;
use essence_lang::params::{Format, Parameters, write_parameters};
use essence_lang::print::shortened;
use essence_lang::spec::{DeclId, DeclarationKind, Spec};
use itertools::Itertools;

use super::announce;
use super::input::{name_and_value, paths, usage};
use crate::text::{self, nearest};
use crate::workbench::{Done, Job, Source, Workbench};

pub(super) fn params(bench: &mut Workbench, file: &str, job: &mut Job) -> Done {
    if file.is_empty() {
        return show_parameters(bench, job);
    }
    let mut files: Vec<_> = paths(file)?.iter().map(|path| Source::read(path)).try_collect()?;
    let (spec, document) = (&bench.state.stages.spec, bench.document());
    let supplied = |files: &[Source]| {
        let mut sources = bench.state.stages.sources.clone();
        let files = files.iter().map(|it| sources.add(&it.name, &*it.text)).collect();
        let missing = Parameters::in_files(files).missing(spec, &sources);
        parameter_names(spec)
            .filter_map(|name| spec.lookup(name))
            .filter(|id| !missing.contains(id))
            .collect_vec()
    };
    // The new files win over values that were set before, and those fill in what they leave out.
    let (new, mut values) = (supplied(&files), document.values.clone());
    values.retain(|(name, _)| spec.lookup(name).is_some_and(|id| !new.contains(&id)));
    // Of several old files, those that give other parameters stay. Any table may list an enum.
    let is_replaced = |id: &DeclId| {
        new.contains(id) && matches!(spec.declaration(*id).kind, DeclarationKind::Given(_))
    };
    let stays = |old: &&Source| {
        let own = supplied(std::slice::from_ref(old));
        !own.iter().any(is_replaced) && own.iter().any(|id| !new.contains(id))
    };
    files.extend(
        document.params.iter().filter(|_| document.params.len() > 1).filter(stays).cloned(),
    );
    bench.set_parameters(files, values, job)?;
    announce(bench, job);
    Ok(())
}

fn show_parameters(bench: &mut Workbench, job: &mut Job) -> Done {
    let values = write_parameters(&*bench.instance()?, Format::Essence);
    match values.trim() {
        "" => job.tell("The spec has no parameters."),
        values => job.reply(text::code(values)),
    }
    Ok(())
}

pub(super) fn set(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let (name, value) = name_and_value(arguments).ok_or_else(|| usage("set"))?;
    let spec = &bench.state.stages.spec;
    if !parameter_names(spec).contains(&name) {
        return Err(unknown(name, spec).into());
    }
    let mut values = bench.document().values.clone();
    values.retain(|(old, _)| old != name);
    values.push((name.to_owned(), value.to_owned()));
    bench.set_parameters(bench.document().params.clone(), values, job)?;
    job.hint(format!("Set {name}: {}.", bench.state.stages.standing()));
    Ok(())
}

fn parameter_names(spec: &Spec) -> impl Iterator<Item = &str> {
    let is_given =
        |kind: &_| matches!(kind, &DeclarationKind::Given(_) | &DeclarationKind::GivenEnum);
    spec.declarations.iter().filter(move |it| is_given(&it.kind)).map(|it| &*it.name)
}

fn unknown(name: &str, spec: &Spec) -> Diagnostic {
    let error = Diagnostic::error(format!("the spec has no parameter `{name}`"));
    let known = parameter_names(spec).collect_vec();
    match nearest(name, known.iter().copied()) {
        _ if known.is_empty() => error,
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error.note(format!("it has {}", shortened(known.join(", ")))),
    }
}
