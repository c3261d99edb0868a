//! From a syntax tree to a typed spec.
//!
//! Types are inferred from the leaves up. An empty literal has [`Type::Any`] inside its type until
//! it meets a type that says more, and a hint passed down serves the literals that cannot know
//! their own type, such as a variant's.

mod attributes;
mod binders;
mod builtins;
mod checker;
mod coercion;
mod declarations;
mod definitions;
mod domains;
mod expressions;
mod faults;
mod finite;
mod graphs;
mod literals;
mod local_finds;
mod matrices;
mod names;
mod nodes;
mod operators;
mod origin;
mod patterns;
mod properties;
mod selection;
mod signatures;
mod statements;
mod subsets;
#[cfg(test)]
mod tests;
mod types;
mod value_file;

pub(crate) use definitions::from_text;
pub(crate) use graphs::tree_laws;
pub(crate) use value_file::{LettingKind, ValueFile};

use checker::Checker;
use names::Names;
use statements::SpecBuilder;

use crate::diagnostic::Diagnostic;
use crate::instance::Instance;
use crate::source::{FileId, Sources};
use crate::spec::{DeclId, Expr, Name, Spec, Type};
use crate::syntax::{parse_expression, with_habits_named};

/// Checks the files, which in order make one spec. Gives the spec and any warnings.
pub fn check_spec(
    sources: &Sources,
    files: &[FileId],
) -> Result<(Spec, Vec<Diagnostic>), Vec<Diagnostic>> {
    SpecBuilder::new(None)
        .build(sources, files)
        .map_err(|errors| with_habits_named(errors, sources, true))
}

/// As [`check_spec`], but a file may also name the members that `instance` gives to the enums and
/// unnamed types of the files before it.
pub fn check_spec_for(
    instance: &Instance,
    sources: &Sources,
    files: &[FileId],
) -> Result<(Spec, Vec<Diagnostic>), Vec<Diagnostic>> {
    SpecBuilder::new(Some(instance))
        .build(sources, files)
        .map_err(|errors| with_habits_named(errors, sources, true))
}

/// The names that a text outside the spec may use. Build it once for many texts.
pub struct Scope<'a> {
    spec: &'a Spec,
    names: Names,
}

impl<'a> Scope<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Self { spec, names: Names::of(spec) }
    }

    /// Also knows the members of the given enums.
    pub fn for_instance(instance: &'a Instance) -> Self {
        let mut scope = Self::new(&instance.spec);
        scope.names.learn_members(&instance.spec, instance);
        scope
    }

    /// Makes known the members of a given enum.
    pub(crate) fn add_members(&mut self, enumeration: DeclId, members: &[Name]) {
        self.names.add_members(enumeration, members);
    }

    /// Checks a text that is one expression.
    pub fn expression(
        &self,
        sources: &Sources,
        file: FileId,
        expected: Option<&Type>,
    ) -> Result<Expr, Vec<Diagnostic>> {
        let checked =
            parse_expression(sources, file, expected == Some(&Type::Bool)).and_then(|written| {
                Ok(Checker::new(self.spec, &self.names)
                    .standalone(&written, expected.unwrap_or(&Type::Any))?)
            });
        checked.map_err(|errors| with_habits_named(errors, sources, false))
    }

    /// Checks a text that is a value of type `ty` for (part of) the `given` or `find` `target`.
    /// The result mentions no decision variable, and only declarations before `target`.
    pub(crate) fn value(
        &self,
        sources: &Sources,
        file: FileId,
        target: DeclId,
        ty: &Type,
    ) -> Result<Expr, Vec<Diagnostic>> {
        let written = parse_expression(sources, file, *ty == Type::Bool)?;
        Ok(Checker::for_value(self, target, None).standalone(&written, ty)?)
    }
}
