//! A linear program that bounds the objective, by adding up multiples of the constraints.
//!
//! Counting arguments, such as that ten loads cannot fit in nine bins, take a SAT solver
//! exponential time. Floating point only suggests the multiples. The sum itself is formed in exact
//! integers and holds for any multiples, so rounding can weaken a bound but never falsify one.
//!
//! Most rows never matter, so a row joins the simplex only when a solution breaks it.

mod cliques;
mod flows;
mod probe;
mod rounding;
mod simplex;
mod subtours;

use fastrand::Rng;
use num_integer::gcd;

pub(crate) use cliques::Rivalries;
pub(crate) use probe::Probe;
use simplex::Simplex;
pub(crate) use simplex::Status;
pub(crate) use subtours::{Flag, Network};

/// The inverse of the basis is square in this.
const MOST_ACTIVE: usize = 1600;
const MOST_ADDED_AT_ONCE: usize = 200;
/// A row leaves the simplex once it has been slack in so many solutions in a row.
const IDLE_SOLUTIONS: u32 = 20;
const MOST_CUT_ENTRIES: usize = 400_000;
const BROKEN: f64 = 1e-5;
const MOST_ROUNDS: usize = 60;
/// A round of cliques that has not raised the bound counts as so many.
const STALLED_ROUND: usize = 10;

/// `low ≤ Σ factor * column ≤ high`. The sum cannot leave 61 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(usize, i64)>,
    pub(crate) low: i64,
    pub(crate) high: i64,
}

/// `Σ factor * column - objective * cost ≤ most` holds in every solution.
pub(crate) struct Certificate {
    pub(crate) terms: Vec<(usize, i64)>,
    pub(crate) objective: i64,
    pub(crate) most: i128,
}

#[derive(Clone)]
struct Pooled {
    row: Row,
    /// What the simplex multiplies it by.
    scale: f64,
    is_active: bool,
    idle: u32,
}

#[derive(Clone)]
pub(crate) struct Program {
    simplex: Simplex,
    /// The bounds that always hold.
    lasting: Vec<(i64, i64)>,
    /// What one unit of each column in the simplex stands for.
    units: Vec<f64>,
    costs: Vec<i64>,
    offset: i64,
    /// The model's rows, and then the cuts.
    pool: Vec<Pooled>,
    model_rows: usize,
    /// Positions in the pool, in the simplex's order.
    active: Vec<usize>,
    networks: Vec<Network>,
    pub(crate) rivalries: Rivalries,
    /// How many more times cuts are sought by rounding, and from cliques.
    roundings: usize,
    clique_rounds: usize,
    /// A ceiling, and the bound before each rounding under it.
    rounded: (f64, Vec<f64>),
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

    fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, factor)| factor as f64 * values[column]).sum()
    }

    /// How far those values are outside it.
    fn breach(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (self.low as f64 - activity).max(activity - self.high as f64)
    }
}

/// Stands for no bound on a row.
pub(crate) const UNBOUNDED: i128 = 1 << 100;

impl Program {
    pub(crate) fn new(
        bounds: Vec<(i64, i64)>,
        costs: Vec<i64>,
        offset: i64,
        rows: Vec<Row>,
        networks: Vec<Network>,
    ) -> Self {
        let widths = || bounds.iter().map(|(low, high)| ((high - low) as f64).max(1.0));
        let units: Vec<f64> = widths().map(|width| width.sqrt().min(1e3)).collect();
        // Ties between costs make the simplex go round in circles, so each is nudged a little.
        let mut random = Rng::with_seed(0);
        let nudged = costs.iter().zip(widths()).zip(&units).map(|((&cost, width), unit)| {
            let nudge = (1.0 + random.f64()) * (2e-5 / width).max(cost.abs() as f64 * 1e-10);
            (cost as f64 + nudge) * unit
        });
        let ends = bounds
            .iter()
            .zip(&units)
            .map(|(ends, unit)| (ends.0 as f64 / unit, ends.1 as f64 / unit));
        let mut program = Self {
            simplex: Simplex::new(nudged.collect(), ends.collect()),
            lasting: bounds,
            units,
            costs,
            offset,
            pool: vec![],
            model_rows: rows.len(),
            active: vec![],
            networks,
            rivalries: Rivalries::default(),
            roundings: 0,
            rounded: (f64::INFINITY, vec![]),
            clique_rounds: 2 * MOST_ROUNDS,
        };
        rows.into_iter().for_each(|row| program.add(row));
        program.simplex.move_to_cheapest_ends();
        program
    }

    pub(crate) fn allow_rounding(&mut self) {
        self.roundings = MOST_ROUNDS;
    }

    fn add(&mut self, row: Row) {
        let square =
            |&(column, factor): &(usize, i64)| (factor as f64 * self.units[column]).powi(2);
        let scale = row.terms.iter().map(square).sum::<f64>().max(1.0).sqrt().recip();
        self.pool.push(Pooled { row, scale, is_active: false, idle: 0 });
    }

    pub(crate) fn confine(&mut self, column: usize, low: i64, high: i64) {
        let unit = self.units[column];
        self.simplex.bounds[column] = (low as f64 / unit, high as f64 / unit);
    }

    /// Lets later cuts rest on these bounds.
    pub(crate) fn confine_for_good(&mut self, column: usize, low: i64, high: i64) {
        self.lasting[column] = (low, high);
    }

    pub(crate) fn value(&self, column: usize) -> f64 {
        self.simplex.values[column] * self.units[column]
    }

    fn values(&self) -> Vec<f64> {
        (0..self.units.len()).map(|column| self.value(column)).collect()
    }

    /// Only these can be fractional.
    pub(crate) fn basic_columns(&self) -> impl Iterator<Item = usize> {
        self.simplex.basis.iter().map(|&it| it as usize).filter(|&it| it < self.units.len())
    }

    /// The columns that have a cost and are fractional, each with its value rounded down.
    pub(crate) fn fractional_costs(&self) -> impl Iterator<Item = (usize, i64)> {
        let costly = self.basic_columns().filter(|&column| self.costs[column] != 0);
        costly.filter_map(|column| {
            let (value, (low, high)) = (self.value(column), self.lasting[column]);
            let is_inside = (low..high).contains(&(value.floor() as i64));
            (is_inside && (value - value.round()).abs() > 0.01)
                .then_some((column, value.floor() as i64))
        })
    }

    /// About the least that the cost can be.
    pub(crate) fn bound(&self) -> f64 {
        let costs = self.costs.iter().enumerate().filter(|cost| *cost.1 != 0);
        costs.map(|(column, &cost)| cost as f64 * self.value(column)).sum::<f64>()
            + self.offset as f64
    }

    /// Counted in multiplications, roughly.
    pub(crate) fn work(&self) -> u64 {
        self.simplex.work
    }

    /// Whether the ceiling on the cost seems to rule out all, or some value of a column.
    pub(crate) fn rules_out(&self, ceiling: f64) -> bool {
        let gap = ceiling - self.bound();
        let mut columns =
            self.simplex.prices.iter().zip(&self.simplex.bounds).take(self.units.len());
        gap < 0.0 || columns.any(|(price, (low, high))| price.abs() * (high - low) > gap)
    }

    /// Solves within the current bounds, unless the cost passes the ceiling or the work its limit.
    /// Before any decision it seeks more kinds of cut.
    pub(crate) fn solve(
        &mut self,
        ceiling: f64,
        most_work: u64,
        is_root: bool,
        is_stopped: &dyn Fn() -> bool,
    ) -> Status {
        let mut bounds = vec![];
        loop {
            // The nudges to the costs must not be what passes the ceiling.
            let nudges = self.simplex.cost() - self.bound();
            let status = self.simplex.solve(ceiling + nudges + 0.1, most_work, is_stopped);
            if status != Status::Optimal || self.bound() > ceiling + 0.01 {
                return if status == Status::Optimal { Status::Stopped } else { status };
            }
            self.retire_idle_rows();
            let values = self.values();
            if self.work() > most_work || is_stopped() {
                return status;
            } else if self.activate_broken(0, &values) {
                continue;
            }
            bounds.push(self.bound());
            let first = self.make_room_for_cuts();
            let mut cuts = self.subtour_cuts(&values);
            // Cliques may be all that the program knows of some constraints, so they go on for longer.
            if cuts.is_empty() && is_root && self.clique_rounds > 0 {
                self.clique_rounds -=
                    if has_stalled(&bounds) { self.clique_rounds.min(STALLED_ROUND) } else { 1 };
                cuts = self.clique_cuts(&values);
            }
            if self.rounded.0 != ceiling {
                self.rounded = (ceiling, vec![]);
            }
            if cuts.is_empty() && is_root && self.roundings > 0 && !has_stalled(&self.rounded.1) {
                self.rounded.1.push(self.bound());
                self.roundings -= 1;
                cuts = self.rounding_cuts(&values);
            }
            cuts.into_iter().for_each(|row| self.add(row));
            if !self.activate_broken(first, &values) {
                return status;
            }
        }
    }

    /// Gives the simplex the rows from `first` on that those values break most. False if none.
    fn activate_broken(&mut self, first: usize, values: &[f64]) -> bool {
        let mut broken = vec![];
        for (position, pooled) in
            self.pool.iter().enumerate().skip(first).filter(|it| !it.1.is_active)
        {
            let breach = pooled.row.breach(values) * pooled.scale;
            self.simplex.work += pooled.row.terms.len() as u64 + 4;
            broken.extend((breach > BROKEN).then_some((breach, position)));
        }
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        broken.truncate(MOST_ADDED_AT_ONCE.min(MOST_ACTIVE - self.active.len()));
        for &(_, position) in &broken {
            let Pooled { row, scale, is_active, idle } = &mut self.pool[position];
            (*is_active, *idle) = (true, 0);
            let entry = |&(column, factor): &(usize, i64)| {
                (column as u32, factor as f64 * self.units[column] * *scale)
            };
            let ends = (row.low as f64 * *scale, row.high as f64 * *scale);
            self.simplex.add_row(row.terms.iter().map(entry).collect(), ends);
            self.active.push(position);
        }
        !broken.is_empty()
    }

    fn retire_idle_rows(&mut self) {
        let width = self.units.len();
        let patience = if 2 * self.active.len() > MOST_ACTIVE { 2 } else { IDLE_SOLUTIONS };
        let keeps = self.active.iter().enumerate().map(|(row, &position)| {
            let idle = &mut self.pool[position].idle;
            *idle = if self.simplex.is_basic(width + row) { *idle + 1 } else { 0 };
            *idle < patience
        });
        let keeps: Vec<bool> = keeps.collect();
        if 6 * keeps.iter().filter(|&&keeps| !keeps).count() > keeps.len() {
            self.simplex.retain_rows(&keeps);
            self.active.iter().zip(keeps).for_each(|(&at, keeps)| self.pool[at].is_active = keeps);
            self.active.retain(|&position| self.pool[position].is_active);
        }
    }

    /// Drops the idle cuts if there are too many, and returns where new ones will start.
    fn make_room_for_cuts(&mut self) -> usize {
        let size = |rows: &[Pooled]| {
            rows.iter().filter(|it| !it.is_active).map(|it| it.row.terms.len()).sum::<usize>()
        };
        let room = (4 * size(&self.pool[..self.model_rows]))
            .clamp(MOST_CUT_ENTRIES / 20, MOST_CUT_ENTRIES);
        if size(&self.pool[self.model_rows..]) > room {
            let cuts = self.pool.split_off(self.model_rows);
            for position in self.active.iter_mut().filter(|position| **position >= self.model_rows)
            {
                self.pool.push(cuts[*position - self.model_rows].clone());
                *position = self.pool.len() - 1;
            }
        }
        self.pool.len()
    }

    /// Whole multiples of the active rows in about those proportions, and the number that stands for 1.
    fn whole_multiples(&self, multiples: &[f64], largest: f64) -> (Vec<(usize, i128)>, i128) {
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
            let ray: Vec<f64> = self.simplex.inverse[place].iter().map(signed).collect();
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

/// Whether the last few rounds of cuts have added next to nothing to what the earlier ones did.
fn has_stalled(bounds: &[f64]) -> bool {
    match bounds {
        [.., earlier, _, _, last] => last - earlier <= 0.04 * (last - bounds[0]) + 1e-6,
        _ => false,
    }
}
