//! Chooses sums of the model's rows to round, where amounts flow between them.
//!
//! If a town needs 5 and each pipe into it carries up to 40 once it is built, an eighth of a pipe
//! will do for the program. Adding the town's balance to the pipes' limits cancels the amounts, and
//! rounding what is left says that a whole pipe is needed. Further balances make the town a region.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Program;

/// A column with more values is an amount.
const MOST_COUNTED: i64 = 4;
const MOST_BALANCES: usize = 7;
const MOST_STARTS: usize = 400;
/// A longer row is no limit of one amount.
const LONGEST_LIMIT: usize = 3;
const LONGEST_BALANCE: usize = 200;
const LARGEST_FACTOR: i128 = 1 << 40;
const NEAR: f64 = 0.01;

/// Multiples of rows, each by its position in the pool, and the factors that they add up to.
#[derive(Clone, Default)]
struct Combination {
    multiples: Vec<(usize, i128)>,
    factors: BTreeMap<usize, i128>,
}

struct Flows<'a> {
    program: &'a Program,
    values: &'a [f64],
    /// By amount, the tight rows that it is in, but for its limit.
    balances: Vec<Vec<usize>>,
    /// By amount, the row that most nearly holds it down to a multiple of a count, and its slack.
    limits: Vec<Option<(usize, f64)>>,
}

impl Flows<'_> {
    fn add(&self, sum: &mut Combination, position: usize, multiple: i128) {
        sum.multiples.push((position, multiple));
        for &(column, factor) in &self.program.pool[position].row.terms {
            *sum.factors.entry(column).or_default() += multiple * i128::from(factor);
        }
    }

    /// False, with nothing done, if no whole multiple of that row cancels the column.
    fn cancel(&self, sum: &mut Combination, column: usize, position: usize) -> bool {
        let terms = &self.program.pool[position].row.terms;
        let own = terms.iter().find(|term| term.0 == column).map_or(1, |term| term.1.into());
        let factor = sum.factors[&column];
        let fits = factor != 0 && factor % own == 0 && factor.abs() < LARGEST_FACTOR;
        if fits {
            self.add(sum, position, -factor / own);
        }
        fits
    }

    /// How far the amount is above its least value.
    fn height(&self, column: usize) -> f64 {
        self.values[column] - self.program.lasting[column].0 as f64
    }

    /// The multiples, times the sign, with limits in place of the amounts that are nearest those.
    fn limited(&self, sum: &Combination, sign: i128) -> Vec<(usize, i128)> {
        let mut limited = sum.clone();
        for (&column, &factor) in &sum.factors {
            let tie = if sign * factor < 0 { NEAR } else { -NEAR };
            if let Some((position, slack)) = self.limits[column]
                && slack < self.height(column) + tie
            {
                self.cancel(&mut limited, column, position);
            }
        }
        limited.multiples.into_iter().map(|(position, it)| (position, sign * it)).collect()
    }

    /// Cancels the amount that is furthest from its bounds and its limit. False if there is none.
    fn widen(&self, sum: &mut Combination) -> bool {
        let depth = |column: usize| {
            let room = self.program.lasting[column].1 as f64 - self.values[column];
            let slack = self.limits[column].map_or(room, |limit| limit.1.min(room));
            // An amount at its limit may still be what leads on to the next balance.
            self.height(column).min(slack + 1e-3 * self.height(column) + 2.0 * NEAR)
        };
        let inner = sum.factors.iter().filter(|it| *it.1 != 0 && depth(*it.0) > NEAR);
        let ways = inner
            .flat_map(|(&column, _)| self.balances[column].iter().map(move |&it| (column, it)));
        let fresh = ways.filter(|way| sum.multiples.iter().all(|used| used.0 != way.1));
        let deepest = fresh.max_by(|a, b| depth(a.0).total_cmp(&depth(b.0)));
        deepest.is_some_and(|(column, position)| self.cancel(sum, column, position))
    }
}

impl Program {
    pub(super) fn flow_sums(&self, values: &[f64]) -> Vec<Vec<(usize, i128)>> {
        let is_amount =
            |column: usize| self.lasting[column].1 - self.lasting[column].0 > MOST_COUNTED;
        let width = values.len();
        let mut flows = Flows {
            program: self,
            values,
            balances: vec![vec![]; width],
            limits: vec![None; width],
        };
        let mut starts = vec![];
        for (position, row) in self.pool[..self.model_rows].iter().map(|it| &it.row).enumerate() {
            let amounts = row.terms.iter().filter(|term| is_amount(term.0)).collect_vec();
            let activity = row.activity(values);
            let slacks = [activity - row.low as f64, row.high as f64 - activity];
            match amounts[..] {
                [] => {}
                [&(column, factor)] if row.terms.len() <= LONGEST_LIMIT && row.low < row.high => {
                    let slack = slacks[usize::from(factor > 0)] / factor.abs() as f64;
                    let opens = row.terms.iter().any(|term| term.1.abs() > factor.abs());
                    if opens && flows.limits[column].is_none_or(|limit| slack < limit.1) {
                        flows.limits[column] = Some((position, slack));
                    }
                }
                _ if slacks[0].min(slacks[1]) < NEAR && row.terms.len() <= LONGEST_BALANCE => {
                    amounts.iter().for_each(|term| flows.balances[term.0].push(position));
                    starts.push(position);
                }
                _ => {}
            }
        }
        let mut sums = vec![];
        let stride = starts.len().div_ceil(MOST_STARTS).max(1);
        let starts = starts.into_iter().skip(self.roundings % stride).step_by(stride);
        for start in starts.filter(|_| flows.limits.iter().any(Option::is_some)) {
            let mut sum = Combination::default();
            flows.add(&mut sum, start, 1);
            for _ in 0..MOST_BALANCES {
                sums.extend([1, -1].map(|sign| flows.limited(&sum, sign)));
                if !flows.widen(&mut sum) {
                    break;
                }
            }
        }
        sums
    }
}
