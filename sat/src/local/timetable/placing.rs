//! Places every time, for the current guards, gaps and ranks.

use super::profile::Profile;
use super::{ORIGIN, Plan, Separation, Time};
use crate::local::graph::{Id, Term};

const NONE: u32 = u32::MAX;
/// Far below any time, so that an unplaced one holds nothing up.
const UNPLACED: i64 = i64::MIN / 2;
const LATEST: i64 = i64::MAX / 4;

/// What keeps a time from being earlier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::local) enum Cause {
    Floor,
    Link(u32),
    Separation(u32),
    /// That time's task has a resource.
    Resource(u32),
}

impl Cause {
    fn number(self) -> i64 {
        match self {
            Cause::Floor => 0,
            Cause::Link(link) => 4 * i64::from(link) + 1,
            Cause::Separation(separation) => 4 * i64::from(separation) + 2,
            Cause::Resource(time) => 4 * i64::from(time) + 3,
        }
    }

    pub(in crate::local) fn of_number(number: i64) -> Self {
        let which = (number / 4) as u32;
        [Cause::Floor, Cause::Link(which), Cause::Separation(which), Cause::Resource(which)]
            [number as usize % 4]
    }
}

/// A link whose guard holds.
#[derive(Clone, Copy)]
struct Arc {
    link: u32,
    from: u32,
    to: u32,
    /// The next arc from the same time.
    next: u32,
    gap: i64,
}

#[derive(Clone, Copy)]
struct State {
    earliest: i64,
    strain: i64,
    cause: Cause,
    first_arc: u32,
    /// How many arcs into it come from unplaced times.
    waits_for: u32,
    /// Its turn has come, so it is placed as soon as it waits for none.
    is_due: bool,
}

/// A separation, as one of its times sees it.
#[derive(Clone, Copy)]
struct Rival<Gap> {
    other: u32,
    separation: u32,
    gap: Gap,
}

pub(in crate::local) struct Timetable {
    pub(in crate::local) plan: Plan,
    /// By time, those with a known gap and no guard, and the other candidates with their guards.
    rivals: Vec<Vec<Rival<i64>>>,
    guarded_rivals: Vec<Vec<Rival<[Term; 2]>>>,
    usages: Vec<Vec<usize>>,
    /// The links whose guards hold, and some whose guards did.
    candidates: Vec<u32>,
    /// In the order of the guards.
    is_candidate: Vec<bool>,
    /// How many more may be woken before they are pruned.
    room: isize,
    /// By rank, as it was last time.
    order: Vec<(i64, u32)>,
    states: Vec<State>,
    placed: Vec<i64>,
    arcs: Vec<Arc>,
    ready: Vec<u32>,
    profiles: Vec<Profile>,
    work: u64,
}

impl Timetable {
    pub(in crate::local) fn new(plan: Plan) -> Self {
        let count = plan.times.len();
        let (mut rivals, mut guarded_rivals) = (vec![vec![]; count], vec![vec![]; count]);
        for (it, separation) in plan.separations.iter().zip(0..) {
            for side in 0..2 {
                let (own, other, gap) =
                    (it.times[1 - side] as usize, it.times[side], it.gaps[side]);
                match (it.guard, gap.known()) {
                    (Term::TRUE, Some(gap)) => rivals[own].push(Rival { other, separation, gap }),
                    _ => {
                        guarded_rivals[own].push(Rival { other, separation, gap: [it.guard, gap] })
                    }
                }
            }
        }
        let mut usages = vec![vec![]; count];
        plan.usages.iter().enumerate().for_each(|(at, it)| usages[it.time as usize].push(at));
        Self {
            rivals,
            guarded_rivals,
            usages,
            candidates: (0..plan.links.len() as u32).collect(),
            is_candidate: vec![true; plan.guards().count()],
            room: -1,
            order: (ORIGIN + 1..count as u32).map(|time| (0, time)).collect(),
            states: vec![],
            placed: vec![],
            arcs: vec![],
            ready: vec![],
            profiles: vec![Profile::default(); plan.capacities.len()],
            work: 0,
            plan,
        }
    }

    /// Notes that this one of the plan's guards has changed.
    pub(in crate::local) fn wake(&mut self, guard: u32) {
        if std::mem::replace(&mut self.is_candidate[guard as usize], true) {
            return;
        }
        self.room -= 1;
        let Some(separation) = guard.checked_sub(self.plan.links.len() as u32) else {
            return self.candidates.push(guard);
        };
        let Separation { guard, times, gaps } = self.plan.separations[separation as usize];
        for side in 0..2 {
            let rival = Rival { other: times[side], separation, gap: [guard, gaps[side]] };
            self.guarded_rivals[times[1 - side] as usize].push(rival);
        }
    }

    /// Forgets the rules whose guards are false. There must be nothing that could be undone.
    pub(in crate::local) fn prune(&mut self, value: &impl Fn(Term) -> i64) {
        if self.room >= 0 {
            return;
        }
        let mut kept = 0;
        let mut stays = |number: usize, guard: Term| {
            self.is_candidate[number] = value(guard) != 0;
            kept += isize::from(self.is_candidate[number]);
            self.is_candidate[number]
        };
        self.candidates.retain(|&link| stays(link as usize, self.plan.links[link as usize].guard));
        for rivals in &mut self.guarded_rivals {
            rivals.retain(|it| stays(self.plan.links.len() + it.separation as usize, it.gap[0]));
        }
        self.room = kept / 6 + 8;
    }

    /// By time, how early its links alone would let it be. As ranks, these make a fair first order.
    pub(in crate::local) fn heads(&mut self, value: &impl Fn(Term) -> i64) -> Vec<i64> {
        let count = self.plan.times.len();
        let rivals = std::mem::replace(&mut self.rivals, vec![vec![]; count]);
        let guarded_rivals = std::mem::replace(&mut self.guarded_rivals, vec![vec![]; count]);
        let usages = std::mem::replace(&mut self.usages, vec![vec![]; count]);
        self.run(value, &mut vec![]);
        (self.rivals, self.guarded_rivals, self.usages) = (rivals, guarded_rivals, usages);
        self.placed.clone()
    }

    /// Adds the value of each output to `outputs`, and returns the work done.
    pub(in crate::local) fn run(
        &mut self,
        value: &impl Fn(Term) -> i64,
        outputs: &mut Vec<(Id, i64)>,
    ) -> u64 {
        self.prepare(value);
        self.place(ORIGIN, value);
        for turn in 0..self.order.len() {
            let time = self.order[turn].1;
            self.states[time as usize].is_due = true;
            if self.states[time as usize].waits_for == 0 {
                self.place(time, value);
            }
        }
        // Those that are left wait for each other in a circle.
        for turn in 0..self.order.len() {
            if self.placed[self.order[turn].1 as usize] == UNPLACED {
                self.place(self.order[turn].1, value);
            }
        }
        for arc in &self.arcs {
            let short = self.placed[arc.from as usize] + arc.gap - self.placed[arc.to as usize];
            if short > 0 || short < 0 && self.plan.links[arc.link as usize].is_exact {
                let blamed =
                    [arc.to, arc.from, ORIGIN + 1].into_iter().find(|&time| time != ORIGIN);
                let state = &mut self.states[blamed.unwrap_or(ORIGIN) as usize];
                (state.strain, state.cause) =
                    (state.strain.saturating_add(short.abs()), Cause::Link(arc.link));
            }
        }
        for ((time, state), &at) in
            self.plan.times.iter().zip(&self.states).zip(&self.placed).skip(1)
        {
            let strain =
                state.strain.saturating_add((at - time.high).max(0)).min(Time::MOST_STRAIN);
            let all = [
                (time.value, at.min(time.high)),
                (time.strain, strain),
                (time.cause, state.cause.number()),
            ];
            outputs.extend(all.into_iter().filter(|&(id, new)| value(Term::of(id)) != new));
        }
        std::mem::take(&mut self.work) + (3 * self.states.len() + 2 * self.candidates.len()) as u64
    }

    fn prepare(&mut self, value: &impl Fn(Term) -> i64) {
        let fresh = |time: &Time| State {
            earliest: value(time.floor),
            strain: 0,
            cause: Cause::Floor,
            first_arc: NONE,
            waits_for: 0,
            is_due: false,
        };
        self.states.clear();
        self.states.extend(self.plan.times.iter().map(fresh));
        self.placed.clear();
        self.placed.resize(self.states.len(), UNPLACED);
        self.profiles.iter_mut().for_each(Profile::clear);
        self.arcs.clear();
        for &number in &self.candidates {
            let link = &self.plan.links[number as usize];
            if value(link.guard) != 0 {
                let ((from, after), (to, before)) =
                    (link.from.resolve(value), link.to.resolve(value));
                let next = std::mem::replace(
                    &mut self.states[from as usize].first_arc,
                    self.arcs.len() as u32,
                );
                self.arcs.push(Arc {
                    link: number,
                    from,
                    to,
                    next,
                    gap: value(link.gap) + after - before,
                });
                let state = &mut self.states[to as usize];
                state.waits_for += 1;
                if link.is_exact {
                    state.earliest = self.plan.times[to as usize].low;
                }
            }
        }
        self.order.iter_mut().for_each(|it| it.0 = value(self.plan.times[it.1 as usize].rank));
        // It is nearly sorted already.
        for next in 1..self.order.len() {
            let (moving, mut at) = (self.order[next], next);
            while at > 0 && self.order[at - 1] > moving {
                self.order[at] = self.order[at - 1];
                at -= 1;
            }
            self.order[at] = moving;
        }
    }

    /// Places a time, and those that were due and waited only for it.
    fn place(&mut self, first: u32, value: &impl Fn(Term) -> i64) {
        self.ready.push(first);
        while let Some(time) = self.ready.pop() {
            let at = self.earliest(time as usize, value).min(LATEST);
            self.placed[time as usize] = at;
            let mut next = self.states[time as usize].first_arc;
            while let Some(arc) = self.arcs.get(next as usize) {
                next = arc.next;
                if self.placed[arc.to as usize] != UNPLACED {
                    continue;
                }
                let state = &mut self.states[arc.to as usize];
                if at + arc.gap >= state.earliest {
                    (state.earliest, state.cause) = (at + arc.gap, Cause::Link(arc.link));
                }
                state.waits_for -= 1;
                if state.waits_for == 0 && state.is_due {
                    self.ready.push(arc.to);
                }
            }
        }
    }

    /// Also takes the resources that the time's tasks need.
    fn earliest(&mut self, time: usize, value: &impl Fn(Term) -> i64) -> i64 {
        let state = &mut self.states[time];
        let (mut at, mut blocker) = (state.earliest, NONE);
        let after = |rival: &Rival<i64>| self.placed[rival.other as usize] + rival.gap;
        let latest = self.rivals[time].iter().map(after).fold(at, i64::max);
        if latest > at {
            let rival = self.rivals[time].iter().find(|rival| after(rival) == latest);
            (at, blocker) = (latest, rival.map_or(NONE, |rival| rival.separation));
        }
        for rival in &self.guarded_rivals[time] {
            let after = self.placed[rival.other as usize] + value(rival.gap[1]);
            if after > at && value(rival.gap[0]) != 0 {
                (at, blocker) = (after, rival.separation);
            }
        }
        if blocker != NONE {
            state.cause = Cause::Separation(blocker);
        }
        let usages = self.usages[time].iter().map(|&usage| &self.plan.usages[usage]);
        let usages = usages.filter(|usage| value(usage.need) > 0 && value(usage.duration) > 0);
        let mut is_settled = time == ORIGIN as usize;
        while !std::mem::replace(&mut is_settled, true) {
            for usage in usages.clone() {
                let room = (value(self.plan.capacities[usage.resource]) - value(usage.need)).max(0);
                let profile = &self.profiles[usage.resource];
                if let Some((start, owner)) =
                    profile.delay(at + usage.offset, value(usage.duration), room)
                {
                    (at, state.cause, is_settled) =
                        (start - usage.offset, Cause::Resource(owner), false);
                }
                self.work += 4;
            }
        }
        for usage in usages {
            let need = value(usage.need);
            state.strain += (need - value(self.plan.capacities[usage.resource])).max(0);
            self.profiles[usage.resource].add(
                at + usage.offset,
                value(usage.duration),
                need,
                time as u32,
            );
            self.work += 6;
        }
        self.work += (self.rivals[time].len() / 4 + self.guarded_rivals[time].len() / 2) as u64;
        at
    }
}
