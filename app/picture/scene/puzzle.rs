//! `grid`: a value's own grid, with its clues set apart and headings of one's choice.

use std::collections::HashMap;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::arguments::{Argument, Arguments, key_and_entry, keyed, missing};
use super::column::Column;
use super::{Built, Figure, Scene};
use crate::picture::by_type::grid_of;
use crate::picture::domains::inner_domain;
use crate::picture::grid::{Grid, NEW_SOLID, Pattern, SOLID};
use crate::picture::subject::mark;
use crate::text::{Line, Role};

pub(super) fn grid(arguments: &Arguments) -> Built {
    let [cells, clues] = arguments.in_order(["cells", "clues"])?;
    let cells = cells.ok_or_else(|| missing("cells"))?;
    let (mut grid, given) = (laid_out(cells)?, clues.map(laid_out).transpose()?);
    given.inspect(|given| set_apart(&mut grid, given));
    for (name, old, joint) in [("rows", &mut grid.rows, " "), ("columns", &mut grid.columns, "\n")]
    {
        let Some(headings) = arguments.named(name) else { continue };
        let (_, ty) =
            key_and_entry(headings.ty()).ok_or_else(|| headings.unfit("a list of headings"))?;
        let heading = |(_, value): (Value, &Value)| match key_and_entry(&ty) {
            Some((_, part)) => {
                keyed(value).iter().map(|it| headings.label(it.1, &part)).join(joint)
            }
            None => headings.label(value, &ty),
        };
        let new = headings.value.iter().flat_map(keyed).map(heading).collect_vec();
        if new.len() != old.len() && !old.is_empty() {
            let (text, own, wanted) = (headings.text, new.len(), old.len());
            return Err(Diagnostic::error(format!(
                "`{text}` has {own} headings for {wanted} {name}"
            )));
        }
        *old = new;
    }
    shade(&mut grid);
    let is_plain = clues.is_some_and(|clues| are_clues(clues, cells) == Some(true));
    Ok(Scene { is_plain, ..Figure::Grid(grid).into() })
}

fn laid_out(argument: &Argument) -> Result<Grid, Diagnostic> {
    let has_two_sides = match argument.ty() {
        Type::Function(..) | Type::Relation(_) => true,
        Type::Matrix { index, entry } => {
            !entry.is_scalar() || index == entry && !argument.is_list()
        }
        Type::Set(part) | Type::MSet(part) | Type::Sequence(part) | Type::Partition(part) => {
            !part.is_scalar()
        }
        _ => false,
    };
    if !has_two_sides {
        return Err(
            argument.unfit("something with rows and columns, such as a matrix or a set of pairs")
        );
    }
    let Some(subject) = argument.subject() else { return Ok(Grid::default()) };
    let is_empty =
        keyed(subject.value).iter().all(|(_, it)| it.as_int().is_none() && it.member_count() == 0);
    let unfit = || {
        Diagnostic::error(format!("`{}` is too large or too irregular for a grid", argument.text))
    };
    grid_of(&subject).or_else(|| is_empty.then(Grid::default)).ok_or_else(unfit)
}

/// Marks on small squares that are all alike make an image.
fn shade(grid: &mut Grid) {
    if grid.pattern == Pattern::Plain && grid.labelled_width() <= 2 {
        for cell in grid.cells.iter_mut().flatten() {
            if *cell == mark(true, false) {
                *cell = Line::new(Role::Accent, SOLID);
            } else if *cell == mark(true, true) {
                *cell = Line::new(Role::NewMark, NEW_SOLID);
            }
        }
    }
}

/// A cell is a clue where `given` has the same value, or a mark.
fn set_apart(grid: &mut Grid, given: &Grid) {
    let places = given.rows.iter().cartesian_product(&given.columns);
    let clues: HashMap<_, _> = places.zip(given.cells.iter().flatten()).collect();
    let places = grid.rows.iter().cartesian_product(&grid.columns);
    for (place, cell) in places.zip(grid.cells.iter_mut().flatten()) {
        let (text, clue) = (cell.to_string(), clues.get(&place).map(|it| it.to_string()));
        match cell.pieces() {
            _ if clue.is_some_and(|clue| {
                clue == "●" || clue == text && !matches!(&*text, "·" | "−")
            }) =>
            {
                *cell = Line::new(Role::Clue, text)
            }
            [(Role::Plain, _)] => *cell = Line::new(Role::Hue(0), text),
            _ => {}
        }
    }
}

/// Whether some cells are given, and the rest are missing or hold one value that no cell may have.
fn are_clues(clues: &Argument, cells: &Argument) -> Option<bool> {
    let (given, filled) = (Column::of(clues).ok()?, Column::of(cells).ok()?);
    let allowed = std::iter::successors(cells.domain.as_ref(), |it| inner_domain(it)).last()?;
    let others = given.entries.iter().filter(|(key, it)| filled.entries.get(*key) != Some(it));
    let others = others.map(|(_, value)| value).collect_vec();
    let has_one_blank = others.iter().all_equal() && others.iter().all(|it| !allowed.contains(it));
    Some(has_one_blank && others.len() < given.entries.len())
}
