//! Reads a claimed solution.

use super::entries::Entries;
use super::names;
use super::reader::Reader;
use super::table::Targets;
use crate::check::Scope;
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::instance::{Binding, Instance, Solution};
use crate::source::{FileId, Sources};
use crate::spec::DeclId;

/// Reads a value in its domain for each `find`. Other names in the file are passed over.
/// [`crate::eval::verify`] checks the constraints.
pub fn read_solution(
    instance: &Instance,
    sources: &mut Sources,
    file: FileId,
    control: &Control,
) -> Result<Solution, Halt> {
    let entries = Entries::of_file(file, &Targets::variables(&instance.spec), sources, control)?;
    let scope = Scope::for_instance(instance);
    let (mut values, mut errors) = (vec![], vec![]);
    for (id, written) in instance.spec.finds() {
        let name = &instance.spec.declaration(id).name;
        let read = match (entries.get(name), instance.binding(id)) {
            (None, _) => Err(absent(instance, id, &entries, sources.name(file)).into()),
            (Some(entry), Binding::Domain(Some(domain))) => {
                Reader::new(instance, &scope, sources, control, id).read(entry, domain)
            }
            _ => Err(Diagnostic::error(format!("`{name}` can have no value"))
                .at(written.span, "a bound in this domain is undefined")
                .into()),
        };
        match read {
            Ok(value) => values.push((id, value)),
            Err(Halt::Failed(more)) => errors.extend(more),
            Err(halt) => return Err(halt),
        }
    }
    if errors.is_empty() { Ok(Solution(values)) } else { Err(errors.into()) }
}

fn absent(instance: &Instance, id: DeclId, entries: &Entries, file: &str) -> Diagnostic {
    let declaration = instance.spec.declaration(id);
    let error = Diagnostic::error(format!("{file} has no value for `{}`", declaration.name))
        .at(declaration.span, "");
    let unknown = entries
        .all()
        .into_iter()
        .map(|entry| &*entry.name)
        .filter(|name| instance.spec.lookup(name).is_none());
    match names::nearest(&declaration.name, unknown) {
        Some(nearest) => error.help(format!("it has one for `{nearest}`")),
        None => error,
    }
}
