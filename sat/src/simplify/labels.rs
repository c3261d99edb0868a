//! Breaks the symmetry of values that are mere labels, such as colours.
//!
//! Any solution can be relabelled so that, in a chosen order of the cells, each new label is the
//! least one not used yet. The order starts with cells that must all differ, which so get fixed
//! labels: the size of that clique is then a bound that needs no search. Relabelling in this way
//! never raises the greatest label, so that may be bounded or minimised as well.

use essence_lang::control::Halt;
use essence_lang::model::{Purpose, Variable};
use essence_lang::spec::Type;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Simplifier;
use super::cliques::edge_of;
use super::symmetry::Relabelling;
use crate::encode::catalogue;
use crate::flat::{Bit, Graph, Node, NodeId, Rewrite, Root, View};
use crate::ground::declared_at;
use crate::origin::Origin;

const SMALLEST_CLIQUE: usize = 3;
const MOST_CELLS: usize = 2000;
const MOST_GATES: usize = 100_000;
const MOST_SEEDS: usize = 200;

/// The cell, and the rest of what the bit says, if that is `cell ≤ other + constant`.
fn ceiling(
    graph: &Graph,
    bit: Bit,
    is_own: impl Fn(NodeId) -> bool,
) -> Option<(NodeId, (NodeId, i64))> {
    let Node::AtMost(sum, limit) = graph[bit.node()] else { return None };
    let Node::Sum(terms) = &graph[sum] else { return None };
    let (cell, other, limit) = match (&terms[..], bit.is_negated()) {
        (&[(first, 1), (second, -1)], false) => (first, second, limit),
        (&[(first, 1), (second, -1)], true) => (second, first, -limit - 1),
        _ => return None,
    };
    let is_apart = matches!(graph[other], Node::Cell(_)) && !is_own(other);
    (is_own(cell) && is_apart).then_some((cell, (other, limit)))
}

/// The vertices, each next one having the most neighbours among those before it, and how many of
/// the first are a clique. That is the largest of those grown greedily from each vertex.
fn clique_first(neighbours: &[FxHashSet<usize>]) -> (Vec<usize>, usize) {
    let seeds = (0..neighbours.len()).sorted_by_key(|&it| neighbours[it].len()).rev();
    let cliques = seeds.take(MOST_SEEDS).map(|seed| {
        let (mut clique, mut rest) =
            (vec![seed], neighbours[seed].iter().copied().sorted().collect_vec());
        let fit = |rest: &[usize], it: usize| {
            rest.iter().take(64).filter(|other| neighbours[it].contains(other)).count()
        };
        while let Some(next) = rest.iter().copied().max_by_key(|&it| fit(&rest, it)) {
            clique.push(next);
            rest.retain(|other| neighbours[next].contains(other));
        }
        clique
    });
    let degrees = |clique: &[usize]| clique.iter().map(|&it| neighbours[it].len()).sum::<usize>();
    let mut order =
        cliques.max_by_key(|clique| (clique.len(), degrees(clique))).unwrap_or_default();
    let (size, mut ties) = (order.len(), vec![Some(0); neighbours.len()]);
    for position in 0..neighbours.len() {
        if position == order.len() {
            order.extend((0..ties.len()).max_by_key(|&it| (ties[it], neighbours[it].len())));
        }
        ties[order[position]] = None;
        neighbours[order[position]]
            .iter()
            .for_each(|&it| ties[it] = ties[it].map(|count| count + 1));
    }
    (order, size)
}

impl Simplifier<'_> {
    /// The constraints for the first matrix of labels that has a clique. They go with no other
    /// breaking, so the model's own is ignored here.
    pub(super) fn order_labels(&mut self) -> Result<Option<Vec<Root>>, Halt> {
        let model = self.model;
        let roots = self.roots.iter().filter(|root| !self.is_declared_symmetry(root));
        let roots = roots.map(|root| root.bit).collect_vec();
        for variable in &model.variables {
            self.control.check()?;
            let (cells, values) = (variable.cell_count(), variable.domain.values.len());
            if values >= 3
                && cells <= MOST_CELLS
                && values.saturating_mul(cells as u64) <= MOST_GATES as u64
            {
                let (order, clique) = clique_first(&self.neighbours(variable, &roots));
                if (SMALLEST_CLIQUE..cells).contains(&clique) && self.are_labels(variable, &roots) {
                    return Ok(Some(self.precedence(variable, &order, clique)));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn is_declared_symmetry(&self, root: &Root) -> bool {
        root.origin
            .constraint()
            .is_some_and(|it| self.model.constraints[it].purpose == Purpose::Symmetry)
    }

    /// Whether relabelling is just what renaming the model's unnamed type does.
    pub(super) fn labels_are_unnamed(&self) -> bool {
        let is_unnamed = |ty: &Type| matches!(ty, Type::Unnamed(_));
        matches!(&self.model.variables[..], [only] if is_unnamed(&only.domain.shown.ty)
            && only.indices.iter().all(|axis| matches!(axis.shown.ty, Type::Int | Type::Enum(_) | Type::Bool)))
    }

    fn neighbours(&self, variable: &Variable, roots: &[Bit]) -> Vec<FxHashSet<usize>> {
        let (graph, count) = (&self.flat.graph, variable.cell_count());
        let place = |node: NodeId| {
            node.index().checked_sub(variable.first_cell + 1).filter(|&it| it < count)
        };
        let mut neighbours = vec![FxHashSet::default(); count];
        for &root in roots {
            let apart = match (&graph[root.node()], edge_of(graph, root)) {
                (_, Some((first, second, 0))) => vec![first, second],
                (Node::AllDifferent(items), _) if !root.is_negated() && items.len() <= 64 => items
                    .iter()
                    .filter(|it| it.0 == Bit::TRUE && it.1 == it.1.node.into())
                    .map(|it| it.1.node)
                    .collect(),
                _ => continue,
            };
            for (first, second) in apart
                .into_iter()
                .filter_map(place)
                .tuple_combinations()
                .filter(|it: &(_, _)| it.0 != it.1)
            {
                neighbours[first].insert(second);
                neighbours[second].insert(first);
            }
        }
        neighbours
    }

    /// A swap and a rotation of the values generate every relabelling.
    fn are_labels(&mut self, variable: &Variable, roots: &[Bit]) -> bool {
        let cells = variable.first_cell..variable.first_cell + variable.cell_count();
        let is_own = |node: NodeId| node.index() > 0 && cells.contains(&node.cell());
        let graph = &mut self.flat.graph;
        let ceilings = roots.iter().filter_map(|&root| ceiling(graph, root, is_own));
        let shared = ceilings.unique().map(|it| it.1).counts();
        let is_shared =
            |root: Bit| ceiling(graph, root, is_own).is_some_and(|it| shared[&it.1] == cells.len());
        let facts: FxHashSet<Bit> =
            roots.iter().copied().filter(|&root| !is_shared(root)).collect();
        let is_greatest = |cost: &View| match &graph[cost.node] {
            Node::Max(views) if cost.scale > 0 && views.len() == cells.len() => views
                .iter()
                .all(|it| is_own(it.node) && it.scale == 1 && it.offset == views[0].offset),
            _ => false,
        };
        let costs = self.costs.iter().copied().filter(|cost| !is_greatest(cost)).collect_vec();
        let values = variable.domain.values.iter().collect_vec();
        let holds = [&values[..2], &values[..]].into_iter().all(|cycle| {
            let relabelling = Relabelling { cells: cells.clone(), cycle: cycle.into() };
            let mut rewrite = Rewrite::new(graph, &relabelling);
            let mut kept = roots.iter().filter(|root| facts.contains(root));
            costs.iter().all(|&cost| rewrite.view(cost) == cost)
                && kept.all(|&root| facts.contains(&rewrite.bit(root)))
        });
        !graph.take_overflow() && holds
    }

    fn precedence(&mut self, variable: &Variable, order: &[usize], clique: usize) -> Vec<Root> {
        let graph = &mut self.flat.graph;
        let values = variable.domain.values.iter().map(i128::from).collect_vec();
        let cells = order
            .iter()
            .map(|&it| View::of(NodeId::of_cell(variable.first_cell + it)))
            .collect_vec();
        let mut bits = cells
            .iter()
            .zip(&values)
            .take(clique)
            .map(|(&cell, &value)| graph.equals(cell, value))
            .collect_vec();
        for (rank, (&value, &next)) in values.iter().tuple_windows().enumerate().skip(clique - 1) {
            let mut none_above = Bit::TRUE;
            for &cell in cells.iter().skip(rank + 1) {
                let (within, follows) = (graph.at_most(cell, value), graph.at_most(cell, next));
                bits.push(graph.or(!none_above, follows));
                none_above = graph.and(none_above, within);
            }
            let [own, later] = [value, next].map(|value| {
                let takers = cells.iter().map(|&cell| graph.equals(cell, value)).collect();
                graph.any(takers)
            });
            bits.push(graph.or(own, !later));
        }
        let origin = Origin::new(None, declared_at(self.model, variable));
        bits.into_iter().map(|bit| Root { bit, origin, label: Some(&catalogue::LABELS) }).collect()
    }
}
