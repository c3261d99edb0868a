//! Carries a solution across a change of the spec or its parameters, if it still holds.

use std::sync::Arc;
use std::time::Duration;

use essence_lang::eval::{Verdict, verify};
use essence_lang::params::{Format, read_solution, write_solution};
use essence_lang::spec::Direction;
use essence_sat::{Found, Truth};
use itertools::Itertools;

use super::{Job, Stages, Workbench};
use crate::text::{Line, Role};

/// A change is not held up for longer than this.
const PATIENCE: Duration = Duration::from_secs(2);
const MOST_TRIED: usize = 100;

impl Workbench {
    /// The best solution so far that holds in `new` or, with no objective, the current one.
    pub(super) fn survivor(&self, new: &Stages, job: &mut Job) -> Option<Arc<Found>> {
        let (before, after) = self.state.stages.instance.as_ref().zip(new.instance.as_ref())?;
        if Arc::ptr_eq(before, after) {
            return None;
        }
        let (trail, control) = (&self.state.trail, job.control.within(PATIENCE));
        let earlier =
            trail.found.iter().rev().chain(&trail.kept).filter(|it| it.objective.is_some());
        let mut sources = new.sources.clone();
        let mut survivors = vec![];
        for (position, old) in [trail.current()?]
            .into_iter()
            .chain(earlier.take(MOST_TRIED).map(Arc::as_ref))
            .enumerate()
        {
            // Names and members are matched as written, since their numbers may have changed.
            let file =
                sources.add("<solution>", write_solution(before, &old.solution, Format::Essence));
            let Ok(solution) = read_solution(after, &mut sources, file, &control) else { continue };
            match verify(after, &solution, &control) {
                Ok(Verdict::Valid { objective }) => {
                    survivors.push(Found {
                        solution,
                        objective,
                        blocking: vec![],
                        truth: Truth::default(),
                        ..old.clone()
                    });
                }
                Ok(Verdict::Broken(faults))
                    if position == 0 && job.front != super::Front::Script =>
                {
                    let Some(place) = faults.first().and_then(|fault| fault.labels.first()) else {
                        continue;
                    };
                    let broken = sources.slice(place.span).split_whitespace().join(" ");
                    job.say(
                        Line::new(Role::Muted, "The solution no longer fits ")
                            .then(Line::code(&essence_lang::print::shortened(broken))),
                    );
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        survivors
            .into_iter()
            .reduce(|best, next| if new.prefers(&next, &best) { next } else { best })
            .map(Arc::new)
    }
}

impl Stages {
    pub fn prefers(&self, one: &Found, other: &Found) -> bool {
        self.spec.objective.as_ref().is_some_and(|objective| match objective.direction {
            Direction::Minimising => one.objective < other.objective,
            Direction::Maximising => one.objective > other.objective,
        })
    }
}
