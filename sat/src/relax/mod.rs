//! A linear program that bounds the objective, by adding up multiples of the constraints.
//!
//! Counting arguments, such as that ten loads cannot fit in nine bins, take a SAT solver
//! exponential time. Floating point only suggests the multiples. The sum itself is formed in exact
//! integers and holds for any multiples, so rounding can weaken a bound but never falsify one.
//!
//! Most rows never matter, so a row joins the simplex only when a solution breaks it.

mod certificate;
mod cliques;
mod factors;
mod flows;
mod probe;
mod rounding;
mod row;
mod simplex;
mod subtours;

use fastrand::Rng;

pub(crate) use cliques::Rivalries;
pub(crate) use probe::Probe;
pub(crate) use row::{Row, UNBOUNDED};
use simplex::Simplex;
pub(crate) use simplex::Status;
pub(crate) use subtours::{Flag, Network};

const MOST_ACTIVE: usize = 8000;
const MOST_ADDED_AT_ONCE: usize = 200;
/// A row leaves the simplex once it has been slack in so many solutions in a row.
const IDLE_SOLUTIONS: u32 = 20;
const MOST_CUT_ENTRIES: usize = 400_000;
const BROKEN: f64 = 1e-5;
const MOST_ROUNDS: usize = 60;
/// A round of cliques that has not raised the bound counts as so many.
const STALLED_ROUND: usize = 10;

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
        self.simplex.work()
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
        broken.truncate(
            MOST_ADDED_AT_ONCE.max(self.active.len() / 2).min(MOST_ACTIVE - self.active.len()),
        );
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
}

/// Whether the last few rounds of cuts have added next to nothing to what the earlier ones did.
fn has_stalled(bounds: &[f64]) -> bool {
    match bounds {
        [.., earlier, _, _, last] => last - earlier <= 0.04 * (last - bounds[0]) + 1e-6,
        _ => false,
    }
}
