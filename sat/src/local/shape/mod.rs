//! Takes out of the search what need not be searched, so that a plain matrix model moves as well
//! as an abstract one.
//!
//! Each step keeps some best solution. None has to: the local search proves nothing.

mod bounds;
mod choices;
mod clauses;
mod equations;
mod rows;
mod substitute;
mod times;
mod uses;
mod violation;

use essence_lang::control::{Control, Halt};

pub(super) use uses::{Pressure, keys};
pub(super) use violation::Violations;

use super::problem::Problem;

impl Problem {
    pub(super) fn simplify(&mut self, control: &Control) -> Result<(), Halt> {
        let steps: [fn(&mut Self); _] = [
            Self::split,
            Self::find_distinct,
            Self::narrow,
            Self::gather_rows,
            Self::find_choices,
            Self::define_by_equations,
            Self::narrow,
            Self::find_choices,
            Self::define_by_cases,
            Self::find_distinct,
            Self::define_by_bounds,
            Self::define_by_bounds,
            Self::find_times,
        ];
        steps.into_iter().try_for_each(|step| control.check().map(|()| step(self)))
    }
}
