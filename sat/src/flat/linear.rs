//! Builds sums and comparisons in a normal form, so that equal ones are one node.

use essence_lang::spec::Comparison;
use essence_lang::value::IntSet;
use itertools::Itertools;
use num_integer::gcd;

use super::bounds::floor_div;
use super::{Bit, Graph, Node, NodeId, View};

impl Graph {
    /// `scale * view + offset`
    pub(crate) fn affine(&mut self, view: View, scale: i64, offset: i64) -> View {
        let (scale, offset) = (i128::from(scale), i128::from(offset));
        let offset = self.fit(scale * i128::from(view.offset) + offset);
        let scale = self.fit(scale * i128::from(view.scale));
        self.checked(View { node: view.node, scale, offset })
    }

    pub(crate) fn negate(&mut self, view: View) -> View {
        self.affine(view, -1, 0)
    }

    fn checked(&mut self, view: View) -> View {
        let (low, high) = self.range(view);
        self.fit(low);
        self.fit(high);
        if self.overflowed { View::ZERO } else { self.settled_view(view) }
    }

    /// Opens up the sums among `views`, so that like terms meet.
    pub(crate) fn sum(&mut self, views: &[View]) -> View {
        let mut terms = Vec::with_capacity(views.len());
        for view in views {
            match self[view.node].clone() {
                Node::Sum(inner) => terms.extend(inner.iter().map(|&(node, coefficient)| {
                    (node, self.fit(i128::from(coefficient) * i128::from(view.scale)))
                })),
                _ => terms.push((view.node, view.scale)),
            }
        }
        self.normal_sum(terms, views.iter().map(|view| i128::from(view.offset)).sum())
    }

    /// The sum of two views, each kept whole.
    pub(crate) fn pair(&mut self, left: View, right: View) -> View {
        let offset = i128::from(left.offset) + i128::from(right.offset);
        self.normal_sum(vec![(left.node, left.scale), (right.node, right.scale)], offset)
    }

    /// Terms are sorted, their coefficients share no factor, and the first is positive.
    fn normal_sum(&mut self, mut terms: Vec<(NodeId, i64)>, mut offset: i128) -> View {
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = self.fit(i128::from(kept.1) + i128::from(next.1));
            }
            next.0 == kept.0
        });
        terms.retain(|&(node, coefficient)| {
            let (low, high) = self.bounds(node);
            if low == high {
                offset = offset.saturating_add(i128::from(coefficient) * i128::from(low));
            }
            low != high && coefficient != 0
        });
        let offset = self.fit(offset);
        let (node, scale) = match terms[..] {
            [] => return View::constant(offset),
            [only] => only,
            [(_, first), ..] => {
                let factor = terms.iter().fold(0, |all, term| gcd(term.1.unsigned_abs(), all));
                let scale = factor as i64 * first.signum();
                terms.iter_mut().for_each(|term| term.1 /= scale);
                (self.number(Node::Sum(terms.into())).node, scale)
            }
        };
        self.checked(View { node, scale, offset })
    }

    pub(crate) fn difference(&mut self, left: View, right: View) -> View {
        let negated = self.negate(right);
        self.sum(&[left, negated])
    }

    pub(crate) fn compare(&mut self, comparison: Comparison, left: View, right: View) -> Bit {
        match comparison {
            Comparison::Equal => self.equal(left, right),
            Comparison::NotEqual => !self.equal(left, right),
            Comparison::LessEqual => self.less_equal(left, right),
            Comparison::Greater => !self.less_equal(left, right),
            Comparison::GreaterEqual => self.less_equal(right, left),
            Comparison::Less => !self.less_equal(right, left),
        }
    }

    pub(crate) fn less_equal(&mut self, left: View, right: View) -> Bit {
        match (left.as_constant(), right.as_constant()) {
            (_, Some(limit)) => self.at_most(left, limit.into()),
            (Some(least), _) => self.at_least(right, least.into()),
            _ => {
                let difference = self.difference(left, right);
                self.at_most(difference, 0)
            }
        }
    }

    pub(crate) fn equal(&mut self, left: View, right: View) -> Bit {
        let is_pair = |view: View| matches!(&self[view.node], Node::Sum(terms) if terms.len() == 2);
        let difference = match (left.as_constant(), right.as_constant()) {
            (_, Some(value)) => return self.equals(left, value.into()),
            (Some(value), _) => return self.equals(right, value.into()),
            // Differences are often compared with many others, so each stays one shared node.
            _ if is_pair(left) && is_pair(right) => {
                let negated = self.negate(right);
                self.pair(left, negated)
            }
            _ => self.difference(left, right),
        };
        self.equals(difference, 0)
    }

    /// Whether a Boolean that is held as a number is true.
    pub(crate) fn truth(&mut self, view: View) -> Bit {
        self.at_least(view, 1)
    }

    pub(crate) fn at_least(&mut self, view: View, least: i128) -> Bit {
        !self.at_most(view, least - 1)
    }

    pub(crate) fn at_most(&mut self, view: View, limit: i128) -> Bit {
        let (low, high) = self.range(view);
        if limit < low || limit >= high {
            return Bit::constant(limit >= high);
        }
        let (room, scale) = (limit - i128::from(view.offset), i128::from(view.scale));
        match scale > 0 {
            true => self.node_at_most(view.node, floor_div(room, scale)),
            false => !self.node_at_most(view.node, floor_div(-room - 1, -scale)),
        }
    }

    /// The limit is at least the node's least value, and below its greatest.
    fn node_at_most(&mut self, node: NodeId, limit: i128) -> Bit {
        if self[node].is_bool() {
            return !Bit::of(node);
        }
        let values = self.values(node);
        let limit = values.nth(values.rank(limit) - 1);
        match &self[node] {
            Node::Abs(inner) => {
                let (inner, limit) = (**inner, i128::from(limit));
                let (above, below) = (self.at_least(inner, -limit), self.at_most(inner, limit));
                self.and(above, below)
            }
            Node::Max(views) => {
                let views = views.clone();
                let each = views.iter().map(|&view| self.at_most(view, limit.into())).collect();
                self.all(each)
            }
            Node::Quotient(operands) if operands[1].scale == 0 && operands[1].offset > 0 => {
                let next = (i128::from(limit) + 1) * i128::from(operands[1].offset);
                self.at_most(operands[0], next - 1)
            }
            Node::Sum(_) => {
                let extreme =
                    self.extreme_of_count(node, limit).or_else(|| self.by_corners(node, limit));
                extreme.unwrap_or_else(|| self.gate(Node::AtMost(node, limit)))
            }
            _ => self.gate(Node::AtMost(node, limit)),
        }
    }

    /// `max(a, b) < min(c, d)`, which says that two stretches overlap, is four plain comparisons.
    fn by_corners(&mut self, sum: NodeId, limit: i64) -> Option<Bit> {
        let Node::Sum(terms) = &self[sum] else { return None };
        let &[(left, 1), (right, 1)] = &terms[..] else { return None };
        let pair = |node| match &self[node] {
            Node::Max(views) => <[View; 2]>::try_from(&views[..]).ok(),
            _ => None,
        };
        let corners = pair(left)?.into_iter().cartesian_product(pair(right)?).map(|(a, b)| {
            let total = self.sum(&[a, b]);
            self.at_most(total, limit.into())
        });
        let corners = corners.collect();
        Some(self.all(corners))
    }

    /// A sum of Booleans is at its least, or its greatest, when each of them is.
    fn extreme_of_count(&mut self, sum: NodeId, limit: i64) -> Option<Bit> {
        let (low, high) = self.bounds(sum);
        let Node::Sum(terms) = &self[sum] else { return None };
        let is_low = limit == low;
        let step = terms.iter().map(|term| term.1.unsigned_abs());
        let is_extreme = is_low || limit == high - 1 || step.min()? >= high.abs_diff(limit);
        if !is_extreme || !terms.iter().all(|term| self[term.0].is_bool()) {
            return None;
        }
        let open = terms.iter().filter(|term| self.known(Bit::of(term.0)).is_none());
        let each = open.map(|term| Bit::of(term.0).negated_if((term.1 > 0) == is_low)).collect();
        Some(self.all(each).negated_if(!is_low))
    }

    pub(crate) fn equals(&mut self, view: View, value: i128) -> Bit {
        let (low, high) = self.range(view);
        if value < low || value > high || low == high {
            return Bit::constant(value == low);
        }
        let (room, scale) = (value - i128::from(view.offset), i128::from(view.scale));
        let value = floor_div(room, scale);
        if value * scale == room { self.node_equals(view.node, value as i64) } else { Bit::FALSE }
    }

    fn node_equals(&mut self, node: NodeId, value: i64) -> Bit {
        if !self.values(node).contains(value) {
            return Bit::FALSE;
        }
        let ((low, high), wide) = (self.bounds(node), i128::from(value));
        match &self[node] {
            Node::Abs(inner) => {
                let inner = **inner;
                let (plus, minus) = (self.equals(inner, wide), self.equals(inner, -wide));
                self.or(plus, minus)
            }
            Node::Select(cases) if cases.last().is_some_and(|case| case.1.scale == 0) => {
                let found = cases.binary_search_by_key(&value, |case| case.1.offset);
                found.map_or(Bit::FALSE, |position| self.settled(cases[position].0))
            }
            _ if value == low => self.at_most(View::of(node), wide),
            _ if value == high => self.at_least(View::of(node), wide),
            Node::Sum(terms)
                if terms.len() == 2
                    && terms.iter().all(|term| self[term.0].is_bool() && term.1.abs() == 1) =>
            {
                let (first, second) = (terms[0], terms[1]);
                self.xor(Bit::of(first.0), Bit::of(second.0)).negated_if(second.1 < 0)
            }
            _ => self.gate(Node::Equals(node, value)),
        }
    }

    pub(crate) fn between(&mut self, view: View, low: i128, high: i128) -> Bit {
        if low == high {
            return self.equals(view, low);
        }
        let (above, below) = (self.at_least(view, low), self.at_most(view, high));
        self.and(above, below)
    }

    /// The view is between the ends of the set, and in none of its gaps.
    pub(crate) fn within(&mut self, view: View, set: &IntSet) -> Bit {
        let (low, high) = self.range(view);
        let ranges = set.ranges();
        let ranges = &ranges[ranges.partition_point(|range| i128::from(range.1) < low)..];
        let ranges = &ranges[..ranges.partition_point(|range| i128::from(range.0) <= high)];
        let (Some(first), Some(last)) = (ranges.first(), ranges.last()) else { return Bit::FALSE };
        if ranges.iter().all(|range| range.0 == range.1) {
            let each = ranges.iter().map(|range| self.equals(view, range.0.into())).collect();
            return self.any(each);
        }
        let mut each = vec![self.at_least(view, first.0.into()), self.at_most(view, last.1.into())];
        for pair in ranges.windows(2) {
            each.push(!self.between(view, i128::from(pair[0].1) + 1, i128::from(pair[1].0) - 1));
        }
        self.all(each)
    }
}
