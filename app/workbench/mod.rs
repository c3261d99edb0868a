//! The state that both fronts show and every command works on.
//!
//! Invariant: a change is worked out in full before any of it is kept, so a line that fails or is
//! cancelled changes nothing. The search, the trail and the answers belong to the current stages.

mod changes;
mod disk;
mod document;
mod draft;
mod editing;
mod event;
mod job;
mod keeping;
mod led;
mod replacing;
mod shelf;
mod size;
mod snapshot;
mod stages;
mod trail;

use std::sync::Arc;
use std::time::Duration;

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_sat::{Options, Pipeline, Search, Tuning, Unrolled, Wanted};

pub use changes::Undone;
pub use document::{Document, Source};
pub use essence_sat::Mark;
pub use event::{Event, Front, Outcome, Request, View};
pub use job::{Done, Failure, Job};
pub use size::{Clauses, Size};
pub use snapshot::{Answers, Broken, Held, Offer, Page, Purpose, Snapshot, Story, Trial};
pub use stages::{Stages, Translation};
pub use trail::Trail;

use crate::theme::Look;

#[derive(Clone, Debug)]
pub struct Settings {
    pub look: Look,
    pub options: Options,
    pub tuning: Tuning,
    /// For each line.
    pub time_limit: Option<Duration>,
}

pub struct Workbench {
    /// What fronts see. Commands write its `look` and `answers`, and move along its `trail`.
    pub state: Snapshot,
    pub time_limit: Option<Duration>,
    /// Whether the line REPL draws solutions, or only writes them.
    pub draws_pictures: bool,
    options: Options,
    document: Document,
    /// Oldest first.
    changes: Vec<changes::Change>,
    undone: Vec<editing::Redo>,
    /// `None` without a model, and after a crash.
    search: Option<Search>,
    /// For each statement that was pushed into the live search, the stages before it.
    pushed: Vec<Stages>,
    /// The latest first.
    shelf: Vec<shelf::Shelved>,
    disk: disk::Disk,
    draft: draft::Draft,
    led: led::Led,
    replacing: replacing::Replacing,
}

impl Workbench {
    pub fn new(settings: Settings) -> Self {
        let mut state = Snapshot::new(settings.look);
        state.up_to_symmetry = settings.options.up_to_symmetry;
        state.tuning = settings.tuning;
        Self {
            state,
            time_limit: settings.time_limit,
            draws_pictures: true,
            options: settings.options,
            document: Document::default(),
            changes: vec![],
            undone: vec![],
            search: None,
            pushed: vec![],
            shelf: vec![],
            disk: disk::Disk::default(),
            draft: draft::Draft::default(),
            led: led::Led::default(),
            replacing: replacing::Replacing::default(),
        }
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The library's pipeline, set up as the workbench now stands.
    pub fn pipeline(&self, wanted: Wanted, job: &Job) -> Pipeline {
        let mut pipeline = self.state.stages.pipeline(&job.control);
        pipeline.tuning = self.state.tuning.clone();
        pipeline.choice = self.document.choice.clone();
        pipeline.options =
            Options { wanted, up_to_symmetry: self.state.up_to_symmetry, ..self.options.clone() };
        pipeline
    }

    /// The error says which parameters are missing.
    pub fn instance(&self) -> Result<Arc<Instance>, Diagnostic> {
        let stages = &self.state.stages;
        let empty = || Diagnostic::error("there is no spec yet");
        let error = || stages.request_for_parameters().unwrap_or_else(empty);
        stages.instance.clone().ok_or_else(error)
    }

    /// The error says what to do to get one.
    pub fn model(&self) -> Result<Arc<Model>, Diagnostic> {
        self.state.model().cloned().ok_or_else(|| {
            self.state.stages.request_for_parameters().unwrap_or_else(|| match self.state.broken {
                Some(_) => Diagnostic::error("the spec has not loaded")
                    .help("`:edit` opens it, and `:reload` tries again"),
                None => Diagnostic::error("there is no spec yet")
                    .help("type `find x : int(1..3)`, or use `:load FILE` or `:demo`"),
            })
        })
    }

    /// For questions that leave the stepping where it was.
    pub fn search(&mut self, job: &Job) -> Result<&mut Search, Halt> {
        let search = match self.search.take() {
            Some(search) => search,
            None => self.pipeline(Wanted::Exploration, job).start(self.model()?)?,
        };
        Ok(self.search.insert(search))
    }

    /// The flat constraints, which are listed once for each model.
    pub fn unrolled(&mut self, job: &Job) -> Result<Arc<Unrolled>, Halt> {
        let unrolled = match self.state.answers.unrolled.take() {
            Some(unrolled) => unrolled,
            None => self.pipeline(Wanted::Exploration, job).unroll(self.search(job)?)?.into(),
        };
        Ok(self.state.answers.unrolled.insert(unrolled).clone())
    }

    /// Takes one step of the search, on to the end of the trail.
    pub fn advance(&mut self, job: &Job) -> Result<(), Halt> {
        job.control.check()?;
        let search = self.search(job)?;
        let (event, method, progress) =
            (search.step(&job.control), search.method(), search.progress());
        let trail = &mut self.state.trail;
        trail.progress = progress;
        // Those that came by other ways, such as a trace, are the solver's.
        trail.methods.resize(trail.found.len(), Default::default());
        trail.record(event?);
        trail.methods.resize(trail.found.len(), method);
        Ok(())
    }

    /// Forgets the solutions so far, and keeps what the solver has learnt.
    pub fn restart(&mut self) {
        self.search.iter_mut().for_each(Search::reset);
        self.state.trail = Trail::default();
        self.state.answers.story.take_if(|story| story.purpose != Purpose::ByHand);
        self.state.revision += 1;
    }

    pub fn set_up_to_symmetry(&mut self, on: bool) {
        self.search.iter_mut().for_each(|search| search.set_up_to_symmetry(on));
        self.state.up_to_symmetry = on;
        self.restart();
    }

    /// Brings the formula and its statistics up to date with the search.
    pub fn refresh(&mut self) {
        let translation = &mut self.state.stages.translation;
        if let (Some(search), Some(translation)) = (&self.search, translation) {
            translation.formula = search.formula();
            translation.statistics = search.statistics();
        }
    }

    pub fn snapshot(&mut self) -> Arc<Snapshot> {
        self.refresh();
        Arc::new(self.state.clone())
    }

    /// After a crash, the search cannot be trusted. The next step makes a new one.
    pub fn drop_search(&mut self) {
        self.search = None;
        self.pushed.clear();
        self.restart();
    }
}
