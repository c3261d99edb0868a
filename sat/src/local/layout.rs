//! Which variables hold a value of each domain.
//!
//! Unlike a model's representations, these break no symmetry and pin no unused cell: a value may
//! be held in many ways, so that a small change to it is a small change to the variables.

use std::rc::Rc;

use essence_lang::spec::Type;
use essence_lang::value::{IntSet, Value};
use itertools::Itertools;

use super::graph::Id;

#[derive(Debug)]
pub(super) enum Layout {
    Scalar(Id),
    Tuple(Vec<Layout>),
    Matrix(IntSet, Vec<Layout>),
    /// A value of a small domain, by its place in this list.
    Listed(Id, Rc<[Value]>),
    /// A set, multiset or relation: how often it has each of these.
    Counts(Rc<[Value]>, Vec<Id>),
    /// A set, multiset, relation or function: its members, in any order.
    Slots(Vec<Slot>),
    /// A function, sequence or permutation: what it has at each of these.
    Images(Rc<[Value]>, Vec<Slot>),
    /// A partition: the number of each element's part, from 1.
    Parts(Rc<[Value]>, Vec<Id>),
}

/// Room for a value that may be absent.
#[derive(Debug)]
pub(super) struct Slot {
    /// It is in use if this variable is at least that. `None` if it always is.
    pub(super) usage: Option<(Id, i64)>,
    pub(super) held: Layout,
}

impl Slot {
    fn read(&self, ty: &Type, number: &dyn Fn(Id) -> i64) -> Option<Value> {
        let is_used = self.usage.is_none_or(|(id, least)| number(id) >= least);
        is_used.then(|| self.held.read(ty, number))
    }

    fn write(&self, value: Option<&Value>, set: &mut dyn FnMut(Id, i64)) {
        if let Some((id, least)) = self.usage {
            set(id, least - i64::from(value.is_none()));
        }
        match (value, &self.held) {
            (Some(value), held) => held.write(value, set),
            (None, held @ (Layout::Counts(..) | Layout::Slots(_))) => {
                held.write(&Value::set([]), set)
            }
            (None, Layout::Images(_, slots)) => slots.iter().for_each(|slot| slot.write(None, set)),
            (None, _) => {}
        }
    }
}

impl Layout {
    pub(super) fn variables(&self, into: &mut Vec<Id>) {
        match self {
            Self::Scalar(id) | Self::Listed(id, _) => into.push(*id),
            Self::Tuple(parts) | Self::Matrix(_, parts) => {
                parts.iter().for_each(|part| part.variables(into));
            }
            Self::Counts(_, ids) | Self::Parts(_, ids) => into.extend(ids),
            Self::Slots(slots) | Self::Images(_, slots) => slots.iter().for_each(|slot| {
                into.extend(slot.usage.map(|usage| usage.0));
                slot.held.variables(into);
            }),
        }
    }

    pub(super) fn read(&self, ty: &Type, number: &dyn Fn(Id) -> i64) -> Value {
        let member = || ty.member().unwrap_or(Type::Any);
        match self {
            Self::Scalar(id) => Value::scalar(number(*id), ty),
            Self::Listed(id, values) => {
                values[number(*id).clamp(0, values.len() as i64 - 1) as usize].clone()
            }
            Self::Tuple(fields) => {
                Value::tuple(fields.iter().zip(ty.parts()).map(|(it, ty)| it.read(&ty, number)))
            }
            Self::Matrix(index, entries) => {
                let ty = member();
                Value::matrix(
                    index.clone(),
                    entries.iter().map(|it| it.read(&ty, number)).collect(),
                )
            }
            Self::Counts(keys, ids) => {
                let copies = |(key, &id)| std::iter::repeat_n(key, number(id).max(0) as usize);
                super::compile::collected(
                    keys.iter().zip(ids).flat_map(copies).cloned().collect(),
                    ty,
                )
            }
            Self::Slots(slots) => {
                let member = member();
                let members = slots.iter().filter_map(|slot| slot.read(&member, number));
                super::compile::collected(members.collect(), ty)
            }
            Self::Images(keys, slots) => {
                let image = ty.parts().pop().unwrap_or(Type::Any);
                let pair = |(key, slot): (&Value, &Slot)| {
                    Some(Value::tuple([key.clone(), slot.read(&image, number)?]))
                };
                super::compile::collected(keys.iter().zip(slots).filter_map(pair).collect(), ty)
            }
            Self::Parts(elements, ids) => {
                let numbered = ids.iter().map(|&id| number(id)).zip(elements.iter().cloned());
                Value::set(numbered.into_group_map().into_values().map(Value::set))
            }
        }
    }

    /// Gives the variables values that stand for `value`.
    pub(super) fn write(&self, value: &Value, set: &mut dyn FnMut(Id, i64)) {
        match self {
            Self::Scalar(id) => set(*id, value.as_int().unwrap_or(0)),
            Self::Listed(id, values) => set(*id, values.binary_search(value).unwrap_or(0) as i64),
            Self::Tuple(parts) | Self::Matrix(_, parts) => {
                parts.iter().zip(value.items()).for_each(|(part, item)| part.write(item, set));
            }
            Self::Counts(keys, ids) => {
                let members = value.items();
                for (key, &id) in keys.iter().zip(ids) {
                    let first = members.partition_point(|member| member < key);
                    set(id, members[first..].partition_point(|member| member == key) as i64);
                }
            }
            Self::Slots(slots) => {
                let mut members = value.members();
                slots.iter().for_each(|slot| slot.write(members.next().as_ref(), set));
            }
            Self::Images(keys, slots) => {
                keys.iter().zip(slots).for_each(|(key, slot)| slot.write(value.image(key), set));
            }
            Self::Parts(elements, ids) => {
                for (part, number) in value.items().iter().zip(1..) {
                    let places = part.items().iter().flat_map(|it| elements.binary_search(it));
                    places.for_each(|place| set(ids[place], number));
                }
            }
        }
    }
}
