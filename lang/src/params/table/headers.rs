//! Matches the cells of a header with the spec's names.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sheet::Cell;
use crate::params::names;
use crate::spec::{DeclId, Declaration, DeclarationKind, Spec, Type};
use crate::syntax::plain;

/// A name without what people vary: its case, and the spaces or underscores between its words.
pub(super) fn loosely(name: &str) -> String {
    let letters = plain(names::unquoted(name)).to_lowercase();
    letters.chars().filter(|it| !it.is_whitespace() && *it != '_').collect()
}

pub(super) fn heads_notes(header: &str) -> bool {
    matches!(loosely(header).trim_end_matches('s'), "note" | "remark" | "comment")
}

/// The declarations that a file may give values to.
pub(in crate::params) struct Targets<'s> {
    pub(super) spec: &'s Spec,
    pub(super) noun: &'static str,
    is_target: fn(&Declaration) -> bool,
    /// Every declaration, by its loose name.
    alike: FxHashMap<String, Vec<DeclId>>,
    /// The one that a table is taken for if nothing in it names any.
    pub(super) only: Option<DeclId>,
}

impl<'s> Targets<'s> {
    pub(in crate::params) fn parameters(spec: &'s Spec) -> Self {
        use DeclarationKind::{Given, GivenBound, GivenEnum};
        Self::new(spec, "parameter", |it| {
            matches!(it.kind, Given(_) | GivenEnum | GivenBound { .. })
        })
    }

    pub(in crate::params) fn variables(spec: &'s Spec) -> Self {
        let is_found = |it: &Declaration| matches!(it.kind, DeclarationKind::Find(_));
        let only = spec.finds().map(|(id, _)| id).exactly_one().ok();
        Self { only, ..Self::new(spec, "decision variable", is_found) }
    }

    fn new(spec: &'s Spec, noun: &'static str, is_target: fn(&Declaration) -> bool) -> Self {
        let mut alike: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (position, declaration) in spec.declarations.iter().enumerate() {
            alike.entry(loosely(&declaration.name)).or_default().push(DeclId(position));
        }
        Self { spec, noun, is_target, alike, only: None }
    }

    pub(in crate::params) fn includes(&self, name: &str) -> bool {
        let mut alike = self.alike.get(&loosely(name)).into_iter().flatten();
        alike.any(|id| self.is_spelt(*id, name) && (self.is_target)(self.spec.declaration(*id)))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.spec.declarations.iter().filter(|it| (self.is_target)(it)).map(|it| &*it.name)
    }

    pub(super) fn is_enum(&self, id: DeclId) -> bool {
        matches!(self.spec.declaration(id).kind, DeclarationKind::GivenEnum)
    }

    fn is_spelt(&self, id: DeclId, text: &str) -> bool {
        names::unquoted(&self.spec.declaration(id).name) == names::unquoted(&plain(text))
    }

    /// A spec often has both a type `Team` and a value `team`. The first header of a table is more
    /// likely the type, and a later one the value.
    pub(super) fn named(&self, text: &str, prefers_types: bool) -> Option<DeclId> {
        let alike = self.alike.get(&loosely(text))?.iter().copied();
        let exact = alike.clone().find(|id| self.is_spelt(*id, text));
        let is_target = |id: &DeclId| (self.is_target)(self.spec.declaration(*id));
        let (enums, values): (Vec<_>, Vec<_>) =
            alike.filter(is_target).partition(|id| self.is_enum(*id));
        let one_of = |ids: Vec<DeclId>| {
            exact.filter(|id| ids.contains(id)).or(ids.into_iter().exactly_one().ok())
        };
        match prefers_types {
            true if exact.is_some() => exact.filter(is_target),
            true => one_of(enums).or_else(|| one_of(values)),
            false => one_of(values).or_else(|| one_of(enums)),
        }
    }

    /// Whether the text names one of these types, or a domain within one, and no value.
    pub(super) fn names_one_of(&self, text: &str, types: &[Type]) -> bool {
        use DeclarationKind::{Domain, Enum, GivenEnum, Unnamed};
        let mut alike = self
            .alike
            .get(&loosely(text))
            .into_iter()
            .flatten()
            .map(|id| self.spec.declaration(*id));
        self.named(text, true).is_none_or(|id| self.is_enum(id))
            && alike.any(|it| {
                matches!(it.kind, Domain(_) | Enum(_) | GivenEnum | Unnamed { .. })
                    && types.contains(&it.ty)
            })
    }

    /// The position of each cell that names a target, with that target.
    pub(super) fn in_row(&self, row: &[Cell]) -> Vec<(usize, DeclId)> {
        let cells = row.iter().enumerate().filter(|(_, cell)| !cell.is_blank());
        cells.filter_map(|(at, cell)| Some((at, self.named(&cell.text, at == 0)?))).collect()
    }
}
