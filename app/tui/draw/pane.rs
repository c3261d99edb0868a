//! One pane: its border with tabs and a note, its rows, and what is said of the cursor's row.

use ratatui::layout::{Margin, Rect};

use crate::text::{Line, Role, fit};
use crate::tui::area::{after, columns, row_of, split, split_foot};
use crate::tui::canvas::Canvas;
use crate::tui::layout::{self, Slot};
use crate::tui::panes::{self, Id};
use crate::tui::screen::Screen;

/// The columns of a pane that are not its rows': two walls, the sign's and one to spare.
const TRIM: u16 = 4;

impl Screen {
    /// The height at which nothing that matters is hidden, or `most` if that is less.
    pub(super) fn wanted_height(&mut self, id: Id, width: u16, most: u16) -> u16 {
        let pane = &mut self.panes[id];
        pane.fit(width.saturating_sub(TRIM).into());
        let height = |row| match row < pane.count() {
            true => pane.row(row).height(&self.snapshot.look, width.saturating_sub(TRIM - 1)),
            false => 1,
        };
        let lines: usize = (0..pane.essential_rows().min(most.into())).map(height).sum();
        (lines + 2).min(most.into()) as u16
    }

    pub(super) fn draw_pane(&mut self, canvas: &mut Canvas, id: Id, slot: &Slot) {
        let (area, has_focus) = (slot.area, self.active() == Some(id));
        canvas.border(area, has_focus);
        self.targets.push((area, id));
        let inside = area.inner(Margin::new(1, 1));
        // The Solver tells of its moment even while the prompt has the keys.
        let has_cursor = has_focus || id == Id::Solver;
        let inside = if has_cursor { self.draw_detail(canvas, id, area, inside) } else { inside };
        let rows_area = Rect { width: inside.width.saturating_sub(1), ..inside };
        self.panes[id].fit(rows_area.width.saturating_sub(1).into());
        self.panes[id].fit_height(area.height.saturating_sub(2).into());
        if let Some(row) = self.panes[id].moved_cursor() {
            self.lists[id as usize].reveal(row);
        }
        let count = self.panes[id].count();
        if count == 0 {
            let text = fit::wrapped(
                &panes::vacancy(id, &self.snapshot),
                rows_area.width.saturating_sub(1).into(),
                0,
            );
            canvas.lines(after(rows_area, 1), &text);
        }
        self.with_rows(id, |list, rows| {
            list.draw(canvas, rows_area, rows, has_cursor && !id.is_prose())
        });
        for line in self.lists[id as usize].thumb(count).unwrap_or_default() {
            let wall = Rect { x: inside.right(), width: 1, ..row_of(inside, line) };
            canvas.put(wall, "█", canvas.edge(has_focus));
        }
        let title = row_of(area, 0).inner(Margin::new(1, 0));
        let rest = self.draw_tabs(canvas, id, &slot.tabs, title);
        let note = match self.popup {
            Some(_) if id == Id::Lesson => Line::prose(Role::Muted, "`Esc` returns to the lesson"),
            _ => self.panes[id].note(),
        };
        let note = fit::spaces(1).then(note).then(fit::spaces(1));
        let room =
            usize::from(rest.width).checked_sub(canvas.width(&note)).filter(|_| note.width() > 2);
        if let Some(room) = room {
            canvas.label(after(rest, room), &note);
        }
    }

    /// Gives what is left of the border.
    fn draw_tabs(&mut self, canvas: &mut Canvas, front: Id, tabs: &[Id], mut area: Rect) -> Rect {
        for &id in if tabs.len() > 1 { tabs } else { std::slice::from_ref(&front) } {
            let (open, close) = if id == front && tabs.len() > 1 { ("[", "]") } else { (" ", " ") };
            let role = match id {
                _ if id != front => Role::Muted,
                _ if self.active() == Some(id) => Role::Accent,
                _ => Role::Heading,
            };
            let rest = canvas.label(area, &Line::new(role, format!("{open}{}{close}", id.title())));
            self.targets.push((Rect { width: area.width - rest.width, ..area }, id));
            area = rest;
        }
        if tabs.len() > 1 && tabs.last() == Some(&front) {
            canvas.label(area, &fit::spaces(1))
        } else {
            area
        }
    }

    /// Explains the cursor's row, beside or below the list, and gives the room left for the list.
    fn draw_detail(&mut self, canvas: &mut Canvas, id: Id, area: Rect, inside: Rect) -> Rect {
        let Some(row) = self.cursor(id) else { return inside };
        if let Some(width) = layout::list_beside_detail(id, inside.width) {
            let [list, beside] = columns(inside, width);
            for line in 0..beside.height.into() {
                canvas.put(row_of(beside, line), "│", canvas.edge(false));
            }
            let room = after(beside, 1).inner(Margin::new(1, 0));
            canvas.text(room, self.panes[id].detail(row, room.width.into()));
            return list;
        }
        let detail = self.panes[id].detail(row, inside.width.saturating_sub(2).into());
        let most = if id.is_popup() { inside.height * 3 / 4 } else { inside.height / 2 };
        let spare =
            inside.height.saturating_sub(self.panes[id].count().min(u16::MAX.into()) as u16);
        let steady = inside.height / 3;
        let least = if id.is_popup() { spare.max(steady).min(most) } else { 0 };
        // Its list would jump about if each moment took just the room that it needs.
        let (least, most) =
            if id == Id::Solver { (steady, spare.max(steady).min(most)) } else { (least, most) };
        if detail.is_empty() || most < 2 {
            return inside;
        }
        let [list, below] =
            split_foot(inside, (detail.len() + 1).clamp(least.into(), most.into()) as u16);
        let [rule, room] = split(below, 1);
        let has_focus = self.active() == Some(id);
        let glyphs = if has_focus { "┠─┨" } else { "├─┤" };
        canvas.rule(Rect { x: area.x, width: area.width, ..rule }, glyphs, has_focus);
        canvas.text(room.inner(Margin::new(1, 0)), detail);
        list
    }
}
