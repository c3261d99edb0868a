//! Lays out cells in a frame, with their indices along two sides.

use essence_lang::spec::Type;
use essence_lang::value::Domain;
use itertools::Itertools;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::domains::scalars;
use super::subject::GAP;
use crate::text::{Line, Role, Text, fit};

/// The longest column label that is still readable when written downwards.
const TALLEST_LABEL: usize = 10;
/// Cells that are shaded from edge to edge: as before, and newly.
pub(super) const SOLID: &str = "█";
pub(super) const NEW_SOLID: &str = "▒";

#[derive(Clone, Default)]
pub(super) struct Grid {
    pub(super) rows: Vec<String>,
    /// A label may have several lines.
    pub(super) columns: Vec<String>,
    /// One list for each row, with one cell for each column.
    pub(super) cells: Vec<Vec<Line>>,
    pub(super) pattern: Pattern,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Pattern {
    #[default]
    Plain,
    Chequered,
    /// With a wall between each column and the next.
    Walled,
    /// Ruled into boxes of this side.
    Boxes(usize),
}

impl Grid {
    /// Rules it into boxes if its side is a square, and each box holds the values once at most.
    pub(super) fn boxed(self, entry: &Type, domain: Option<&Domain>) -> Self {
        let (side, root) = (self.rows.len(), self.rows.len().isqrt());
        let values = domain.and_then(scalars).map_or(side, |values| values.len() as usize);
        let is_square = root > 1 && root * root == side && self.columns.len() == side;
        // A puzzle's clues have one value more, for a blank.
        let could_hold_all = entry.is_scalar() && (side..=side + 1).contains(&values);
        let has_no_repeat = |(top, left): (usize, usize)| {
            let cells = self.cells[top..][..root].iter().flat_map(|row| &row[left..][..root]);
            cells.map(Line::to_string).filter(|cell| cell != GAP && cell != "0").all_unique()
        };
        let corners = || (0..side).step_by(root).cartesian_product((0..side).step_by(root));
        let has_boxes = is_square && could_hold_all && corners().all(has_no_repeat);
        Self { pattern: if has_boxes { Pattern::Boxes(root) } else { self.pattern }, ..self }
    }

    /// Its width, if no label is written downwards.
    pub(super) fn width(&self) -> usize {
        self.rule('╭', '╮', '┬', self.labelled_width()).width()
    }

    /// Of the widest cell or column label.
    pub(super) fn labelled_width(&self) -> usize {
        let content = fit::widest(self.cells.iter().flatten());
        self.columns
            .iter()
            .flat_map(|label| label.lines())
            .map(str::width)
            .fold(content, usize::max)
    }

    /// The roomiest layout that fits.
    pub(super) fn draw(mut self, width: usize) -> Option<Text> {
        if self.rows.is_empty() || self.columns.is_empty() {
            return None;
        }
        let (content, labelled) = (fit::widest(self.cells.iter().flatten()), self.labelled_width());
        if self.pattern == Pattern::Chequered {
            if self.rule('╭', '╮', '┬', labelled.max(2)).width() <= width {
                return Some(self.framed(labelled.max(2), self.labels_across()));
            }
            self.pattern = Pattern::Plain;
        }
        if self.width() <= width {
            if content == 1 && labelled > 2 {
                self.centre(labelled);
            }
            return Some(self.framed(labelled, self.labels_across()));
        }
        let header = self.labels_downwards(content)?;
        (self.rule('╭', '╮', '┬', content).width() <= width).then(|| self.framed(content, header))
    }

    /// Puts single marks under the middle of their long labels.
    fn centre(&mut self, cell_width: usize) {
        for row in &mut self.cells {
            for (cell, label) in row.iter_mut().zip(&self.columns) {
                *cell = fit::left(std::mem::take(cell), (label.width() / 2 + 1).min(cell_width));
            }
        }
    }

    fn labels_across(&self) -> Vec<Vec<String>> {
        let height = self.columns.iter().map(|label| label.lines().count()).max().unwrap_or(0);
        let line =
            |label: &String, from_end| label.lines().nth_back(from_end).unwrap_or("").to_owned();
        let row = |from_end| self.columns.iter().map(|label| line(label, from_end)).collect();
        (0..height).rev().map(row).collect()
    }

    fn labels_downwards(&self, cell_width: usize) -> Option<Vec<Vec<String>>> {
        let height = self.columns.iter().map(|label| label.chars().count()).max()?;
        let is_narrow = |letter: char| letter.width().is_some_and(|width| width <= cell_width);
        let letter = |label: &String, from_end| label.chars().rev().nth(from_end).unwrap_or(' ');
        let row = |from_end| self.columns.iter().map(|l| letter(l, from_end).into()).collect();
        let is_readable = self.columns.iter().all(|label| label.chars().all(is_narrow));
        (height <= TALLEST_LABEL && is_readable).then(|| (0..height).rev().map(row).collect())
    }

    fn framed(&self, cell_width: usize, header: Vec<Vec<String>>) -> Text {
        let heading = |labels: Vec<String>| {
            let labels = labels.iter().map(|label| Line::new(Role::Muted, label));
            self.row("", labels.map(|label| padded(label, cell_width)).collect(), " ")
        };
        let header = header.into_iter().filter(|labels| !labels.iter().all(String::is_empty));
        let mut text = header.map(heading).collect_vec();
        text.push(self.rule('╭', '╮', '┬', cell_width));
        for (row, (label, cells)) in self.rows.iter().zip(&self.cells).enumerate() {
            if matches!(self.pattern, Pattern::Boxes(side) if row > 0 && row % side == 0) {
                text.push(self.rule('├', '┤', '┼', cell_width));
            }
            let cells = cells.iter().enumerate().map(|(column, cell)| {
                let cell = match cell.pieces() {
                    [(role, text)] if text == SOLID || text == NEW_SOLID => {
                        Line::new(*role, text.repeat(cell_width + 1))
                    }
                    [(fill @ (Role::Fill(_) | Role::NewFill(_)), _)] => {
                        fit::recast(&padded(cell.clone(), cell_width), *fill)
                    }
                    _ => padded(cell.clone(), cell_width),
                };
                let is_shaded = self.pattern == Pattern::Chequered && (row + column) % 2 == 0;
                if is_shaded { shaded(&cell) } else { cell }
            });
            text.push(self.row(label, cells.collect(), "│"));
        }
        text.push(self.rule('╰', '╯', '┴', cell_width));
        text
    }

    fn row(&self, label: &str, cells: Vec<Line>, wall: &str) -> Line {
        let label = Line::new(Role::Muted, label).then(fit::spaces(self.margin().min(1)));
        let mut line = fit::right(label, self.margin());
        for run in cells.chunks(self.run_length()) {
            line = line.with(Role::Frame, wall).then(fit::spaces(self.inset()));
            line = run.iter().cloned().fold(line, Line::then);
        }
        line.with(Role::Frame, wall.trim())
    }

    fn rule(&self, start: char, end: char, joint: char, cell_width: usize) -> Line {
        let run = "─".repeat(self.run_length() * (cell_width + 1) + self.inset());
        let runs = vec![run; self.columns.len() / self.run_length()].join(&joint.to_string());
        fit::spaces(self.margin()).with(Role::Frame, format!("{start}{runs}{end}"))
    }

    /// The row labels with a space after them, if there are any.
    fn margin(&self) -> usize {
        let labels = self.rows.iter().filter(|label| !label.is_empty());
        labels.map(|label| label.width() + 1).max().unwrap_or(0)
    }

    /// The squares of a board reach its frame.
    fn inset(&self) -> usize {
        usize::from(self.pattern != Pattern::Chequered)
    }

    /// The cells between one wall and the next.
    fn run_length(&self) -> usize {
        match self.pattern {
            Pattern::Walled => 1,
            Pattern::Boxes(side) => side,
            _ => self.columns.len(),
        }
    }
}

fn padded(cell: Line, width: usize) -> Line {
    fit::right(cell, width).then(fit::spaces(1))
}

fn shaded(cell: &Line) -> Line {
    let shade = |role| match role {
        Role::Accent => Role::Piece,
        Role::Changed | Role::NewMark => Role::NewPiece,
        Role::Clue | Role::Hue(_) => role,
        _ => Role::Square,
    };
    cell.pieces().iter().map(|(role, text)| (shade(*role), text)).collect()
}
