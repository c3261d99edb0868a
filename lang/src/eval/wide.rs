//! Arithmetic past 64 bits, for a number that only passes through on its way to a comparison or to
//! a result that fits, as in `2 ** 64 > n` and `3 ** 100 % 7`. It is tried after an overflow.

use std::ops::ControlFlow;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;

use super::arithmetic::overflow;
use super::{Evaluator, Outcome, Stop, catch, defined};
use crate::control::Halt;
use crate::source::Span;
use crate::spec::{DeclarationKind, Expr, ExprKind, Fold, Op, Type};
use crate::value::Value;

/// A longer number is an overflow even here.
const MOST_BITS: u64 = 1 << 18;

fn saturated(number: &BigInt) -> i64 {
    number.try_into().unwrap_or(if number.sign() == Sign::Minus { i64::MIN } else { i64::MAX })
}

fn power(base: BigInt, exponent: &BigInt) -> Option<BigInt> {
    if base.bits() <= 1 && exponent.bits() > 1 {
        return Some(base.pow(2 + u32::from(exponent.is_odd())));
    }
    let exponent = u32::try_from(exponent).ok()?;
    (base.bits().saturating_sub(1) * u64::from(exponent) <= MOST_BITS).then(|| base.pow(exponent))
}

impl Evaluator<'_> {
    /// A scalar as a number, or the nearest one that fits in 64 bits. `None` if it is undefined.
    pub fn saturated(&mut self, expr: &Expr) -> Result<Option<i64>, Halt> {
        self.run(expr.span, |this| Ok(saturated(&this.wide(expr)?)))
    }

    /// The value of `expr`, after the part of it at `place` has overflowed.
    #[cold]
    pub(super) fn retry_widely(&mut self, expr: &Expr, place: Span) -> Outcome<Value> {
        let ExprKind::Apply(op, operands) = &expr.kind else { return Err(Stop::Overflow(place)) };
        let is_integer = |expr: &Expr| matches!(expr.ty, Type::Int | Type::Tagged(_));
        let truth = match (op, &operands[..]) {
            (Op::Compare(comparison), [a, b]) if is_integer(a) => {
                comparison.accepts(self.wide(a)?.cmp(&self.wide(b)?))
            }
            (Op::In, [member, whole]) if is_integer(member) => {
                let member = self.wide(member)?;
                let whole = self.scalars(whole)?;
                whole.contains(saturated(&member))
            }
            (Op::IsDefined, [value]) if is_integer(value) => catch(self.wide(value))?.is_some(),
            _ if is_arithmetic(expr) => {
                let number = i64::try_from(self.wide(expr)?);
                return number.map(Value::Int).map_err(|_| Stop::Overflow(place));
            }
            _ => return Err(Stop::Overflow(place)),
        };
        Ok(Value::Bool(truth))
    }

    fn wide(&mut self, expr: &Expr) -> Outcome<BigInt> {
        let number = match &expr.kind {
            ExprKind::Apply(op, operands) if is_arithmetic(expr) => {
                self.wide_operator(op, operands)?.ok_or_else(|| overflow(expr))?
            }
            ExprKind::Decision(id)
                if let DeclarationKind::Alias(meaning) =
                    &self.instance.spec.declaration(*id).kind
                    && self.drafts.is_empty()
                    && !self.decisions.contains_key(id) =>
            {
                self.wide(meaning)?
            }
            _ => self.number(expr)?.into(),
        };
        self.budget.spend(10 + number.bits() / 8)?;
        Ok(number)
    }

    /// `None` if the result has too many bits.
    fn wide_operator(&mut self, op: &Op, operands: &[Expr]) -> Outcome<Option<BigInt>> {
        if let Op::Fold(fold) = op {
            return self.wide_fold(*fold, &operands[0]);
        }
        let first = self.wide(&operands[0])?;
        let second = operands.get(1).map(|second| self.wide(second)).transpose()?;
        Ok(match (op, second) {
            (Op::Negate, _) => Some(-first),
            (Op::Abs, _) => Some(first.magnitude().clone().into()),
            (Op::Factorial, _) => (1..=saturated(&first)).try_fold(BigInt::from(1), |all, next| {
                (all.bits() <= MOST_BITS).then(|| all * next)
            }),
            (Op::Power, Some(exponent)) if exponent.sign() != Sign::Minus => {
                power(first, &exponent)
            }
            (Op::Divide, Some(divisor)) if divisor.bits() > 0 => Some(first.div_floor(&divisor)),
            (Op::Modulo, Some(divisor)) if divisor.bits() > 0 => Some(first.mod_floor(&divisor)),
            _ => return Err(Stop::Undefined),
        })
    }

    fn wide_fold(&mut self, fold: Fold, source: &Expr) -> Outcome<Option<BigInt>> {
        let mut members = vec![];
        match &source.kind {
            ExprKind::Matrix { entries, index: None } => {
                members = entries.iter().map(|entry| self.wide(entry)).collect::<Outcome<_>>()?;
            }
            ExprKind::Comprehension { body, .. } => {
                self.walk(source, None, &mut |this| {
                    this.budget.store(1)?;
                    members.push(this.wide(body)?);
                    Ok(ControlFlow::Continue(()))
                })?;
            }
            _ => {
                for member in self.eval_members(source)? {
                    self.budget.store(1)?;
                    members.extend(member.as_int().map(BigInt::from));
                }
            }
        }
        Ok(match fold {
            Fold::Product if members.iter().any(|factor| factor.bits() == 0) => Some(0.into()),
            Fold::Product => (members.iter().map(|factor| factor.bits() - 1).sum::<u64>()
                <= MOST_BITS)
                .then(|| members.into_iter().product()),
            Fold::Min => Some(defined(members.into_iter().min())?),
            Fold::Max => Some(defined(members.into_iter().max())?),
            _ => Some(members.into_iter().sum()),
        })
    }
}

fn is_arithmetic(expr: &Expr) -> bool {
    use Op::{Abs, Divide, Factorial, Modulo, Negate, Power};
    matches!(expr.ty, Type::Int | Type::Tagged(_))
        && matches!(
            expr.kind,
            ExprKind::Apply(Op::Fold(_) | Negate | Abs | Divide | Modulo | Power | Factorial, _)
        )
}
