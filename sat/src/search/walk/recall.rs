//! Starts the stepping with solutions that are known already, such as those from before a change.

use essence_lang::control::{Control, Halt};
use essence_lang::instance::Solution;
use itertools::Itertools;

use crate::search::locate::Locator;
use crate::{Event, Found, Search, Wanted};

impl Search {
    /// Resets an exploration, and takes these as its first steps, so that they do not come again.
    /// With an objective it takes only one, which later steps must better.
    ///
    /// Gives those that it took. It passes over any that the solver does not accept at once, and
    /// stops when `control` says so. The search finds the rest in its own time.
    pub fn restart_from(&mut self, known: &[Solution], control: &Control) -> Vec<Found> {
        self.reset();
        let options = &self.problem.options;
        if !self.is_translated()
            || options.wanted != Wanted::Exploration
            || options.solver.is_some()
        {
            return vec![];
        }
        let most = if self.model().objective.is_some() { 1 } else { usize::MAX };
        let distinct = known.iter().unique_by(|it| self.problem.projected(it)).collect_vec();
        let taken = distinct.into_iter().map_while(|it| self.recall(it, control).ok());
        taken.flatten().take(most).collect()
    }

    fn recall(&mut self, solution: &Solution, control: &Control) -> Result<Option<Found>, Halt> {
        control.check()?;
        let Self { problem, walk, .. } = self;
        let before = problem.engine.encoder.checkpoint();
        let cells = Locator::default().locate(problem, solution, control);
        // The gates that pinned it are no part of the model, and would clutter its clauses.
        problem.engine.roll_back(before);
        let Some(cells) = cells? else { return Ok(None) };
        let found = walk.describe(&cells, problem, true, control)?;
        Ok(match walk.keep(found, Some(cells), problem, control)? {
            Some(Event::Solution(found)) => Some(found),
            _ => None,
        })
    }
}
