//! The solutions stepped through so far.
//!
//! Invariant: it holds every event that the search has given since it last started, in order.

use std::sync::Arc;
use std::time::Duration;

use essence_lang::instance::Instance;
use essence_sat::{Event, Found, Method, Progress, Truth};

use crate::text;

#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// With an objective: the improvements, and then the other optimal solutions.
    pub found: Vec<Arc<Found>>,
    /// The position in `found` of the solution on show.
    pub position: Option<usize>,
    /// A solution from before the last change. It is on show until the next is found.
    pub kept: Option<Arc<Found>>,
    pub optimum: Option<Proof>,
    /// The time that it took to show that there are no more, once that is known.
    pub exhausted: Option<Duration>,
    /// How each of `found` was found.
    pub methods: Vec<Method>,
    /// The search's own, so that it changes while a step is under way.
    pub progress: Progress,
}

/// That the solution at `position` cannot be bettered.
#[derive(Clone, Copy, Debug)]
pub struct Proof {
    pub position: usize,
    pub time: Duration,
}

impl Trail {
    pub fn current(&self) -> Option<&Found> {
        self.position.map_or(self.kept.as_ref(), |it| self.found.get(it)).map(Arc::as_ref)
    }

    /// The solution before the current one.
    pub fn previous(&self) -> Option<&Found> {
        self.found.get(self.position?.checked_sub(1)?).map(Arc::as_ref)
    }

    /// The best objective so far, until it is proved optimal.
    pub fn unproved(&self, instance: &Instance) -> Option<i64> {
        text::number(
            instance,
            self.found.last().filter(|_| self.optimum.is_none())?.objective.as_ref(),
        )
    }

    /// How far that may be from the optimum.
    pub fn gap(&self, instance: &Instance) -> Option<String> {
        text::gap(&self.progress, self.unproved(instance)?)
    }

    pub fn is_optimal(&self, position: usize) -> bool {
        self.optimum.is_some_and(|proof| position >= proof.position)
    }

    pub fn is_unsatisfiable(&self) -> bool {
        self.exhausted.is_some() && self.found.is_empty()
    }

    /// An empty trail for another model, with the current solution still on show.
    pub(super) fn carried_over(&self) -> Self {
        // Its literals meant something only in the old formula.
        let kept = |it: &Found| Found { blocking: vec![], truth: Truth::default(), ..it.clone() };
        Self { kept: self.current().map(kept).map(Arc::new), ..Self::default() }
    }

    /// A new solution becomes the current one.
    pub fn record(&mut self, event: Event) {
        match event {
            Event::Solution(found) => {
                self.position = Some(self.found.len());
                self.found.push(Arc::new(found));
            }
            Event::Optimal { time } => {
                let last = self.found.len().checked_sub(1);
                self.optimum = last.map(|position| Proof { position, time });
            }
            Event::Exhausted { time } => self.exhausted = Some(time),
        }
    }
}
