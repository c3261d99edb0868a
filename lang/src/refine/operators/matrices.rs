//! Operators on matrices and lists.

use super::collections::{collection, contains, members, size};
use super::equality::equal;
use super::positions::{in_order, numbered};
use super::select::select;
use super::{lookup, parameters, rules};
use crate::model::{Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Collection, Form, Need, Partial, View, Visit};
use crate::spec::{Comparison, Op, Type};

/// Each entry with its index.
pub(in crate::refine) fn indexed(cx: &Context, matrix: &View, need: Need) -> Items<(View, View)> {
    match &collection(matrix).indexed {
        Some(indexed) => cx.reading(matrix, "entries", || indexed(cx, need.into())),
        None => numbered(cx, || members(cx, matrix, Need::Ordered.into()))
            .map(|(at, entry)| (View::int(at), entry)),
    }
}

pub(in crate::refine) fn literal(
    cx: &Context,
    ty: &Type,
    entries: Vec<View>,
    index: Option<Partial>,
) -> Partial {
    let list = Collection::of(Need::Ordered, entries.clone());
    let Some(Partial { view: index, defined }) = index else { return list.view(ty).into() };
    let fits = terms::equal(size(cx, &index), terms::int(entries.len() as i64));
    let indices = in_order(cx, &index);
    let index_of = |number| at(cx, &indices, &View::int(terms::int(number))).view;
    let pairs: Vec<_> = (1..).map(index_of).zip(entries).collect();
    let matrix = Collection {
        fixed: list.fixed,
        ..Collection::matrix(move |_, _| Items::of(pairs.clone()))
    };
    matrix.view(ty).provided(terms::and([defined, fits]))
}

pub(super) fn reindex(cx: &Context, ty: &Type, list: &View, index: &View) -> Partial {
    let fits = terms::equal(size(cx, index), size(cx, list));
    let (list, indices) = (list.clone(), in_order(cx, index));
    let matrix = Collection::matrix(move |cx, _| {
        indexed(cx, &indices, Need::Ordered)
            .map(|(place, index)| (index, at(cx, &list, &place).view))
    });
    matrix.view(ty).provided(fits)
}

pub(in crate::refine) fn at(cx: &Context, matrix: &View, index: &View) -> Partial {
    let ty = matrix.image_type();
    if let Some(entry) = lookup::evaluated(cx, Op::Index, &ty, &[matrix, index]) {
        return entry.provided(has_known_index(cx, matrix, index));
    }
    let whole = collection(matrix);
    if let Some(apply) = &whole.apply {
        return cx.reading(matrix, "indexing", || apply(cx, index));
    }
    if let (Some(fixed), None, Some(number @ 1..)) =
        (&whole.fixed, &whole.indexed, index.term().constant())
        && let Some(entry) = fixed.get(number as usize - 1)
    {
        return entry.clone().into();
    }
    cx.trace.note(rules::MATCHING_ENTRY);
    let (source, wanted) = (matrix.clone(), index.clone());
    let matching = move |cx: &Context| {
        indexed(cx, &source, Need::Exact)
            .filter(|(at, _)| equal(cx, &wanted, at))
            .map(|(_, entry)| entry)
    };
    let defined = match whole.indexed {
        Some(_) => terms::any(matching(cx).map(|_| terms::truth(true))),
        None => is_between(cx, index.term(), size(cx, matrix)),
    };
    select(cx, &ty, matching).provided(defined)
}

/// Whether `1 <= position <= last`.
pub(in crate::refine) fn is_between(cx: &Context, position: Term, last: Term) -> Term {
    let above = cx.compare(Comparison::GreaterEqual, position.clone(), terms::int(1));
    terms::and([above, cx.compare(Comparison::LessEqual, position, last)])
}

fn has_known_index(cx: &Context, matrix: &View, index: &View) -> Term {
    let (Form::Known(table) | Form::Looked { table, .. }) = &matrix.form else {
        return terms::truth(false);
    };
    let indices = parameters::indices(table);
    if let Some(same) = cx.uniform_set(&indices) {
        return cx.within(index.term(), &same);
    }
    let indices = lookup::evaluated(cx, Op::Indices, &indices.ty, &[matrix]);
    indices.map_or(terms::truth(false), |indices| contains(cx, &indices, index))
}

pub(super) fn slice(cx: &Context, ty: &Type, matrix: &View, selectors: &[View]) -> Partial {
    let Some((selector, inner)) = selectors.split_first() else { return matrix.clone().into() };
    if selector.ty.is_scalar() {
        let row = at(cx, matrix, selector);
        return slice(cx, ty, &row.view, inner).also(row.defined);
    }
    let (source, selector, inner) = (matrix.clone(), selector.clone(), inner.to_vec());
    let entry = ty.member().unwrap_or(Type::Any);
    let kept = {
        let (source, selector, inner, entry) =
            (source.clone(), selector.clone(), inner.clone(), entry.clone());
        move |cx: &Context, need| {
            let rows = indexed(cx, &source, need).filter(|(at, _)| contains(cx, &selector, at));
            rows.map(|(at, row)| (at, slice(cx, &entry, &row, &inner)))
        }
    };
    let defined = terms::all(kept(cx, Need::Any).map(|(_, row)| row.defined));
    Collection::matrix(move |cx, visit| kept(cx, visit.need).map(|(at, row)| (at, row.view)))
        .applying(move |cx, index| {
            let row = at(cx, &source, index).also(contains(cx, &selector, index));
            slice(cx, &entry, &row.view, &inner).view.provided(row.defined)
        })
        .view(ty)
        .provided(defined)
}

pub(super) fn flatten(ty: &Type, matrix: &View, depth: usize) -> View {
    let matrix = matrix.clone();
    Collection::new(Need::Ordered, move |cx, visit| {
        let rows = members(cx, &matrix, visit.need.into());
        (0..depth).fold(rows, |rows, _| rows.flat_map(|row| members(cx, &row, visit.need.into())))
    })
    .view(ty)
}

/// The entries, if they are scalars and no decision changes how many there are.
pub(super) fn scalars(cx: &Context, matrix: &View) -> Option<Items<Term>> {
    let entries =
        matrix.member_type().is_scalar().then(|| members(cx, matrix, Need::Ordered.into()))?;
    entries.is_fixed().then(|| entries.map(|entry| entry.term()))
}

pub(super) fn index_set(ty: &Type, matrix: &View) -> View {
    let matrix = matrix.clone();
    Collection::new(Need::Ordered, move |cx, visit| {
        indexed(cx, &matrix, visit.need).map(|(at, _)| at)
    })
    .view(ty)
}

/// The indices, as a list.
pub(super) fn indices(cx: &Context, matrix: &View) -> View {
    let listed = indexed(cx, matrix, Need::Ordered).map(|(at, _)| at.term().as_known());
    if listed.is_fixed() && listed.leaves().iter().all(|at| at.is_some()) && !listed.is_empty() {
        let numbers = listed.filter_map(|at| at).map(|at| match at.ty {
            Type::Bool => known::apply(Op::ToInt, [at], Type::Int),
            _ => at,
        });
        return View::known(cx.computed(numbers.to_list()));
    }
    let matrix = matrix.clone();
    let numbers = move |cx: &Context, _: Visit| {
        indexed(cx, &matrix, Need::Ordered).map(|(at, _)| View::int(at.term()))
    };
    Collection::new(Need::Ordered, numbers).view(&Type::list_of(Type::Int))
}
