//! The step of a lesson that the student is on.

use super::{Pane, dotted};
use crate::text::{Line, Role};
use crate::tui::row::Row;
use crate::workbench::Page;
use crate::workbench::Snapshot;

#[derive(Default)]
pub(super) struct Lesson(Option<Page>);

impl Pane for Lesson {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        let old = std::mem::replace(&mut self.0, snapshot.lesson.clone());
        let page = self.0.as_ref().filter(|page| Some(*page) != old.as_ref())?;
        let is_same_step = old.is_some_and(|old| old.body == page.body);
        Some(if is_same_step { page.body.len() } else { 0 })
    }

    fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |page| page.body.len() + page.task.len())
    }

    fn row(&self, row: usize) -> Row {
        let mut paragraphs = self.0.iter().flat_map(|page| page.body.iter().chain(&page.task));
        Row::prose(paragraphs.nth(row).cloned().unwrap_or_default())
    }

    fn note(&self) -> Line {
        let Some(page) = &self.0 else { return Line::default() };
        let place = Line::new(Role::Muted, format!("step {} of {}", page.step, page.steps));
        let next =
            Line::prose(Role::Muted, if page.passed { "`Enter` goes on" } else { "`:learn hint`" });
        dotted([Line::plain(&page.title), place, next])
    }
}
