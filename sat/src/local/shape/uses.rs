//! How the constraints and the cost use each node.

use crate::local::graph::{Graph, Id, Kind, Term};

/// Whether anything would rather have a value lower, and whether anything would have it higher.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::local) struct Pressure {
    pub(in crate::local) down: bool,
    pub(in crate::local) up: bool,
}

impl Pressure {
    pub(super) const DOWN: Self = Self { down: true, up: false };
    const BOTH: Self = Self { down: true, up: true };

    pub(super) fn times(self, sign: i64) -> Self {
        if sign < 0 { Self { down: self.up, up: self.down } } else { self }
    }

    fn add(&mut self, other: Self) {
        *self = Self { down: self.down || other.down, up: self.up || other.up };
    }

    /// By node, given the terms that are wanted low.
    pub(super) fn spread(graph: &Graph, wanted_low: impl IntoIterator<Item = Term>) -> Vec<Self> {
        let mut all = vec![Self::default(); graph.len()];
        for term in wanted_low.into_iter().filter(|term| term.scale != 0) {
            all[term.node as usize].add(Self::DOWN.times(term.scale));
        }
        for id in (0..graph.len() as Id).rev() {
            let own = all[id as usize];
            if own == Self::default() {
                continue;
            }
            let is_natural = || graph.inputs(id).iter().all(|&input| graph.bounds(input).0 >= 0);
            let passed = match graph.kind(id) {
                Kind::Sum | Kind::Any | Kind::Excess | Kind::Min | Kind::Max | Kind::Array => own,
                Kind::Product if is_natural() => own,
                Kind::Divide if is_natural() && graph.inputs(id)[1].scale == 0 => own,
                Kind::AtMost => own.times(-1),
                Kind::Element(array) => {
                    all[array as usize].add(own);
                    Self::BOTH
                }
                _ => Self::BOTH,
            };
            for input in graph.inputs(id).iter().filter(|input| input.scale != 0) {
                all[input.node as usize].add(passed.times(input.scale));
            }
        }
        all
    }
}

/// By node, whether its values are used as names rather than as amounts: compared for equality, or
/// looked up. An equation that a clause may require does not count.
pub(in crate::local) fn keys(graph: &Graph, constraints: &[Term], cost: Option<Term>) -> Vec<bool> {
    let literals = constraints.iter().flat_map(|&truth| graph.literals(truth));
    let roots = literals.flat_map(|literal| match graph.equation(literal) {
        Some(total) => total.terms,
        None => vec![literal],
    });
    let is_used = graph.reached(roots.chain(cost));
    let mut is_key = vec![false; graph.len()];
    for id in (0..graph.len() as Id).rev().filter(|&id| is_used[id as usize]) {
        let names_its_inputs = match graph.kind(id) {
            Kind::Element(array) => {
                is_key[array as usize] |= is_key[id as usize];
                true
            }
            Kind::IsZero | Kind::Table(_) | Kind::Repeats { .. } | Kind::Evaluated(_) => true,
            Kind::Array | Kind::Abs | Kind::Product => is_key[id as usize],
            _ => false,
        };
        for input in graph.inputs(id).iter().filter(|input| names_its_inputs && input.scale != 0) {
            is_key[input.node as usize] = true;
        }
    }
    is_key
}
