//! Writes lists and the folds over them, as quantifiers where possible.
//!
//! A comprehension in Essence' cannot test a decision. So an item that a decision leaves out stays
//! in the list, as a value that makes no difference to the fold.

use itertools::Itertools;

use super::layout::{self, Doc, enclosed, hanging, text};
use super::phrase::{Phrase, any_integer, call, hull};
use crate::print::Precedence;
use crate::spec::Fold;
use crate::value::IntSet;

/// [`crate::model::Items`] with each part written.
#[derive(Clone)]
pub(super) enum List {
    One(Phrase),
    Each(Vec<List>),
    For(LoopHead, Box<List>),
    /// A guard that a comprehension may test.
    Where(Phrase, Box<List>),
    /// A guard that depends on a decision.
    If(Phrase, Box<List>),
}

#[derive(Clone)]
pub(super) struct LoopHead {
    pub(super) name: String,
    /// `: D` or `in s`
    pub(super) quantified: String,
    /// `: D` or `<- s`
    pub(super) generated: String,
    /// The fewest and the most values that it visits.
    pub(super) visits: (u64, u64),
}

impl LoopHead {
    pub(super) fn over(name: String, domain: &str, visits: (u64, u64)) -> Self {
        Self { name, quantified: format!(": {domain}"), generated: format!(": {domain}"), visits }
    }
}

impl List {
    /// `once` is a name that nothing else uses.
    pub(super) fn fold(self, fold: Fold, once: &str) -> Phrase {
        match fold {
            Fold::And | Fold::Or => self.junction(fold),
            Fold::Sum => self.weighted().sum(),
            Fold::Xor => self.sum_of_truths().odd(),
            Fold::Product => match self.padded(1) {
                list if let Some(entries) = list.written_out() => Phrase::chain(fold, entries),
                list => {
                    let entries = list.phrase(once);
                    let doc = call("product", vec![entries.doc]);
                    Phrase::integer(doc, Precedence::Atom, any_integer(), entries.total)
                }
            },
            Fold::Min | Fold::Max => {
                let (low, high) = self.ends();
                let list = self.padded(if fold == Fold::Min { high } else { low });
                let has_entries = list.visits().0 > 0;
                list.phrase(once).extreme(fold, has_entries)
            }
        }
    }

    pub(super) fn all_different(self, once: &str) -> Phrase {
        let doc = if self.has_decided_guard() {
            let absent = self.ends().0.saturating_sub(1).min(0);
            let entries = self.padded(absent).phrase(once).doc;
            call("alldifferent_except", vec![entries, Phrase::number(absent).doc])
        } else {
            call("allDiff", vec![self.phrase(once).doc])
        };
        Phrase::boolean(doc, Precedence::Atom)
    }

    /// As a list of integers. Every guard is tested.
    pub(super) fn phrase(self, once: &str) -> Phrase {
        if let Some(entries) = self.written_out() {
            return Phrase::list(entries.into_iter().map(Phrase::into_integer).collect());
        }
        let (mut generators, mut conditions, mut rest) = (vec![], vec![], self);
        let (body, is_nested) = loop {
            rest = match rest {
                List::For(head, inner) => {
                    generators.push(text(format!("{} {}", head.name, head.generated)));
                    *inner
                }
                List::Where(guard, inner) | List::If(guard, inner) => {
                    conditions.push(guard.into_boolean().within(Precedence::Implication));
                    *inner
                }
                List::One(entry) => break (entry.into_integer(), false),
                list if list.written_out().is_some() => break (list.phrase(once), true),
                List::Each(parts) => {
                    let parts = parts.into_iter().map(|part| part.phrase(once)).collect();
                    break (flattened(Phrase::list(parts)), true);
                }
            }
        };
        if generators.is_empty() && conditions.is_empty() {
            return body;
        }
        if generators.is_empty() && !once.is_empty() {
            generators.push(text(format!("{once} : int(1)")));
        }
        let clauses = layout::filled(layout::with_commas([generators, conditions].concat()));
        let inside = vec![body.within(Precedence::Implication), enclosed("| ", clauses, "")];
        let doc = enclosed("[", layout::stacked(inside), "]");
        let list = Phrase::integer(doc, Precedence::Atom, body.values, body.total);
        if is_nested { flattened(list) } else { list }
    }

    fn junction(self, fold: Fold) -> Phrase {
        match self {
            List::One(only) => only.into_boolean(),
            List::Each(parts) => {
                Phrase::chain(fold, parts.into_iter().map(|part| part.junction(fold)).collect())
            }
            List::Where(guard, inner) | List::If(guard, inner) => match inner.junction(fold) {
                body if fold == Fold::And => guard.implies(body),
                body => Phrase::chain(Fold::And, vec![guard, body]),
            },
            List::For(head, inner) => {
                let word = if fold == Fold::And { "forAll" } else { "exists" };
                let (binder, inner) = quantifier(word, head, *inner);
                Phrase::boolean(hanging(binder, inner.junction(fold).doc), Precedence::Quantifier)
            }
        }
    }

    fn sum(self) -> Phrase {
        let (low, high) = self.ends();
        let most = i128::from(self.visits().1.min(i64::MAX as u64));
        let values = hull([0, i128::from(low) * most, i128::from(high) * most]);
        match self {
            List::One(only) => only.into_integer(),
            List::Each(parts) => {
                Phrase::chain(Fold::Sum, parts.into_iter().map(List::sum).collect())
            }
            List::Where(guard, inner) | List::If(guard, inner) => times(guard, inner.sum()),
            List::For(head, inner) if !inner.is_tested() => {
                let (binder, inner) = quantifier("sum", head, *inner);
                let body = inner.sum();
                Phrase::integer(
                    hanging(binder, body.doc),
                    Precedence::Quantifier,
                    values,
                    body.total,
                )
            }
            tested => {
                let entries = tested.with_summed_body().phrase("");
                Phrase::integer(
                    call("sum", vec![entries.doc]),
                    Precedence::Atom,
                    values,
                    entries.total,
                )
            }
        }
    }

    fn is_tested(&self) -> bool {
        match self {
            List::For(_, inner) => inner.is_tested(),
            other => matches!(other, List::Where(..)),
        }
    }

    fn with_summed_body(self) -> List {
        match self {
            List::For(head, inner) => List::For(head, Box::new(inner.with_summed_body())),
            List::Where(guard, inner) => List::Where(guard, Box::new(inner.with_summed_body())),
            body => List::One(body.sum()),
        }
    }

    fn sum_of_truths(self) -> Phrase {
        let present = |guard: Phrase, item| Phrase::chain(Fold::And, vec![guard, item]);
        self.without_decided_guards(None, &present).sum()
    }

    fn weighted(self) -> List {
        self.without_decided_guards(None, &times)
    }

    /// With `filler` in place of each item that a decision leaves out.
    fn padded(self, filler: i64) -> List {
        self.without_decided_guards(None, &|guard, item| {
            if filler == 0 {
                return times(guard, item);
            }
            let pair = Phrase::list(vec![Phrase::number(filler), item.made_total()]);
            let choice = Phrase::chain(Fold::Sum, vec![Phrase::number(1), guard]);
            Phrase { doc: pair.doc.append(enclosed("[", choice.doc, "]")), ..pair }
        })
    }

    fn without_decided_guards(
        self,
        guard: Option<Phrase>,
        join: &dyn Fn(Phrase, Phrase) -> Phrase,
    ) -> List {
        let inside = |inner: List| inner.without_decided_guards(guard.clone(), join);
        match self {
            List::One(item) => List::One(match guard {
                Some(guard) => join(guard, item),
                None => item,
            }),
            List::Each(parts) => List::Each(parts.into_iter().map(inside).collect()),
            List::For(head, inner) => List::For(head, Box::new(inside(*inner))),
            List::Where(test, inner) => List::Where(test, Box::new(inside(*inner))),
            List::If(next, inner) => {
                let both = Phrase::chain(Fold::And, guard.into_iter().chain([next]).collect());
                inner.without_decided_guards(Some(both), join)
            }
        }
    }

    fn written_out(&self) -> Option<Vec<Phrase>> {
        match self {
            List::One(only) => Some(vec![only.clone()]),
            List::Each(parts) => parts
                .iter()
                .map(|part| part.written_out().ok_or(()))
                .flatten_ok()
                .try_collect()
                .ok(),
            _ => None,
        }
    }

    fn has_decided_guard(&self) -> bool {
        match self {
            List::One(_) => false,
            List::Each(parts) => parts.iter().any(List::has_decided_guard),
            List::For(_, inner) | List::Where(_, inner) => inner.has_decided_guard(),
            List::If(..) => true,
        }
    }

    /// The least and greatest values of any item, even one that is undefined and so reads as 0.
    fn ends(&self) -> (i64, i64) {
        match self {
            List::One(only) => {
                let values = if only.total {
                    only.values.clone()
                } else {
                    only.values.union(&IntSet::range(0, 0))
                };
                (values.first().unwrap_or(0), values.last().unwrap_or(0))
            }
            List::Each(parts) => parts
                .iter()
                .map(List::ends)
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
                .unwrap_or_default(),
            List::For(_, inner) | List::Where(_, inner) | List::If(_, inner) => inner.ends(),
        }
    }

    /// The fewest and the most items.
    fn visits(&self) -> (u64, u64) {
        match self {
            List::One(_) => (1, 1),
            List::Each(parts) => parts
                .iter()
                .map(List::visits)
                .fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1))),
            List::For(head, inner) => {
                let (fewest, most) = inner.visits();
                (fewest.saturating_mul(head.visits.0), most.saturating_mul(head.visits.1))
            }
            List::Where(_, inner) | List::If(_, inner) => (0, inner.visits().1),
        }
    }
}

/// `forAll i, j : D .`, and what is left of the list inside it.
fn quantifier(word: &str, mut head: LoopHead, mut inner: List) -> (Doc, List) {
    loop {
        match inner {
            List::For(next, rest) if next.quantified == head.quantified => {
                head.name += &format!(", {}", next.name);
                inner = *rest;
            }
            _ => return (text(format!("{word} {} {} .", head.name, head.quantified)), inner),
        }
    }
}

fn times(guard: Phrase, item: Phrase) -> Phrase {
    match item.total && item.values == IntSet::range(1, 1) {
        true => guard.into_boolean().into_integer(),
        false => Phrase::chain(Fold::Product, vec![guard.into_boolean(), item.made_total()]),
    }
}

fn flattened(lists: Phrase) -> Phrase {
    Phrase { doc: call("flatten", vec![lists.doc.clone()]), ..lists }
}
