//! Seeks a first solution from below, by allowing a little more cost each time that there is none.
//!
//! A plan is often easier to find with no moves to spare than with many, and is then known to be short.

use essence_lang::control::{Control, Halt};

use super::descent::assume;
use super::{Outcome, Problem};
use crate::flat::Bit;
use crate::simplify::passes;

/// The solver first has so much work with no bound.
const WORK_BEFORE: u64 = 2000;
/// A cost with more values is too far to walk up.
const MOST_VALUES: i128 = 128;
const TURN: u64 = 2000;
/// Each step is this fraction of the way come so far.
const STEPS_PER_DOUBLING: i128 = 8;
/// Its work against that with no bound: while it is raising the floor, and otherwise.
const SHARES: [f64; 2] = [3.0, 0.2];

#[derive(Default)]
pub(super) struct Deepening {
    /// What the first cost is proved to be at least.
    pub(super) floor: Option<i128>,
    pub(super) work: u64,
    /// Its work when it last raised the floor.
    raised_at: u64,
}

impl Deepening {
    /// `None` if it is not its turn. It never says that there is no solution at all.
    pub(super) fn turn(
        &mut self,
        problem: &mut Problem,
        control: &Control,
    ) -> Result<Option<Outcome>, Halt> {
        let Some(&cost) = problem.costs.first() else { return Ok(None) };
        let (least, most) = problem.engine.encoder.flat.graph.range(cost);
        let (floor, before) = (self.floor.unwrap_or(least), problem.engine.work());
        let limit = floor + (floor - least) / STEPS_PER_DOUBLING;
        let share = SHARES[usize::from(self.work > 3 * self.raised_at + TURN)];
        let is_due = (before >= WORK_BEFORE || problem.tuning.forced)
            && self.work as f64 <= share * before.saturating_sub(self.work) as f64;
        let applies = problem.tuning.uses(&passes::CORES)
            && problem.guess.is_none()
            && most - least <= MOST_VALUES
            && limit < most;
        if !is_due || !applies {
            return Ok(None);
        }
        let bound = problem.engine.cost_at_most(0, cost, limit);
        let mut assumed = problem.assumptions(true);
        if bound == Bit::FALSE {
            self.floor = Some(limit + 1);
            return Ok(Some(Outcome::Undecided));
        }
        assumed.extend(assume(problem, &[bound], control)?);
        problem.engine.uses_program = false;
        let outcome = problem.engine.solve(&assumed, Some(TURN as i32), control);
        self.work += problem.engine.work() - before;
        Ok(Some(match outcome? {
            Outcome::Impossible => {
                (self.floor, self.raised_at) = (Some(limit + 1), self.work);
                Outcome::Undecided
            }
            outcome => outcome,
        }))
    }
}
