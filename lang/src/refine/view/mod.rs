//! Views: what an abstract expression refines to.
//!
//! A view declares no variable. It says how to get at a value's parts in terms of variables that
//! exist already, so each operator is written once, whatever represents its operands.

mod collection;

use std::rc::Rc;
use std::sync::Arc;

pub(super) use collection::{Collection, Need, Visit};

use super::build::{known, terms};

use super::steps::Meaning;
use super::store::Store;

use crate::model::{Items, Term, TermKind};
use crate::spec::{Expr, ExprKind, Local, Op, Type};

#[derive(Clone)]
pub(super) struct View {
    pub(super) ty: Type,
    pub(super) form: Form,
    /// Set if the value is stored as it is in these cells of this representation.
    pub(super) home: Option<(Arc<Store>, Vec<Term>)>,
    /// Set if the value is in this slot of a row that strictly ascends.
    pub(super) slot: Option<(RowIdentity, Term)>,
    /// Set only while a trace is kept.
    pub(super) meaning: Option<Rc<Meaning>>,
}

/// Tells one row of slots from another, by its address.
pub(super) type RowIdentity = Rc<()>;

#[derive(Clone)]
pub(super) enum Form {
    Known(Expr),
    /// Known once each local has the value of its term: an entry of a table of parameters.
    Looked {
        arguments: Vec<(Local, Term)>,
        table: Expr,
    },
    Scalar(Term),
    Tuple(Rc<[View]>),
    /// The tag counts from 1.
    Variant {
        tag: Term,
        fields: Rc<[View]>,
    },
    Collection(Rc<Collection>),
}

/// A view, which is junk unless its condition holds.
#[derive(Clone)]
pub(super) struct Partial {
    pub(super) view: View,
    pub(super) defined: Term,
}

impl View {
    pub(super) fn new(ty: Type, form: Form) -> Self {
        Self { ty, form, home: None, slot: None, meaning: None }
    }

    pub(super) fn known(expr: Expr) -> Self {
        Self::new(expr.ty.clone(), Form::Known(expr))
    }

    pub(super) fn scalar(ty: &Type, term: Term) -> Self {
        let form = match term.as_known() {
            Some(expr) if term.is_bool == (*ty == Type::Bool) => Form::Known(expr),
            _ => Form::Scalar(term),
        };
        Self::new(ty.clone(), form)
    }

    pub(super) fn int(term: Term) -> Self {
        Self::scalar(&Type::Int, term)
    }

    pub(super) fn boolean(term: Term) -> Self {
        Self::scalar(&Type::Bool, term)
    }

    pub(super) fn tuple(ty: Type, fields: impl IntoIterator<Item = View>) -> Self {
        Self::new(ty, Form::Tuple(fields.into_iter().collect()))
    }

    pub(super) fn pair(first: View, second: View) -> Self {
        Self::tuple(Type::pair(first.ty.clone(), second.ty.clone()), [first, second])
    }

    pub(super) fn as_known(&self) -> Option<Expr> {
        match &self.form {
            Form::Known(expr) => Some(expr.clone()),
            Form::Tuple(fields) => {
                let fields: Vec<_> = fields.iter().map(View::as_known).collect::<Option<_>>()?;
                Some(known::apply(Op::MakeTuple, fields, self.ty.clone()))
            }
            _ => None,
        }
    }

    /// The term of a scalar.
    pub(super) fn term(&self) -> Term {
        match &self.form {
            Form::Known(expr) => terms::of(expr.clone()),
            Form::Scalar(term) => term.clone(),
            Form::Looked { arguments, table } => {
                let kind = TermKind::Lookup { arguments: arguments.clone(), table: table.clone() };
                Term::new(kind, self.ty == Type::Bool)
            }
            _ => terms::int(0),
        }
    }

    /// Applies an operator to a view that the evaluator computes.
    fn evaluated(&self, op: Op, ty: Type) -> Option<View> {
        let apply = |expr: &Expr| known::apply(op, [expr.clone()], ty.clone());
        let form = match &self.form {
            Form::Known(expr) => Form::Known(apply(expr)),
            Form::Looked { arguments, table } => {
                Form::Looked { arguments: arguments.clone(), table: apply(table) }
            }
            _ => return None,
        };
        Some(View::new(ty, form))
    }

    /// A field of a tuple, record or variant.
    pub(super) fn field(&self, number: usize) -> View {
        if let Form::Tuple(fields) | Form::Variant { fields, .. } = &self.form {
            return fields[number].clone();
        }
        if let Form::Known(tuple) = &self.form
            && let ExprKind::Apply(Op::MakeTuple, fields) = &known::written(tuple).kind
            && !tuple.free_locals().is_empty()
            // One undefined field makes the whole undefined, and so every other field.
            && !fields.iter().any(known::may_be_undefined)
        {
            return View::known(fields[number].clone());
        }
        let is_variant = matches!(self.ty, Type::Variant(_));
        let op = if is_variant { Op::VariantField(number) } else { Op::Field(number) };
        let ty = self.part_type(number);
        self.evaluated(op, ty.clone()).unwrap_or_else(|| View::new(ty, self.form.clone()))
    }

    pub(super) fn fields(&self) -> Vec<View> {
        (0..self.ty.parts().len()).map(|number| self.field(number)).collect()
    }

    pub(super) fn split(&self) -> (View, View) {
        (self.field(0), self.field(1))
    }

    /// Whether that field of a variant is the active one.
    pub(super) fn is_active(&self, number: usize) -> Term {
        match &self.form {
            Form::Variant { tag, .. } => terms::equal(tag.clone(), terms::int(number as i64 + 1)),
            _ => self
                .evaluated(Op::Active(number), Type::Bool)
                .map_or(terms::truth(false), |test| test.term()),
        }
    }

    pub(super) fn tag(&self) -> Term {
        if let Form::Variant { tag, .. } = &self.form {
            return tag.clone();
        }
        let numbers = Items::of(0..self.ty.parts().len()).filter(|&number| self.is_active(number));
        terms::select(numbers.map(|number| terms::int(number as i64 + 1)))
    }

    pub(super) fn part_type(&self, number: usize) -> Type {
        self.ty.parts().into_iter().nth(number).unwrap_or(Type::Any)
    }

    /// The type of a matrix's entries, or of a mapping's images.
    pub(super) fn image_type(&self) -> Type {
        self.ty.parts().pop().unwrap_or(Type::Any)
    }

    pub(super) fn member_type(&self) -> Type {
        self.ty.member().unwrap_or(Type::Any)
    }

    pub(super) fn provided(self, defined: Term) -> Partial {
        Partial { view: self, defined }
    }
}

impl From<View> for Partial {
    fn from(view: View) -> Self {
        view.provided(terms::truth(true))
    }
}

impl Partial {
    pub(super) fn also(self, condition: Term) -> Partial {
        self.view.provided(terms::and([condition, self.defined]))
    }
}
