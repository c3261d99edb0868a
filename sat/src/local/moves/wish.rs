//! Finds a change to one variable that would move a node's value by some amount.
//!
//! The wish is passed down the graph: a sum hands it to one of its terms, a maximum to its
//! greatest, and so on. So a wide integer jumps straight to the value that mends a constraint.

use super::{Change, Mover};
use crate::local::graph::{Id, Kind, Term};

const MOST_ENTRIES_TRIED: i64 = 100;

/// Rounds away from zero.
fn share(amount: i64, scale: i64) -> i64 {
    amount.unsigned_abs().div_ceil(scale.unsigned_abs()).cast_signed()
        * amount.signum()
        * scale.signum()
}

impl Mover {
    pub(super) fn wish(&mut self, term: Term, amount: i64) -> Option<Change> {
        let id = term.source().filter(|_| amount != 0)?;
        let (node, value) = (*self.network.graph.node(id), self.network.value(id));
        let amount =
            value.saturating_add(share(amount, term.scale)).clamp(node.low, node.high) - value;
        let input = |this: &Self, at: usize| this.network.graph.inputs(id)[at];
        let total = if node.kind.is_linear() { self.network.total(id) } else { 0 };
        self.network.work += 3;
        match node.kind {
            _ if amount == 0 => None,
            Kind::Variable => self.wish_variable(id, amount),
            Kind::Sum | Kind::Any => self.wish_total(id, amount),
            Kind::AtMost => {
                let (variable, new) = self.wish_total(id, i64::from(amount < 0) - total)?;
                Some((
                    variable,
                    if variable == input(self, 0).node { self.beyond(variable, new) } else { new },
                ))
            }
            Kind::IsZero if amount > 0 => self.wish_total(id, -total),
            Kind::Excess => self.wish_total(id, value + amount - total),
            Kind::Abs if total == 0 && self.random.bool() || total < 0 => {
                self.wish_total(id, -amount)
            }
            Kind::Abs => self.wish_total(id, amount),
            Kind::Table(table) => {
                self.wish_index(id, amount, |this, at| this.network.graph.entry(table, at))
            }
            Kind::Element(array) => {
                let entry = move |this: &Self, at: i64| {
                    let entries = this.network.graph.inputs(array);
                    entries[at.clamp(0, entries.len() as i64 - 1) as usize]
                };
                let by_entry = self.random.bool().then(|| self.wish(entry(self, total), amount));
                by_entry.flatten().or_else(|| {
                    self.wish_index(id, amount, |this, at| this.network.of(entry(this, at)))
                })
            }
            Kind::Min | Kind::Max => {
                // To lower a maximum the greatest must fall, and to raise it any may rise.
                let must_lead = (node.kind == Kind::Max) == (amount < 0) || self.random.bool();
                let chosen =
                    self.some_input(id, |this, it| !must_lead || this.network.of(it) == value)?;
                self.wish(chosen, value + amount - self.network.of(chosen))
            }
            Kind::Product => {
                let side = self.random.usize(..2);
                [side, 1 - side].into_iter().find_map(|side| {
                    let by = self.network.of(input(self, 1 - side));
                    let amount = if by == 0 {
                        i64::from(self.network.of(input(self, side)) == 0)
                    } else {
                        share(amount, by)
                    };
                    self.wish(input(self, side), amount)
                })
            }
            Kind::Divide => {
                let by = self.network.of(input(self, 1));
                self.wish(input(self, 0), amount.saturating_mul(by))
            }
            Kind::Repeats { .. } => {
                let chosen =
                    self.some_input(id, |this, it| amount > 0 || this.network.is_repeated(id, it))?;
                self.disturb(chosen)
            }
            Kind::Overload => self.wish_overload(id),
            Kind::Pieces(vertices) if amount < 0 => self.wish_joined(id, vertices),
            Kind::Timed(_) => self.wish_timed(id, amount),
            Kind::IsZero
            | Kind::Modulo
            | Kind::Pieces(_)
            | Kind::Evaluated(_)
            | Kind::Array
            | Kind::Timetable => {
                let chosen = self.some_input(id, |_, _| true)?;
                self.disturb(chosen)
            }
        }
    }

    /// A change that would give the term any other value.
    pub(super) fn disturb(&mut self, term: Term) -> Option<Change> {
        let id = term.source()?;
        if self.network.graph.kind(id) == Kind::Variable {
            return self.may_change(id).then(|| Some((id, self.other_value(id)?)))?;
        }
        let step = if self.random.bool() { 1 } else { -1 };
        self.wish(Term::of(id), step).or_else(|| self.wish(Term::of(id), -step))
    }

    /// A move changes a variable only once, or a repair would just take it back.
    pub(super) fn may_change(&mut self, id: Id) -> bool {
        let number = self.number;
        self.terrain.variable(id).is_some_and(|variable| variable.changed != number)
    }

    fn wish_variable(&mut self, id: Id, amount: i64) -> Option<Change> {
        let wanted = self.network.value(id) + amount;
        let value = match self.network.graph.gaps(id) {
            Some(values) if amount > 0 => {
                values.ranges().iter().find(|it| it.1 >= wanted)?.0.max(wanted)
            }
            Some(values) => values.ranges().iter().rfind(|it| it.0 <= wanted)?.1.min(wanted),
            None => wanted,
        };
        self.may_change(id).then_some((id, value))
    }

    /// Among names, any value past a bound is as good as the nearest.
    fn beyond(&mut self, id: Id, nearest: i64) -> i64 {
        let (node, old) = (*self.network.graph.node(id), self.network.value(id));
        let group = self.terrain.variable(id).map(|variable| variable.group);
        match group.is_some_and(|group| self.terrain.groups[group].is_named) {
            true if nearest > old => self.random.i64(nearest..=node.high),
            true => self.random.i64(node.low..=nearest),
            false => nearest,
        }
    }

    fn some_input(&mut self, id: Id, suits: impl Fn(&Self, Term) -> bool) -> Option<Term> {
        let inputs = self.network.graph.inputs(id);
        let (before, after) = inputs.split_at(self.random.usize(..inputs.len().max(1)));
        let found = after
            .iter()
            .chain(before)
            .enumerate()
            .find(|(_, it)| it.scale != 0 && suits(self, **it));
        let (steps, found) = found.map_or((inputs.len(), None), |(steps, &it)| (steps, Some(it)));
        self.network.work += steps as u64 / 2;
        found
    }

    fn wish_total(&mut self, id: Id, amount: i64) -> Option<Change> {
        let has_room = |this: &Self, input: Term| {
            let (node, value) =
                (this.network.graph.node(input.node), this.network.value(input.node));
            if (amount > 0) == (input.scale > 0) { value < node.high } else { value > node.low }
        };
        let tries = self.network.graph.inputs(id).len().min(2);
        let chosen = (0..tries).find_map(|_| {
            let chosen = self.some_input(id, has_room);
            let is_spent = chosen.is_some_and(|it| {
                self.network.graph.kind(it.node) == Kind::Variable && !self.may_change(it.node)
            });
            (!is_spent).then_some(chosen)
        });
        self.wish(chosen??, amount)
    }

    /// Changes one input of the index, so that it leads to an entry that is better by the amount,
    /// or else the best of those tried.
    fn wish_index(
        &mut self,
        id: Id,
        amount: i64,
        entry: impl Fn(&Self, i64) -> i64,
    ) -> Option<Change> {
        let input = self.some_input(id, |_, _| true)?;
        let (node, old) = (*self.network.graph.node(input.node), self.network.value(input.node));
        let (total, value, count) =
            (self.network.total(id), self.network.value(id), node.high - node.low + 1);
        let (first, mut best) = (self.random.i64(0..count), None);
        for step in 0..count.min(MOST_ENTRIES_TRIED) {
            self.network.work += 1;
            let new = node.low + (first + step) % count;
            let gain = (entry(self, total + input.scale * (new - old)) - value) * amount.signum();
            if gain > best.map_or(0, |(gain, _)| gain) && self.network.graph.allows(input.node, new)
            {
                best = Some((gain, new));
                if gain >= amount.abs() {
                    break;
                }
            }
        }
        self.wish(Term::of(input.node), best?.1 - old)
    }

    /// Grows one piece of a graph: by an edge to another, or by a vertex beside it. Or removes it.
    fn wish_joined(&mut self, id: Id, vertices: u32) -> Option<Change> {
        let leaders = self.network.leaders(id, vertices);
        let (present, edges) = self.network.graph.inputs(id).split_at(vertices as usize);
        self.network.work += edges.len() as u64;
        let pieces = leaders.iter().zip(0..).filter(|&(&leader, vertex)| leader == Some(vertex));
        let piece = self.random.choice(pieces.map(|piece| piece.1).collect::<Vec<u32>>())?;
        let (mut joins, mut others) = (vec![], vec![(present[piece as usize], -1)]);
        for edge in edges.chunks(3) {
            let ends = [edge[1].offset as usize, edge[2].offset as usize];
            for [near, far] in [ends, [ends[1], ends[0]]] {
                match leaders[far] {
                    _ if leaders[near] != Some(piece) => {}
                    None => others.push((present[far], 1)),
                    Some(other) => joins.extend((other != piece).then_some((edge[0], 1))),
                }
            }
        }
        let ways = if joins.is_empty() || self.random.u8(..5) == 0 { others } else { joins };
        let (term, amount) = self.random.choice(ways)?;
        self.wish(term, amount)
    }

    /// Moves one task out of a stretch in which too much is used.
    fn wish_overload(&mut self, id: Id) -> Option<Change> {
        let (from, to, _) = self.random.choice(self.network.overloads(id).collect::<Vec<_>>())?;
        let tasks = self
            .network
            .graph
            .resource(id)
            .tasks
            .iter()
            .map(|task| (*task, task.map(|it| self.network.of(it))));
        let covering = tasks.filter(|&(_, [start, duration, need])| {
            need > 0 && start <= from && from < start + duration
        });
        let (task, [start, duration, need]) = self.random.choice(covering.collect::<Vec<_>>())?;
        match self.random.u8(..4) {
            0 if task[2].scale != 0 => self.wish(task[2], -need),
            1 => self.wish(task[0], from - duration - start),
            _ => self.wish(task[0], to - start),
        }
    }
}
