//! Keeps the last value of each costly expression, so that a loop does not compute `range(f)` or an
//! inner sum again while the names in it stay the same.

use super::{Evaluator, Outcome, catch, defined};
use crate::spec::Expr;
use crate::value::Value;

/// A value that took fewer steps is not worth keeping.
const LEAST_STEPS: u64 = 64;

pub(super) struct Memo {
    /// Kept so that no other expression can take its address.
    _expr: Expr,
    /// Nothing is kept of an expression until it has been computed twice.
    last: Option<Last>,
}

struct Last {
    /// Each free local, by its number, with the value that it had.
    locals: Vec<(usize, Option<Value>)>,
    value: Option<Value>,
}

impl Evaluator<'_> {
    pub(super) fn remembering(
        &mut self,
        expr: &Expr,
        compute: impl FnOnce(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        // A draft changes while its local stays unbound.
        if !self.drafts.is_empty() || !self.takes_shortcuts {
            return compute(self);
        }
        if let Some(Memo { last: Some(last), .. }) = self.memos.get(&expr.address())
            && last.locals.iter().all(|(id, old)| self.locals.get(*id).unwrap_or(&None) == old)
        {
            return defined(last.value.clone());
        }
        let before = self.budget.spent();
        let value = catch(compute(self))?;
        if self.budget.spent() - before >= LEAST_STEPS {
            self.keep(expr, &value);
        }
        defined(value)
    }

    #[inline(never)]
    fn keep(&mut self, expr: &Expr, value: &Option<Value>) {
        let Some(memo) = self.memos.get_mut(&expr.address()) else {
            self.memos.insert(expr.address(), Memo { _expr: expr.clone(), last: None });
            return;
        };
        let last = memo.last.get_or_insert_with(|| Last {
            locals: expr.free_locals().iter().map(|local| (local.id, None)).collect(),
            value: None,
        });
        for (id, old) in &mut last.locals {
            *old = self.locals.get(*id).cloned().flatten();
        }
        last.value.clone_from(value);
    }
}
