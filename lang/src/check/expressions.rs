//! Sends each form of expression to the code that types it.

use super::checker::Checker;
use super::coercion::counted;
use super::faults::{Checked, about, all, fail};
use super::nodes::{apply, as_set, integer, truth, values_of};
use super::types::is_integer;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{Expr, ExprKind, Fold, Op, Type};
use crate::syntax::tree::{self, ExprKind as Written};
use crate::value::Value;

impl Checker<'_> {
    /// The typed form. `hint` is the type that its place would like, or `Any`; it is not enforced.
    pub(super) fn expr(&mut self, written: &tree::Expr, hint: &Type) -> Checked<Expr> {
        let mark = self.pending.len();
        let expr = self.form(written, hint)?;
        if matches!(
            written.kind,
            Written::Call(..)
                | Written::Quantified(..)
                | Written::Comprehension { .. }
                | Written::Indexed(..)
        ) {
            self.require_proportionate(&expr, written.span)?;
        }
        Ok(if expr.ty == Type::Bool { self.absorb(mark, expr, Fold::Or) } else { expr })
    }

    pub(super) fn infer(&mut self, written: &tree::Expr) -> Checked<Expr> {
        self.expr(written, &Type::Any)
    }

    pub(super) fn infer_all(&mut self, written: &[tree::Expr]) -> Checked<Vec<Expr>> {
        all(written.iter().map(|item| self.infer(item)))
    }

    pub(super) fn expect(&mut self, written: &tree::Expr, wanted: &Type) -> Checked<Expr> {
        let expr = self.expr(written, wanted)?;
        self.fit(expr, wanted)
    }

    /// As [`Self::expect`], where no Boolean around it could take in its local `find`s.
    pub(super) fn standalone(&mut self, written: &tree::Expr, wanted: &Type) -> Checked<Expr> {
        let expr = self.closed(written, wanted)?;
        self.fit(expr, wanted)
    }

    pub(super) fn arithmetic_operand(&mut self, written: &tree::Expr) -> Checked<Expr> {
        let expr = self.infer(written)?;
        self.number(expr)
    }

    fn form(&mut self, written: &tree::Expr, hint: &Type) -> Checked<Expr> {
        let span = written.span;
        match &written.kind {
            Written::Bool(value) => Ok(truth(*value, span)),
            Written::Int(bit @ (0 | 1))
                if *hint == Type::Bool && self.is_prime() && self.supply.is_some() =>
            {
                Ok(truth(*bit == 1, span))
            }
            Written::Int(number) => Ok(integer(*number, span)),
            Written::Tagged(number, tag) => {
                Ok(Expr::new(ExprKind::Value(Value::Int(*number)), Type::Tagged(tag.clone()), span))
            }
            Written::Name(name) => self.name(name, hint, span),
            Written::Bracketed(inner) => self.expr(inner, hint),
            Written::Not(inner) => self.not(inner, span),
            Written::Negate(inner) => Ok(negated(self.arithmetic_operand(inner)?, span)),
            Written::Factorial(inner) => {
                Ok(apply(Op::Factorial, [self.arithmetic_operand(inner)?], Type::Int, span))
            }
            Written::Bars(inner) => bars(counted(self.infer(inner)?), span),
            Written::Chain(first, links) => self.chain(first, links, span),
            Written::Call(callee, arguments) => self.call(callee, arguments, hint, span),
            Written::Index(whole, indices) => self.index(whole, indices, span),
            Written::Maplet(..) => fail(
                Diagnostic::error("`-->` can stand only inside `function(...)`")
                    .at(span, "")
                    .help("implication is written `->`"),
            ),
            Written::Range(..) => fail(Diagnostic::error("a range cannot stand here").at(span, "")),
            Written::Tuple(parts) => self.tuple(parts, hint, span),
            Written::Set(members) => self.set(members, hint, span),
            Written::Matrix(entries) => self.matrix(entries, hint, span),
            Written::Aggregate(kind, fields) => self.aggregate(*kind, fields, hint, span),
            Written::Comprehension { body, items, braces } => {
                let list = self.comprehension(body, items, hint, span)?;
                Ok(if *braces { as_set(list) } else { list })
            }
            Written::Indexed(entries, index) => self.indexed(entries, index, hint, span),
            Written::Quantified(quantifier, items, body) => {
                self.quantified(*quantifier, items, body, span)
            }
            Written::Domain(domain) => Ok(values_of(&self.generator_domain(domain)?, span)),
            // Conjure's tools annotate an empty parameter with a type that may not be the declared one.
            Written::Annotated(inner, _)
                if self.supply.is_some()
                    && *hint != Type::Any
                    && inner.pattern_parts().is_some_and(<[_]>::is_empty) =>
            {
                self.expr(inner, hint)
            }
            Written::Annotated(inner, domain) => {
                let domain = self.domain(domain)?;
                self.expect(inner, &domain.ty)
            }
            Written::Local(value, statements) => self.with_locals(value, statements, hint, span),
        }
    }

    /// Some shorthands repeat an operand, so nesting them doubles the size at each level.
    fn require_proportionate(&self, expr: &Expr, span: Span) -> Checked<()> {
        const NODES_PER_BYTE: usize = 100;
        let bytes =
            span.bytes().len() + self.supply.as_ref().map_or(0, |supply| supply.written_out);
        let mut nodes = 0;
        let is_too_large = expr.any(&mut |_| {
            nodes += 1;
            nodes > NODES_PER_BYTE * bytes
        });
        if !is_too_large {
            return Ok(());
        }
        let error = Diagnostic::error("this grows too large once its shorthands are written out");
        fail(error.at(span, "").help("name some of its parts with `letting`"))
    }

    fn not(&mut self, inner: &tree::Expr, span: Span) -> Checked<Expr> {
        let operand = self.infer(inner)?;
        match self.fit(operand.clone(), &Type::Bool) {
            Ok(operand) => Ok(apply(Op::Not, [operand], Type::Bool, span)),
            Err(_) => fail(
                about("only a Boolean can be negated", [&operand])
                    .help("`!` binds tightly: write `!(x in s)` or `!(x = y)` with brackets"),
            ),
        }
    }
}

fn negated(operand: Expr, span: Span) -> Expr {
    let ty = operand.ty.clone();
    match operand.kind {
        ExprKind::Value(Value::Int(number @ 0..)) => {
            Expr::new(ExprKind::Value(Value::Int(-number)), ty, span)
        }
        _ => apply(Op::Negate, [operand], ty, span),
    }
}

fn bars(operand: Expr, span: Span) -> Checked<Expr> {
    let ty = operand.ty.clone();
    match ty {
        Type::Any => Ok(apply(Op::Abs, [operand], Type::Int, span)),
        _ if is_integer(&ty) => Ok(apply(Op::Abs, [operand], ty, span)),
        _ if ty.member().is_some() => Ok(apply(Op::Size, [operand], Type::Int, span)),
        _ => fail(about("`|x|` needs an integer, a collection or a domain", [&operand])),
    }
}
