//! Says of each pair of values what a sequence says of each pair of neighbours.
//!
//! `at[r[i]] ≥ at[r[i - 1]] + time[r[i - 1], r[i]]` for every `i` tells the solver nothing until it knows
//! where on the route it is. "If b follows a, then `at[b] ≥ at[a] + time[a, b]`" holds anywhere.

use essence_lang::control::Halt;
use itertools::{Itertools, iproduct};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use super::payments::Event;
use super::resources::{Gap, gap};
use crate::encode::catalogue;
use crate::flat::{Bit, Graph, NodeId, Rewrite, Root, Supports, View};

/// So many legs may go without a constraint that the others have, as the way home often does.
const MOST_EXEMPT: usize = 1;
/// The most pairs of values times the values of one, over all constraints.
const MOST_WORK: usize = 3_000_000;

/// Two cells that are neighbours, and differ, whenever the event happens.
pub(super) struct Leg {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) during: Event,
}

fn substituted(graph: &mut Graph, bit: Bit, leg: &Leg, ends: [View; 2]) -> Bit {
    let replaced: FxHashMap<NodeId, View> = [leg.from, leg.to].into_iter().zip(ends).collect();
    Rewrite::new(graph, &replaced).bit(bit)
}

impl Leg {
    /// Whether the bit keeps apart two integers that the leg's values pick.
    pub(super) fn parts_times(&self, graph: &mut Graph, bit: Bit) -> bool {
        let Some((from, to)) = graph.values(self.from).iter().next_tuple() else { return false };
        let own = substituted(graph, bit, self, [from, to].map(View::constant));
        gap(graph, own).is_some()
    }
}

/// If each value has a time that grows along the arcs, and one path takes in all values, then of any
/// two times one is later by at least the shortest way between them.
fn orders(graph: &mut Graph, arcs: &[(i64, i64, Bit)], steps: &[Gap]) -> Option<Vec<Bit>> {
    let each = || arcs.iter().zip(steps);
    let has_times = |is_turned: bool| {
        let ends = each().flat_map(|(arc, step)| match is_turned {
            false => [(arc.0, step.0), (arc.1, step.1)],
            true => [(arc.1, step.0), (arc.0, step.1)],
        });
        let (values, times): (Vec<_>, Vec<_>) = ends.unique().unzip();
        (values.iter().all_unique() && times.iter().all_unique()).then_some(times)
    };
    let times = has_times(false).or_else(|| has_times(true))?;
    let mut ways: FxHashMap<_, i64> = steps.iter().map(|it| ((it.0, it.1), it.2)).collect();
    for (&via, &from, &to) in iproduct!(&times, &times, &times) {
        if from != via && via != to && from != to {
            let detour = ways[&(from, via)].saturating_add(ways[&(via, to)]);
            ways.entry((from, to)).and_modify(|way| *way = detour.min(*way));
        }
    }
    let pairs = times.iter().copied().tuple_combinations().map(|(one, other)| {
        let [first, second] = [(one, other), (other, one)].map(|(from, to)| {
            let distance = graph.difference(to.into(), from.into());
            graph.at_least(distance, ways[&(from, to)].into())
        });
        graph.or(first, second)
    });
    Some(pairs.collect())
}

impl Simplifier<'_> {
    /// Each arc's bit must hold exactly when some leg has its two values, and no pair of different
    /// values may lack one. Any `spanning` of the legs, if that is given, make one path through all values.
    pub(super) fn constrain_arcs(
        &mut self,
        legs: &[Leg],
        arcs: &[(i64, i64, Bit)],
        spanning: Option<usize>,
    ) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let cells: FxHashSet<NodeId> = legs.iter().flat_map(|leg| [leg.from, leg.to]).collect();
        if !cells.iter().map(|&cell| graph.domain(cell)).all_equal() {
            return Ok(());
        }
        let by_ends: FxHashMap<_, _> = (legs.iter().enumerate())
            .map(|(number, leg)| ([leg.from.min(leg.to), leg.from.max(leg.to)].map(Some), number))
            .collect();
        let mut supports = Supports::default();
        // By what a root says of its leg, written for the first leg: the legs, and the roots.
        let mut alike: FxHashMap<Bit, Vec<(usize, usize, bool)>> = FxHashMap::default();
        for (position, root) in self.roots.iter().enumerate() {
            let ends = supports.of(graph, root.bit.node(), |cell| cells.contains(&cell));
            let Some(&number) = ends.and_then(|ends| by_ends.get(&ends)) else { continue };
            self.control.check()?;
            let (leg, mut condition) = (&legs[number], Event::default());
            let mut options = graph.options(root.bit);
            options.retain(|&option| {
                let unmet = Event::only(graph, !option).filter(|it| leg.during.implies(it));
                unmet.and_then(|it| it.and(&condition)).map(|both| condition = both).is_none()
            });
            let said = graph.any(options);
            let said = substituted(graph, said, leg, [legs[0].from, legs[0].to].map(View::of));
            alike.entry(said).or_default().push((number, position, condition == leg.during));
        }
        let (mut added, mut replaced, mut work) = (vec![], FxHashSet::default(), 0);
        for (said, users) in alike.into_iter().sorted() {
            let bound: FxHashSet<usize> = users.iter().map(|user| user.0).collect();
            let exempt = (0..legs.len()).filter(|number| !bound.contains(number)).collect_vec();
            if exempt.len() > MOST_EXEMPT || work > MOST_WORK {
                continue;
            }
            work += arcs.len() * arcs.len().isqrt();
            let origin = self.roots[users[0].1].origin.unbound();
            let mut steps = vec![];
            for &(from, to, arc) in arcs {
                self.control.check()?;
                let own = substituted(graph, said, &legs[0], [from, to].map(View::constant));
                steps.push(gap(graph, own).filter(|gap| gap.2 > 0));
                let mut options = vec![!arc, own];
                for leg in exempt.iter().map(|&number| &legs[number]) {
                    let ends = [(leg.from, from), (leg.to, to)];
                    let [from, to] =
                        ends.map(|(cell, value)| graph.equals(cell.into(), value.into()));
                    let during = leg.during.bit(graph);
                    options.push(graph.all(vec![from, to, during]));
                }
                added.push(Root { bit: graph.any(options), origin, label: Some(&catalogue::ARCS) });
            }
            if spanning.is_some_and(|spanning| bound.len() >= spanning)
                && let Some(steps) = steps.into_iter().collect::<Option<Vec<_>>>()
            {
                let label = Some(&catalogue::IN_SOME_ORDER);
                let orders = orders(graph, arcs, &steps).into_iter().flatten();
                added.extend(orders.map(|bit| Root { bit, origin, label }));
            }
            replaced.extend(users.iter().filter(|user| user.2).map(|user| user.1));
        }
        if !graph.take_overflow() {
            let mut positions = 0..;
            self.roots.retain(|_| positions.next().is_some_and(|it| !replaced.contains(&it)));
            self.add_roots(added);
        }
        Ok(())
    }
}
