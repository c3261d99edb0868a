//! Fits a grid that is too wide, without folding each of its rows.

use std::collections::BTreeMap;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::Room;
use super::cells::Drawn;
use super::grid::{Grid, Pattern};
use crate::text::{Line, Role, fit};

/// A longer legend would be harder to read than the names themselves.
const MOST_SHORTENED: usize = 26;
const FEWEST_IN_A_BAND: usize = 4;

impl Grid {
    /// As it is if that fits. Or else with its names shortened, or else some columns at a time.
    pub(super) fn draw_somehow(self, room: Room) -> Option<Drawn> {
        let marked = |grid: Self| if room.has_colour { grid } else { grid.with_clues_bracketed() };
        if let Some(mut text) = marked(self.clone()).draw(room.width) {
            // The walls between boxes are frame enough, if that brings the last row into view.
            if matches!(self.pattern, Pattern::Boxes(_)) && text.len() > room.height + 1 {
                text.retain(|line| !line.to_string().trim_start().starts_with(['╭', '╰']));
            }
            return Some(text.into());
        }
        let (short, legend) = Self { pattern: Pattern::Plain, ..self }.shortened();
        let (short, legend) = (marked(short), fit::flowed(legend, 3, room.width));
        if let Some(text) = short.clone().draw(room.width) {
            return Some([legend, text].concat().into());
        }
        let (count, most) = (short.columns.len(), short.columns_that_fit(room.width)?);
        let Some(scrolled) = room.scrolled else {
            let length = count.div_ceil(count.div_ceil(most));
            let bands =
                (0..count).step_by(length).map(|at| short.band(at, length).draw(room.width));
            return Some([legend, bands.collect::<Option<Vec<_>>>()?.concat()].concat().into());
        };
        let (spare_columns, start) = (count - most, scrolled.min(count - most));
        let place =
            format!("columns {} to {} of {count}: `<` and `>` scroll", start + 1, start + most);
        let place = fit::wrapped(&Line::prose(Role::Muted, place), room.width, 0);
        let text = [legend, place, short.band(start, most).draw(room.width)?].concat();
        Some(Drawn { spare_columns, ..text.into() })
    }

    /// For want of colour.
    fn with_clues_bracketed(mut self) -> Self {
        let is_clue = |cell: &Line| matches!(cell.pieces(), [(Role::Clue, _)]);
        if self.cells.iter().flatten().any(is_clue) {
            for cell in self.cells.iter_mut().flatten() {
                let (open, close) = if is_clue(cell) { ("[", "]") } else { (" ", " ") };
                *cell = Line::new(Role::Frame, open)
                    .then(std::mem::take(cell))
                    .with(Role::Frame, close);
            }
            self.columns.iter_mut().for_each(|label| *label = label.replace('\n', " \n") + " ");
        }
        self
    }

    /// Puts the least start that no other name has for each name. Gives the legend too.
    fn shortened(mut self) -> (Self, Vec<Line>) {
        let texts = self.cells.iter().flatten().map(Line::to_string);
        let names = texts.filter(|text| text.contains(char::is_alphabetic)).unique().collect_vec();
        if names.len() > MOST_SHORTENED {
            return (self, vec![]);
        }
        let start = |name: &str, length| {
            // A variant is told by the value after its field.
            let word = name
                .rsplit(':')
                .next()
                .filter(|it| it.starts_with(char::is_alphabetic))
                .unwrap_or(name);
            word.chars().take(length).collect::<String>()
        };
        let least = |name: &String| {
            let is_own = |length: &usize| {
                names.iter().all(|it| it == name || start(it, *length) != start(name, *length))
            };
            Some((name.clone(), start(name, (1..=2).find(is_own)?)))
        };
        // Names such as `room1` and `room2` differ too late, so they are lettered instead.
        let lettered =
            || names.iter().sorted().cloned().zip(('A'..='Z').map(String::from)).collect();
        let short: BTreeMap<_, _> =
            names.iter().map(least).collect::<Option<_>>().unwrap_or_else(lettered);
        if short.iter().all(|(name, short)| name.width() <= short.width()) {
            return (self, vec![]);
        }
        let coloured = self.cells.iter().flatten().filter_map(|cell| match cell.pieces() {
            [(role @ Role::Hue(_), name)] => Some((name.clone(), *role)),
            _ => None,
        });
        let roles: BTreeMap<_, _> = coloured.collect();
        for cell in self.cells.iter_mut().flatten() {
            if let (Some(short), [(role, _), ..]) = (short.get(&cell.to_string()), cell.pieces()) {
                *cell = Line::new(*role, short);
            }
        }
        let entry = |(name, short)| {
            let role = roles.get(&name).copied().unwrap_or_default();
            Line::new(role, short).with(Role::Muted, format!(" = {name}"))
        };
        (self, short.into_iter().map(entry).collect())
    }

    /// So many columns, with all the rows' labels.
    fn band(&self, start: usize, length: usize) -> Self {
        let range = start..self.columns.len().min(start + length);
        Self {
            rows: self.rows.clone(),
            columns: self.columns[range.clone()].to_vec(),
            cells: self.cells.iter().map(|row| row[range.clone()].to_vec()).collect(),
            pattern: Pattern::Plain,
        }
    }

    fn columns_that_fit(&self, width: usize) -> Option<usize> {
        let pitch = self.labelled_width() + 1;
        let frame = self.width().saturating_sub(self.columns.len() * pitch);
        Some(width.checked_sub(frame)? / pitch)
            .filter(|it| (FEWEST_IN_A_BAND..self.columns.len()).contains(it))
    }
}
