//! Finds the values that an expression might take, whatever is decided.
//!
//! It refines the expression under the lightest representations, and goes through the result. Every
//! answer is safe: it may hold values that no solution gives.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::control::{Control, Halt};
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::model::{Items, Term, TermKind, Variable};
use crate::refine::choosing::lightest_plans;
use crate::refine::comprehension::expand;
use crate::refine::context::Context;
use crate::refine::expression::Locals;
use crate::refine::view::{Need, View};
use crate::refine::{Refinement, declared};
use crate::spec::{Clause, Expr, ExprKind, Fold, Type};
use crate::value::Value;

/// The most bindings and values to go through for one answer.
const MOST_STEPS: usize = 8_000_000;

pub(super) struct Probe<'a> {
    instance: &'a Instance,
    control: &'a Control,
    variables: Vec<Variable>,
    refinement: Refinement,
}

pub(super) struct Possible {
    /// Each value as its fields, ascending.
    pub(super) rows: Vec<Vec<Value>>,
    pub(super) is_always_defined: bool,
}

/// Where the values of a view come from.
enum Source {
    Known(Expr),
    Listed(Vec<Value>),
    Tuple(Vec<Source>),
}

impl Source {
    fn of(cx: &Context, view: &View) -> Option<Self> {
        Some(match (view.as_known(), &view.ty) {
            (Some(expr), _) => Source::Known(expr),
            (_, Type::Tuple(_) | Type::Record(_)) => Source::Tuple(Self::of_fields(cx, view)?),
            (_, ty) if ty.is_scalar() => {
                let range = cx.range(&view.term()).filter(|it| it.len() <= MOST_STEPS as u64)?;
                let range = range.intersection(&cx.instance.whole(ty));
                Source::Listed(range.iter().map(|number| Value::scalar(number, ty)).collect())
            }
            _ => return None,
        })
    }

    fn of_fields(cx: &Context, tuple: &View) -> Option<Vec<Self>> {
        tuple.fields().iter().map(|field| Self::of(cx, field)).collect()
    }
}

struct Walk<'e, 'a> {
    evaluator: &'e mut Evaluator<'a>,
    steps: usize,
    /// For each field, its values.
    products: FxHashSet<Vec<Vec<Value>>>,
}

impl Walk<'_, '_> {
    fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MOST_STEPS { Err(Halt::Failed(vec![])) } else { Ok(()) }
    }

    fn product(&mut self, fields: Vec<Vec<Value>>) -> Result<Vec<Vec<Value>>, Halt> {
        self.spend(fields.iter().map(Vec::len).fold(1, usize::saturating_mul))?;
        Ok(fields.into_iter().multi_cartesian_product().collect())
    }

    fn values(&mut self, source: &Source) -> Result<Vec<Value>, Halt> {
        Ok(match source {
            Source::Known(expr) => Vec::from_iter(self.evaluator.value(expr)?),
            Source::Listed(values) => self.spend(values.len()).map(|()| values.clone())?,
            Source::Tuple(fields) => {
                let fields = fields.iter().map(|field| self.values(field)).try_collect()?;
                self.product(fields)?.into_iter().map(Value::tuple).collect()
            }
        })
    }

    fn may_hold(&mut self, guard: &Term) -> bool {
        match &guard.kind {
            TermKind::Fold(Fold::And, Items::Each(parts)) => parts.iter().all(|part| match part {
                Items::One(part) => self.may_hold(part),
                _ => true,
            }),
            _ => guard.as_known().is_none_or(|guard| self.evaluator.holds(&guard) != Ok(false)),
        }
    }

    fn visit(&mut self, items: &Items<Option<Vec<Source>>>) -> Result<(), Halt> {
        match items {
            Items::One(None) => return Err(Halt::Failed(vec![])),
            Items::One(Some(fields)) => {
                let fields = fields.iter().map(|field| self.values(field)).try_collect()?;
                self.products.insert(fields);
            }
            Items::Each(parts) => parts.iter().try_for_each(|part| self.visit(part))?,
            Items::If(guard, inner) if self.may_hold(guard) => self.visit(inner)?,
            Items::If(..) => {}
            Items::For(pattern, source, inner) => {
                for member in self.evaluator.members(source)?.into_iter().flatten() {
                    self.spend(1)?;
                    if self.evaluator.bind(pattern, &member) {
                        self.visit(inner)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl<'a> Probe<'a> {
    /// `None` if a variable has no representation, which is reported when a model is made.
    pub(super) fn new(instance: &'a Instance, control: &'a Control) -> Option<Self> {
        let (variables, refinement) =
            declared(instance, &lightest_plans(instance)?, control).ok()?;
        Some(Self { instance, control, variables, refinement })
    }

    /// The values of `[tuple | clauses]`. `None` if they are too many, or not scalars or tuples.
    pub(super) fn possible(&self, tuple: Expr, clauses: Vec<Clause>) -> Option<Possible> {
        let Self { instance, control, variables, refinement } = self;
        let kind = ExprKind::Comprehension { body: tuple.clone(), clauses: clauses.clone() };
        let whole = [Expr::new(kind, Type::list_of(tuple.ty.clone()), tuple.span)];
        let mut cx = Context::new(instance, variables, refinement, &whole, control);
        cx.is_probing = true;
        let (items, defined) = expand(&cx, &Locals::default(), &clauses, &tuple, Need::Any);
        let sources = items.map(|tuple| Source::of_fields(&cx, &tuple));
        let rows = cx.attempt(|evaluator| {
            let mut walk = Walk { evaluator, steps: 0, products: FxHashSet::default() };
            walk.visit(&sources)?;
            let products = std::mem::take(&mut walk.products).into_iter();
            let rows: Vec<_> = products.map(|fields| walk.product(fields)).try_collect()?;
            Ok(rows.into_iter().flatten().sorted().dedup().collect())
        });
        Some(Possible { rows: cx.finish(rows).ok()??, is_always_defined: defined.is(true) })
    }
}
