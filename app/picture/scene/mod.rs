//! Scenes: pictures of a solution together with its parameters, described with no size or glyph.
//! `cells` draws one for the terminal, and `svg` for a file.
//!
//! Invariant: a builder judges its arguments by their types before it reads a value. So building a
//! scene from arguments that have no values is the check of a request.

mod arguments;
mod bars;
mod blocks;
mod column;
mod links;
mod marks;
mod network;
mod placing;
mod puzzle;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use essence_lang::diagnostic::Diagnostic;

pub(super) use arguments::{Argument, Arguments};
pub(super) use placing::{Places, off_line};

use super::grid::Grid;
use crate::text::{Line, Text};

type Built = Result<Scene, Diagnostic>;

#[derive(Debug)]
pub struct Kind {
    pub name: &'static str,
    /// Its arguments. Those with a colon can be given only by name.
    pub usage: &'static str,
    pub summary: &'static str,
    /// All that an argument may be called.
    pub(super) names: &'static str,
    pub(super) build: fn(&Arguments) -> Built,
}

pub static KINDS: [Kind; 6] = [
    Kind {
        name: "gantt",
        usage: "start, length, row, label",
        summary: "tasks along an axis of time",
        names: "start length row label",
        build: blocks::gantt,
    },
    Kind {
        name: "graph",
        usage: "edges, marks..., cycle:, arrows:, vertices:",
        summary: "a graph, with some parts chosen or coloured",
        names: "edges cycle depot arrows vertices",
        build: network::graph,
    },
    Kind {
        name: "map",
        usage: "x, y, marks..., cycle:, arrows:, depot:",
        summary: "places, and routes through them",
        names: "cycle depot arrows",
        build: network::map,
    },
    Kind {
        name: "boxes",
        usage: "x, y, width, height, label, frame:",
        summary: "rectangles in a frame",
        names: "x y width height label frame",
        build: blocks::boxes,
    },
    Kind {
        name: "grid",
        usage: "cells, clues, rows:, columns:",
        summary: "a table or a puzzle",
        names: "cells clues rows columns",
        build: puzzle::grid,
    },
    Kind {
        name: "bars",
        usage: "groups, size, limit, colour",
        summary: "amounts, or the loads of groups",
        names: "groups size limit colour",
        build: bars::bars,
    },
];

impl Kind {
    pub(super) fn misused(&self, fault: Diagnostic) -> Diagnostic {
        fault.help(format!("write {}({})", self.name, self.usage))
    }
}

pub(super) struct Scene {
    pub(super) figure: Figure,
    /// The key to its marks, and what they say exactly.
    pub(super) captions: Text,
    /// Whether its values bear out a guess from their types, as when a path keeps to the edges.
    pub(super) is_plain: bool,
}

pub(super) enum Figure {
    Chart(Chart),
    Network(Network),
    Grid(Grid),
}

/// From and to, along an axis.
pub(super) type Extent = (f64, f64);
pub(super) type Point = (f64, f64);

/// Rectangles on two axes. With lanes, `y` counts those from the top, and otherwise it runs upwards.
#[derive(Default)]
pub(super) struct Chart {
    pub(super) blocks: Vec<Block>,
    pub(super) lanes: Vec<Lane>,
    pub(super) x: Extent,
    pub(super) y: Extent,
    /// Lanes that have notes need none.
    pub(super) has_axis: bool,
}

pub(super) struct Block {
    pub(super) x: Extent,
    pub(super) y: Extent,
    pub(super) label: String,
    pub(super) hue: u8,
    /// What and where it is. A block that the last solution lacked is new.
    pub(super) identity: String,
    pub(super) is_new: bool,
}

#[derive(Default)]
pub(super) struct Lane {
    /// Empty if it carries on the lane above.
    pub(super) label: String,
    pub(super) note: Line,
    pub(super) limit: Option<f64>,
}

#[derive(Default)]
pub(super) struct Network {
    pub(super) vertices: Vec<Vertex>,
    /// The chosen ones last.
    pub(super) edges: Vec<Edge>,
    /// Its width for a height of 1.
    pub(super) aspect: f64,
    /// Whether any vertex might be chosen, in this solution or another.
    pub(super) has_choice: bool,
}

#[derive(Default, PartialEq)]
pub(super) struct Vertex {
    pub(super) name: String,
    /// Both from 0 to 1, from the top left.
    pub(super) at: Point,
    /// Its value, or the letter of its group.
    pub(super) tag: String,
    pub(super) hue: Option<u8>,
    pub(super) is_chosen: bool,
    pub(super) is_new: bool,
}

#[derive(Clone, Default)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) is_directed: bool,
    pub(super) label: String,
    /// Only a chosen edge has one.
    pub(super) hue: Option<u8>,
    pub(super) is_new: bool,
}

impl From<Figure> for Scene {
    fn from(figure: Figure) -> Self {
        Self { figure, captions: vec![], is_plain: true }
    }
}

impl Figure {
    pub(super) fn is_empty(&self) -> bool {
        match self {
            Figure::Chart(chart) => chart.lanes.is_empty() && chart.blocks.is_empty(),
            Figure::Network(network) => network.vertices.is_empty(),
            Figure::Grid(grid) => grid.cells.iter().all(Vec::is_empty),
        }
    }

    /// A grid's cells are lit as they are made.
    pub(super) fn mark_changes(&mut self, before: &Figure) {
        match (self, before) {
            (Figure::Chart(now), Figure::Chart(before)) => {
                let old: HashSet<_> = before.blocks.iter().map(|it| &it.identity).collect();
                now.blocks.iter_mut().for_each(|it| it.is_new = !old.contains(&it.identity));
            }
            (Figure::Network(now), Figure::Network(before)) => {
                for vertex in &mut now.vertices {
                    let old = before.vertices.iter().find(|old| old.name == vertex.name);
                    vertex.is_new = old.is_none_or(|old| {
                        (&old.tag, old.is_chosen) != (&vertex.tag, vertex.is_chosen)
                    });
                }
                let identity = |it: &Edge| (it.from, it.to, it.hue.is_some(), it.label.clone());
                let old: HashSet<_> = before.edges.iter().map(identity).collect();
                for edge in &mut now.edges {
                    edge.is_new = edge.hue.is_some() && !old.contains(&identity(edge));
                }
            }
            _ => {}
        }
    }
}

/// Round numbers within the extent, at most so many, and then its end.
pub(super) fn ticks((low, high): Extent, most: usize) -> Vec<f64> {
    let least = ((high - low) / most.max(1) as f64).max(1.0);
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= least).unwrap_or(10.0) * power;
    let round = (0..=most).map(|count| ((low / step).ceil() + count as f64) * step + 0.0);
    round.filter(|tick| high - tick >= least * 0.75).chain([high]).collect()
}
