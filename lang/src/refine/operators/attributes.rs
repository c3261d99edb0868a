//! Attributes, whether written as constraints or in a domain.

use super::collections::{contains, every, frequency, members, pairs, size};
use super::equality::equal;
use super::globals::all_different_except;
use super::{functions, graphs, matrices, partitions, sets};
use crate::model::Term;
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::view::{Need, View};
use crate::spec::AttributeKind::{self, *};
use crate::spec::{Attribute, Comparison, DomainExpr, DomainKind, Type};

/// The most values of a domain to visit, where visiting the members present would do as well.
const VISIT_LIMIT: u64 = 2_000;

/// `value` is the attribute's number, and `over` the set that it ranges over.
pub(in crate::refine) fn has(
    cx: &Context,
    kind: AttributeKind,
    operand: &View,
    value: Option<Term>,
    over: Option<&View>,
) -> Term {
    let comparison = match kind {
        MinSize | MinOccur | MinNumParts | MinPartSize | MinNumMoved | MinPartners(_) => {
            Comparison::GreaterEqual
        }
        MaxSize | MaxOccur | MaxNumParts | MaxPartSize | MaxNumMoved | MaxPartners(_) => {
            Comparison::LessEqual
        }
        _ => Comparison::Equal,
    };
    let bound = |count| cx.compare(comparison, count, value.clone().unwrap_or(terms::int(1)));
    let covers = |set: View| over.map_or(terms::truth(true), |all| sets::is_subset(cx, all, &set));
    match kind {
        Size | MinSize | MaxSize | NumParts | MinNumParts | MaxNumParts | NumMoved
        | MinNumMoved | MaxNumMoved => bound(size(cx, operand)),
        PartSize | MinPartSize | MaxPartSize => every(cx, operand, |part| bound(size(cx, &part))),
        Regular => {
            let parts = pairs(|| members(cx, operand, Need::Any.into()));
            terms::all(
                parts.map(|(a, b)| cx.compare(Comparison::Equal, size(cx, &a), size(cx, &b))),
            )
        }
        MinOccur | MaxOccur => {
            every(cx, over.unwrap_or(operand), |member| bound(frequency(cx, operand, &member)))
        }
        MinPartners(column) | MaxPartners(column) => match over {
            Some(all) => every(cx, all, |value| bound(partners(cx, operand, column, value))),
            None => every(cx, operand, |tuple| {
                bound(partners(cx, operand, column, tuple.field(column)))
            }),
        },
        Total => covers(functions::defined(cx, operand)),
        Injective => all_different_except(cx, &functions::images(operand), None),
        Surjective => covers(functions::range(operand)),
        property => relation_has(cx, property, operand, over),
    }
}

/// How many tuples have `value` in that column.
fn partners(cx: &Context, relation: &View, column: usize, value: View) -> Term {
    let mut columns = relation.member_type().parts();
    let free: Vec<_> = (0..columns.len()).map(|number| number != column).collect();
    columns.remove(column);
    size(cx, &sets::project(&Type::Relation(columns.into()), relation, &free, &[value]))
}

fn relation_has(
    cx: &Context,
    property: AttributeKind,
    relation: &View,
    carrier: Option<&View>,
) -> Term {
    let relates = |x: &View, y: &View| contains(cx, relation, &View::pair(x.clone(), y.clone()));
    let related = |test: &dyn Fn(&View, &View) -> Term| {
        every(cx, relation, |pair| test(&pair.field(0), &pair.field(1)))
    };
    let successors = |x: &View, test: &dyn Fn(&View) -> Term| {
        let ty = Type::Relation([relation.member_type().parts().remove(1)].into());
        every(cx, &sets::project(&ty, relation, &[false, true], std::slice::from_ref(x)), |z| {
            test(&z.field(0))
        })
    };
    match (property, carrier) {
        (Reflexive, Some(carrier)) => every(cx, carrier, |x| relates(&x, &x)),
        (Connex, Some(carrier)) => {
            let distinct = pairs(|| members(cx, carrier, Need::Exact.into()));
            terms::all(distinct.map(|(x, y)| terms::or([relates(&x, &y), relates(&y, &x)])))
        }
        (Irreflexive, _) => related(&|x, y| terms::not(equal(cx, x, y))),
        (Coreflexive, _) => related(&|x, y| equal(cx, x, y)),
        (Symmetric, _) => related(&|x, y| relates(y, x)),
        (AntiSymmetric, _) => {
            related(&|x, y| terms::or([equal(cx, x, y), terms::not(relates(y, x))]))
        }
        (ASymmetric, _) => related(&|x, y| terms::not(relates(y, x))),
        (Transitive, _) => related(&|x, y| successors(y, &|z| relates(x, z))),
        (Euclidean, _) => related(&|x, y| successors(x, &|z| relates(y, z))),
        _ => terms::truth(true),
    }
}

/// The `V`, if the attribute is the one that makes `tree of V`.
pub(in crate::refine) fn vertices_of_tree(
    cx: &Context,
    view: &View,
    attribute: &Attribute,
    parts: &[DomainExpr],
) -> Option<DomainExpr> {
    match (attribute.kind, &view.ty, &*cx.instance.spec.opened(parts.first()?).kind) {
        (Connex, Type::Set(_), DomainKind::Compound { parts, .. }) => parts.first().cloned(),
        _ => None,
    }
}

/// Whether a value has one attribute of a domain that is built from `parts`.
pub(in crate::refine) fn holds(
    cx: &Context,
    view: &View,
    attribute: &Attribute,
    parts: &[DomainExpr],
) -> Term {
    if let Some(vertices) = vertices_of_tree(cx, view, attribute, parts) {
        return graphs::is_tree(cx, view, &vertices);
    }
    let value = attribute.value.as_ref().map(|value| terms::of(cx.computed(value.clone())));
    let count = |part: &DomainExpr| cx.domain(part).map_or(u64::MAX, |all| all.count());
    let allows_none = value.as_ref().and_then(Term::constant).is_none_or(|most| most >= 0);
    let over = match attribute.kind {
        Total | Reflexive | Connex => parts.first(),
        Surjective => parts.last(),
        MinPartners(column) => parts.get(column),
        MinOccur => parts.first().filter(|part| count(part) < u64::MAX),
        MaxOccur => parts
            .first()
            .filter(|part| !allows_none || (part.ty.is_scalar() && count(part) <= VISIT_LIMIT)),
        MaxPartners(column) => {
            parts.get(column).filter(|part| !allows_none || count(part) <= VISIT_LIMIT)
        }
        _ => None,
    };
    let is_trivial = matches!(attribute.kind, MinOccur | MinPartners(_))
        && value.as_ref().and_then(Term::constant).is_some_and(|least| least <= 0);
    if is_trivial {
        return terms::truth(true);
    }
    has(cx, attribute.kind, view, value, over.map(|part| View::known(known::set_of(part))).as_ref())
}

/// Whether a value is in a domain, which need not be listed for that.
pub(super) fn is_in_domain(cx: &Context, view: &View, domain: &DomainExpr) -> Term {
    let DomainKind::Compound { attributes, parts } = &*cx.instance.spec.opened(domain).kind else {
        return cx.within(view.term(), &known::set_of(domain));
    };
    let fields = |tuple: &View| -> Vec<_> {
        tuple
            .fields()
            .iter()
            .zip(parts)
            .map(|(field, part)| is_in_domain(cx, field, part))
            .collect()
    };
    let all_of = |part| View::known(known::set_of(part));
    let is_finite = |part: &DomainExpr| cx.domain(part).is_none_or(|all| all.is_finite());
    let inside = match &domain.ty {
        Type::Tuple(_) | Type::Record(_) => terms::and(fields(view)),
        Type::Variant(_) => terms::and(
            fields(view)
                .into_iter()
                .enumerate()
                .map(|(number, fits)| terms::implies(view.is_active(number), fits)),
        ),
        Type::Matrix { .. } => {
            let entries =
                matrices::indexed(cx, view, Need::Any).map(|(at, entry)| View::pair(at, entry));

            let is_full = if is_finite(&parts[0]) {
                terms::equal(size(cx, view), size(cx, &all_of(&parts[0])))
            } else {
                terms::truth(true)
            };
            terms::and([is_full, terms::all(entries.map(|pair| terms::and(fields(&pair))))])
        }
        Type::Function(..) | Type::Relation(_) => {
            every(cx, view, |tuple| terms::and(fields(&tuple)))
        }
        Type::Sequence(_) | Type::Permutation(_) => {
            every(cx, view, |pair| is_in_domain(cx, &pair.field(1), &parts[0]))
        }
        Type::Partition(_) => {
            let elements = partitions::elements(cx, view);

            let covers = if is_finite(&parts[0]) {
                sets::is_subset(cx, &all_of(&parts[0]), &elements)
            } else {
                terms::truth(true)
            };
            terms::and([
                covers,
                every(cx, &elements, |element| is_in_domain(cx, &element, &parts[0])),
            ])
        }
        _ => every(cx, view, |member| is_in_domain(cx, &member, &parts[0])),
    };
    terms::and(
        [inside]
            .into_iter()
            .chain(attributes.iter().map(|attribute| holds(cx, view, attribute, parts))),
    )
}
