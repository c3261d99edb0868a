//! Integer operators. A result that does not fit in 64 bits is an error at its place.

use super::{Evaluator, Outcome, Stop};
use crate::diagnostic::{Diagnostic, Limit};
use crate::source::Span;
use crate::spec::{Expr, Op, Type};
use crate::value::Value;

pub(super) fn overflow(expr: &Expr) -> Stop {
    Stop::Overflow(expr.span)
}

#[cold]
pub(super) fn overflow_error(place: Span) -> Diagnostic {
    let error = Limit::Overflow.error().note("integers lie between -2**63 and 2**63 - 1");
    if place.is_empty() { error } else { error.at(place, "the result of this does not fit") }
}

/// The quotient rounded down, and the remainder that goes with it.
fn divide(dividend: i64, divisor: i64) -> (Option<i64>, i64) {
    let (quotient, remainder) = (dividend.checked_div(divisor), dividend.wrapping_rem(divisor));
    if remainder != 0 && (remainder < 0) != (divisor < 0) {
        (quotient.map(|quotient| quotient - 1), remainder + divisor)
    } else {
        (quotient, remainder)
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    // Past 64, only bases from -1 to 1 fit, and for them only the parity matters.
    base.checked_pow(exponent.min(64 + exponent % 2) as u32)
}

impl Evaluator<'_> {
    pub(super) fn arithmetic(&mut self, expr: &Expr, op: &Op, operands: &[Expr]) -> Outcome<i64> {
        let first = self.number(&operands[0])?;
        let result = match op {
            Op::Negate => first.checked_neg(),
            Op::Abs => first.checked_abs(),
            Op::Factorial => (1..=first).try_fold(1, i64::checked_mul),
            _ => match (op, self.number(&operands[1])?) {
                (Op::Divide | Op::Modulo, 0) | (Op::Power, ..0) => return Err(Stop::Undefined),
                (Op::Divide, divisor) => divide(first, divisor).0,
                (Op::Modulo, divisor) => Some(divide(first, divisor).1),
                (_, exponent) => power(first, exponent),
            },
        };
        result.ok_or_else(|| overflow(expr))
    }

    /// `pred` for a step of -1, and `succ` for 1.
    pub(super) fn neighbour(&mut self, expr: &Expr, operand: &Expr, step: i64) -> Outcome<Value> {
        let start = self.number(operand)?;
        if matches!(expr.ty, Type::Bool) {
            return Ok(Value::Bool(step > 0 && start == 0));
        }
        let next = start.checked_add(step).ok_or_else(|| overflow(expr))?;
        let (first, last) = self.instance.extremes(&expr.ty);
        if (first..=last).contains(&next) { Ok(Value::Int(next)) } else { Err(Stop::Undefined) }
    }
}
