//! A value as Essence writes it, broken over lines and indented to show its nesting.

use essence_lang::print;
use essence_lang::value::Value;

use super::Subject;
use crate::text::{Line, Role, Text, fit};

const INDENT: usize = 2;

/// The literal, starting on the same line as `lead`.
pub(super) fn after(lead: Line, subject: &Subject, width: usize) -> Text {
    let written = print::value(subject.instance, subject.value, subject.ty);
    let is_changed = subject.previous.is_some_and(|old| old != subject.value);
    let is_one_word = matches!(subject.value, Value::Bool(_) | Value::Int(_));
    if is_changed && (is_one_word || lead.width() == 0) && lead.width() + written.len() <= width {
        return vec![lead.with(Role::Changed, written)];
    }
    let mut text = vec![];
    lay_out(lead, &written, 0, width, &mut text);
    text
}

/// Gives each compound part a line of its own, and fills lines with scalars.
fn lay_out(lead: Line, written: &str, indent: usize, width: usize, text: &mut Text) {
    let fits = lead.width() + written.chars().count() <= width;
    match parts(written).filter(|_| !fits && indent < width / 2) {
        Some((open, parts, close)) => {
            text.extend(fit::wrapped(&lead.then(Line::code(open)), width, INDENT));
            for part in parts {
                lay_out(fit::spaces(indent + INDENT), part.trim(), indent + INDENT, width, text);
            }
            text.push(fit::spaces(indent).then(Line::code(close)));
        }
        None => text.extend(fit::wrapped(&lead.then(Line::code(written)), width, INDENT)),
    }
}

/// Splits `name(a, b),` at its own commas, if any part has brackets of its own.
fn parts(written: &str) -> Option<(&str, Vec<&str>, &str)> {
    let (mut depth, mut is_quoted, mut is_nested, mut cuts) = (0usize, false, false, vec![]);
    for (at, character) in written.char_indices() {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => {
                depth += 1;
                is_nested |= depth > 1;
                cuts.extend((depth == 1).then_some(at + 1));
            }
            ',' | ';' if depth == 1 => cuts.push(at + 1),
            ')' | ']' | '}' if depth == 1 => {
                cuts.push(at);
                let parts = cuts.windows(2).map(|ends| &written[ends[0]..ends[1]]).collect();
                return is_nested.then(|| (&written[..cuts[0]], parts, &written[at..]));
            }
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}
