//! Parameter and solution files that are written in Essence.

use rustc_hash::FxHashMap;

use super::Scope;
use super::checker::Checker;
use super::faults::{Checked, Faults, about, fail};
use super::names::Meaning;
use super::nodes::integer;
use super::statements::check_header;
use super::types::require_modest;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};
use crate::spec::{
    DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Name, RangeExpr, Type,
};
use crate::syntax::token::Dialect;
use crate::syntax::tree::{Definition, Statement, StatementKind, Word};
use crate::syntax::{MAX_DEPTH, parse_file, too_deep};
use crate::value::Value;

/// How many bytes of other lettings one value may have written out in it.
const MOST_WRITTEN_OUT: usize = 16 << 20;

/// A parameter or solution file in Essence: `letting`s, each name at most once.
#[derive(Clone, Debug, Default)]
pub(crate) struct ValueFile {
    lettings: Vec<Letting>,
    dialect: Dialect,
    definitions: Vec<(Definition, Span)>,
    /// Each name's place among the definitions.
    places: FxHashMap<Name, usize>,
    /// The enum and position of each member that the file lists.
    members: FxHashMap<Name, (Name, i64)>,
}

/// One `letting` of a [`ValueFile`].
#[derive(Clone, Debug)]
pub(crate) struct Letting {
    pub(crate) name: Name,
    /// Where the name is written.
    pub(crate) span: Span,
    pub(crate) kind: LettingKind,
}

#[derive(Clone, Debug)]
pub(crate) enum LettingKind {
    Value,
    /// Its members, which differ.
    Enum(Vec<Name>),
    /// A domain or an unnamed type, which only serves the other lettings.
    Domain,
}

impl ValueFile {
    pub(crate) fn parse(sources: &Sources, file: FileId) -> Result<Self, Vec<Diagnostic>> {
        let parsed = parse_file(sources, file)?;
        let mut this = Self { dialect: parsed.dialect, ..Self::default() };
        let mut errors = vec![];
        for (position, Statement { kind, span }) in parsed.statements.into_iter().enumerate() {
            match kind {
                StatementKind::Language { name, .. } => {
                    errors.extend(check_header(&name, position == 0, span))
                }
                StatementKind::Letting(declarations) => {
                    for declaration in declarations {
                        for word in declaration.names {
                            errors.extend(this.add(word, &declaration.definition));
                        }
                        this.definitions.push((declaration.definition, declaration.span));
                    }
                }
                // Savile Row lets an instance tune its search, which changes no answer.
                StatementKind::Branching(_) | StatementKind::Heuristic(_) => {}
                _ => errors.push(
                    Diagnostic::error(
                        "a parameter or solution file holds only `letting` statements",
                    )
                    .at(Span { end: span.start, ..span }, "")
                    .help("if this is the spec, name it before its parameters"),
                ),
            }
        }
        if errors.is_empty() { Ok(this) } else { Err(Faults(errors).into()) }
    }

    fn add(&mut self, Word { name, span }: Word, definition: &Definition) -> Option<Diagnostic> {
        if self.places.insert(name.clone(), self.definitions.len()).is_some() {
            let first = self.lettings.iter().find(|letting| letting.name == name)?;
            let error = Diagnostic::error(format!("`{name}` is given twice"));
            return Some(error.at(span, "again here").at(first.span, "first here"));
        }
        let mut error = None;
        let kind = match definition {
            Definition::Value { .. } => LettingKind::Value,
            Definition::Enum(members) => {
                for (position, member) in (1..).zip(members) {
                    let earlier =
                        self.members.insert(member.name.clone(), (name.clone(), position));
                    if earlier.is_some_and(|(owner, _)| owner == name) {
                        error = Some(
                            Diagnostic::error(format!("`{}` is listed twice", member.name))
                                .at(member.span, ""),
                        );
                    }
                }
                LettingKind::Enum(members.iter().map(|member| member.name.clone()).collect())
            }
            _ => LettingKind::Domain,
        };
        self.lettings.push(Letting { name, span, kind });
        error
    }

    pub(crate) fn lettings(&self) -> &[Letting] {
        &self.lettings
    }

    /// Where a name's value is written or, for a type, all that follows the name.
    pub(crate) fn definition(&self, name: &str) -> Option<Span> {
        let own = self.lettings.iter().find(|letting| *letting.name == *name)?;
        Some(match &self.definitions[*self.places.get(name)?] {
            (Definition::Value { value, .. }, _) => value.span,
            (_, whole) => Span { start: own.span.end, ..*whole },
        })
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Whether the type holds a stand-in for one of the file's enums.
    fn has_own_enum(&self, ty: &Type) -> bool {
        matches!(ty, Type::Tagged(tag) if self.places.get(tag).is_some_and(|place| matches!(self.definitions[*place].0, Definition::Enum(_))))
            || ty.parts().iter().any(|part| self.has_own_enum(part))
    }

    /// The value that the file gives to the `given` or `find` `target`, if it has that name.
    ///
    /// The result has the declared type, and mentions no decision variable and only declarations
    /// before `target`: the file's other lettings are written out in it. A matrix literal with no
    /// index domain keeps `index: None`, whatever the declared indices.
    pub(crate) fn value(
        &self,
        scope: &Scope,
        target: DeclId,
    ) -> Option<Result<Expr, Vec<Diagnostic>>> {
        let declared = scope.spec.declaration(target);
        let (definition, span) = &self.definitions[*self.places.get(&declared.name)?];
        let value = match definition {
            Definition::Value { value, .. } => {
                let mut checker = Checker::for_value(scope, target, Some(self));
                checker
                    .supply
                    .iter_mut()
                    .for_each(|supply| supply.open.push(declared.name.clone()));
                checker.standalone(value, &declared.ty).and_then(|value| {
                    match self.has_own_enum(&value.ty) && !self.has_own_enum(&declared.ty) {
                        true => fail(about(
                            format!(
                                "expected `{}`, found a member of an enum that the spec lacks",
                                declared.ty
                            ),
                            [&value],
                        )),
                        false => Ok(value),
                    }
                })
            }
            _ => fail(
                Diagnostic::error(format!(
                    "`{}` needs a value, not a domain or type",
                    declared.name
                ))
                .at(*span, format!("expected `{}`", declared.ty)),
            ),
        };
        Some(value.map_err(Vec::from))
    }
}

/// What is special about checking a value that is supplied for a `given` or `find`.
pub(super) struct Supply<'a> {
    target: DeclId,
    file: Option<&'a ValueFile>,
    /// The lettings that are being written out, outermost first.
    open: Vec<Name>,
    pub(super) written_out: usize,
}

impl<'a> Supply<'a> {
    pub(super) fn new(target: DeclId, file: Option<&'a ValueFile>) -> Self {
        Self { target, file, open: vec![], written_out: 0 }
    }

    pub(super) fn defines(&self, name: &Name) -> bool {
        self.file
            .is_some_and(|file| file.places.contains_key(name) || file.members.contains_key(name))
    }

    fn enter(&mut self, name: &Name, text: Span, span: Span) -> Checked<()> {
        /// Each mention costs something, however short the text that it stands for.
        const OVERHEAD: usize = 64;
        self.written_out += text.bytes().len() + OVERHEAD;
        if self.open.contains(name) {
            return fail(
                Diagnostic::error(format!("`{name}` is defined in terms of itself")).at(span, ""),
            );
        } else if self.open.len() >= MAX_DEPTH / 8 {
            return fail(too_deep(span));
        } else if self.written_out > MOST_WRITTEN_OUT {
            let error =
                Diagnostic::error("this value is too large once its lettings are written out");
            return fail(
                error
                    .at(span, "")
                    .help("declare the parts that it repeats as `given`s of the spec"),
            );
        }
        self.open.push(name.clone());
        Ok(())
    }
}

impl Checker<'_> {
    /// A supplied value sees only what is bound before it, and the types.
    pub(super) fn may_mention(&self, id: DeclId) -> bool {
        self.supply.as_ref().is_none_or(|supply| match self.spec.declaration(id).kind {
            DeclarationKind::Find(_) | DeclarationKind::Alias(_) => false,
            _ => id < supply.target,
        })
    }

    /// What the file being read says of a name.
    pub(super) fn supplied(&mut self, name: &Name, span: Span) -> Checked<Option<Meaning>> {
        let Some(supply) = &mut self.supply else { return Ok(None) };
        let Some(file) = supply.file else { return Ok(None) };
        let Some((definition, text)) = file.places.get(name).map(|place| &file.definitions[*place])
        else {
            let member = file.members.get(name).and_then(|(owner, position)| {
                let Some(&owner) = self.names.declared.get(owner) else {
                    let number = ExprKind::Value(Value::Int(*position));
                    return Some(Meaning::Value(Expr::new(
                        number,
                        Type::Tagged(owner.clone()),
                        span,
                    )));
                };
                matches!(self.spec.declaration(owner).ty, Type::Enum(_) | Type::Unnamed(_))
                    .then(|| self.member((owner, *position), span))
            });
            return Ok(member);
        };
        supply.enter(name, *text, span)?;
        let outer = std::mem::take(&mut self.bound);
        let meaning = self.written_out(name, definition, span);
        self.bound = outer;
        self.supply.iter_mut().for_each(|supply| drop(supply.open.pop()));
        meaning
    }

    fn written_out(
        &mut self,
        name: &Name,
        definition: &Definition,
        span: Span,
    ) -> Checked<Option<Meaning>> {
        let declared = self.names.declared.get(name).map(|id| &self.spec.declaration(*id).ty);
        Ok(match definition {
            Definition::Value { value, .. } => {
                let value = self.closed(value, declared.unwrap_or(&Type::Any))?;
                require_modest(&value.ty, span)?;
                Some(match &value.kind {
                    ExprKind::Domain(domain) => Meaning::Domain(domain.clone()),
                    _ => Meaning::Value(value),
                })
            }
            Definition::Domain(domain) => Some(Meaning::Domain(self.domain(domain)?)),
            // The spec has no such type, so its members are integers that carry its name.
            Definition::Enum(members) if declared.is_none() => {
                let [first, last] = [1, members.len() as i64].map(|end| Some(integer(end, span)));
                let members = DomainKind::Ranges(vec![RangeExpr::Between(first, last)]);
                Some(Meaning::Domain(DomainExpr::new(members, Type::Tagged(name.clone()), span)))
            }
            _ => None,
        })
    }
}
