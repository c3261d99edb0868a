//! The flat form: a model without quantifiers, as a graph in which equal terms are one node.
//!
//! Invariant: every node is a total function of the cells, and its operands come before it.

mod arithmetic;
mod bits;
mod bounds;
mod evaluate;
mod graph;
mod linear;
mod logic;
mod ranges;
mod rewrite;
mod structure;
mod support;
mod values;

use std::ops::Not;
use std::sync::Arc;

use essence_lang::model::Variable;

use bits::Bits;
pub(crate) use bounds::floor_div;
pub(crate) use evaluate::Evaluation;
pub(crate) use graph::Graph;
pub(crate) use rewrite::{Replacement, Rewrite};
pub(crate) use structure::{Arcs, Exclusions, Resource, Structure, Task};
pub(crate) use support::Supports;
pub(crate) use values::Values;

use crate::origin::{Encoding, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);

/// A Boolean node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

/// `scale * node + offset`, where a Boolean node is 0 or 1. A constant has scale 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct View {
    pub(crate) node: NodeId,
    pub(crate) scale: i64,
    pub(crate) offset: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    True,
    /// A Boolean cell, by its place in an assignment.
    Flag(usize),
    And(Bits),
    Xor(Bit, Bit),
    AtMost(NodeId, i64),
    Equals(NodeId, i64),
    /// The views whose guards hold differ from each other.
    AllDifferent(Arc<[(Bit, View)]>),

    /// An integer cell, by its place in an assignment.
    Cell(usize),
    /// Two or more nodes, each with its coefficient.
    Sum(Arc<[(NodeId, i64)]>),
    Product(Arc<[View; 2]>),
    /// Rounds down. The divisor is never zero.
    Quotient(Arc<[View; 2]>),
    Abs(Arc<View>),
    Max(Arc<[View]>),
    /// The view whose guard holds. Exactly one does. Constants come first, in ascending order.
    Select(Arc<[(Bit, View)]>),

    /// A Boolean that only the encoder makes.
    Wire(Wire),
}

// There may be a node for every clause.
const _: () = assert!(size_of::<Node>() <= 24);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wire {
    /// A selector, which turns clauses on while it is assumed.
    Switch(u32),
    /// A binary digit of how far a node is above its least value.
    Digit(NodeId, u32),
    Majority([Bit; 3]),
    Parity([Bit; 3]),
}

/// A flat constraint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    pub(crate) bit: Bit,
    pub(crate) origin: Origin,
    /// What its clauses are called, if a transformation made it.
    pub(crate) label: Option<&'static Encoding>,
}

impl Root {
    pub(crate) fn with(self, bit: Bit) -> Self {
        Self { bit, ..self }
    }
}

impl NodeId {
    pub(crate) fn of_cell(cell: usize) -> Self {
        Self(cell as u32 + 1)
    }

    pub(crate) fn cells_of(variable: &Variable) -> impl Iterator<Item = Self> + use<> {
        (variable.first_cell..).take(variable.cell_count()).map(Self::of_cell)
    }

    /// The place in an assignment of the cell that it is.
    pub(crate) fn cell(self) -> usize {
        self.index() - 1
    }

    pub(crate) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Bit {
    pub(crate) const TRUE: Bit = Bit(0);
    pub(crate) const FALSE: Bit = Bit(1);

    pub(crate) fn of(node: NodeId) -> Self {
        Self(node.0 << 1)
    }

    pub(crate) fn constant(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }

    pub(crate) fn node(self) -> NodeId {
        NodeId(self.0 >> 1)
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

impl View {
    pub(crate) const ZERO: View = View::constant(0);

    pub(crate) const fn constant(value: i64) -> Self {
        Self { node: NodeId(0), scale: 0, offset: value }
    }

    pub(crate) fn of(node: NodeId) -> Self {
        Self { node, scale: 1, offset: 0 }
    }

    pub(crate) fn term((node, scale): (NodeId, i64)) -> Self {
        Self { node, scale, offset: 0 }
    }

    pub(crate) fn as_constant(self) -> Option<i64> {
        (self.scale == 0).then_some(self.offset)
    }

    /// Its value when its node has that one.
    pub(crate) fn at(self, value: i64) -> i128 {
        i128::from(self.scale) * i128::from(value) + i128::from(self.offset)
    }
}

impl From<NodeId> for View {
    fn from(node: NodeId) -> Self {
        View::of(node)
    }
}

impl From<Bit> for View {
    fn from(bit: Bit) -> Self {
        match bit {
            Bit::TRUE => View::constant(1),
            Bit::FALSE => View::ZERO,
            _ if bit.is_negated() => View { node: bit.node(), scale: -1, offset: 1 },
            _ => View::of(bit.node()),
        }
    }
}

impl Node {
    pub(crate) fn is_bool(&self) -> bool {
        use Node::*;
        matches!(
            self,
            True | Flag(_) | And(_) | Xor(..) | AtMost(..) | Equals(..) | AllDifferent(_) | Wire(_)
        )
    }

    pub(crate) fn for_each_operand(&self, mut visit: impl FnMut(NodeId)) {
        match self {
            Node::True | Node::Flag(_) | Node::Cell(_) => {}
            Node::Wire(Wire::Switch(_) | Wire::Digit(..)) => {}
            Node::And(bits) => bits.iter().for_each(|bit| visit(bit.node())),
            Node::Wire(Wire::Majority(bits) | Wire::Parity(bits)) => {
                bits.iter().for_each(|bit| visit(bit.node()));
            }
            Node::Xor(left, right) => [left.node(), right.node()].into_iter().for_each(visit),
            Node::AtMost(node, _) | Node::Equals(node, _) => visit(*node),
            Node::AllDifferent(cases) | Node::Select(cases) => {
                cases.iter().flat_map(|(guard, view)| [guard.node(), view.node]).for_each(visit);
            }
            Node::Sum(terms) => terms.iter().for_each(|term| visit(term.0)),
            Node::Product(views) | Node::Quotient(views) => {
                views.iter().for_each(|view| visit(view.node));
            }
            Node::Abs(view) => visit(view.node),
            Node::Max(views) => views.iter().for_each(|view| visit(view.node)),
        }
    }
}
