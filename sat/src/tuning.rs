//! The settings that change how solutions are searched for, and which of them count as one.

use crate::simplify::{Pass, passes};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// The passes to leave out. Without any of them, what is left is CaDiCaL on clauses.
    pub without: Vec<&'static Pass>,
    /// How many cores may be used, or `None` for the usual number. With 1, every run that is not
    /// cut short is the same.
    pub threads: Option<usize>,
    /// Any but 0 gives another order of solutions, the same on every run.
    pub seed: u64,
    /// Solutions that agree on the decision variables with these names count as one. If it is
    /// empty, or has a name that the spec lacks, all variables tell solutions apart.
    pub only: Vec<String>,
    /// For tests: uses every pass that is not left out however small the model, and checks each
    /// explanation against its constraint.
    #[doc(hidden)]
    pub forced: bool,
}

impl Tuning {
    pub(crate) fn uses(&self, pass: &Pass) -> bool {
        // These let one variable's cell stand in for another's, which a blocking clause then lacks.
        let crosses = [&passes::MERGING, &passes::SUBSTITUTION].contains(&pass);
        !self.without.contains(&pass) && (self.only.is_empty() || !crosses)
    }
}
