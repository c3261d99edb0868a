//! Moves from one solution to another that is far from those seen, or that a seed picks.
//!
//! Each cell gets a wish, such as "none of the values seen here". The wishes are assumed, and
//! those that the solver blames are dropped until the rest can hold. Every question has a limit
//! on its conflicts, so the result is the same on every run, and the start is always there to fall
//! back on.

use essence_lang::control::{Control, Halt};
use essence_lang::instance::Solution;
use essence_lang::model::{Model, Variable};
use essence_lang::value::IntSet;
use fastrand::Rng;
use itertools::Itertools;

use crate::flat::{Bit, NodeId};
use crate::origin::Origin;
use crate::search::listing::Listing;
use crate::search::{Engine, Outcome, Problem, Search};
use crate::{Literal, Tuning};

const ATTEMPTS: usize = 6;
const CONFLICTS_PER_QUESTION: i32 = 300;
/// The work of all attempts, in wishes put to the solver. A question that it cannot settle counts
/// for `UNDECIDED` more.
const ALLOWANCE: usize = 600_000;
const UNDECIDED: usize = 20_000;
/// Older solutions are still ruled out, but do not repel.
const MOST_REMEMBERED: usize = 64;
/// Up to so many cells in all the solutions seen, a greater distance is asked for outright.
const MOST_COUNTED: usize = 2000;

/// A seed picks so many solutions, and the solver goes on from wherever that leaves it.
const MOST_SEEDED: usize = 16;
/// A random start is a long way from the optimum of a model with more cells than this.
const LARGEST_SEEDED_DESCENT: usize = 500;

impl Search {
    /// While it is on, each step goes as far from the solutions before it as a short search can.
    /// With an objective, that starts once the optimum is proved. A reset turns it off.
    pub fn set_diverse(&mut self, on: bool) {
        self.walk.is_diverse = on;
    }
}

/// The solution to give in place of `cells`, which the solver has just found under `assumed` and
/// after `number` others. It is another only with a seed, or if it is to be diverse.
pub(super) fn redirect(
    cells: Vec<i64>,
    (number, is_diverse): (usize, bool),
    assumed: &[Literal],
    listing: &Listing,
    problem: &mut Problem,
    control: &Control,
) -> Result<Vec<i64>, Halt> {
    let model = problem.model().clone();
    let Problem { engine, tuning, .. } = problem;
    let is_far = is_diverse && number > 0;
    let is_costly =
        number == 0 && model.objective.is_some() && engine.decisions.len() > LARGEST_SEEDED_DESCENT;
    if !is_far && (tuning.seed == 0 || number >= MOST_SEEDED || is_costly) {
        return Ok(cells);
    }
    let (conditions, seen) = listing.surroundings(engine, control)?;
    let random = Rng::with_seed(Rng::with_seed(tuning.seed).u64(..) ^ number as u64);
    let assumed = &[assumed, &conditions].concat();
    let spread = Spread { engine, model: &model, tuning, assumed, random, control };
    if is_far { spread.away(cells, seen) } else { spread.anywhere(cells) }
}

struct Spread<'a> {
    engine: &'a mut Engine,
    model: &'a Model,
    tuning: &'a Tuning,
    /// What any answer must keep to.
    assumed: &'a [Literal],
    random: Rng,
    control: &'a Control,
}

impl<'a> Spread<'a> {
    /// A solution that is near values picked at random.
    fn anywhere(mut self, start: Vec<i64>) -> Result<Vec<i64>, Halt> {
        self.tidily(|this| {
            let wishes = this.cells().into_iter().map(|(cell, variable)| {
                let values = &variable.domain.values;
                let value = values.nth(this.random.usize(..values.len().max(1) as usize));
                (cell, value.into_iter().collect())
            });
            let wishes = wishes.collect();
            Ok(this.grant(wishes, &mut (ALLOWANCE / ATTEMPTS))?.unwrap_or(start))
        })
    }

    /// A solution whose nearest among `seen` is as far as a short search can get it.
    fn away(mut self, start: Vec<i64>, seen: &[Vec<i64>]) -> Result<Vec<i64>, Halt> {
        let (seen, model) = (&seen[seen.len().saturating_sub(MOST_REMEMBERED)..], self.model);
        let solutions: Vec<Solution> =
            seen.iter().map(|cells| model.solution(cells)).try_collect()?;
        let tuning = self.tuning;
        let merit = |cells: &[i64]| {
            let own = model.solution(cells)?;
            let distances = solutions
                .iter()
                .map(|other| tuning.distance(&model.instance.spec, &own, other))
                .collect_vec();
            Ok::<_, Halt>((distances.iter().copied().min(), distances.iter().sum::<usize>()))
        };
        self.tidily(|this| {
            let (mut best, mut allowance) = ((merit(&start)?, start), ALLOWANCE);
            let mut consider = |cells: Vec<i64>| {
                let candidate = (merit(&cells)?, cells);
                best = if candidate.0 > best.0 { candidate } else { best.clone() };
                Ok::<_, Halt>(best.1.clone())
            };
            let mut latest = None;
            for attempt in 0..ATTEMPTS {
                let wishes = this.wishes(seen, attempt % 3 == 2);
                latest =
                    this.grant(wishes, &mut allowance)?.map(&mut consider).transpose()?.or(latest);
                if allowance == 0 {
                    break;
                }
            }
            while let Some(cells) =
                latest.filter(|_| this.engine.decisions.len() * seen.len() <= MOST_COUNTED)
            {
                latest = this.farther(&cells, seen)?;
                latest.clone().map(&mut consider).transpose()?;
            }
            Ok(best.1)
        })
    }

    /// Leaves the solver holding the result, and the formula without the clauses of any wish.
    fn tidily(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<Vec<i64>, Halt>,
    ) -> Result<Vec<i64>, Halt> {
        let before = self.engine.encoder.checkpoint();
        let result = work(self);
        self.engine.roll_back(before);
        let cells = result?;
        let kept =
            [self.assumed, &self.engine.keeping(&self.engine.decisions.clone(), &cells)].concat();
        Ok(match self.engine.solve(&kept, None, self.control)? {
            Outcome::Found(again) => again,
            _ => cells,
        })
    }

    /// The cells that tell solutions apart, in a random order.
    fn cells(&mut self) -> Vec<(usize, &'a Variable)> {
        let variables = &self.model.variables;
        let owner = |cell| &variables[variables.partition_point(|it| it.first_cell <= cell) - 1];
        let mut cells = self.engine.decisions.iter().map(|&cell| (cell, owner(cell))).collect_vec();
        self.random.shuffle(&mut cells);
        cells
    }

    /// For each cell, the values that weigh least. A solution weighs more each time that a wish
    /// has to agree with it, which keeps the distances even.
    ///
    /// The slots of a set may all change while its members only move along. So if `is_pooled`, a
    /// value that was in any cell of the variable is avoided first.
    fn wishes(&mut self, seen: &[Vec<i64>], is_pooled: bool) -> Vec<(usize, IntSet)> {
        let (cells, mut agreements) = (self.cells(), vec![0i32; seen.len()]);
        let unused = |variable: &Variable| {
            let cells = variable.first_cell..variable.first_cell + variable.cell_count();
            let used: IntSet =
                seen.iter().flat_map(|it| it[cells.clone()].iter().copied()).collect();
            (variable.first_cell, variable.domain.values.difference(&used))
        };
        let pooled = self.model.variables.iter().filter(|it| is_pooled && it.cell_count() > 0);
        let unused: rustc_hash::FxHashMap<_, _> = pooled.map(unused).collect();
        let wish = |(cell, variable): (usize, &Variable)| {
            if let Some(unused) = unused.get(&variable.first_cell).filter(|it| !it.is_empty()) {
                return (cell, unused.clone());
            }
            let used: IntSet = seen.iter().map(|cells| cells[cell]).collect();
            let fresh = variable.domain.values.difference(&used);
            if !fresh.is_empty() {
                return (cell, fresh);
            }
            let most = agreements.iter().copied().max().unwrap_or(0);
            let weight = |value: &i64| {
                let alike = seen.iter().zip(&agreements).filter(|(cells, _)| cells[cell] == *value);
                alike
                    .map(|(_, agreed)| {
                        (1u64 << 32).checked_shr((most - agreed) as u32).unwrap_or(0)
                    })
                    .sum::<u64>()
            };
            let lightest = used.iter().min_set_by_key(weight);
            let value = lightest[self.random.usize(..lightest.len())];
            seen.iter()
                .zip(&mut agreements)
                .for_each(|(it, agreed)| *agreed += i32::from(it[cell] == value));
            (cell, IntSet::range(value, value))
        };
        cells.into_iter().map(wish).collect()
    }

    /// A solution in which as many cells as is easy have a value that was wished for.
    fn grant(
        &mut self,
        wishes: Vec<(usize, IntSet)>,
        allowance: &mut usize,
    ) -> Result<Option<Vec<i64>>, Halt> {
        let graph = self.engine.encoder.graph();
        let bits =
            wishes.iter().map(|(cell, values)| graph.within(NodeId::of_cell(*cell).into(), values));
        let bits = bits.filter(|bit| *bit != Bit::FALSE).collect_vec();
        let mut open = self.engine.assume(&bits, Origin::default(), None, self.control)?;
        while !open.is_empty() {
            *allowance = allowance.saturating_sub(open.len());
            let asked = [self.assumed, &open].concat();
            let mut keep = if *allowance == 0 { open.len() * 7 / 8 } else { open.len() };
            match self.engine.solve(&asked, Some(CONFLICTS_PER_QUESTION), self.control)? {
                Outcome::Found(cells) => return Ok(Some(cells)),
                Outcome::Undecided => {
                    *allowance = allowance.saturating_sub(UNDECIDED);
                    keep = open.len() * 2 / 3;
                }
                Outcome::Impossible => {
                    let blamed = (0..open.len())
                        .filter(|at| self.engine.is_in_proof(open[*at]))
                        .collect_vec();
                    let dropped = blamed.iter().rev().take(1 + blamed.len() / 8);
                    dropped.for_each(|at| _ = open.remove(*at));
                    keep = if blamed.is_empty() { 0 } else { keep };
                }
            }
            open.truncate(keep);
        }
        Ok(None)
    }

    /// A solution that differs from each of `seen` in more cells than `cells` does from its nearest.
    fn farther(&mut self, cells: &[i64], seen: &[Vec<i64>]) -> Result<Option<Vec<i64>>, Halt> {
        let decisions = self.engine.decisions.clone();
        let shared =
            |other: &Vec<i64>| decisions.iter().filter(|at| other[**at] == cells[**at]).count();
        let most = seen.iter().map(shared).max().unwrap_or(0) as i128 - 1;
        let graph = self.engine.encoder.graph();
        let bounds = seen.iter().map(|other| {
            let agrees =
                |at: &usize| graph.equals(NodeId::of_cell(*at).into(), other[*at].into()).into();
            let agreements = decisions.iter().map(agrees).collect_vec();
            let count = graph.sum(&agreements);
            graph.at_most(count, most)
        });
        let bounds = bounds.collect_vec();
        if bounds.is_empty() || bounds.contains(&Bit::FALSE) {
            return Ok(None);
        }
        let bounds = self.engine.assume(&bounds, Origin::default(), None, self.control)?;
        let asked = [self.assumed, &bounds].concat();
        Ok(match self.engine.solve(&asked, Some(CONFLICTS_PER_QUESTION), self.control)? {
            Outcome::Found(cells) => Some(cells),
            _ => None,
        })
    }
}
