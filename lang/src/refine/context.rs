//! What one run of refinement carries along: the instance, its fresh names, and the first reason
//! to stop.
//!
//! Views are closures that cannot fail. A failure is recorded here instead, after which every
//! collection lists as empty, so that the recursion unwinds quickly to [`Context::finish`].

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Refinement;
use super::build::{known, terms};
use super::steps::Trace;
use super::view::{Partial, View};
use crate::budget::Effort;
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::model::{Items, Term, Variable};
use crate::source::Span;
use crate::spec::{
    DeclId, DeclarationKind, DomainExpr, Expr, ExprKind, Local, Node, Pattern, Type,
};
use crate::value::{Domain, Value};

/// Operator applications that one model may take. A real spec needs some thousands.
const WORK_LIMIT: u64 = 3_000_000;

/// What the models of one instance learn from the evaluator, and share.
#[derive(Default)]
pub(super) struct Constants {
    /// The closed expressions that have been computed, by their address in the spec.
    pub(super) computed: RefCell<FxHashMap<*const Node, Expr>>,
    /// Whether a trial has worked long and then failed. Later ones are brief, or they might too.
    keeps_trials_brief: Cell<bool>,
}

pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance,
    pub(super) variables: &'a [Variable],
    pub(super) refinement: &'a Refinement,
    evaluator: RefCell<Evaluator<'a>>,
    pub(super) constants: Rc<Constants>,
    pub(super) decisions: RefCell<FxHashMap<DeclId, Partial>>,
    /// The locals that count off the copies of a multiset's member.
    pub(super) copy_loops: RefCell<FxHashSet<usize>>,
    pub(super) trace: Trace,
    /// The constraint being refined, which a refusal points at.
    pub(super) place: Cell<Span>,
    control: Control,
    first_local: usize,
    binders: RefCell<Vec<Option<(Pattern, Expr)>>>,
    work: Cell<u64>,
    halt: RefCell<Option<Halt>>,
}

impl<'a> Context<'a> {
    /// `extra` are the expressions to refine that are not in the spec.
    pub(super) fn new(
        instance: &'a Instance,
        variables: &'a [Variable],
        refinement: &'a Refinement,
        extra: &[Expr],
        control: &Control,
    ) -> Self {
        Self {
            instance,
            variables,
            refinement,
            evaluator: RefCell::new(Evaluator::new(instance, control)),
            constants: Rc::default(),
            decisions: RefCell::default(),
            copy_loops: RefCell::default(),
            trace: Trace::default(),
            place: Cell::default(),
            control: control.clone(),
            first_local: first_unused_local(instance, extra),
            binders: RefCell::default(),
            work: Cell::new(0),
            halt: RefCell::new(None),
        }
    }

    pub(super) fn stop(&self, halt: impl Into<Halt>) {
        self.halt.borrow_mut().get_or_insert(halt.into());
    }

    pub(super) fn refuse(&self, message: &str, advice: &str) {
        self.stop(Diagnostic::error(message).at(self.place.get(), "in this").help(advice));
    }

    /// A made-up expression at the constraint's place, for the errors that computing it may raise.
    pub(super) fn placed(&self, expr: Expr) -> Expr {
        Expr::new(expr.kind.clone(), expr.ty.clone(), self.place.get())
    }

    /// Counts a unit of work, and says whether to go on.
    pub(super) fn proceed(&self) -> bool {
        let work = self.work.replace(self.work.get() + 1);
        if work == WORK_LIMIT {
            self.refuse("this is too large to refine", "split it up, or nest fewer collections");
        } else if work.is_multiple_of(256)
            && let Err(halt) = self.control.check()
        {
            self.stop(halt);
        }
        self.halt.borrow().is_none()
    }

    pub(super) fn finish<T>(&self, result: T) -> Result<T, Halt> {
        self.halt.take().map_or(Ok(result), Err)
    }

    /// The result of a trial evaluation. Its errors are not the user's, since grounding may never
    /// reach the same bindings.
    pub(super) fn attempt<T>(
        &self,
        run: impl FnOnce(&mut Evaluator) -> Result<T, Halt>,
    ) -> Option<T> {
        let is_brief = self.constants.keeps_trials_brief.get();
        self.attempt_with(if is_brief { Effort::Brief } else { Effort::Full }, run)
    }

    pub(super) fn attempt_with<T>(
        &self,
        effort: Effort,
        run: impl FnOnce(&mut Evaluator) -> Result<T, Halt>,
    ) -> Option<T> {
        let mut evaluator = self.evaluator.borrow_mut();
        evaluator.set_effort(effort);
        match run(&mut evaluator) {
            Ok(result) => return Some(result),
            Err(Halt::Failed(_)) if evaluator.has_laboured() => {
                self.constants.keeps_trials_brief.set(true)
            }
            Err(Halt::Failed(_)) => {}
            Err(halt) => self.stop(halt),
        }
        None
    }

    /// `None` if its bounds are undefined or cannot be worked out yet.
    pub(super) fn domain(&self, domain: &DomainExpr) -> Option<Domain> {
        self.attempt(|evaluator| evaluator.domain(domain))?
    }

    /// `expr`, computed now if it depends on no binder.
    pub(super) fn computed(&self, expr: Expr) -> Expr {
        if known::constant(&expr).is_some() || !known::free_locals(&expr).is_empty() {
            return expr;
        }
        match self.attempt(|evaluator| evaluator.value(&expr)).flatten() {
            Some(value) => known::computed(value, &expr),
            None => expr,
        }
    }

    fn fresh(&self, name: &str, ty: Type) -> Local {
        let name = self.trace.distinct(name);
        let mut binders = self.binders.borrow_mut();
        binders.push(None);
        Local { id: self.first_local + binders.len() - 1, name: name.into(), ty }
    }

    fn record(&self, pattern: &Pattern, source: &Expr) {
        for local in pattern.locals() {
            let binder = Some((pattern.clone(), source.clone()));
            self.binders.borrow_mut()[local.id - self.first_local] = binder;
        }
    }

    /// A new local that takes the members of a known collection.
    pub(super) fn local(&self, name: &str, source: &Expr) -> Local {
        let local = self.fresh(name, source.ty.member().unwrap_or(Type::Any));
        self.record(&Pattern::Bind(local.clone()), source);
        local
    }

    /// The pattern and source that bind a local of the model.
    pub(super) fn binder(&self, local: &Local) -> Option<(Pattern, Expr)> {
        self.binders.borrow().get(local.id.checked_sub(self.first_local)?)?.clone()
    }

    /// A loop over a known set.
    pub(super) fn each(&self, name: &str, source: &Expr) -> Items<Expr> {
        let local = self.local(name, source);
        let member = Items::One(known::local(&local));
        Items::for_each(Pattern::Bind(local), source.clone(), member)
    }

    /// A loop over a known set, with the names that the spec gave its members.
    pub(super) fn each_named(&self, names: Option<&Pattern>, source: &Expr) -> Items<View> {
        if matches!(known::constant(source), Some(Value::Set(members)) if members.is_empty()) {
            return Items::none();
        }
        let (pattern, member) = self.pattern(names, source.ty.member().unwrap_or(Type::Any));
        self.record(&pattern, source);
        Items::for_each(pattern, source.clone(), Items::One(member))
    }

    /// A loop over the numbers of some slots, named so that none is taken for a member.
    pub(super) fn each_slot(
        &self,
        member: Option<&Pattern>,
        noun: &str,
        numbers: &Expr,
    ) -> Items<Term> {
        let name = match member {
            Some(Pattern::Bind(local)) => format!("{}_{noun}", local.name),
            _ => noun.into(),
        };
        self.each(&name, numbers).map(terms::of)
    }

    fn pattern(&self, names: Option<&Pattern>, ty: Type) -> (Pattern, View) {
        if let (Some(Pattern::Tuple(names)), Type::Tuple(types)) = (names, &ty) {
            let field = |(name, ty): (_, &Type)| self.pattern(Some(name), ty.clone());
            let (patterns, fields): (_, Vec<_>) = names.iter().zip(types.iter()).map(field).unzip();
            return (Pattern::Tuple(patterns), View::tuple(ty, fields));
        }
        let name = match names {
            Some(Pattern::Bind(local)) => &local.name,
            _ => "v",
        };
        let local = self.fresh(name, ty);
        let member = View::known(known::local(&local));
        (Pattern::Bind(local), member)
    }
}

fn first_unused_local(instance: &Instance, extra: &[Expr]) -> usize {
    let spec = &instance.spec;
    let aliases = spec.declarations.iter().filter_map(|declared| match &declared.kind {
        DeclarationKind::Alias(expr) => Some(expr),
        _ => None,
    });
    let objective = spec.objective.iter().map(|objective| &objective.expr);
    let mut unused = 0;
    for root in spec.constraints.iter().chain(extra).chain(aliases).chain(objective) {
        root.any(&mut |expr| {
            if let ExprKind::Comprehension { clauses, .. } = &expr.kind {
                let bound = clauses.iter().filter_map(|clause| clause.pattern());
                unused = bound
                    .flat_map(Pattern::locals)
                    .map(|local| local.id + 1)
                    .fold(unused, usize::max);
            }
            false
        });
    }
    unused
}
