//! Writes down what CaDiCaL does, in its own terms. A long search keeps its beginning, and counts.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Literal;

/// The recording ends at the first decision after so many conflicts, or so many literals.
const MOST_CONFLICTS: u64 = 1000;
const MOST_LITERALS: usize = 400_000;

pub(crate) enum Heard {
    /// A clause that is no part of the translation, such as one that blocks a solution.
    Added(Vec<Literal>),
    /// A propagator's clause, with the encoder's number for its constraint.
    Explained(Vec<Literal>, Option<u32>),
    /// A search begins, under these assumptions.
    Asked(Vec<Literal>),
    LevelOpened,
    Assigned {
        literal: Literal,
        is_fixed: bool,
    },
    Learnt(Vec<Literal>),
    Backtracked(usize),
    Answered(Option<bool>),
}

/// How much a search has done, whether or not all of it was kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    pub decisions: u64,
    /// The literals that were forced.
    pub propagations: u64,
    /// Those from which a clause was learnt.
    pub conflicts: u64,
}

#[derive(Default)]
pub(crate) struct Recording {
    pub(crate) heard: Vec<Heard>,
    pub(crate) tally: Tally,
    pub(crate) is_cut: bool,
    literals: usize,
    assumptions: usize,
    level: usize,
    awaits_decision: bool,
}

/// Clones share one recording, so that its tally can be read while the search goes on.
#[derive(Clone, Default)]
pub(crate) struct Recorder(Arc<Mutex<Recording>>);

impl Recorder {
    pub(crate) fn lock(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn tally(&self) -> Tally {
        self.lock().tally
    }

    pub(crate) fn hear(&self, heard: Heard) {
        let recording = &mut *self.lock();
        recording.count(&heard);
        recording.is_cut |= matches!(heard, Heard::LevelOpened)
            && (recording.tally.conflicts >= MOST_CONFLICTS || recording.literals >= MOST_LITERALS);
        if !recording.is_cut {
            recording.heard.push(heard);
        }
    }
}

impl Recording {
    fn count(&mut self, heard: &Heard) {
        match heard {
            Heard::Asked(assumptions) => (self.assumptions, self.level) = (assumptions.len(), 0),
            Heard::LevelOpened => {
                (self.level, self.awaits_decision) = (self.level + 1, true);
                self.tally.decisions += u64::from(self.level > self.assumptions);
            }
            Heard::Assigned { .. } => {
                self.tally.propagations += u64::from(!std::mem::take(&mut self.awaits_decision));
                self.literals += 1;
            }
            Heard::Learnt(_) => self.tally.conflicts += 1,
            Heard::Backtracked(level) => (self.level, self.awaits_decision) = (*level, false),
            Heard::Explained(clause, _) => self.literals += clause.len(),
            Heard::Added(_) | Heard::Answered(_) => {}
        }
    }
}
