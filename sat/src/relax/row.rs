//! A constraint of the linear program, in exact integers.

use num_integer::gcd;

/// `low ≤ Σ factor * column ≤ high`. The sum cannot leave 61 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(usize, i64)>,
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Row {
    /// `None` if it says nothing within those bounds, or its numbers are too large.
    pub(crate) fn new(
        mut terms: Vec<(usize, i128)>,
        low: i128,
        high: i128,
        bounds: &[(i64, i64)],
    ) -> Option<Row> {
        terms.sort_unstable_by_key(|term| term.0);
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|it| it.1).sum()));
        let terms: Vec<(usize, i128)> = merged.filter(|term| term.1 != 0).collect();
        let divisor =
            terms.iter().fold(0, |all, term| gcd(term.1.unsigned_abs(), all)).max(1) as i128;
        let terms = terms.iter().map(|term| Some((term.0, i64::try_from(term.1 / divisor).ok()?)));
        let terms = terms.collect::<Option<Vec<_>>>()?;
        let (mut least, mut most, mut size) = (0, 0, 0);
        for &(column, factor) in &terms {
            let ends = [bounds[column].0, bounds[column].1]
                .map(|end| i128::from(end) * i128::from(factor));
            (ends[0].abs().max(ends[1].abs()) < 1 << 60).then_some(())?;
            (least, most) = (least + ends[0].min(ends[1]), most + ends[0].max(ends[1]));
            size += ends[0].abs().max(ends[1].abs()).max(factor.unsigned_abs().into());
        }
        let (low, high) = (-(-low).div_euclid(divisor), high.div_euclid(divisor));
        // A row that cannot hold keeps one end just out of reach.
        let (low, high) = match (low.max(least), high.min(most)) {
            (low, _) if low > most => (most + 1, most + 1),
            (_, high) if high < least => (least - 1, least - 1),
            (low, high) => (low.min(high), high),
        };
        (size < 1 << 60 && (low, high) != (least, most)).then_some(Row {
            terms,
            low: low as i64,
            high: high as i64,
        })
    }

    pub(super) fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, factor)| factor as f64 * values[column]).sum()
    }

    /// How far those values are outside it.
    pub(super) fn breach(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (self.low as f64 - activity).max(activity - self.high as f64)
    }
}

/// Stands for no bound on a row.
pub(crate) const UNBOUNDED: i128 = 1 << 100;
