//! Writes expressions, with no more brackets than they need.

use itertools::Itertools;

use super::binders::shown;
use super::literal::Setting;
use super::spelling::{Spelt, folding, spelt};
use super::{Precedence, Printed, Printer};
use crate::spec::{DomainKind, Expr, ExprKind, Fold, Op, Type};
use crate::syntax::Level;
use crate::syntax::token::{Dialect, Operator};
use crate::value::Value;

impl Printer<'_> {
    pub fn expr(&self, expr: &Expr) -> Printed {
        fn is_whole(ty: &Type) -> bool {
            let is_open = *ty == Type::Any || matches!(ty, Type::Relation(all) if all.is_empty());
            !is_open && ty.parts().iter().all(is_whole)
        }
        let hides_type = match &expr.kind {
            ExprKind::Apply(Op::MakeVariant(_), _) => true,
            ExprKind::Apply(_, parts) | ExprKind::Matrix { entries: parts, .. } => parts.is_empty(),
            _ => false,
        };
        match self.annotates && hides_type && is_whole(&expr.ty) {
            true => Printed::atom(format!("({} : `{}`)", self.bare(expr).text, expr.ty)),
            false => self.bare(expr),
        }
    }

    fn bare(&self, expr: &Expr) -> Printed {
        match &expr.kind {
            _ if let Some(call) = expr.graph_call() => {
                Printed::atom(format!("{}({})", call.op.name(), self.list(call.written())))
            }
            ExprKind::Value(value) => {
                let text = self.literal(value, &expr.ty, Setting::Expression);
                let precedence =
                    if text.starts_with('-') { Precedence::Prefix } else { Precedence::Atom };
                Printed::new(text, precedence)
            }
            ExprKind::Constant(id) | ExprKind::Decision(id) => {
                Printed::atom(&*self.spec.declaration(*id).name)
            }
            ExprKind::Local(local) => {
                self.renamed.get(local).cloned().unwrap_or_else(|| Printed::atom(&*local.name))
            }
            ExprKind::Apply(op, operands) => self
                .symbolic(op, operands)
                .unwrap_or_else(|| Printed::atom(self.bracketed(expr, op, operands))),
            ExprKind::Matrix { entries, index } => {
                let index = index
                    .as_ref()
                    .map_or(String::new(), |index| format!("; {}", self.domain(index)));
                Printed::atom(format!("[{}{index}]", self.list(entries)))
            }
            ExprKind::Comprehension { body, clauses } => {
                Printed::atom(self.comprehension(body, clauses))
            }
            ExprKind::Domain(domain) => Printed::atom(format!("`{}`", self.domain(domain))),
            ExprKind::Computed { shown, .. } => self.expr(shown),
        }
    }

    pub(super) fn operand(&self, expr: &Expr, least: Precedence) -> String {
        self.expr(expr).within(least)
    }

    pub(super) fn list<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> String {
        exprs.into_iter().map(|expr| self.expr(expr).text).join(", ")
    }

    /// The operators that are written before or between their operands.
    fn symbolic(&self, op: &Op, operands: &[Expr]) -> Option<Printed> {
        use Precedence::*;
        let (left, right) = match (op, operands) {
            (Op::Fold(fold), [source]) => {
                return self.chain(*fold, source).or_else(|| self.quantifier(*fold, source));
            }
            (Op::Not, [only]) => {
                return Some(Printed::new(format!("!{}", self.operand(only, Prefix)), Prefix));
            }
            (Op::Negate, [only]) => {
                return Some(Printed::new(format!("-{}", self.operand(only, Power)), Prefix));
            }
            (_, [left, right]) => (left, right),
            _ => return None,
        };
        let Spelt::Infix(operator) = spelt(op, &left.ty) else { return None };
        let (symbol, level) = (operator.spelling().ascii, precedence(operator));
        let (left_least, right_least) = match level {
            Implication => (Or, Or),
            Comparison | In => (Sum, Sum),
            Sum => (Sum, Product),
            Product => (Product, Prefix),
            _ => (Atom, Power),
        };
        let (left, mut right) = (self.operand(left, left_least), self.expr(right));
        if let (Op::In, ExprKind::Domain(domain)) = (op, &shown(&operands[1]).kind)
            && matches!(
                (&*domain.kind, &domain.ty),
                (DomainKind::Named(_), _)
                    | (DomainKind::Whole, Type::Enum(_) | Type::Unnamed(_))
                    | (DomainKind::Ranges(_), Type::Int)
            )
        {
            right = Printed::atom(self.domain(domain));
        }
        // An implication that ends in a quantifier is as loose as one, and still cannot be chained.
        let is_chained =
            matches!(shown(&operands[1]).kind, ExprKind::Apply(Op::Implies | Op::Iff, _));
        Some(match level == Implication && right.precedence == Quantifier && !is_chained {
            true => Printed::new(format!("{left} {symbol} {}", right.text), Quantifier),
            false => Printed::new(format!("{left} {symbol} {}", right.within(right_least)), level),
        })
    }

    /// A fold over a literal, as `a + b - c`.
    fn chain(&self, fold: Fold, source: &Expr) -> Option<Printed> {
        let ExprKind::Matrix { entries, index: None } = &source.kind else { return None };
        let (first, rest) = entries.split_first().filter(|(_, rest)| !rest.is_empty())?;
        let operator = folding(fold).1?;
        let (symbol, level) = (operator.spelling().ascii, precedence(operator));
        let least = match level {
            Precedence::Sum => Precedence::Product,
            Precedence::Product => Precedence::Prefix,
            _ => level,
        };
        let mut text = self.operand(first, level);
        for entry in rest {
            text += &match (fold, &shown(entry).kind) {
                (Fold::Sum, ExprKind::Apply(Op::Negate, inner)) => {
                    format!(" - {}", self.operand(&inner[0], least))
                }
                (Fold::Sum, ExprKind::Value(Value::Int(number @ ..0))) if entry.ty == Type::Int => {
                    format!(" - {}", number.unsigned_abs())
                }
                _ => format!(" {symbol} {}", self.operand(entry, least)),
            };
        }
        Some(Printed::new(text, level))
    }
}

fn precedence(operator: Operator) -> Precedence {
    match operator.level(Dialect::Essence) {
        Level::Implication => Precedence::Implication,
        Level::Or => Precedence::Or,
        Level::And => Precedence::And,
        Level::Comparison => Precedence::Comparison,
        Level::Membership => Precedence::In,
        Level::Sum => Precedence::Sum,
        Level::Intersection | Level::Product => Precedence::Product,
        Level::Power => Precedence::Power,
    }
}
