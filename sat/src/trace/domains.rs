//! The values that the cells have left, as literals become true and are taken back.

use std::sync::Arc;

use essence_lang::value::IntSet;
use itertools::Itertools;

use crate::flat::{Graph, Node, NodeId, Wire};
use crate::formula::{Names, narrowing};
use crate::{Formula, Literal};

#[derive(Debug)]
pub(super) struct Domains {
    formula: Formula,
    /// By variable: whether clauses make it, and its negation, imply what they stand for. A gate
    /// that is only ever needed to be true may be false whatever its inputs are.
    enforced: Vec<[bool; 2]>,
    pub(super) initial: Arc<[IntSet]>,
    now: Vec<State>,
    /// Each change, with what the cell was before it.
    log: Vec<(usize, State)>,
}

#[derive(Clone, Debug)]
struct State {
    values: IntSet,
    /// For a cell in binary: the digits that are known to be 0, and to be 1.
    digits: [u64; 2],
}

impl Domains {
    pub(super) fn new(formula: Formula, graph: &Graph, enforced: Vec<[bool; 2]>) -> Self {
        let cells = 0..formula.names().model.cell_count();
        let initial: Arc<[_]> = cells.map(|cell| graph.domain(NodeId::of_cell(cell))).collect();
        let now = initial.iter().map(|it| State { values: it.clone(), digits: [0; 2] }).collect();
        Self { formula, enforced, initial, now, log: vec![] }
    }

    pub(super) fn names(&self) -> &Names {
        self.formula.names()
    }

    fn node(&self, literal: Literal) -> &Node {
        &self.names().nodes[self.names().meaning(literal).node().index()]
    }

    pub(super) fn is_selector(&self, literal: Literal) -> bool {
        matches!(self.node(literal), Node::Wire(Wire::Switch(_)))
    }

    pub(super) fn is_enforced(&self, literal: Literal) -> bool {
        self.enforced[literal.index()][usize::from(literal.dimacs() < 0)]
    }

    /// The cell that the literal speaks of, if it speaks of just one.
    pub(super) fn cell(&self, literal: Literal) -> Option<usize> {
        match *self.node(literal) {
            Node::Flag(cell) => Some(cell),
            Node::AtMost(node, _) | Node::Equals(node, _) | Node::Wire(Wire::Digit(node, _)) => {
                matches!(self.names().nodes[node.index()], Node::Cell(_)).then(|| node.cell())
            }
            _ => None,
        }
    }

    pub(super) fn of(&self, cell: usize) -> &IntSet {
        &self.now[cell].values
    }

    /// The state of a cell once one of its literals holds.
    fn given(&self, literal: Literal, cell: usize, State { values, mut digits }: State) -> State {
        let holds = literal.dimacs() > 0;
        let (low, high) =
            self.initial[cell].first().zip(self.initial[cell].last()).unwrap_or_default();
        let (least, most, is_within) = match *self.node(literal) {
            Node::AtMost(_, limit) => (low, limit, holds),
            Node::Equals(_, value) => (value, value, holds),
            Node::Wire(Wire::Digit(_, place)) => {
                digits[usize::from(holds)] |= 1 << place;
                let all = u64::MAX.checked_shr(high.abs_diff(low).leading_zeros()).unwrap_or(0);
                let [least, most] =
                    [digits[1], all & !digits[0]].map(|it| low.saturating_add_unsigned(it));
                (least, most, true)
            }
            _ => (1, 1, holds),
        };
        let range = IntSet::range(least, most);
        State {
            values: if is_within { values.intersection(&range) } else { values.difference(&range) },
            digits,
        }
    }

    /// Makes the literal hold, and gives the cell that loses values by it.
    pub(super) fn apply(&mut self, literal: Literal) -> Option<usize> {
        let cell = self.cell(literal).filter(|_| self.is_enforced(literal))?;
        let new = self.given(literal, cell, self.now[cell].clone());
        let is_narrowed = new.values != self.now[cell].values;
        if is_narrowed || new.digits != self.now[cell].digits {
            self.log.push((cell, std::mem::replace(&mut self.now[cell], new)));
        }
        is_narrowed.then_some(cell)
    }

    pub(super) fn mark(&self) -> usize {
        self.log.len()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        self.log.drain(mark..).rev().for_each(|(cell, old)| self.now[cell] = old);
    }

    /// Each cell that has lost values since the mark, with those that it had then.
    pub(super) fn narrowed_since(&self, mark: usize) -> impl Iterator<Item = (usize, &IntSet)> {
        let first = self.log[mark..].iter().unique_by(|(cell, _)| *cell);
        first.map(|(cell, old)| (*cell, &old.values)).filter(|(cell, old)| *old != self.of(*cell))
    }

    /// What several literals of a cell say together, unless that is that it has no value.
    pub(super) fn summary(&self, cell: usize, literals: &[Literal]) -> Option<String> {
        let before = &self.initial[cell];
        let start = State { values: before.clone(), digits: [0; 2] };
        let end = literals.iter().fold(start, |state, &literal| self.given(literal, cell, state));
        // Bounds may leave out what digits say.
        let is_whole = end.digits == [0; 2] && !end.values.is_empty() || end.values.len() == 1;
        let is_shorter = is_whole && literals.len() > 1 && end.values != *before;
        is_shorter.then(|| narrowing(&self.names().model, cell, [before, &end.values], false))
    }

    /// The literal's name, and the value that it has left its cell with, if that is news.
    pub(super) fn with_outcome(&self, literal: Literal) -> String {
        let name = self.wording(literal);
        let cell = self.cell(literal).filter(|&cell| self.of(cell).len() == 1);
        match cell.map(|cell| narrowing(&self.names().model, cell, [self.of(cell); 2], false)) {
            Some(value) if value != name => format!("{name}, which leaves {value}"),
            _ => name,
        }
    }

    /// The literal's name, but `x = 1` for `x ≤ 1` where that is its least value, and
    /// `(a ∨ b)` for `¬(¬a ∧ ¬b)`.
    pub(super) fn wording(&self, literal: Literal) -> String {
        if let Some(meaning) = self.names().spelt_out(literal) {
            return meaning;
        }
        let is_choice = literal.dimacs() < 0 && matches!(self.node(literal), Node::And(_));
        if is_choice && self.formula.literal_name(literal).starts_with("¬(") {
            return format!("({})", self.names().constraint(self.names().meaning(literal)));
        }
        let bounded = self.cell(literal).filter(|_| matches!(self.node(literal), Node::AtMost(..)));
        let Some(cell) = bounded else { return self.formula.literal_name(literal) };
        let before = &self.initial[cell];
        let after =
            self.given(literal, cell, State { values: before.clone(), digits: [0; 2] }).values;
        match before.len() - after.len() {
            lost if lost == 0 || after.is_empty() => self.formula.literal_name(literal),
            lost => narrowing(&self.names().model, cell, [before, &after], lost > 1),
        }
    }
}
