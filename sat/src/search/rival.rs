//! A second solver, for when the local search has no more use for its core.
//!
//! Whether a linear program pays is hard to foresee, and taking turns halves the speed of whichever
//! way wins. So one solver follows a program and the other has none, and either may prove the
//! optimum. The first keeps to what it had chosen, and the rival takes the other way.

use std::sync::Arc;
use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::eval::{Verdict, verify};
use essence_lang::instance::Solution;
use essence_lang::model::Model;

use super::race::{Offer, costs};
use super::{Event, Method, Options, Problem, Search, Wanted};
use crate::Tuning;
use crate::simplify::passes;

/// A turn is this fraction of all its time so far, since each starts the solver's search afresh.
const TURNS_PER_DOUBLING: u32 = 6;
const SHORTEST_TURN: Duration = Duration::from_millis(20);
/// It hears nothing during a turn, not even that the search is paused.
const LONGEST_TURN: Duration = Duration::from_secs(1);
/// It has so many times as long as the stale local search.
const SHARE: u32 = 5;

/// A solution from the other core, which the evaluator is still to confirm.
#[derive(Clone)]
pub(super) struct News {
    pub(super) solution: Solution,
    pub(super) method: Method,
    /// A solver has proved that there is none better.
    pub(super) is_optimal: bool,
}

pub(super) struct Rival {
    model: Arc<Model>,
    options: Options,
    tuning: Tuning,
    /// Made in its first turn.
    search: Option<Box<Search>>,
    /// The best solution from elsewhere, if it has not heard of that yet.
    gift: Option<Solution>,
    spent: Duration,
    /// The local search's time since that went stale.
    pub(super) waited: Duration,
}

impl Rival {
    pub(super) fn new(problem: &Problem, best: Solution) -> Self {
        let mut tuning = problem.tuning.clone();
        tuning.without.push(&passes::LOCAL);
        tuning.without.extend(problem.relaxed_floor.map(|_| &passes::LINEAR));
        let options = Options { wanted: Wanted::One, ..problem.options.clone() };
        let (model, gift) = (problem.model().clone(), Some(best));
        Self {
            model,
            options,
            tuning,
            search: None,
            gift,
            spent: Duration::ZERO,
            waited: Duration::ZERO,
        }
    }

    pub(super) fn hear(&mut self, better: Option<&Solution>) {
        self.gift = better.cloned().or(self.gift.take());
    }

    pub(super) fn is_due(&self) -> bool {
        self.spent <= self.waited * SHARE
    }

    pub(super) fn turn(&mut self, control: &Control) -> Result<Option<News>, Halt> {
        let started = Instant::now();
        let news = self
            .search((self.spent / TURNS_PER_DOUBLING).clamp(SHORTEST_TURN, LONGEST_TURN), control);
        self.spent += started.elapsed();
        news
    }

    fn search(&mut self, time: Duration, control: &Control) -> Result<Option<News>, Halt> {
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                let (options, tuning) = (self.options.clone(), self.tuning.clone());
                none.insert(Search::tuned(self.model.clone(), options, tuning, control)?.into())
            }
        };
        if let Some(solution) = self.gift.take()
            && let Verdict::Valid { objective } = verify(&self.model.instance, &solution, control)?
            && search.walk.race.is_better(&costs(&self.model, objective.as_ref()))
        {
            search.walk.accept(
                Offer { solution, objective },
                &mut search.problem,
                true,
                control,
            )?;
        }
        // The program is made in one go, however long that takes.
        search.problem.is_rivalled = true;
        if search.problem.guess.is_none() {
            search.problem.relax_if_hard(search.walk.race.best_cost(), control)?;
        }
        let is_optimal = match search.step(&control.within(time)) {
            Ok(event) => matches!(event, Event::Optimal { .. }),
            Err(Halt::TimedOut) => return Ok(None),
            Err(halt) => return Err(halt),
        };
        let (best, method) = (search.walk.race.best.as_ref(), search.method());
        Ok(best.map(|best| News { solution: best.solution.clone(), method, is_optimal }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Pipeline;

    #[test]
    fn it_betters_the_solution_that_it_is_given_and_proves_the_last() {
        let spec = "find s : set of int(1..9) such that (sum i in s . i * i) <= 100 \
                    maximising sum i in s . i + 3";
        let (control, mut pipeline) = (Control::default(), Pipeline::new(spec));
        let model = pipeline.model().unwrap();
        let search = pipeline.translate(model.clone()).unwrap();
        let set = |members: std::ops::Range<i64>| {
            let id = model.instance.spec.lookup("s").unwrap();
            let members = members.map(essence_lang::value::Value::Int);
            Solution(vec![(id, essence_lang::value::Value::set(members))])
        };
        // The second is no solution, and must not be believed.
        for gift in [set(1..3), set(1..10), set(1..7)] {
            let mut rival = Rival::new(&search.problem, gift);
            let mut turns = std::iter::repeat_with(|| rival.turn(&control).unwrap()).flatten();
            assert_eq!(turns.find(|news| news.is_optimal).unwrap().solution, set(1..7));
        }
    }
}
