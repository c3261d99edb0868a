//! Blocks in lanes or in a frame. Each has a wall at its left, so that it shows without colour.

use std::ops::Range;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{Drawn, Sheet};
use crate::picture::Room;
use crate::picture::scene::{Block, Chart, Extent, ticks};
use crate::picture::subject::MOST_ENTRIES;
use crate::text::{Line, Role, counted, fit};

const NARROWEST: usize = 8;
/// Of bars, which need no more to be compared.
const LONGEST_BAR: f64 = 60.0;
/// Boxes may take so many times the height that is in view, if the smallest needs that.
const MOST_SCREENS: f64 = 4.0;

/// Cells for each unit, from the start of an extent.
struct Scale(Extent, f64);

impl Scale {
    /// A whole number of cells for each unit, if that wastes little room.
    fn new(extent: Extent, cells: f64) -> Self {
        let each = cells / (extent.1 - extent.0);
        Self(extent, if each.floor() >= 0.7 * each { each.floor() } else { each })
    }

    fn at(&self, value: f64) -> usize {
        ((value - self.0.0) * self.1).round() as usize
    }

    fn cells(&self, (from, to): Extent) -> Range<usize> {
        self.at(from)..self.at(to)
    }

    fn length(&self) -> usize {
        self.at(self.0.1)
    }
}

pub(super) fn draw(chart: &Chart, room: Room) -> Option<Drawn> {
    let has_lanes = !chart.lanes.is_empty();
    let sized = || chart.blocks.iter().filter(|it| it.x.0 < it.x.1 && it.y.0 < it.y.1);
    let (down, labels) = rows(chart, room)?;
    let (margin, notes) =
        (fit::widest(&labels), fit::widest(chart.lanes.iter().map(|it| &it.note)));
    let end = if chart.has_axis { chart.x.1.to_string().len() } else { notes + 2 };
    let most = room.width.checked_sub(margin + 2 + end).filter(|it| *it >= NARROWEST)? as f64;
    // Enough for a wall, a label and a space, where there is room.
    let needs =
        sized().map(|it| (it.label.width() + 2) as f64 / (it.x.1 - it.x.0)).fold(0.0, f64::max);
    let span = chart.x.1 - chart.x.0;
    let wanted = match (has_lanes, chart.has_axis) {
        (false, _) => (2.0 * down.1).max(needs.min(12.0 * down.1)) * span,
        (true, true) => needs.max(4.0).ceil() * span,
        (true, false) => (needs.ceil() * span).max((3.0 * span).min(LONGEST_BAR)),
    };
    let across = Scale::new(chart.x, most.min(wanted));
    let (width, height) = (across.length(), labels.len());

    let mut sheet = Sheet::new(width + 1, height);
    let (mut hidden, mut unnamed) = (0, 0);
    let names = chart.blocks.iter().map(|it| &*it.label).unique().collect_vec();
    for block in sized() {
        let (columns, rows) = (across.cells(block.x), down.cells(block.y));
        let rows = if has_lanes { rows } else { height - rows.end..height - rows.start };
        match columns.is_empty() || rows.is_empty() {
            true => hidden += usize::from(!block.label.is_empty()),
            false => {
                let label = label_within(block, &names, columns.len() - 1);
                // The wall may go, if the label will not run on from the one before.
                let before =
                    columns.start.checked_sub(1).and_then(|at| sheet.0.get(rows.start)?.get(at));
                let is_parted = room.has_colour
                    && before.is_none_or(|it| !it.1.contains(char::is_alphanumeric));
                let label = label
                    .or_else(|| label_within(block, &names, columns.len()).filter(|_| is_parted));
                unnamed += usize::from(label.is_none());
                paint(
                    &mut sheet,
                    block,
                    label.unwrap_or_default(),
                    (columns, rows),
                    has_lanes,
                    room,
                );
            }
        }
    }
    let lost = if room.has_colour { 4 * hidden + unnamed } else { 2 * (2 * hidden + unnamed) };
    if lost > chart.blocks.len() {
        return None;
    }
    for (row, lane) in chart.lanes.iter().enumerate() {
        let column = lane.limit.map(|limit| across.at(limit));
        if let Some(column) =
            column.filter(|at| sheet.0[row].get(*at).is_some_and(|it| it.0 == Role::Plain))
        {
            sheet.put(column, row, Role::Muted, "▏");
        }
    }
    let row = |(row, (label, cells)): (usize, (Line, Line))| {
        let line = fit::right(label, margin).with(Role::Frame, if margin > 0 { " │" } else { "│" });
        match chart.lanes.get(row) {
            Some(_) if chart.has_axis => line.then(cells),
            Some(lane) => line.then(fit::left(cells, width + 2)).then(lane.note.clone()),
            None => line.then(fit::left(cells, width)).with(Role::Frame, "│"),
        }
    };
    let mut text = labels.into_iter().zip(sheet.lines()).enumerate().map(row).collect_vec();
    let indent = fit::spaces(margin + margin.min(1));
    if !has_lanes {
        text.insert(0, indent.clone().with(Role::Frame, format!("╭{}╮", "─".repeat(width))));
    }
    if chart.has_axis {
        text.push(indent.then(axis(&across)));
    }
    let omission = match (hidden, unnamed) {
        (0, 0) => None,
        (0, _) => Some(format!("no room for {}", counted(unnamed, "label"))),
        _ => Some(format!("no room for {}", counted(hidden, "block"))),
    };
    Some(Drawn { is_whole: omission.is_none(), omission, ..text.into() })
}

/// The scale downwards, and each row's label.
fn rows(chart: &Chart, room: Room) -> Option<(Scale, Vec<Line>)> {
    let label = |text: &str| Line::new(Role::Muted, text);
    if !chart.lanes.is_empty() {
        let labels = chart.lanes.iter().map(|lane| label(&lane.label)).collect_vec();
        return (labels.len() <= MOST_ENTRIES)
            .then_some((Scale((0.0, labels.len() as f64), 1.0), labels));
    }
    let heights = chart.blocks.iter().map(|it| it.y.1 - it.y.0).filter(|it| *it > 0.0);
    let least = (chart.y.1 - chart.y.0) / heights.reduce(f64::min)?;
    let in_view = room.height.saturating_sub(2).max(1) as f64;
    let scale =
        Scale::new(chart.y, in_view.min(2.0 * least).max(least.min(MOST_SCREENS * in_view)));
    let mut labels = vec![Line::default(); scale.length().max(1)];
    labels[0] = label(&chart.y.1.to_string());
    let count = labels.len();
    labels[count - 1] = label(&if count > 1 { chart.y.0 } else { chart.y.1 }.to_string());
    Some((scale, labels))
}

/// The whole of its label or, of a name, a start that no other has.
fn label_within<'a>(block: &'a Block, names: &[&str], width: usize) -> Option<&'a str> {
    let label = &*block.label;
    let start = label.get(..width).filter(|it| it.starts_with(char::is_alphabetic));
    let is_own = |start: &&str| names.iter().all(|it| *it == label || !it.starts_with(start));
    if label.width() <= width { Some(label) } else { start.filter(is_own) }
}

fn paint(
    sheet: &mut Sheet,
    block: &Block,
    label: &str,
    (columns, rows): (Range<usize>, Range<usize>),
    is_bar: bool,
    room: Room,
) {
    let (role, width) = (Role::Fill(block.hue), columns.len());
    let filler = match (room.has_colour, room.is_ascii) {
        (true, _) => " ",
        (false, true) if is_bar => "=",
        (false, true) => ":",
        (false, false) => "░",
    };
    for row in rows.clone() {
        let is_foot = (!is_bar || label.is_empty() && room.has_colour) && row + 1 == rows.end;
        sheet.put(columns.start, row, role, &if is_foot { "▁" } else { filler }.repeat(width));
        let before = columns.start.checked_sub(1).and_then(|at| sheet.0.get(row)?.get(at));
        if !is_bar || !room.has_colour || before.is_some_and(|it| it.0 != Role::Plain) {
            sheet.put(columns.start, row, role, "▏");
        }
    }
    let middle = rows.start + (rows.len() - 1) / 2;
    if block.is_new {
        sheet.put(columns.start, middle, role, "◆");
    }
    sheet.put(columns.start + (width - label.width()).div_ceil(2), middle, role, label);
}

/// A rule with numbers let into it, each starting at the cell that it counts.
fn axis(scale: &Scale) -> Line {
    let (length, digits) =
        (scale.length(), scale.0.1.to_string().len().max(scale.0.0.to_string().len()));
    let mut line = Line::new(Role::Frame, "╰");
    for tick in ticks(scale.0, length / (digits + 4)) {
        let Some(gap) = (scale.at(tick) + 1).checked_sub(line.width()) else { continue };
        if tick == scale.0.1 || scale.at(tick) + digits < length {
            line = line.with(Role::Frame, "─".repeat(gap)).with(Role::Muted, tick.to_string());
        }
    }
    line
}
