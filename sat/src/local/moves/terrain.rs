//! What moves know of the variables: which are alike, how they are indexed, and which are ordered.

use std::rc::Rc;

use essence_lang::instance::{Binding, Instance};
use essence_lang::spec::DeclId;
use essence_lang::value::{IntSet, Value};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::lists::{Encoding, Lists};
use crate::local::graph::Id;
use crate::local::network::Network;
use crate::local::problem::{Family, Sequence};

const NEAREST: usize = 10;

/// What must stay true when a variable changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tie {
    Loose,
    /// It differs from the others of that group.
    Distinct(usize),
    /// It is at that position of that sequence.
    Entry(usize, usize),
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) group: usize,
    pub(super) tie: Tie,
    /// The last move that changed it.
    pub(super) changed: u64,
}

/// The variables of a family that moves may set.
pub(super) struct Group {
    pub(super) variables: Vec<Id>,
    /// Whether their values are names, of which none is nearer to one than another.
    pub(super) is_named: bool,
    pub(super) is_flags: bool,
    pub(super) is_sequences: bool,
    /// The whole family in row order, if its indices fill a box of that shape.
    pub(super) grid: Vec<Id>,
    pub(super) shape: Vec<usize>,
}

/// For each of some values, those that a matrix of distances puts nearest.
pub(super) type Nearness = Rc<FxHashMap<i64, Vec<i64>>>;

pub(in crate::local) struct Terrain {
    /// By node, for those that moves may set.
    numbers: Vec<u32>,
    variables: Vec<Variable>,
    pub(super) groups: Vec<Group>,
    pub(super) distinct: Vec<Vec<Id>>,
    pub(super) sequences: Vec<Sequence>,
    pub(super) lists: Vec<Lists>,
}

/// The distance between each two of the values, if a parameter gives one.
fn distances<'v>(
    given: &'v Value,
    values: &IntSet,
) -> Option<impl Fn(i64, i64) -> Option<i64> + 'v> {
    let distance = move |a: i64, b: i64| {
        let entry = |matrix: &'v Value, at| match matrix {
            Value::Matrix(matrix) => matrix.entries.get(matrix.index.position(at)?),
            _ => None,
        };
        match given {
            Value::Function(_) => given.image(&Value::tuple([a, b].map(Value::Int)))?.as_int(),
            _ => entry(entry(given, a)?, b).filter(|it| matches!(it, Value::Int(_)))?.as_int(),
        }
    };
    let (first, last) = (values.nth(1)?, values.last()?);
    distance(first, last).and(distance(last, first)).map(|_| distance)
}

/// Only a guide to which moves are worth trying, so any square table will do.
fn nearness(instance: &Instance, values: &IntSet) -> Option<Nearness> {
    let mut bindings = (0..instance.spec.declarations.len()).map(|id| instance.binding(DeclId(id)));
    let distance = bindings.find_map(|binding| match binding {
        Binding::Value(Some(given)) if (2 * NEAREST as u64..5000).contains(&values.len()) => {
            distances(given, values)
        }
        _ => None,
    })?;
    let nearest = |from| {
        let others =
            values.iter().filter(|&to| to != from).filter_map(|to| Some((distance(from, to)?, to)));
        (from, others.k_smallest(NEAREST).map(|it| it.1).collect())
    };
    Some(Rc::new(values.iter().map(nearest).collect()))
}

impl Terrain {
    /// `is_free` says which of the families' variables still stand for themselves.
    pub(in crate::local) fn new(
        network: &Network,
        instance: &Instance,
        families: &[Family],
        (distinct, sequences): (Vec<Vec<Id>>, Vec<Sequence>),
        is_free: impl Fn(Id) -> bool,
        is_key: &[bool],
    ) -> Self {
        let mut ties = FxHashMap::default();
        for (number, group) in distinct.iter().enumerate() {
            ties.extend(group.iter().map(|&id| (id, Tie::Distinct(number))));
        }
        for (number, sequence) in sequences.iter().enumerate() {
            ties.extend(
                sequence.slots.iter().enumerate().map(|(at, &id)| (id, Tie::Entry(number, at))),
            );
        }
        let graph = &network.graph;
        let (numbers, variables, groups, lists) =
            (vec![u32::MAX; graph.len()], vec![], vec![], vec![]);
        let mut terrain = Self { numbers, variables, groups, distinct, sequences, lists };
        let mut near = FxHashMap::default();
        let mut near = |values: IntSet| {
            near.entry(values).or_insert_with_key(|it| nearness(instance, it)).clone()
        };
        for family in families {
            let members = family.members.iter().sorted_by_key(|member| &member.1).collect_vec();
            let matters = |&id: &Id| is_free(id) && (network.is_read(id) || ties.contains_key(&id));
            let variables = members.iter().map(|member| member.0).filter(matters).collect_vec();
            let Some(&first) = variables.first() else { continue };
            for &id in &variables {
                terrain.numbers[id as usize] = terrain.variables.len() as u32;
                let tie = ties.get(&id).copied().unwrap_or(Tie::Loose);
                terrain.variables.push(Variable { group: terrain.groups.len(), tie, changed: 0 });
            }
            let axis = |axis| members.iter().map(|member| member.1.get(axis)).unique().count();
            let shape = (0..members[0].1.len()).map(axis).collect_vec();
            let is_box = shape.iter().try_fold(1usize, |all, &it| all.checked_mul(it))
                == Some(members.len());
            let group = Group {
                is_named: variables
                    .iter()
                    .any(|&id| is_key.get(id as usize) == Some(&true) || ties.contains_key(&id)),
                is_flags: variables.iter().all(|&id| graph.node(id).high - graph.node(id).low <= 1),
                is_sequences: matches!(ties.get(&first), Some(Tie::Entry(..))),
                grid: members.iter().map(|member| member.0).collect(),
                shape: if is_box { shape } else { vec![] },
                variables,
            };
            let labels =
                members.iter().map(|member| member.1.last().copied().unwrap_or(0)).collect_vec();
            match family.pairing.filter(|_| group.shape.len() == 1) {
                Some(pairing) => {
                    let (encoding, items) =
                        (Encoding::Successors { is_injective: false }, IntSet::from_iter(labels));
                    let lists =
                        Lists::new(encoding, vec![group.grid.clone()], items.clone(), near(items));
                    terrain.lists.extend(lists.map(|lists| lists.paired(pairing)));
                }
                None => terrain.find_lists(network, &group, &labels, &mut near),
            }
            terrain.groups.push(group);
        }
        terrain
    }

    /// Adds each way in which the group can be read as lists. `labels` are its last indices.
    fn find_lists(
        &mut self,
        network: &Network,
        group: &Group,
        labels: &[i64],
        near: &mut impl FnMut(IntSet) -> Option<Nearness>,
    ) {
        let graph = &network.graph;
        let low = group.variables.iter().map(|&id| graph.node(id).low).min().unwrap_or(0);
        let high = group.variables.iter().map(|&id| graph.node(id).high).max().unwrap_or(0);
        let (values, ties) =
            (IntSet::range(low, high), group.variables.iter().map(|&id| self.tie(id)));
        let ties = ties.collect_vec();
        let mut add = |encoding, rows: Vec<Vec<Id>>, items: IntSet| {
            let lists = Lists::new(encoding, rows, items.clone(), near(items));
            self.lists.extend(lists.filter(|lists| lists.rows.iter().all(|row| row.len() > 1)));
        };
        if group.is_sequences {
            let own = ties.iter().filter_map(|tie| match tie {
                Tie::Entry(number, 0) => Some(&self.sequences[*number]),
                _ => None,
            });
            let is_injective = own.clone().any(|sequence| sequence.is_injective);
            let rows = own.map(|sequence| sequence.slots.clone()).collect();
            return add(
                Encoding::Padded { pad: low, is_injective },
                rows,
                IntSet::range(low + 1, high),
            );
        }
        let Some(&width) = group.shape.last().filter(|_| !group.is_flags && group.is_named) else {
            return;
        };
        let rows = group.grid.chunks(width).map(<[Id]>::to_vec).collect_vec();
        let indices: IntSet = labels.iter().copied().collect();
        let distinct = ties
            .iter()
            .filter_map(|tie| if let Tie::Distinct(it) = tie { Some(*it) } else { None });
        let distinct = distinct.unique().map(|number| &self.distinct[number]).collect_vec();
        let is_row =
            |ids: &&Vec<Id>| rows.iter().any(|row| row.iter().sorted().eq(ids.iter().sorted()));
        let follows = 4 * indices.difference(&values).len() <= indices.len()
            && values.len() <= 2 * indices.len();
        if distinct.is_empty() {
            add(Encoding::Full { is_injective: false }, rows.clone(), values.clone());
            if group.grid.len() as u64 >= values.len() - 1 {
                add(
                    Encoding::Padded { pad: low, is_injective: false },
                    rows.clone(),
                    IntSet::range(low + 1, high),
                );
            }
        } else if distinct.len() > 1 && distinct.iter().all(is_row)
            || rows.len() == 1 && is_row(&distinct[0]) && distinct.len() == 1
        {
            add(Encoding::Full { is_injective: true }, rows.clone(), values.clone());
            add(Encoding::Ranks, rows.clone(), indices.clone());
        } else {
            return;
        }
        if follows && rows.len() == 1 {
            add(Encoding::Successors { is_injective: !distinct.is_empty() }, rows, indices);
        }
    }

    #[inline]
    pub(super) fn variable(&mut self, id: Id) -> Option<&mut Variable> {
        self.variables.get_mut(*self.numbers.get(id as usize)? as usize)
    }

    pub(super) fn tie(&self, id: Id) -> Tie {
        self.variables.get(self.numbers[id as usize] as usize).map_or(Tie::Loose, |it| it.tie)
    }

    pub(in crate::local) fn is_free(&self, id: Id) -> bool {
        self.numbers[id as usize] != u32::MAX
    }

    pub(in crate::local) fn variable_count(&self) -> usize {
        self.variables.len()
    }
}
