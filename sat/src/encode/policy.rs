//! Decides what is left to the propagators.
//!
//! Clauses are what a student can read, CaDiCaL is fastest on them alone, and their extra variables
//! give it more to learn from. So a model that takes few is all clauses. In a heavy one, wide
//! integers and long sums are kept whole.

use rustc_hash::FxHashMap;

use super::Encoder;
use super::cells::MOST_ORDERED;
use crate::flat::{Node, NodeId, View};

/// A cell with more values may be in equations that only binary digits can settle.
const MOST_STEPPED: u64 = 1 << 22;
/// Where the cells have more bounds than this between them, only those with few values list theirs.
const MOST_BOUNDS: u64 = 80_000;
const FEW_VALUES: u64 = 16;
const LARGEST_LAZY: u64 = 1 << 40;

/// The most that is written out, in a model of some weight.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// Bounds of one cell.
    pub(super) values: u64,
    /// Clauses for one sum, and for each term that it has past two.
    pub(super) clauses: f64,
    pub(super) clauses_per_term: f64,
}

const LIGHT: Allowance =
    Allowance { values: MOST_ORDERED, clauses: 20_000.0, clauses_per_term: 0.0 };
const HEAVY: Allowance = Allowance { values: 128, clauses: 128.0, clauses_per_term: 20.0 };
const NOTHING: Allowance = Allowance { values: 2, clauses: 0.0, clauses_per_term: 0.0 };
/// An objective is bounded many times, and the bounds share only some of their clauses.
const BOUNDS_OF_A_COST: f64 = 8.0;
/// CaDiCaL learns more from the partial sums of a count than from those of a weighted sum.
const WORTH_OF_A_COUNT: f64 = 3.0;
const MOST_LIGHT_CLAUSES: f64 = 60_000.0;

impl Allowance {
    pub(super) fn for_sum(self, terms: usize, is_count: bool) -> f64 {
        let worth = if is_count { WORTH_OF_A_COUNT } else { 1.0 };
        self.clauses + worth * self.clauses_per_term * (terms - 2) as f64
    }
    /// The bounds on a count share their clauses, and proofs need its partial counts.
    pub(super) fn for_many_bounds(self, is_count: bool) -> Self {
        match is_count && self.clauses > 0.0 {
            true => LIGHT,
            false => Self { clauses: self.clauses / BOUNDS_OF_A_COST, ..self },
        }
    }
}

impl Encoder {
    /// Counts one more bound on a pair. True once they have taken more clauses between them than a
    /// light model allows for one sum.
    pub(super) fn has_cost_enough(&mut self, pair: NodeId, parts: [View; 2]) -> bool {
        let clauses = parts.map(|part| self.flat.graph.value_count(part));
        let spent = self.spent_on_pairs.entry(pair).or_default();
        *spent += clauses[0].min(clauses[1]) as f64;
        *spent > LIGHT.clauses && self.allowance.is_some() && self.fits_whole(pair)
    }

    /// Whether a term is itself a sum of two, whose values would take too many clauses to list.
    pub(super) fn has_dear_pair(&mut self, terms: &[(NodeId, i64)]) -> bool {
        self.allowance.is_some()
            && terms.iter().any(|term| match self.flat.graph[term.0].clone() {
                Node::Sum(parts) if parts.len() == 2 => {
                    let counts = parts.iter().map(|it| self.graph().values(it.0).len() as f64);
                    counts.product::<f64>() > LIGHT.clauses
                }
                _ => false,
            })
    }

    /// Comes before the cells are laid out. With `always`, all that can be is kept whole.
    pub(crate) fn allow_propagators(&mut self, roots: impl Iterator<Item = NodeId>, always: bool) {
        let count = self.flat.graph.len();
        let (mut is_needed, mut is_multiplied) = (vec![false; count], vec![false; count]);
        roots.for_each(|root| is_needed[root.index()] = true);
        let mut tests: FxHashMap<NodeId, u64> = FxHashMap::default();
        let (mut clauses, mut is_arithmetical, mut cells) = (0.0, false, vec![]);
        for id in (1..count).rev().map(NodeId::at) {
            let node = self.flat.graph[id].clone();
            let graph = &self.flat.graph;
            let width = |node| graph.bounds(node).1.abs_diff(graph.bounds(node).0);
            cells.extend(matches!(node, Node::Cell(_)).then_some(id));
            if !is_needed[id.index()] {
                continue;
            }
            let multiplies = match &node {
                Node::Product(_) => true,
                Node::Quotient(operands) if operands[1].scale != 0 => true,
                other => !other.is_bool() && is_multiplied[id.index()],
            };
            node.for_each_operand(|operand| {
                is_needed[operand.index()] = true;
                is_multiplied[operand.index()] |= multiplies;
            });
            match node {
                Node::Sum(terms) => {
                    is_arithmetical |=
                        terms.iter().any(|it| it.1.abs() > 1 && width(it.0) > MOST_STEPPED)
                }
                Node::Quotient(_) => is_arithmetical |= width(id) > MOST_STEPPED,
                Node::AllDifferent(items) => {
                    tests.extend(items.iter().map(|item| (item.1.node, u32::MAX.into())))
                }
                Node::AtMost(subject, limit) | Node::Equals(subject, limit) => {
                    *tests.entry(subject).or_default() += 1;
                    if clauses <= MOST_LIGHT_CLAUSES {
                        clauses += self.rough_cost(subject, limit).min(LIGHT.clauses);
                    }
                }
                _ => {}
            }
        }
        let allowance = if always {
            NOTHING
        } else if clauses > MOST_LIGHT_CLAUSES {
            HEAVY
        } else {
            LIGHT
        };
        self.allowance = Some(allowance);
        let sizes = cells.iter().map(|&cell| self.flat.graph.domain(cell).len());
        let listed: u64 = sizes.filter(|&size| size <= allowance.values).sum();
        let most_values = if listed > MOST_BOUNDS { FEW_VALUES } else { allowance.values };
        for cell in cells {
            let (size, (low, high)) =
                (self.flat.graph.domain(cell).len(), self.flat.graph.bounds(cell));
            // Where most bounds would be asked for anyway, they may as well be there from the start.
            let is_listed =
                !always && size <= LIGHT.values && 2 * tests.get(&cell).unwrap_or(&0) >= size;
            let needs_digits = is_multiplied[cell.index()] && (!always || size > LIGHT.values)
                || is_arithmetical && size > MOST_STEPPED;
            let fits = low.unsigned_abs().max(high.unsigned_abs()) <= LARGEST_LAZY;
            if size > most_values.min(allowance.values)
                && fits
                && !is_listed
                && !needs_digits
                && !self.flat.definitions.contains_key(&cell)
            {
                self.lazy_cells.insert(cell);
            }
        }
    }
}
