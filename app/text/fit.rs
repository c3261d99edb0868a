//! Fitting role-tagged lines to a width: padding, cutting and wrapping, in terminal columns.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use crate::text::{Line, Role, Text};

/// A space at which a line breaks only if it has no other.
pub const GLUE: char = '\u{a0}';

pub fn spaces(count: usize) -> Line {
    Line::plain(" ".repeat(count))
}

pub fn left(line: Line, width: usize) -> Line {
    let room = width.saturating_sub(line.width());
    line.then(spaces(room))
}

pub fn right(line: Line, width: usize) -> Line {
    spaces(width.saturating_sub(line.width())).then(line)
}

pub fn widest<'a>(lines: impl IntoIterator<Item = &'a Line>) -> usize {
    lines.into_iter().map(Line::width).max().unwrap_or(0)
}

pub fn joined(lines: impl IntoIterator<Item = Line>, separator: &Line) -> Line {
    let join = |whole: Line, next| whole.then(separator.clone()).then(next);
    lines.into_iter().reduce(join).unwrap_or_default()
}

/// The same words, all in one role.
pub fn recast(line: &Line, role: Role) -> Line {
    Line::new(role, line.to_string())
}

/// The line, ending in `…` if it had to be cut to fit.
pub fn shortened(line: Line, width: usize) -> Line {
    if line.width() <= width {
        return line;
    }
    let mut columns = 0;
    let fits = |(_, character): &(Role, char)| {
        columns += character.width().unwrap_or(0);
        columns < width
    };
    let kept: Vec<_> = characters(&line).take_while(fits).collect();
    from_characters(&kept).with(Role::Muted, "…")
}

/// The line broken at spaces. What is carried over is indented by `hang` more than the line is.
pub fn wrapped(line: &Line, width: usize, hang: usize) -> Text {
    if line.width() <= width {
        return vec![line.clone()];
    }
    let tagged: Vec<_> = characters(line).collect();
    let plain: Vec<_> = tagged.iter().map(|(_, character)| *character).collect();
    let rows = breaks(&plain, width, hang).into_iter();
    rows.map(|(indent, range)| spaces(indent).then(from_characters(&tagged[range]))).collect()
}

/// For each row of the wrapped text, its extra indent and its characters. There is at least one.
pub fn breaks(text: &[char], width: usize, hang: usize) -> Vec<(usize, Range<usize>)> {
    let margin = text.iter().take_while(|character| **character == ' ').count();
    let (mut rows, mut start, mut indent) = (vec![], 0, 0);
    loop {
        let mut columns = indent;
        let overflows = |character: &char| {
            columns += character.width().unwrap_or(0);
            columns > width
        };
        let Some(fitting) = text[start..].iter().position(overflows) else {
            rows.push((indent, start..text.len()));
            return rows;
        };
        let limit = start + fitting.max(1);
        let last =
            |gap| (start + 1..=limit).rev().find(|&at| at > margin && text.get(at) == Some(&gap));
        // A long name with its indices has no space, but can still be broken where a part ends.
        let after = |marks: &str| {
            (start + 1..=limit).rev().find(|&at| at > margin && marks.contains(text[at - 1]))
        };
        let end = last(' ')
            .or_else(|| last(GLUE))
            .or_else(|| after("([,"))
            .or_else(|| after("_"))
            .unwrap_or(limit);
        rows.push((indent, start..end));
        start = end
            + text[end..].iter().take_while(|character| matches!(**character, ' ' | GLUE)).count();
        indent = (margin + hang).min(width / 2);
        if start == text.len() {
            return rows;
        }
    }
}

/// A formula, broken where it holds together least: outside brackets, and at its loosest operator.
pub fn broken_as_code(line: &Line, width: usize) -> Text {
    const MOST_INDENTS: usize = 3;
    let tagged: Vec<_> = characters(line).collect();
    let (mut rest, mut text) = (&tagged[..], vec![]);
    loop {
        let indent = (2 * text.len().min(MOST_INDENTS)).min(width / 4);
        let (room, mut columns) = (width.saturating_sub(indent).max(1), 0);
        let overflows = |(_, character): &(Role, char)| {
            columns += character.width().unwrap_or(0);
            columns > room
        };
        let end = rest
            .iter()
            .position(overflows)
            .map_or(rest.len(), |limit| weakest_gap(rest, limit.max(1)));
        text.push(spaces(indent).then(from_characters(&rest[..end])));
        rest = &rest[end..];
        rest = &rest[rest.iter().take_while(|(_, character)| *character == ' ').count()..];
        if rest.is_empty() {
            return text;
        }
    }
}

/// The best place to end a line, up to `limit`.
fn weakest_gap(text: &[(Role, char)], limit: usize) -> usize {
    let text: Vec<_> = text.iter().take(limit + 4).map(|(_, character)| *character).collect();
    let (mut depth, mut gaps) = (0, vec![]);
    for (at, character) in text.iter().enumerate().take(limit + 1) {
        depth += i32::from("([{".contains(*character)) - i32::from(")]}".contains(*character));
        let hold = match (&text[..at], &text[at..]) {
            (_, [first, ..]) if *first != ' ' || at == 0 => continue,
            ([.., ' ', '.'] | [.., '-', '>'], _) => 0,
            (_, [_, '\\', '/', ..] | [_, '/', '\\', ..] | [_, 'o', 'f', ' ', ..]) => 1,
            (_, [_, '=' | '<' | '>' | '~', ..] | [_, '!', '=', ..] | [_, '.', '<' | '>', ..]) => 2,
            (_, [_, '|', ' ', ..]) => 2,
            ([.., ','], _) | (_, [_, '+' | '-' | '*', ' ', ..]) => 3,
            _ => 9,
        };
        // A very short line is a last resort.
        gaps.push((4 * at < limit, hold == 9, depth, hold, std::cmp::Reverse(at)));
    }
    gaps.into_iter().min().map_or_else(|| breaks(&text, limit, 0)[0].1.end, |gap| gap.4.0)
}

/// The characters of a list or a clause, with [`GLUE`] for each space that is inside an item.
pub fn glued(text: &[char]) -> Vec<char> {
    let mut depth = 0;
    let glue = |(at, &letter): (usize, &char)| {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        let is_between =
            depth == 0 && (text[..at].ends_with(&[',']) || text[at..].starts_with(&[' ', '∨']));
        if letter == ' ' && !is_between { GLUE } else { letter }
    };
    text.iter().enumerate().map(glue).collect()
}

/// The items in order, as many to a line as fit, `gap` columns apart.
pub fn flowed(items: impl IntoIterator<Item = Line>, gap: usize, width: usize) -> Text {
    let mut lines: Text = vec![];
    for item in items {
        match lines.last_mut() {
            Some(last) if last.width() + gap + item.width() <= width => {
                *last = std::mem::take(last).then(spaces(gap)).then(item);
            }
            _ => lines.push(item),
        }
    }
    lines
}

pub fn characters(line: &Line) -> impl Iterator<Item = (Role, char)> + '_ {
    line.pieces().iter().flat_map(|(role, text)| text.chars().map(|character| (*role, character)))
}

pub fn from_characters(characters: &[(Role, char)]) -> Line {
    let runs = characters.chunk_by(|a, b| a.0 == b.0);
    runs.map(|run| (run[0].0, run.iter().map(|tagged| tagged.1).collect::<String>())).collect()
}
