//! The properties that a relation may have, such as being transitive.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Value;
use crate::types::AttributeKind;

/// Tuples in ascending order.
#[derive(Clone, Copy)]
pub(crate) struct Relation<'a>(pub(crate) &'a [Value]);

impl<'a> Relation<'a> {
    /// The tuples whose first fields are `prefix`.
    pub(crate) fn starting_with(self, prefix: &[Value]) -> &'a [Value] {
        let from = &self.0[self.0.partition_point(|tuple| tuple.items() < prefix)..];
        &from[..from.partition_point(|tuple| tuple.items().starts_with(prefix))]
    }

    /// The values in one column, ascending, with repeats.
    pub(crate) fn column(self, column: usize) -> Vec<Value> {
        self.0.iter().filter_map(|tuple| tuple.items().get(column)).cloned().sorted().collect()
    }

    fn pairs(self) -> impl Iterator<Item = (&'a Value, &'a Value)> {
        self.0.iter().filter_map(|tuple| tuple.items().iter().collect_tuple())
    }

    fn relates(self, x: &Value, y: &Value) -> bool {
        self.0.binary_search_by(|tuple| tuple.items().iter().cmp([x, y])).is_ok()
    }

    /// Whether, for each pair, the successors of the side that `order` puts first are all
    /// successors of the other. Rows of bits make this quick on a dense relation.
    fn successors_nest(self, order: fn(usize, usize) -> (usize, usize)) -> bool {
        let mut numbers = FxHashMap::default();
        let mut number = |value| {
            let next = numbers.len();
            *numbers.entry(value).or_insert(next)
        };
        let pairs = self.pairs().map(|(x, y)| (number(x), number(y))).sorted().collect_vec();
        // Each row keeps only the words that have a bit set, each with its place.
        let mut rows = vec![Vec::<(usize, u64)>::new(); numbers.len()];
        for &(x, y) in &pairs {
            match rows[x].last_mut() {
                Some((place, bits)) if *place == y / 64 => *bits |= 1 << (y % 64),
                _ => rows[x].push((y / 64, 1 << (y % 64))),
            }
        }
        pairs.into_iter().map(|(x, y)| order(x, y)).all(|(inner, outer)| {
            rows[inner].iter().all(|(place, bits)| {
                let found = rows[outer].binary_search_by_key(place, |word| word.0);
                found.is_ok_and(|found| bits & !rows[outer][found].1 == 0)
            })
        })
    }

    /// Whether a binary relation has a property from `Reflexive` to `Euclidean`, over a carrier
    /// of `size` values that `carries` recognises.
    pub(crate) fn has(
        self,
        property: AttributeKind,
        size: u64,
        carries: impl Fn(&Value) -> bool,
    ) -> bool {
        let mut pairs = self.pairs();
        match property {
            AttributeKind::Reflexive => {
                pairs.filter(|(x, y)| x == y && carries(x)).count() as u64 == size
            }
            AttributeKind::Connex => {
                let counts = |x, y| x < y || !self.relates(y, x);
                let linked = pairs.filter(|&(x, y)| carries(x) && carries(y) && counts(x, y));
                linked.count() as u64 == size.saturating_mul(size.saturating_sub(1)) / 2
            }
            AttributeKind::Irreflexive => pairs.all(|(x, y)| x != y),
            AttributeKind::Coreflexive => pairs.all(|(x, y)| x == y),
            AttributeKind::Symmetric => pairs.all(|(x, y)| self.relates(y, x)),
            AttributeKind::AntiSymmetric => pairs.all(|(x, y)| x == y || !self.relates(y, x)),
            AttributeKind::ASymmetric => pairs.all(|(x, y)| !self.relates(y, x)),
            AttributeKind::Transitive => self.successors_nest(|x, y| (y, x)),
            AttributeKind::Euclidean => self.successors_nest(|x, y| (x, y)),
            _ => false,
        }
    }
}
