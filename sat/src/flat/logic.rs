//! Builds Boolean gates, folding constants first.

use super::{Bit, Graph, Node, NodeId, View, Wire};

impl Graph {
    pub(crate) fn all(&mut self, mut bits: Vec<Bit>) -> Bit {
        bits.iter_mut().for_each(|bit| *bit = self.settled(*bit));
        bits.retain(|&bit| bit != Bit::TRUE);
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [only] => only,
            [Bit::FALSE, ..] => Bit::FALSE,
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.gate(Node::And(bits[..].into())),
        }
    }

    pub(crate) fn any(&mut self, mut bits: Vec<Bit>) -> Bit {
        bits.iter_mut().for_each(|bit| *bit = !*bit);
        !self.all(bits)
    }

    /// Whether some pair holds. The constraints must let at most one of the first bits hold, so that
    /// it can pick the second, and no pair needs a variable of its own.
    pub(crate) fn follows(&mut self, pairs: Vec<(Bit, Bit)>) -> Bit {
        let none = self.all(pairs.iter().map(|pair| !pair.0).collect());
        let cases = pairs.into_iter().map(|(guard, bit)| (guard, bit.into()));
        let picked = self.select(cases.chain([(none, View::ZERO)]).collect());
        self.truth(picked)
    }

    /// The options of the disjunction that the bit is, or the bit alone.
    pub(crate) fn options(&self, bit: Bit) -> Vec<Bit> {
        match &self[bit.node()] {
            Node::And(parts) if bit.is_negated() => parts.iter().map(|&part| !part).collect(),
            _ => vec![bit],
        }
    }

    /// The integer node and the one value of it for which the bit holds, if that is what it says.
    pub(crate) fn pinned_by(&self, bit: Bit) -> Option<(NodeId, i64)> {
        match (&self[bit.node()], bit.is_negated()) {
            (&Node::Equals(node, value), false) => Some((node, value)),
            (&Node::AtMost(node, limit), false) if limit == self.bounds(node).0 => {
                Some((node, limit))
            }
            (&Node::AtMost(node, limit), true) if limit + 1 == self.bounds(node).1 => {
                Some((node, limit + 1))
            }
            _ => None,
        }
    }

    pub(crate) fn and(&mut self, left: Bit, right: Bit) -> Bit {
        let (left, right) = (self.settled(left), self.settled(right));
        match (left.min(right), left.max(right)) {
            (Bit::TRUE, other) => other,
            (Bit::FALSE, _) => Bit::FALSE,
            (first, second) if first == second => first,
            (first, second) if first == !second => Bit::FALSE,
            (first, second) => self.gate(Node::And([first, second][..].into())),
        }
    }

    pub(crate) fn or(&mut self, left: Bit, right: Bit) -> Bit {
        !self.and(!left, !right)
    }

    pub(crate) fn xor(&mut self, left: Bit, right: Bit) -> Bit {
        let (left, right) = (self.settled(left), self.settled(right));
        let (first, second) = (Bit::of(left.min(right).node()), Bit::of(left.max(right).node()));
        let plain = match first {
            _ if first == second => Bit::FALSE,
            Bit::TRUE => !second,
            _ => self.gate(Node::Xor(first, second)),
        };
        plain.negated_if(left.is_negated() != right.is_negated())
    }

    /// The low and high digit of how many of three bits hold.
    pub(crate) fn full_adder(&mut self, bits: [Bit; 3]) -> (Bit, Bit) {
        let mut bits = bits.map(|bit| self.settled(bit));
        bits.sort_unstable();
        let [a, b, c] = bits;
        if a.node() != Bit::TRUE.node() && a.node() != b.node() && b.node() != c.node() {
            let parity = self.gate(Node::Wire(Wire::Parity(bits)));
            return (parity, self.gate(Node::Wire(Wire::Majority(bits))));
        }
        let (odd, both, either) = (self.xor(b, c), self.and(b, c), self.or(b, c));
        let carried = self.and(a, either);
        (self.xor(a, odd), if a == Bit::TRUE { either } else { self.or(both, carried) })
    }

    pub(crate) fn all_different(&mut self, mut items: Vec<(Bit, View)>) -> Bit {
        items.retain(|item| self.settled(item.0) != Bit::FALSE);
        items.sort_unstable();
        match items[..] {
            [] | [_] => Bit::TRUE,
            [first, second] => !self.clash(first, second),
            _ => self.gate(Node::AllDifferent(items.into())),
        }
    }

    /// Whether two guarded views are both there, and equal.
    pub(crate) fn clash(&mut self, first: (Bit, View), second: (Bit, View)) -> Bit {
        let same = self.equal(first.1, second.1);
        self.all(vec![first.0, second.0, same])
    }

    /// What a choice or a Boolean is whenever the guard holds, if that is plain to see.
    pub(crate) fn given(&self, node: NodeId, guard: Bit) -> Option<View> {
        let follows = |own: Bit| match &self[own.node()] {
            Node::And(parts) if own.is_negated() && parts.binary_search(&!guard).is_ok() => true,
            _ => own == guard,
        };
        match &self[node] {
            Node::Select(cases) => Some(cases.iter().find(|case| follows(case.0))?.1),
            _ => (node == guard.node()).then(|| View::constant((!guard.is_negated()).into())),
        }
    }

    /// Whether `left` is before `right` in dictionary order, a proper prefix first.
    pub(crate) fn lex(&mut self, left: &[View], right: &[View], strict: bool) -> Bit {
        let mut rest = Bit::constant(left.len() + usize::from(strict) <= right.len());
        for (&a, &b) in left.iter().zip(right).rev() {
            rest = match rest {
                Bit::TRUE => self.less_equal(a, b),
                Bit::FALSE => !self.less_equal(b, a),
                _ => {
                    let (no_more, less) = (self.less_equal(a, b), !self.less_equal(b, a));
                    let decided = self.or(less, rest);
                    self.and(no_more, decided)
                }
            };
        }
        rest
    }
}
