//! Binds each declaration in turn, and checks each `where` as soon as it can be.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::entries::{Entries, Entry, Supplied};
use super::reader::{Reader, enum_members};
use super::{Parameters, names};
use crate::check::{LettingKind, Scope};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::instance::{Binding, Instance};
use crate::print::{self, Printer};
use crate::source::Sources;
use crate::spec::{DeclId, Declaration, DeclarationKind, DomainExpr, Expr, Requirement, Spec};
use crate::value::{Domain, IntSet, Value};

const MOST_REPORTED: usize = 20;

/// Binds the parameters. The diagnostics beside the instance are warnings.
pub fn instantiate(
    spec: Arc<Spec>,
    parameters: &Parameters,
    sources: &mut Sources,
    control: &Control,
) -> Result<(Instance, Vec<Diagnostic>), Halt> {
    let entries = Entries::of_parameters(&spec, parameters, sources, control)?;
    let mut binder = Binder {
        instance: Instance {
            spec: spec.clone(),
            bindings: vec![Binding::Value(None); spec.declarations.len()],
        },
        scope: Scope::new(&spec),
        entries: &entries,
        sources,
        control,
        warnings: [entries.warnings.clone(), extras(&spec, &entries)].concat(),
        errors: report_missing(&spec, &missing(&spec, &entries)).into_iter().collect(),
    };
    if binder.errors.is_empty() {
        binder.bind_all(&spec)?;
    }
    match binder.errors.is_empty() {
        true => {
            binder.warnings.extend(crate::lint::warnings(&binder.instance, control));
            Ok((binder.instance, binder.warnings))
        }
        false => Err([binder.warnings, binder.errors].concat().into()),
    }
}

fn is_parameter(declaration: &Declaration) -> bool {
    matches!(declaration.kind, DeclarationKind::Given(_) | DeclarationKind::GivenEnum)
}

pub(super) fn missing(spec: &Spec, entries: &Entries) -> Vec<DeclId> {
    let lacks_value = |declaration: &Declaration| {
        is_parameter(declaration) && entries.get(&declaration.name).is_none()
    };
    spec.declarations.iter().positions(lacks_value).map(DeclId).collect()
}

fn report_missing(spec: &Spec, missing: &[DeclId]) -> Option<Diagnostic> {
    let declarations = || missing.iter().map(|id| spec.declaration(*id));
    let first = declarations().next()?;
    let names = declarations().map(|declaration| format!("`{}`", declaration.name)).join(", ");
    let noun = if missing.len() == 1 { "parameter" } else { "parameters" };
    let mut error =
        Diagnostic::error(format!("missing {noun} {names}")).at(first.span, "this needs a value");
    error.notes.extend(declarations().map(|declaration| match &declaration.kind {
        DeclarationKind::Given(domain) => {
            format!("{} : {}", declaration.name, Printer::new(spec).domain(domain))
        }
        _ => format!("{} new type enum", declaration.name),
    }));
    let name = &first.name;
    Some(error.help(format!(
        "name a parameter file, or use `--set {name}=VALUE` (`:set {name} VALUE` at the prompt)"
    )))
}

fn extras(spec: &Spec, entries: &Entries) -> Vec<Diagnostic> {
    let declared: FxHashMap<_, _> = spec
        .declarations
        .iter()
        .map(|declared| (names::unquoted(&declared.name), &declared.kind))
        .collect();
    let extra = entries.all().into_iter().filter_map(|entry| {
        let label = match (declared.get(names::unquoted(&entry.name)), &entry.supplied) {
            (
                Some(
                    DeclarationKind::Given(_)
                    | DeclarationKind::GivenEnum
                    | DeclarationKind::GivenBound { .. }
                    | DeclarationKind::Unnamed { .. },
                ),
                _,
            )
            | (_, Supplied::Letting(_, LettingKind::Domain | LettingKind::Enum(_))) => return None,
            (Some(DeclarationKind::Find(_)), _) => {
                "this is a decision variable, so the value is ignored"
            }
            (Some(_), _) => "the spec defines this itself, so the value is ignored",
            (None, _) => "this is ignored",
        };
        let warning =
            Diagnostic::warning(format!("`{}` is not a parameter of the spec", entry.name))
                .at(entry.span, label);
        let parameters = spec.declarations.iter().filter(|declared| is_parameter(declared));
        Some(match names::nearest(&entry.name, parameters.map(|declared| &*declared.name)) {
            Some(nearest) => warning.help(format!("did you mean `{nearest}`?")),
            None => warning,
        })
    });
    extra.take(MOST_REPORTED).collect()
}

struct Binder<'a> {
    /// What is not bound yet, or could not be, is an undefined value.
    instance: Instance,
    scope: Scope<'a>,
    entries: &'a Entries,
    sources: &'a Sources,
    control: &'a Control,
    warnings: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
}

impl Binder<'_> {
    /// Goes on past a bad parameter, to report the others too, but past nothing else.
    fn bind_all(&mut self, spec: &Spec) -> Result<(), Halt> {
        let mut requirements = spec.requirements.iter().peekable();
        // Nothing needs the domain of a `find`, whose attributes may use later declarations.
        let is_find = |&at: &usize| matches!(spec.declarations[at].kind, DeclarationKind::Find(_));
        let (finds, others): (Vec<_>, Vec<_>) = (0..spec.declarations.len()).partition(is_find);
        for position in others.into_iter().chain([spec.declarations.len()]).chain(finds) {
            self.control.check()?;
            let due = requirements
                .peeking_take_while(|requirement| requirement.after <= position)
                .collect_vec();
            if !self.enforce(&due)? || self.errors.len() >= MOST_REPORTED {
                break;
            }
            let Some(declaration) = spec.declarations.get(position) else { continue };
            match self.bind(DeclId(position), declaration) {
                Ok(binding) => self.instance.bindings[position] = binding,
                Err(Halt::Failed(errors))
                    if matches!(declaration.kind, DeclarationKind::Given(_)) =>
                {
                    self.errors.extend(errors)
                }
                Err(Halt::Failed(errors)) => {
                    self.errors.extend(if self.errors.is_empty() { errors } else { vec![] });
                    break;
                }
                Err(halt) => return Err(halt),
            }
        }
        Ok(())
    }

    /// Whether they hold. After a bad parameter there is no telling, so they do not.
    fn enforce(&mut self, requirements: &[&Requirement]) -> Result<bool, Halt> {
        if requirements.is_empty() || !self.errors.is_empty() {
            return Ok(requirements.is_empty());
        }
        let mut evaluator = Evaluator::new(&self.instance, self.control);
        for Requirement { condition, .. } in requirements {
            if self.errors.len() < MOST_REPORTED && !evaluator.holds(condition)? {
                self.errors
                    .push(evaluator.blame(condition, "the parameters break a `where` condition")?);
            }
        }
        Ok(self.errors.is_empty())
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::new(&self.instance, self.control)
    }

    fn reader(&self, target: DeclId) -> Reader<'_> {
        Reader::new(&self.instance, &self.scope, self.sources, self.control, target)
    }

    fn entry(&self, id: DeclId) -> Result<&Entry, Halt> {
        let spec = &self.instance.spec;
        self.entries
            .get(&spec.declaration(id).name)
            .ok_or_else(|| Vec::from_iter(report_missing(spec, &[id])).into())
    }

    fn bind(&mut self, id: DeclId, declaration: &Declaration) -> Result<Binding, Halt> {
        Ok(match &declaration.kind {
            DeclarationKind::Given(domain) => Binding::Value(self.given(id, domain)?),
            DeclarationKind::GivenBound { matrix, dimension, upper } => {
                Binding::Value(Some(match self.entry(id) {
                    Ok(entry) => self
                        .reader(id)
                        .read(entry, &Domain::Int(IntSet::range(i64::MIN, i64::MAX)))?,
                    Err(_) => Value::Int(self.reader(*matrix).bound(
                        id,
                        self.entry(*matrix)?,
                        *dimension,
                        *upper,
                    )?),
                }))
            }
            DeclarationKind::GivenEnum => {
                let members = enum_members(self.entry(id)?)?;
                self.scope.add_members(id, &members);
                Binding::Enum(members.into())
            }
            DeclarationKind::Find(domain) => Binding::Domain(self.finite(declaration, domain)?),
            DeclarationKind::Constant(meaning) => Binding::Value(self.evaluator().value(meaning)?),
            DeclarationKind::Alias(_) => Binding::Alias,
            DeclarationKind::Domain(domain) => Binding::Domain(self.evaluator().domain(domain)?),
            DeclarationKind::Enum(members) => Binding::Enum(members.as_slice().into()),
            DeclarationKind::Unnamed { size } => {
                Binding::Unnamed { size: self.size(declaration, size)? }
            }
        })
    }

    /// `None` if an earlier error leaves its domain unknown.
    fn given(&mut self, id: DeclId, written: &DomainExpr) -> Result<Option<Value>, Halt> {
        let entry = self.entry(id)?;
        match self.evaluator().domain(written)? {
            Some(domain) => {
                let mut reader = self.reader(id);
                let (read, warnings) = (reader.read(entry, &domain), reader.warnings);
                self.warnings.extend(warnings);
                read.map(Some)
            }
            None if !self.errors.is_empty() => Ok(None),
            None => {
                let error = Diagnostic::error(format!("no value can be given to `{}`", entry.name));
                Err(error.at(written.span, "a bound in this domain is undefined").into())
            }
        }
    }

    fn finite(
        &self,
        declaration: &Declaration,
        written: &DomainExpr,
    ) -> Result<Option<Domain>, Halt> {
        match self.evaluator().domain(written)? {
            Some(domain) if !domain.is_finite() => {
                let found = print::shortened(print::domain(&self.instance, &domain, &written.ty));
                let error =
                    Diagnostic::error(format!("the domain of `{}` is infinite", declaration.name));
                Err(error
                    .at(written.span, format!("this is {found}"))
                    .help("a decision variable needs every bound")
                    .into())
            }
            domain => Ok(domain),
        }
    }

    fn size(&self, declaration: &Declaration, size: &Expr) -> Result<i64, Halt> {
        let found = match self.evaluator().value(size)?.as_ref().and_then(Value::as_int) {
            Some(size) if (0..i64::MAX).contains(&size) => return Ok(size),
            Some(other) => other.to_string(),
            None => "undefined".into(),
        };
        let error =
            Diagnostic::error(format!("the type `{}` cannot have this size", declaration.name));
        Err(error.at(size.span, format!("this is {found}")).into())
    }
}
