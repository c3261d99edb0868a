//! Works out which values a term can take in this instance, to drop conditions that always hold.
//!
//! Every answer is safe: a range may be too wide, and a condition that holds may be kept.

use std::cmp::Ordering;

use itertools::Itertools;

use super::build::{known, terms};
use super::context::Context;
use super::survey::GLANCE;
use crate::model::{Items, Term, TermKind};
use crate::spec::{Comparison, Expr, ExprKind, Fold, Op, Pattern, Type};
use crate::value::{IntSet, Value};

/// Bindings tried where interval arithmetic has nothing to say.
const SEARCH: usize = 20_000;

impl Context<'_> {
    /// A comparison, or its truth if the ranges of its sides decide it.
    pub(super) fn compare(&self, comparison: Comparison, left: Term, right: Term) -> Term {
        if let (Some(a), Some(b)) = (self.range(&left), self.range(&right))
            && let (Some((a_low, a_high)), Some((b_low, b_high))) = (ends(&a), ends(&b))
        {
            let orderings = [
                (Ordering::Less, a_low < b_high),
                (Ordering::Equal, !a.intersection(&b).is_empty()),
                (Ordering::Greater, a_high > b_low),
            ];
            for truth in [true, false] {
                if orderings.iter().all(|&(order, can)| !can || comparison.accepts(order) == truth)
                {
                    return terms::truth(truth);
                }
            }
        }
        terms::compare(comparison, left, right)
    }

    /// Whether `term` is in a known set of scalars.
    pub(super) fn within(&self, term: Term, set: &Expr) -> Term {
        if set.free_locals().is_empty()
            && let Some(Some(allowed)) = self.attempt(|evaluator| evaluator.int_set(set))
            && let Some(range) = self.range(&term)
        {
            if range.is_subset(&allowed) {
                return terms::truth(true);
            } else if range.intersection(&allowed).is_empty() {
                return terms::truth(false);
            }
        }
        match term.as_known() {
            Some(expr) if term.is_bool == (set.ty.member() == Some(Type::Bool)) => {
                terms::of(known::apply(Op::In, [expr, set.clone()], Type::Bool))
            }
            _ => Term::new(TermKind::Within(term, set.clone()), true),
        }
    }

    /// How many items a list can have at most, as a known expression.
    pub(super) fn capacity<T: Clone>(&self, items: &Items<T>) -> Expr {
        let list = items.clone().map(|_| known::int(1)).to_list();
        let size = self.computed(known::size(list));
        known::constant(&size).and_then(Value::as_int).map_or(size.clone(), known::int)
    }

    /// The values that `term` can take when it is not junk.
    pub(super) fn range(&self, term: &Term) -> Option<IntSet> {
        if let Some(constant) = term.constant() {
            return Some(IntSet::range(constant, constant));
        }
        let hull = |term: &Term| self.hull(term);
        let (low, high) = match &term.kind {
            _ if term.is_bool => (0, 1),
            TermKind::Cell(id, _) => return Some(self.variables[id.0].domain.values.clone()),
            TermKind::Known(expr) | TermKind::Lookup { table: expr, .. } => {
                return self.known_range(expr);
            }
            TermKind::Select(items) => return self.joint_range(items.leaves()),
            TermKind::Fold(fold @ (Fold::Min | Fold::Max), items) => {
                return self.extreme_range(*fold, items);
            }
            TermKind::Fold(Fold::Sum, items) => self.sum_range(items)?,
            TermKind::Fold(Fold::Product, items) => self.product_range(items)?,
            TermKind::Negate(inner) => times((-1, -1), hull(inner)?)?,
            TermKind::Abs(inner) => (0, magnitude(hull(inner)?)?),
            TermKind::Divide(dividend, divisor) => match (hull(dividend)?, hull(divisor)?) {
                ((0.., high), (0.., _)) => (0, high),
                (dividend, _) => (-magnitude(dividend)?, magnitude(dividend)?),
            },
            TermKind::Modulo(_, divisor) => {
                let (low, high) = hull(divisor)?;
                (low.saturating_add(1).min(0), high.saturating_sub(1).max(0))
            }
            TermKind::Power(base, exponent) => powers(hull(base)?, hull(exponent)?.1)?,
            _ => return None,
        };
        Some(IntSet::range(low, high))
    }

    pub(super) fn joint_range<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Option<IntSet> {
        let ranges: Vec<_> =
            terms.into_iter().map(|term| self.range(term)).collect::<Option<_>>()?;
        Some(IntSet::from_ranges(ranges.iter().flat_map(|range| range.ranges().iter().copied())))
    }

    /// The ends of its range. Any will do for a term that never has a value.
    fn hull(&self, term: &Term) -> Option<(i64, i64)> {
        Some(ends(&self.range(term)?).unwrap_or((0, 0)))
    }

    /// How often a loop over `source` may go round. One over an undefined set does not.
    fn turns(&self, source: &Expr) -> Option<(i64, i64)> {
        let (least, most) = self.hull(&terms::of(known::size(source.clone())))?;
        Some((if self.is_defined(source).is(true) { least } else { 0 }, most))
    }

    /// A minimum is no more than any item that is always there, and a maximum no less.
    fn extreme_range(&self, fold: Fold, items: &Items<Term>) -> Option<IntSet> {
        let Items::Each(parts) = items else { return self.joint_range(items.leaves()) };
        let (mut ranges, mut allowed) = (vec![], (i64::MIN, i64::MAX));
        for part in parts {
            let range = self.joint_range(part.leaves())?;
            match (part, ends(&range), fold) {
                (Items::One(_), Some((_, high)), Fold::Min) => allowed.1 = allowed.1.min(high),
                (Items::One(_), Some((low, _)), _) => allowed.0 = allowed.0.max(low),
                _ => {}
            }
            ranges.extend_from_slice(range.ranges());
        }
        Some(IntSet::from_ranges(ranges).intersection(&IntSet::range(allowed.0, allowed.1)))
    }

    fn sum_range(&self, items: &Items<Term>) -> Option<(i64, i64)> {
        let optional = |(low, high): (i64, i64)| (low.min(0), high.max(0));
        match items {
            Items::One(term) => self.hull(term),
            Items::Each(parts) => {
                parts.iter().try_fold((0, 0), |so_far, part| add(so_far, self.sum_range(part)?))
            }
            Items::If(_, inner) => self.sum_range(inner).map(optional),
            Items::For(_, source, inner) => times(self.turns(source)?, self.sum_range(inner)?),
        }
    }

    fn product_range(&self, items: &Items<Term>) -> Option<(i64, i64)> {
        match items {
            Items::One(term) => self.hull(term),
            Items::Each(parts) => parts
                .iter()
                .try_fold((1, 1), |so_far, part| times(so_far, self.product_range(part)?)),
            Items::If(_, inner) => powers(self.product_range(inner)?, 1),
            Items::For(_, source, inner) => {
                powers(self.product_range(inner)?, self.turns(source)?.1)
            }
        }
    }

    fn known_range(&self, expr: &Expr) -> Option<IntSet> {
        if let ExprKind::Local(local) = &expr.kind
            && let Some((Pattern::Bind(_), source)) = self.binder(local)
            && matches!(source.ty, Type::Set(_))
            && source.free_locals().is_empty()
        {
            return self.attempt(|evaluator| evaluator.int_set(&source))?;
        }
        let surveyed = |budget| {
            let mut seen = vec![];
            let mut note = |value: Option<Value>| {
                seen.extend(value.and_then(|value| value.as_int()));
                true
            };
            self.survey(expr, budget, &mut note).then(|| seen.into_iter().collect())
        };
        surveyed(GLANCE)
            .or_else(|| self.interval(expr))
            .or_else(|| surveyed(SEARCH))
            .or_else(|| Some(self.candidates(expr)?.iter().filter_map(Value::as_int).collect()))
    }

    /// Some values among which that of `expr` lies, found without trying its locals: whatever the
    /// index, an entry of a table is one of its entries.
    fn candidates(&self, expr: &Expr) -> Option<Vec<Value>> {
        if expr.free_locals().is_empty() {
            return Some(Vec::from_iter(self.attempt(|evaluator| evaluator.value(expr))?));
        }
        let wholes = |whole: &Expr| self.candidates(whole).map(Vec::into_iter);
        let each = |parts: &[Expr]| {
            Some(
                parts
                    .iter()
                    .map(|part| self.candidates(part))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            )
        };
        let ExprKind::Apply(op, operands) = &expr.kind else {
            return match &expr.kind {
                ExprKind::Local(local)
                    if let Some((Pattern::Bind(_), source)) = self.binder(local) =>
                {
                    Some(wholes(&source)?.flat_map(|whole| whole.members().collect_vec()).collect())
                }
                _ => None,
            };
        };
        let first = operands.first()?;
        Some(match (op, &first.kind) {
            (Op::Index, ExprKind::Matrix { entries, .. }) => each(entries)?,
            (Op::CatchUndef, _) => each(operands)?,
            (Op::Image, _) if matches!(first.ty, Type::Permutation(_)) => return None,
            (Op::Index | Op::Image, _) => {
                wholes(first)?.flat_map(|whole| whole.images().cloned().collect_vec()).collect()
            }
            (Op::Field(field), _) => {
                wholes(first)?.filter_map(|whole| whole.items().get(*field).cloned()).collect()
            }
            (Op::ToSet, _) => wholes(first)?.map(|whole| Value::set(whole.members())).collect(),
            (Op::Size, _) if !matches!(first.ty, Type::Partition(_)) => {
                wholes(first)?.map(|whole| Value::Int(whole.member_count() as i64)).collect()
            }
            _ => return None,
        })
    }

    fn interval(&self, expr: &Expr) -> Option<IntSet> {
        let ExprKind::Apply(op, operands) = &expr.kind else { return None };
        let operand = |i: usize| terms::of(operands[i].clone());
        let kind = match (op, &operands.first()?.kind) {
            (Op::Negate, _) => TermKind::Negate(operand(0)),
            (Op::Abs, _) => TermKind::Abs(operand(0)),
            (Op::Divide, _) => TermKind::Divide(operand(0), operand(1)),
            (Op::Modulo, _) => TermKind::Modulo(operand(0), operand(1)),
            (Op::Fold(fold), ExprKind::Matrix { entries, .. }) => {
                TermKind::Fold(*fold, Items::of(entries.iter().cloned().map(terms::of)))
            }
            _ => return None,
        };
        self.range(&Term::new(kind, false))
    }
}

fn ends(range: &IntSet) -> Option<(i64, i64)> {
    range.first().zip(range.last())
}

fn magnitude((low, high): (i64, i64)) -> Option<i64> {
    Some(low.checked_abs()?.max(high.checked_abs()?))
}

/// Covers any product of up to `most` numbers from that range.
fn powers(base: (i64, i64), most: i64) -> Option<(i64, i64)> {
    let high = magnitude(base)?.max(1).checked_pow(most.clamp(0, 64) as u32)?;
    Some((if base.0 < 0 { -high } else { 0 }, high))
}

fn add(a: (i64, i64), b: (i64, i64)) -> Option<(i64, i64)> {
    a.0.checked_add(b.0).zip(a.1.checked_add(b.1))
}

fn times(a: (i64, i64), b: (i64, i64)) -> Option<(i64, i64)> {
    let corners = [
        a.0.checked_mul(b.0)?,
        a.0.checked_mul(b.1)?,
        a.1.checked_mul(b.0)?,
        a.1.checked_mul(b.1)?,
    ];
    corners.into_iter().min().zip(corners.into_iter().max())
}
