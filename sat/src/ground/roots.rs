//! Splits a constraint into flat constraints, one for each binding of its outer `forAll`s.

use essence_lang::control::Halt;
use essence_lang::model::{Items, Term, TermKind};
use essence_lang::spec::Fold;

use super::{Grounder, Ordering};
use crate::flat::{Bit, Root};
use crate::origin::Scope;

impl<'a> Grounder<'a> {
    /// Requires the term to have that truth value.
    pub(super) fn require(&mut self, term: &'a Term, truth: bool) -> Result<(), Halt> {
        self.step()?;
        let outer = self.origin.span;
        // A span elsewhere, as of a `letting`, would move the blame away from the constraint.
        let own = term.span.filter(|&span| outer.contains(span));
        // Under a condition that is not known, the clauses speak of the condition too.
        self.origin.span = own.filter(|_| self.unless.is_empty()).unwrap_or(outer);
        match (&term.kind, truth) {
            (TermKind::Not(inner), _) => self.require(inner, !truth)?,
            (TermKind::Fold(Fold::And, items), true) | (TermKind::Fold(Fold::Or, items), false) => {
                self.require_each(items, truth)?;
            }
            (TermKind::Implies(condition, result), true) => {
                self.provided(condition, |this| this.require(result, true))?;
            }
            (TermKind::Lex { strict: false, left, right }, true) if self.unless.is_empty() => {
                let (left, right) = (self.list(left)?, self.list(right)?);
                let bit = self.graph.lex(&left, &right, false);
                if left.len() == right.len() {
                    self.orderings
                        .push(Ordering { bit, pairs: left.into_iter().zip(right).collect() });
                }
                self.add_root(bit);
            }
            (TermKind::Table(items, rows), true) => {
                let bit = self.table(items, rows, true)?;
                self.add_root(bit);
            }
            _ => {
                let bit = self.bit(term)?;
                self.add_root(bit.negated_if(!truth));
            }
        }
        self.origin.span = outer;
        Ok(())
    }

    fn require_each(&mut self, items: &'a Items<Term>, truth: bool) -> Result<(), Halt> {
        match items {
            Items::One(term) => self.require(term, truth),
            Items::Each(lists) => lists.iter().try_for_each(|list| self.require_each(list, truth)),
            Items::If(guard, inner) => self.provided(guard, |this| this.require_each(inner, truth)),
            Items::For(pattern, _, inner) => self
                .each_round(items, Some(!truth), |this| {
                    this.loops.push((pattern, None));
                    this.require_each(inner, truth)?;
                    this.loops.pop();
                    Ok(true)
                })
                .map(drop),
        }
    }

    fn provided(
        &mut self,
        condition: &'a Term,
        require: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        match self.bit(condition)? {
            Bit::FALSE => Ok(()),
            Bit::TRUE => require(self),
            condition => {
                self.unless.push(!condition);
                require(self)?;
                self.unless.pop();
                Ok(())
            }
        }
    }

    fn add_root(&mut self, mut bit: Bit) {
        if bit != Bit::TRUE && !self.unless.is_empty() {
            bit = self.graph.any(self.unless.iter().copied().chain([bit]).collect());
        }
        if bit != Bit::TRUE {
            let mut origin = self.origin;
            origin.scope = self.scope();
            self.roots.push(Root { bit, origin, label: None });
        }
    }

    fn scope(&mut self) -> Scope {
        let mut scope = Scope::default();
        for (pattern, recorded) in &mut self.loops {
            scope = *recorded.get_or_insert_with(|| {
                pattern.locals().into_iter().fold(scope, |outer, local| {
                    let value = self.evaluator.local(local);
                    value.map_or(outer, |value| self.scopes.bind(outer, local, value))
                })
            });
        }
        scope
    }
}
