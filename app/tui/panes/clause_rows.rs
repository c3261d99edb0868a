//! Finds the rows of the Clauses pane without keeping any.
//!
//! Invariant: after the notes, the heading of group `g` is row `g` + the index of its first clause,
//! so any row is found by a binary search.

use std::collections::HashMap;

use essence_sat::{Formula, Group, Note};

use crate::tui::selection::Origin;

/// What one pass over the translation's groups finds out, so that no key has to make another.
#[derive(Default)]
pub(super) struct Index {
    notes_read: usize,
    pub(super) groups_read: usize,
    /// The first row and the number of clauses of each origin.
    pub(super) origins: HashMap<Origin, (usize, usize)>,
}

impl Index {
    /// Stops at the groups that the search adds, which move when the translation grows.
    pub(super) fn catch_up(&mut self, formula: &Formula) {
        if std::mem::replace(&mut self.notes_read, formula.notes().len()) != self.notes_read {
            (self.groups_read, self.origins) = Default::default();
        }
        let notes = formula.notes().iter().enumerate();
        notes.for_each(|(row, note)| _ = self.origins.entry((note.span, None)).or_insert((row, 0)));
        let groups =
            (self.groups_read..formula.translated_groups()).map(|index| formula.group(index));
        for group in groups {
            let row = heading_row(formula, self.groups_read);
            self.origins.entry(origin(&group)).or_insert((row, 0)).1 += group.clauses.len();
            self.groups_read += 1;
        }
    }
}

pub(super) fn heading_row(formula: &Formula, group: usize) -> usize {
    formula.notes().len() + group + formula.group(group).clauses.start
}

fn origin(group: &Group) -> Origin {
    (group.span, group.constraint)
}

pub(super) enum Place<'a> {
    Note(&'a Note),
    /// A group, by its index.
    Heading(usize),
    /// A group, and one of its clauses.
    Clause(usize, usize),
}

pub(super) fn locate(formula: &Formula, row: usize) -> Place<'_> {
    if let Some(note) = formula.notes().get(row) {
        return Place::Note(note);
    }
    let (mut low, mut high) = (0, formula.group_count());
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if heading_row(formula, middle) <= row { &mut low } else { &mut high }) = middle;
    }
    match row - heading_row(formula, low) {
        0 => Place::Heading(low),
        below => Place::Clause(low, formula.group(low).clauses.start + below - 1),
    }
}

impl Place<'_> {
    pub(super) fn origin(&self, formula: &Formula) -> Origin {
        match *self {
            Place::Note(note) => (note.span, None),
            Place::Heading(group) | Place::Clause(group, _) => origin(&formula.group(group)),
        }
    }
}
