//! What each name stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::faults::{Checked, Faults, fail, suggest};
use super::nodes::values_of;
use crate::diagnostic::{Diagnostic, nearest};
use crate::instance::{Binding, Instance};
use crate::source::Span;
use crate::spec::{
    DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Name, Spec, Type,
};
use crate::syntax::vocabulary::{builtin_names, is_builtin};
use crate::value::Value;

#[derive(Default)]
pub(super) struct Names {
    pub(super) declared: FxHashMap<Name, DeclId>,
    /// Each member's enum and position. Only the members of given enums can share a name.
    pub(super) members: FxHashMap<Name, Vec<(DeclId, i64)>>,
    /// Names whose declarations were refused. Their uses report nothing more.
    pub(super) broken: FxHashSet<Name>,
    /// Where the text declares each name, even if checking has not got there yet.
    pub(super) written: FxHashMap<Name, Span>,
    /// The unnamed types whose members may be called `T_1`, `T_2`, ..., and how many each has.
    labelled: FxHashMap<DeclId, i64>,
}

impl Names {
    pub(super) fn of(spec: &Spec) -> Self {
        let mut names = Self::default();
        for (position, declaration) in spec.declarations.iter().enumerate() {
            names.declared.insert(declaration.name.clone(), DeclId(position));
            match &declaration.kind {
                DeclarationKind::Enum(members) => names.add_members(DeclId(position), members),
                DeclarationKind::Unnamed { .. } => {
                    names.labelled.extend([(DeclId(position), i64::MAX)])
                }
                _ => {}
            }
        }
        names
    }

    pub(super) fn add_members(&mut self, enumeration: DeclId, members: &[Name]) {
        for (position, member) in (1..).zip(members) {
            let owners = self.members.entry(member.clone()).or_default();
            owners.retain(|(owner, _)| *owner != enumeration);
            owners.push((enumeration, position));
        }
    }

    /// Takes in the members that `instance` gives to the types that `spec` declares by those names.
    pub(super) fn learn_members(&mut self, spec: &Spec, instance: &Instance) {
        for (theirs, binding) in instance.spec.declarations.iter().zip(&instance.bindings) {
            let Some(&id) = self.declared.get(&theirs.name) else { continue };
            match (&spec.declaration(id).kind, binding) {
                (DeclarationKind::GivenEnum, Binding::Enum(members)) => {
                    self.add_members(id, members)
                }
                (DeclarationKind::Unnamed { .. }, Binding::Unnamed { size }) => {
                    self.labelled.insert(id, *size);
                }
                _ => {}
            }
        }
    }

    fn label(&self, name: &str) -> Option<(DeclId, i64)> {
        let (ty, digits) = name.rsplit_once('_')?;
        let (id, position) = (*self.declared.get(ty)?, digits.parse().ok()?);
        (1..=*self.labelled.get(&id)?).contains(&position).then_some((id, position))
    }
}

pub(super) enum Meaning {
    Value(Expr),
    Domain(DomainExpr),
}

impl Checker<'_> {
    /// A name as an expression. The name of a domain is the set of its values.
    pub(super) fn name(&mut self, name: &Name, hint: &Type, span: Span) -> Checked<Expr> {
        match self.meaning(name, hint, span)? {
            Some(Meaning::Value(value)) => Ok(value),
            Some(Meaning::Domain(domain)) => Ok(values_of(&domain, span)),
            None => fail(self.unknown(name, "name", span)),
        }
    }

    pub(super) fn meaning(
        &mut self,
        name: &Name,
        hint: &Type,
        span: Span,
    ) -> Checked<Option<Meaning>> {
        if let Some((_, value)) = self.bound.iter().rfind(|(bound, _)| bound == name) {
            return Ok(Some(Meaning::Value(Expr::new(value.kind.clone(), value.ty.clone(), span))));
        }
        if self.in_definition {
            return Ok(None);
        }
        let owners = self.names.members.get(name).map_or(&[][..], Vec::as_slice);
        let hinted = owners.iter().find(|(id, _)| self.spec.declaration(*id).ty == *hint);
        let declared = self.names.declared.get(name).copied().filter(|id| self.may_mention(*id));
        match (hinted, declared) {
            (Some(&member), _) if declared.is_none() || self.supply.is_some() => {
                Ok(Some(self.member(member, span)))
            }
            (_, Some(id)) => Ok(Some(self.declared(id, span))),
            _ if self.names.broken.contains(name) => Err(Faults::default()),
            _ => match owners.first() {
                Some(&member) => Ok(Some(self.member(member, span))),
                None => {
                    let label = self.names.label(name).map(|label| self.member(label, span));
                    Ok(self.supplied(name, span)?.or(label))
                }
            },
        }
    }

    /// Whether a name means anything here.
    pub(super) fn is_known(&self, name: &Name) -> bool {
        let Names { declared, members, broken, .. } = self.names;
        let is_global = declared.get(name).is_some_and(|id| self.may_mention(*id))
            || members.contains_key(name)
            || broken.contains(name)
            || self.names.label(name).is_some()
            || self.supply.as_ref().is_some_and(|supply| supply.defines(name));
        self.bound.iter().any(|(bound, _)| bound == name) || is_global && !self.in_definition
    }

    pub(super) fn member(&self, (owner, position): (DeclId, i64), span: Span) -> Meaning {
        let ty = self.spec.declaration(owner).ty.clone();
        Meaning::Value(Expr::new(ExprKind::Value(Value::Int(position)), ty, span))
    }

    fn declared(&self, id: DeclId, span: Span) -> Meaning {
        use DeclarationKind::*;
        let declaration = self.spec.declaration(id);
        let value = |kind| Meaning::Value(Expr::new(kind, declaration.ty.clone(), span));
        let domain = |kind| Meaning::Domain(DomainExpr::new(kind, declaration.ty.clone(), span));
        match declaration.kind {
            Given(_) | GivenBound { .. } | Constant(_) => value(ExprKind::Constant(id)),
            Find(_) | Alias(_) => value(ExprKind::Decision(id)),
            Domain(_) => domain(DomainKind::Named(id)),
            GivenEnum | Enum(_) | Unnamed { .. } => domain(DomainKind::Whole),
        }
    }

    /// The error for a name that means nothing, where a `role` such as "domain" was wanted.
    pub(super) fn unknown(&self, name: &Name, role: &str, span: Span) -> Diagnostic {
        if let Some(&id) = self.names.declared.get(name) {
            return Diagnostic::error(format!("`{name}` has no value yet"))
                .at(span, "")
                .at(self.spec.declaration(id).span, "declared here")
                .note(
                    "a value may use only the parameters and constants that are declared before it",
                );
        }
        if let Some(&later) = self.names.written.get(name) {
            return Diagnostic::error(format!("`{name}` is used before it is declared"))
                .at(span, "used here")
                .at(later, "declared here")
                .help("declare each name in a statement before its first use");
        }
        let error = Diagnostic::error(format!("unknown {role} `{name}`")).at(span, "not declared");
        match self.habit(name, role) {
            Some(advice) => error.help(advice),
            None if let Some(meant) = nearest(name, self.candidates(role)) => {
                error.help(format!("did you mean `{meant}`?"))
            }
            // A domain's name is also the set of its values, but is seldom what a value's is a slip for.
            None if role == "name" => suggest(error, name, self.candidates("domain")),
            None => error,
        }
    }

    fn habit(&self, name: &str, role: &str) -> Option<String> {
        let owner = name.rsplit_once('_').and_then(|(ty, _)| self.names.declared.get(ty));
        let unnamed = owner.filter(|id| {
            matches!(self.spec.declaration(**id).kind, DeclarationKind::Unnamed { .. })
        });
        if let Some(id) = unnamed {
            return Some(match self.names.labelled.get(id) {
                Some(size) => format!("`{}` has {size} members", self.spec.declaration(*id).name),
                None => {
                    "a spec cannot name the members of an unnamed type; an enum's have names".into()
                }
            });
        }
        Some(match (role, name) {
            (_, "_") => "`_` stands only in a pattern, or for a column of a relation".into(),
            ("domain", "integer" | "Int" | "nat") => {
                "the integers are `int`, as in `int(1..9)`".into()
            }
            ("domain", "boolean" | "Bool") => "the Booleans are `bool`".into(),
            ("domain", "float" | "real" | "double") => {
                "Essence has only integers: scale the values up".into()
            }
            ("function", "abs" | "card" | "len") => "write it with bars: `|x|`".into(),
            ("function", "not") => "`not` is written `!` or `¬`".into(),
            ("function", "all_different" | "distinct") => "did you mean `allDiff`?".into(),
            ("name", _) if is_builtin(name) => {
                format!("the built-in takes arguments: `{name}(...)`")
            }
            _ => return None,
        })
    }

    fn candidates(&self, role: &str) -> Vec<&str> {
        let mut candidates: Vec<&str> = match role {
            "domain" => vec!["int", "bool"],
            "function" => builtin_names().map(|name| name as &str).collect(),
            _ => vec!["true", "false"],
        };
        let fits = |ty: &Type, is_domain: bool| match role {
            "domain" => is_domain || matches!(ty, Type::Set(_)),
            "function" => {
                !is_domain
                    && matches!(
                        ty,
                        Type::Function(..)
                            | Type::Sequence(_)
                            | Type::Permutation(_)
                            | Type::Relation(_)
                    )
            }
            _ => !is_domain,
        };
        let bound =
            self.bound.iter().filter(|(_, value)| fits(&value.ty, false)).map(|bound| &bound.0);
        let declared = self.names.declared.iter().filter(|(_, id)| {
            fits(
                &self.spec.declaration(**id).ty,
                matches!(self.declared(**id, Span::default()), Meaning::Domain(_)),
            )
        });
        let members = self.names.members.keys().filter(|_| role == "name");
        candidates.extend(
            bound.chain(declared.map(|declared| declared.0)).chain(members).map(|name| &**name),
        );
        candidates
    }
}
