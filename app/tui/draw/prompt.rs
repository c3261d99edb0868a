//! The prompt, and the menu of completions above it.

use itertools::Itertools;
use ratatui::layout::{Margin, Position, Rect};
use unicode_width::UnicodeWidthChar;

use crate::prompt::{self, Candidate};
use crate::text::{Line, Role, Text, fit};
use crate::theme::Surface;
use crate::tui::area::{after, row_of, split_foot};
use crate::tui::canvas::Canvas;
use crate::tui::screen::Screen;

const MOST_CANDIDATES: usize = 10;

impl Screen {
    /// Draws at the foot of the area. Gives the rest, and the cursor if the keys go here.
    pub(super) fn draw_prompt(&self, canvas: &mut Canvas, area: Rect) -> (Rect, Option<Position>) {
        let has_keys = self.active().is_none() || self.query().is_some();
        let editor = &self.prompt.editor;
        let (lead, typed, before) = match (self.query(), &self.prompt.recall) {
            (Some(query), _) => (" search › ".to_owned(), vec![(Role::Plain, query)], query),
            (None, Some(wanted)) => {
                (format!(" history ‘{wanted}’ › "), prompt::pieces(editor.text()), editor.before())
            }
            (None, None) => (" › ".to_owned(), prompt::pieces(editor.text()), editor.before()),
        };
        let lead = Line::new(if has_keys { Role::Accent } else { Role::Muted }, lead);
        let room = after(area, lead.width());
        let (mut lines, (row, column)) = folded(
            canvas,
            &typed,
            before.chars().count(),
            usize::from(room.width).saturating_sub(1),
        );
        if let Some(last) = lines.last_mut().filter(|_| self.query().is_none()) {
            last.push(Role::Muted, self.ghost());
        }
        let height = lines.len().min(usize::from(area.height / 3).max(1));
        let first = (row + 1).saturating_sub(height);
        let [rest, own] = split_foot(area, height as u16);
        canvas.line(row_of(own, 0), &lead);
        canvas.lines(after(own, lead.width()), &lines[first..]);
        let cursor = after(row_of(own, row - first), lead.width() + column);
        (rest, (has_keys && !cursor.is_empty()).then(|| cursor.as_position()))
    }

    /// What to type next, shown faintly after the cursor.
    fn ghost(&self) -> &'static str {
        let typed = self.prompt.editor.text();
        let is_named = typed.ends_with(' ') && typed.split_whitespace().count() == 1;
        match prompt::command(typed) {
            _ if self.popup.is_some() => "",
            _ if self.focus.is_some() && typed.is_empty() => "Esc to type here",
            _ if self.prompt.is_empty() => "a statement, an expression or a :command",
            _ if typed.ends_with('\n') => "the rest, or Enter to run it as it is",
            Some(command) if is_named => command.usage,
            _ => "",
        }
    }

    /// Draws at the foot of the area, over whatever is there.
    pub(super) fn draw_menu(&self, canvas: &mut Canvas, area: Rect) {
        let Some(menu) = self.prompt.menu.as_ref().filter(|_| self.active().is_none()) else {
            return;
        };
        let candidates = &menu.found.candidates;
        let height =
            candidates.len().min(MOST_CANDIDATES).min(usize::from(area.height).saturating_sub(2));
        let labels =
            candidates.iter().map(|candidate| prompt::highlight(&candidate.label)).collect_vec();
        let margin = fit::widest(&labels) + 2;
        let line = |(label, candidate): (Line, &Candidate)| {
            let note = Line::prose(Role::Muted, &candidate.note);
            fit::spaces(1).then(fit::left(label, margin)).then(note)
        };
        let lines = labels.into_iter().zip(candidates).map(line).collect_vec();
        let [_, frame] = split_foot(area, height as u16 + 2);
        let frame = Rect {
            width: (fit::widest(&lines) + 3).max(16).min(area.width.into()) as u16,
            ..frame
        };
        canvas.border(frame, false);
        let inside = frame.inner(Margin::new(1, 1));
        let first = menu.chosen.map_or(0, |chosen| (chosen + 1).saturating_sub(height.max(1)));
        canvas.lines(inside, &lines[first..]);
        if let Some(chosen) = menu.chosen {
            canvas.put(row_of(inside, chosen - first), "›", canvas.look.role(Role::Accent));
            canvas.tint(row_of(inside, chosen - first), Surface::Cursor);
        }
        if lines.len() > first + height {
            let more = Line::new(Role::Muted, format!(" {} more ", lines.len() - first - height));
            canvas.label(after(row_of(frame, height + 1), 2), &more);
        }
    }
}

/// What is typed, broken at line feeds and at the width, and the row and column of a character.
fn folded(
    canvas: &Canvas,
    typed: &[(Role, &str)],
    cursor: usize,
    width: usize,
) -> (Text, (usize, usize)) {
    let (mut lines, mut line, mut column, mut place) = (vec![], Line::default(), 0, None);
    let letters = typed.iter().flat_map(|(role, text)| text.chars().map(|letter| (*role, letter)));
    for (position, (role, letter)) in letters.enumerate() {
        let spelt = canvas.look.spell(letter.encode_utf8(&mut [0; 4])).into_owned();
        let columns: usize = spelt.chars().filter_map(|letter| letter.width()).sum();
        if column + columns > width && column > 0 {
            lines.push(std::mem::take(&mut line));
            column = 0;
        }
        place = place.or((position == cursor).then_some((lines.len(), column)));
        if letter == '\n' {
            lines.push(std::mem::take(&mut line));
            column = 0;
        } else {
            line.push(role, spelt);
            column += columns;
        }
    }
    let place = place.unwrap_or((lines.len(), column));
    lines.push(line);
    (lines, place)
}
