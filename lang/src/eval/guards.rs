//! Finds what a binding of a generator must satisfy to matter to its comprehension.
//!
//! In `forAll a, b : V . p(a) /\ q(a, b) -> r(b)` only a false body matters, so `p(a)` and
//! `q(a, b)` must hold and `r(b)` must not.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::collection::is_domain;
use super::{Evaluator, Sieve};
use crate::spec::{Clause, DomainKind, Expr, ExprKind, Fold, Local, Op, Type};

/// By the address of a comprehension, the place of a generator in it, and what its body must be.
/// The comprehension is kept so that no other can take its address.
pub(super) type Sieves = FxHashMap<(usize, usize, Option<bool>), (Expr, Option<Arc<Sieve>>)>;

/// Adds the simplest conditions, each with its truth value, that `expr` needs to have `truth`.
pub(super) fn split(expr: &Expr, truth: bool, guards: &mut Vec<(Expr, bool)>) {
    match &expr.kind {
        ExprKind::Apply(Op::Not, inner) => split(&inner[0], !truth, guards),
        ExprKind::Apply(Op::ToInt, inner) => split(&inner[0], truth, guards),
        ExprKind::Apply(Op::Implies, sides) if !truth => {
            split(&sides[0], true, guards);
            split(&sides[1], false, guards);
        }
        ExprKind::Apply(Op::Fold(fold), list)
            if *fold == if truth { Fold::And } else { Fold::Or }
                && let ExprKind::Matrix { entries, index: None } = &list[0].kind =>
        {
            entries.iter().for_each(|entry| split(entry, truth, guards));
        }
        _ => guards.push((expr.clone(), truth)),
    }
}

#[derive(Default)]
struct Found {
    guards: Vec<(Expr, bool)>,
    /// The locals that are bound after the generator.
    later: Vec<Local>,
    /// Those of them that a `letting` may leave undefined.
    unsure: Vec<Local>,
    /// The earlier locals that later generators need to be defined.
    needed: Vec<Local>,
}

impl Evaluator<'_> {
    /// The sieve for the generator at `position` in `list`, whose entries matter only if they have
    /// the truth value `wanted`.
    pub(super) fn sieve(
        &mut self,
        list: &Expr,
        position: usize,
        wanted: Option<bool>,
    ) -> Option<Arc<Sieve>> {
        let key = (list.address(), position, wanted);
        if let Some((_, sieve)) = self.sieves.get(&key) {
            return sieve.clone();
        }
        let ExprKind::Comprehension { body, clauses } = &list.kind else { return None };
        let Clause::Generator(pattern, source) = &clauses[position] else { return None };
        let mut found = Found::default();
        self.gather(&clauses[position + 1..], body, wanted, &mut found);
        found.needed.retain(|local| !pattern.locals().contains(&local));
        let sieve = Sieve::new(pattern, source, &found.guards, &found.later);
        let sieve = sieve.map(|sieve| Arc::new(sieve.needing(found.needed)));
        self.sieves.insert(key, (list.clone(), sieve.clone()));
        sieve
    }

    fn gather(&mut self, clauses: &[Clause], body: &Expr, wanted: Option<bool>, found: &mut Found) {
        for clause in clauses {
            let bound = clause.pattern().into_iter().flat_map(|pattern| pattern.locals()).cloned();
            match clause {
                Clause::Condition(test) => split(test, true, &mut found.guards),
                Clause::Letting(..) => found.unsure.extend(bound.clone()),
                // An undefined source spoils the list even where a guard after it fails.
                Clause::Generator(_, source) if !self.is_always_defined(source, found) => return,
                Clause::Generator(..) => {}
            }
            found.later.extend(bound);
        }
        let is_a_test = body.ty == Type::Bool || matches!(body.kind, ExprKind::Apply(Op::ToInt, _));
        let Some(wanted) = wanted.filter(|_| is_a_test) else { return };
        let mut parts = vec![];
        split(body, wanted, &mut parts);
        for (part, truth) in parts {
            match &part.kind {
                // A true `exists` has a witness, and a false `forAll` a counterexample.
                ExprKind::Apply(Op::Fold(fold), list)
                    if *fold == if truth { Fold::Or } else { Fold::And }
                        && let ExprKind::Comprehension { body, clauses } = &list[0].kind =>
                {
                    self.gather(clauses, body, Some(truth), found);
                }
                _ => found.guards.push((part, truth)),
            }
        }
    }

    fn is_always_defined(&mut self, expr: &Expr, found: &mut Found) -> bool {
        if expr.free_locals().is_empty() {
            return if is_domain(expr) {
                self.collection(expr).is_ok()
            } else {
                self.eval_members(expr).is_ok()
            };
        }
        let is_total = match &expr.kind {
            ExprKind::Local(local) => {
                found.needed.extend((!found.later.contains(local)).then(|| local.clone()));
                !found.unsure.contains(local)
            }
            ExprKind::Domain(domain) => matches!(*domain.kind, DomainKind::Ranges(_)),
            ExprKind::Matrix { index, .. } => index.is_none(),
            ExprKind::Apply(op, _) => matches!(
                op,
                Op::Fold(Fold::Sum | Fold::Product)
                    | Op::Negate
                    | Op::Size
                    | Op::Field(_)
                    | Op::PreImage
                    | Op::Project { .. }
            ),
            _ => false,
        };
        is_total && expr.children().into_iter().all(|child| self.is_always_defined(child, found))
    }
}
