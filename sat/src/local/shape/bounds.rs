//! Finds the variables that are best as low as some constraints let them be, or as high.
//!
//! A makespan is the greatest of the ends that bound it, and a site is open if anyone uses it.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Pressure;
use super::substitute::Definition;
use crate::local::graph::{Id, Kind, Linear, Term};
use crate::local::problem::Problem;

const MOST_SPELT_OUT: usize = 400_000;

/// A literal of a constraint, which limits a variable unless another of its literals holds.
struct Limit {
    position: usize,
    literal: Term,
    scale: i64,
    /// Another variable of its family could meet the constraint instead.
    is_shared: bool,
}

impl Problem {
    /// Writes `open[site]` as a clause for each site, so that the flags have bounds.
    fn spell_out_elements(&mut self, loose: &FxHashMap<Id, usize>) {
        let graph = &self.graph;
        let flags = |truth: Term| {
            let literals = graph.literals(truth);
            let arrays =
                literals.iter().filter_map(|&literal| match graph.kind(literal.source()?) {
                    Kind::Element(array) => Some((literal, graph.inputs(array))),
                    _ => None,
                });
            let (literal, entries) = arrays.exactly_one().ok()?;
            let family = |term: &Term| loose.get(&term.source()?);
            let own = entries.iter().find_map(family)?;
            let is_plain = entries.iter().all(|it| it.scale == 0 || family(it).is_some());
            (is_plain && literals.iter().all(|it| family(it) != Some(own)))
                .then_some((literal, entries))
        };
        let found =
            self.constraints.iter().enumerate().filter_map(|(at, &it)| Some((at, flags(it)?)));
        let found = found.collect_vec();
        if found.iter().map(|it| it.1.1.len()).sum::<usize>() > MOST_SPELT_OUT {
            return;
        }
        let found =
            found.into_iter().map(|(at, (literal, entries))| (at, literal, entries.to_vec()));
        for (position, literal, entries) in found.collect_vec() {
            let whole = std::mem::replace(&mut self.constraints[position], Term::TRUE);
            let rest =
                self.graph.literals(whole).into_iter().filter(|&it| it != literal).collect_vec();
            let index = self.graph.sum(self.graph.total(literal.node).parts());
            for (entry, at) in entries.into_iter().zip(0..) {
                let parts = [!self.graph.is(index, at), literal.over(entry)];
                self.constraints.push(self.graph.any(rest.iter().copied().chain(parts)));
            }
        }
        self.split();
    }

    pub(super) fn define_by_bounds(&mut self) {
        let loose = self.loose_variables();
        self.spell_out_elements(&loose);
        let (mut limits, mut wanted_low) = (FxHashMap::<Id, Vec<Limit>>::default(), vec![]);
        for (position, &truth) in self.constraints.iter().enumerate() {
            let mut direct = vec![];
            for literal in self.graph.literals(truth) {
                let terms = self.graph.limit(literal).map_or(vec![!literal], |total| total.terms);
                for term in terms {
                    match term.source().and_then(|id| loose.get(&id)) {
                        Some(family) => direct.push((family, term, literal)),
                        None => wanted_low.push(term),
                    }
                }
            }
            let relatives = direct.iter().counts_by(|it| it.0);
            for (family, term, literal) in direct {
                let limit = Limit {
                    position,
                    literal,
                    scale: term.scale,
                    is_shared: relatives[family] > 1,
                };
                limits.entry(term.node).or_default().push(limit);
            }
        }
        let by_cost = Pressure::spread(&self.graph, self.cost);
        let by_all = Pressure::spread(&self.graph, wanted_low.into_iter().chain(self.cost));
        let (mut definitions, mut used) = (vec![], FxHashSet::default());
        // What the cost presses on comes first, where two variables bound each other.
        let is_costless = |id: Id| by_cost[id as usize] == Pressure::default();
        for (id, limits) in limits.into_iter().sorted_by_key(|it| (is_costless(it.0), it.0)) {
            let pressure = by_all[id as usize];
            for sign in [1, -1] {
                // With a sign of 1, it is to be as low as those that hold it up allow.
                let (holding, pressing): (Vec<_>, Vec<_>) =
                    limits.iter().partition(|it| it.scale * sign < 0);
                let is_pressed =
                    pressure.times(sign).down || pressing.iter().any(|it| it.is_shared);
                let is_defined = is_pressed
                    && !pressure.times(sign).up
                    && !holding.is_empty()
                    && self.graph.gaps(id).is_none()
                    && holding.iter().all(|it| !it.is_shared && !used.contains(&it.position));
                if is_defined {
                    used.extend(holding.iter().map(|limit| limit.position));
                    definitions.push(self.least(Term::of(id).times(sign), &holding));
                    break;
                }
            }
        }
        self.substitute(definitions);
    }

    /// Defines `term`, a variable or its negation, as the least value that meets the limits.
    fn least(&mut self, term: Term, limits: &[&Limit]) -> Definition {
        let graph = &mut self.graph;
        let (low, high) = graph.bounds(term);
        let (mut rises, mut leaves) = (vec![Term::constant(0)], vec![]);
        for limit in limits {
            let others = graph.literals(self.constraints[limit.position]).into_iter();
            let is_excused = graph.any(others.filter(|&literal| literal != limit.literal));
            let total: Linear = graph.limit(limit.literal).unwrap_or_default();
            let step = limit.scale.abs();
            let rest = total.parts().filter(|part| part.source() != Some(term.node));
            let short = graph.sum(rest).plus(step.saturating_mul(-low));
            rises.push(if high - low == 1 {
                let [is_met, can_be] = [0, -step].map(|help| graph.at_most([short.plus(help)]));
                leaves.push(graph.any([is_excused, can_be]));
                graph.and(!is_excused, !is_met)
            } else {
                let rise = graph.division(Kind::Divide, short.plus(step - 1), Term::constant(step));
                graph.product(!is_excused, rise)
            });
        }
        let meaning = graph.max(rises).plus(low).times(term.scale);
        let mut definition =
            Definition::new(term.node, meaning, limits.iter().map(|it| it.position).collect());
        definition.leaves = leaves;
        definition
    }
}
