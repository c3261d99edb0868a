//! Adds the cost to the weighted violations, and keeps harmful moves less and less often.
//!
//! Each weight is kept near the least at which its constraint mostly holds, so that the search
//! can cross from one solution to another through states that are not quite solutions. Cooling
//! hurries where nearly everything is kept, and where nothing is.

use super::{ROUNDING, Scales};
use crate::local::graph::Term;
use crate::local::moves::Mover;

const MOST_MOVES_PER_REVIEW: usize = 200;
/// Cooling is reviewed so often in a round.
const STAGES: u64 = 100;
const HEAVIEST: f64 = 1e18;
/// The fraction by which a broken constraint's weight rises, at the start of a round and at the
/// end. Changing weights stir the search as heat does, so they too must settle.
const STEPS: (f64, f64) = (0.03, 0.006);
/// While solutions are being passed, all weights fall by this much of a step.
const EASING: f64 = 0.1;
/// Before this, the round has not yet left the solution that it started from.
const WARM_UP: f64 = 0.3;

/// What one round passes on to the next.
#[derive(Default)]
pub(super) struct Ending {
    weights: Vec<f64>,
    /// About the temperature below which rounds have found nothing better.
    freezing: Option<f64>,
}

pub(super) struct Annealing {
    pub(super) temperature: f64,
    range: (f64, f64),
    /// From 0 to 1.
    progress: f64,
    stage_length: u64,
    stage_end: u64,
    /// In this stage, the harmful moves that were tried, and those that were kept.
    harmful: (u32, u32),
    /// Moves until the weights are reviewed, and whether a solution has been passed since the last.
    until_review: usize,
    was_feasible: bool,
    /// What every weight is still to be multiplied by.
    easing: f64,
    /// The least cost since it warmed up, and the temperature at which that was found.
    record: Option<(i64, f64)>,
    cost: Term,
}

impl Annealing {
    /// `depth` is how far down the range of temperatures it starts.
    pub(super) fn new(
        mover: &mut Mover,
        scales: &Scales,
        cost: Term,
        last: &Ending,
        depth: f64,
        length: u64,
    ) -> Self {
        let typical = scales.change(0.5);
        for (number, constraint) in mover.network.constraints.iter_mut().enumerate() {
            constraint.weight =
                last.weights.get(number).copied().unwrap_or(2.0 * typical * scales.units[number]);
        }
        mover.aim(cost, 1.0);
        let (hottest, least) = (scales.change(0.5) / 1.5, scales.change(0.03) / 12.0);
        let coldest =
            last.freezing.map_or(least, |it| (it / 1.5).clamp(least, least.max(hottest / 8.0)));
        let temperature = hottest * (coldest / hottest).powf(depth);
        Self {
            temperature,
            range: (temperature, coldest),
            progress: 0.0,
            stage_length: length / STAGES,
            stage_end: mover.network.work + length / STAGES,
            harmful: (0, 0),
            until_review: 0,
            was_feasible: true,
            easing: 1.0,
            record: None,
            cost,
        }
    }

    pub(super) fn end(&self, mover: &Mover, last: &mut Ending) {
        last.weights = mover.network.constraints.iter().map(|it| it.weight).collect();
        if let Some((_, temperature)) = self.record {
            last.freezing = Some((temperature * last.freezing.unwrap_or(temperature)).sqrt());
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.progress >= 1.0
    }

    pub(super) fn hear(&mut self, mover: &mut Mover, scales: &Scales, harm: f64, is_kept: bool) {
        if harm > ROUNDING {
            self.harmful = (self.harmful.0 + 1, self.harmful.1 + u32::from(is_kept));
        }
        if self.progress > WARM_UP
            && mover.network.is_feasible()
            && self.record.is_none_or(|it| mover.network.of(self.cost) < it.0)
        {
            self.record = Some((mover.network.of(self.cost), self.temperature));
        }
        self.was_feasible |= mover.network.is_feasible();
        self.until_review = self.until_review.saturating_sub(1);
        if self.until_review == 0 {
            self.review_weights(mover, scales);
        }
        if mover.network.work >= self.stage_end {
            let (tried, kept) = std::mem::take(&mut self.harmful);
            let is_idle = 3 * kept > tried || kept == 0 && tried > 100;
            self.progress += if is_idle { 4.0 } else { 1.0 } / STAGES as f64;
            self.temperature = self.range.0 * (self.range.1 / self.range.0).powf(self.progress);
            self.stage_end = mover.network.work + self.stage_length;
        }
    }

    fn review_weights(&mut self, mover: &mut Mover, scales: &Scales) {
        let network = &mut mover.network;
        let size = mover.terrain.variable_count().min(network.constraints.len());
        self.until_review = 20 + (size / 2).min(MOST_MOVES_PER_REVIEW);
        let step = STEPS.0 * (STEPS.1 / STEPS.0).powf(self.progress);
        if std::mem::take(&mut self.was_feasible) {
            self.easing *= 1.0 - step * EASING;
        } else {
            for at in 0..network.broken().len() {
                let number = network.broken()[at] as usize;
                let weight = &mut network.constraints[number].weight;
                *weight = (*weight * (1.0 + step)).min(HEAVIEST);
            }
        }
        if self.easing < 0.99 {
            let (easing, least) =
                (std::mem::replace(&mut self.easing, 1.0), self.temperature / 100.0);
            for (constraint, unit) in network.constraints.iter_mut().zip(&scales.units) {
                constraint.weight = (constraint.weight * easing).max(least * unit);
            }
            network.work += network.constraints.len() as u64 / 4;
        }
    }
}
