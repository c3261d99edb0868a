//! What the flat constraints imply of many cells together, for the encoder and the search to use.

use rustc_hash::FxHashMap;

use super::{Bit, NodeId};
use crate::origin::Origin;

#[derive(Clone, Default)]
pub(crate) struct Structure {
    pub(crate) arcs: Vec<Arcs>,
    pub(crate) resources: Vec<Resource>,
}

/// Groups of bits of which at most one holds, for sums to treat as one term.
#[derive(Default)]
pub(crate) struct Exclusions {
    /// By node, its bit and its group.
    pub(crate) members: FxHashMap<NodeId, (Bit, usize)>,
    /// By group, its bits in order, if exactly one holds. They spell a number.
    pub(crate) scales: FxHashMap<usize, Vec<Bit>>,
}

impl Exclusions {
    pub(crate) fn group_of(&self, bit: Bit) -> Option<usize> {
        self.members.get(&bit.node()).filter(|own| own.0 == bit).map(|own| own.1)
    }
}

/// Arcs between numbered places, of which those whose bits hold form no cycle.
#[derive(Clone)]
pub(crate) struct Arcs {
    /// By place, a bit that holds whenever an arc touches it. A place after the last of these is a
    /// depot, through which cycles may pass.
    pub(crate) visits: Vec<Bit>,
    pub(crate) arcs: Vec<(usize, usize, Bit)>,
    /// The weight of each place, and the most that one path can weigh.
    pub(crate) loads: Option<(Vec<i64>, i64)>,
    /// The cells that the arcs are read from, if a linear program can do without them.
    pub(crate) cells: Vec<NodeId>,
}

/// At no time do the tasks that are running need more than the capacity between them.
#[derive(Clone)]
pub(crate) struct Resource {
    pub(crate) tasks: Vec<Task>,
    /// For rectangles, the same tasks in the other direction. The capacity is the span of these, which
    /// shrinks as better solutions are found. If there are none, it is 1.
    pub(crate) frame: Vec<Task>,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy)]
pub(crate) struct Task {
    /// It starts at this plus the offset.
    pub(crate) start: NodeId,
    pub(crate) offset: i64,
    pub(crate) length: i64,
    pub(crate) need: i64,
}
