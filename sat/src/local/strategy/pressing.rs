//! Keeps only moves that do no harm, and raises the weights of the broken constraints whenever it
//! finds none that help. Once there is a solution, "better than the best" is one more constraint.

use super::{Goal, ROUNDING, Scales};
use crate::local::moves::Mover;

/// When a weight is so many times what it began as, all are halved, so that old lessons fade.
const HEAVIEST: f64 = 1000.0;
const STRICT_WEIGHT: f64 = 1e7;
/// Weights rise after so many fruitless tries for each broken constraint.
const PATIENCE: usize = 20;
/// How many moves that come to nothing count as one that was tried.
const FAILURES_PER_TRY: usize = 16;

pub(super) struct Pressing {
    /// With the weight of its overshoot, and what that rises by.
    goal: Option<(Goal, f64, f64)>,
    /// Tries since one last helped.
    idle: usize,
}

impl Pressing {
    pub(super) fn new(
        mover: &mut Mover,
        scales: &Scales,
        goal: Option<Goal>,
        is_strict: bool,
    ) -> Self {
        mover
            .network
            .constraints
            .iter_mut()
            .zip(&scales.units)
            .for_each(|(it, &unit)| it.weight = unit);
        let unit = scales.change(0.5).recip();
        let goal = goal
            .map(|goal| if is_strict { (goal, STRICT_WEIGHT, 0.0) } else { (goal, unit, unit) });
        goal.into_iter().for_each(|(goal, weight, _)| mover.aim(goal.overshoot, weight));
        Self { goal, idle: 0 }
    }

    /// `harm` is that of the last move, if it came to anything.
    pub(super) fn hear(&mut self, mover: &mut Mover, scales: &Scales, harm: Option<f64>) {
        self.idle = match harm {
            Some(harm) if harm < -ROUNDING => 0,
            Some(_) => self.idle + FAILURES_PER_TRY,
            None => self.idle + 1,
        };
        let network = &mut mover.network;
        if self.idle < FAILURES_PER_TRY * PATIENCE * (1 + network.broken().len()) {
            return;
        }
        self.idle = 0;
        let mut is_heavy = false;
        for at in 0..network.broken().len() {
            let number = network.broken()[at] as usize;
            let (weight, unit) = (&mut network.constraints[number].weight, scales.units[number]);
            *weight += unit;
            is_heavy |= *weight > HEAVIEST * unit;
        }
        if let Some((goal, weight, unit)) = &mut self.goal
            && *unit > 0.0
        {
            *weight += if network.of(goal.overshoot) > 0 { *unit + *weight / 100.0 } else { 0.0 };
            *weight = (*weight / if is_heavy { 2.0 } else { 1.0 }).min(STRICT_WEIGHT);
        }
        if is_heavy {
            network
                .constraints
                .iter_mut()
                .zip(&scales.units)
                .for_each(|(it, unit)| it.weight = it.weight.midpoint(*unit));
        }
        self.goal.into_iter().for_each(|(goal, weight, _)| mover.aim(goal.overshoot, weight));
    }
}
