//! Paths and cycles in a set of edges.
//!
//! A tuple is an arc from its first field to its second, and a set of two is an edge, which goes
//! both ways. A set of any other size joins nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Value;

#[derive(Clone, Copy)]
pub(crate) struct Graph<'v>(pub(crate) &'v [Value]);

impl<'v> Graph<'v> {
    fn is_directed(self) -> bool {
        matches!(self.0.first(), Some(Value::Tuple(_)))
    }

    /// Each edge once.
    fn edges(self) -> impl Iterator<Item = (&'v Value, &'v Value)> {
        self.0.iter().filter_map(|edge| match edge.items() {
            [from, to] => Some((from, to)),
            _ => None,
        })
    }

    fn arcs(self, both_ways: bool) -> impl Iterator<Item = (&'v Value, &'v Value)> {
        let reversed = self.edges().take_while(move |_| both_ways).map(|(from, to)| (to, from));
        self.edges().chain(reversed)
    }

    pub(crate) fn neighbours(self, vertex: &Value) -> Value {
        let mut near = self.0;
        if self.is_directed() {
            near = &near[near.partition_point(|arc| arc.items().first() < Some(vertex))..];
            near = &near[..near.partition_point(|arc| arc.items().first() == Some(vertex))];
        }
        let leaving = Graph(near).arcs(!self.is_directed()).filter(|arc| arc.0 == vertex);
        Value::set(leaving.map(|arc| arc.1.clone()))
    }

    pub(crate) fn reaches(self, from: &'v Value, to: &Value) -> bool {
        reached(self.arcs(!self.is_directed()), from).contains(to)
    }

    /// Whether paths that stay among the ascending `vertices` join them all, whichever way arcs point.
    pub(crate) fn connects(self, vertices: &'v [Value]) -> bool {
        let inside = self.arcs(true).filter(|arc| vertices.binary_search(arc.1).is_ok());
        vertices.first().is_none_or(|first| reached(inside, first).len() == vertices.len())
    }

    /// Takes away one vertex after another that no cycle can pass through.
    pub(crate) fn is_acyclic(self) -> bool {
        let spare = usize::from(!self.is_directed());
        let onward = successors(self.arcs(!self.is_directed()));
        let mut entering: FxHashMap<_, usize> = onward.keys().map(|&it| (it, 0)).collect();
        onward.values().flatten().for_each(|&to| *entering.entry(to).or_default() += 1);
        let mut free: Vec<_> =
            entering.iter().filter(|it| *it.1 <= spare).map(|it| *it.0).collect();
        let mut left = entering.len();
        while let Some(vertex) = free.pop() {
            left -= 1;
            for &next in onward.get(vertex).into_iter().flatten() {
                let count = entering.entry(next).or_default();
                *count -= 1;
                free.extend((*count == spare).then_some(next));
            }
        }
        left == 0
    }

    /// How many vertices the edges touch.
    pub(super) fn order(self) -> usize {
        self.0.iter().flat_map(Value::items).collect::<FxHashSet<_>>().len()
    }
}

fn successors<'v>(
    arcs: impl Iterator<Item = (&'v Value, &'v Value)>,
) -> FxHashMap<&'v Value, Vec<&'v Value>> {
    let mut onward = FxHashMap::<_, Vec<_>>::default();
    arcs.for_each(|(from, to)| onward.entry(from).or_default().push(to));
    onward
}

fn reached<'v>(
    arcs: impl Iterator<Item = (&'v Value, &'v Value)>,
    start: &'v Value,
) -> FxHashSet<&'v Value> {
    let (onward, mut seen, mut waiting) = (successors(arcs), FxHashSet::default(), vec![start]);
    while let Some(vertex) = waiting.pop() {
        if seen.insert(vertex) {
            waiting.extend(onward.get(vertex).into_iter().flatten());
        }
    }
    seen
}
