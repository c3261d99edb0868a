//! How much of a resource is in use over time.

#[derive(Clone, Copy)]
struct Step {
    from: i64,
    load: i64,
    /// A time whose task ends here, or else begins here.
    owner: u32,
}

/// Invariant: the steps ascend, the first is at the beginning of time, and the last has no load.
#[derive(Clone, Default)]
pub(super) struct Profile(Vec<Step>);

impl Profile {
    pub(super) fn clear(&mut self) {
        self.0.clear();
        self.0.push(Step { from: i64::MIN, load: 0, owner: 0 });
    }

    fn covering(&self, moment: i64) -> usize {
        self.0.partition_point(|step| step.from <= moment) - 1
    }

    /// If the load exceeds `room` during the task, the first start at which it does not, and the
    /// time that it then waits for. `room` must not be negative.
    pub(super) fn delay(&self, mut start: i64, duration: i64, room: i64) -> Option<(i64, u32)> {
        let (mut at, mut delay) = (self.covering(start), None);
        while at + 1 < self.0.len() && self.0[at].from < start + duration {
            if self.0[at].load > room {
                start = self.0[at + 1].from;
                delay = Some((start, self.0[at + 1].owner));
            }
            at += 1;
        }
        delay
    }

    pub(super) fn add(&mut self, start: i64, duration: i64, need: i64, owner: u32) {
        let mut at = self.covering(start);
        if self.0[at].from < start {
            at += 1;
            self.0.insert(at, Step { from: start, owner, ..self.0[at - 1] });
        }
        while self.0.get(at).is_some_and(|step| step.from < start + duration) {
            self.0[at].load += need;
            at += 1;
        }
        match self.0.get_mut(at) {
            Some(step) if step.from == start + duration => step.owner = owner,
            _ => self.0.insert(
                at,
                Step { from: start + duration, load: self.0[at - 1].load - need, owner },
            ),
        }
    }
}
