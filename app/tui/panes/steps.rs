//! The refinement of each constraint, one rule at a time, with the changed part marked.

use std::sync::Arc;

use essence_lang::refine::Step;
use essence_lang::source::{Sources, Span};
use itertools::Itertools;

use super::{Pane, Response, sections};
use crate::commands::notation::{labelled, marked};
use crate::text::{self, Line, Role, Text, fit};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::tui::selection::Selection;
use crate::workbench::{Derivation, Snapshot};

#[derive(Default)]
pub(super) struct Steps {
    sources: Sources,
    derivations: Arc<[Derivation]>,
    /// Each row's derivation and, unless it is the heading, its step.
    places: Vec<(usize, Option<usize>)>,
    width: usize,
}

impl Steps {
    fn source(&self, span: Span) -> Line {
        Line::code(&self.sources.slice(span).split_whitespace().join(" "))
    }

    fn step(&self, row: usize) -> (&Derivation, Option<&Step>) {
        let (derivation, step) = self.places[row];
        (&self.derivations[derivation], step.map(|step| &self.derivations[derivation].steps[step]))
    }
}

impl Pane for Steps {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        self.sources = snapshot.stages.sources.clone();
        self.derivations = snapshot.answers.derivations.clone();
        self.places = sections(self.derivations.iter().map(|it| it.steps.len()));
        None
    }

    fn fit(&mut self, width: usize) {
        self.width = width;
    }

    fn count(&self) -> usize {
        self.places.len()
    }

    fn row(&self, row: usize) -> Row {
        let (derivation, step) = self.step(row);
        match step.zip(self.places[row].1) {
            Some((step, position)) => {
                let gutter = Line::new(Role::Muted, format!("{:>4} ", position + 1));
                Row { gutter, ..Line::plain(step.rule).into() }
            }
            None => {
                let tail = Line::new(Role::Muted, text::counted(derivation.steps.len(), "step"));
                let room = self.width.saturating_sub(tail.width() + 1);
                Row { tail, ..fit::shortened(self.source(derivation.span), room).into() }
            }
        }
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let parts = match self.step(row) {
            (_, Some(step)) => {
                let rule = Line::new(Role::Accent, step.rule)
                    .with(Role::Plain, "  ")
                    .then(Line::prose(Role::Plain, step.sentence));
                [
                    fit::wrapped(&rule, width, 0),
                    labelled("before", marked(&step.before, false), width),
                    labelled("after", marked(&step.after, false), width),
                ]
            }
            (derivation, None) => {
                let last = derivation
                    .steps
                    .last()
                    .map(|step| Line::code(&step.after.text.replace('\n', " ")));
                let last = last
                    .unwrap_or_else(|| Line::new(Role::Muted, "the same, since it needs no rule"));
                let lead = Line::new(Role::Accent, "the whole refinement");
                [
                    vec![lead],
                    labelled("from", self.source(derivation.span), width),
                    labelled("to", last, width),
                ]
            }
        };
        parts.join(&Line::default())
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        let (derivation, step) = self.step(row);
        Selection::of((step.map_or(derivation.span, |step| step.span), None))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        let selected = selection?.span;
        let overlaps = |span: Span| {
            span.file == selected.file && span.start < selected.end && selected.start < span.end
        };
        (0..self.count()).find(|row| overlaps(self.step(*row).0.span))
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        match action {
            Action::Right => Response::MoveTo((row + 1).min(self.count() - 1)),
            Action::Left => Response::MoveTo(row.saturating_sub(1)),
            _ => Response::Nothing,
        }
    }
}
