//! Draws a scene in the cells of a terminal.

mod chart;
mod network;

use itertools::Itertools;
use unicode_width::UnicodeWidthChar;

use super::Room;
use super::scene::Figure;
use crate::text::{Line, Role, Text};

pub(super) struct Drawn {
    pub(super) text: Text,
    /// What there was no room for.
    pub(super) omission: Option<String>,
    /// Whether its variables can be read from it in full.
    pub(super) is_whole: bool,
    /// How far it can be scrolled.
    pub(super) spare_columns: usize,
}

impl From<Text> for Drawn {
    fn from(text: Text) -> Self {
        Self { text, omission: None, is_whole: true, spare_columns: 0 }
    }
}

/// `None` if it would not be readable.
pub(super) fn draw(figure: &Figure, room: Room) -> Option<Drawn> {
    match figure {
        Figure::Chart(chart) => chart::draw(chart, room),
        Figure::Network(network) => network::draw(network, room),
        Figure::Grid(grid) => grid.clone().draw_somehow(room),
    }
}

/// Cells to write over. What falls outside is dropped.
struct Sheet(Vec<Vec<(Role, String)>>);

impl Sheet {
    fn new(width: usize, height: usize) -> Self {
        Self(vec![vec![(Role::Plain, " ".to_owned()); width]; height])
    }

    /// A wide letter leaves the cell after it empty.
    fn put(&mut self, mut column: usize, row: usize, role: Role, text: &str) {
        let Some(cells) = self.0.get_mut(row) else { return };
        let mut last = column;
        for letter in text.chars() {
            let width = letter.width().unwrap_or(1);
            let Some(own) = cells.get_mut(column..column + width) else { return };
            own.fill((role, String::new()));
            last = if width > 0 { column } else { last };
            cells.get_mut(last).into_iter().for_each(|cell| cell.1.push(letter));
            column += width;
        }
    }

    fn lines(&self) -> Text {
        let line = |cells: &Vec<(Role, String)>| {
            let is_blank = |cell: &&(Role, String)| cell.0 == Role::Plain && cell.1 == " ";
            let length = cells.len() - cells.iter().rev().take_while(is_blank).count();
            cells[..length].iter().cloned().collect::<Line>()
        };
        self.0.iter().map(line).collect_vec()
    }
}
