//! The changes that the search tries.
//!
//! Invariant: every variable has one of its values, the variables of a distinct group differ, and
//! a sequence has no gap and, if it is injective, no repeat.

mod grids;
mod lists;
mod repair;
mod terrain;
mod times;
mod values;
mod wish;

use fastrand::Rng;

pub(super) use terrain::Terrain;
use terrain::Tie;

use super::graph::{Id, Term};
use super::network::{Mark, Network};

/// A variable and a value for it.
type Change = (Id, i64);

/// A kind of move. The numbers are positions among the groups, or among the lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// A change that would mend a broken constraint, or the best of several.
    Mend,
    MendWell,
    /// Gives a variable of a broken constraint its best value.
    MendFully,
    /// A change that would lower the cost, or as many as it takes.
    Cheapen,
    Drain,
    Change(usize),
    /// To the best value.
    Jump(usize),
    Swap(usize),
    /// Swaps two variables, and those with the same indices in other groups.
    SwapTwins(usize),
    /// Swaps two parallel blocks of a matrix, such as the same days of two rosters.
    SwapBlocks(usize),
    /// Swaps the corners of a rectangle, which keeps every row's and column's values.
    SwapCorners(usize),
    /// Takes an amount from one variable and adds it to another.
    Transfer(usize),
    /// All that have one value take another.
    Relabel(usize),
    /// Swaps two values wherever a constraint then breaks.
    Kempe(usize),
    /// All that have one value take the best of the others.
    Evacuate(usize),
    /// All that gain by it take one value.
    Attract(usize),
    /// Evacuates one value and attracts to another.
    Replace(usize),
    Edit(usize, lists::Edit),
    /// Changes the order in which times are placed.
    Rerank,
}

pub(super) struct Mover {
    pub(super) network: Network,
    pub(super) terrain: Terrain,
    pub(super) random: Rng,
    /// What is minimised besides the violations, its weight, and its value at the last commit.
    goal: (Term, f64, i64),
    /// The number of this move, and of the commits before it.
    number: u64,
    commits: u64,
    /// The value that a variable last gave up in this move.
    vacated: Option<i64>,
}

impl Mover {
    pub(super) fn new(network: Network, terrain: Terrain, seed: u64) -> Self {
        let (random, goal) = (Rng::with_seed(seed), (Term::constant(0), 0.0, 0));
        Self { network, terrain, random, goal, number: 1, commits: 1, vacated: None }
    }

    /// The moves that suit these variables.
    pub(super) fn moves(&self, has_cost: bool) -> Vec<Move> {
        let mut moves = vec![Move::Mend, Move::MendWell, Move::MendFully];
        moves.extend([Move::Cheapen, Move::Drain].into_iter().filter(|_| has_cost));
        moves.extend(self.is_ranked().then_some(Move::Rerank));
        for (at, group) in self.terrain.groups.iter().enumerate().filter(|it| !it.1.is_sequences) {
            if self.is_rank(group.variables[0]) {
                continue;
            }
            let is_loose = self.terrain.tie(group.variables[0]) == Tie::Loose;
            let (is_many, is_wide) = (group.variables.len() > 1, !group.is_flags);
            let is_twin =
                |other: &&terrain::Group| other.shape == group.shape && !other.is_sequences;
            let has_twins = self.terrain.groups.iter().filter(is_twin).count() > 1;
            let by_value = is_many && is_wide && group.is_named && is_loose;
            let suited = [
                (Move::Change(at), true),
                (Move::Jump(at), is_wide),
                (Move::Swap(at), is_many),
                (Move::SwapTwins(at), has_twins && !group.shape.is_empty()),
                (Move::SwapBlocks(at), group.shape.len() > 1),
                (Move::SwapCorners(at), group.shape.len() > 1),
                (Move::Transfer(at), is_many && is_wide && !group.is_named),
                (Move::Relabel(at), by_value),
                (Move::Kempe(at), by_value),
                (Move::Evacuate(at), by_value && has_cost),
                (Move::Attract(at), by_value && has_cost),
                (Move::Replace(at), by_value && has_cost),
            ];
            moves.extend(suited.into_iter().filter(|it| it.1).map(|it| it.0));
        }
        for (at, lists) in self.terrain.lists.iter().enumerate() {
            moves.extend(lists.edits().map(|edit| Move::Edit(at, edit)));
        }
        moves
    }

    /// Makes a move, which is then to be committed or undone. `None` if it came to nothing.
    pub(super) fn make(&mut self, kind: Move) -> Option<()> {
        (self.number, self.vacated) = (self.number + 1, None);
        self.network.work += 4;
        match kind {
            Move::Mend => self.mend(1),
            Move::MendWell => self.mend(8),
            Move::MendFully => self.mend_fully(),
            Move::Cheapen => self.cheapen(),
            Move::Drain => self.drain(),
            Move::Change(group) => self.change(group),
            Move::Jump(group) => self.jump(group),
            Move::Swap(group) => self.swap(group),
            Move::SwapTwins(group) => self.swap_twins(group),
            Move::SwapBlocks(group) => self.swap_blocks(group),
            Move::SwapCorners(group) => self.swap_corners(group),
            Move::Transfer(group) => self.transfer(group),
            Move::Relabel(group) => self.relabel(group),
            Move::Kempe(group) => self.kempe(group),
            Move::Evacuate(group) => self.evacuate_any(group),
            Move::Attract(group) => self.attract_any(group),
            Move::Replace(group) => self.replace(group),
            Move::Edit(lists, edit) => self.edit(lists, edit),
            Move::Rerank => self.rerank(),
        }?;
        self.network.settle();
        self.network.is_changed().then_some(())
    }

    pub(super) fn aim(&mut self, goal: Term, weight: f64) {
        self.goal = (goal, weight, self.network.of(goal));
    }

    /// By how much the move has raised the goal.
    pub(super) fn rise(&self) -> i64 {
        self.network.of(self.goal.0) - self.goal.2
    }

    /// By how much it has made things worse, all told.
    pub(super) fn harm(&self) -> f64 {
        self.network.penalty() + self.goal.1 * self.rise() as f64
    }

    pub(super) fn commit(&mut self) {
        self.network.commit();
        self.commits += 1;
        self.goal.2 = self.network.of(self.goal.0);
        self.rank_by_time();
    }

    /// Sets many variables at once, and commits. The values must keep to the invariant.
    pub(super) fn load(&mut self, changes: impl Iterator<Item = Change>) {
        changes.for_each(|(id, value)| _ = self.write(id, value));
        self.network.settle();
        self.commit();
    }

    pub(super) fn undo(&mut self) {
        self.network.undo(Mark::default());
    }

    /// Sets a variable, whatever its ties.
    fn write(&mut self, id: Id, value: i64) -> Option<()> {
        let old = self.network.value(id);
        if old != value {
            self.network.graph.allows(id, value).then_some(())?;
            self.terrain.variable(id)?.changed = self.number;
            self.vacated = Some(old);
            self.network.set(id, value);
        }
        Some(())
    }

    /// Sets a variable, and others if its ties demand it.
    fn put(&mut self, (id, value): Change) -> Option<()> {
        match self.terrain.tie(id) {
            Tie::Loose => {}
            Tie::Distinct(group) => {
                let others = &self.terrain.distinct[group];
                self.network.work += others.len() as u64 / 8;
                if let Some(&holder) = others.iter().find(|&&it| self.network.value(it) == value) {
                    self.write(holder, self.network.value(id))?;
                }
            }
            Tie::Entry(sequence, position) => return self.put_entry(sequence, position, value),
        }
        self.write(id, value)
    }

    /// The harm that there would be after a change. The network must be settled.
    fn trial(&mut self, change: Change) -> Option<f64> {
        let (mark, vacated, stamp) =
            (self.network.mark(), self.vacated, self.terrain.variable(change.0)?.changed);
        // Under another number, what it changes does not count as changed by this move.
        let number = std::mem::take(&mut self.number);
        let harm = self.put(change).map(|()| {
            self.network.settle();
            self.harm()
        });
        self.network.undo(mark);
        (self.number, self.vacated, self.terrain.variable(change.0)?.changed) =
            (number, vacated, stamp);
        harm
    }

    /// Makes the least harmful of so many changes.
    fn put_best(
        &mut self,
        tries: usize,
        mut propose: impl FnMut(&mut Self, usize) -> Option<Change>,
    ) -> Option<Change> {
        let (mut best, mut last) = (None, None);
        for attempt in 0..tries {
            let change = propose(self, attempt).filter(|&it| last.replace(it) != Some(it));
            let harm =
                change.and_then(|change| if tries == 1 { Some(0.0) } else { self.trial(change) });
            if let (Some(change), Some(harm)) = (change, harm)
                && best.is_none_or(|(least, _)| harm < least)
            {
                best = Some((harm, change));
            }
        }
        let mark = self.network.mark();
        let done = self.put(best?.1);
        if done.is_some() {
            self.network.settle()
        } else {
            self.network.undo(mark)
        }
        done.and(Some(best?.1))
    }

    fn one_of<T: Copy>(random: &mut Rng, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[random.usize(..items.len())])
    }

    fn member(&mut self, group: usize) -> Option<Id> {
        Self::one_of(&mut self.random, &self.terrain.groups[group].variables)
    }

    /// From 1 to `most`, with each order of magnitude as likely as any other.
    fn amount(&mut self, most: i64) -> i64 {
        let bits = self.random.u32(0..=most.max(1).ilog2());
        self.random.i64(1 << bits..2 << bits).min(most.max(1))
    }
}
