//! A cursor and a window on rows that wrap.
//!
//! Invariant: only the rows near the window are ever made, so a million cost no more than ten.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use super::area::row_of;
use super::canvas::Canvas;
use super::row::Row;
use crate::theme::Look;

/// The rows of a pane, made on demand.
pub(super) struct Rows<'a> {
    pub(super) count: usize,
    pub(super) row: &'a dyn Fn(usize) -> Row,
    /// The rows that go with one.
    pub(super) extent: &'a dyn Fn(usize) -> Range<usize>,
    pub(super) look: &'a Look,
}

/// A row, and a line of it.
type Place = (usize, usize);

#[derive(Debug, Default)]
pub(super) struct List {
    pub(super) cursor: usize,
    top: Place,
    /// What the next frame must bring into view.
    wish: Option<Wish>,
    /// Where it was last drawn, and the place of each line there.
    area: Rect,
    shown: Vec<Place>,
    /// Whether anything lay below the window then.
    has_more: bool,
}

#[derive(Clone, Copy, Debug)]
enum Wish {
    /// Scroll as little as will show the cursor's row.
    Cursor,
    /// Unless the cursor's row is in view, show it near the top, with what follows it.
    Lead,
    /// Start at this row, however the window changes, until the user moves.
    Start(usize),
}

impl List {
    /// Moves the cursor, and scrolls no more than that needs.
    pub(super) fn select(&mut self, row: usize) {
        (self.cursor, self.wish) = (row, Some(Wish::Cursor));
    }

    /// Moves the cursor to a row that may be far away.
    pub(super) fn reveal(&mut self, row: usize) {
        (self.cursor, self.wish) = (row, Some(Wish::Lead));
    }

    /// Moves the cursor to a row that is in view, and holds the window still.
    pub(super) fn touch(&mut self, row: usize) {
        (self.cursor, self.wish) = (row, None);
    }

    pub(super) fn start_at(&mut self, row: usize) {
        (self.cursor, self.wish) = (row, Some(Wish::Start(row)));
    }

    /// Moves the cursor by one row, but first scrolls through a row that the window cuts.
    pub(super) fn step(&mut self, rows: &Rows, lines: isize) {
        let ends = |place: &Place| place.1 + 1 >= self.height(rows, place.0);
        let is_cut = match self.shown.last() {
            Some(last) if lines > 0 => last.0 == self.cursor && !ends(last),
            _ => self.top.0 == self.cursor && self.top.1 > 0,
        };
        if is_cut && matches!(self.wish, None | Some(Wish::Start(_))) {
            self.scroll(rows, lines);
        } else {
            self.select(self.cursor.saturating_add_signed(lines).min(rows.count.saturating_sub(1)));
        }
    }

    pub(super) fn scroll(&mut self, rows: &Rows, lines: isize) {
        (self.top, self.wish) = (self.moved(rows, self.top, lines), None);
    }

    /// Moves the window and the cursor by nearly the window's height.
    pub(super) fn page(&mut self, rows: &Rows, direction: isize) {
        let lines = direction * (self.area.height as isize - 1).max(1);
        self.cursor = self.moved(rows, (self.cursor, 0), lines).0;
        self.scroll(rows, lines);
    }

    /// The row under the pointer, and the character of its body there.
    pub(super) fn hit(&self, rows: &Rows, pointer: Position) -> Option<(usize, Option<usize>)> {
        let line = self.area.contains(pointer).then(|| usize::from(pointer.y - self.area.y))?;
        let (index, part) = *self.shown.get(line).filter(|place| place.0 < rows.count)?;
        let row = (rows.row)(index);
        let wrapped = row.wrapped(rows.look, self.area.width).into_iter().nth(part)?;
        Some((index, row.character_at(&wrapped, (pointer.x - self.area.x).into())))
    }

    pub(super) fn draw(&mut self, canvas: &mut Canvas, area: Rect, rows: &Rows, has_cursor: bool) {
        let was_in_view = self.shown.iter().any(|(row, _)| *row == self.cursor);
        if was_in_view && area.as_size() != self.area.as_size() {
            self.wish.get_or_insert(Wish::Cursor);
        }
        self.area = area;
        self.settle(rows);
        self.shown.clear();
        self.has_more = false;
        for index in self.top.0..rows.count {
            let row = (rows.row)(index);
            let lines = row.wrapped(rows.look, area.width).into_iter().enumerate();
            for (part, line) in lines.skip(if index == self.top.0 { self.top.1 } else { 0 }) {
                if self.shown.len() == usize::from(area.height) {
                    self.has_more = true;
                    return;
                }
                let is_current = has_cursor && index == self.cursor;
                row.draw(canvas, row_of(area, self.shown.len()), &line, part == 0, is_current);
                self.shown.push((index, part));
            }
        }
    }

    /// The lines of a scroll bar's thumb, unless everything was in view.
    pub(super) fn thumb(&self, count: usize) -> Option<Range<usize>> {
        let (height, has_earlier) = (usize::from(self.area.height), self.top > (0, 0));
        let seen = self.shown.last()?.0 + 1 - self.top.0;
        let length = (height * seen / count.max(1)).min(height.saturating_sub(2)).max(1);
        let slack = height.saturating_sub(length);
        let start = match (has_earlier, self.has_more) {
            (false, false) => return None,
            (false, true) => 0,
            (true, false) => slack,
            (true, true) => {
                let share = slack * self.top.0 / count.saturating_sub(seen).max(1);
                share.min(slack.saturating_sub(1)).max(1)
            }
        };
        Some(start..start + length)
    }

    /// Grants the wish, and leaves no blank lines below while there are rows above.
    fn settle(&mut self, rows: &Rows) {
        let last = rows.count.saturating_sub(1);
        let window = (self.area.height as isize - 1).max(0);
        self.cursor = self.cursor.min(last);
        if let Some(wish) = self.wish {
            self.wish.take_if(|wish| !matches!(wish, Wish::Start(_)));
            let start = (self.cursor, 0);
            let extent = if rows.count > 0 { (rows.extent)(self.cursor) } else { 0..1 };
            let final_row = self.cursor.max(extent.end.saturating_sub(1));
            let end = (final_row, self.height(rows, final_row) - 1);
            let earliest = self.moved(rows, end, -window).min(start);
            self.top = match wish {
                Wish::Start(row) => (row, 0),
                Wish::Cursor => self.top.clamp(earliest, earliest.max((extent.start, 0))),
                Wish::Lead
                    if (self.moved(rows, end, -window * 2 / 3)..=start).contains(&self.top) =>
                {
                    self.top
                }
                Wish::Lead => self.moved(rows, start, -(window / 6).min(1)),
            };
        }
        if self.top.0 + usize::from(self.area.height) > last {
            self.top = self.top.min(self.moved(rows, (last, self.height(rows, last) - 1), -window));
        }
        self.top.1 = self.top.1.min(self.height(rows, self.top.0) - 1);
    }

    fn height(&self, rows: &Rows, index: usize) -> usize {
        if index < rows.count { (rows.row)(index).height(rows.look, self.area.width) } else { 1 }
    }

    fn moved(&self, rows: &Rows, (mut index, part): Place, lines: isize) -> Place {
        let mut part = part as isize + lines;
        while part < 0 && index > 0 {
            index -= 1;
            part += self.height(rows, index) as isize;
        }
        loop {
            let height = self.height(rows, index) as isize;
            if part < height || index + 1 >= rows.count {
                return (index, part.clamp(0, height - 1) as usize);
            }
            (index, part) = (index + 1, part - height);
        }
    }
}
