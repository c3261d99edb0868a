//! The Spec pane: the source as written, with each line's cost and its parameters' values.

use std::ops::Range;

use essence_lang::source::{FileId, Sources, Span};
use essence_lang::syntax::EditableLine;
use itertools::Itertools;

use super::annotations::{Aside, Asides, asides, faults};
use super::{Pane, Response};
use crate::text::{self, Line, Role, fit, outline};
use crate::theme::Surface;
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::tui::selection::{Grain, Selection};
use crate::workbench::{Broken, Mark, Snapshot};

#[derive(Default)]
pub(super) struct Source {
    sources: Sources,
    entries: Vec<Entry>,
    /// The spans of the syntax tree's nodes, in reading order.
    pieces: Vec<Span>,
    /// The piece of the cursor's line that is selected, if not all of it is.
    piece: Option<Span>,
    selection: Option<Selection>,
    /// The conflict or the errors, each with what is said under it.
    faults: Vec<Mark>,
    is_broken: bool,
    /// The clauses that the costs account for. An objective's come only as the search needs them.
    costed: Option<usize>,
    width: usize,
}

/// A line of source, or a remark under one.
#[derive(Default)]
struct Entry {
    row: Row,
    /// Of the whole line. A remark has none.
    line: Option<Span>,
    aside: Aside,
}

impl Entry {
    fn remark(remark: &str, indent: usize) -> Self {
        let gutter = fit::spaces(indent).with(Role::Error, "└ ");
        Self {
            row: Row { gutter, ..Row::prose(Line::new(Role::Error, remark)) },
            ..Self::default()
        }
    }
}

impl Source {
    fn read(&mut self, files: &[FileId], mut asides: Asides) {
        let total: usize = files.iter().map(|file| self.sources.text(*file).lines().count()).sum();
        let (digits, mut first) =
            ((total.to_string().len() + usize::from(files.len() > 1)).max(2), 1);
        self.entries.clear();
        for (position, &file) in files.iter().enumerate() {
            let (source, starts) = (self.sources.text(file), self.sources.line_starts(file));
            for (index, (body, &start)) in text::code(source).into_iter().zip(starts).enumerate() {
                let is_typed = position > 0 && index == 0;
                let number = format!("{}{}", first + index, if is_typed { "+ " } else { " " });
                let gutter = fit::right(Line::new(Role::Muted, number), digits + 1);
                let aside = asides.remove(&(file, index + 1)).unwrap_or_default();
                let tail =
                    Line::new(Role::Muted, aside.clauses.map(text::grouped).unwrap_or_default());
                let end = start + source[start..].lines().next().map_or(0, str::len);
                let line = Some(Span::new(file, start..end));
                self.entries.push(Entry { row: Row { gutter, tail, ..body.into() }, line, aside });
                let bytes = start..starts.get(index + 1).copied().unwrap_or(usize::MAX);
                let ends_here = |fault: &&Mark| {
                    fault.span.file == file && bytes.contains(&last_byte(fault.span, source))
                };
                let remarks = self.faults.iter().filter(ends_here).flat_map(|it| &it.bindings);
                self.entries.extend(remarks.map(|remark| Entry::remark(remark, digits + 3)));
            }
            first += source.lines().count();
        }
    }

    /// The text of the loaded file, as it is shown.
    fn first_text(&self) -> Option<&str> {
        Some(self.sources.text(self.entries.first()?.line?.file))
    }

    /// The characters of a line that a span covers, less the line's indent.
    fn overlap(&self, line: Span, span: Span) -> Option<Range<usize>> {
        let (start, end) = (span.start.max(self.trimmed(line).start), span.end.min(line.end));
        let characters = |end| self.sources.slice(Span { end, ..line }).chars().count();
        (line.file == span.file && start < end).then(|| characters(start)..characters(end))
    }

    fn trimmed(&self, line: Span) -> Span {
        Span { start: line.end - self.sources.slice(line).trim_start().len() as u32, ..line }
    }

    fn first_row_of(&self, span: Span) -> Option<usize> {
        let reaches = |line: Span| line.file == span.file && line.end >= span.start;
        self.entries.iter().position(|entry| entry.line.is_some_and(reaches))
    }
}

/// An error at the end of a file belongs to its last line.
fn last_byte(span: Span, source: &str) -> usize {
    (span.end.max(span.start + 1) as usize - 1).min(source.trim_end().len().saturating_sub(1))
}

impl Pane for Source {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        let faults = faults(snapshot);
        let clauses = snapshot.stages.translation.as_ref().map(|it| it.statistics.clauses);
        let is_same = !is_revised && faults == self.faults && clauses == self.costed;
        if is_same && !self.is_broken && snapshot.broken.is_none() {
            return None;
        }
        let (stages, earlier) = (&snapshot.stages, self.entries.len());
        let in_spec =
            |broken: &&Broken| faults.iter().any(|fault| broken.files.contains(&fault.span.file));
        let broken = snapshot.broken.as_ref().filter(in_spec);
        let are_new = faults != self.faults;
        let earlier_text = self.first_text().map(str::to_owned);
        (self.is_broken, self.piece, self.faults) = (broken.is_some(), None, faults);
        self.costed = clauses;
        if let Some(broken) = broken {
            self.sources = broken.sources.clone();
            self.read(&broken.files, Asides::new());
        } else {
            self.sources = stages.sources.clone();
            self.pieces = outline::of(&stages.spec).iter().map(|node| node.span).unique().collect();
            self.read(&stages.files, asides(snapshot));
        }
        let is_same_file = earlier_text.as_deref() == self.first_text();
        match self.faults.first() {
            Some(fault) => self.first_row_of(fault.span).filter(|_| are_new),
            None => (is_revised && is_same_file && self.entries.len() > earlier)
                .then(|| self.entries.len() - 1),
        }
    }

    fn fit(&mut self, width: usize) {
        self.width = width;
    }

    fn count(&self) -> usize {
        self.entries.len()
    }

    fn row(&self, row: usize) -> Row {
        let Entry { row, line, aside } = &self.entries[row];
        let faults = self.faults.iter().map(|fault| {
            // An error between two characters marks the second.
            (Span { end: fault.span.end.max(fault.span.start + 1), ..fault.span }, Surface::Fault)
        });
        let selection = self.selection.filter(|_| !self.is_broken);
        let covered = |span| self.overlap((*line)?, span);
        let piece = selection.filter(|selection| selection.grain != Grain::Line);
        let marks = faults.chain(piece.map(|piece| (piece.span, Surface::Selected)));
        let marks = marks.filter_map(|(span, surface)| Some((covered(span)?, surface))).collect();
        let is_linked =
            piece.is_none() && selection.is_some_and(|whole| covered(whole.span).is_some());
        let taken = row.gutter.width() + row.body.width() + row.tail.width() + 1;
        let values = aside.values_within(self.width.saturating_sub(taken)).unwrap_or_default();
        Row { marks, body: row.body.clone().with(Role::Muted, values), ..row.clone() }
            .linked(is_linked)
    }

    /// A small pane has no room for the opening comment.
    fn first_row(&self) -> usize {
        let is_code =
            |(role, text): &(Role, String)| *role != Role::Comment && !text.trim().is_empty();
        self.entries.iter().position(|it| it.row.body.pieces().iter().any(is_code)).unwrap_or(0)
    }

    fn note(&self) -> Line {
        match () {
            _ if self.is_broken => Line::new(Role::Error, "as saved, with errors"),
            _ if self.costed.is_some() => Line::new(Role::Muted, "clauses"),
            _ => Line::default(),
        }
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        let line = self.entries[row].line.filter(|_| !self.is_broken)?;
        let whole = Selection { span: self.trimmed(line), grain: Grain::Line };
        Some(self.piece.map_or(whole, |span| Selection { span, grain: Grain::Piece }))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.selection = selection;
        self.piece =
            self.piece.filter(|piece| selection.is_some_and(|selection| selection.span == *piece));
        self.first_row_of(selection.filter(|selection| !selection.span.is_empty())?.span)
    }

    fn point(&mut self, row: usize, character: Option<usize>) {
        self.piece = self.entries[row].line.zip(character).and_then(|(line, character)| {
            let (offset, _) = self.sources.slice(line).char_indices().nth(character)?;
            let start = line.start + offset as u32;
            let around = self
                .pieces
                .iter()
                .filter(|piece| piece.contains(Span { start, end: start + 1, ..line }));
            around.min_by_key(|piece| piece.bytes().len()).copied()
        });
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        let Some(line) = self.entries[row].line else { return Response::Nothing };
        let starts_here = |piece: &&Span| {
            !piece.is_empty() && line.contains(Span { end: piece.start, ..**piece })
        };
        let choices = [None]
            .into_iter()
            .chain(self.pieces.iter().filter(starts_here).copied().map(Some))
            .collect_vec();
        let now = choices.iter().position(|choice| *choice == self.piece).unwrap_or(0);
        let number = self.entries[..=row].iter().filter(|entry| entry.line.is_some()).count();
        match action {
            Action::OnLine(command) => return Response::Run(format!(":{command} {number}")),
            Action::Toggle => {
                let here =
                    EditableLine::new(self.sources.text(line.file), self.sources.position(line).0);
                let command = if here.is_some_and(|it| it.is_off()) { "on" } else { "off" };
                return Response::Run(format!(":{command} {number}"));
            }
            Action::Right => self.piece = choices[(now + 1).min(choices.len() - 1)],
            Action::Left => self.piece = choices[now.saturating_sub(1)],
            _ => {}
        }
        Response::Nothing
    }
}
