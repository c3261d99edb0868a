//! The solutions of a spec, as an iterator.

use std::fmt;
use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::instance::{Instance, Solution};
use essence_lang::params::{Format, write_solution};
use essence_lang::value::Value;

use super::{Error, Pipeline};
use crate::{Event, Found, Search, Standing};

/// It ends after the last solution, or after an error.
pub struct Solutions {
    search: Option<Search>,
    pipeline: Pipeline,
}

/// One solution. It prints as `letting` statements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    pub instance: Arc<Instance>,
    pub solution: Solution,
    pub objective: Option<Value>,
    text: String,
}

impl Solutions {
    pub(super) fn new(search: Search, pipeline: Pipeline) -> Self {
        Self { search: Some(search), pipeline }
    }
}

impl Iterator for Solutions {
    type Item = Result<Solved, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut search = self.search.take()?;
        let step = self.pipeline.run(move |this| {
            Ok(next_final(&mut search, &this.control)?.map(|solved| (solved, search)))
        });
        Some(step.transpose()?.map(|(solved, search)| {
            self.search = Some(search);
            solved
        }))
    }
}

/// The next solution that none improves on.
fn next_final(search: &mut Search, control: &Control) -> Result<Option<Solved>, Halt> {
    let mut latest = None;
    while latest.as_ref().is_none_or(|found: &Found| found.standing == Standing::Improvement) {
        match search.step(control)? {
            Event::Solution(found) => latest = Some(found),
            Event::Optimal { .. } | Event::Exhausted { .. } => break,
        }
    }
    let instance = &search.model().instance;
    Ok(latest.map(|found| Solved {
        text: write_solution(instance, &found.solution, Format::Essence),
        instance: instance.clone(),
        solution: found.solution,
        objective: found.objective,
    }))
}

impl Solved {
    /// The value of the decision variable with this name.
    pub fn value(&self, name: &str) -> Option<&Value> {
        let mut values = self.solution.0.iter();
        values.find(|(id, _)| *self.instance.spec.declaration(*id).name == *name).map(|it| &it.1)
    }
}

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
