//! Finds better and better solutions, and proves the last one optimal.
//!
//! No one method is best on all problems, so several take turns on the one solver, and each learns
//! from the clauses of the others. Turns are measured in counted work, and grow as time goes on.
//!
//! In the plain search the bound leaps further after each success and bisects after a failure. A
//! leap gets only so many conflicts, because a proof just short of the optimum costs nearly as much
//! as the real one.

mod cores;

use essence_lang::control::{Control, Halt};

use super::deepening::Deepening;
use super::nearby::Nearby;
use super::{Engine, Outcome, Problem, Wanted};
use crate::Literal;
use crate::flat::{Bit, View};
use crate::origin::Origin;
use crate::simplify::passes;
use cores::Cores;

const CONFLICTS_PER_LEAP: u64 = 2000;
const SHORTEST_TURN: u64 = 1000;
/// A turn is this fraction of all the work so far.
const TURNS_PER_DOUBLING: u64 = 6;
const LONGEST_TURN: u64 = 1 << 28;
/// A search that ends sooner than this would only be held up by diving.
const WORK_BEFORE_DIVING: u64 = 3000;
/// The linear program's share while another solver does without one.
const RIVALLED_SHARE: f64 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    /// Branches by the linear program, and prunes by its bound.
    Linear,
    /// CaDiCaL's own search.
    Plain,
    /// The same, trying the best solution's values first.
    Guided,
    Cores,
    Nearby,
    /// The same, with the linear program.
    Diving,
}

const METHODS: [Method; 6] =
    [Method::Linear, Method::Plain, Method::Guided, Method::Cores, Method::Nearby, Method::Diving];

#[derive(Default)]
pub(super) struct Descent {
    /// The costs of the best solution so far.
    best: Vec<i64>,
    /// How many of those are proved to be least.
    settled: usize,
    stage: Stage,
    pub(super) deepening: Deepening,
    /// Without the linear program, and with it.
    nearby: [Nearby; 2],
    /// The bound that the engine may take for a fact, for as long as this descent goes on.
    granted: Option<Literal>,
    /// Whose turn it was last.
    pub(super) method: super::Method,
}

/// The work on the first cost that is not settled.
#[derive(Default)]
struct Stage {
    /// The cost is proved to be at least this.
    floor: Option<i128>,
    /// A bound that a leap could not decide. Later leaps stay above it.
    too_hard: Option<i128>,
    /// How far below the best the next bound goes, less one.
    leap: i128,
    /// Made when first wanted, and `None` inside if they do not suit the cost.
    cores: Option<Option<Cores>>,
    /// By method, its work so far, each part divided by the share that it then had.
    clocks: [f64; METHODS.len()],
    /// By method, how often its share has been halved for turns that led nowhere.
    setbacks: [f64; METHODS.len()],
    work: u64,
}

fn origin(problem: &Problem) -> Origin {
    Origin::new(None, problem.base.objective.as_ref().map(|goal| goal.span).unwrap_or_default())
}

pub(super) fn assume(
    problem: &mut Problem,
    bits: &[Bit],
    control: &Control,
) -> Result<Vec<Literal>, Halt> {
    problem.engine.assume(bits, origin(problem), None, control)
}

impl Descent {
    /// Notes the costs of a solution that is better than any before, wherever it was found.
    pub(super) fn record_costs(&mut self, costs: Vec<i64>) {
        if let (Some(&old), Some(&new)) = (self.best.get(self.settled), costs.get(self.settled)) {
            self.stage.leap = 2 * (i128::from(old) - i128::from(new)) - 1;
        }
        if self.best.is_empty() {
            self.stage.floor = self.deepening.floor;
        }
        self.best = costs;
    }

    /// Another solver has proved these costs least.
    pub(super) fn conclude(&mut self, costs: Vec<i64>) {
        (self.settled, self.best) = (costs.len(), costs);
    }

    /// What the first cost is proved to be at least.
    pub(super) fn floor(&self) -> Option<i128> {
        let best = i128::from(*self.best.first()?);
        if self.settled > 0 { Some(best) } else { self.stage.floor.map(|floor| floor.min(best)) }
    }

    /// The assumptions that hold the settled costs at their least.
    pub(super) fn settled_bounds(
        &self,
        problem: &mut Problem,
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        let settled = problem.costs.iter().zip(&self.best).take(self.settled).enumerate();
        let bits: Vec<Bit> = settled
            .map(|(at, (&cost, &best))| problem.engine.cost_at_most(at, cost, best.into()))
            .collect();
        assume(problem, &bits, control)
    }

    /// The clause which says that the next solution is better, for display.
    pub(super) fn demand(
        problem: &mut Problem,
        cells: &[i64],
        control: &Control,
    ) -> Result<Vec<Literal>, Halt> {
        let mut bits = vec![];
        for (&cost, value) in problem.costs.iter().zip(problem.costs_of(cells)) {
            problem.engine.encoder.plan_descent(cost, value);
            bits.push(problem.engine.cost_at_most(bits.len(), cost, i128::from(value) - 1));
        }
        bits.retain(|&bit| bit != Bit::FALSE);
        assume(problem, &bits, control)
    }

    /// Gives one method a turn. `Impossible` once the best is proved optimal. `cells` are the best
    /// solution's, if they are known.
    pub(super) fn turn(
        &mut self,
        problem: &mut Problem,
        cells: Option<&[i64]>,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let Some(&cost) = problem.costs.get(self.settled) else { return Ok(Outcome::Impossible) };
        problem.engine.grant_only(self.granted.as_slice());
        let best = self.best[self.settled];
        let proved = problem.engine.least(cost).max(self.stage.floor.unwrap_or(i128::MIN));
        self.stage.floor = Some(proved);
        if proved >= best.into() {
            (self.settled, self.stage) = (self.settled + 1, Stage::default());
            return Ok(Outcome::Undecided);
        }
        problem.engine.encoder.plan_descent(cost, best);
        if problem.relax_if_hard(self.best.first().copied(), control)? {
            return Ok(Outcome::Undecided);
        }
        let shares = METHODS.map(|method| {
            let share = self.share(method, problem, cost, cells.is_some());
            match method {
                Method::Linear if share > 0.0 && problem.is_rivalled => RIVALLED_SHARE,
                _ => share / self.stage.setbacks[method as usize].exp2(),
            }
        });
        let open = (0..METHODS.len()).filter(|&position| shares[position] > 0.0);
        let clocks = self.stage.clocks;
        let position = open.min_by(|&a, &b| clocks[a].total_cmp(&clocks[b])).unwrap_or_default();
        let (method, share) = (METHODS[position], shares[position]);
        let length = (self.stage.work / TURNS_PER_DOUBLING).clamp(SHORTEST_TURN, LONGEST_TURN);
        let length =
            ((length as f64 * share.clamp(0.25, 4.0)) as u64).min(problem.work_until_hard());
        let cores_floor =
            |stage: &Stage| stage.cores.iter().flatten().next().map_or(0, |cores| cores.floor);
        let (before, effort, pruned, raised) = (
            problem.engine.work(),
            problem.engine.effort,
            problem.engine.program_conflicts,
            cores_floor(&self.stage),
        );
        self.method = match method {
            Method::Linear => super::Method::Linear,
            Method::Nearby | Method::Diving => super::Method::Nearby,
            Method::Plain | Method::Guided | Method::Cores => super::Method::Solver,
        };
        problem.engine.uses_program = matches!(method, Method::Linear | Method::Diving);
        problem.engine.follow_best(method == Method::Guided);
        let outcome = match (method, cells) {
            (Method::Cores, _) => self.raise_floor(problem, cost, length, control),
            (Method::Nearby | Method::Diving, Some(cells)) => {
                self.search_nearby(problem, cost, cells, length, control)
            }
            _ => self.search(problem, cost, method != Method::Linear, length, control),
        };
        problem.engine.follow_best(false);
        let work = problem.engine.work() - before;
        // A method that succeeds is charged less, so it tends to go on.
        let discount = if matches!(outcome, Ok(Outcome::Found(_))) { 0.25 } else { 1.0 };
        let (pruned, conflicts) = (
            problem.engine.program_conflicts - pruned,
            problem.engine.effort.conflicts - effort.conflicts,
        );
        let (gained, left) =
            (cores_floor(&self.stage) - raised, i128::from(best) - cores_floor(&self.stage));
        let (setback, most) = match method {
            _ if discount < 1.0 => (-1.0, 0.0),
            Method::Linear if 10 * pruned > conflicts && 200 * pruned > work => (-1.0, 5.0),
            Method::Linear
                if 8 * (problem.engine.least(cost) - proved) >= i128::from(best) - proved =>
            {
                (-1.0, 5.0)
            }
            Method::Linear => (1.0, 5.0),
            Method::Cores if 8 * gained >= left => (-1.0, 4.0),
            Method::Cores => (1.0, 4.0),
            Method::Nearby | Method::Guided => (0.5, 2.0),
            Method::Diving => (1.0, 4.0),
            Method::Plain => (0.0, 0.0),
        };
        let setbacks = &mut self.stage.setbacks[position];
        *setbacks = (*setbacks + setback).clamp(0.0, most);
        self.stage.work += work;
        self.stage.clocks[position] += discount * work as f64 / share;
        outcome
    }

    /// The method's share of the work, against the others'.
    fn share(&mut self, method: Method, problem: &mut Problem, cost: View, has_cells: bool) -> f64 {
        let is_hard = problem.is_hard();
        let uses = |pass| is_hard && problem.tuning.uses(pass);
        // How much of the way from the cost's least value to the best the linear program has come.
        let least = problem.engine.encoder.flat.graph.range(cost).0 as f64;
        let relaxed = problem.relaxed_floor.filter(|_| self.settled == 0);
        let closed = relaxed.map(|it| {
            (it.max(problem.engine.least(cost) as f64) - least) / (self.best[0] as f64 - least)
        });
        let is_linear = closed.is_some_and(|closed| closed > 0.6);
        let minor = if is_linear { 0.25 } else { 1.0 };
        match method {
            Method::Linear if is_linear => 4.0,
            Method::Linear => closed.map_or(0.0, |closed| closed.max(0.3)),
            Method::Plain => minor,
            Method::Guided if uses(&passes::PHASES) => minor,
            Method::Nearby if uses(&passes::NEARBY) && has_cells => 0.5 * minor,
            Method::Cores if uses(&passes::CORES) => {
                let cores = self
                    .stage
                    .cores
                    .get_or_insert_with(|| Cores::new(problem.engine.encoder.graph(), cost));
                cores.as_ref().map_or(0.0, |_| minor)
            }
            Method::Diving
                if uses(&passes::NEARBY)
                    && has_cells
                    && is_linear
                    && self.stage.work >= WORK_BEFORE_DIVING =>
            {
                2.0
            }
            Method::Guided | Method::Nearby | Method::Diving | Method::Cores => 0.0,
        }
    }

    fn search(
        &mut self,
        problem: &mut Problem,
        cost: View,
        may_leap: bool,
        length: u64,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let least_step = i128::from(self.best[self.settled]) - 1;
        let floor = self.stage.floor.unwrap_or(least_step);
        let lowest = self.stage.too_hard.map_or(floor, |bound| floor.max(bound + 1));
        let leap = if may_leap { self.stage.leap } else { 0 };
        let bound = (least_step - leap).max(lowest.midpoint(least_step)).min(least_step);
        let bits =
            [bound, least_step].map(|bound| problem.engine.cost_at_most(self.settled, cost, bound));
        let is_leap = bits[0] != bits[1];
        let conflicts = if is_leap { length.min(CONFLICTS_PER_LEAP) } else { length };
        let outcome = match self.assumptions(problem, bits[0], is_leap, control)? {
            Some(assumed) => problem.engine.solve(&assumed, Some(conflicts as i32), control)?,
            None => Outcome::Impossible,
        };
        match outcome {
            Outcome::Found(_) => return Ok(outcome),
            Outcome::Impossible if is_leap => self.stage.floor = Some(bound + 1),
            Outcome::Impossible => self.stage.floor = Some(least_step + 1),
            Outcome::Undecided if is_leap => {
                (self.stage.too_hard, self.stage.leap) = (Some(bound), 0)
            }
            Outcome::Undecided => {}
        }
        Ok(Outcome::Undecided)
    }

    fn search_nearby(
        &mut self,
        problem: &mut Problem,
        cost: View,
        cells: &[i64],
        length: u64,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let better = problem.engine.cost_at_most(
            self.settled,
            cost,
            i128::from(self.best[self.settled]) - 1,
        );
        let Some(assumed) = self.assumptions(problem, better, false, control)? else {
            return self.search(problem, cost, false, length, control);
        };
        let engine: &mut Engine = &mut problem.engine;
        let end = engine.work() + length;
        while engine.work() < end {
            engine.charge(1);
            if let Some(cells) = self.nearby[usize::from(engine.uses_program)].search(
                engine,
                &problem.base,
                cells,
                &assumed,
                control,
            )? {
                return Ok(Outcome::Found(cells));
            }
        }
        Ok(Outcome::Undecided)
    }

    fn raise_floor(
        &mut self,
        problem: &mut Problem,
        cost: View,
        length: u64,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let assumed = self.assumptions(problem, Bit::TRUE, true, control)?.unwrap_or_default();
        let (best, origin) = (self.best[self.settled], origin(problem));
        let (engine, Stage { cores, floor, .. }) = (&mut problem.engine, &mut self.stage);
        let Some(Some(cores)) = cores else { return Ok(Outcome::Undecided) };
        let end = engine.work() + length;
        while engine.work() < end && *floor < Some(best.into()) {
            let conflicts = (end - engine.work()) as i32;
            match cores.step(engine, &assumed, conflicts, origin, control)? {
                Outcome::Found(cells)
                    if engine.encoder.flat.graph.evaluate(cost, &cells) < best =>
                {
                    return Ok(Outcome::Found(cells));
                }
                Outcome::Impossible => *floor = Some(best.into()),
                _ => *floor = Some(cores.floor).max(*floor),
            }
        }
        Ok(Outcome::Undecided)
    }

    /// `None` if the bound cannot hold.
    fn assumptions(
        &mut self,
        problem: &mut Problem,
        bound: Bit,
        is_passing: bool,
        control: &Control,
    ) -> Result<Option<Vec<Literal>>, Halt> {
        if bound == Bit::FALSE {
            return Ok(None);
        }
        let mut assumed = problem.assumptions(true);
        assumed.extend(self.settled_bounds(problem, control)?);
        let bound = assume(problem, &[bound], control)?;
        let is_last = self.settled + 1 == problem.costs.len();
        // It costs an exploration what the solver has learnt, so an easy one does without.
        let pays = problem.options.wanted == Wanted::One
            || problem.is_hard() && !problem.engine.is_watched();
        match bound[..] {
            [bound] if pays && is_last && !is_passing => {
                problem.engine.grant(bound);
                self.granted = Some(bound);
            }
            _ => assumed.extend(bound),
        }
        assumed.extend(self.granted);
        Ok(Some(assumed))
    }
}
