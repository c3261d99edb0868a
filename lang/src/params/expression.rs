//! Reads values that are written in Essence: `letting`s, and strings in YAML.

use super::entries::{Entry, Supplied};
use super::keyed::index_for;
use super::reader::{Path, Reader, Shape};
use crate::control::Halt;
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::print;
use crate::source::Span;
use crate::spec::{Expr, ExprKind, Op, Type};
use crate::value::{Domain, IntSet, Misfit, Value};

impl Reader<'_> {
    pub(super) fn letting(&self, entry: &Entry) -> Result<Expr, Halt> {
        let checked = match &entry.supplied {
            Supplied::Letting(file, _) => file.value(self.scope, self.target),
            _ => None,
        };
        Ok(checked
            .ok_or_else(|| Path::Name(&entry.name).error(entry.span, "expected a value"))??)
    }

    /// Reads a text that stands at `place` in a data file.
    pub(super) fn expression(
        &self,
        text: &str,
        place: Span,
        shape: Shape,
        path: Path,
    ) -> Result<Value, Halt> {
        self.with_expression(text, place, shape.ty, |expr| self.settle(expr, shape, path))
    }

    pub(super) fn with_expression<T>(
        &self,
        text: &str,
        place: Span,
        ty: &Type,
        job: impl FnOnce(&Expr) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let mut sources = self.sources.clone();
        let file = sources.add("", text);
        let checked = self.scope.value(&sources, file, self.target, ty);
        let mut result = checked.map_err(Halt::from).and_then(|expr| job(&expr));
        if let Err(Halt::Failed(errors)) = &mut result {
            let offset =
                self.sources.slice(place).find(text).map(|offset| place.start + offset as u32);
            for label in errors
                .iter_mut()
                .flat_map(|error| &mut error.labels)
                .filter(|label| label.span.file == file)
            {
                let Span { start, end, .. } = label.span;
                label.span = offset.map_or(place, |offset| Span {
                    start: offset + start,
                    end: offset + end,
                    ..place
                });
            }
        }
        result
    }

    pub(super) fn evaluate(&self, expr: &Expr, path: Path) -> Result<Value, Halt> {
        let mut evaluator = Evaluator::new(self.instance, self.control);
        match evaluator.value(expr)? {
            Some(value) => Ok(value),
            None => {
                Err(explain_undefined(path.error(expr.span, "the value is undefined"), expr).into())
            }
        }
    }

    /// Computes a value and checks it all against its domain.
    pub(super) fn settle(&self, expr: &Expr, shape: Shape, path: Path) -> Result<Value, Halt> {
        let mut value = self.evaluate(expr, path)?;
        if holds_a_matrix(shape.ty) {
            value = with_omitted_indices(expr, &value, shape.domain);
        }
        let Err(misfit) = shape.domain.check(&value, self.rule()) else { return Ok(value) };
        let message = print::misfit(self.instance, &path.to_string(), &value, shape.ty, &misfit);
        Err(Diagnostic::error(message).at(self.locate(expr, &misfit), "").into())
    }

    /// Follows a misfit's trail down through literals, as far as it can be followed.
    fn locate(&self, mut expr: &Expr, misfit: &Misfit) -> Span {
        let mut evaluator = Evaluator::new(self.instance, self.control);
        for step in misfit.trail.iter().rev() {
            // A maplet, tuple, part or cycle lies between a collection and its parts.
            let nearby = expr
                .children()
                .into_iter()
                .chain(expr.children().into_iter().flat_map(Expr::children));
            let mut is_it = |inner: &&Expr| {
                !inner.span.is_empty()
                    && evaluator.value(inner).is_ok_and(|value| value.as_ref() == Some(&step.value))
            };
            let Some(inner) = nearby.into_iter().find(&mut is_it) else { break };
            expr = inner;
        }
        expr.span
    }
}

fn explain_undefined(error: Diagnostic, expr: &Expr) -> Diagnostic {
    match &expr.kind {
        ExprKind::Apply(Op::MakeFunction, _) => {
            error.note("a function may give an argument only one value")
        }
        ExprKind::Apply(Op::MakePartition, _) => {
            error.note("the parts of a partition may not overlap")
        }
        ExprKind::Apply(Op::MakePermutation, _) => {
            error.note("the cycles of a permutation may not repeat a point")
        }
        ExprKind::Matrix { .. } => error.note("a matrix needs exactly as many entries as indices"),
        _ => error,
    }
}

fn holds_a_matrix(ty: &Type) -> bool {
    matches!(ty, Type::Matrix { .. }) || ty.parts().iter().any(holds_a_matrix)
}

pub(super) fn writes_indices(expr: &Expr) -> bool {
    expr.any(&mut |inner| matches!(inner.kind, ExprKind::Matrix { index: Some(_), .. }))
}

/// Gives the declared indices to the parts of `expr`'s value that are written without any.
fn with_omitted_indices(expr: &Expr, value: &Value, domain: &Domain) -> Value {
    let parts = |written: &[Expr], domains: &[Domain]| -> Vec<Value> {
        let parts = written.iter().zip(value.items()).zip(domains.iter().cycle());
        parts.map(|((expr, part), domain)| with_omitted_indices(expr, part, domain)).collect()
    };
    match (&expr.kind, value, domain) {
        _ if !writes_indices(expr) => with_declared_indices(value, domain),
        (
            ExprKind::Matrix { entries, index: written },
            Value::Matrix(matrix),
            Domain::Matrix { index, entry },
        ) => {
            let declared = index_for(index, entries.len());
            let takes_them = written.is_none() && declared.len() == entries.len() as u64;
            Value::matrix(
                if takes_them { declared } else { matrix.index.clone() },
                parts(entries, std::slice::from_ref(entry)),
            )
        }
        (ExprKind::Apply(Op::MakeTuple, fields), _, Domain::Tuple(domains)) => {
            Value::tuple(parts(fields, domains))
        }
        _ => value.clone(),
    }
}

/// Gives lists the indices that are declared for them, as in YAML.
fn with_declared_indices(value: &Value, domain: &Domain) -> Value {
    let items = |domain| value.items().iter().map(move |item| with_declared_indices(item, domain));
    let fields = |tuple: &Value, domains: &[Domain]| {
        Value::tuple(
            tuple
                .items()
                .iter()
                .zip(domains)
                .map(|(field, domain)| with_declared_indices(field, domain)),
        )
    };
    match (value, domain) {
        (Value::Matrix(matrix), Domain::Matrix { index, entry }) => {
            let length = matrix.entries.len();
            let declared = index_for(index, length);
            let takes_them =
                declared.len() == length as u64 && matrix.index == IntSet::range(1, length as i64);
            Value::matrix(
                if takes_them { declared } else { matrix.index.clone() },
                items(entry).collect(),
            )
        }
        (_, Domain::Tuple(domains)) => fields(value, domains),
        (Value::Variant(tag, field), Domain::Variant(domains)) => {
            Value::Variant(*tag, with_declared_indices(field, &domains[*tag]).into())
        }
        (_, Domain::Set { member, .. }) => Value::set(items(member)),
        (_, Domain::MSet { member, .. }) => Value::mset(items(member)),
        (_, Domain::Sequence { entry, .. }) => Value::Sequence(items(entry).collect()),
        (_, Domain::Relation { columns, .. }) => {
            Value::set(value.items().iter().map(|tuple| fields(tuple, columns)))
        }
        (_, Domain::Function { from, to, .. }) => Value::function(
            value
                .pairs()
                .iter()
                .map(|(x, y)| (with_declared_indices(x, from), with_declared_indices(y, to))),
        ),
        _ => value.clone(),
    }
}
