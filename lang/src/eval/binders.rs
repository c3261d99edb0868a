//! Local names, and the walk over a comprehension's clauses.
//!
//! Invariant: a walk leaves every local as it found it, however it ends.

use std::ops::ControlFlow;

use super::{Evaluator, Outcome, catch};
use crate::spec::{Clause, Expr, ExprKind, Local, Pattern};
use crate::value::Value;

/// Called for each binding of the clauses. It may end the walk.
pub(super) type Visit<'v, 'a> = dyn FnMut(&mut Evaluator<'a>) -> Outcome<ControlFlow<()>> + 'v;

fn for_each_local(pattern: &Pattern, action: &mut impl FnMut(&Local)) {
    match pattern {
        Pattern::Bind(local) => action(local),
        Pattern::Ignore => {}
        Pattern::Tuple(parts) | Pattern::Matrix(parts) | Pattern::Set(parts) => {
            parts.iter().for_each(|part| for_each_local(part, action));
        }
    }
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn local(&self, local: &Local) -> Option<&Value> {
        self.locals.get(local.id)?.as_ref()
    }

    #[inline]
    pub fn set_local(&mut self, local: &Local, value: Value) {
        *self.slot(local) = Some(value);
    }

    /// Gives the pattern's names their parts of `value`. False if it does not fit.
    pub fn bind(&mut self, pattern: &Pattern, value: &Value) -> bool {
        match pattern {
            Pattern::Bind(local) => {
                self.set_local(local, value.clone());
                true
            }
            Pattern::Ignore => true,
            Pattern::Tuple(parts) | Pattern::Matrix(parts) | Pattern::Set(parts) => {
                let items = value.items();
                parts.len() == items.len()
                    && parts.iter().zip(items).all(|(part, item)| self.bind(part, item))
            }
        }
    }

    /// Makes the pattern's names undefined, as a `letting` of an undefined value does.
    pub(crate) fn unbind(&mut self, pattern: &Pattern) {
        for_each_local(pattern, &mut |local| *self.slot(local) = None);
    }

    #[inline]
    fn slot(&mut self, local: &Local) -> &mut Option<Value> {
        if local.id >= self.locals.len() {
            self.locals.resize(local.id + 1, None);
        }
        &mut self.locals[local.id]
    }

    pub(super) fn comprehension(&mut self, list: &Expr, body: &Expr) -> Outcome<Value> {
        let mut entries = vec![];
        self.walk(list, None, &mut |this| {
            this.budget.store(1)?;
            let entry = this.eval(body)?;
            this.budget.weigh(&entry)?;
            entries.push(entry);
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(Value::list(entries))
    }

    /// Visits the bindings of a comprehension's clauses. With `wanted`, those for which its body has
    /// the other truth value may be left out. True if `visit` ended the walk.
    pub(super) fn walk(
        &mut self,
        list: &Expr,
        wanted: Option<bool>,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<bool> {
        let ExprKind::Comprehension { clauses, .. } = &list.kind else { return Ok(false) };
        Ok(self.scoped(clauses, |this| this.descend((list, wanted), clauses, 0, visit))?.is_break())
    }

    /// Runs `job`, and then gives the locals that the clauses bind their old values.
    pub(super) fn scoped<T>(&mut self, clauses: &[Clause], job: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.shadowed.len();
        for pattern in clauses.iter().filter_map(Clause::pattern) {
            for_each_local(pattern, &mut |local| {
                let old = self.slot(local).clone();
                self.shadowed.push((local.id, old));
            });
        }
        let result = job(self);
        for (id, old) in self.shadowed.drain(mark..).rev() {
            self.locals[id] = old;
        }
        result
    }

    pub(super) fn descend(
        &mut self,
        (list, wanted): (&Expr, Option<bool>),
        clauses: &[Clause],
        first: usize,
        visit: &mut Visit<'_, 'a>,
    ) -> Outcome<ControlFlow<()>> {
        for (position, clause) in clauses.iter().enumerate().skip(first) {
            let goes_on = match clause {
                Clause::Condition(condition) => self.truth(condition)?,
                Clause::Letting(pattern, meaning) => match catch(self.eval(meaning))? {
                    Some(value) => self.bind(pattern, &value),
                    None => {
                        self.unbind(pattern);
                        true
                    }
                },
                Clause::Generator(pattern, source) => {
                    let mut rounds =
                        self.start(pattern, source, |this| this.sieve(list, position, wanted))?;
                    while let Some(may_matter) = self.advance(pattern, &mut rounds)? {
                        if may_matter
                            && self
                                .descend((list, wanted), clauses, position + 1, visit)?
                                .is_break()
                        {
                            return Ok(ControlFlow::Break(()));
                        }
                    }
                    false
                }
            };
            if !goes_on {
                return Ok(ControlFlow::Continue(()));
            }
        }
        visit(self)
    }
}
