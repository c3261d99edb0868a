//! The current solution beside its cells. The member that the cursor's row holds is marked.

use std::sync::Arc;

use super::Pane;
use crate::commands::cells::{sheet, value_line};
use crate::text::{Line, Role, fit};
use crate::tui::row::Row;
use crate::tui::selection::Selection;
use crate::workbench::{Held, Snapshot};

#[derive(Default)]
pub(super) struct Cells {
    held: Arc<[Held]>,
    /// Each line, with its variable and the member that it spells.
    entries: Vec<(Line, usize, Option<String>)>,
    cursor: usize,
    place: Option<usize>,
    width: usize,
}

impl Cells {
    fn lay_out(&mut self) {
        let pointed =
            self.entries.get(self.cursor).map(|(_, variable, member)| (*variable, member.clone()));
        self.entries.clear();
        for (variable, held) in self.held.iter().enumerate() {
            let member =
                pointed.as_ref().filter(|it| it.0 == variable).and_then(|it| it.1.as_deref());
            let value = fit::broken_as_code(&value_line(held, member), self.width);
            let above = (variable > 0)
                .then(Line::default)
                .into_iter()
                .chain(value)
                .chain([Line::default()]);
            let lines = above.map(|line| (line, None)).chain(sheet(held, self.width));
            self.entries.extend(lines.map(|(line, member)| (line, variable, member)));
        }
    }
}

impl Pane for Cells {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        if !Arc::ptr_eq(&self.held, &snapshot.answers.cells) {
            (self.held, self.place) = (snapshot.answers.cells.clone(), snapshot.trail.position);
            // Once for the members, and again to mark the one that is now under the cursor.
            self.lay_out();
            self.lay_out();
        }
        None
    }

    fn fit(&mut self, width: usize) {
        if std::mem::replace(&mut self.width, width) != width {
            self.lay_out();
        }
    }

    fn count(&self) -> usize {
        self.entries.len()
    }

    fn row(&self, row: usize) -> Row {
        self.entries[row].0.clone().into()
    }

    fn note(&self) -> Line {
        let place = self.place.map(|position| format!("solution {}", position + 1));
        Line::new(Role::Muted, place.unwrap_or_default())
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of((self.held[self.entries[row].1].span, None))
    }

    fn point(&mut self, row: usize, _: Option<usize>) {
        self.cursor = row;
        self.lay_out();
    }
}
