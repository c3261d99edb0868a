//! Whether a value is in a domain and, if it is not, which part of it is at fault and why.

use itertools::Itertools;

use super::{Bounds, Domain, Graph, IntSet, Mapping, Relation, Value, first_repeat, tally};
use crate::budget::Budget;
use crate::control::Control;
use crate::types::AttributeKind;

/// Which values a multiset's `minOccur` speaks of. For a parameter it is those that occur.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occurrences {
    OfAll,
    OfThosePresent,
}

/// What is wrong with a value whose parts are all in their domains. A `usize` is a position in
/// [`crate::spec::Type::parts`], and says what type the value beside it has.
#[derive(Debug)]
pub(crate) enum Fault {
    Outside,
    Index,
    Size(i64, Bounds),
    Parts(i64, Bounds),
    PartSize(Value, Bounds),
    Irregular,
    Moved(i64, Bounds),
    Occurs(usize, Value, i64, Bounds),
    /// Some value of that part must occur and does not. It is named where that is cheap.
    Absent(usize, Option<Value>),
    Repeated(usize, Value),
    Lacks(AttributeKind),
    Cycle,
    Disconnected,
}

/// One level of the way from a value down to the part at fault.
#[derive(Debug)]
pub(crate) struct Step {
    /// A position in [`crate::spec::Type::parts`].
    pub(crate) part: usize,
    /// The index or argument under which the part is found, if it has one.
    pub(crate) key: Option<Value>,
    pub(crate) value: Value,
}

#[derive(Debug)]
pub(crate) struct Misfit<'d> {
    /// Innermost first.
    pub(crate) trail: Vec<Step>,
    /// The domain of the part at fault.
    pub(crate) domain: &'d Domain,
    pub(crate) fault: Fault,
}

fn require(holds: bool, fault: impl FnOnce() -> Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault()) }
}

fn counted(count: usize, bounds: Bounds, fault: fn(i64, Bounds) -> Fault) -> Result<(), Fault> {
    require(bounds.contains(count as i64), || fault(count as i64, bounds))
}

impl Domain {
    pub fn contains(&self, value: &Value) -> bool {
        self.check(value, Occurrences::OfAll).is_ok()
    }

    pub(crate) fn check(&self, value: &Value, rule: Occurrences) -> Result<(), Misfit<'_>> {
        self.check_parts(value, rule)?;
        self.check_attributes(value, rule).map_err(|fault| Misfit {
            trail: vec![],
            domain: self,
            fault,
        })
    }

    fn check_parts<'d>(&'d self, value: &Value, rule: Occurrences) -> Result<(), Misfit<'d>> {
        let check = |domain: &'d Domain, part, key: Option<&Value>, inner: &Value| {
            domain.check(inner, rule).map_err(|mut misfit| {
                misfit.trail.push(Step { part, key: key.cloned(), value: inner.clone() });
                misfit
            })
        };
        let fields = |domains: &'d [Domain], tuple: &Value| {
            let mut fields = domains.iter().zip(tuple.items()).enumerate();
            fields.try_for_each(|(part, (domain, field))| check(domain, part, None, field))
        };
        let (mut items, mut pairs) = (value.items().iter(), value.pairs().iter());
        match (self, value) {
            (Domain::Tuple(parts), _) => fields(parts, value),
            (Domain::Variant(parts), Value::Variant(tag, field)) => {
                check(&parts[*tag], *tag, None, field)
            }
            (Domain::Matrix { entry, .. }, Value::Matrix(matrix)) => items
                .zip(matrix.index.iter())
                .try_for_each(|(item, at)| check(entry, 1, Some(&Value::Int(at)), item)),
            (Domain::Sequence { entry, .. }, _) => items
                .zip(1..)
                .try_for_each(|(item, at)| check(entry, 0, Some(&Value::Int(at)), item)),
            (Domain::Set { member, .. } | Domain::MSet { member, .. }, _) => {
                items.try_for_each(|item| check(member, 0, None, item))
            }
            (Domain::Relation { columns, .. }, _) => {
                items.try_for_each(|tuple| fields(columns, tuple))
            }
            (Domain::Partition { member, .. }, _) => {
                items.flat_map(Value::items).try_for_each(|item| check(member, 0, None, item))
            }
            (Domain::Function { from, to, .. }, _) => pairs.try_for_each(|(argument, image)| {
                check(from, 0, None, argument).and_then(|()| check(to, 1, Some(argument), image))
            }),
            (Domain::Permutation { point, .. }, _) => {
                pairs.try_for_each(|pair| check(point, 0, None, &pair.0))
            }
            _ => Ok(()),
        }
    }

    /// Checks the outermost level of a value whose parts are known to be in their domains.
    pub(crate) fn check_attributes(&self, value: &Value, rule: Occurrences) -> Result<(), Fault> {
        let count = value.member_count();
        match self {
            Domain::Bool(values) | Domain::Int(values) => {
                require(value.as_int().is_some_and(|number| values.contains(number)), || {
                    Fault::Outside
                })
            }
            Domain::Tuple(_) | Domain::Variant(_) => Ok(()),
            Domain::Matrix { index, .. } => {
                let Value::Matrix(matrix) = value else { return Err(Fault::Index) };
                require(
                    matrix.index == *index || !index.is_finite() && matrix.index.is_subset(index),
                    || Fault::Index,
                )
            }
            Domain::Set { size, member } if self.is_tree() => {
                let graph = Graph(value.items());
                require(graph.is_acyclic(), || Fault::Cycle)?;
                // A parameter's open domain of vertices has just those that occur.
                let whole = member.parts().pop().filter(Domain::is_finite).map(|all| all.size());
                require(whole.unwrap_or(graph.order() as u64) <= count as u64 + 1, || {
                    Fault::Disconnected
                })?;
                counted(count, size.unmarked(), Fault::Size)
            }
            Domain::Set { size, .. } => counted(count, *size, Fault::Size),
            Domain::MSet { size, occurrences, member } => {
                counted(count, *size, Fault::Size)?;
                let of_all = rule == Occurrences::OfAll && member.is_finite();
                member.check_occurrences(0, value.items(), *occurrences, of_all)
            }
            Domain::Sequence { size, mapping, entry } => {
                counted(count, *size, Fault::Size)?;
                entry.check_images(0, value, *mapping)
            }
            Domain::Function { size, mapping, from, to } => {
                counted(count, *size, Fault::Size)?;
                if mapping.total {
                    from.check_covered(0, value.pairs().iter().map(|pair| &pair.0))?;
                }
                to.check_images(1, value, *mapping)
            }
            Domain::Relation { size, properties, partners, columns } => {
                counted(count, *size, Fault::Size)?;
                check_relation(Relation(value.items()), properties, partners, columns)
            }
            Domain::Partition { parts, part_size, regular, member } => {
                member.check_partition(value.items(), *part_size, *regular)?;
                counted(count, *parts, Fault::Parts)
            }
            Domain::Permutation { moved, .. } => counted(count, *moved, Fault::Moved),
        }
    }

    /// A domain that is too large to list has more values than any collection holds.
    pub(super) fn size(&self) -> u64 {
        match self.count_is_exact() {
            true => self.count(),
            false => self.exact_count(&mut Budget::new(&Control::default())).unwrap_or(u64::MAX),
        }
    }

    /// A parameter's open bounds end at the least and greatest of the values that it holds.
    fn closed_by(&self, present: &[&Value]) -> Domain {
        match self {
            Domain::Int(values) if !values.is_finite() => {
                let numbers = present.iter().filter_map(|value| value.as_int());
                let Some((least, greatest)) = numbers.minmax().into_option() else {
                    return Domain::Int(IntSet::default());
                };
                let low = values.first().filter(|&low| low != i64::MIN).unwrap_or(least);
                let high = values.last().filter(|&high| high != i64::MAX).unwrap_or(greatest);
                Domain::Int(values.intersection(&IntSet::range(low, high)))
            }
            Domain::Tuple(parts) if !self.is_finite() => {
                let closed = parts.iter().enumerate().map(|(position, part)| {
                    let fields = present.iter().filter_map(|tuple| tuple.items().get(position));
                    part.closed_by(&fields.collect_vec())
                });
                Domain::Tuple(closed.collect())
            }
            _ => self.clone(),
        }
    }

    /// Checks that `present`, some of its values in ascending order, leaves none out.
    fn check_covered<'v>(
        &self,
        part: usize,
        present: impl Iterator<Item = &'v Value> + Clone,
    ) -> Result<(), Fault> {
        let closed = (!self.is_finite()).then(|| self.closed_by(&present.clone().collect_vec()));
        let whole = closed.as_ref().unwrap_or(self);
        require(present.clone().dedup().count() as u64 == whole.size(), || {
            let mut present = present.dedup().map(Value::as_int);
            let scalars = whole.scalars().filter(|scalars| scalars.is_finite());
            let absent = scalars
                .and_then(|all| all.iter().find(|&number| present.next() != Some(Some(number))));
            Fault::Absent(part, absent.map(Value::Int))
        })
    }

    fn check_occurrences(
        &self,
        part: usize,
        sorted: &[Value],
        allowed: Bounds,
        of_all: bool,
    ) -> Result<(), Fault> {
        if let Some((value, count)) = tally(sorted).find(|(_, count)| !allowed.contains(*count)) {
            return Err(Fault::Occurs(part, value.clone(), count, allowed));
        }
        if of_all && !allowed.contains(0) {
            self.check_covered(part, sorted.iter())
        } else {
            Ok(())
        }
    }

    fn check_images(&self, part: usize, value: &Value, mapping: Mapping) -> Result<(), Fault> {
        if mapping.injective
            && let Some(image) = first_repeat(value.images())
        {
            return Err(Fault::Repeated(part, image.clone()));
        }
        if mapping.surjective { self.check_covered(part, value.images().sorted()) } else { Ok(()) }
    }

    fn check_partition(&self, parts: &[Value], size: Bounds, regular: bool) -> Result<(), Fault> {
        let members = parts.iter().flat_map(Value::items);
        if let Some(member) = first_repeat(members.clone()) {
            return Err(Fault::Repeated(0, member.clone()));
        }
        // A parameter may be a partition of an open domain, and then covers what it holds.
        if self.is_finite() {
            self.check_covered(0, members.sorted())?;
        }
        let size = size.and(Bounds { min: 1, ..Bounds::ANY });
        if let Some(part) = parts.iter().find(|part| !size.contains(part.member_count() as i64)) {
            return Err(Fault::PartSize(part.clone(), size));
        }
        require(!regular || parts.iter().map(Value::member_count).all_equal(), || Fault::Irregular)
    }
}

fn check_relation(
    relation: Relation,
    properties: &[AttributeKind],
    partners: &[Bounds],
    columns: &[Domain],
) -> Result<(), Fault> {
    for &property in properties {
        let related = || relation.0.iter().flat_map(Value::items).collect_vec();
        let carrier = columns.first().map_or(0, |first| match first.is_finite() {
            true => first.size(),
            false => first.closed_by(&related()).size(),
        });
        let carries = |value: &Value| columns.first().is_some_and(|first| first.contains(value));
        require(relation.has(property, carrier, carries), || Fault::Lacks(property))?;
    }
    for (column, (domain, allowed)) in columns.iter().zip(partners).enumerate() {
        if *allowed != Bounds::ANY {
            domain.check_occurrences(column, &relation.column(column), *allowed, true)?;
        }
    }
    Ok(())
}
