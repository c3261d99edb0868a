//! The indices of a value, which a table spreads over its rows and columns.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::params::document::{Kind, Node};
use crate::source::Span;
use crate::spec::Type;
use crate::value::{Domain, IntSet};

/// The types of the indices of each matrix or function, from the outside in. A function from
/// tuples has several. A sequence counts only if it is outermost, since inner ones are ragged.
pub(super) fn levels(ty: &Type) -> Vec<Vec<Type>> {
    let (mut levels, mut ty) = (vec![], ty);
    loop {
        let (keys, inner) = match ty {
            Type::Sequence(_) if levels.is_empty() => return vec![vec![Type::Int]],
            Type::Matrix { index: from, entry: to } | Type::Function(from, to) => match &**from {
                Type::Tuple(fields) if fields.len() > 1 => (fields.to_vec(), to),
                other => (vec![other.clone()], to),
            },
            _ => return levels,
        };
        if !keys.iter().all(Type::is_scalar) {
            return levels;
        }
        levels.push(keys);
        ty = inner;
    }
}

/// How many of the spare columns at a table's left index a value of this type.
pub(super) fn columns_taken(ty: &Type, spare: usize) -> usize {
    let totals = levels(ty).into_iter().scan(0, |total, keys| {
        *total += keys.len();
        Some(*total)
    });
    totals.take_while(|total| *total <= spare).last().unwrap_or(0)
}

pub(super) struct Axis {
    pub(super) ty: Type,
    pub(super) values: IntSet,
}

/// The first so many indices of a domain, and what lies under them.
pub(super) struct Keys {
    pub(super) axes: Vec<Axis>,
    /// How many axes each level has.
    widths: Vec<usize>,
    pub(super) entry: Type,
    /// Whether every index needs an entry.
    pub(super) is_total: bool,
}

impl Keys {
    pub(super) fn of(ty: &Type, mut domain: &Domain, most: usize) -> Self {
        let mut keys = Self { axes: vec![], widths: vec![], entry: ty.clone(), is_total: true };
        let values = |domain: &Domain| domain.scalars().cloned().unwrap_or_default();
        for level in levels(ty) {
            let sets;
            (sets, domain, keys.is_total) = match domain {
                _ if keys.axes.len() >= most => break,
                Domain::Matrix { index, entry } => (vec![index.clone()], &**entry, true),
                Domain::Sequence { entry, .. } => {
                    (vec![IntSet::range(1, i64::MAX)], &**entry, false)
                }
                Domain::Function { from, to, mapping, .. } => match &**from {
                    Domain::Tuple(fields) => {
                        (fields.iter().map(values).collect(), &**to, mapping.total)
                    }
                    from => (vec![values(from)], &**to, mapping.total),
                },
                _ => break,
            };
            keys.widths.push(level.len());
            keys.axes.extend(level.into_iter().zip(sets).map(|(ty, values)| Axis { ty, values }));
            keys.entry = keys.entry.parts().pop().unwrap_or(Type::Any);
        }
        keys
    }

    /// Those of the indices, and then that of the entries.
    pub(super) fn types(&self) -> Vec<Type> {
        self.axes.iter().map(|axis| axis.ty.clone()).chain([self.entry.clone()]).collect()
    }

    /// Mappings within mappings, from entries that each have a key for every axis.
    pub(super) fn nest(&self, entries: Vec<Keyed>, span: Span) -> Node {
        nest(entries, &self.widths, 0, span)
    }
}

/// The keys of a cell, and its value unless it is left out.
pub(super) type Keyed<'k> = (Vec<&'k Node>, Option<Node>);

fn nest(entries: Vec<Keyed>, widths: &[usize], used: usize, span: Span) -> Node {
    let Some((&width, inner)) = widths.split_first() else {
        return Node { span, kind: Kind::List(vec![]) };
    };
    let key = |keys: &[&Node]| match &keys[used..used + width] {
        [only] => (*only).clone(),
        several => Node {
            span: several[0].span,
            kind: Kind::List(several.iter().copied().cloned().collect()),
        },
    };
    if inner.is_empty() {
        let pairs = entries.into_iter().filter_map(|(keys, value)| Some((key(&keys), value?)));
        return Node { span, kind: Kind::Mapping(pairs.collect()) };
    }
    let (mut groups, mut places): (Vec<(Node, Vec<Keyed>)>, _) = (vec![], FxHashMap::default());
    for entry in entries {
        let texts: Vec<_> = entry.0[used..used + width].iter().map(|key| key.text()).collect();
        let place = match places.entry(texts) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                groups.push((key(&entry.0), vec![]));
                *new.insert(groups.len() - 1)
            }
        };
        groups[place].1.push(entry);
    }
    let pairs = groups.into_iter().map(|(key, group)| {
        let value = nest(group, inner, used + width, key.span);
        (key, value)
    });
    Node { span, kind: Kind::Mapping(pairs.collect()) }
}
