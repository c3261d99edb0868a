//! Draws on the constraints that limit how many of some Booleans hold.

use essence_lang::control::Halt;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Simplifier;
use crate::encode::catalogue;
use crate::flat::{Bit, Exclusions, Graph, Node, Root};

/// At most so many of the bits hold.
struct Limit {
    bits: Vec<Bit>,
    most: usize,
    /// No fewer do.
    is_exact: bool,
}

fn limits(graph: &Graph, bit: Bit) -> Vec<Limit> {
    let (sum, bounds) = match (&graph[bit.node()], bit.is_negated()) {
        (&Node::AtMost(sum, limit), false) => (sum, vec![(1, limit)]),
        (&Node::AtMost(sum, limit), true) => (sum, vec![(-1, -limit - 1)]),
        (&Node::Equals(sum, total), false) => (sum, vec![(1, total), (-1, -total)]),
        _ => return vec![],
    };
    let Node::Sum(terms) = &graph[sum] else { return vec![] };
    if !terms.iter().all(|term| term.1.abs() == 1 && graph[term.0].is_bool()) {
        return vec![];
    }
    let is_exact = bounds.len() == 2;
    let each = bounds.into_iter().map(|(sign, bound)| {
        let bits =
            terms.iter().map(|term| Bit::of(term.0).negated_if(term.1 != sign)).collect_vec();
        let negated = bits.iter().filter(|bit| bit.is_negated()).count() as i64;
        Limit { bits, most: (bound + negated).max(0) as usize, is_exact }
    });
    each.filter(|limit| limit.bits.len() > 2 * limit.most).collect()
}

/// The options of a disjunction, however it is nested, if each is a conjunction. With its parts.
fn cases(graph: &Graph, root: Bit) -> Option<Vec<(Bit, Vec<Bit>)>> {
    let (mut open, mut seen, mut cases) = (vec![root], FxHashSet::default(), vec![]);
    while let Some(bit) = open.pop() {
        let Node::And(parts) = &graph[bit.node()] else { return None };
        match bit.is_negated() {
            true => open.extend(parts.iter().rev().map(|&it| !it).filter(|&it| seen.insert(it))),
            false => cases.push((bit, parts.to_vec())),
        }
    }
    Some(cases)
}

impl Simplifier<'_> {
    /// No two groups share a node. Larger and earlier ones are preferred.
    pub(crate) fn exclusions(&self) -> Exclusions {
        let limits = self.roots.iter().flat_map(|root| limits(&self.flat.graph, root.bit));
        let limits = limits.filter(|limit| limit.most == 1);
        let Exclusions { mut members, mut scales } = Exclusions::default();
        for (group, limit) in
            limits.sorted_by_key(|it| std::cmp::Reverse(it.bits.len())).enumerate()
        {
            if limit.bits.iter().all(|bit| !members.contains_key(&bit.node())) {
                members.extend(limit.bits.iter().map(|&bit| (bit.node(), (bit, group))));
                scales.extend(limit.is_exact.then_some((group, limit.bits)));
            }
        }
        Exclusions { members, scales }
    }

    /// Where one of some cases must hold and each case uses up a whole limit, no other bit of the
    /// limit can hold. So each bit needs a case that it is part of.
    pub(crate) fn support_covers(&mut self) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let limits = self.roots.iter().flat_map(|root| limits(graph, root.bit));
        let limits = limits.filter(|limit| limit.most > 1).collect_vec();
        let by_bit =
            limits.iter().flat_map(|limit| limit.bits.iter().map(move |&bit| (bit, limit)));
        let by_bit = by_bit.into_group_map();
        let mut implied = vec![];
        for root in self.roots.iter().filter(|root| root.bit.is_negated() && !by_bit.is_empty()) {
            let Some(cases) = cases(graph, root.bit) else { continue };
            let is_used_up = |limit: &&&Limit| {
                let share = |parts: &[Bit]| {
                    parts.iter().filter(|it| limit.bits.binary_search(it).is_ok()).count()
                };
                cases.iter().all(|case| share(&case.1) >= limit.most)
            };
            let mut candidates = cases[0].1.iter().filter_map(|part| by_bit.get(part)).flatten();
            let Some(limit) = candidates.find(is_used_up) else { continue };
            let users = cases.iter().flat_map(|case| case.1.iter().map(|&part| (part, case.0)));
            let mut users = users.into_group_map();
            let label = Some(&catalogue::COVER);
            for &bit in &limit.bits {
                let mut needs = users.remove(&bit).unwrap_or_default();
                needs.push(!bit);
                implied.push(Root { bit: graph.any(needs), label, ..*root });
            }
        }
        self.add_roots(implied);
        Ok(())
    }
}
