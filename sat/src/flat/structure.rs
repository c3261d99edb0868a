//! What the flat constraints imply of many cells together, for the encoder and the search to use.

use rustc_hash::FxHashMap;

use super::{Bit, NodeId};
use crate::origin::Origin;

#[derive(Clone, Default)]
pub(crate) struct Structure {
    pub(crate) arcs: Vec<Arcs>,
    pub(crate) resources: Vec<Resource>,
}

/// Bits of which at most one holds, for sums to treat as one term: by node, its bit and its group.
#[derive(Default)]
pub(crate) struct Exclusions(pub(crate) FxHashMap<NodeId, (Bit, usize)>);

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
    pub(crate) capacity: i64,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) start: NodeId,
    pub(crate) length: i64,
    pub(crate) need: i64,
}
