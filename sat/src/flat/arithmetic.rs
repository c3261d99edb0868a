//! Builds the integer operators that are not linear. On few values they become choices by case.

use itertools::Itertools;

use super::bounds::floor_div;
use super::{Bit, Graph, Node, View};

/// The most values of one operand that a table lists. It is more than a cell with a variable for each
/// bound can have, since arithmetic on those is dearer than either a table or binary digits.
const MOST_TABULATED: u64 = 1 << 12;
/// The most pairs of values for which an operator is split into cases.
const MOST_PAIRS: u64 = 1 << 12;

impl Graph {
    /// Exactly one of the guards must hold, whatever the cells are.
    pub(crate) fn select(&mut self, mut cases: Vec<(Bit, View)>) -> View {
        cases.retain(|case| self.settled(case.0) != Bit::FALSE);
        cases.iter_mut().for_each(|case| case.1 = self.settled_view(case.1));
        cases.sort_unstable_by_key(|case| (case.1, case.0));
        let merged = cases.chunk_by(|a, b| a.1 == b.1);
        let merged =
            merged.map(|same| (self.any(same.iter().map(|case| case.0).collect()), same[0].1));
        let cases = merged.collect_vec();
        match cases[..] {
            [] => View::ZERO,
            [(_, only)] => only,
            [(first_guard, first), (second_guard, second)] if second.scale == 0 => {
                let is_gate = |guard: Bit| matches!(self[guard.node()], Node::And(_));
                let guard = if is_gate(second_guard) { !first_guard } else { second_guard };
                let step = self.fit(i128::from(second.offset) - i128::from(first.offset));
                self.affine(guard.into(), step, first.offset)
            }
            _ => self.number(Node::Select(cases.into())),
        }
    }

    pub(crate) fn choose(&mut self, condition: Bit, then: View, otherwise: View) -> View {
        match self.settled(condition) {
            Bit::TRUE => then,
            Bit::FALSE => otherwise,
            _ => self.select(vec![(condition, then), (!condition, otherwise)]),
        }
    }

    /// The view if the guard holds, and otherwise zero.
    pub(crate) fn guarded(&mut self, guard: Bit, view: View) -> View {
        match self[view.node].clone() {
            _ if guard == Bit::TRUE => view,
            node if node.is_bool() => {
                let (set, unset) = (self.fit(view.at(1)), view.offset);
                let parts = [(Bit::of(view.node), set), (!Bit::of(view.node), unset)];
                let parts = parts.into_iter().filter(|part| part.1 != 0).map(|(bit, value)| {
                    let both = self.and(guard, bit);
                    self.affine(both.into(), value, 0)
                });
                let parts = parts.collect_vec();
                self.sum(&parts)
            }
            _ => self.choose(guard, view, View::ZERO),
        }
    }

    /// The result of `case` for whichever value the view has.
    pub(crate) fn by_cases(
        &mut self,
        view: View,
        mut case: impl FnMut(&mut Self, i64) -> View,
    ) -> View {
        let values = self.view_values(view);
        let cases = values.map(|value| (self.equals(view, value.into()), case(self, value)));
        let cases = cases.collect();
        self.select(cases)
    }

    fn has_few_pairs(&mut self, left: View, right: View) -> bool {
        self.value_count(left).saturating_mul(self.value_count(right)) <= MOST_PAIRS
    }

    pub(crate) fn product(&mut self, mut left: View, mut right: View) -> View {
        if (self.value_count(left), left) > (self.value_count(right), right) {
            (left, right) = (right, left);
        }
        if let Some(factor) = self.settled_view(left).as_constant() {
            self.affine(right, factor, 0)
        } else if self.range(left) == (0, 1) {
            let guard = self.truth(left);
            self.guarded(guard, right)
        } else if left.node == right.node && self.value_count(left) <= MOST_TABULATED {
            self.by_cases(View::of(left.node), |graph, value| {
                View::constant(graph.fit(left.at(value) * right.at(value)))
            })
        } else if self.value_count(left) <= 2 || self.has_few_pairs(left, right) {
            self.by_cases(left, |graph, factor| graph.affine(right, factor, 0))
        } else {
            self.number(Node::Product([left, right].into()))
        }
    }

    /// The divisor, with 1 in place of 0.
    fn nonzero(&mut self, divisor: View) -> View {
        let is_zero = self.equals(divisor, 0);
        self.choose(is_zero, View::constant(1), divisor)
    }

    /// Rounds down. Any value if the divisor is zero.
    pub(crate) fn quotient(&mut self, dividend: View, divisor: View) -> View {
        match (dividend.as_constant(), divisor.as_constant()) {
            (_, Some(0 | 1)) => dividend,
            (Some(a), Some(b)) => View::constant(self.fit(floor_div(a.into(), b.into()))),
            (_, Some(..0)) => {
                let (dividend, divisor) = (self.negate(dividend), self.negate(divisor));
                self.quotient(dividend, divisor)
            }
            (_, None) if self.has_few_pairs(dividend, divisor) => self
                .by_cases(divisor, |graph, value| graph.quotient(dividend, View::constant(value))),
            _ => {
                let divisor = self.nonzero(divisor);
                // The encoder multiplies back, in 128 bits.
                let size = |(low, high): (i128, i128)| high.max(-low);
                self.fit((size(self.range(dividend)) * size(self.range(divisor))) >> 56);
                self.number(Node::Quotient([dividend, divisor].into()))
            }
        }
    }

    /// Has the divisor's sign. Any value if the divisor is zero.
    pub(crate) fn remainder(&mut self, dividend: View, divisor: View) -> View {
        match divisor.as_constant().map(i128::from) {
            Some(-1..=1) => View::ZERO,
            Some(modulus) if self.value_count(dividend) <= MOST_TABULATED => {
                self.by_cases(dividend, |_, value| {
                    let value = i128::from(value);
                    View::constant((value - modulus * floor_div(value, modulus)) as i64)
                })
            }
            None if self.has_few_pairs(dividend, divisor) => self
                .by_cases(divisor, |graph, value| graph.remainder(dividend, View::constant(value))),
            _ => {
                let quotient = self.quotient(dividend, divisor);
                let multiple = self.product(quotient, divisor);
                let rest = self.difference(dividend, multiple);
                // Clamping changes no value that matters, and tells later terms the true range.
                let (low, high) = self.range(divisor);
                let rest = self.max(vec![rest, View::constant((low + 1).min(0) as i64)]);
                self.min(vec![rest, View::constant((high - 1).max(0) as i64)])
            }
        }
    }

    /// Any value if the exponent is negative.
    pub(crate) fn power(&mut self, base: View, exponent: View) -> View {
        if let Some(exponent) = exponent.as_constant() {
            return self.constant_power(base, exponent.max(0));
        }
        let mut exponent = self.max(vec![exponent, View::ZERO]);
        if self.range(exponent).1 > 65 {
            // Past 64 only the bases from -1 to 1 fit, and for them only the parity matters.
            let parity = self.remainder(exponent, View::constant(2));
            let large = self.affine(parity, 1, 64);
            exponent = self.min(vec![exponent, large]);
        }
        self.by_cases(exponent, |graph, exponent| graph.constant_power(base, exponent))
    }

    fn constant_power(&mut self, base: View, exponent: i64) -> View {
        let exponent = exponent.min(64 + exponent % 2) as u32;
        if exponent != 1 && self.value_count(base) <= MOST_TABULATED {
            return self.by_cases(base, |graph, value| {
                View::constant(graph.fit(i128::from(value).saturating_pow(exponent)))
            });
        }
        (0..exponent).fold(View::constant(1), |power, _| self.product(power, base))
    }

    pub(crate) fn abs(&mut self, view: View) -> View {
        match self.range(view) {
            (0.., _) => view,
            (_, ..=0) => self.negate(view),
            _ => {
                let upright = self.affine(view, view.scale.signum(), 0);
                self.number(Node::Abs(upright.into()))
            }
        }
    }

    /// Zero if there are none.
    pub(crate) fn max(&mut self, mut views: Vec<View>) -> View {
        let Some(&floor) = views.iter().max_by_key(|&&view| self.range(view)) else {
            return View::ZERO;
        };
        views.retain(|&view| view == floor || self.range(view).1 > self.range(floor).0);
        views.sort_unstable();
        views.dedup();
        if views.len() == 1 { floor } else { self.number(Node::Max(views.into())) }
    }

    pub(crate) fn min(&mut self, mut views: Vec<View>) -> View {
        views.iter_mut().for_each(|view| *view = self.negate(*view));
        let greatest = self.max(views);
        self.negate(greatest)
    }
}
