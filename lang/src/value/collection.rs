//! Looking inside compound values. A value of the wrong shape reads as empty.

use rustc_hash::FxHashSet;

use super::{Matrix, Value};

impl Value {
    pub(crate) fn pair(first: Value, second: Value) -> Self {
        Value::Tuple([first, second].into())
    }

    /// The fields of a tuple, the entries of a matrix or sequence, or the members of a (multi)set.
    pub fn items(&self) -> &[Value] {
        match self {
            Value::Tuple(items)
            | Value::Set(items)
            | Value::MSet(items)
            | Value::Sequence(items) => items,
            Value::Matrix(matrix) => &matrix.entries,
            _ => &[],
        }
    }

    /// The mappings of a function, or the moved points of a permutation with their images.
    pub(crate) fn pairs(&self) -> &[(Value, Value)] {
        match self {
            Value::Function(pairs) | Value::Permutation(pairs) => pairs,
            _ => &[],
        }
    }

    pub fn member_count(&self) -> usize {
        self.items().len() + self.pairs().len()
    }

    /// What a generator yields at that position, from 0.
    pub(crate) fn member(&self, position: usize) -> Value {
        match self {
            Value::Function(pairs) | Value::Permutation(pairs) => {
                let (argument, image) = pairs[position].clone();
                Value::pair(argument, image)
            }
            Value::Sequence(entries) => {
                Value::pair(Value::Int(position as i64 + 1), entries[position].clone())
            }
            _ => self.items()[position].clone(),
        }
    }

    /// What a generator yields.
    pub fn members(&self) -> impl Iterator<Item = Value> + '_ {
        (0..self.member_count()).map(|position| self.member(position))
    }

    pub(crate) fn has_member(&self, member: &Value) -> bool {
        match (self, member.items()) {
            (Value::Set(members) | Value::MSet(members), _) => {
                members.binary_search(member).is_ok()
            }
            (Value::Matrix(matrix), _) => matrix.entries.contains(member),
            (_, [argument, image]) => self.mapped(argument) == Some(image),
            _ => false,
        }
    }

    /// What a function or sequence has at `argument`, or where a permutation moves it, if it does.
    pub(crate) fn mapped(&self, argument: &Value) -> Option<&Value> {
        if let Value::Sequence(entries) = self {
            return entries.get(usize::try_from(argument.as_int()?).ok()?.checked_sub(1)?);
        }
        let pairs = self.pairs();
        // Most arguments are consecutive integers, whose places need no search.
        if let (Value::Int(wanted), Some((Value::Int(first), _))) = (argument, pairs.first())
            && let Some((Value::Int(found), image)) =
                pairs.get(wanted.wrapping_sub(*first) as usize)
            && found == wanted
        {
            return Some(image);
        }
        pairs.binary_search_by(|pair| pair.0.cmp(argument)).ok().map(|found| &pairs[found].1)
    }

    /// The result of applying a function, sequence or permutation.
    pub fn image<'v>(&'v self, argument: &'v Value) -> Option<&'v Value> {
        self.mapped(argument).or(matches!(self, Value::Permutation(_)).then_some(argument))
    }

    /// The values that a function, sequence or permutation takes, with repeats.
    pub(crate) fn images(&self) -> impl Iterator<Item = &Value> {
        self.items().iter().chain(self.pairs().iter().map(|pair| &pair.1))
    }

    /// The cycles of a permutation, each starting at its least point.
    pub(crate) fn cycles(&self) -> Vec<Vec<&Value>> {
        let mut seen = FxHashSet::default();
        let cycles = self.pairs().iter().map(|(start, _)| {
            let orbit = std::iter::successors(Some(start), |point| self.mapped(point));
            orbit.take_while(|point| seen.insert(*point)).collect::<Vec<_>>()
        });
        cycles.filter(|cycle| !cycle.is_empty()).collect()
    }

    /// The permutation with these cycles, or a point that is repeated in them.
    pub(crate) fn from_cycles(cycles: &[Value]) -> Result<Value, &Value> {
        if let Some(point) = first_repeat(cycles.iter().flat_map(Value::items)) {
            return Err(point);
        }
        Ok(Value::permutation(cycles.iter().flat_map(|cycle| {
            let points = cycle.items().iter().cloned();
            points.clone().zip(points.cycle().skip(1))
        })))
    }
}

impl Matrix {
    pub(crate) fn get(&self, index: i64) -> Option<&Value> {
        self.entries.get(self.index.position(index)?)
    }
}

/// The first value that is equal to an earlier one.
pub(crate) fn first_repeat<'v>(values: impl IntoIterator<Item = &'v Value>) -> Option<&'v Value> {
    let mut seen = FxHashSet::default();
    values.into_iter().find(|value| !seen.insert(*value))
}

/// Each value of a sorted list, with how often it occurs.
pub(crate) fn tally(sorted: &[Value]) -> impl Iterator<Item = (&Value, i64)> {
    sorted.chunk_by(Value::eq).map(|run| (&run[0], run.len() as i64))
}
