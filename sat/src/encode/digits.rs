//! The binary digits of any integer node.

use itertools::Itertools;

use super::adder::{Binary, Weighted, width};
use super::{Encoder, catalogue};
use crate::flat::{Bit, Node, NodeId, View, Wire};

/// A node with at most so many values gets its digits from its bounds, by listing them.
const MOST_LISTED: u64 = 32;

impl Encoder {
    /// Digits that are variables in their own right.
    pub(super) fn own_digits(&mut self, node: NodeId) -> Binary {
        let (low, high) = self.flat.graph.range(View::of(node));
        let digit = |place| self.graph().gate(Node::Wire(Wire::Digit(node, place)));
        Binary { digits: (0..width(high - low)).map(digit).collect(), offset: low }
    }

    pub(super) fn weighted(&mut self, view: View) -> Weighted {
        let mut sum = Weighted { bits: vec![], offset: view.offset.into() };
        self.add_term(&mut sum, view.node, view.scale);
        sum
    }

    fn add_term(&mut self, sum: &mut Weighted, node: NodeId, scale: i64) {
        let (low, high) = self.flat.graph.range(View::of(node));
        if self.graph().values(node).len() > 2 {
            return sum.add(&Weighted::from(&self.binary(node)), scale.into());
        }
        sum.offset += low * i128::from(scale);
        if low < high {
            let is_high = !self.graph().at_most(View::of(node), low);
            sum.add_bit(is_high, (high - low) * i128::from(scale));
        }
    }

    pub(super) fn binary(&mut self, node: NodeId) -> Binary {
        if let Some(binary) = self.binaries.get(&node) {
            return binary.clone();
        }
        let (low, high) = self.flat.graph.range(View::of(node));
        if self.is_halted() {
            return Binary { digits: [].into(), offset: low };
        }
        let is_listed = !self.is_wide(node) && self.graph().values(node).len() <= MOST_LISTED;
        let binary = match self.flat.graph[node].clone() {
            Node::Sum(terms) => {
                let mut sum = Weighted::default();
                terms.iter().for_each(|&(term, scale)| self.add_term(&mut sum, term, scale));
                self.add_up(&sum, high)
            }
            Node::Product(factors) => {
                let (left, right) = (self.weighted(factors[0]), self.weighted(factors[1]));
                let product = self.multiply(&left, &right);
                self.add_up(&product, high)
            }
            Node::Select(cases) => self.selected_digits(&cases, low, high),
            Node::Abs(inner) if !is_listed => {
                let is_positive = self.graph().at_least(*inner, 0);
                let negated = self.graph().negate(*inner);
                self.selected_digits(&[(is_positive, *inner), (!is_positive, negated)], low, high)
            }
            Node::Max(views) if !is_listed => {
                let mut greatest = views[0];
                for &view in &views[1..] {
                    let keeps = self.graph().less_equal(view, greatest);
                    greatest = self.graph().choose(keeps, greatest, view);
                    // Working from the bottom up keeps the recursion shallow.
                    self.weighted(greatest);
                }
                let greatest = self.weighted(greatest);
                self.add_up(&greatest, high)
            }
            Node::Quotient(_) if !is_listed => self.own_digits(node),
            Node::Cell(_) if self.is_wide(node) || self.lazy_cells.contains(&node) => {
                self.own_digits(node)
            }
            _ => self.listed_digits(node),
        };
        self.binaries.insert(node, binary.clone());
        binary
    }

    fn listed_digits(&mut self, node: NodeId) -> Binary {
        let (low, high) = self.flat.graph.range(View::of(node));
        let values = self.graph().values(node);
        let digits = (0..width(high - low)).map(|place| {
            let is_set = |value: &i64| (i128::from(*value) - low) >> place & 1 == 1;
            let runs = values.iter().chunk_by(is_set);
            let runs = runs.into_iter().filter(|run| run.0);
            let ends = runs.filter_map(|run| run.1.minmax().into_option());
            let graph = &mut self.flat.graph;
            let each = ends.map(|(a, b)| graph.between(View::of(node), a.into(), b.into()));
            let each = each.collect();
            graph.any(each)
        });
        Binary { digits: digits.collect(), offset: low }
    }

    /// A case that holds is between `low` and `high`. The others' digits may be anything.
    fn selected_digits(&mut self, cases: &[(Bit, View)], low: i128, high: i128) -> Binary {
        let mut sums = cases.iter().map(|case| self.weighted(case.1)).collect_vec();
        let offset = sums.iter().map(|sum| sum.offset).min().unwrap_or(low);
        let binaries = sums.iter_mut().map(|sum| {
            sum.add_bit(Bit::TRUE, sum.offset - offset);
            sum.offset = offset;
            self.add_up(sum, high)
        });
        let binaries = binaries.collect_vec();
        let digits = (0..width(high - offset)).map(|place| {
            let graph = &mut self.flat.graph;
            let each = cases.iter().zip(&binaries);
            let each = each.map(|(case, binary)| graph.and(case.0, binary.digit(place))).collect();
            graph.any(each)
        });
        Binary { digits: digits.collect(), offset }
    }

    /// Fixes a quotient's digits: what they leave of the dividend lies between 0 and the divisor.
    /// Those of a cell that has no variables of its own spell its integer.
    pub(super) fn define_digits(&mut self, node: NodeId) {
        if !self.mark_defined(Bit::of(node)) {
            return;
        } else if self.lazy_cells.contains(&node) {
            return [false, true].into_iter().for_each(|negated| self.tie_to_digits(node, negated));
        }
        let Node::Quotient(operands) = self.flat.graph[node].clone() else { return };
        self.encoding = &catalogue::ADDER;
        let quotient = Weighted::from(&self.own_digits(node));
        let (mut remainder, divisor) = (self.weighted(operands[0]), self.weighted(operands[1]));
        remainder.add(&self.multiply(&quotient, &divisor), -1);
        let remainder = self.add_up(&remainder, i128::MAX / 2);
        let mut excess = Weighted::from(&remainder);
        excess.add(&divisor, -1);
        let excess = self.add_up(&excess, i128::MAX / 2);
        let is_positive = self.graph().at_least(operands[1], 0);
        let rules = [
            [!is_positive, !self.binary_at_most(&remainder, -1)],
            [!is_positive, self.binary_at_most(&excess, -1)],
            [is_positive, self.binary_at_most(&remainder, 0)],
            [is_positive, !self.binary_at_most(&excess, 0)],
        ];
        rules.iter().for_each(|rule| self.clause(&[], rule));
    }
}
