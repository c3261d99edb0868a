//! Cuts by mixed-integer rounding: rows that every whole solution keeps and a fractional one breaks.
//!
//! From `2x + 2y ≤ 3` follows `x + y ≤ 1`. The rows that are rounded are the model's own, and the
//! sums of rows that define each fractional column, which gives Gomory's cuts.

use itertools::Itertools;

use super::{Program, Row, UNBOUNDED};

const MOST_CUTS: usize = 40;
const MOST_COLUMNS_TRIED: usize = 50;
/// A denser cut slows the simplex more than it helps. A wide program may have a few more.
const MOST_TERMS: usize = 200;
const MOST_DIVISORS: usize = 6;
/// A rounded factor is a whole number of this fraction.
const FINENESS: i128 = 1 << 14;
const LARGEST_FACTOR: i128 = 1 << 22;
const LEAST_DEPTH: f64 = 1e-3;

/// A column, or the value of a row, as its distance from one of its bounds.
#[derive(Clone, Copy)]
struct Distance {
    /// Past the columns, a position in the pool.
    variable: usize,
    from: i128,
    is_downwards: bool,
    factor: i128,
    value: f64,
}

/// `Σ factor * distance ≤ most`
struct Base {
    terms: Vec<Distance>,
    most: i128,
}

/// Room to add up rows in, at a cost that does not grow with the program's width.
struct Factors {
    by_column: Vec<i128>,
    touched: Vec<usize>,
}

impl Factors {
    fn clear(&mut self) {
        self.touched.drain(..).for_each(|column| self.by_column[column] = 0);
    }

    fn add(&mut self, column: usize, more: i128) -> Option<()> {
        let factor = &mut self.by_column[column];
        self.touched.extend((*factor == 0).then_some(column));
        factor.checked_add(more).map(|total| *factor = total)
    }

    fn terms(&self) -> Vec<(usize, i128)> {
        let columns = self.touched.iter().copied().sorted_unstable().dedup();
        columns.map(|column| (column, self.by_column[column])).filter(|it| it.1 != 0).collect()
    }
}

impl Base {
    /// Divides and rounds down, but for the part of each remainder that exceeds that of the bound.
    fn rounded(&self, divisor: i128) -> Option<(f64, Base)> {
        let remainder = self.most.rem_euclid(divisor);
        let rest = divisor - remainder;
        if remainder * 1000 < divisor || rest * 1000 < divisor && rest > 1 {
            return None;
        }
        let parts = rest.min(FINENESS);
        let round = |number: i128| {
            let over = (number.rem_euclid(divisor) - remainder).max(0);
            number.div_euclid(divisor) * parts + over * parts / rest
        };
        let terms = self.terms.iter().map(|term| Distance { factor: round(term.factor), ..*term });
        let cut =
            Base { terms: terms.filter(|it| it.factor != 0).collect(), most: round(self.most) };
        let activity: f64 = cut.terms.iter().map(|term| term.factor as f64 * term.value).sum();
        let length: f64 = cut.terms.iter().map(|term| (term.factor as f64).powi(2)).sum();
        (activity > cut.most as f64)
            .then(|| ((activity - cut.most as f64) / length.sqrt().max(1.0), cut))
    }
}

impl Program {
    pub(super) fn rounding_cuts(&mut self, values: &[f64]) -> Vec<Row> {
        let width = self.units.len();
        let (mut cuts, room) =
            (vec![], &mut Factors { by_column: vec![0; width], touched: vec![] });
        for (row, &position) in self.active.iter().enumerate() {
            let own = &self.pool[position].row;
            if self.simplex.is_basic(width + row) || own.terms.iter().all(|term| term.1.abs() == 1)
            {
                continue;
            }
            for (sign, end) in [(1, own.high), (-1, own.low)] {
                if (own.activity(values) - end as f64).abs() < 0.5 {
                    cuts.extend(
                        [true, false].map(|nearest| {
                            self.cut(&[(position, sign)], values, nearest, None, room)
                        }),
                    );
                }
            }
        }
        let sums = self.flow_sums(values);
        cuts.extend(sums.iter().map(|multiples| self.cut(multiples, values, true, None, room)));
        let off = |column: usize| (values[column] - values[column].round()).abs();
        let places = self.simplex.basis.iter().map(|&it| it as usize).enumerate();
        let places = places.filter(|&(_, column)| column < width && off(column) > 0.02);
        let is_wide = |column: usize| self.lasting[column].1 - self.lasting[column].0 > 8;
        let places = places
            .sorted_by(|a, b| is_wide(a.1).cmp(&is_wide(b.1)).then(off(b.1).total_cmp(&off(a.1))));
        for (place, column) in places.take(MOST_COLUMNS_TRIED) {
            let multiples = self.simplex.inverse_row(place);
            let (multiples, _) = self.whole_multiples(&multiples, 0.0);
            cuts.push(self.cut(&multiples, values, true, Some(column), room));
        }
        self.simplex.work += (cuts.len() * 6000 + MOST_COLUMNS_TRIED * width * 60) as u64;
        let most_terms = MOST_TERMS + width / 10;
        let cuts = cuts.into_iter().flatten().filter(|cut| cut.terms.len() <= most_terms).unique();
        let cuts = cuts
            .map(|cut| (cut.breach(values) / length(&cut), cut))
            .filter(|it| it.0 > LEAST_DEPTH);
        let mut chosen: Vec<Row> = vec![];
        for (_, cut) in cuts.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
            if chosen.len() < MOST_CUTS && chosen.iter().all(|other| cosine(&cut, other) < 0.8) {
                chosen.push(cut);
            }
        }
        chosen
    }

    /// Rounds the sum of those multiples of rows. Each variable is measured from its nearest bound,
    /// or else so that its factor is positive. `basic` is the column whose factor is the divisor.
    fn cut(
        &self,
        multiples: &[(usize, i128)],
        values: &[f64],
        nearest: bool,
        basic: Option<usize>,
        factors: &mut Factors,
    ) -> Option<Row> {
        let width = self.units.len();
        factors.clear();
        let mut variables = vec![];
        for &(position, multiple) in multiples {
            let row = &self.pool[position].row;
            for term in &row.terms {
                factors.add(term.0, multiple.checked_mul(term.1.into())?)?;
            }
            variables.push((
                width + position,
                -multiple,
                (row.low, row.high),
                row.activity(values),
            ));
        }
        let noise = basic.map_or(0, |column| factors.by_column[column].abs() >> 24);
        let columns = factors.terms().into_iter();
        variables.extend(
            columns.map(|(column, factor)| (column, factor, self.lasting[column], values[column])),
        );
        variables.iter().all(|it| it.1.unsigned_abs() < 1 << 63).then_some(())?;
        let mut base = Base { terms: vec![], most: 0 };
        for (variable, factor, (low, high), value) in variables {
            let is_noise = factor.abs() * i128::from(high - low) <= noise;
            let is_downwards = match nearest && !is_noise {
                true => high as f64 - value < value - low as f64,
                false => factor < 0,
            };
            let from = i128::from(if is_downwards { high } else { low });
            base.most = base.most.checked_sub(factor * from)?;
            let (factor, value) =
                (if is_downwards { -factor } else { factor }, (value - from as f64).abs());
            base.terms.extend((!is_noise).then_some(Distance {
                variable,
                from,
                is_downwards,
                factor,
                value,
            }));
        }
        (base.most.unsigned_abs() < 1 << 100).then_some(())?;
        let inside = base
            .terms
            .iter()
            .filter(|it| it.value > 0.01 && basic.is_none_or(|own| own == it.variable));
        let divisors = inside
            .map(|term| term.factor.abs())
            .filter(|&it| it > 1)
            .sorted()
            .dedup()
            .collect_vec();
        let spread = divisors.iter().step_by(divisors.len().div_ceil(MOST_DIVISORS).max(1));
        let largest =
            base.terms.iter().map(|term| term.factor.abs()).max().filter(|_| basic.is_none());
        let cuts = spread.copied().chain(largest).filter_map(|divisor| base.rounded(divisor));
        self.in_columns(cuts.max_by(|a, b| a.0.total_cmp(&b.0))?.1, values, factors)
    }

    fn in_columns(&self, cut: Base, values: &[f64], factors: &mut Factors) -> Option<Row> {
        let width = self.units.len();
        let mut most = cut.most;
        factors.clear();
        for term in cut.terms {
            let factor = if term.is_downwards { -term.factor } else { term.factor };
            most = most.checked_add(factor.checked_mul(term.from)?)?;
            let own = [(term.variable, 1)];
            let parts =
                term.variable.checked_sub(width).map_or(&own[..], |at| &self.pool[at].row.terms);
            for &(column, part) in parts {
                factors.add(column, factor.checked_mul(part.into())?)?;
            }
        }
        // Large factors are scaled down, each rounded the way that its nearest bound makes safe.
        let factors = factors.terms();
        let divisor = factors.iter().map(|term| term.1.abs()).max()? / LARGEST_FACTOR + 1;
        let (mut terms, mut restored) = (vec![], 0i128);
        for (column, factor) in factors {
            let (low, high) = self.lasting[column];
            let (sign, from) = if high as f64 - values[column] < values[column] - low as f64 {
                (-1, high)
            } else {
                (1, low)
            };
            most = most.checked_sub(factor.checked_mul(from.into())?)?;
            let factor = if low == high { 0 } else { sign * (sign * factor).div_euclid(divisor) };
            restored += factor * i128::from(from);
            terms.push((column, factor));
        }
        Row::new(terms, -UNBOUNDED, most.div_euclid(divisor).checked_add(restored)?, &self.lasting)
    }
}

fn length(row: &Row) -> f64 {
    row.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt().max(1.0)
}

/// Of the angle between two rows. Cuts that are nearly parallel do the same work.
fn cosine(first: &Row, second: &Row) -> f64 {
    let pairs = first.terms.iter().merge_join_by(&second.terms, |a, b| a.0.cmp(&b.0));
    let products = pairs.filter_map(|pair| pair.both()).map(|(a, b)| a.1 as f64 * b.1 as f64);
    products.sum::<f64>() / (length(first) * length(second))
}
