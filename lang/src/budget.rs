//! The cap on evaluation work, which also bounds the memory that values take.

use crate::control::{Control, Halt};
use crate::diagnostic::Limit;

/// A step is about one operator on scalars, so this is a few seconds.
const STEPS: u64 = 300_000_000;
const BRIEF_STEPS: u64 = 10_000_000;
const STEPS_PER_STORED_VALUE: u64 = 10;
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

/// How much work each computation may take.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Full,
    /// For a trial whose failure is not shown to the user.
    Brief,
    /// For a look that must never be what takes the time.
    Glance,
}

pub(crate) struct Budget {
    control: Control,
    pub(crate) effort: Effort,
    spent: u64,
    limit: u64,
    next_poll: u64,
    /// Since the allowance was last renewed.
    polls: u64,
}

impl Budget {
    pub(crate) fn new(control: &Control) -> Self {
        Self {
            control: control.clone(),
            effort: Effort::Full,
            spent: 0,
            limit: STEPS,
            next_poll: STEPS_BETWEEN_POLLS,
            polls: 0,
        }
    }

    /// Grants a new allowance from now on. Polling goes on as before, however often this is called.
    #[inline]
    pub(crate) fn renew(&mut self) {
        let allowance = match self.effort {
            Effort::Full => STEPS,
            Effort::Brief => BRIEF_STEPS,
            Effort::Glance => STEPS_BETWEEN_POLLS,
        };
        (self.limit, self.polls) = (self.spent.saturating_add(allowance), 0);
    }

    /// Whether well over a brief effort has really been made, and not just asked for in one go.
    pub(crate) fn has_laboured(&self) -> bool {
        self.polls > 2 * BRIEF_STEPS / STEPS_BETWEEN_POLLS
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        // Capped, so that one absurd request leaves room to count later ones.
        self.spent = self.spent.saturating_add(steps.min(STEPS + STEPS_BETWEEN_POLLS));
        if self.spent < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// The steps taken so far.
    #[inline]
    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Pays for keeping so many values. Call it before making them.
    #[inline]
    pub(crate) fn store(&mut self, values: u64) -> Result<(), Halt> {
        self.spend(values.saturating_mul(STEPS_PER_STORED_VALUE))
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Halt> {
        self.control.check()?;
        self.polls += 1;
        if self.spent > self.limit {
            return Err(Limit::Evaluation
                .error()
                .note(format!(
                    "the limit is {} million steps, or {} million values",
                    STEPS / 1_000_000,
                    STEPS / STEPS_PER_STORED_VALUE / 1_000_000
                ))
                .help("try smaller parameters, or range over a smaller domain")
                .into());
        }
        self.next_poll = self.spent.saturating_add(STEPS_BETWEEN_POLLS);
        Ok(())
    }
}
