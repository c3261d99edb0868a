//! The arguments of a picture, with their values if there is a solution.

use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::source::Span;
use essence_lang::spec::{Expr, ExprKind, Type};
use essence_lang::value::{Domain, Value};

use super::Places;
pub(super) use crate::picture::subject::keyed;
use crate::picture::subject::{Subject, label};

pub(in crate::picture) struct Arguments<'a> {
    pub(in crate::picture) all: Vec<Argument<'a>>,
    pub(in crate::picture) places: &'a Places,
}

pub(in crate::picture) struct Argument<'a> {
    pub(in crate::picture) name: Option<&'static str>,
    pub(in crate::picture) text: &'a str,
    pub(in crate::picture) span: Span,
    pub(in crate::picture) expr: &'a Expr,
    /// This and the value are `None` while a request is only being checked.
    pub(in crate::picture) instance: Option<&'a Instance>,
    pub(in crate::picture) value: Option<Value>,
    pub(in crate::picture) previous: Option<Value>,
    /// Only a `given` or a `find` has one.
    pub(in crate::picture) domain: Option<Domain>,
}

impl<'a> Arguments<'a> {
    pub(super) fn named(&self, name: &str) -> Option<&Argument<'a>> {
        self.all.iter().find(|argument| argument.name == Some(name))
    }

    pub(super) fn unnamed(&self) -> impl Iterator<Item = &Argument<'a>> {
        self.all.iter().filter(|argument| argument.name.is_none())
    }

    /// Each by its name, or else the next of those that have none.
    pub(super) fn in_order<const N: usize>(
        &self,
        names: [&str; N],
    ) -> Result<[Option<&Argument<'a>>; N], Diagnostic> {
        let mut unnamed = self.unnamed();
        let found = names.map(|name| self.named(name).or_else(|| unnamed.next()));
        unnamed.next().map_or(Ok(found), |extra| Err(extra.surplus()))
    }
}

pub(super) fn missing(name: &str) -> Diagnostic {
    Diagnostic::error(format!("the argument `{name}` is missing"))
}

impl Argument<'_> {
    pub(super) fn ty(&self) -> &Type {
        &self.expr.ty
    }

    pub(super) fn is_constant(&self) -> bool {
        !self.expr.any(&mut |part| matches!(part.kind, ExprKind::Decision(_)))
    }

    /// Whether its indices are mere positions.
    pub(super) fn is_list(&self) -> bool {
        matches!(
            self.expr.kind,
            ExprKind::Comprehension { .. } | ExprKind::Matrix { index: None, .. }
        )
    }

    /// The members of a set or multiset, the entries of a list, or the parts of a partition.
    pub(super) fn items(&self) -> &[Value] {
        self.value.as_ref().map_or(&[], Value::items)
    }

    pub(super) fn label(&self, value: &Value, ty: &Type) -> String {
        self.instance.map(|instance| label(instance, value, ty)).unwrap_or_default()
    }

    pub(super) fn subject(&self) -> Option<Subject<'_>> {
        let (instance, value, ty) = (self.instance?, self.value.as_ref()?, self.ty());
        Some(Subject {
            instance,
            value,
            ty,
            domain: self.domain.as_ref(),
            previous: self.previous.as_ref(),
        })
    }

    /// The error for an argument of the wrong type.
    pub(super) fn unfit(&self, wanted: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {wanted}"))
            .at(self.span, format!("this is {}", self.ty()))
    }

    pub(super) fn surplus(&self) -> Diagnostic {
        Diagnostic::error("there are too many arguments").at(self.span, "this has no use")
    }
}

/// The types of what [`keyed`] gives.
pub(super) fn key_and_entry(ty: &Type) -> Option<(Type, Type)> {
    match ty {
        Type::Matrix { index: from, entry: to } | Type::Function(from, to) => {
            Some(((**from).clone(), (**to).clone()))
        }
        Type::Sequence(entry) => Some((Type::Int, (**entry).clone())),
        Type::Permutation(point) => Some(((**point).clone(), (**point).clone())),
        _ => Some((Type::Int, ty.member()?)),
    }
}

pub(super) fn is_number(ty: &Type) -> bool {
    matches!(ty, Type::Int | Type::Tagged(_) | Type::Bool | Type::Any)
}
