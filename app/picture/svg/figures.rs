//! Charts, networks and grids as shapes.

use std::fmt::Write;

use itertools::Itertools;

use super::{Page, length};
use crate::picture::grid::{Grid, Pattern, SOLID};
use crate::picture::scene::{Chart, Figure, Network, Point, Vertex, off_line, ticks};
use crate::text::{Line, Role};

const WIDEST: f64 = 640.0;
const TALLEST: f64 = 560.0;
const ROW: f64 = 26.0;
const GAP: f64 = 8.0;
/// Half the height of a vertex.
const RADIUS: f64 = 12.0;
/// The most edges that the label of another keeps clear of.
const MOST_AVOIDED: usize = 200;

fn longest<'a>(texts: impl Iterator<Item = &'a str>) -> f64 {
    texts.map(length).fold(0.0, f64::max)
}

impl Page {
    pub(super) fn figure(&mut self, figure: &Figure) {
        let top = self.reach.1 + GAP;
        let (right, bottom) = match figure {
            Figure::Chart(chart) => self.chart(chart, top),
            Figure::Network(network) => self.network(network, top),
            Figure::Grid(grid) => self.grid(grid, top),
        };
        self.reach = (self.reach.0.max(right), bottom + GAP);
    }

    /// Like the others, it gives its bottom right corner.
    fn chart(&mut self, chart: &Chart, top: f64) -> Point {
        let (span, rise) = (chart.x.1 - chart.x.0, chart.y.1 - chart.y.0);
        let has_lanes = !chart.lanes.is_empty();
        let needs = chart
            .blocks
            .iter()
            .filter(|it| it.x.0 < it.x.1)
            .map(|it| (length(&it.label) + GAP) / (it.x.1 - it.x.0));
        let needs = needs.fold(0.0, f64::max);
        // It grows for the sake of its labels, up to a point.
        let usual = (WIDEST / span).min(if has_lanes { 32.0 } else { (TALLEST / rise).min(48.0) });
        let unit = needs.clamp(usual, 2.0 * usual);
        let heights =
            if has_lanes { vec![] } else { ticks(chart.y, (rise * unit / 40.0) as usize) };
        let heights = heights.into_iter().map(|it| (it, it.to_string())).collect_vec();
        let labels = chart.lanes.iter().map(|it| &*it.label).chain(heights.iter().map(|it| &*it.1));
        let left = longest(labels) + GAP;
        let bottom = top + if has_lanes { chart.lanes.len() as f64 * ROW } else { rise * unit };
        let x = |value: f64| left + (value - chart.x.0) * unit;
        let y = |value: f64| {
            if has_lanes { top + value * ROW } else { bottom - (value - chart.y.0) * unit }
        };
        let (right, digits) = (x(chart.x.1), length(&chart.x.1.to_string()));
        for tick in ticks(chart.x, (span * unit / (digits + 28.0)) as usize)
            .into_iter()
            .filter(|_| chart.has_axis)
        {
            self.rule(
                (x(tick), if has_lanes { top } else { bottom }),
                (x(tick), bottom + 4.0),
                Role::Frame,
                0.5,
            );
            self.word((x(tick), bottom + 14.0), Role::Muted, &tick.to_string());
        }
        for (height, label) in &heights {
            self.rule((left - 4.0, y(*height)), (left, y(*height)), Role::Frame, 0.5);
            self.word_before((left - GAP, y(*height)), Role::Muted, label);
        }
        if !has_lanes {
            self.panel(((left, right), (top, bottom)), 0.0, None, Some((Role::Muted, 1.0)));
        }
        for block in &chart.blocks {
            let (across, role) = ((x(block.x.0), x(block.x.1)), Role::Hue(block.hue));
            let down = if has_lanes {
                (y(block.y.0) + 2.0, y(block.y.1) - 2.0)
            } else {
                (y(block.y.1), y(block.y.0))
            };
            self.panel((across, down), 2.0, Some(role), Some((role, 1.0)));
            let room = ((across.1 - across.0) / (length(&block.label) + 2.0))
                .min((down.1 - down.0) / 12.0);
            self.shrunk((across.0.midpoint(across.1), down.0.midpoint(down.1)), room, &block.label);
        }
        let notes = chart.lanes.iter().map(|lane| lane.note.to_string()).collect_vec();
        let end = right + GAP + longest(notes.iter().map(|it| &**it));
        for (row, (lane, note)) in chart.lanes.iter().zip(&notes).enumerate() {
            let (above, middle) = (y(row as f64), y(row as f64 + 0.5));
            self.word_before((left - GAP, middle), Role::Plain, &lane.label);
            self.word_before((end, middle), Role::Plain, note.trim());
            lane.limit
                .inspect(|it| self.rule((x(*it), above), (x(*it), above + ROW), Role::Plain, 1.5));
        }
        (end.max(right + digits / 2.0), bottom + if chart.has_axis { 20.0 } else { 0.0 })
    }

    /// A word at no more than this share of its size. A reader can zoom in on it.
    fn shrunk(&mut self, at: Point, share: f64, text: &str) {
        if share >= 1.0 {
            return self.word(at, Role::Plain, text);
        }
        write!(self.body, "<g transform=\"translate({:.1} {:.1}) scale({share:.2})\">", at.0, at.1)
            .ok();
        self.word((0.0, 0.0), Role::Plain, text);
        self.body += "</g>\n";
    }

    fn network(&mut self, network: &Network, top: f64) -> Point {
        let label = |it: &Vertex| {
            if it.tag.is_empty() { it.name.clone() } else { format!("{}:{}", it.name, it.tag) }
        };
        let half = |it: &Vertex| (length(&label(it)) / 2.0 + 6.0).max(RADIUS);
        let margin = network.vertices.iter().map(half).fold(RADIUS, f64::max);
        let side = (network.vertices.len() as f64).sqrt() * (80.0 + margin);
        let (width, height) = (side * network.aspect.sqrt(), side / network.aspect.sqrt());
        let at = |it: &Vertex| (margin + it.at.0 * width, top + RADIUS + it.at.1 * height);
        let mut labels = vec![];
        for edge in &network.edges {
            let (from, to) = (&network.vertices[edge.from], &network.vertices[edge.to]);
            let (a, b) = (at(from), at(to));
            let (role, weight) = edge.hue.map_or((Role::Muted, 0.8), |hue| (Role::Hue(hue), 2.5));
            self.rule(a, b, role, weight);
            let distance = (b.0 - a.0).hypot(b.1 - a.1).max(1.0);
            let (x, y) = ((b.0 - a.0) / distance, (b.1 - a.1) / distance);
            let back = |by: f64, aside: f64| (b.0 - x * by - y * aside, b.1 - y * by + x * aside);
            if edge.is_directed {
                let tip =
                    (half(to) / x.abs()).min(RADIUS / y.abs()).min(half(to).max(RADIUS + 1.0));
                let corners = [back(tip - 1.0, 0.0), back(tip + 10.0, 4.5), back(tip + 10.0, -4.5)];
                let corners = corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
                writeln!(
                    self.body,
                    "<polygon points=\"{corners}\" fill=\"{}\"/>",
                    self.look.ink(role)
                )
                .ok();
            }
            if !edge.label.is_empty() {
                let spots = [0.5, 0.4, 0.6, 0.3, 0.7].map(|share| back(distance * share, 0.0));
                let others =
                    network.edges.iter().filter(|it| !std::ptr::eq(*it, edge)).take(MOST_AVOIDED);
                let ends =
                    others.map(|it| (at(&network.vertices[it.from]), at(&network.vertices[it.to])));
                let is_clear =
                    |spot: &Point| ends.clone().all(|(a, b)| off_line(*spot, a, b) > RADIUS);
                labels.push((
                    spots.into_iter().find(is_clear).unwrap_or(spots[1]),
                    role,
                    &edge.label,
                ));
            }
        }
        for ((x, y), role, text) in labels {
            let half = length(text) / 2.0 + 2.0;
            self.panel(((x - half, x + half), (y - 7.0, y + 7.0)), 4.0, None, None);
            self.word((x, y), role, text);
        }
        for vertex in &network.vertices {
            let ((x, y), half, role) = (at(vertex), half(vertex), vertex.hue.map(Role::Hue));
            let edge = (role.unwrap_or(Role::Muted), if vertex.is_chosen { 3.0 } else { 1.0 });
            self.panel(((x - half, x + half), (y - RADIUS, y + RADIUS)), RADIUS, role, Some(edge));
            self.word((x, y), Role::Plain, &label(vertex));
        }
        let (right, bottom): (Vec<_>, Vec<_>) = network.vertices.iter().map(at).unzip();
        (
            right.into_iter().fold(0.0, f64::max) + margin,
            bottom.into_iter().fold(top, f64::max) + RADIUS,
        )
    }

    fn grid(&mut self, grid: &Grid, top: f64) -> Point {
        let texts = grid.cells.iter().flatten().map(Line::to_string).collect_vec();
        let headings = grid.columns.iter().flat_map(|it| it.lines());
        let pitch = (longest(texts.iter().map(|it| &**it).chain(headings)) + GAP).max(ROW);
        let left = longest(grid.rows.iter().map(|it| &**it)) + GAP;
        let top =
            top + 16.0 * grid.columns.iter().map(|it| it.lines().count()).max().unwrap_or(0) as f64;
        let corner =
            |column: usize, row: usize| (left + column as f64 * pitch, top + row as f64 * ROW);
        for (column, heading) in grid.columns.iter().enumerate() {
            for (above, word) in heading.lines().rev().enumerate() {
                self.word(
                    (corner(column, 0).0 + pitch / 2.0, top - 10.0 - 16.0 * above as f64),
                    Role::Muted,
                    word,
                );
            }
        }
        for (row, (heading, cells)) in grid.rows.iter().zip(&grid.cells).enumerate() {
            self.word_before((left - GAP, corner(0, row).1 + ROW / 2.0), Role::Muted, heading);
            for (column, cell) in cells.iter().enumerate() {
                let (from, to) = (corner(column, row), corner(column + 1, row + 1));
                let (role, text) =
                    (cell.pieces().first().map_or(Role::Plain, |it| it.0), cell.to_string());
                let is_shaded = grid.pattern == Pattern::Chequered && (row + column) % 2 == 0;
                let (fill, ink) = match role {
                    Role::Fill(_) => (Some(role), Role::Plain),
                    Role::Hue(_) if text.contains(char::is_alphabetic) => (Some(role), Role::Plain),
                    _ => ((is_shaded || role == Role::Clue).then_some(Role::Frame), role),
                };
                self.panel(((from.0, to.0), (from.1, to.1)), 0.0, fill, Some((Role::Frame, 0.5)));
                let (x, y) = (from.0.midpoint(to.0), from.1.midpoint(to.1));
                match &*text {
                    "●" => {
                        _ = writeln!(
                            self.body,
                            "<circle cx=\"{x}\" cy=\"{y}\" r=\"8\" fill=\"{}\"/>",
                            self.look.ink(ink)
                        )
                    }
                    "·" => {}
                    SOLID => self.rule((from.0, y), (to.0, y), ink, ROW - 1.0),
                    _ => self.word((x, y), ink, &text),
                }
            }
        }
        let (columns, rows) = (grid.columns.len(), grid.rows.len());
        let side = if let Pattern::Boxes(side) = grid.pattern { side } else { usize::MAX };
        for column in (0..columns).step_by(side).chain([columns]) {
            self.rule(corner(column, 0), corner(column, rows), Role::Plain, 1.5);
        }
        for row in (0..rows).step_by(side).chain([rows]) {
            self.rule(corner(0, row), corner(columns, row), Role::Plain, 1.5);
        }
        corner(columns, rows)
    }
}
