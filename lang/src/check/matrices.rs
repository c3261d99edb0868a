//! Matrix literals, and the indices that they and comprehensions are given.

use itertools::Itertools;

use super::checker::Checker;
use super::coercion::{counted, refined};
use super::faults::{Checked, all, both, fail, plural};
use super::literals::literal_number;
use super::nodes::{apply, comprehension, fold, integer, list, values_of};
use super::types::{dimensions, is_integer, part};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{DomainExpr, DomainKind, Expr, ExprKind, Fold, Op, RangeExpr, Type};
use crate::syntax::tree;

impl Checker<'_> {
    pub(super) fn matrix(
        &mut self,
        written: &[tree::Expr],
        hint: &Type,
        span: Span,
    ) -> Checked<Expr> {
        let inner = match hint {
            Type::Sequence(_) if self.supply.is_some() => {
                return self.constructor("sequence", written, hint, span);
            }
            Type::Matrix { entry, .. } => entry,
            _ => &Type::Any,
        };
        let mut entries = all(written.iter().map(|item| self.member_of_literal(item, inner)))?;
        if is_integer(inner) && entries.iter().any(|entry| is_integer(&entry.ty)) {
            entries = entries.into_iter().map(counted).collect();
        }
        if self.is_prime() && entries.iter().any(|row| is_integer(dimensions(&row.ty).1)) {
            entries = entries
                .into_iter()
                .map(|row| {
                    if matches!(row.ty, Type::Matrix { .. }) {
                        self.count_members(row)
                    } else {
                        row
                    }
                })
                .collect();
        }
        let (entries, entry) = self.alike(entries, "the entries of this matrix")?;
        let (index, index_type) = match hint {
            Type::Matrix { index, .. } if **index == Type::Bool && self.supply.is_none() => {
                (Some(DomainExpr::new(DomainKind::Whole, Type::Bool, span)), Type::Bool)
            }
            Type::Matrix { index, .. } if **index != Type::Any => (None, (**index).clone()),
            _ => (None, Type::Int),
        };
        let ty = Type::Matrix { index: index_type.into(), entry: entry.into() };
        Ok(Expr::new(ExprKind::Matrix { entries, index }, ty, span))
    }

    /// `[...; index]`.
    pub(super) fn indexed(
        &mut self,
        inner: &tree::Expr,
        index: &tree::Domain,
        hint: &Type,
        span: Span,
    ) -> Checked<Expr> {
        let (listed, mut index) = both(self.expr(inner, hint), self.index_domain(index))?;
        let Type::Matrix { index: wanted, .. } = &listed.ty else { return Ok(listed) };
        // Conjure writes the indices of a supplied matrix as positions, whatever their type.
        if self.supply.is_some() && index.ty == Type::Int && **wanted != Type::Bool {
            index.ty = (**wanted).clone();
        }
        self.reindexed(listed, index, span)
    }

    /// A matrix literal or comprehension, with `index` as its indices.
    pub(super) fn reindexed(&self, listed: Expr, index: DomainExpr, span: Span) -> Checked<Expr> {
        let ty = Type::Matrix { index: index.ty.clone().into(), entry: part(&listed.ty, 1).into() };
        let count = match &listed.kind {
            ExprKind::Matrix { entries, .. } => integer(entries.len() as i64, span),
            ExprKind::Comprehension { clauses, .. } => apply(
                Op::Size,
                [comprehension(integer(0, span), clauses.clone(), span)],
                Type::Int,
                span,
            ),
            _ => return Ok(listed),
        };
        let index = closed_index(self.spec.opened(&index), &count)?.unwrap_or(index);
        self.require_finite(&index, "the indices of a matrix need a first value")?;
        if let ExprKind::Matrix { entries, .. } = &listed.kind {
            return Ok(Expr::new(
                ExprKind::Matrix { entries: entries.clone(), index: Some(index) },
                ty,
                span,
            ));
        }
        let indices = values_of(&index, index.span);
        self.require_constant(
            &indices,
            "the indices of a matrix",
            "leave out the `;` and the domain",
        )?;
        Ok(apply(Op::Reindex, [listed, indices], ty, span))
    }
}

/// The matrix that a function literal stands for, if its arguments are distinct literals.
pub(super) fn tabulated(
    arguments: &[Expr],
    values: &[Expr],
    ty: &Type,
    span: Span,
) -> Option<Expr> {
    let numbers: Vec<i64> = arguments.iter().map(literal_number).collect::<Option<_>>()?;
    let sorted = numbers.iter().zip(values).sorted_by_key(|(number, _)| **number);
    let entries = sorted.map(|(_, value)| refined(value.clone(), &part(ty, 1))).collect();
    let ranges = arguments.iter().cloned().map(RangeExpr::Single).collect();
    let index = Some(DomainExpr::new(DomainKind::Ranges(ranges), part(ty, 0), span));
    numbers
        .iter()
        .all_unique()
        .then(|| Expr::new(ExprKind::Matrix { entries, index }, ty.clone(), span))
}

/// Ends an index domain such as `int(0..)` after `count` values, and checks one that has its end.
fn closed_index(index: &DomainExpr, count: &Expr) -> Checked<Option<DomainExpr>> {
    let span = count.span;
    let (low, high) = match &*index.kind {
        _ if !is_integer(&index.ty) => return Ok(None),
        DomainKind::Whole => (integer(1, span), None),
        DomainKind::Ranges(ranges) => match &ranges[..] {
            [RangeExpr::Between(Some(low), high)] => (low.clone(), high.as_ref()),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let Some(high) = high else {
        let terms = vec![low.clone(), count.clone(), integer(-1, span)];
        let last = fold(Fold::Sum, list(terms, Type::Int, span), span);
        let ranges = DomainKind::Ranges(vec![RangeExpr::Between(Some(low), Some(last))]);
        return Ok(Some(DomainExpr::new(ranges, index.ty.clone(), index.span)));
    };
    let [Some(low), Some(high), Some(count)] = [&low, high, count].map(literal_number) else {
        return Ok(None);
    };
    match high.saturating_sub(low).saturating_add(1).max(0) {
        size if size == count => Ok(None),
        size => fail(
            Diagnostic::error("this matrix needs one index for each entry")
                .at(index.span, format!("this has {}", plural(size as usize, "value")))
                .note(format!("the number of entries is {count}")),
        ),
    }
}
