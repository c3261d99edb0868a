//! Writes known scalars. Arithmetic and logic keep their form; whatever Essence' cannot say is
//! looked up in a matrix.

use super::domains::as_domain;
use super::layout::text;
use super::phrase::{Outermost, Phrase, any_integer};
use super::terms::lex;
use super::writer::{Dialect, Letting, Writer};
use crate::control::Halt;
use crate::print::{self, Precedence};
use crate::refine::build::known::{self, written};
use crate::spec::{Comparison, Expr, ExprKind, Fold, Op, Type};

impl Writer<'_> {
    /// Where `expr` is undefined, the result may be any value.
    pub(super) fn known(&mut self, expr: &Expr) -> Result<Phrase, Halt> {
        if self.dialect == Dialect::AsWritten {
            let printed = self.printer.expr(expr);
            let subtracted = printed
                .text
                .strip_prefix('-')
                .filter(|_| printed.precedence == Precedence::Prefix)
                .map(text);
            let outermost = subtracted.map_or(Outermost::Other, Outermost::Negation);
            let phrase =
                Phrase::integer(text(printed.text), printed.precedence, any_integer(), true);
            return Ok(Phrase { is_bool: expr.ty == Type::Bool, outermost, ..phrase });
        }
        Ok(self.scalar(&self.resolved(expr), false)?.unwrap_or_else(|| Phrase::number(0)))
    }

    /// `None` unless the result is undefined just where `expr` is.
    pub(super) fn exact(&mut self, expr: &Expr) -> Result<Option<Phrase>, Halt> {
        self.scalar(expr, true)
    }

    pub(super) fn all_exact<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Option<Vec<Phrase>>, Halt> {
        self.scalars(exprs, true)
    }

    pub(super) fn scalars<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        exact: bool,
    ) -> Result<Option<Vec<Phrase>>, Halt> {
        exprs.into_iter().map(|expr| self.scalar(expr, exact)).collect()
    }

    fn scalar(&mut self, expr: &Expr, exact: bool) -> Result<Option<Phrase>, Halt> {
        if !expr.ty.is_scalar() {
            return Ok(None);
        }
        // A Boolean is false where its operands are undefined, so they must be exact.
        let exact = exact || expr.ty == Type::Bool;
        if self.binders_of(expr).is_empty() {
            return self.closed(expr);
        }
        if let Some(phrase) = self.operation(expr, exact)? {
            return Ok(Some(phrase));
        }
        match self.access(expr, exact)? {
            Some(phrase) => Ok(Some(phrase)),
            None => self.tabulate(expr, exact),
        }
    }

    fn closed(&mut self, expr: &Expr) -> Result<Option<Phrase>, Halt> {
        let Some(number) = self.evaluator.value(expr)?.and_then(|value| value.as_int()) else {
            return Ok(None);
        };
        let literal = Phrase::scalar(number, expr.ty == Type::Bool);
        let (name, span) = match (&written(expr).kind, &expr.ty) {
            (ExprKind::Constant(id), _) => self.declared(*id),
            (ExprKind::Value(value), Type::Enum(new)) => {
                (print::value(self.instance, value, &expr.ty), self.declared(new.id).1)
            }
            (_, Type::Bool) => return Ok(Some(literal)),
            _ => {
                let in_words = self.operation(written(expr), true)?;
                return Ok(Some(Phrase {
                    values: literal.values.clone(),
                    total: true,
                    ..in_words.unwrap_or(literal)
                }));
            }
        };
        let name = self.declare(Letting {
            name,
            comment: String::new(),
            definition: literal.doc,
            span,
            is_matrix: false,
        });
        Ok(Some(Phrase { is_bool: literal.is_bool, ..Phrase::name(&name, literal.values) }))
    }

    /// The operators that Essence' has too.
    fn operation(&mut self, expr: &Expr, exact: bool) -> Result<Option<Phrase>, Halt> {
        let (op, operands) = match &expr.kind {
            ExprKind::Local(_) => {
                return Ok(self
                    .handle(expr)
                    .filter(|(_, numbered)| numbered.is_none())
                    .map(|found| found.0));
            }
            ExprKind::Apply(op, operands) => (op, &operands[..]),
            _ => return Ok(None),
        };
        match (op, operands) {
            (Op::Fold(fold), [list]) => {
                let ExprKind::Matrix { entries, index: None } = &written(list).kind else {
                    return Ok(None);
                };
                let entries = self.scalars(entries, exact)?.filter(|entries| !entries.is_empty());
                return Ok(entries.map(|entries| Phrase::chain(*fold, entries)));
            }
            (Op::Compare(comparison), [left, right]) if !left.ty.is_scalar() => {
                return self.compare_compounds(*comparison, left, right);
            }
            (Op::In, [member, set])
                if as_domain(set).is_some_and(|domain| domain.ty.is_scalar()) =>
            {
                return self
                    .exact(member)?
                    .filter(|member| member.total)
                    .map(|member| self.within(member, set))
                    .transpose();
            }
            (Op::Field(number), [tuple])
                if let ExprKind::Apply(Op::MakeTuple, fields) = &tuple.kind =>
            {
                let is_safe = !exact || !fields.iter().any(known::may_be_undefined);
                return if is_safe { self.scalar(&fields[*number], exact) } else { Ok(None) };
            }
            (Op::IsDefined, [value]) => return self.is_defined(value),
            (
                Op::Not | Op::Implies | Op::Iff | Op::Compare(_) | Op::ToInt | Op::Negate | Op::Abs,
                _,
            ) => {}
            (Op::Divide | Op::Modulo | Op::Power, _) => {}
            _ => return Ok(None),
        }
        let mut operands = self.scalars(operands, exact)?.unwrap_or_default().into_iter();
        let Some(first) = operands.next() else { return Ok(None) };
        Ok(Some(match (op, operands.next()) {
            (Op::Not, _) => first.not(),
            (Op::ToInt, _) => first.into_integer(),
            (Op::Negate, _) => first.negate(),
            (Op::Abs, _) => first.abs(),
            (Op::Implies, Some(second)) => first.implies(second),
            (Op::Iff, Some(second)) => first.iff(second),
            (Op::Compare(comparison), Some(second)) => first.compare(*comparison, second),
            (Op::Divide, Some(second)) => first.divide(second),
            (Op::Modulo, Some(second)) => first.modulo(second),
            (Op::Power, Some(second)) => self.power(first, second),
            _ => return Ok(None),
        }))
    }

    fn compare_compounds(
        &mut self,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
    ) -> Result<Option<Phrase>, Halt> {
        if let (Some((left, Some(these))), Some((right, Some(those)))) =
            (self.handle(left), self.handle(right))
            && these == those
        {
            return Ok(Some(left.compare(comparison, right)));
        }
        let (ExprKind::Apply(Op::MakeTuple, left), ExprKind::Apply(Op::MakeTuple, right)) =
            (&left.kind, &right.kind)
        else {
            return Ok(None);
        };
        let (Some(left), Some(right)) = (self.all_exact(left)?, self.all_exact(right)?) else {
            return Ok(None);
        };
        if left.is_empty() || !left.iter().chain(&right).all(|field| field.total) {
            return Ok(None);
        }
        let list = |fields: Vec<Phrase>| {
            Phrase::list(fields.into_iter().map(Phrase::into_integer).collect())
        };
        Ok(Some(match comparison {
            Comparison::Equal | Comparison::NotEqual => {
                let fields = left
                    .into_iter()
                    .zip(right)
                    .map(|(left, right)| left.compare(comparison, right));
                Phrase::chain(
                    if comparison == Comparison::Equal { Fold::And } else { Fold::Or },
                    fields.collect(),
                )
            }
            _ => lex(list(left), comparison, list(right)),
        }))
    }

    /// Taken apart, so that no matrix ranges over the binders of several operands at once.
    fn is_defined(&mut self, value: &Expr) -> Result<Option<Phrase>, Halt> {
        let parts = match &value.kind {
            ExprKind::Apply(Op::Fold(Fold::Sum | Fold::Product), list)
                if let ExprKind::Matrix { entries, index: None } = &list[0].kind =>
            {
                entries
            }
            ExprKind::Apply(Op::Negate | Op::Abs | Op::MakeTuple, parts) => parts,
            _ => {
                return Ok(self
                    .exact(value)?
                    .filter(|value| value.total)
                    .map(|_| Phrase::truth(true)));
            }
        };
        let tests: Vec<_> = parts
            .iter()
            .map(|part| known::apply(Op::IsDefined, [part.clone()], Type::Bool))
            .collect();
        let may_fail = |test: &Phrase| test.values.contains(0);
        Ok(self
            .all_exact(&tests)?
            .map(|tests| Phrase::chain(Fold::And, tests.into_iter().filter(may_fail).collect())))
    }
}
