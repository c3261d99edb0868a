//! Vertices joined by dotted lines, and by solid ones where an edge is chosen.
//!
//! The lines are made of glyphs that every terminal font has, which Braille dots are not.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{Drawn, Sheet};
use crate::picture::Room;
use crate::picture::scene::{Edge, Network, Vertex};
use crate::picture::subject::lit;
use crate::text::Role;

/// How much wider than its true shape a figure may be drawn. Rows are scarcer than columns.
const STRETCH: f64 = 1.7;
const WIDEST_ASPECT: f64 = 3.0;
/// The share of the cells that edges may cross, counted once for each edge.
const DENSEST: f64 = 0.75;
/// The share that names may take.
const MOST_LABELLED: f64 = 0.22;
/// Among more vertices, weights only crowd out the names.
const MOST_WITH_WEIGHTS: usize = 16;

/// A column and a row.
type Cell = (usize, usize);

/// The cells that a vertex has.
struct Spot {
    columns: Range<usize>,
    row: usize,
}

impl Spot {
    fn centre(&self) -> Cell {
        ((self.columns.start + self.columns.end - 1) / 2, self.row)
    }

    fn has(&self, (column, row): Cell) -> bool {
        row == self.row && self.columns.contains(&column)
    }
}

pub(super) fn draw(network: &Network, room: Room) -> Option<Drawn> {
    let wanted = (4.0 * (network.vertices.len() as f64).sqrt()) as usize + 3;
    let wanted = if room.height > Room::USUAL_HEIGHT { wanted * 3 / 2 } else { wanted };
    // An odd height has a middle row.
    let height = (room.height.min(wanted).checked_sub(1)? & !1) + 1;
    let names = network.vertices.iter().map(|it| it.name.width()).max()?;
    let aspect = (network.aspect * STRETCH).min(WIDEST_ASPECT).max(network.aspect);
    let width = room.width.min((2.0 * height as f64 * aspect) as usize + names + 4);
    let spots = |has_names| spots(network, has_names, (width, height)).zip(Some(has_names));
    let (spots, has_names) = spots(true)
        .or_else(|| spots(false).filter(|_| network.vertices.iter().all(|it| it.tag.is_empty())))?;
    let traces = network.edges.iter().map(|edge| (edge, trace(edge, &spots, room))).collect_vec();
    let chosen = &traces[traces.partition_point(|(edge, _)| edge.hue.is_none())..];
    let ink = |traces: &[(&Edge, Vec<_>)]| {
        // A solid line hides more than a dotted one.
        traces
            .iter()
            .map(|(edge, cells)| cells.len() * if edge.hue.is_some() { 3 } else { 2 })
            .sum::<usize>()
            / 2
    };
    let most = (DENSEST * (width * height) as f64) as usize;
    // Chosen edges must stand out among the names too.
    let named = 3 * spots.iter().map(|it| it.columns.len()).sum::<usize>();
    let shown =
        if chosen.is_empty() || ink(&traces) + named <= most { &traces[..] } else { chosen };
    if ink(shown) > most {
        return None;
    }

    let mut sheet = Sheet::new(width, height);
    let role = |edge: &Edge| edge.hue.map_or(Role::Muted, Role::Hue);
    for (edge, cells) in shown {
        cells.iter().for_each(|((column, row), glyph)| sheet.put(*column, *row, role(edge), glyph));
    }
    let mut crossed = shown.iter().flat_map(|(_, cells)| cells.iter().map(|it| it.0)).counts();
    crossed
        .extend(spots.iter().flat_map(|it| it.columns.clone().map(|column| ((column, it.row), 2))));
    for (edge, cells) in shown.iter().filter(|(edge, _)| edge.is_directed) {
        // Where edges meet, a head would belong to any of them.
        let mut near = cells.iter().rev().map(|it| it.0).take(cells.len().div_ceil(2));
        if let Some(cell) = near.clone().find(|it| crossed[it] == 1).or(near.next()) {
            sheet.put(cell.0, cell.1, role(edge), head(edge, &spots));
            crossed.insert(cell, 2);
        }
    }
    let mut lacks_weights = false;
    for (edge, cells) in shown.iter().rev() {
        let is_weight = edge.label.ends_with(|it: char| it.is_ascii_digit());
        let words = match (is_weight, room.has_colour) {
            (true, _) if spots.len() > MOST_WITH_WEIGHTS => String::new(),
            // In brackets it is not taken for a vertex.
            (true, false) => format!("({})", edge.label),
            // The captions list the edges of each colour.
            (false, true) => String::new(),
            _ => edge.label.clone(),
        };
        let mark = if edge.is_new { "◆" } else { "" };
        let label = format!("{mark}{words}");
        let place = place_of_label(label.width(), cells, &crossed, width);
        lacks_weights |= is_weight && (words.is_empty() || place.is_none());
        if let Some((column, row)) = place {
            sheet.put(column, row, role(edge), &label);
            sheet.put(column, row, Role::NewMark, mark);
            crossed.extend(
                (column.saturating_sub(1)..=column + label.width()).map(|it| ((it, row), 2)),
            );
        }
    }
    for (vertex, spot) in network.vertices.iter().zip(&spots) {
        let label = label(vertex, has_names, network.has_choice);
        let role = vertex.hue.map_or(lit(vertex.is_new, Role::Heading), Role::Fill);
        sheet.put(spot.columns.start, spot.row, role, &label);
        let before =
            spot.columns.start.checked_sub(1).filter(|_| vertex.is_new && vertex.hue.is_some());
        before.into_iter().for_each(|column| sheet.put(column, spot.row, Role::NewMark, "◆"));
    }
    let lost = [
        (!has_names, "names"),
        (shown.len() < traces.len(), "the other edges"),
        (lacks_weights, "all weights"),
    ];
    let lost = lost.iter().filter(|it| it.0).map(|it| it.1).join(" or ");
    Some(Drawn {
        is_whole: has_names,
        omission: (!lost.is_empty()).then(|| format!("no room for {lost}")),
        ..sheet.lines().into()
    })
}

fn label(vertex: &Vertex, has_names: bool, has_choice: bool) -> String {
    let inside = match (has_names, &*vertex.tag) {
        (false, _) => return if vertex.is_chosen { "■" } else { "o" }.to_owned(),
        (true, "") => vertex.name.clone(),
        (true, tag) => format!("{}:{tag}", vertex.name),
    };
    match (vertex.is_chosen, has_choice) {
        (true, _) => format!("[{inside}]"),
        (false, true) => format!(" {inside} "),
        (false, false) => inside,
    }
}

/// Each vertex at its place, or as near as the others allow. `None` if they are too crowded.
fn spots(network: &Network, has_names: bool, (width, height): Cell) -> Option<Vec<Spot>> {
    let lengths =
        network.vertices.iter().map(|it| label(it, has_names, network.has_choice).width().max(1));
    let lengths = lengths.collect_vec();
    if lengths.iter().sum::<usize>() as f64 > MOST_LABELLED * (width * height) as f64 {
        return None;
    }
    // The margins allow for a tag, so that one that grows moves no other vertex.
    let margin = network.vertices.iter().map(|it| it.name.width()).max()? / 2 + 4;
    let run = width.checked_sub(2 * margin).filter(|run| *run >= 4)?;
    let nudges = (-4..=4isize).cartesian_product(-1..=1isize);
    let nudges = nudges.sorted_by_key(|(right, down)| right.abs() + 3 * down.abs()).collect_vec();
    let mut spots: Vec<Spot> = vec![];
    for (vertex, length) in network.vertices.iter().zip(lengths) {
        let column =
            (margin + (vertex.at.0 * run as f64).round() as usize).saturating_sub((length - 1) / 2);
        let row = (vertex.at.1 * (height - 1) as f64).round() as usize;
        let nudged = |(right, down): &(isize, isize)| {
            let (start, row) = (column.checked_add_signed(*right)?, row.checked_add_signed(*down)?);
            let is_clear = |it: &Spot| {
                it.row != row || it.columns.end < start || start + length < it.columns.start
            };
            let is_free = row < height && start + length <= width && spots.iter().all(is_clear);
            is_free.then_some(Spot { columns: start..start + length, row })
        };
        spots.push(nudges.iter().find_map(nudged)?);
    }
    Some(spots)
}

/// Columns to the right and rows down.
fn course(edge: &Edge, spots: &[Spot]) -> (f64, f64) {
    let (from, to) = (spots[edge.from].centre(), spots[edge.to].centre());
    (to.0 as f64 - from.0 as f64, to.1 as f64 - from.1 as f64)
}

/// The cells between its ends, each with the glyph that is nearest to where the line runs there.
fn trace(edge: &Edge, spots: &[Spot], room: Room) -> Vec<(Cell, &'static str)> {
    let (from, (right, down)) = (spots[edge.from].centre(), course(edge, spots));
    let steps = right.abs().max(down.abs()) as usize;
    let slant = if (right > 0.0) == (down > 0.0) { "╲" } else { "╱" };
    let step = |step: usize| {
        let share = step as f64 / steps as f64;
        let (x, y) = (from.0 as f64 + right * share, from.1 as f64 + down * share);
        let level = ((y - y.round() + 0.5) * 3.0).min(2.0) as usize;
        let glyph = match (edge.hue.is_some(), right.abs() / down.abs()) {
            (false, ..0.7) => ":",
            (false, _) if room.is_ascii => ["'", ".", "."][level],
            (false, _) => ["˙", "·", "."][level],
            (true, ..0.4) => "│",
            (true, ..1.5) => slant,
            (true, ..2.6) if level == 1 => slant,
            (true, _) if room.is_ascii => ["\"", "-", "_"][level],
            (true, _) => ["‾", "─", "_"][level],
        };
        ((x.round() as usize, y.round() as usize), glyph)
    };
    let is_outside =
        |(cell, _): &(Cell, _)| !spots[edge.from].has(*cell) && !spots[edge.to].has(*cell);
    (1..steps).map(step).filter(is_outside).collect()
}

fn head(edge: &Edge, spots: &[Spot]) -> &'static str {
    match course(edge, spots) {
        (right, down) if right.abs() >= 1.5 * down.abs() => {
            if right > 0.0 {
                "►"
            } else {
                "◄"
            }
        }
        (_, down) => {
            if down > 0.0 {
                "▼"
            } else {
                "▲"
            }
        }
    }
}

/// Near the middle of an edge, where no other edge could be taken to own it.
fn place_of_label(
    length: usize,
    cells: &[(Cell, &str)],
    crossed: &HashMap<Cell, usize>,
    width: usize,
) -> Option<Cell> {
    let is_own = |cell: Cell| {
        crossed.get(&cell).copied().unwrap_or(0) <= usize::from(cells.iter().any(|it| it.0 == cell))
    };
    let middle = (0..cells.len())
        .sorted_by_key(|at| at.abs_diff(cells.len() / 2))
        .take(cells.len().div_ceil(2));
    let starts = middle.map(|at| (cells[at].0.0.saturating_sub(length / 2), cells[at].0.1));
    let is_free = |&(start, row): &Cell| {
        start + length <= width
            && (start.saturating_sub(1)..=start + length).all(|it| is_own((it, row)))
    };
    starts.filter(|_| length > 0).find(is_free)
}
