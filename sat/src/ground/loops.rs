//! Goes round a loop, past the members that its known guards rule out.

use std::sync::Arc;

use essence_lang::control::Halt;
use essence_lang::eval::Sieve;
use essence_lang::model::{Items, Term, TermKind};
use essence_lang::spec::{Expr, Fold, Local};
use rustc_hash::FxHashMap;

use super::Grounder;

/// For each loop, and the truth value that its items must have to matter.
pub(super) type Sieves = FxHashMap<(*const Items<Term>, Option<bool>), Option<Arc<Sieve>>>;

/// The known conditions that a round must meet to matter, and the locals bound inside it.
#[derive(Default)]
struct Guards {
    conditions: Vec<(Expr, bool)>,
    later: Vec<Local>,
}

impl Guards {
    /// Adds what it takes for there to be an item, with the truth value `wanted` if that is given.
    fn of_items(&mut self, items: &Items<Term>, wanted: Option<bool>) {
        match items {
            Items::One(term) => wanted.into_iter().for_each(|truth| self.of_term(term, truth)),
            Items::Each(_) => {}
            Items::If(guard, inner) => {
                self.of_term(guard, true);
                self.of_items(inner, wanted);
            }
            Items::For(pattern, _, inner) => {
                self.later.extend(pattern.locals().into_iter().cloned());
                self.of_items(inner, wanted);
            }
        }
    }

    /// Adds what it takes for `term` to have that truth value. A number is true unless it is 0.
    fn of_term(&mut self, term: &Term, truth: bool) {
        match (&term.kind, truth) {
            (TermKind::Known(expr), _) => self.conditions.push((expr.clone(), truth)),
            (TermKind::Not(inner), _) => self.of_term(inner, !truth),
            (TermKind::Implies(condition, result), false) => {
                self.of_term(condition, true);
                self.of_term(result, false);
            }
            (TermKind::Fold(Fold::And | Fold::Product, Items::Each(parts)), true)
            | (TermKind::Fold(Fold::Or, Items::Each(parts)), false) => {
                for part in parts {
                    if let Items::One(part) = part {
                        self.of_term(part, truth);
                    }
                }
            }
            (TermKind::Fold(Fold::Or | Fold::Sum, items), true)
            | (TermKind::Fold(Fold::And, items), false) => {
                self.of_items(items, Some(truth));
            }
            _ => {}
        }
    }
}

impl<'a> Grounder<'a> {
    /// Calls `visit` in each round of `items`, which is a loop, until it answers false. With
    /// `wanted`, an item that has the other truth value does not matter.
    pub(super) fn each_round(
        &mut self,
        items: &'a Items<Term>,
        wanted: Option<bool>,
        mut visit: impl FnMut(&mut Self) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        let Items::For(pattern, source, inner) = items else { return visit(self) };
        let sieve = self.sieves.entry((std::ptr::from_ref(items), wanted)).or_insert_with(|| {
            let mut guards = Guards::default();
            guards.of_items(inner, wanted);
            Sieve::new(pattern, source, &guards.conditions, &guards.later).map(Arc::new)
        });
        let Some(mut rounds) = self.evaluator.rounds(pattern, source, sieve.clone())? else {
            return Ok(true);
        };
        while let Some(may_matter) = self.evaluator.next_round(pattern, &mut rounds)? {
            self.step()?;
            self.forget_terms();
            if may_matter && !visit(self)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
