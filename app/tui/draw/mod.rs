//! Draws a frame: the status line, the panes, the lesson, the reply, the prompt and the key bar.

mod key_bar;
mod pane;
mod prompt;
mod status;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::Rect;

use super::area::{after, split, split_foot};
use super::canvas::Canvas;
use super::layout::{self, Slot};
use super::panes::Id;
use super::screen::Screen;
use crate::text::{Line, Role, fit};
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
        let (is_zoomed, recent) = (self.is_zoomed, self.recent);
        let hidden = Some(self.hidden.clone()).filter(|hidden| !hidden.is_empty() && !is_zoomed);
        let mut wanted = |id, width| self.wanted_height(id, width, area.height);
        let fewer = hidden.and_then(|hidden| {
            layout::arrange_without(area, &hidden, |tabs, width| {
                wanted(layout::front(recent, tabs), width)
            })
        });
        for slot in
            fewer.unwrap_or_else(|| layout::arrange(area, borrowed, is_zoomed, recent, wanted))
        {
            self.draw_pane(canvas, layout::front(recent, slot.tabs), &slot);
        }
    }

    fn draw_popup(&mut self, canvas: &mut Canvas, id: Id, area: Rect) {
        canvas.tint(area, Surface::Behind);
        let list = self.wanted_height(id, layout::popup(area, 0).width, area.height);
        let height = match id {
            Id::Models | Id::Comparison | Id::Steps | Id::Cells | Id::Diff => list,
            Id::Representations => list + DETAIL_HEIGHT,
            _ => area.height,
        };
        self.draw_pane(canvas, id, &Slot { area: layout::popup(area, height), tabs: &[] });
    }

    /// Draws at the foot of the area, and gives the rest.
    fn draw_lesson(&mut self, canvas: &mut Canvas, area: Rect) -> Rect {
        if self.panes[Id::Lesson].count() == 0 {
            self.focus = self.focus.filter(|focus| *focus != Id::Lesson);
            return area;
        }
        let [rest, panel] =
            split_foot(area, self.wanted_height(Id::Lesson, area.width, area.height * 3 / 5));
        self.draw_pane(canvas, Id::Lesson, &Slot { area: panel, tabs: &[] });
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
