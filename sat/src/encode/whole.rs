//! Hands the propagators the constraints whose clauses would be many.
//!
//! A node in such a constraint gets an integer there. As with gates, each direction of its
//! definition is posted when it is first needed: the integer is at least the node's value, or at
//! most that.

mod implied;

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Encoder, catalogue};
use crate::flat::{Bit, Node, NodeId, View, floor_div};
use crate::formula::{Encoding, Literal};
use crate::origin::Origin;
use crate::propagate::{Bound, Case, Choice, Inequality, Posting, Side, Source};

/// The propagators add and subtract a few such numbers in 64 bits.
const LARGEST: i128 = 1 << 58;
/// A sum that is compared more often than this gets an integer, so that it is added up only once.
const MOST_COMPARISONS: usize = 4;

#[derive(Default)]
pub(crate) struct Whole {
    pub(crate) postings: Vec<Posting>,
    pub(crate) sources: Vec<(Origin, &'static Encoding)>,
    /// The node of each integer.
    nodes: Vec<NodeId>,
    integers: FxHashMap<NodeId, Side>,
    /// For a node whose bounds get literals on demand, those of `node ≤ key`.
    rungs: FxHashMap<NodeId, BTreeMap<i64, Literal>>,
    /// The sides that are at least their nodes' values. A roll-back takes some away again.
    pub(super) defined: FxHashSet<Side>,
    pub(super) trail: Vec<Side>,
    /// What has been posted stays true, and is not posted again after a roll-back.
    sums: FxHashSet<Arc<Inequality>>,
    choices: FxHashSet<Side>,
    comparisons: FxHashMap<NodeId, usize>,
    fitting: FxHashMap<NodeId, bool>,
}

impl Whole {
    pub(crate) fn integer_of(&self, node: NodeId) -> Option<Side> {
        self.integers.get(&node).copied()
    }
}

impl Encoder {
    /// Whether the propagators can work on the node without overflow.
    pub(crate) fn fits_whole(&mut self, node: NodeId) -> bool {
        let graph = &self.flat.graph;
        let views = match &graph[node] {
            other if other.is_bool() => return true,
            _ if self.whole.fitting.contains_key(&node) => return self.whole.fitting[&node],
            Node::Sum(terms) => terms.iter().copied().map(View::term).collect(),
            Node::Select(cases) => cases.iter().map(|case| case.1).collect(),
            Node::Max(views) => views.to_vec(),
            Node::Abs(view) => vec![**view],
            Node::Quotient(operands) => operands.to_vec(),
            _ => vec![],
        };
        let size = |view: &View| {
            let (low, high) = graph.range(View { offset: 0, ..*view });
            high.max(-low).max(view.scale.unsigned_abs().into()) + i128::from(view.offset).abs()
        };
        let total = views.iter().chain([&node.into()]).map(size).fold(0, i128::saturating_add);
        let fits = total < LARGEST && views.iter().all(|view| self.fits_whole(view.node));
        self.whole.fitting.insert(node, fits);
        fits
    }

    fn source(&mut self, encoding: &'static Encoding) -> Source {
        let source = (self.origin, self.label.unwrap_or(encoding));
        if self.whole.sources.last() != Some(&source) {
            self.whole.sources.push(source);
        }
        Source(self.whole.sources.len() as u32 - 1)
    }

    /// The node's integer, which nothing need define. A cell that has no variables gets them on demand.
    pub(super) fn integer(&mut self, node: NodeId) -> Side {
        if let Some(side) = self.whole.integer_of(node) {
            return side;
        }
        let (side, (low, high)) = (Side::of(self.whole.nodes.len()), self.flat.graph.bounds(node));
        let is_cell = matches!(self.flat.graph[node], Node::Cell(_));
        self.whole.nodes.push(node);
        self.whole.integers.insert(node, side);
        self.whole.postings.push(Posting::Integer { low, high, is_cell });
        if self.flat.graph[node].is_bool() {
            let literal = self.variable(Bit::of(node));
            self.whole.postings.push(Posting::Literal(literal, side.at_least(1)));
        } else if self.lazy_cells.contains(&node) {
            self.whole.rungs.insert(node, BTreeMap::new());
        } else if is_cell && !self.is_wide(node) {
            for value in self.graph().values(node).iter().dropping_back(1) {
                let bit = self.graph().at_most(node.into(), value.into());
                let literal = self.variable(!bit);
                self.whole.postings.push(Posting::Literal(literal, side.at_least(value + 1)));
            }
        }
        for gap in self.flat.graph.domain(node).ranges().windows(2) {
            let condition = Some(side.at_least(gap[0].1 + 1));
            self.post(Inequality { condition, terms: vec![(-side, 1)], most: (-gap[1].0).into() });
        }
        side
    }

    /// The literal of `node ≤ limit`, tied to the node's integer and to the nearest such literals.
    fn rung(&mut self, node: NodeId, limit: i64) -> Literal {
        let side = self.integer(node);
        if let Some(&literal) = self.whole.rungs.entry(node).or_default().get(&limit) {
            return literal;
        }
        let bit = self.graph().gate(Node::AtMost(node, limit));
        let literal = self.variable(bit);
        let rungs = self.whole.rungs.entry(node).or_default();
        let below = rungs.range(..limit).next_back().map(|below| [!*below.1, literal]);
        let above = rungs.range(limit..).next().map(|above| [!literal, *above.1]);
        rungs.insert(limit, literal);
        self.whole.postings.push(Posting::Literal(!literal, side.at_least(limit + 1)));
        let outer = std::mem::replace(&mut self.encoding, &catalogue::ON_DEMAND);
        below.into_iter().chain(above).for_each(|clause| self.clause(&clause, &[]));
        self.encoding = outer;
        literal
    }

    /// A literal for a bound on an integer that does not have one for every bound. `None` if the
    /// node's range settles it.
    pub(crate) fn bound_literal(&mut self, bound: Bound) -> Option<Literal> {
        let (node, is_upper) = (self.whole.nodes[bound.side.integer()], bound.side.is_negated());
        let (low, high) = self.flat.graph.bounds(node);
        let limit = if is_upper { -bound.least } else { bound.least - 1 };
        (low..high).contains(&limit).then_some(())?;
        self.begin(Origin::default(), &catalogue::ON_DEMAND);
        let literal = self.rung(node, limit);
        self.file_drafts();
        Some(if is_upper { literal } else { !literal })
    }

    /// From now on, each bound on the node is a bound on its integer.
    pub(crate) fn bound_by_integer(&mut self, node: NodeId) {
        if self.is_bounded_whole(node)
            || matches!(self.flat.graph[node], Node::Cell(_))
            || self.flat.graph[node].is_bool()
        {
            return;
        }
        self.integer(node);
        self.whole.rungs.entry(node).or_default();
        let graph = &self.flat.graph;
        let limit = |&test: &NodeId| match graph[test] {
            Node::AtMost(subject, limit)
                if subject == node && graph.known(Bit::of(test)).is_none() =>
            {
                Some(limit)
            }
            _ => None,
        };
        for limit in self.meanings.iter().filter_map(limit).collect_vec() {
            self.rung(node, limit);
        }
    }

    /// Whether bounds on the node, other than a sum's, are left to the propagators.
    pub(super) fn is_bounded_whole(&self, node: NodeId) -> bool {
        self.whole.rungs.contains_key(&node)
    }

    /// Has the propagators see to it that the node is at most the limit, or else that it is above.
    pub(super) fn bound_whole(
        &mut self,
        node: NodeId,
        limit: i64,
        holds: bool,
        unless: &[Literal],
    ) {
        let comparisons = self.whole.comparisons.entry(node).or_default();
        *comparisons += 1;
        let is_direct = *comparisons <= MOST_COMPARISONS && !self.is_bounded_whole(node);
        let bit = self.graph().gate(Node::AtMost(node, limit)).negated_if(!holds);
        if unless.len() > 1 || self.flat.graph.known(bit).is_some() {
            self.clause(unless, &[bit]);
        } else if is_direct && matches!(self.flat.graph[node], Node::Sum(_)) {
            let condition = unless.first().map(|&literal| self.meaning(!literal));
            let condition = condition.map(|bit| self.as_bound(bit));
            let (sign, most) = if holds { (1, limit) } else { (-1, -limit - 1) };
            let views = self.summands(node, sign);
            self.post_sum(condition, &views, None, most.into());
        } else {
            self.defined_side(node, !holds);
            let literal = self.rung(node, limit);
            let literal = if holds { literal } else { !literal };
            if unless != [!literal] {
                self.clause(&[unless, &[literal]].concat(), &[]);
            }
        }
    }

    fn as_bound(&mut self, bit: Bit) -> Bound {
        let set = self.integer(bit.node()).at_least(1);
        if bit.is_negated() { !set } else { set }
    }

    fn summands(&mut self, sum: NodeId, sign: i64) -> Vec<View> {
        let Node::Sum(terms) = self.flat.graph[sum].clone() else { return vec![] };
        let mut views = self.grouped(&terms);
        if !views.iter().all(|view| self.fits_whole(view.node)) {
            views = terms.iter().copied().map(View::term).collect();
        }
        views.into_iter().map(|view| self.graph().affine(view, sign, 0)).collect()
    }

    /// The view without its offset, as a positive multiple of a side that is at least its value.
    fn term(&mut self, view: View) -> Option<(Side, i64)> {
        (view.scale != 0).then(|| (self.defined_side(view.node, view.scale < 0), view.scale.abs()))
    }

    /// `Σ views ≤ most`, with a multiple of a side added to the right.
    fn post_sum(
        &mut self,
        condition: Option<Bound>,
        views: &[View],
        right: Option<(Side, i64)>,
        most: i128,
    ) {
        let offset: i128 = views.iter().map(|view| i128::from(view.offset)).sum();
        let terms = views.iter().filter_map(|&view| self.term(view));
        let terms = terms.chain(right.map(|(side, factor)| (-side, factor))).sorted();
        let terms =
            terms.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        self.post(Inequality { condition, terms: terms.collect(), most: most - offset });
    }

    fn post(&mut self, inequality: Inequality) {
        let inequality = Arc::new(inequality);
        if self.whole.sums.insert(inequality.clone()) {
            let source = self.source(&catalogue::PROPAGATOR);
            self.whole.postings.push(Posting::Sum(inequality, source));
        }
    }

    /// The target is at least one of the views whose guard holds.
    fn post_choice(&mut self, target: Side, cases: Vec<(Option<Bound>, View)>) {
        let case =
            |(guard, view): (_, View)| Case { guard, term: self.term(view), offset: view.offset };
        let choice = Choice { target, cases: cases.into_iter().map(case).collect() };
        if self.whole.choices.insert(target) {
            let source = self.source(&catalogue::PROPAGATOR);
            self.whole.postings.push(Posting::Choice(choice.into(), source));
        }
    }

    /// Those that may apply, each with its guard as a bound unless it always holds.
    fn guarded_cases(&mut self, cases: &[(Bit, View)]) -> Vec<(Option<Bound>, View)> {
        let case = |&(guard, view): &(Bit, View)| match self.flat.graph.settled(guard) {
            Bit::FALSE => None,
            Bit::TRUE => Some((None, view)),
            guard => {
                self.literal(guard);
                self.literal(!guard);
                Some((Some(self.as_bound(guard)), view))
            }
        };
        cases.iter().filter_map(case).collect()
    }

    /// The node's integer or its negation, made to be at least the value that it stands for.
    fn defined_side(&mut self, node: NodeId, negated: bool) -> Side {
        let side = self.integer(node).negated_if(negated);
        if !self.whole.defined.insert(side) || self.is_halted() {
            return side;
        }
        self.whole.trail.push(side);
        let (sign, own) = (if negated { -1 } else { 1 }, Some((side, 1)));
        match self.flat.graph[node].clone() {
            other if other.is_bool() => _ = self.literal(Bit::of(node).negated_if(!negated)),
            Node::Cell(_) if !self.is_wide(node) => {}
            Node::Sum(_) => {
                let views = self.summands(node, sign);
                self.post_sum(None, &views, own, 0);
            }
            Node::Select(cases) => {
                let signed =
                    cases.iter().map(|case| (case.0, self.graph().affine(case.1, sign, 0)));
                let signed = signed.collect_vec();
                let cases = self.guarded_cases(&signed);
                cases.iter().for_each(|&(guard, view)| self.post_sum(guard, &[view], own, 0));
                self.post_choice(side, cases);
            }
            Node::Max(views) => self.define_greatest(side, &views),
            Node::Abs(view) => {
                let opposite = self.graph().negate(*view);
                self.define_greatest(side, &[*view, opposite]);
            }
            Node::Quotient(operands) if operands[1].scale == 0 && operands[1].offset > 0 => {
                let (dividend, divisor) =
                    (self.graph().affine(operands[0], sign, 0), operands[1].offset);
                self.post_sum(
                    None,
                    &[dividend],
                    Some((side, divisor)),
                    if negated { 0 } else { (divisor - 1).into() },
                );
            }
            _ => self.tie_to_digits(node, negated),
        }
        side
    }

    fn define_greatest(&mut self, side: Side, views: &[View]) {
        if side.is_negated() {
            let cases = views.iter().map(|&view| (None, self.graph().negate(view))).collect();
            self.post_choice(side, cases);
        } else {
            views.iter().for_each(|&view| self.post_sum(None, &[view], Some((side, 1)), 0));
        }
    }

    /// The node's integer, or its negation, is at least what its binary digits spell.
    pub(super) fn tie_to_digits(&mut self, node: NodeId, negated: bool) {
        let (binary, sign) = (self.binary(node), if negated { -1 } else { 1 });
        let places = binary.digits.iter().enumerate().map(|(place, &digit)| {
            let digit = self.flat.graph.settled(digit);
            self.graph().affine(digit.into(), sign << place, 0)
        });
        let (places, side) = (places.collect_vec(), self.integer(node).negated_if(negated));
        self.post_sum(None, &places, Some((side, 1)), -i128::from(sign) * binary.offset);
    }

    /// Whether the cost is at most the bound, in the form that the search is to assume.
    pub(crate) fn cost_at_most(&mut self, cost: View, bound: i128) -> Bit {
        let (low, high) = self.flat.graph.range(cost);
        if !self.is_bounded_whole(cost.node) || !(low..high).contains(&bound) {
            return self.graph().at_most(cost, bound);
        }
        // The usual form would bound each operand of a maximum, and leave the cost's integer out.
        let (room, scale) = (bound - i128::from(cost.offset), i128::from(cost.scale));
        let limit = if scale > 0 { floor_div(room, scale) } else { floor_div(-room - 1, -scale) };
        self.graph().gate(Node::AtMost(cost.node, limit as i64)).negated_if(scale < 0)
    }
}
