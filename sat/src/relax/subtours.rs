//! Cuts against cycles: among any k places, at most k - 1 arcs can be used.
//!
//! There are too many sets of places to list, so the broken ones are grown greedily from each place.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Program, Row, UNBOUNDED};

const MOST_CUTS: usize = 30;
const LEAST_BREACH: f64 = 0.02;

/// A Boolean column, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flag {
    pub(crate) column: usize,
    pub(crate) is_negated: bool,
}

/// Arcs of which those in use form a forest: there is no cycle, whichever way they point.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub(crate) arcs: Vec<(usize, usize, Flag)>,
    /// By place, something that holds whenever an arc touches it.
    pub(crate) presence: Vec<Option<Flag>>,
    /// The weight of each place, and the most that one tree can weigh.
    pub(crate) loads: Option<(Vec<i64>, i64)>,
}

impl Flag {
    fn value(self, values: &[f64]) -> f64 {
        if self.is_negated { 1.0 - values[self.column] } else { values[self.column] }
    }
}

/// A set of places, and which of them is taken to be present, if presence is counted at all.
type Subset = (Vec<bool>, Option<usize>);

impl Network {
    /// How many trees places of that weight need.
    fn trees(&self, weight: i64) -> i64 {
        self.loads.as_ref().map_or(1, |loads| ((weight + loads.1 - 1) / loads.1).max(1))
    }

    fn weight(&self, place: usize) -> i64 {
        self.loads.as_ref().map_or(0, |loads| loads.0[place])
    }

    fn broken_subsets(&self, values: &[f64], work: &mut u64) -> Vec<(f64, Subset)> {
        let count = self.presence.len();
        let mut neighbours = vec![vec![]; count];
        for &(from, to, flag) in self.arcs.iter().filter(|arc| arc.2.value(values) > 1e-6) {
            neighbours[from].push((to, flag.value(values)));
            neighbours[to].push((from, flag.value(values)));
        }
        let presence =
            self.presence.iter().map(|it| it.map_or(1.0, |it| it.value(values))).collect_vec();
        let mut broken = vec![];
        for seed in (0..count).filter(|&seed| !neighbours[seed].is_empty()) {
            let (mut is_member, mut ties, mut fringe) =
                (vec![false; count], vec![0.0; count], vec![]);
            let (mut inside, mut present, mut size, mut weight, mut surest) =
                (0.0, 0.0, 0, 0, seed);
            let (mut next, mut worst) = (Some(seed), (LEAST_BREACH, None));
            while let Some(place) = next {
                is_member[place] = true;
                (inside, present) = (inside + ties[place], present + presence[place]);
                (size, weight) = (size + 1, weight + self.weight(place));
                surest = if presence[place] > presence[surest] { place } else { surest };
                for &(other, value) in neighbours[place].iter().filter(|it| !is_member[it.0]) {
                    fringe.extend((ties[other] == 0.0).then_some(other));
                    ties[other] += value;
                }
                let by_weight = (inside - (size - self.trees(weight)) as f64, None);
                for (breach, anchor) in
                    [by_weight, (inside - present + presence[surest], Some(surest))]
                {
                    if breach > worst.0 + 1e-6 {
                        worst = (breach, Some((is_member.clone(), anchor)));
                    }
                }
                let gain = |&place: &usize| ties[place] - presence[place];
                let best = fringe.iter().map(gain).position_max_by(f64::total_cmp);
                *work += 4 * fringe.len() as u64 + 20;
                next = best.map(|position| fringe.swap_remove(position));
            }
            broken.extend(worst.1.map(|subset| (worst.0, subset)));
        }
        *work += self.arcs.len() as u64;
        broken
    }

    fn cut(&self, (is_member, anchor): &Subset, bounds: &[(i64, i64)]) -> Option<Row> {
        let members = || is_member.iter().positions(|&is_member| is_member);
        let inside = self.arcs.iter().filter(|arc| is_member[arc.0] && is_member[arc.1]);
        let mut flags = inside.map(|arc| (arc.2, 1)).collect_vec();
        let mut most = members().count() as i64;
        match anchor {
            None => most -= self.trees(members().map(|place| self.weight(place)).sum()),
            Some(anchor) => {
                let optional =
                    members().filter(|it| it != anchor).filter_map(|it| self.presence[it]);
                let before = flags.len();
                flags.extend(optional.map(|flag| (flag, -1)));
                most -= 1 + (flags.len() - before) as i64;
            }
        }
        let negated: i128 = flags.iter().filter(|it| it.0.is_negated).map(|it| it.1).sum();
        let terms = flags
            .iter()
            .map(|(flag, sign)| (flag.column, if flag.is_negated { -sign } else { *sign }));
        Row::new(terms.collect(), -UNBOUNDED, i128::from(most) - negated, bounds)
    }
}

impl Program {
    pub(super) fn subtour_cuts(&mut self, values: &[f64]) -> Vec<Row> {
        let mut cuts = vec![];
        for network in &self.networks {
            let mut broken = network.broken_subsets(values, &mut self.simplex.work);
            broken.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut seen = FxHashSet::default();
            for (_, subset) in broken.iter().filter(|it| seen.insert(&it.1)).take(MOST_CUTS) {
                cuts.extend(network.cut(subset, &self.lasting));
                self.simplex.work += 4 * network.arcs.len() as u64;
            }
        }
        cuts
    }
}
