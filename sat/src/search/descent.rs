//! Finds better and better solutions, and proves the last one optimal.
//!
//! The bound leaps further after each success and bisects after a failure. A leap gets only so
//! many conflicts, because a proof just short of the optimum costs nearly as much as the real one.
//! Once the search proves hard, it takes turns with a search near the best, and the turns double.

use essence_lang::control::{Control, Halt};

use super::nearby::Nearby;
use super::{Engine, Outcome, Problem, Wanted};
use crate::Literal;
use crate::encode::catalogue;
use crate::flat::Bit;
use crate::origin::Origin;
use crate::relax::Floor;
use crate::simplify::passes;

const CONFLICTS_PER_LEAP: i32 = 2000;
/// The length of the first turns. A success near the best earns so many tries again.
const FIRST_CONFLICTS: i32 = 4000;
const FIRST_TRIES: u32 = 50;
const MOST_DOUBLINGS: u32 = 18;

#[derive(Default)]
pub(super) struct Descent {
    /// The costs of the best solution so far.
    best: Vec<i64>,
    /// How many of those are proved to be least.
    settled: usize,
    /// The next is proved to be at least this.
    floor: Option<i128>,
    /// A bound that a leap could not decide. Later leaps stay above it.
    too_hard: Option<i128>,
    /// How far below the best the next bound goes, less one.
    leap: i128,
    doublings: u32,
    nearby: Nearby,
    /// How many neighbourhoods are tried before the whole search goes on.
    tries: u32,
}

fn origin(problem: &Problem) -> Origin {
    Origin::new(None, problem.base.objective.as_ref().map(|goal| goal.span).unwrap_or_default())
}

fn assume(problem: &mut Problem, bits: &[Bit], control: &Control) -> Result<Vec<Literal>, Halt> {
    problem.engine.assume(bits, origin(problem), None, control)
}

/// What follows from a bound on the cost at that position.
fn consequence(problem: &mut Problem, position: usize, bound: i128) -> Bit {
    let floor = problem.floor.as_ref().filter(|_| position == 0);
    floor.map_or(Bit::TRUE, |floor| floor.consequence(problem.engine.encoder.graph(), bound))
}

impl Descent {
    pub(super) fn record(&mut self, problem: &Problem, cells: &[i64]) {
        let graph = &problem.engine.encoder.flat.graph;
        let costs: Vec<i64> =
            problem.costs.iter().map(|&cost| graph.evaluate(cost, cells)).collect();
        if let (Some(&old), Some(&new)) = (self.best.get(self.settled), costs.get(self.settled)) {
            self.leap = 2 * (i128::from(old) - i128::from(new)) - 1;
        }
        self.best = costs;
    }

    /// The assumptions that hold the settled costs at their least.
    pub(super) fn settled_bounds(
        &self,
        problem: &mut Problem,
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        let graph = problem.engine.encoder.graph();
        let settled = problem.costs.iter().zip(&self.best).take(self.settled);
        let bits: Vec<Bit> =
            settled.map(|(&cost, &best)| graph.at_most(cost, best.into())).collect();
        assume(problem, &bits, control)
    }

    /// The clause which says that the next solution is better, for display.
    pub(super) fn demand(
        problem: &mut Problem,
        cells: &[i64],
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        let mut bits = vec![];
        for &cost in &problem.costs {
            let encoder = &mut problem.engine.encoder;
            let value = encoder.graph().evaluate(cost, cells);
            encoder.plan_descent(cost, value);
            bits.push(encoder.graph().at_most(cost, i128::from(value) - 1));
        }
        bits.retain(|&bit| bit != Bit::FALSE);
        assume(problem, &bits, control)
    }

    /// The cells of a better solution than `cells`, or `None` once the best is proved optimal.
    pub(super) fn improve(
        &mut self,
        problem: &mut Problem,
        cells: &[i64],
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        while let Some(&cost) = problem.costs.get(self.settled) {
            let best = self.best[self.settled];
            let encoder = &mut problem.engine.encoder;
            let relaxed = problem.floor.as_ref().filter(|_| self.settled == 0).map(Floor::least);
            let floor = *self.floor.get_or_insert(relaxed.unwrap_or(encoder.graph().range(cost).0));
            let least_step = i128::from(best) - 1;
            if least_step < floor {
                (self.settled, self.floor) = (self.settled + 1, None);
                (self.too_hard, self.leap) = (None, 0);
                continue;
            }
            if !problem.tuning.uses(&passes::NEARBY) {
                self.tries = 0;
            }
            let lowest = self.too_hard.map_or(floor, |bound| floor.max(bound + 1));
            let leap = if self.tries > 0 { 0 } else { self.leap };
            let bound = (least_step - leap).max(lowest.midpoint(least_step)).min(least_step);
            encoder.plan_descent(cost, best);
            let bits = [bound, least_step].map(|bound| encoder.graph().at_most(cost, bound));
            let is_leap = bits[0] != bits[1];
            let implied = consequence(problem, self.settled, bound);
            let outcome = match bits[0] == Bit::FALSE || implied == Bit::FALSE {
                true => Outcome::Impossible,
                false => {
                    let assumed =
                        self.assumptions(problem, [bits[0], implied], is_leap, control)?;
                    self.attempt(&mut problem.engine, cells, &assumed, is_leap, control)?
                }
            };
            match outcome {
                Outcome::Found(cells) => return Ok(Some(cells)),
                Outcome::Impossible if is_leap => self.floor = Some(bound + 1),
                Outcome::Impossible => self.floor = Some(best.into()),
                Outcome::Undecided if is_leap => {
                    self.tries = if self.too_hard.is_none() { FIRST_TRIES } else { 0 };
                    (self.too_hard, self.leap) = (Some(bound), 0);
                }
                Outcome::Undecided => {
                    self.tries = FIRST_TRIES << self.doublings;
                    self.doublings = (self.doublings + 1).min(MOST_DOUBLINGS);
                }
            }
        }
        Ok(None)
    }

    fn attempt(
        &mut self,
        engine: &mut Engine,
        best: &[i64],
        assumed: &[Literal],
        is_leap: bool,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        while self.tries > 0 {
            if let Some(cells) = self.nearby.search(engine, best, assumed, control)? {
                self.tries = self.tries.max(FIRST_TRIES);
                return Ok(Outcome::Found(cells));
            }
            self.tries -= 1;
        }
        let conflicts =
            if is_leap { CONFLICTS_PER_LEAP } else { FIRST_CONFLICTS << self.doublings };
        engine.solve(assumed, Some(conflicts), control)
    }

    fn assumptions(
        &self,
        problem: &mut Problem,
        [bound, implied]: [Bit; 2],
        is_leap: bool,
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        let mut assumed = problem.assumptions(true);
        assumed.extend(self.settled_bounds(problem, control)?);
        let mut bound = assume(problem, &[bound], control)?;
        let label = Some(&catalogue::IMPLIED_SUM);
        bound.extend(problem.engine.assume(&[implied], origin(problem), label, control)?);
        let is_last = self.settled + 1 == problem.costs.len();
        if problem.options.wanted == Wanted::One && is_last && !is_leap {
            // Nothing worse will be asked for again, and the solver does more with a fact.
            bound.iter().for_each(|&literal| problem.engine.add(&[literal]));
        } else {
            assumed.extend(bound);
        }
        Ok(assumed)
    }
}
