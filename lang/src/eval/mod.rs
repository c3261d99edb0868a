//! The evaluator, which defines the language. It shares no logic with refinement.
//!
//! Invariant: an undefined value spreads outwards until it meets a Boolean expression, which is
//! then false. Overflow and too much work are errors, never undefined values.
//!
//! `sieve`, `draft` and `memo` only save work. No result depends on them.

mod arithmetic;
mod attribute;
mod binders;
mod blame;
mod canonical;
mod collection;
mod domains;
mod draft;
mod fold;
mod functions;
mod graphs;
mod guards;
mod matrices;
mod members;
mod memo;
mod operators;
mod sets;
#[cfg(test)]
mod shortcut_tests;
mod sieve;
#[cfg(test)]
mod tests;
mod verify;
mod wide;

use rustc_hash::FxHashMap;

pub use canonical::canonical;
pub use members::Members;
pub use sieve::{Rounds, Sieve};
pub(crate) use verify::verify_with;
pub use verify::{Verdict, verify};

use crate::budget::{Budget, Effort};
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::instance::{Binding, Instance, Solution};
use crate::source::Span;
use crate::spec::{DeclId, DeclarationKind, DomainExpr, Expr, ExprKind, Op, Type};
use crate::value::{Domain, IntSet, Value};

/// Why an expression has no value.
enum Stop {
    Undefined,
    /// The value of the expression at this place does not fit in 64 bits.
    Overflow(Span),
    /// It depends on an entry of a draft that is still to be filled in.
    Unsettled,

    Halted(Box<Halt>),
}

type Outcome<T> = Result<T, Stop>;

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Stop::Halted(Box::new(halt))
    }
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Halt::from(diagnostic).into()
    }
}

fn defined<T>(value: Option<T>) -> Outcome<T> {
    value.ok_or(Stop::Undefined)
}

/// Turns being undefined into `None`, and lets a halt pass.
fn catch<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Undefined) => Ok(None),
        Err(halted) => Err(halted),
    }
}

/// Gives a place to the errors that have none yet.
pub(crate) fn placed(mut halt: Halt, span: Span) -> Halt {
    if let Halt::Failed(diagnostics) = &mut halt
        && !span.is_empty()
    {
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.labels.is_empty()) {
            *diagnostic = diagnostic.clone().at(span, "");
        }
    }
    halt
}

/// Computes expressions on an instance. Each public call has its own allowance of work.
pub struct Evaluator<'a> {
    instance: &'a Instance,
    budget: Budget,
    /// By [`crate::spec::Local::id`]. `None` is undefined.
    locals: Vec<Option<Value>>,
    /// What the open binders have overwritten.
    shadowed: Vec<(usize, Option<Value>)>,
    /// The solution's values, and the aliases computed from them so far.
    decisions: FxHashMap<DeclId, Option<Value>>,
    listed_domains: FxHashMap<DeclId, Value>,

    sieves: guards::Sieves,
    drafts: Vec<draft::Draft>,
    memos: FxHashMap<usize, memo::Memo>,
    /// False only in the tests that compare the shortcuts with the plain meaning.
    takes_shortcuts: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(instance: &'a Instance, control: &Control) -> Self {
        Self {
            instance,
            budget: Budget::new(control),
            locals: vec![],
            shadowed: vec![],
            decisions: FxHashMap::default(),
            listed_domains: FxHashMap::default(),
            sieves: FxHashMap::default(),
            drafts: vec![],
            memos: FxHashMap::default(),
            takes_shortcuts: true,
        }
    }

    pub fn with_solution(mut self, solution: &Solution) -> Self {
        self.decisions = solution.0.iter().map(|(id, value)| (*id, Some(value.clone()))).collect();
        self.sieves.clear();
        self.memos.clear();
        self
    }

    pub(crate) fn set_effort(&mut self, effort: Effort) {
        self.budget.effort = effort;
    }

    /// Whether the last call took long.
    pub(crate) fn has_laboured(&self) -> bool {
        self.budget.has_laboured()
    }

    /// `None` if it is undefined.
    pub fn value(&mut self, expr: &Expr) -> Result<Option<Value>, Halt> {
        self.run(expr.span, |this| this.eval(expr))
    }

    pub fn holds(&mut self, expr: &Expr) -> Result<bool, Halt> {
        Ok(self.run(expr.span, |this| this.truth(expr))? == Some(true))
    }

    /// `None` if a bound in it is undefined.
    pub fn domain(&mut self, domain: &DomainExpr) -> Result<Option<Domain>, Halt> {
        self.run(domain.span, |this| Ok(this.eval_domain(domain)?.into_owned()))
    }

    /// The members of a collection of scalars. A huge or unbounded domain is not listed.
    pub fn int_set(&mut self, expr: &Expr) -> Result<Option<IntSet>, Halt> {
        self.run(expr.span, |this| Ok(this.scalars(expr)?.into_owned()))
    }

    /// What a generator over `expr` visits.
    pub fn members(&mut self, expr: &Expr) -> Result<Option<Members>, Halt> {
        self.run(expr.span, |this| this.eval_members(expr))
    }

    #[inline]
    fn run<T>(
        &mut self,
        span: Span,
        job: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Result<Option<T>, Halt> {
        self.budget.renew();
        match job(self) {
            Ok(result) => Ok(Some(result)),
            Err(Stop::Undefined | Stop::Unsettled) => Ok(None),
            Err(Stop::Overflow(place)) => {
                Err(placed(arithmetic::overflow_error(place).into(), span))
            }
            Err(Stop::Halted(halt)) => Err(placed(*halt, span)),
        }
    }

    /// Leaves are most of all expressions, so they are dealt with in the caller.
    #[inline]
    fn eval(&mut self, expr: &Expr) -> Outcome<Value> {
        match self.stored(expr) {
            Some(value) => Ok(value.clone()),
            None => self.compute(expr),
        }
    }

    /// The value of an expression that needs no work.
    #[inline]
    fn stored<'e>(&'e self, expr: &'e Expr) -> Option<&'e Value> {
        match &expr.kind {
            ExprKind::Value(value) | ExprKind::Computed { value, .. } => Some(value),
            ExprKind::Local(local) => self.local(local),
            ExprKind::Constant(id) => match self.instance.binding(*id) {
                Binding::Value(value) => value.as_ref(),
                _ => None,
            },
            ExprKind::Decision(id) => self.decisions.get(id)?.as_ref(),
            ExprKind::Apply(op @ (Op::Index | Op::Image | Op::Field(_)), operands) => {
                self.stored_part(op, operands)
            }
            _ => None,
        }
    }

    /// Reads `m[i, j]`, `f(x)` or `t[1]` in place, without a copy of each row on the way.
    fn stored_part<'e>(&'e self, op: &Op, operands: &'e [Expr]) -> Option<&'e Value> {
        let key = || self.stored(&operands[1]);
        match op {
            Op::Field(field) => self.stored(&operands[0])?.items().get(*field),
            Op::Index => {
                key()?.as_int().and_then(|index| matrices::entry(self.stored(&operands[0])?, index))
            }
            _ => key().and_then(|argument| self.stored(&operands[0])?.image(argument)),
        }
    }

    fn compute(&mut self, expr: &Expr) -> Outcome<Value> {
        let outcome = match &expr.kind {
            ExprKind::Apply(op, operands) => {
                self.budget.spend(1 + operands.len() as u64)?;
                self.apply(expr, op, operands)
            }
            ExprKind::Decision(id) => self.alias(*id, expr.span),
            ExprKind::Matrix { entries, index } => self.matrix(entries, index.as_ref()),
            ExprKind::Comprehension { body, .. } => {
                self.remembering(expr, |this| this.comprehension(expr, body))
            }
            ExprKind::Local(local) if self.is_drafted(local) => Err(Stop::Unsettled),
            ExprKind::Domain(domain) => self.remembering(expr, |this| this.list_domain(domain)),
            _ => Err(Stop::Undefined),
        };
        let outcome = match outcome {
            Err(Stop::Overflow(place)) => self.retry_widely(expr, place),
            outcome => outcome,
        };
        match outcome {
            Err(Stop::Undefined) if matches!(expr.ty, Type::Bool) => Ok(Value::Bool(false)),
            outcome => outcome,
        }
    }

    #[inline]
    fn number(&mut self, expr: &Expr) -> Outcome<i64> {
        match self.stored(expr) {
            Some(value) => defined(value.as_int()),
            None => defined(self.compute(expr)?.as_int()),
        }
    }

    #[inline]
    fn truth(&mut self, expr: &Expr) -> Outcome<bool> {
        Ok(self.number(expr)? != 0)
    }

    fn alias(&mut self, id: DeclId, span: Span) -> Outcome<Value> {
        if let Some(known) = self.decisions.get(&id) {
            return defined(known.clone());
        }
        let declaration = self.instance.spec.declaration(id);
        let DeclarationKind::Alias(meaning) = &declaration.kind else {
            let message = format!("`{}` has no value until there is a solution", declaration.name);
            return Err(Diagnostic::error(message).at(span, "a decision variable").into());
        };
        // Its own locals may have the numbers of those that are being drafted.
        let drafts = std::mem::take(&mut self.drafts);
        let value = catch(self.eval(meaning));
        self.drafts = drafts;
        let value = value?;
        self.decisions.insert(id, value.clone());
        defined(value)
    }

    fn eval_all(&mut self, exprs: &[Expr]) -> Outcome<Vec<Value>> {
        self.budget.store(exprs.len() as u64)?;
        exprs.iter().map(|expr| self.eval(expr)).collect()
    }

    fn matrix(&mut self, entries: &[Expr], index: Option<&DomainExpr>) -> Outcome<Value> {
        let index = match index {
            Some(index) => self.scalar_domain(index)?.into_owned(),
            None => IntSet::range(1, entries.len() as i64),
        };
        if index.len() != entries.len() as u64 {
            return Err(Stop::Undefined);
        }
        let matrix = Value::matrix(index, self.eval_all(entries)?);
        self.budget.weigh(&matrix)?;
        Ok(matrix)
    }
}
