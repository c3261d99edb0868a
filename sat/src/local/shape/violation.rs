//! How far a truth is from holding, so that a move which gets closer counts as progress.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::local::graph::{Graph, Kind, Term};

/// A longer disjunction is only true or false.
const MOST_GRADED: usize = 24;

pub(in crate::local) struct Violations<'a> {
    graph: &'a mut Graph,
    is_key: &'a [bool],
    known: FxHashMap<Term, Term>,
}

impl<'a> Violations<'a> {
    pub(in crate::local) fn new(graph: &'a mut Graph, is_key: &'a [bool]) -> Self {
        Self { graph, is_key, known: FxHashMap::default() }
    }

    /// Zero if the truth holds, and otherwise positive.
    pub(in crate::local) fn of(&mut self, truth: Term) -> Term {
        if !self.known.contains_key(&truth) {
            let degree = self.degree(truth).unwrap_or(!truth);
            self.known.insert(truth, degree);
        }
        self.known[&truth]
    }

    /// How far the sum is above zero. Each option of a maximum counts.
    pub(in crate::local) fn excess(&mut self, parts: Vec<Term>) -> Term {
        let options =
            self.graph.by_options(&parts.iter().copied().collect()).unwrap_or(vec![parts]);
        let excesses = options.into_iter().map(|option| self.graph.excess(option)).collect_vec();
        self.graph.sum(excesses)
    }

    fn degree(&mut self, truth: Term) -> Option<Term> {
        let id = truth.source()?;
        let inputs = self.graph.inputs(id).to_vec();
        let is_name = |term: &Term| {
            self.is_key.get(term.node as usize) == Some(&true)
                && matches!(self.graph.kind(term.node), Kind::Variable | Kind::Element(_))
        };
        match self.graph.kind(id) {
            Kind::AtMost
                if self.graph.is_emptiness(id)
                    && self.graph.kind(inputs[0].node) == Kind::Variable =>
            {
                None
            }
            Kind::AtMost => {
                let total = self.graph.limit(truth)?;
                Some(self.excess(total.parts().collect()))
            }
            Kind::IsZero if inputs.len() <= 2 && inputs.iter().all(is_name) => None,
            Kind::IsZero if truth.scale == 1 => Some(self.graph.abs(self.graph.total(id).parts())),
            Kind::Any if truth.scale != 1 => {
                let each = inputs.iter().map(|&input| self.of(!input)).collect_vec();
                Some(self.graph.sum(each))
            }
            Kind::Any if inputs.len() <= MOST_GRADED => {
                // That a bin is unused excuses it, but is not something to work towards.
                let each = inputs.iter().map(|&it| {
                    (it, if self.graph.is_emptiness(it.node) { !it } else { self.of(it) })
                });
                let each = each.collect_vec();
                let (flags, graded): (Vec<_>, Vec<_>) =
                    each.iter().partition(|it| self.graph.bounds(it.1).1 <= 1);
                let graded = graded.iter().map(|it: &&(Term, Term)| it.1).collect_vec();
                graded.first()?;
                let (is_excused, least) =
                    (self.graph.any(flags.iter().map(|it| it.0)), self.graph.least(&graded));
                Some(self.graph.product(!is_excused, least))
            }
            _ => None,
        }
    }
}
