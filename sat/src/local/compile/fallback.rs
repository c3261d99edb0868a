//! Leaves an expression to the evaluator, which works it out afresh whenever a move touches it.

use std::rc::Rc;

use essence_lang::control::Control;
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Instance, Solution};
use essence_lang::spec::{DeclId, DeclarationKind, Expr, ExprKind, Local, Op, Type};
use itertools::Itertools;

use super::tabulate::on_locals;
use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::{Id, Kind, Term};
use crate::local::layout::Layout;

/// Nothing is known of the result, so it is cut off here. The search may then be misled, but a
/// solution is confirmed before it counts.
const WIDEST_RESULT: i64 = 1 << 36;
const LARGEST_COUNT: i64 = 1 << 20;

#[derive(Clone)]
pub(in crate::local) struct Fallback {
    expr: Expr,
    /// Each with whether it is defined.
    locals: Rc<[(Local, Symbolic, Term)]>,
    decisions: Vec<(DeclId, Rc<Layout>)>,
    /// The nodes that those mention, ascending. The `Evaluated` node has an input for each.
    sources: Rc<[Id]>,
    /// The result is whether the expression is defined, and not its value.
    tests_definedness: bool,
}

impl Fallback {
    /// `input` gives the value of the node's input at a position. `None` if the evaluator fails.
    pub(in crate::local) fn evaluate(
        &self,
        instance: &Instance,
        control: &Control,
        input: &dyn Fn(usize) -> i64,
    ) -> Option<i64> {
        let of_node = |id: Id| self.sources.binary_search(&id).map_or(0, input);
        let of_term = |term: Term| term.at(term.source().map_or(0, of_node));
        let decided = |(id, layout): &(DeclId, Rc<Layout>)| {
            (*id, layout.read(&instance.spec.declaration(*id).ty, &of_node))
        };
        let solution = Solution(self.decisions.iter().map(decided).collect());
        let mut evaluator = Evaluator::new(instance, control).with_solution(&solution);
        for (local, value, _) in self.locals.iter().filter(|local| of_term(local.2) != 0) {
            evaluator.set_local(local, value.read(&local.ty, &of_term));
        }
        let result = evaluator.value(&self.expr).ok()?.and_then(|value| value.as_int());
        Some(if self.tests_definedness { result.is_some().into() } else { result.unwrap_or(0) })
    }
}

impl Compiler<'_> {
    /// The locals and decision variables that it mentions, also through aliases.
    fn gather(&self, expr: &Expr, locals: &mut Vec<Local>, decisions: &mut Vec<DeclId>) {
        expr.any(&mut |inner| {
            match &inner.kind {
                ExprKind::Local(local) if !locals.contains(local) => locals.push(local.clone()),
                ExprKind::Decision(id) if !decisions.contains(id) => {
                    decisions.push(*id);
                    if let DeclarationKind::Alias(meaning) =
                        &self.instance.spec.declaration(*id).kind
                    {
                        self.gather(meaning, &mut vec![], decisions);
                    }
                }
                _ => {}
            }
            false
        });
    }

    /// A scalar expression, whole.
    pub(super) fn evaluated(&mut self, expr: &Expr) -> Compiled<Term> {
        let (mut mentioned, mut decided) = (vec![], vec![]);
        self.gather(expr, &mut mentioned, &mut decided);
        let locals = mentioned.into_iter().filter_map(|local| {
            let known =
                || Some((Symbolic::Known(self.evaluator.local(&local)?.clone()), Term::TRUE));
            let (value, is_defined) =
                self.locals.get(local.id).cloned().flatten().or_else(known)?;
            Some((local, value, is_defined))
        });
        let decisions = self.layouts.iter().filter(|(id, _)| decided.contains(id)).cloned();
        self.leave(expr.clone(), locals.collect(), decisions.collect())
    }

    /// An operator with a scalar result, on operands that have been compiled.
    pub(super) fn evaluated_on(
        &mut self,
        op: &Op,
        operands: &[(Symbolic, Type)],
        ty: &Type,
    ) -> Compiled<Term> {
        let (expr, locals) = on_locals(op, operands, ty);
        let locals = locals
            .into_iter()
            .zip(operands)
            .map(|(it, (value, _))| (it, value.clone(), Term::TRUE));
        self.leave(expr, locals.collect(), vec![])
    }

    fn leave(
        &mut self,
        expr: Expr,
        locals: Rc<[(Local, Symbolic, Term)]>,
        decisions: Vec<(DeclId, Rc<Layout>)>,
    ) -> Compiled<Term> {
        if !locals.iter().all(|(local, value, _)| value.is_readable(&local.ty)) {
            return Err(Stop::Unsupported);
        }
        let (mut terms, mut ids) = (vec![], vec![]);
        for (_, value, is_defined) in locals.iter() {
            terms.push(*is_defined);
            value.terms(&mut terms);
        }
        decisions.iter().for_each(|(_, layout)| layout.variables(&mut ids));
        ids.extend(terms.into_iter().filter_map(Term::source));
        let sources: Rc<[Id]> = ids.into_iter().sorted_unstable().dedup().collect();
        let inputs = sources.iter().copied().map(Term::of).collect_vec();
        let bounds = match (&expr.ty, &expr.kind) {
            (Type::Bool, _) => (0, 1),
            (Type::Enum(_) | Type::Unnamed(_), _) => {
                (0, self.instance.whole(&expr.ty).last().unwrap_or(0).max(1))
            }
            (_, ExprKind::Apply(Op::Size | Op::Freq, _)) => (0, LARGEST_COUNT),
            _ => (-WIDEST_RESULT, WIDEST_RESULT),
        };
        let is_total = expr.ty == Type::Bool;
        let fallback = Fallback { expr, locals, decisions, sources, tests_definedness: false };
        let mut node = |fallback, bounds| {
            self.graph.fallbacks.push(fallback);
            let kind = Kind::Evaluated(self.graph.fallbacks.len() as u32 - 1);
            self.graph.shared(kind, &inputs, 0, bounds)
        };
        let is_defined = match is_total {
            true => Term::TRUE,
            false => node(Fallback { tests_definedness: true, ..fallback.clone() }, (0, 1)),
        };
        let value = node(fallback, bounds);
        self.need(is_defined).map(|()| value)
    }
}
