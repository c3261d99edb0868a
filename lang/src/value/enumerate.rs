//! Lists the values of a finite domain.
//!
//! Only values of an allowed size are built. Each is paid for first, so a domain that is too
//! large is refused before it fills the memory.

use itertools::Itertools;

use super::{Bounds, Domain, Mapping, Occurrences, Value};
use crate::budget::Budget;
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;

impl Domain {
    /// Every value, ascending.
    pub fn values(&self, control: &Control) -> Result<Vec<Value>, Halt> {
        self.list(&mut Budget::new(control))
    }

    pub(crate) fn list(&self, budget: &mut Budget) -> Result<Vec<Value>, Halt> {
        if !self.is_finite() {
            return Err(Diagnostic::error("an infinite domain cannot be listed").into());
        }
        if self.count_is_exact() {
            budget.store(self.count())?;
        }
        let mut listing = Listing { domain: self, budget, values: vec![] };
        listing.fill()?;
        listing.values.sort();
        Ok(listing.values)
    }

    /// The very number of its values, or `u64::MAX` if they are infinite or more than that.
    pub(crate) fn exact_count(&self, budget: &mut Budget) -> Result<u64, Halt> {
        match self.count_is_exact() {
            true => Ok(self.count()),
            false if !self.is_finite() => Ok(u64::MAX),
            false => Ok(self.list(budget)?.len() as u64),
        }
    }
}

/// The subsets of an ascending list that have an allowed size.
pub(crate) fn subsets(members: &[Value], sizes: Bounds) -> impl Iterator<Item = Vec<Value>> {
    let sizes = sizes.up_to(members.len() as u64);
    sizes.flat_map(|size| members.iter().cloned().combinations(size as usize))
}

/// The rows of so many values out of `targets`.
fn rows(
    targets: &[Value],
    length: usize,
    distinct: bool,
) -> Box<dyn Iterator<Item = Vec<Value>> + '_> {
    let targets = targets.iter().cloned();
    match distinct {
        true => Box::new(targets.permutations(length)),
        false => Box::new(std::iter::repeat_n(targets, length).multi_cartesian_product()),
    }
}

struct Listing<'a> {
    domain: &'a Domain,
    budget: &'a mut Budget,
    values: Vec<Value>,
}

impl Listing<'_> {
    fn fill(&mut self) -> Result<(), Halt> {
        match self.domain {
            Domain::Bool(values) => self.values.extend(values.iter().map(|n| Value::Bool(n != 0))),
            Domain::Int(values) => self.values.extend(values.iter().map(Value::Int)),
            Domain::Tuple(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|part| part.list(self.budget)).try_collect()?;
                self.offer(parts.into_iter().multi_cartesian_product().map(Value::tuple))?;
            }
            Domain::Variant(fields) => {
                for (tag, field) in fields.iter().enumerate() {
                    let values = field.list(self.budget)?;
                    self.offer(values.into_iter().map(|value| Value::Variant(tag, value.into())))?;
                }
            }
            Domain::Matrix { index, entry } => {
                self.budget.store(index.len())?;
                let entries = entry.list(self.budget)?;
                let rows = rows(&entries, index.len() as usize, false);
                self.offer(rows.map(|row| Value::matrix(index.clone(), row)))?;
            }
            Domain::Set { size, member } => self.sets(member, size.unmarked())?,
            Domain::Relation { size, columns, .. } => {
                self.sets(&Domain::Tuple(columns.clone()), *size)?
            }
            Domain::MSet { size, occurrences, member } => {
                let members = member.list(self.budget)?;
                self.multisets(&members, *size, *occurrences, &mut vec![])?;
            }
            Domain::Sequence { size, mapping, entry } => self.sequences(entry, *size, *mapping)?,
            Domain::Function { size, mapping, from, to } => {
                self.functions(from, to, *size, *mapping)?
            }
            Domain::Partition { parts, part_size, member, .. } => {
                let members = member.list(self.budget)?;
                self.partitions(&members, *parts, *part_size, &mut vec![])?;
            }
            Domain::Permutation { moved, point } => self.permutations(point, *moved)?,
        }
        Ok(())
    }

    /// Keeps the candidates that have the domain's attributes.
    fn offer(&mut self, candidates: impl IntoIterator<Item = Value>) -> Result<(), Halt> {
        for candidate in candidates {
            self.budget.store(candidate.member_count() as u64 + 1)?;
            self.budget.weigh(&candidate)?;
            if self.domain.check_attributes(&candidate, Occurrences::OfAll).is_ok() {
                self.values.push(candidate);
            }
        }
        Ok(())
    }

    fn sets(&mut self, member: &Domain, size: Bounds) -> Result<(), Halt> {
        let members = if size.max > 0 { member.list(self.budget)? } else { vec![] };
        self.offer(subsets(&members, size).map(|members| Value::Set(members.into())))
    }

    /// Extends `chosen` in every way by some of `members`, one member a level.
    fn multisets(
        &mut self,
        members: &[Value],
        size: Bounds,
        each: Bounds,
        chosen: &mut Vec<Value>,
    ) -> Result<(), Halt> {
        let before = chosen.len();
        if members.is_empty() || each.contains(0) {
            self.offer([Value::MSet(chosen.as_slice().into())])?;
        }
        let room = size.max.saturating_sub(before as i64);
        let skippable = if each.contains(0) { members.len() } else { 1 };
        for (position, member) in
            members.iter().enumerate().take(if room > 0 { skippable } else { 0 })
        {
            let later = &members[position + 1..];
            let later_most = each.max.saturating_mul(later.len() as i64);
            let needed = (size.min - before as i64).saturating_sub(later_most);
            self.budget.spend(1)?;
            for count in each.and(Bounds { min: needed.max(1), max: room }).up_to(u64::MAX) {
                self.budget.store(count)?;
                chosen.resize(before + count as usize, member.clone());
                self.multisets(later, size, each, chosen)?;
                chosen.truncate(before);
            }
        }
        Ok(())
    }

    fn sequences(&mut self, entry: &Domain, size: Bounds, mapping: Mapping) -> Result<(), Halt> {
        let entries = entry.list(self.budget)?;
        let limited = mapping.injective || entries.is_empty();
        for length in size.up_to(if limited { entries.len() as u64 } else { u64::MAX }) {
            self.budget.store(length)?;
            let rows = rows(&entries, length as usize, mapping.injective);
            self.offer(rows.map(|row| Value::Sequence(row.into())))?;
        }
        Ok(())
    }

    fn functions(
        &mut self,
        from: &Domain,
        to: &Domain,
        size: Bounds,
        mapping: Mapping,
    ) -> Result<(), Halt> {
        let (sources, targets) = (from.list(self.budget)?, to.list(self.budget)?);
        let least_for =
            |needed: bool, values: &[Value]| if needed { values.len() as i64 } else { 0 };
        let size = size.and(Bounds {
            min: least_for(mapping.total, &sources).max(least_for(mapping.surjective, &targets)),
            max: if mapping.injective || targets.is_empty() {
                targets.len() as i64
            } else {
                i64::MAX
            },
        });
        for arguments in subsets(&sources, size) {
            let rows = rows(&targets, arguments.len(), mapping.injective);
            self.offer(
                rows.map(|row| Value::Function(arguments.iter().cloned().zip(row).collect())),
            )?;
        }
        Ok(())
    }

    /// Extends `chosen` in every way by parts that hold the rest of the members.
    fn partitions(
        &mut self,
        rest: &[Value],
        parts: Bounds,
        size: Bounds,
        chosen: &mut Vec<Value>,
    ) -> Result<(), Halt> {
        let Some((first, others)) = rest.split_first() else {
            return self.offer([Value::set(chosen.iter().cloned())]);
        };
        let later_parts = parts.max.saturating_sub(chosen.len() as i64 + 1);
        if later_parts < 0 || size.max < 1 {
            return Ok(());
        }
        let needed = (rest.len() as i64).saturating_sub(later_parts.saturating_mul(size.max));
        for companions in
            subsets(others, Bounds { min: needed.max(size.min).max(1) - 1, max: size.max - 1 })
        {
            self.budget.store(rest.len() as u64)?;
            let left = others.iter().filter(|other| companions.binary_search(other).is_err());
            let left = left.cloned().collect_vec();
            chosen.push(Value::set(companions.into_iter().chain([first.clone()])));
            self.partitions(&left, parts, size, chosen)?;
            chosen.pop();
        }
        Ok(())
    }

    fn permutations(&mut self, point: &Domain, moved: Bounds) -> Result<(), Halt> {
        for points in subsets(&point.list(self.budget)?, moved) {
            for images in rows(&points, points.len(), true) {
                self.budget.spend(points.len() as u64)?;
                if points.iter().zip(&images).all(|(point, image)| point != image) {
                    self.offer([Value::Permutation(points.iter().cloned().zip(images).collect())])?;
                }
            }
        }
        Ok(())
    }
}
