//! Grounding: unrolls a model's quantifiers into the flat form.
//!
//! Known conditions are tested as soon as their names are known, and an operand that cannot
//! matter is not looked at.

mod cells;
mod items;
mod loops;
mod roots;
mod terms;
mod wide;

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::Evaluator;
use essence_lang::model::{Items, Model, Term, TermNode, Variable};
use essence_lang::source::Span;
use essence_lang::spec::{Direction, Pattern, Type};

use rustc_hash::FxHashMap;

use crate::flat::{Bit, Graph, NodeId, Root, View};
use crate::limits;
use crate::origin::{Origin, Scope, Scopes};

const STEPS_BETWEEN_POLLS: u64 = 1 << 10;
/// How many bindings and nodes grounding may go through for each clause of the budget.
const STEPS_PER_CLAUSE: u64 = 5;
const NODES_PER_CLAUSE: f64 = 0.6;
/// Even the smallest clause budget allows as much grounding as this one.
const LEAST_BUDGET: usize = 1_000_000;

/// A model's cells and the terms built on them so far.
#[derive(Clone)]
pub(crate) struct Flat {
    pub(crate) graph: Graph,
    pub(crate) scopes: Scopes,
    /// The cells that have been replaced by the terms they equal.
    pub(crate) definitions: FxHashMap<NodeId, View>,
    pub(crate) orderings: Vec<Ordering>,
    max_clauses: usize,
}

/// A flat constraint which says that one list is no later than another in dictionary order.
#[derive(Clone)]
pub(crate) struct Ordering {
    pub(crate) bit: Bit,
    pub(crate) pairs: Vec<(View, View)>,
}

pub(crate) fn holds_booleans(variable: &Variable) -> bool {
    matches!(variable.domain.shown.ty, Type::Bool)
}

/// Where the `find` that a variable helps to represent is declared.
pub(crate) fn declared_at(model: &Model, variable: &Variable) -> Span {
    model.instance.spec.declaration(variable.owner).span
}

impl Flat {
    pub(crate) fn new(model: &Model, max_clauses: usize, control: &Control) -> Result<Self, Halt> {
        let mut flat = Self {
            graph: Graph::new(),
            scopes: Scopes::default(),
            definitions: FxHashMap::default(),
            orderings: vec![],
            max_clauses,
        };
        // Each cell has its own copy of its domain, and needs a clause for each gap in it.
        let mut gaps = 0usize;
        for variable in &model.variables {
            let own_gaps = variable.domain.values.ranges().len().saturating_sub(1);
            gaps = gaps.saturating_add(own_gaps.saturating_mul(variable.cell_count()));
            if gaps > max_clauses.max(LEAST_BUDGET) {
                return Err(limits::too_many_clauses(declared_at(model, variable), max_clauses));
            }
            if flat.graph.len().saturating_add(variable.cell_count()) > flat.max_nodes() {
                return Err(limits::too_many_cells(declared_at(model, variable), max_clauses));
            }
            control.check()?;
            for _ in 0..variable.cell_count() {
                flat.graph.declare(&variable.domain.values, holds_booleans(variable));
            }
        }
        Ok(flat)
    }

    pub(crate) fn max_clauses(&self) -> usize {
        self.max_clauses
    }

    pub(crate) fn max_nodes(&self) -> usize {
        ((self.max_clauses.max(LEAST_BUDGET) as f64 * NODES_PER_CLAUSE) as usize).min(1 << 30)
    }

    /// The flat constraints of the model's constraints at those positions.
    pub(crate) fn constraints(
        &mut self,
        model: &Model,
        positions: impl IntoIterator<Item = usize>,
        control: &Control,
    ) -> Result<Vec<Root>, Halt> {
        let mut grounder = Grounder::new(self, model, control);
        for position in positions {
            let constraint = &model.constraints[position];
            grounder.origin = Origin::new(Some(position), constraint.span);
            grounder.step()?;
            grounder.require(&constraint.term, true)?;
            grounder.check_overflow(None)?;
        }
        Ok(grounder.roots)
    }

    /// The terms to minimise, the most significant first. Empty without an objective.
    pub(crate) fn costs(&mut self, model: &Model, control: &Control) -> Result<Vec<View>, Halt> {
        let Some(goal) = &model.objective else { return Ok(vec![]) };
        let mut grounder = Grounder::new(self, model, control);
        grounder.origin = Origin::new(None, goal.span);
        let terms = grounder.list(&goal.terms)?;
        let sign = if goal.direction == Direction::Minimising { 1 } else { -1 };
        let costs = terms.into_iter().map(|term| grounder.graph.affine(term, sign, 0)).collect();
        grounder.check_overflow(None)?;
        Ok(costs)
    }
}

struct Grounder<'a> {
    model: &'a Model,
    control: &'a Control,
    evaluator: Evaluator<'a>,
    graph: &'a mut Graph,
    scopes: &'a mut Scopes,
    definitions: &'a FxHashMap<NodeId, View>,
    orderings: &'a mut Vec<Ordering>,
    roots: Vec<Root>,
    /// Of the part of a constraint that is being ground.
    origin: Origin,
    /// That part need not hold if one of these does.
    unless: Vec<Bit>,
    /// The loops around that part. Each gets its scope when a root first needs it.
    loops: Vec<(&'a Pattern, Option<Scope>)>,
    steps: u64,
    /// How many terms have been met since a local last changed, and what some of them came to.
    visits: usize,
    memory: FxHashMap<*const TermNode, View>,
    /// What each long conjunction last came to, and its gate.
    last_lists: FxHashMap<*const Items<Term>, (Vec<Bit>, Bit)>,
    sieves: loops::Sieves,
    /// Whether a node has been built whose values do not fit. No other way is tried after that.
    is_spoilt: bool,
    max_clauses: usize,
    max_nodes: usize,
}

impl<'a> Grounder<'a> {
    fn new(flat: &'a mut Flat, model: &'a Model, control: &'a Control) -> Self {
        flat.graph.take_overflow();
        Self {
            model,
            control,
            evaluator: Evaluator::new(&model.instance, control),
            max_clauses: flat.max_clauses,
            max_nodes: flat.max_nodes(),
            graph: &mut flat.graph,
            scopes: &mut flat.scopes,
            definitions: &flat.definitions,
            orderings: &mut flat.orderings,
            roots: vec![],
            origin: Origin::default(),
            unless: vec![],
            loops: vec![],
            steps: 0,
            visits: 0,
            last_lists: FxHashMap::default(),
            sieves: FxHashMap::default(),
            is_spoilt: false,
            memory: FxHashMap::default(),
        }
    }

    #[inline]
    fn step(&mut self) -> Result<(), Halt> {
        self.steps += 1;
        let is_due = self.steps.is_multiple_of(STEPS_BETWEEN_POLLS);
        if is_due || self.graph.len() > self.max_nodes { self.poll() } else { Ok(()) }
    }

    fn forget_terms(&mut self) {
        self.visits = 0;
        if !self.memory.is_empty() {
            self.memory = FxHashMap::default();
        }
    }

    #[cold]
    fn poll(&self) -> Result<(), Halt> {
        let budget = self.max_clauses.max(LEAST_BUDGET);
        if self.graph.len().max(self.roots.len()) > self.max_nodes
            || self.steps / STEPS_PER_CLAUSE > budget as u64
        {
            return Err(self.too_large());
        }
        self.control.check()
    }

    fn too_large(&self) -> Halt {
        limits::too_many_terms(self.origin.span, self.max_clauses)
    }

    fn check_overflow(&mut self, span: Option<Span>) -> Result<(), Diagnostic> {
        self.is_spoilt |= self.graph.take_overflow();
        match self.is_spoilt {
            true => Err(limits::overflow(span.unwrap_or(self.origin.span))),
            false => Ok(()),
        }
    }
}
