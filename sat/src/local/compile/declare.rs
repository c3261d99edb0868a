//! Gives each decision variable its layout, its symbolic value, and the constraints of its domain.

use std::rc::Rc;

use essence_lang::spec::{AttributeKind, Comparison, Op, Type};
use essence_lang::value::{Bounds, Domain, IntSet, Mapping, Value};
use itertools::Itertools;

use super::tabulate::address;
use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::{Id, Term};
use crate::local::layout::{Layout, Slot};
use crate::local::problem::{Family, Sequence};

/// The most values of a domain that are listed, to have a variable for each.
const MOST_KEYS: u64 = 1_100_000;
const MOST_SLOTS: u64 = 400;
/// A collection with no bound on its size and too many possible members gets so many slots.
const UNBOUNDED_SLOTS: u64 = 64;

/// Where a value is, within the decision variables.
#[derive(Clone, Default)]
pub(super) struct Site {
    /// The `find`, then the fields on the way. Variables with one path are a family.
    path: Vec<usize>,
    /// The indices on the way.
    at: Vec<i64>,
}

impl Site {
    pub(super) fn field(&self, number: usize) -> Self {
        Self { path: [&self.path[..], &[number]].concat(), at: self.at.clone() }
    }

    fn at(&self, index: i64) -> Self {
        Self { path: self.path.clone(), at: [&self.at[..], &[index]].concat() }
    }

    /// A tuple of scalars counts as an index for each.
    fn at_key(&self, key: &Value, position: usize) -> Self {
        let fields =
            if matches!(key, Value::Tuple(_)) { key.items() } else { std::slice::from_ref(key) };
        let indices: Option<Vec<i64>> = fields.iter().map(Value::as_int).collect();
        let at = [&self.at[..], &indices.unwrap_or(vec![position as i64])].concat();
        Self { path: self.path.clone(), at }
    }
}

/// A value, with what must hold for it to be in its domain.
pub(super) struct Declared {
    pub(super) layout: Layout,
    pub(super) value: Symbolic,
    pub(super) laws: Vec<Term>,
}

/// Slots, whether each is in use, and what it holds.
#[derive(Default)]
struct Row {
    slots: Vec<Slot>,
    used: Vec<Term>,
    held: Vec<Symbolic>,
    laws: Vec<Term>,
}

impl Row {
    fn members(&self) -> Vec<(Term, Symbolic)> {
        self.used.iter().copied().zip(self.held.iter().cloned()).collect()
    }
}

fn most(bounds: Bounds) -> u64 {
    bounds.max.max(0).unsigned_abs()
}

impl Compiler<'_> {
    fn cell(&mut self, values: &IntSet, site: &Site) -> Compiled<Term> {
        self.spend()?;
        if values.is_empty() {
            return Err(Stop::Unsupported);
        }
        let term = self.graph.variable(values);
        let fresh = self.families.len();
        let family = *self.family_numbers.entry(site.path.clone()).or_insert(fresh);
        self.families.resize_with(self.families.len().max(family + 1), Family::default);
        self.families[family].members.push((term.node, site.at.clone()));
        Ok(term)
    }

    fn listed(&mut self, domain: &Domain) -> Compiled<Rc<[Value]>> {
        if domain.count() > MOST_KEYS {
            return Err(Stop::Unsupported);
        }
        if !self.listings.contains_key(domain) {
            self.listings.insert(domain.clone(), domain.values(self.control)?.into());
        }
        Ok(self.listings[domain].clone())
    }

    fn counted(&mut self, counts: &[Term], bounds: Bounds) -> Term {
        if bounds.min == 0 && bounds.max == i64::MAX {
            return Term::TRUE;
        }
        let total = self.graph.sum(counts.iter().copied());
        match bounds.min == bounds.max {
            true => self.graph.is(total, bounds.min),
            false => self.graph.between(total, bounds.min, bounds.max),
        }
    }

    pub(super) fn declare(
        &mut self,
        domain: &Domain,
        ty: &Type,
        site: &Site,
    ) -> Compiled<Declared> {
        let inner = ty.parts().pop().unwrap_or(Type::Any);
        let plain = |layout, value| Declared { layout, value, laws: vec![] };
        match domain {
            Domain::Bool(values) | Domain::Int(values) => {
                let term = self.cell(values, site)?;
                Ok(plain(Layout::Scalar(term.node), Symbolic::Scalar(term)))
            }
            Domain::Variant(_) => {
                let values = self.listed(domain)?;
                let term = self.cell(&IntSet::range(0, values.len() as i64 - 1), site)?;
                Ok(plain(Layout::Listed(term.node, values.clone()), Symbolic::Picked(term, values)))
            }
            Domain::Tuple(fields) => {
                let mut row = Row::default();
                for (number, (field, ty)) in fields.iter().zip(ty.parts()).enumerate() {
                    self.add_slot(&mut row, field, &ty, &site.field(number), false)?;
                }
                let layout = Layout::Tuple(row.slots.into_iter().map(|it| it.held).collect());
                Ok(Declared { layout, value: Symbolic::Tuple(row.held.into()), laws: row.laws })
            }
            Domain::Matrix { index, entry } => {
                let mut row = Row::default();
                for at in index.iter() {
                    self.add_slot(&mut row, entry, &inner, &site.at(at), false)?;
                }
                let entries = row.slots.into_iter().map(|it| it.held).collect();
                let value = Symbolic::matrix(index.clone(), row.held);
                Ok(Declared {
                    layout: Layout::Matrix(index.clone(), entries),
                    value,
                    laws: row.laws,
                })
            }
            Domain::Set { size, member } if domain.is_tree() => {
                let mut all =
                    self.collection(Bounds { min: 0, max: i64::MAX }, None, member, ty, site)?;
                let vertices = self.listed(member.parts().first().ok_or(Stop::Unsupported)?)?;
                let count = self.size(&all.value, ty)?;
                all.laws.push(self.counted(&[count], size.unmarked()));
                all.laws.push(self.graph.is(count, (vertices.len() as i64 - 1).max(0)));
                all.laws.push(self.spans(&all.value, &vertices)?);
                Ok(all)
            }
            Domain::Set { size, member } => self.collection(*size, None, member, ty, site),
            Domain::MSet { size, occurrences, member } => {
                self.collection(*size, Some(*occurrences), member, ty, site)
            }
            Domain::Relation { size, properties, partners, columns } => {
                let mut all =
                    self.collection(*size, None, &Domain::Tuple(columns.clone()), ty, site)?;
                for &property in properties {
                    all.laws.push(self.property(&all.value, ty, property, &columns[0])?);
                }
                let members = self.members(&all.value)?;
                for (column, bounds) in partners.iter().enumerate() {
                    if (bounds.min, bounds.max) != (0, i64::MAX) {
                        let entries = self.projected(&members.members, column)?;
                        let ty = &ty.parts()[column];
                        all.laws.extend(self.tallied(&entries, &columns[column], ty, *bounds)?);
                    }
                }
                Ok(all)
            }
            Domain::Sequence { size, mapping, entry } => {
                self.sequence(*size, *mapping, entry, &inner, site)
            }
            Domain::Function { size, mapping, from, to } => {
                self.function(*size, *mapping, [from, to], ty, site)
            }
            Domain::Permutation { moved, point } => {
                let mapping = Mapping { total: true, injective: true, surjective: false };
                let any = Bounds { min: 0, max: i64::MAX };
                let mut all = self.function(any, mapping, [point, point], ty, site)?;
                let Symbolic::Keyed(keyed) = &all.value else { return Err(Stop::Unsupported) };
                let images = keyed.images.clone().unwrap_or_default();
                let mut moves = vec![];
                for (key, image) in keyed.keys.iter().zip(&images) {
                    moves.push(!self.equal(&Symbolic::Known(key.clone()), image, &inner)?);
                }
                all.laws.push(self.counted(&moves, *moved));
                Ok(Declared { value: Symbolic::mapping(keyed.keys.clone(), moves, images), ..all })
            }
            Domain::Partition { parts, part_size, regular, member } => {
                self.partition(*parts, *part_size, *regular, member, site)
            }
        }
    }

    /// An optional scalar is absent when its variable is one below its least value, and an optional
    /// sequence that cannot be empty is absent when it is. Anything else has a flag, and an absent
    /// set is also empty, so that adding a member is all it takes to bring one in.
    fn add_slot(
        &mut self,
        row: &mut Row,
        domain: &Domain,
        ty: &Type,
        site: &Site,
        is_optional: bool,
    ) -> Compiled<()> {
        let (all, usage) = match domain {
            _ if !is_optional => (self.declare(domain, ty, site)?, None),
            Domain::Int(values) if let Some(least) = values.first() => {
                let absent = least.saturating_sub(1);
                let gaps = IntSet::range(least, i64::MAX).difference(values);
                let padded = Domain::Int(IntSet::range(absent, i64::MAX).difference(&gaps));
                let all = self.declare(&padded, ty, site)?;
                let Layout::Scalar(id) = all.layout else { return Err(Stop::Unsupported) };
                (all, Some((id, least)))
            }
            Domain::Sequence { size, mapping, entry }
                if size.min > 0 && size.max > 0 && matches!(**entry, Domain::Int(_)) =>
            {
                let inner = ty.parts().pop().unwrap_or(Type::Any);
                let mut all =
                    self.sequence(Bounds { min: 0, ..*size }, *mapping, entry, &inner, site)?;
                let (Layout::Images(_, slots), Symbolic::Keyed(keyed)) = (&all.layout, &all.value)
                else {
                    return Err(Stop::Unsupported);
                };
                all.laws.push(*keyed.counts.get(size.min as usize - 1).unwrap_or(&Term::FALSE));
                let usage = slots.first().ok_or(Stop::Unsupported)?.usage;
                (all, usage)
            }
            Domain::Set { size, .. } | Domain::MSet { size, .. }
                if size.max > 0 && !domain.is_tree() =>
            {
                let flag = self.cell(&IntSet::range(0, 1), &site.field(usize::MAX))?;
                let mut emptiable = domain.clone();
                if let Domain::Set { size, .. } | Domain::MSet { size, .. } = &mut emptiable {
                    size.min = 0;
                }
                let mut all = self.declare(&emptiable, ty, site)?;
                let count = self.size(&all.value, ty)?;
                let is_filled = self.is_positive(count);
                all.laws.push(self.graph.at_most([(-count).plus(size.min)]));
                row.laws.push(match size.min {
                    0 => self.graph.any([flag, !is_filled]),
                    _ => self.graph.is_zero([flag, -is_filled]),
                });
                (all, Some((flag.node, 1)))
            }
            _ => {
                let flag = self.cell(&IntSet::range(0, 1), &site.field(usize::MAX))?;
                (self.declare(domain, ty, site)?, Some((flag.node, 1)))
            }
        };
        let used = self.is_used(usage);
        row.laws.extend(all.laws.into_iter().map(|law| self.graph.any([!used, law])));
        row.slots.push(Slot { usage, held: all.layout });
        row.used.push(used);
        row.held.push(all.value);
        Ok(())
    }

    fn is_used(&mut self, usage: Option<(Id, i64)>) -> Term {
        usage.map_or(Term::TRUE, |(id, least)| self.graph.at_most([(-Term::of(id)).plus(least)]))
    }

    /// A set or relation, or a multiset if it has `occurrences`.
    fn collection(
        &mut self,
        size: Bounds,
        occurrences: Option<Bounds>,
        member: &Domain,
        ty: &Type,
        site: &Site,
    ) -> Compiled<Declared> {
        let each = occurrences.unwrap_or(Bounds { min: 0, max: 1 });
        let (count, inner) = (member.count(), ty.member().unwrap_or(Type::Any));
        let is_flat = member.parts().iter().all(|part| part.scalars().is_some())
            && matches!(member, Domain::Int(_) | Domain::Bool(_) | Domain::Tuple(_));
        // Slots cost less when few of many possible members are there at once.
        let sparseness = if is_flat { 500 } else { 4 };
        if count <= MOST_KEYS && count <= most(size).saturating_mul(sparseness) {
            let keys = self.listed(member)?;
            let values = IntSet::range(each.min, each.max.min(size.max));
            let cells =
                keys.iter().enumerate().map(|(at, key)| self.cell(&values, &site.at_key(key, at)));
            let counts = cells.collect::<Compiled<Vec<_>>>()?;
            let layout = Layout::Counts(keys.clone(), counts.iter().map(|it| it.node).collect());
            let laws = vec![self.counted(&counts, size)];
            return Ok(Declared { layout, value: Symbolic::keyed(keys, counts), laws });
        }
        let mut row = self.slots(size, member, &inner, site)?;
        let members = row.members();
        match occurrences {
            None => row.laws.push(self.all_differ(&members, &inner)?),
            Some(Bounds { min: 0, max }) if max >= size.max => {}
            Some(each) => row.laws.extend(self.tallied(&members, member, &inner, each)?),
        }
        let value = Symbolic::bag(members, false);
        Ok(Declared { layout: Layout::Slots(row.slots), value, laws: row.laws })
    }

    fn slots(&mut self, size: Bounds, member: &Domain, ty: &Type, site: &Site) -> Compiled<Row> {
        let room = if size.max == i64::MAX { UNBOUNDED_SLOTS } else { most(size).min(MOST_SLOTS) };
        let room = room.max(size.min.unsigned_abs());
        let mut row = Row::default();
        for at in 0..room {
            self.add_slot(&mut row, member, ty, &site.at(at as i64), size.min < size.max)?;
        }
        row.laws.push(self.counted(&row.used, size));
        Ok(row)
    }

    /// That each value of the domain is among the members so often.
    fn tallied(
        &mut self,
        members: &[(Term, Symbolic)],
        domain: &Domain,
        ty: &Type,
        bounds: Bounds,
    ) -> Compiled<Vec<Term>> {
        let bag = Symbolic::bag(members.to_vec(), false);
        let whole = Type::MSet(ty.clone().into());
        let mut laws = vec![];
        for value in self.listed(domain)?.iter() {
            let count = self.frequency(&bag, &whole, &Symbolic::Known(value.clone()))?;
            laws.push(self.counted(&[count], bounds));
        }
        Ok(laws)
    }

    fn property(
        &mut self,
        relation: &Symbolic,
        ty: &Type,
        property: AttributeKind,
        carrier: &Domain,
    ) -> Compiled<Term> {
        use AttributeKind::*;
        let points = self.listed(carrier)?;
        let arity = match property {
            Reflexive | Irreflexive => 1,
            Transitive | Euclidean => 3,
            _ => 2,
        };
        if !matches!(relation, Symbolic::Keyed(_)) {
            let mut operands = vec![(relation.clone(), ty.clone())];
            if matches!(property, Reflexive | Connex) {
                let set = Symbolic::Known(Value::set(points.iter().cloned()));
                operands.push((set, Type::Set(ty.parts()[0].clone().into())));
            }
            return self.evaluated_on(&Op::Has(property), &operands, &Type::Bool);
        }
        let mut laws = vec![];
        for chosen in std::iter::repeat_n(points.iter(), arity).multi_cartesian_product() {
            self.spend()?;
            let mut has = |a: usize, b: usize| {
                let pair = Value::tuple([chosen[a].clone(), chosen[b].clone()]);
                self.frequency(relation, ty, &Symbolic::Known(pair))
            };
            let is_loop = Term::constant((chosen[0] == chosen[arity - 1]).into());
            let clause = match property {
                Reflexive => vec![has(0, 0)?],
                Irreflexive => vec![!has(0, 0)?],
                Coreflexive => vec![is_loop, !has(0, 1)?],
                Symmetric => vec![!has(0, 1)?, has(1, 0)?],
                AntiSymmetric => vec![is_loop, !has(0, 1)?, !has(1, 0)?],
                ASymmetric => vec![!has(0, 1)?, !has(1, 0)?],
                Connex => vec![is_loop, has(0, 1)?, has(1, 0)?],
                Transitive => vec![!has(0, 1)?, !has(1, 2)?, has(0, 2)?],
                Euclidean => vec![!has(0, 1)?, !has(0, 2)?, has(1, 2)?],
                _ => return Err(Stop::Unsupported),
            };
            laws.push(self.graph.any(clause));
        }
        Ok(self.graph.all(laws))
    }

    fn onto(&mut self, images: &[(Term, Symbolic)], to: &Domain, ty: &Type) -> Compiled<Vec<Term>> {
        self.tallied(images, to, ty, Bounds { min: 1, max: i64::MAX })
    }

    fn sequence(
        &mut self,
        size: Bounds,
        mapping: Mapping,
        entry: &Domain,
        ty: &Type,
        site: &Site,
    ) -> Compiled<Declared> {
        let longest = if mapping.injective { most(size).min(entry.count()) } else { most(size) };
        let is_full = mapping.injective && mapping.surjective && longest == entry.count();
        let shortest = if is_full { size.min.max(longest as i64) } else { size.min };
        let is_padded = matches!(entry, Domain::Int(_)) && shortest < longest as i64;
        let mut row = Row::default();
        for at in 1..=longest {
            self.add_slot(&mut row, entry, ty, &site.at(at as i64), is_padded)?;
        }
        if is_padded {
            let ids = row.slots.iter().filter_map(|slot| Some(slot.usage?.0)).collect();
            self.sequences.push(Sequence { slots: ids, is_injective: mapping.injective });
            row.laws.extend(row.used.get((shortest as usize).wrapping_sub(1)));
        } else if shortest != longest as i64 {
            let lengths = IntSet::range(shortest, longest as i64);
            let length = self.cell(&lengths, &site.field(usize::MAX - 1))?;
            // The laws of an unused entry hold too, which rules out no sequence.
            for (slot, at) in row.slots.iter_mut().zip(1..).skip(shortest as usize) {
                slot.usage = Some((length.node, at));
                row.used[at as usize - 1] = self.is_used(slot.usage);
            }
        }
        let members = row.members();
        if mapping.injective && !is_padded {
            row.laws.push(self.all_differ(&members, ty)?);
        }
        if mapping.surjective && !is_full {
            row.laws.extend(self.onto(&members, entry, ty)?);
        }
        let keys = self.listed(&Domain::Int(IntSet::range(1, longest as i64)))?;
        let value = Symbolic::mapping(keys.clone(), row.used, row.held);
        if let (true, Symbolic::Keyed(keyed)) = (mapping.injective, &value) {
            self.caches.injective.insert(address(Rc::as_ptr(keyed)), value.clone());
        }
        Ok(Declared { layout: Layout::Images(keys, row.slots), value, laws: row.laws })
    }

    fn function(
        &mut self,
        size: Bounds,
        mapping: Mapping,
        [from, to]: [&Domain; 2],
        ty: &Type,
        site: &Site,
    ) -> Compiled<Declared> {
        let (parts, count) = (ty.parts(), from.count());
        let (argument, image) = (&parts[0], &parts[parts.len() - 1]);
        let is_dense = count <= MOST_KEYS && count <= most(size).saturating_mul(100);
        let (layout, value, images, mut laws) = if mapping.total || is_dense {
            let (keys, mut row) = (self.listed(from)?, Row::default());
            for (at, key) in keys.iter().enumerate() {
                self.add_slot(&mut row, to, image, &site.at_key(key, at), !mapping.total)?;
            }
            row.laws.push(self.counted(&row.used, size));
            let (images, layout) = (row.members(), Layout::Images(keys.clone(), row.slots));
            (layout, Symbolic::mapping(keys, row.used, row.held), images, row.laws)
        } else {
            let pair = Domain::Tuple(vec![from.clone(), to.clone()]);
            let mut row = self.slots(size, &pair, &ty.member().unwrap_or(Type::Any), site)?;
            let pairs = row.members();
            let (arguments, images) = (self.projected(&pairs, 0)?, self.projected(&pairs, 1)?);
            row.laws.push(self.all_differ(&arguments, argument)?);
            (Layout::Slots(row.slots), Symbolic::bag(pairs, false), images, row.laws)
        };
        if mapping.injective {
            laws.push(self.all_differ(&images, image)?);
        }
        if mapping.surjective && !(mapping.injective && mapping.total && count == to.count()) {
            laws.extend(self.onto(&images, to, image)?);
        }
        Ok(Declared { layout, value, laws })
    }

    fn partition(
        &mut self,
        parts: Bounds,
        part_size: Bounds,
        is_regular: bool,
        member: &Domain,
        site: &Site,
    ) -> Compiled<Declared> {
        let elements = self.listed(member)?;
        let room = parts.max.min(elements.len() as i64 / part_size.min.max(1)).max(1);
        let numbers =
            (0..elements.len()).map(|at| self.cell(&IntSet::range(1, room), &site.at(at as i64)));
        let numbers = numbers.collect::<Compiled<Vec<_>>>()?;
        let (mut members, mut sizes, mut laws) = (vec![], vec![], vec![]);
        for part in 1..=room {
            self.spend()?;
            let flags = numbers.iter().map(|&number| self.graph.is(number, part)).collect_vec();
            let size = self.graph.sum(flags.iter().copied());
            let used = self.graph.compare(Comparison::Greater, size, Term::constant(0));
            let fits = self.counted(&[size], part_size);
            laws.push(if parts.min == room { fits } else { self.graph.any([!used, fits]) });
            members.push((used, Symbolic::keyed(elements.clone(), flags)));
            sizes.push(size);
        }
        let used = members.iter().map(|member| member.0).collect_vec();
        laws.push(self.counted(&used, parts));
        if is_regular {
            let largest = self.graph.max(sizes.iter().copied());
            for (&used, &size) in used.iter().zip(&sizes) {
                let is_full = self.graph.is_zero([size, -largest]);
                laws.push(self.graph.any([!used, is_full]));
            }
        }
        let value = Symbolic::bag(members, false);
        let layout = Layout::Parts(elements.clone(), numbers.iter().map(|it| it.node).collect());
        let images = numbers.into_iter().map(Symbolic::Scalar).collect();
        let numbering =
            Symbolic::mapping(elements.clone(), vec![Term::TRUE; elements.len()], images);
        self.remember_numbering(&value, numbering);
        Ok(Declared { layout, value, laws })
    }
}
