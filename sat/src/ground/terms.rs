//! Grounds one term.

use essence_lang::control::Halt;
use essence_lang::model::{Term, TermKind, TermNode};
use essence_lang::spec::{Expr, Fold};

use super::Grounder;
use crate::flat::{Bit, View};

const VISITS_BEFORE_REMEMBERING: usize = 1000;

impl<'a> Grounder<'a> {
    /// An undefined known part is junk, for which zero serves.
    pub(super) fn known(&mut self, expr: &Expr) -> Result<i64, Halt> {
        Ok(self.evaluator.value(expr)?.and_then(|value| value.as_int()).unwrap_or(0))
    }

    pub(super) fn bit(&mut self, term: &'a Term) -> Result<Bit, Halt> {
        if !self.is_lost() {
            return self.fresh_bit(term);
        }
        let view = self.remembered(term, |this| this.fresh_bit(term).map(View::from))?;
        Ok(self.graph.truth(view))
    }

    pub(super) fn view(&mut self, term: &'a Term) -> Result<View, Halt> {
        match self.is_lost() && !term.is_bool {
            true => self.remembered(term, |this| this.fresh_view(term)),
            false => self.fresh_view(term),
        }
    }

    /// Whether so many terms have been met since a local last changed that they may be repeats.
    /// A chain of `letting`s that each use the last twice would otherwise take exponential time.
    #[inline]
    fn is_lost(&mut self) -> bool {
        self.visits += 1;
        self.visits > VISITS_BEFORE_REMEMBERING
    }

    fn remembered(
        &mut self,
        term: &'a Term,
        ground: impl FnOnce(&mut Self) -> Result<View, Halt>,
    ) -> Result<View, Halt> {
        let key = std::ptr::from_ref::<TermNode>(term);
        if let Some(&view) = self.memory.get(&key) {
            return Ok(view);
        }
        self.step()?;
        let view = ground(self)?;
        self.memory.insert(key, view);
        Ok(view)
    }

    fn fresh_bit(&mut self, term: &'a Term) -> Result<Bit, Halt> {
        let bit = match &term.kind {
            TermKind::Bool(value) => return Ok(Bit::constant(*value)),
            TermKind::Known(expr) => return Ok(Bit::constant(self.known(expr)? != 0)),
            TermKind::Not(inner) => !self.bit(inner)?,
            TermKind::Fold(Fold::And, items) => self.every(items, true)?,
            TermKind::Fold(Fold::Or, items) => !self.every(items, false)?,
            TermKind::Implies(condition, result) => match self.bit(condition)? {
                Bit::FALSE => Bit::TRUE,
                condition => {
                    let result = self.bit(result)?;
                    self.graph.or(!condition, result)
                }
            },
            TermKind::Iff(left, right) => {
                let (left, right) = (self.bit(left)?, self.bit(right)?);
                !self.graph.xor(left, right)
            }
            TermKind::Compare(comparison, left, right) => {
                self.comparison(term, *comparison, [left, right])?
            }
            TermKind::Within(inner, set) => {
                let set = self.evaluator.int_set(set)?.unwrap_or_default();
                let view = self.member_of(inner, &set)?;
                self.graph.within(view, &set)
            }
            TermKind::AllDifferent(items) => {
                let items = self.guarded(items)?;
                self.graph.all_different(items)
            }
            TermKind::Lex { strict, left, right } => {
                let (left, right) = (self.list(left)?, self.list(right)?);
                self.graph.lex(&left, &right, *strict)
            }
            TermKind::Table(items, rows) => self.table(items, rows, false)?,
            _ => {
                let view = self.fresh_view(term)?;
                self.graph.truth(view)
            }
        };
        self.check_overflow(term.span)?;
        Ok(bit)
    }

    fn binary(&mut self, term: &Term, left: &'a Term, right: &'a Term) -> Result<View, Halt> {
        let (left, right) = (self.view(left)?, self.view(right)?);
        Ok(match term.kind {
            TermKind::Divide(..) => self.graph.quotient(left, right),
            TermKind::Modulo(..) => self.graph.remainder(left, right),
            _ => {
                self.require_room_for_power(term, left, right)?;
                self.graph.power(left, right)
            }
        })
    }

    fn fresh_view(&mut self, term: &'a Term) -> Result<View, Halt> {
        let view = match &term.kind {
            TermKind::Int(value) => return Ok(View::constant(*value)),
            TermKind::Known(expr) => return Ok(View::constant(self.known(expr)?)),
            TermKind::Cell(variable, indices) => self.cell(*variable, indices)?,
            TermKind::Lookup { arguments, table } => self.lookup(arguments, table, None)?,
            TermKind::Fold(fold, items) => {
                let view = self.fold(term, *fold, items);
                self.or_tabulated(term, view)?
            }
            TermKind::Select(items) => self.select(items)?,
            TermKind::Negate(inner) => {
                let inner = self.view(inner)?;
                self.graph.negate(inner)
            }
            TermKind::Abs(inner) => {
                let inner = self.view(inner)?;
                self.graph.abs(inner)
            }
            TermKind::Divide(left, right)
            | TermKind::Modulo(left, right)
            | TermKind::Power(left, right) => {
                let view = self.binary(term, left, right);
                self.or_tabulated(term, view)?
            }
            TermKind::Bool(_)
            | TermKind::Within(..)
            | TermKind::Not(_)
            | TermKind::Implies(..)
            | TermKind::Iff(..)
            | TermKind::Compare(..)
            | TermKind::AllDifferent(_)
            | TermKind::Lex { .. }
            | TermKind::Table(..) => self.bit(term)?.into(),
        };
        self.check_overflow(term.span)?;
        Ok(view)
    }
}
