//! The parts of a domain, and the values that run along the side of a picture.

use essence_lang::control::Control;
use essence_lang::eval::Evaluator;
use essence_lang::spec::{DeclarationKind, Type};
use essence_lang::value::{Domain, IntSet, Value};
use itertools::Itertools;

use super::subject::{MOST_ENTRIES, Subject};

/// The domain of a collection's members, entries, points or images.
pub(super) fn inner_domain(domain: &Domain) -> Option<&Domain> {
    match domain {
        Domain::Set { member: inner, .. }
        | Domain::MSet { member: inner, .. }
        | Domain::Matrix { entry: inner, .. }
        | Domain::Sequence { entry: inner, .. }
        | Domain::Permutation { point: inner, .. }
        | Domain::Function { to: inner, .. } => Some(inner),
        _ => None,
    }
}

pub(super) fn scalars(domain: &Domain) -> Option<&IntSet> {
    match domain {
        Domain::Bool(values) | Domain::Int(values) => Some(values),
        _ => None,
    }
}

/// The values along one side of a picture: the domain's or type's, or else the range of those `seen`.
pub(super) fn axis<'v>(
    subject: &Subject,
    ty: &Type,
    domain: Option<&Domain>,
    seen: impl Iterator<Item = &'v Value>,
) -> Option<Vec<Value>> {
    let values = match domain {
        Some(domain) => scalars(domain)?.clone(),
        None if matches!(ty, Type::Enum(_) | Type::Unnamed(_)) => subject.instance.whole(ty),
        None => {
            let (low, high) = seen.filter_map(Value::as_int).minmax().into_option()?;
            IntSet::range(low, high)
        }
    };
    let value =
        |number| if *ty == Type::Bool { Value::Bool(number != 0) } else { Value::Int(number) };
    let is_short = (1..=MOST_ENTRIES as u64).contains(&values.len());
    (ty.is_scalar() && is_short).then(|| values.iter().map(value).collect())
}

pub(super) fn fields(ty: &Type) -> Option<&[Type]> {
    match ty {
        Type::Tuple(fields) => Some(fields),
        _ => None,
    }
}

pub(super) fn field_domains(domain: &Domain) -> Option<&[Domain]> {
    match domain {
        Domain::Tuple(fields) => Some(fields),
        _ => None,
    }
}

/// Whether the integers in a collection of so many only tell things apart, as those of vertices do.
/// They do if none may repeat, if they count from 1 to no more than there are entries, or if the spec
/// has a matrix, function or set over just those numbers.
pub(super) fn are_labels(whole: &Subject, count: usize) -> bool {
    fn is_over(domain: &Domain, numbers: &IntSet) -> bool {
        let parts = domain.parts();
        let keys = match domain {
            Domain::Tuple(_) | Domain::Variant(_) | Domain::Sequence { .. } => &[][..],
            Domain::Relation { .. } => &parts,
            _ => &parts[..parts.len().min(1)],
        };
        let fields =
            keys.iter().flat_map(|key| field_domains(key).unwrap_or(std::slice::from_ref(key)));
        fields.filter_map(scalars).contains(numbers) || parts.iter().any(|it| is_over(it, numbers))
    }
    let Some(numbers) = whole.inner_domain().and_then(scalars) else { return false };
    let is_injective = matches!(whole.domain,
        Some(Domain::Sequence { mapping, .. } | Domain::Function { mapping, .. }) if mapping.injective);
    let mut evaluator = Evaluator::new(whole.instance, &Control::default());
    let mut domains = whole.instance.spec.declarations.iter().filter_map(|it| match &it.kind {
        DeclarationKind::Given(domain)
        | DeclarationKind::Find(domain)
        | DeclarationKind::Domain(domain) => evaluator.domain(domain).ok()?,
        _ => None,
    });
    is_injective
        || numbers.first() == Some(1) && numbers.len() <= count as u64
        || domains.any(|domain| is_over(&domain, numbers))
}
