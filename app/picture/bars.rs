//! Rows of scalars, with bars where they are amounts.

use std::ops::Range;

use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::Subject;
use super::domains::are_labels;
use super::grid::{Grid, Pattern};
use super::subject::{Entry, MOST_ENTRIES, lit, members};
use crate::text::{Line, Role, Text, fit};

const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const BAR_ROWS: usize = 2;
const LONGEST_BAR: usize = 24;

/// A vector, a sequence or a function from numbers: a strip of cells under their indices.
pub(super) fn strip(subject: &Subject, width: usize) -> Option<Text> {
    let is_numbered = |ty: &Type| matches!(ty, Type::Int | Type::Tagged(_) | Type::Unnamed(_));
    let entry = match subject.ty {
        Type::Sequence(entry) => entry,
        Type::Matrix { index, entry } | Type::Function(index, entry) if is_numbered(index) => entry,
        _ => return None,
    };
    let entries = subject.entries().filter(|_| entry.is_scalar())?;
    let scale = Scale::of(subject, &entries);
    let values = entries.iter().map(|entry| entry.subject.cell(entry.is_changed)).collect_vec();
    let pitch = entries.iter().map(|it| it.label.len()).fold(fit::widest(&values), usize::max);
    let band = |part: Range<usize>, pattern| {
        let entries = &entries[part.clone()];
        let bars = scale.iter().flat_map(|scale| scale.upright_bars(entries, pitch));
        let cells = bars.chain([values[part].to_vec()]).collect_vec();
        let columns = entries.iter().map(|entry| format!("{:>pitch$}", entry.label)).collect();
        Grid { rows: vec![String::new(); cells.len()], columns, cells, pattern }
    };
    let walled = band(0..entries.len(), Pattern::Walled);
    if walled.width() <= width {
        return walled.draw(width);
    }
    // The frame takes three columns.
    let length = Some(width.checked_sub(3)? / (pitch + 1)).filter(|length| *length > 0)?;
    let parts = (0..entries.len()).step_by(length).map(|at| at..entries.len().min(at + length));
    parts
        .map(|part| band(part, Pattern::Plain).draw(width))
        .collect::<Option<Vec<_>>>()
        .map(|bands| bands.concat())
}

/// A multiset of scalars: how often each member occurs.
pub(super) fn counts(subject: &Subject, width: usize) -> Option<Text> {
    let Type::MSet(member) = subject.ty else { return None };
    let counts = members(subject.value).iter().dedup_with_count().collect_vec();
    if !member.is_scalar() || counts.len() > MOST_ENTRIES {
        return None;
    }
    let label = |value| Line::plain(subject.label(value, member));
    let margin = counts.iter().map(|(_, value)| label(value).width()).max()?;
    let most = counts.iter().map(|(count, _)| *count).max()?;
    let longest =
        most.min(LONGEST_BAR).min(width.checked_sub(margin + most.to_string().len() + 4)?);
    let line = |(count, value): &(usize, &Value)| {
        let before = |old: &Value| members(old).iter().filter(|old| old == value).count();
        let role = lit(subject.previous.is_some_and(|old| before(old) != *count), Role::Plain);
        let number = fit::right(Line::new(role, count.to_string()), most.to_string().len());
        let line = fit::right(Line::plain(subject.label(value, member)), margin)
            .with(Role::Muted, " × ")
            .then(number);
        line.with(Role::Accent, format!(" {}", "●".repeat((count * longest).div_ceil(most))))
    };
    Some(counts.iter().map(line).collect())
}

/// The range that bars are measured against.
pub(super) struct Scale {
    low: i64,
    high: i64,
}

impl Scale {
    /// `None` unless the entries are amounts that differ by enough for bars to help.
    pub(super) fn of(whole: &Subject, entries: &[Entry]) -> Option<Self> {
        let amount =
            |entry: &Entry| entry.subject.value.as_int().filter(|_| *entry.subject.ty == Type::Int);
        let amounts: Vec<i64> = entries.iter().map(amount).collect::<Option<_>>()?;
        let (low, high) = amounts.into_iter().minmax().into_option()?;
        (entries.len() > 1 && high.abs_diff(low.min(0)) > 2 && !are_labels(whole, entries.len()))
            .then_some(Self { low: low.min(0), high })
    }

    /// From 0 for the foot of the scale to `longest` for its top.
    fn length(&self, entry: &Entry, longest: usize) -> usize {
        let above = u128::from(entry.subject.value.as_int().unwrap_or(0).abs_diff(self.low));
        (above * longest as u128).div_ceil(u128::from(self.high.abs_diff(self.low))) as usize
    }

    /// The rows of a bar for each entry, the top row first.
    fn upright_bars(&self, entries: &[Entry], thickness: usize) -> Vec<Vec<Line>> {
        let block = |entry, row: usize| {
            let eighths = self.length(entry, BAR_ROWS * 8).saturating_sub(row * 8).min(8);
            Line::new(Role::Accent, EIGHTHS[eighths].repeat(thickness))
        };
        (0..BAR_ROWS).rev().map(|row| entries.iter().map(|it| block(it, row)).collect()).collect()
    }

    /// A bar that lies on its side, in at most `room` columns.
    pub(super) fn bar(&self, entry: &Entry, room: usize) -> Line {
        Line::new(Role::Accent, "■".repeat(self.length(entry, room.min(LONGEST_BAR))))
    }
}
