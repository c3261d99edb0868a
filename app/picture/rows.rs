//! Collections that are drawn on a grid, with a row for each entry.

use essence_lang::spec::Type;
use essence_lang::value::{Domain, Value};
use itertools::Itertools;

use super::Subject;
use super::domains::{axis, scalars};
use super::grid::{Grid, Pattern};
use super::subject::{Entry, MOST_ENTRIES, contains, gap, is_flat, mark, members};

/// Past this side, a board's marks are too far apart to read.
const LONGEST_BOARD: usize = 32;

/// Several sets over one domain: a row for each set, and a column for each possible member.
pub(super) fn incidence(subject: &Subject) -> Option<Grid> {
    let sets = subject.items()?;
    let first = sets.first()?.subject;
    let Type::Set(member) = first.ty else { return None };
    let seen = sets.iter().flat_map(|set| members(set.subject.value));
    let across = axis(subject, member, first.inner_domain(), seen)?;
    let row = |set: &Entry| {
        let cell = |member| match set.subject.previous {
            Some(_) => set.subject.membership(member),
            None => {
                let is_on = contains(set.subject.value, member);
                mark(is_on, is_on && set.is_changed)
            }
        };
        across.iter().map(cell).collect()
    };
    let columns = across.iter().map(|value| subject.label(value, member)).collect();
    let cells = sets.iter().map(row).collect();
    Some(Grid { rows: labels(&sets), columns, cells, pattern: Pattern::Plain })
}

/// Several matrices, sequences, functions or multisets of flat values, lined up by index.
pub(super) fn lined_up(subject: &Subject) -> Option<Grid> {
    let outer = subject.items()?;
    let first = outer.first()?.subject;
    let (Type::Matrix { entry, .. }
    | Type::Sequence(entry)
    | Type::Function(_, entry)
    | Type::MSet(entry)) = first.ty
    else {
        return None;
    };
    let inner: Vec<Vec<Entry>> =
        outer.iter().map(|row| row.subject.entries()).collect::<Option<_>>()?;
    let across = inner.iter().flatten().unique_by(|cell| &cell.key).sorted_by_key(|cell| &cell.key);
    let across = across.collect_vec();
    if !is_flat(entry) || across.len() > MOST_ENTRIES {
        return None;
    }
    let row = |(row, cells): (&Entry, &Vec<Entry>)| {
        let is_new = row.is_changed && row.subject.previous.is_none();
        let at = |column: &&Entry| match cells.binary_search_by(|cell| cell.key.cmp(&column.key)) {
            Ok(found) => cells[found].subject.cell(is_new || cells[found].is_changed),
            Err(_) => gap(false),
        };
        across.iter().map(at).collect()
    };
    let columns = captions(across.iter().copied(), first.ty);
    let cells = outer.iter().zip(&inner).map(row).collect();
    let grid = Grid { rows: labels(&outer), columns, cells, pattern: Pattern::Plain };
    Some(grid.boxed(entry, first.inner_domain()))
}

/// A function between small domains, or a vector whose entries are its indices: one mark a row.
pub(super) fn board(subject: &Subject) -> Option<Grid> {
    let entries = subject.entries()?;
    let target = subject.inner_domain();
    let (from, to, down) = match (subject.ty, subject.domain?) {
        (Type::Function(from, to), Domain::Function { from: source, .. }) => {
            (from, to, axis(subject, from, Some(source), [].iter())?)
        }
        (Type::Matrix { index: from, entry: to }, Domain::Matrix { index, entry })
            if from == to && scalars(entry) == Some(index) =>
        {
            (from, to, index.iter().take(LONGEST_BOARD + 1).map(Value::Int).collect())
        }
        _ => return None,
    };
    let across = axis(subject, to, target, [].iter()).filter(|_| **to != Type::Bool)?;
    // Integers that far outnumber the rows are amounts, which bars show better.
    let are_amounts = **to == Type::Int && across.len() > down.len().max(5) * 2;
    if down.len().max(across.len()) > LONGEST_BOARD || are_amounts {
        return None;
    }
    let row = |key: &Value| {
        let entry = entries.iter().find(|entry| entry.key == *key);
        let cell = |column| match entry {
            Some(entry) if entry.subject.value == column => mark(true, entry.is_changed),
            _ => mark(false, false),
        };
        across.iter().map(cell).collect()
    };
    let grid = Grid {
        rows: down.iter().map(|value| subject.label(value, from)).collect(),
        columns: across.iter().map(|value| subject.label(value, to)).collect(),
        cells: down.iter().map(row).collect(),
        pattern: if from == to && down == across { Pattern::Chequered } else { Pattern::Plain },
    };
    Some(grid)
}

/// Several records or tuples: a row for each, and a column for each field.
pub(super) fn tuples(subject: &Subject) -> Option<Grid> {
    let as_set;
    let subject = match subject.ty {
        Type::Relation(columns) => {
            as_set = Type::Set(Type::Tuple(columns.clone()).into());
            &Subject { ty: &as_set, domain: None, ..*subject }
        }
        _ => subject,
    };
    let rows = subject.items()?;
    let first = rows.first()?.subject;
    if !matches!(first.value, Value::Tuple(_)) || !first.ty.parts().iter().all(is_flat) {
        return None;
    }
    let row = |row: &Entry| {
        let is_new = row.is_changed && row.subject.previous.is_none();
        let fields = row.subject.entries()?.into_iter();
        Some(fields.map(|field| field.subject.cell(is_new || field.is_changed)).collect())
    };
    let grid = Grid {
        rows: captions(&rows, subject.ty),
        columns: captions(&first.entries()?, first.ty),
        cells: rows.iter().map(row).collect::<Option<_>>()?,
        pattern: Pattern::Plain,
    };
    Some(grid)
}

fn labels(entries: &[Entry]) -> Vec<String> {
    entries.iter().map(|entry| entry.label.clone()).collect()
}

/// The labels of the entries of a `whole`, or blanks where mere positions would pass for data.
fn captions<'a>(entries: impl IntoIterator<Item = &'a Entry<'a>>, whole: &Type) -> Vec<String> {
    let is_blank = matches!(whole, Type::Set(_) | Type::MSet(_) | Type::Tuple(_));
    entries.into_iter().map(|entry| if is_blank { "" } else { &entry.label }.to_owned()).collect()
}
