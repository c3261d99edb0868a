//! How many values a domain has, without listing them. Counts saturate at `u64::MAX`.

use super::{Bounds, Domain, Mapping};

fn power(base: u64, exponent: u64) -> u64 {
    // From 64 on, every base has reached 0, 1 or saturation.
    base.saturating_pow(exponent.min(64) as u32)
}

fn binomial(n: u64, k: u64) -> u64 {
    let Some(rest) = n.checked_sub(k) else { return 0 };
    let grow = |ways: u64, i: u64| {
        u64::try_from(u128::from(ways) * u128::from(n - i) / u128::from(i + 1)).ok()
    };
    (0..k.min(rest)).try_fold(1, grow).unwrap_or(u64::MAX)
}

/// The ways to line up `k` out of `n` things.
fn arrangements(n: u64, k: u64) -> u64 {
    if k > n {
        return 0;
    }
    (0..k).try_fold(1u64, |ways, i| ways.checked_mul(n - i)).unwrap_or(u64::MAX)
}

fn assignments(mapping: Mapping, arguments: u64, targets: u64) -> u64 {
    if mapping.injective { arrangements(targets, arguments) } else { power(targets, arguments) }
}

/// Adds up `ways` over the sizes. A sum of very many terms is taken to saturate.
fn over_sizes(sizes: Bounds, most: u64, ways: impl Fn(u64) -> u64) -> u64 {
    const MOST_TERMS: usize = 10_000;
    let add =
        |total: u64, (terms, size)| total.checked_add(ways(size)).filter(|_| terms < MOST_TERMS);
    sizes.up_to(most).enumerate().try_fold(0, add).unwrap_or(u64::MAX)
}

fn product(parts: &[Domain]) -> u64 {
    parts.iter().map(Domain::count).fold(1, u64::saturating_mul)
}

impl Domain {
    /// An upper bound on the number of its values: exact for scalars, tuples and plain sets.
    pub fn count(&self) -> u64 {
        let subsets = |sizes: &Bounds, n| over_sizes(*sizes, n, |k| binomial(n, k));
        match self {
            Domain::Bool(values) | Domain::Int(values) if !values.is_finite() => u64::MAX,
            Domain::Bool(values) | Domain::Int(values) => values.len(),
            Domain::Tuple(parts) => product(parts),
            Domain::Variant(parts) => parts.iter().map(Domain::count).fold(0, u64::saturating_add),
            Domain::Matrix { index, entry } => power(entry.count(), index.len()),
            Domain::Set { size, member } if self.is_tree() => {
                let (size, n) =
                    (size.unmarked(), member.parts().pop().map_or(0, |all| all.count()));
                // Cayley's formula.
                if size.min > size.max { 0 } else { power(n, n.saturating_sub(2)) }
            }
            Domain::Set { size, member } => subsets(size, member.count()),
            Domain::Relation { size, columns, .. } => subsets(size, product(columns)),
            Domain::MSet { size, occurrences, member } => {
                let (n, most) = (member.count(), occurrences.max.max(0).unsigned_abs());
                let ways = |k: u64| binomial(n.saturating_add(k).saturating_sub(1), k);
                over_sizes(*size, n.saturating_mul(most), ways).min(power(most + 1, n))
            }
            Domain::Sequence { size, mapping, entry } => {
                let n = entry.count();
                let longest = if mapping.injective || n == 0 { n } else { u64::MAX };
                over_sizes(*size, longest, |k| assignments(*mapping, k, n))
            }
            Domain::Function { size, mapping, from, to } => {
                let (n, targets) = (from.count(), to.count());
                let ways = |k| binomial(n, k).saturating_mul(assignments(*mapping, k, targets));
                match mapping.total && from.count_is_exact() {
                    true if size.contains(n.try_into().unwrap_or(i64::MAX)) => ways(n),
                    true => 0,
                    false => over_sizes(*size, if targets == 0 { 0 } else { n }, ways),
                }
            }
            Domain::Partition { parts, member, .. } => {
                let n = member.count();
                power(parts.max.max(1).unsigned_abs(), n).min(arrangements(n, n))
            }
            Domain::Permutation { moved, point } => {
                let n = point.count();
                over_sizes(*moved, n, |k| arrangements(n, k)).min(arrangements(n, n))
            }
        }
    }

    /// Whether [`Domain::count`] is the very number of values, unless it saturates.
    pub(crate) fn count_is_exact(&self) -> bool {
        match self {
            Domain::Bool(_) | Domain::Int(_) => true,
            Domain::Tuple(parts) | Domain::Variant(parts) => {
                parts.iter().all(Domain::count_is_exact)
            }
            Domain::Matrix { entry: inner, .. } | Domain::Set { member: inner, .. } => {
                inner.count_is_exact()
            }
            Domain::Sequence { mapping, entry, .. } => {
                !mapping.surjective && entry.count_is_exact()
            }
            Domain::Function { mapping, from, to, .. } => {
                !mapping.surjective && from.count_is_exact() && to.count_is_exact()
            }
            Domain::Relation { properties, partners, columns, .. } => {
                properties.is_empty()
                    && partners.iter().all(|bounds| *bounds == Bounds::ANY)
                    && columns.iter().all(Domain::count_is_exact)
            }
            Domain::MSet { .. } | Domain::Partition { .. } | Domain::Permutation { .. } => false,
        }
    }
}
