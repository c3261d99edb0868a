//! Finds the resources behind pairwise disjunctions.
//!
//! "Each of these jobs ends before the other starts, or the other way round" says that they share a
//! machine, so together they need at least the sum of their lengths. Rectangles that are apart in
//! one direction or the other share the width of their frame likewise. No pair can see that.

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use crate::flat::{Bit, Graph, Node, NodeId, Resource, Task};
use crate::origin::Origin;

const LEAST_TASKS: usize = 3;
const MOST_TASKS: usize = 120;
const MOST_WORK: usize = 2_000_000;

/// A cell for each direction. A job has the same one twice.
type Item = (NodeId, NodeId);

/// `first + gap ≤ second`
pub(super) type Gap = (NodeId, NodeId, i64);

/// The two cells of `first - second`, if their ranges are modest.
fn difference(graph: &Graph, sum: NodeId) -> Option<(NodeId, NodeId)> {
    let Node::Sum(terms) = &graph[sum] else { return None };
    let &[(first, 1), (second, -1)] = &terms[..] else { return None };
    let is_modest =
        |node| i32::try_from(graph.bounds(node).0).and(i32::try_from(graph.bounds(node).1)).is_ok();
    [first, second]
        .into_iter()
        .all(|it| matches!(graph[it], Node::Cell(_)) && is_modest(it))
        .then_some((first, second))
}

pub(super) fn gap(graph: &Graph, bit: Bit) -> Option<Gap> {
    let Node::AtMost(sum, limit) = graph[bit.node()] else { return None };
    let (first, second) = difference(graph, sum)?;
    Some(if bit.is_negated() { (second, first, limit + 1) } else { (first, second, -limit) })
}

/// The options of a disjunction, if there are at most four and each is a positive gap.
fn gaps(graph: &Graph, root: Bit) -> Option<Vec<Gap>> {
    let (mut open, mut gaps) = (vec![root], vec![]);
    while let Some(bit) = open.pop() {
        match &graph[bit.node()] {
            Node::And(parts) if bit.is_negated() => open.extend(parts.iter().map(|&part| !part)),
            _ => gaps.push(gap(graph, bit).filter(|gap| gap.2 > 0)?),
        }
        (open.len() + gaps.len() <= 4).then_some(())?;
    }
    Some(gaps)
}

/// For two items that may not overlap, how long the first is in each direction.
#[derive(Default)]
struct Clashes {
    lengths: FxHashMap<(Item, Item), (i64, i64)>,
    neighbours: FxHashMap<Item, Vec<Item>>,
    pairs: Vec<(Item, Item, Origin)>,
}

impl Clashes {
    fn add(&mut self, gaps: &[Gap], origin: Origin) -> Option<()> {
        let mut forwards = gaps.iter().filter(|gap| gap.0 < gap.1).sorted();
        let (across, up) =
            (*forwards.next()?, *forwards.next().unwrap_or(gaps.iter().find(|gap| gap.0 < gap.1)?));
        let back = |forward: Gap| {
            Some(gaps.iter().find(|gap| (gap.1, gap.0) == (forward.0, forward.1))?.2)
        };
        let (first, second, lengths) =
            ((across.0, up.0), (across.1, up.1), (back(across)?, back(up)?));
        (gaps.len() == if across == up { 2 } else { 4 }
            && (across == up) == (first == (across.0, across.0)))
            .then_some(())?;
        let is_new = self.lengths.insert((first, second), (across.2, up.2)).is_none();
        self.lengths.insert((second, first), lengths);
        if is_new {
            self.neighbours.entry(first).or_default().push(second);
            self.neighbours.entry(second).or_default().push(first);
            self.pairs.push((first, second, origin));
        }
        Some(())
    }

    /// The stretch that each item takes up in one direction. Its cell may mark its start, its end or
    /// its middle, so a gap is split into what lies after the first cell and before the second.
    fn tasks(&self, clique: &[Item], direction: usize) -> Vec<Task> {
        let split = |is_turned: bool| {
            let gap = |own: Item, other: Item| {
                let gaps =
                    self.lengths.get(&if is_turned { (other, own) } else { (own, other) })?;
                Some([gaps.0, gaps.1][direction])
            };
            let least = |own| clique.iter().filter_map(|&other| gap(own, other)).min().unwrap_or(0);
            let sides = clique.iter().map(|&own| least(own)).collect_vec();
            let tasks = clique.iter().zip(&sides).map(|(&own, side)| {
                let spare =
                    clique.iter().zip(&sides).filter_map(|it| Some(gap(*it.0, own)? - it.1));
                let rest = spare.min().unwrap_or(0);
                let offset = -if is_turned { *side } else { rest };
                Task { start: [own.0, own.1][direction], offset, length: side + rest, need: 1 }
            });
            tasks.collect_vec()
        };
        let total = |tasks: &Vec<Task>| tasks.iter().map(|task| task.length).sum::<i64>();
        std::cmp::max_by_key(split(true), split(false), total)
    }

    /// Groups of which every two clash, grown greedily until each pair is in one.
    fn cliques(&self) -> Vec<(Vec<Item>, Origin)> {
        let (mut cliques, mut covered, mut work) = (vec![], FxHashSet::default(), 0);
        for &(first, second, origin) in &self.pairs {
            if covered.contains(&(first, second)) || work > MOST_WORK {
                continue;
            }
            let mut clique = vec![first, second];
            for &item in &self.neighbours[&first] {
                work += clique.len();
                let fits = clique.iter().all(|&member| self.lengths.contains_key(&(member, item)));
                clique.extend((fits && clique.len() < MOST_TASKS).then_some(item));
            }
            let before = covered.len();
            covered.extend(clique.iter().copied().cartesian_product(clique.iter().copied()));
            let is_fresh = 4 * (covered.len() - before) >= clique.len() * clique.len();
            cliques.extend((clique.len() >= LEAST_TASKS && is_fresh).then_some((clique, origin)));
        }
        cliques
    }
}

impl Simplifier<'_> {
    pub(super) fn find_resources(&mut self) -> Result<(), Halt> {
        let graph = &self.flat.graph;
        let mut clashes = Clashes::default();
        for root in &self.roots {
            gaps(graph, root.bit).and_then(|gaps| clashes.add(&gaps, root.origin));
        }
        self.control.check()?;
        for (clique, origin) in clashes.cliques() {
            let origin = origin.unbound();
            let is_job = clique[0].0 == clique[0].1;
            let [across, up] = [0, 1].map(|direction| clashes.tasks(&clique, direction));
            for (along, other) in
                [(&across, &up), (&up, &across)].into_iter().take(if is_job { 1 } else { 2 })
            {
                let task = |(own, other): (&Task, &Task)| Task {
                    need: if is_job { 1 } else { other.length },
                    ..*own
                };
                self.structure.resources.push(Resource {
                    tasks: along.iter().zip(other).map(task).collect(),
                    frame: if is_job { vec![] } else { other.clone() },
                    origin,
                });
            }
        }
        Ok(())
    }
}
