//! Shares the work among the kinds of move, by what each has lately gained for its work.

use fastrand::Rng;

use crate::local::moves::Move;

/// This much of the work is shared equally, so that a kind which has stopped paying is tried again.
const EQUAL_SHARE: f64 = 0.12;
const MEMORY: f64 = 0.93;
const WORK_BETWEEN_REVIEWS: f64 = 100_000.0;
/// Each kind is judged as if it had also spent this for nothing, so that one success is not enough.
const DOUBT: f64 = 10_000.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arm {
    pub(super) kind: Move,
    /// Whether a chain of repairs follows.
    pub(super) repairs: bool,
    gain: f64,
    work: f64,
    /// The work of one use, on average.
    price: f64,
    uses: f64,
}

pub(super) struct Bandit {
    pub(super) arms: Vec<Arm>,
    /// The running totals of the arms' chances.
    chances: Vec<f64>,
    until_review: f64,
}

impl Bandit {
    pub(super) fn new(moves: &[Move], has_constraints: bool) -> Self {
        let arm =
            |kind, repairs| Arm { kind, repairs, gain: 0.0, work: 0.0, price: 10.0, uses: 0.0 };
        let repairing = moves.iter().filter(|_| has_constraints).map(|&kind| arm(kind, true));
        let arms = moves.iter().map(|&kind| arm(kind, false)).chain(repairing).collect();
        let mut bandit = Self { arms, chances: vec![], until_review: 0.0 };
        bandit.review();
        bandit
    }

    pub(super) fn choose(&self, random: &mut Rng) -> usize {
        let point = random.f64() * self.chances[self.chances.len() - 1];
        self.chances.partition_point(|&total| total < point).min(self.chances.len() - 1)
    }

    pub(super) fn reward(&mut self, arm: usize, gain: f64, work: u64) {
        let (arm, work) = (&mut self.arms[arm], work as f64);
        (arm.gain, arm.work, arm.uses) =
            (arm.gain + gain, arm.work + work, (arm.uses + 1.0).min(200.0));
        arm.price += (work - arm.price) / arm.uses;
        self.until_review -= work;
        if self.until_review <= 0.0 {
            self.review();
        }
    }

    fn review(&mut self) {
        let rate = |arm: &Arm| arm.gain / (arm.work + DOUBT + 3.0 * arm.price);
        let all_rates = self.arms.iter().map(rate).sum::<f64>().max(f64::MIN_POSITIVE);
        let (equal, mut total) = (EQUAL_SHARE / self.arms.len() as f64, 0.0);
        self.chances.clear();
        for arm in &mut self.arms {
            // A kind that fails at once still costs the choosing.
            total += (equal + (1.0 - EQUAL_SHARE) * rate(arm) / all_rates) / (arm.price + 10.0);
            self.chances.push(total);
            (arm.gain, arm.work) = (arm.gain * MEMORY, arm.work * MEMORY);
        }
        self.until_review = WORK_BETWEEN_REVIEWS;
    }
}
