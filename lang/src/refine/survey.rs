//! Learns about a known expression by computing it under every binding of its locals.
//!
//! Every answer is safe: where there are too many bindings to try, nothing is learnt.

use std::collections::BTreeMap;

use super::build::{known, terms};
use super::context::Context;
use crate::budget::Effort;
use crate::control::Halt;
use crate::eval::Evaluator;
use crate::model::Term;
use crate::spec::{Expr, ExprKind, Op, Pattern, Type};
use crate::value::Value;

/// Bindings tried for a check that only makes the model shorter.
pub(super) const GLANCE: usize = 1024;

impl Context<'_> {
    /// The binders that `expr` depends on, outermost first.
    fn binders_of(&self, expr: &Expr) -> Option<Vec<(Pattern, Expr)>> {
        let mut found = BTreeMap::new();
        let mut waiting = vec![expr.clone()];
        while let Some(expr) = waiting.pop() {
            for local in expr.free_locals() {
                let (pattern, source) = self.binder(local)?;
                if found.insert(pattern.locals().first()?.id, (pattern, source.clone())).is_none() {
                    waiting.push(source);
                }
            }
        }
        Some(found.into_values().collect())
    }

    /// Whether `accept` takes the value of `expr` under every binding, if there are few enough.
    pub(super) fn survey(
        &self,
        expr: &Expr,
        mut budget: usize,
        accept: &mut dyn FnMut(Option<Value>) -> bool,
    ) -> bool {
        let Some(binders) = self.binders_of(expr) else { return false };
        let run = |evaluator: &mut Evaluator| visit(evaluator, &binders, expr, &mut budget, accept);
        self.attempt_with(Effort::Brief, run).unwrap_or(false)
    }

    /// A known condition as a term, which is `true` if it holds under every binding.
    pub(super) fn settle(&self, condition: Expr) -> Term {
        if self.always(&condition) {
            return terms::truth(true);
        }
        terms::of(self.computed(condition))
    }

    /// A known set of scalars that is the same under every binding, without its binders.
    pub(super) fn uniform_set(&self, set: &Expr) -> Option<Expr> {
        if set.free_locals().is_empty() {
            let values = self.attempt(|evaluator| evaluator.int_set(set))??;
            return Some(known::set_of(&known::domain_of(&set.ty.member()?, &values)));
        }
        let mut first = None;
        let mut agrees = |value: Option<Value>| {
            value.is_none_or(|value| *first.get_or_insert(value.clone()) == value)
        };
        let is_uniform = self.survey(set, GLANCE, &mut agrees);
        let values =
            first.filter(|_| is_uniform)?.items().iter().filter_map(Value::as_int).collect();
        Some(known::set_of(&known::domain_of(&set.ty.member()?, &values)))
    }

    /// Whether a known set is `1..n` for some `n`.
    pub(super) fn counts_from_one(&self, set: &Expr) -> bool {
        let values =
            set.free_locals().is_empty().then(|| self.attempt(|evaluator| evaluator.int_set(set)));
        values.flatten().flatten().is_some_and(|values| matches!(values.ranges(), [(1, _)]))
    }

    /// Whether a known condition is seen to hold under every binding.
    pub(super) fn always(&self, condition: &Expr) -> bool {
        self.survey(condition, GLANCE, &mut |value| value == Some(Value::Bool(true)))
    }

    /// The condition for a known expression to have a value.
    pub(super) fn is_defined(&self, expr: &Expr) -> Term {
        match &expr.kind {
            _ if !known::may_be_undefined(expr) => terms::truth(true),
            ExprKind::Domain(domain) if domain.expressions().is_empty() => {
                let evaluated = self.attempt(|evaluator| evaluator.domain(domain));
                terms::truth(!matches!(evaluated, Some(None)))
            }
            ExprKind::Apply(Op::VariantField(field), whole)
                if !known::may_be_undefined(&whole[0]) =>
            {
                self.settle(known::apply(Op::Active(*field), whole.clone(), Type::Bool))
            }
            _ => self.settle(known::apply(Op::IsDefined, [expr.clone()], Type::Bool)),
        }
    }
}

fn visit(
    evaluator: &mut Evaluator,
    binders: &[(Pattern, Expr)],
    expr: &Expr,
    budget: &mut usize,
    accept: &mut dyn FnMut(Option<Value>) -> bool,
) -> Result<bool, Halt> {
    let Some(((pattern, source), inner)) = binders.split_first() else {
        return Ok(accept(evaluator.value(expr)?));
    };
    for member in evaluator.members(source)?.into_iter().flatten() {
        let Some(left) = budget.checked_sub(1) else { return Ok(false) };
        *budget = left;
        if evaluator.bind(pattern, &member) && !visit(evaluator, inner, expr, budget, accept)? {
            return Ok(false);
        }
    }
    Ok(true)
}
