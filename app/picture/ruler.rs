//! A set of integers as marks on a ruler.

use essence_lang::spec::Type;
use essence_lang::value::{IntSet, Value};

use super::Subject;
use super::domains::scalars;
use super::subject::{contains, lit, members};
use crate::text::{Line, Role, Text, fit};

/// The most columns from one integer to the next.
const WIDEST_STEP: usize = 4;
/// A domain this short is drawn whole. A longer one is drawn as far as the last mark.
const SHORT_DOMAIN: u64 = 20;
/// A ruler that is too long is cut into lengths, if it has a mark for every so many integers.
const SPARSEST_CUT: usize = 12;
const MOST_LENGTHS: usize = 3;
/// With more, it is hard to tell which mark a label belongs to.
const MOST_LABEL_ROWS: usize = 2;

pub(super) fn ruler(subject: &Subject, width: usize) -> Option<Text> {
    if !matches!(subject.ty, Type::Set(member) if matches!(**member, Type::Int | Type::Tagged(_))) {
        return None;
    }
    let marks = members(subject.value);
    let (first, last) = (marks.first()?.as_int()?, marks.last()?.as_int()?);
    let domain = subject.inner_domain().and_then(scalars);
    let (low, high) = domain.and_then(|d| d.first().zip(d.last())).unwrap_or((first, last));
    let whole = (high.abs_diff(low) <= SHORT_DOMAIN).then_some((low, high));
    let extents = whole.into_iter().chain([(low, last), (first, last)]);
    let digits = |number: i64| number.to_string().len();
    let in_lengths = |lengths: usize, (start, end): (i64, i64)| {
        let span = usize::try_from(end.abs_diff(start)).ok()?;
        let length = (span / lengths).checked_add(1)?;
        let label = digits(start).max(digits(end));
        let margin = 1 + if lengths == 1 { digits(start) } else { label };
        let step = (width.checked_sub(margin + label + 2)? / (length - 1).max(1)).min(WIDEST_STEP);
        let part = |from: i64| {
            let to = end.min(from.saturating_add(length as i64 - 1));
            draw(subject, domain, (from, to), margin, step)
        };
        let reads_well = step > 0 && (lengths == 1 || span <= SPARSEST_CUT * marks.len());
        let parts: Option<Vec<Text>> =
            reads_well.then(|| (start..=end).step_by(length).map(part).collect())?;
        Some(parts?.concat())
    };
    (1..=MOST_LENGTHS).find_map(|lengths| extents.clone().find_map(|it| in_lengths(lengths, it)))
}

/// Members are labelled above the ruler. An end that is no member is labelled beside it, at the
/// start in a `margin` that is always there, so that the ruler stays still from step to step.
fn draw(
    subject: &Subject,
    domain: Option<&IntSet>,
    (start, end): (i64, i64),
    margin: usize,
    step: usize,
) -> Option<Text> {
    let is_member = |number| contains(subject.value, &Value::Int(number));
    let lead = if is_member(start) { String::new() } else { format!("{start} ") };
    let mut edge = fit::right(Line::new(Role::Muted, lead), margin);
    let (mut labels, mut stems) = (vec![], Line::default());
    for (position, number) in (start..=end).enumerate() {
        let column = margin + position * step;
        edge.push(Role::Frame, "━".repeat(column - edge.width()));
        if is_member(number) {
            let is_new = subject.has_moved(&Value::Int(number));
            let role = lit(is_new, Role::Accent);
            stems = fit::left(stems, column).with(if is_new { Role::NewMark } else { role }, "┃");
            place(&mut labels, column, Line::new(role, number.to_string()));
            edge.push(Role::Accent, "┻");
        } else {
            let is_possible = domain.is_none_or(|domain| domain.contains(number));
            edge.push(Role::Frame, if is_possible { "┷" } else { "━" });
        }
    }
    if !is_member(end) {
        edge.push(Role::Muted, format!(" {end}"));
    }
    (labels.len() <= MOST_LABEL_ROWS)
        .then(|| labels.into_iter().rev().chain([stems, edge]).collect())
}

/// Puts a label on the lowest row where it touches no other.
fn place(rows: &mut Text, column: usize, label: Line) {
    match rows.iter_mut().find(|row| row.width() < column) {
        Some(row) => *row = fit::left(std::mem::take(row), column).then(label),
        None => rows.push(fit::spaces(column).then(label)),
    }
}
