//! Keeps the value of every node as variables change, and redoes only what a change reaches.
//!
//! A change adds to the totals of the nodes that read it, and those are then settled from the
//! lowest level up. Of the tests `x = 1`, `x = 2`, ... only two hear that `x` has changed. All is
//! written to a trail, so that a move can be tried and taken back.

mod evaluate;
mod wiring;

use std::sync::Arc;

use essence_lang::control::Control;
use essence_lang::instance::Instance;

use super::graph::{Graph, Id, Kind, Term};
use super::timetable::Timetable;

const NONE: u32 = u32::MAX;
/// The total of a minimum or maximum whose leader has fallen back.
const UNKNOWN: i64 = i64::MAX;
/// A minimum or maximum of so few is always worked out afresh.
const FEW_RIVALS: usize = 4;

#[derive(Clone, Copy)]
struct Cell {
    total: i64,
    value: i64,
    kind: Kind,
    level: u32,
    constraint: u32,
    /// Where its edges begin, then its tests for a value, then those for a bound, then the end.
    edges: [u32; 4],
    is_queued: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// The number is a coefficient.
    Input,
    /// The number is a position in the target, which is an array.
    Entry,
    /// The number is a position among the inputs of the target, which counts repeats.
    Tallied,
    /// The number is a position among the inputs of the target, a minimum or maximum.
    Rival,
    /// The number is a link of the timetable.
    Guard,
    /// The target is whether the source is the number.
    Equals,
    /// The target is whether the source is at most the number.
    AtMost,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    role: Role,
    number: i64,
    target: Id,
}

pub(super) struct Constraint {
    /// Zero if it holds, and otherwise positive.
    pub(super) violation: Term,
    pub(super) weight: f64,
    /// Its place in the list of broken constraints.
    place: u32,
}

/// A state to go back to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    trail: usize,
    worsened: usize,
    penalty: f64,
    broken: isize,
}

pub(super) struct Network {
    pub(super) graph: Graph,
    pub(super) constraints: Vec<Constraint>,
    pub(super) timetable: Option<Timetable>,
    instance: Arc<Instance>,
    pub(super) control: Control,
    /// One for each node, then the tallies of the `Repeats` nodes.
    cells: Vec<Cell>,
    edges: Vec<Edge>,
    /// By `Repeats` node, the cell that would count the value zero.
    tallies: rustc_hash::FxHashMap<Id, i64>,
    queues: Vec<Vec<Id>>,
    /// No queue outside these levels has anything in it.
    pending: (usize, usize),
    trail: Vec<(Id, i64, i64)>,
    /// The constraints that were broken at the last commit.
    broken: Vec<u32>,
    /// Since then: those that have got worse, the change in the weighted sum of the violations,
    /// and the change in how many are broken.
    worsened: Vec<u32>,
    penalty: f64,
    newly_broken: isize,
    /// About how many edges have been followed.
    pub(super) work: u64,
    outputs: Vec<(Id, i64)>,
    /// The evaluator has failed on a fallback, or given a number too large to hold.
    pub(super) is_misled: bool,
}

impl Network {
    #[inline]
    pub(super) fn value(&self, id: Id) -> i64 {
        self.cells[id as usize].value
    }

    #[inline]
    pub(super) fn of(&self, term: Term) -> i64 {
        evaluate::of(&self.cells, term)
    }

    /// Of a node whose kind is linear.
    pub(super) fn total(&self, id: Id) -> i64 {
        match self.graph.inputs(id) {
            &[only] => self.of(only) + self.graph.node(id).constant,
            _ => self.cells[id as usize].total,
        }
    }

    pub(super) fn violation(&self, constraint: u32) -> i64 {
        self.of(self.constraints[constraint as usize].violation)
    }

    pub(super) fn broken(&self) -> &[u32] {
        &self.broken
    }

    pub(super) fn worsened(&self) -> &[u32] {
        &self.worsened
    }

    /// The change since the last commit.
    pub(super) fn penalty(&self) -> f64 {
        self.penalty
    }

    pub(super) fn is_feasible(&self) -> bool {
        self.broken.len() as isize + self.newly_broken == 0
    }

    pub(super) fn is_changed(&self) -> bool {
        !self.trail.is_empty()
    }

    /// Whether anything depends on the variable.
    pub(super) fn is_read(&self, id: Id) -> bool {
        let cell = &self.cells[id as usize];
        cell.edges[0] < cell.edges[3] || cell.constraint != NONE
    }

    /// Other nodes may be out of date until [`Network::settle`].
    #[inline]
    pub(super) fn set(&mut self, id: Id, value: i64) {
        let cell = &self.cells[id as usize];
        if cell.value != value {
            self.trail.push((id, cell.total, cell.value));
            self.assign(id, value);
        }
    }

    /// Changes a variable without anything hearing of it. There must be nothing to undo.
    pub(super) fn overwrite(&mut self, id: Id, value: i64) {
        self.cells[id as usize].value = value;
    }

    fn assign(&mut self, id: Id, new: i64) {
        let cell = &mut self.cells[id as usize];
        let old = std::mem::replace(&mut cell.value, new);
        let [first, equals, bounds, end] = cell.edges.map(|edge| edge as usize);
        if let Some(constraint) = self.constraints.get(cell.constraint as usize) {
            let [before, after] =
                [old, new].map(|it| constraint.violation.scale * it + constraint.violation.offset);
            self.penalty += constraint.weight * (after - before) as f64;
            self.newly_broken += isize::from(after > 0) - isize::from(before > 0);
            if after > before {
                self.worsened.push(cell.constraint);
            }
        }
        self.work += 1 + (equals - first) as u64;
        for edge in first..equals {
            match self.edges[edge] {
                Edge { role: Role::Input, number, target } => {
                    self.touch(target).total += number * (new - old)
                }
                edge => self.follow(edge, old, new),
            }
        }
        if equals < bounds {
            for (value, truth) in [(old, 0), (new, 1)] {
                let tests = &self.edges[equals..bounds];
                let guess = tests
                    .get(value.wrapping_sub(tests[0].number) as usize)
                    .filter(|it| it.number == value);
                let search =
                    || tests.binary_search_by_key(&value, |it| it.number).ok().map(|at| &tests[at]);
                if let Some(test) = guess.or_else(search) {
                    self.set(test.target, truth);
                }
            }
        }
        if bounds < end {
            let from =
                bounds + self.edges[bounds..end].partition_point(|it| it.number < old.min(new));
            for edge in from..end {
                let Edge { number, target, .. } = self.edges[edge];
                if number >= old.max(new) {
                    break;
                }
                self.set(target, (new <= number).into());
            }
        }
    }

    /// Queues a node, so that its total may be changed.
    #[inline]
    fn touch(&mut self, id: Id) -> &mut Cell {
        let cell = &mut self.cells[id as usize];
        if !cell.is_queued {
            cell.is_queued = true;
            self.trail.push((id, cell.total, cell.value));
            let level = cell.level as usize;
            self.queues[level].push(id);
            self.pending = (self.pending.0.min(level), self.pending.1.max(level));
        }
        cell
    }

    fn follow(&mut self, Edge { role, number, target }: Edge, old: i64, new: i64) {
        match role {
            Role::Entry => {
                let [first, end, ..] = self.cells[target as usize].edges;
                let last = self.graph.inputs(target).len() as i64 - 1;
                self.work += u64::from(end - first) / 2;
                for edge in first..end {
                    let reader = self.edges[edge as usize].target;
                    if self.cells[reader as usize].total.clamp(0, last) == number {
                        self.touch(reader);
                    }
                }
            }
            Role::Rival => {
                // The total is the best of those that have changed, unless all must be looked at.
                let (input, cell) =
                    (self.graph.inputs(target)[number as usize], self.cells[target as usize]);
                let sign = if cell.kind == Kind::Max { 1 } else { -1 };
                let [old, new, lead] =
                    [input.at(old), input.at(new), cell.total].map(|it| sign * it);
                if cell.total != UNKNOWN && (new > lead || old == lead) {
                    self.touch(target).total = if new > lead { sign * new } else { UNKNOWN };
                }
            }
            Role::Tallied => {
                let input = self.graph.inputs(target)[number as usize];
                let change =
                    self.tally(target, input.at(old), -1) + self.tally(target, input.at(new), 1);
                self.touch(target).total += change;
            }
            _ => self.timetable.iter_mut().for_each(|timetable| timetable.wake(number as u32)),
        }
    }

    /// Counts a value once more or once less, and returns the change in the repeats.
    fn tally(&mut self, id: Id, value: i64, step: i64) -> i64 {
        if value == 0 && self.cells[id as usize].kind == (Kind::Repeats { spares_zero: true }) {
            return 0;
        }
        let place = (self.tallies[&id] + value) as Id;
        let count = &mut self.cells[place as usize].value;
        self.trail.push((place, 0, *count));
        *count += step;
        if (*count).max(*count - step) > 1 { step } else { 0 }
    }

    /// See [`Timetable::heads`].
    pub(super) fn heads(&mut self) -> Vec<i64> {
        let value = |term| evaluate::of(&self.cells, term);
        self.timetable.as_mut().map_or(vec![], |timetable| timetable.heads(&value))
    }

    /// Whether another input of that `Repeats` node has the same value.
    pub(super) fn is_repeated(&self, id: Id, input: Term) -> bool {
        self.value((self.tallies[&id] + self.of(input)) as Id) > 1
    }

    pub(super) fn settle(&mut self) {
        while self.pending.0 <= self.pending.1 {
            while let Some(id) = self.queues[self.pending.0].pop() {
                self.cells[id as usize].is_queued = false;
                let value = self.evaluate(id);
                if value != self.cells[id as usize].value {
                    self.assign(id, value);
                }
            }
            self.pending.0 += 1;
        }
        self.pending = (usize::MAX, 0);
    }

    /// It must be settled.
    pub(super) fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            worsened: self.worsened.len(),
            penalty: self.penalty,
            broken: self.newly_broken,
        }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        for level in self.pending.0..=self.pending.1 {
            self.queues[level].clear();
        }
        self.pending = (usize::MAX, 0);
        for (id, total, value) in self.trail.drain(mark.trail..).rev() {
            let cell = &mut self.cells[id as usize];
            (cell.total, cell.value, cell.is_queued) = (total, value, false);
        }
        self.worsened.truncate(mark.worsened);
        (self.penalty, self.newly_broken) = (mark.penalty, mark.broken);
    }

    /// Keeps what has been done, which must be settled.
    pub(super) fn commit(&mut self) {
        for at in 0..self.trail.len() {
            let number = self.cells[self.trail[at].0 as usize].constraint;
            if number != NONE {
                self.list(number);
            }
        }
        self.trail.clear();
        self.undo(Mark::default());
        if let Some(timetable) = &mut self.timetable {
            timetable.prune(&|term| evaluate::of(&self.cells, term));
        }
    }

    /// Puts the constraint in the list of the broken, or takes it out.
    fn list(&mut self, number: u32) {
        match (self.violation(number) > 0, self.constraints[number as usize].place) {
            (true, NONE) => {
                self.constraints[number as usize].place = self.broken.len() as u32;
                self.broken.push(number);
            }
            (false, place) if place != NONE => {
                self.broken.swap_remove(place as usize);
                if let Some(&moved) = self.broken.get(place as usize) {
                    self.constraints[moved as usize].place = place;
                }
                self.constraints[number as usize].place = NONE;
            }
            _ => {}
        }
    }
}
