//! The previous model beside the current one.

use super::Pane;
use crate::commands::diff::side_by_side;
use crate::text::{Line, Role, Text};
use crate::tui::row::Row;
use crate::workbench::{Snapshot, Translation};

#[derive(Default)]
pub(super) struct Diff {
    models: Option<(Translation, Translation)>,
    text: Text,
    /// The width that the text was made for. It is made only once it is to be drawn.
    width: Option<usize>,
}

impl Pane for Diff {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        if is_revised {
            let models = snapshot.previous.clone().zip(snapshot.stages.translation.clone());
            *self = Self { models, ..Self::default() };
        }
        is_revised.then_some(0)
    }

    fn fit(&mut self, width: usize) {
        if self.width.replace(width) != Some(width) {
            self.text =
                self.models.iter().flat_map(|(old, new)| side_by_side(old, new, width)).collect();
        }
    }

    fn count(&self) -> usize {
        self.text.len()
    }

    fn row(&self, row: usize) -> Row {
        self.text[row].clone().into()
    }

    fn note(&self) -> Line {
        Line::new(Role::Muted, "− gone  + new  ~ changed")
    }
}
