//! The representations. Each handles one constructor, one level deep, whatever is inside it.

mod channelled;
mod function_matrix;
mod function_relation;
mod function_table;
mod matrix;
mod mset_counted;
mod mset_explicit;
mod mset_marker;
mod mset_occurrence;
mod partition_numbers;
mod partition_pairs;
mod partition_sets;
mod permutation_images;
mod permutation_inverse;
mod relation_matrix;
mod relation_set;
mod scalar;
mod sequence_bounded;
mod sequence_function;
mod sequence_successors;
mod set_dummy;
mod set_explicit;
mod set_flags;
mod set_marker;
mod set_occurrence;
mod slots;
mod tuple;
mod variant;
mod wrapper;

use std::sync::Arc;

pub(super) use channelled::CHANNELLED;
pub(super) use sequence_successors::SUCCESSORS;

use super::shape::Shape;
use super::site::Site;
use super::store::Layout;
use crate::control::Halt;
use crate::spec::Type;

pub(super) type Built = Result<Arc<dyn Layout>, Halt>;

#[derive(Debug)]
pub(super) struct Representation {
    /// Empty if its constructor has no other.
    pub(super) name: &'static str,
    /// For students. Its first sentence stands alone.
    pub(super) lesson: &'static str,
    pub(super) example: &'static str,
    /// What it needs for a shape, or why it cannot be used for it.
    pub(super) fit: fn(&Shape) -> Result<Fit, String>,
    pub(super) build: fn(&Shape, &Site) -> Built,
}

#[derive(Default)]
pub(super) struct Fit {
    /// Its own cells, for one value.
    pub(super) cells: u64,
    pub(super) inner: Vec<Inner>,
}

/// A level inside a representation, which has a representation of its own.
pub(super) struct Inner {
    /// Its name in a path such as `network.member`. Empty if it goes by the outer level's.
    pub(super) label: String,
    pub(super) shape: Shape,
    pub(super) copies: u64,
}

impl Fit {
    fn cells(cells: u64) -> Self {
        Self { cells, inner: vec![] }
    }

    fn and(mut self, copies: u64, label: &str, shape: Shape) -> Self {
        self.inner.push(Inner { label: label.into(), shape, copies });
        self
    }
}

/// The constructor's name and its representations, in the order that numbers models.
pub(super) fn of(ty: &Type) -> (&'static str, Vec<&'static Representation>) {
    match ty {
        Type::Set(_) => (
            "set",
            vec![
                &set_occurrence::OCCURRENCE,
                &set_explicit::EXPLICIT,
                &set_marker::MARKER,
                &set_flags::FLAGS,
                &set_dummy::DUMMY,
            ],
        ),
        Type::MSet(_) => (
            "mset",
            vec![
                &mset_occurrence::OCCURRENCE,
                &mset_explicit::EXPLICIT,
                &mset_marker::MARKER,
                &mset_counted::COUNTED,
            ],
        ),
        Type::Function(..) => (
            "function",
            vec![&function_table::TABLE, &function_matrix::MATRIX, &function_relation::RELATION],
        ),
        Type::Relation(_) => ("relation", vec![&relation_matrix::MATRIX, &relation_set::SET]),
        Type::Partition(_) => (
            "partition",
            vec![&partition_numbers::NUMBERS, &partition_sets::SETS, &partition_pairs::PAIRS],
        ),
        Type::Sequence(_) => (
            "sequence",
            vec![&sequence_bounded::BOUNDED, &sequence_function::FUNCTION, &SUCCESSORS],
        ),
        Type::Permutation(_) => {
            ("permutation", vec![&permutation_images::IMAGES, &permutation_inverse::INVERSE])
        }
        Type::Matrix { .. } => ("matrix", vec![&matrix::MATRIX]),
        Type::Tuple(_) | Type::Record(_) => ("tuple", vec![&tuple::TUPLE]),
        Type::Variant(_) => ("variant", vec![&variant::VARIANT]),
        _ => ("scalar", vec![&scalar::SCALAR]),
    }
}
