//! Splits constraints into their smallest parts, and deals with those on a single variable.

use essence_lang::value::IntSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::substitute::Definition;
use crate::local::graph::{Graph, Id, Kind, Linear, Term};
use crate::local::problem::Problem;

/// A longer clause is not repeated for each part of a conjunction in it.
const MOST_REPEATED: usize = 5;
const MOST_TRIED: u64 = 5000;

impl Graph {
    /// The truths of which one must hold: its disjuncts, or itself.
    pub(super) fn literals(&self, truth: Term) -> Vec<Term> {
        match self.disjuncts(truth) {
            [] => vec![truth],
            literals => literals.to_vec(),
        }
    }

    /// The sum that is at most zero exactly when `truth` holds, with its large sums left whole.
    pub(super) fn limit(&self, truth: Term) -> Option<Linear> {
        let id = truth.source()?;
        let total = self.total(id);
        match self.kind(id) {
            Kind::AtMost if truth.scale == 1 => Some(total),
            Kind::AtMost => Some(total.parts().map(|part| -part).chain([Term::TRUE]).collect()),
            Kind::Variable | Kind::Repeats { .. } | Kind::Overload => {
                Some([!truth].into_iter().collect())
            }
            _ => None,
        }
    }

    /// The sum that is zero exactly when `truth` holds.
    pub(super) fn equation(&self, truth: Term) -> Option<Linear> {
        let id = truth.source().filter(|&id| self.kind(id) == Kind::IsZero && truth.scale == 1)?;
        let total = self.total(id);
        Some(if total.terms.len() == 1 { self.expanded(total.parts()) } else { total })
    }

    /// If the sum has one maximum in it, the sums that have each of its options instead.
    pub(super) fn by_options(&self, total: &Linear) -> Option<Vec<Vec<Term>>> {
        let is_max =
            |it: &&Term| it.scale > 0 && matches!(self.kind(it.node), Kind::Max | Kind::Excess);
        let max = *total.terms.iter().filter(is_max).exactly_one().ok()?;
        let options = match self.kind(max.node) {
            Kind::Max => self.inputs(max.node).iter().map(|&option| vec![option]).collect(),
            _ => vec![vec![], self.total(max.node).parts().collect()],
        };
        let rest = || total.parts().filter(|&part| part != max);
        let instead =
            |option: Vec<Term>| option.into_iter().map(|it| it.times(max.scale)).chain(rest());
        (total.terms.len() <= MOST_REPEATED)
            .then(|| options.into_iter().map(instead).map(Vec::from_iter).collect())
    }

    /// The truths that together say the same, if it has parts.
    fn conjuncts(&mut self, truth: Term) -> Vec<Term> {
        match self.limit(truth).and_then(|total| self.by_options(&total)) {
            Some(options) => options.into_iter().map(|option| self.at_most(option)).collect(),
            None => self.disjuncts(!truth).iter().map(|&it| !it).collect(),
        }
    }

    /// The variable that alone decides `truth`, and its values that make it hold.
    fn unary(&self, truth: Term) -> Option<(Id, IntSet)> {
        let id = truth.source()?;
        let constant = self.node(id).constant;
        let (variable, when_set) = match (self.kind(id), self.inputs(id)) {
            (Kind::Variable, _) => (id, IntSet::range(1 - truth.offset, 1 - truth.offset)),
            (_, &[input]) if self.kind(input.node) != Kind::Variable => return None,
            (Kind::IsZero, &[input]) => (input.node, IntSet::range(-constant, -constant)),
            (Kind::AtMost, &[input]) => (input.node, IntSet::range(i64::MIN, -constant)),
            (Kind::Table(table), &[input]) if self.values(input.node).len() <= MOST_TRIED => {
                let holds =
                    |&value: &i64| truth.at(self.entry(table, input.at(value) + constant)) == 1;
                return Some((input.node, self.values(input.node).iter().filter(holds).collect()));
            }
            _ => return None,
        };
        let values = self.values(variable);
        Some((
            variable,
            match self.kind(id) {
                Kind::Variable => values.iter().filter(|&value| truth.at(value) == 1).collect(),
                _ if truth.scale == 1 => values.intersection(&when_set),
                _ => values.difference(&when_set),
            },
        ))
    }
}

impl Problem {
    pub(super) fn split(&mut self) {
        let (mut open, mut seen) = (std::mem::take(&mut self.constraints), FxHashSet::default());
        open.reverse();
        while let Some(truth) = open.pop() {
            if truth == Term::TRUE || !seen.insert(truth) {
                continue;
            }
            let literals = self.graph.literals(truth);
            let short = literals.iter().filter(|_| literals.len() <= MOST_REPEATED);
            let compound =
                short.map(|&it| (it, self.graph.conjuncts(it))).filter(|it| !it.1.is_empty());
            // A guard such as `a \/ b -> ...` is a conjunction too, but a short one.
            let compound = compound.sorted_by_key(|it| it.1.len()).collect_vec();
            match &compound[..] {
                [(whole, parts)] | [_, (whole, parts)]
                    if compound.len() == 1 || compound[0].1.len() == 2 && literals.len() == 2 =>
                {
                    let rest = || literals.iter().copied().filter(|literal| literal != whole);
                    open.extend(
                        parts.iter().rev().map(|&part| self.graph.any(rest().chain([part]))),
                    );
                }
                _ => self.constraints.push(truth),
            }
        }
    }

    /// Moves will keep these constraints, which therefore need no checking.
    pub(super) fn find_distinct(&mut self) {
        let mut loose = self.loose_variables();
        let (graph, distinct) = (&self.graph, &mut self.distinct);
        self.constraints.retain(|&truth| {
            let Some(Linear { terms, constant: 0 }) = graph.limit(truth) else { return true };
            let &[Term { node, scale: 1, .. }] = &terms[..] else { return true };
            let terms = graph.inputs(node);
            let is_plain = graph.kind(node) == Kind::Repeats { spares_zero: false }
                && terms.iter().all(|term| term.scale == 1 && loose.contains_key(&term.node))
                && terms.iter().map(|term| term.node).all_unique()
                && terms.iter().map(|term| (term.offset, graph.values(term.node))).all_equal()
                && graph.values(terms[0].node).len() >= terms.len() as u64;
            if is_plain {
                distinct.push(terms.iter().map(|term| term.node).collect());
                terms.iter().for_each(|term| _ = loose.remove(&term.node));
            }
            !is_plain
        });
    }

    pub(super) fn narrow(&mut self) {
        let loose = self.loose_variables();
        let groups = self.distinct.iter().enumerate();
        let groups: FxHashMap<_, _> =
            groups.flat_map(|(n, it)| it.iter().map(move |&id| (id, n))).collect();
        let graph = &mut self.graph;
        let fixed = groups.iter().filter(|(id, _)| graph.node(**id).low == graph.node(**id).high);
        let mut taken: FxHashSet<_> =
            fixed.map(|(&id, group)| (group, Some(graph.node(id).low))).collect();
        self.constraints.retain(|&truth| {
            let Some((id, values)) = graph.unary(truth).filter(|it| !it.1.is_empty()) else {
                return true;
            };
            let may_fix = |group| values.len() == 1 && taken.insert((group, values.first()));
            let is_met = loose.contains_key(&id) || groups.get(&id).is_some_and(may_fix);
            if is_met {
                graph.narrow(id, &values);
            }
            !is_met
        });
        let fixed = loose.keys().chain(groups.keys()).filter(|id| !self.meanings.contains_key(id));
        let fixed = fixed.map(|&id| (id, self.graph.node(id))).filter(|it| it.1.low == it.1.high);
        let fixed = fixed.map(|(id, node)| Definition::new(id, Term::constant(node.low), vec![]));
        self.substitute(fixed.collect());
    }
}
