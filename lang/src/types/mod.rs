//! Types. They say what shape a value has; which values are allowed is a domain's business.

mod attribute;

use std::sync::Arc;

pub use attribute::AttributeKind;

pub type Name = Arc<str>;

/// A position in [`crate::spec::Spec::declarations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NewType {
    pub id: DeclId,
    pub name: Name,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The members of an empty literal, where nothing says more. No value has this type.
    Any,
    Bool,
    Int,
    Tagged(Name),
    Enum(NewType),
    Unnamed(NewType),
    Tuple(Arc<[Type]>),
    /// Fields are sorted by name, so that the order in which they are written does not matter.
    Record(Arc<[Field]>),
    Variant(Arc<[Field]>),
    /// One dimension. A list is a matrix indexed by integers from 1.
    Matrix {
        index: Arc<Type>,
        entry: Arc<Type>,
    },
    Set(Arc<Type>),
    MSet(Arc<Type>),
    Sequence(Arc<Type>),
    Function(Arc<Type>, Arc<Type>),
    Relation(Arc<[Type]>),
    Partition(Arc<Type>),
    Permutation(Arc<Type>),
}

impl Type {
    pub(crate) fn set_of(member: Type) -> Type {
        Type::Set(Arc::new(member))
    }

    pub(crate) fn list_of(entry: Type) -> Type {
        Type::Matrix { index: Arc::new(Type::Int), entry: Arc::new(entry) }
    }

    pub(crate) fn pair(first: Type, second: Type) -> Type {
        Type::Tuple(Arc::new([first, second]))
    }

    /// Whether a value is a single Boolean or integer.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Type::Bool | Type::Int | Type::Tagged(_) | Type::Enum(_) | Type::Unnamed(_))
    }

    /// The types that this one is built from, in the order of [`crate::spec::DomainKind::Compound`].
    pub fn parts(&self) -> Vec<Type> {
        match self {
            Type::Tuple(parts) | Type::Relation(parts) => parts.to_vec(),
            Type::Record(fields) | Type::Variant(fields) => {
                fields.iter().map(|field| field.ty.clone()).collect()
            }
            Type::Matrix { index: first, entry: second } | Type::Function(first, second) => {
                vec![(**first).clone(), (**second).clone()]
            }
            Type::Set(inner)
            | Type::MSet(inner)
            | Type::Sequence(inner)
            | Type::Partition(inner)
            | Type::Permutation(inner) => vec![(**inner).clone()],
            _ => vec![],
        }
    }

    /// What a generator over a value of this type yields.
    pub fn member(&self) -> Option<Type> {
        let inner = |ty: &Arc<Type>| (**ty).clone();
        Some(match self {
            Type::Matrix { entry: ty, .. } | Type::Set(ty) | Type::MSet(ty) => inner(ty),
            Type::Sequence(entry) => Type::pair(Type::Int, inner(entry)),
            Type::Function(from, to) => Type::pair(inner(from), inner(to)),
            Type::Relation(columns) => Type::Tuple(columns.clone()),
            Type::Partition(member) => Type::Set(member.clone()),
            Type::Permutation(point) => Type::pair(inner(point), inner(point)),
            _ => return None,
        })
    }
}
