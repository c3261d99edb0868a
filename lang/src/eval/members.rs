//! What a generator visits, one member at a time.

use std::ops::{Range, RangeInclusive};

use itertools::{Combinations, Itertools};

use crate::value::{IntSet, Value};

/// The members of a collection, in a generator's order. Ranges and subsets are not listed ahead.
#[derive(Clone, Debug)]
pub struct Members(Source);

#[derive(Clone, Debug)]
enum Source {
    Scalars { current: RangeInclusive<i64>, later: std::vec::IntoIter<(i64, i64)>, booleans: bool },
    Stored(Value, Range<usize>),
    Subsets(Value, Box<Combinations<Range<usize>>>),
}

impl Members {
    pub(super) fn of_scalars(scalars: &IntSet, booleans: bool) -> Self {
        let (&(low, high), later) = scalars.ranges().split_first().unwrap_or((&(1, 0), &[]));
        Self(Source::Scalars { current: low..=high, later: Vec::from(later).into_iter(), booleans })
    }

    /// Those that are among some ascending values. `None` unless it is a set that is yet to start.
    pub(super) fn among(&self, values: &[Value]) -> Option<Self> {
        let has = |value: &&Value| match (&self.0, value.as_int()) {
            (Source::Scalars { current, later, .. }, Some(number)) => {
                let later = later.as_slice();
                let range = later.get(later.partition_point(|range| range.1 < number));
                current.contains(&number) || range.is_some_and(|range| range.0 <= number)
            }
            (Source::Stored(set, _), _) => set.has_member(value),
            _ => false,
        };
        let is_set = matches!(self.0, Source::Scalars { .. } | Source::Stored(Value::Set(_), _));
        is_set.then(|| Value::Set(values.iter().filter(has).cloned().collect()).into())
    }

    /// Those that are in `allowed`. `None` unless they are ranges of scalars.
    pub(super) fn within(&self, allowed: &IntSet) -> Option<Self> {
        let Source::Scalars { current, later, booleans } = &self.0 else { return None };
        let all = IntSet::from_ranges(later.clone().chain([(*current.start(), *current.end())]));
        Some(Self::of_scalars(&all.intersection(allowed), *booleans))
    }

    pub(super) fn of_subsets(set: Value, size: i64) -> Self {
        match usize::try_from(size).ok().filter(|&size| size <= set.member_count()) {
            Some(size) => {
                let choices = (0..set.member_count()).combinations(size);
                Self(Source::Subsets(set, Box::new(choices)))
            }
            None => Self(Source::Stored(set, 0..0)),
        }
    }
}

impl From<Value> for Members {
    fn from(collection: Value) -> Self {
        let positions = 0..collection.member_count();
        Self(Source::Stored(collection, positions))
    }
}

impl Iterator for Members {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        match &mut self.0 {
            Source::Scalars { current, later, booleans } => {
                let number = current.next().or_else(|| {
                    *current = later.next().map(|(low, high)| low..=high)?;
                    current.next()
                })?;
                Some(if *booleans { Value::Bool(number != 0) } else { Value::Int(number) })
            }
            Source::Stored(collection, positions) => Some(collection.member(positions.next()?)),
            Source::Subsets(set, choices) => Some(Value::Set(
                choices.next()?.into_iter().map(|chosen| set.member(chosen)).collect(),
            )),
        }
    }

    /// The lower bound is exact, unless it saturates.
    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.0 {
            Source::Scalars { current, later, .. } => {
                let widths = later.as_slice().iter().map(|&(low, high)| (low..=high).size_hint().0);
                let count = widths.fold(current.size_hint().0, usize::saturating_add);
                (count, (count < usize::MAX).then_some(count))
            }
            Source::Stored(_, positions) => positions.size_hint(),
            Source::Subsets(_, choices) => choices.size_hint(),
        }
    }
}
