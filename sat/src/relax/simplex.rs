//! The dual simplex method, for variables that all have two bounds, from the last basis.
//!
//! The inverse of the basis is kept whole. That suits the few hundred rows that are tight at once,
//! gives exact steepest-edge weights, and lets a row come or go without factorising again.
//! It works in floating point and may stop early, so its answer is only ever used as a hint.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FEASIBLE: f64 = 1e-7;
const LEAST_PIVOT: f64 = 1e-7;
const NEGLIGIBLE: f64 = 1e-12;
const NONBASIC: u32 = u32::MAX;
/// The inverse is worked out afresh after so many pivots, and as many again for each row.
const PIVOTS_BEFORE_RENEWAL: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    Infeasible,
    /// The cost has passed the ceiling, or the work has run out.
    Stopped,
}

type Entries = Vec<(u32, f64)>;

/// Variables are numbered with the columns first, and then one for the value of each row.
#[derive(Clone, Default)]
pub(super) struct Simplex {
    rows: Vec<Entries>,
    columns: Vec<Entries>,
    costs: Vec<f64>,
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) values: Vec<f64>,
    /// The rate at which the cost changes with each variable that is not basic.
    pub(super) prices: Vec<f64>,
    /// By variable, its place in the basis.
    places: Vec<u32>,
    pub(super) basis: Vec<u32>,
    pub(super) inverse: Vec<Vec<f64>>,
    /// The squared length of each row of the inverse.
    weights: Vec<f64>,
    /// The place in the basis that could not be mended, and whether it was too high.
    pub(super) stuck: (usize, bool),
    pivots: usize,
    pub(super) work: u64,
    /// The pivot row, by variable, and where it is not zero.
    slopes: Vec<f64>,
    touched: Vec<u32>,
}

impl Simplex {
    pub(super) fn new(costs: Vec<f64>, bounds: Vec<(f64, f64)>) -> Self {
        Self {
            columns: vec![vec![]; costs.len()],
            values: bounds.iter().map(|bounds| bounds.0).collect(),
            prices: costs.clone(),
            places: vec![NONBASIC; costs.len()],
            costs,
            bounds,
            ..Self::default()
        }
    }

    pub(super) fn is_basic(&self, variable: usize) -> bool {
        self.places[variable] != NONBASIC
    }

    pub(super) fn cost(&self) -> f64 {
        self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    pub(super) fn add_row(&mut self, entries: Entries, bounds: (f64, f64)) {
        let row = self.rows.len();
        let mut inverse = vec![0.0; row + 1];
        for &(column, factor) in &entries {
            self.columns[column as usize].push((row as u32, factor));
            if let Some(known) = self.inverse.get(self.places[column as usize] as usize) {
                inverse.iter_mut().zip(known).for_each(|(entry, own)| *entry += factor * own);
                self.work += row as u64 / 4;
            }
        }
        inverse[row] = -1.0;
        self.inverse.iter_mut().for_each(|known| known.push(0.0));
        self.weights.push(inverse.iter().map(|entry| entry * entry).sum());
        self.inverse.push(inverse);
        self.basis.push(self.values.len() as u32);
        self.places.push(row as u32);
        self.values.push(entries.iter().map(|it| it.1 * self.values[it.0 as usize]).sum());
        self.prices.push(0.0);
        self.bounds.push(bounds);
        self.work += (2 * row + entries.len()) as u64;
        self.rows.push(entries);
    }

    /// Each row that goes must be basic.
    pub(super) fn retain_rows(&mut self, keeps: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, keeps: impl Fn(usize) -> bool) {
            let mut positions = 0..;
            items.retain(|_| positions.next().is_some_and(&keeps));
        }
        let width = self.columns.len();
        let stays = |variable: usize| variable < width || keeps[variable - width];
        let staying: Vec<bool> = self.basis.iter().map(|&it| stays(it as usize)).collect();
        retain(&mut self.inverse, |place| staying[place]);
        retain(&mut self.weights, |place| staying[place]);
        self.inverse.iter_mut().for_each(|row| retain(row, |row| keeps[row]));
        retain(&mut self.rows, |row| keeps[row]);
        retain(&mut self.bounds, stays);
        retain(&mut self.values, stays);
        retain(&mut self.prices, stays);
        retain(&mut self.places, stays);
        let places = self.places.iter().enumerate().filter(|it| *it.1 != NONBASIC);
        let mut basic: Vec<(u32, usize)> =
            places.map(|(variable, &place)| (place, variable)).collect();
        basic.sort_unstable();
        self.basis = basic.iter().map(|it| it.1 as u32).collect();
        (0..).zip(basic).for_each(|(place, (_, variable))| self.places[variable] = place);
        self.columns.iter_mut().for_each(Vec::clear);
        for (row, entries) in (0..).zip(&self.rows) {
            entries.iter().for_each(|it| self.columns[it.0 as usize].push((row, it.1)));
            self.work += (entries.len() + keeps.len()) as u64;
        }
    }

    pub(super) fn solve(
        &mut self,
        ceiling: f64,
        most_work: u64,
        is_stopped: &dyn Fn() -> bool,
    ) -> Status {
        self.move_to_cheapest_ends();
        for step in 1u32.. {
            if self.pivots > PIVOTS_BEFORE_RENEWAL + 4 * self.rows.len() {
                self.renew(is_stopped);
            }
            let Some((place, excess)) = self.worst_place() else { return Status::Optimal };
            if step.is_multiple_of(4)
                && (self.work > most_work || self.cost() > ceiling || is_stopped())
            {
                break;
            }
            if !self.mend(place, excess) {
                self.stuck = (place, excess > 0.0);
                return Status::Infeasible;
            }
        }
        Status::Stopped
    }

    /// Any basis is dual feasible once each other variable is at the end that its price favours.
    pub(super) fn move_to_cheapest_ends(&mut self) {
        let moves =
            (0..self.values.len()).filter(|&it| !self.is_basic(it)).filter_map(|variable| {
                let ((low, high), price) = (self.bounds[variable], self.prices[variable]);
                let value = self.values[variable];
                let is_high = if price.abs() > 1e-9 { price < 0.0 } else { value >= high };
                let end = if is_high { high } else { low };
                (end != value).then_some((variable, end))
            });
        let moves: Vec<(usize, f64)> = moves.collect();
        self.work += 2 * self.values.len() as u64;
        self.shift(&moves);
    }

    /// Gives those variables, which are not basic, these values. The basic ones follow.
    fn shift(&mut self, moves: &[(usize, f64)]) {
        if moves.is_empty() {
            return;
        }
        let mut changes = vec![0.0; self.rows.len()];
        for &(variable, value) in moves {
            let step = value - std::mem::replace(&mut self.values[variable], value);
            match self.columns.get(variable) {
                Some(column) => column.iter().for_each(|it| changes[it.0 as usize] += it.1 * step),
                None => changes[variable - self.columns.len()] -= step,
            }
        }
        let changes: Entries = (0..).zip(changes).filter(|it| it.1 != 0.0).collect();
        let effects = self.effects(&changes);
        self.basis.iter().zip(effects).for_each(|(&it, effect)| self.values[it as usize] -= effect);
    }

    /// The inverse times a column.
    fn effects(&mut self, column: &[(u32, f64)]) -> Vec<f64> {
        self.work += (self.rows.len() * (column.len() + 1)) as u64;
        let effect = |row: &Vec<f64>| column.iter().map(|it| row[it.0 as usize] * it.1).sum();
        self.inverse.iter().map(effect).collect()
    }

    fn effects_of(&mut self, variable: usize) -> Vec<f64> {
        let own = || vec![((variable - self.columns.len()) as u32, -1.0)];
        let column = self.columns.get(variable).cloned().unwrap_or_else(own);
        self.effects(&column)
    }

    /// The basic variable that is furthest outside its bounds, and how far above them it is.
    fn worst_place(&self) -> Option<(usize, f64)> {
        let (mut worst, mut score) = (None, 0.0);
        for (place, (&variable, &weight)) in self.basis.iter().zip(&self.weights).enumerate() {
            let (value, (low, high)) =
                (self.values[variable as usize], self.bounds[variable as usize]);
            let excess = value - value.max(low).min(high);
            if excess.abs() > FEASIBLE && excess * excess > score * weight.max(NEGLIGIBLE) {
                (worst, score) = (Some((place, excess)), excess * excess / weight.max(NEGLIGIBLE));
            }
        }
        worst
    }

    fn inverse_row(&self, place: usize) -> Entries {
        (0..)
            .zip(&self.inverse[place])
            .filter(|it| it.1.abs() > NEGLIGIBLE)
            .map(|it| (it.0, *it.1))
            .collect()
    }

    fn find_slopes(&mut self, multiples: &Entries) {
        self.slopes.resize(self.slopes.len().max(self.values.len()), 0.0);
        self.touched.drain(..).for_each(|variable| self.slopes[variable as usize] = 0.0);
        let width = self.columns.len();
        for &(row, multiple) in multiples {
            let entries = &self.rows[row as usize];
            entries.iter().for_each(|it| self.slopes[it.0 as usize] += multiple * it.1);
            self.slopes[width + row as usize] = -multiple;
            self.work += entries.len() as u64;
        }
        self.touched.extend((0..).zip(&self.slopes).filter(|it| *it.1 != 0.0).map(|it| it.0));
        self.work += (self.slopes.len() + 4 * self.touched.len()) as u64;
    }

    /// Brings a basic variable back to its bound at least cost. False if nothing can.
    fn mend(&mut self, place: usize, excess: f64) -> bool {
        let multiples = self.inverse_row(place);
        self.find_slopes(&multiples);
        let Some((entering, flips)) = self.choose_entering(excess) else { return false };
        let leaving = self.basis[place] as usize;
        let end = if excess > 0.0 { self.bounds[leaving].1 } else { self.bounds[leaving].0 };
        let (effects, slope) = (self.effects_of(entering), self.slopes[entering]);
        let rate = (self.prices[entering] / slope * excess.signum()).max(0.0) * excess.signum();
        for &variable in self.touched.iter().filter(|&&it| self.places[it as usize] == NONBASIC) {
            self.prices[variable as usize] -= rate * self.slopes[variable as usize];
        }
        (self.prices[entering], self.prices[leaving]) = (0.0, -rate);
        self.shift(&flips);
        let step = (self.values[leaving] - end) / slope;
        self.basis
            .iter()
            .zip(&effects)
            .for_each(|(&it, effect)| self.values[it as usize] -= step * effect);
        self.values[entering] += step;
        self.values[leaving] = end;
        self.exchange(place, entering, &multiples, &effects);
        // A tiny pivot spoils the inverse sooner.
        self.pivots += if slope.abs() < 1e-4 { 100 } else { 1 };
        true
    }

    /// Goes through the variables that can help, the cheapest first. One whose whole range is not
    /// enough is flipped to its other end.
    fn choose_entering(&mut self, excess: f64) -> Option<(usize, Vec<(usize, f64)>)> {
        let helpers = self.touched.iter().map(|&it| it as usize).filter_map(|variable| {
            let (slope, (low, high)) =
                (self.slopes[variable] * excess.signum(), self.bounds[variable]);
            let can_move = if slope > 0.0 {
                self.values[variable] < high
            } else {
                self.values[variable] > low
            };
            let ratio = (self.prices[variable] / slope).max(0.0) + NEGLIGIBLE / slope.abs();
            (can_move && slope.abs() > LEAST_PIVOT && !self.is_basic(variable))
                .then_some(Reverse((ratio.to_bits(), variable)))
        });
        let mut helpers: BinaryHeap<_> = helpers.collect();
        let (mut passed, mut left) = (vec![], excess.abs());
        while left > FEASIBLE {
            let Reverse((_, variable)) = helpers.pop()?;
            let (low, high) = self.bounds[variable];
            left -= self.slopes[variable].abs() * (high - low);
            passed.push((variable, if self.values[variable] < high { high } else { low }));
        }
        self.work += 8 * passed.len() as u64;
        let size = |it: &(usize, f64)| self.slopes[it.0].abs();
        let steepest = passed.iter().map(size).fold(0.0, f64::max);
        let last = passed.iter().rposition(|it| size(it) >= 0.05 * steepest)?;
        let entering = passed[last].0;
        passed.truncate(last);
        Some((entering, passed))
    }

    fn exchange(&mut self, place: usize, entering: usize, multiples: &Entries, effects: &[f64]) {
        let mut own = std::mem::take(&mut self.inverse[place]);
        own.fill(0.0);
        multiples.iter().for_each(|it| own[it.0 as usize] = it.1 / effects[place]);
        let is_dense = 3 * multiples.len() > own.len();
        for (other, (row, &effect)) in self.inverse.iter_mut().zip(effects).enumerate() {
            if other == place || effect.abs() <= NEGLIGIBLE {
                continue;
            }
            if is_dense {
                row.iter_mut().zip(&own).for_each(|(entry, own)| *entry -= effect * own);
                self.weights[other] = squared_length(row);
                self.work += own.len() as u64 / 2;
            } else {
                let mut growth = 0.0;
                for &(column, _) in multiples {
                    let (entry, step) = (&mut row[column as usize], effect * own[column as usize]);
                    growth += step * (step - 2.0 * *entry);
                    *entry -= step;
                }
                self.weights[other] = (self.weights[other] + growth).max(1e-4);
                self.work += 3 * multiples.len() as u64 / 2;
            }
        }
        self.weights[place] = squared_length(&own);
        self.inverse[place] = own;
        let leaving = std::mem::replace(&mut self.basis[place], entering as u32);
        (self.places[leaving as usize], self.places[entering]) = (NONBASIC, place as u32);
    }

    /// Sheds the rounding errors: brings the same columns into a fresh basis, as far as they go.
    fn renew(&mut self, is_stopped: &dyn Fn() -> bool) {
        let (width, height) = (self.columns.len(), self.rows.len());
        let was_basic: Vec<bool> = self.places.iter().map(|&place| place != NONBASIC).collect();
        self.places.fill(NONBASIC);
        for row in 0..height {
            self.inverse[row].fill(0.0);
            (self.inverse[row][row], self.weights[row]) = (-1.0, 1.0);
            (self.basis[row], self.places[width + row]) = ((width + row) as u32, row as u32);
        }
        let mut columns: Vec<usize> = (0..width).filter(|&column| was_basic[column]).collect();
        columns.sort_by_key(|&column| self.columns[column].len());
        for column in columns.into_iter().take_while(|_| !is_stopped()) {
            let effects = self.effects_of(column);
            let free = (0..height).filter(|&place| !was_basic[self.basis[place] as usize]);
            let best = free.max_by(|&a, &b| effects[a].abs().total_cmp(&effects[b].abs()));
            if let Some(place) = best.filter(|&place| effects[place].abs() > LEAST_PIVOT) {
                self.exchange(place, column, &self.inverse_row(place), &effects);
            }
        }
        let mut duals = vec![0.0; height];
        for (row, &variable) in self.inverse.iter().zip(&self.basis) {
            let cost = self.costs.get(variable as usize).unwrap_or(&0.0);
            duals.iter_mut().zip(row).for_each(|(dual, entry)| *dual += cost * entry);
        }
        let paid =
            |column: &Entries| column.iter().map(|it| it.1 * duals[it.0 as usize]).sum::<f64>();
        let prices = self.costs.iter().zip(&self.columns).map(|(cost, column)| cost - paid(column));
        self.prices = prices.chain(duals.iter().copied()).collect();
        self.basis.iter().for_each(|&variable| self.prices[variable as usize] = 0.0);
        let others = (0..width + height).filter(|&variable| !self.is_basic(variable));
        let moves: Vec<(usize, f64)> = others.map(|it| (it, self.values[it])).collect();
        self.values.fill(0.0);
        self.shift(&moves);
        self.move_to_cheapest_ends();
        self.pivots = 0;
    }
}

/// In four running sums, which the processor can add at once.
fn squared_length(row: &[f64]) -> f64 {
    let (fours, rest) = row.as_chunks::<4>();
    let mut sums = [0.0; 4];
    fours.iter().for_each(|four| (0..4).for_each(|lane| sums[lane] += four[lane] * four[lane]));
    sums.iter().sum::<f64>() + rest.iter().map(|entry| entry * entry).sum::<f64>()
}
