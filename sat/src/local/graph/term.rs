//! Multiples and sums of nodes, which need no node of their own.

use std::ops::{Neg, Not};

/// A position in the graph.
pub(in crate::local) type Id = u32;

/// `scale * node + offset`. A constant has no scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::local) struct Term {
    pub(in crate::local) node: Id,
    pub(in crate::local) scale: i64,
    pub(in crate::local) offset: i64,
}

impl Term {
    pub(in crate::local) const FALSE: Term = Term::constant(0);
    pub(in crate::local) const TRUE: Term = Term::constant(1);

    pub(in crate::local) const fn constant(value: i64) -> Self {
        Self { node: 0, scale: 0, offset: value }
    }

    pub(in crate::local) fn of(node: Id) -> Self {
        Self { node, scale: 1, offset: 0 }
    }

    pub(in crate::local) fn source(self) -> Option<Id> {
        (self.scale != 0).then_some(self.node)
    }

    pub(in crate::local) fn known(self) -> Option<i64> {
        (self.scale == 0).then_some(self.offset)
    }

    /// Its value when its node has this one.
    pub(in crate::local) fn at(self, value: i64) -> i64 {
        self.scale.saturating_mul(value).saturating_add(self.offset)
    }

    pub(in crate::local) fn plus(self, amount: i64) -> Self {
        Self { offset: self.offset.saturating_add(amount), ..self }
    }

    pub(in crate::local) fn times(self, factor: i64) -> Self {
        let [scale, offset] = [self.scale, self.offset].map(|part| part.saturating_mul(factor));
        Self { node: if scale == 0 { 0 } else { self.node }, scale, offset }
    }

    /// The same function of `inner` as it is of its node.
    pub(in crate::local) fn over(self, inner: Term) -> Self {
        inner.times(self.scale).plus(self.offset)
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.times(-1)
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        (-self).plus(1)
    }
}

/// Invariant: the terms have no offsets, and their nodes ascend.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::local) struct Linear {
    pub(in crate::local) terms: Vec<Term>,
    pub(in crate::local) constant: i64,
}

impl Linear {
    /// The terms that add up to it.
    pub(in crate::local) fn parts(&self) -> impl Iterator<Item = Term> + '_ {
        self.terms.iter().copied().chain([Term::constant(self.constant)])
    }
}

impl FromIterator<Term> for Linear {
    fn from_iter<I: IntoIterator<Item = Term>>(parts: I) -> Self {
        let mut constant = 0i64;
        let bare = parts.into_iter().filter_map(|part| {
            constant = constant.saturating_add(part.offset);
            part.source().map(|_| Term { offset: 0, ..part })
        });
        let mut terms: Vec<Term> = bare.collect();
        terms.sort_unstable_by_key(|term| term.node);
        terms.dedup_by(|next, kept| {
            let is_same = next.node == kept.node;
            if is_same {
                kept.scale = kept.scale.saturating_add(next.scale);
            }
            is_same
        });
        terms.retain(|term| term.scale != 0);
        Self { terms, constant }
    }
}
