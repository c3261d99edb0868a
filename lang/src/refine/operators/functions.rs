//! Operators on functions and sequences, and on permutations as functions.

use super::collections::{collection, contains, every, meets, members, size, some};
use super::equality::equal;
use super::select::select;
use super::{lookup, permutations, rules};
use crate::model::{Items, Term};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Collection, Need, Partial, View, Visit};
use crate::spec::{Comparison, Expr, Fold, Op, Pattern, Type};

fn argument_type(function: &View) -> Type {
    function.member_type().parts().into_iter().next().unwrap_or(Type::Any)
}

pub(in crate::refine) fn image(cx: &Context, function: &View, argument: &View) -> Partial {
    let (ty, is_permutation) = (function.image_type(), matches!(function.ty, Type::Permutation(_)));
    if let Some(image) = lookup::evaluated(cx, Op::Image, &ty, &[function, argument]) {
        return image.provided(if is_permutation {
            terms::truth(true)
        } else {
            has_known_image(cx, function, argument)
        });
    }
    if let Some(apply) = &collection(function).apply {
        return cx.reading(function, "application", || apply(cx, argument));
    }
    cx.trace.note(rules::MATCHING_PAIR);
    let (source, wanted) = (function.clone(), argument.clone());
    let matching = move |cx: &Context, need: Need| {
        members(cx, &source, need.into())
            .filter(|pair| equal(cx, &pair.field(0), &wanted))
            .map(|pair| pair.field(1))
    };
    let is_mapped = terms::any(matching(cx, Need::Any).map(|_| terms::truth(true)));
    if !is_permutation {
        return select(cx, &ty, move |cx| matching(cx, Need::Exact)).provided(is_mapped);
    }
    let fixed_point = Items::One(argument.clone()).when(terms::not(is_mapped));
    select(cx, &ty, move |cx| Items::each([matching(cx, Need::Exact), fixed_point.clone()])).into()
}

fn has_known_image(cx: &Context, function: &View, argument: &View) -> Term {
    let arguments = defined(cx, function);
    let needs_table = !argument.ty.is_scalar() || arguments.as_known().is_none();
    if needs_table
        && let Some(found) = lookup::evaluated(cx, Op::In, &Type::Bool, &[argument, &arguments])
    {
        return found.term();
    }
    contains(cx, &arguments, argument)
}

pub(super) fn image_set(cx: &Context, ty: &Type, function: &View, argument: &View) -> View {
    let Partial { view, defined } = image(cx, function, argument);
    Collection::new(Need::Ordered, move |_, _| Items::One(view.clone()).when(defined.clone()))
        .view(ty)
}

pub(super) fn pre_image(cx: &Context, ty: &Type, function: &View, wanted: &View) -> View {
    if let Type::Permutation(_) = function.ty {
        let point = image(cx, &permutations::inverse(cx, function), wanted).view;
        return Collection::of(Need::Ordered, vec![point]).view(ty);
    }
    if let Some(found) = lookup::evaluated(cx, Op::PreImage, ty, &[function, wanted]) {
        return found;
    }
    let (listed, tested, target, wanted) =
        (function.clone(), function.clone(), wanted.clone(), wanted.clone());
    Collection::new(Need::Ordered, move |cx, visit| {
        let matching = mappings(cx, &listed, visit).filter(|(_, image)| equal(cx, image, &target));
        matching.map(|(argument, _)| argument)
    })
    .containing(move |cx, argument| {
        contains(cx, &tested, &View::pair(argument.clone(), wanted.clone()))
    })
    .view(ty)
}

/// Each argument with its image. `visit` names the argument.
fn mappings(cx: &Context, function: &View, visit: Visit) -> Items<(View, View)> {
    let names = visit.names.map(|name| Pattern::Tuple(vec![name.clone(), Pattern::Ignore]));
    members(cx, function, Visit { need: visit.need, names: names.as_ref() })
        .map(|pair| pair.split())
}

pub(super) fn defined(cx: &Context, function: &View) -> View {
    let ty = Type::set_of(argument_type(function));
    if let Some(arguments) = lookup::evaluated(cx, Op::Defined, &ty, &[function]) {
        return arguments;
    }
    let [listed, tested, measured] = [(); 3].map(|()| function.clone());
    Collection::new(meets(function), move |cx, visit| {
        mappings(cx, &listed, visit).map(|(argument, _)| argument)
    })
    .containing(move |cx, argument| match image(cx, &tested, argument) {
        moved if matches!(tested.ty, Type::Permutation(_)) => {
            terms::not(equal(cx, &moved.view, argument))
        }
        image => image.defined,
    })
    .sized(move |cx| size(cx, &measured))
    .view(&ty)
}

/// The images as a list, in the order of their arguments.
pub(super) fn images(function: &View) -> View {
    let (listed, measured) = (function.clone(), function.clone());
    Collection::new(Need::Ordered, move |cx, visit| {
        members(cx, &listed, visit.need.into()).map(|pair| pair.field(1))
    })
    .sized(move |cx| size(cx, &measured))
    .view(&Type::list_of(function.image_type()))
}

pub(super) fn range(function: &View) -> View {
    let images = images(function);
    Collection::new(Need::Any, move |cx, visit| members(cx, &images, visit))
        .view(&Type::set_of(function.image_type()))
}

pub(super) fn restrict(ty: &Type, function: &View, allowed: &View) -> View {
    let (listed, applied, kept, allowed) =
        (function.clone(), function.clone(), allowed.clone(), allowed.clone());
    Collection::new(Need::Ordered, move |cx, visit| {
        members(cx, &listed, visit).filter(|pair| contains(cx, &kept, &pair.field(0)))
    })
    .applying(move |cx, argument| {
        let is_mapped = match applied.ty {
            Type::Permutation(_) => contains(cx, &defined(cx, &applied), argument),
            _ => terms::truth(true),
        };
        image(cx, &applied, argument).also(is_mapped).also(contains(cx, &allowed, argument))
    })
    .view(ty)
}

pub(in crate::refine) fn are_inverse(cx: &Context, f: &View, g: &View) -> Term {
    let undoes =
        |f, g| every(cx, f, |pair| contains(cx, g, &View::pair(pair.field(1), pair.field(0))));
    terms::and([undoes(f, g), undoes(g, f)])
}

/// The greatest length of a sequence.
fn longest(cx: &Context, sequence: &View) -> i64 {
    let longest = cx.range(&size(cx, sequence)).map(|lengths| lengths.last().unwrap_or(0));
    if longest.is_none() {
        cx.refuse(
            "a sequence here has no bound on its length",
            "compare it with a decision variable that has one",
        );
    }
    longest.unwrap_or(0)
}

pub(super) fn is_substring(cx: &Context, part: &View, whole: &View) -> Term {
    let offsets = known::set_of(&known::between(known::int(0), known::int(longest(cx, whole))));
    terms::any(cx.each("offset", &offsets).map(|offset| {
        every(cx, part, |pair| {
            let position = match pair.field(0).as_known() {
                Some(at) => terms::of(known::fold(Fold::Sum, vec![at, offset.clone()], Type::Int)),
                None => terms::sum(Items::of([pair.field(0).term(), terms::of(offset.clone())])),
            };
            contains(cx, whole, &View::pair(View::int(position), pair.field(1)))
        })
    }))
}

pub(super) fn is_subsequence(cx: &Context, part: &View, whole: &View) -> Term {
    let room = longest(cx, whole);
    let fits = cx.compare(Comparison::LessEqual, size(cx, part), size(cx, whole));
    let positions = (1, longest(cx, part).min(room));
    terms::and([fits, embeds(cx, part, whole, positions, known::int(0), known::int(room))])
}

/// Whether those positions of `part` are found in order in `whole`, after one place and up to
/// another. Halving the positions keeps this far smaller than trying every choice of places.
fn embeds(
    cx: &Context,
    part: &View,
    whole: &View,
    (first, last): (i64, i64),
    after: Expr,
    up_to: Expr,
) -> Term {
    if first > last || !cx.proceed() {
        return terms::truth(true);
    }
    if first == last {
        let entry = image(cx, part, &View::int(terms::int(first)));
        let found = some(cx, whole, |pair| {
            let (at, other) = (pair.field(0).term(), pair.field(1));
            let is_after = terms::less(terms::of(after.clone()), at.clone());
            terms::and([
                is_after,
                terms::at_most(at, terms::of(up_to.clone())),
                equal(cx, &entry.view, &other),
            ])
        });
        return terms::implies(entry.defined, found);
    }
    let middle = first.midpoint(last);
    terms::any(cx.each("cut", &known::set_of(&known::between(after.clone(), up_to.clone()))).map(
        |cut| {
            let before = embeds(cx, part, whole, (first, middle), after.clone(), cut.clone());
            terms::and([before, embeds(cx, part, whole, (middle + 1, last), cut, up_to.clone())])
        },
    ))
}
