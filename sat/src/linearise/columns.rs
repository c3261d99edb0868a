//! The rows that tie each column to its operands.

use itertools::Itertools;

use super::Builder;
use super::terms::{MOST_VALUES, Sum};
use crate::flat::{Bit, Node, NodeId, View};
use crate::relax::UNBOUNDED;

/// A choice with more cases is tied only to the bounds of each.
const MOST_CASES_TIED: usize = 4;
/// A longer conjunction implies its parts in the program only if the objective charges for it.
const MOST_PARTS_TIED: usize = 12;
/// With so few values, bounds on an integer are tests of its values.
const FEW_VALUES: u64 = 4;
/// The same for one that no sum uses as a number.
const FEW_NAMES: u64 = 12;

impl Builder<'_> {
    pub(super) fn define_columns(&mut self) {
        let mut tied = 0;
        while tied < self.nodes.len() && self.halt.is_none() {
            while let Some(&node) = self.nodes.get(self.defined) {
                self.defined += 1;
                // A node that has no stand-in on record was made a column as it is, on purpose.
                let is_opaque =
                    self.encoder.graph()[node].is_bool() && !self.stand_ins.contains_key(&node);
                if !is_opaque && !self.is_full() {
                    self.define(node);
                }
            }
            let graph = &self.encoder.flat.graph;
            let subject = |&node: &NodeId| match graph[node] {
                _ if self.arcs.contains(&node) => None,
                Node::AtMost(subject, _) | Node::Equals(subject, _) => Some(subject),
                _ => None,
            };
            let mut tests =
                self.nodes.iter().filter_map(|node| Some((subject(node)?, *node))).into_group_map();
            let changed =
                self.nodes[tied..].iter().flat_map(|node| subject(node).into_iter().chain([*node]));
            let changed = changed.filter_map(|subject| tests.remove_entry(&subject)).collect_vec();
            tied = self.nodes.len();
            for (subject, tests) in changed {
                if !self.is_full() {
                    self.tie_tests(subject, &tests);
                }
            }
        }
    }

    fn own(&mut self, node: NodeId) -> Sum {
        Sum { terms: vec![(self.column(node), 1)], offset: 0 }
    }

    fn define(&mut self, node: NodeId) {
        let own = self.own(node);
        match self.encoder.graph()[node].clone() {
            Node::And(parts) => {
                for &part in parts.iter().filter(|_| parts.len() <= MOST_PARTS_TIED) {
                    let row = self.count_of([part]).plus(&own, -1);
                    self.add_row(row, 0, UNBOUNDED);
                }
                let row = self.count_of(parts.iter().map(|&part| !part)).plus(&own, 1);
                self.add_row(row, 1, UNBOUNDED);
            }
            Node::Xor(left, right) => {
                for (first, second) in [false, true].into_iter().cartesian_product([false, true]) {
                    let result = Bit::of(node).negated_if(first == second);
                    let row =
                        self.count_of([left.negated_if(first), right.negated_if(second), result]);
                    self.add_row(row, 1, UNBOUNDED);
                }
            }
            Node::Max(views) => views.iter().for_each(|&view| self.exceed(&own, view, 1)),
            Node::Abs(view) => [1, -1].into_iter().for_each(|sign| self.exceed(&own, *view, sign)),
            Node::Select(cases) => self.tie_cases(&own, &cases),
            _ => {}
        }
    }

    fn exceed(&mut self, own: &Sum, view: View, sign: i128) {
        let row = own.clone().plus(&self.sum_of(view), -sign);
        self.add_row(row, 0, UNBOUNDED);
    }

    fn tie_cases(&mut self, own: &Sum, cases: &[(Bit, View)]) {
        let (mut above_least, mut below_most) = (own.clone(), own.clone());
        for &(guard, view) in cases {
            let (low, high) = self.encoder.graph().range(view);
            self.add_bit(&mut above_least, guard, -low);
            self.add_bit(&mut below_most, guard, -high);
            if cases.len() <= MOST_CASES_TIED && low < high {
                let difference = own.clone().plus(&self.sum_of(view), -1);
                self.bound_unless(difference, 0, 0, &[!guard]);
            }
        }
        self.add_row(above_least, 0, UNBOUNDED);
        self.add_row(below_most, -UNBOUNDED, 0);
        let partition = self.count_of(cases.iter().map(|case| case.0));
        self.add_row(partition, 1, 1);
    }

    /// Ties the columns that compare one integer with constants to it, and to each other.
    fn tie_tests(&mut self, subject: NodeId, tests: &[NodeId]) {
        let graph = self.encoder.graph();
        let limits = tests.iter().filter_map(|&test| match graph[test] {
            Node::AtMost(_, limit) => Some((i128::from(limit), Bit::of(test))),
            _ => None,
        });
        let limits = limits.sorted().collect_vec();
        let is_cell = matches!(graph[subject], Node::Cell(_));
        let count = if is_cell { graph.values(subject).len() } else { u64::MAX };
        let is_column = !is_cell || self.columns.contains_key(&subject);
        if count <= if is_column { FEW_VALUES } else { FEW_NAMES }
            || count <= MOST_VALUES && count <= FEW_VALUES * (tests.len() - limits.len()) as u64
        {
            return self.tie_values(subject, &limits, is_column);
        }
        for &test in tests {
            let graph = self.encoder.graph();
            if let Node::Equals(_, value) = graph[test] {
                let [own, below] =
                    [0, 1].map(|less| graph.at_most(subject.into(), i128::from(value) - less));
                let row = self.count_of([below, Bit::of(test), !own]);
                self.add_row(row, 1, 1);
            }
        }
        for pair in limits.windows(2) {
            let row = self.count_of([!pair[0].1, pair[1].1]);
            self.add_row(row, 1, 2);
        }
        if is_column {
            let (low, high) = self.encoder.graph().range(subject.into());
            let values = self.encoder.graph().values(subject);
            let after = |limit| i128::from(values.nth(values.rank(limit).min(values.len() - 1)));
            let (mut above, mut below) = (self.sum_of(subject), self.sum_of(subject));
            for (position, &(limit, within)) in limits.iter().enumerate() {
                let previous = position.checked_sub(1).map_or(low, |it| after(limits[it].0));
                let next = limits.get(position + 1).map_or(high, |next| next.0);
                self.add_bit(&mut above, !within, previous - after(limit));
                self.add_bit(&mut below, within, next - limit);
            }
            self.add_row(above, low, UNBOUNDED);
            self.add_row(below, -UNBOUNDED, high);
        }
    }

    /// The cell has exactly one of its values.
    fn tie_values(&mut self, cell: NodeId, limits: &[(i128, Bit)], is_column: bool) {
        let graph = self.encoder.graph();
        let values = graph.values(cell).iter().map(i128::from);
        let tests = values.map(|value| (value, graph.equals(cell.into(), value))).collect_vec();
        let (mut total, mut since, mut limits) =
            (Sum::default(), Sum::default(), limits.iter().peekable());
        for &(value, test) in &tests {
            self.add_bit(&mut total, test, value);
            self.add_bit(&mut since, test, 1);
            if let Some(&(_, within)) = limits.next_if(|limit| limit.0 == value) {
                let own = self.count_of([within]);
                self.add_row(since.plus(&own, -1), 0, 0);
                since = own;
            }
        }
        let one = self.count_of(tests.iter().map(|test| test.1));
        self.add_row(one, 1, 1);
        if is_column {
            let row = total.plus(&self.own(cell), -1);
            self.add_row(row, 0, 0);
        }
    }
}
