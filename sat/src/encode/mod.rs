//! Encodes flat constraints as clauses.
//!
//! Invariant: a literal that stands in a clause implies its bit. The two directions of a gate are
//! written separately, each when a clause first needs it, so any later constraint may reuse it.
//! Arithmetic is lowered to further nodes of the same graph, and so shares in this.

mod adder;
pub(crate) mod catalogue;
mod cells;
mod compare;
mod digits;
mod distinct;
mod gates;
mod policy;
mod sums;
mod whole;

use essence_lang::control::{Control, Halt};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::flat::{Bit, Exclusions, Graph, Node, NodeId, Root, Wire};
use crate::formula::{Clauses, Encoding, Literal};
use crate::ground::Flat;
use crate::limits;
use crate::log::Log;
use crate::origin::Origin;

pub(crate) use cells::Layout;

const CLAUSES_BETWEEN_POLLS: usize = 1 << 12;

pub(crate) struct Encoder {
    pub(crate) flat: Flat,
    pub(crate) clauses: Clauses,
    /// The node of each SAT variable, from variable 1.
    pub(crate) meanings: Log<NodeId>,
    /// By node. Zero where there is no variable.
    variables: Vec<i32>,
    /// By node: whether it, and whether its negation, has been defined or is pending.
    defined: Vec<[bool; 2]>,
    /// The bits that were marked as defined, in order.
    trail: Vec<Bit>,
    /// Bits whose literals are in use but not yet defined, each with the encoding that asked.
    pending: Vec<(Bit, &'static Encoding)>,
    /// The current constraint's clauses, by encoding. Each ends with [`Literal::END`].
    drafts: Vec<(&'static Encoding, Vec<Literal>)>,
    drafted: usize,
    encoding: &'static Encoding,
    /// Nodes from here on were made by the encoder, for the constraints at hand.
    first_lowered: usize,
    plans: FxHashMap<NodeId, sums::Plan>,
    binaries: FxHashMap<NodeId, adder::Binary>,
    binary_cells: FxHashSet<NodeId>,
    /// The cells whose bounds get variables only on demand.
    lazy_cells: FxHashSet<NodeId>,
    /// `None` if everything is to be written as clauses.
    allowance: Option<policy::Allowance>,
    spent_on_pairs: FxHashMap<NodeId, f64>,
    pub(crate) whole: whole::Whole,
    /// What to call the current constraint's clauses, whatever their encodings.
    label: Option<&'static Encoding>,
    pub(crate) exclusions: Exclusions,
    switches: u32,
    control: Control,
    next_poll: usize,
    /// For a trial, which counts as cancelled once there are more.
    pub(crate) most_clauses: usize,
    halt: Option<Halt>,
    origin: Origin,
}

/// A state of the clauses to go back to.
#[derive(Clone)]
pub(crate) struct Checkpoint {
    clauses: Clauses,
    trail: usize,
    sides: usize,
}

fn has_variable(variables: &[i32], node: NodeId) -> bool {
    variables.get(node.index()).is_some_and(|&variable| variable != 0)
}

impl Encoder {
    pub(crate) fn new(flat: Flat, exclusions: Exclusions) -> Self {
        Self {
            flat,
            exclusions,
            clauses: Clauses::default(),
            meanings: Log::default(),
            variables: vec![],
            defined: vec![],
            trail: vec![],
            pending: vec![],
            drafts: vec![],
            drafted: 0,
            encoding: &catalogue::CLAUSE,
            first_lowered: 0,
            plans: FxHashMap::default(),
            binaries: FxHashMap::default(),
            binary_cells: FxHashSet::default(),
            lazy_cells: FxHashSet::default(),
            allowance: None,
            spent_on_pairs: FxHashMap::default(),
            whole: Default::default(),
            label: None,
            switches: 0,
            control: Control::default(),
            next_poll: 0,
            most_clauses: usize::MAX,
            halt: None,
            origin: Origin::default(),
        }
    }

    pub(crate) fn graph(&mut self) -> &mut Graph {
        &mut self.flat.graph
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            clauses: self.clauses.clone(),
            trail: self.trail.len(),
            sides: self.whole.trail.len(),
        }
    }

    /// Forgets the clauses since then. Variables keep their meaning, so a solver may keep them.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.clauses = checkpoint.clauses;
        for bit in self.trail.drain(checkpoint.trail..) {
            self.defined[bit.node().index()][usize::from(bit.is_negated())] = false;
        }
        for side in self.whole.trail.drain(checkpoint.sides..) {
            self.whole.defined.remove(&side);
        }
    }

    /// Frees what only served to find repeats among the constraints written so far.
    pub(crate) fn shrink(&mut self) {
        let variables = &self.variables;
        self.flat.graph.forget_conjunctions(|node| has_variable(variables, node));
    }

    /// A new selector.
    pub(crate) fn switch(&mut self) -> Literal {
        self.switches += 1;
        let bit = self.flat.graph.gate(Node::Wire(Wire::Switch(self.switches)));
        self.variable(bit)
    }

    /// Makes each root hold while its selector, if it has one, is assumed.
    pub(crate) fn require(
        &mut self,
        roots: impl IntoIterator<Item = (Root, Option<Literal>)>,
        control: &Control,
    ) -> Result<(), Halt> {
        self.batch(control, |this| {
            for (root, selector) in roots {
                this.begin(root.origin, &catalogue::CLAUSE);
                this.label = root.label;
                this.impose(root.bit, selector.map(|selector| !selector).as_slice());
                this.finish()?;
            }
            Ok(())
        })
    }

    /// For each root, a literal that implies its bit, which is not a constant.
    pub(crate) fn assumptions(
        &mut self,
        roots: &[Root],
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        if roots.iter().all(|root| self.is_defined(root.bit)) {
            return Ok(roots.iter().map(|root| self.variable(root.bit)).collect());
        }
        self.batch(control, |this| {
            let literals = roots.iter().map(|root| {
                this.first_lowered = this.flat.graph.len();
                this.begin(root.origin, &catalogue::GATE);
                this.label = root.label;
                let literal = this.literal(root.bit);
                this.finish().map(|()| literal)
            });
            literals.collect()
        })
    }

    /// Runs a job that calls [`Encoder::equivalent`] or posts a program, all of it or none.
    pub(crate) fn extend<T>(
        &mut self,
        origin: Origin,
        control: &Control,
        job: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.batch(control, |this| {
            this.begin(origin, &catalogue::GATE);
            job(this)
        })
    }

    /// A literal that is true exactly when the bit, which is not a constant, is.
    pub(crate) fn equivalent(&mut self, bit: Bit) -> Result<Literal, Halt> {
        let [_, literal] = [!bit, bit].map(|bit| self.literal(bit));
        if self.pending.is_empty() { Ok(literal) } else { self.finish().map(|()| literal) }
    }

    /// Whether the clauses make the literal imply what it stands for.
    pub(crate) fn enforces(&self, literal: Literal) -> bool {
        self.is_defined(self.meaning(literal))
    }

    /// Of a constraint that was kept whole.
    pub(crate) fn origin_of(&self, source: u32) -> Origin {
        self.whole.sources[source as usize].0
    }

    pub(crate) fn meaning(&self, literal: Literal) -> Bit {
        Bit::of(self.meanings[literal.index()]).negated_if(literal.dimacs() < 0)
    }

    /// Does all of `job`, or none of it.
    fn batch<T>(
        &mut self,
        control: &Control,
        job: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let checkpoint = self.checkpoint();
        (self.control, self.next_poll) = (control.clone(), 0);
        self.first_lowered = self.flat.graph.len();
        job(self).inspect_err(|_| {
            self.roll_back(checkpoint);
            self.pending.clear();
            self.drafts.clear();
            // They may have been built on a number that overflowed.
            self.plans.clear();
            self.binaries.clear();
            (self.drafted, self.halt) = (0, None);
        })
    }

    fn begin(&mut self, origin: Origin, encoding: &'static Encoding) {
        (self.origin, self.encoding, self.label) = (origin, encoding, None);
    }

    /// Defines the literals that the current constraint uses, and files its clauses.
    fn finish(&mut self) -> Result<(), Halt> {
        while let Some((bit, asker)) = self.pending.pop()
            && !self.is_halted()
        {
            let is_lowered = bit.node().index() >= self.first_lowered;
            let inherits = is_lowered && *asker != catalogue::CLAUSE;
            self.encoding = if inherits { asker } else { &catalogue::GATE };
            let literal = self.variable(bit);
            self.expand(bit, &[!literal]);
        }
        if self.flat.graph.take_overflow() {
            return Err(limits::overflow(self.origin.span).into());
        }
        if self.is_halted() {
            return Err(self.halt.take().unwrap_or(Halt::Cancelled));
        }
        self.file_drafts();
        Ok(())
    }

    fn file_drafts(&mut self) {
        for (encoding, literals) in self.drafts.drain(..) {
            self.clauses.open_group(self.origin, self.label.unwrap_or(encoding), None);
            for clause in literals.split_inclusive(|&literal| literal == Literal::END) {
                self.clauses.push(&clause[..clause.len() - 1]);
            }
        }
        self.drafted = 0;
    }

    /// Asked by every long loop. Once it is true, the clauses at hand are never used.
    fn is_halted(&mut self) -> bool {
        let (count, max_clauses) = (self.clauses.len() + self.drafted, self.flat.max_clauses());
        if self.halt.is_some() {
            return true;
        } else if count > max_clauses || self.flat.graph.len() > 2 * self.flat.max_nodes() {
            let costs = self.clauses.costs().into_iter().map(|(_, span, cost)| (cost, span));
            let dearest = costs.chain([(self.drafted, self.origin.span)]).max().unwrap_or_default();
            self.halt = Some(limits::too_many_clauses(dearest.1, max_clauses));
        } else if count > self.most_clauses {
            self.halt = Some(Halt::Cancelled);
        } else if count + self.flat.graph.len() >= self.next_poll {
            self.next_poll = count + self.flat.graph.len() + CLAUSES_BETWEEN_POLLS;
            self.halt = self.control.check().err();
        }
        self.halt.is_some()
    }

    /// The bit's literal, which nothing need define.
    fn variable(&mut self, bit: Bit) -> Literal {
        let index = bit.node().index();
        if index >= self.variables.len() {
            self.variables.resize(self.flat.graph.len(), 0);
        }
        if self.variables[index] == 0 {
            self.variables[index] = self.meanings.push(bit.node()) as i32 + 1;
        }
        Literal::new(self.variables[index], bit.is_negated())
    }

    fn is_defined(&self, bit: Bit) -> bool {
        let sides = self.defined.get(bit.node().index());
        sides.is_some_and(|sides| sides[usize::from(bit.is_negated())])
    }

    /// False if it was marked already.
    fn mark_defined(&mut self, bit: Bit) -> bool {
        if self.is_defined(bit) {
            return false;
        }
        if bit.node().index() >= self.defined.len() {
            self.defined.resize(self.flat.graph.len(), [false; 2]);
        }
        self.defined[bit.node().index()][usize::from(bit.is_negated())] = true;
        self.trail.push(bit);
        true
    }

    /// A literal that implies the bit.
    fn literal(&mut self, bit: Bit) -> Literal {
        if self.mark_defined(bit) {
            self.pending.push((bit, self.encoding));
        }
        self.variable(bit)
    }

    /// Writes that one of `unless` or one of `bits` holds.
    fn clause(&mut self, unless: &[Literal], bits: &[Bit]) {
        if bits.iter().any(|&bit| self.flat.graph.known(bit) == Some(true)) {
            return;
        }
        let draft = self.drafts.iter().position(|draft| std::ptr::eq(draft.0, self.encoding));
        let draft = draft.unwrap_or_else(|| {
            self.drafts.push((self.encoding, vec![]));
            self.drafts.len() - 1
        });
        self.drafts[draft].1.extend(unless);
        for &bit in bits {
            if self.flat.graph.known(bit).is_none() {
                let literal = self.literal(bit);
                self.drafts[draft].1.push(literal);
            }
        }
        self.drafts[draft].1.push(Literal::END);
        self.drafted += 1;
    }
}
