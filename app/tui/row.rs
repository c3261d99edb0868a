//! One row of a pane: how it wraps, and how it is drawn.

use std::ops::Range;

use itertools::Itertools;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthChar;

use super::area::after;
use super::canvas::Canvas;
use crate::text::{Line, Role, fit};
use crate::theme::{Look, Surface, tagged_to_ascii};

/// How much further than its first line the rest of a wrapped row is indented.
const HANG: usize = 2;
/// The column of the sign that says why a row is marked.
const SIGN_WIDTH: usize = 1;

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// Before the first line, such as a line number. The other lines start below its end.
    pub(super) gutter: Line,
    pub(super) body: Line,
    /// At the right of the first line, such as a type.
    pub(super) tail: Line,
    /// Characters of the body that stand out. Later marks lie over earlier ones.
    pub(super) marks: Vec<(Range<usize>, Surface)>,
    /// What lies under the whole row.
    pub(super) ground: Option<Surface>,
    pub(super) flow: Flow,
}

/// How a row wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Flow {
    /// At spaces, with the later lines indented.
    #[default]
    Code,
    /// At spaces, with every line in the same column.
    Prose,
    /// Between literals if it can.
    Clause,
    /// Between the items of a list if it can.
    List,
    /// Not at all: it ends in `…`, and the pane's detail has the rest.
    Cut,
}

impl From<Line> for Row {
    fn from(body: Line) -> Self {
        Self { body, ..Self::default() }
    }
}

impl Row {
    pub(super) fn prose(body: Line) -> Self {
        Self { body, flow: Flow::Prose, ..Self::default() }
    }

    pub(super) fn linked(self, is_linked: bool) -> Self {
        Self { ground: is_linked.then_some(Surface::Linked), ..self }
    }

    pub(super) fn has(&self, surface: Surface) -> bool {
        self.ground == Some(surface) || self.marks.iter().any(|(_, marked)| *marked == surface)
    }

    pub(super) fn height(&self, look: &Look, width: u16) -> usize {
        self.wrapped(look, width).len()
    }

    pub(super) fn wrapped(&self, look: &Look, width: u16) -> Vec<Wrapped> {
        let tail = self.tail_width(width);
        let margins = SIGN_WIDTH + self.gutter.width() + tail + usize::from(tail > 0);
        let room = usize::from(width).saturating_sub(margins).max(1);
        if self.flow == Flow::Cut {
            // In ASCII the `…` takes two columns more.
            let line = fit::shortened(look.spell_line(&self.body), room.saturating_sub(2));
            return vec![Wrapped { indent: 0, cells: cells(&line, look) }];
        }
        let cells = cells(&self.body, look);
        let is_in_literal = |role| self.flow == Flow::Clause && role != Role::Operator;
        let letter = |&((_, role), letter): &Cell| {
            if letter == ' ' && is_in_literal(role) { fit::GLUE } else { letter }
        };
        let hang = if matches!(self.flow, Flow::Prose | Flow::List) { 0 } else { HANG };
        let letters = cells.iter().map(letter).collect_vec();
        let letters = if self.flow == Flow::List { fit::glued(&letters) } else { letters };
        let lines = fit::breaks(&letters, room, hang).into_iter();
        lines.map(|(indent, range)| Wrapped { indent, cells: cells[range].to_vec() }).collect()
    }

    /// The character of the body that one of its lines has in that column.
    pub(super) fn character_at(&self, line: &Wrapped, column: usize) -> Option<usize> {
        let mut end = SIGN_WIDTH + self.gutter.width() + line.indent;
        let under = line.cells.iter().find(|(_, letter)| {
            let start = end;
            end += letter.width().unwrap_or(0);
            (start..end).contains(&column)
        });
        under.map(|((place, _), _)| *place)
    }

    fn tail_width(&self, width: u16) -> usize {
        self.tail.width().min(usize::from(width) * 3 / 5)
    }

    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        line: &Wrapped,
        is_first: bool,
        is_current: bool,
    ) {
        let (sign, role) = match () {
            _ if is_current && is_first => ("›", Role::Accent),
            _ if self.has(Surface::Fault) && is_first => ("✗", Role::Error),
            _ if self.has(Surface::Linked) || self.has(Surface::Selected) => ("▌", Role::Accent),
            _ => (" ", Role::Plain),
        };
        let mut rest = canvas.put(area, sign, canvas.look.role(role));
        if is_first {
            canvas.line(rest, &self.gutter);
            let start = usize::from(area.width) - self.tail_width(area.width);
            canvas.line(after(area, start), &self.tail);
        }
        rest = after(rest, self.gutter.width() + line.indent);
        if let Some(ground) = is_current.then_some(Surface::Cursor).or(self.ground) {
            canvas.tint(area, ground);
        }
        // Reversed, each role's colour would become a patch of background.
        let is_reversed = is_current
            && canvas.look.surface(Surface::Cursor).add_modifier.contains(Modifier::REVERSED);
        if is_reversed {
            let ink = canvas.look.surface(Surface::Base).fg.unwrap_or_default();
            let style = Style::new().fg(ink).remove_modifier(Modifier::DIM);
            canvas.buffer.set_style(area, style.patch(canvas.look.surface(Surface::Cursor)));
        }
        let style = |(place, role): (usize, Role)| {
            let own = canvas.look.role(role);
            let own = Style { fg: own.fg.filter(|_| !is_reversed), ..own };
            let marks = self.marks.iter().filter(|(range, _)| range.contains(&place));
            marks.map(|(_, surface)| canvas.look.surface(*surface)).fold(own, Style::patch)
        };
        let styled = line.cells.iter().map(|(tag, letter)| (style(*tag), *letter)).collect_vec();
        for run in styled.chunk_by(|a, b| a.0 == b.0) {
            rest = canvas.put(rest, &run.iter().map(|cell| cell.1).collect::<String>(), run[0].0);
        }
    }
}

/// One line of a wrapped row.
pub(super) struct Wrapped {
    indent: usize,
    cells: Vec<Cell>,
}

/// A letter on the screen, with the place in the row's body and the role of what it spells.
type Cell = ((usize, Role), char);

fn cells(body: &Line, look: &Look) -> Vec<Cell> {
    let tagged = fit::characters(body).enumerate();
    let tagged = tagged.map(|(place, (role, letter))| ((place, role), letter));
    if look.ascii { tagged_to_ascii(tagged) } else { tagged.collect() }
}
