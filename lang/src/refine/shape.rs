//! A domain in the form that representations need: as written, worked out, and split into parts.

use std::sync::Arc;

use super::build::known;
use crate::source::Span;
use crate::spec::{Attribute, AttributeKind, DomainExpr, DomainKind, Expr, Spec, Type};
use crate::value::{Bounds, Domain, IntSet, Mapping};

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub(super) written: DomainExpr,
    pub(super) domain: Arc<Domain>,
    /// What must be made to hold. A shape that a representation makes up has none: its bounds
    /// only say how much room to make.
    pub(super) attributes: Vec<Attribute>,
    pub(super) parts: Arc<[Shape]>,
}

impl Shape {
    pub(super) fn new(spec: &Spec, written: &DomainExpr, domain: Domain) -> Self {
        let (attributes, parts) = match &*spec.opened(written).kind {
            DomainKind::Compound { attributes, parts } => {
                let parts = parts
                    .iter()
                    .zip(domain.parts())
                    .map(|(part, domain)| Shape::new(spec, part, domain));
                (attributes.clone(), parts.collect())
            }
            _ => (vec![], Arc::default()),
        };
        let mut shape = Self { written: written.clone(), domain: domain.into(), attributes, parts };
        shape.simplify_regularity();
        shape
    }

    /// Parts of one known size are regular, and that is far cheaper to say.
    fn simplify_regularity(&mut self) {
        let Domain::Partition { parts, part_size, regular: true, member } =
            Arc::make_mut(&mut self.domain)
        else {
            return;
        };
        let is_regularity = |attribute: &Attribute| attribute.kind == AttributeKind::Regular;
        if part_size.min == part_size.max {
            self.attributes.retain(|attribute| !is_regularity(attribute));
        } else if parts.min == parts.max && parts.min > 0 && member.count_is_exact() {
            let size = clamped(member.count()) / parts.min;
            *part_size = part_size.and(Bounds { min: size, max: size });
            for attribute in self.attributes.iter_mut().filter(|attribute| is_regularity(attribute))
            {
                (attribute.kind, attribute.value) =
                    (AttributeKind::PartSize, Some(known::int(size)));
            }
        }
    }

    pub(super) fn ty(&self) -> &Type {
        &self.written.ty
    }

    /// At least as many as it has values.
    pub(super) fn count(&self) -> u64 {
        self.domain.count()
    }

    /// The shape of what a set, multiset, relation or function holds.
    pub(super) fn member(&self) -> Shape {
        match *self.domain {
            Domain::Relation { .. } | Domain::Function { .. } => Shape::tuple(self.parts.to_vec()),
            _ => self.parts[0].clone(),
        }
    }

    /// How many members, entries or parts a value can have, given all that the domain says.
    pub(super) fn sizes(&self) -> Bounds {
        let count = |part: usize| clamped(self.parts[part].count());
        let at_most = |max| Bounds { min: 0, max };
        let covering = |part: usize, is_covered: bool| match is_covered
            && self.parts[part].domain.count_is_exact()
        {
            true => Bounds { min: count(part), ..Bounds::ANY },
            false => Bounds::ANY,
        };
        let images = |part, mapping: Mapping| {
            let most = if mapping.injective || count(part) == 0 { count(part) } else { i64::MAX };
            at_most(most).and(covering(part, mapping.surjective))
        };
        let Bounds { min, max } = match &*self.domain {
            Domain::Set { size, .. } => size.unmarked().and(at_most(count(0))),
            Domain::Relation { size, .. } => size.and(at_most(clamped(self.member().count()))),
            Domain::MSet { size, occurrences, .. } => {
                size.and(at_most(count(0).saturating_mul(occurrences.max)))
            }
            Domain::Sequence { size, mapping, .. } => size.and(images(0, *mapping)),
            Domain::Function { size, mapping, .. } => {
                size.and(at_most(count(0))).and(covering(0, mapping.total)).and(images(1, *mapping))
            }
            Domain::Partition { parts, part_size, .. } => {
                let elements = covering(0, true).min;
                let min = elements.unsigned_abs().div_ceil(part_size.max.max(1).unsigned_abs());
                parts.and(Bounds { min: clamped(min), max: count(0) / part_size.min.max(1) })
            }
            _ => Bounds::ANY,
        };
        // With no size allowed, any will do: an attribute then rules every value out.
        Bounds { min: min.min(max).max(0), max: max.max(0) }
    }

    /// `number` as one of the domain's upper bounds writes it, if one has that value.
    pub(super) fn spelling(&self, number: i64, evaluate: impl Fn(&Expr) -> Expr) -> Expr {
        use AttributeKind::*;
        let limits = self.attributes.iter().filter(|attribute| {
            matches!(attribute.kind, Size | MaxSize | MaxOccur | NumParts | MaxNumParts)
        });
        let written = limits.filter_map(|attribute| attribute.value.as_ref()).map(evaluate);
        let mut matching = written.filter(|value| {
            known::constant(value).and_then(|value| value.as_int()) == Some(number)
        });
        matching.next().unwrap_or_else(|| known::int(number))
    }

    /// The integers from `first` to `last`, which is written as `shown`.
    pub(super) fn range(first: i64, last: i64, shown: Expr) -> Self {
        let written = known::between(known::int(first), shown);
        Self {
            written,
            domain: Domain::Int(IntSet::range(first, last)).into(),
            attributes: vec![],
            parts: Arc::default(),
        }
    }

    pub(super) fn tuple(fields: Vec<Shape>) -> Self {
        let ty = Type::Tuple(fields.iter().map(|field| field.ty().clone()).collect());
        let domain =
            Domain::Tuple(fields.iter().map(|field| Domain::clone(&field.domain)).collect());
        Self::compound(ty, domain, vec![], fields)
    }

    pub(super) fn set(size: Bounds, member: Shape) -> Self {
        let domain = Domain::Set { size, member: Box::new(Domain::clone(&member.domain)) };
        Self::compound(
            Type::set_of(member.ty().clone()),
            domain,
            size_attributes(size),
            vec![member],
        )
    }

    pub(super) fn function(size: Bounds, from: Shape, to: Shape) -> Self {
        let ty = Type::Function(from.ty().clone().into(), to.ty().clone().into());
        let (source, target) =
            (Box::new(Domain::clone(&from.domain)), Box::new(Domain::clone(&to.domain)));
        let domain =
            Domain::Function { size, mapping: Mapping::default(), from: source, to: target };
        Self::compound(ty, domain, size_attributes(size), vec![from, to])
    }

    fn compound(ty: Type, domain: Domain, attributes: Vec<Attribute>, parts: Vec<Shape>) -> Self {
        let kind = DomainKind::Compound {
            attributes,
            parts: parts.iter().map(|part| part.written.clone()).collect(),
        };
        Self {
            written: DomainExpr::new(kind, ty, Span::default()),
            domain: domain.into(),
            attributes: vec![],
            parts: parts.into(),
        }
    }
}

pub(super) fn clamped(count: u64) -> i64 {
    count.try_into().unwrap_or(i64::MAX)
}

fn size_attributes(size: Bounds) -> Vec<Attribute> {
    let limits =
        [(AttributeKind::MinSize, size.min, 0), (AttributeKind::MaxSize, size.max, i64::MAX)];
    let binding = limits.into_iter().filter(|(_, limit, none)| limit != none);
    binding
        .map(|(kind, limit, _)| Attribute {
            kind,
            value: Some(known::int(limit)),
            span: Span::default(),
        })
        .collect()
}
