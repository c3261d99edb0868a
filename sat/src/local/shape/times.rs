//! Finds variables that follow from each other, and hands them to a timetable.
//!
//! They are start times, positions along a route, loads so far or depths in a tree. A clause that
//! puts one after another becomes a link, and one that puts either after the other a separation.

use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::substitute::Definition;
use super::{Pressure, keys};
use crate::local::graph::{Graph, Id, Kind, Linear, Term};
use crate::local::problem::Problem;
use crate::local::timetable::{End, Link, ORIGIN, Plan, Points, Separation, Time, Usage};

/// What is found for one guess at which variables are times.
struct Finder<'a> {
    graph: &'a mut Graph,
    /// The variables, and their numbers in the plan.
    numbers: FxHashMap<Id, u32>,
    /// By node, whether it depends on any.
    is_timed: Vec<bool>,
    arrays: FxHashMap<Id, Option<Points>>,
    plan: Plan,
    /// The positions of the constraints that the plan keeps.
    settled: Vec<usize>,
}

impl<'a> Finder<'a> {
    fn new(graph: &'a mut Graph, variables: &[Id]) -> Self {
        let numbers: FxHashMap<Id, u32> = variables.iter().copied().zip(ORIGIN + 1..).collect();
        let mut is_timed = vec![false; graph.len()];
        for id in 0..graph.len() as Id {
            is_timed[id as usize] =
                numbers.contains_key(&id) || graph.sources(id).any(|it| is_timed[it as usize]);
        }
        Self {
            graph,
            numbers,
            is_timed,
            arrays: FxHashMap::default(),
            plan: Plan::default(),
            settled: vec![],
        }
    }

    fn is_timed(&self, term: Term) -> bool {
        term.source().is_some_and(|id| self.is_timed.get(id as usize) == Some(&true))
    }

    /// A time and an offset from it.
    fn point(&self, term: Term) -> Option<(u32, i64)> {
        match term.scale {
            0 => Some((ORIGIN, term.offset)),
            1 => Some((*self.numbers.get(&term.node)?, term.offset)),
            _ => None,
        }
    }

    fn end(&mut self, id: Id) -> Option<End> {
        let Kind::Element(array) = self.graph.kind(id) else {
            return self.numbers.get(&id).copied().map(End::Fixed);
        };
        if !self.arrays.contains_key(&array) {
            let points = self.graph.inputs(array).iter().map(|&entry| self.point(entry)).collect();
            self.arrays.insert(array, points);
        }
        let index = self.graph.total(id);
        let points =
            self.arrays[&array].clone().filter(|_| !index.parts().any(|it| self.is_timed(it)))?;
        Some(End::Chosen(self.graph.sum(index.parts()), points))
    }

    /// Reads a sum as `from + gap - to`.
    fn link(&mut self, total: &Linear, is_exact: bool) -> Option<Link> {
        let (timed, gap): (Vec<_>, Vec<_>) = total.parts().partition(|&part| self.is_timed(part));
        let (from, to) = match timed[..] {
            [to] if to.scale == -1 => (End::Fixed(ORIGIN), self.end(to.node)?),
            [from, to] | [to, from] if (from.scale, to.scale) == (1, -1) => {
                (self.end(from.node)?, self.end(to.node)?)
            }
            _ => return None,
        };
        Some(Link { guard: Term::TRUE, from, to, gap: self.graph.sum(gap), is_exact })
    }

    /// An inequality. A flag whose large coefficient switches it off becomes the guard.
    fn inequality(&mut self, total: &Linear) -> Option<Link> {
        let high = self.graph.range(total).1;
        let is_switch = |it: &&Term| {
            self.graph.is_flag(it.node) && !self.is_timed(**it) && high <= it.scale.abs()
        };
        let Some(&switch) = total.terms.iter().find(is_switch) else {
            return self.link(total, false);
        };
        let on = Term::constant(switch.scale.max(0));
        let rest = total.parts().map(|part| if part == switch { on } else { part }).collect();
        let guard = if switch.scale > 0 { Term::of(switch.node) } else { !Term::of(switch.node) };
        Some(Link { guard, ..self.link(&rest, false)? })
    }

    /// Keeps a link, where it points forwards. True if that is everywhere.
    fn keep(&mut self, link: Link, guard: Term) -> bool {
        let is_free = link.is_exact || matches!(link.from, End::Fixed(ORIGIN));
        let is_forward = if is_free { Term::TRUE } else { self.graph.at_most([-link.gap]) };
        let guard = self.graph.all([guard, link.guard, is_forward]);
        self.plan.links.extend((guard != Term::FALSE).then_some(Link { guard, ..link }));
        is_forward == Term::TRUE
    }

    /// `Some` if the plan now keeps the constraint.
    fn take(&mut self, truth: Term, wants_exact: bool, exact: &[bool]) -> Option<()> {
        let (timed, others): (Vec<_>, Vec<_>) =
            self.graph.literals(truth).into_iter().partition(|&it| self.is_timed(it));
        let is_loose = |link: &Link| !link.to.times().any(|time| exact[time as usize]);
        match timed[..] {
            [only] if wants_exact => {
                let total = self.graph.equation(only)?;
                let (guard, total) = (!self.graph.any(others), self.graph.expanded(total.parts()));
                let turned: Linear = total.parts().map(|part| -part).collect();
                let Some(link) = self.link(&turned, true).or_else(|| self.link(&total, true))
                else {
                    // Of `arrival = max(..)`, the plan can keep that it is no earlier.
                    let sides = [&turned, &total].map(|side| self.graph.by_options(side));
                    for option in sides.into_iter().flatten().flatten() {
                        let link = self.link(&self.graph.expanded(option), false);
                        link.map(|link| self.keep(link, guard));
                    }
                    return None;
                };
                self.keep(link, guard).then_some(())
            }
            _ if wants_exact => None,
            [only]
                if others.is_empty()
                    && let Some(total) = self.graph.limit(only)
                    && let (&[Term { node, scale: 1, .. }], 0) =
                        (&total.terms[..], total.constant)
                    && self.graph.kind(node) == Kind::Overload =>
            {
                self.take_resource(node)
            }
            [only] => {
                let link = self.inequality(&self.graph.inequality(only)?).filter(is_loose)?;
                let guard = !self.graph.any(others);
                self.keep(link, guard).then_some(())
            }
            [a, b] => {
                let a = self.link(&self.graph.inequality(a)?, false).filter(is_loose)?;
                let b = self.link(&self.graph.inequality(b)?, false).filter(is_loose)?;
                let (End::Fixed(first), End::Fixed(second)) = (&a.from, &a.to) else { return None };
                let is_mirrored = matches!((&b.from, &b.to), (End::Fixed(x), End::Fixed(y)) if (x, y) == (second, first));
                let guard = is_mirrored.then(|| !self.graph.any(others))?;
                self.plan.separations.push(Separation {
                    guard,
                    times: [*first, *second],
                    gaps: [a.gap, b.gap],
                });
                Some(())
            }
            _ => None,
        }
    }

    fn take_resource(&mut self, id: Id) -> Option<()> {
        let (resource, number) = (self.graph.resource(id), self.plan.capacities.len());
        let usages = resource.tasks.iter().map(|&[start, duration, need]| {
            let (time, offset) =
                self.point(start).filter(|_| !self.is_timed(duration) && !self.is_timed(need))?;
            Some(Usage { time, resource: number, offset, duration, need })
        });
        let usages =
            usages.collect::<Option<Vec<_>>>().filter(|_| !self.is_timed(resource.capacity))?;
        self.plan.capacities.push(resource.capacity);
        self.plan.usages.extend(usages);
        Some(())
    }

    /// A pass takes the equations if it is true, and otherwise the rest.
    fn read(mut self, constraints: &[Term], passes: &[bool]) -> (Plan, Vec<usize>, Vec<bool>) {
        let mut exact = vec![false; self.numbers.len() + 1];
        for &wants_exact in passes {
            for (position, &truth) in constraints.iter().enumerate() {
                if self.is_timed(truth) && self.take(truth, wants_exact, &exact).is_some() {
                    self.settled.push(position);
                }
            }
            // What an equation with another time fixes cannot be pushed by anything else.
            let chained = |link: &&Link| link.is_exact && !matches!(link.from, End::Fixed(ORIGIN));
            let ends = self.plan.links.iter().filter(chained).flat_map(|link| link.to.times());
            ends.for_each(|time| exact[time as usize] = time != ORIGIN);
        }
        (self.plan, self.settled, exact)
    }
}

impl Plan {
    /// How many of its rules relate one time to another.
    fn worth(&self) -> usize {
        let chained = self.links.iter().filter(|link| !matches!(link.from, End::Fixed(ORIGIN)));
        chained.count() + self.separations.len() + self.usages.len()
    }
}

impl Problem {
    pub(super) fn find_times(&mut self) {
        let (loose, is_key) =
            (self.loose_variables(), keys(&self.graph, &self.constraints, self.cost));
        let width = |id: Id| self.graph.node(id).high - self.graph.node(id).low;
        let families = self.families.iter().map(|family| {
            family.members.iter().map(|it| it.0).filter(|id| loose.contains_key(id)).collect_vec()
        });
        let families = families.filter(|ids| {
            ids.iter().any(|&id| width(id) > 1)
                && ids.iter().all(|&id| self.graph.gaps(id).is_none())
        });
        let is_named = |ids: &Vec<Id>| ids.iter().any(|&id| is_key[id as usize]);
        let (names, families): (Vec<_>, Vec<_>) = families.partition(is_named);
        // A name follows only from an equation, as a vehicle does along its route.
        let names = names.into_iter().filter(|ids| {
            let (plan, _, exact) =
                Finder::new(&mut self.graph, ids).read(&self.constraints, &[true]);
            plan.worth() > 0 && 2 * exact.iter().filter(|&&it| it).count() > ids.len()
        });
        let names = names.collect_vec();
        let width = |id: Id| self.graph.node(id).high - self.graph.node(id).low;
        let families = families.into_iter().chain(names);
        let mut guesses =
            families.sorted_by_key(|ids| ids.iter().map(|&id| width(id)).max()).collect_vec();
        if guesses.len() > 1 {
            guesses.insert(0, guesses.concat());
        }
        let found = guesses.into_iter().map(|ids| {
            (Finder::new(&mut self.graph, &ids).read(&self.constraints, &[true, false]), ids)
        });
        let Some(((mut plan, settled, _), ids)) = found.max_by_key(|it| it.0.0.worth()) else {
            return;
        };
        if 2 * plan.worth() < ids.len() {
            return;
        }
        settled.into_iter().for_each(|position| self.constraints[position] = Term::TRUE);
        let pressures =
            Pressure::spread(&self.graph, self.constraints.iter().map(|&it| !it).chain(self.cost));
        let is_ranked = !plan.separations.is_empty() || !plan.usages.is_empty();
        plan.times.push(Time::origin());
        for &id in &ids {
            let (low, high) = self.graph.bounds(Term::of(id));
            let may_wait = pressures[id as usize].up;
            let ranks = IntSet::range(low.saturating_mul(2) - 2, high.saturating_mul(2) + 2);
            let floor = if may_wait {
                self.graph.variable(&IntSet::range(low, high))
            } else {
                Term::constant(low)
            };
            let rank = if is_ranked { self.graph.variable(&ranks) } else { Term::constant(0) };
            plan.times.push(Time { variable: id, low, high, floor, rank, ..Time::origin() });
        }
        plan.node = self.graph.push(Kind::Timetable, &plan.inputs(), 0, (0, 1));
        let mut definitions = vec![];
        for time in &mut plan.times[1..] {
            let mut output = |bounds| self.graph.push(Kind::Timed(plan.node), &[], 0, bounds);
            [time.value, time.strain, time.cause] =
                [(time.low, time.high), (0, Time::MOST_STRAIN), (0, Time::MOST_STRAIN)]
                    .map(&mut output);
            let mut definition = Definition::new(time.variable, Term::of(time.value), vec![]);
            definition.leaves.push(self.graph.at_most([Term::of(time.strain)]));
            definitions.push(definition);
        }
        self.timetable = Some(plan);
        self.substitute(definitions);
    }
}
