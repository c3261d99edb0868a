//! Moves that change a variable's value, or those of all the variables that share one.

use itertools::Itertools;

use super::{Mover, Tie};
use crate::local::graph::Id;

const MOST_VALUES_TRIED: usize = 48;
const MOST_ATTRACTED: usize = 400;

impl Mover {
    /// Gives the variables their first values.
    pub(in crate::local) fn scatter(&mut self) {
        for group in 0..self.terrain.groups.len() {
            let is_named =
                self.terrain.groups[group].is_named && !self.terrain.groups[group].is_flags;
            for id in self.terrain.groups[group].variables.clone() {
                if is_named && self.terrain.tie(id) == Tie::Loose {
                    let value = self.any_value(id);
                    self.write(id, value);
                }
            }
        }
        for ids in self.terrain.distinct.clone() {
            let (free, fixed): (Vec<Id>, Vec<Id>) =
                ids.iter().partition(|&&id| self.terrain.is_free(id));
            let taken = fixed.iter().map(|&id| self.network.value(id)).collect();
            let Some(values) =
                free.first().map(|&id| self.network.graph.values(id).difference(&taken))
            else {
                continue;
            };
            // Read as successors, these make one circle.
            for (&id, value) in
                free.iter().cycle().skip(free.len() - 1).zip(values.iter()).take(free.len())
            {
                self.write(id, value);
            }
        }
        self.network.settle();
        self.commit();
        self.start_routes();
        self.start_ranks();
    }

    pub(super) fn any_value(&mut self, id: Id) -> i64 {
        let node = self.network.graph.node(id);
        match self.network.graph.gaps(id) {
            Some(values) => {
                values.nth(self.random.usize(..values.len() as usize)).unwrap_or(node.low)
            }
            None => self.random.i64(node.low..=node.high),
        }
    }

    /// A value that the variable does not have, and might well.
    pub(super) fn other_value(&mut self, id: Id) -> Option<i64> {
        let (old, node) = (self.network.value(id), *self.network.graph.node(id));
        if node.high - node.low == 1 {
            return Some(node.low + node.high - old);
        }
        let group = self.terrain.variable(id)?.group;
        let is_named = self.terrain.groups[group].is_named;
        (0..4).find_map(|_| {
            let value = match (self.random.u8(..8), self.vacated) {
                (..4, Some(vacated)) if is_named => vacated,
                (0 | 4 | 5, _) => self.member(group).map(|peer| self.network.value(peer))?,
                (1, _) if !is_named => node.low,
                (2 | 3 | 6, _) if !is_named => {
                    let step = self.amount(node.high - node.low);
                    (if self.random.bool() { old + step } else { old - step })
                        .clamp(node.low, node.high)
                }
                _ => self.any_value(id),
            };
            (value != old && self.network.graph.allows(id, value)).then_some(value)
        })
    }

    pub(super) fn change(&mut self, group: usize) -> Option<()> {
        let id = self.member(group)?;
        let value = self.other_value(id)?;
        self.put((id, value))
    }

    pub(super) fn jump(&mut self, group: usize) -> Option<()> {
        let id = self.member(group)?;
        self.put_best_value(id, None)
    }

    /// Gives the variable the best of its other values, or of a sample of them.
    pub(super) fn put_best_value(&mut self, id: Id, barred: Option<i64>) -> Option<()> {
        let (old, mut values) = (self.network.value(id), self.network.graph.values(id));
        let (group, fresh) = (self.terrain.variable(id)?.group, self.any_value(id));
        let group = &self.terrain.groups[group];
        // Of many names, such as colours, those that are in use matter most.
        if group.is_named && values.len() as usize > MOST_VALUES_TRIED {
            let sample =
                group.variables.iter().step_by(group.variables.len().div_ceil(MOST_ATTRACTED));
            let used = sample
                .map(|&peer| self.network.value(peer))
                .unique()
                .take(MOST_VALUES_TRIED)
                .collect_vec();
            self.network.work += group.variables.len().min(MOST_ATTRACTED) as u64;
            if (2..MOST_VALUES_TRIED).contains(&used.len()) {
                values = used.into_iter().chain([fresh]).collect();
            }
        }
        let count = values.len() as usize;
        let first = self.random.usize(..count);
        let propose = |this: &mut Self, at: usize| {
            let value = if count <= MOST_VALUES_TRIED {
                values.nth((first + at) % count)
            } else {
                this.other_value(id)
            };
            Some((id, value.filter(|&value| value != old && Some(value) != barred)?))
        };
        self.put_best(count.min(MOST_VALUES_TRIED), propose).map(drop)
    }

    /// A variable of the group that has another value than this one.
    pub(super) fn unlike(&mut self, group: usize, id: Id) -> Option<Id> {
        let (variables, value) = (&self.terrain.groups[group].variables, self.network.value(id));
        let mut tries = (0..40).filter_map(|_| Self::one_of(&mut self.random, variables));
        tries.find(|&other| self.network.value(other) != value)
    }

    pub(super) fn exchange(&mut self, a: Id, b: Id) -> Option<()> {
        let (x, y) = (self.network.value(a), self.network.value(b));
        if x != y {
            self.put((a, y))?;
            self.put((b, x))?;
        }
        Some(())
    }

    pub(super) fn swap(&mut self, group: usize) -> Option<()> {
        let a = self.member(group)?;
        let b = self.unlike(group, a)?;
        self.exchange(a, b)
    }

    fn holders(&mut self, group: usize, value: i64) -> Vec<Id> {
        let variables = &self.terrain.groups[group].variables;
        self.network.work += variables.len() as u64 / 4;
        let mut holders =
            variables.iter().copied().filter(|&id| self.network.value(id) == value).collect_vec();
        self.random.shuffle(&mut holders);
        holders
    }

    /// A value that is in use, and another.
    fn two_values(&mut self, group: usize) -> Option<(Id, i64, i64)> {
        let id = self.member(group)?;
        Some((id, self.network.value(id), self.other_value(id)?))
    }

    pub(super) fn relabel(&mut self, group: usize) -> Option<()> {
        let (_, old, new) = self.two_values(group)?;
        let (leaving, coming) = (self.holders(group, old), self.holders(group, new));
        let swaps = self.random.bool();
        coming.into_iter().filter(|_| swaps).try_for_each(|id| self.put((id, old)))?;
        leaving.into_iter().try_for_each(|id| self.put((id, new)))
    }

    pub(super) fn kempe(&mut self, group: usize) -> Option<()> {
        let (first, a, b) = self.two_values(group)?;
        self.put((first, b))?;
        self.network.settle();
        let mut next = 0;
        while let Some(&constraint) = self.network.worsened().get(next).filter(|_| next < 100) {
            next += 1;
            let violation = self.network.constraints[constraint as usize].violation;
            let culprits = (0..3).filter_map(|_| self.wish(violation, -self.network.of(violation)));
            for (id, _) in culprits.collect_vec() {
                let (old, variable) = (self.network.value(id), *self.terrain.variable(id)?);
                if variable.group == group && (old == a || old == b) {
                    self.put((id, a + b - old))?;
                    self.network.settle();
                    break;
                }
            }
        }
        Some(())
    }

    fn evacuate(&mut self, group: usize, value: i64) -> Option<()> {
        self.holders(group, value)
            .into_iter()
            .try_for_each(|id| self.put_best_value(id, Some(value)))
    }

    pub(super) fn evacuate_any(&mut self, group: usize) -> Option<()> {
        let value = self.member(group).map(|id| self.network.value(id))?;
        self.evacuate(group, value)
    }

    /// The best of a few must take the value, which pays for its first use. Others may follow.
    fn attract(&mut self, group: usize, value: i64) -> Option<()> {
        self.put_best(12, |this, _| Some((this.member(group)?, value)))?;
        let count = self.terrain.groups[group].variables.len();
        let first = self.random.usize(..count);
        for at in (first..count).chain(0..first).take(MOST_ATTRACTED) {
            let change = (self.terrain.groups[group].variables[at], value);
            if self.trial(change).is_some_and(|harm| harm < self.harm()) {
                self.put(change)?;
                self.network.settle();
            }
        }
        Some(())
    }

    pub(super) fn attract_any(&mut self, group: usize) -> Option<()> {
        let id = self.member(group)?;
        let value = self.any_value(id);
        self.attract(group, value)
    }

    pub(super) fn replace(&mut self, group: usize) -> Option<()> {
        let id = self.member(group)?;
        let (old, new) = (self.network.value(id), self.any_value(id));
        let leaving = self.holders(group, old);
        leaving.iter().try_for_each(|&id| self.put((id, new)))?;
        self.network.settle();
        self.mend_side_effects(group);
        for id in leaving {
            let (mark, harm) = (self.network.mark(), self.harm());
            if self.put_best_value(id, Some(old)).is_none() || self.harm() >= harm {
                self.network.undo(mark);
            }
        }
        let (mark, harm) = (self.network.mark(), self.harm());
        if self.attract(group, new).is_none() || self.harm() >= harm {
            self.network.undo(mark);
        }
        Some(())
    }
}
