//! Says in Essence what the terms and views of a traced refinement stand for.

use std::rc::Rc;

use super::reader::Reader;
use super::trace::Rule;
use super::typing::cast;
use crate::model::Term;
use crate::refine::build::known;
use crate::refine::context::Context;
use crate::refine::expression::Locals;
use crate::refine::operators::collections::{collection, members};
use crate::refine::view::{Form, Need, Partial, View};
use crate::spec::{Expr, ExprKind, Op, Type};

const WRITTEN_OUT: Rule =
    Rule::new("members written out", "Its members are written out, so each is taken in turn.");
const BY_TEST: Rule =
    Rule::new("members by test", "Its members are just the values that pass its test.");
const ENTRIES: &str = "A matrix has cells of its own at each index.";

/// What a compound view stands for, and the rules that will run when its parts are read.
pub(in crate::refine) struct Meaning {
    expr: Expr,
    rules: Vec<Rule>,
}

impl Context<'_> {
    /// The result of `job`, which refines `expr`.
    pub(in crate::refine) fn refining(
        &self,
        locals: &Locals,
        expr: &Expr,
        job: impl FnOnce() -> Partial,
    ) -> Partial {
        if !self.trace.is_on() {
            return job();
        }
        let outer = self.trace.place.get();
        self.trace.place.set(if expr.span.is_empty() { outer } else { expr.span });
        let (mut partial, mut watched) = self.trace.watch(job);
        let (view, meaning) = (&mut partial.view, self.substituted(locals, expr));
        match (&view.form, meaning) {
            (Form::Scalar(_) | Form::Known(_), meaning) if view.ty.is_scalar() => {
                let term = self.trace.annotated(view.term(), meaning, watched);
                if !term.is_known() {
                    view.form = Form::Scalar(term);
                } else if let (Form::Known(_), Some(known)) = (&view.form, term.as_known()) {
                    view.form = Form::Known(known);
                }
            }
            (Form::Collection(_) | Form::Tuple(_) | Form::Variant { .. }, Some(expr)) => {
                watched.rules.extend(view.meaning.iter().flat_map(|older| &older.rules));
                view.meaning = Some(Rc::new(Meaning { expr, rules: watched.rules }));
            }
            _ => watched.rules.into_iter().for_each(|rule| self.trace.note(rule)),
        }
        self.trace.place.set(outer);
        partial
    }

    /// The result of `job`, which applies `op`, where an operator does so on another's behalf.
    pub(in crate::refine) fn applying(
        &self,
        op: Op,
        operands: &[&View],
        job: impl FnOnce() -> Term,
    ) -> Term {
        if !self.trace.is_on() {
            return job();
        }
        let (term, watched) = self.trace.watch(job);
        let operands: Option<Vec<_>> = operands.iter().map(|view| self.meaning(view)).collect();
        let meaning = operands.and_then(|operands| match (&op, &operands[..]) {
            // `size` counts a partition's parts, where `|p|` counts its elements.
            (Op::Size, [whole]) if matches!(whole.ty, Type::Partition(_)) => {
                Some(known::size(known::to_set(whole.clone())))
            }
            (Op::Size | Op::Freq, _) => Some(known::apply(op, operands, Type::Int)),
            (Op::Subset { .. }, [a, b]) if !can_be_subset(&a.ty, &b.ty) => None,
            _ => Some(known::apply(op, operands, Type::Bool)),
        });
        self.trace.annotated(term, meaning, watched)
    }

    /// The result of `job`, which reads parts of `view`. If the job gives no reason for what it
    /// does, the representation's lesson is the reason, under this `name`.
    pub(in crate::refine) fn reading<T>(
        &self,
        view: &View,
        name: &'static str,
        job: impl FnOnce() -> T,
    ) -> T {
        if !self.trace.is_on() {
            return job();
        }
        self.note_rules_of(view);
        let Some((store, _)) = &view.home else { return job() };
        let lesson = store.representation.lesson;
        let sentence = lesson.find(". ").map_or(lesson, |stop| &lesson[..=stop]);
        self.trace
            .unless_noted(Rule::new(name, if lesson.is_empty() { ENTRIES } else { sentence }), job)
    }

    pub(in crate::refine) fn note_rules_of(&self, view: &View) {
        view.meaning.iter().flat_map(|it| &it.rules).for_each(|rule| self.trace.note(*rule));
    }

    /// A value that is about to get a name, and so must be written wherever the name is.
    pub(in crate::refine) fn named(&self, mut value: Partial) -> Partial {
        let view = &mut value.view;
        if self.trace.is_on() && self.meaning(view).is_none() {
            view.meaning = self.listed(view).map(Rc::new);
        }
        value
    }

    fn listed(&self, view: &View) -> Option<Meaning> {
        let Type::Set(_) = view.ty else { return None };
        if let Some(fixed) = &collection(view).fixed {
            let members: Vec<_> = fixed.iter().map(|it| self.meaning(it)).collect::<Option<_>>()?;
            let expr = known::apply(Op::MakeSet, members, view.ty.clone());
            return Some(Meaning { expr, rules: vec![WRITTEN_OUT] });
        }
        let items = self.trace.paused(|| members(self, view, Need::Any.into()));
        let list = Reader::folded(self).list(&items, &mut |_, member| self.meaning(member))?;
        Some(Meaning { expr: known::to_set(list), rules: vec![BY_TEST] })
    }

    /// `expr`, with each of the spec's locals replaced by what it stands for.
    fn substituted(&self, locals: &Locals, expr: &Expr) -> Option<Expr> {
        let ExprKind::Local(local) = &expr.kind else {
            return expr.try_map(&mut |child| self.substituted(locals, child));
        };
        let Some(Partial { view, defined }) = locals.get(local) else { return Some(expr.clone()) };
        let value = self.meaning(view)?;
        Some(match defined.is(true) {
            true => value,
            false => {
                let operands = [value, Reader::folded(self).term(defined)];
                known::apply(Op::Provided, operands, view.ty.clone())
            }
        })
    }

    /// `None` if Essence has no way to write it. No step then stops there.
    fn meaning(&self, view: &View) -> Option<Expr> {
        let vocabulary = self.trace.vocabulary()?;
        let mut reader = Reader::folded(self);
        let of_type = |expr| cast(&vocabulary.instance, expr, &view.ty);
        match (&view.form, &view.meaning, &view.home) {
            (Form::Known(expr), ..) => Some(of_type(reader.known(expr))),
            (Form::Scalar(term), ..) => Some(of_type(reader.term(term))),
            (Form::Looked { arguments, table }, ..) => Some(reader.lookup(arguments, table)),
            (_, Some(meaning), _) => Some(meaning.expr.clone()),
            (_, _, Some((store, at))) => Some(reader.entry(vocabulary.of_store(store)?, at)),
            (Form::Tuple(fields), ..) => {
                let fields: Vec<_> =
                    fields.iter().map(|it| self.meaning(it)).collect::<Option<_>>()?;
                Some(known::apply(Op::MakeTuple, fields, view.ty.clone()))
            }
            (Form::Variant { .. } | Form::Collection(_), ..) => None,
        }
    }
}

fn can_be_subset(a: &Type, b: &Type) -> bool {
    matches!(a, Type::Set(_) | Type::MSet(_) | Type::Function(..) | Type::Relation(_))
        && std::mem::discriminant(a) == std::mem::discriminant(b)
}
