//! The limits that a valid spec can run into, so that callers need not read an error's words.

use super::Diagnostic;

/// Why a valid spec was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// An integer does not fit in 64 bits.
    Overflow,
    /// The evaluator ran out of steps.
    Evaluation,
    /// No representation of a decision variable is small enough.
    Representation,
    /// A constraint refines to too many terms.
    Refinement,
    /// The model has too many cells.
    Cells,
    /// The quantifiers have too many bindings.
    Unrolling,
    Clauses,
    /// A parameter is too large a table in Essence'.
    Listing,
}

/// [`Diagnostic`] has no room for a kind, so each limit is known by how its headline ends.
const HEADLINES: [(Limit, &str); 8] = [
    (Limit::Overflow, "integer overflow"),
    (Limit::Evaluation, "this is too much to compute"),
    (Limit::Representation, "too large to represent"),
    (Limit::Listing, "this is too large to write as Essence'"),
    (Limit::Refinement, "this is too large to refine"),
    (Limit::Cells, "the model has too many variables"),
    (Limit::Unrolling, "the model is too large to unroll"),
    (Limit::Clauses, "the model needs too many clauses"),
];

impl Limit {
    /// The error that reports it, with no place yet.
    pub fn error(self) -> Diagnostic {
        Diagnostic::error(HEADLINES.iter().find(|row| row.0 == self).map_or("", |row| row.1))
    }

    /// The limit that `error` reports, if it reports one.
    pub fn of(error: &Diagnostic) -> Option<Limit> {
        HEADLINES.iter().find(|row| error.message.ends_with(row.1)).map(|row| row.0)
    }
}
