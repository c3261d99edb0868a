//! Where vertices go. The same shape always gets the same places.
//!
//! Stress majorisation (Gansner, Koren and North, 2004) sets vertices about as far apart as they are
//! in the graph. A small graph is then untangled on a coarse lattice, where an edge that passes
//! near a vertex costs far more than a crossing: in a terminal it would seem to end there.

use std::f64::consts::TAU;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use super::Point;
use super::blocks::hull;

/// The width for a height of 1 that a graph is laid out for.
const ASPECT: f64 = 2.6;
const ROUNDS: usize = 60;
const MOST_UNTANGLED: (usize, usize) = (30, 80);
/// About how many pairs of edges may be compared in all the starts together.
const UNTANGLING_WORK: usize = 6_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Circle(usize),
    /// So many along the top, and so many along the bottom.
    Rows([usize; 2]),
    Graph(usize, Vec<(usize, usize)>),
    Distances(Vec<Vec<Option<i64>>>),
}

/// Points from 0 to 1 on both axes, and their true width for a height of 1.
type Placed = (Vec<Point>, f64);

/// Remembers the last shape, since every solution asks for it again.
#[derive(Debug, Default)]
pub(in crate::picture) struct Places(Mutex<Option<(Shape, Placed)>>);

impl Places {
    pub(super) fn of(&self, shape: Shape) -> Placed {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(known, _)| *known != shape);
        let place = || match &shape {
            Shape::Circle(count) => (fitted(circle(*count)).0, 1.5),
            Shape::Rows(counts) => {
                let row = |(&count, y): (&usize, f64)| {
                    (0..count).map(move |at| ((at as f64 + 0.5) / count as f64, y))
                };
                (counts.iter().zip([0.0, 1.0]).flat_map(row).collect(), ASPECT)
            }
            Shape::Graph(count, edges) => (fitted(graph(*count, edges)).0, ASPECT),
            Shape::Distances(table) => {
                let row = |row: &Vec<Option<i64>>| {
                    row.iter().map(|it| it.map(|it| it.max(0) as f64)).collect()
                };
                fitted(spread(&completed(table.iter().map(row).collect()), 0, false))
            }
        };
        last.get_or_insert_with(|| (shape.clone(), place())).1.clone()
    }
}

pub(super) fn fitted(points: Vec<Point>) -> Placed {
    let x = hull(points.iter().map(|it| (it.0, it.0)));
    let y = hull(points.iter().map(|it| (it.1, it.1)));
    let (width, height) = (x.1 - x.0, y.1 - y.0);
    let points = points.iter().map(|it| ((it.0 - x.0) / width, (it.1 - y.0) / height));
    (points.collect(), (width / height).clamp(0.25, 8.0))
}

/// Clockwise from the top. `hull` widens anything narrower than 1, so it is large.
fn circle(count: usize) -> Vec<Point> {
    let angles = (0..count).map(|at| TAU * at as f64 / count as f64);
    angles.map(|angle| (100.0 * angle.sin(), -100.0 * angle.cos())).collect()
}

fn apart(a: Point, b: Point) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

/// Fills the gaps with the shortest paths, and sets what is not connected some way off.
fn completed(mut table: Vec<Vec<Option<f64>>>) -> Vec<Vec<f64>> {
    let count = table.len();
    (0..count).for_each(|at| table[at][at] = Some(0.0));
    let has_gaps = table.iter().flatten().any(Option::is_none);
    let row =
        |row: Vec<Option<f64>>| row.into_iter().map(|it| it.unwrap_or(f64::INFINITY)).collect_vec();
    let mut table = table.into_iter().map(row).collect_vec();
    for via in (0..count).filter(|_| has_gaps) {
        let onward = table[via].clone();
        for row in table.iter_mut().filter(|row| row[via].is_finite()) {
            let first = row[via];
            row.iter_mut().zip(&onward).for_each(|(it, rest)| *it = it.min(first + rest));
        }
    }
    let furthest = table.iter().flatten().copied().filter(|it| it.is_finite()).fold(1.0, f64::max);
    table
        .iter_mut()
        .flatten()
        .for_each(|it| *it = 100.0 * if it.is_finite() { *it } else { furthest * 0.6 + 1.0 });
    table
}

/// Points about so far apart, with their longest spread across. Each `start` gives other ones.
fn spread(distances: &[Vec<f64>], start: usize, favours_near: bool) -> Vec<Point> {
    let count = distances.len();
    let furthest =
        |score: &dyn Fn(usize) -> f64| (0..count).max_by(|a, b| score(*a).total_cmp(&score(*b)));
    let Some(a) = furthest(&|it| distances[start % count][it]) else { return vec![] };
    let b = furthest(&|it| distances[a][it]).unwrap_or(a);
    let c = furthest(&|it| distances[a][it].min(distances[b][it])).unwrap_or(a);
    let first = |at: usize| {
        let nudge = (at * (start + 1)) as f64 * 2.4;
        (
            (distances[a][at] - distances[b][at]) / 2.0 + 9.0 * nudge.sin(),
            distances[c][at] + 9.0 * nudge.cos(),
        )
    };
    let mut points = (0..count).map(first).collect_vec();
    for at in (0..ROUNDS).flat_map(|_| 0..count) {
        let (here, mut sum, mut weights) = (points[at], (0.0, 0.0), 0.0);
        for (there, wanted) in
            points.iter().zip(&distances[at]).filter(|(_, wanted)| **wanted > 0.0)
        {
            let weight = if favours_near { 1.0 / (wanted * wanted) } else { 1.0 };
            let stretch = wanted / apart(here, *there).max(1e-6);
            sum.0 += weight * (there.0 + (here.0 - there.0) * stretch);
            sum.1 += weight * (there.1 + (here.1 - there.1) * stretch);
            weights += weight;
        }
        points[at] = if weights > 0.0 { (sum.0 / weights, sum.1 / weights) } else { here };
    }
    let mean = |of: &dyn Fn(&Point) -> f64| points.iter().map(of).sum::<f64>() / count as f64;
    let (x, y) = (mean(&|it| it.0), mean(&|it| it.1));
    let skew = mean(&|it| 2.0 * (it.0 - x) * (it.1 - y));
    let (sin, cos) =
        (skew.atan2(mean(&|it| (it.0 - x).powi(2) - (it.1 - y).powi(2))) / 2.0).sin_cos();
    points.iter().map(|it| (it.0 * cos + it.1 * sin, it.1 * cos - it.0 * sin)).collect()
}

fn graph(count: usize, edges: &[(usize, usize)]) -> Vec<Point> {
    let edges = edges.iter().map(|&(a, b)| (a.min(b), a.max(b))).unique().collect_vec();
    if count > 4 && 5 * edges.len() >= 2 * count * (count - 1) {
        // Nearly every pair is joined, so no vertex belongs nearer to one than to another.
        return circle(count);
    }
    let mut table = vec![vec![None; count]; count];
    edges.iter().for_each(|&(a, b)| (table[a][b], table[b][a]) = (Some(1.0), Some(1.0)));
    let distances = completed(table);
    if count > MOST_UNTANGLED.0 || edges.len() > MOST_UNTANGLED.1 {
        return spread(&distances, 0, true);
    }
    let lattice = Lattice::new(count, &edges);
    let starts = (UNTANGLING_WORK / (count + edges.len()).pow(2).max(1)).clamp(1, 12);
    // A spread folds a graph such as a cube over itself, so every other start is scattered.
    let scattered = |start: usize| {
        (1..=count)
            .map(|at| (at * at * start) as f64)
            .map(|it| (99.0 * it.sin(), 99.0 * (1.7 * it).cos()))
            .collect()
    };
    let start = |start: usize| {
        if start.is_multiple_of(2) { spread(&distances, start, true) } else { scattered(start) }
    };
    let starts = (0..starts).map(start).chain([circle(count)]);
    let untangled = starts.map(|points| lattice.untangled(fitted(points).0));
    untangled.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
}

struct Lattice<'a> {
    edges: &'a [(usize, usize)],
    spots: Vec<Point>,
    /// How far a vertex should be from an edge that is not its own.
    clearance: f64,
    /// How long an edge should be.
    length: f64,
}

impl<'a> Lattice<'a> {
    fn new(count: usize, edges: &'a [(usize, usize)]) -> Self {
        let (across, down) = if count <= 14 { (12, 4) } else { (20, 8) };
        let spot = |(x, y): (i32, i32)| {
            (ASPECT * f64::from(x) / f64::from(across), f64::from(y) / f64::from(down))
        };
        let spots = (0..=across).cartesian_product(0..=down).map(spot).collect();
        let length = 1.3 * (ASPECT / count.max(1) as f64).sqrt();
        Self { edges, spots, clearance: (length / 3.0).min(0.24), length }
    }

    /// Moves each vertex in turn to its best spot. Gives the cost too.
    fn untangled(&self, points: Vec<Point>) -> (f64, Vec<Point>) {
        let mut points = points.into_iter().map(|(x, y)| (x * ASPECT, y)).collect_vec();
        for _ in 0..5 {
            let before = points.clone();
            for at in 0..points.len() {
                let costs = self.spots.iter().map(|spot| (self.cost(&points, at, *spot), *spot));
                points[at] =
                    costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(points[at], |best| best.1);
            }
            if points == before {
                break;
            }
        }
        let cost = (0..points.len()).map(|at| self.cost(&points, at, points[at])).sum();
        (cost, points.into_iter().map(|(x, y)| (100.0 * x, 100.0 * y)).collect())
    }

    /// Of having that vertex at `here`.
    fn cost(&self, points: &[Point], at: usize, here: Point) -> f64 {
        let within = |distance: f64, least: f64| (1.0 - distance / least).max(0.0);
        let others = || points.iter().enumerate().filter(|(other, _)| *other != at);
        let mut cost: f64 =
            others().map(|(_, it)| 12.0 * within(apart(here, *it), 2.2 * self.clearance)).sum();
        for &(a, b) in self.edges {
            if a != at && b != at {
                cost += 8.0 * within(off_line(here, points[a], points[b]), self.clearance);
                continue;
            }
            let (end, there) = (a + b - at, points[a + b - at]);
            cost += 0.12 * (apart(here, there) / self.length - 1.0).powi(2);
            for (_, other) in others().filter(|(other, _)| *other != end) {
                cost += 8.0 * within(off_line(*other, here, there), self.clearance);
            }
            for &(c, d) in self.edges {
                let is_apart = c != a && c != b && d != a && d != b;
                cost += f64::from(is_apart && cross(here, there, points[c], points[d]));
            }
        }
        cost
    }
}

/// The distance from a point to the line between two others.
pub(in crate::picture) fn off_line(point: Point, a: Point, b: Point) -> f64 {
    let (x, y) = (b.0 - a.0, b.1 - a.1);
    let along =
        (((point.0 - a.0) * x + (point.1 - a.1) * y) / (x * x + y * y).max(1e-9)).clamp(0.0, 1.0);
    apart(point, (a.0 + along * x, a.1 + along * y))
}

fn cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let side = |p: Point, q: Point, r: Point| (q.0 - p.0) * (r.1 - p.1) - (q.1 - p.1) * (r.0 - p.0);
    side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0
}
