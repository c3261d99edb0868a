//! Finds the routes of a model, and reads sums as prices of what those do.
//!
//! A route is a row of cells that differ for as far as it goes.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::payments::{Event, Expander, MOST_VALUES, Payments};
use crate::flat::{Bit, Graph, Node, NodeId, Root, View};

const LEAST_SLOTS: usize = 4;
/// The most pairs of values, over all positions.
const MOST_CASES: usize = 100_000;

/// Cells in order, each with when the route goes that far.
type Route = Vec<(NodeId, Event)>;
/// Places, each with its weight.
pub(super) type Weights = Vec<(i64, i64)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Feature {
    Arc(i64, i64),
    Visit(i64),
    Last(i64),
    First(i64),
}

/// A comparison that holds unless the other bit does.
pub(super) fn conditional(
    graph: &Graph,
    root: Bit,
    is_wanted: impl Fn(&Node) -> bool,
) -> Option<(Bit, Bit)> {
    match &graph[root.node()] {
        Node::And(parts) if root.is_negated() && parts.len() == 2 => {
            [(!parts[0], parts[1]), (!parts[1], parts[0])]
                .into_iter()
                .find(|it| is_wanted(&graph[it.0.node()]))
        }
        node => is_wanted(node).then_some((root, Bit::TRUE)),
    }
}

pub(super) fn route(graph: &mut Graph, root: Bit) -> Option<Route> {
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

pub(super) struct Fleet {
    pub(super) routes: Vec<Route>,
    /// By cell, its route and its place there.
    slots: FxHashMap<NodeId, (usize, usize)>,
    /// In the order of the features, each with its events and their routes.
    pub(super) features: Vec<(Feature, Vec<(Event, usize)>)>,
}

impl Fleet {
    pub(super) fn new(graph: &mut Graph, roots: &[Root]) -> Option<Self> {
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

    /// For each two neighbours on the route, whether the first is at one place, and the second at the other.
    pub(super) fn legs(
        &self,
        graph: &mut Graph,
        route: usize,
        from: i64,
        to: i64,
    ) -> Vec<(Bit, Bit)> {
        let mut is_at = |(cell, reaches): &(NodeId, Event), place| {
            let event = Event::having(graph, *cell, place).and_then(|it| it.and(reaches));
            event.map_or(Bit::FALSE, |event| event.bit(graph))
        };
        let legs = self.routes[route].iter().tuple_windows();
        legs.map(|(first, second)| (is_at(first, from), is_at(second, to))).collect()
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
    pub(super) fn payments(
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
    pub(super) fn prices(
        &self,
        payments: &mut Payments,
        route: Option<usize>,
    ) -> Vec<(Feature, i128)> {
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
            (2 * amounts.iter().filter(|&&amount| amount == price).count() > amounts.len())
                .then_some(())?;
            events
                .into_iter()
                .for_each(|event| *payments.entry(event.clone()).or_default() -= price);
            Some((*feature, price))
        });
        let prices = prices.collect();
        payments.retain(|_, amount| *amount != 0);
        prices
    }

    /// The weight of each place and a constant, if the sum is just those of the places visited. For
    /// one route, that is while it is in use.
    pub(super) fn weights(
        &self,
        graph: &mut Graph,
        sum: NodeId,
        route: Option<usize>,
        work: &mut usize,
    ) -> Option<(Weights, i128)> {
        let during = route.map(|route| self.routes[route][0].1.clone()).unwrap_or_default();
        let (mut payments, others) = self.payments(graph, sum, &during, work);
        let (offset, prices) = (payments.remove(&during), self.prices(&mut payments, route));
        (payments.is_empty() && others.is_empty()).then_some(())?;
        let weight = |(feature, price)| match feature {
            Feature::Visit(place) => Some((place, i32::try_from(price).ok()?.into())),
            _ => None,
        };
        Some((prices.into_iter().map(weight).collect::<Option<_>>()?, offset.unwrap_or(0)))
    }

    /// Ascending.
    pub(super) fn places(&self) -> Vec<i64> {
        let visited =
            |feature| if let Feature::Visit(place) = feature { Some(place) } else { None };
        self.features.iter().filter_map(|it| visited(it.0)).collect()
    }
}
