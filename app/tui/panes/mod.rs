//! The panes. Each turns a part of the snapshot into rows, and knows nothing of the others.

mod annotations;
mod ast;
mod cells;
mod clause_rows;
mod clauses;
mod demos;
mod diff;
mod flat;
mod help;
mod id;
mod lesson;
mod log;
mod models;
mod plot;
mod refinement;
mod representations;
mod solution;
mod solver;
mod spec;
mod steps;
mod vacancy;

use std::ops::{Index, IndexMut, Range};

pub(super) use id::Id;
pub use log::Log;
pub(super) use vacancy::vacancy;

use super::keys::Action;
use super::row::Row;
use super::selection::Selection;
use crate::text::{Line, Role, Text};
use crate::workbench::Snapshot;

/// What a pane wants done about a key.
pub(super) enum Response {
    Nothing,
    MoveTo(usize),
    Run(String),
}

/// A `row` is always less than [`Pane::count`].
pub(super) trait Pane {
    /// Takes in a snapshot, which `is_revised` if it is of another spec, instance or model. Gives
    /// the row to bring into view.
    fn update(&mut self, _snapshot: &Snapshot, _is_revised: bool) -> Option<usize> {
        None
    }

    /// Hears, before each frame, how many columns its rows have.
    fn fit(&mut self, _width: usize) {}

    /// Hears how many lines are in view, once it has been given its place.
    fn fit_height(&mut self, _height: usize) {}

    /// Where the cursor's row has gone, if a new width has changed the rows.
    fn moved_cursor(&mut self) -> Option<usize> {
        None
    }

    fn count(&self) -> usize;

    fn row(&self, row: usize) -> Row;

    /// The rows to keep in view while the cursor is on this one.
    fn extent(&self, row: usize) -> Range<usize> {
        row..row + 1
    }

    /// How many of its first rows matter enough to make room for.
    fn essential_rows(&self) -> usize {
        self.count()
    }

    /// Where to start reading a spec that has just been loaded.
    fn first_row(&self) -> usize {
        0
    }

    /// A few words for its border.
    fn note(&self) -> Line {
        Line::default()
    }

    /// What is said of the cursor's row, below the list.
    fn detail(&self, _row: usize, _width: usize) -> Text {
        vec![]
    }

    /// What is drawn beside it, in a box of its own.
    fn picture(&self, _width: usize) -> Text {
        vec![]
    }

    fn selection(&self, _row: usize) -> Option<Selection> {
        None
    }

    /// Marks what goes with a selection, and gives the first row of that.
    fn link(&mut self, _selection: Option<Selection>) -> Option<usize> {
        None
    }

    /// Hears that the cursor has moved, and on which character a click has put it.
    fn point(&mut self, _row: usize, _character: Option<usize>) {}

    fn act(&mut self, _action: Action, _row: usize) -> Response {
        Response::Nothing
    }
}

pub(super) struct Panes {
    pub(super) log: Log,
    pub(super) demos: demos::Picker,
    /// In the order of [`Id`].
    others: [Box<dyn Pane>; Id::ALL.len() - 2],
}

impl Default for Panes {
    fn default() -> Self {
        let others: [Box<dyn Pane>; _] = [
            Box::new(spec::Source::default()),
            Box::new(ast::Tree::default()),
            Box::new(refinement::Listing::default()),
            Box::new(flat::Flat::default()),
            Box::new(clauses::Clauses::default()),
            Box::new(solution::Pictures::default()),
            Box::new(solver::Solver::default()),
            Box::new(lesson::Lesson::default()),
            Box::new(steps::Steps::default()),
            Box::new(cells::Cells::default()),
            Box::new(diff::Diff::default()),
            Box::new(representations::Picker::default()),
            Box::new(models::Picker::default()),
            Box::new(models::Comparison::default()),
            Box::new(help::Help::default()),
        ];
        Self { log: Log::default(), demos: demos::Picker::default(), others }
    }
}

impl Index<Id> for Panes {
    type Output = dyn Pane;

    fn index(&self, id: Id) -> &Self::Output {
        match id {
            Id::Log => &self.log,
            Id::Demos => &self.demos,
            _ => &*self.others[id as usize],
        }
    }
}

impl IndexMut<Id> for Panes {
    fn index_mut(&mut self, id: Id) -> &mut Self::Output {
        match id {
            Id::Log => &mut self.log,
            Id::Demos => &mut self.demos,
            _ => &mut *self.others[id as usize],
        }
    }
}

/// Words for a border, with a dot between each part and the next.
pub(super) fn dotted(parts: impl IntoIterator<Item = Line>) -> Line {
    let parts = parts.into_iter().filter(|part| part.width() > 0);
    crate::text::fit::joined(parts, &Line::new(Role::Muted, " · "))
}

/// A bar of `share` of the `whole`, padded to `width`. Anything more than nothing shows.
fn bar(share: f64, whole: f64, width: usize) -> Line {
    let length = if whole > 0.0 { (share / whole * width as f64).ceil() as usize } else { 0 };
    crate::text::fit::left(Line::new(Role::Accent, "■".repeat(length.min(width))), width)
}

/// The rows of a list in sections: each one's section and, unless it is the heading, its entry.
fn sections(lengths: impl Iterator<Item = usize>) -> Vec<(usize, Option<usize>)> {
    let rows = |(section, length)| {
        std::iter::once(None).chain((0..length).map(Some)).map(move |entry| (section, entry))
    };
    lengths.enumerate().flat_map(rows).collect()
}
