//! Carries solutions across a change of the spec or its parameters, if they still hold.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Duration;

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::{Verdict, verify};
use essence_lang::params::{Format, read_solution, write_solution};
use essence_lang::print::shortened;
use essence_lang::spec::Direction;
use essence_sat::{Event, Found, Truth};
use itertools::Itertools;

use super::{Front, Job, Stages, Trail, Workbench};
use crate::text::{Line, Role, counted};

/// A change is held up for no longer than this by the evaluator, and as long again by the solver.
const PATIENCE: Duration = Duration::from_secs(1);
const MOST_TRIED: usize = 1000;

#[derive(Default)]
pub(super) struct Survivors {
    /// In the order in which they were found or, with an objective, the best first.
    all: Vec<Found>,
    /// The one to show: the best or, with no objective, the current one.
    shown: Option<Found>,
}

impl Workbench {
    pub(super) fn survivors(&self, new: &Stages, job: &mut Job) -> Survivors {
        let instances = self.state.stages.instance.as_ref().zip(new.instance.as_ref());
        let Some((before, after)) = instances.filter(|(old, new)| !Arc::ptr_eq(old, new)) else {
            return Survivors::default();
        };
        let (trail, control) = (&self.state.trail, job.control.within(PATIENCE));
        let current = trail.current();
        let is_current = |found: &Found| current.is_some_and(|it| it.solution == found.solution);
        // If time runs out, it is the current one and the latest that matter most.
        let mut tried = trail.found.iter().chain(&trail.kept).enumerate().collect_vec();
        tried.sort_by_key(|(position, found)| (!is_current(found), Reverse(*position)));
        let mut holding = vec![];
        for (position, old) in tried.into_iter().take(MOST_TRIED) {
            // Names and members are matched as written, since their numbers may have changed.
            let mut sources = new.sources.clone();
            let text = write_solution(before, &old.solution, Format::Essence);
            // The name is read out in "it has no value for `x`".
            let file = sources.add("it", text);
            let is_told = is_current(old) && job.front != Front::Script;
            let solution = match read_solution(after, &mut sources, file, &control) {
                Ok(solution) => solution,
                Err(Halt::Failed(faults)) => {
                    if let Some(fault) = faults.first().filter(|_| is_told) {
                        let sentence = format!("The solution no longer fits: {}.", fault.message);
                        job.say(Line::prose(Role::Warning, &sentence));
                    }
                    continue;
                }
                Err(_) => break,
            };
            match verify(after, &solution, &control) {
                Ok(Verdict::Valid { objective }) => {
                    let (blocking, truth) = (vec![], Truth::default());
                    let found = Found { solution, objective, blocking, truth, ..Found::clone(old) };
                    holding.push((position, is_current(old), found));
                }
                Ok(Verdict::Broken(faults)) if is_told => {
                    job.reply(faults.iter().take(1).filter_map(|it| new.breach(it)).collect());
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        if new.spec.objective.is_some() {
            let better = |one, other| new.prefers(one, other).cmp(&new.prefers(other, one));
            let all = holding.iter().map(|it| &it.2).sorted_by(|a, b| better(*b, *a));
            let all = all.cloned().collect_vec();
            return Survivors { shown: all.first().cloned(), all };
        }
        let shown = holding.first().filter(|it| it.1).map(|it| it.2.clone());
        holding.sort_by_key(|it| it.0);
        Survivors { all: holding.into_iter().map(|it| it.2).collect(), shown }
    }

    /// The trail that the new search starts with.
    pub(super) fn trail_of(&mut self, Survivors { all, shown }: Survivors, job: &mut Job) -> Trail {
        let mut trail = Trail::default();
        // A lesson's text counts on each search starting from nothing.
        if let Some(search) = self.search.as_mut().filter(|_| self.state.lesson.is_none()) {
            let known = all.into_iter().map(|found| found.solution).collect_vec();
            let taken = search.restart_from(&known, &job.control.within(PATIENCE));
            taken.into_iter().for_each(|found| trail.record(Event::Solution(found)));
        }
        let is_shown = |it: &Arc<Found>| shown.as_ref().is_some_and(|s| s.solution == it.solution);
        // A script's next step after a change is always solution 1.
        trail.position =
            trail.found.iter().position(is_shown).filter(|_| job.front != Front::Script);
        trail.kept = shown.filter(|_| trail.position.is_none()).map(Arc::new);
        match trail.found.len() {
            0 => {}
            1 if trail.found[0].objective.is_some() => {
                job.hint("The search goes on from the best solution that still holds.");
            }
            1 if trail.position.is_some() => {}
            count => job.hint(format!("Kept {} from before.", counted(count, "solution"))),
        }
        trail
    }
}

impl Stages {
    pub fn prefers(&self, one: &Found, other: &Found) -> bool {
        self.spec.objective.as_ref().is_some_and(|objective| match objective.direction {
            Direction::Minimising => one.objective < other.objective,
            Direction::Maximising => one.objective > other.objective,
        })
    }

    /// `The solution breaks line 7  x < y  for i = 2`
    fn breach(&self, fault: &Diagnostic) -> Option<Line> {
        let label = fault.labels.first()?;
        let source = shortened(self.sources.slice(label.span).split_whitespace().join(" "));
        let line = *self.lines_of(label.span).start();
        let case = label.message.split_once(" for ").map(|(_, case)| format!("  for {case}"));
        let opening = Line::new(Role::Warning, format!("The solution breaks line {line}  "));
        Some(opening.then(Line::code(&source)).with(Role::Muted, case.unwrap_or_default()))
    }
}
