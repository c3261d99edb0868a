//! Fits a grid that is too wide, without folding each of its rows.

use std::collections::BTreeMap;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::grid::{Grid, Pattern};
use crate::text::{Line, Role, Text, fit};

/// A longer legend would be harder to read than the names themselves.
const MOST_SHORTENED: usize = 26;
const FEWEST_IN_A_BAND: usize = 4;

impl Grid {
    /// As it is if that fits. Or else with its names shortened, or else in bands of columns.
    pub(super) fn draw_somehow(self, width: usize) -> Option<Text> {
        self.clone().draw(width).or_else(|| {
            let (short, legend) = Self { pattern: Pattern::Plain, ..self }.shortened();
            let grid = short.clone().draw(width).or_else(|| short.in_bands(width))?;
            Some([fit::flowed(legend, 3, width), grid].concat())
        })
    }

    /// Puts the least start that no other name has for each name. Gives the legend too.
    fn shortened(mut self) -> (Self, Vec<Line>) {
        let texts = self.cells.iter().flatten().map(Line::to_string);
        let names = texts.filter(|text| text.contains(char::is_alphabetic)).unique().collect_vec();
        if names.len() > MOST_SHORTENED {
            return (self, vec![]);
        }
        let start =
            |name: &str, length| name.trim_matches('"').chars().take(length).collect::<String>();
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
        for cell in self.cells.iter_mut().flatten() {
            if let (Some(short), [(role, _), ..]) = (short.get(&cell.to_string()), cell.pieces()) {
                *cell = Line::new(*role, short);
            }
        }
        let entry = |(name, short)| Line::plain(short).with(Role::Muted, format!(" = {name}"));
        (self, short.into_iter().map(entry).collect())
    }

    /// Runs of columns, one under another, each with all the labels.
    fn in_bands(&self, width: usize) -> Option<Text> {
        let band = |start: usize, length: usize| {
            let range = start..self.columns.len().min(start + length);
            Self {
                rows: self.rows.clone(),
                columns: self.columns[range.clone()].to_vec(),
                cells: self.cells.iter().map(|row| row[range.clone()].to_vec()).collect(),
                pattern: Pattern::Plain,
            }
        };
        let (count, whole) = (self.columns.len(), self.width());
        let cell = fit::widest(self.cells.iter().flatten())
            .max(self.columns.iter().map(|it| it.width()).max()?)
            + 1;
        let most = width.checked_sub(whole.saturating_sub(count * cell))? / cell;
        let length =
            count.div_ceil(count.div_ceil(Some(most).filter(|it| *it >= FEWEST_IN_A_BAND)?));
        let bands: Option<Vec<_>> =
            (0..count).step_by(length).map(|start| band(start, length).draw(width)).collect();
        Some(bands?.concat())
    }
}
