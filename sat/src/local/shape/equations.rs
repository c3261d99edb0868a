//! Finds the variables that an equation defines, such as a load, an end time or a total cost.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::substitute::Definition;
use crate::local::graph::{Graph, Id, Kind, Linear, Term};
use crate::local::problem::Problem;

/// If `selector` has this value, a variable equals the sum.
struct Case {
    position: usize,
    value: i64,
    meaning: Linear,
}

impl Graph {
    /// The node whose value alone decides `truth`, and the one value for which it is false.
    fn exception(&self, truth: Term) -> Option<(Id, i64)> {
        let id = truth.source()?;
        match (self.kind(id), self.inputs(id)) {
            (Kind::IsZero, &[input]) if truth.scale < 0 => {
                Some((input.node, -self.node(id).constant))
            }
            _ => Some((id, -truth.offset * truth.scale)),
        }
    }
}

impl Problem {
    /// For equations such as `on[task] = m -> end = start + time[m]`, when there is one for each case.
    pub(super) fn define_by_cases(&mut self) {
        let loose = self.loose_variables();
        let mut cases = FxHashMap::<(Id, Id), Vec<Case>>::default();
        for (position, &truth) in self.constraints.iter().enumerate() {
            let &[a, b] = self.graph.disjuncts(truth) else { continue };
            for (guard, equation) in [(a, b), (b, a)] {
                let (Some((selector, value)), Some(total)) =
                    (self.graph.exception(guard), self.graph.equation(equation))
                else {
                    continue;
                };
                // It stands alone on the left.
                let Ok(&own) = total.terms.iter().filter(|term| term.scale > 0).exactly_one()
                else {
                    continue;
                };
                if own.scale == 1 && loose.contains_key(&own.node) {
                    let meaning =
                        total.parts().filter(|&part| part != own).map(|part| -part).collect();
                    cases.entry((own.node, selector)).or_default().push(Case {
                        position,
                        value,
                        meaning,
                    });
                }
            }
        }
        let is_whole = |((_, selector), cases): &((Id, Id), Vec<Case>)| {
            cases.len() as u64 == self.graph.values(*selector).len()
                && cases.iter().map(|it| it.value).all_unique()
        };
        let whole = cases
            .into_iter()
            .filter(is_whole)
            .sorted_by_key(|it| it.0)
            .unique_by(|it| it.0.0)
            .collect_vec();
        let definitions = whole.into_iter().map(|((variable, selector), cases)| {
            let is_common =
                |term: &Term| cases.iter().all(|case| case.meaning.terms.contains(term));
            let mut parts = cases[0].meaning.terms.iter().copied().filter(is_common).collect_vec();
            for case in &cases {
                let own = self.graph.sum(case.meaning.parts().filter(|part| !is_common(part)));
                let applies = self.graph.is(Term::of(selector), case.value);
                parts.push(self.graph.product(applies, own));
            }
            Definition::new(
                variable,
                self.graph.sum(parts),
                cases.iter().map(|it| it.position).collect(),
            )
        });
        let definitions = definitions.collect();
        self.substitute(definitions);
    }

    pub(super) fn define_by_equations(&mut self) {
        let (families, mut definitions) = (self.loose_variables(), vec![]);
        let mut open = families.clone();
        for (position, &truth) in self.constraints.iter().enumerate() {
            let Some(mut total) = self.graph.equation(truth) else { continue };
            if !total.terms.iter().any(|term| open.contains_key(&term.node)) {
                total = self.graph.expanded(total.parts());
            }
            let family = |term: &Term| families.get(&term.node);
            let signs = total.terms.iter().counts_by(|term| term.scale > 0);
            let relatives = total.terms.iter().counts_by(family);
            // In `sum(row) = 3` no variable is more defined than the others.
            let merit = |term: &Term| {
                let is_alone = signs[&(term.scale > 0)] == 1;
                let node = self.graph.node(term.node);
                let stands_out = is_alone || relatives[&family(term)] == 1;
                stands_out.then_some((
                    is_alone,
                    node.high > node.low + 1,
                    term.scale,
                    node.high - node.low,
                ))
            };
            let units =
                total.terms.iter().filter(|it| it.scale.abs() == 1 && open.contains_key(&it.node));
            let Some((_, &chosen)) = units.filter_map(|term| Some((merit(term)?, term))).max()
            else {
                continue;
            };
            open.remove(&chosen.node);
            let rest = self.graph.sum(total.parts().filter(|&part| part != chosen));
            definitions.push(Definition::new(
                chosen.node,
                rest.times(-chosen.scale),
                vec![position],
            ));
        }
        self.substitute(definitions);
    }
}
