//! The solvers of the spec as it stood before its last few edits.
//!
//! Switching a line back, or undoing an edit, returns to a spec that has been translated before, and
//! its solver comes back with all that it had learnt. A new solver takes over those of the last one's
//! clauses that still follow. A selector for each line would do less: the passes could not use such
//! a line.

use std::time::Duration;

use essence_sat::{Search, Tuning};

use super::{Document, Job, Stages, Workbench};
use crate::text::counted;

const MOST_SHELVED: usize = 8;
/// Between them. The latest is kept whatever its size.
const MOST_CLAUSES: usize = 2_000_000;
/// An edit is held up for no longer than this by checking learnt clauses.
const PATIENCE: Duration = Duration::from_millis(300);

pub(super) struct Shelved {
    document: Document,
    tuning: Tuning,
    stages: Stages,
    search: Search,
    pushed: Vec<Stages>,
}

impl Workbench {
    /// Gives the solver of an edited spec what the current one has learnt.
    pub(super) fn hand_over(&mut self, next: &mut Search, job: &mut Job) {
        // A lesson's text counts on each search starting from nothing.
        let current = self.search.as_mut().filter(|_| self.state.lesson.is_none());
        let Some(current) = current else { return };
        let (kept, all) = next.learn_from(current, &job.control.within(PATIENCE));
        if kept > 0 {
            job.hint(format!("The solver keeps {kept} of {}.", counted(all, "learnt clause")));
        }
    }

    /// Puts the current solver by, just before another takes its place.
    pub(super) fn shelve(&mut self) {
        let Some(mut search) = self.search.take() else { return };
        search.reset();
        let shelved = Shelved {
            document: self.document.clone(),
            tuning: self.state.tuning.clone(),
            stages: self.state.stages.clone(),
            search,
            pushed: std::mem::take(&mut self.pushed),
        };
        self.shelf.insert(0, shelved);
        let mut clauses = 0;
        let fitting = self.shelf.iter().take_while(|it| {
            clauses += it.search.statistics().clauses;
            clauses <= MOST_CLAUSES
        });
        let count = fitting.count().clamp(1, MOST_SHELVED);
        self.shelf.truncate(count);
    }

    /// Goes to this document if its solver is on the shelf.
    pub(super) fn resume(&mut self, document: &Document, job: &mut Job) -> bool {
        let suits = |it: &Shelved| it.document == *document && it.tuning == self.state.tuning;
        let Some(position) = self.shelf.iter().position(suits) else { return false };
        let Shelved { document, stages, mut search, pushed, .. } = self.shelf.remove(position);
        search.set_up_to_symmetry(self.state.up_to_symmetry);
        self.shelve();
        (self.search, self.pushed) = (Some(search), pushed);
        self.adopt(document, stages, job);
        true
    }
}
