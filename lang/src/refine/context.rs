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
use crate::model::{ESSENCE_WORDS, Items, Term, Variable};
use crate::source::Span;
use crate::spec::{
    DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Local, Node, Pattern, Type,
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
    /// Whether the terms are only looked at, and will be no part of a model.
    pub(super) is_probing: bool,
    /// Set by a product whose bounds may not fit in 64 bits.
    pub(super) may_overflow: Cell<bool>,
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
            is_probing: false,
            may_overflow: Cell::new(false),
            place: Cell::default(),
            control: control.clone(),
            first_local: first_unused_local(instance, extra).max(refinement.hidden.locals),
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
        if known::constant(&expr).is_some() || !expr.free_locals().is_empty() {
            return expr;
        }
        match self.attempt(|evaluator| evaluator.value(&expr)).flatten() {
            Some(value) => known::computed(value, &expr),
            None => expr,
        }
    }

    fn fresh(&self, name: &str, ty: Type) -> Local {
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
        let source = self.without_needless_ranges(source);
        let ty = source.ty.member().unwrap_or(Type::Any);
        let (pattern, member) = match (names, &source.ty) {
            (None, Type::Sequence(_)) => self.pair(ty, ["i", "entry"]),
            (None, Type::Function(..)) => self.pair(ty, ["argument", "value"]),
            _ => self.pattern(names, ty, &self.noun(&source)),
        };
        self.record(&pattern, &source);
        Items::for_each(pattern, source, Items::One(member))
    }

    /// `Colour` for `Colour(red..grey)`, if those are all of it.
    fn without_needless_ranges(&self, source: &Expr) -> Expr {
        match &source.kind {
            ExprKind::Domain(domain)
                if matches!(domain.ty, Type::Enum(_) | Type::Unnamed(_))
                    && known::literal_values(domain) == Some(self.instance.whole(&domain.ty)) =>
            {
                known::set_of(&DomainExpr::new(DomainKind::Whole, domain.ty.clone(), domain.span))
            }
            _ => source.clone(),
        }
    }

    /// What to call a member that the spec gives no name: `node` for one of `Nodes`, else `v`.
    fn noun(&self, source: &Expr) -> String {
        let ExprKind::Domain(domain) = &source.kind else { return "v".into() };
        let name = match (&*domain.kind, &domain.ty) {
            (DomainKind::Named(id), _) => &self.instance.spec.declaration(*id).name,
            (_, Type::Enum(new) | Type::Unnamed(new)) => &new.name,
            _ => return "v".into(),
        };
        let word = name.to_lowercase();
        let is_plural = word.ends_with('s')
            && !["ss", "us", "is", "ies", "xes", "ses", "hes"].iter().any(|it| word.ends_with(it));
        let word = &word[..word.len() - usize::from(is_plural)];
        let is_free = !ESSENCE_WORDS.split_whitespace().any(|keyword| keyword == word)
            && self.instance.spec.lookup(word).is_none();
        let reads_well =
            (3..=10).contains(&word.len()) && word.bytes().all(|it| it.is_ascii_lowercase());
        if reads_well && is_free { word.into() } else { "v".into() }
    }

    /// A loop over the numbers of some slots, named so that none is taken for a member.
    pub(super) fn each_slot(
        &self,
        member: Option<&Pattern>,
        noun: &str,
        numbers: &Expr,
    ) -> Items<Term> {
        let name = match member {
            // A name that is not the spec's cannot be taken for a member.
            Some(Pattern::Bind(local)) if local.ty == Type::Any => local.name.to_string(),
            Some(Pattern::Bind(local)) => format!("{}_{noun}", local.name),
            _ => noun.into(),
        };
        self.each(&name, numbers).map(terms::of)
    }

    fn pair(&self, ty: Type, nouns: [&str; 2]) -> (Pattern, View) {
        let field = |(ty, noun)| self.pattern(None, ty, noun);
        let (patterns, fields): (_, Vec<_>) = ty.parts().into_iter().zip(nouns).map(field).unzip();
        (Pattern::Tuple(patterns), View::tuple(ty, fields))
    }

    fn pattern(&self, names: Option<&Pattern>, ty: Type, noun: &str) -> (Pattern, View) {
        if let (None | Some(Pattern::Tuple(_)), Type::Tuple(types)) = (names, &ty)
            && !types.is_empty()
        {
            let field = |(number, ty): (_, &Type)| {
                self.pattern(names.and_then(|names| names.field(number)), ty.clone(), "v")
            };
            let (patterns, fields): (_, Vec<_>) = types.iter().enumerate().map(field).unzip();
            return (Pattern::Tuple(patterns), View::tuple(ty, fields));
        }
        let name = match names {
            Some(Pattern::Bind(local)) => &local.name,
            _ => noun,
        };
        let local = self.fresh(name, ty);
        let member = View::known(known::local(&local));
        (Pattern::Bind(local), member)
    }
}

pub(super) fn first_unused_local(instance: &Instance, extra: &[Expr]) -> usize {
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
