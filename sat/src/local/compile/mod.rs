//! Unrolls a spec into the graph, by evaluating it on symbolic values.
//!
//! What has no decision variable in it goes to the evaluator. An operator with no form of its own
//! here is tabulated if its operands have few values, and otherwise left to the evaluator at each
//! move. So every spec can be compiled, and the common ones into small steps.

mod binders;
mod collections;
mod declare;
mod fallback;
mod graphs;
mod operators;
mod regroup;
mod resources;
mod selection;
mod symbolic;
mod tabulate;

use std::rc::Rc;
use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Binding, Instance};
use essence_lang::spec::{DeclId, DeclarationKind, Direction, Expr, ExprKind, Node, Type};
use essence_lang::value::{Domain, IntSet, Value};
use rustc_hash::FxHashMap;

pub(super) use fallback::Fallback;
use symbolic::Symbolic;
pub(super) use symbolic::collected;

use super::graph::{Graph, Term};
use super::layout::Layout;
use super::problem::{Family, Problem, Sequence};

/// A statement that would take the graph past this size is left to the evaluator.
const LARGEST_GRAPH: usize = 9_000_000;
const STEPS_PER_STATEMENT: u64 = 30_000_000;
const STEPS_BETWEEN_POLLS: u64 = 1 << 12;

/// Why an expression has no symbolic value.
#[derive(Debug)]
enum Stop {
    /// It is undefined whatever is decided.
    Undefined,
    /// Some expression around it must be left to the evaluator.
    Unsupported,
    /// The whole statement must be.
    TooLarge,
    Halted(Box<Halt>),
}

type Compiled<T> = Result<T, Stop>;

impl From<Halt> for Stop {
    /// The evaluator might never reach an expression that fails, so that is left for it to find.
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Failed(_) => Stop::Unsupported,
            halt => Stop::Halted(Box::new(halt)),
        }
    }
}

/// A value, and whether it is defined.
type Partial = (Symbolic, Term);

/// What an expression mentions.
#[derive(Clone, Copy, Default)]
struct Mentions {
    decision: bool,
    /// See [`local_bit`].
    locals: u64,
}

fn local_bit(id: usize) -> u64 {
    1 << id.min(63)
}

struct Compiler<'a> {
    instance: &'a Instance,
    control: &'a Control,
    /// Holds the locals whose values are known.
    evaluator: Evaluator<'a>,
    graph: Graph,
    /// The other locals, and their bits.
    locals: Vec<Option<Partial>>,
    open_locals: u64,
    decisions: FxHashMap<DeclId, Partial>,
    layouts: Vec<(DeclId, Rc<Layout>)>,
    /// What must hold for the expressions inside the nearest Boolean to be defined.
    needs: Vec<Term>,
    mentions: FxHashMap<*const Node, Mentions>,
    /// The values of expressions that mention no local.
    closed: FxHashMap<*const Node, Partial>,
    /// By the comprehension that each stands in for. They must last, since their addresses are keys.
    regrouped: FxHashMap<*const Node, Option<Expr>>,
    caches: tabulate::Caches,
    listings: FxHashMap<Domain, Rc<[Value]>>,
    families: Vec<Family>,
    family_numbers: FxHashMap<Vec<usize>, usize>,
    sequences: Vec<Sequence>,
    steps: u64,
}

/// `None` if the decision variables are too large to hold, or its numbers too large to add up.
pub(super) fn compile(
    instance: &Arc<Instance>,
    control: &Control,
) -> Result<Option<Problem>, Halt> {
    let compiler = Compiler {
        instance,
        control,
        evaluator: Evaluator::new(instance, control),
        graph: Graph::default(),
        locals: vec![],
        open_locals: 0,
        decisions: FxHashMap::default(),
        layouts: vec![],
        needs: vec![],
        mentions: FxHashMap::default(),
        closed: FxHashMap::default(),
        regrouped: FxHashMap::default(),
        caches: tabulate::Caches::default(),
        listings: FxHashMap::default(),
        families: vec![],
        family_numbers: FxHashMap::default(),
        sequences: vec![],
        steps: 0,
    };
    match compiler.spec(instance) {
        Ok(problem) => Ok(Some(problem).filter(|problem| !problem.graph.is_too_wide)),
        Err(Stop::Halted(halt)) => Err(*halt),
        Err(_) => Ok(None),
    }
}

impl Compiler<'_> {
    fn spec(mut self, instance: &Arc<Instance>) -> Compiled<Problem> {
        let mut constraints = vec![];
        for (number, declaration) in instance.spec.declarations.iter().enumerate() {
            match (&declaration.kind, instance.binding(DeclId(number))) {
                (DeclarationKind::Find(_), Binding::Domain(Some(domain))) => {
                    let site = declare::Site::default().field(number);
                    let declared = self.declare(domain, &declaration.ty, &site)?;
                    constraints.extend(declared.laws);
                    self.layouts.push((DeclId(number), declared.layout.into()));
                    self.decisions.insert(DeclId(number), (declared.value, Term::TRUE));
                }
                (DeclarationKind::Find(_), _) => return Err(Stop::Unsupported),
                (DeclarationKind::Alias(meaning), _) => match self.partial(meaning) {
                    Ok(Some(value)) => drop(self.decisions.insert(DeclId(number), value)),
                    Err(halted @ Stop::Halted(_)) => return Err(halted),
                    // Whatever uses it is left to the evaluator.
                    _ => {}
                },
                _ => {}
            }
        }
        let cost = self.cost()?;
        constraints.append(&mut self.needs);
        for constraint in &instance.spec.constraints {
            constraints.push(self.statement(constraint)?);
        }
        let Self { graph, layouts, families, sequences, .. } = self;
        Ok(Problem::new(instance.clone(), graph, layouts, constraints, cost, families, sequences))
    }

    fn statement(&mut self, expr: &Expr) -> Compiled<Term> {
        self.steps = 0;
        match self.number(expr) {
            Err(Stop::TooLarge) => self.evaluated(expr),
            outcome => outcome,
        }
    }

    /// One number to minimise, in which each part of the objective outweighs all later ones.
    fn cost(&mut self) -> Compiled<Option<Term>> {
        let Some(objective) = &self.instance.spec.objective else { return Ok(None) };
        let mut parts = vec![];
        if objective.expr.ty.is_scalar() {
            parts.push(self.statement(&objective.expr)?);
        } else {
            let value = self.value(&objective.expr)?;
            self.scalars(&value, &objective.expr.ty, &mut parts)?;
        }
        let mut cost = Term::constant(0);
        for part in parts {
            let (low, high) = self.graph.bounds(part);
            cost = self.graph.sum([cost.times(high.saturating_sub(low).saturating_add(1)), part]);
        }
        Ok(Some(if objective.direction == Direction::Maximising { -cost } else { cost }))
    }

    fn spend(&mut self) -> Compiled<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) {
            self.control.check()?;
        }
        let is_spent = self.steps > STEPS_PER_STATEMENT || self.graph.size() > LARGEST_GRAPH;
        if is_spent { Err(Stop::TooLarge) } else { Ok(()) }
    }

    fn mentions(&mut self, expr: &Expr) -> Mentions {
        match &expr.kind {
            ExprKind::Decision(_) => return Mentions { decision: true, locals: 0 },
            ExprKind::Local(local) => {
                return Mentions { decision: false, locals: local_bit(local.id) };
            }
            ExprKind::Value(_) | ExprKind::Constant(_) => return Mentions::default(),
            _ => {}
        }
        if let Some(&known) = self.mentions.get(&std::ptr::from_ref(&**expr)) {
            return known;
        }
        let mut all = Mentions::default();
        for child in expr.children() {
            let inner = self.mentions(child);
            all.decision |= inner.decision;
            all.locals |= inner.locals;
        }
        self.mentions.insert(&**expr, all);
        all
    }

    fn is_known(&mut self, expr: &Expr) -> bool {
        let mentions = self.mentions(expr);
        !mentions.decision && mentions.locals & self.open_locals == 0
    }

    /// Runs `job`, and returns the condition for its result to be defined rather than needing it.
    fn catching<T>(
        &mut self,
        job: impl FnOnce(&mut Self) -> Compiled<T>,
    ) -> Compiled<Option<(T, Term)>> {
        let mark = self.needs.len();
        let outcome = job(self);
        let needs = self.needs.split_off(mark);
        match outcome {
            Ok(value) if needs.is_empty() => Ok(Some((value, Term::TRUE))),
            Ok(value) => Ok(Some((value, self.graph.all(needs)))),
            Err(Stop::Undefined) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    fn partial(&mut self, expr: &Expr) -> Compiled<Option<Partial>> {
        self.catching(|this| this.value(expr))
    }

    fn need(&mut self, condition: Term) -> Compiled<()> {
        match condition {
            Term::FALSE => return Err(Stop::Undefined),
            Term::TRUE => {}
            _ => self.needs.push(condition),
        }
        Ok(())
    }

    fn defined(&mut self, (value, is_defined): Partial) -> Compiled<Symbolic> {
        self.need(is_defined).map(|()| value)
    }

    fn number(&mut self, expr: &Expr) -> Compiled<Term> {
        let value = self.value(expr)?;
        self.term(&value)
    }

    fn value(&mut self, expr: &Expr) -> Compiled<Symbolic> {
        let mentions = self.mentions(expr);
        if mentions.locals != 0 || matches!(expr.kind, ExprKind::Decision(_) | ExprKind::Value(_)) {
            return self.fresh_value(expr, mentions);
        }
        let key = std::ptr::from_ref(&**expr);
        if !self.closed.contains_key(&key) {
            let value = self.catching(|this| this.fresh_value(expr, mentions))?;
            self.closed.insert(key, value.ok_or(Stop::Undefined)?);
        }
        self.defined(self.closed[&key].clone())
    }

    fn fresh_value(&mut self, expr: &Expr, mentions: Mentions) -> Compiled<Symbolic> {
        if !mentions.decision && mentions.locals & self.open_locals == 0 {
            return self.evaluator.value(expr)?.map(Symbolic::Known).ok_or(Stop::Undefined);
        }
        if !expr.ty.is_scalar() {
            return self.computed(expr);
        }
        let outcome = match self.catching(|this| this.computed(expr)) {
            Err(Stop::Unsupported) => {
                self.catching(|this| this.evaluated(expr).map(Symbolic::Scalar))
            }
            outcome => outcome,
        };
        match (outcome?, &expr.ty) {
            (None, Type::Bool) => Ok(Symbolic::Known(Value::Bool(false))),
            (None, _) => Err(Stop::Undefined),
            (Some((value, is_defined)), Type::Bool) => {
                let truth = self.term(&value)?;
                Ok(Symbolic::scalar(self.graph.and(truth, is_defined), &Type::Bool))
            }
            (Some(partial), _) => self.defined(partial),
        }
    }

    fn computed(&mut self, expr: &Expr) -> Compiled<Symbolic> {
        match &expr.kind {
            // Its definition would try every set of vertices.
            _ if let Some(call) = expr.graph_call().filter(|call| call.op.is_search()) => {
                self.graph_search(call)
            }
            ExprKind::Decision(id) => {
                self.defined(self.decisions.get(id).cloned().ok_or(Stop::Unsupported)?)
            }
            ExprKind::Local(local) => match self.locals.get(local.id).cloned().flatten() {
                Some(partial) => self.defined(partial),
                None => self.evaluator.value(expr)?.map(Symbolic::Known).ok_or(Stop::Undefined),
            },
            ExprKind::Apply(op, operands) => self.apply(op, operands, &expr.ty),
            ExprKind::Matrix { entries, index } => {
                let index = match index {
                    None => IntSet::range(1, entries.len() as i64),
                    Some(index) => self.known_scalars(index)?,
                };
                self.need(Term::constant((index.len() == entries.len() as u64).into()))?;
                let entries = entries.iter().map(|entry| self.value(entry));
                Ok(Symbolic::matrix(index, entries.collect::<Compiled<_>>()?))
            }
            ExprKind::Comprehension { body, clauses } => self.comprehension(body, clauses, None),
            ExprKind::Domain(domain) => self.open_range(domain),
            _ => Err(Stop::Unsupported),
        }
    }
}
