//! Lists assignments, each once, by blocking those that have been found.
//!
//! Blocking clauses would slow the solver more and more. So when a region of the search space has
//! too many, it is cut in two, and only the half that is being searched keeps its clauses.

use essence_lang::control::{Control, Halt};

use super::{Engine, Outcome};
use crate::Literal;
use crate::flat::Bit;
use crate::origin::Origin;

const MOST_BLOCKED: usize = 512;
/// Fewer are blocked at once where so many would hold more values than this between them.
const MOST_VALUES: usize = 1 << 21;
const ALWAYS_BLOCKED: usize = 8;

#[derive(Default)]
struct Region {
    conditions: Vec<Bit>,
    found: Vec<Vec<i64>>,
    /// The solver has clauses against so many of them, which hang on the selector.
    blocked: usize,
    selector: Option<Literal>,
    /// Which of the engine's solvers that is.
    generation: u32,
}

/// The regions that are still to be searched. The last is the current one.
pub(super) struct Listing(Vec<Region>);

impl Region {
    fn retire(&self, engine: &mut Engine) {
        if let Some(selector) = self.selector.filter(|_| self.generation == engine.generation) {
            engine.retire(selector);
        }
    }

    /// The cell and the bound on it that divide what has been found most evenly.
    fn fairest_cut(&self, cells: &[usize]) -> Option<(usize, i64)> {
        let mut values = vec![];
        let cuts = cells.iter().map(|&cell| {
            values.clear();
            values.extend(self.found.iter().map(|found| found[cell]));
            let median = *values.select_nth_unstable(self.found.len() / 2).1;
            [median, median.saturating_sub(1)].map(|limit| {
                let below = values.iter().filter(|&&value| value <= limit).count();
                (below.min(values.len() - below), cell, limit)
            })
        });
        cuts.flatten().max().filter(|cut| cut.0 > 0).map(|(_, cell, limit)| (cell, limit))
    }
}

impl Listing {
    pub(super) fn new() -> Self {
        Self(vec![Region::default()])
    }

    /// Notes the first assignment, or the one that `next` last gave.
    pub(super) fn record(&mut self, cells: Vec<i64>) {
        if let Some(region) = self.0.last_mut() {
            region.found.push(cells);
        }
    }

    /// An assignment that has not been recorded.
    pub(super) fn next(
        &mut self,
        engine: &mut Engine,
        assumptions: &[Literal],
        control: &Control,
    ) -> Result<Option<Vec<i64>>, Halt> {
        self.cut_if_crowded(engine);
        while let Some(region) = self.0.last_mut() {
            if region.generation != engine.generation {
                (region.blocked, region.selector, region.generation) = (0, None, engine.generation);
            }
            for cells in &region.found[region.blocked..] {
                let mut clause = engine.blocking(cells);
                clause.push(!*region.selector.get_or_insert_with(|| engine.passing_switch()));
                engine.add(&clause);
            }
            region.blocked = region.found.len();
            let conditions = engine.assume(&region.conditions, Origin::default(), None, control)?;
            let assumed = [assumptions, region.selector.as_slice(), &conditions].concat();
            if let Outcome::Found(cells) = engine.solve(&assumed, None, control)? {
                return Ok(Some(cells));
            }
            region.retire(engine);
            self.0.pop();
        }
        Ok(None)
    }

    /// After `next` has given an assignment: what else it had to assume, and those it had to avoid.
    pub(super) fn surroundings(
        &self,
        engine: &mut Engine,
        control: &Control,
    ) -> Result<(Vec<Literal>, &[Vec<i64>]), Halt> {
        let Some(region) = self.0.last() else { return Ok((vec![], &[])) };
        let conditions = engine.assume(&region.conditions, Origin::default(), None, control)?;
        Ok(([region.selector.as_slice(), &conditions].concat(), &region.found))
    }

    fn cut_if_crowded(&mut self, engine: &mut Engine) {
        let most =
            (MOST_VALUES / engine.decisions.len().max(1)).clamp(ALWAYS_BLOCKED, MOST_BLOCKED);
        let crowded = self.0.last().filter(|region| region.found.len() >= most);
        let cut = crowded.and_then(|region| region.fairest_cut(&engine.decisions));
        let Some(((cell, limit), region)) = cut.and_then(|cut| Some((cut, self.0.pop()?))) else {
            return;
        };
        region.retire(engine);
        engine.renew_if_cluttered();
        let bound = engine.cell_at_most(cell, limit);
        let (below, above) = region.found.into_iter().partition(|found| found[cell] <= limit);
        for (condition, found) in [(!bound, above), (bound, below)] {
            let conditions = [&region.conditions[..], &[condition]].concat();
            self.0.push(Region { conditions, found, ..Region::default() });
        }
    }

    pub(super) fn abandon(self, engine: &mut Engine) {
        self.0.iter().for_each(|region| region.retire(engine));
    }
}
