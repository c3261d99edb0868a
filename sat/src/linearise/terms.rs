//! Writes a term as a sum of columns.
//!
//! `cost[x]`, a sum of `toInt(x = v) * c` and a row of Booleans all come out alike: a column for
//! each value, and the cost as its factor.

use itertools::Itertools;

use super::Builder;
use super::rows::Demand;
use crate::flat::{Bit, Node, NodeId, View};

/// A choice among more cases than this, through nested choices, is a column of its own.
const MOST_NESTED_CASES: usize = 64;
/// The same for a choice that has integers among its cases.
const MOST_OPEN_CASES: usize = 3;
/// An integer with at most so many values gets a column for each.
pub(super) const MOST_VALUES: u64 = 300;
const MOST_PARTS_PROBED: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Sum {
    pub(super) terms: Vec<(usize, i128)>,
    pub(super) offset: i128,
}

impl Sum {
    pub(super) fn add(&mut self, other: &Sum, factor: i128) {
        self.terms.extend(other.terms.iter().map(|term| (term.0, term.1 * factor)));
        self.offset += other.offset * factor;
    }

    pub(super) fn plus(mut self, other: &Sum, factor: i128) -> Sum {
        self.add(other, factor);
        self
    }

    pub(super) fn merged(mut self) -> Sum {
        self.terms.sort_unstable();
        let same = self.terms.chunk_by(|a, b| a.0 == b.0);
        let terms = same.map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        Sum { terms: terms.filter(|term| term.1 != 0).collect(), ..self }
    }
}

impl Builder<'_> {
    pub(super) fn column(&mut self, node: NodeId) -> usize {
        *self.columns.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.bounds.push(self.encoder.flat.graph.bounds(node));
            self.nodes.len() - 1
        })
    }

    /// Lets one column serve for two tests that must agree, as those of channelled variables do.
    pub(super) fn merge_twins(&mut self, demands: &[Demand]) {
        let graph = &self.encoder.flat.graph;
        for Demand { bit, .. } in demands.iter().filter(|demand| demand.unless.is_empty()) {
            // A flag gives way to a test, which is tied to its integer only while it is a column.
            // Anything but a test of a cell might be written in terms of the flag again.
            let is_test = |bit: Bit| match graph[bit.node()] {
                Node::AtMost(of, _) | Node::Equals(of, _) => matches!(graph[of], Node::Cell(_)),
                _ => false,
            };
            let is_flag = |bit: Bit| matches!(graph[bit.node()], Node::Flag(_));
            if let Node::Xor(left, right) = graph[bit.node()]
                && let (earlier, later) =
                    if is_flag(left) && is_test(right) { (right, left) } else { (left, right) }
                && !self.columns.contains_key(&later.node())
                && [earlier, later].iter().all(|it| !matches!(graph[it.node()], Node::And(_)))
            {
                let twin = earlier.negated_if(bit.is_negated() == later.is_negated());
                self.twins.entry(later.node()).or_insert(twin);
            }
        }
    }

    pub(super) fn sum_of(&mut self, view: impl Into<View>) -> Sum {
        let mut sum = Sum::default();
        self.add_view(&mut sum, view.into(), 1, Bit::TRUE);
        sum
    }

    /// How many of the bits hold.
    pub(super) fn count_of(&mut self, bits: impl IntoIterator<Item = Bit>) -> Sum {
        let mut sum = Sum::default();
        bits.into_iter().for_each(|bit| self.add_bit(&mut sum, bit, 1));
        sum
    }

    pub(super) fn add_bit(&mut self, sum: &mut Sum, bit: Bit, factor: i128) {
        if let Some(truth) = self.encoder.graph().known(bit) {
            return sum.offset += factor * i128::from(truth);
        } else if factor == 0 {
            return;
        } else if bit.is_negated() {
            sum.offset += factor;
            return self.add_bit(sum, !bit, -factor);
        }
        let node = bit.node();
        if let Some(&twin) = self.twins.get(&node) {
            return self.add_bit(sum, twin, factor);
        }
        if !self.columns.contains_key(&node) && !self.stand_ins.contains_key(&node) {
            let stand_in = self.stand_in(node);
            self.stand_ins.insert(node, stand_in);
        }
        match self.stand_ins.get(&node) {
            Some(Some(stand_in)) => sum.add(stand_in, factor),
            _ => sum.terms.push((self.column(node), factor)),
        }
    }

    /// Gives a conjunction of two a column even if others add up to it, so that cliques can have it.
    pub(super) fn name_conjunction(&mut self, bit: Bit) {
        let node = bit.node();
        let is_pair = matches!(&self.encoder.graph()[node], Node::And(parts) if parts.len() == 2);
        if is_pair && bit.is_negated() && !self.columns.contains_key(&node) {
            let parts = self.count_of([Bit::of(node)]).merged();
            if parts.terms.len() > 1 {
                self.stand_ins.remove(&node);
                let own = Sum { terms: vec![(self.column(node), 1)], offset: 0 };
                self.add_row(parts.plus(&own, -1), 0, 0);
            }
        }
    }

    /// The one part of a conjunction that implies the others, or else the conjunction.
    pub(super) fn essential(&mut self, bit: Bit) -> Bit {
        match self.encoder.graph()[bit.node()].clone() {
            Node::And(parts) if !bit.is_negated() && parts.len() <= MOST_PARTS_PROBED => {
                let mut candidates = parts.iter().copied();
                candidates.find(|&part| self.implies(part, parts.iter().copied())).unwrap_or(bit)
            }
            _ => bit,
        }
    }

    /// A sum of simpler columns that always equals the Boolean node.
    fn stand_in(&mut self, node: NodeId) -> Option<Sum> {
        match self.encoder.graph()[node].clone() {
            Node::And(parts) => {
                let essential = self.essential(Bit::of(node));
                if essential != Bit::of(node) {
                    return Some(self.count_of([essential]));
                }
                let failures = parts.iter().map(|&part| !part).collect_vec();
                let one = Sum { terms: vec![], offset: 1 };
                self.exclude_each_other(&failures).then(|| one.plus(&self.count_of(failures), -1))
            }
            ref test @ (Node::AtMost(subject, value) | Node::Equals(subject, value)) => {
                let is_bound = matches!(test, Node::AtMost(..));
                let graph = self.encoder.graph();
                match graph[subject].clone() {
                    Node::Select(cases) if cases.iter().all(|case| case.1.scale == 0) => {
                        let passes = |entry: i64| entry == value || is_bound && entry < value;
                        let passing = cases.iter().filter(|case| passes(case.1.offset));
                        Some(self.count_of(passing.map(|case| case.0)))
                    }
                    Node::Cell(_) if graph.values(subject).len() <= MOST_VALUES => None,
                    _ if is_bound => None,
                    _ => {
                        let [own, below] = [0, 1]
                            .map(|less| graph.at_most(subject.into(), i128::from(value) - less));
                        Some(self.count_of([own]).plus(&self.count_of([below]), -1))
                    }
                }
            }
            _ => None,
        }
    }

    /// How many columns it takes to spell the node out case by case.
    fn breadth(&self, node: NodeId, depth: usize) -> usize {
        let graph = &self.encoder.flat.graph;
        let total = |parts: &mut dyn Iterator<Item = NodeId>| {
            let mut parts = parts.map(|part| self.breadth(part, depth + 1));
            parts.try_fold(0, |all, own| Some(all + own).filter(|&all| all <= MOST_NESTED_CASES))
        };
        match &graph[node] {
            _ if depth > 4 => None,
            Node::Select(cases) => total(&mut cases.iter().map(|case| case.1.node)),
            Node::Sum(terms) => total(&mut terms.iter().map(|term| term.0)),
            other if other.is_bool() => Some(1),
            _ => Some(MOST_NESTED_CASES / MOST_OPEN_CASES),
        }
        .unwrap_or(MOST_NESTED_CASES + 1)
    }

    /// Adds a multiple of what is the view while the condition holds, and otherwise zero.
    fn add_view(&mut self, sum: &mut Sum, view: View, factor: i128, condition: Bit) {
        let view = self.encoder.graph().settled_view(view);
        self.add_bit(sum, condition, factor * i128::from(view.offset));
        let (node, factor) = (view.node, factor * i128::from(view.scale));
        let is_table = |cases: &[(Bit, View)]| {
            condition == Bit::TRUE && cases.iter().all(|it| it.1.scale == 0)
        };
        match self.encoder.graph()[node].clone() {
            _ if factor == 0 || condition == Bit::FALSE => {}
            _ if condition == Bit::TRUE
                && let Some(table) = self.tabulated(node) =>
            {
                sum.add(&table, factor)
            }
            other if other.is_bool() => {
                let both = self.encoder.graph().and(condition, Bit::of(node));
                self.add_bit(sum, both, factor);
            }
            Node::Sum(terms) => terms
                .iter()
                .for_each(|&term| self.add_view(sum, View::term(term), factor, condition)),
            Node::Select(cases)
                if is_table(&cases) || self.breadth(node, 0) <= MOST_NESTED_CASES =>
            {
                let guards = cases
                    .iter()
                    .map(|case| self.encoder.graph().and(condition, case.0))
                    .collect_vec();
                if self.partitions.insert((node, condition)) {
                    let partition =
                        self.count_of(guards.clone()).plus(&self.count_of([condition]), -1);
                    self.add_row(partition, 0, 0);
                }
                cases
                    .iter()
                    .zip(guards)
                    .for_each(|(case, guard)| self.add_view(sum, case.1, factor, guard));
            }
            // The greatest of some chosen numbers rises by a step for each that one of them reaches.
            Node::Max(views)
                if condition == Bit::TRUE
                    && views.len() <= MOST_NESTED_CASES
                    && views.iter().all(|it| self.encoder.flat.graph[it.node].is_bool()) =>
            {
                let values = self.encoder.graph().values(node).iter().map(i128::from).collect_vec();
                sum.offset += factor * values[0];
                for (low, high) in values.into_iter().tuple_windows() {
                    let reaches = self.encoder.graph().at_least(node.into(), high);
                    self.add_bit(sum, reaches, factor * (high - low));
                }
            }
            _ if condition == Bit::TRUE => sum.terms.push((self.column(node), factor)),
            _ => self.add_guarded(sum, node, factor, condition),
        }
    }

    /// A cell that is pinned while it is not in use needs no product with its condition.
    fn add_guarded(&mut self, sum: &mut Sum, node: NodeId, factor: i128, condition: Bit) {
        let graph = self.encoder.graph();
        let low = i128::from(graph.bounds(node).0);
        let pinned = matches!(graph[node], Node::Cell(_)).then(|| graph.at_most(node.into(), low));
        if let Some(pinned) = pinned.filter(|&pinned| self.implies(!condition, [pinned])) {
            sum.terms.push((self.column(node), factor));
            self.add_bit(sum, !condition, -factor * low);
            let link = self.count_of([condition, pinned]);
            return self.add_row(link, 1, 2);
        }
        let product = self.encoder.graph().choose(condition, node.into(), View::ZERO);
        sum.offset += factor * i128::from(product.offset);
        sum.terms.extend(
            (product.scale != 0)
                .then(|| (self.column(product.node), factor * i128::from(product.scale))),
        );
    }
}
