//! The picture that a value gets from its type alone.
//!
//! Invariant: it shows the whole value, within the width or by scrolling. One that cannot gives way
//! to the next that suits the type, and at last to a literal.

use itertools::Itertools;

use super::cells::Drawn;
use super::grid::Grid;
use super::{INDENT, Room, Subject, View, bars, groups, lists, literal, pairs, rows, ruler};
use crate::text::{Line, Role, Text, fit};

/// Each gives `None` for a value of another type.
enum Picture {
    /// In so many columns.
    Lines(fn(&Subject, usize) -> Option<Text>),
    Small(fn(&Subject) -> Option<Grid>),
    /// Better shortened or scrolled than given up.
    Wide(fn(&Subject) -> Option<Grid>),
}

use Picture::{Lines, Small, Wide};

/// The most telling first.
const PICTURES: [Picture; 18] = [
    Lines(lists::checklist),
    Lines(ruler::ruler),
    Lines(lists::cycles),
    Wide(pairs::regions),
    Small(pairs::positions),
    Lines(groups::schedule),
    Wide(groups::lettered),
    Lines(groups::parts),
    Small(pairs::marks),
    Wide(pairs::dense_marks),
    Wide(pairs::images),
    Small(rows::incidence),
    Wide(rows::lined_up),
    Small(rows::board),
    Lines(bars::strip),
    Lines(bars::counts),
    Small(rows::tuples),
    Lines(lists::table),
];

/// The most sets that share a board.
const MOST_OVERLAID: usize = 6;

/// One variable, or several that share a board.
pub(super) struct Piece {
    /// Their positions in the solution.
    pub(super) variables: Vec<usize>,
    /// A literal has none, since it starts with its name.
    pub(super) title: Text,
    pub(super) body: Drawn,
    /// What the body was drawn from, if it is a grid.
    pub(super) grid: Option<Grid>,
}

/// For every variable but those that are `replaced`.
pub(super) fn pieces(view: &View, replaced: &[usize], room: Room) -> Vec<Piece> {
    let named = view.subjects().enumerate().filter(|(at, _)| !replaced.contains(at)).collect_vec();
    let inside = Room { width: room.width.saturating_sub(INDENT), ..room };
    let mut pieces = vec![];
    for alike in named.chunk_by(|(_, (_, a)), (_, (_, b))| a.ty == b.ty && a.domain == b.domain) {
        let (variables, sets): (Vec<_>, Vec<_>) = alike.iter().copied().unzip();
        let titled = |variables, names: Line, (mut body, grid): (Drawn, _)| {
            let title = names.with(Role::Muted, format!(" : {}", sets[0].1.ty));
            body.text = body.text.into_iter().map(|line| fit::spaces(INDENT).then(line)).collect();
            Piece { variables, title: fit::wrapped(&title, room.width, 4), body, grid }
        };
        let board = shared_board(&sets);
        if let Some((text, (names, grid))) =
            board.clone().and_then(|it| it.1.draw(inside.width)).zip(board)
        {
            pieces.push(titled(variables, names, (text.into(), Some(grid))));
            continue;
        }
        pieces.extend(alike.iter().map(|(at, (name, subject))| match picture(subject, inside) {
            Some(picture) => titled(vec![*at], Line::new(Role::Heading, name), picture),
            None => written(*at, name, subject, room.width),
        }));
    }
    pieces
}

/// `name = literal`, laid out over as many lines as it needs.
pub(super) fn written(position: usize, name: &str, subject: &Subject, width: usize) -> Piece {
    let lead = Line::new(Role::Heading, name).with(Role::Muted, " = ");
    let body = literal::after(lead, subject, width).into();
    Piece { variables: vec![position], title: vec![], body, grid: None }
}

/// Sets of pairs from one domain, under a title that gives each its letter: its initial, if it can.
fn shared_board(sets: &[(&str, Subject)]) -> Option<(Line, Grid)> {
    if !(2..=MOST_OVERLAID).contains(&sets.len()) {
        return None;
    }
    let initials = sets.iter().filter_map(|(name, _)| name.chars().next());
    let initials = initials.filter(char::is_ascii_alphabetic).map(|it| it.to_ascii_lowercase());
    let letters = Some(initials.unique().collect_vec()).filter(|all| all.len() == sets.len());
    let letters = letters.unwrap_or_else(|| ('a'..='z').collect());
    let lettered = letters.iter().zip(sets).map(|(letter, (_, set))| (*letter, set)).collect_vec();
    let legend = sets.iter().zip(&letters).zip(0..).map(|(((name, _), letter), hue)| {
        Line::new(Role::Heading, name).with(Role::Hue(hue), format!(" ({letter})"))
    });
    Some((fit::joined(legend, &Line::plain(", ")), pairs::overlay(&lettered)?))
}

/// `None` if no picture suits the value.
pub(super) fn picture(subject: &Subject, room: Room) -> Option<(Drawn, Option<Grid>)> {
    let fits = |(it, _): &(Drawn, _)| !it.text.is_empty() && fit::widest(&it.text) <= room.width;
    let draw = |picture: &Picture| match picture {
        Lines(draw) => Some((draw(subject, room.width)?.into(), None)),
        Small(lay_out) => {
            lay_out(subject).and_then(|it| Some((it.clone().draw(room.width)?.into(), Some(it))))
        }
        Wide(lay_out) => {
            lay_out(subject).and_then(|it| Some((it.clone().draw_somehow(room)?, Some(it))))
        }
    };
    PICTURES.iter().find_map(|picture| draw(picture).filter(fits))
}

/// The most telling grid of the value, whatever its size.
pub(super) fn grid_of(subject: &Subject) -> Option<Grid> {
    PICTURES.iter().find_map(|picture| match picture {
        Lines(_) => None,
        Small(lay_out) | Wide(lay_out) => lay_out(subject),
    })
}
