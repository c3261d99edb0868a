//! How far below the best cost pressing aims.
//!
//! A cost such as the last station in use falls by one at a time, and each step may move nearly
//! everything. So the aim goes further while it is met quickly, and comes back when it is not.

/// Steps of one that come before the first leap.
const RUN_UP: u32 = 3;
/// A leap may take so many times the work of the last success.
const PATIENCE: u64 = 4;

#[derive(Default)]
pub(super) struct Leap {
    /// How many aims in a row have been just met.
    run: u32,
    /// The work when it last succeeded or was shortened, and how much it may take from then.
    since: u64,
    allowed: u64,
}

impl Leap {
    pub(super) fn length(&self) -> i64 {
        1 << self.run.saturating_sub(RUN_UP).min(40)
    }

    pub(super) fn succeed(&mut self, gain: i64, work: u64) {
        self.run = if gain == self.length() { self.run + 1 } else { self.run.saturating_sub(1) };
        let taken = work - std::mem::replace(&mut self.since, work);
        self.allowed = (PATIENCE * taken).max(self.allowed / 2);
    }

    /// True if it has taken too long, and is now shorter.
    pub(super) fn shorten(&mut self, work: u64) -> bool {
        let is_late = self.run > RUN_UP && work > self.since + self.allowed;
        if is_late {
            (self.run, self.since) = (self.run.saturating_sub(2), work);
        }
        is_late
    }
}
