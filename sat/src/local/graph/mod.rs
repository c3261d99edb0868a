//! Integer functions of scalar variables, as a graph in which equal functions are one node.
//!
//! Invariant: a node comes after all that it depends on, and its value is always within its bounds.
//! Truth is 1 and falsehood 0.

mod build;
mod term;

use std::hash::BuildHasher;
use std::rc::Rc;

use essence_lang::value::IntSet;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) use build::floor_div;
pub(super) use term::{Id, Linear, Term};

use super::compile::Fallback;

/// Sums of values within this cannot overflow.
const WIDEST: i64 = 1 << 50;

/// What a node computes. Its *total* is its constant plus its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Variable,
    /// The total.
    Sum,
    /// Whether the total is at most zero.
    AtMost,
    IsZero,
    /// Whether any input is true. The total counts them.
    Any,
    /// The total, if it is positive.
    Excess,
    Abs,
    /// That table's entry at the total.
    Table(u32),
    /// That `Array`'s input at the total.
    Element(Id),
    Array,
    Min,
    Max,
    Product,
    Divide,
    Modulo,
    /// How many inputs repeat an earlier one. With `spares_zero`, zero may be repeated.
    Repeats {
        spares_zero: bool,
    },
    /// By how much, and for how long, tasks use more than a capacity. See [`Resource`].
    Overload,
    /// Into how many pieces a graph falls. The inputs say whether each of so many vertices is there,
    /// and then for each edge whether it is, and the numbers of its two ends.
    Pieces(u32),
    /// What the evaluator makes of that fallback.
    Evaluated(u32),
    /// Sets the `Timed` nodes that follow it.
    Timetable,
    Timed(Id),
}

impl Kind {
    /// Whether it depends on its inputs only through their total.
    pub(super) fn is_linear(self) -> bool {
        use Kind::*;
        matches!(self, Sum | AtMost | IsZero | Any | Excess | Abs | Table(_) | Element(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    first_input: u32,
    input_count: u32,
    pub(super) constant: i64,
    pub(super) low: i64,
    pub(super) high: i64,
}

/// The inputs of an `Overload`.
pub(super) struct Resource<'a> {
    pub(super) capacity: Term,
    /// The first and last times that count.
    pub(super) window: (i64, i64),
    /// Each task's start, duration and need.
    pub(super) tasks: &'a [[Term; 3]],
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    inputs: Vec<Term>,
    known: HashTable<Id>,
    /// The values of those variables that have gaps between their bounds.
    gapped: FxHashMap<Id, IntSet>,
    tables: Vec<(Rc<[i64]>, i64, i64)>,
    pub(super) fallbacks: Vec<Fallback>,
    /// Some value could overflow, so the graph must not be evaluated.
    pub(super) is_too_wide: bool,
}

impl Graph {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// A measure of its memory.
    pub(super) fn size(&self) -> usize {
        2 * self.nodes.len() + self.inputs.len()
    }

    pub(super) fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    pub(super) fn kind(&self, id: Id) -> Kind {
        self.node(id).kind
    }

    pub(super) fn inputs(&self, id: Id) -> &[Term] {
        let node = self.node(id);
        &self.inputs[node.first_input as usize..][..node.input_count as usize]
    }

    /// The nodes that it is computed from.
    pub(super) fn sources(&self, id: Id) -> impl Iterator<Item = Id> + '_ {
        let whole = match self.kind(id) {
            Kind::Element(whole) | Kind::Timed(whole) => Some(whole),
            _ => None,
        };
        self.inputs(id).iter().filter_map(|input| input.source()).chain(whole)
    }

    /// By node, whether any of the roots depends on it.
    pub(super) fn reached(&self, roots: impl IntoIterator<Item = Term>) -> Vec<bool> {
        let mut reached = vec![false; self.len()];
        roots.into_iter().filter_map(Term::source).for_each(|id| reached[id as usize] = true);
        for id in (0..self.len()).rev() {
            if reached[id] {
                self.sources(id as Id).for_each(|source| reached[source as usize] = true);
            }
        }
        reached
    }

    pub(super) fn total(&self, id: Id) -> Linear {
        Linear { terms: self.inputs(id).to_vec(), constant: self.node(id).constant }
    }

    pub(super) fn resource(&self, id: Id) -> Resource<'_> {
        let inputs = self.inputs(id);
        let window = (inputs[1].offset, inputs[2].offset);
        Resource { capacity: inputs[0], window, tasks: inputs[3..].as_chunks().0 }
    }

    pub(super) fn add_table(&mut self, entries: Rc<[i64]>) -> u32 {
        let (low, high) = (entries.iter().min().copied(), entries.iter().max().copied());
        self.tables.push((entries, low.unwrap_or(0), high.unwrap_or(0)));
        self.tables.len() as u32 - 1
    }

    /// The nearest entry.
    #[inline]
    pub(super) fn entry(&self, table: u32, index: i64) -> i64 {
        let entries = &self.tables[table as usize].0;
        entries[index.clamp(0, entries.len() as i64 - 1) as usize]
    }

    pub(super) fn bounds(&self, term: Term) -> (i64, i64) {
        let Some(id) = term.source() else { return (term.offset, term.offset) };
        let (a, b) = (term.at(self.node(id).low), term.at(self.node(id).high));
        (a.min(b), a.max(b))
    }

    pub(super) fn is_flag(&self, id: Id) -> bool {
        (self.node(id).low, self.node(id).high) == (0, 1)
    }

    pub(super) fn variable(&mut self, values: &IntSet) -> Term {
        let id = self.push(Kind::Variable, &[], 0, (0, 0));
        self.narrow(id, values);
        Term::of(id)
    }

    /// Sets a variable's values, of which there must be some.
    pub(super) fn narrow(&mut self, id: Id, values: &IntSet) {
        let bounds = self.checked((values.first().unwrap_or(0), values.last().unwrap_or(0)));
        let node = &mut self.nodes[id as usize];
        (node.low, node.high) = bounds;
        match values.ranges().len() {
            2.. => self.gapped.insert(id, values.clone()),
            _ => self.gapped.remove(&id),
        };
    }

    pub(super) fn gaps(&self, id: Id) -> Option<&IntSet> {
        self.gapped.get(&id)
    }

    pub(super) fn values(&self, id: Id) -> IntSet {
        let Node { low, high, .. } = *self.node(id);
        self.gaps(id).cloned().unwrap_or_else(|| IntSet::range(low, high))
    }

    pub(super) fn allows(&self, id: Id, value: i64) -> bool {
        (self.node(id).low..=self.node(id).high).contains(&value)
            && self.gaps(id).is_none_or(|values| values.contains(value))
    }

    fn checked(&mut self, (low, high): (i64, i64)) -> (i64, i64) {
        self.is_too_wide |= low < -WIDEST || high > WIDEST;
        (low.clamp(-WIDEST, WIDEST), high.clamp(-WIDEST, WIDEST))
    }

    /// A node that is shared with no other.
    pub(super) fn push(
        &mut self,
        kind: Kind,
        inputs: &[Term],
        constant: i64,
        bounds: (i64, i64),
    ) -> Id {
        for &input in inputs.iter().chain([&Term::constant(constant)]) {
            self.checked(self.bounds(input));
        }
        let (low, high) = self.checked(bounds);
        let (first_input, input_count) = (self.inputs.len() as u32, inputs.len() as u32);
        self.inputs.extend(inputs);
        self.nodes.push(Node { kind, first_input, input_count, constant, low, high });
        self.nodes.len() as Id - 1
    }

    /// The node that computes this, or a constant if its bounds meet.
    pub(super) fn shared(
        &mut self,
        kind: Kind,
        inputs: &[Term],
        constant: i64,
        bounds: (i64, i64),
    ) -> Term {
        if bounds.0 >= bounds.1 && kind != Kind::Array {
            return Term::constant(bounds.0);
        }
        let key = (kind, inputs, constant);
        let hash = FxBuildHasher.hash_one(key);
        if let Some(&id) = self.known.find(hash, |&id| self.key(id) == key) {
            return Term::of(id);
        }
        let id = self.push(kind, inputs, constant, bounds);
        let mut known = std::mem::take(&mut self.known);
        known.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(self.key(id)));
        self.known = known;
        Term::of(id)
    }

    fn key(&self, id: Id) -> (Kind, &[Term], i64) {
        (self.kind(id), self.inputs(id), self.node(id).constant)
    }

    /// Frees what only building needs.
    pub(super) fn finish(&mut self) {
        self.known = HashTable::new();
        self.nodes.shrink_to_fit();
        self.inputs.shrink_to_fit();
    }
}
