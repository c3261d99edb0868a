//! Reads the first or last index of a matrix parameter off its value, as Essence' does for a name
//! that nothing else declares.

use super::document::{Kind, Node};
use super::entries::{Entry, Supplied};
use super::expression::writes_indices;
use super::reader::{Path, Reader, Shape};
use crate::control::Halt;
use crate::eval::Evaluator;
use crate::spec::{
    DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, RangeExpr, Type,
};
use crate::value::{Domain, IntSet, Value};

/// One dimension of a value.
enum Extent {
    /// So many entries, with no indices written.
    Length(i64),
    Indices(IntSet),
}

impl Reader<'_> {
    /// `bound` is the name being defined, and the reader's target the matrix.
    pub(super) fn bound(
        &mut self,
        bound: DeclId,
        entry: &Entry,
        dimension: usize,
        upper: bool,
    ) -> Result<i64, Halt> {
        let extent = match &entry.supplied {
            Supplied::Letting(..) => {
                self.extent_of_expr(&self.letting(entry)?, entry, dimension)?
            }
            Supplied::Data(node) | Supplied::Labels(node) => {
                self.extent_of_node(node, entry, dimension)?
            }
            Supplied::Table(table) => {
                let ty = &self.instance.spec.declaration(self.target).ty;
                let node =
                    table.node(self, Shape { ty, domain: &self.with_open_ends(ty, 0, bound)? })?;
                self.extent_of_node(&node, entry, dimension)?
            }
            Supplied::Ignored => Extent::Length(0),
        };
        let length = match extent {
            Extent::Indices(indices) if upper => return Ok(indices.last().unwrap_or(0)),
            Extent::Indices(indices) => return Ok(indices.first().unwrap_or(1)),
            Extent::Length(length) => length,
        };
        Ok(match (self.known_end(dimension, !upper, bound)?, upper) {
            (first, true) => first.unwrap_or(1).saturating_add(length - 1),
            (last, false) => last.map_or(1, |last| last.saturating_sub(length - 1)),
        })
    }

    /// `None` unless it is declared in terms of what comes before `bound`.
    fn known_end(&self, dimension: usize, upper: bool, bound: DeclId) -> Result<Option<i64>, Halt> {
        let end = self.declared_end(dimension, upper).filter(|end| {
            !end.any(&mut |inner| matches!(inner.kind, ExprKind::Constant(id) if id >= bound))
        });
        let end = end.map(|end| Evaluator::new(self.instance, self.control).value(end));
        Ok(end.transpose()?.flatten().as_ref().and_then(Value::as_int))
    }

    /// The matrix's indices from that dimension on, as far as they are known.
    fn with_open_ends(&self, ty: &Type, dimension: usize, bound: DeclId) -> Result<Domain, Halt> {
        let Type::Matrix { entry, .. } = ty else { return Ok(Domain::Int(IntSet::default())) };
        let first = self.known_end(dimension, false, bound)?.unwrap_or(i64::MIN);
        let last = self.known_end(dimension, true, bound)?.unwrap_or(i64::MAX);
        let entry = self.with_open_ends(entry, dimension + 1, bound)?.into();
        Ok(Domain::Matrix { index: IntSet::range(first, last), entry })
    }

    fn declared_end(&self, dimension: usize, upper: bool) -> Option<&Expr> {
        fn part(domain: &DomainExpr, position: usize) -> Option<&DomainExpr> {
            let DomainKind::Compound { parts, .. } = &*domain.kind else { return None };
            parts.get(position)
        }
        let DeclarationKind::Given(matrix) = &self.instance.spec.declaration(self.target).kind
        else {
            return None;
        };
        let index = part((0..dimension).try_fold(matrix, |outer, _| part(outer, 1))?, 0)?;
        let DomainKind::Ranges(ranges) = &*index.kind else { return None };
        let [RangeExpr::Between(low, high)] = &ranges[..] else { return None };
        if upper { high.as_ref() } else { low.as_ref() }
    }

    fn extent_of_expr(&self, expr: &Expr, entry: &Entry, dimension: usize) -> Result<Extent, Halt> {
        let value = self.evaluate(expr, Path::Name(&entry.name))?;
        Ok(match (0..dimension).try_fold(&value, |outer, _| outer.items().first()) {
            Some(Value::Matrix(matrix)) if writes_indices(expr) && !matrix.entries.is_empty() => {
                Extent::Indices(matrix.index.clone())
            }
            inner => Extent::Length(inner.map_or(0, Value::member_count) as i64),
        })
    }

    fn extent_of_node(
        &self,
        whole: &Node,
        entry: &Entry,
        dimension: usize,
    ) -> Result<Extent, Halt> {
        if let Some(text) = whole.text() {
            let ty = &self.instance.spec.declaration(self.target).ty;
            return self.with_expression(text, whole.span, ty, |expr| {
                self.extent_of_expr(expr, entry, dimension)
            });
        }
        let inner = (0..dimension).try_fold(whole, |outer, _| match &outer.kind {
            Kind::List(items) => items.first(),
            Kind::Mapping(pairs) => pairs.first().map(|pair| &pair.1),
            Kind::Scalar(_) => None,
        });
        Ok(match inner.map(|inner| &inner.kind) {
            Some(Kind::List(items)) => Extent::Length(items.len() as i64),
            Some(Kind::Mapping(pairs)) if !pairs.is_empty() => Extent::Indices(
                pairs.iter().filter_map(|(key, _)| key.text()?.parse().ok()).collect(),
            ),
            _ => Extent::Length(0),
        })
    }
}
