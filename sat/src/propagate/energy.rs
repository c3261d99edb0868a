//! Tasks that share a resource: those that must run within a window cannot need more than it holds.
//!
//! On a machine that takes one task at a time, a task that cannot join a window's tasks without
//! overfilling it must come after them all. That is edge finding.

use std::cmp::Reverse;

use itertools::Itertools;

use super::bounds::{Bound, Bounds, Cause, Side};
use super::{Failure, Source, Theory};

/// It starts at `side + offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Activity {
    pub(crate) side: Side,
    pub(crate) offset: i64,
    pub(crate) length: i64,
    pub(crate) need: i64,
}

impl Activity {
    fn starts_from(self, time: i64) -> Bound {
        self.side.at_least(time - self.offset)
    }

    fn ends_by(self, time: i64) -> Bound {
        !self.starts_from(time - self.length + 1)
    }

    /// The same with time running backwards.
    fn mirrored(self) -> Self {
        Self { side: -self.side, offset: -self.offset - self.length, ..self }
    }

    fn window(self, low: impl Fn(Side) -> i64) -> (i64, i64) {
        (low(self.side) + self.offset, -low(-self.side) + self.offset + self.length)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shared {
    pub(crate) activities: Vec<Activity>,
    /// Their span is the capacity. If there are none, it is 1.
    pub(crate) frame: Vec<Activity>,
}

/// An activity with its earliest start and its latest end.
type Placed = (Activity, i64, i64);

/// Bounds, and the one that they imply, or none if they cannot hold together.
type Deduction = (Vec<Bound>, Option<Bound>);

impl Shared {
    /// It rests on lasting bounds only, so no explanation need mention it.
    fn capacity(&self, bounds: &Bounds) -> i128 {
        let windows = self.frame.iter().map(|it| it.window(|side| bounds.lasting(side)));
        let span = windows.reduce(|all, own| (all.0.min(own.0), all.1.max(own.1)));
        span.map_or(1, |(near, far)| (far - near).max(1).into())
    }

    /// Finds an overfull window, or else all the starts that must be later.
    fn deduce(capacity: i128, placed: &[Placed], deductions: &mut Vec<Deduction>) {
        // By position: the energy of the window that starts with that task, and of the windows
        // inside it, the latest time by which one can be done, and where that one starts.
        let mut energies = vec![(0, (0, 0)); placed.len()];
        for &(_, _, end) in placed {
            let (mut energy, mut finish) = (0, (i128::MIN, 0));
            for (position, &(activity, start, own_end)) in placed.iter().enumerate() {
                if own_end <= end {
                    energy += i128::from(activity.length) * i128::from(activity.need);
                    if energy > capacity * i128::from(end - start) {
                        let longest = ((energy - 1) / capacity) as i64;
                        return *deductions = vec![(
                            confined(&placed[..=position], end, |_| start, start + longest),
                            None,
                        )];
                    }
                    finish = finish.max((i128::from(start) + energy, position));
                }
                energies[position] = (energy, finish);
            }
            if capacity == 1 {
                find_edges(placed, &energies, end, deductions);
            }
        }
        if capacity > 1 {
            avoid_peaks(capacity, placed, deductions);
        }
    }

    /// Whether the activities cannot be placed within those bounds, by a method that shares nothing
    /// with `deduce`. It tries every order of a few, and gives the benefit of the doubt to more.
    pub(super) fn is_impossible(&self, bounds: &Bounds, low: impl Fn(Side) -> i64) -> bool {
        fn can_follow(time: i64, rest: &[Placed]) -> bool {
            rest.is_empty()
                || (0..rest.len()).any(|first| {
                    let end = time.max(rest[first].1) + rest[first].0.length;
                    end <= rest[first].2
                        && can_follow(end, &[&rest[..first], &rest[first + 1..]].concat())
                })
        }
        let place = |it: &Activity| (*it, it.window(&low).0, it.window(&low).1);
        let all: Vec<Placed> = self.activities.iter().map(place).collect();
        let capacity = self.capacity(bounds);
        let is_crowded = |now: i64| {
            let running =
                all.iter().filter(|it| it.2 - it.0.length <= now && now < it.1 + it.0.length);
            running.map(|it| i128::from(it.0.need)).sum::<i128>() > capacity
        };
        let is_overfull = |start: i64, end: i64| {
            let inside = all.iter().filter(|it| start <= it.1 && it.2 <= end);
            let energy: i128 =
                inside.map(|it| i128::from(it.0.length) * i128::from(it.0.need)).sum();
            energy > capacity * i128::from((end - start).max(0))
        };

        all.iter().any(|first| all.iter().any(|last| is_overfull(first.1, last.2)))
            || all.iter().any(|it| is_crowded(it.2 - it.0.length))
            || capacity == 1 && (all.len() > 7 || !can_follow(i64::MIN, &all))
    }
}

/// That each of the tasks which must end by `end` starts from its given time, and ends by `by`.
fn confined(placed: &[Placed], end: i64, from: impl Fn(usize) -> i64, by: i64) -> Vec<Bound> {
    let inside = placed.iter().enumerate().filter(|it| it.1.2 <= end);
    inside.flat_map(|(position, it)| [it.0.starts_from(from(position)), it.0.ends_by(by)]).collect()
}

/// The tasks are in descending order of start, and `energies` are of the windows that end at `end`.
fn find_edges(
    placed: &[Placed],
    energies: &[(i128, (i128, usize))],
    end: i64,
    deductions: &mut Vec<Deduction>,
) {
    // Of the windows that start no later than the task at hand, the one that ends latest.
    let mut widest = (i128::MIN, 0);
    for (position, &(activity, start, own_end)) in placed.iter().enumerate().rev() {
        widest = widest.max((i128::from(start) + energies[position].0, position));
        let (reach, first) = (widest.0 + i128::from(activity.length), widest.1);
        let (finish, last) = energies[first].1;
        if own_end > end && reach > end.into() && finish > start.into() {
            let from = |position: usize| placed[if position <= last { last } else { first }].1;
            let mut premises = confined(&placed[..=first], end, from, reach as i64 - 1);
            premises.push(activity.starts_from(placed[first].1));
            deductions.push((premises, Some(activity.starts_from(finish as i64))));
        }
    }
}

/// A task that has little room to move is sure to be running at some times. No other may run at such
/// a time if too little is left for it.
fn avoid_peaks(capacity: i128, placed: &[Placed], deductions: &mut Vec<Deduction>) {
    let sure = |&(activity, start, end): &Placed| end - activity.length..start + activity.length;
    let steps = placed.iter().filter(|it| !sure(it).is_empty()).flat_map(|it| {
        [(sure(it).start, i128::from(it.0.need)), (sure(it).end, -i128::from(it.0.need))]
    });
    let (mut load, mut stretches) = (0, vec![]);
    for ((from, change), (until, _)) in steps.sorted_unstable().tuple_windows() {
        load += change;
        stretches.extend((from < until && load > 0).then_some((from..until, load)));
    }
    for own @ &(activity, start, _) in placed {
        let need = i128::from(activity.need);
        let peak = stretches.iter().rev().find(|(times, load)| {
            let own = if sure(own).contains(&times.start) { 0 } else { need };
            times.start < start + activity.length && start < times.end && load + own > capacity
        });
        let Some((times, _)) = peak else { continue };
        let now = times.end.min(start + activity.length) - 1;
        let others =
            placed.iter().filter(|it| it.0.side != activity.side && sure(it).contains(&now));
        let (mut left, mut premises) = (capacity - need, vec![]);
        for (other, ..) in others.sorted_by_key(|it| Reverse(it.0.need)) {
            if left >= 0 {
                premises.extend([
                    other.starts_from(now + 1 - other.length),
                    !other.starts_from(now + 1),
                ]);
                left -= i128::from(other.need);
            }
        }
        premises.push(activity.starts_from(now + 1 - activity.length));
        deductions.push((premises, Some(activity.starts_from(now + 1))));
    }
}

#[derive(Default)]
pub(super) struct Resources {
    pub(super) all: Vec<(Shared, Source)>,
    /// They run only once the cheaper propagators have nothing more to say.
    pub(super) due: Vec<u32>,
    /// By integer.
    watchers: Vec<Vec<u32>>,
}

impl Resources {
    pub(super) fn add(&mut self, shared: Shared, source: Source) {
        let index = self.all.len() as u32;
        for integer in shared.activities.iter().map(|activity| activity.side.integer()) {
            self.watchers.resize(self.watchers.len().max(integer + 1), vec![]);
            self.watchers[integer].push(index);
        }
        self.all.push((shared, source));
        self.due.push(index);
    }

    #[inline]
    pub(super) fn wake(&mut self, side: Side) {
        for index in self.watchers.get(side.integer()).into_iter().flatten() {
            if !self.due.contains(index) {
                self.due.push(*index);
            }
        }
    }

    fn deduce(&self, index: u32, bounds: &Bounds) -> Vec<Deduction> {
        let (shared, mut deductions) = (&self.all[index as usize].0, vec![]);
        for is_mirrored in [false, true] {
            let activities =
                shared.activities.iter().map(|&it| if is_mirrored { it.mirrored() } else { it });
            let windows = activities.map(|it| (it, it.window(|side| bounds.low(side))));
            let mut placed: Vec<Placed> =
                windows.map(|(it, (start, end))| (it, start, end)).collect();
            placed.sort_unstable_by_key(|it| Reverse(it.1));
            Shared::deduce(shared.capacity(bounds), &placed, &mut deductions);
            if !deductions.is_empty() {
                break;
            }
        }
        deductions
    }
}

impl Theory {
    pub(super) fn propagate_resource(&mut self, index: u32) -> Result<(), Failure> {
        let mut deductions = self.resources.deduce(index, &self.bounds);
        self.steps += (self.resources.all[index as usize].0.activities.len().pow(2) / 8) as u64;
        deductions.sort_by_key(|it| Reverse(it.1.map_or(i64::MAX, |bound| bound.least)));
        for (premises, conclusion) in deductions {
            if conclusion.is_none_or(|bound| !self.bounds.holds(bound)) {
                let cause = Cause::Resource(index, self.premises.len() as u32);
                self.premises.push(premises);
                match conclusion {
                    Some(bound) => self.raise(bound, cause)?,
                    None => return Err(self.fail_in(cause)),
                }
            }
        }
        Ok(())
    }
}
