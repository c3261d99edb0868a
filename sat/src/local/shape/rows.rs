//! Writes as a count what says in other ways that one flag of a row is set, or at most one.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Pressure;
use crate::local::graph::{Id, Term};
use crate::local::problem::Problem;

/// A family, and the indices of its members but for the one that varies along the row.
type Line = (usize, Vec<Option<i64>>);

impl Problem {
    pub(super) fn gather_rows(&mut self) {
        let loose = self.loose_variables();
        let members = self.families.iter().flat_map(|family| &family.members);
        let flags = members.filter(|it| self.graph.is_flag(it.0) && it.1.len() > 1);
        let indices: FxHashMap<Id, &Vec<i64>> = flags.map(|it| (it.0, &it.1)).collect();
        let line = |terms: &[Term], scale: i64| -> Option<Line> {
            let own = |term: &Term| indices.get(&term.node).filter(|_| term.scale == scale);
            let places = terms.iter().map(own).collect::<Option<Vec<_>>>()?;
            let family = *terms.iter().map(|it| loose.get(&it.node)).all_equal_value().ok()??;
            let shared =
                |axis| places.iter().map(|it| it.get(axis)).all_equal_value().ok()?.copied();
            let shared = (0..places[0].len()).map(shared).collect_vec();
            (shared.iter().filter(|it| it.is_none()).count() == 1).then_some((family, shared))
        };
        let (mut exclusions, mut demands) = (FxHashMap::<Line, Vec<usize>>::default(), vec![]);
        for (position, &truth) in self.constraints.iter().enumerate() {
            let options = self.graph.disjuncts(truth);
            if let Some(line) = line(options, -1).filter(|_| options.len() == 2) {
                exclusions.entry(line).or_default().push(position);
            } else if line(options, 1).is_some() {
                demands.push((position, options.to_vec()));
            } else if let Some(total) = self.graph.inequality(truth).filter(|it| it.constant == 1)
                && line(&total.terms, -1).is_some()
            {
                demands.push((position, total.terms.iter().map(|it| Term::of(it.node)).collect()));
            }
        }
        self.count_exclusions(exclusions);
        self.meet_barely(demands);
    }

    /// Flags that exclude each other in pairs, as the members of disjoint sets do.
    fn count_exclusions(&mut self, exclusions: FxHashMap<Line, Vec<usize>>) {
        for (_, positions) in exclusions.into_iter().sorted() {
            let pairs = positions.iter().flat_map(|&at| self.graph.disjuncts(self.constraints[at]));
            let flags = pairs.map(|&it| !it).unique().collect_vec();
            if flags.len() > 2 && 2 * positions.len() == flags.len() * (flags.len() - 1) {
                positions.into_iter().for_each(|at| self.constraints[at] = Term::TRUE);
                let count = self.graph.sum(flags);
                self.constraints.push(self.graph.at_most([count.plus(-1)]));
            }
        }
    }

    /// "At least one" may as well be "exactly one" if nothing else would have those flags set.
    fn meet_barely(&mut self, demands: Vec<(usize, Vec<Term>)>) {
        let mut others = self.constraints.clone();
        demands.iter().for_each(|demand| others[demand.0] = Term::TRUE);
        let wanted_low = others.into_iter().map(|truth| !truth).chain(self.cost);
        let pressures = Pressure::spread(&self.graph, wanted_low);
        let uses = demands.iter().flat_map(|demand| &demand.1).counts_by(|flag| flag.node);
        for (position, flags) in demands {
            if flags.iter().all(|it| uses[&it.node] == 1 && !pressures[it.node as usize].up) {
                let count = self.graph.sum(flags);
                self.constraints[position] = self.graph.is(count, 1);
            }
        }
    }
}
