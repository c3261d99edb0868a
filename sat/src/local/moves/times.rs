//! Moves that change the order in which a timetable places its times.

use super::{Change, Mover};
use crate::local::graph::{Id, Term};
use crate::local::timetable::{Cause, ORIGIN, Plan, Time};

impl Mover {
    fn plan(&self) -> Option<&Plan> {
        self.network.timetable.as_ref().map(|timetable| &timetable.plan)
    }

    pub(super) fn is_ranked(&self) -> bool {
        self.plan().and_then(|plan| plan.times.last()).is_some_and(|time| time.rank.scale != 0)
    }

    pub(super) fn is_rank(&self, id: Id) -> bool {
        self.plan().is_some_and(|plan| plan.times.iter().any(|time| time.rank == Term::of(id)))
    }

    /// Ranks are twice the times, which leaves room for one just before or after another.
    pub(super) fn rank_by_time(&mut self) {
        let count = self.plan().filter(|_| self.is_ranked()).map_or(0, |plan| plan.times.len());
        for number in 1..count {
            if let Some(&Time { rank, value, .. }) = self.plan().map(|plan| &plan.times[number]) {
                self.network.overwrite(rank.node, 2 * self.network.value(value));
            }
        }
    }

    pub(super) fn start_ranks(&mut self) {
        let heads = self.network.heads();
        let ranks = self
            .plan()
            .iter()
            .flat_map(|plan| &plan.times)
            .map(|time| time.rank)
            .collect::<Vec<_>>();
        let ranks = ranks
            .into_iter()
            .zip(heads)
            .filter_map(|(rank, head)| Some((rank.source()?, head.saturating_mul(2))));
        self.load(ranks);
    }

    fn time(&self, number: u32) -> Option<Time> {
        self.plan()?.times.get(number as usize).filter(|_| number != ORIGIN).cloned()
    }

    /// Has `late` placed before `early`.
    fn reorder(&mut self, early: u32, late: u32) -> Option<Change> {
        let (early, late) = (self.time(early)?.rank, self.time(late)?.rank);
        let (moved, rank) = match self.random.bool() {
            true => (early.node, self.network.of(late) + 1),
            false => (late.node, self.network.of(early) - 1),
        };
        self.may_change(moved).then_some((moved, rank))
    }

    pub(super) fn rerank(&mut self) -> Option<()> {
        let count = self.plan()?.times.len() as u32;
        let [a, b] = [0; 2].map(|_| self.random.u32(1..count));
        let (first, second) = (self.time(a)?.rank, self.time(b)?.rank);
        let (old, far) = (self.network.of(first), self.network.of(second));
        match self.random.u8(..4) {
            0 => self.exchange(first.node, second.node),
            1 => {
                let step = self.amount((far - old).abs()) * (far - old).signum();
                self.put((first.node, old + step))
            }
            2 => self.put((first.node, far - 1)),
            _ => {
                let change = self.reorder(self.cause(a)?.1, a)?;
                self.put(change)
            }
        }
    }

    /// What holds a time up, and the time that it follows.
    fn cause(&self, number: u32) -> Option<(Cause, u32)> {
        let plan = self.plan()?;
        let cause = Cause::of_number(self.network.value(plan.times.get(number as usize)?.cause));
        Some((
            cause,
            match cause {
                Cause::Floor => ORIGIN,
                Cause::Link(link) => {
                    plan.links[link as usize].from.resolve(&|it| self.network.of(it)).0
                }
                Cause::Separation(which) => {
                    plan.separations[which as usize].times.iter().sum::<u32>() - number
                }
                Cause::Resource(owner) => owner,
            },
        ))
    }

    /// For the value or the strain of a time.
    pub(super) fn wish_timed(&mut self, id: Id, amount: i64) -> Option<Change> {
        let times = &self.plan()?.times;
        let (count, mut number) =
            (times.len(), times[1..].partition_point(|time| time.value <= id) as u32);
        let time = self.time(number)?;
        if amount > 0 && time.floor.scale != 0 {
            let wanted = self.network.value(time.value) + amount;
            return self.wish(time.floor, wanted - self.network.of(time.floor));
        }
        // The critical path: any step of it could be shortened.
        let mut path = vec![];
        while number != ORIGIN && path.len() < count {
            let (cause, earlier) = self.cause(number)?;
            path.push((number, cause, earlier));
            number = earlier;
        }
        self.network.work += 2 * path.len() as u64;
        (0..6).find_map(|_| {
            let (number, cause, earlier) = Self::one_of(&mut self.random, &path)?;
            self.loosen(number, cause, earlier, amount)
        })
    }

    fn loosen(&mut self, number: u32, cause: Cause, earlier: u32, amount: i64) -> Option<Change> {
        let plan = self.plan()?;
        let mut wishes: Vec<(Term, Option<i64>)> = match cause {
            Cause::Floor => vec![(self.time(number)?.floor, Some(amount))],
            Cause::Link(link) => {
                let link = &plan.links[link as usize];
                let indices = [link.from.index(), link.to.index()].into_iter().flatten();
                indices
                    .map(|it| (it, None))
                    .chain([(link.guard, Some(-1)), (link.gap, Some(amount))])
                    .collect()
            }
            Cause::Separation(which) => {
                let separation = &plan.separations[which as usize];
                let gap = separation.gaps[usize::from(separation.times[0] == number)];
                vec![(separation.guard, Some(-1)), (gap, Some(amount))]
            }
            Cause::Resource(_) => {
                let usages =
                    plan.usages.iter().filter(|it| it.time == number || it.time == earlier);
                usages.flat_map(|it| [(it.need, Some(-1)), (it.duration, Some(amount))]).collect()
            }
        };
        wishes.retain(|wish| wish.0.scale != 0);
        let may_reorder = matches!(cause, Cause::Separation(_) | Cause::Resource(_));
        match Self::one_of(&mut self.random, &wishes).filter(|_| !may_reorder || self.random.bool())
        {
            Some((term, Some(amount))) => self.wish(term, amount),
            Some((term, None)) => self.disturb(term),
            None => may_reorder.then(|| self.reorder(earlier, number))?,
        }
    }
}
