//! Hands what one solver has learnt to the solver of an edited spec.
//!
//! A learnt clause may rest on a constraint that is gone, and the passes blur which. So none is
//! trusted: each is taken only if propagation in the new solver proves it. They are tried in the
//! order in which they were learnt, since each follows by propagation from those before it.

use std::hash::BuildHasher;

use essence_lang::control::Control;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Problem, Search};
use crate::Literal;
use crate::flat::{Bit, Node, NodeId, View, Wire};

fn hash(value: impl std::hash::Hash) -> u64 {
    // The rotation keeps a sum of hashes from being the hash of a sum.
    FxBuildHasher.hash_one(FxBuildHasher.hash_one(value).rotate_left(29))
}

impl Problem {
    /// By SAT variable, a number for what it means that is the same in another translation.
    /// Of the selectors, only that of the symmetry breaking has one.
    fn fingerprints(&self) -> Vec<Option<u64>> {
        let encoder = &self.engine.encoder;
        let mut prints: Vec<u64> = vec![];
        for id in (0..encoder.flat.graph.len()).map(NodeId::at) {
            let bit = |bit: &Bit| hash((prints[bit.node().index()], bit.is_negated()));
            let view = |view: &View| hash((prints[view.node.index()], view.scale, view.offset));
            // Operands are sorted by their numbers, which an edit changes.
            let bag = |all: &mut dyn Iterator<Item = u64>| all.fold(0, u64::wrapping_add);
            let node = &encoder.flat.graph[id];
            let operands = match node {
                Node::True | Node::Wire(Wire::Switch(_)) => 0,
                Node::Flag(cell) | Node::Cell(cell) => {
                    let variable = self.base.locate(*cell).0;
                    hash((&variable.name, cell - variable.first_cell))
                }
                Node::And(bits) => bag(&mut bits.iter().map(bit)),
                Node::Xor(left, right) => bit(left).wrapping_add(bit(right)),
                Node::AtMost(of, value) | Node::Equals(of, value) => {
                    hash((prints[of.index()], value))
                }
                Node::AllDifferent(cases) | Node::Select(cases) => {
                    bag(&mut cases.iter().map(|case| hash((bit(&case.0), view(&case.1)))))
                }
                Node::Sum(terms) => bag(&mut terms.iter().map(|&term| view(&View::term(term)))),
                Node::Product(views) => bag(&mut views.iter().map(view)),
                Node::Quotient(views) => hash(views.each_ref().map(view)),
                Node::Abs(inner) => view(inner),
                Node::Max(views) => bag(&mut views.iter().map(view)),
                Node::Wire(Wire::Digit(of, place)) => hash((prints[of.index()], place)),
                Node::Wire(Wire::Majority(bits)) => bag(&mut bits.iter().map(bit)),
                Node::Wire(Wire::Parity(bits)) => !bag(&mut bits.iter().map(bit)),
            };
            prints.push(hash((std::mem::discriminant(node), operands)));
        }
        let meanings = (0..encoder.meanings.len()).map(|index| encoder.meanings[index]);
        let symmetry = self.symmetry.map(|selector| encoder.meaning(selector).node());
        let is_passing = |id| {
            matches!(encoder.flat.graph[id], Node::Wire(Wire::Switch(_))) && Some(id) != symmetry
        };
        meanings.map(|id| (!is_passing(id)).then(|| prints[id.index()])).collect()
    }
}

impl Search {
    /// Takes over the clauses that `earlier` has learnt and that still follow, until `control` says
    /// to stop. Returns how many those are, and how many it had.
    pub fn learn_from(&mut self, earlier: &mut Search, control: &Control) -> (usize, usize) {
        let lemmas = earlier.problem.engine.lemmas();
        if lemmas.is_empty() || !self.is_translated() || self.problem.options.solver.is_some() {
            return (0, lemmas.len());
        }
        let numbered = self.problem.fingerprints().into_iter().zip(1..);
        let ours: FxHashMap<u64, i32> = numbered.filter_map(|it| Some((it.0?, it.1))).collect();
        let theirs = earlier.problem.fingerprints();
        // Without a literal that has no counterpart, a clause says more, and may still follow.
        let renamed = |literal: &Literal| {
            Some(Literal::new(*ours.get(&theirs[literal.index()]?)?, literal.dimacs() < 0))
        };
        let verdicts = lemmas.iter().map_while(|lemma| {
            let clause = lemma.iter().filter_map(renamed).unique().collect_vec();
            self.problem.engine.take_if_implied(&clause, control).ok()
        });
        (verdicts.filter(|&is_taken| is_taken).count(), lemmas.len())
    }
}
