//! Sums the costs of neighbours in a sequence by pairs of values rather than by positions.
//!
//! In `d(x[1], x[2]) + d(x[2], x[3]) + ...` over cells that all differ, any position may hold any
//! pair, so the solver learns little about the total. With one Boolean for each pair of values,
//! true if they are neighbours anywhere, it learns that a dear pair is dear wherever it stands.

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Simplifier;
use super::legs::Leg;
use crate::encode::catalogue;
use crate::flat::{Arcs, Bit, Node, NodeId, Root, Supports, View};
use crate::origin::Origin;

const LEAST_LINKS: usize = 4;
/// The most pairs of values, over all positions.
const MOST_CASES: usize = 300_000;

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
        let Some((distinct, origin)) = distinct.max_by_key(|cells| cells.0.len()) else {
            return Ok(());
        };
        let compared = self.roots.iter().filter_map(|root| match graph[root.bit.node()] {
            Node::AtMost(node, _) | Node::Equals(node, _) => Some(node),
            _ => None,
        });
        let sums = self.costs.iter().map(|cost| cost.node).chain(compared).unique().collect_vec();
        let (mut replaced, mut implied) = (FxHashMap::default(), vec![]);
        let mut supports = Supports::default();
        for sum in sums {
            if let Some(view) = self.regroup(sum, &distinct, origin, &mut supports, &mut implied)? {
                replaced.insert(sum, view);
            }
        }
        if !replaced.is_empty() && self.rebuild(&replaced)? {
            self.add_roots(implied);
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
        let Some(chain) = chained(links.collect()).filter(|chain| chain.len() >= LEAST_LINKS)
        else {
            return Ok(None);
        };
        let domain = graph.domain(chain[0].from);
        let size = domain.len().min(MOST_CASES as u64) as usize;
        if size * size > MOST_CASES / chain.len()
            || chain.iter().any(|it| graph.domain(it.to) != domain)
        {
            return Ok(None);
        }
        let pairs =
            domain.iter().cartesian_product(domain.iter()).filter(|(a, b)| a != b).collect_vec();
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

        let arcs = pairs.iter().map(|&(a, b)| {
            let places = chain.iter().map(|link| {
                let ends = [(link.from, a), (link.to, b)];
                let [from, to] = ends.map(|(cell, value)| graph.equals(cell.into(), value.into()));
                graph.and(from, to)
            });
            let places = places.collect();
            View::from(graph.any(places))
        });
        let arcs = arcs.collect_vec();
        // A closed tour must pass through the first value, which then serves as its depot.
        let places = size - usize::from(chain.len() == size);
        let place = |value| size - 1 - domain.position(value).unwrap_or_default();
        let network = pairs
            .iter()
            .zip(&arcs)
            .map(|(pair, &arc)| (place(pair.0), place(pair.1), graph.truth(arc)));
        let network = Arcs {
            visits: vec![Bit::TRUE; places],
            arcs: network.collect(),
            loads: None,
            cells: vec![],
        };
        if chain[0].from != chain[chain.len() - 1].to || chain.len() == size {
            self.structure.arcs.push(network);
        }
        let mut count = |arcs: Vec<View>, least: usize, most: usize| {
            let count = graph.sum(&arcs);
            let bit = graph.between(count, least as i128, most as i128);
            implied.push(Root { bit, origin, label: Some(&catalogue::ARCS) });
        };
        for value in domain.iter() {
            for end in [|pair: &(i64, i64)| pair.0, |pair: &(i64, i64)| pair.1] {
                let own = pairs.iter().zip(&arcs).filter(|arc| end(arc.0) == value);
                count(own.map(|arc| *arc.1).collect(), usize::from(chain.len() == size), 1);
            }
        }
        if chain.len() < size {
            count(arcs.clone(), chain.len(), arcs.len());
        }
        let others = terms.iter().filter(|&&term| chain.iter().all(|link| link.term != term));
        let parts = arcs.iter().zip(&costs).map(|(&arc, &cost)| graph.affine(arc, cost, 0));
        let parts =
            parts.chain(others.map(|&term| View::term(term))).chain(surcharges).collect_vec();
        let total = graph.sum(&parts);
        let arcs = pairs.iter().zip(arcs).map(|(pair, arc)| (pair.0, pair.1, graph.truth(arc)));
        let arcs = arcs.collect_vec();
        let legs =
            chain.iter().map(|it| Leg { from: it.from, to: it.to, during: Default::default() });
        if graph.take_overflow() {
            return Ok(None);
        }
        self.constrain_arcs(&legs.collect_vec(), &arcs)?;
        Ok(Some(total))
    }
}
