//! Plain values, and the domains that hold them.
//!
//! A value does not know its type: enum and unnamed members are their positions from 1, a record
//! is a tuple, a relation a set of tuples and a partition a set of sets. Printing takes the type.

mod collection;
mod count;
mod domain;
mod enumerate;
mod fit;
mod graph;
mod int_set;
mod order;
mod relabel;
mod relation;
mod weight;

use std::sync::Arc;

use crate::types::Type;
pub(crate) use collection::{first_repeat, tally};
pub use domain::{Bounds, Domain, Mapping};
pub(crate) use enumerate::subsets;
pub(crate) use fit::{Fault, Misfit, Occurrences};
pub(crate) use graph::Graph;
pub use int_set::IntSet;
pub(crate) use relation::Relation;

/// Invariant: collections are sorted, so equal values are equal as data. `order.rs` has the order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Tuple(Arc<[Value]>),
    Variant(usize, Arc<Value>),
    Matrix(Arc<Matrix>),
    Set(Arc<[Value]>),
    MSet(Arc<[Value]>),
    Sequence(Arc<[Value]>),
    Function(Arc<[(Value, Value)]>),
    /// The moved points, each with its image.
    Permutation(Arc<[(Value, Value)]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Matrix {
    /// As many as there are entries. Boolean indices are 0 and 1.
    pub index: IntSet,
    pub entries: Vec<Value>,
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

impl Value {
    pub fn tuple(fields: impl IntoIterator<Item = Value>) -> Self {
        Value::Tuple(fields.into_iter().collect())
    }

    pub fn set(members: impl IntoIterator<Item = Value>) -> Self {
        let mut members = sorted(members);
        members.dedup();
        Value::Set(members.into())
    }

    pub fn mset(members: impl IntoIterator<Item = Value>) -> Self {
        Value::MSet(sorted(members).into())
    }

    /// The arguments must differ.
    pub fn function(pairs: impl IntoIterator<Item = (Value, Value)>) -> Self {
        Value::Function(sorted(pairs).into())
    }

    /// From each point's image. Fixed points may be left out.
    pub fn permutation(images: impl IntoIterator<Item = (Value, Value)>) -> Self {
        Value::Permutation(sorted(images.into_iter().filter(|(from, to)| from != to)).into())
    }

    pub fn matrix(index: IntSet, entries: Vec<Value>) -> Self {
        Value::Matrix(Arc::new(Matrix { index, entries }))
    }

    pub(crate) fn list(entries: Vec<Value>) -> Self {
        Value::matrix(IntSet::range(1, entries.len() as i64), entries)
    }

    /// The scalar of that type which has this number.
    pub fn scalar(number: i64, ty: &Type) -> Self {
        if matches!(ty, Type::Bool) { Value::Bool(number != 0) } else { Value::Int(number) }
    }

    /// A scalar as a number, with Booleans as 0 and 1.
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Value::Bool(truth) => Some(truth.into()),
            Value::Int(number) => Some(number),
            _ => None,
        }
    }
}
