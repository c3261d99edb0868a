//! The value of a flat term under an assignment to the cells.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::bounds::floor_div;
use super::{Bit, Graph, Node, NodeId, View, Wire};
use crate::log::Log;

pub(crate) struct Evaluation<'a> {
    nodes: &'a Log<Node>,
    /// The values of the Booleans that only the encoder makes.
    wires: &'a dyn Fn(NodeId) -> bool,
    cells: &'a [i64],
    done: FxHashMap<NodeId, i64>,
}

impl Graph {
    pub(crate) fn evaluate(&self, view: View, cells: &[i64]) -> i64 {
        Evaluation::new(self.nodes(), cells, &|_| false).view(view) as i64
    }
}

impl<'a> Evaluation<'a> {
    pub(crate) fn new(
        nodes: &'a Log<Node>,
        cells: &'a [i64],
        wires: &'a dyn Fn(NodeId) -> bool,
    ) -> Self {
        Self { nodes, wires, cells, done: FxHashMap::default() }
    }

    fn view(&mut self, view: View) -> i128 {
        view.at(self.node(view.node))
    }

    pub(crate) fn holds(&mut self, bit: Bit) -> bool {
        (self.node(bit.node()) == 1) != bit.is_negated()
    }

    fn node(&mut self, id: NodeId) -> i64 {
        if let Some(&value) = self.done.get(&id) {
            return value;
        }
        let value: i128 = match &self.nodes[id.index()] {
            Node::True => return 1,
            Node::Flag(cell) | Node::Cell(cell) => return self.cells[*cell],
            Node::And(bits) => bits.iter().all(|&bit| self.holds(bit)).into(),
            Node::Xor(left, right) => (self.holds(*left) != self.holds(*right)).into(),
            Node::AtMost(node, limit) => (self.node(*node) <= *limit).into(),
            Node::Equals(node, value) => (self.node(*node) == *value).into(),
            Node::AllDifferent(items) => {
                let present = |item: &(Bit, View)| self.holds(item.0).then(|| self.view(item.1));
                items.iter().filter_map(present).all_unique().into()
            }
            Node::Sum(terms) => terms.iter().map(|&term| self.view(View::term(term))).sum(),
            Node::Product(factors) => self.view(factors[0]) * self.view(factors[1]),
            Node::Quotient(operands) => floor_div(self.view(operands[0]), self.view(operands[1])),
            Node::Abs(view) => self.view(**view).abs(),
            Node::Max(views) => views.iter().map(|&view| self.view(view)).max().unwrap_or(0),
            Node::Select(cases) => {
                let chosen = cases.iter().find(|case| self.holds(case.0));
                chosen.map_or(0, |case| self.view(case.1))
            }
            Node::Wire(Wire::Majority(bits)) => {
                (bits.iter().filter(|&&bit| self.holds(bit)).count() > 1).into()
            }
            Node::Wire(Wire::Parity(bits)) => {
                (bits.iter().filter(|&&bit| self.holds(bit)).count() % 2) as i128
            }
            Node::Wire(Wire::Switch(_) | Wire::Digit(..)) => (self.wires)(id).into(),
        };
        self.done.insert(id, value as i64);
        value as i64
    }
}
