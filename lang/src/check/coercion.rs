//! Makes an expression fit the type that its place needs, or says why it cannot.

use super::checker::Checker;
use super::faults::{Checked, about, fail};
use super::nodes::{apply, comprehension};
use super::types::{dimensions, is_integer, member, part, unify, with_member};
use crate::diagnostic::Diagnostic;
use crate::spec::{Expr, ExprKind, Op, Type};

/// `expr` as a value of `ty`, which its own type unifies with. Literals pass it on to their parts.
pub(super) fn refined(expr: Expr, ty: &Type) -> Expr {
    if expr.ty == *ty {
        return expr;
    }
    let each = |items: &[Expr], ty: &Type| items.iter().map(|it| refined(it.clone(), ty)).collect();
    let inner = member(ty).unwrap_or(Type::Any);
    let kind = match &expr.kind {
        ExprKind::Matrix { entries, index } => {
            ExprKind::Matrix { entries: each(entries, &inner), index: index.clone() }
        }
        ExprKind::Comprehension { body, clauses } => ExprKind::Comprehension {
            body: refined(body.clone(), &inner),
            clauses: clauses.clone(),
        },
        ExprKind::Apply(op, operands) => {
            let operands = match op {
                Op::MakeSet
                | Op::MakeMSet
                | Op::MakeRelation
                | Op::MakeFunction
                | Op::MakePartition => each(operands, &inner),
                Op::MakeSequence => each(operands, &part(ty, 0)),
                Op::MakePermutation => each(operands, &Type::list_of(part(ty, 0))),
                Op::MakeVariant(field) => each(operands, &part(ty, *field)),
                Op::MakeTuple => operands
                    .iter()
                    .zip(ty.parts())
                    .map(|(it, ty)| refined(it.clone(), &ty))
                    .collect(),
                Op::Union | Op::Intersect | Op::Difference | Op::CatchUndef => each(operands, ty),
                Op::Provided => vec![refined(operands[0].clone(), ty), operands[1].clone()],
                Op::ToSet | Op::ToMSet => each(operands, &with_member(&operands[0].ty, inner)),
                _ => operands.clone(),
            };
            ExprKind::Apply(op.clone(), operands)
        }
        other => other.clone(),
    };
    Expr::new(kind, ty.clone(), expr.span)
}

/// A Boolean as 0 or 1. Anything else stays as it is.
pub(super) fn counted(expr: Expr) -> Expr {
    let span = expr.span;
    if expr.ty == Type::Bool { apply(Op::ToInt, [expr], Type::Int, span) } else { expr }
}

impl Checker<'_> {
    pub(super) fn fit(&self, expr: Expr, wanted: &Type) -> Checked<Expr> {
        let expr = if self.is_prime() && is_integer(wanted) { counted(expr) } else { expr };
        match unify(&expr.ty, wanted) {
            Some(ty) => Ok(refined(expr, &ty)),
            None => {
                let error = about(format!("expected `{wanted}`, found `{}`", expr.ty), [&expr]);
                fail(advise(error, &expr.ty, wanted))
            }
        }
    }

    /// An operand of arithmetic, where a Boolean counts as 0 or 1.
    pub(super) fn number(&self, expr: Expr) -> Checked<Expr> {
        self.fit(counted(expr), &Type::Int)
    }

    /// Brings the items to one type. `what` names them in an error.
    pub(super) fn alike(&self, mut items: Vec<Expr>, what: &str) -> Checked<(Vec<Expr>, Type)> {
        if self.is_prime() && items.iter().any(|item| is_integer(&item.ty)) {
            items = items.into_iter().map(counted).collect();
        }
        let (mut ty, mut witness) = (Type::Any, 0);
        for (position, item) in items.iter().enumerate() {
            let Some(joint) = unify(&ty, &item.ty) else {
                let error = about(format!("{what} have different types"), [item, &items[witness]]);
                let (found, wanted) =
                    if ty == Type::Bool { (&ty, &item.ty) } else { (&item.ty, &ty) };
                return fail(advise(error, found, wanted));
            };
            if joint != ty {
                (ty, witness) = (joint, position);
            }
        }
        Ok((items.into_iter().map(|item| refined(item, &ty)).collect(), ty))
    }

    /// With each Boolean in a collection as 0 or 1. A matrix may lose its indices.
    pub(super) fn count_members(&mut self, expr: Expr) -> Expr {
        let Some(inner) = expr.ty.member() else { return counted(expr) };
        if *dimensions(&inner).1 != Type::Bool {
            return expr;
        }
        match &expr.kind {
            ExprKind::Matrix { entries, index } if !entries.is_empty() => {
                let entries: Vec<_> =
                    entries.iter().map(|it| self.count_members(it.clone())).collect();
                let ty = with_member(&expr.ty, entries[0].ty.clone());
                Expr::new(ExprKind::Matrix { entries, index: index.clone() }, ty, expr.span)
            }
            ExprKind::Comprehension { body, clauses } => {
                comprehension(self.count_members(body.clone()), clauses.clone(), expr.span)
            }
            _ => {
                let (generator, member) = self.each(&expr);
                comprehension(self.count_members(member), vec![generator], expr.span)
            }
        }
    }
}

/// Adds the usual way from one type to the other, if there is one.
pub(super) fn advise(error: Diagnostic, found: &Type, wanted: &Type) -> Diagnostic {
    let holds = |collection: &Type, item: &Type| collection.member().as_ref() == Some(item);
    let advice = match (found, wanted) {
        (Type::Bool, Type::Int) => "`toInt(b)` is 1 if `b` is true and 0 if it is false",
        (Type::Int, Type::Bool) => "a comparison such as `x != 0` makes a Boolean of an integer",
        (Type::Enum(_), Type::Bool) => {
            "a member is no condition: write `x = a \\/ x = b`, or `x in {a, b}`"
        }
        (Type::Enum(_), Type::Int) | (Type::Int, Type::Enum(_)) => {
            "the members of an enum are not numbers, but `<`, `succ` and `pred` work on them"
        }
        (Type::Unnamed(_), Type::Int) | (Type::Int, Type::Unnamed(_)) => {
            "the members of an unnamed type are not numbers, and can only be told apart"
        }
        (Type::Matrix { .. }, Type::Function(..)) => {
            "a function is written `function(1 --> 5, 2 --> 6)`"
        }
        (Type::Matrix { .. } | Type::MSet(_) | Type::Relation(_), Type::Set(_)) => {
            "`toSet(c)` is the set of the members of `c`"
        }
        (Type::Set(_) | Type::Matrix { .. }, Type::MSet(_)) => {
            "a multiset is written `mset(1, 1, 2)`, and `toMSet(c)` makes one from a collection"
        }
        (Type::Set(_), Type::Relation(_)) => "a relation is written `relation((1, 2), (2, 3))`",
        (Type::Set(_), Type::Partition(_)) => "a partition is written `partition({1, 2}, {3})`",
        (Type::Set(_), Type::Matrix { .. }) => "`[x | x <- s]` lists the members of a set",
        (Type::Matrix { .. } | Type::Tuple(_), Type::Sequence(_)) => {
            "a sequence is written `sequence(4, 4, 2)`"
        }
        (Type::Set(_) | Type::MSet(_), Type::Int) => {
            "`|s|` is the number of members of `s`, and `x in s` tests for one"
        }
        (Type::Matrix { .. }, _) if holds(found, wanted) => "`m[i]` is one entry of a matrix",
        (Type::Function(_, to), _) if **to == *wanted => "`f(x)` is one value of a function",
        (_, Type::Set(_)) if holds(wanted, found) => "`{x}` is the set that holds only `x`",
        _ => return error,
    };
    error.help(advice)
}
