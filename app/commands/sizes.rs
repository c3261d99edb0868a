//! The size of a model that is not the current one: counted where that is quick, else estimated.

use std::sync::Arc;
use std::time::Duration;

use essence_lang::control::Halt;
use essence_lang::instance::Instance;
use essence_lang::refine::Choice;
use essence_sat::{Pipeline, Wanted};

use crate::workbench::{Clauses, Failure, Job, Size, Translation, Workbench};

/// The estimated clauses of a model that is quick to count, and of all that one command counts.
const QUICK: u64 = 20_000;
const ALLOWANCE: u64 = 150_000;
/// For a model whose estimate is far too low.
const LONGEST_COUNT: Duration = Duration::from_secs(2);

/// Translates models just as choosing them would, so that each has one size wherever it is shown.
pub(super) struct Counter {
    instance: Arc<Instance>,
    pipeline: Pipeline,
    current: Option<Translation>,
    allowance: u64,
}

impl Counter {
    pub(super) fn new(bench: &Workbench, job: &Job) -> Result<Self, Failure> {
        let (instance, pipeline) = (bench.instance()?, bench.pipeline(Wanted::Exploration, job));
        let current = bench.state.stages.translation.clone();
        Ok(Self { instance, pipeline, current, allowance: ALLOWANCE })
    }

    /// `None` if it cannot be translated within the time.
    pub(super) fn size(
        &mut self,
        choice: &Choice,
        time: Duration,
        job: &Job,
    ) -> Result<Option<Size>, Halt> {
        (self.pipeline.choice, self.pipeline.control) = (choice.clone(), job.control.within(time));
        let size = self.pipeline.refine(self.instance.clone()).and_then(|model| {
            match self.current.as_ref().filter(|it| it.model.choice() == model.choice()) {
                Some(current) => Ok(current.size),
                None => Ok(Size::of(&self.pipeline.translate(model)?)),
            }
        });
        job.control.check()?;
        Ok(size.ok())
    }

    pub(super) fn clauses(
        &mut self,
        choice: &Choice,
        estimate: u64,
        is_current: bool,
        job: &Job,
    ) -> Result<Clauses, Halt> {
        let size = match &self.current {
            Some(current) if is_current => Some(current.size),
            _ if estimate <= QUICK.min(self.allowance) => {
                self.allowance -= estimate;
                self.size(choice, LONGEST_COUNT, job)?
            }
            _ => None,
        };
        Ok(size
            .map_or(Clauses::Estimated(estimate as usize), |size| Clauses::Counted(size.clauses)))
    }
}
