//! Splits a comparison of look-ups into one for each value of the index.
//!
//! In `arrive[next[c]] ≥ arrive[c] + time[c, next[c]]`, bounds on the two look-ups forget that they
//! share an index. For each `v`, `next[c] = v → arrive[v] ≥ arrive[c] + time[c, v]` does not.

use essence_lang::control::Halt;
use itertools::Itertools;

use super::Simplifier;
use crate::flat::{Bit, Graph, Node, NodeId, View};

/// With fewer values, the look-up's own clauses say as much.
const LEAST_VALUES: u64 = 130;
const MOST_CASES: usize = 40_000;

/// For each case of a look-up among wide cells in the sum, its guard and what the sum then is.
fn by_index(graph: &mut Graph, sum: NodeId) -> Option<Vec<(Bit, View)>> {
    let Node::Sum(terms) = graph[sum].clone() else { return None };
    let is_wide_cell = |view: View| {
        matches!(graph[view.node], Node::Cell(_)) && graph.domain(view.node).len() >= LEAST_VALUES
    };
    let guards =
        terms.iter().filter(|_| terms.len() <= 4).find_map(|term| match &graph[term.0] {
            Node::Select(cases)
                if cases.len() > 2 && cases.iter().any(|case| is_wide_cell(case.1)) =>
            {
                Some(cases.iter().map(|case| case.0).collect_vec())
            }
            _ => None,
        })?;
    let cases = guards.into_iter().map(|guard| {
        let parts = terms.iter().map(|&(node, factor)| {
            let view = graph.given(node, guard).unwrap_or(node.into());
            graph.affine(view, factor, 0)
        });
        let parts = parts.collect_vec();
        (guard, graph.sum(&parts))
    });
    Some(cases.collect())
}

impl Simplifier<'_> {
    pub(super) fn split_cases(&mut self) -> Result<(), Halt> {
        let (graph, mut roots) = (&mut self.flat.graph, vec![]);
        for &root in &self.roots {
            let mut others = graph.options(root.bit);
            let is_open = others.len() <= 3 && roots.len() < self.roots.len() + MOST_CASES;
            let found = others.iter().filter(|_| is_open).enumerate().find_map(
                |(position, bit)| match graph[bit.node()].clone() {
                    test @ (Node::AtMost(sum, _) | Node::Equals(sum, _)) => {
                        Some((position, test, by_index(graph, sum)?))
                    }
                    _ => None,
                },
            );
            let Some((position, test, cases)) = found else {
                roots.push(root);
                continue;
            };
            self.control.check()?;
            let is_negated = others.swap_remove(position).is_negated();
            for (guard, view) in cases {
                let own = match test {
                    Node::AtMost(_, limit) => graph.at_most(view, limit.into()),
                    Node::Equals(_, total) => graph.equals(view, total.into()),
                    _ => unreachable!("only comparisons are split"),
                };
                roots.push(root.with(
                    graph.any([&others[..], &[!guard, own.negated_if(is_negated)]].concat()),
                ));
            }
        }
        if !graph.take_overflow() {
            self.roots.clear();
            self.add_roots(roots);
        }
        Ok(())
    }
}
