//! The Flat pane: the unrolled constraints, and under each pass what it took away and put in.

use std::collections::HashMap;
use std::sync::Arc;

use essence_lang::source::Sources;
use essence_sat::{Stage, Unrolled};

use super::{Pane, Response};
use crate::commands::notation::excerpt;
use crate::commands::passes::{flat_line, idle_passes, is_idle, sign, stage_heading};
use crate::text::{Line, Role, Text, fit};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::tui::selection::{Link, Origin, Selection};
use crate::workbench::Snapshot;

#[derive(Default)]
pub(super) struct Flat {
    unrolled: Option<Arc<Unrolled>>,
    sources: Sources,
    /// The first row, position and heading of each stage that does something. Its notes follow, and
    /// then its lines.
    headings: Vec<(usize, usize, Line)>,
    /// The last row, which names the other passes.
    idle: Option<Line>,
    count: usize,
    /// The first row of each origin.
    origins: HashMap<Origin, usize>,
    link: Link,
    width: usize,
}

enum Place<'a> {
    Heading(&'a Line),
    Note(&'a essence_sat::Note),
    Line(usize),
}

impl Flat {
    fn locate(&self, row: usize) -> Option<(&Unrolled, &Stage, Place<'_>)> {
        let (start, position, heading) = self.headings.iter().rfind(|it| it.0 <= row)?;
        let unrolled = self.unrolled.as_deref().filter(|_| row < self.count)?;
        let stage = &unrolled.stages[*position];
        let place = match (row - start).checked_sub(1) {
            None => Place::Heading(heading),
            Some(note) if note < stage.notes.len() => Place::Note(&stage.notes[note]),
            Some(below) => Place::Line(stage.lines.start + below - stage.notes.len()),
        };
        Some((unrolled, stage, place))
    }

    fn origin(&self, row: usize) -> Origin {
        match self.locate(row) {
            Some((_, _, Place::Note(note))) => (note.span, None),
            Some((unrolled, _, Place::Line(line))) => {
                (unrolled.line(line).span, unrolled.line(line).constraint)
            }
            _ => Origin::default(),
        }
    }
}

impl Pane for Flat {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        let unrolled = snapshot.answers.unrolled.clone();
        if unrolled.as_ref().map(Arc::as_ptr) == self.unrolled.as_ref().map(Arc::as_ptr) {
            return None;
        }
        *self = Self { unrolled, sources: snapshot.stages.sources.clone(), ..Self::default() };
        let unrolled = self.unrolled.as_ref()?;
        self.idle = idle_passes(unrolled);
        for (position, stage) in unrolled.stages.iter().enumerate().filter(|it| !is_idle(it.1)) {
            self.headings.push((self.count, position, stage_heading(unrolled, stage)));
            self.count += 1 + stage.notes.len() + stage.lines.len();
        }
        self.origins = (0..self.count).rev().map(|row| (self.origin(row), row)).collect();
        None
    }

    fn fit(&mut self, width: usize) {
        self.width = width;
    }

    fn count(&self) -> usize {
        self.count + usize::from(self.idle.is_some())
    }

    fn row(&self, row: usize) -> Row {
        let Some((unrolled, stage, place)) = self.locate(row) else {
            return Row::prose(self.idle.clone().unwrap_or_default());
        };
        let shown = match place {
            Place::Heading(heading) => heading.clone().into(),
            Place::Note(note) => {
                Row { gutter: fit::spaces(2), ..Row::prose(Line::plain(&note.text)) }
            }
            Place::Line(line) => {
                let (body, bindings) = (flat_line(unrolled, line), unrolled.bindings(line));
                let bindings = Line::new(Role::Muted, bindings);
                let fits = body.width() + bindings.width() + 4 <= self.width;
                let tail = if fits { bindings } else { Line::default() };
                Row { gutter: sign(unrolled, stage, line), tail, ..body.into() }
            }
        };
        shown.linked(self.link.has(self.origin(row)))
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let remark = match self.locate(row) {
            Some((unrolled, _, Place::Line(line))) => {
                let source = excerpt(self.sources.slice(unrolled.line(line).span));
                let bindings = Some(unrolled.bindings(line)).filter(|it| !it.is_empty());
                let bindings = bindings.map(|it| format!("  for {it}")).unwrap_or_default();
                Line::new(Role::Muted, "from ").then(source).with(Role::Plain, bindings)
            }
            Some((_, Stage { pass: Some(pass), .. }, _)) => Line::plain(pass.lesson),
            None => Line::prose(Role::Plain, "`:without` says what each pass is for."),
            _ => Line::plain("Each quantifier is unrolled, and whatever is known is worked out."),
        };
        fit::wrapped(&remark, width, 0)
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of(self.origin(row))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.link = Link::new(selection, self.origins.keys().copied());
        self.origins.iter().filter(|(origin, _)| self.link.has(**origin)).map(|(_, row)| *row).min()
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        let mut starts = self.headings.iter().map(|it| it.0);
        let next = match action {
            Action::Right => starts.find(|start| *start > row),
            Action::Left => starts.rfind(|start| *start < row),
            _ => None,
        };
        next.map_or(Response::Nothing, Response::MoveTo)
    }
}
