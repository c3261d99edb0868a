//! The rows that the constraints state.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Builder;
use super::terms::{MOST_VALUES, Sum};
use crate::flat::{Bit, Graph, Node, NodeId, View};
use crate::relax::UNBOUNDED;

const MOST_DEMANDS: usize = 200_000;
const DEEPEST: usize = 4;
/// A sum under a condition says little unless it is long, as a capacity is.
const LONG_SUM: usize = 5;

/// The bit holds, unless one of the others does.
pub(super) struct Demand {
    pub(super) bit: Bit,
    pub(super) unless: Vec<Bit>,
}

impl Demand {
    /// Whether it is more than a clause.
    pub(super) fn is_sum(&self, graph: &Graph) -> bool {
        match graph[self.bit.node()] {
            Node::AtMost(subject, _) | Node::Equals(subject, _) => match &graph[subject] {
                Node::Sum(terms) if terms.len() >= LONG_SUM => true,
                _ => self.unless.is_empty(),
            },
            Node::AllDifferent(_) => true,
            _ => false,
        }
    }
}

/// Takes the constraints apart. A choice between two comparisons says next to nothing, and is left out.
pub(super) fn demands(graph: &mut Graph, roots: &[Bit], arcs: &FxHashSet<NodeId>) -> Vec<Demand> {
    let mut all = vec![];
    for &root in roots {
        split(graph, arcs, root, &[], DEEPEST, &mut all);
    }
    all
}

fn split(
    graph: &mut Graph,
    arcs: &FxHashSet<NodeId>,
    bit: Bit,
    unless: &[Bit],
    depth: usize,
    into: &mut Vec<Demand>,
) {
    if depth == 0 || graph.known(bit) == Some(true) || into.len() > MOST_DEMANDS {
        return;
    }
    let is_comparison = |graph: &Graph, bit: Bit| match graph[bit.node()] {
        Node::AtMost(subject, _) | Node::Equals(subject, _) => {
            !matches!(graph[subject], Node::Cell(_)) && !arcs.contains(&bit.node())
        }
        _ => false,
    };
    match (graph[bit.node()].clone(), !bit.is_negated()) {
        (Node::And(parts), true) => {
            parts.iter().for_each(|&part| split(graph, arcs, part, unless, depth - 1, into))
        }
        (Node::And(parts), false) => {
            let mut options = parts.iter().map(|&part| !part).collect_vec();
            let is_conjunction =
                |it: &Bit| matches!(graph[it.node()], Node::And(_)) && graph.uses(it.node()) <= 1;
            let comparisons = options.iter().positions(|&it| is_comparison(graph, it));
            let Ok(comparison) = comparisons.at_most_one() else { return };
            let conjunction = options.iter().positions(is_conjunction).exactly_one().ok();
            let test = options
                .iter()
                .position(|it| matches!(graph[it.node()], Node::AtMost(..) | Node::Equals(..)));
            let main = options.swap_remove(comparison.or(conjunction).or(test).unwrap_or(0));
            options.extend(unless);
            match comparison.or(conjunction) {
                Some(_) => split(graph, arcs, main, &options, depth - 1, into),
                None => into.push(Demand { bit: main, unless: options }),
            }
        }
        (Node::AtMost(subject, limit), holds) => match graph[subject].clone() {
            Node::Select(cases)
                if cases.iter().any(|case| case.1.scale != 0) && !arcs.contains(&bit.node()) =>
            {
                for &(guard, view) in cases.iter() {
                    let own = graph.at_most(view, limit.into()).negated_if(!holds);
                    split(graph, arcs, own, &[unless, &[!guard]].concat(), depth - 1, into);
                }
            }
            _ => into.push(Demand { bit, unless: unless.into() }),
        },
        _ => into.push(Demand { bit, unless: unless.into() }),
    }
}

impl Builder<'_> {
    pub(super) fn require(&mut self, Demand { bit, unless }: &Demand) {
        let graph = &self.encoder.flat.graph;
        let is_sum = |node| matches!(graph[node], Node::Sum(_));
        let (subject, low, high) = match (graph[bit.node()].clone(), !bit.is_negated()) {
            _ if self.is_full() => return,
            (Node::AtMost(sum, limit), true) if is_sum(sum) => (sum, -UNBOUNDED, limit.into()),
            (Node::AtMost(sum, limit), false) if is_sum(sum) => {
                (sum, i128::from(limit) + 1, UNBOUNDED)
            }
            (Node::Equals(sum, total), true) if is_sum(sum) => (sum, total.into(), total.into()),
            (Node::AllDifferent(items), true) if unless.is_empty() => return self.differ(&items),
            (Node::Equals(sum, _), false) if is_sum(sum) => return,
            (Node::AllDifferent(_), _) => return,
            (Node::Xor(left, right), differ) => {
                let both = self.count_of([left, right.negated_if(!differ)]);
                return self.bound_unless(both, 1, 1, unless);
            }
            _ => {
                if let [other] = unless[..] {
                    [other, *bit].into_iter().for_each(|bit| self.name_conjunction(bit));
                }
                let clause = self.count_of(unless.iter().copied().chain([*bit]));
                return self.add_row(clause, 1, UNBOUNDED);
            }
        };
        let sum = self.sum_of(subject);
        self.bound_unless(sum, low, high, unless);
    }

    /// Each of those bits makes room for the sum to be as far out as it can.
    pub(super) fn bound_unless(&mut self, sum: Sum, low: i128, high: i128, unless: &[Bit]) {
        if unless.is_empty() {
            return self.add_row(sum, low, high);
        }
        let (sum, excuses) = (sum.merged(), self.count_of(unless.iter().copied()));
        let (mut least, mut most) = (sum.offset, sum.offset);
        for &(column, factor) in &sum.terms {
            let ends =
                [self.bounds[column].0, self.bounds[column].1].map(|end| factor * i128::from(end));
            (least, most) = (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]));
        }
        if low > least {
            self.add_row(sum.clone().plus(&excuses, low - least), low, UNBOUNDED);
        }
        if high < most {
            self.add_row(sum.plus(&excuses, high - most), -UNBOUNDED, high);
        }
    }

    fn differ(&mut self, items: &[(Bit, View)]) {
        let graph = self.encoder.graph();
        let is_total = items.iter().all(|item| item.0 == Bit::TRUE);
        let ranges = items.iter().map(|item| graph.range(item.1));
        let (low, high) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let count = items.len() as i128;
        // A column for each value pays only where the cost or a sum has use for such columns too.
        let is_used = |view: View| {
            let graph = &self.encoder.flat.graph;
            let is_test =
                |&node: &_| matches!(graph[node], Node::Equals(subject, _) if subject == view.node);
            self.nodes.iter().any(is_test)
        };
        let has_values =
            high - low < MOST_VALUES.into() && items.iter().take(3).any(|it| is_used(it.1));
        for value in (low..=high).take_while(|_| has_values) {
            let graph = self.encoder.graph();
            let takers = items.iter().map(|&(guard, view)| {
                let has_value = graph.equals(view, value);
                graph.and(guard, has_value)
            });
            let takers = takers.collect_vec();
            let takers = self.count_of(takers);
            self.add_row(takers, (is_total && high - low + 1 == count).into(), 1);
        }
        if is_total && items.iter().any(|item| self.columns.contains_key(&item.1.node)) {
            let total =
                items.iter().fold(Sum::default(), |all, item| all.plus(&self.sum_of(item.1), 1));
            let spread = count * (count - 1) / 2;
            self.add_row(total, count * low + spread, count * high - spread);
        }
    }
}
