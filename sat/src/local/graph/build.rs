//! Makes nodes, in the simplest form that their inputs' bounds allow.

use essence_lang::spec::Comparison;
use essence_lang::value::IntSet;
use itertools::Itertools;

use super::{Graph, Id, Kind, Linear, Term};

/// A sum with more terms than this keeps its own node inside another.
const MOST_INLINED: usize = 6;
const MOST_INLINED_LITERALS: usize = 8;
/// A count of repeats keeps a tally for each value that its terms may have.
const MOST_TALLIES: u64 = 1 << 18;

/// Rounds down. Zero for a divisor of zero.
pub(in crate::local) fn floor_div(dividend: i64, divisor: i64) -> i64 {
    let Some(quotient) = dividend.checked_div(divisor) else { return 0 };
    quotient - i64::from(dividend % divisor != 0 && (dividend < 0) != (divisor < 0))
}

fn hull(values: impl IntoIterator<Item = i64>) -> (i64, i64) {
    values.into_iter().minmax().into_option().unwrap_or((0, 0))
}

impl Graph {
    fn inlined(&self, parts: impl IntoIterator<Item = Term>, most: usize) -> Linear {
        let (mut open, mut terms) = (parts.into_iter().collect_vec(), vec![]);
        while let Some(part) = open.pop() {
            match part.source() {
                Some(id) if self.kind(id) == Kind::Sum && self.inputs(id).len() <= most => {
                    open.extend(self.inputs(id).iter().map(|input| input.times(part.scale)));
                    terms.push(Term::constant(part.at(self.node(id).constant)));
                }
                _ => terms.push(part),
            }
        }
        terms.into_iter().collect()
    }

    fn linear(&self, parts: impl IntoIterator<Item = Term>) -> Linear {
        self.inlined(parts, MOST_INLINED)
    }

    /// The sum, with no sums among its terms.
    pub(in crate::local) fn expanded(&self, parts: impl IntoIterator<Item = Term>) -> Linear {
        self.inlined(parts, usize::MAX)
    }

    pub(in crate::local) fn range(&self, total: &Linear) -> (i64, i64) {
        total
            .parts()
            .map(|part| self.bounds(part))
            .fold((0, 0), |(low, high), (a, b)| (low.saturating_add(a), high.saturating_add(b)))
    }

    fn on_total(&mut self, kind: Kind, total: &Linear, bounds: (i64, i64)) -> Term {
        self.checked(self.range(total));
        self.shared(kind, &total.terms, total.constant, bounds)
    }

    pub(in crate::local) fn sum(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut total = self.linear(parts);
        let constant = std::mem::take(&mut total.constant);
        match total.terms[..] {
            [] => Term::constant(constant),
            [only] => only.plus(constant),
            _ => self.on_total(Kind::Sum, &total, self.range(&total)).plus(constant),
        }
    }

    /// Whether the sum is at most zero.
    pub(in crate::local) fn at_most(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let total = self.linear(parts);
        match (self.range(&total), &total.terms[..]) {
            ((_, ..=0), _) => Term::TRUE,
            ((1.., _), _) => Term::FALSE,
            (_, &[only]) if only.scale > 0 => {
                self.threshold(only.node, floor_div(total.constant.saturating_neg(), only.scale))
            }
            (_, &[only]) => {
                let below = total.constant.saturating_sub(1);
                !self.threshold(only.node, floor_div(below, only.scale.saturating_neg()))
            }
            _ => self.on_total(Kind::AtMost, &total, (0, 1)),
        }
    }

    fn threshold(&mut self, id: Id, most: i64) -> Term {
        let (low, high) = self.bounds(Term::of(id));
        match high - low {
            1 => (-Term::of(id)).plus(high),
            _ => self.shared(Kind::AtMost, &[Term::of(id)], most.saturating_neg(), (0, 1)),
        }
    }

    pub(in crate::local) fn is_zero(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let total = self.linear(parts);
        match (self.range(&total), &total.terms[..]) {
            ((1.., _) | (_, ..0), _) => Term::FALSE,
            ((0, 0), _) => Term::TRUE,
            (_, &[only]) => self.is(only.plus(total.constant), 0),
            _ => self.on_total(Kind::IsZero, &total, (0, 1)),
        }
    }

    pub(in crate::local) fn is(&mut self, term: Term, value: i64) -> Term {
        let Some(id) = term.source() else { return Term::constant((term.offset == value).into()) };
        let scaled = value.saturating_sub(term.offset);
        let value = floor_div(scaled, term.scale);
        let (low, high) = self.bounds(Term::of(id));
        match high - low {
            _ if term.scale.saturating_mul(value) != scaled => Term::FALSE,
            _ if !self.allows(id, value) => Term::FALSE,
            0 => Term::TRUE,
            1 if value == high => Term::of(id).plus(-low),
            1 => (-Term::of(id)).plus(high),
            _ => self.shared(Kind::IsZero, &[Term::of(id)], -value, (0, 1)),
        }
    }

    pub(in crate::local) fn compare(&mut self, comparison: Comparison, a: Term, b: Term) -> Term {
        match (comparison, a.known(), b.known()) {
            (Comparison::Equal, _, Some(value)) => self.is(a, value),
            (Comparison::Equal, Some(value), _) => self.is(b, value),
            (Comparison::Equal, ..) => self.is_zero([a, -b]),
            (Comparison::NotEqual, ..) => !self.compare(Comparison::Equal, a, b),
            (Comparison::Less, ..) => self.at_most([a.plus(1), -b]),
            (Comparison::LessEqual, ..) => self.at_most([a, -b]),
            (Comparison::Greater, ..) => self.at_most([b.plus(1), -a]),
            (Comparison::GreaterEqual, ..) => self.at_most([b, -a]),
        }
    }

    pub(in crate::local) fn between(&mut self, term: Term, low: i64, high: i64) -> Term {
        let [low, high] = [low, high].map(Term::constant);
        let sides = [self.at_most([low, -term]), self.at_most([term, -high])];
        self.all(sides)
    }

    pub(in crate::local) fn within(&mut self, term: Term, values: &IntSet) -> Term {
        let (low, high) = self.bounds(term);
        let values = values.intersection(&IntSet::range(low, high));
        let ranges = values.ranges().iter().map(|&(low, high)| match low == high {
            true => self.is(term, low),
            false => self.between(term, low, high),
        });
        let ranges = ranges.collect_vec();
        self.any(ranges)
    }

    /// The truths of which at least one must hold for `truth` to hold.
    pub(in crate::local) fn disjuncts(&self, truth: Term) -> &[Term] {
        match truth.source() {
            Some(id) if truth.scale == 1 && self.kind(id) == Kind::Any => self.inputs(id),
            _ => &[],
        }
    }

    pub(in crate::local) fn any(&mut self, truths: impl IntoIterator<Item = Term>) -> Term {
        let mut open = vec![];
        for truth in truths {
            match (truth.known(), self.disjuncts(truth)) {
                (Some(0), _) => {}
                (Some(_), _) => return Term::TRUE,
                (_, inner) if (1..=MOST_INLINED_LITERALS).contains(&inner.len()) => {
                    open.extend(inner);
                }
                _ => open.push(truth),
            }
        }
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [] => Term::FALSE,
            [only] => only,
            _ if open.windows(2).any(|pair| pair[0] == !pair[1]) => Term::TRUE,
            _ => self.shared(Kind::Any, &open, 0, (0, 1)),
        }
    }

    pub(in crate::local) fn all(&mut self, truths: impl IntoIterator<Item = Term>) -> Term {
        !self.any(truths.into_iter().map(|truth| !truth))
    }

    pub(in crate::local) fn and(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            _ if let Some(holds) = self.decided_by(a, b) => a.times(holds.into()),
            _ if let Some(holds) = self.decided_by(b, a) => b.times(holds.into()),
            _ => self.all([a, b]),
        }
    }

    pub(in crate::local) fn excess(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let total = self.linear(parts);
        match self.range(&total) {
            (0.., _) => self.sum(total.parts()),
            (_, high) => self.on_total(Kind::Excess, &total, (0, high)),
        }
    }

    pub(in crate::local) fn abs(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let total = self.linear(parts);
        match self.range(&total) {
            (0.., _) => self.sum(total.parts()),
            (_, ..=0) => -self.sum(total.parts()),
            (low, high) => self.on_total(Kind::Abs, &total, (0, high.max(low.saturating_neg()))),
        }
    }

    pub(in crate::local) fn look_up(&mut self, table: u32, index: Term) -> Term {
        let total = self.linear([index]);
        let (ref entries, low, high) = self.tables[table as usize];
        match total.terms[..] {
            [] => Term::constant(self.entry(table, total.constant)),
            [only] if self.is_flag(only.node) => {
                let at = |flag| self.entry(table, only.plus(total.constant).at(flag));
                Term::of(only.node).times(at(1).saturating_sub(at(0))).plus(at(0))
            }
            _ => {
                // One row of a large table may have much tighter bounds than the whole.
                let last = entries.len() as i64 - 1;
                let (from, to) = self.range(&total);
                let (from, to) = (from.clamp(0, last) as usize, to.clamp(0, last) as usize);
                let is_short = to - from < 1024;
                let bounds =
                    if is_short { hull(entries[from..=to].iter().copied()) } else { (low, high) };
                self.on_total(Kind::Table(table), &total, bounds)
            }
        }
    }

    /// There must be an entry.
    pub(in crate::local) fn array(&mut self, entries: &[Term]) -> Id {
        let ends = entries.iter().flat_map(|&entry| <[i64; 2]>::from(self.bounds(entry)));
        self.shared(Kind::Array, entries, 0, hull(ends)).node
    }

    /// The nearest entry to that index, counted from 0.
    pub(in crate::local) fn element(&mut self, array: Id, index: Term) -> Term {
        let (total, entries) = (self.linear([index]), self.inputs(array));
        match total.terms[..] {
            [] => entries[total.constant.clamp(0, entries.len() as i64 - 1) as usize],
            _ => self.on_total(Kind::Element(array), &total, self.bounds(Term::of(array))),
        }
    }

    pub(in crate::local) fn max(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let mut terms = terms.into_iter().sorted_unstable().dedup().collect_vec();
        let Some(&surest) = terms.iter().max_by_key(|&&term| self.bounds(term).0) else {
            return Term::constant(0);
        };
        let low = self.bounds(surest).0;
        terms.retain(|&term| term == surest || self.bounds(term).1 > low);
        let high = terms.iter().map(|&term| self.bounds(term).1).max().unwrap_or(low);
        match terms[..] {
            [only] => only,
            [a, b] | [b, a] if a.known().is_some() => self.excess([b, -a]).plus(a.offset),
            _ if high.saturating_sub(low) == 1 => {
                let tops = terms.iter().map(|&term| self.at_most([(-term).plus(high)]));
                let tops = tops.collect_vec();
                self.any(tops).plus(low)
            }
            _ => self.shared(Kind::Max, &terms, 0, (low, high)),
        }
    }

    /// For terms that are never negative, and of which the least is wanted for itself.
    pub(in crate::local) fn least(&mut self, terms: &[Term]) -> Term {
        let bounds = terms.iter().map(|&term| self.bounds(term));
        match (terms, bounds.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1)))) {
            (&[only], _) => only,
            (_, bounds) => self.shared(Kind::Min, terms, 0, bounds.unwrap_or((0, 0))),
        }
    }

    fn is_truth(&self, term: Term) -> bool {
        self.bounds(term) == (0, 1)
    }

    /// Whether it tests for a node's least value, which an unused slot or an empty part has.
    pub(in crate::local) fn is_emptiness(&self, id: Id) -> bool {
        let is_lowest = |input: &Term| self.node(id).constant == -self.node(input.node).low;
        self.kind(id) == Kind::AtMost && matches!(self.inputs(id), [only] if is_lowest(only))
    }

    fn is_lowest(&self, truth: Term, id: Id) -> bool {
        truth == Term::of(truth.node)
            && self.is_emptiness(truth.node)
            && self.inputs(truth.node)[0].node == id
    }

    /// What `other` must be if `truth` holds, when one tests a node's value and one its bound.
    fn decided_by(&self, truth: Term, other: Term) -> Option<bool> {
        let (test, bound) = (self.node(truth.source()?), self.node(other.source()?));
        let is_pair = (test.kind, bound.kind) == (Kind::IsZero, Kind::AtMost)
            && truth.scale == 1
            && self.inputs(truth.node) == self.inputs(other.node);
        is_pair.then(|| other.at((bound.constant <= test.constant).into()) == 1)
    }

    pub(in crate::local) fn product(&mut self, a: Term, b: Term) -> Term {
        match (a.known(), b.known()) {
            (Some(factor), _) => return b.times(factor),
            (_, Some(factor)) => return a.times(factor),
            _ => {}
        }
        for (flag, other) in [(a, b), (b, a)] {
            let (low, high) = self.bounds(flag);
            if self.is_truth(flag) && self.is_truth(other) {
                return self.and(flag, other);
            } else if self.is_truth(flag) && self.is_lowest(!flag, other.node) {
                let lowest = other.at(self.node(other.node).low);
                return self.sum([other.plus(lowest.saturating_neg()), flag.times(lowest)]);
            } else if self.is_flag(flag.node) && low == 0 && high > 1 {
                let bare = Term { scale: flag.scale / high, offset: flag.offset / high, ..flag };
                return self.product(bare, other).times(high);
            }
        }
        let ([a0, a1], [b0, b1]) = (self.bounds(a).into(), self.bounds(b).into());
        let corners =
            [(a0, b0), (a0, b1), (a1, b0), (a1, b1)].map(|(a, b)| i64::saturating_mul(a, b));
        self.shared(Kind::Product, &[a.min(b), a.max(b)], 0, hull(corners))
    }

    /// `Divide` or `Modulo`. Either gives zero for a divisor of zero.
    pub(in crate::local) fn division(&mut self, kind: Kind, a: Term, b: Term) -> Term {
        let ((a0, a1), (b0, b1)) = (self.checked(self.bounds(a)), self.checked(self.bounds(b)));
        let bounds = match (kind, a.known(), b.known()) {
            (Kind::Divide, _, Some(1)) => return a,
            (Kind::Divide, _, Some(by)) => hull([floor_div(a0, by), floor_div(a1, by)]),
            (Kind::Divide, ..) => hull([a0, a1, -a0, -a1]),
            (_, Some(_), Some(_)) if b0 != 0 => hull([a0 - floor_div(a0, b0) * b0]),
            _ => ((b0 + 1).min(0), (b1 - 1).max(0)),
        };
        self.shared(kind, &[a, b], 0, bounds)
    }

    pub(in crate::local) fn repeats(&mut self, terms: &[Term], spares_zero: bool) -> Term {
        // A variable may since have been replaced by a definition with a far wider range.
        let (low, high) = terms
            .iter()
            .map(|&term| self.bounds(term))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or_default();
        self.is_too_wide |= high.abs_diff(low) > MOST_TALLIES;
        let most = terms.len().saturating_sub(1) as i64;
        self.shared(Kind::Repeats { spares_zero }, terms, 0, (0, most))
    }

    /// `inputs` are laid out as [`super::Resource`] reads them.
    pub(in crate::local) fn overload(&mut self, inputs: &[Term]) -> Term {
        let most = |term| self.bounds(term).1.max(0);
        let areas = inputs[3..].chunks(3).map(|task| most(task[1]).saturating_mul(most(task[2])));
        let most = areas.fold(0, i64::saturating_add);
        self.shared(Kind::Overload, inputs, 0, (0, most))
    }

    pub(in crate::local) fn pieces(&mut self, vertices: u32, inputs: &[Term]) -> Term {
        let (present, edges) = inputs.split_at(vertices as usize);
        let possible = edges.chunks(3).filter(|edge| edge[0] != Term::FALSE).flatten();
        let inputs: Vec<Term> = present.iter().chain(possible).copied().collect();
        self.shared(Kind::Pieces(vertices), &inputs, 0, (0, vertices.into()))
    }

    /// What that node computes, of other inputs. `array` replaces an `Element`'s.
    pub(in crate::local) fn remade(&mut self, id: Id, inputs: Vec<Term>, array: Id) -> Term {
        let node = *self.node(id);
        let total = inputs.iter().copied().chain([Term::constant(node.constant)]);
        match node.kind {
            Kind::Variable | Kind::Timetable | Kind::Timed(_) => Term::of(id),
            Kind::Sum => self.sum(total),
            Kind::AtMost => self.at_most(total),
            Kind::IsZero => self.is_zero(total),
            Kind::Any => self.any(inputs),
            Kind::Excess => self.excess(total),
            Kind::Abs => self.abs(total),
            Kind::Table(table) => {
                let index = self.sum(total);
                self.look_up(table, index)
            }
            Kind::Element(_) => {
                let index = self.sum(total);
                self.element(array, index)
            }
            Kind::Array => Term::of(self.array(&inputs)),
            Kind::Min => self.least(&inputs),
            Kind::Max => self.max(inputs),
            Kind::Product => self.product(inputs[0], inputs[1]),
            Kind::Divide | Kind::Modulo => self.division(node.kind, inputs[0], inputs[1]),
            Kind::Repeats { spares_zero } => self.repeats(&inputs, spares_zero),
            Kind::Overload => self.overload(&inputs),
            Kind::Pieces(vertices) => self.pieces(vertices, &inputs),
            Kind::Evaluated(_) => self.shared(node.kind, &inputs, 0, (node.low, node.high)),
        }
    }
}
