//! The dual simplex method, for variables that all have two bounds, from the last basis.
//!
//! It works in floating point and may stop early, so its answer is only ever used as a hint.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::factors::{Entries, Factors, NEGLIGIBLE};

const FEASIBLE: f64 = 1e-7;
const LEAST_PIVOT: f64 = 1e-7;
const NONBASIC: u32 = u32::MAX;
/// The values and prices are worked out afresh after so many pivots.
const PIVOTS_BEFORE_RENEWAL: usize = 500;
const LEAST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    Infeasible,
    /// The cost has passed the ceiling, or the work has run out.
    Stopped,
}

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
    factors: Factors,
    /// The squared length of each row of the basis's inverse.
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

    pub(super) fn work(&self) -> u64 {
        self.work + self.factors.work
    }

    pub(super) fn is_basic(&self, variable: usize) -> bool {
        self.places[variable] != NONBASIC
    }

    pub(super) fn cost(&self) -> f64 {
        self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    pub(super) fn add_row(&mut self, entries: Entries, bounds: (f64, f64)) {
        let row = self.rows.len();
        entries.iter().for_each(|it| self.columns[it.0 as usize].push((row as u32, it.1)));
        let basic = entries.iter().map(|it| (self.places[it.0 as usize], it.1));
        let basic = basic.filter(|it| it.0 != NONBASIC);
        let weight = basic.clone().map(|it| it.1 * it.1 * self.weights[it.0 as usize]).sum::<f64>();
        self.factors.add_row(row, basic);
        self.weights.push(1.0 + weight);
        self.basis.push(self.values.len() as u32);
        self.places.push(row as u32);
        self.values.push(entries.iter().map(|it| it.1 * self.values[it.0 as usize]).sum());
        self.prices.push(0.0);
        self.bounds.push(bounds);
        self.work += 20 + 6 * entries.len() as u64;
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
        retain(&mut self.weights, |place| staying[place]);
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
            self.work += 2 * entries.len() as u64;
        }
        self.factorise();
    }

    pub(super) fn solve(
        &mut self,
        ceiling: f64,
        most_work: u64,
        is_stopped: &dyn Fn() -> bool,
    ) -> Status {
        self.move_to_cheapest_ends();
        for step in 1u32.. {
            if self.factors.is_worn() || self.pivots > PIVOTS_BEFORE_RENEWAL {
                self.factorise();
            }
            let Some((place, excess)) = self.worst_place() else { return Status::Optimal };
            if step.is_multiple_of(4)
                && (self.work() > most_work || self.cost() > ceiling || is_stopped())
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
        let effects = self.factors.solve(changes);
        self.basis.iter().zip(effects).for_each(|(&it, effect)| self.values[it as usize] -= effect);
    }

    /// How each basic variable falls as that variable rises.
    fn effects_of(&mut self, variable: usize) -> Vec<f64> {
        let mut column = vec![0.0; self.rows.len()];
        match self.columns.get(variable) {
            Some(entries) => entries.iter().for_each(|it| column[it.0 as usize] = it.1),
            None => column[variable - self.columns.len()] = -1.0,
        }
        self.factors.solve(column)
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

    /// The multiples of the rows whose sum has just the basic variable at that place.
    pub(super) fn inverse_row(&mut self, place: usize) -> Vec<f64> {
        let mut unit = vec![0.0; self.rows.len()];
        unit[place] = 1.0;
        self.factors.solve_transposed(unit)
    }

    fn find_slopes(&mut self, multiples: &[f64]) {
        self.slopes.resize(self.slopes.len().max(self.values.len()), 0.0);
        self.touched.drain(..).for_each(|variable| self.slopes[variable as usize] = 0.0);
        let width = self.columns.len();
        for (row, &multiple) in multiples.iter().enumerate().filter(|it| it.1.abs() > NEGLIGIBLE) {
            let entries = &self.rows[row];
            entries.iter().for_each(|it| self.slopes[it.0 as usize] += multiple * it.1);
            self.slopes[width + row] = -multiple;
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
        if (effects[place] - slope).abs() > 1e-5 * slope.abs() {
            // The two ways to the pivot disagree, so rounding has built up.
            let is_fresh = std::mem::replace(&mut self.pivots, usize::MAX) == 0;
            return !is_fresh;
        }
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
        self.exchange(place, entering, multiples, &effects);
        // A tiny pivot spoils the factors sooner.
        self.pivots += if slope.abs() < 1e-4 { 100 } else { 1 };
        true
    }

    /// Goes through the variables that can help, the cheapest first. One whose whole range is not
    /// enough is flipped to its other end.
    fn choose_entering(&mut self, excess: f64) -> Option<(usize, Vec<(usize, f64)>)> {
        let (sign, mut helpers) = (excess.signum(), Vec::with_capacity(self.touched.len()));
        for variable in self.touched.iter().map(|&it| it as usize) {
            let (slope, (low, high)) = (self.slopes[variable] * sign, self.bounds[variable]);
            let end = if slope > 0.0 { high } else { low };
            if (end - self.values[variable]) * slope > 0.0
                && slope.abs() > LEAST_PIVOT
                && !self.is_basic(variable)
            {
                let ratio =
                    ((self.prices[variable] * slope.signum()).max(0.0) + NEGLIGIBLE) / slope.abs();
                helpers.push(Reverse((ratio.to_bits(), variable)));
            }
        }
        let mut helpers = BinaryHeap::from(helpers);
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

    fn exchange(&mut self, place: usize, entering: usize, multiples: Vec<f64>, effects: &[f64]) {
        let own: f64 = multiples.iter().map(|multiple| multiple * multiple).sum();
        let (overlaps, scale) = (self.factors.solve(multiples), effects[place].recip());
        for ((weight, effect), overlap) in self.weights.iter_mut().zip(effects).zip(overlaps) {
            let ratio = effect * scale;
            *weight = (*weight + ratio * (ratio * own - 2.0 * overlap)).max(LEAST_WEIGHT);
        }
        self.weights[place] = (own * scale * scale).max(LEAST_WEIGHT);
        self.work += 6 * effects.len() as u64;
        self.factors.exchange(place, effects);
        self.replace(place, entering);
    }

    fn replace(&mut self, place: usize, entering: usize) {
        let leaving = std::mem::replace(&mut self.basis[place], entering as u32);
        (self.places[leaving as usize], self.places[entering]) = (NONBASIC, place as u32);
    }

    /// A column that rounding has let into the basis, though it depends on others, gives way to a row.
    fn factorise(&mut self) {
        let width = self.columns.len();
        let units: Entries = (0..self.rows.len() as u32).map(|row| (row, -1.0)).collect();
        loop {
            let column = |&variable: &u32| match self.columns.get(variable as usize) {
                Some(entries) => &entries[..],
                None => std::slice::from_ref(&units[variable as usize - width]),
            };
            let lacking = self.factors.eliminate(self.basis.iter().map(column));
            if lacking.is_empty() {
                break;
            }
            lacking.into_iter().for_each(|(place, row)| self.replace(place, width + row));
            self.weights.fill(1.0);
            self.pivots = usize::MAX;
        }
        if self.pivots > PIVOTS_BEFORE_RENEWAL {
            self.renew();
        }
    }

    /// Sheds the rounding errors in the prices and values.
    fn renew(&mut self) {
        let costs = self.basis.iter().map(|&it| *self.costs.get(it as usize).unwrap_or(&0.0));
        let duals = self.factors.solve_transposed(costs.collect());
        let paid =
            |column: &Entries| column.iter().map(|it| it.1 * duals[it.0 as usize]).sum::<f64>();
        let prices = self.costs.iter().zip(&self.columns).map(|(cost, column)| cost - paid(column));
        self.prices = prices.chain(duals.iter().copied()).collect();
        self.basis.iter().for_each(|&variable| self.prices[variable as usize] = 0.0);
        let others = (0..self.values.len()).filter(|&variable| !self.is_basic(variable));
        let moves: Vec<(usize, f64)> = others.map(|it| (it, self.values[it])).collect();
        self.values.fill(0.0);
        self.shift(&moves);
        self.move_to_cheapest_ends();
        self.pivots = 0;
    }
}
