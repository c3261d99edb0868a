//! Reads the edges of a graph from any value that holds pairs.

use std::collections::BTreeSet;

use essence_lang::spec::Type;
use essence_lang::value::{Domain, IntSet, Value};
use itertools::Itertools;

use super::arguments::{Argument, is_number, key_and_entry, keyed};

pub(super) struct Links {
    /// The types at the two ends, which differ in a bipartite graph.
    pub(super) ends: [Type; 2],
    pub(super) is_directed: bool,
    /// The type of the edges' values, if they have any.
    pub(super) weight: Option<Type>,
    /// Each edge's ends, and then any value.
    pub(super) all: Vec<Vec<Value>>,
}

/// The ends of a pair of this type, and whether they have an order.
fn ends(pair: &Type) -> Option<([Type; 2], bool)> {
    match (pair, &pair.parts()[..]) {
        (Type::Set(_), [end]) => Some(([end.clone(), end.clone()], false)),
        (Type::Tuple(_), [from, to]) => Some(([from.clone(), to.clone()], true)),
        (Type::Any, _) => Some(([Type::Any, Type::Any], false)),
        _ => None,
    }
}

impl Links {
    /// With `follows_images`, a function gives an arrow from each argument to its image.
    pub(super) fn of(argument: &Argument, follows_images: bool) -> Option<Self> {
        let (key, entry) = key_and_entry(argument.ty())?;
        let entries = argument.value.as_ref().map(keyed).unwrap_or_default().into_iter();
        let has_keys = !argument.is_list()
            && matches!(
                argument.ty(),
                Type::Function(..) | Type::Matrix { .. } | Type::Permutation(_)
            );
        let links =
            |(ends, is_directed), weight, all| Some(Self { ends, is_directed, weight, all });
        let with = |pair: &[Value], weight: &Value| [pair, std::slice::from_ref(weight)].concat();
        let links = match (&entry, &entry.parts()[..]) {
            (Type::Tuple(_), [from, to, weight]) if !has_keys => {
                let all = entries.map(|(_, it)| it.items().to_vec()).collect();
                links(([from.clone(), to.clone()], true), Some(weight.clone()), all)
            }
            (Type::Tuple(_), [pair @ Type::Set(_), weight]) if !has_keys => {
                let all =
                    entries.map(|(_, it)| with(it.items()[0].items(), &it.items()[1])).collect();
                links(ends(pair)?, Some(weight.clone()), all)
            }
            _ if !has_keys => {
                links(ends(&entry)?, None, entries.map(|(_, it)| it.items().to_vec()).collect())
            }
            _ if let Some(ends) = ends(&key) => {
                links(ends, Some(entry), entries.map(|(pair, it)| with(pair.items(), it)).collect())
            }
            (Type::Matrix { .. }, [to, weight]) if is_number(weight) => {
                let row = |(from, row): (Value, &Value)| {
                    let present = keyed(row).into_iter().filter(|(_, it)| it.as_int() != Some(0));
                    present.map(|(to, it)| with(&[from.clone(), to], it)).collect_vec()
                };
                links(
                    ([key, to.clone()], true),
                    Some(weight.clone()),
                    entries.flat_map(row).collect(),
                )
            }
            (Type::Set(_), [to]) if follows_images => {
                let row = |(from, set): (Value, &Value)| {
                    set.items().iter().map(|to| vec![from.clone(), to.clone()]).collect_vec()
                };
                links(([key, to.clone()], true), None, entries.flat_map(row).collect())
            }
            _ if follows_images && entry.is_scalar()
                || matches!(argument.ty(), Type::Permutation(_)) =>
            {
                links(
                    ([key, entry], true),
                    None,
                    entries.map(|(from, to)| vec![from, to.clone()]).collect(),
                )
            }
            _ => None,
        };
        links.map(|links| links.tidied(argument.is_constant()))
    }

    /// A Boolean only says whether an edge is there. A given symmetric relation needs no arrows.
    fn tidied(mut self, is_constant: bool) -> Self {
        if self.weight.take_if(|ty| *ty == Type::Bool).is_some() {
            self.all.retain_mut(|edge| edge.pop() == Some(Value::Bool(true)));
        }
        if is_constant && self.is_directed && self.ends[0] == self.ends[1] {
            let all: BTreeSet<_> = self.all.iter().cloned().collect();
            let reversed = |edge: &Vec<Value>| [&edge[1..2], &edge[..1], &edge[2..]].concat();
            if all.iter().all(|edge| all.contains(&reversed(edge))) {
                self.all.retain(|edge| edge[0] <= edge[1]);
                self.is_directed = false;
            }
        }
        self
    }

    /// False if some set among them has more members than two, or fewer.
    pub(super) fn are_pairs(&self) -> bool {
        self.all.iter().all(|edge| edge.len() == 2 + usize::from(self.weight.is_some()))
    }

    /// All that might be at each end, whether or not an edge is, as far as the argument says.
    pub(super) fn possible_ends(&self, argument: &Argument) -> [Option<IntSet>; 2] {
        fn scalars(domain: &Domain) -> Vec<IntSet> {
            let parts = domain.parts();
            domain.scalars().cloned().into_iter().chain(parts.iter().flat_map(scalars)).collect()
        }
        let declared = argument.domain.as_ref().map(scalars).unwrap_or_default();
        [0, 1].map(|end| {
            let ty = Some(&self.ends[end]).filter(|_| self.ends.iter().all(Type::is_scalar))?;
            let declared = declared.get(if self.is_directed { end } else { 0 });
            declared.cloned().or_else(|| Some(argument.instance?.whole(ty)))
        })
    }
}
