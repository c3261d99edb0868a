//! Sums the costs along routes of varying length by the arcs that they use.
//!
//! A sum over the positions of routes becomes one over Booleans such as "b follows a, anywhere on any
//! route". The linear program then sees a flow along arcs, and can cut off subtours and routes that
//! carry too much. Where routes differ, as by their depots, each gets a flow of its own as well.

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Simplifier;
use super::fleet::{Feature, Fleet, route};
use super::legs::Leg;
use super::payments::{Event, Payments};
use super::visits::{Comparison, Limits};
use crate::encode::catalogue;
use crate::flat::{Arcs, Bit, Graph, Node, NodeId, Root, View};

/// A feature of one route, or of any.
type Key = (Feature, Option<usize>);
type Bits = FxHashMap<Key, Bit>;

/// A sum as prices of features, what else it pays, and its terms that are neither.
struct Priced {
    prices: Vec<(Key, i128)>,
    rest: Payments,
    others: Vec<View>,
    /// How many payments it was before.
    count: usize,
}

impl Priced {
    /// Routes that are apart share the prices that they have in common.
    fn new(
        graph: &mut Graph,
        fleet: &Fleet,
        sum: NodeId,
        are_apart: bool,
        work: &mut usize,
    ) -> Self {
        let (mut rest, others) = fleet.payments(graph, sum, &Event::default(), work);
        let (count, mut prices) = (rest.len(), vec![]);
        for route in are_apart.then_some(None).into_iter().chain((0..fleet.routes.len()).map(Some))
        {
            let own = fleet.prices(&mut rest, route).into_iter();
            prices.extend(own.map(|(feature, price)| ((feature, route), price)));
        }
        Self { prices, rest, others, count }
    }

    fn is_split(&self) -> bool {
        self.prices.iter().any(|it| it.0.1.is_some())
    }

    fn has_arcs(&self) -> bool {
        self.prices.iter().any(|it| matches!(it.0.0, Feature::Arc(..)))
    }

    fn is_simpler(&self) -> bool {
        let mut amounts = self.prices.iter().map(|it| &it.1).chain(self.rest.values());
        3 * self.rest.len() < self.count && amounts.all(|it| i32::try_from(*it).is_ok())
    }

    fn view(self, graph: &mut Graph, bits: &Bits) -> View {
        let rest = self.rest.into_iter().sorted().map(|(event, amount)| (event.bit(graph), amount));
        let all =
            self.prices.iter().map(|(key, price)| (bits[key], *price)).chain(rest).collect_vec();
        let parts = all.into_iter().map(|(bit, amount)| graph.affine(bit.into(), amount as i64, 0));
        let parts = parts.chain(self.others).collect_vec();
        graph.sum(&parts)
    }
}

impl Simplifier<'_> {
    pub(super) fn sum_by_routes(&mut self) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let Some(fleet) = Fleet::new(graph, &self.roots) else { return Ok(()) };
        let comparisons = self.roots.iter().filter_map(|root| Comparison::of(graph, root.bit));
        let (comparisons, mut work) = (comparisons.collect_vec(), 0);
        let limits = Limits::of(graph, &fleet, &comparisons, &mut work, self.control)?;
        let places = fleet.places();
        let are_apart =
            fleet.routes.len() == 1 || places.iter().all(|place| limits.once.contains_key(place));

        // A cost may be that of the dearest route.
        let mut sums = self.costs.iter().map(|cost| cost.node).collect_vec();
        for cost in sums.clone().into_iter().filter(|&cost| matches!(graph[cost], Node::Max(_))) {
            graph[cost].for_each_operand(|sum| sums.push(sum));
        }
        sums.extend(comparisons.iter().map(|comparison| comparison.sum));
        let mut priced = vec![];
        for sum in sums.into_iter().unique().filter(|sum| !limits.counts.contains(sum)) {
            self.control.check()?;
            let own = Priced::new(graph, &fleet, sum, are_apart, &mut work);
            priced.extend(own.is_simpler().then_some((sum, own)));
        }
        let differ = priced.iter().any(|it| it.1.has_arcs() && it.1.is_split());
        priced.retain(|it| differ || !it.1.is_split());
        if !priced.iter().any(|it| it.1.has_arcs()) {
            graph.take_overflow();
            return Ok(());
        }

        let mut bits = bits(graph, &fleet, are_apart, differ);
        let sure = limits.once.iter().filter(|it| *it.1);
        bits.extend(sure.map(|(&place, _)| ((Feature::Visit(place), None), Bit::TRUE)));
        let own = (0..fleet.routes.len()).filter(|_| differ).map(Some);
        let flows = own.chain(are_apart.then_some(None));
        let flows = flows.map(|route| Flow { fleet: &fleet, route, places: &places, bits: &bits });
        let mut implied = if are_apart { totals(graph, &fleet, &bits) } else { vec![] };
        flows.clone().for_each(|flow| implied.extend(flow.laws(graph, &limits)));
        let replaced = priced.into_iter().map(|(sum, own)| (sum, own.view(graph, &bits))).collect();
        let origin = self.roots.iter().find(|root| route(graph, root.bit).is_some());
        let origin = origin.map(|it| it.origin).unwrap_or_default();
        if !self.rebuild(&replaced)? {
            return Ok(());
        }
        let label = Some(&catalogue::ARCS);
        self.add_roots(implied.into_iter().map(|bit| Root { bit, origin, label }).collect());
        self.structure.arcs.extend(flows.map(|flow| flow.network(&limits)));
        let pairs = fleet.routes.iter().flat_map(|route| route.iter().tuple_windows());
        let legs = pairs.map(|(from, to)| Leg { from: from.0, to: to.0, during: to.1.clone() });
        let arcs = fleet.features.iter().filter_map(|&(feature, _)| match feature {
            Feature::Arc(from, to) => Some((from, to, bits[&(feature, None)])),
            _ => None,
        });
        self.constrain_arcs(&legs.collect_vec(), &arcs.collect_vec(), None)
    }
}

/// Whether any route has each feature and, if the routes `differ`, whether each one has.
fn bits(graph: &mut Graph, fleet: &Fleet, are_apart: bool, differ: bool) -> Bits {
    let mut bits = Bits::default();
    for (feature, events) in &fleet.features {
        let mut options = vec![];
        if let (Feature::Arc(from, to), true, false) = (*feature, are_apart, differ) {
            let pairs =
                (0..fleet.routes.len()).flat_map(|route| fleet.legs(graph, route, from, to));
            let pairs = pairs.collect();
            bits.insert((*feature, None), graph.follows(pairs));
            continue;
        }
        for own in events.chunk_by(|a, b| a.1 == b.1) {
            let mut each = match *feature {
                Feature::Arc(from, to) => {
                    let pairs = fleet.legs(graph, own[0].1, from, to);
                    vec![graph.follows(pairs)]
                }
                _ => own.iter().map(|event| event.0.bit(graph)).collect_vec(),
            };
            if differ {
                each = vec![*bits.entry((*feature, Some(own[0].1))).or_insert(graph.any(each))];
            }
            options.extend(each);
        }
        bits.insert((*feature, None), graph.any(options));
    }
    bits
}

/// No two routes share a place, so at most one has each feature.
fn totals(graph: &mut Graph, fleet: &Fleet, bits: &Bits) -> Vec<Bit> {
    let totals = fleet.features.iter().filter_map(|&(feature, _)| {
        let each = (0..fleet.routes.len()).filter_map(|route| bits.get(&(feature, Some(route))));
        let each = each.map(|&bit| View::from(bit)).collect_vec();
        let count = (each.len() > 1).then(|| graph.sum(&each))?;
        Some(graph.equal(count, bits[&(feature, None)].into()))
    });
    totals.collect()
}

/// The arcs of one route, or of all.
struct Flow<'a> {
    fleet: &'a Fleet,
    route: Option<usize>,
    places: &'a [i64],
    bits: &'a Bits,
}

impl Flow<'_> {
    fn bit(&self, feature: Feature) -> Bit {
        self.bits.get(&(feature, self.route)).copied().unwrap_or(Bit::FALSE)
    }

    fn total(&self, graph: &mut Graph, terms: impl Iterator<Item = (Feature, i64)>) -> View {
        let terms = terms.map(|(feature, price)| graph.affine(self.bit(feature).into(), price, 0));
        let terms = terms.collect_vec();
        graph.sum(&terms)
    }

    /// A place that is visited has one way in and one way out, each route in use has a first place,
    /// and none carries more than it may.
    fn laws(&self, graph: &mut Graph, limits: &Limits) -> Vec<Bit> {
        let (all, places) = (&self.fleet.routes, self.places.iter().copied());
        let routes = self.route.map_or(&all[..], |route| &all[route..=route]);
        let used = routes.iter().map(|route| route[0].1.bit(graph).into()).collect_vec();
        let used = graph.sum(&used);
        let firsts = self.total(graph, places.clone().map(|it| (Feature::First(it), 1)));
        let mut laws = vec![graph.equal(firsts, used)];
        for place in places.clone() {
            let ways_in = places.clone().map(|from| Feature::Arc(from, place));
            let ways_out = places.clone().map(|to| Feature::Arc(place, to));
            let ways_in = ways_in.chain([Feature::First(place)]).collect_vec();
            for ways in [ways_in, ways_out.chain([Feature::Last(place)]).collect()] {
                let count = self.total(graph, ways.into_iter().map(|way| (way, 1)));
                laws.push(graph.equal(count, self.bit(Feature::Visit(place)).into()));
            }
        }
        for (weights, by_route) in &limits.loads {
            if let Some(&most) = self.route.and_then(|route| by_route.get(&route)) {
                let load = self.total(graph, weights.iter().map(|it| (Feature::Visit(it.0), it.1)));
                let room = graph.affine(used, most, 0);
                laws.push(graph.less_equal(load, room));
            }
        }
        laws
    }

    fn network(&self, limits: &Limits) -> Arcs {
        let (fleet, places) = (self.fleet, self.places);
        let number = |place| places.partition_point(|&other| other < place);
        let arcs = fleet.features.iter().filter_map(|&(feature, _)| match feature {
            Feature::Arc(from, to) => Some((number(from), number(to), self.bit(feature))),
            Feature::First(to) => Some((places.len(), number(to), self.bit(feature))),
            Feature::Last(from) => Some((number(from), places.len(), self.bit(feature))),
            Feature::Visit(_) => None,
        });
        let visits = places.iter().map(|&place| self.bit(Feature::Visit(place))).collect_vec();
        let is_sure = visits.iter().all(|&visit| visit == Bit::TRUE);
        let loads = limits.loads.iter().filter(|it| is_sure && it.1.len() == fleet.routes.len());
        let mut loads = loads.filter_map(|(weights, by_route)| {
            let weight = |place| weights.iter().find(|it| it.0 == place).map_or(0, |it| it.1);
            let most = by_route.values().copied().max().filter(|&most| most > 0)?;
            Some((places.iter().map(|&place| weight(place)).collect(), most))
        });
        let cells = fleet.routes.iter().flatten().map(|slot| slot.0).collect();
        Arcs { arcs: arcs.collect(), loads: loads.next(), visits, cells }
    }
}
