//! Sees through inequalities that push each other round and round.
//!
//! `x < y` and `y < x` raise both bounds a step at a time until a domain runs out, which may take
//! millions of steps. Their sum, `0 < 0`, fails at once and needs no bound to explain it.

use rustc_hash::FxHashMap;

use super::bounds::{Bound, Cause, NEVER, Side, Time};
use super::{Failure, Inequality, Theory};

const LONGEST_CYCLE: usize = 2000;
const MOST_TERMS: usize = 16;

impl Theory {
    /// Follows the change at that time back to its own side, and fails if the sums on the way do.
    pub(super) fn refute_cycle(&mut self, time: Time) -> Result<(), Failure> {
        let Some((total, conditions)) = self.cycle_behind(time).and_then(|it| self.add_up(&it))
        else {
            return Ok(());
        };
        if total.slack(&self.bounds) >= 0 {
            return Ok(());
        }
        self.explanation.needed.extend(conditions);
        self.explanation.break_sum(&total, None, self.bounds.now(), &self.bounds);
        Err(self.fail(self.source_at(time), vec![]))
    }

    /// The sums that led from an earlier change of the same side, each with the side that it raised.
    fn cycle_behind(&self, mut time: Time) -> Option<Vec<(&Inequality, Side)>> {
        let (start, mut cycle) = (self.bounds.trail[time as usize].bound.side, vec![]);
        while cycle.len() < LONGEST_CYCLE {
            let change = &self.bounds.trail[time as usize];
            if change.bound.side == start && !cycle.is_empty() {
                return Some(cycle);
            }
            let Cause::Sum(index) = change.cause else { return None };
            let sum = &self.sums.inequalities[index as usize].0;
            let others = sum.terms.iter().take(MOST_TERMS).filter(|it| it.0 != -change.bound.side);
            let times = others.map(|term| self.bounds.last_before(term.0, time));
            time = times.filter(|&time| time != NEVER).max()?;
            cycle.push((sum, change.bound.side));
        }
        None
    }

    /// The sum of multiples in which each raised side cancels, and the conditions that it rests on.
    fn add_up(&self, cycle: &[(&Inequality, Side)]) -> Option<(Inequality, Vec<Bound>)> {
        let (mut factors, mut most) = (FxHashMap::<usize, i64>::default(), 0i128);
        for &(sum, raised) in cycle {
            let own = sum.terms.iter().find(|term| term.0 == -raised)?.1;
            let present = factors.get(&raised.integer()).map_or(own, |factor| factor.abs().max(1));
            let (scale, times) =
                if present % own == 0 { (1, present / own) } else { (own, present) };
            if scale > 1 {
                most = most.checked_mul(scale.into())?;
                for factor in factors.values_mut() {
                    *factor = factor.checked_mul(scale)?;
                }
            }
            most = most.checked_add(sum.most.checked_mul(times.into())?)?;
            for &(side, factor) in &sum.terms {
                let added = factor.checked_mul(if side.is_negated() { -times } else { times })?;
                let total = factors.entry(side.integer()).or_default();
                *total = total.checked_add(added).filter(|total| total.unsigned_abs() < 1 << 40)?;
            }
        }
        let terms = factors.into_iter().filter(|term| term.1 != 0);
        let terms =
            terms.map(|(integer, factor)| (Side::of(integer).negated_if(factor < 0), factor.abs()));
        let conditions: Vec<Bound> = cycle.iter().filter_map(|link| link.0.condition).collect();
        let is_in_force = conditions.iter().all(|&condition| self.bounds.holds(condition));
        (is_in_force && most.unsigned_abs() < 1 << 120)
            .then(|| (Inequality { condition: None, terms: terms.collect(), most }, conditions))
    }
}
