//! Sums the costs along routes of varying length by the arcs that they use.
//!
//! A route is a row of cells that differ for as far as it goes. A sum over its positions becomes one
//! over Booleans such as "b follows a, anywhere on any route". The linear program then sees a flow
//! along arcs, and can cut off subtours and routes that carry too much.

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Simplifier;
use super::legs::Leg;
use super::payments::{Event, Expander, MOST_VALUES, Payments};
use crate::encode::catalogue;
use crate::flat::{Arcs, Bit, Graph, Node, NodeId, Root, View};

const LEAST_SLOTS: usize = 4;
/// The most pairs of values, over all positions.
const MOST_CASES: usize = 100_000;

/// Cells in order, each with when the route goes that far.
type Route = Vec<(NodeId, Event)>;
/// Places, each with its weight.
type Weights = Vec<(i64, i128)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Feature {
    Arc(i64, i64),
    Visit(i64),
    Last(i64),
    First(i64),
}

/// A comparison that holds unless the other bit does.
fn conditional(graph: &Graph, root: Bit, is_wanted: impl Fn(&Node) -> bool) -> Option<(Bit, Bit)> {
    match &graph[root.node()] {
        Node::And(parts) if root.is_negated() && parts.len() == 2 => {
            [(!parts[0], parts[1]), (!parts[1], parts[0])]
                .into_iter()
                .find(|it| is_wanted(&graph[it.0.node()]))
        }
        node => is_wanted(node).then_some((root, Bit::TRUE)),
    }
}

fn route(graph: &mut Graph, root: Bit) -> Option<Route> {
    let (bit, used) = conditional(graph, root, |node| matches!(node, Node::AllDifferent(_)))?;
    let Node::AllDifferent(items) = graph[bit.node()].clone() else { return None };
    let slots = items.iter().filter(|item| item.1.scale != 0).sorted_by_key(|item| item.1).map(
        |&(guard, view)| {
            let is_cell = view == view.node.into() && matches!(graph[view.node], Node::Cell(_));
            let reaches = graph.and(used, guard);
            (is_cell && graph.value_count(view) <= MOST_VALUES)
                .then_some((view.node, Event::only(graph, reaches)?))
        },
    );
    let slots = slots.collect::<Option<Route>>()?;
    let is_nested = slots.iter().tuple_windows().all(|(a, b)| a.0 != b.0 && b.1.implies(&a.1));
    let varies = slots.first()?.1 != slots.last()?.1;
    (!bit.is_negated() && slots.len() >= LEAST_SLOTS && is_nested && varies).then_some(slots)
}

/// When the route goes as far as the first and not the second. `Some(None)` if that is never.
fn ending(graph: &mut Graph, own: &Event, next: &Event) -> Option<Option<Event>> {
    let Some(&(cell, mask)) = next.0.iter().filter(|it| !own.0.contains(it)).at_most_one().ok()?
    else {
        return Some(None);
    };
    let all = (1 << graph.values(cell).len()) - 1;
    Some(own.and(&Event(vec![(cell, all & !mask)])))
}

/// For each feature, the events on this route that have it. They exclude each other.
fn features(graph: &mut Graph, route: &Route) -> Option<Vec<(Feature, Event)>> {
    let mut all = vec![];
    for (position, (cell, reaches)) in route.iter().enumerate() {
        let next = route.get(position + 1);
        let ends =
            next.map_or(Some(Some(reaches.clone())), |next| ending(graph, reaches, &next.1))?;
        for value in graph.values(*cell).iter() {
            let visit = Event::having(graph, *cell, value)?.and(reaches)?;
            all.extend((position == 0).then(|| (Feature::First(value), visit.clone())));
            all.extend(
                ends.as_ref().and_then(|it| it.and(&visit)).map(|it| (Feature::Last(value), it)),
            );
            if let Some((cell, reaches)) = next {
                for to in graph.values(*cell).iter().filter(|&to| to != value) {
                    let arc = Event::having(graph, *cell, to)?.and(reaches)?.and(&visit)?;
                    all.push((Feature::Arc(value, to), arc));
                }
            }
            all.push((Feature::Visit(value), visit));
        }
    }
    Some(all)
}

struct Fleet {
    routes: Vec<Route>,
    /// By cell, its route and its place there.
    slots: FxHashMap<NodeId, (usize, usize)>,
    /// In the order of the features, each with its events and their routes.
    features: Vec<(Feature, Vec<(Event, usize)>)>,
}

impl Fleet {
    fn new(graph: &mut Graph, roots: &[Root]) -> Option<Self> {
        let routes = roots.iter().filter_map(|root| route(graph, root.bit)).collect_vec();
        let cells = routes.iter().enumerate().flat_map(|(number, route)| {
            route.iter().enumerate().map(move |(place, slot)| (slot.0, (number, place)))
        });
        let slots: FxHashMap<_, _> = cells.collect();
        let cases: u64 = slots.keys().map(|&cell| graph.values(cell).len().pow(2)).sum();
        let all = || routes.iter().flatten();
        let is_plain = all().count() == slots.len()
            && all().all(|slot| slot.1.0.iter().all(|it| !slots.contains_key(&it.0)));
        (is_plain && !routes.is_empty() && cases <= MOST_CASES as u64).then_some(())?;
        let mut events = vec![];
        for (number, route) in routes.iter().enumerate() {
            events.extend(
                features(graph, route)?
                    .into_iter()
                    .map(|(feature, event)| (feature, (event, number))),
            );
        }
        let features =
            events.into_iter().into_group_map().into_iter().sorted_by_key(|it| it.0).collect();
        Some(Self { routes, slots, features })
    }

    /// Whether the event has one route visit a place twice.
    fn repeats(&self, graph: &mut Graph, event: &Event) -> bool {
        let visits =
            event.0.iter().filter(|it| it.1.is_power_of_two()).filter_map(|&(cell, mask)| {
                let &(route, place) = self.slots.get(&cell)?;
                event
                    .implies(&self.routes[route][place].1)
                    .then(|| (route, graph.values(cell).nth(mask.ilog2().into())))
            });
        !visits.collect_vec().into_iter().all_unique()
    }

    /// What the sum's terms pay, and those of them that cannot be written so.
    fn payments(
        &self,
        graph: &mut Graph,
        sum: NodeId,
        during: &Event,
        work: &mut usize,
    ) -> (Payments, Vec<View>) {
        let terms = match &graph[sum] {
            Node::Sum(terms) => terms.iter().copied().map(View::term).collect(),
            _ => vec![sum.into()],
        };
        let (is_impossible, is_listed) = (
            |graph: &mut Graph, it: &Event| self.repeats(graph, it),
            |it| self.slots.contains_key(&it),
        );
        let mut expander =
            Expander { graph, is_impossible: &is_impossible, is_listed: &is_listed, work: *work };
        let (mut all, mut others) = (Payments::default(), vec![]);
        for term in terms {
            let mut own = Payments::default();
            match expander.expand(term, 1, during, &mut own) {
                Some(()) => own
                    .into_iter()
                    .for_each(|(event, amount)| *all.entry(event).or_default() += amount),
                None => others.push(term),
            }
        }
        *work = expander.work;
        all.retain(|_, amount| *amount != 0);
        (all, others)
    }

    /// Takes from the payments what most of each feature's events have in common, on one route or all.
    fn prices(&self, payments: &mut Payments, route: Option<usize>) -> Vec<(Feature, i128)> {
        let prices = self.features.iter().filter_map(|(feature, events)| {
            let events = events
                .iter()
                .filter(|it| route.is_none_or(|route| route == it.1))
                .map(|it| &it.0)
                .collect_vec();
            let amounts = events
                .iter()
                .map(|&it| payments.get(it).copied().unwrap_or(0))
                .sorted()
                .collect_vec();
            let price = *amounts.get(amounts.len() / 2).filter(|&&price| price != 0)?;
            events
                .into_iter()
                .for_each(|event| *payments.entry(event.clone()).or_default() -= price);
            Some((*feature, price))
        });
        let prices = prices.collect();
        payments.retain(|_, amount| *amount != 0);
        prices
    }

    /// The weight of each place, if the sum is just that of the places visited.
    fn weights(
        &self,
        graph: &mut Graph,
        sum: NodeId,
        route: Option<usize>,
        work: &mut usize,
    ) -> Option<Weights> {
        let during = route.map(|route| self.routes[route][0].1.clone()).unwrap_or_default();
        let (mut payments, others) = self.payments(graph, sum, &during, work);
        let prices = self.prices(&mut payments, route);
        (payments.is_empty() && others.is_empty()).then_some(())?;
        let weight = |(feature, price)| {
            if let (Feature::Visit(place), 1..) = (feature, price) {
                Some((place, price))
            } else {
                None
            }
        };
        prices.into_iter().map(weight).collect()
    }
}

/// What the constraints say of the visits.
#[derive(Default)]
struct Limits {
    /// The places that are visited at most once, and whether they must be.
    once: FxHashMap<i64, bool>,
    /// The sums that say so, which must stay as they are.
    counts: Vec<NodeId>,
    /// The weights of the places, and by route the most that they may add up to.
    loads: Vec<(Weights, FxHashMap<usize, i128>)>,
}

impl Simplifier<'_> {
    pub(super) fn sum_by_routes(&mut self) -> Result<(), Halt> {
        let Some(fleet) = Fleet::new(&mut self.flat.graph, &self.roots) else { return Ok(()) };
        let (mut work, graph) = (0, &self.flat.graph);
        let is_comparison = |node: &Node| matches!(node, Node::AtMost(sum, _) | Node::Equals(sum, _) if matches!(graph[*sum], Node::Sum(_)));
        let comparisons = self
            .roots
            .iter()
            .filter_map(|root| conditional(graph, root.bit, is_comparison))
            .collect_vec();
        let limits = self.limits(&fleet, &comparisons, &mut work)?;
        let graph = &mut self.flat.graph;
        let places = fleet
            .features
            .iter()
            .filter_map(|it| if let Feature::Visit(place) = it.0 { Some(place) } else { None })
            .collect_vec();
        if fleet.routes.len() > 1 && !places.iter().all(|place| limits.once.contains_key(place)) {
            return Ok(());
        }
        let mut compared = vec![];
        comparisons
            .iter()
            .for_each(|it| graph[it.0.node()].for_each_operand(|sum| compared.push(sum)));
        let (mut bits, mut replaced) = (FxHashMap::default(), FxHashMap::default());
        for sum in self
            .costs
            .iter()
            .map(|cost| cost.node)
            .chain(compared)
            .unique()
            .filter(|sum| !limits.counts.contains(sum))
        {
            self.control.check()?;
            let (mut payments, mut parts) =
                fleet.payments(graph, sum, &Event::default(), &mut work);
            let (count, prices) = (payments.len(), fleet.prices(&mut payments, None));
            let arcs = prices.iter().filter(|it| matches!(it.0, Feature::Arc(..))).count();
            let is_modest = prices
                .iter()
                .map(|it| &it.1)
                .chain(payments.values())
                .all(|it| i32::try_from(*it).is_ok());
            if 3 * payments.len() > count
                || !is_modest
                || arcs == 0 && !self.costs.iter().any(|it| it.node == sum)
            {
                continue;
            }
            for (feature, events) in fleet.features.iter().filter(|_| replaced.is_empty()) {
                let events = events.iter().map(|event| event.0.bit(graph)).collect();
                bits.insert(*feature, graph.any(events));
            }
            let rest = payments
                .into_iter()
                .sorted()
                .map(|(event, amount)| (event.bit(graph), amount))
                .collect_vec();
            for (bit, amount) in
                prices.into_iter().map(|(feature, price)| (bits[&feature], price)).chain(rest)
            {
                parts.push(graph.affine(bit.into(), amount as i64, 0));
            }
            replaced.insert(sum, (graph.sum(&parts), arcs > 0));
        }
        if !replaced.values().any(|it| it.1) {
            graph.take_overflow();
            return Ok(());
        }
        let implied = flows(graph, &fleet, &places, &bits, &limits);
        let origin = self
            .roots
            .iter()
            .find(|root| route(graph, root.bit).is_some())
            .map(|it| it.origin)
            .unwrap_or_default();
        if self.rebuild(&replaced.into_iter().map(|(sum, new)| (sum, new.0)).collect())? {
            self.add_roots(
                implied
                    .into_iter()
                    .map(|bit| Root { bit, origin, label: Some(&catalogue::ARCS) })
                    .collect(),
            );
            self.structure.arcs.push(network(&fleet, &places, &bits, limits));
            let pairs = fleet.routes.iter().flat_map(|route| route.iter().tuple_windows());
            let legs = pairs.map(|(from, to)| Leg { from: from.0, to: to.0, during: to.1.clone() });
            let arcs = fleet.features.iter().filter_map(|(feature, _)| match *feature {
                Feature::Arc(from, to) => Some((from, to, bits[feature])),
                _ => None,
            });
            self.constrain_arcs(&legs.collect_vec(), &arcs.collect_vec())?;
        }
        Ok(())
    }

    fn limits(
        &mut self,
        fleet: &Fleet,
        comparisons: &[(Bit, Bit)],
        work: &mut usize,
    ) -> Result<Limits, Halt> {
        let (graph, mut limits) = (&mut self.flat.graph, Limits::default());
        for &(bit, condition) in comparisons.iter().filter(|it| !it.0.is_negated()) {
            self.control.check()?;
            let (Node::AtMost(sum, most) | Node::Equals(sum, most)) = graph[bit.node()] else {
                continue;
            };
            let Some(condition) = Event::only(graph, condition) else { continue };
            if condition == Event::default()
                && let (Some(&[(place, 1)]), 1) =
                    (fleet.weights(graph, sum, None, work).as_deref(), most)
            {
                limits.counts.push(sum);
                *limits.once.entry(place).or_default() |=
                    matches!(graph[bit.node()], Node::Equals(..));
                continue;
            }
            for route in
                (0..fleet.routes.len()).filter(|&route| fleet.routes[route][0].1 == condition)
            {
                let Some(weights) =
                    fleet.weights(graph, sum, Some(route), work).filter(|it| it.len() > 1)
                else {
                    continue;
                };
                match limits.loads.iter_mut().find(|load| load.0 == weights) {
                    Some(load) => _ = load.1.insert(route, most.into()),
                    None => {
                        limits.loads.push((weights, [(route, most.into())].into_iter().collect()))
                    }
                }
            }
        }
        Ok(limits)
    }
}

/// A place that is visited has one way in and one way out, and each route in use has a first place.
fn flows(
    graph: &mut Graph,
    fleet: &Fleet,
    places: &[i64],
    bits: &FxHashMap<Feature, Bit>,
    limits: &Limits,
) -> Vec<Bit> {
    let balance = |graph: &mut Graph, features: Vec<Feature>, total: View| {
        let views =
            features.iter().filter_map(|it| bits.get(it)).map(|&it| it.into()).collect_vec();
        let count = graph.sum(&views);
        graph.equal(count, total)
    };
    let used = fleet.routes.iter().map(|route| route[0].1.bit(graph).into()).collect_vec();
    let used = graph.sum(&used);
    let mut implied =
        vec![balance(graph, places.iter().map(|&it| Feature::First(it)).collect(), used)];
    for &place in places {
        let visit = if limits.once.get(&place) == Some(&true) {
            Bit::TRUE
        } else {
            bits[&Feature::Visit(place)]
        };
        implied.push(graph.or(!visit, bits[&Feature::Visit(place)]));
        let ways_in =
            places.iter().map(|&from| Feature::Arc(from, place)).chain([Feature::First(place)]);
        let ways_out =
            places.iter().map(|&to| Feature::Arc(place, to)).chain([Feature::Last(place)]);
        implied.extend(
            [ways_in.collect(), ways_out.collect()].map(|ways| balance(graph, ways, visit.into())),
        );
    }
    implied
}

fn network(fleet: &Fleet, places: &[i64], bits: &FxHashMap<Feature, Bit>, limits: Limits) -> Arcs {
    let number = |place| places.partition_point(|&other| other < place);
    let arcs = fleet.features.iter().filter_map(|it| match it.0 {
        Feature::Arc(from, to) => Some((number(from), number(to), bits[&it.0])),
        Feature::First(to) => Some((places.len(), number(to), bits[&it.0])),
        Feature::Last(from) => Some((number(from), places.len(), bits[&it.0])),
        Feature::Visit(_) => None,
    });
    let is_sure = |place: &i64| limits.once.get(place) == Some(&true);
    let loads = limits
        .loads
        .iter()
        .filter(|load| load.1.len() == fleet.routes.len() && places.iter().all(is_sure));
    let mut loads = loads.filter_map(|(weights, limits)| {
        let weight = |place| {
            i32::try_from(weights.iter().find(|it| it.0 == place).map_or(0, |it| it.1)).ok()
        };
        let most = i32::try_from(*limits.values().max()?).ok().filter(|&most| most > 0)?;
        Some((
            places.iter().map(|&place| weight(place).map(i64::from)).collect::<Option<_>>()?,
            most.into(),
        ))
    });
    let visits = places
        .iter()
        .map(|&place| if is_sure(&place) { Bit::TRUE } else { bits[&Feature::Visit(place)] });
    Arcs { visits: visits.collect(), arcs: arcs.collect(), loads: loads.next() }
}
