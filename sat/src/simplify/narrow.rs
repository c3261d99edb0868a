//! Shrinks the domains of cells to what the constraints allow at sight.
//!
//! Only cells are narrowed. Their domains are encoded, so a constraint that the new domains make
//! true may be dropped; the same would be circular for any other node.

use essence_lang::control::Halt;
use essence_lang::value::IntSet;

use super::Simplifier;
use crate::Note;
use crate::flat::{Bit, Graph, Node, NodeId, View, floor_div};
use crate::ground::declared_at;

const MOST_ROUNDS: usize = 8;
const ROOTS_BETWEEN_POLLS: usize = 1 << 12;
const DEEPEST: usize = 6;
/// Each gap costs a pass over the domain, so only so many are made.
const MOST_GAPS: usize = 64;
const MOST_LISTED: u64 = 1100;
const UNBOUNDED: i128 = 1 << 100;

struct Narrowing<'a> {
    graph: &'a mut Graph,
    changed: bool,
}

/// Whether it is a disjunction, or a test of a table's entry.
fn is_compound(graph: &Graph, bit: Bit) -> bool {
    match graph[bit.node()] {
        Node::And(_) => bit.is_negated(),
        Node::AtMost(table, _) | Node::Equals(table, _) => matches!(graph[table], Node::Select(_)),
        _ => false,
    }
}

/// The integer cell that alone decides the bit, and its values that make it hold.
pub(super) fn passing(graph: &Graph, bit: Bit) -> Option<(NodeId, IntSet)> {
    passing_within(graph, bit, DEEPEST)
}

fn passing_within(graph: &Graph, bit: Bit, depth: usize) -> Option<(NodeId, IntSet)> {
    let any = |options: &mut dyn Iterator<Item = Bit>| {
        let (mut subject, mut all) = (None, vec![]);
        for option in options {
            let (cell, values) = passing_within(graph, option, depth.checked_sub(1)?)?;
            (*subject.get_or_insert(cell) == cell).then_some(())?;
            all.extend(values.iter());
        }
        Some((subject?, IntSet::from_iter(all)))
    };
    let ((cell, values), is_negated) = match &graph[bit.node()] {
        Node::And(parts) => (any(&mut parts.iter().map(|&part| !part))?, !bit.is_negated()),
        test @ &(Node::AtMost(subject, high) | Node::Equals(subject, high)) => {
            let low = if matches!(test, Node::AtMost(..)) { i64::MIN } else { high };
            let found = match &graph[subject] {
                Node::Cell(_) if depth == DEEPEST || graph.domain(subject).len() <= MOST_LISTED => {
                    (subject, IntSet::range(low, high))
                }
                Node::Select(cases) if cases.last()?.1.scale == 0 => {
                    let passes = cases.iter().filter(|case| (low..=high).contains(&case.1.offset));
                    any(&mut passes.map(|case| case.0))?
                }
                _ => return None,
            };
            (found, bit.is_negated())
        }
        _ => return None,
    };
    let domain = graph.domain(cell);
    Some((cell, if is_negated { domain.difference(&values) } else { domain.intersection(&values) }))
}

impl Narrowing<'_> {
    fn require(&mut self, bit: Bit, depth: usize) {
        if depth == 0 || self.graph.known(bit).is_some() {
            return;
        }
        match (self.graph[bit.node()].clone(), !bit.is_negated()) {
            _ if is_compound(self.graph, bit)
                && let Some((cell, values)) = passing(self.graph, bit)
                && values.ranges().len() <= MOST_GAPS =>
            {
                self.restrict(cell, values)
            }
            (Node::Flag(_), holds) => {
                self.restrict(bit.node(), IntSet::range(holds.into(), holds.into()))
            }
            (Node::And(parts), true) => {
                parts.iter().for_each(|&part| self.require(part, depth - 1))
            }
            (Node::And(parts), false) => {
                let mut open = parts.iter().filter(|&&part| self.graph.known(part) != Some(true));
                if let (Some(&only), None) = (open.next(), open.next()) {
                    self.require(!only, depth - 1);
                }
            }
            (Node::Xor(left, right), differ) => {
                for (own, other) in [(left, right), (right, left)] {
                    if let Some(value) = self.graph.known(other) {
                        self.require(own.negated_if(value == differ), depth - 1);
                    }
                }
            }
            (Node::AtMost(node, limit), true) => {
                self.confine(node.into(), -UNBOUNDED, limit.into(), depth)
            }
            (Node::AtMost(node, limit), false) => {
                self.confine(node.into(), i128::from(limit) + 1, UNBOUNDED, depth)
            }
            (Node::Equals(node, value), true) => {
                self.confine(node.into(), value.into(), value.into(), depth)
            }
            (Node::Equals(node, value), false) => self.exclude(node.into(), value.into()),
            (Node::AllDifferent(items), true) => {
                let present = items.iter().filter(|item| item.0 == Bit::TRUE).map(|item| item.1);
                let (fixed, open): (Vec<View>, Vec<View>) =
                    present.partition(|&view| self.graph.range(view).0 == self.graph.range(view).1);
                for taken in fixed.into_iter().take(MOST_GAPS) {
                    open.iter().for_each(|&view| self.exclude(view, self.graph.range(taken).0));
                }
            }
            _ => {}
        }
    }

    fn exclude(&mut self, view: View, value: i128) {
        let (low, high) = self.graph.range(view);
        let (room, scale) = (value - view.at(0), i128::from(view.scale));
        if matches!(self.graph[view.node], Node::Cell(_))
            && (low..=high).contains(&value)
            && room % scale == 0
        {
            let (domain, value) = (self.graph.domain(view.node), (room / scale) as i64);
            if domain.ranges().len() <= MOST_GAPS {
                self.restrict(view.node, domain.difference(&IntSet::range(value, value)));
            }
        }
    }

    fn confine(&mut self, view: View, least: i128, most: i128, depth: usize) {
        let (low, high) = self.graph.range(view);
        if depth == 0 || least <= low && high <= most || least > high || most < low || least > most
        {
            return;
        }
        let (least, most) = (least.max(low) - view.at(0), most.min(high) - view.at(0));
        let scale = i128::from(view.scale);
        let (least, most) = if scale > 0 { (least, most) } else { (most, least) };
        let (least, most) = (-floor_div(-least, scale), floor_div(most, scale));
        match self.graph[view.node].clone() {
            _ if least > most => {}
            node if node.is_bool() => {
                self.require(Bit::of(view.node).negated_if(most == 0), depth - 1)
            }
            Node::Cell(_) => self.restrict(view.node, IntSet::range(least as i64, most as i64)),
            Node::Sum(terms) => {
                let ranges: Vec<_> =
                    terms.iter().map(|&term| self.graph.range(View::term(term))).collect();
                let (low, high) =
                    ranges.iter().fold((0, 0), |all, own| (all.0 + own.0, all.1 + own.1));
                for (&term, own) in terms.iter().zip(ranges) {
                    self.confine(
                        View::term(term),
                        least - (high - own.1),
                        most - (low - own.0),
                        depth - 1,
                    );
                }
            }
            Node::Abs(inner) => self.confine(*inner, -most, most, depth - 1),
            Node::Max(views) => {
                views.iter().for_each(|&view| self.confine(view, -UNBOUNDED, most, depth - 1));
            }
            _ => {}
        }
    }

    /// A domain is never emptied: the constraint stays, and the solver finds the contradiction.
    fn restrict(&mut self, cell: NodeId, allowed: IntSet) {
        let old = self.graph.domain(cell);
        let new = old.intersection(&allowed);
        if new != old && !new.is_empty() {
            self.graph.set_domain(cell, &new);
            self.changed = true;
        }
    }
}

impl Simplifier<'_> {
    pub(crate) fn narrow(&mut self) -> Result<(), Halt> {
        if self.narrow_domains()? {
            self.rebuild(&Default::default())?;
        }
        self.note_fixed_cells();
        Ok(())
    }

    /// True if a domain shrank.
    pub(super) fn narrow_domains(&mut self) -> Result<bool, Halt> {
        for round in 0..MOST_ROUNDS {
            let mut narrowing = Narrowing { graph: &mut self.flat.graph, changed: false };
            let count = self.roots.len();
            for step in 0..count {
                if step.is_multiple_of(ROOTS_BETWEEN_POLLS) {
                    self.control.check()?;
                }
                // Going both ways settles a chain such as a < b < c in two rounds.
                let position = if round % 2 == 0 { step } else { count - 1 - step };
                narrowing.require(self.roots[position].bit, DEEPEST);
            }
            if !narrowing.changed {
                return Ok(round > 0);
            }
            self.flat.graph.refresh();
        }
        Ok(true)
    }

    fn note_fixed_cells(&mut self) {
        for variable in self.model.variables.iter().filter(|it| it.domain.values.len() > 1) {
            let bounds = NodeId::cells_of(variable).map(|cell| self.flat.graph.bounds(cell));
            let text = match (
                bounds.filter(|(low, high)| low == high).count(),
                variable.cell_count(),
            ) {
                (0, _) => continue,
                (_, 1) => {
                    format!("The constraints fix {}, so it needs no variables.", variable.name)
                }
                (fixed, all) => format!(
                    "The constraints fix {fixed} of the {all} entries of {}, which need no variables.",
                    variable.name
                ),
            };
            self.notes.push(Note {
                span: declared_at(self.model, variable),
                name: "narrowing",
                text,
            });
        }
    }
}
