//! Writes the operators that bring their own brackets: literals, look-ups and calls.
//!
//! `isDefined` comes only from refinement, and is not Essence.

use itertools::Itertools;

use super::literal::{Setting, tuple};
use super::spelling::{Spelt, as_written, field_name, spelt};
use super::{Precedence, Printer};
use crate::spec::{AttributeKind, DomainKind, Expr, ExprKind, Op, RangeExpr, Type};

impl Printer<'_> {
    pub(super) fn bracketed(&self, expr: &Expr, op: &Op, operands: &[Expr]) -> String {
        let (text, head) =
            (|expr| self.expr(expr).text, |expr| self.operand(expr, Precedence::Atom));
        let named =
            |position, value| format!("{} = {}", field_name(&expr.ty, position), text(value));
        let call = |arguments: String| match spelt(op, &operands.first().unwrap_or(expr).ty) {
            Spelt::Word(word) => format!("{word}({arguments})"),
            Spelt::Attribute(attribute) => format!("{attribute}({arguments})"),
            Spelt::Infix(operator) => format!("{}({arguments})", operator.spelling().ascii),
        };
        match (op, operands) {
            (Op::MakeSet, _) => format!("{{{}}}", self.list(operands)),
            (Op::MakeTuple, _) if matches!(expr.ty, Type::Record(_)) => {
                format!(
                    "record {{{}}}",
                    operands
                        .iter()
                        .enumerate()
                        .map(|(position, value)| named(position, value))
                        .join(", ")
                )
            }
            (Op::MakeTuple, _) => tuple(&operands.iter().map(text).collect_vec()),
            (Op::MakeVariant(tag), [value]) => format!("variant {{{}}}", named(*tag, value)),
            (Op::MakeFunction, _) => {
                call(operands.iter().map(|pair| self.components(pair).join(" --> ")).join(", "))
            }
            (Op::MakePermutation, _) => call(
                operands
                    .iter()
                    .map(|cycle| format!("({})", self.components(cycle).join(", ")))
                    .join(", "),
            ),
            (Op::Abs | Op::Size, [only]) => format!("|{}|", self.maybe_domain_name(only)),
            (Op::Field(position) | Op::VariantField(position), [whole]) => {
                format!("{}[{}]", head(whole), field_name(&whole.ty, *position))
            }
            (Op::Active(tag), [whole]) => {
                format!("active({}, {})", text(whole), field_name(&whole.ty, *tag))
            }
            (Op::Index, [matrix, index]) => self.indexed(matrix, text(index)),
            (Op::Slice, [matrix, selectors @ ..]) => {
                format!(
                    "{}[{}]",
                    head(matrix),
                    selectors.iter().map(|selector| self.selector(selector)).join(", ")
                )
            }
            (Op::Flatten(depth), [matrix]) => match expr.ty.member() {
                Some(Type::Matrix { .. }) => format!("flatten({depth}, {})", text(matrix)),
                _ => format!("flatten({})", text(matrix)),
            },
            (Op::Reindex, [list, index]) => {
                let index = text(index);
                format!("[e' | e' <- {}; {}]", text(list), index.trim_matches('`'))
            }
            (Op::Image, [function, argument]) => format!("{}({})", head(function), text(argument)),
            (Op::Project { free }, [relation, fixed @ ..]) => {
                let mut fixed = fixed.iter();
                let mut columns = free
                    .iter()
                    .map(|free| if *free { None } else { fixed.next() }.map_or("_".into(), text));
                format!("{}({})", head(relation), columns.join(", "))
            }
            (Op::SubsetsOfSize, [set, size]) => {
                format!(
                    "toSet([s' | s' <- powerSet({}), |s'| = {}])",
                    text(set),
                    self.operand(size, Precedence::Sum)
                )
            }
            (Op::Transform, [permutation, value]) => {
                call(format!("[{}], {}", text(permutation), text(value)))
            }

            (Op::Has(attribute), [operand, rest @ ..]) => {
                let value = rest.iter().filter(|extra| {
                    extra.ty.is_scalar() && !matches!(attribute, AttributeKind::MinPartners(_))
                });
                format!("{attribute}({})", self.list([operand].into_iter().chain(value)))
            }
            (Op::Provided, [value, condition]) => {
                format!("{{{} @ such that {}}}", text(value), text(condition))
            }
            (Op::Fold(_) | Op::Restrict, _) => {
                call(operands.iter().map(|operand| self.maybe_domain_name(operand)).join(", "))
            }
            _ => call(self.list(as_written(op, operands))),
        }
    }

    /// For the places where a domain's name needs no backticks.
    fn maybe_domain_name(&self, expr: &Expr) -> String {
        match &super::binders::shown(expr).kind {
            ExprKind::Domain(domain)
                if matches!(
                    (&*domain.kind, &domain.ty),
                    (DomainKind::Named(_), _)
                        | (DomainKind::Whole, Type::Enum(_) | Type::Unnamed(_))
                ) =>
            {
                self.domain(domain)
            }
            _ => self.expr(expr).text,
        }
    }

    /// Joins the indices of `m[i][j]`.
    fn indexed(&self, matrix: &Expr, indices: String) -> String {
        match &matrix.kind {
            ExprKind::Apply(Op::Index, outer) => {
                self.indexed(&outer[0], format!("{}, {indices}", self.expr(&outer[1]).text))
            }
            _ => format!("{}[{indices}]", self.operand(matrix, Precedence::Atom)),
        }
    }

    fn selector(&self, selector: &Expr) -> String {
        let ExprKind::Domain(domain) = &selector.kind else { return self.expr(selector).text };
        match &*domain.kind {
            DomainKind::Whole => "..".into(),
            DomainKind::Ranges(ranges) if matches!(ranges[..], [RangeExpr::Between(..)]) => {
                self.range(&ranges[0])
            }
            _ => self.expr(selector).text,
        }
    }

    /// The two sides of a pair, or the entries of a cycle.
    fn components(&self, whole: &Expr) -> Vec<String> {
        match &whole.kind {
            ExprKind::Apply(Op::MakeTuple, parts) | ExprKind::Matrix { entries: parts, .. } => {
                parts.iter().map(|part| self.expr(part).text).collect()
            }
            ExprKind::Value(value) | ExprKind::Computed { value, .. } => {
                let types = whole.ty.member().map_or_else(|| whole.ty.parts(), |entry| vec![entry]);
                let parts = value.items().iter().zip(types.iter().cycle());
                parts.map(|(part, ty)| self.literal(part, ty, Setting::Expression)).collect()
            }
            _ => (1..=2)
                .map(|side| format!("{}[{side}]", self.operand(whole, Precedence::Atom)))
                .collect(),
        }
    }
}
