//! Stopping long work: cancellation, the time limit, and the ways that a stage can end early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::diagnostic::Diagnostic;

/// The stack that a thread needs to walk the deepest input that the readers accept.
pub const STACK_BYTES: usize = 256 << 20;

/// Why a stage gave no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Cancelled,
    TimedOut,
    /// The input is wrong or too large. At least one diagnostic is an error.
    Failed(Vec<Diagnostic>),
}

impl From<Diagnostic> for Halt {
    fn from(diagnostic: Diagnostic) -> Self {
        Halt::Failed(vec![diagnostic])
    }
}

impl From<Vec<Diagnostic>> for Halt {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Halt::Failed(diagnostics)
    }
}

/// Asked by every long loop whether to go on. Clones share one cancellation flag.
#[derive(Clone, Debug, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// Each also stops it, but not the control that it was made from.
    interruptions: Vec<Arc<AtomicBool>>,
}

impl Control {
    /// Stops when `flag` is set, as by a signal handler.
    pub fn watching(flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, ..Self::default() }
    }

    /// The same control, which also stops once `limit` has passed from now.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = Instant::now().checked_add(limit).into_iter().chain(self.deadline).min();
        Self { deadline, ..self.clone() }
    }

    /// The same control, which is also cancelled while `flag` is set.
    pub fn or_when(&self, flag: Arc<AtomicBool>) -> Self {
        let mut both = self.clone();
        both.interruptions.push(flag);
        both
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Reads the clock, so a tight loop should call it once in some thousands of steps.
    pub fn check(&self) -> Result<(), Halt> {
        if self.interruptions.iter().chain([&self.cancelled]).any(|it| it.load(Ordering::Relaxed)) {
            Err(Halt::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Halt::TimedOut)
        } else {
            Ok(())
        }
    }
}
