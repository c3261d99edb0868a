//! Writes that an integer node is at most a constant or equal to it, or that it is not.

use super::sums::Plan;
use super::{Encoder, catalogue};
use crate::flat::{Bit, Node, NodeId, View};
use crate::formula::Literal;

/// A bound on a table rules out up to so many entries itself, and leaves more to the next bound.
const MOST_RULED_OUT: usize = 4;
/// The most values for which an equation between two terms is written value by value.
const MOST_SUPPORTED: u64 = 1100;
/// A value is rare in a look-up if no more than one case in so many can give it.
const RARE: usize = 6;

impl Encoder {
    pub(super) fn bound(&mut self, node: NodeId, limit: i64, holds: bool, unless: &[Literal]) {
        // Being above the limit is an upper bound on the negation.
        let (sign, most) =
            if holds { (1, i128::from(limit)) } else { (-1, -i128::from(limit) - 1) };
        match self.flat.graph[node].clone() {
            _ if self.is_bounded_whole(node) => {
                return self.bound_whole(node, limit, holds, unless);
            }
            Node::Select(cases) if cases.iter().all(|case| case.1.scale == 0) => {
                self.encoding = &catalogue::ELEMENT;
                return self.table_bound(node, &cases, limit, holds, unless);
            }
            Node::Select(cases) => {
                self.encoding = &catalogue::ELEMENT;
                for &(guard, view) in cases.iter() {
                    let bound = self.graph().at_most(view, limit.into());
                    self.clause(unless, &[!guard, bound.negated_if(!holds)]);
                }
                return;
            }
            Node::Sum(terms) => {
                if let Some(bits) = self.exclusive_bits(node, &terms, sign, most) {
                    let graph = &self.flat.graph;
                    let is_denial = |bit: &Bit| {
                        bit.is_negated()
                            && matches!(graph[bit.node()], Node::Flag(_) | Node::Equals(..))
                    };
                    self.encoding = match bits.len() {
                        ..=2 => &catalogue::CLAUSE,
                        _ if bits.iter().all(is_denial) => &catalogue::ALL_BUT_ONE,
                        _ => &catalogue::AT_MOST_ONE,
                    };
                    return self.at_most_one(&bits, unless);
                }
                match self.plan(node, limit) {
                    Plan::Split(parts, encoding)
                        if *encoding == catalogue::BOUNDS && self.has_cost_enough(node, parts) =>
                    {
                        return self.bound_whole(node, limit, holds, unless);
                    }
                    Plan::Split(parts, encoding) => {
                        self.encoding = encoding;
                        let parts = parts.map(|part| self.graph().affine(part, sign, 0));
                        return self.pair_at_most(parts, most, unless);
                    }
                    Plan::Whole => return self.bound_whole(node, limit, holds, unless),
                    Plan::Adder => {}
                }
            }
            Node::Cell(_) if !self.is_wide(node) => {
                // The limit has fallen into a gap since the domain was narrowed.
                let nearest = self.graph().at_most(node.into(), limit.into());
                return self.clause(unless, &[nearest.negated_if(!holds)]);
            }
            _ => {}
        }
        self.use_digits_of(node);
        let binary = self.binary(node);
        self.binary_bound(&binary, limit.into(), holds, unless);
    }

    fn use_digits_of(&mut self, node: NodeId) {
        let is_cell = matches!(self.flat.graph[node], Node::Cell(_));
        self.encoding = if is_cell { &catalogue::BINARY } else { &catalogue::ADDER };
    }

    fn table_bound(
        &mut self,
        table: NodeId,
        cases: &[(Bit, View)],
        limit: i64,
        holds: bool,
        unless: &[Literal],
    ) {
        let (below, above) = cases.split_at(cases.partition_point(|case| case.1.offset <= limit));
        let wrong = if holds { above } else { below };
        let outwards = |step: usize| wrong[if holds { step } else { wrong.len() - 1 - step }];
        let is_chained = wrong.len() > MOST_RULED_OUT;
        for step in 0..wrong.len() {
            let (guard, value) = outwards(step);
            self.clause(unless, &[!guard]);
            if is_chained && self.flat.graph.known(guard) != Some(false) {
                let next = i128::from(value.offset) - i128::from(!holds);
                let rest = self.graph().at_most(View::of(table), next);
                return self.clause(unless, &[rest.negated_if(!holds)]);
            }
        }
    }

    pub(super) fn equality(&mut self, node: NodeId, value: i64, holds: bool, unless: &[Literal]) {
        let (view, wide) = (View::of(node), i128::from(value));
        let uses_digits = match self.flat.graph[node].clone() {
            Node::Select(cases) => return self.selected_equality(&cases, wide, holds, unless),
            Node::Sum(terms) => {
                if let [first, second] = terms[..]
                    && !self.has_dear_pair(&terms)
                    && self.is_direct(first.0)
                    && self.is_direct(second.0)
                {
                    let parts = [first, second].map(View::term);
                    return self.supports(parts, wide, holds, unless);
                }
                self.is_wide(node) && matches!(self.plan(node, value), Plan::Adder)
            }
            Node::Cell(_) | Node::Product(_) => {
                self.encoding = &catalogue::DIRECT;
                self.is_wide(node)
            }
            _ => false,
        };
        let parts = if uses_digits {
            self.use_digits_of(node);
            self.binary(node).spelling(wide).unwrap_or(vec![Bit::FALSE])
        } else {
            vec![self.graph().at_least(view, wide), self.graph().at_most(view, wide)]
        };
        if holds {
            parts.into_iter().for_each(|part| self.impose(part, unless));
        } else {
            self.clause(unless, &parts.into_iter().map(|part| !part).collect::<Vec<_>>());
        }
    }

    /// Whether it is cheap to say of each of the node's values that the node has it.
    pub(super) fn is_direct(&mut self, node: NodeId) -> bool {
        let is_long_sum = matches!(&self.flat.graph[node], Node::Sum(terms) if terms.len() > 2);
        !is_long_sum
            && !self.is_wide(node)
            && !self.lazy_cells.contains(&node)
            && self.graph().values(node).len() <= MOST_SUPPORTED
    }

    fn selected_equality(
        &mut self,
        cases: &[(Bit, View)],
        value: i128,
        holds: bool,
        unless: &[Literal],
    ) {
        self.encoding = &catalogue::ELEMENT;
        let results =
            cases.iter().map(|it| (it.0, self.graph().equals(it.1, value).negated_if(!holds)));
        let results: Vec<(Bit, Bit)> = results.collect();
        let possible: Vec<Bit> =
            results.iter().filter(|it| it.1 != Bit::FALSE).map(|it| it.0).collect();
        // Naming the few cases that can give the value rules out the many that cannot.
        let is_rare = holds && cases.len() >= RARE * (possible.len() + 2);
        for (guard, result) in results.into_iter().filter(|it| !is_rare || it.1 != Bit::FALSE) {
            self.clause(unless, &[!guard, result]);
        }
        if 2 * possible.len() <= cases.len() && cases.len() > 2 {
            self.clause(unless, &possible);
        }
    }

    fn supports(&mut self, mut parts: [View; 2], total: i128, holds: bool, unless: &[Literal]) {
        self.encoding = &catalogue::SUPPORT;
        parts.sort_by_key(|&part| self.flat.graph.value_count(part));
        let [few, many] = parts;
        for (own, other) in [(few, many), (many, few)].into_iter().take(1 + usize::from(holds)) {
            for value in self.graph().view_values(own).map(i128::from) {
                let partner = self.graph().equals(other, total - value).negated_if(!holds);
                if partner != Bit::TRUE {
                    let has_value = self.graph().equals(own, value);
                    self.clause(unless, &[!has_value, partner]);
                }
            }
        }
    }
}
