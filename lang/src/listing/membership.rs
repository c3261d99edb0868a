//! Writes whether a scalar is in a known set, by comparing it with the set's ends where it can.

use super::domains::as_domain;
use super::layout::text;
use super::phrase::{Phrase, infix};
use super::writer::{Dialect, Writer};
use crate::control::Halt;
use crate::print::Precedence;
use crate::spec::{Comparison, DomainKind, Expr, Fold, RangeExpr};
use crate::value::IntSet;

/// A set with more ranges than this is tested with a matrix.
const MOST_RANGES_SPELT_OUT: usize = 3;

/// The first and last of a range, which may lack either.
type Ends = (Option<Phrase>, Option<Phrase>);

impl Writer<'_> {
    pub(super) fn within(&mut self, member: Phrase, set: &Expr) -> Result<Phrase, Halt> {
        if self.dialect == Dialect::AsWritten {
            let set = text(self.printer.expr(set).within(Precedence::Sum));
            return Ok(Phrase::boolean(
                infix(member.within(Precedence::Sum), "in", set),
                Precedence::Comparison,
            ));
        }
        if let Some(ranges) = self.bounds(set)? {
            return Ok(between(&member, ranges));
        }
        if self.binders_of(set).is_empty() {
            let values = self.evaluator.int_set(set)?.unwrap_or_default();
            let reached = member.values.len();
            if values.ranges().len() <= MOST_RANGES_SPELT_OUT
                || reached / 64 > values.ranges().len() as u64
            {
                return Ok(among(&member, &values));
            }
        }
        self.membership(member, set)
    }

    /// The ends of a domain's ranges, if they can be written and are defined.
    fn bounds(&mut self, set: &Expr) -> Result<Option<Vec<Ends>>, Halt> {
        let Some(domain) = as_domain(set) else { return Ok(None) };
        let DomainKind::Ranges(ranges) = &*domain.kind else { return Ok(None) };
        let Some(ends) =
            self.all_exact(domain.expressions())?.filter(|ends| ends.iter().all(|end| end.total))
        else {
            return Ok(None);
        };
        let mut ends = ends.into_iter();
        let ranges = ranges.iter().map(|range| match range {
            RangeExpr::Single(_) => {
                let only = ends.next();
                (only.clone(), only)
            }
            RangeExpr::Between(low, high) => {
                (low.as_ref().and_then(|_| ends.next()), high.as_ref().and_then(|_| ends.next()))
            }
        });
        Ok(Some(ranges.collect()))
    }

    /// Every scalar that `set` holds under any binding.
    pub(super) fn every_scalar(&mut self, set: &Expr) -> Result<IntSet, Halt> {
        let sets = self.under_each_binding(set, |evaluator| evaluator.int_set(set))?;
        Ok(IntSet::from_ranges(sets.iter().flatten().flat_map(|set| set.ranges().to_vec())))
    }
}

/// `member` is in one of the ranges.
fn between(member: &Phrase, ranges: Vec<Ends>) -> Phrase {
    let tests = ranges.into_iter().map(|(low, high)| {
        let is_point = |end: &Phrase| end.values.len() == 1 && end.total;
        if let (Some(low), Some(high)) = (&low, &high)
            && is_point(low)
            && is_point(high)
            && low.values == high.values
        {
            return member.clone().compare(Comparison::Equal, low.clone());
        }
        let above = low.map(|low| low.compare(Comparison::LessEqual, member.clone()));
        let below = high.map(|high| member.clone().compare(Comparison::LessEqual, high));
        Phrase::chain(Fold::And, above.into_iter().chain(below).collect())
    });
    Phrase::chain(Fold::Or, tests.collect())
}

/// `member` is one of `values`.
fn among(member: &Phrase, values: &IntSet) -> Phrase {
    let end = |end: i64| (end != i64::MIN && end != i64::MAX).then(|| Phrase::number(end));
    between(member, values.ranges().iter().map(|&(low, high)| (end(low), end(high))).collect())
}
