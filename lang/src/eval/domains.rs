//! Works out the bounds of a domain.

use std::borrow::Cow;

use super::{Evaluator, Outcome, Stop, defined};
use crate::instance::Binding;
use crate::spec::{Attribute, AttributeKind, DomainExpr, DomainKind, RangeExpr, Type};
use crate::value::{Bounds, Domain, IntSet, Mapping};

/// What the attributes of one constructor come to.
struct Attributes {
    /// Of members, parts or moved points.
    size: Bounds,
    /// Of each member's occurrences, or each part's size.
    each: Bounds,
    regular: bool,
    mapping: Mapping,
    properties: Vec<AttributeKind>,
    partners: Vec<Bounds>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn eval_domain(&mut self, domain: &DomainExpr) -> Outcome<Cow<'a, Domain>> {
        Ok(Cow::Owned(match &*domain.kind {
            DomainKind::Named(id) => match self.instance.binding(*id) {
                Binding::Domain(named) => return defined(named.as_ref()).map(Cow::Borrowed),
                _ => Domain::Int(self.instance.whole(&domain.ty)),
            },
            DomainKind::Compound { attributes, parts } => {
                self.compound(&domain.ty, attributes, parts)?
            }
            _ if domain.ty == Type::Bool => Domain::Bool(self.scalar_domain(domain)?.into_owned()),
            _ => Domain::Int(self.scalar_domain(domain)?.into_owned()),
        }))
    }

    pub(super) fn scalar_domain(&mut self, domain: &DomainExpr) -> Outcome<Cow<'a, IntSet>> {
        match &*domain.kind {
            DomainKind::Whole => Ok(Cow::Owned(self.instance.whole(&domain.ty))),
            DomainKind::Members(members) => self.scalars(members),
            DomainKind::Ranges(ranges) => self.ranges(ranges, &domain.ty).map(Cow::Owned),
            DomainKind::Named(_) | DomainKind::Compound { .. } => {
                defined(match self.eval_domain(domain)? {
                    Cow::Borrowed(named) => named.scalars().map(Cow::Borrowed),
                    Cow::Owned(whole) => whole.scalars().cloned().map(Cow::Owned),
                })
            }
        }
    }

    fn ranges(&mut self, ranges: &[RangeExpr], ty: &Type) -> Outcome<IntSet> {
        self.budget.spend(4 * ranges.len() as u64)?;
        let (first, last) = self.instance.extremes(ty);
        let mut ends = Vec::with_capacity(ranges.len());
        for range in ranges {
            ends.push(match range {
                RangeExpr::Single(only) => self.number(only).map(|only| (only, only))?,
                RangeExpr::Between(low, high) => (
                    low.as_ref().map_or(Ok(first), |low| self.number(low))?,
                    high.as_ref().map_or(Ok(last), |high| self.number(high))?,
                ),
            });
        }
        Ok(IntSet::from_ranges(ends))
    }

    fn compound(
        &mut self,
        ty: &Type,
        attributes: &[Attribute],
        parts: &[DomainExpr],
    ) -> Outcome<Domain> {
        self.budget.store(parts.len() as u64)?;
        let Attributes { size, each, regular, mapping, properties, partners } =
            self.attributes(attributes, parts.len())?;
        let parts = parts.iter().map(|part| self.eval_domain(part).map(Cow::into_owned));
        let mut parts = parts.collect::<Outcome<Vec<_>>>()?.into_iter();
        let mut next = || defined(parts.next()).map(Box::new);
        Ok(match ty {
            Type::Tuple(_) | Type::Record(_) => Domain::Tuple(parts.collect()),
            Type::Variant(_) => Domain::Variant(parts.collect()),
            Type::Relation(_) => {
                Domain::Relation { size, properties, partners, columns: parts.collect() }
            }
            Type::Matrix { .. } => {
                Domain::Matrix { index: defined(next()?.scalars().cloned())?, entry: next()? }
            }
            Type::Set(_) if properties.contains(&AttributeKind::Connex) => {
                Domain::trees(size, *next()?)
            }
            Type::Set(_) => Domain::Set { size, member: next()? },
            Type::MSet(_) => Domain::MSet { size, occurrences: each, member: next()? },
            Type::Sequence(_) => Domain::Sequence { size, mapping, entry: next()? },
            Type::Function(..) => Domain::Function { size, mapping, from: next()?, to: next()? },
            Type::Partition(_) => {
                Domain::Partition { parts: size, part_size: each, regular, member: next()? }
            }
            Type::Permutation(_) => Domain::Permutation { moved: size, point: next()? },
            _ => return Err(Stop::Undefined),
        })
    }

    fn attributes(&mut self, written: &[Attribute], columns: usize) -> Outcome<Attributes> {
        use AttributeKind::*;
        let mut all = Attributes {
            size: Bounds::ANY,
            each: Bounds::ANY,
            regular: false,
            mapping: Mapping::default(),
            properties: vec![],
            partners: vec![Bounds::ANY; columns],
        };
        for Attribute { kind, value, .. } in written {
            let value = value.as_ref().map_or(Ok(1), |value| self.number(value))?;
            let narrow =
                |bounds: &mut Bounds| *bounds = bounds.and(Bounds::of_attribute(*kind, value));
            match *kind {
                Size | MinSize | MaxSize | NumParts | MinNumParts | MaxNumParts | NumMoved
                | MinNumMoved | MaxNumMoved => narrow(&mut all.size),
                MinOccur | MaxOccur | PartSize | MinPartSize | MaxPartSize => narrow(&mut all.each),
                MinPartners(column) | MaxPartners(column) => narrow(&mut all.partners[column]),
                Regular => all.regular = true,
                Total => all.mapping.total = true,
                Injective => all.mapping.injective = true,
                Surjective => all.mapping.surjective = true,
                property => all.properties.push(property),
            }
        }
        Ok(all)
    }
}
