//! All that a front draws, as plain data.
//!
//! Invariant: everything in one snapshot belongs to the same spec, parameters and model.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::model::Model;
use essence_lang::refine::{Alternative, CellTable, Derivation, Level, Listed};
use essence_lang::source::{FileId, Sources, Span};
use essence_sat::{Formula, Mark, Relaxation, Statistics, Trace, Tuning, Unrolled};

use super::{Clauses, Stages, Trail, Translation, View};
use crate::picture::{Choice, Plan, Planner};
use crate::text::Text;
use crate::theme::Look;

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub look: Look,
    /// Changes with the spec, the parameters or the model, and on a reset. Stepping only appends
    /// clauses.
    pub revision: u64,
    pub stages: Stages,
    /// The model before the last change to this spec, its parameters or its representations.
    pub previous: Option<Translation>,
    /// How many times another spec has been opened.
    pub loads: u64,
    pub up_to_symmetry: bool,
    pub tuning: Tuning,
    pub trail: Trail,
    pub answers: Answers,
    /// Set while a file on disk has errors. All else is then the last good state.
    pub broken: Option<Broken>,
    /// Set while a lesson is under way.
    pub lesson: Option<Page>,
    /// What `:draw` last said, and the count of `loads` at the time.
    pub drawing: (Choice, u64),
    planner: Planner,
}

/// What commands have worked out about this revision. Each is empty until its command is run.
#[derive(Clone, Debug, Default)]
pub struct Answers {
    /// From `:why` and `:why not`.
    pub marks: Vec<Mark>,
    /// The conflicts that `:why` has shown, so that it can go on to another.
    pub conflicts: Vec<Vec<Mark>>,
    /// From `:relax`, if it gave anything up.
    pub relaxation: Option<Arc<Relaxation>>,
    /// From `:steps`.
    pub derivations: Arc<[Derivation]>,
    /// From `:flat`. The full screen has it unasked, if the model is small.
    pub unrolled: Option<Arc<Unrolled>>,
    /// From `:trace` and `:assume`.
    pub story: Option<Story>,
    /// From `:repr`, outermost level first.
    pub representations: Arc<[(Level, Vec<Offer>)]>,
    /// From `:models`. These last until the spec or its parameters change.
    pub models: Arc<[Listed]>,
    /// One for each of those, once `:models` has shown them.
    pub sizes: Arc<[Clauses]>,
    /// From `:cells`.
    pub cells: Arc<[Held]>,
    /// From `:compare`, filled in row by row. It lasts as `models` does.
    pub comparison: Vec<Trial>,
}

/// One way to represent a level, with the size of the model that it would give.
#[derive(Clone, Debug)]
pub struct Offer {
    pub alternative: Alternative,
    /// `None` if it cannot be used.
    pub size: Option<Clauses>,
}

/// A decision variable's value, and the cells that hold it.
#[derive(Clone, Debug)]
pub struct Held {
    pub name: String,
    pub span: Span,
    pub value: String,
    pub tables: Vec<CellTable>,
}

/// What the solver did, or what it makes of the decisions by hand.
#[derive(Clone, Debug)]
pub struct Story {
    pub trace: Arc<Trace>,
    pub purpose: Purpose,
    /// How it ended, such as `there is no solution.`
    pub outcome: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// For the next solution, when the one at this position was on show.
    Search {
        from: Option<usize>,
    },
    /// A search that was stopped.
    Abandoned,
    ByHand,
}

/// One row of a comparison of models.
#[derive(Clone, Debug)]
pub struct Trial {
    /// What `:model` takes to adopt it. Only the current model may have none.
    pub number: Option<usize>,
    pub summary: String,
    /// `None` until it has been translated.
    pub statistics: Option<Statistics>,
    /// `waiting`, `running`, `solved`, `optimum 6`, `no solution`, `out of time`, `too large` or
    /// `cancelled`.
    pub verdict: String,
    pub has_won: bool,
}

/// The step that the student is on, as a front shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    pub title: String,
    /// From 1.
    pub step: usize,
    pub steps: usize,
    /// One line for each paragraph.
    pub body: Text,
    /// What to try or, once that is done, what it showed.
    pub task: Text,
    pub passed: bool,
    /// The panes that have been explained, if the others are put away.
    pub panes: Option<Vec<View>>,
}

/// The errors of a file as it is now on disk.
#[derive(Clone, Debug)]
pub struct Broken {
    pub sources: Sources,
    /// The spec as saved, among `sources`. The errors may lie in the parameters instead.
    pub files: Vec<FileId>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Snapshot {
    pub fn new(look: Look) -> Self {
        Self {
            look,
            revision: 0,
            stages: Stages::default(),
            previous: None,
            loads: 0,
            up_to_symmetry: false,
            tuning: Tuning::default(),
            trail: Trail::default(),
            answers: Answers::default(),
            broken: None,
            lesson: None,
            drawing: Default::default(),
            planner: Planner::default(),
        }
    }

    /// Which pictures solutions get. A choice at the prompt lasts until another spec is opened.
    pub fn plan(&self) -> Arc<Plan> {
        let (Stages { sources, files, instance, .. }, (choice, loads)) =
            (&self.stages, &self.drawing);
        let choice = if *loads == self.loads { choice.clone() } else { Choice::Auto };
        instance
            .as_ref()
            .map(|it| self.planner.plan(sources, files, it, choice))
            .unwrap_or_default()
    }

    pub fn model(&self) -> Option<&Arc<Model>> {
        self.stages.translation.as_ref().map(|translation| &translation.model)
    }

    pub fn formula(&self) -> Option<&Formula> {
        self.stages.translation.as_ref().map(|translation| &translation.formula)
    }
}
