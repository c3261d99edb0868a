//! What a search has learnt so far, for another thread to read while it runs.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use essence_lang::model::Model;
use essence_lang::spec::Direction;

/// How a solution was found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By CaDiCaL, or the solver that was named.
    #[default]
    Solver,
    /// By the solver, where the linear program led it.
    Linear,
    /// By the solver, with most of the best solution kept.
    Nearby,
    Local,
}

/// Clones see the same search.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Facts>>);

#[derive(Debug, Default)]
struct Facts {
    bound: Option<i64>,
    moves: u64,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Method::Solver => "the solver",
            Method::Linear => "the linear program",
            Method::Nearby => "a search near the best",
            Method::Local => "local search",
        })
    }
}

impl Progress {
    fn facts(&self) -> MutexGuard<'_, Facts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It is proved that no solution has a better objective than this. Of an objective with several
    /// parts, it bounds the first.
    pub fn bound(&self) -> Option<i64> {
        self.facts().bound
    }

    /// How far `objective` may be from the best, as a fraction of the larger of it and the bound.
    pub fn gap(&self, objective: i64) -> Option<f64> {
        let bound = self.bound()?;
        Some(
            objective.abs_diff(bound) as f64
                / objective.unsigned_abs().max(bound.unsigned_abs()).max(1) as f64,
        )
    }

    /// How many moves the local search has tried.
    pub fn moves(&self) -> u64 {
        self.facts().moves
    }

    pub(super) fn set_floor(&self, model: &Model, floor: Option<i128>) {
        let maximises =
            model.objective.as_ref().is_some_and(|goal| goal.direction == Direction::Maximising);
        let bound =
            floor.and_then(|floor| i64::try_from(if maximises { -floor } else { floor }).ok());
        let known = &mut self.facts().bound;
        *known = bound.or(*known);
    }

    pub(super) fn set_moves(&self, moves: u64) {
        self.facts().moves = moves;
    }
}
