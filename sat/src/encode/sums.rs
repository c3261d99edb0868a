//! Splits a sum into nested pairs, as a balanced tree or as a chain, or leaves it to an adder or
//! a propagator.
//!
//! A bound on a pair needs only bounds on its halves, so a partial sum gets a variable only for
//! the bounds that can matter, and a new bound on the whole reuses those of earlier ones.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Encoder, catalogue};
use crate::flat::{Bit, Node, NodeId, View};
use crate::formula::{Encoding, Literal};

/// Pairs deduce all that can be, so they may cost this many times an adder's clauses.
const WORTH_OF_PAIRS: f64 = 100.0;
/// A tree is shallower than a chain, so it may cost this many times as much.
const WORTH_OF_TREE: f64 = 1.5;
const LONG_SCALE: usize = 8;
const MOST_CLAUSES: f64 = 600_000.0;
const CLAUSES_PER_ADDED_BIT: f64 = 14.0;

#[derive(Clone, Copy)]
pub(super) enum Plan {
    Split([View; 2], &'static Encoding),
    Adder,
    /// Left to a propagator.
    Whole,
}

/// Why a term of a sum cannot count together with some others.
#[derive(PartialEq, Eq, Hash)]
enum Rivals {
    None(NodeId),
    /// They test this integer for different values.
    Testing(NodeId),
    /// They are this group of the exclusions.
    Limited(usize),
}

/// A term of a sum, with what its cost depends on.
#[derive(Clone, Copy)]
struct Leaf {
    view: View,
    count: f64,
    width: f64,
}

/// Where a balanced tree splits these terms.
fn middle(leaves: &[Leaf]) -> usize {
    let total: f64 = leaves.iter().map(|leaf| leaf.count - 1.0).sum();
    let mut before = 0.0;
    let half = leaves.iter().take_while(|leaf| {
        before += leaf.count - 1.0;
        2.0 * before <= total
    });
    half.count().clamp(1, leaves.len() - 1)
}

/// About how many bounds on the sum of these terms can matter.
fn bound_count(leaves: &[Leaf], slack: f64) -> f64 {
    let combinations: f64 = leaves.iter().map(|leaf| leaf.count).product();
    combinations.min(leaves.iter().map(|leaf| leaf.width).sum::<f64>().min(slack) + 1.0)
}

/// About how many clauses it takes to write `asked` bounds on the sum as a tree.
fn tree_cost(leaves: &[Leaf], asked: f64, slack: f64) -> f64 {
    if leaves.len() == 1 {
        return 0.0;
    }
    let (left, right) = leaves.split_at(middle(leaves));
    let counts = [left, right].map(|half| bound_count(half, slack));
    let own = asked * counts[0].min(counts[1]);
    own + tree_cost(left, own.min(counts[0]), slack) + tree_cost(right, own.min(counts[1]), slack)
}

/// The same for one bound on a chain, which takes the last term first.
fn chain_cost(leaves: &[Leaf], slack: f64) -> f64 {
    let counts = leaves.iter().scan((1.0, 0.0), |(combinations, width), leaf| {
        (*combinations, *width) = (*combinations * leaf.count, *width + leaf.width);
        Some(f64::min(*combinations, f64::min(*width, slack) + 1.0))
    });
    let counts = counts.collect_vec();
    let (mut asked, mut width, mut cost) = (1.0, 0.0, 0.0);
    for (leaf, &rest) in leaves[1..].iter().zip(&counts).rev() {
        let own = asked * leaf.count.min(rest);
        width += leaf.width;
        (asked, cost) = (own.min(rest).min(width + 1.0), cost + own);
    }
    cost
}

impl Encoder {
    /// How to encode the sum, which is settled by the first limit that it is compared with.
    pub(super) fn plan(&mut self, sum: NodeId, limit: i64) -> Plan {
        if let Some(&plan) = self.plans.get(&sum) {
            return plan;
        }
        let plan = self.choose_plan(sum, limit);
        self.plans.insert(sum, plan);
        plan
    }

    /// Plans for many bounds on the view, from `highest` downwards.
    pub(crate) fn plan_descent(&mut self, view: View, highest: i64) {
        let is_whole = match self.flat.graph[view.node].clone() {
            _ if self.is_bounded_whole(view.node) => false,
            Node::Sum(_) => self.is_planned_whole(view, highest),
            Node::Max(views) if self.allowance.is_some() && self.fits_whole(view.node) => {
                views.iter().any(|&it| {
                    self.lazy_cells.contains(&it.node) || self.is_planned_whole(it, i64::MAX)
                })
            }
            _ => false,
        };
        if is_whole {
            self.begin(Default::default(), &catalogue::ON_DEMAND);
            self.bound_by_integer(view.node);
            self.file_drafts();
        }
    }

    fn is_planned_whole(&mut self, view: View, highest: i64) -> bool {
        let Node::Sum(terms) = &self.flat.graph[view.node] else { return false };
        let is_count = self.is_count(terms);
        let (low, high) = self.flat.graph.range(view);
        let dearest = i128::from(highest).min(low.midpoint(high));
        let limit = ((dearest - view.at(0)) / i128::from(view.scale)) as i64;
        let usual = self.allowance;
        self.allowance = usual.map(|usual| usual.for_many_bounds(is_count));
        let plan = self.plan(view.node, limit);
        self.allowance = usual;
        matches!(plan, Plan::Whole)
    }

    fn choose_plan(&mut self, sum: NodeId, limit: i64) -> Plan {
        let Node::Sum(terms) = self.flat.graph[sum].clone() else { return Plan::Adder };
        let views = match terms[..] {
            [first, second] => vec![View::term(first), View::term(second)],
            _ => self.grouped(&terms),
        };
        let mut leaves = views.into_iter().map(|view| self.leaf(view)).collect_vec();
        leaves.sort_by(|a, b| a.width.total_cmp(&b.width));
        if let [only] = leaves[..] {
            return Plan::Split([only.view, View::ZERO], &catalogue::BOUNDS);
        }
        let (low, high) = self.flat.graph.bounds(sum);
        let slack = limit.abs_diff(low).min(high.abs_diff(limit)) as f64;
        let (tree, chain) = (tree_cost(&leaves, 1.0, slack), chain_cost(&leaves, slack));
        let added_bits = leaves.iter().map(|leaf| leaf.width.log2().max(2.0) / 2.0).sum::<f64>();
        let room = self.flat.max_clauses().saturating_sub(self.clauses.len()) as f64 / 8.0;
        let most = (WORTH_OF_PAIRS * CLAUSES_PER_ADDED_BIT * added_bits).min(MOST_CLAUSES);
        let most = most.min(room).max(CLAUSES_PER_ADDED_BIT * added_bits);
        let wide_leaves = leaves.iter().filter(|leaf| self.is_wide(leaf.view.node)).count();
        let allowed = self.allowance.map(|it| it.for_sum(leaves.len(), self.is_count(&terms)));
        let has_lazy_term = terms.iter().any(|term| self.lazy_cells.contains(&term.0));
        let is_dear = allowed.is_some_and(|allowed| tree.min(chain) > allowed.min(most));
        if (is_dear || self.has_dear_pair(&terms))
            && (wide_leaves == 0 || has_lazy_term)
            && self.fits_whole(sum)
        {
            return Plan::Whole;
        } else if tree.min(chain) > most || wide_leaves > 0 && tree > 4.0 {
            return Plan::Adder;
        }
        if let [first, second] = leaves[..] {
            return Plan::Split([first.view, second.view], &catalogue::BOUNDS);
        }
        if tree <= WORTH_OF_TREE * chain {
            return Plan::Split(self.halves(&leaves), &catalogue::TOTALIZER);
        }
        let mut views = leaves.iter().map(|leaf| leaf.view);
        let last = views.next_back().unwrap_or(View::ZERO);
        let rest = views.reduce(|rest, view| self.join([rest, view], &catalogue::DIAGRAM));
        Plan::Split([rest.unwrap_or(View::ZERO), last], &catalogue::DIAGRAM)
    }

    /// About how many clauses a bound on the node takes, without working out which terms exclude others.
    pub(super) fn rough_cost(&mut self, node: NodeId, limit: i64) -> f64 {
        let Node::Sum(terms) = self.flat.graph[node].clone() else { return 1.0 };
        let leaves = terms.iter().map(|&term| self.leaf(View::term(term))).collect_vec();
        let (low, high) = self.flat.graph.bounds(node);
        let slack = limit.abs_diff(low).min(high.abs_diff(limit)) as f64;
        tree_cost(&leaves, 1.0, slack).min(chain_cost(&leaves, slack))
    }

    fn is_count(&self, terms: &[(NodeId, i64)]) -> bool {
        terms.iter().all(|term| term.1.abs() == 1 && self.flat.graph[term.0].is_bool())
    }

    fn leaf(&mut self, view: View) -> Leaf {
        let (low, high) = self.flat.graph.range(view);
        Leaf { view, count: self.graph().value_count(view) as f64, width: (high - low) as f64 }
    }

    /// The terms, with those of which at most one can count merged into one.
    ///
    /// A limit's own sum must not be merged by that limit, which would then say nothing.
    pub(super) fn grouped(&mut self, terms: &[(NodeId, i64)]) -> Vec<View> {
        let is_weighted = terms.iter().any(|term| term.1.abs() > 1);
        let members = &self.exclusions.members;
        let is_mixed = !terms.iter().map(|term| Some(members.get(&term.0)?.1)).all_equal();
        let (mut groups, mut positions) = (vec![], FxHashMap::default());
        for &(node, weight) in terms {
            let (bit, rivals) = match (members.get(&node), &self.flat.graph[node]) {
                (Some(&(bit, group)), _)
                    if is_weighted || is_mixed && self.long_scale(group).is_some() =>
                {
                    (bit, Rivals::Limited(group))
                }
                (_, &Node::Equals(subject, _)) => (Bit::of(node), Rivals::Testing(subject)),
                _ => (Bit::of(node), Rivals::None(node)),
            };
            let position = *positions.entry(rivals).or_insert_with(|| {
                groups.push(vec![]);
                groups.len() - 1
            });
            groups[position].push((bit, weight));
        }
        groups.into_iter().map(|group| self.merged(&group)).collect()
    }

    /// Each weight belongs to the node of its bit, and at most one of the bits holds.
    fn merged(&mut self, group: &[(Bit, i64)]) -> View {
        if let [(only, weight)] = *group {
            return self.graph().settled_view(View::term((only.node(), weight)));
        }
        let signed = |&(bit, weight): &(Bit, i64)| if bit.is_negated() { -weight } else { weight };
        let amounts = group.iter().map(|term| (term.0, signed(term))).collect_vec();
        let choice = self.along_scale(&amounts).unwrap_or_else(|| {
            let none = self.graph().all(group.iter().map(|term| !term.0).collect());
            let cases = amounts.iter().map(|&(bit, amount)| (bit, View::constant(amount)));
            self.graph().select(cases.chain([(none, View::ZERO)]).collect())
        });
        let graph = &mut self.flat.graph;
        let negated = group.iter().filter(|term| term.0.is_negated());
        negated.fold(choice, |view, term| graph.affine(view, 1, term.1))
    }

    fn long_scale(&self, group: usize) -> Option<&Vec<Bit>> {
        self.exclusions.scales.get(&group).filter(|scale| scale.len() >= LONG_SCALE)
    }

    /// The amount of the bit that holds, in terms of where on its scale that is. "The start is between
    /// 3 and 7" is known long before any one of "it is 3", ..., "it is 7".
    fn along_scale(&mut self, amounts: &[(Bit, i64)]) -> Option<View> {
        let mut groups = amounts.iter().map(|it| self.exclusions.group_of(it.0));
        let scale = self.long_scale(groups.all_equal_value().ok()??)?.clone();
        let amounts: FxHashMap<Bit, i64> = amounts.iter().copied().collect();
        let steps = scale.iter().map(|bit| amounts.get(bit).copied().unwrap_or(0)).collect_vec();
        let rises = steps.iter().tuple_windows().map(|(low, high)| high.checked_sub(*low));
        let rise = rises.clone().all_equal_value().ok().flatten();
        (rise.is_some() || rises.filter(|&rise| rise != Some(0)).count() <= 2).then_some(())?;
        let graph = &mut self.flat.graph;
        let place = graph.select(scale.iter().copied().zip((0..).map(View::constant)).collect());
        if let Some(rise) = rise {
            return Some(graph.affine(place, rise, steps[0]));
        }
        let mut end = 0;
        let stretches = steps.chunk_by(|a, b| a == b).map(|same| {
            end += same.len() as i128;
            (graph.between(place, end - same.len() as i128, end - 1), View::constant(same[0]))
        });
        let stretches = stretches.collect();
        Some(graph.select(stretches))
    }

    fn halves(&mut self, leaves: &[Leaf]) -> [View; 2] {
        let (left, right) = leaves.split_at(middle(leaves));
        [left, right].map(|half| match half {
            [only] => only.view,
            _ => {
                let parts = self.halves(half);
                self.join(parts, &catalogue::TOTALIZER)
            }
        })
    }

    fn join(&mut self, parts: [View; 2], encoding: &'static Encoding) -> View {
        let is_new = self.flat.graph.len();
        let pair = self.graph().pair(parts[0], parts[1]);
        if let Node::Sum(terms) = &self.flat.graph[pair.node]
            && pair.node.index() >= is_new
        {
            let parts = [terms[0], terms[1]].map(View::term);
            self.plans.insert(pair.node, Plan::Split(parts, encoding));
        }
        // Working from the bottom up keeps the recursion shallow.
        self.graph().values(pair.node);
        pair
    }

    /// For each value of one part: if it is at least that, the other is at most what is left.
    pub(super) fn pair_at_most(&mut self, mut parts: [View; 2], most: i128, unless: &[Literal]) {
        parts.sort_by_key(|&part| self.flat.graph.value_count(part));
        let [own, other] = parts;
        let values = self.graph().values(own.node);
        let ascending = |step: u64| {
            own.at(values.nth(if own.scale < 0 { values.len() - 1 - step } else { step }))
        };
        let harmless = most - self.flat.graph.range(other).1;
        let (mut first, mut end) = (0, values.len());
        while first < end {
            let middle = first.midpoint(end);
            if ascending(middle) <= harmless { first = middle + 1 } else { end = middle }
        }
        let mut previous = Bit::TRUE;
        for value in (first..values.len()).map(ascending) {
            let rest = self.graph().at_most(other, most - value);
            if std::mem::replace(&mut previous, rest) != rest {
                let smaller = self.graph().at_most(own, value - 1);
                self.clause(unless, &[smaller, rest]);
            }
            if rest == Bit::FALSE || self.is_halted() {
                break;
            }
        }
    }

    /// If `sign * sum ≤ most` says just that at most one of some bits holds, those bits.
    pub(super) fn exclusive_bits(
        &self,
        sum: NodeId,
        terms: &[(NodeId, i64)],
        sign: i64,
        most: i128,
    ) -> Option<Vec<Bit>> {
        let graph = &self.flat.graph;
        let slack = most - graph.range(View::term((sum, sign))).0;
        let open = terms.iter().filter(|term| graph.bounds(term.0).0 < graph.bounds(term.0).1);
        let bits = open.map(|&(node, coefficient)| {
            let weight = i128::from(coefficient).abs();
            let fits = graph[node].is_bool() && weight <= slack && slack < 2 * weight;
            fits.then(|| Bit::of(node).negated_if((coefficient < 0) != (sign < 0)))
        });
        bits.collect()
    }
}
