//! The derivations as pages of a textbook. The cursor's step has its changes marked.

use std::ops::Range;
use std::sync::Arc;

use essence_lang::refine::Derivation;
use essence_lang::source::Span;

use super::{Pane, Response};
use crate::commands::steps::{Marks, heading, page, rewrites};
use crate::text::{Line, Role};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::tui::selection::Selection;
use crate::workbench::Snapshot;

/// A derivation, and one of its steps or else its heading.
type Stop = (usize, Option<usize>);

#[derive(Default)]
pub(super) struct Steps {
    derivations: Arc<[Derivation]>,
    headings: Vec<String>,
    entries: Vec<Entry>,
    current: Stop,
    width: usize,
    moved: Option<usize>,
}

struct Entry {
    line: Line,
    stop: Stop,
    leads_on: bool,
}

impl Steps {
    fn lay_out(&mut self) {
        self.entries.clear();
        for (number, (derivation, heading)) in
            self.derivations.iter().zip(&self.headings).enumerate()
        {
            let marks = match self.current {
                (current, Some(step)) if current == number => Marks::Step(step),
                _ => Marks::Nothing,
            };
            let above = (number > 0)
                .then(Line::default)
                .into_iter()
                .chain([Line::new(Role::Heading, heading)]);
            self.entries.extend(above.map(|line| Entry {
                line,
                stop: (number, None),
                leads_on: false,
            }));
            let page = page(derivation, self.width, marks).into_iter();
            self.entries.extend(page.map(|it| Entry {
                line: it.line,
                stop: (number, it.step),
                leads_on: it.leads_on,
            }));
        }
    }

    /// The row of a stop's title.
    fn row_of(&self, stop: Stop) -> Option<usize> {
        self.entries.iter().position(|entry| entry.stop == stop && entry.line.width() > 0)
    }

    fn go_to(&mut self, stop: Stop) -> Option<usize> {
        self.current = stop;
        self.lay_out();
        self.row_of(stop)
    }

    fn span(&self, (derivation, step): Stop) -> Span {
        let derivation = &self.derivations[derivation];
        step.map_or(derivation.span, |step| rewrites(derivation)[step].span)
    }
}

impl Pane for Steps {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        if Arc::ptr_eq(&self.derivations, &snapshot.answers.derivations) {
            return None;
        }
        self.derivations = snapshot.answers.derivations.clone();
        let heading = |it| Some(heading(it, snapshot.model()?, &snapshot.stages.sources));
        self.headings = self.derivations.iter().filter_map(heading).collect();
        self.go_to((0, None))
    }

    fn fit(&mut self, width: usize) {
        if std::mem::replace(&mut self.width, width) != width {
            self.moved = self.go_to(self.current);
        }
    }

    fn moved_cursor(&mut self) -> Option<usize> {
        self.moved.take()
    }

    fn count(&self) -> usize {
        self.entries.len()
    }

    fn row(&self, row: usize) -> Row {
        self.entries[row].line.clone().into()
    }

    /// A step, from the formula that it starts with. A heading brings as much of its page as fits.
    fn extent(&self, row: usize) -> Range<usize> {
        let stop = self.entries[row].stop;
        let is_inside =
            |it: &&Entry| if stop.1.is_some() { it.stop == stop } else { it.stop.0 == stop.0 };
        let above = self.entries[..row].iter().rev().take_while(|it| it.stop == stop).count();
        let start = self.entries[..row - above].iter().rev().take_while(|it| it.leads_on).count();
        let first = if stop.1.is_some() { row - above - start } else { row };
        first..row + self.entries[row..].iter().take_while(is_inside).count()
    }

    fn note(&self) -> Line {
        let (derivation, step) = self.current;
        let total = self.derivations.get(derivation).map(|it| rewrites(it).len());
        let place = step.zip(total).map(|(step, total)| format!("step {} of {total}", step + 1));
        Line::new(Role::Muted, place.unwrap_or_default())
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of((self.span(self.entries[row].stop), None))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        let selected = selection?.span;
        let overlaps = |span: Span| {
            span.file == selected.file && span.start < selected.end && selected.start < span.end
        };
        self.go_to((self.derivations.iter().position(|it| overlaps(it.span))?, None))
    }

    fn point(&mut self, row: usize, _: Option<usize>) {
        self.go_to(self.entries[row].stop);
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        let is_another = |entry: &&Entry| entry.stop != self.current;
        let next = match action {
            Action::Right | Action::Move(1) => self.entries[row..].iter().find(is_another),
            Action::Left | Action::Move(-1) => self.entries[..row].iter().rev().find(is_another),
            _ => return Response::Nothing,
        };
        let stop = next.map_or(self.current, |entry| entry.stop);
        self.go_to(stop).map_or(Response::Nothing, Response::MoveTo)
    }
}
