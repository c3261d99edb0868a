//! Writes role-tagged text into a frame, in the colours and glyphs of the look.
//!
//! Invariant: nothing is written outside the frame, however small it is.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::area::{after, row_of};
use crate::text::{Line, Role, fit};
use crate::theme::{Look, Surface};

pub(super) struct Canvas<'a> {
    pub(super) buffer: &'a mut Buffer,
    pub(super) look: &'a Look,
}

impl Canvas<'_> {
    /// Blanks the area.
    pub(super) fn clear(&mut self, area: Rect) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
        }
        self.tint(area, Surface::Base);
    }

    pub(super) fn tint(&mut self, area: Rect, surface: Surface) {
        self.buffer.set_style(area, self.look.surface(surface));
    }

    /// Writes at the start of the area, and gives what is left of it.
    pub(super) fn put(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return area;
        }
        let text = self.look.spell(text);
        let (end, _) = self.buffer.set_stringn(area.x, area.y, text, area.width.into(), style);
        after(area, (end - area.x).into())
    }

    /// As [`Canvas::put`]. A line that is too long ends in `…`.
    pub(super) fn line(&mut self, area: Rect, line: &Line) -> Rect {
        let line = fit::shortened(self.look.spell_line(line), area.width.into());
        let put = |rest, (role, text): &(Role, String)| self.put(rest, text, self.look.role(*role));
        line.pieces().iter().fold(area, put)
    }

    /// Writes at the end of the area, and gives what is left before it.
    pub(super) fn line_at_end(&mut self, area: Rect, line: &Line) -> Rect {
        let room = usize::from(area.width).saturating_sub(self.width(line));
        self.line(after(area, room), line);
        Rect { width: room as u16, ..area }
    }

    pub(super) fn lines(&mut self, area: Rect, lines: &[Line]) {
        for (row, line) in lines.iter().enumerate().take(area.height.into()) {
            self.line(row_of(area, row), line);
        }
    }

    /// As [`Canvas::lines`]. Text that is too tall ends in `…`.
    pub(super) fn text(&mut self, area: Rect, mut text: Vec<Line>) {
        if let Some(last) =
            usize::from(area.height).checked_sub(1).filter(|last| last + 1 < text.len())
        {
            text[last].push(Role::Muted, " …");
        }
        self.lines(area, &text);
    }

    /// The columns that the line takes once it is spelt.
    pub(super) fn width(&self, line: &Line) -> usize {
        self.look.spell_line(line).width()
    }

    /// A blank box. One with the focus has a heavy border, so that it shows without colour.
    pub(super) fn border(&mut self, area: Rect, has_focus: bool) {
        self.clear(area);
        let last = usize::from(area.height).saturating_sub(1);
        for row in 1..last {
            let (wall, row) = (if has_focus { "┃" } else { "│" }, row_of(area, row));
            self.put(row, wall, self.edge(has_focus));
            self.put(
                after(row, usize::from(row.width).saturating_sub(1)),
                wall,
                self.edge(has_focus),
            );
        }
        let [top, bottom] =
            if has_focus { ["┏━┓", "┗━┛"] } else { ["╭─╮", "╰─╯"] };
        self.rule(row_of(area, 0), top, has_focus);
        self.rule(row_of(area, last), bottom, has_focus);
    }

    /// A rule across the area, of three glyphs: its start, its run and its end.
    pub(super) fn rule(&mut self, area: Rect, glyphs: &str, has_focus: bool) {
        let counts = [1, usize::from(area.width).saturating_sub(2), 1];
        let runs = glyphs.chars().zip(counts).map(|(glyph, count)| glyph.to_string().repeat(count));
        self.put(area, &runs.collect::<String>(), self.edge(has_focus));
    }

    pub(super) fn edge(&self, has_focus: bool) -> Style {
        self.look.surface(if has_focus { Surface::Focus } else { Surface::Border })
    }

    /// Writes over a border, whose style it does not keep.
    pub(super) fn label(&mut self, area: Rect, line: &Line) -> Rect {
        self.clear(Rect {
            width: area.width.min(self.width(line).min(u16::MAX.into()) as u16),
            ..area
        });
        self.line(area, line)
    }
}
