//! Gives the cells their variables, and reads their values back.
//!
//! Invariant: each value of a cell has exactly one assignment to the cell's variables.

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;
use itertools::Itertools;

use super::{Encoder, catalogue};
use crate::flat::{Bit, Node, NodeId, Values, View};
use crate::formula::Literal;
use crate::ground::declared_at;
use crate::origin::Origin;
use crate::propagate::Side;

/// A cell with more values is written in binary.
pub(super) const MOST_ORDERED: u64 = 1100;
/// So is a matrix whose cells have more values between them, unless each has very few.
const MOST_ORDERED_IN_ALL: u64 = 1 << 20;
const ALWAYS_ORDERED: u64 = 16;

/// A cell's variables are consecutive, from `first`.
pub(crate) enum Layout {
    Fixed(i64),
    Flag(i32),
    /// The variables say that the cell is at most its first value, its second, and so on.
    Order {
        first: i32,
        values: Values,
    },
    Binary {
        first: i32,
        width: u32,
        low: i64,
    },
    /// Its bounds get variables on demand, and its value is that of this integer of the propagators.
    Lazy(Side),
}

impl Layout {
    pub(crate) fn read(&self, holds: impl Fn(Literal) -> bool, integers: &[i64]) -> i64 {
        let is_set = |variable: i32| holds(Literal::new(variable, false));
        match self {
            Layout::Fixed(value) => *value,
            Layout::Lazy(side) => integers[side.integer()],
            Layout::Flag(variable) => is_set(*variable).into(),
            Layout::Order { first, values } => {
                let (mut low, mut high) = (0, values.len() - 1);
                while low < high {
                    let middle = low.midpoint(high);
                    if is_set(first + middle as i32) { high = middle } else { low = middle + 1 }
                }
                values.nth(low)
            }
            Layout::Binary { first, width, low } => {
                let set = (0..*width).filter(|&place| is_set(first + place as i32));
                low.wrapping_add_unsigned(set.map(|place| 1 << place).sum())
            }
        }
    }

    pub(crate) fn variables(&self) -> std::ops::Range<i32> {
        match self {
            Layout::Fixed(_) | Layout::Lazy(_) => 0..0,
            Layout::Flag(variable) => *variable..variable + 1,
            Layout::Order { first, values } => *first..first + values.len() as i32 - 1,
            Layout::Binary { first, width, .. } => *first..first + *width as i32,
        }
    }

    /// Adds literals of which one holds exactly when the cell does not have that value.
    pub(crate) fn rule_out(&self, value: i64, encoder: &mut Encoder, clause: &mut Vec<Literal>) {
        match self {
            Layout::Fixed(_) => {}
            Layout::Lazy(side) => {
                let others = [!side.at_least(value), side.at_least(value + 1)];
                clause.extend(others.into_iter().filter_map(|bound| encoder.bound_literal(bound)));
            }
            Layout::Flag(variable) => clause.push(Literal::new(*variable, value == 1)),
            Layout::Order { first, values } => {
                let rank = values.rank(value.into());
                let variable = first + rank as i32 - 1;
                clause.extend((rank > 1).then(|| Literal::new(variable - 1, false)));
                clause.extend((rank < values.len()).then(|| Literal::new(variable, true)));
            }
            Layout::Binary { first, width, low } => clause.extend((0..*width).map(|place| {
                Literal::new(first + place as i32, value.abs_diff(*low) >> place & 1 == 1)
            })),
        }
    }
}

impl Encoder {
    /// Comes before any constraint. A cell that is fixed, or has a definition, gets no variables.
    pub(crate) fn lay_out(
        &mut self,
        model: &Model,
        control: &Control,
    ) -> Result<Vec<Layout>, Halt> {
        self.batch(control, |this| {
            let mut layouts = vec![];
            for variable in &model.variables {
                let origin = Origin::new(None, declared_at(model, variable));
                let count = variable.cell_count().max(1) as u64;
                let most = (MOST_ORDERED_IN_ALL / count).clamp(ALWAYS_ORDERED, MOST_ORDERED);
                for node in NodeId::cells_of(variable) {
                    let size = this.graph().domain(node).len();
                    // An order cannot rule out a value that is listed but is not in the domain.
                    let is_ordered = size <= most && size == this.graph().values(node).len();
                    let is_narrowed = size < variable.domain.values.len();
                    let order = if is_narrowed { &catalogue::NARROWED } else { &catalogue::ORDER };
                    this.begin(origin, order);
                    layouts.push(match this.flat.graph[node] {
                        _ if size == 1 || this.flat.definitions.contains_key(&node) => {
                            Layout::Fixed(this.flat.graph.bounds(node).0)
                        }
                        Node::Flag(_) => Layout::Flag(this.primitive(Bit::of(node)).dimacs()),
                        _ if this.lazy_cells.contains(&node) => Layout::Lazy(this.integer(node)),
                        _ if is_ordered => this.lay_out_order(node),
                        _ => this.lay_out_binary(node),
                    });
                    this.finish()?;
                }
            }
            Ok(layouts)
        })
    }

    fn primitive(&mut self, bit: Bit) -> Literal {
        self.mark_defined(bit);
        self.mark_defined(!bit);
        self.variable(bit)
    }

    fn lay_out_order(&mut self, cell: NodeId) -> Layout {
        let first = self.meanings.len() as i32 + 1;
        let values = self.graph().values(cell);
        let bounds = values.iter().dropping_back(1);
        let bounds = bounds.map(|value| self.graph().at_most(View::of(cell), value.into()));
        let bounds = bounds.collect_vec();
        for &bound in &bounds {
            self.primitive(bound);
        }
        for pair in bounds.windows(2) {
            self.clause(&[], &[!pair[0], pair[1]]);
        }
        Layout::Order { first, values }
    }

    fn lay_out_binary(&mut self, cell: NodeId) -> Layout {
        self.encoding = &catalogue::BINARY;
        self.binary_cells.insert(cell);
        let first = self.meanings.len() as i32 + 1;
        let (low, high) = self.flat.graph.bounds(cell);
        let binary = self.own_digits(cell);
        for &digit in binary.digits.iter() {
            self.primitive(digit);
        }
        self.binary_bound(&binary, high.into(), true, &[]);
        for gap in self.flat.graph.domain(cell).ranges().windows(2) {
            let below = self.binary_at_most(&binary, gap[0].1.into());
            let above = !self.binary_at_most(&binary, i128::from(gap[1].0) - 1);
            self.clause(&[], &[below, above]);
        }
        Layout::Binary { first, width: binary.digits.len() as u32, low }
    }

    /// Whether the node is known only by its binary digits, so that each bound on it is dear.
    pub(super) fn is_wide(&self, node: NodeId) -> bool {
        match &self.flat.graph[node] {
            Node::Cell(_) => self.binary_cells.contains(&node),
            Node::Product(_) => true,
            Node::Quotient(operands) if operands[1].scale != 0 => true,
            Node::Quotient(operands) => self.is_wide(operands[0].node),
            Node::Abs(inner) => self.is_wide(inner.node),
            Node::Sum(terms) => terms.iter().any(|term| self.is_wide(term.0)),
            _ => false,
        }
    }
}
