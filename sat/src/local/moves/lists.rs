//! Moves on orders and routes, however the variables hold them.
//!
//! The variables are read as lists of items, one or two lists are edited, and those are written
//! back. So a sequence, an array of successors and an array of positions share all their moves.

use essence_lang::value::IntSet;
use itertools::Itertools;

use super::Mover;
use super::terrain::Nearness;
use crate::local::graph::Id;
use crate::local::network::Network;
use crate::local::problem::Pairing;

const MOST_ITEMS: u64 = 1 << 17;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    /// Each row holds a list's items in order.
    Full { is_injective: bool },
    /// The same, then `pad` to the end of the row.
    Padded { pad: i64, is_injective: bool },
    /// Each row has a variable for each item, and the list is in the order of their values.
    Ranks,
    /// One row has a variable for each item, whose value is the next item. An item that is its own
    /// successor is in no list.
    Successors { is_injective: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::local) enum Edit {
    /// Moves a stretch elsewhere.
    Relocate,
    /// Swaps two stretches.
    Exchange,
    /// Reverses a stretch of one list, or swaps the ends of two.
    Cross,
    /// Adds an item, drops one, or both.
    Vary,
}

#[derive(Clone, Default)]
struct List {
    items: Vec<i64>,
    /// Among successors, what follows the last item, unless that is the first.
    end: Option<i64>,
    /// What its successors' values add to the items, if they also say whose route it is.
    tag: i64,
}

/// A list, and a position in it.
type Place = (usize, usize);

pub(super) struct Lists {
    encoding: Encoding,
    pub(super) rows: Vec<Vec<Id>>,
    items: IntSet,
    near: Option<Nearness>,
    pairing: Option<Pairing>,
    /// As they were after that commit.
    commit: u64,
    lists: Vec<List>,
    /// Every position that holds an item. By item, one of its places. The items that have none.
    filled: Vec<Place>,
    places: Vec<Option<Place>>,
    spare: Vec<i64>,
}

impl Lists {
    pub(super) fn new(
        encoding: Encoding,
        rows: Vec<Vec<Id>>,
        items: IntSet,
        near: Option<Nearness>,
    ) -> Option<Self> {
        let (lists, filled, places, spare) = Default::default();
        (1..=MOST_ITEMS).contains(&items.len()).then_some(Self {
            encoding,
            rows,
            items,
            near,
            pairing: None,
            commit: 0,
            lists,
            filled,
            places,
            spare,
        })
    }

    pub(super) fn paired(self, pairing: Pairing) -> Self {
        Self { pairing: Some(pairing), ..self }
    }

    pub(super) fn edits(&self) -> impl Iterator<Item = Edit> {
        let varies = matches!(self.encoding, Encoding::Padded { .. } | Encoding::Successors { .. });
        [Edit::Relocate, Edit::Exchange, Edit::Cross]
            .into_iter()
            .chain(varies.then_some(Edit::Vary))
    }

    fn read(&mut self, network: &mut Network) {
        let values = |row: &Vec<Id>| row.iter().map(|&id| network.value(id)).collect_vec();
        let list = |row: &Vec<Id>| match self.encoding {
            Encoding::Padded { pad, is_injective: true } => {
                row.iter().map(|&id| network.value(id)).take_while(|&it| it != pad).collect()
            }
            Encoding::Padded { pad, .. } => {
                values(row).into_iter().filter(|&it| it != pad).collect()
            }
            Encoding::Ranks => {
                values(row).into_iter().zip(self.items.iter()).sorted().map(|it| it.1).collect()
            }
            _ => values(row),
        };
        self.lists = match self.encoding {
            Encoding::Successors { is_injective } => {
                let highest = network.graph.node(self.rows[0][0]).high;
                self.routes(&values(&self.rows[0]), highest, is_injective)
            }
            _ => self.rows.iter().map(|row| List { items: list(row), ..List::default() }).collect(),
        };
        self.filled.clear();
        self.places.clear();
        self.places.resize(self.items.len() as usize, None);
        for (number, list) in self.lists.iter().enumerate() {
            for (at, &item) in list.items.iter().enumerate() {
                self.filled.push((number, at));
                self.items
                    .position(item)
                    .into_iter()
                    .for_each(|item| self.places[item] = Some((number, at)));
            }
        }
        self.spare.clear();
        self.spare
            .extend(self.items.iter().zip(&self.places).filter(|it| it.1.is_none()).map(|it| it.0));
        network.work += (self.filled.len() + self.places.len() / 2 + 4 * self.lists.len()) as u64;
    }

    /// The paths, then the circles.
    fn routes(&self, values: &[i64], highest: i64, is_injective: bool) -> Vec<List> {
        let tag =
            |value: i64| self.pairing.map_or(0, |it| value - value.rem_euclid(it.width) - it.first);
        let next = values.iter().map(|&value| value - tag(value)).collect_vec();
        let follower = |at: usize| self.items.position(next[at]);
        let mut is_followed = vec![false; next.len()];
        (0..next.len()).filter_map(follower).for_each(|at| is_followed[at] = true);
        let mut is_listed = (0..next.len()).map(|at| follower(at) == Some(at)).collect_vec();
        let mut lists = vec![];
        for first in (0..next.len()).filter(|&at| !is_followed[at]).chain(0..next.len()) {
            let (mut items, mut at, mut last) = (vec![], Some(first), first);
            while let Some(here) = at.filter(|&here| !std::mem::replace(&mut is_listed[here], true))
            {
                items.extend(self.items.nth(here));
                (at, last) = (follower(here), here);
            }
            if !items.is_empty() {
                lists.push(List {
                    items,
                    end: (at != Some(first)).then_some(next[last]),
                    tag: tag(values[first]),
                });
            }
        }
        // Where routes may share their end, there is room for one more.
        let depot = lists.iter().find_map(|list| list.end.filter(|&end| !self.items.contains(end)));
        if let Some(end) = depot.filter(|_| !is_injective) {
            let tags = self
                .pairing
                .map_or(vec![0], |it| (0..=highest).step_by(it.width as usize).map(tag).collect());
            let is_idle =
                |&tag: &i64| self.pairing.is_none() || lists.iter().all(|list| list.tag != tag);
            let idle = tags.into_iter().filter(is_idle).collect_vec();
            lists.extend(idle.into_iter().map(|tag| List { items: vec![], end: Some(end), tag }));
        }
        lists
    }

    fn place_of(&self, item: i64) -> Option<Place> {
        self.places[self.items.position(item)?]
    }
}

impl Mover {
    /// Successors that may all lead to a depot start so, and others in one circle.
    pub(super) fn start_routes(&mut self) {
        for number in 0..self.terrain.lists.len() {
            let lists = &self.terrain.lists[number];
            if lists.encoding != (Encoding::Successors { is_injective: false }) {
                continue;
            }
            let (row, items) = (lists.rows[0].clone(), lists.items.clone());
            let mut values = self.network.graph.values(row[row.len() - 1]);
            if let Some(Pairing { first, width }) = lists.pairing {
                values = IntSet::range(first, first + width - 1);
            }
            let (depot, tag) =
                (values.difference(&items).first(), lists.pairing.map_or(0, |it| -it.first));
            let next = items.iter().cycle().skip(1).map(|next| tag + depot.unwrap_or(next));
            let is_written = row.iter().zip(next).all(|(&id, next)| self.write(id, next).is_some());
            self.network.settle();
            if is_written && self.harm() < 0.0 { self.commit() } else { self.undo() }
        }
    }

    /// Inserts, replaces or removes an entry of a sequence.
    pub(super) fn put_entry(&mut self, sequence: usize, position: usize, value: i64) -> Option<()> {
        let sequence = &self.terrain.sequences[sequence];
        let pad = self.network.graph.node(sequence.slots[0]).low;
        let entries = sequence.slots.iter().map(|&id| self.network.value(id));
        let mut items = entries.take_while(|&it| it != pad).collect_vec();
        let (length, twin) = (items.len(), items.iter().position(|&it| it == value));
        match twin.filter(|_| sequence.is_injective) {
            _ if value == pad && position < length => _ = items.remove(position),
            _ if value == pad => return None,
            Some(twin) => items.swap(twin, position.min(length - 1)),
            None if position >= length => items.insert(
                if self.random.bool() { length } else { self.random.usize(..=length) },
                value,
            ),
            None if length < sequence.slots.len() && self.random.bool() => {
                items.insert(position, value)
            }
            None => items[position] = value,
        }
        let slots = sequence.slots[..length.max(items.len())].to_vec();
        slots
            .into_iter()
            .zip(items.into_iter().chain([pad]))
            .try_for_each(|(id, it)| self.write(id, it))
    }

    pub(super) fn edit(&mut self, number: usize, edit: Edit) -> Option<()> {
        let all = &mut self.terrain.lists[number];
        if std::mem::replace(&mut all.commit, self.commits) != self.commits {
            all.read(&mut self.network);
        }
        if edit == Edit::Vary {
            return self.vary(number);
        }
        // The edit will put the second item after the first.
        let (a, i) = Self::one_of(&mut self.random, &all.filled)?;
        let (b, j) = self.partner(number, (a, i))?;
        let lists = &self.terrain.lists[number].lists;
        let (mut first, mut second) =
            (lists[a].items.clone(), if a == b { vec![] } else { lists[b].items.clone() });
        let is_full = matches!(self.terrain.lists[number].encoding, Encoding::Full { .. });
        let mut length = |most: usize| match self.random.u8(..8) {
            ..4 => 1.min(most),
            4..7 => self.random.usize(1..=3).min(most),
            _ => self.random.usize(1..=most.max(1)).min(most),
        };
        match edit {
            Edit::Relocate if a == b => {
                let count = length(if j <= i { i - j } else { first.len() - j });
                let at = if j <= i { i + 1 - count } else { i + 1 };
                if j <= i {
                    first[j..=i].rotate_left(count)
                } else {
                    first[at..j + count].rotate_right(count)
                }
                match self.random.u8(..8) {
                    0 => first[at..at + count].reverse(),
                    1 if i == 0 && j > 0 => first[..=count].rotate_left(1),
                    _ => {}
                }
            }
            Edit::Relocate => {
                let count = length(first.len() - i);
                let mut moved = first.drain(i..i + count).collect_vec();
                if self.random.u8(..4) == 0 {
                    moved.reverse();
                }
                let at = (j + self.random.usize(..2)).min(second.len());
                second.splice(at..at, moved);
            }
            Edit::Exchange if a == b => {
                let (i, j) = if i + 1 < j { (i + 1, j) } else { (i.min(j), i.max(j)) };
                let count = length((j - i).min(first.len() - j));
                (0..count).for_each(|at| first.swap(i + at, j + at));
            }
            Edit::Exchange => {
                let i = if self.terrain.lists[number].near.is_some() {
                    (i + 1) % first.len()
                } else {
                    i
                };
                let counts = (length(first.len() - i), length(second.len() - j));
                let counts =
                    if is_full { (counts.0.min(counts.1), counts.0.min(counts.1)) } else { counts };
                let taken =
                    first.splice(i..i + counts.0, second[j..j + counts.1].to_vec()).collect_vec();
                second.splice(j..j + counts.1, taken);
            }
            _ if a == b => {
                let skip = self.random.usize(..2);
                first.get_mut(i.min(j) + skip..i.max(j) + skip)?.reverse();
            }
            _ if self.random.u8(..3) == 0 => {
                let head = second.drain(..(j + 1).min(second.len())).rev().collect_vec();
                second.splice(..0, first.splice(i + 1.., head).rev());
            }
            _ => {
                let tail = first.splice(i + 1.., second.split_off(j)).collect_vec();
                second.extend(tail);
            }
        }
        self.rewrite(number, a, &first)?;
        if a == b { Some(()) } else { self.rewrite(number, b, &second) }
    }

    /// The place of an item to bring next to this one, or the start of an empty list.
    fn partner(&mut self, number: usize, (list, at): Place) -> Option<Place> {
        let all = &self.terrain.lists[number];
        let (item, length) = (all.lists[list].items[at], all.lists[list].items.len());
        let is_confined =
            matches!(all.encoding, Encoding::Ranks | Encoding::Full { is_injective: true });
        match (self.random.u8(..16), &all.near) {
            (..13, Some(near)) if !is_confined || all.lists.len() == 1 => {
                let near = near.get(&item)?;
                let count = self.random.usize(..=near.len()).max(near.len().min(3));
                all.place_of(Self::one_of(&mut self.random, &near[..count])?)
            }
            (..6, _) => {
                let step = self.amount(length as i64) as usize;
                Some((list, if self.random.bool() { at.checked_sub(step)? } else { at + step }))
                    .filter(|it| it.1 < length)
            }
            _ if is_confined => Some((list, self.random.usize(..length))),
            (15, _) => {
                let first = self.random.usize(..all.lists.len());
                (first..all.lists.len())
                    .chain(0..first)
                    .find(|&it| all.lists[it].items.is_empty())
                    .map(|it| (it, 0))
            }
            _ => Self::one_of(&mut self.random, &all.filled),
        }
    }

    fn vary(&mut self, number: usize) -> Option<()> {
        let all = &self.terrain.lists[number];
        let is_successors = matches!(all.encoding, Encoding::Successors { .. });
        let is_shared = !is_successors
            && (all.lists.len() > 1
                || matches!(all.encoding, Encoding::Padded { is_injective: false, .. }));
        let any = all.items.nth(self.random.usize(..all.items.len() as usize));
        let item = Self::one_of(&mut self.random, &all.spare)
            .filter(|_| !is_shared || self.random.u8(..4) > 0);
        let item = item.or(any.filter(|_| is_shared));
        let near = item
            .zip(all.near.as_ref())
            .and_then(|(item, near)| Self::one_of(&mut self.random, near.get(&item)?));
        let mut place = near
            .and_then(|near| all.place_of(near))
            .or(Self::one_of(&mut self.random, &all.filled));
        if place.is_none() || self.random.u8(..8) == 0 {
            place = Some((self.random.usize(..=all.lists.len().checked_sub(1)?), 0));
        }
        let (list, at) = place?;
        let mut items = all.lists[list].items.clone();
        let (drops, adds) =
            [(true, false), (false, true), (false, true), (true, true)][self.random.usize(..4)];
        let dropped = (drops && !items.is_empty()).then(|| {
            let at = if adds && self.random.bool() { self.random.usize(..items.len()) } else { at };
            items.remove(at)
        });
        if adds {
            let is_injective = matches!(all.encoding, Encoding::Padded { is_injective: true, .. });
            let item = item.filter(|item| !is_injective || !items.contains(item))?;
            items.insert((at + self.random.usize(..2)).min(items.len()), item);
        }
        if let Some(dropped) = dropped.filter(|_| is_successors) {
            self.write(all.rows[0][all.items.position(dropped)?], dropped)?;
        }
        self.rewrite(number, list, &items)
    }

    fn rewrite(&mut self, number: usize, list: usize, items: &[i64]) -> Option<()> {
        let all = &self.terrain.lists[number];
        let (old, mut changes) = (&all.lists[list], Vec::with_capacity(8));
        let variable = |row: usize, item: i64| Some(all.rows[row][all.items.position(item)?]);
        let mut change = |id: Id, value: i64| {
            changes.extend((self.network.value(id) != value).then_some((id, value)))
        };
        match all.encoding {
            Encoding::Full { .. } => {
                (items.len() == old.items.len()).then_some(())?;
                all.rows[list].iter().zip(items).for_each(|(&id, &item)| change(id, item));
            }
            Encoding::Padded { pad, is_injective } => {
                let row = &all.rows[list];
                // An item can be there twice only if it is in more than one list.
                let may_repeat =
                    is_injective && all.filled.len() + all.spare.len() > all.places.len();
                (items.len() <= row.len() && (!may_repeat || items.iter().all_unique()))
                    .then_some(())?;
                let count = if is_injective { items.len().max(old.items.len()) } else { row.len() };
                (0..count).for_each(|at| change(row[at], items.get(at).copied().unwrap_or(pad)));
            }
            Encoding::Ranks => {
                for (&new, &old) in items.iter().zip(&old.items).filter(|(new, old)| new != old) {
                    change(variable(list, new)?, self.network.value(variable(list, old)?));
                }
            }
            Encoding::Successors { is_injective } => {
                let end = old.end.or(items.first().copied());
                (!items.is_empty() || !is_injective || old.end.is_none()).then_some(())?;
                for (&item, next) in items.iter().zip(items.iter().copied().skip(1).chain(end)) {
                    change(variable(0, item)?, old.tag + next);
                }
            }
        }
        self.network.work += 4 + items.len() as u64 / 4;
        changes.into_iter().try_for_each(|(id, value)| self.write(id, value))
    }
}
