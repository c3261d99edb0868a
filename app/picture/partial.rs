//! A partial solution: what is settled, what is ruled out, and what is still open.

use std::ops::Range;

use essence_sat::{Board, Square};
use itertools::Itertools;

use super::grid::{Grid, Pattern};
use crate::text::{Line, Role, Text, fit};

pub fn key() -> Line {
    let entries =
        [(Role::Accent, "●", " yes  "), (Role::Plain, "○", " open  "), (Role::Muted, "·", " no")];
    entries.into_iter().flat_map(|(role, mark, word)| [(role, mark), (Role::Muted, word)]).collect()
}

/// Each board under its title, as a grid if that fits and otherwise in words.
pub fn boards(boards: &[Board], width: usize) -> Text {
    let mut text = vec![];
    for board in boards {
        let all = 0..board.columns.len();
        let grid =
            [all, live_columns(board)].into_iter().find_map(|it| grid(board, it)?.draw(width));
        let grid = grid.or_else(|| tight(board)?.draw(width));
        let legend = Some(board.legend).filter(|legend| !legend.is_empty() && grid.is_some());
        let legend = legend.map(|legend| format!(" : {legend}")).unwrap_or_default();
        text.push(fit::shortened(
            Line::new(Role::Heading, &board.title).with(Role::Muted, legend),
            width,
        ));
        text.extend(grid.unwrap_or_else(|| {
            let lines =
                fit::flowed(board.lines.iter().map(Line::plain), 3, width.saturating_sub(2));
            lines
                .iter()
                .flat_map(|line| fit::wrapped(&fit::spaces(2).then(line.clone()), width, 2))
                .collect()
        }));
    }
    text
}

/// All but those at either end that have been ruled out altogether.
fn live_columns(board: &Board) -> Range<usize> {
    let is_live = |(_, square): &(usize, &Square)| square.truth != Some(false) || square.is_new;
    let live =
        board.squares.iter().enumerate().filter(is_live).map(|(at, _)| at % board.columns.len());
    live.minmax().into_option().map_or(0..0, |(first, last)| first..last + 1)
}

fn grid(board: &Board, shown: Range<usize>) -> Option<Grid> {
    let rows = board.squares.chunks(Some(board.columns.len()).filter(|count| *count > 0)?);
    Some(Grid {
        rows: board.rows.clone(),
        columns: board.columns[shown.clone()].to_vec(),
        cells: rows.map(|row| row[shown.clone()].iter().map(square).collect()).collect(),
        pattern: Pattern::Plain,
    })
}

/// A board of values with one character a square and no gaps. Its labels are written downwards.
fn tight(board: &Board) -> Option<Grid> {
    let short = |it: &Square| match it.truth {
        None if !it.text.is_empty() => {
            Line::new(if it.is_new { Role::Changed } else { Role::Plain }, "○")
        }
        _ => square(it),
    };
    let height = board.columns.iter().map(String::len).max().filter(|it| *it <= 2)?;
    let has_values = board.squares.iter().any(|it| !it.text.is_empty());
    let is_narrow = board.columns.iter().all(|it| it.is_ascii())
        && board.squares.iter().all(|it| short(it).width() == 1);
    let digit = |label: &String, from_end| label.chars().nth_back(from_end).unwrap_or(' ');
    let digits = |from_end| board.columns.iter().map(|it| digit(it, from_end)).collect::<String>();
    let row =
        |squares: &[Square]| vec![squares.iter().map(short).fold(Line::default(), Line::then)];
    (has_values && is_narrow).then(|| Grid {
        rows: board.rows.clone(),
        columns: vec![(0..height).rev().map(digits).join("\n")],
        cells: board.squares.chunks(board.columns.len()).map(row).collect(),
        pattern: Pattern::Plain,
    })
}

/// What has just changed has a shape of its own, so that it shows without colour.
fn square(square: &Square) -> Line {
    let (role, mark) = match (square.truth, square.is_new) {
        (Some(true), true) => (Role::NewMark, "◆"),
        (Some(true), false) => (Role::Accent, "●"),
        (Some(false), true) => (Role::NewMark, "✗"),
        (Some(false), false) => (Role::Muted, "·"),
        (None, true) => (Role::Changed, "○"),
        (None, false) if square.text.is_empty() => (Role::Plain, "○"),
        (None, false) => (Role::Muted, ""),
    };
    Line::new(role, if square.text.is_empty() { mark } else { &square.text })
}
