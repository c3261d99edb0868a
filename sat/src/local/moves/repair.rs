//! Moves that aim at a broken constraint or at the cost, and chains that mend what a move broke.

use super::{Change, Mover};
use crate::local::graph::{Kind, Term};

const MOST_DRAINED: usize = 60;

impl Mover {
    fn wish_away(&mut self, violation: Term) -> Option<Change> {
        self.wish(violation, -self.network.of(violation))
    }

    fn wish_cheaper(&mut self) -> Option<Change> {
        let goal = self.goal.0;
        let amount = self.amount(self.network.of(goal) - self.network.graph.bounds(goal).0);
        self.wish(goal, -amount)
    }

    pub(super) fn mend(&mut self, tries: usize) -> Option<()> {
        let constraint = Self::one_of(&mut self.random, self.network.broken())?;
        let violation = self.network.constraints[constraint as usize].violation;
        self.put_best(tries, |this, _| this.wish_away(violation)).map(drop)
    }

    pub(super) fn mend_fully(&mut self) -> Option<()> {
        let constraint = Self::one_of(&mut self.random, self.network.broken())?;
        let (id, _) = self.wish_away(self.network.constraints[constraint as usize].violation)?;
        self.put_best_value(id, None)
    }

    pub(super) fn cheapen(&mut self) -> Option<()> {
        let tries = if self.random.u8(..8) == 0 && !self.is_ranked() { 8 } else { 1 };
        self.put_best(tries, |this, _| this.wish_cheaper()).map(drop)
    }

    /// Lowers one term of the cost, such as whether a bin is used, however many changes that takes.
    pub(super) fn drain(&mut self) -> Option<()> {
        let mut part = self.goal.0;
        while let Kind::Sum | Kind::Excess = self.network.graph.kind(part.source()?) {
            let inputs =
                self.network.graph.inputs(part.node).iter().map(|it| it.times(part.scale.signum()));
            let raised = inputs.filter(|&it| self.network.of(it) > self.network.graph.bounds(it).0);
            let raised: Vec<Term> = raised.collect();
            self.network.work += self.network.graph.inputs(part.node).len() as u64;
            part = self.random.choice(raised)?;
        }
        let before = self.network.of(part);
        for _ in 0..MOST_DRAINED {
            let (id, _) = self.wish(part, -1)?;
            self.put_best(10, |this, attempt| match attempt {
                ..3 => this.wish(part, -1),
                _ => this.disturb(Term::of(id)),
            })?;
            if self.network.of(part) < before {
                return Some(());
            }
        }
        None
    }

    /// Lets other variables catch up with a change to a group, as a site opens for its customers.
    pub(super) fn mend_side_effects(&mut self, group: usize) {
        for _ in 0..2 * usize::from(self.terrain.groups.len() > 1) {
            let mut worsened = self.network.worsened().iter().rev();
            let Some(&broken) = worsened.find(|&&it| self.network.violation(it) > 0) else {
                return;
            };
            let violation = self.network.constraints[broken as usize].violation;
            self.put_best(30, |this, _| {
                this.wish_away(violation)
                    .filter(|it| this.terrain.variable(it.0).is_some_and(|it| it.group != group))
            });
        }
    }

    /// Mends what the move has broken, and what that breaks, until its harm is within `tolerance`.
    pub(in crate::local) fn repair(&mut self, tolerance: f64) {
        let length = self.amount(15);
        let mut seen = 0;
        for _ in 0..length {
            if self.harm() <= tolerance {
                return;
            }
            // The latest damage comes first, so that the changes form a chain.
            let worsened = self.network.worsened();
            let (older, newer) = worsened.split_at(seen);
            let first = self.random.usize(..newer.len().max(1)).min(newer.len());
            let mut in_turn =
                newer[first..].iter().chain(&newer[..first]).chain(older.iter().rev());
            let broken = in_turn.find(|&&constraint| self.network.violation(constraint) > 0);
            let violation = broken.map(|&it| self.network.constraints[it as usize].violation);
            seen = worsened.len();
            let mended = match violation {
                Some(violation) => self.put_best(4, |this, _| this.wish_away(violation)),
                None if self.rise() > 0 => self.put_best(4, |this, _| this.wish_cheaper()),
                None => None,
            };
            if mended.is_none() {
                return;
            }
        }
    }
}
