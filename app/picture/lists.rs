//! Pictures that are lists: ticked members, cycles, and tables of parts.

use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::bars::Scale;
use super::by_type::picture;
use super::domains::{axis, scalars};
use super::subject::{Entry, MOST_ENTRIES, contains, lit};
use super::{Room, Subject, literal};
use crate::text::{Line, Role, Text, fit};

/// The fewest columns in which the right-hand side of a table is worth drawing.
const NARROWEST_CELL: usize = 8;

/// A set of things, or of scattered numbers: all that it might hold, marked where it does.
pub(super) fn checklist(subject: &Subject, width: usize) -> Option<Text> {
    let Type::Set(member) = subject.ty else { return None };
    let numbers = subject.inner_domain().and_then(scalars);
    let has_gaps = numbers.is_some_and(|all| {
        all.first().zip(all.last()).is_some_and(|(low, high)| high.abs_diff(low) >= all.len())
    });
    if !matches!(**member, Type::Enum(_) | Type::Unnamed(_)) && !has_gaps {
        return None;
    }
    let item = |value: &Value| {
        let role = if contains(subject.value, value) { Role::Plain } else { Role::Muted };
        subject.membership(value).with(role, format!(" {}", subject.label(value, member)))
    };
    let candidates = axis(subject, member, subject.inner_domain(), [].iter())?;
    let items = candidates.iter().map(item).collect_vec();
    let column = fit::widest(&items);
    Some(fit::flowed(items.into_iter().map(|item| fit::left(item, column)), 2, width))
}

/// A permutation: each cycle, with an arrow from every point to its image, and then the rest.
pub(super) fn cycles(subject: &Subject, width: usize) -> Option<Text> {
    let (Type::Permutation(point), Value::Permutation(moves)) = (subject.ty, subject.value) else {
        return None;
    };
    let mut left = moves.iter().take(MOST_ENTRIES + 1).collect_vec();
    if left.len() > MOST_ENTRIES {
        return None;
    }
    let mut text = vec![];
    while let Some((start, _)) = left.first() {
        let (mut line, mut at) = (Line::plain(subject.label(start, point)), start);
        while let Some(next) = left.iter().position(|(from, _)| from == at) {
            let step = left.remove(next);
            let is_new =
                matches!(subject.previous, Some(Value::Permutation(old)) if !old.contains(step));
            at = &step.1;
            line = line.with(Role::Plain, " ").with(lit(is_new, Role::Accent), "→");
            line.push(
                if at == start { Role::Muted } else { Role::Plain },
                format!(" {}", subject.label(at, point)),
            );
        }
        text.extend(fit::wrapped(&line, width, 2));
    }
    let points = axis(subject, point, subject.inner_domain(), [].iter()).unwrap_or_default();
    let still = points.iter().filter(|it| moves.iter().all(|(moved, _)| moved != *it));
    let still = still.map(|it| subject.label(it, point)).join(" ");
    if !still.is_empty() {
        let line = Line::new(Role::Muted, "unmoved ").with(Role::Plain, still);
        text.extend(fit::wrapped(&line, width, 2));
    }
    Some(text)
}

/// A function, a record, a variant or a collection of compound values: a row for each part.
pub(super) fn table(subject: &Subject, width: usize) -> Option<Text> {
    let entries = subject.entries()?;
    let has_keys = matches!(
        subject.ty,
        Type::Function(..) | Type::Record(_) | Type::Variant(_) | Type::Matrix { .. }
    );
    if !has_keys && entries.iter().all(|entry| entry.subject.ty.is_scalar()) {
        return None;
    }
    let labels = entries.iter().map(|entry| Line::new(Role::Muted, &entry.label)).collect_vec();
    let margin = fit::widest(&labels);
    let room = width.checked_sub(margin + 3).filter(|room| *room >= NARROWEST_CELL)?;
    let scale = Scale::of(subject, &entries).filter(|_| !matches!(subject.ty, Type::Record(_)));
    let mut cells = entries.iter().map(|entry| cell(entry, room)).collect_vec();
    if let Some(scale) = scale {
        let digits = fit::widest(cells.iter().flatten());
        for (line, entry) in cells.iter_mut().flatten().zip(&entries) {
            let bar = scale.bar(entry, room.saturating_sub(digits + 1));
            *line = fit::right(std::mem::take(line), digits).then(fit::spaces(1)).then(bar);
        }
    }
    let rows = labels.into_iter().zip(cells).flat_map(|(mut label, lines)| {
        lines.into_iter().map(move |line| {
            fit::right(std::mem::take(&mut label), margin).with(Role::Frame, " │ ").then(line)
        })
    });
    Some(rows.collect())
}

/// A flat value that fits on a line is written out. Any other has a picture of its own.
fn cell(entry: &Entry, width: usize) -> Text {
    let subject = &entry.subject;
    let is_flat =
        subject.ty.parts().iter().all(Type::is_scalar) && !matches!(subject.ty, Type::Relation(_));
    let mut written = literal::after(Line::default(), subject, width);
    if entry.is_changed && subject.previous.is_none() {
        written = written.iter().map(|line| fit::recast(line, Role::Changed)).collect();
    }
    if is_flat && written.len() == 1 {
        written
    } else {
        picture(subject, Room::plain(width)).map_or(written, |(drawn, _)| drawn.text)
    }
}
