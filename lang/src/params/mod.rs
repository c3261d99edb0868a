//! Parameter and solution files, in Essence, YAML or JSON, or as tables.
//!
//! Invariant: a value that leaves this module is in its declared domain, and whatever this module
//! writes, it reads back.

mod anchors;
mod bounds;
mod data;
mod document;
mod doubts;
mod entries;
mod expression;
mod instantiate;
mod keyed;
mod literal;
mod names;
mod reader;
mod revise;
mod solution;
mod table;
#[cfg(test)]
mod tests;
mod tokens;
mod write;
mod yaml;

use std::path::Path;

pub use instantiate::instantiate;
pub use solution::read_solution;
pub use table::{Separator, write_table};
pub use write::{write_parameters, write_solution};

use crate::control::Control;
use crate::source::{FileId, Sources};
use crate::spec::{DeclId, Name, Spec};
use entries::Entries;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Essence,
    Yaml,
    Json,
}

impl Format {
    /// The format that a file name's extension stands for, in any letter case.
    pub fn of_name(name: &str) -> Option<Format> {
        match Path::new(name).extension()?.to_str()?.to_lowercase().as_str() {
            "yaml" | "yml" => Some(Format::Yaml),
            "json" => Some(Format::Json),
            "param" | "essence-param" | "eprime-param" | "solution" => Some(Format::Essence),
            _ => None,
        }
    }

    /// Whether the text starts as only Essence, YAML or JSON does, and no table.
    fn is_evident(text: &str) -> bool {
        let line =
            text.lines().map(str::trim).find(|it| !it.is_empty() && !it.starts_with(['#', '$']));
        let line = line.unwrap_or_default();
        let is_key = line.split_once(':').is_some_and(|(key, _)| names::is_name(key));
        ["letting ", "language ", "{"].iter().any(|start| line.starts_with(start))
            || is_key
                && text
                    .lines()
                    .all(|line| line.contains(':') || !line.starts_with(char::is_alphanumeric))
    }

    /// Goes by how the text starts and, if that says nothing, by the name.
    fn of_file(name: &str, text: &str) -> Format {
        let start = text.trim_start();
        let (word, rest) =
            start.split_at(start.find([' ', '\t', '\n', ':']).unwrap_or(start.len()));
        let is_key = rest.trim_start().starts_with(':');
        if start.starts_with('$')
            || start.starts_with("/*")
            || matches!(word, "letting" | "language") && !is_key
        {
            Format::Essence
        } else if start.starts_with(['{', '[']) && Format::of_name(name) != Some(Format::Yaml) {
            Format::Json
        } else if is_key || start.starts_with(['#', '-', '%']) {
            Format::Yaml
        } else {
            Format::of_name(name).unwrap_or(Format::Yaml)
        }
    }
}

/// Where the values of the `given`s come from. Nothing is parsed until [`instantiate`].
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    /// Each is Essence, YAML, JSON or a table. Later ones win, unless repeats are refused.
    pub files: Vec<FileId>,
    overrides: Vec<(Name, FileId)>,
    refuses_repeats: bool,
}

impl Parameters {
    /// The values in these files. A parameter that two of them give is an error.
    pub fn in_files(files: Vec<FileId>) -> Self {
        Self { files, overrides: vec![], refuses_repeats: true }
    }

    /// Gives `name` a value, as YAML or an Essence expression, that wins over the files.
    pub fn set(&mut self, sources: &mut Sources, name: &str, value: &str) {
        let name = name.trim();
        self.overrides.retain(|(old, _)| **old != *name);
        self.overrides.push((name.into(), sources.add(format!("<value of {name}>"), value.trim())));
    }

    /// The `given`s that have no value yet. Empty if a file cannot be parsed.
    pub fn missing(&self, spec: &Spec, sources: &Sources) -> Vec<DeclId> {
        let entries = Entries::of_parameters(spec, self, &mut sources.clone(), &Control::default());
        entries.map_or(vec![], |entries| instantiate::missing(spec, &entries))
    }
}
