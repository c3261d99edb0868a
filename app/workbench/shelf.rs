//! The solvers of the spec as it stood before its last few edits.
//!
//! Switching a line back, or undoing an edit, returns to a spec that has been translated before, and
//! its solver comes back with all that it had learnt. A selector for each line would do less: the
//! passes could not use such a line, and what was learnt from it would be idle while it was off.

use essence_sat::{Search, Tuning};

use super::{Document, Job, Stages, Workbench};

const MOST_SHELVED: usize = 8;
/// Between them. The latest is kept whatever its size.
const MOST_CLAUSES: usize = 2_000_000;

pub(super) struct Shelved {
    document: Document,
    tuning: Tuning,
    stages: Stages,
    search: Search,
    pushed: Vec<Stages>,
}

impl Workbench {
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
