//! Grounds the terms that combine a list of items.

use essence_lang::control::Halt;
use essence_lang::model::{Items, Term};
use essence_lang::spec::{Expr, Fold};
use itertools::Itertools;

use super::Grounder;
use crate::flat::{Bit, View};

/// A shorter conjunction is cheaper to write out than to share.
const LEAST_SHARED: usize = 24;

/// Hears each item with its guard, and answers whether to go on.
type Visit<'v, 'a> = dyn FnMut(&mut Grounder<'a>, Bit, &'a Term) -> Result<bool, Halt> + 'v;

impl<'a> Grounder<'a> {
    /// With `wanted`, the items that have the other truth value may be left out.
    pub(super) fn walk(
        &mut self,
        items: &'a Items<Term>,
        wanted: Option<bool>,
        guard: Bit,
        visit: &mut Visit<'_, 'a>,
    ) -> Result<bool, Halt> {
        match items {
            Items::One(term) => return visit(self, guard, term),
            Items::If(condition, inner) => {
                let condition = self.bit(condition)?;
                let guard = self.graph.and(guard, condition);
                return if guard == Bit::FALSE {
                    Ok(true)
                } else {
                    self.walk(inner, wanted, guard, visit)
                };
            }
            Items::Each(lists) => {
                for list in lists {
                    if !self.walk(list, wanted, guard, visit)? {
                        return Ok(false);
                    }
                }
            }
            Items::For(_, _, inner) => {
                return self
                    .each_round(items, wanted, |this| this.walk(inner, wanted, guard, visit));
            }
        }
        Ok(true)
    }

    pub(super) fn guarded(&mut self, items: &'a Items<Term>) -> Result<Vec<(Bit, View)>, Halt> {
        self.gathered(items, None, Self::view)
    }

    /// What `ground` makes of each item, with its guard.
    pub(super) fn gathered<T>(
        &mut self,
        items: &'a Items<Term>,
        wanted: Option<bool>,
        mut ground: impl FnMut(&mut Self, &'a Term) -> Result<T, Halt>,
    ) -> Result<Vec<(Bit, T)>, Halt> {
        let mut list = vec![];
        self.walk(items, wanted, Bit::TRUE, &mut |this, guard, term| {
            list.push((guard, ground(this, term)?));
            if list.len() > this.max_nodes { Err(this.too_large()) } else { Ok(true) }
        })?;
        Ok(list)
    }

    /// The items of a list whose guards are known.
    pub(super) fn list(&mut self, items: &'a Items<Term>) -> Result<Vec<View>, Halt> {
        Ok(self.guarded(items)?.into_iter().map(|item| item.1).collect())
    }

    /// Whether every item has that truth value.
    pub(super) fn every(&mut self, items: &'a Items<Term>, truth: bool) -> Result<Bit, Halt> {
        let mut bits = vec![];
        self.walk(items, Some(!truth), Bit::TRUE, &mut |this, guard, term| {
            let item = this.bit(term)?.negated_if(!truth);
            let bit = this.graph.or(!guard, item);
            bits.extend((bit != Bit::TRUE).then_some(bit));
            Ok(bit != Bit::FALSE)
        })?;
        Ok(if bits.len() < LEAST_SHARED {
            self.graph.all(bits)
        } else {
            self.extend_last(items, bits)
        })
    }

    /// A list over `j < i` is mostly the list for the `i` before, so it shares that gate.
    fn extend_last(&mut self, items: &'a Items<Term>, bits: Vec<Bit>) -> Bit {
        let last = self.last_lists.entry(std::ptr::from_ref(items)).or_insert((vec![], Bit::TRUE));
        let all = match bits.strip_prefix(&last.0[..]) {
            Some([]) => last.1,
            Some(&[added]) => self.graph.and(last.1, added),
            _ => self.graph.all(bits.clone()),
        };
        *last = (bits, all);
        all
    }

    pub(super) fn fold(
        &mut self,
        whole: &Term,
        fold: Fold,
        items: &'a Items<Term>,
    ) -> Result<View, Halt> {
        if let Fold::And | Fold::Or = fold {
            return Ok(self.every(items, fold == Fold::And)?.negated_if(fold == Fold::Or).into());
        }
        let items = self.gathered(items, (fold == Fold::Sum).then_some(true), Self::view)?;
        self.combine(whole, fold, items)
    }

    /// Folds numbers. `whole` is blamed if the result may not fit.
    pub(super) fn combine(
        &mut self,
        whole: &Term,
        fold: Fold,
        items: Vec<(Bit, View)>,
    ) -> Result<View, Halt> {
        self.require_room(whole, fold, &items)?;
        let graph = &mut *self.graph;
        let ranges = items.iter().map(|item| graph.range(item.1));
        let neutral = View::constant(match fold {
            Fold::Product => 1,
            Fold::Max => ranges.map(|range| range.0 as i64).min().unwrap_or(0),
            Fold::Min => ranges.map(|range| range.1 as i64).max().unwrap_or(0),
            _ => 0,
        });
        let views = items.into_iter().map(|(guard, view)| match neutral {
            View::ZERO => graph.guarded(guard, view),
            _ => graph.choose(guard, view, neutral),
        });
        let views = views.collect_vec();
        Ok(match fold {
            Fold::Sum => graph.sum(&views),
            Fold::Max => graph.max(views),
            Fold::Min => graph.min(views),
            Fold::Product => views.into_iter().fold(neutral, |all, view| graph.product(all, view)),
            _ => View::from(views.into_iter().fold(Bit::FALSE, |parity, view| {
                let bit = graph.truth(view);
                graph.xor(parity, bit)
            })),
        })
    }

    /// The first item whose guard holds, or else the last.
    pub(super) fn select(&mut self, items: &'a Items<Term>) -> Result<View, Halt> {
        let cases = self.guarded(items)?;
        Ok(self.first_case(cases))
    }

    pub(super) fn first_case(&mut self, mut cases: Vec<(Bit, View)>) -> View {
        let Some((_, last)) = cases.pop() else { return View::ZERO };
        let mut none_yet = Bit::TRUE;
        for (guard, _) in &mut cases {
            (*guard, none_yet) =
                (self.graph.and(none_yet, *guard), self.graph.and(none_yet, !*guard));
        }
        cases.push((none_yet, last));
        self.graph.select(cases)
    }

    /// With `supports`, also says which rows each value needs, which helps where it must hold.
    pub(super) fn table(
        &mut self,
        items: &'a Items<Term>,
        rows: &Expr,
        supports: bool,
    ) -> Result<Bit, Halt> {
        let columns = self.list(items)?;
        let Some(rows) = self.evaluator.value(rows)? else { return Ok(Bit::FALSE) };
        let mut matches = vec![];
        for row in rows.items().iter().filter(|row| row.items().len() == columns.len()) {
            self.step()?;
            let entries = row.items().iter().map(|entry| entry.as_int().unwrap_or(0)).collect_vec();
            let same = columns.iter().zip(&entries);
            let same = same.map(|(&view, &entry)| self.graph.equals(view, entry.into())).collect();
            matches.push((self.graph.all(same), entries));
        }
        let mut parts = vec![self.graph.any(matches.iter().map(|row| row.0).collect())];
        for (position, &column) in columns.iter().enumerate().filter(|_| supports) {
            let by_entry = matches.iter().map(|row| (row.1[position], row.0)).into_group_map();
            let by_entry = by_entry.into_iter().sorted().collect_vec();
            parts.push(self.graph.within(column, &by_entry.iter().map(|rows| rows.0).collect()));
            for (entry, mut rows) in by_entry {
                rows.push(!self.graph.equals(column, entry.into()));
                parts.push(self.graph.any(rows));
            }
        }
        Ok(self.graph.all(parts))
    }
}
