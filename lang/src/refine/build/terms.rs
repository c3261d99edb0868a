//! Builds terms, folding constants and merging known parts.

use super::known;
use crate::model::{Items, Term, TermKind};
use crate::spec::{Comparison, Expr, ExprKind, Fold, Op, Type};
use crate::value::Value;

pub(crate) fn truth(truth: bool) -> Term {
    Term::new(TermKind::Bool(truth), true)
}

pub(crate) fn int(number: i64) -> Term {
    Term::new(TermKind::Int(number), false)
}

pub(crate) fn of(expr: Expr) -> Term {
    match (known::constant(&expr), &expr.kind) {
        (Some(&Value::Bool(value)), _) => truth(value),
        (Some(&Value::Int(number)), ExprKind::Value(_)) if expr.ty == Type::Int => int(number),
        _ => {
            let is_bool = expr.ty == Type::Bool;
            Term::new(TermKind::Known(expr), is_bool)
        }
    }
}

impl Term {
    pub(crate) fn constant(&self) -> Option<i64> {
        match &self.kind {
            TermKind::Bool(truth) => Some((*truth).into()),
            TermKind::Int(number) => Some(*number),
            TermKind::Known(expr) => known::constant(expr)?.as_int(),
            _ => None,
        }
    }

    pub(crate) fn is(&self, truth: bool) -> bool {
        self.constant() == Some(truth.into())
    }

    /// The term as an expression, if it has no decision variable.
    pub(crate) fn as_known(&self) -> Option<Expr> {
        match &self.kind {
            TermKind::Bool(truth) => Some(known::scalar(&Type::Bool, (*truth).into())),
            TermKind::Int(number) => Some(known::int(*number)),
            TermKind::Known(expr) => Some(expr.clone()),
            _ => None,
        }
    }

    pub(crate) fn is_known(&self) -> bool {
        matches!(self.kind, TermKind::Bool(_) | TermKind::Int(_) | TermKind::Known(_))
    }
}

pub(crate) fn not(term: Term) -> Term {
    match &term.kind {
        TermKind::Bool(value) => truth(!value),
        TermKind::Not(inner) => inner.clone(),
        TermKind::Known(expr) => of(match &expr.kind {
            ExprKind::Apply(Op::Compare(comparison), operands)
                if !operands.iter().any(known::may_be_undefined) =>
            {
                known::apply(Op::Compare(comparison.negated()), operands.clone(), Type::Bool)
            }
            _ => known::apply(Op::Not, [expr.clone()], Type::Bool),
        }),
        TermKind::Compare(comparison, left, right) => {
            compare(comparison.negated(), left.clone(), right.clone())
        }
        _ => Term::new(TermKind::Not(term), true),
    }
}

pub(crate) fn implies(condition: Term, consequence: Term) -> Term {
    if condition.is(true) || consequence.is(true) {
        consequence
    } else if condition.is(false) || consequence.is(false) {
        not(condition)
    } else if let (Some(condition), Some(consequence)) =
        (condition.as_known(), consequence.as_known())
    {
        of(known::apply(Op::Implies, [condition, consequence], Type::Bool))
    } else {
        Term::new(TermKind::Implies(condition, consequence), true)
    }
}

pub(crate) fn compare(comparison: Comparison, left: Term, right: Term) -> Term {
    if let (Some(left), Some(right)) = (left.constant(), right.constant()) {
        return truth(comparison.accepts(left.cmp(&right)));
    }
    let is_iff = left.is_bool && right.is_bool && comparison == Comparison::Equal;
    if left.is_bool == right.is_bool
        && !(is_iff && left.constant().or(right.constant()).is_some())
        && let (Some(left), Some(right)) = (left.as_known(), right.as_known())
    {
        return of(known::compare(comparison, left, right));
    }
    if !is_iff {
        return Term::new(TermKind::Compare(comparison, left, right), true);
    }
    match (left.constant(), right.constant()) {
        (Some(0), _) => not(right),
        (_, Some(0)) => not(left),
        (Some(_), _) => right,
        (_, Some(_)) => left,
        _ => Term::new(TermKind::Iff(left, right), true),
    }
}

pub(crate) fn equal(left: Term, right: Term) -> Term {
    compare(Comparison::Equal, left, right)
}

pub(crate) fn at_most(left: Term, right: Term) -> Term {
    compare(Comparison::LessEqual, left, right)
}

pub(crate) fn less(left: Term, right: Term) -> Term {
    compare(Comparison::Less, left, right)
}

pub(crate) fn and(terms: impl IntoIterator<Item = Term>) -> Term {
    chain(Fold::And, terms)
}

pub(crate) fn or(terms: impl IntoIterator<Item = Term>) -> Term {
    chain(Fold::Or, terms)
}

pub(crate) fn all(items: Items<Term>) -> Term {
    junction(Fold::And, items)
}

pub(crate) fn any(items: Items<Term>) -> Term {
    junction(Fold::Or, items)
}

/// The items of `term`, if it is the same fold and no source expression would lose its span.
fn spliced(fold: Fold, term: Term) -> Items<Term> {
    match &term.kind {
        TermKind::Fold(inner, items) if *inner == fold && term.span.is_none() => items.clone(),
        _ => Items::One(term),
    }
}

fn chain(fold: Fold, terms: impl IntoIterator<Item = Term>) -> Term {
    let neutral = fold == Fold::And;
    let mut kept = vec![];
    for term in terms {
        if term.is(!neutral) {
            return truth(!neutral);
        }
        match spliced(fold, term.clone()) {
            Items::Each(parts) if parts.iter().all(|part| matches!(part, Items::One(_))) => {
                kept.extend(parts.iter().flat_map(Items::leaves).cloned());
            }
            _ if term.is(neutral) => {}
            _ => kept.push(term),
        }
    }
    if kept.len() <= 1 {
        return kept.pop().unwrap_or_else(|| truth(neutral));
    }
    match kept.iter().map(Term::as_known).collect() {
        Some(operands) => of(known::fold(fold, operands, Type::Bool)),
        None => Term::new(TermKind::Fold(fold, Items::of(kept)), true),
    }
}

fn junction(fold: Fold, items: Items<Term>) -> Term {
    match items {
        Items::One(term) => term,
        Items::Each(parts) => chain(fold, parts.into_iter().map(|part| junction(fold, part))),
        Items::If(guard, inner) if fold == Fold::And => implies(guard, junction(fold, *inner)),
        Items::If(guard, inner) => and([guard, junction(fold, *inner)]),
        Items::For(pattern, source, inner) => {
            let body = quantified(fold, *inner);
            match Items::for_each(pattern, source, body) {
                items if items.is_empty() => truth(fold == Fold::And),
                items => Term::new(TermKind::Fold(fold, items), true),
            }
        }
    }
}

/// The body of a quantifier. Known guards stay guards, so that they can move outwards.
fn quantified(fold: Fold, items: Items<Term>) -> Items<Term> {
    match items {
        Items::If(guard, inner) if guard.is_known() => quantified(fold, *inner).when(guard),
        _ => match junction(fold, items) {
            body if body.is(fold == Fold::And) => Items::none(),
            body if matches!(body.kind, TermKind::Fold(_, Items::Each(_))) => Items::One(body),
            body => spliced(fold, body),
        },
    }
}

pub(crate) fn fold(fold: Fold, items: Items<Term>) -> Term {
    let is_bool = fold == Fold::Xor;
    match (fold, items) {
        (Fold::And | Fold::Or, items) => junction(fold, items),
        (_, Items::One(term)) => term,
        (Fold::Xor, items) if items.is_empty() => truth(false),
        (_, items) if items.is_empty() => int((fold == Fold::Product).into()),
        (_, items) => Term::new(TermKind::Fold(fold, items), is_bool),
    }
}

pub(crate) fn sum(items: Items<Term>) -> Term {
    fold(Fold::Sum, items.filter_map(|term| (term.constant() != Some(0)).then_some(term)))
}

/// How many items there are. A guard over a single item is added up itself.
pub(crate) fn count<T>(items: Items<T>) -> Term {
    fn ones<T>(items: Items<T>) -> Items<Term> {
        match items {
            Items::One(_) => Items::One(int(1)),
            Items::Each(parts) => Items::each(parts.into_iter().map(ones)),
            Items::For(pattern, source, inner) => Items::for_each(pattern, source, ones(*inner)),
            Items::If(guard, inner) => match ones(*inner) {
                Items::One(term) if !guard.is_known() && term.is(true) => Items::One(guard),
                Items::One(term) if !guard.is_known() => Items::One(and([guard, term])),
                inner => inner.when(guard),
            },
        }
    }
    sum(ones(items))
}

pub(crate) fn plus(term: Term, offset: i64) -> Term {
    let is_literal =
        |it: Expr| it.ty == Type::Int && matches!(known::written(&it).kind, ExprKind::Value(_));
    if let Some(number) = term.constant().filter(|_| term.as_known().is_some_and(is_literal))
        && let Some(total) = number.checked_add(offset)
    {
        return int(total);
    }
    let step = match offset {
        ..0 => known::apply(Op::Negate, [known::int(-offset)], Type::Int),
        _ => known::int(offset),
    };
    match term.as_known() {
        Some(expr) if !term.is_bool => of(known::fold(Fold::Sum, vec![expr, step], Type::Int)),
        _ => sum(Items::of([term, int(offset)])),
    }
}

pub(crate) fn negate(term: Term) -> Term {
    Term::new(TermKind::Negate(term), false)
}

pub(crate) fn select(items: Items<Term>) -> Term {
    match items {
        Items::One(term) => term,
        Items::If(_, inner) if matches!(*inner, Items::One(_)) => select(*inner),
        _ if items.is_empty() => int(0),
        _ => Term::new(TermKind::Select(items), false),
    }
}

pub(crate) fn lex(strict: bool, left: Items<Term>, right: Items<Term>) -> Term {
    match (left, right) {
        (Items::One(left), Items::One(right)) if strict => less(left, right),
        (Items::One(left), Items::One(right)) => at_most(left, right),
        (left, right) => Term::new(TermKind::Lex { strict, left, right }, true),
    }
}
