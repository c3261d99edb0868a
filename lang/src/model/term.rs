//! The expressions of a model. Each is a Boolean or an integer.
//!
//! Booleans count as 0 and 1 wherever an integer is expected. Terms are never undefined:
//! refinement writes out every condition for being defined, so where a term has no value of its
//! own (an index out of range, a zero divisor, an undefined known part) it is *junk*. Junk may be
//! any value, and must never rule out an assignment.

use std::ops::Deref;
use std::sync::Arc;

use super::VarId;
use crate::source::Span;
use crate::spec::{Comparison, Expr, Fold, Local, Pattern};

/// A shared, immutable term. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Term(Arc<TermNode>);

#[derive(Clone, Debug)]
pub struct TermNode {
    pub kind: TermKind,
    pub is_bool: bool,
    /// The source expression that this term is the refinement of, if it is the whole of one.
    pub span: Option<Span>,
    /// How many nodes it has when written out. Shared parts count each time.
    pub(crate) size: u64,
    /// Places in the trace of a refinement, outermost first. Empty unless one is being kept.
    pub(crate) notes: Box<[usize]>,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Bool(bool),
    Int(i64),
    /// A scalar with no decision variable, for the evaluator to compute while grounding.
    Known(Expr),
    /// One cell. An index need not be known.
    Cell(VarId, Vec<Term>),
    /// The known scalar `table`, with each local taking the value of its term. The terms have few
    /// enough combinations of values for all to be tried.
    Lookup {
        arguments: Vec<(Local, Term)>,
        table: Expr,
    },
    /// Whether the term is in a known set of scalars, which may be a huge or unbounded domain.
    Within(Term, Expr),
    Not(Term),
    Implies(Term, Term),
    Iff(Term, Term),
    Compare(Comparison, Term, Term),
    Negate(Term),
    Abs(Term),
    /// Rounds down.
    Divide(Term, Term),
    /// Has the divisor's sign.
    Modulo(Term, Term),
    /// Junk for a negative exponent.
    Power(Term, Term),
    /// Over the items whose guards hold. `Min` and `Max` of none are junk.
    Fold(Fold, Items<Term>),
    /// The item whose guard holds. Junk if none does, or if several do.
    Select(Items<Term>),
    /// The items whose guards hold differ from each other.
    AllDifferent(Items<Term>),
    /// `left` is before `right` in dictionary order, a proper prefix first. Every guard is known.
    Lex {
        strict: bool,
        left: Items<Term>,
        right: Items<Term>,
    },
    /// The items, whose guards are known, equal some row of a known matrix of matrices of scalars.
    Table(Items<Term>, Expr),
}

/// A list whose length may depend on parameters and on decisions: a comprehension as a tree.
#[derive(Clone, Debug)]
pub enum Items<T> {
    One(T),
    /// Each of these lists in turn.
    Each(Vec<Items<T>>),
    /// The inner list for each member of a known set, in ascending order. An undefined set is
    /// empty. The pattern has only names and tuples.
    For(Pattern, Expr, Box<Items<T>>),
    /// The inner list, if the guard holds.
    If(Term, Box<Items<T>>),
}

impl Deref for Term {
    type Target = TermNode;

    fn deref(&self) -> &TermNode {
        &self.0
    }
}

impl Term {
    pub(crate) fn new(kind: TermKind, is_bool: bool) -> Self {
        let size = kind.size().saturating_add(1);
        Self(Arc::new(TermNode { size, kind, is_bool, span: None, notes: Box::default() }))
    }

    /// The same term, marked as the refinement of the source at `span`.
    pub(crate) fn at(mut self, span: Span) -> Self {
        if !span.is_empty() {
            Arc::make_mut(&mut self.0).span = Some(span);
        }
        self
    }

    /// The same term with one more note. Having a span keeps it from being merged into another.
    pub(crate) fn with_note(mut self, note: usize) -> Self {
        let node = Arc::make_mut(&mut self.0);
        node.notes = [&[note], &*node.notes].concat().into();
        node.span.get_or_insert_default();
        self
    }

    /// The same term, taking over the span and the notes of one that it replaces.
    pub(crate) fn in_place_of(mut self, old: &Term) -> Self {
        if old.span.is_some() {
            let node = Arc::make_mut(&mut self.0);
            node.notes = [&*old.notes, &*node.notes].concat().into();
            node.span = old.span.filter(|span| !span.is_empty()).or(node.span).or(old.span);
        }
        self
    }
}

impl TermKind {
    fn size(&self) -> u64 {
        use TermKind::*;
        match self {
            Bool(_) | Int(_) | Known(_) => 0,
            Cell(_, indices) => total(indices.iter().map(|index| index.size)),
            Lookup { arguments, .. } => total(arguments.iter().map(|(_, term)| term.size)),
            Within(a, _) | Not(a) | Negate(a) | Abs(a) => a.size,
            Implies(a, b) | Iff(a, b) | Compare(_, a, b) => total([a.size, b.size]),
            Divide(a, b) | Modulo(a, b) | Power(a, b) => total([a.size, b.size]),
            Fold(_, items) | Select(items) | AllDifferent(items) | Table(items, _) => items.size(),
            Lex { left, right, .. } => total([left.size(), right.size()]),
        }
    }
}

impl Items<Term> {
    fn size(&self) -> u64 {
        match self {
            Items::One(term) => term.size,
            Items::Each(parts) => total(parts.iter().map(Items::size)),
            Items::For(_, _, inner) => inner.size(),
            Items::If(guard, inner) => total([guard.size, inner.size()]),
        }
    }
}

fn total(sizes: impl IntoIterator<Item = u64>) -> u64 {
    sizes.into_iter().fold(0, u64::saturating_add)
}
