//! Domains with every bound worked out.

use super::IntSet;
use crate::types::AttributeKind;

/// The counts from `min` to `max`. None is allowed if `min > max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    /// Never negative, but in the size of a tree: see [`Domain::is_tree`].
    pub min: i64,
    /// `i64::MAX` if there is no bound.
    pub max: i64,
}

impl Bounds {
    pub(crate) const ANY: Bounds = Bounds { min: 0, max: i64::MAX };

    pub(crate) fn contains(self, count: i64) -> bool {
        (self.min..=self.max).contains(&count)
    }

    /// The counts that both allow.
    pub(crate) fn and(self, other: Bounds) -> Bounds {
        Bounds { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    /// What one attribute says about the count that it bounds.
    pub(crate) fn of_attribute(kind: AttributeKind, value: i64) -> Bounds {
        use AttributeKind::*;
        let (at_least, at_most) =
            (Bounds { min: value, ..Self::ANY }, Bounds { min: 0, max: value });
        Self::ANY.and(match kind {
            MinSize | MinOccur | MinNumParts | MinPartSize | MinNumMoved | MinPartners(_) => {
                at_least
            }
            MaxSize | MaxOccur | MaxNumParts | MaxPartSize | MaxNumMoved | MaxPartners(_) => {
                at_most
            }
            _ => at_least.and(at_most),
        })
    }

    /// The counts alone, without the mark of a tree.
    pub fn unmarked(self) -> Bounds {
        Bounds { min: self.min.max(!self.min), ..self }
    }

    /// The counts that it allows, up to `most`.
    pub(super) fn up_to(self, most: u64) -> impl Iterator<Item = u64> {
        (self.min..=self.max.min(most.try_into().unwrap_or(i64::MAX))).map(i64::unsigned_abs)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mapping {
    pub total: bool,
    pub injective: bool,
    pub surjective: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// A subset of `{0, 1}`.
    Bool(IntSet),
    /// Integers, or the positions of enum or unnamed members.
    Int(IntSet),
    /// A tuple or record.
    Tuple(Vec<Domain>),
    Variant(Vec<Domain>),
    Matrix {
        index: IntSet,
        entry: Box<Domain>,
    },
    Set {
        size: Bounds,
        member: Box<Domain>,
    },
    /// `occurrences` bounds the count of every value of `member`, or of those that occur if
    /// `member` is infinite.
    MSet {
        size: Bounds,
        occurrences: Bounds,
        member: Box<Domain>,
    },
    Sequence {
        size: Bounds,
        mapping: Mapping,
        entry: Box<Domain>,
    },
    Function {
        size: Bounds,
        mapping: Mapping,
        from: Box<Domain>,
        to: Box<Domain>,
    },
    /// `properties` are those from `Reflexive` to `Euclidean`. `partners` has one entry a column.
    Relation {
        size: Bounds,
        properties: Vec<AttributeKind>,
        partners: Vec<Bounds>,
        columns: Vec<Domain>,
    },
    Partition {
        parts: Bounds,
        part_size: Bounds,
        regular: bool,
        member: Box<Domain>,
    },
    Permutation {
        moved: Bounds,
        point: Box<Domain>,
    },
}

impl Domain {
    /// The values of a scalar domain, as numbers.
    pub fn scalars(&self) -> Option<&IntSet> {
        match self {
            Domain::Bool(values) | Domain::Int(values) => Some(values),
            _ => None,
        }
    }

    /// The trees that have these edges, and one of these sizes.
    pub(crate) fn trees(size: Bounds, edge: Domain) -> Domain {
        let vertices = edge.parts().pop().filter(Domain::is_finite);
        let edges = vertices.map(|all| all.size().saturating_sub(1).try_into().unwrap_or(i64::MAX));
        let size = size.and(edges.map_or(Bounds::ANY, |count| Bounds { min: count, max: count }));
        Domain::Set { size: Bounds { min: !size.min, ..size }, member: edge.into() }
    }

    /// Whether it is `tree of V`. That is a `Set` of edges whose least size is stored as its
    /// complement, which is negative. Read as a plain set, it has more values and never fewer.
    pub fn is_tree(&self) -> bool {
        matches!(self, Domain::Set { size, .. } if size.min < 0)
    }

    /// Whether `test` holds of this domain or of any that it is built from.
    pub fn any(&self, test: &impl Fn(&Domain) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    /// The domains that it is built from, in the order of [`crate::spec::Type::parts`].
    pub fn parts(&self) -> Vec<Domain> {
        match self {
            Domain::Bool(_) | Domain::Int(_) => vec![],
            Domain::Tuple(parts)
            | Domain::Variant(parts)
            | Domain::Relation { columns: parts, .. } => parts.clone(),
            Domain::Matrix { index, entry } => vec![Domain::Int(index.clone()), (**entry).clone()],
            Domain::Function { from, to, .. } => vec![(**from).clone(), (**to).clone()],
            Domain::Set { member: inner, .. }
            | Domain::MSet { member: inner, .. }
            | Domain::Sequence { entry: inner, .. }
            | Domain::Partition { member: inner, .. }
            | Domain::Permutation { point: inner, .. } => vec![(**inner).clone()],
        }
    }

    /// Whether its bounds are all given. An empty domain with an open bound counts as infinite.
    pub fn is_finite(&self) -> bool {
        let bounded = |counts: &Bounds| counts.max < i64::MAX;
        match self {
            Domain::Bool(values) | Domain::Int(values) => values.is_finite(),
            Domain::Tuple(parts)
            | Domain::Variant(parts)
            | Domain::Relation { columns: parts, .. } => parts.iter().all(Domain::is_finite),
            Domain::Matrix { index, entry } => index.is_finite() && entry.is_finite(),
            Domain::Set { member, .. }
            | Domain::Partition { member, .. }
            | Domain::Permutation { point: member, .. } => member.is_finite(),
            Domain::MSet { size, occurrences, member } => {
                (bounded(size) || bounded(occurrences)) && member.is_finite()
            }
            Domain::Sequence { size, mapping, entry } => {
                (bounded(size) || mapping.injective) && entry.is_finite()
            }
            Domain::Function { from, to, .. } => from.is_finite() && to.is_finite(),
        }
    }
}
