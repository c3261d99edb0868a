//! Draws a frame: the status line, the panes, the lesson, the reply, the prompt and the key bar.

mod key_bar;
mod pane;
mod prompt;
mod status;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Margin, Rect};

use super::area::{after, row_of, split, split_foot};
use super::canvas::Canvas;
use super::layout::{self, Slot};
use super::panes::Id;
use super::screen::Screen;
use crate::picture::partial;
use crate::text::{Line, Role, Text, fit};
use crate::theme::Surface;

/// The rows that a popup keeps for its detail, so that its size stays as the cursor moves.
const DETAIL_HEIGHT: u16 = 12;

impl Screen {
    pub(super) fn draw(&mut self, frame: &mut Frame) {
        let (snapshot, whole) = (self.snapshot.clone(), frame.area());
        let canvas = &mut Canvas { buffer: frame.buffer_mut(), look: &snapshot.look };
        canvas.clear(whole);
        self.targets.clear();
        let [rest, keys] = split_foot(whole, (whole.height > 3).into());
        let (rest, cursor) = self.draw_prompt(canvas, rest);
        let [top, above_prompt] = split(rest, 1);
        let rest = self.draw_reply(canvas, above_prompt);
        let body = self.draw_lesson(canvas, rest);
        status::draw(canvas, top, &snapshot);
        self.draw_key_bar(canvas, keys);
        self.draw_stages(canvas, body, (above_prompt.height - rest.height).saturating_sub(1));
        if let Some(id) = self.popup {
            self.draw_popup(canvas, id, body);
        }
        self.draw_menu(canvas, above_prompt);
        if let Some(cursor) = cursor {
            frame.set_cursor_position(cursor);
        }
    }

    fn draw_stages(&mut self, canvas: &mut Canvas, area: Rect, borrowed: u16) {
        let (is_zoomed, recent) = (self.is_zoomed, self.recent.clone());
        self.cursor(Id::Solver).into_iter().for_each(|row| self.panes[Id::Solver].point(row, None));
        let hidden = self.hidden.clone();
        let mut wanted = |id, width: u16| match id {
            Id::Solver => self.picture(width).len().min(area.height.into()) as u16 + 2,
            _ => self.wanted_height(id, width, area.height),
        };
        let has_fewer = !(hidden.is_empty() || is_zoomed || layout::is_watching(&recent));
        let fewer = has_fewer.then(|| layout::arrange_without(area, &hidden, &recent, &mut wanted));
        for slot in fewer
            .flatten()
            .unwrap_or_else(|| layout::arrange(area, borrowed, is_zoomed, &recent, wanted))
        {
            match slot.tabs.is_empty() {
                true => self.draw_picture(canvas, slot.area),
                false => self.draw_pane(canvas, layout::front(&recent, &slot.tabs), &slot),
            }
        }
    }

    /// The Solver's picture, for a box of this width.
    fn picture(&self, width: u16) -> Text {
        self.panes[Id::Solver].picture(width.saturating_sub(4).into())
    }

    fn draw_picture(&self, canvas: &mut Canvas, area: Rect) {
        canvas.border(area, false);
        let title = row_of(area, 0).inner(Margin::new(1, 0));
        let rest = canvas.label(title, &Line::new(Role::Heading, " So far "));
        let key = fit::spaces(1).then(partial::key()).then(fit::spaces(1));
        if let Some(room) = usize::from(rest.width).checked_sub(canvas.width(&key)) {
            canvas.label(after(rest, room), &key);
        }
        canvas.text(area.inner(Margin::new(2, 1)), self.picture(area.width));
    }

    fn draw_popup(&mut self, canvas: &mut Canvas, id: Id, area: Rect) {
        canvas.tint(area, Surface::Behind);
        let list = self.wanted_height(id, layout::popup(area, 0).width, area.height);
        let height = match id {
            Id::Models | Id::Comparison | Id::Steps | Id::Cells | Id::Diff => list,
            Id::Representations => list + DETAIL_HEIGHT,
            _ => area.height,
        };
        self.draw_pane(canvas, id, &Slot { area: layout::popup(area, height), tabs: vec![] });
    }

    /// Draws at the foot of the area, and gives the rest.
    fn draw_lesson(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        if self.panes[Id::Lesson].count() == 0 {
            self.focus = self.focus.filter(|focus| *focus != Id::Lesson);
            return area;
        }
        let [rest, panel] =
            split_foot(area, self.wanted_height(Id::Lesson, area.width, area.height * 3 / 5));
        self.draw_pane(canvas, Id::Lesson, &Slot { area: panel, tabs: vec![] });
        rest
    }

    /// Draws at the foot of the area, and gives the rest.
    fn draw_reply(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        let width = usize::from(area.width.saturating_sub(2));
        let most = if self.popup.is_some() { 1 } else { usize::from(area.height * 3 / 5).max(1) };
        let wrap = |line| fit::wrapped(&canvas.look.spell_line(line), width, 2);
        let mut lines = self.panes.log.reply().flat_map(wrap).take(most + 1).collect_vec();
        if lines.len() > most {
            lines.truncate(most);
            if let [_, .., last] = &mut lines[..] {
                *last = Line::prose(Role::Muted, "… `PgUp` shows all of it");
            }
        }
        let [rest, reply] = split_foot(area, lines.len().max(1) as u16);
        canvas.lines(after(reply, 1), &lines);
        rest
    }
}
