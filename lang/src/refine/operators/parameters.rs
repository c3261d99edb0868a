//! A known collection seen as a view, so that it can meet a decided operand.

use std::rc::Rc;

use super::collections::{repeated, some};
use super::equality::equal;
use super::{lookup, rules, subsets};
use crate::model::{Items, Term, TermKind};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Collection, Form, Need, View, Visit};
use crate::spec::{Expr, ExprKind, Op, Pattern, Type};

/// The longest literal list whose entries are taken one by one, rather than by a loop.
const MOST_WRITTEN_OUT: usize = 4;

pub(super) fn collection(expr: &Expr) -> Collection {
    let [listed, tested, measured] = [expr.clone(), expr.clone(), expr.clone()];
    let mut whole = Collection::new(Need::Ordered, move |cx, visit| members(cx, &listed, visit))
        .containing(move |cx, member| contains(cx, &tested, member))
        .sized(move |cx| terms::of(cx.computed(known::size(as_set_of_parts(&measured)))));
    if let Type::Matrix { .. } = expr.ty {
        let matrix = expr.clone();
        whole.indexed = Some(Rc::new(move |cx, _| indexed(cx, &matrix)));
    }
    whole
}

/// `Size` counts a partition's elements, where a generator yields its parts.
fn as_set_of_parts(expr: &Expr) -> Expr {
    if matches!(expr.ty, Type::Partition(_)) { known::to_set(expr.clone()) } else { expr.clone() }
}

fn members(cx: &Context, expr: &Expr, visit: Visit) -> Items<View> {
    match (&expr.ty, &known::written(expr).kind, visit.names) {
        (_, ExprKind::Apply(Op::SubsetsOfSize, operands), Some(Pattern::Set(names)))
            if terms::of(cx.computed(operands[1].clone())).constant()
                == Some(names.len() as i64) =>
        {
            subsets::combinations(
                cx,
                &View::known(cx.computed(operands[0].clone())),
                names.len(),
                visit,
            )
        }
        (_, ExprKind::Apply(Op::MakeSet, listed), None)
            if visit.need == Need::Any && listed.len() <= 2 =>
        {
            Items::of(listed.iter().map(|member| View::known(cx.computed(member.clone()))))
        }
        (Type::Matrix { .. } | Type::MSet(_), ..) if visit.need == Need::Any => {
            cx.each_named(visit.names, &cx.computed(known::to_set(expr.clone())))
        }
        (Type::Matrix { .. }, ..) => indexed(cx, expr).map(|(_, entry)| entry),
        (Type::MSet(_), ..) => {
            members(cx, expr, Visit { need: Need::Any, ..visit }).flat_map(|member| {
                let operands = [Some(expr.clone()), member.as_known()].into_iter().flatten();
                let count = known::apply(Op::Freq, operands.collect::<Vec<_>>(), Type::Int);
                repeated(cx, member, terms::of(count), visit.need)
            })
        }
        _ => cx.each_named(visit.names, expr),
    }
}

pub(super) fn indices(matrix: &Expr) -> Expr {
    if let ExprKind::Comprehension { .. } | ExprKind::Matrix { index: None, .. } =
        known::written(matrix).kind
        && matrix.ty.parts().first() == Some(&Type::Int)
    {
        return known::set_of(&known::between(known::int(1), known::size(matrix.clone())));
    }
    let index = matrix.ty.parts().into_iter().next().unwrap_or(Type::Int);
    known::apply(Op::Indices, [matrix.clone()], Type::set_of(index))
}

fn indexed(cx: &Context, matrix: &Expr) -> Items<(View, View)> {
    let entry = matrix.ty.member().unwrap_or(Type::Any);
    if let ExprKind::Matrix { entries, index: None } = &known::written(matrix).kind
        && entries.len() <= MOST_WRITTEN_OUT
        && matrix.ty == Type::list_of(entry.clone())
        && entry.is_scalar()
    {
        let entries = entries.iter().map(|entry| View::known(cx.computed(entry.clone())));
        return Items::of((1..).map(|at| View::int(terms::int(at))).zip(entries));
    }
    let indices = indices(matrix);
    let uniform = (!matrix.free_locals().is_empty()).then(|| cx.uniform_set(&indices));
    cx.each("i", &uniform.flatten().unwrap_or(indices)).map(|index| {
        let found = known::apply(Op::Index, [matrix.clone(), index.clone()], entry.clone());
        (View::known(index), View::known(found))
    })
}

fn contains(cx: &Context, expr: &Expr, member: &View) -> Term {
    let whole = View::known(expr.clone());
    if member.ty.is_scalar() {
        return cx.within(member.term(), expr);
    }
    if let Some(member) = member.as_known() {
        return cx.settle(known::apply(Op::In, [member, expr.clone()], Type::Bool));
    }
    if let Form::Tuple(fields) = &member.form
        && fields.iter().all(|field| field.ty == Type::Int)
        && !matches!(expr.kind, ExprKind::Domain(_))
    {
        cx.trace.note(rules::ROWS);
        return Term::new(
            TermKind::Table(Items::of(fields.iter().map(View::term)), rows(cx, expr, fields.len())),
            true,
        );
    }
    if let Some(found) = lookup::evaluated(cx, Op::In, &Type::Bool, &[member, &whole]) {
        return found.term();
    }
    match &expr.kind {
        ExprKind::Domain(domain) => super::attributes::is_in_domain(cx, member, domain),
        ExprKind::Apply(Op::PowerSet, set) => {
            super::sets::is_subset(cx, member, &View::known(set[0].clone()))
        }
        _ => {
            cx.trace.note(rules::SEARCH);
            some(cx, &whole, |other| equal(cx, member, &other))
        }
    }
}

/// A known collection of tuples of integers, as a list of lists.
fn rows(cx: &Context, tuples: &Expr, width: usize) -> Expr {
    let field = |row: &Expr, number| known::apply(Op::Field(number), [row.clone()], Type::Int);
    let rows = cx
        .each("row", tuples)
        .map(|row| known::list((0..width).map(|number| field(&row, number)).collect()));
    cx.computed(rows.to_list())
}
