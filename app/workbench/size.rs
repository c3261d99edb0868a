//! How large a model is.

use std::fmt;

use essence_sat::Search;

use crate::text::{counted, grouped};

/// Of a model's formula as the workbench first translates it, before any search adds to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub variables: usize,
    pub clauses: usize,
}

impl Size {
    pub fn of(search: &Search) -> Self {
        let statistics = search.statistics();
        Self { variables: statistics.variables, clauses: statistics.clauses }
    }

    /// With what a formula has gained between two moments.
    pub(super) fn grown(self, before: Self, after: Self) -> Self {
        Self {
            variables: self.variables + after.variables.saturating_sub(before.variables),
            clauses: self.clauses + after.clauses.saturating_sub(before.clauses),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", counted(self.variables, "variable"), counted(self.clauses, "clause"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clauses {
    Counted(usize),
    Estimated(usize),
}

impl Clauses {
    pub fn number(self) -> usize {
        let (Self::Counted(number) | Self::Estimated(number)) = self;
        number
    }

    /// `97`, or `estimated 3,200`.
    pub fn figure(self) -> String {
        match self {
            Self::Counted(number) => grouped(number),
            Self::Estimated(number) => format!("estimated {}", grouped(number)),
        }
    }
}

impl fmt::Display for Clauses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} clause{}", self.figure(), if self.number() == 1 { "" } else { "s" })
    }
}
