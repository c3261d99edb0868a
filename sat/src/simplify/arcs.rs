//! Sums the costs of neighbours in a sequence by pairs of values rather than by positions.
//!
//! In `d(x[1], x[2]) + d(x[2], x[3]) + ...` over cells that all differ, any position may hold any
//! pair, so the solver learns little about the total. With one Boolean for each pair of values,
//! true if they are neighbours anywhere, it learns that a dear pair is dear wherever it stands.

use essence_lang::control::Halt;
use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use super::legs::Leg;
use crate::encode::catalogue;
use crate::flat::{Arcs, Bit, Graph, Node, NodeId, Root, Supports, View};
use crate::origin::Origin;

const LEAST_LINKS: usize = 4;
/// The most pairs of values, over all positions.
const MOST_CASES: usize = 300_000;
/// Of nodes, in the search for sequences with times.
const MOST_VISITS: usize = 2_000_000;

/// A term that depends on just two cells.
#[derive(Clone, Copy)]
struct Link {
    term: (NodeId, i64),
    from: NodeId,
    to: NodeId,
}

/// The links end to end, if they form one path or one cycle.
fn chained(mut links: Vec<Link>) -> Option<Vec<Link>> {
    let degrees = links.iter().flat_map(|link| [link.from, link.to]).counts();
    let (_, mut end) = degrees.iter().map(|(&cell, &degree)| (degree, cell)).min()?;
    let mut chain = vec![];
    while let Some(next) = links.iter().position(|link| link.from == end || link.to == end) {
        let link = links.swap_remove(next);
        let to = if link.from == end { link.to } else { link.from };
        chain.push(Link { from: std::mem::replace(&mut end, to), to, ..link });
    }
    (links.is_empty() && degrees.values().all(|&degree| degree <= 2)).then_some(chain)
}

/// Whether the cells have the same values, and not too many.
fn has_arcs(graph: &Graph, chain: &[Link]) -> bool {
    let domain = graph.domain(chain[0].from);
    let size = domain.len().min(MOST_CASES as u64) as usize;
    chain.len() >= LEAST_LINKS
        && size * size <= MOST_CASES / chain.len()
        && chain.iter().all(|link| graph.domain(link.to) == domain)
}

/// Whether it bounds a short sum in which something picks one of several integers.
fn compares_choices(graph: &Graph, bit: Bit) -> bool {
    let Node::AtMost(sum, _) = graph[bit.node()] else { return false };
    let is_cell = |case: &(Bit, View)| matches!(graph[case.1.node], Node::Cell(_));
    let picks = |term: &(NodeId, i64)| match &graph[term.0] {
        Node::Select(cases) => cases.iter().any(is_cell),
        _ => false,
    };
    matches!(&graph[sum], Node::Sum(terms) if terms.len() <= 6 && terms.iter().any(picks))
}

fn pairs_of(domain: &IntSet) -> Vec<(i64, i64)> {
    domain.iter().cartesian_product(domain.iter()).filter(|(a, b)| a != b).collect()
}

impl Simplifier<'_> {
    /// Domains must still be as declared.
    pub(crate) fn sum_by_arcs(&mut self) -> Result<(), Halt> {
        let graph = &self.flat.graph;
        let distinct = self.roots.iter().filter_map(|root| match &graph[root.bit.node()] {
            Node::AllDifferent(items) if !root.bit.is_negated() => {
                let plain = items.iter().filter(|it| it.0 == Bit::TRUE && it.1 == it.1.node.into());
                Some((plain.map(|item| item.1.node).collect::<FxHashSet<_>>(), root.origin))
            }
            _ => None,
        });
        let all = distinct.filter(|cells| cells.0.len() > 1).collect_vec();
        let Some(largest) = all.iter().position_max_by_key(|cells| cells.0.len()) else {
            return Ok(());
        };
        let (distinct, origin) = (&all[largest].0, all[largest].1);
        let compared = self.roots.iter().filter_map(|root| match graph[root.bit.node()] {
            Node::AtMost(node, _) | Node::Equals(node, _) => Some(node),
            _ => None,
        });
        let sums = self.costs.iter().map(|cost| cost.node).chain(compared).unique().collect_vec();
        let (mut replaced, mut implied) = (FxHashMap::default(), vec![]);
        let mut supports = Supports::default();
        for sum in sums {
            if let Some(view) = self.regroup(sum, distinct, origin, &mut supports, &mut implied)? {
                replaced.insert(sum, view);
            }
        }
        if !replaced.is_empty() {
            self.rebuild(&replaced)?;
        }
        let rest = all.iter().enumerate().filter(|it| replaced.is_empty() || it.0 != largest);
        self.time_by_arcs(rest.map(|it| it.1), &mut implied)?;
        self.add_roots(implied);
        Ok(())
    }

    /// Where neighbours' times must be apart, arcs are worth having even if no sum is over them.
    fn time_by_arcs<'a>(
        &mut self,
        sequences: impl Iterator<Item = &'a (FxHashSet<NodeId>, Origin)>,
        implied: &mut Vec<Root>,
    ) -> Result<(), Halt> {
        let graph = &self.flat.graph;
        let comparisons = self.roots.iter().map(|root| root.bit);
        let comparisons = comparisons.filter(|&bit| compares_choices(graph, bit)).collect_vec();
        if comparisons.len() < LEAST_LINKS {
            return Ok(());
        }
        for (distinct, origin) in sequences.take(MOST_VISITS / graph.len()) {
            self.control.check()?;
            let Some(chain) = self.timed_chain(distinct, &comparisons) else { continue };
            self.arcs_along(&chain, *origin, implied)?;
            // The cost is not over these arcs, so they would only weigh the linear program down.
            let cells = chain.iter().flat_map(|link| [link.0, link.1]).collect();
            self.structure.arcs.pop();
            self.structure.arcs.push(Arcs { visits: vec![], arcs: vec![], loads: None, cells });
        }
        Ok(())
    }

    fn regroup(
        &mut self,
        sum: NodeId,
        distinct: &FxHashSet<NodeId>,
        origin: Origin,
        supports: &mut Supports,
        implied: &mut Vec<Root>,
    ) -> Result<Option<View>, Halt> {
        let graph = &mut self.flat.graph;
        let Node::Sum(terms) = graph[sum].clone() else { return Ok(None) };
        if terms.len() < LEAST_LINKS || terms.len() > 2 * distinct.len() {
            return Ok(None);
        }
        let links = terms.iter().filter_map(|&term| {
            let [from, to] = supports.of(graph, term.0, |_| true)?;
            Some(Link { term, from: from?, to: to? })
        });
        let links =
            links.filter(|link| distinct.contains(&link.from) && distinct.contains(&link.to));
        let Some(chain) = chained(links.collect()).filter(|chain| has_arcs(graph, chain)) else {
            return Ok(None);
        };
        let pairs = pairs_of(&graph.domain(chain[0].from));
        let (mut cells, mut tables) = (vec![0; self.model.cell_count()], vec![]);
        for link in &chain {
            self.control.check()?;
            let table = pairs.iter().map(|&pair| {
                (cells[link.from.cell()], cells[link.to.cell()]) = pair;
                graph.evaluate(View::term(link.term), &cells)
            });
            tables.push(table.collect_vec());
        }
        if tables.iter().flatten().any(|cost| cost.unsigned_abs() > 1 << 60) {
            return Ok(None);
        }
        let cheapest = |pair: usize| tables.iter().map(|table| table[pair]).min().unwrap_or(0);
        let costs = (0..pairs.len()).map(cheapest).collect_vec();
        if 2 * tables.iter().filter(|&table| *table == costs).count() < chain.len() {
            return Ok(None);
        }
        // A link that is dearer than the others pays the difference by its own position.
        let surcharges =
            chain.iter().zip(&tables).filter(|it| *it.1 != costs).map(|(link, table)| {
                graph.by_cases(link.from.into(), |graph, from| {
                    graph.by_cases(link.to.into(), |_, to| {
                        let pair = pairs.binary_search(&(from, to));
                        View::constant(pair.map_or(0, |pair| table[pair] - costs[pair]))
                    })
                })
            });
        let surcharges = surcharges.collect_vec();

        if graph.take_overflow() {
            return Ok(None);
        }
        let ends = chain.iter().map(|link| (link.from, link.to)).collect_vec();
        let arcs = self.arcs_along(&ends, origin, implied)?;
        let graph = &mut self.flat.graph;
        let others = terms.iter().filter(|&&term| chain.iter().all(|link| link.term != term));
        let parts = arcs.iter().zip(&costs).map(|(&arc, &cost)| graph.affine(arc, cost, 0));
        let parts =
            parts.chain(others.map(|&term| View::term(term))).chain(surcharges).collect_vec();
        let total = graph.sum(&parts);
        Ok((!graph.take_overflow()).then_some(total))
    }

    /// The cells in order, as pairs, if the comparisons keep each two neighbours' times apart.
    fn timed_chain(
        &mut self,
        distinct: &FxHashSet<NodeId>,
        comparisons: &[Bit],
    ) -> Option<Vec<(NodeId, NodeId)>> {
        let (graph, mut supports) = (&mut self.flat.graph, Supports::default());
        let links = comparisons.iter().filter_map(|&bit| {
            let [from, to] = supports.of(graph, bit.node(), |it| distinct.contains(&it))?;
            let leg = Leg { from: from?, to: to?, during: Default::default() };
            leg.parts_times(graph, bit).then_some((leg.from, leg.to))
        });
        let links = links.unique().map(|(from, to)| Link { term: (from, 0), from, to }).collect();
        let chain = chained(links).filter(|chain| has_arcs(graph, chain))?;
        let is_whole = chain.len() as u64 + 1 == graph.domain(chain[0].from).len()
            && chain[0].from != chain[chain.len() - 1].to;
        is_whole.then(|| chain.iter().map(|link| (link.from, link.to)).collect())
    }

    /// A bit for each pair of different values, true if the two ends of some link have them.
    fn arcs_along(
        &mut self,
        chain: &[(NodeId, NodeId)],
        origin: Origin,
        implied: &mut Vec<Root>,
    ) -> Result<Vec<View>, Halt> {
        let graph = &mut self.flat.graph;
        let (first, last) = (chain[0].0, chain[chain.len() - 1].1);
        let domain = graph.domain(first);
        let size = domain.len() as usize;
        let is_closed = first == last;
        let visits_all = chain.len() + usize::from(!is_closed) == size;
        let has =
            |graph: &mut Graph, cell: NodeId, value: i64| graph.equals(cell.into(), value.into());
        let arcs = pairs_of(&domain).into_iter().map(|(a, b)| {
            let places = chain.iter().map(|link| (has(graph, link.0, a), has(graph, link.1, b)));
            let places = places.collect();
            (a, b, graph.follows(places))
        });
        let arcs = arcs.collect_vec();
        // A closed tour must pass through the first value, which then serves as its depot.
        let places = size - usize::from(is_closed);
        let place = |value| size - 1 - domain.position(value).unwrap_or_default();
        if !is_closed || visits_all {
            self.structure.arcs.push(Arcs {
                visits: vec![Bit::TRUE; places],
                arcs: arcs.iter().map(|arc| (place(arc.0), place(arc.1), arc.2)).collect(),
                loads: None,
                cells: chain[1..].iter().filter(|_| visits_all).map(|link| link.0).collect(),
            });
        }
        let mut count = |graph: &mut Graph, bits: Vec<Bit>, least: usize, most: usize| {
            let count = graph.sum(&bits.into_iter().map(View::from).collect_vec());
            let bit = graph.between(count, least as i128, most as i128);
            implied.push(Root { bit, origin, label: Some(&catalogue::ARCS) });
        };
        for value in domain.iter() {
            for (is_out, end) in [(true, last), (false, first)] {
                let own = arcs.iter().filter(|arc| value == if is_out { arc.0 } else { arc.1 });
                let at_end = (!is_closed).then(|| graph.equals(end.into(), value.into()));
                count(graph, own.map(|arc| arc.2).chain(at_end).collect(), visits_all.into(), 1);
            }
        }
        if !visits_all {
            count(graph, arcs.iter().map(|arc| arc.2).collect(), chain.len(), arcs.len());
        }
        let legs = chain.iter().map(|&(from, to)| Leg { from, to, during: Default::default() });
        self.constrain_arcs(&legs.collect_vec(), &arcs, visits_all.then(|| size - 1))?;
        Ok(arcs.into_iter().map(|arc| arc.2.into()).collect())
    }
}
