//! Taking part of a value: `m[i]`, `m[.., j]`, `t[2]`, `r[field]`, `f(x)` and `r(a, _)`.

use std::slice;

use itertools::Itertools;

use super::checker::Checker;
use super::coercion::refined;
use super::faults::{Checked, about, all, fail, plural};
use super::literals::{field_position, literal_number, tuple_of};
use super::nodes::{apply, values_of};
use super::types::{dimensions, noun, part};
use crate::source::Span;
use crate::spec::{DeclarationKind, DomainKind, Expr, ExprKind, Op, RangeExpr, Type};
use crate::syntax::tree::{self, ExprKind as Written};
use crate::syntax::{MAX_DEPTH, too_deep};

fn is_range(index: &tree::Expr) -> bool {
    matches!(index.kind, Written::Range(..))
}

fn is_blank(argument: &tree::Expr) -> bool {
    argument.name().is_some_and(|name| &**name == "_")
}

impl Checker<'_> {
    pub(super) fn index(
        &mut self,
        whole: &tree::Expr,
        indices: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let mut whole = self.infer(whole)?;
        if indices.len() > MAX_DEPTH {
            return fail(too_deep(span));
        }
        for (position, index) in indices.iter().enumerate() {
            if is_range(index) {
                return self.slice(whole, &indices[position..], span);
            }
            let so_far = if position + 1 == indices.len() {
                span
            } else {
                Span { end: index.span.end, ..span }
            };
            whole = self.select(whole, index, so_far)?;
        }
        Ok(whole)
    }

    fn select(&mut self, whole: Expr, index: &tree::Expr, span: Span) -> Checked<Expr> {
        let ty = whole.ty.clone();
        let position = match &ty {
            Type::Matrix { .. } | Type::Any => {
                let index = self.expect(index, &part(&ty, 0))?;
                let matrix =
                    Type::Matrix { index: index.ty.clone().into(), entry: part(&ty, 1).into() };
                let whole = if ty == Type::Any { refined(whole, &matrix) } else { whole };
                return Ok(apply(Op::Index, [whole, index], part(&ty, 1), span));
            }
            // This is what a matrix that is indexed by compound values is read as.
            Type::Function(from, _) if !from.is_scalar() && **from != Type::Any => {
                return self.application(whole, slice::from_ref(index), span);
            }
            Type::Tuple(parts) => self.tuple_position(&whole, parts.len(), index)?,
            Type::Record(_) | Type::Variant(_) => field(&whole, index)?,
            _ => {
                let error = about(format!("{} cannot be indexed", noun(&ty)), [&whole]);
                let error = error.at(index.span, "");
                return fail(match ty {
                    Type::Function(..)
                    | Type::Sequence(_)
                    | Type::Permutation(_)
                    | Type::Relation(_) => error.help("apply it with round brackets: `f(x)`"),
                    Type::Set(_) | Type::MSet(_) => {
                        error.help("its members have no places: try `forAll x in s . ...`")
                    }
                    _ => error,
                });
            }
        };
        let op = if matches!(ty, Type::Variant(_)) {
            Op::VariantField(position)
        } else {
            Op::Field(position)
        };
        Ok(apply(op, [whole], part(&ty, position), span))
    }

    fn tuple_position(&mut self, tuple: &Expr, count: usize, index: &tree::Expr) -> Checked<usize> {
        let mut number = &self.expect(index, &Type::Int)?;
        while let ExprKind::Constant(id) = number.kind
            && let DeclarationKind::Constant(meaning) = &self.spec.declaration(id).kind
        {
            number = meaning;
        }
        match literal_number(number) {
            Some(number) if (1..=count as i64).contains(&number) => Ok(number as usize - 1),
            Some(number) => fail(
                about(format!("this tuple has no component {number}"), [tuple])
                    .at(index.span, format!("expected 1 to {count}")),
            ),
            None => fail(
                about("a tuple is indexed by a plain number", [tuple])
                    .at(index.span, format!("expected 1 to {count}"))
                    .help("a matrix may be indexed by any expression"),
            ),
        }
    }

    fn slice(&mut self, matrix: Expr, selectors: &[tree::Expr], span: Span) -> Checked<Expr> {
        if dimensions(&matrix.ty).0 < selectors.len() {
            let message =
                format!("this slice needs a matrix with {}", plural(selectors.len(), "dimension"));
            return fail(about(message, [&matrix]));
        }
        let (mut ty, mut kept) = (matrix.ty.clone(), vec![]);
        let mut operands = vec![matrix];
        for selector in selectors {
            let index = part(&ty, 0);
            operands.push(if is_range(selector) {
                kept.push(index.clone());
                let range = self.ranges(slice::from_ref(selector), &index, selector.span)?;

                values_of(&range, selector.span)
            } else {
                self.expect(selector, &index)?
            });
            ty = part(&ty, 1);
        }
        let wrap =
            |entry: Type, index: Type| Type::Matrix { index: index.into(), entry: entry.into() };
        Ok(apply(Op::Slice, operands, kept.into_iter().rfold(ty, wrap), span))
    }

    /// How many dimensions of a slice it takes to reach the last one that has a bound.
    pub(super) fn bounded_depth<'e>(&'e self, mut expr: &'e Expr) -> usize {
        while let ExprKind::Constant(id) | ExprKind::Decision(id) = expr.kind
            && let DeclarationKind::Constant(meaning) | DeclarationKind::Alias(meaning) =
                &self.spec.declaration(id).kind
        {
            expr = meaning;
        }
        let ExprKind::Apply(Op::Slice, operands) = &expr.kind else { return 0 };
        let kept = operands[1..].iter().filter_map(|selector| match &selector.kind {
            ExprKind::Domain(range) => Some(&*range.kind),
            _ => None,
        });
        let is_whole = |range: &DomainKind| match range {
            DomainKind::Ranges(ranges) => matches!(ranges[..], [RangeExpr::Between(None, None)]),
            _ => false,
        };
        kept.positions(|range| !is_whole(range)).last().map_or(0, |position| position + 1)
    }

    /// Several arguments stand for one tuple.
    pub(super) fn application(
        &mut self,
        callee: Expr,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let from = match &callee.ty {
            Type::Sequence(_) => Type::Int,
            Type::Function(..) | Type::Permutation(_) | Type::Any => part(&callee.ty, 0),
            Type::Relation(_) => return self.projection(callee, arguments, span),
            ty => {
                let error =
                    about(format!("{} cannot be applied to arguments", noun(ty)), [&callee]);
                return fail(match ty {
                    Type::Matrix { .. } | Type::Tuple(_) | Type::Record(_) => {
                        error.help("index it with square brackets: `m[i]`")
                    }
                    Type::Set(_) | Type::MSet(_) => error.help("`x in s` tests for a member"),
                    Type::Int => error.help("a product needs its `*`"),
                    _ => error,
                });
            }
        };
        let argument = match arguments {
            [only] => self.expr(only, &from)?,
            [first, .., last] if matches!(from, Type::Tuple(_)) => {
                self.tuple(arguments, &from, first.span.to(last.span))?
            }
            _ => {
                return fail(about(
                    format!("expected 1 argument, found {}", arguments.len()),
                    [&callee],
                ));
            }
        };
        self.applied(callee, argument, span)
    }

    /// A function, sequence or permutation at one argument.
    pub(super) fn applied(&self, callee: Expr, argument: Expr, span: Span) -> Checked<Expr> {
        let pair = callee.ty.member().unwrap_or(Type::Any);
        let (argument, to) = (self.fit(argument, &part(&pair, 0))?, part(&pair, 1));
        let (callee, to) = match callee.ty {
            Type::Permutation(_) => (
                refined(callee, &Type::Permutation(argument.ty.clone().into())),
                argument.ty.clone(),
            ),
            Type::Sequence(_) => (callee, to),
            _ => (
                refined(callee, &Type::Function(argument.ty.clone().into(), to.clone().into())),
                to,
            ),
        };
        Ok(apply(Op::Image, [callee, argument], to, span))
    }

    fn projection(
        &mut self,
        relation: Expr,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let mut columns = relation.ty.parts();
        if columns.is_empty() {
            columns = vec![Type::Any; arguments.len()];
        }
        if let [only] = arguments
            && columns.len() > 1
            && !is_blank(only)
            && let tuple @ Ok(_) = self.expect(only, &Type::Tuple(columns.clone().into()))
        {
            return Ok(apply(Op::In, [tuple?, relation], Type::Bool, span));
        }
        if columns.len() != arguments.len() {
            let message = format!(
                "expected {}, found {}",
                plural(columns.len(), "argument"),
                arguments.len()
            );
            return fail(
                about(message, [&relation]).help("write `_` for a column that is left free"),
            );
        }
        let pairs = || arguments.iter().zip(&columns);
        let fixed = all(pairs()
            .filter(|(it, _)| !is_blank(it))
            .map(|(it, column)| self.expect(it, column)))?;
        let left: Vec<Type> =
            pairs().filter(|(it, _)| is_blank(it)).map(|(_, column)| column.clone()).collect();
        if left.is_empty() {
            let tuple = tuple_of(fixed, span);
            let relation = refined(relation, &Type::Relation(tuple.ty.parts().into()));
            return Ok(apply(Op::In, [tuple, relation], Type::Bool, span));
        }
        let op = Op::Project { free: arguments.iter().map(is_blank).collect() };
        Ok(apply(op, [vec![relation], fixed].concat(), Type::Relation(left.into()), span))
    }
}

/// The position of the field that `written` names in a record or variant.
pub(super) fn field(whole: &Expr, written: &tree::Expr) -> Checked<usize> {
    match written.name() {
        Some(name) => field_position(&whole.ty, name, written.span),
        None => fail(about("expected the name of a field", [whole]).at(written.span, "")),
    }
}
