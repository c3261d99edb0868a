//! The Essence' model: matrices of Booleans and integers, and constraints that are still quantified.
//!
//! Invariant: the assignments that satisfy the constraints, less those that break symmetry, match
//! the spec's solutions one to one, leaving aside the cells of hidden variables. So blocking one
//! assignment of the others removes exactly one solution.

mod identifiers;
mod term;

use std::any::Any;
use std::sync::Arc;

pub use identifiers::Identifiers;
pub(crate) use identifiers::{ESSENCE_WORDS, plain};
pub use term::{Items, Term, TermKind, TermNode};

use crate::instance::Instance;
use crate::source::Span;
use crate::spec::{DeclId, Direction, DomainExpr, Name};
use crate::value::IntSet;

/// A position in [`Model::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub usize);

#[derive(Clone, Debug)]
pub struct Model {
    /// What the known parts of terms are evaluated in.
    pub instance: Arc<Instance>,
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub objective: Option<Goal>,
    /// False once an added constraint tells the members of an unnamed type apart.
    pub symmetry_is_sound: bool,
    /// What its maker needs to read an assignment back and to add constraints. The stages that
    /// use a model never look inside.
    pub(crate) provenance: Arc<dyn Any + Send + Sync>,
}

/// A scalar domain, worked out and as the spec would write it.
#[derive(Clone, Debug)]
pub struct Axis {
    /// Booleans are 0 and 1.
    pub values: IntSet,
    pub shown: DomainExpr,
}

/// A matrix of cells, or one cell if it has no index.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    /// The `find` that it helps to represent, or the witness of an `exists` if it is hidden.
    pub owner: DeclId,
    pub indices: Vec<Axis>,
    /// Finite, and never empty. The cells are Booleans if its type is.
    pub domain: Axis,
    /// Where its cells start in an assignment. They run in row order, the last index fastest.
    pub first_cell: usize,
    /// The other cells fix this one's, so a blocking clause may leave it out.
    pub derived: bool,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub term: Term,
    pub purpose: Purpose,
    /// The constraint, attribute or declaration that it comes from.
    pub span: Span,
    /// The name of the rule that made it.
    pub rule: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// Makes the variables of this `find` stand for exactly the values of its domain.
    Structure(DeclId),
    /// Ties two representations of this `find` together.
    Channel(DeclId),
    /// The spec's constraint at this position.
    Spec(usize),
    /// Keeps the objective defined.
    Objective,
    /// Removes only solutions that are renamings of others. It is sound for finding one solution
    /// or an optimum, and must be off whenever all solutions are wanted.
    Symmetry,
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub direction: Direction,
    /// Integer terms in dictionary order, the most significant first. Every guard is known.
    pub terms: Items<Term>,
    pub span: Span,
}

/// A line of the model's Essence'. Lines that start with `$` are comments.
#[derive(Clone, Debug)]
pub struct Line {
    pub text: String,
    pub span: Option<Span>,
    /// A position in [`Model::constraints`].
    pub constraint: Option<usize>,
}

impl Variable {
    pub fn cell_count(&self) -> usize {
        self.indices.iter().fold(1, |count, axis| count.saturating_mul(axis.values.len() as usize))
    }

    /// The place in an assignment of the cell at `indices`, if there is one.
    pub(crate) fn cell(&self, indices: &[i64]) -> Option<usize> {
        let mut offset = 0;
        for (axis, &index) in self.indices.iter().zip(indices) {
            offset = offset * axis.values.len() as usize + axis.values.position(index)?;
        }
        Some(self.first_cell + offset)
    }
}
