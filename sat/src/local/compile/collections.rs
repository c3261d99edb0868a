//! Members, membership, equality and the algebra of symbolic collections.

use std::collections::BTreeMap;
use std::rc::Rc;

use essence_lang::spec::{Comparison, Op, Type};
use essence_lang::value::{IntSet, Value};
use itertools::Itertools;

use super::symbolic::{Bag, Keyed};
use super::tabulate::address;
use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::Term;

/// Scalars within so many values of each other are tallied. Others are compared in pairs.
const WIDEST_TALLY: i64 = 1 << 16;

pub(super) fn member_type(ty: &Type) -> Type {
    ty.member().unwrap_or(Type::Any)
}

fn is_mapping(ty: &Type) -> bool {
    matches!(ty, Type::Function(..) | Type::Sequence(_) | Type::Permutation(_))
}

impl Compiler<'_> {
    pub(super) fn members(&mut self, whole: &Symbolic) -> Compiled<Rc<Bag>> {
        let members: Vec<_> = match whole {
            Symbolic::Bag(bag) => return Ok(bag.clone()),
            Symbolic::Known(value) => {
                value.members().map(|it| (Term::TRUE, Symbolic::Known(it))).collect()
            }
            Symbolic::Matrix(matrix) => {
                matrix.1.iter().map(|it| (Term::TRUE, it.clone())).collect()
            }
            Symbolic::Keyed(keyed) => {
                let counts = keyed.counts.iter().enumerate().filter(|(_, it)| **it != Term::FALSE);
                counts.map(|(at, &count)| (count, keyed.member(at))).collect()
            }
            Symbolic::Picked(index, options) => {
                let longest = options.iter().map(Value::member_count).max().unwrap_or(0);
                let nth = |option: &Value, at| option.members().nth(at);
                let member = |at| {
                    self.steps += options.len() as u64;
                    self.spend()?;
                    let filler =
                        options.iter().find_map(|it| nth(it, at)).ok_or(Stop::Unsupported)?;
                    let has = options.iter().map(|it| (at < it.member_count()).into()).collect();
                    let has = self.graph.add_table(has);
                    let members = options.iter().map(|it| nth(it, at).unwrap_or(filler.clone()));
                    Ok((
                        self.graph.look_up(has, *index),
                        Symbolic::Picked(*index, members.collect()),
                    ))
                };
                (0..longest).map(member).collect::<Compiled<_>>()?
            }
            Symbolic::Scalar(_) | Symbolic::Tuple(_) => return Err(Stop::Unsupported),
        };
        self.steps += members.len() as u64 / 4;
        self.spend()?;
        Ok(Bag { members, is_ordered: true }.into())
    }

    pub(super) fn is_positive(&mut self, count: Term) -> Term {
        match self.graph.bounds(count) {
            (0.., ..=1) => count,
            _ => !self.graph.at_most([count]),
        }
    }

    pub(super) fn size(&mut self, whole: &Symbolic, ty: &Type) -> Compiled<Term> {
        let mut counts = vec![];
        for (count, member) in &self.members(whole)?.members {
            let each = match ty {
                Type::Partition(_) => self.size(member, &member_type(ty))?,
                _ => Term::TRUE,
            };
            counts.push(self.graph.product(*count, each));
        }
        Ok(self.graph.sum(counts))
    }

    /// For each member, how often it is there and equal to `wanted`.
    fn matches(&mut self, whole: &Symbolic, ty: &Type, wanted: &Symbolic) -> Compiled<Vec<Term>> {
        let member = member_type(ty);
        match (whole, wanted) {
            (Symbolic::Keyed(keyed), _) if keyed.images.is_none() => {
                match self.count_of(keyed, wanted, &member) {
                    Err(Stop::Unsupported) => {}
                    count => return Ok(vec![count?]),
                }
            }
            (Symbolic::Known(_) | Symbolic::Picked(..), _) if !is_mapping(ty) => {
                let operands = [(whole.clone(), ty.clone()), (wanted.clone(), member.clone())];
                match self.tabulate(&Op::Freq, &operands, &Type::Int) {
                    Err(Stop::Unsupported) => {}
                    count => return Ok(vec![self.term(&count?)?]),
                }
            }
            _ => {}
        }
        let bag = self.members(whole)?;
        let each = bag.members.iter().map(|(count, other)| {
            let is_equal = self.equal(other, wanted, &member)?;
            Ok(self.graph.product(*count, is_equal))
        });
        each.collect()
    }

    pub(super) fn frequency(
        &mut self,
        whole: &Symbolic,
        ty: &Type,
        of: &Symbolic,
    ) -> Compiled<Term> {
        let matches = self.matches(whole, ty, of)?;
        Ok(self.graph.sum(matches))
    }

    pub(super) fn contains(
        &mut self,
        whole: &Symbolic,
        ty: &Type,
        of: &Symbolic,
    ) -> Compiled<Term> {
        let matches = self.matches(whole, ty, of)?;
        let matches = matches.into_iter().map(|count| self.is_positive(count)).collect_vec();
        Ok(self.graph.any(matches))
    }

    pub(super) fn equal(&mut self, a: &Symbolic, b: &Symbolic, ty: &Type) -> Compiled<Term> {
        self.spend()?;
        if let (Symbolic::Known(a), Symbolic::Known(b)) = (a, b) {
            return Ok(Term::constant((a == b).into()));
        }
        if ty.is_scalar() {
            let (a, b) = (self.term(a)?, self.term(b)?);
            return Ok(self.graph.compare(Comparison::Equal, a, b));
        }
        match self.equal_by_parts(a, b, ty) {
            Err(Stop::Unsupported) => {
                let operands = [a, b].map(|side| (side.clone(), ty.clone()));
                let truth =
                    self.generic(&Op::Compare(Comparison::Equal), &operands, &Type::Bool)?;
                self.term(&truth)
            }
            parts => Ok(self.graph.all(parts?)),
        }
    }

    fn equal_by_parts(&mut self, a: &Symbolic, b: &Symbolic, ty: &Type) -> Compiled<Vec<Term>> {
        let (parts, mut all) = (ty.parts(), vec![]);
        match ty {
            Type::Tuple(_) | Type::Record(_) => {
                for (number, ty) in parts.iter().enumerate() {
                    let (a, b) = (self.field(a, number)?, self.field(b, number)?);
                    all.push(self.equal(&a, &b, ty)?);
                }
            }
            Type::Matrix { entry, .. } => {
                let (a, b) = (self.entries(a)?, self.entries(b)?);
                all.push(Term::constant((a.0 == b.0).into()));
                for (a, b) in a.1.iter().zip(&b.1) {
                    all.push(self.equal(a, b, entry)?);
                }
            }
            Type::Variant(_) => return Err(Stop::Unsupported),
            _ => match (self.as_keyed(a, ty), self.as_keyed(b, ty)) {
                (Some(a), Some(b)) => {
                    for key in a.keys.iter().merge(b.keys.iter()).dedup() {
                        let places = [&a, &b].map(|side| side.find(key));
                        let count = |side: &Keyed, at: Option<usize>| {
                            at.map_or(Term::FALSE, |at| side.counts[at])
                        };
                        let (in_a, in_b) = (count(&a, places[0]), count(&b, places[1]));
                        all.push(self.graph.compare(Comparison::Equal, in_a, in_b));
                        if let ([Some(i), Some(j)], Some(x), Some(y)) =
                            (places, &a.images, &b.images)
                        {
                            let is_same = self.equal(&x[i], &y[j], &parts[parts.len() - 1])?;
                            all.push(self.graph.any([!in_a, is_same]));
                        }
                    }
                }
                _ => all.extend([self.subset(a, b, ty)?, self.subset(b, a, ty)?]),
            },
        }
        Ok(all)
    }

    /// The collection with its keys known, if it is known or already so.
    pub(super) fn as_keyed(&mut self, whole: &Symbolic, ty: &Type) -> Option<Rc<Keyed>> {
        let keyed = match whole {
            Symbolic::Keyed(keyed) => return Some(keyed.clone()),
            Symbolic::Known(value) if is_mapping(ty) => {
                let pairs =
                    value.members().map(|it| (it.items()[0].clone(), it.items()[1].clone()));
                let (keys, images): (Vec<_>, Vec<_>) =
                    pairs.map(|(k, v)| (k, Symbolic::Known(v))).unzip();
                Keyed {
                    counts: vec![Term::TRUE; keys.len()],
                    keys: keys.into(),
                    images: Some(images),
                }
            }
            Symbolic::Known(Value::Set(members) | Value::MSet(members)) => {
                let runs = members.iter().cloned().dedup_with_count();
                let (counts, keys): (Vec<_>, Vec<_>) =
                    runs.map(|(n, it)| (Term::constant(n as i64), it)).unzip();
                Keyed { keys: keys.into(), counts, images: None }
            }
            _ => return None,
        };
        self.steps += keyed.keys.len() as u64 / 4;
        Some(keyed.into())
    }

    pub(super) fn subset(
        &mut self,
        smaller: &Symbolic,
        larger: &Symbolic,
        ty: &Type,
    ) -> Compiled<Term> {
        let mut all = vec![];
        for (count, member) in &self.members(smaller)?.members {
            let is_covered = if matches!(ty, Type::MSet(_)) {
                let (few, many) =
                    (self.frequency(smaller, ty, member)?, self.frequency(larger, ty, member)?);
                self.graph.at_most([few, -many])
            } else {
                self.contains(larger, ty, member)?
            };
            let is_there = self.is_positive(*count);
            all.push(self.graph.any([!is_there, is_covered]));
        }
        Ok(self.graph.all(all))
    }

    /// The set, or the multiset, of these members.
    pub(super) fn collect(
        &mut self,
        members: &[(Term, Symbolic)],
        ty: &Type,
    ) -> Compiled<Symbolic> {
        let (inner, is_set) = (member_type(ty), !matches!(ty, Type::MSet(_)));
        match self.by_value(members, &inner) {
            Err(Stop::Unsupported) => {}
            groups => {
                let (mut keys, mut counts) = (vec![], vec![]);
                for (key, group) in groups? {
                    keys.push(key);
                    let count = self.graph.sum(group);
                    counts.push(if is_set { self.is_positive(count) } else { count });
                }
                return Ok(Symbolic::keyed(keys.into(), counts));
            }
        }
        let mut firsts = members.to_vec();
        for (at, (count, member)) in firsts.iter_mut().enumerate().filter(|_| is_set) {
            let earlier = Symbolic::bag(members[..at].to_vec(), false);
            let (is_there, is_old) =
                (self.is_positive(*count), self.contains(&earlier, ty, member)?);
            *count = self.graph.and(is_there, !is_old);
        }
        Ok(Symbolic::bag(firsts, false))
    }

    /// For each value that a member may have, the counts of those that have it.
    fn by_value(
        &mut self,
        members: &[(Term, Symbolic)],
        ty: &Type,
    ) -> Compiled<BTreeMap<Value, Vec<Term>>> {
        let mut groups = BTreeMap::<Value, Vec<Term>>::new();
        for (count, member) in members {
            if let Symbolic::Known(value) = member {
                groups.entry(value.clone()).or_default().push(*count);
                continue;
            }
            let (index, options) = self.picked(member, ty)?;
            if options.len() > 1024 + 8 * members.len() {
                return Err(Stop::Unsupported);
            }
            for (option, at) in options.iter().zip(0..) {
                self.spend()?;
                let has_it = self.graph.is(index, at);
                let count = self.graph.product(*count, has_it);
                if count != Term::FALSE {
                    groups.entry(option.clone()).or_default().push(count);
                }
            }
        }
        Ok(groups)
    }

    /// A union, intersection or difference.
    pub(super) fn combine(
        &mut self,
        op: &Op,
        a: &Symbolic,
        b: &Symbolic,
        ty: &Type,
    ) -> Compiled<Symbolic> {
        if is_mapping(ty) {
            return Err(Stop::Unsupported);
        }
        let is_set = !matches!(ty, Type::MSet(_));
        if let (Some(a), Some(b)) = (self.as_keyed(a, ty), self.as_keyed(b, ty)) {
            let (mut keys, mut counts) = (vec![], vec![]);
            for key in a.keys.iter().merge(b.keys.iter()).dedup() {
                self.spend()?;
                let [x, y] =
                    [&a, &b].map(|side| side.find(key).map_or(Term::FALSE, |at| side.counts[at]));
                let count = match (op, is_set) {
                    (Op::Union, true) => self.graph.any([x, y]),
                    (Op::Intersect, true) => self.graph.and(x, y),
                    (_, true) => self.graph.and(x, !y),
                    (Op::Union, _) => self.graph.max([x, y]),
                    (Op::Intersect, _) => -self.graph.max([-x, -y]),
                    _ => self.graph.excess([x, -y]),
                };
                if count != Term::FALSE {
                    keys.push(key.clone());
                    counts.push(count);
                }
            }
            return Ok(Symbolic::keyed(keys.into(), counts));
        }
        if !is_set {
            return Err(Stop::Unsupported);
        }
        let mut members = if *op == Op::Union { self.members(b)?.members.clone() } else { vec![] };
        for (count, member) in &self.members(a)?.members {
            let is_shared = self.contains(b, ty, member)?;
            let is_kept = if *op == Op::Intersect { is_shared } else { !is_shared };
            members.push((self.graph.and(*count, is_kept), member.clone()));
        }
        Ok(Symbolic::bag(members, false))
    }

    pub(super) fn subsets(&mut self, set: &Symbolic, ty: &Type, size: i64) -> Compiled<Symbolic> {
        let (bag, mut subsets) = (self.members(set)?, vec![]);
        let size = usize::try_from(size).map_err(|_| Stop::Unsupported)?.min(bag.members.len() + 1);
        for chosen in bag.members.iter().combinations(size) {
            self.spend()?;
            let is_there = self.graph.all(chosen.iter().map(|member| member.0));
            let known = chosen.iter().map(|member| match &member.1 {
                Symbolic::Known(value) => Some(value.clone()),
                _ => None,
            });
            let listed = |members: &[&(Term, Symbolic)], is_ordered| {
                Symbolic::bag(
                    members.iter().map(|it| (Term::TRUE, it.1.clone())).collect(),
                    is_ordered,
                )
            };
            match (known.collect::<Option<Vec<_>>>(), &chosen[..]) {
                (Some(values), _) => subsets.push((is_there, Symbolic::Known(Value::set(values)))),
                // A pattern such as `{a, b}` takes them in ascending order.
                (_, &[a, b]) => {
                    let ascends = self.compare(Comparison::Less, &a.1, &b.1, &member_type(ty))?;
                    subsets.push((self.graph.and(is_there, ascends), listed(&[a, b], true)));
                    subsets.push((self.graph.and(is_there, !ascends), listed(&[b, a], true)));
                }
                _ => subsets.push((is_there, listed(&chosen, size < 2))),
            }
        }
        Ok(Symbolic::bag(subsets, false))
    }

    /// Whether the members that are there differ from each other.
    pub(super) fn all_differ(&mut self, members: &[(Term, Symbolic)], ty: &Type) -> Compiled<Term> {
        let mut all = members.iter().map(|it| self.graph.at_most([it.0.plus(-1)])).collect_vec();
        if ty.is_scalar() {
            let terms = members.iter().map(|it| self.term(&it.1)).collect::<Compiled<Vec<_>>>()?;
            let ends = terms.iter().flat_map(|&term| <[i64; 2]>::from(self.graph.bounds(term)));
            let (low, high) = ends.minmax().into_option().unwrap_or((0, 0));
            if high.saturating_sub(low) < WIDEST_TALLY.min(64 * terms.len() as i64) {
                let spares_zero = members.iter().any(|member| member.0 != Term::TRUE);
                let mut tallied = terms;
                for (term, member) in tallied.iter_mut().zip(members).filter(|_| spares_zero) {
                    let is_there = self.is_positive(member.0);
                    *term = self.graph.product(is_there, term.plus(1 - low));
                }
                let repeats = self.graph.repeats(&tallied, spares_zero);
                all.push(self.graph.at_most([repeats]));
                return Ok(self.graph.all(all));
            }
        }
        for [a, b] in members.iter().array_combinations() {
            let clash = [self.is_positive(a.0), self.is_positive(b.0), self.equal(&a.1, &b.1, ty)?];
            all.push(!self.graph.all(clash));
        }
        Ok(self.graph.all(all))
    }

    /// Notes the function from a partition's elements to the numbers of their parts.
    pub(super) fn remember_numbering(&mut self, partition: &Symbolic, numbering: Symbolic) {
        if let Symbolic::Bag(bag) = partition {
            self.caches.numberings.insert(address(Rc::as_ptr(bag)), [numbering, partition.clone()]);
        }
    }

    pub(super) fn numbering(&self, partition: &Symbolic) -> Compiled<Rc<Keyed>> {
        let Symbolic::Bag(bag) = partition else { return Err(Stop::Unsupported) };
        match self.caches.numberings.get(&address(Rc::as_ptr(bag))) {
            Some([Symbolic::Keyed(numbering), _]) => Ok(numbering.clone()),
            _ => Err(Stop::Unsupported),
        }
    }

    /// `Together` or `Apart`.
    pub(super) fn grouped(
        &mut self,
        op: &Op,
        set: &Symbolic,
        ty: &Type,
        whole: &Symbolic,
    ) -> Compiled<Term> {
        let (numbering, members) = (self.numbering(whole)?, self.members(set)?);
        if members.members.is_empty() || members.members[0].0 != Term::TRUE {
            return Err(Stop::Unsupported);
        }
        let function = Type::Function(member_type(ty).into(), Type::Int.into());
        let (mut first, mut is_inside, mut is_together) = (None, vec![], vec![]);
        for (count, member) in &members.members {
            let number = self.catching(|this| this.image(&numbering, member, &function))?;
            let (number, is_element) =
                number.unwrap_or((Symbolic::Scalar(Term::FALSE), Term::FALSE));
            let is_same = self.equal(&number, first.get_or_insert(number.clone()), &Type::Int)?;
            is_inside.push(self.graph.any([!*count, is_element]));
            is_together.push(self.graph.any([!*count, is_same]));
        }
        let (is_inside, is_together) = (self.graph.all(is_inside), self.graph.all(is_together));
        Ok(self.graph.and(is_inside, if *op == Op::Together { is_together } else { !is_together }))
    }

    /// `Subsequence` or `Substring`, of a known sequence of scalars.
    pub(super) fn embeds(&mut self, op: &Op, part: &[Value], whole: &Keyed) -> Compiled<Term> {
        let images = whole.images.as_ref().ok_or(Stop::Unsupported)?;
        let mut places = vec![];
        for wanted in part {
            let wanted = wanted.as_int().ok_or(Stop::Unsupported)?;
            let has_it = images.iter().zip(&whole.counts).map(|(entry, &is_there)| {
                let entry = self.term(entry)?;
                let is_wanted = self.graph.is(entry, wanted);
                Ok(self.graph.product(is_there, is_wanted))
            });
            places.push(has_it.collect::<Compiled<Vec<_>>>()?);
        }
        if *op == Op::Substring {
            let windows = (0..(images.len() + 1).saturating_sub(part.len())).map(|from| {
                self.graph.all(places.iter().zip(from..).map(|(has_it, at)| has_it[at]))
            });
            let windows = windows.collect_vec();
            return Ok(self.graph.any(windows));
        }
        // Each value is matched at its first place after the last one's, which a sum finds quickly
        // if no value can be there twice.
        if !self.has_no_repeats(whole) {
            return Err(Stop::Unsupported);
        }
        let (mut last, mut all) = (Term::constant(0), vec![]);
        for has_it in places {
            let place = self.graph.sum(has_it.iter().zip(1..).map(|(flag, at)| flag.times(at)));
            all.push(self.graph.compare(Comparison::Less, last, place));
            last = place;
        }
        Ok(self.graph.all(all))
    }

    fn has_no_repeats(&self, sequence: &Keyed) -> bool {
        self.caches.injective.contains_key(&address(sequence))
    }

    pub(super) fn in_scalars(&mut self, member: &Symbolic, values: &IntSet) -> Compiled<Term> {
        let term = self.term(member)?;
        Ok(self.graph.within(term, values))
    }
}
