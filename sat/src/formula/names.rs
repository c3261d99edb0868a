//! Puts literals and flat terms into words, on demand.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use essence_lang::model::Model;
use essence_lang::spec::{Comparison, Direction};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Literal;
use crate::flat::{Bit, Node, NodeId, View, Wire};
use crate::log::Log;

/// How many nodes are spelt out in a gate's name, in its definition, and in a flat constraint.
const NODES_IN_NAME: usize = 8;
const NODES_IN_DEFINITION: usize = 24;
const NODES_IN_FULL: usize = 120;
/// A gate whose meaning takes more characters goes by its number.
const LONGEST_NAME: usize = 60;

/// For each bit that bounds a cost: the cost's position, and the most that it may be.
pub(crate) type Bounds = FxHashMap<Bit, (usize, i128)>;

#[derive(Debug)]
pub(crate) struct Names {
    pub(crate) model: Arc<Model>,
    pub(crate) nodes: Log<Node>,
    meanings: Log<NodeId>,
    bounds: Bounds,
    numbers: OnceLock<FxHashMap<NodeId, usize>>,
}

impl Names {
    pub(crate) fn new(model: Arc<Model>, nodes: Log<Node>, meanings: Log<NodeId>) -> Self {
        Self { model, nodes, meanings, bounds: Bounds::default(), numbers: OnceLock::new() }
    }

    pub(crate) fn with_bounds(self, bounds: Bounds) -> Self {
        Self { bounds, ..self }
    }

    pub(super) fn len(&self) -> usize {
        self.meanings.len()
    }

    pub(crate) fn meaning(&self, literal: Literal) -> Bit {
        Bit::of(self.meanings[literal.index()]).negated_if(literal.dimacs() < 0)
    }

    pub(super) fn literal(&self, literal: Literal) -> String {
        let bit = self.meaning(literal);
        self.name(bit).unwrap_or_else(|| gate_number(literal.index(), bit))
    }

    pub(super) fn definition(&self, literal: Literal) -> Option<String> {
        let bit = Bit::of(self.meanings[literal.index()]);
        let meaning = || self.writer(NODES_IN_DEFINITION, true).gate(bit);
        self.name(bit)
            .is_none()
            .then(|| format!("{}: {}", gate_number(literal.index(), bit), meaning()))
    }

    /// What a literal that goes by its number means. If that must be cut short, the number stays
    /// too, since another gate may start in the same way.
    pub(crate) fn spelt_out(&self, literal: Literal) -> Option<String> {
        let bit = self.meaning(literal);
        self.name(bit).is_none().then(|| match self.writer(NODES_IN_DEFINITION, false).gate(bit) {
            whole if !whole.contains('…') && whole.chars().count() <= 2 * LONGEST_NAME => {
                format!("({whole})")
            }
            _ => {
                let start = self.writer(NODES_IN_NAME, false).gate(bit);
                format!("({}: {start})", gate_number(literal.index(), bit))
            }
        })
    }

    /// A flat constraint, with no gate's number in it.
    pub(crate) fn constraint(&self, bit: Bit) -> String {
        self.writer(NODES_IN_FULL, false).gate(bit)
    }

    pub(crate) fn term(&self, view: View) -> String {
        self.writer(NODES_IN_FULL, false).view(view)
    }

    fn writer(&self, nodes: usize, numbers_gates: bool) -> Writer<'_> {
        Writer { names: self, room: Cell::new(nodes), numbers_gates }
    }

    /// What stands for the bit in a clause, unless only a number will do. A negated conjunction
    /// keeps its `¬`, so that the same gate looks the same in every clause.
    fn name(&self, bit: Bit) -> Option<String> {
        self.cell_literal(bit).or_else(|| self.bound(bit)).or_else(|| {
            let short = |bit| {
                let text = self.writer(NODES_IN_NAME, false).gate(bit);
                (!text.contains('…') && text.chars().count() <= LONGEST_NAME).then_some(text)
            };
            let meaning = short(Bit::of(bit.node()))?;
            match self.nodes[bit.node().index()] {
                Node::Wire(_) => None,
                _ if !self.is_connective(bit) => short(bit),
                _ => Some(format!("{}({meaning})", if bit.is_negated() { "¬" } else { "" })),
            }
        })
    }

    fn is_connective(&self, bit: Bit) -> bool {
        matches!(self.nodes[bit.node().index()], Node::And(_) | Node::Xor(..))
    }

    /// The name of a bit that speaks of one cell, or of none.
    fn cell_literal(&self, bit: Bit) -> Option<String> {
        let not = if bit.is_negated() { "¬" } else { "" };
        let cell = |node: NodeId| match self.nodes[node.index()] {
            Node::Cell(cell) => Some(cell),
            _ => None,
        };
        Some(match self.nodes[bit.node().index()] {
            Node::True => (!bit.is_negated()).to_string(),
            Node::Flag(cell) => {
                self.model.literal_name(cell, Comparison::Equal, (!bit.is_negated()).into())
            }
            Node::Wire(Wire::Switch(number)) => format!("{not}selector{number}"),
            Node::Wire(Wire::Digit(node, place)) => {
                format!("{not}{}.bit{place}", self.model.cell_name(cell(node)?))
            }
            Node::AtMost(node, value) | Node::Equals(node, value) => {
                self.model.literal_name(cell(node)?, self.relation(bit).0, value)
            }
            _ => return None,
        })
    }

    /// `cost ≤ 11`. The costs are negated if the objective is maximised.
    fn bound(&self, bit: Bit) -> Option<String> {
        let ((position, most), holds) = match self.bounds.get(&bit) {
            Some(&bound) => (bound, true),
            None => (*self.bounds.get(&!bit)?, false),
        };
        let is_minimised = self.model.objective.as_ref()?.direction == Direction::Minimising;
        let spec = &self.model.instance.spec;
        let is_taken = spec.declarations.iter().any(|declared| &*declared.name == "cost");
        let name = if is_minimised && !is_taken { "cost" } else { "objective" };
        let is_list = !spec.objective.as_ref()?.expr.ty.is_scalar();
        let index = if is_list { format!("[{}]", position + 1) } else { String::new() };
        Some(match is_minimised {
            true => format!("{name}{index} {} {most}", if holds { "≤" } else { ">" }),
            false => format!("{name}{index} {} {}", if holds { "≥" } else { "<" }, -most),
        })
    }

    fn relation(&self, bit: Bit) -> (Comparison, &'static str) {
        match (&self.nodes[bit.node().index()], bit.is_negated()) {
            (Node::AtMost(..), false) => (Comparison::LessEqual, "≤"),
            (Node::AtMost(..), true) => (Comparison::Greater, ">"),
            (_, false) => (Comparison::Equal, "="),
            (_, true) => (Comparison::NotEqual, "≠"),
        }
    }

    pub(super) fn literal_of(&self, node: NodeId) -> Option<Literal> {
        Some(Literal::new(self.number(node)? as i32 + 1, false))
    }

    /// The position of the SAT variable that stands for a node.
    fn number(&self, node: NodeId) -> Option<usize> {
        let numbers = self.numbers.get_or_init(|| self.meanings.iter().copied().zip(0..).collect());
        numbers.get(&node).copied()
    }
}

fn gate_number(index: usize, bit: Bit) -> String {
    format!("{}g{}", if bit.is_negated() { "¬" } else { "" }, index + 1)
}

/// Writes one term. Shared nodes could make that exponentially long, so it ends in `…` once it has
/// no more room.
struct Writer<'a> {
    names: &'a Names,
    room: Cell<usize>,
    /// Whether an operand that has a SAT variable is written as it is in a clause.
    numbers_gates: bool,
}

impl Writer<'_> {
    fn node(&self, id: NodeId) -> &Node {
        &self.names.nodes[id.index()]
    }

    fn spend(&self, write: impl FnOnce() -> String) -> String {
        match self.room.replace(self.room.get().saturating_sub(1)) {
            0 => "…".into(),
            _ => write(),
        }
    }

    fn listed(&self, parts: impl Iterator<Item = String>, separator: &str) -> String {
        parts.take_while_inclusive(|part| !part.contains('…')).join(separator)
    }

    /// A bit as an operand.
    fn bit(&self, bit: Bit) -> String {
        match self.numbers_gates.then(|| self.names.number(bit.node())).flatten() {
            Some(index) => {
                self.spend(|| self.names.name(bit).unwrap_or_else(|| gate_number(index, bit)))
            }
            None if self.names.is_connective(bit) => format!("({})", self.gate(bit)),
            None => self.gate(bit),
        }
    }

    /// An operand of `∨`, which needs no brackets if it is a disjunction too.
    fn alternative(&self, bit: Bit) -> String {
        let is_choice = bit.is_negated() && matches!(self.node(bit.node()), Node::And(_));
        if is_choice && !self.numbers_gates { self.gate(bit) } else { self.bit(bit) }
    }

    fn gate(&self, bit: Bit) -> String {
        let each = |bits: &[Bit], negate: bool, separator| {
            self.listed(bits.iter().map(|part| self.bit(part.negated_if(negate))), separator)
        };
        let not = if bit.is_negated() { "¬" } else { "" };
        self.spend(|| match (self.names.cell_literal(bit), self.node(bit.node())) {
            (Some(name), _) => name,
            (_, Node::And(parts)) if bit.is_negated() => {
                self.listed(parts.iter().map(|part| self.alternative(!*part)), " ∨ ")
            }
            (_, Node::And(parts)) => each(parts, false, " ∧ "),
            (_, Node::Xor(a, b)) => {
                each(&[*a, *b], false, if bit.is_negated() { " ⇔ " } else { " xor " })
            }
            (_, Node::AtMost(node, value) | Node::Equals(node, value)) => {
                self.comparison(*node, self.names.relation(bit).1, *value)
            }
            (_, Node::AllDifferent(items)) => format!("{not}allDiff({})", self.cases(items)),
            (_, Node::Wire(Wire::Majority(bits))) => {
                format!("{not}carry({})", each(bits, false, ", "))
            }
            (_, Node::Wire(Wire::Parity(bits))) => format!("{not}odd({})", each(bits, false, ", ")),
            (_, Node::Wire(Wire::Digit(node, place))) => {
                format!("{not}({}).bit{place}", self.number(*node))
            }
            _ => "…".into(),
        })
    }

    /// A last term that is taken away goes to the right: `a + b < c` rather than `a + b - c ≤ -1`.
    fn comparison(&self, node: NodeId, relation: &str, value: i64) -> String {
        let terms = if let Node::Sum(terms) = self.node(node) { &terms[..] } else { &[] };
        let (left, right, scale) = match terms {
            [left @ .., (right, scale)] if *scale < 0 && matches!(left.len(), 1 | 2) => {
                (left, *right, *scale)
            }
            _ => return format!("{} {relation} {value}", self.number(node)),
        };
        let (relation, offset) = match (relation, value) {
            ("≤", -1) => ("<", 0),
            (">", -1) => ("≥", 0),
            same => same,
        };
        let left = self.sum(left);
        format!("{left} {relation} {}", self.view(View { node: right, scale: -scale, offset }))
    }

    fn number(&self, node: NodeId) -> String {
        if self.node(node).is_bool() {
            return format!("[{}]", self.bit(Bit::of(node)));
        }
        self.spend(|| match self.node(node) {
            Node::Cell(cell) => self.names.model.cell_name(*cell),
            Node::Sum(terms) => self.sum(terms),
            Node::Product(views) => {
                format!("{} * {}", self.factor(views[0]), self.factor(views[1]))
            }
            Node::Quotient(views) => {
                format!("({} / {})", self.factor(views[0]), self.factor(views[1]))
            }
            Node::Abs(inner) => format!("|{}|", self.view(**inner)),
            Node::Max(views) => {
                format!("max({})", self.listed(views.iter().map(|view| self.view(*view)), ", "))
            }
            Node::Select(cases) => format!("({})", self.cases(cases)),
            _ => "…".into(),
        })
    }

    fn sum(&self, terms: &[(NodeId, i64)]) -> String {
        let terms = terms.iter().map(|&term| self.view(View::term(term)));
        self.listed(terms, " + ").replace("+ -", "- ")
    }

    fn cases(&self, cases: &[(Bit, View)]) -> String {
        let each = cases.iter().map(|&(guard, view)| match guard {
            Bit::TRUE => self.view(view),
            _ => format!("{} if {}", self.view(view), self.bit(guard)),
        });
        self.listed(each, ", ")
    }

    fn factor(&self, view: View) -> String {
        let is_cell = view == View::of(view.node) && matches!(self.node(view.node), Node::Cell(_));
        if is_cell || view.scale == 0 { self.view(view) } else { format!("({})", self.view(view)) }
    }

    fn view(&self, view: View) -> String {
        if view.scale == 0 {
            return view.offset.to_string();
        }
        let mut text = self.number(view.node);
        if view.scale != 1 && matches!(self.node(view.node), Node::Sum(_)) {
            text = format!("({text})");
        }
        let text = match view.scale {
            1 => text,
            -1 => format!("-{text}"),
            scale => format!("{scale}*{text}"),
        };
        match view.offset {
            0 => text,
            ..0 => format!("{text} - {}", view.offset.unsigned_abs()),
            offset => format!("{text} + {offset}"),
        }
    }
}
