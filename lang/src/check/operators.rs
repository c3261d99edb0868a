//! Binary operators. A run of `+`, `*`, `/\` or `\/` becomes one fold, however long it is.

use itertools::Itertools;

use super::builtins::flattened;
use super::checker::Checker;
use super::coercion::{advise, counted};
use super::faults::{Checked, about, all, both, fail};
use super::nodes::{apply, comprehension, fold, list};
use super::types::{is_integer, is_ordered, member};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{Comparison, Expr, ExprKind, Fold, Op, Type};
use crate::syntax::token::Operator;
use crate::syntax::tree::{self, ExprKind as Written, Link};
use crate::syntax::{MAX_DEPTH, too_deep};

impl Checker<'_> {
    pub(super) fn chain(
        &mut self,
        first: &tree::Expr,
        links: &[Link],
        span: Span,
    ) -> Checked<Expr> {
        if let [Link { operator, operand, .. }] = links
            && matches!(operator, Operator::Compare(_) | Operator::Dot(_) | Operator::Tilde(_))
        {
            if let (Operator::Compare(Comparison::Equal), Written::Factorial(inner)) =
                (operator, &first.kind)
                && inner.span.end + 1 < first.span.end
            {
                let warning = Diagnostic::warning("this compares a factorial")
                    .at(Span { start: first.span.end - 1, ..first.span.to(links[0].span) }, "");
                self.warnings.push(warning.help("`not equal` is `!=`, with no space in it"));
            }
            let (left, right) = self.comparands(first, operand)?;
            return self.binary(*operator, left, right, span);
        }
        let first = self.infer(first);
        let (mut left, operands) =
            both(first, all(links.iter().map(|link| self.infer(&link.operand))))?;
        let (mut operands, mut end) = (operands.into_iter(), 0);
        for run in links.chunk_by(|a, b| a.operator.runs_into(b.operator)) {
            end += run.len();
            let span = Span { end: links[end - 1].operand.span.end, ..span };
            left = self.run(left, run, operands.by_ref().take(run.len()).collect(), span)?;
        }
        Ok(left)
    }

    /// A literal takes its hint from the other side.
    fn comparands(&mut self, left: &tree::Expr, right: &tree::Expr) -> Checked<(Expr, Expr)> {
        let swap = matches!(
            left.kind,
            Written::Matrix(_) | Written::Aggregate(..) | Written::Comprehension { .. }
        );
        let (leader, follower) = if swap { (right, left) } else { (left, right) };
        let leader = self.infer(leader);
        let follower = self.expr(follower, leader.as_ref().map_or(&Type::Any, |leader| &leader.ty));
        if swap { both(follower, leader) } else { both(leader, follower) }
    }

    fn run(&mut self, first: Expr, links: &[Link], rest: Vec<Expr>, span: Span) -> Checked<Expr> {
        let is_difference = links.iter().all(|link| link.operator == Operator::Minus)
            && matches!(
                first.ty,
                Type::Set(_) | Type::MSet(_) | Type::Function(..) | Type::Relation(_)
            );
        let operands = [first].into_iter().chain(rest);
        match links[0].operator {
            operator @ (Operator::And | Operator::Or) => {
                let operands = all(operands.map(|operand| self.fit(operand, &Type::Bool)))?;
                let kind = if operator == Operator::And { Fold::And } else { Fold::Or };
                Ok(fold(kind, list(operands, Type::Bool, span), span))
            }
            Operator::Minus if is_difference && links.len() > MAX_DEPTH => fail(too_deep(span)),
            Operator::Plus | Operator::Minus if !is_difference => {
                let (mut terms, ty) = self.numbers(links[0].operator, operands)?;
                for (term, link) in terms[1..].iter_mut().zip(links) {
                    if link.operator == Operator::Minus {
                        *term = apply(
                            Op::Negate,
                            [term.clone()],
                            ty.clone(),
                            link.span.to(link.operand.span),
                        );
                    }
                }
                Ok(fold(Fold::Sum, list(terms, ty, span), span))
            }
            Operator::Times => {
                let (factors, ty) = self.numbers(Operator::Times, operands)?;
                Ok(fold(Fold::Product, list(factors, ty, span), span))
            }
            operator @ (Operator::Union | Operator::Intersect) => {
                self.balanced(operator, &operands.collect_vec(), span)
            }
            operator => {
                let mut operands = operands;
                let first = operands.next().ok_or_else(Default::default);
                operands.fold(first, |left, right| self.binary(operator, left?, right, span))
            }
        }
    }

    /// Groups the operands of an associative operator so that the tree stays shallow.
    fn balanced(&mut self, operator: Operator, operands: &[Expr], span: Span) -> Checked<Expr> {
        if let [only] = operands {
            return Ok(only.clone());
        }
        let (left, right) = operands.split_at(operands.len().div_ceil(2));
        let mut half = |half: &[Expr]| {
            self.balanced(operator, half, half[0].span.to(half[half.len() - 1].span))
        };
        let (left, right) = (half(left)?, half(right)?);
        self.binary(operator, left, right, span)
    }

    fn numbers(
        &self,
        operator: Operator,
        operands: impl IntoIterator<Item = Expr>,
    ) -> Checked<(Vec<Expr>, Type)> {
        let symbol = operator.spelling().ascii;
        let numbers = operands.into_iter().map(|operand| {
            self.number(operand.clone()).or_else(|_| {
                let error =
                    about(format!("`{symbol}` needs integers, found `{}`", operand.ty), [&operand]);
                fail(match (operator, &operand.ty) {
                    (Operator::Plus, Type::Set(_) | Type::MSet(_)) => {
                        error.help("sets are joined with `union`")
                    }
                    _ => advise(error, &operand.ty, &Type::Int),
                })
            })
        });
        self.alike(all(numbers)?, &format!("the operands of `{symbol}`"))
    }

    fn binary(&mut self, operator: Operator, left: Expr, right: Expr, span: Span) -> Checked<Expr> {
        let symbol = operator.spelling().ascii;
        match operator {
            Operator::Power | Operator::Divide | Operator::Modulo => {
                let op = match operator {
                    Operator::Power => Op::Power,
                    Operator::Divide => Op::Divide,
                    _ => Op::Modulo,
                };
                let (operands, ty) = self.numbers(operator, [left, right])?;
                Ok(apply(op, operands, ty, span))
            }
            Operator::Implies | Operator::Iff => {
                let op = if operator == Operator::Iff { Op::Iff } else { Op::Implies };
                let operands = all([left, right].map(|operand| self.fit(operand, &Type::Bool)))?;
                Ok(apply(op, operands, Type::Bool, span))
            }
            Operator::Compare(comparison)
            | Operator::Dot(comparison)
            | Operator::Tilde(comparison) => {
                self.comparison(operator, comparison, left, right, span)
            }
            Operator::Lex(comparison)
                if [&left, &right].iter().all(|side| matches!(side.ty, Type::Tuple(_)))
                    && left.ty.parts().len() == right.ty.parts().len() =>
            {
                self.comparison(Operator::Dot(comparison), comparison, left, right, span)
            }
            Operator::Lex(_) => {
                let operands = all([left, right].map(|side| self.fields_as_list(side)))?;
                self.overloaded(symbol, operands, span)
            }
            Operator::In => self.membership(left, right, span),
            Operator::NotIn => {
                Ok(apply(Op::Not, [self.membership(left, right, span)?], Type::Bool, span))
            }
            _ => self.overloaded(symbol, vec![left, right], span),
        }
    }

    fn comparison(
        &mut self,
        operator: Operator,
        comparison: Comparison,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Checked<Expr> {
        let symbol = operator.spelling().ascii;
        let (left, right) = match (&left.ty, &right.ty) {
            (Type::Sequence(_), Type::Matrix { .. }) | (Type::Matrix { .. }, Type::Sequence(_)) => {
                both(self.entries(&left), self.entries(&right))?
            }
            _ => match self.bounded_depth(&left).max(self.bounded_depth(&right)) {
                0 => (left, right),
                depth => (self.renumbered(left, depth), self.renumbered(right, depth)),
            },
        };
        let (right_first, ty) =
            self.alike(vec![right, left], &format!("the two sides of `{symbol}`"))?;
        let operands = right_first.into_iter().rev().collect_vec();
        let orders = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let op = match operator {
            Operator::Compare(_) if orders && !can_be_ordered(&ty) => {
                let error =
                    about(format!("`{symbol}` needs an ordered type, found `{ty}`"), &operands);
                return fail(error.help(match ty {
                    Type::Matrix { .. } => format!("`{symbol}lex` compares matrices in dictionary order"),
                    Type::Unnamed(_) => "an unnamed type has no order: use `!=`, or declare an enum".into(),
                    Type::Set(_) | Type::MSet(_) => {
                        format!("`subset` and `subsetEq` test inclusion, and `~{symbol}` orders values of any type")
                    }
                    _ => format!("`~{symbol}` orders values of any type"),
                }));
            }
            Operator::Tilde(_) => Op::TildeCompare(comparison),
            _ => Op::Compare(comparison),
        };
        Ok(apply(op, operands, Type::Bool, span))
    }

    /// The list of a tuple's components. Anything else stays as it is.
    fn fields_as_list(&self, whole: Expr) -> Checked<Expr> {
        let Type::Tuple(parts) = &whole.ty else { return Ok(whole) };
        let field = |(number, ty): (usize, &Type)| {
            apply(Op::Field(number), [whole.clone()], ty.clone(), whole.span)
        };
        let (entries, ty) = self
            .alike(parts.iter().enumerate().map(field).collect(), "the components of this tuple")?;
        Ok(list(entries, ty, whole.span))
    }

    /// A slice with bounds is compared by position, or `m[1..2] = m[2..3]` could never hold.
    pub(super) fn renumbered(&mut self, matrix: Expr, depth: usize) -> Expr {
        if depth == 0 || !matches!(matrix.ty, Type::Matrix { .. }) {
            return matrix;
        }
        if let ExprKind::Matrix { entries, index: None } = &matrix.kind
            && !entries.is_empty()
        {
            let rows =
                entries.iter().map(|row| self.renumbered(row.clone(), depth - 1)).collect_vec();
            let ty = rows[0].ty.clone();
            return list(rows, ty, matrix.span);
        }
        let (generator, row) = self.each(&matrix);
        comprehension(self.renumbered(row, depth - 1), vec![generator], matrix.span)
    }

    /// A sequence equals a matrix that has the same entries in the same order.
    fn entries(&mut self, listed: &Expr) -> Checked<Expr> {
        let Type::Sequence(entry) = &listed.ty else { return flattened(listed, 0, listed.span) };
        let (generator, pair) = self.each(listed);
        let entry = apply(Op::Field(1), [pair], (**entry).clone(), listed.span);
        Ok(comprehension(entry, vec![generator], listed.span))
    }

    fn membership(&mut self, item: Expr, collection: Expr, span: Span) -> Checked<Expr> {
        let Some(inner) = member(&collection.ty) else {
            return fail(about("`in` needs a collection on its right", [&collection]));
        };
        let item = if self.is_prime() && is_integer(&inner) { counted(item) } else { item };
        self.overloaded("in", vec![item.clone(), collection.clone()], span).or_else(|_| {
            let message = format!("a value of type `{}` cannot be in this collection", item.ty);
            let error =
                about(message, [&item, &collection]).note(format!("its members are `{inner}`"));
            fail(match collection.ty {
                Type::Function(..) | Type::Sequence(_) => {
                    error.help("`x in defined(f)` tests an argument, and `y in range(f)` a value")
                }
                Type::Partition(_) => error.help("`x in participants(p)` tests an element"),
                _ if item.ty == collection.ty => {
                    error.help("`subsetEq` tests whether one lies within another")
                }
                _ => error,
            })
        })
    }
}

fn can_be_ordered(ty: &Type) -> bool {
    match ty {
        Type::Tuple(parts) => parts.iter().all(can_be_ordered),
        _ => is_ordered(ty),
    }
}
