//! Parameters read at decided places. The operator is left to the evaluator, which tries every
//! value of the decided scalars.

use std::rc::Rc;

use super::collections::{contains, members, size};
use super::matrices;
use crate::model::{Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Collection, Form, Need, View};
use crate::spec::{Expr, Local, Op, Type};
use crate::value::IntSet;

/// The most combinations of values that one table may have.
const TABLE_LIMIT: u64 = 1_000_000;

/// `op` applied by the evaluator, if only a few scalars in its operands are decided.
pub(super) fn evaluated(cx: &Context, op: Op, ty: &Type, operands: &[&View]) -> Option<View> {
    tabulated(cx, operands, |operands| known::apply(op, operands, ty.clone()))
}

/// The same for any expression of the operands.
pub(super) fn tabulated(
    cx: &Context,
    operands: &[&View],
    apply: impl FnOnce(Vec<Expr>) -> Expr,
) -> Option<View> {
    let mut arguments = vec![];
    let operands: Vec<_> =
        operands.iter().map(|view| opened(cx, view, &mut arguments)).collect::<Option<_>>()?;
    let table = cx.placed(apply(operands));
    let ty = &table.ty.clone();
    if arguments.is_empty() {
        return Some(View::known(cx.computed(table)));
    }
    if *ty == Type::Bool && cx.always(&table) {
        return Some(View::boolean(terms::truth(true)));
    }
    let combinations = arguments
        .iter()
        .try_fold(1u64, |so_far, (_, term)| so_far.checked_mul(cx.range(term)?.len()))?;
    (combinations <= TABLE_LIMIT).then(|| View::new(ty.clone(), Form::Looked { arguments, table }))
}

/// An integer table of one argument, whose bounds the caller knows.
pub(super) fn over(
    cx: &Context,
    term: Term,
    (low, high): (i64, i64),
    table: impl Fn(Expr) -> Expr,
) -> View {
    let local = argument(cx, &Type::Int, &IntSet::range(low, high));
    let table = cx.placed(table(known::local(&local)));
    View::new(Type::Int, Form::Looked { arguments: vec![(local, term)], table })
}

fn argument(cx: &Context, ty: &Type, range: &IntSet) -> Local {
    cx.local("k", &known::set_of(&known::domain_of(ty, range)))
}

/// The view as an expression, with a local for each decided scalar.
fn opened(cx: &Context, view: &View, arguments: &mut Vec<(Local, Term)>) -> Option<Expr> {
    match &view.form {
        Form::Known(expr) => Some(expr.clone()),
        Form::Looked { arguments: inner, table } => {
            let is_new =
                |(local, _): &&(Local, Term)| arguments.iter().all(|(old, _)| old.id != local.id);
            let new: Vec<_> = inner.iter().filter(is_new).cloned().collect();
            arguments.extend(new);
            Some(table.clone())
        }
        Form::Scalar(term) => {
            let local = argument(cx, &view.ty, &cx.range(term)?);
            arguments.push((local.clone(), term.clone()));
            Some(known::local(&local))
        }
        Form::Tuple(fields) => {
            let fields: Vec<_> =
                fields.iter().map(|field| opened(cx, field, arguments)).collect::<Option<_>>()?;
            Some(known::apply(Op::MakeTuple, fields, view.ty.clone()))
        }
        _ => None,
    }
}

/// Each known value that the view may have, guarded by the decisions that give it.
fn cases(cx: &Context, view: &View) -> Items<View> {
    let Form::Looked { arguments, table } = &view.form else { return Items::One(view.clone()) };
    let tables = arguments.iter().fold(Items::One(table.clone()), |tables, (local, term)| {
        let Some((_, range)) = cx.binder(local) else { return tables };
        tables.flat_map(|table| {
            let values = cx
                .each("k", &range)
                .filter(|value| terms::equal(term.clone(), terms::of(value.clone())));
            values.map(|value| table.replacing(local, &value))
        })
    });
    tables.map(View::known)
}

pub(super) fn collection(view: &View) -> Collection {
    let [listed, tested, measured, indexed] = [(); 4].map(|()| view.clone());
    let mut whole = Collection::new(Need::Ordered, move |cx, visit| {
        cases(cx, &listed).flat_map(|case| members(cx, &case, visit))
    })
    .containing(move |cx, member| match evaluated(cx, Op::In, &Type::Bool, &[member, &tested]) {
        Some(found) => found.term(),
        None => terms::any(cases(cx, &tested).map(|case| contains(cx, &case, member))),
    })
    .sized(move |cx| terms::select(cases(cx, &measured).map(|case| size(cx, &case))));
    if let Type::Matrix { .. } = view.ty {
        whole.indexed = Some(Rc::new(move |cx, visit| {
            cases(cx, &indexed).flat_map(|case| matrices::indexed(cx, &case, visit.need))
        }));
    }
    whole
}
