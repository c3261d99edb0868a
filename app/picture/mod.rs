//! Pictures of values, chosen by type and never by name.
//!
//! Invariant: a picture shows the whole value within the width. One that cannot gives way to the
//! next that suits the type, and at last to a literal.

mod bars;
mod domains;
mod grid;
mod groups;
mod lists;
mod literal;
mod pairs;
pub mod partial;
mod rows;
mod ruler;
mod subject;
#[cfg(test)]
mod tests;
mod wide;

use std::ops::Range;

use essence_lang::instance::{Binding, Instance, Solution};
use itertools::Itertools;

pub use subject::Subject;

use crate::text::{Line, Role, Text, fit};

/// Draws a value in so many columns, if it is of the right type and small enough.
type Picture = fn(&Subject, usize) -> Option<Text>;

/// The most telling first.
const PICTURES: [Picture; 16] = [
    lists::checklist,
    ruler::ruler,
    lists::cycles,
    pairs::regions,
    pairs::positions,
    groups::schedule,
    groups::parts,
    pairs::marks,
    pairs::images,
    rows::incidence,
    rows::lined_up,
    rows::board,
    bars::strip,
    bars::counts,
    rows::tuples,
    lists::table,
];

const INDENT: usize = 2;
/// Between pictures that stand side by side.
const GUTTER: usize = 4;

/// The most sets that share a board.
const MOST_OVERLAID: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Manner {
    #[default]
    Pictures,
    Literals,
}

/// One variable of a solution, or several that share a board or stand side by side.
pub struct Drawing {
    /// Their positions in the solution.
    pub variables: Range<usize>,
    /// It starts with a blank line, unless it is the first or it and the last are single lines.
    pub text: Text,
}

impl Drawing {
    /// `end` is past the variables that `text` shows.
    fn put_beside(&mut self, text: Text, end: usize) {
        let (left, top) =
            (fit::widest(&self.text) + GUTTER, usize::from(self.text[0].width() == 0));
        self.text.resize(self.text.len().max(top + text.len()), Line::default());
        for (row, beside) in self.text[top..].iter_mut().zip(text) {
            *row = fit::left(std::mem::take(row), left).then(beside);
        }
        self.variables.end = end;
    }
}

/// Every decision variable's picture, with what differs from `previous` lit.
pub fn solution(
    instance: &Instance,
    solution: &Solution,
    previous: Option<&Solution>,
    width: usize,
) -> Text {
    let subjects = subjects(instance, solution, previous).collect_vec();
    drawings(&subjects, Manner::Pictures, width).into_iter().flat_map(|it| it.text).collect()
}

pub fn drawings(named: &[(&str, Subject)], manner: Manner, width: usize) -> Vec<Drawing> {
    let (mut drawings, mut start, mut last_height) = (Vec::<Drawing>::new(), 0, 0);
    let mut add = |count: usize, mut text: Text| {
        let is_small =
            manner == Manner::Pictures && text.len() > 1 && fit::widest(&text) <= width / 2;
        let has_room =
            |last: &&mut Drawing| fit::widest(&last.text) + GUTTER + fit::widest(&text) <= width;
        if let Some(last) =
            drawings.last_mut().filter(|_| is_small && last_height > 1).filter(has_room)
        {
            start += count;
            last_height = last_height.max(text.len());
            return last.put_beside(text, start);
        }
        let above = std::mem::replace(&mut last_height, text.len());
        if above > 0 && above.max(text.len()) > 1 {
            text.insert(0, Line::default());
        }
        drawings.push(Drawing { variables: start..start + count, text });
        start += count;
    };
    for alike in named.chunk_by(|(_, a), (_, b)| a.ty == b.ty && a.domain == b.domain) {
        if manner == Manner::Literals {
            alike.iter().for_each(|(name, subject)| add(1, write(name, subject, width)));
        } else if let Some(board) = shared_board(alike, width) {
            add(alike.len(), board);
        } else {
            alike.iter().for_each(|(name, subject)| add(1, draw(name, subject, width)));
        }
    }
    drawings
}

/// The name of each decision variable, and its value ready to be drawn.
pub fn subjects<'a>(
    instance: &'a Instance,
    solution: &'a Solution,
    previous: Option<&'a Solution>,
) -> impl Iterator<Item = (&'a str, Subject<'a>)> {
    solution.0.iter().enumerate().map(move |(position, (id, value))| {
        let declared = instance.spec.declaration(*id);
        let domain = match instance.binding(*id) {
            Binding::Domain(domain) => domain.as_ref(),
            _ => None,
        };
        let before = previous.and_then(|previous| previous.0.get(position));
        let previous = before.filter(|(earlier, _)| earlier == id).map(|(_, value)| value);
        (&*declared.name, Subject { instance, value, ty: &declared.ty, domain, previous })
    })
}

/// The value's picture under its name, or its literal if no picture suits it.
fn draw(name: &str, subject: &Subject, width: usize) -> Text {
    match picture(subject, width.saturating_sub(INDENT)) {
        Some(picture) => titled(Line::new(Role::Heading, name), subject, picture, width),
        None => write(name, subject, width),
    }
}

/// `name = literal`, laid out over as many lines as it needs.
fn write(name: &str, subject: &Subject, width: usize) -> Text {
    literal::after(Line::new(Role::Heading, name).with(Role::Muted, " = "), subject, width)
}

/// Sets of pairs from one domain, under a title that gives each its letter: its initial, if it can.
fn shared_board(sets: &[(&str, Subject)], width: usize) -> Option<Text> {
    if !(2..=MOST_OVERLAID).contains(&sets.len()) {
        return None;
    }
    let initials = sets.iter().filter_map(|(name, _)| name.chars().next());
    let initials = initials.filter(char::is_ascii_alphabetic).map(|it| it.to_ascii_lowercase());
    let letters = Some(initials.unique().collect_vec()).filter(|all| all.len() == sets.len());
    let letters = letters.unwrap_or_else(|| ('a'..='z').collect());
    let lettered = letters.iter().zip(sets).map(|(letter, (_, set))| (*letter, set)).collect_vec();
    let board = pairs::overlay(&lettered, width.saturating_sub(INDENT))?;
    let legend = sets.iter().zip(letters).map(|((name, _), letter)| {
        Line::new(Role::Heading, name).with(Role::Accent, format!(" ({letter})"))
    });
    Some(titled(fit::joined(legend, &Line::plain(", ")), &sets[0].1, board, width))
}

fn titled(names: Line, subject: &Subject, picture: Text, width: usize) -> Text {
    let mut text = fit::wrapped(&names.with(Role::Muted, format!(" : {}", subject.ty)), width, 4);
    text.extend(picture.into_iter().map(|line| fit::spaces(INDENT).then(line)));
    text
}

/// `None` if no picture suits the value.
pub fn picture(subject: &Subject, width: usize) -> Option<Text> {
    let fits = |text: &Text| !text.is_empty() && fit::widest(text) <= width;
    PICTURES.iter().find_map(|picture| picture(subject, width).filter(fits))
}
