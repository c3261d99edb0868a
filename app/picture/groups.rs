//! Partitions as boxed groups, and collections of them as a schedule with one row each.

use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::Subject;
use super::grid::{Grid, Pattern};
use super::subject::{Entry, MOST_ENTRIES, contains, gap, hue, letter, lit, members};
use crate::text::{Line, Role, Text, fit};

/// A collection of partitions, or of sets of sets.
pub(super) fn schedule(subject: &Subject, _width: usize) -> Option<Text> {
    let entries = subject.items()?;
    let rows: Vec<_> =
        entries.iter().map(|row| groups(&row.subject, true)).collect::<Option<_>>()?;
    let labels = entries.iter().map(|row| Line::new(Role::Muted, format!("{} ", row.label)));
    boxed(&labels.collect_vec(), &aligned(rows))
}

/// The same, where that is too wide: a column for each member, with the letter of its group.
pub(super) fn lettered(subject: &Subject) -> Option<Grid> {
    let entries = subject.items()?;
    let first = entries.first()?.subject;
    let Type::Partition(member) = first.ty else { return None };
    let all = members(first.value).iter().flat_map(members).sorted().collect_vec();
    let row = |row: &Entry| {
        let group = |partition: &Value, member: &Value| {
            members(partition).iter().position(|it| contains(it, member))
        };
        let cell = |member: &Value| match group(row.subject.value, member) {
            Some(at) => {
                let has_moved =
                    row.subject.previous.is_some_and(|old| group(old, member) != Some(at));
                Line::new(lit(has_moved, Role::Hue(at as u8)), letter(at))
            }
            None => gap(false),
        };
        all.iter().copied().map(cell).collect()
    };
    (all.len() <= MOST_ENTRIES).then(|| Grid {
        rows: entries.iter().map(|row| row.label.clone()).collect(),
        columns: all.iter().map(|it| subject.label(it, member)).collect(),
        cells: entries.iter().map(row).collect(),
        pattern: Pattern::Plain,
    })
}

/// One partition: its parts side by side if they fit, and otherwise one above the other.
pub(super) fn parts(subject: &Subject, width: usize) -> Option<Text> {
    let parts = groups(subject, false).filter(|_| matches!(subject.ty, Type::Partition(_)))?;
    let row = parts.iter().map(|part| fit::joined(part.clone(), &fit::spaces(1))).collect();
    let side_by_side = boxed(&[Line::default()], &[row])?;
    if fit::widest(&side_by_side) <= width {
        return Some(side_by_side);
    }
    let parts =
        parts.into_iter().map(|part| fit::flowed(part, 1, width.saturating_sub(4))).collect_vec();
    let inside = fit::widest(parts.iter().flatten());
    let rule =
        |start, end| Line::new(Role::Frame, format!("{start}{}{end}", "─".repeat(inside + 2)));
    let walled =
        |line| Line::new(Role::Frame, "│ ").then(fit::left(line, inside)).with(Role::Frame, " │");
    let boxes = parts.into_iter().map(|lines| lines.into_iter().map(walled).collect_vec());
    let boxes = Itertools::intersperse(boxes, vec![rule('├', '┤')]).flatten();
    Some([rule('╭', '╮')].into_iter().chain(boxes).chain([rule('╰', '╯')]).collect())
}

/// The members of each group, lit where they have changed group.
fn groups(subject: &Subject, is_row: bool) -> Option<Vec<Vec<Line>>> {
    let member = match subject.ty {
        Type::Partition(member) => member,
        Type::Set(group) => match &**group {
            Type::Set(member) if member.is_scalar() => member,
            _ => return None,
        },
        _ => return None,
    };
    // In a schedule one follows a member from row to row, and in a lone partition sees its parts.
    let role = |position: usize, value: &Value| {
        Role::Hue(if is_row { hue(value, "") } else { position as u8 })
    };
    let group = |(position, group): (usize, &Value)| {
        let has_joined = |value| {
            subject.previous.is_some_and(|old| {
                let was_here = members(old).get(position).is_some_and(|old| contains(old, value));
                !was_here && !contains(old, group)
            })
        };
        let cell = |value| {
            Line::new(lit(has_joined(value), role(position, value)), subject.label(value, member))
        };
        let empty = members(group).is_empty().then(|| Line::new(Role::Muted, "{}"));
        members(group).iter().map(cell).chain(empty).collect_vec()
    };
    let groups = members(subject.value);
    (groups.len() <= MOST_ENTRIES).then(|| groups.iter().enumerate().map(group).collect())
}

/// Gives every member the same width, so that they line up from row to row.
fn aligned(rows: Vec<Vec<Vec<Line>>>) -> Vec<Vec<Line>> {
    let width = fit::widest(rows.iter().flatten().flatten());
    let pad = if width <= 3 { fit::right } else { fit::left };
    let group = |cells: Vec<Line>| {
        fit::joined(cells.into_iter().map(|cell| pad(cell, width)), &fit::spaces(1))
    };
    rows.into_iter().map(|row| row.into_iter().map(group).collect()).collect()
}

fn boxed(labels: &[Line], rows: &[Vec<Line>]) -> Option<Text> {
    let count = rows.iter().map(Vec::len).max().filter(|count| *count > 0)?;
    let widths =
        (0..count).map(|at| fit::widest(rows.iter().filter_map(|row| row.get(at)))).collect_vec();
    let margin = fit::widest(labels);
    let rule = |start, joint, end| {
        let runs = widths.iter().map(|width| "─".repeat(width + 2)).join(joint);
        fit::spaces(margin).with(Role::Frame, format!("{start}{runs}{end}"))
    };
    let row = |(label, groups): (&Line, &Vec<Line>)| {
        let group = |(at, width): (usize, &usize)| {
            fit::left(groups.get(at).cloned().unwrap_or_default(), *width)
        };
        let inside =
            fit::joined(widths.iter().enumerate().map(group), &Line::new(Role::Frame, " │ "));
        fit::right(label.clone(), margin)
            .with(Role::Frame, "│ ")
            .then(inside)
            .with(Role::Frame, " │")
    };
    let rows = labels.iter().zip(rows).map(row);
    Some([rule("╭", "┬", "╮")].into_iter().chain(rows).chain([rule("╰", "┴", "╯")]).collect())
}
