//! The settings that change how solutions are searched for, but never which there are.

use crate::simplify::Pass;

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
    /// For tests: uses every pass that is not left out however small the model, and checks each
    /// explanation against its constraint.
    #[doc(hidden)]
    pub forced: bool,
}

impl Tuning {
    pub(crate) fn uses(&self, pass: &Pass) -> bool {
        !self.without.contains(&pass)
    }
}
