//! What the workbench tells a front.

use std::path::PathBuf;
use std::sync::Arc;

use super::Snapshot;
use crate::text::Text;

#[derive(Debug)]
pub enum Event {
    /// Part of the reply to the line being run.
    Reply(Text),
    /// Errors and warnings.
    Problem(Text),
    /// What long work is doing now. It holds until the next, or until the work has ended.
    Progress(String),
    /// There is something new to draw. One comes just before each `Finished` and `Reloaded`.
    Snapshot(Arc<Snapshot>),
    /// The last event of every line.
    Finished(Outcome),
    /// The last event of a reload that nobody asked for, with all that it has to say.
    Reloaded(Text),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub failed: bool,
    pub request: Option<Request>,
}

/// What only a front can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    /// Give the terminal to the user's editor, then send `:reload`.
    Edit(PathBuf),
    /// Put this at the prompt, to be edited.
    Offer(String),
    FullScreen,
    LineRepl,
    /// Only the full screen is asked. The other fronts get the same as text.
    Show(View),
}

/// Who a reply is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Front {
    /// Piped input. Its output is the same from run to run.
    Script,
    Line {
        width: usize,
    },
    Screen,
}

/// A part of the snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum View {
    Spec,
    Ast,
    Refinement,
    Flat,
    Steps,
    Cells,
    Diff,
    Representations,
    Models,
    Clauses,
    Solution,
    Solver,
    /// The picker of demos.
    Demos,
}
