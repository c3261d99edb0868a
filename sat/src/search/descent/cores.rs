//! Bounds the cost from below by cores: sets of charges that cannot all be avoided.
//!
//! It asks for a solution that pays nothing. Each proof that there is none names some charges, of
//! which one must be paid, and from then on only a second of them costs anything more. This is the
//! OLL algorithm, and it suits an objective that counts broken wishes.

use essence_lang::control::{Control, Halt};
use itertools::Itertools;

use crate::Literal;
use crate::flat::{Bit, Graph, Node, View};
use crate::origin::Origin;
use crate::search::{Engine, Outcome};

const MOST_VALUES: u64 = 16;
const MOST_CHARGES: usize = 20_000;
/// A core of up to so many is made smaller by trying it without each.
const MOST_SHRUNK: usize = 40;
const CONFLICTS_PER_SHRINK: i32 = 40;

#[derive(Clone, Copy)]
struct Charge {
    bit: Bit,
    weight: i128,
    /// If the bit says that a count has reached a number, those.
    count: Option<(View, i128)>,
}

/// Invariant: the cost is at least the floor plus the weights of the charges that hold.
pub(super) struct Cores {
    charges: Vec<Charge>,
    pub(super) floor: i128,
    /// Lighter charges are ignored until the heavier ones can be avoided.
    least_weight: i128,
}

impl Cores {
    /// `None` unless the cost is a sum of terms that each have few values.
    pub(super) fn new(graph: &mut Graph, cost: View) -> Option<Self> {
        let Node::Sum(terms) = graph[cost.node].clone() else { return None };
        let (mut charges, mut floor) = (vec![], i128::from(cost.offset));
        for &(node, factor) in terms.iter() {
            let term = View::term((node, factor.checked_mul(cost.scale)?));
            (graph.value_count(term) <= MOST_VALUES && charges.len() < MOST_CHARGES)
                .then_some(())?;
            let values =
                graph.values(node).iter().map(|value| term.at(value)).sorted().collect_vec();
            floor += values[0];
            for (low, high) in values.into_iter().tuple_windows() {
                charges.push(Charge {
                    bit: graph.at_least(term, high),
                    weight: high - low,
                    count: None,
                });
            }
        }
        let mut cores = Self { charges: vec![], floor, least_weight: 0 };
        charges.into_iter().for_each(|charge| cores.add(charge));
        cores.least_weight = cores.charges.iter().map(|charge| charge.weight).max()? / 2;
        Some(cores)
    }

    fn add(&mut self, charge: Charge) {
        match charge.bit {
            Bit::FALSE => {}
            Bit::TRUE => self.floor += charge.weight,
            _ => self.charges.push(charge),
        }
    }

    /// Finds one core, which may raise the floor, or a solution. `Impossible` if there is no solution
    /// at all under the assumptions.
    pub(super) fn step(
        &mut self,
        engine: &mut Engine,
        assumed: &[Literal],
        conflicts: i32,
        origin: Origin,
        control: &Control,
    ) -> Result<Outcome, Halt> {
        let heavy =
            self.charges.iter().positions(|it| it.weight >= self.least_weight).collect_vec();
        let bits = heavy.iter().map(|&position| !self.charges[position].bit).collect_vec();
        let mut core =
            heavy.into_iter().zip(engine.assume(&bits, origin, None, control)?).collect_vec();
        let mut ask = |core: &mut Vec<(usize, Literal)>, conflicts| {
            let all = assumed.iter().copied().chain(core.iter().map(|it| it.1)).collect_vec();
            let outcome = engine.solve(&all, Some(conflicts), control)?;
            if let Outcome::Impossible = outcome {
                core.retain(|it| engine.is_in_proof(it.1));
            }
            Ok::<_, Halt>(outcome)
        };
        match ask(&mut core, conflicts)? {
            Outcome::Impossible => {}
            Outcome::Undecided => return Ok(Outcome::Undecided),
            found => {
                let lighter =
                    self.charges.iter().map(|it| it.weight).filter(|&it| it < self.least_weight);
                self.least_weight = lighter.max().unwrap_or(0) * 2 / 3;
                return Ok(found);
            }
        }
        let doubtful = core.iter().filter(|_| core.len() <= MOST_SHRUNK).map(|it| it.0);
        for spared in doubtful.sorted_by_key(|&it| self.charges[it].weight).collect_vec() {
            let mut rest = core.iter().copied().filter(|it| it.0 != spared).collect_vec();
            if rest.len() < core.len()
                && !rest.is_empty()
                && matches!(ask(&mut rest, CONFLICTS_PER_SHRINK)?, Outcome::Impossible)
            {
                core = rest;
            }
        }
        let Some(paid) = core.iter().map(|it| self.charges[it.0].weight).min() else {
            return Ok(Outcome::Impossible);
        };
        self.pay(engine.encoder.graph(), core.into_iter().map(|it| it.0).collect(), paid);
        Ok(Outcome::Undecided)
    }

    fn pay(&mut self, graph: &mut Graph, core: Vec<usize>, weight: i128) {
        let views = core.iter().map(|&position| self.charges[position].bit.into()).collect_vec();
        let mut counts = vec![(graph.sum(&views), 1)];
        for position in core {
            self.charges[position].weight -= weight;
            counts.extend(self.charges[position].count);
        }
        self.floor += weight;
        self.charges.retain(|charge| charge.weight > 0);
        for (count, reached) in counts {
            let (bit, count) = (graph.at_least(count, reached + 1), Some((count, reached + 1)));
            match self.charges.iter_mut().find(|charge| charge.count == count) {
                Some(charge) => charge.weight += weight,
                None => self.add(Charge { bit, weight, count }),
            }
        }
    }
}
