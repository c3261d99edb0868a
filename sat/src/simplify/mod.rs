//! Rewrites the flat constraints that always hold into ones that encode better.
//!
//! Invariant: the solutions stay exactly the same, unless a step says otherwise.

mod arcs;
mod ceiling;
mod cliques;
mod counts;
mod fleet;
mod guards;
mod labels;
mod legs;
mod merge;
mod moves;
mod narrow;
pub(crate) mod passes;
mod payments;
mod resources;
mod routes;
mod substitute;
mod symmetry;
mod visits;

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;
use rustc_hash::FxHashMap;

pub use passes::Pass;

use crate::Note;
use crate::flat::{Bit, Exclusions, Node, NodeId, Rewrite, Root, Structure, View};
use crate::ground::Flat;

const NODES_BETWEEN_POLLS: usize = 1 << 13;

/// The flat constraints of a model, as written or after the passes.
#[derive(Clone)]
pub(crate) struct Constraints {
    pub(crate) roots: Vec<Root>,
    /// Constraints that hold only at times. Nothing is deduced from them.
    pub(crate) others: Vec<Root>,
    /// The terms to minimise, the most significant first.
    pub(crate) costs: Vec<View>,
}

/// Which solutions the passes may drop.
#[derive(Clone, Copy)]
pub(crate) struct Licence {
    /// Any one solution, or any optimum, will do.
    pub(crate) wants_one: bool,
    /// The first solution is wanted soon, and others may be afterwards.
    pub(crate) explores: bool,
    /// The number, from 0, of the guess at the objective that may be made.
    pub(crate) guess: Option<u32>,
}

pub(crate) struct Simplified {
    pub(crate) flat: Flat,
    pub(crate) constraints: Constraints,
    pub(crate) exclusions: Exclusions,
    pub(crate) structure: Structure,
    pub(crate) notes: Vec<Note>,
    /// The number of the guess at the objective that it rests on, if it does.
    pub(crate) guess: Option<u32>,
}

/// Runs the rewrites among `passes`, in order. `witness` sees the constraints after each.
pub(crate) fn simplify(
    model: &Model,
    mut flat: Flat,
    Constraints { roots, others, costs }: Constraints,
    passes: impl Iterator<Item = &'static Pass>,
    licence: Licence,
    control: &Control,
    witness: &mut dyn FnMut(&'static Pass, &Simplifier),
) -> Result<Simplified, Halt> {
    let mut simplifier = Simplifier {
        model,
        flat: &mut flat,
        control,
        licence,
        roots: vec![],
        others,
        costs,
        notes: vec![],
        guess: None,
        structure: Structure::default(),
    };
    simplifier.add_roots(roots);
    for pass in passes {
        if let Some(rewrite) = pass.rewrite {
            rewrite(&mut simplifier)?;
            witness(pass, &simplifier);
        }
    }
    simplifier.recount_uses();
    let exclusions = simplifier.exclusions();
    let Simplifier { roots, others, costs, notes, guess, structure, .. } = simplifier;
    Ok(Simplified {
        flat,
        constraints: Constraints { roots, others, costs },
        exclusions,
        structure,
        notes,
        guess,
    })
}

pub(crate) struct Simplifier<'a> {
    model: &'a Model,
    pub(crate) flat: &'a mut Flat,
    control: &'a Control,
    licence: Licence,
    /// No root is a conjunction, and none is there twice.
    pub(crate) roots: Vec<Root>,
    pub(crate) others: Vec<Root>,
    pub(crate) costs: Vec<View>,
    pub(crate) notes: Vec<Note>,
    guess: Option<u32>,
    structure: Structure,
}

impl Simplifier<'_> {
    fn add_roots(&mut self, roots: Vec<Root>) {
        let graph = &self.flat.graph;
        let mut seen = vec![[false; 2]; graph.len()];
        let mut open: Vec<Bit> = vec![];
        for root in std::mem::take(&mut self.roots).into_iter().chain(roots) {
            open.push(root.bit);
            while let Some(bit) = open.pop().map(|bit| graph.settled(bit)) {
                let seen = &mut seen[bit.node().index()][usize::from(bit.is_negated())];
                match &graph[bit.node()] {
                    _ if std::mem::replace(seen, true) || bit == Bit::TRUE => {}
                    Node::And(bits) if !bit.is_negated() => open.extend(bits.iter().rev()),
                    _ => self.roots.push(root.with(bit)),
                }
            }
        }
    }

    /// Builds everything again with these cells replaced, folding what is now known. False, with
    /// nothing changed, if a number would not fit.
    fn rebuild(&mut self, replaced: &FxHashMap<NodeId, View>) -> Result<bool, Halt> {
        let mut rewrite = Rewrite::new(&mut self.flat.graph, replaced);
        let (mut roots, mut next_poll) = (vec![], 0);
        for root in self.roots.iter().chain(&self.others) {
            if rewrite.work() >= next_poll {
                self.control.check()?;
                next_poll = rewrite.work() + NODES_BETWEEN_POLLS;
            }
            roots.push(root.with(rewrite.bit(root.bit)));
        }
        let costs = self.costs.iter().map(|&cost| rewrite.view(cost)).collect();
        let mut arcs = self.structure.arcs.clone();
        arcs.iter_mut().flat_map(|it| &mut it.arcs).for_each(|arc| arc.2 = rewrite.bit(arc.2));
        arcs.iter_mut()
            .flat_map(|it| &mut it.visits)
            .for_each(|visit| *visit = rewrite.bit(*visit));
        if self.flat.graph.take_overflow() {
            return Ok(false);
        }
        self.structure.arcs = arcs;
        let others = roots.split_off(self.roots.len());
        (self.roots, self.others, self.costs) = (vec![], others, costs);
        self.add_roots(roots);
        Ok(true)
    }

    /// By node, whether it depends on a hidden variable. Solutions are told apart by their own cells,
    /// so such a node must not stand in for one.
    fn hidden_nodes(&self) -> Vec<bool> {
        let mut is_hidden = vec![false; self.flat.graph.len()];
        let hidden = self.model.variables.iter().filter(|it| self.model.is_hidden(it.owner));
        hidden.flat_map(NodeId::cells_of).for_each(|cell| is_hidden[cell.index()] = true);
        let count = if self.model.has_hidden_variables() { is_hidden.len() } else { 0 };
        for index in 0..count {
            self.flat.graph[NodeId::at(index)]
                .for_each_operand(|operand| is_hidden[index] |= is_hidden[operand.index()]);
        }
        is_hidden
    }

    /// Forgets the uses of nodes by others that nothing needs any more.
    fn recount_uses(&mut self) {
        let roots = self.roots.iter().chain(&self.others).map(|root| root.bit.node());
        self.flat.graph.recount_uses(roots.chain(self.costs.iter().map(|cost| cost.node)));
    }
}
