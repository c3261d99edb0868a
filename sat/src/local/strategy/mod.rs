//! Decides which moves to keep, in rounds of several kinds.
//!
//! The first solution is found by [`pressing`]. After that, each round starts from the best
//! solution, and is one of pressing or of [`annealing`]. Rounds grow longer, and the kinds that have
//! lately found better solutions get more of the work.

mod annealing;
mod bandit;
mod leap;
mod pressing;
mod scales;

use annealing::{Annealing, Ending};
use bandit::Bandit;
use leap::Leap;
use pressing::Pressing;
use scales::Scales;

use super::graph::{Id, Term};
use super::moves::{Move, Mover};

/// Sums of weights are not exact.
const ROUNDING: f64 = 1e-7;
const FIRST_WORK_PER_VARIABLE: f64 = 5000.0;
/// A round of a kind that is doing well is this fraction of all the work so far.
const ROUND_SHARE: f64 = 0.3;
const FEW_LEVELS: f64 = 200.0;

/// The terms that a spec with an objective is steered by.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) cost: Term,
    /// A variable, and how far the cost is above it.
    pub(super) target: Id,
    pub(super) overshoot: Term,
}

#[derive(Clone, Copy, Debug)]
enum Style {
    /// From that far down the range of temperatures.
    Anneal(f64),
    /// Whether no move may take the cost back above the target.
    Press { is_strict: bool },
}

/// Each with its share of the work, before anything is known.
const STYLES: [(Style, f64); 5] = [
    (Style::Anneal(0.5), 1.0),
    (Style::Press { is_strict: true }, 0.5),
    (Style::Anneal(0.25), 1.5),
    (Style::Anneal(0.0), 1.0),
    (Style::Press { is_strict: false }, 0.3),
];

enum Round {
    Pressing(Pressing),
    Annealing(Annealing),
}

pub(super) struct Strategy {
    goal: Option<Goal>,
    pub(super) best: Option<i64>,
    pub(super) moves: u64,
    scales: Scales,
    /// For pressing, and for annealing.
    bandits: [Bandit; 2],
    /// By style, how well it has lately done, and its work, each part divided by its share then.
    merits: [f64; STYLES.len()],
    clocks: [f64; STYLES.len()],
    style: usize,
    round: Round,
    /// The work when the round began, and the best cost then.
    start: (u64, Option<i64>),
    length: u64,
    /// What the last round of annealing ended with.
    ending: Ending,
    leap: Leap,
}

impl Strategy {
    pub(super) fn new(mover: &mut Mover, goal: Option<Goal>) -> Self {
        let (moves, scales) = (mover.moves(goal.is_some()), Scales::new(&mover.network));
        // Renaming a full bin would shake off its weight, and seem to be progress.
        let pressing: Vec<_> =
            moves.iter().copied().filter(|it| !matches!(it, Move::Relabel(_))).collect();
        let has_constraints = !mover.network.constraints.is_empty();
        Self {
            goal,
            best: None,
            moves: 0,
            round: Round::Pressing(Pressing::new(mover, &scales, None, false)),
            scales,
            bandits: [&pressing, &moves].map(|moves| Bandit::new(moves, has_constraints)),
            merits: [1.0; STYLES.len()],
            clocks: [0.0; STYLES.len()],
            style: 1,
            start: (0, None),
            length: u64::MAX,
            ending: Ending::default(),
            leap: Leap::default(),
        }
    }

    /// Tries one move. True if it was kept.
    pub(super) fn step(&mut self, mover: &mut Mover) -> bool {
        let (bandit, temperature) = match &self.round {
            Round::Pressing(_) => (&mut self.bandits[0], 0.0),
            Round::Annealing(annealing) => (&mut self.bandits[1], annealing.temperature),
        };
        let (work, number) = (mover.network.work, bandit.choose(&mut mover.random));
        let (arm, cost) = (bandit.arms[number], self.goal.map_or(Term::constant(0), |it| it.cost));
        let old_cost = mover.network.of(cost);
        let harm = mover.make(arm.kind).map(|()| {
            self.moves += 1;
            self.scales.sample(mover.network.of(cost) - old_cost, &mut mover.random);
            let tolerance = ROUNDING - temperature * (1.0 - mover.random.f64()).ln();
            if arm.repairs {
                mover.repair(tolerance);
            }
            (mover.harm(), mover.harm() <= tolerance)
        });
        let kept = harm.filter(|it| it.1).map(|it| it.0);
        if kept.is_some() {
            mover.commit()
        } else {
            mover.undo()
        }
        let gain = match kept {
            Some(harm) if harm < -ROUNDING && temperature > 0.0 => {
                (1.0 - harm / temperature).sqrt()
            }
            Some(harm) => f64::from(harm.abs() > ROUNDING),
            None => 0.0,
        };
        bandit.reward(number, gain, mover.network.work - work);
        match (&mut self.round, harm) {
            (Round::Pressing(pressing), _) => {
                pressing.hear(mover, &self.scales, harm.map(|it| it.0));
                if let Some(best) = self.best.filter(|_| self.leap.shorten(mover.network.work)) {
                    self.set_target(mover, best - self.leap.length());
                }
            }
            (Round::Annealing(annealing), Some((harm, is_kept))) => {
                annealing.hear(mover, &self.scales, harm, is_kept)
            }
            (Round::Annealing(_), None) => {}
        }
        kept.is_some()
    }

    /// Notes a better solution, which the variables now hold.
    pub(super) fn improved(&mut self, mover: &mut Mover, cost: i64) {
        let before = self.best.replace(cost);
        if before.is_none() {
            // A little pressing comes first, which also shows how large the changes in cost are.
            (self.start.0, self.length) = (mover.network.work, Self::shortest(mover) / 2);
            self.round = Round::Pressing(Pressing::new(mover, &self.scales, self.goal, true));
        }
        if let Round::Pressing(_) = self.round {
            self.leap.succeed(before.map_or(0, |before| before - cost), mover.network.work);
            self.set_target(mover, cost.saturating_sub(self.leap.length()));
        }
    }

    fn shortest(mover: &Mover) -> u64 {
        (mover.terrain.variable_count() as f64 * FIRST_WORK_PER_VARIABLE).clamp(2e5, 6e6) as u64
    }

    fn set_target(&self, mover: &mut Mover, target: i64) {
        let Some(goal) = self.goal else { return };
        let node = *mover.network.graph.node(goal.target);
        mover.network.set(goal.target, target.clamp(node.low, node.high));
        mover.network.settle();
        mover.commit();
    }

    pub(super) fn is_round_over(&self, mover: &Mover) -> bool {
        let is_cold = matches!(&self.round, Round::Annealing(annealing) if annealing.is_over());
        is_cold || mover.network.work - self.start.0 >= self.length
    }

    pub(super) fn next_round(&mut self, mover: &mut Mover) {
        let (Some(goal), Some(best)) = (self.goal, self.best) else { return };
        let work = mover.network.work;
        if let Round::Annealing(annealing) = &self.round {
            annealing.end(mover, &mut self.ending);
        }
        let merit = &mut self.merits[self.style];
        *merit = *merit * 0.4 + if self.start.1 == self.best { 0.1 } else { 1.0 };
        // A cost with few levels, such as a number of colours, gives annealing no slope to follow.
        let levels =
            (best - mover.network.graph.bounds(goal.cost).0) as f64 / self.scales.change(0.1);
        let is_flat = levels < FEW_LEVELS && mover.network.timetable.is_none();
        let share = |style: usize| match STYLES[style] {
            (Style::Press { .. }, share) if is_flat => 8.0 * share * self.merits[style],
            (_, share) => share * self.merits[style],
        };
        self.clocks[self.style] += (work - self.start.0) as f64 / share(self.style);
        self.style = (0..STYLES.len())
            .min_by(|&a, &b| self.clocks[a].total_cmp(&self.clocks[b]))
            .unwrap_or(0);
        let share = share(self.style).clamp(0.25, 1.0);
        let length = ((work as f64 * ROUND_SHARE * share) as u64).max(Self::shortest(mover));
        (self.start, self.length) = ((work, self.best), length);
        self.round = match STYLES[self.style].0 {
            Style::Press { is_strict } => {
                self.leap = Leap::default();
                self.set_target(mover, best - 1);
                Round::Pressing(Pressing::new(mover, &self.scales, Some(goal), is_strict))
            }
            Style::Anneal(depth) => {
                self.set_target(mover, i64::MAX);

                Round::Annealing(Annealing::new(
                    mover,
                    &self.scales,
                    goal.cost,
                    &self.ending,
                    depth,
                    length,
                ))
            }
        };
    }
}
