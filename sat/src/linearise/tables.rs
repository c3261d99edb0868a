//! Writes a term that depends on one or two small cells as a table of their values.
//!
//! However a spec nests its look-ups and tests, such a term is then a sum over `x = a` and, where
//! that is not enough, over `x = a ∧ y = b`. Those add up to `x = a` again, which ties them far more
//! closely than each could be tied alone.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Builder;
use super::terms::Sum;
use crate::flat::{Bit, Node, NodeId, Supports};
use crate::relax::UNBOUNDED;

const MOST_VALUES: u64 = 32;
const MOST_PAIRS: u64 = 100;
/// Of all tables together.
const MOST_ENTRIES: usize = 200_000;

/// Positions among the values of two cells.
type Pair = [usize; 2];

#[derive(Default)]
pub(super) struct Tables {
    supports: Supports,
    sums: FxHashMap<NodeId, Option<Sum>>,
    /// The pairs that propagation does not rule out.
    possible: FxHashMap<[NodeId; 2], Vec<Pair>>,
    entries: usize,
    cells: Vec<i64>,
}

/// A number for each value of each cell, such that every entry is the sum of its two.
fn separated(entries: &[(Pair, i128)], counts: [usize; 2]) -> Option<[Vec<i128>; 2]> {
    let mut shares = counts.map(|count| vec![None; count]);
    let mut open = entries.to_vec();
    while !open.is_empty() {
        let is_linked = |&([a, b], _): &(Pair, i128)| shares[0][a].or(shares[1][b]).is_some();
        let ([a, b], entry) = open.swap_remove(open.iter().position(is_linked).unwrap_or(0));
        let known = shares[1][b].unwrap_or(0);
        let first = *shares[0][a].get_or_insert(entry - known);
        (first + *shares[1][b].get_or_insert(entry - first) == entry).then_some(())?;
    }
    Some(shares.map(|side| side.into_iter().map(|share| share.unwrap_or(0)).collect()))
}

fn commonest(numbers: impl Iterator<Item = i128>) -> i128 {
    let counts = numbers.counts().into_iter();
    counts.max_by_key(|&(number, count)| (count, -number.abs(), number)).map_or(0, |it| it.0)
}

impl Builder<'_> {
    /// `None` if the node is no such term, or is as plain as it can be already.
    pub(super) fn tabulated(&mut self, node: NodeId) -> Option<Sum> {
        if !self.tables.sums.contains_key(&node) {
            let sum = self.tabulate(node);
            self.tables.sums.insert(node, sum);
        }
        self.tables.sums[&node].clone()
    }

    fn tabulate(&mut self, node: NodeId) -> Option<Sum> {
        let graph = &mut self.encoder.flat.graph;
        let is_plain = match &graph[node] {
            Node::AtMost(subject, _) | Node::Equals(subject, _) => {
                matches!(graph[*subject], Node::Cell(_))
            }
            Node::Select(cases) => cases.iter().all(|case| case.1.scale == 0),
            Node::Cell(_) | Node::Flag(_) | Node::Sum(_) => return None,
            _ => false,
        };
        let [first, second] = self.tables.supports.of(graph, node, |_| true)?;
        let mut cells = [first.unwrap_or(Bit::TRUE.node()), second?];
        cells.sort_by_key(|&cell| graph.values(cell).len());
        let values = cells.map(|cell| graph.values(cell));
        let fits = values[1].len() <= MOST_VALUES
            && values[0].len() * values[1].len() <= MOST_PAIRS
            && self.tables.entries < MOST_ENTRIES;
        (fits && !(is_plain && first.is_none()) && !self.columns.contains_key(&node))
            .then_some(())?;

        let tests = [0, 1].map(|side| {
            let tests = values[side]
                .iter()
                .map(|value| self.encoder.graph().equals(cells[side].into(), value.into()));
            tests.collect_vec()
        });
        let pairs = self.possible_pairs(cells, &tests);
        let Tables { cells: assignment, entries, .. } = &mut self.tables;
        assignment.resize(assignment.len().max(second?.index()), 0);
        *entries += pairs.len();
        let entry = |pair: Pair| {
            for side in (0..2).filter(|&side| cells[side] != Bit::TRUE.node()) {
                assignment[cells[side].cell()] = values[side].nth(pair[side] as u64);
            }
            (pair, self.encoder.flat.graph.evaluate(node.into(), assignment).into())
        };
        let entries = pairs.into_iter().map(entry).collect_vec();
        match separated(&entries, [tests[0].len(), tests[1].len()]) {
            Some(shares) => Some(self.sum_by_values(&tests, &shares)),
            // A product with a Boolean is tied as closely by its cases.
            None => (tests[0].len() > 2).then(|| self.sum_by_pairs(&tests, &entries)),
        }
    }

    fn possible_pairs(&mut self, cells: [NodeId; 2], tests: &[Vec<Bit>; 2]) -> Vec<Pair> {
        if let Some(pairs) = self.tables.possible.get(&cells) {
            return pairs.clone();
        }
        tests[1].iter().for_each(|&test| _ = self.literal(test));
        let mut pairs = vec![];
        for (a, &own) in tests[0].iter().enumerate() {
            let partners = (0..tests[1].len())
                .filter(|&b| own == Bit::TRUE || !self.implies(own, [!tests[1][b]]));
            let partners = partners.collect_vec();
            // An entry of a partial function is pinned while it is unmapped.
            if partners.len() == 1 {
                let row = self.count_of([!own, tests[1][partners[0]]]);
                self.add_row(row, 1, UNBOUNDED);
            }
            pairs.extend(partners.into_iter().map(|b| [a, b]));
        }
        for tests in tests {
            let one = self.count_of(tests.clone());
            self.add_row(one, 1, 1);
        }
        self.tables.possible.entry(cells).or_insert(pairs).clone()
    }

    fn sum_by_values(&mut self, tests: &[Vec<Bit>; 2], shares: &[Vec<i128>; 2]) -> Sum {
        let mut sum = Sum::default();
        for (tests, shares) in tests.iter().zip(shares) {
            let usual = commonest(shares.iter().copied());
            sum.offset += usual;
            for (&test, share) in tests.iter().zip(shares) {
                self.add_bit(&mut sum, test, share - usual);
            }
        }
        sum
    }

    /// If most entries are the same, only the other pairs get columns.
    fn sum_by_pairs(&mut self, tests: &[Vec<Bit>; 2], entries: &[(Pair, i128)]) -> Sum {
        let usual = commonest(entries.iter().map(|entry| entry.1));
        let is_full = 3 * entries.iter().filter(|entry| entry.1 != usual).count() > entries.len();
        let entries = entries.iter().filter(|entry| is_full || entry.1 != usual);
        let extras = entries.map(|&(pair, entry)| (pair, entry - usual)).collect_vec();
        self.tie_pairs(tests, &extras, is_full).plus(&Sum { terms: vec![], offset: usual }, 1)
    }

    /// Gives each of the pairs a column, and sums their entries. `is_full` if no other can occur.
    fn tie_pairs(&mut self, tests: &[Vec<Bit>; 2], entries: &[(Pair, i128)], is_full: bool) -> Sum {
        let mut sum = Sum::default();
        let mut margins = tests.each_ref().map(|tests| vec![Sum::default(); tests.len()]);
        for &(pair, entry) in entries {
            let parts = [tests[0][pair[0]], tests[1][pair[1]]];
            let both = self.encoder.graph().and(parts[0], parts[1]);
            let own = self.opaque(both);
            // The margins say all that its own rows would.
            self.stand_ins.remove(&both.node());
            sum.add(&own, entry);
            (0..2).for_each(|side| margins[side][pair[side]].add(&own, 1));
            if !is_full {
                let row = self.count_of(parts).plus(&own, -1);
                self.add_row(row, -UNBOUNDED, 1);
            }
        }
        for (&test, margin) in tests.iter().flatten().zip(margins.into_iter().flatten()) {
            let row = self.count_of([test]).plus(&margin, -1);
            self.add_row(row, 0, if is_full { 0 } else { UNBOUNDED });
        }
        sum
    }

    /// Two rows of Booleans with one true in each are two small cells by another name, so the products
    /// of their members that the sum uses are tied as a table's pairs are.
    pub(super) fn tie_products(&mut self, sum: &Sum) {
        let exclusions = &self.encoder.exclusions;
        let groups = |term: &(usize, i128)| {
            let Node::And(parts) = &self.encoder.flat.graph[self.nodes[term.0]] else {
                return None;
            };
            let group = |bit: Bit| exclusions.group_of(bit);
            let [first, second] = <[Bit; 2]>::try_from(&parts[..]).ok()?.map(group);
            (first != second).then_some([first?.min(second?), first?.max(second?)])
        };
        let counts = sum.terms.iter().filter_map(groups).counts().into_iter().sorted();
        let tables = counts.filter_map(|([first, second], count)| {
            let tests =
                [exclusions.scales.get(&first)?.clone(), exclusions.scales.get(&second)?.clone()];
            let size = tests[0].len() * tests[1].len();
            (3 * count > size && size as u64 <= MOST_PAIRS).then_some(tests)
        });
        for tests in tables.collect_vec() {
            let pairs = (0..tests[0].len()).cartesian_product(0..tests[1].len());
            let pairs = pairs.filter(|&(a, b)| !self.implies(tests[0][a], [!tests[1][b]]));
            let entries = pairs.map(|(a, b)| ([a, b], 0)).collect_vec();
            self.tie_pairs(&tests, &entries, true);
        }
    }

    /// The bit as a column that no other row need define.
    pub(super) fn opaque(&mut self, bit: Bit) -> Sum {
        if self.encoder.graph().known(bit).is_none() {
            self.column(bit.node());
        }
        self.count_of([bit])
    }
}
