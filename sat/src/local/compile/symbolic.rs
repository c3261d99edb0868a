//! Values of any type whose scalars are terms of the graph.

use std::rc::Rc;

use essence_lang::spec::Type;
use essence_lang::value::{IntSet, Value};

use crate::local::graph::Term;

#[derive(Clone, Debug)]
pub(in crate::local) enum Symbolic {
    Known(Value),
    Scalar(Term),
    /// One of these known values, counted from 0.
    Picked(Term, Rc<[Value]>),
    Tuple(Rc<[Symbolic]>),
    Matrix(Rc<(IntSet, Vec<Symbolic>)>),
    Keyed(Rc<Keyed>),
    Bag(Rc<Bag>),
}

/// A collection whose possible members are known, or a mapping whose possible arguments are.
#[derive(Debug)]
pub(in crate::local) struct Keyed {
    /// Ascending.
    pub(in crate::local) keys: Rc<[Value]>,
    /// How often each is there: at most once, except in a multiset.
    pub(in crate::local) counts: Vec<Term>,
    /// Only of a function, sequence or permutation.
    pub(in crate::local) images: Option<Vec<Symbolic>>,
}

/// What a generator yields, each with how often it does.
#[derive(Debug)]
pub(in crate::local) struct Bag {
    pub(in crate::local) members: Vec<(Term, Symbolic)>,
    /// Whether they are in the generator's order.
    pub(in crate::local) is_ordered: bool,
}

/// The collection of that type which yields these members.
pub(in crate::local) fn collected(members: Vec<Value>, ty: &Type) -> Value {
    let pairs = members.iter().filter_map(|pair| match pair.items() {
        [key, image] => Some((key.clone(), image.clone())),
        _ => None,
    });
    match ty {
        Type::Matrix { .. } => Value::matrix(IntSet::range(1, members.len() as i64), members),
        Type::MSet(_) => Value::mset(members),
        Type::Sequence(_) => Value::Sequence(pairs.map(|pair| pair.1).collect()),
        Type::Function(..) => Value::function(pairs),
        Type::Permutation(_) => Value::permutation(pairs),
        _ => Value::set(members),
    }
}

impl Keyed {
    pub(in crate::local) fn find(&self, key: &Value) -> Option<usize> {
        self.keys.binary_search(key).ok()
    }

    pub(in crate::local) fn member(&self, position: usize) -> Symbolic {
        let key = Symbolic::Known(self.keys[position].clone());
        match &self.images {
            Some(images) => Symbolic::Tuple([key, images[position].clone()].into()),
            None => key,
        }
    }
}

impl Symbolic {
    pub(in crate::local) fn scalar(term: Term, ty: &Type) -> Self {
        term.known().map_or(Self::Scalar(term), |number| Self::Known(Value::scalar(number, ty)))
    }

    pub(in crate::local) fn keyed(keys: Rc<[Value]>, counts: Vec<Term>) -> Self {
        Self::Keyed(Rc::new(Keyed { keys, counts, images: None }))
    }

    pub(in crate::local) fn mapping(keys: Rc<[Value]>, counts: Vec<Term>, to: Vec<Self>) -> Self {
        Self::Keyed(Rc::new(Keyed { keys, counts, images: Some(to) }))
    }

    pub(in crate::local) fn bag(members: Vec<(Term, Symbolic)>, is_ordered: bool) -> Self {
        Self::Bag(Rc::new(Bag { members, is_ordered }))
    }

    pub(in crate::local) fn matrix(index: IntSet, entries: Vec<Symbolic>) -> Self {
        Self::Matrix(Rc::new((index, entries)))
    }

    pub(in crate::local) fn list(entries: Vec<Symbolic>) -> Self {
        Self::matrix(IntSet::range(1, entries.len() as i64), entries)
    }

    /// Adds the terms that it depends on.
    pub(super) fn terms(&self, into: &mut Vec<Term>) {
        match self {
            Self::Known(_) => {}
            Self::Scalar(term) | Self::Picked(term, _) => into.push(*term),
            Self::Tuple(fields) => fields.iter().for_each(|field| field.terms(into)),
            Self::Matrix(matrix) => matrix.1.iter().for_each(|entry| entry.terms(into)),
            Self::Keyed(keyed) => {
                into.extend(&keyed.counts);
                keyed.images.iter().flatten().for_each(|image| image.terms(into));
            }
            Self::Bag(bag) => bag.members.iter().for_each(|(count, member)| {
                into.push(*count);
                member.terms(into);
            }),
        }
    }

    /// False if it holds a list whose order has been lost.
    pub(super) fn is_readable(&self, ty: &Type) -> bool {
        let parts = ty.parts();
        let last = parts.last().unwrap_or(&Type::Any);
        match self {
            Self::Known(_) | Self::Scalar(_) | Self::Picked(..) => true,
            Self::Tuple(fields) => fields.iter().zip(&parts).all(|(it, ty)| it.is_readable(ty)),
            Self::Matrix(matrix) => matrix.1.iter().all(|entry| entry.is_readable(last)),
            Self::Keyed(keyed) => keyed.images.iter().flatten().all(|it| it.is_readable(last)),
            Self::Bag(bag) => {
                let member = ty.member().unwrap_or(Type::Any);
                (bag.is_ordered || !matches!(ty, Type::Matrix { .. }))
                    && bag.members.iter().all(|(_, it)| it.is_readable(&member))
            }
        }
    }

    /// Its value, given those of its terms.
    pub(super) fn read(&self, ty: &Type, number: &dyn Fn(Term) -> i64) -> Value {
        let member = ty.member().unwrap_or(Type::Any);
        let copies = |count: Term, it: &dyn Fn() -> Symbolic| match number(count) {
            ..=0 => vec![],
            count => vec![it().read(&member, number); count as usize],
        };
        match self {
            Self::Known(value) => value.clone(),
            Self::Scalar(term) => Value::scalar(number(*term), ty),
            Self::Picked(index, options) => {
                options[number(*index).clamp(0, options.len() as i64 - 1) as usize].clone()
            }
            Self::Tuple(fields) => {
                Value::tuple(fields.iter().zip(ty.parts()).map(|(it, ty)| it.read(&ty, number)))
            }
            Self::Matrix(matrix) => {
                let entries = matrix.1.iter().map(|entry| entry.read(&member, number));
                Value::matrix(matrix.0.clone(), entries.collect())
            }
            Self::Keyed(keyed) => {
                let counts = keyed.counts.iter().enumerate();
                let members = counts.flat_map(|(at, &count)| copies(count, &|| keyed.member(at)));
                collected(members.collect(), ty)
            }
            Self::Bag(bag) => {
                let members = bag.members.iter().flat_map(|(n, it)| copies(*n, &|| it.clone()));
                collected(members.collect(), ty)
            }
        }
    }
}
