//! Takes parts of symbolic values: fields, entries, images and slices.

use std::rc::Rc;

use essence_lang::spec::{Op, Type};
use essence_lang::value::{IntSet, Value};
use itertools::Itertools;

use super::symbolic::Keyed;
use super::tabulate::address;
use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::Term;

pub(super) enum Selector {
    At(Symbolic),
    Within(IntSet),
}

impl Compiler<'_> {
    pub(super) fn field(&mut self, tuple: &Symbolic, number: usize) -> Compiled<Symbolic> {
        match tuple {
            Symbolic::Tuple(fields) => fields.get(number).cloned().ok_or(Stop::Unsupported),
            Symbolic::Known(value) => {
                value.items().get(number).cloned().map(Symbolic::Known).ok_or(Stop::Unsupported)
            }
            _ => self.tabulate(&Op::Field(number), &[(tuple.clone(), Type::Any)], &Type::Any),
        }
    }

    pub(super) fn projected(
        &mut self,
        tuples: &[(Term, Symbolic)],
        field: usize,
    ) -> Compiled<Vec<(Term, Symbolic)>> {
        tuples.iter().map(|(count, tuple)| Ok((*count, self.field(tuple, field)?))).collect()
    }

    /// The scalars of a tuple or matrix, in dictionary order.
    pub(super) fn scalars(
        &mut self,
        value: &Symbolic,
        ty: &Type,
        into: &mut Vec<Term>,
    ) -> Compiled<()> {
        match ty {
            Type::Tuple(_) | Type::Record(_) => {
                for (number, ty) in ty.parts().iter().enumerate() {
                    let field = self.field(value, number)?;
                    self.scalars(&field, ty, into)?;
                }
            }
            Type::Matrix { entry, .. } => {
                for inner in &self.entries(value)?.1 {
                    self.scalars(inner, entry, into)?;
                }
            }
            _ => into.push(self.term(value)?),
        }
        Ok(())
    }

    /// A matrix whose indices are known.
    pub(super) fn entries(&mut self, matrix: &Symbolic) -> Compiled<Rc<(IntSet, Vec<Symbolic>)>> {
        match matrix {
            Symbolic::Matrix(matrix) => Ok(matrix.clone()),
            Symbolic::Known(Value::Matrix(known)) => {
                let entries = known.entries.iter().cloned().map(Symbolic::Known);
                Ok((known.index.clone(), entries.collect()).into())
            }
            _ => Err(Stop::Unsupported),
        }
    }

    /// The option at that index, from 0. There must be one.
    pub(super) fn choose(
        &mut self,
        index: Term,
        options: &[Symbolic],
        ty: &Type,
    ) -> Compiled<Symbolic> {
        self.steps += options.len() as u64;
        self.spend()?;
        if let Some(at) = index.known() {
            return Ok(options[at.clamp(0, options.len() as i64 - 1) as usize].clone());
        }
        let inner = ty.parts().pop().unwrap_or(Type::Any);
        match ty {
            _ if ty.is_scalar() => {
                let terms = options.iter().map(|it| self.term(it)).collect::<Compiled<Vec<_>>>()?;
                Ok(Symbolic::scalar(self.choose_term(index, &terms), ty))
            }
            Type::Tuple(_) | Type::Record(_) => {
                let fields = ty.parts().into_iter().enumerate().map(|(number, ty)| {
                    let fields = options.iter().map(|option| self.field(option, number));
                    let fields = fields.collect::<Compiled<Vec<_>>>()?;
                    self.choose(index, &fields, &ty)
                });
                Ok(Symbolic::Tuple(fields.collect::<Compiled<_>>()?))
            }
            Type::Matrix { .. } => {
                let rows =
                    options.iter().map(|it| self.entries(it)).collect::<Compiled<Vec<_>>>()?;
                let indices = rows.iter().map(|row| &row.0).all_equal_value();
                let indices = indices.map_err(|_| Stop::Unsupported)?;
                let entries = (0..rows[0].1.len()).map(|at| {
                    self.choose(
                        index,
                        &rows.iter().map(|row| row.1[at].clone()).collect_vec(),
                        &inner,
                    )
                });
                Ok(Symbolic::matrix(indices.clone(), entries.collect::<Compiled<_>>()?))
            }
            _ => {
                let rows = options.iter().map(|option| match option {
                    Symbolic::Keyed(keyed) => Ok(&**keyed),
                    _ => Err(Stop::Unsupported),
                });
                let rows = rows.collect::<Compiled<Vec<_>>>()?;
                if !rows.iter().map(|row| &row.keys).all_equal() {
                    return Err(Stop::Unsupported);
                }
                let (keys, mut counts, mut images) = (rows[0].keys.clone(), vec![], vec![]);
                for at in 0..keys.len() {
                    let column = rows.iter().map(|row| row.counts[at]).collect_vec();
                    counts.push(self.choose_term(index, &column));
                    let column =
                        rows.iter().filter_map(|row| Some(row.images.as_ref()?[at].clone()));
                    if let column @ [_, ..] = &column.collect_vec()[..] {
                        images.push(self.choose(index, column, &inner)?);
                    }
                }
                let images = rows[0].images.as_ref().map(|_| images);
                Ok(Symbolic::Keyed(Keyed { keys, counts, images }.into()))
            }
        }
    }

    fn choose_term(&mut self, index: Term, terms: &[Term]) -> Term {
        if let Ok(&only) = terms.iter().all_equal_value() {
            return only;
        }
        if let Some(numbers) = terms.iter().map(|term| term.known()).collect() {
            let table = self.graph.add_table(numbers);
            return self.graph.look_up(table, index);
        }
        let array = self.graph.array(terms);
        self.graph.element(array, index)
    }

    pub(super) fn index(
        &mut self,
        (indices, entries): &(IntSet, Vec<Symbolic>),
        index: &Symbolic,
        ty: &Type,
    ) -> Compiled<Symbolic> {
        let index = self.term(index)?;
        if let Some(known) = index.known() {
            return Ok(entries[indices.position(known).ok_or(Stop::Undefined)?].clone());
        }
        let is_within = self.graph.within(index, indices);
        self.need(is_within)?;
        let place = match indices.ranges() {
            [(first, _)] => index.plus(first.saturating_neg()),
            _ => {
                let places = indices
                    .iter()
                    .zip(0..)
                    .map(|(it, place)| self.graph.is(index, it).times(place));
                let places = places.collect_vec();
                self.graph.sum(places)
            }
        };
        self.choose(place, entries, ty)
    }

    /// How often a keyed collection has the key, or a mapping has it as an argument.
    pub(super) fn count_of(
        &mut self,
        keyed: &Rc<Keyed>,
        key: &Symbolic,
        ty: &Type,
    ) -> Compiled<Term> {
        let count = |key: &Value| keyed.find(key).map_or(Term::FALSE, |at| keyed.counts[at]);
        if let Symbolic::Known(key) = key {
            return Ok(count(key));
        }
        if keyed.counts.iter().all(|&count| count == Term::TRUE) && ty.is_scalar() {
            let term = self.term(key)?;
            return Ok(self
                .graph
                .within(term, &keyed.keys.iter().flat_map(Value::as_int).collect()));
        }
        self.gathered(keyed, key, ty, 0, |_, key| Ok(count(key)))
    }

    /// The term that `entry` gives for the key's value. All keys with the same possible values
    /// share one array, which `purpose` tells from others of the same collection.
    fn gathered(
        &mut self,
        keyed: &Rc<Keyed>,
        key: &Symbolic,
        ty: &Type,
        purpose: usize,
        mut entry: impl FnMut(&mut Self, &Value) -> Compiled<Term>,
    ) -> Compiled<Term> {
        let (index, options) = self.picked(key, ty)?;
        let identity = [address(Rc::as_ptr(keyed)), address(Rc::as_ptr(&options)), purpose];
        if !self.caches.arrays.contains_key(&identity) {
            let entries =
                options.iter().map(|key| entry(self, key)).collect::<Compiled<Vec<_>>>()?;
            let kept = [Symbolic::Keyed(keyed.clone()), Symbolic::Picked(index, options)];
            self.caches.arrays.insert(identity, (self.graph.array(&entries), kept));
        }
        Ok(self.graph.element(self.caches.arrays[&identity].0, index))
    }

    /// `whole` is the mapping's type.
    pub(super) fn image(
        &mut self,
        keyed: &Rc<Keyed>,
        key: &Symbolic,
        whole: &Type,
    ) -> Compiled<Symbolic> {
        let images = keyed.images.as_ref().ok_or(Stop::Unsupported)?;
        let pair = whole.member().unwrap_or(Type::Any).parts();
        let [from, to] = &pair[..] else { return Err(Stop::Unsupported) };
        if matches!(whole, Type::Permutation(_)) {
            // A point outside the domain stays where it is.
            let options = self.picked(key, from)?.1;
            if options.iter().any(|option| keyed.find(option).is_none()) {
                return Err(Stop::Unsupported);
            }
        } else {
            let is_there = self.count_of(keyed, key, from)?;
            self.need(is_there)?;
        }
        let first = images.first().ok_or(Stop::Undefined)?;
        let at = |key: &Value| keyed.find(key).map_or(first, |at| &images[at]);
        match key {
            Symbolic::Known(key) => Ok(at(key).clone()),
            _ if to.is_scalar() => {
                let image = self.gathered(keyed, key, from, 1, |this, key| this.term(at(key)))?;
                Ok(Symbolic::scalar(image, to))
            }
            _ => {
                let (index, keys) = self.picked(key, from)?;
                self.choose(index, &keys.iter().map(|key| at(key).clone()).collect_vec(), to)
            }
        }
    }

    pub(super) fn slice(
        &mut self,
        matrix: &Symbolic,
        ty: &Type,
        selectors: &[Selector],
    ) -> Compiled<Symbolic> {
        let Some((selector, inner)) = selectors.split_first() else { return Ok(matrix.clone()) };
        let (matrix, entry) = (self.entries(matrix)?, ty.member().unwrap_or(Type::Any));
        match selector {
            Selector::At(index) => {
                let chosen = self.index(&matrix, index, &entry)?;
                self.slice(&chosen, &entry, inner)
            }
            Selector::Within(wanted) => {
                let kept = matrix.0.intersection(wanted);
                let places = kept.iter().filter_map(|index| matrix.0.position(index));
                let entries = places.map(|place| self.slice(&matrix.1[place], &entry, inner));
                let entries = entries.collect::<Compiled<_>>()?;
                Ok(Symbolic::matrix(kept, entries))
            }
        }
    }

    pub(super) fn flatten(&mut self, matrix: &Symbolic, depth: usize) -> Compiled<Symbolic> {
        let outer = self.members(matrix)?;
        let (mut members, mut is_ordered) = (outer.members.clone(), outer.is_ordered);
        for _ in 0..depth {
            for (count, row) in std::mem::take(&mut members) {
                let row = self.members(&row)?;
                is_ordered &= row.is_ordered;
                let scaled = |(inner, it): &(Term, Symbolic)| {
                    (self.graph.product(count, *inner), it.clone())
                };
                members.extend(row.members.iter().map(scaled));
            }
        }
        Ok(match is_ordered && members.iter().all(|member| member.0 == Term::TRUE) {
            true => Symbolic::list(members.into_iter().map(|member| member.1).collect()),
            false => Symbolic::bag(members, is_ordered),
        })
    }
}
