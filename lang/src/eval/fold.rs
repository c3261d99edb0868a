//! Folds and quantifiers. They take members as these are computed, and build no list.

use std::ops::ControlFlow;

use super::arithmetic::overflow;
use super::collection::{has_boolean_members, is_ranges, unbounded};
use super::{Evaluator, Outcome, defined};
use crate::spec::{Clause, Expr, ExprKind, Fold, Op};
use crate::value::Value;

/// Whether it may be defined for one binding of the locals and undefined for another.
fn may_become_undefined(expr: &Expr, after_letting: bool) -> bool {
    let has_local = expr.any(&mut |inner| matches!(inner.kind, ExprKind::Local(_)));
    let mut is_partial = |inner: &Expr| match &inner.kind {
        ExprKind::Apply(op, _) => !matches!(op, Op::Fold(Fold::Sum | Fold::Product) | Op::Negate),
        ExprKind::Matrix { index, .. } => index.is_some(),
        ExprKind::Comprehension { .. } => true,
        _ => after_letting,
    };
    has_local && expr.any(&mut is_partial)
}

impl Evaluator<'_> {
    pub(super) fn fold(&mut self, expr: &Expr, fold: Fold, source: &Expr) -> Outcome<Value> {
        match fold {
            Fold::And => Ok(Value::Bool(!self.any_is(false, source)?)),
            Fold::Or => Ok(Value::Bool(self.any_is(true, source)?)),
            Fold::Xor => Ok(Value::Bool(self.reduce(source, None, 0, |odd, bit| odd ^ bit)? != 0)),
            Fold::Sum | Fold::Product => {
                // Saturating at 128 bits keeps a result that fits exact, whatever the order.
                let total = match fold {
                    Fold::Sum => self.reduce(source, Some(true), 0, i128::saturating_add)?,
                    _ => self.reduce(source, None, 1, i128::saturating_mul)?,
                };
                total.try_into().map(Value::Int).map_err(|_| overflow(expr))
            }
            Fold::Min | Fold::Max => self.extreme(source, fold == Fold::Max),
        }
    }

    fn reduce(
        &mut self,
        source: &Expr,
        wanted: Option<bool>,
        start: i128,
        combine: impl Fn(i128, i128) -> i128,
    ) -> Outcome<i128> {
        let mut total = start;
        self.stream(source, wanted, |member| {
            total = combine(total, member.as_int().unwrap_or(0).into())
        })?;
        Ok(total)
    }

    fn extreme(&mut self, source: &Expr, greatest: bool) -> Outcome<Value> {
        if is_ranges(source) {
            let scalars = self.scalars(source)?;
            return match defined(if greatest { scalars.last() } else { scalars.first() })? {
                i64::MIN | i64::MAX => Err(unbounded(source)),
                end if has_boolean_members(source) => Ok(Value::Bool(end != 0)),
                end => Ok(Value::Int(end)),
            };
        }
        if let Some(Value::Set(members) | Value::MSet(members)) = self.stored(source) {
            return defined(if greatest { members.last() } else { members.first() }.cloned());
        }
        let mut best = None;
        self.stream(source, None, |member| {
            if best.as_ref().is_none_or(|best| (member > *best) == greatest) {
                best = Some(member);
            }
        })?;
        defined(best)
    }

    /// With `wanted`, the members that have the other truth value may be left out.
    fn stream(
        &mut self,
        source: &Expr,
        wanted: Option<bool>,
        mut take: impl FnMut(Value),
    ) -> Outcome<()> {
        match &source.kind {
            ExprKind::Matrix { entries, index: None } => {
                self.budget.spend(entries.len() as u64)?;
                entries.iter().try_for_each(|entry| self.eval(entry).map(&mut take))
            }
            ExprKind::Comprehension { body, .. } => self
                .walk(source, wanted, &mut |this| {
                    this.eval(body).map(&mut take).map(ControlFlow::Continue)
                })
                .map(drop),
            _ => self.eval_members(source)?.try_for_each(|member| {
                take(member);
                Ok(self.budget.spend(1)?)
            }),
        }
    }

    /// Whether some member is `wanted`. Members after the first such are not computed.
    fn any_is(&mut self, wanted: bool, source: &Expr) -> Outcome<bool> {
        match &source.kind {
            ExprKind::Matrix { entries, index: None } => {
                for entry in entries {
                    self.budget.spend(1)?;
                    if self.truth(entry)? == wanted {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            ExprKind::Comprehension { body, clauses } => {
                let found = self.walk(source, Some(wanted), &mut |this| {
                    Ok(if this.truth(body)? == wanted {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    })
                })?;
                // A false `and` is false whether or not its list is defined.
                if found && wanted {
                    self.require_generators_defined(source, clauses)?;
                }
                Ok(found)
            }
            _ => {
                let mut found = false;
                self.stream(source, None, |member| found |= member == Value::Bool(wanted))?;
                Ok(found)
            }
        }
    }

    /// An inner generator may be undefined for a binding that a short cut never reached, and that
    /// makes the whole list undefined.
    fn require_generators_defined(&mut self, list: &Expr, clauses: &[Clause]) -> Outcome<()> {
        let mut generators = clauses
            .iter()
            .enumerate()
            .filter(|(_, clause)| matches!(clause, Clause::Generator(..)));
        generators.next();
        let has_letting = clauses.iter().any(|clause| matches!(clause, Clause::Letting(..)));
        let risky =
            generators.rfind(|(_, clause)| may_become_undefined(clause.expr(), has_letting));
        let Some((last, clause)) = risky else { return Ok(()) };
        let mut visit =
            |this: &mut Self| this.eval_members(clause.expr()).map(|_| ControlFlow::Continue(()));
        self.scoped(clauses, |this| this.descend((list, None), &clauses[..last], 0, &mut visit))
            .map(drop)
    }
}
