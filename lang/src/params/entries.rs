//! The named values that some files supply, before any is read against its domain.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::document::{self, Kind, Node};
use super::table::{self, Separator, Table, Targets};
use super::{Format, Parameters, doubts, names};
use crate::check::{LettingKind, ValueFile};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};
use crate::spec::{Name, Spec};

pub(super) enum Supplied {
    Data(Node),
    Letting(Rc<ValueFile>, LettingKind),
    Table(Table),
    /// The labels of a table's rows or columns. They list an enum's members if nothing else does.
    Labels(Node),
    /// A table's column whose header names nothing.
    Ignored,
}

pub(super) struct Entry {
    pub(super) name: Name,
    /// Where the name is written.
    pub(super) span: Span,
    pub(super) supplied: Supplied,
}

impl Entry {
    /// For an entry that gives way to others: how many labels it has.
    fn labels(&self) -> Option<usize> {
        match &self.supplied {
            Supplied::Labels(node) => node.items().map(|items| items.len()),
            Supplied::Ignored => Some(0),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Entries {
    by_name: FxHashMap<Name, Entry>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Entries {
    pub(super) fn of_parameters(
        spec: &Spec,
        parameters: &Parameters,
        sources: &mut Sources,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (mut entries, targets) = (Self::default(), Targets::parameters(spec));
        for file in &parameters.files {
            let Self { by_name, warnings } = Self::of_file(*file, &targets, sources, control)?;
            entries.warnings.extend(warnings);
            let mut own: Vec<_> = by_name.into_values().collect();
            own.sort_by_key(|entry| entry.span);
            for entry in own {
                let is_refused = parameters.refuses_repeats && targets.includes(&entry.name);
                if let (Err(repeat), true) = (entries.insert(entry), is_refused) {
                    return Err(repeat.help("keep it in one file; `--set` can override it").into());
                }
            }
        }
        for (name, file) in &parameters.overrides {
            let span = Span::new(*file, 0..sources.text(*file).len());
            let kind = match document::parse(sources, *file, Format::Yaml, control).as_deref_mut() {
                Ok([only]) => std::mem::replace(&mut only.kind, Kind::List(vec![])),
                _ => Kind::Scalar(sources.text(*file).into()),
            };
            let supplied = Supplied::Data(Node { span, kind });
            entries.insert(Entry { name: name.clone(), span, supplied }).ok();
        }
        Ok(entries)
    }

    pub(super) fn of_file(
        file: FileId,
        targets: &Targets,
        sources: &mut Sources,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (name, text) = (sources.name(file), sources.text(file));
        let (format, is_unnamed) = (Format::of_file(name, text), Format::of_name(name).is_none());
        let is_table = Separator::of_name(name).is_some() && !Format::is_evident(text);
        let mut entries = Self::default();
        let listed = match format {
            _ if is_table => table::entries(sources, file, targets, &mut entries.warnings, control),
            Format::Essence => lettings(file, sources),
            _ => {
                entries.warnings.extend(doubts::about_tabs(text, file));
                entries.warnings.extend(doubts::about_python_objects(text, file));
                // A table that comes through a pipe has no extension to be known by.
                let may_be_table = is_unnamed && !Format::is_evident(text);
                mapping(file, format, sources, control).or_else(|halt| {
                    let table = may_be_table.then(|| {
                        table::entries(sources, file, targets, &mut entries.warnings, control)
                    });
                    table.and_then(Result::ok).ok_or(halt)
                })
            }
        };
        let inserted = listed.and_then(|listed| {
            listed.into_iter().try_for_each(|entry| entries.insert(entry).map_err(Halt::from))
        });
        match inserted {
            Err(Halt::Failed(errors)) => Err([entries.warnings, errors].concat().into()),
            other => other.map(|()| entries),
        }
    }

    /// A value replaces an earlier one, but with an error for the caller to heed or not.
    fn insert(&mut self, mut entry: Entry) -> Result<(), Diagnostic> {
        entry.name = names::from_text(&entry.name).unwrap_or(entry.name);
        let (name, span, labels) = (entry.name.clone(), entry.span, entry.labels());
        let old = self.by_name.get(&name).map(|old| (old.span, old.labels()));
        if labels.is_none() || old.is_none_or(|(_, old)| old.is_some() && old < labels) {
            self.by_name.insert(name.clone(), entry);
        }
        match (old, labels) {
            (Some((first, None)), None) => {
                let error = Diagnostic::error(format!("`{name}` is given a value twice"));
                Err(error.at(span, "again here").at(first, "first here"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<&Entry> {
        self.by_name.get(name).or_else(|| self.by_name.get(names::unquoted(name)))
    }

    /// In the order in which they are written.
    pub(super) fn all(&self) -> Vec<&Entry> {
        let mut all: Vec<_> = self.by_name.values().collect();
        all.sort_by_key(|entry| entry.span);
        all
    }
}

fn lettings(file: FileId, sources: &Sources) -> Result<Vec<Entry>, Halt> {
    let whole = Rc::new(ValueFile::parse(sources, file)?);
    let entries = whole.lettings().iter().map(|letting| Entry {
        name: letting.name.clone(),
        span: letting.span,
        supplied: Supplied::Letting(whole.clone(), letting.kind.clone()),
    });
    Ok(entries.collect())
}

fn mapping(
    file: FileId,
    format: Format,
    sources: &mut Sources,
    control: &Control,
) -> Result<Vec<Entry>, Halt> {
    let entry = |(key, value): (Node, Node)| {
        let name =
            key.text().ok_or_else(|| Diagnostic::error("expected a name").at(key.span, ""))?;
        Ok(Entry { name: name.into(), span: key.span, supplied: Supplied::Data(value) })
    };
    only_mapping(document::parse(sources, file, format, control)?)?.into_iter().map(entry).collect()
}

/// Conjure puts its solutions in a list, even when there is one.
fn only_mapping(mut documents: Vec<Node>) -> Result<Vec<(Node, Node)>, Diagnostic> {
    if let Some(second) = documents.get(1) {
        let error =
            Diagnostic::error(format!("this file holds {} sets of values", documents.len()));
        return Err(error.at(second.span, "the second").help("keep only the one that you want"));
    }
    match documents.pop() {
        None => Ok(vec![]),
        Some(Node { kind: Kind::Mapping(pairs), .. }) => Ok(pairs),
        Some(Node { kind: Kind::List(items), .. })
            if items.iter().all(|item| matches!(item.kind, Kind::Mapping(_))) =>
        {
            only_mapping(items)
        }
        Some(other) => Err(Diagnostic::error("expected a mapping from names to values")
            .at(other.span, "")
            .help("write one a line, as in `n: 4`")),
    }
}
