//! Writes terms.

use super::layout::text;
use super::lists::List;
use super::phrase::{Phrase, any_integer, call, infix};
use super::writer::{Dialect, Writer};
use crate::control::Halt;
use crate::model::{Items, Term, TermKind};
use crate::print::{Precedence, Printed};
use crate::spec::{Comparison, Expr, Fold, Local};

/// What a list is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Quantifier,
    /// A comprehension whose order makes no difference.
    Bag,
    Sequence,
}

impl Writer<'_> {
    pub(super) fn term(&mut self, term: &Term) -> Result<Phrase, Halt> {
        match self.spend(1) {
            Err(_) if self.dialect == Dialect::AsWritten => {
                return Ok(Phrase::name("…", any_integer()));
            }
            spent => spent?,
        }
        let mut phrase = self.untagged(term)?;
        if let Some(span) = term.span {
            phrase.doc = phrase.doc.annotate(span);
        }
        Ok(phrase)
    }

    fn untagged(&mut self, term: &Term) -> Result<Phrase, Halt> {
        Ok(match &term.kind {
            TermKind::Bool(truth) => Phrase::truth(*truth),
            TermKind::Int(number) => Phrase::number(*number),
            TermKind::Known(expr) => self.known(expr)?,
            TermKind::Cell(id, indices) => {
                let indices =
                    indices.iter().map(|index| self.term(index)).collect::<Result<_, _>>()?;
                let variable = &self.variables[id.0];
                let axes: Vec<_> = variable.indices.iter().map(|axis| &axis.values).collect();
                let cell = (&variable.domain.values, super::statements::is_boolean(variable));
                let entry = Phrase::entry(&self.variable_names[id.0], &axes, indices, cell);
                Phrase { total: entry.total || self.dialect == Dialect::AsWritten, ..entry }
            }
            TermKind::Lookup { arguments, table } => self.lookup(arguments, table)?,
            TermKind::Within(member, set) => {
                let member = self.term(member)?;
                self.within(member, &self.resolved(set))?
            }
            TermKind::Not(inner) => self.term(inner)?.not(),
            TermKind::Implies(left, right) => self.term(left)?.implies(self.term(right)?),
            TermKind::Iff(left, right) => self.term(left)?.iff(self.term(right)?),
            TermKind::Compare(comparison, left, right) => {
                self.term(left)?.compare(*comparison, self.term(right)?)
            }
            TermKind::Negate(inner) => self.term(inner)?.negate(),
            TermKind::Abs(inner) => self.term(inner)?.abs(),
            TermKind::Divide(left, right) => self.term(left)?.divide(self.term(right)?),
            TermKind::Modulo(left, right) => self.term(left)?.modulo(self.term(right)?),
            TermKind::Power(base, exponent) => {
                let (base, exponent) = (self.term(base)?, self.term(exponent)?);
                self.power(base, exponent)
            }
            TermKind::Fold(fold, items) => self.fold(*fold, items)?,
            TermKind::Select(items) => {
                self.fold(if term.is_bool { Fold::Or } else { Fold::Sum }, items)?
            }
            TermKind::AllDifferent(items) if let Some(slice) = self.slice(items)? => {
                Phrase::boolean(call("allDiff", vec![slice.doc]), Precedence::Atom)
            }
            TermKind::AllDifferent(items) => self.list(items, Use::Bag)?.all_different(&self.once),
            TermKind::Lex { strict, left, right } => {
                let comparison = if *strict { Comparison::Less } else { Comparison::LessEqual };
                match (self.slice(left)?, self.slice(right)?) {
                    (Some(a), Some(b)) if a.is_bool == b.is_bool => lex(a, comparison, b),
                    _ if self.dialect == Dialect::Strict => {
                        let (a, b) = (
                            self.without_constant_loops(left)?,
                            self.without_constant_loops(right)?,
                        );
                        lex(self.entries(&a)?, comparison, self.entries(&b)?)
                    }
                    _ => lex(self.entries(left)?, comparison, self.entries(right)?),
                }
            }
            TermKind::Table(items, rows) => {
                let entries = self.entries(items)?;
                match self.dialect {
                    Dialect::Strict => self.table(entries, &self.resolved(rows))?,
                    Dialect::AsWritten => table(entries, self.printer.expr(rows).text),
                }
            }
        })
    }

    /// Savile Row leaves `0**0` undefined, so that one base is moved to 1.
    pub(super) fn power(&self, base: Phrase, exponent: Phrase) -> Phrase {
        if self.dialect == Dialect::AsWritten
            || !base.values.contains(0)
            || !exponent.values.contains(0)
        {
            return base.power(exponent);
        }
        let is_zero = |side: &Phrase| side.clone().compare(Comparison::Equal, Phrase::number(0));
        let both_are = Phrase::chain(Fold::And, vec![is_zero(&base), is_zero(&exponent)]);
        Phrase::chain(Fold::Sum, vec![base, both_are]).power(exponent)
    }

    fn fold(&mut self, fold: Fold, items: &Items<Term>) -> Result<Phrase, Halt> {
        let has_quantifier = matches!(fold, Fold::And | Fold::Or | Fold::Sum);
        let list = self.list(items, if has_quantifier { Use::Quantifier } else { Use::Bag })?;
        Ok(list.fold(fold, &self.once))
    }

    pub(super) fn entries(&mut self, items: &Items<Term>) -> Result<Phrase, Halt> {
        Ok(self.list(items, Use::Sequence)?.phrase(&self.once))
    }

    /// `m`, `m[i, ..]` or `flatten(m)`, if the list is just that.
    fn slice(&mut self, items: &Items<Term>) -> Result<Option<Phrase>, Halt> {
        let slice = items.as_slice(self.variables).filter(|_| self.dialect == Dialect::AsWritten);
        let Some(slice) = slice else { return Ok(None) };
        let (mut indices, mut open) = (vec![], 0);
        for index in &slice.fixed {
            open += usize::from(index.is_none());
            indices.push(match index {
                Some(index) => self.term(index)?,
                None => Phrase::name("..", any_integer()),
            });
        }
        indices.retain(|_| open < slice.fixed.len());
        let is_bool = super::statements::is_boolean(&self.variables[slice.variable.0]);
        let name = &self.variable_names[slice.variable.0];
        let kept = Phrase::entry(name, &[], indices, (&any_integer(), is_bool));
        Ok(Some(if open > 1 {
            Phrase { doc: call("flatten", vec![kept.doc.clone()]), ..kept }
        } else {
            kept
        }))
    }

    fn list(&mut self, items: &Items<Term>, usage: Use) -> Result<List, Halt> {
        Ok(match items {
            Items::One(term) => List::One(self.term(term)?),
            Items::Each(parts) => List::Each(
                parts.iter().map(|part| self.list(part, usage)).collect::<Result<_, _>>()?,
            ),
            Items::For(pattern, source, inner) => {
                let (source, inside) =
                    (self.resolved(source), &mut |this: &mut Self| this.list(inner, usage));
                if usage != Use::Sequence
                    && let Some(list) = self.unrolled(pattern, &source, inside)?
                {
                    return Ok(list);
                }
                self.for_each(pattern, &source, inside)?
            }
            Items::If(guard, inner) => {
                let is_known =
                    matches!(guard.kind, TermKind::Bool(_) | TermKind::Int(_) | TermKind::Known(_));
                let is_tested =
                    is_known || self.dialect == Dialect::AsWritten && usage != Use::Quantifier;
                let (guard, inner) = (self.term(guard)?, Box::new(self.list(inner, usage)?));
                if is_tested { List::Where(guard, inner) } else { List::If(guard, inner) }
            }
        })
    }

    fn lookup(&mut self, arguments: &[(Local, Term)], table: &Expr) -> Result<Phrase, Halt> {
        let phrases: Vec<_> =
            arguments.iter().map(|(_, term)| self.term(term)).collect::<Result<_, _>>()?;
        let (depth, printer) = (self.binders.len(), self.printer.clone());
        for ((local, _), phrase) in arguments.iter().zip(phrases) {
            let printed = Printed::new(super::layout::one_line(&phrase.doc), phrase.precedence);
            if self.dialect == Dialect::AsWritten {
                self.printer.rename(local, printed);
            }
            self.stand_for(local, phrase);
        }
        let phrase = self.known(table);
        self.binders.truncate(depth);
        self.printer = printer;
        phrase
    }
}

pub(super) fn lex(left: Phrase, comparison: Comparison, right: Phrase) -> Phrase {
    let symbol = format!("{}lex", comparison.symbol());
    Phrase::boolean(infix(left.doc, &symbol, right.doc), Precedence::Comparison)
}

pub(super) fn table(entries: Phrase, rows: String) -> Phrase {
    Phrase::boolean(call("table", vec![entries.doc, text(rows)]), Precedence::Atom)
}
