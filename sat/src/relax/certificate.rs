//! Adds up the simplex's multiples of the rows again, in exact integers.

use super::{Program, Status};

/// `Σ factor * column - objective * cost ≤ most` holds in every solution.
pub(crate) struct Certificate {
    pub(crate) terms: Vec<(usize, i64)>,
    pub(crate) objective: i64,
    pub(crate) most: i128,
}

impl Program {
    /// Whole multiples of the active rows in about those proportions, and the number that stands for 1.
    pub(super) fn whole_multiples(
        &self,
        multiples: &[f64],
        largest: f64,
    ) -> (Vec<(usize, i128)>, i128) {
        let size = multiples.iter().fold(largest, |most, multiple| most.max(multiple.abs()));
        let one = 2f64.powi((48.0 - size.max(1e-3).log2()).clamp(0.0, 50.0) as i32);
        let whole = self.active.iter().zip(multiples).filter(|it| it.1.abs() > 1e-11 * size);
        let whole = whole.map(|(&at, multiple)| {
            (at, (multiple * self.pool[at].scale * one).round() as i64 as i128)
        });
        (whole.filter(|it| it.1 != 0).collect(), one as i128)
    }

    /// What the last `solve`, which ended so, shows in exact integers. `None` if a number is too large.
    pub(crate) fn certificate(&mut self, status: Status) -> Option<Certificate> {
        let (multiples, objective) = if status == Status::Infeasible {
            let (place, is_high) = self.simplex.stuck;
            let signed = |&entry: &f64| if is_high { entry } else { -entry };
            let ray: Vec<f64> = self.simplex.inverse_row(place).iter().map(signed).collect();
            (self.whole_multiples(&ray, 0.0).0, 0)
        } else {
            let dearest = self.costs.iter().fold(1, |most, cost| cost.abs().max(most));
            self.whole_multiples(&self.simplex.prices[self.units.len()..], dearest as f64)
        };
        let mut factors: Vec<i128> =
            self.costs.iter().map(|&cost| i128::from(cost) * objective).collect();
        let mut most = -objective * i128::from(self.offset);
        for (position, multiple) in multiples {
            let row = &self.pool[position].row;
            most = most.checked_sub(
                multiple * i128::from(if multiple > 0 { row.low } else { row.high }),
            )?;
            for &(column, factor) in &row.terms {
                factors[column] = factors[column].checked_sub(multiple * i128::from(factor))?;
            }
            self.simplex.work += 3 * row.terms.len() as u64;
        }
        self.simplex.work += 8 * factors.len() as u64;
        let terms = factors.into_iter().enumerate().filter(|term| term.1 != 0);
        let terms = terms.map(|(column, factor)| {
            (factor.unsigned_abs() < 1 << 62).then_some((column, factor as i64))
        });
        (most.unsigned_abs() < 1 << 120).then_some(())?;
        Some(Certificate {
            terms: terms.collect::<Option<_>>()?,
            objective: objective as i64,
            most,
        })
    }
}
