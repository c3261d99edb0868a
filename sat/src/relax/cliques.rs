//! Cuts from cliques: of Booleans that exclude each other in pairs, at most one holds.
//!
//! Halves keep `a + b ≤ 1`, `b + c ≤ 1` and `a + c ≤ 1`, but not `a + b + c ≤ 1`. The pairs are found by
//! propagation, so it does not matter how the spec says them. A Boolean may be negated, which covers
//! "a worker who does one of these tasks is hired".

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Probe, Program, Row, UNBOUNDED};
use crate::Literal;

const MOST_CUTS: usize = 200;
const LEAST_BREACH: f64 = 0.03;
const POSITIVE: f64 = 0.01;
/// The cliques through one Boolean are sought among so many of its rivals, in so many steps.
const MOST_RIVALS: usize = 64;
const MOST_STEPS: usize = 100;
const MOST_WORK: u64 = 10_000_000;

/// Twice a column, plus one for its negation.
type Member = u32;

#[derive(Clone, Default)]
pub(crate) struct Rivalries {
    pub(crate) probe: Probe,
    /// By column, if it is a Boolean.
    literals: Vec<Option<Literal>>,
    members: FxHashMap<Literal, Member>,
    /// What each member has been found to exclude, ascending.
    rivals: FxHashMap<Member, Arc<[Member]>>,
}

impl Rivalries {
    pub(crate) fn new(mut probe: Probe, literals: Vec<Option<Literal>>) -> Self {
        probe.steps = 0;
        let both = (0..).zip(&literals).filter_map(|(column, literal)| {
            literal.map(|literal| [(literal, 2 * column), (!literal, 2 * column + 1)])
        });
        Self { members: both.flatten().collect(), probe, literals, rivals: FxHashMap::default() }
    }

    fn of(&mut self, member: Member) -> Arc<[Member]> {
        let Self { probe, literals, members, rivals } = self;
        let find = || {
            let literal = literals[member as usize / 2].filter(|_| !probe.is_spent());
            let Some(literal) = literal else { return [].into() };
            probe.suppose(&[if member.is_multiple_of(2) { literal } else { !literal }]);
            let excluded = probe.consequences().iter().filter_map(|it| members.get(&!*it));
            excluded.copied().filter(|it| it / 2 != member / 2).sorted_unstable().collect()
        };
        rivals.entry(member).or_insert_with(find).clone()
    }

    /// The heaviest clique through the seed that a short search finds, if it weighs more than 1.
    fn broken(&mut self, seed: Member, weights: &[f64], work: &mut u64) -> Option<Vec<Member>> {
        let weight = |member: Member| weights[member as usize];
        let rivals = self.of(seed);
        let mut near = rivals.iter().copied().filter(|&it| weight(it) > POSITIVE).collect_vec();
        let wanted = 1.0 + LEAST_BREACH - weight(seed);
        *work += rivals.len() as u64;
        (near.iter().map(|&it| weight(it)).sum::<f64>() > wanted).then_some(())?;
        near.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
        near.truncate(MOST_RIVALS);
        let mut masks = vec![0u64; near.len()];
        for first in 0..near.len() {
            let rivals = self.of(near[first]);
            for second in near.iter().positions(|it| rivals.binary_search(it).is_ok()) {
                masks[first] |= 1 << second;
                masks[second] |= 1 << first;
            }
        }
        *work += 8 * near.len().pow(2) as u64;
        let places = |mask: u64| (0..near.len()).filter(move |place| mask >> place & 1 == 1);
        let total = |mask| places(mask).map(|place| weight(near[place])).sum::<f64>();
        let (mut best, mut open) = ((wanted, 0), vec![(0, u64::MAX >> (64 - near.len()))]);
        for _ in 0..MOST_STEPS {
            let Some((taken, free)) = open.pop() else { break };
            if total(taken | free) <= best.0 {
            } else if free == 0 {
                best = (total(taken), taken);
            } else {
                let next = free.trailing_zeros();
                open.push((taken, free & !(1 << next)));
                open.push((taken | 1 << next, free & masks[next as usize]));
            }
        }
        (best.1 != 0).then(|| places(best.1).map(|place| near[place]).chain([seed]).collect())
    }

    /// Adds members, whatever they weigh, until no more fit.
    fn grow(&mut self, clique: &mut Vec<Member>, work: &mut u64) {
        let mut rest = self.of(clique[0]).to_vec();
        for position in 1.. {
            if position == clique.len() {
                let Some(next) = rest.pop() else { return };
                clique.push(next);
            }
            let rivals = self.of(clique[position]);
            *work += 6 * rest.len() as u64;
            rest.retain(|other| rivals.binary_search(other).is_ok());
        }
    }
}

impl Program {
    pub(super) fn clique_cuts(&mut self, values: &[f64]) -> Vec<Row> {
        let rivalries = &mut self.rivalries;
        let flags = values.iter().zip(&rivalries.literals);
        let weights =
            flags.flat_map(|(&value, flag)| flag.map_or([0.0; 2], |_| [value, 1.0 - value]));
        let weights = weights.map(|weight| weight.min(1.0)).collect_vec();
        let seeds = (0..2 * rivalries.literals.len() as Member)
            .filter(|&it| weights[it as usize] > POSITIVE && values[it as usize / 2] > POSITIVE);
        let seeds = seeds.sorted_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]));
        let (mut cuts, mut covered) = (vec![], FxHashSet::default());
        let (mut work, steps) = (0, rivalries.probe.steps);
        for seed in seeds {
            if cuts.len() == MOST_CUTS || work > MOST_WORK {
                break;
            } else if !covered.contains(&seed)
                && let Some(mut clique) = rivalries.broken(seed, &weights, &mut work)
            {
                covered.extend(clique.clone());
                rivalries.grow(&mut clique, &mut work);
                let negated = clique.iter().filter(|&&it| it % 2 == 1).count() as i128;
                let terms = clique.iter().map(|&it| (it as usize / 2, 1 - 2 * i128::from(it % 2)));
                cuts.extend(Row::new(terms.collect(), -UNBOUNDED, 1 - negated, &self.lasting));
            }
        }
        self.simplex.work += work + 3 * (rivalries.probe.steps - steps) as u64;
        cuts.into_iter().unique().collect()
    }
}
