//! `bars`: a bar for each amount, or for each group, made of its members end to end.

use std::collections::BTreeMap;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::arguments::{Argument, Arguments, is_number, key_and_entry, keyed, missing};
use super::blocks::hull;
use super::column::{Column, Key, key_of, key_types, within_limit};
use super::{Block, Built, Chart, Figure, Lane};
use crate::picture::subject::hue;
use crate::text::{Line, Role, fit};

struct Groups {
    /// The types of a group's key, and of a member.
    keys: Vec<Type>,
    member: Type,
    /// Each one's key, label and members.
    all: Vec<(Key, String, Vec<Value>)>,
    /// Whether each has just one member, which is its amount.
    are_amounts: bool,
}

pub(super) fn bars(arguments: &Arguments) -> Built {
    let [first, mut size, mut limit, colour] =
        arguments.in_order(["groups", "size", "limit", "colour"])?;
    let first = first.ok_or_else(|| missing("groups"))?;
    // In `bars(load, 20)` the number can only be the limit.
    if limit.is_none() && size.is_some_and(|it| it.name.is_none() && it.ty().is_scalar()) {
        limit = size.take();
    }
    let groups = groups(first, size.is_some())?;
    if size.is_none() && !is_number(&groups.member) {
        return Err(first.unfit("integers, or else a `size` for each member"));
    }
    within_limit(groups.all.iter().map(|it| it.2.len().max(1)).sum())?;
    let of_members = key_types(&groups.member);
    let size = size.map(|it| Column::of(it)?.numeric("size")?.keyed_by(&of_members)).transpose()?;
    let limit =
        limit.map(|it| Column::of(it)?.numeric("limit")?.keyed_by(&groups.keys)).transpose()?;
    let coloured = if groups.are_amounts { &groups.keys } else { &of_members };
    let colour = colour.map(|it| Column::of(it)?.keyed_by(coloured)).transpose()?;

    let (mut chart, mut totals) = (Chart::default(), vec![]);
    for (row, (key, label, members)) in groups.all.iter().enumerate() {
        let (mut total, mut ends) = (0i128, [0.0; 2]);
        for (position, member) in members.iter().enumerate() {
            let own = key_of(member);
            let amount =
                size.as_ref().map_or(Ok(member.as_int().unwrap_or(0)), |it| it.number(&own))?;
            let end = &mut ends[usize::from(amount < 0)];
            let (from, to) = (*end, *end + amount as f64);
            (*end, total) = (to, total + i128::from(amount));
            let name = first.label(member, &groups.member);
            let identity = format!("{label} {name} {amount}");
            let (mut name, mut shade) = if groups.are_amounts {
                (String::new(), 0)
            } else {
                (name.clone(), hue(member, &name))
            };
            if let Some(colour) = &colour {
                let value = colour.at(if groups.are_amounts { key } else { &own })?;
                name = [name, colour.label(value)].iter().filter(|it| !it.is_empty()).join(":");
                shade = hue(value, &colour.label(value));
            }
            // In a sequence it also matters where a member stands.
            let place = matches!(first.ty(), Type::Sequence(_)).then_some(position);
            chart.blocks.push(Block {
                x: (from.min(to), from.max(to)),
                y: (row as f64, row as f64 + 1.0),
                label: name,
                hue: shade,
                identity: format!("{identity} {place:?}"),
                is_new: false,
            });
        }
        let most = limit.as_ref().map(|it| it.number(key)).transpose()?;
        totals.push((total.to_string(), most.is_some_and(|most| total > most.into()), most));
        chart.lanes.push(Lane {
            label: label.clone(),
            note: Line::default(),
            limit: most.map(|it| it as f64),
        });
    }
    let digits = totals.iter().map(|(total, ..)| total.len()).max().unwrap_or(0);
    for (lane, (total, is_over, most)) in chart.lanes.iter_mut().zip(totals) {
        let total = Line::new(if is_over { Role::Warning } else { Role::Plain }, total);
        let most = most.map(|most| format!(" of {most}")).unwrap_or_default();
        lane.note = fit::right(total, digits).with(Role::Muted, most);
    }
    let limits = chart.lanes.iter().map(|lane| (0.0, lane.limit.unwrap_or(0.0)));
    chart.x = hull(chart.blocks.iter().map(|it| it.x).chain(limits));
    Ok(Figure::Chart(chart).into())
}

fn groups(first: &Argument, has_sizes: bool) -> Result<Groups, Diagnostic> {
    let members = |ty: &Type| match ty {
        Type::Set(member) | Type::MSet(member) | Type::Sequence(member) => Some((**member).clone()),
        _ => None,
    };
    let (key, entry) = key_and_entry(first.ty()).ok_or_else(|| {
        first.unfit("a collection, or a function from things to groups or amounts")
    })?;
    let entries = first.value.as_ref().map(keyed).unwrap_or_default();
    let is_sequence = matches!(first.ty(), Type::Sequence(_));
    Ok(match (members(&entry), members(first.ty())) {
        (Some(member), _) => {
            let group = |(at, group): (Value, &Value)| {
                (key_of(&at), first.label(&at, &key), group.items().to_vec())
            };
            Groups {
                keys: key_types(&key),
                member,
                all: entries.into_iter().map(group).collect(),
                are_amounts: false,
            }
        }
        (_, Some(member)) if has_sizes || !is_sequence => {
            let all =
                first.value.iter().map(|it| (vec![], String::new(), it.items().to_vec())).collect();
            Groups { keys: vec![], member, all, are_amounts: false }
        }
        _ if has_sizes => {
            let column = Column::of(first)?;
            let mut all: BTreeMap<_, _> =
                column.distinct().into_iter().map(|it| (it, vec![])).collect();
            if column.ty != entry {
                return Err(first.unfit("a function from things to their groups"));
            }
            entries
                .into_iter()
                .for_each(|(thing, group)| all.entry(group.clone()).or_default().push(thing));
            let group = |(at, things)| (key_of(&at), first.label(&at, &entry), things);
            Groups {
                keys: key_types(&entry),
                member: key,
                all: all.into_iter().map(group).collect(),
                are_amounts: false,
            }
        }
        _ => {
            let column = Column::of(first)?;
            let bar = |(key, amount): (&Key, &Value)| {
                (key.clone(), column.key_label(key), vec![amount.clone()])
            };
            let all = column.entries.iter().map(bar).collect();
            Groups { keys: column.keys.clone(), member: column.ty.clone(), all, are_amounts: true }
        }
    })
}
