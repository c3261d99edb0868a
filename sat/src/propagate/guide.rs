//! Keeps the linear program in step with the search, draws on its bound, and branches by its values.

use super::bounds::{NEVER, Side, Time};
use super::{Failure, Inequality, Source, Theory};
use crate::Literal;
use crate::relax::{Program, Status};

/// A value this near to a whole number counts as one.
const WHOLE: f64 = 1e-4;
/// From this fraction on, the upper branch goes first, since it tends to decide more.
const ROUNDED_UP: f64 = 0.3;
/// Under more assumptions, the question is a passing one and not worth new cuts.
const FEW_ASSUMPTIONS: usize = 8;
/// The work of one solution, before any decision and after some.
const ROOT_WORK: u64 = 60_000_000;
const NODE_WORK: u64 = 20_000_000;

/// A linear program, and the integers that it speaks of.
pub(crate) struct Relaxed {
    pub(crate) program: Program,
    pub(crate) columns: Vec<Side>,
    /// What the program's objective equals.
    pub(crate) cost: Option<Side>,
}

/// How much the bound has risen on average for each unit by which a branch moved a column.
#[derive(Clone, Copy, Default)]
struct Gain {
    total: f64,
    count: f64,
}

/// A decision whose gain is still to be seen.
struct Branch {
    column: usize,
    is_up: bool,
    distance: f64,
    bound: f64,
}

pub(super) struct Guide {
    program: Program,
    columns: Vec<Side>,
    /// By integer.
    column_of: Vec<Option<u32>>,
    cost: Option<Side>,
    pub(super) source: Source,
    /// The time up to which the program's solution is known to be within the bounds.
    valid_until: Time,
    is_optimal: bool,
    /// By column, downwards and upwards.
    gains: Vec<[Gain; 2]>,
    all_gains: Gain,
    branch: Option<Branch>,
    /// Where the search for a column to set goes on, once none is fractional.
    cursor: usize,
}

impl Guide {
    pub(super) fn new(relaxed: &Relaxed, source: Source) -> Self {
        let Relaxed { program, columns, cost } = relaxed;
        let integers = columns.iter().map(|side| side.integer() + 1).max().unwrap_or(0);
        let mut column_of = vec![None; integers];
        (0..).zip(columns).for_each(|(column, side)| column_of[side.integer()] = Some(column));
        Self {
            program: program.clone(),
            columns: columns.clone(),
            column_of,
            cost: *cost,
            source,
            valid_until: NEVER,
            is_optimal: false,
            gains: vec![Default::default(); columns.len()],
            all_gains: Gain::default(),
            branch: None,
            cursor: 0,
        }
    }

    /// The trail now ends at that time. If bounds were loosened, the solution is no longer optimal.
    pub(super) fn rewind(&mut self, time: Time, is_loosened: bool) {
        if is_loosened {
            (self.valid_until, self.branch) = (NEVER, None);
        } else if self.valid_until != NEVER {
            self.valid_until = time;
        }
    }

    fn value_of(&self, side: Side) -> Option<f64> {
        let value = self.program.value((*self.column_of.get(side.integer())?)? as usize);
        Some(if side.is_negated() { -value } else { value })
    }

    fn learn_gain(&mut self, bound: f64) {
        if let Some(branch) = self.branch.take().filter(|_| bound.is_finite()) {
            let gain = (bound - branch.bound).max(0.0) / branch.distance;
            for record in
                [&mut self.gains[branch.column][usize::from(branch.is_up)], &mut self.all_gains]
            {
                *record = Gain { total: record.total + gain, count: record.count + 1.0 };
            }
        }
    }

    /// How much branching on a column with that fraction promises.
    fn promise(&self, column: usize, fraction: f64) -> f64 {
        let usual = (self.all_gains.total + 1e-3) / (self.all_gains.count + 1.0);
        // A column that has not been tried is taken to be a good one, so that it will be.
        let mean = |gain: Gain| (gain.total + usual * 0.5) / (gain.count + 0.25);
        let [down, up] = self.gains[column];
        (mean(down) * fraction) * (mean(up) * (1.0 - fraction))
    }
}

impl Theory {
    /// Solves the program again if a bound has cut off its solution. True if that led to a change.
    pub(super) fn consult_program(&mut self) -> Result<bool, Failure> {
        let level = self.levels.len();
        let is_wanted = self.uses_program && (level == 0 || level >= self.assumptions);
        let Some(mut guide) = self.guide.take_if(|_| is_wanted) else { return Ok(false) };
        let work = guide.program.work();
        let certificate = self.solve_program(&mut guide);
        self.program_work += guide.program.work() - work;
        self.guide = Some(guide);
        let before = self.bounds.now();
        certificate
            .map_or(Ok(()), |inequality| self.apply(inequality))
            .inspect_err(|_| self.program_conflicts += 1)?;
        Ok(self.bounds.now() > before)
    }

    fn solve_program(&self, guide: &mut Guide) -> Option<Inequality> {
        let bounds = &self.bounds;
        let changes = bounds.trail.get(guide.valid_until as usize..);
        let is_current = changes.is_some_and(|changes| {
            changes.iter().all(|change| {
                let is_met = |value: f64| value >= change.bound.least as f64 - WHOLE;
                Some(-change.bound.side) != guide.cost
                    && guide.value_of(change.bound.side).is_none_or(is_met)
            })
        });
        guide.valid_until = bounds.now();
        if is_current {
            return None;
        }
        let is_root = self.levels.len() <= self.assumptions.min(FEW_ASSUMPTIONS);
        for (column, &side) in guide.columns.iter().enumerate() {
            guide.program.confine(column, bounds.low(side), bounds.high(side));
            if is_root {
                guide.program.confine_for_good(
                    column,
                    bounds.lasting(side),
                    -bounds.lasting(-side),
                );
            }
        }
        let ceiling = guide.cost.map_or(f64::INFINITY, |cost| bounds.high(cost) as f64);
        let most_work = guide.program.work() + if is_root { ROOT_WORK } else { NODE_WORK };
        let status = guide.program.solve(ceiling, most_work, is_root, &|| self.is_stopped());
        (guide.is_optimal, guide.cursor) = (status == Status::Optimal, 0);
        let bound = if status == Status::Infeasible { ceiling } else { guide.program.bound() };
        guide.learn_gain(bound.min(ceiling + 1.0));
        let raises_cost = guide.cost.is_some_and(|cost| bound > bounds.low(cost) as f64 + WHOLE);
        let is_telling = status == Status::Infeasible
            || guide.cost.is_some() && (is_root && raises_cost || guide.program.rules_out(ceiling));
        let sum = is_telling.then(|| guide.program.certificate(status))??;
        let term = |&(column, factor): &(usize, i64)| {
            (guide.columns[column].negated_if(factor < 0), factor.abs())
        };
        let mut terms: Vec<(Side, i64)> = sum.terms.iter().map(term).collect();
        if let Some(cost) = guide.cost.filter(|_| sum.objective != 0) {
            // The cost may be a column too, and an inequality names each integer once.
            let own = terms.iter().position(|term| term.0.integer() == cost.integer());
            let own = own.map(|position| terms.swap_remove(position));
            let factor = own.map_or(0, |own| if own.0 == cost { own.1 } else { -own.1 });
            let factor = factor.checked_sub(sum.objective)?;
            terms.extend((factor != 0).then(|| (cost.negated_if(factor < 0), factor.abs())));
        }
        Some(Inequality { condition: None, terms, most: sum.most })
    }

    fn solved_guide(&self) -> Option<&Guide> {
        let guide = self.guide.as_deref().filter(|_| self.uses_program)?;
        (guide.is_optimal && guide.valid_until != NEVER).then_some(guide)
    }

    /// The side's value in the program's solution, rounded.
    pub(super) fn suggested(&self, side: Side) -> Option<i64> {
        Some(self.solved_guide()?.value_of(side)?.round() as i64)
    }

    /// The open literal for exactly that bound.
    fn open_literal(&self, side: Side, least: i64) -> Option<Literal> {
        let (rung, literal) = self.literals.rung_from(side.at_least(least))?;
        (rung == least && self.literals.truth(literal).is_none()).then_some(literal)
    }

    /// Splits the most promising fractional column, or else follows the program's solution.
    pub(super) fn branch(&mut self) -> Option<Literal> {
        let guide = self.solved_guide()?;
        let mut best: Option<(f64, usize, Literal)> = None;
        for column in guide.program.basic_columns().filter(|_| guide.cursor == 0) {
            let value = guide.program.value(column);
            let fraction = value - value.floor();
            if (WHOLE..1.0 - WHOLE).contains(&fraction)
                && let Some(up) = self.open_literal(guide.columns[column], value.ceil() as i64)
                && best.is_none_or(|best| guide.promise(column, fraction) > best.0)
            {
                best = Some((guide.promise(column, fraction), column, up));
            }
        }
        let Some((_, column, up)) = best else { return self.follow_solution() };
        let (value, bound) = (guide.program.value(column), guide.program.bound());
        let fraction = value - value.floor();
        let is_up = fraction >= ROUNDED_UP;
        let distance = if is_up { 1.0 - fraction } else { fraction };
        self.guide.as_mut()?.branch = Some(Branch { column, is_up, distance, bound });
        Some(if is_up { up } else { !up })
    }

    /// Lower bounds go first, since setting a Boolean tends to decide more than clearing one.
    fn follow_solution(&mut self) -> Option<Literal> {
        let guide = self.solved_guide()?;
        let count = guide.columns.len();
        let (cursor, literal) = (guide.cursor..2 * count)
            .find_map(|cursor| {
                let side = guide.columns[cursor % count].negated_if(cursor >= count);
                let most = (guide.value_of(side)? + WHOLE).floor() as i64;
                let (_, literal) = self.literals.rung_up_to(side, most)?;
                self.literals.truth(literal).is_none().then_some((cursor, literal))
            })
            .unzip();
        self.guide.as_mut()?.cursor = cursor.map_or(2 * count, |cursor| cursor + 1);
        literal
    }
}
