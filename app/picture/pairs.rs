//! Values that put something at each pair of coordinates.

use essence_lang::spec::Type;
use essence_lang::value::{Domain, Value};
use itertools::Itertools;

use super::Subject;
use super::domains::{axis, field_domains, fields};
use super::grid::{Grid, Pattern};
use super::subject::{contains, gap, is_flat, letter, lit, mark, members};
use crate::text::{Line, Role};

/// Beyond so many squares for each thing, a list says more than a map.
const SPARSEST: usize = 8;
const MOST_LETTERS: usize = 52;

/// A binary relation or a set of pairs: a mark for each pair.
pub(super) fn marks(subject: &Subject) -> Option<Grid> {
    let cell = |pair: &Value| subject.membership(pair);
    let (types, domains) = match (subject.ty, subject.domain) {
        (Type::Relation(types), Some(Domain::Relation { columns, .. })) => {
            (types, Some(&**columns))
        }
        (Type::Relation(types), _) => (types, None),
        _ => return squares(subject, cell),
    };
    over_pairs(subject, types, domains, members(subject.value).iter(), cell)
}

pub(super) fn dense_marks(subject: &Subject) -> Option<Grid> {
    marks(subject).filter(|grid| is_dense(grid, members(subject.value).len()))
}

fn is_dense(grid: &Grid, things: usize) -> bool {
    grid.rows.len() * grid.columns.len() <= SPARSEST * things
}

/// Several sets of pairs on one board, each by its letter. A capital has only just come there.
pub(super) fn overlay(sets: &[(char, &Subject)]) -> Option<Grid> {
    let cell = |pair: &Value| {
        let piece = |(at, (letter, set)): (usize, &(char, &Subject))| match set.has_moved(pair) {
            true => (Role::NewMark, letter.to_ascii_uppercase().to_string()),
            false => (if at == 0 { Role::Accent } else { Role::Hue(at as u8) }, letter.to_string()),
        };
        let here = sets.iter().enumerate().filter(|(_, (_, set))| contains(set.value, pair));
        let pieces: Line = here.map(piece).collect();
        let is_vacated = sets.iter().any(|(_, set)| set.has_moved(pair));
        if pieces.width() > 0 { pieces } else { mark(false, is_vacated) }
    };
    let (_, first) = sets.first()?;
    squares(first, cell).filter(|_| first.domain.is_some())
}

/// The grid of all that a set of pairs might hold, which is a board if its sides are alike.
fn squares(set: &Subject, cell: impl Fn(&Value) -> Line) -> Option<Grid> {
    let Type::Set(pair) = set.ty else { return None };
    let domains = set.inner_domain().and_then(field_domains);
    let grid = over_pairs(set, fields(pair)?, domains, members(set.value).iter(), cell)?;
    let pattern = if grid.rows == grid.columns { Pattern::Chequered } else { Pattern::Plain };
    Some(Grid { pattern, ..grid })
}

/// A function from pairs, ordered or not, to flat values: each image at its argument.
pub(super) fn images(subject: &Subject) -> Option<Grid> {
    let (Type::Function(from, to), Value::Function(mappings)) = (subject.ty, subject.value) else {
        return None;
    };
    let cell = |pair: &Value| {
        let pair = &match (&**from, pair) {
            (Type::Set(_), Value::Tuple(both)) if both[0] < both[1] => Value::set(both.to_vec()),
            (Type::Set(_), _) => return Line::default(),
            _ => pair.clone(),
        };
        let now = image(subject.value, pair);
        let is_changed = subject.previous.is_some_and(|old| image(old, pair) != now);
        now.map_or_else(
            || gap(is_changed),
            |value| {
                Subject { value, ty: to, domain: subject.inner_domain(), ..*subject }
                    .cell(is_changed)
            },
        )
    };
    let seen = mappings.iter().map(|(pair, _)| pair);
    let grid = match &**from {
        _ if !is_flat(to) => return None,
        Type::Set(member) if seen.clone().all(|set| members(set).len() == 2) => {
            let pairs = seen.map(|set| Value::tuple(members(set).to_vec())).collect_vec();
            over_pairs(
                subject,
                &[(**member).clone(), (**member).clone()],
                None,
                pairs.iter(),
                cell,
            )?
        }
        _ => over_pairs(
            subject,
            fields(from)?,
            source_domain(subject).and_then(field_domains),
            seen,
            cell,
        )?,
    };
    Some(grid.boxed(to, subject.inner_domain()))
}

/// A sequence, vector or function of pairs that all differ: each index at its pair.
pub(super) fn positions(subject: &Subject) -> Option<Grid> {
    let (Type::Sequence(pair) | Type::Matrix { entry: pair, .. } | Type::Function(_, pair)) =
        subject.ty
    else {
        return None;
    };
    let (types, entries) = (fields(pair)?, subject.entries()?);
    let pairs = entries.iter().map(|entry| entry.subject.value);
    let cell = |pair: &Value| match entries.iter().find(|entry| entry.subject.value == pair) {
        Some(entry) => Line::new(lit(entry.is_changed, Role::Plain), &entry.label),
        None => mark(false, false),
    };
    let domains = subject.inner_domain().and_then(field_domains);
    let grid = over_pairs(subject, types, domains, pairs.clone(), cell)
        .filter(|_| pairs.clone().all_unique())?;
    is_dense(&grid, entries.len()).then_some(grid)
}

/// A partition of pairs: at each pair, the letter of its part.
pub(super) fn regions(subject: &Subject) -> Option<Grid> {
    let Type::Partition(pair) = subject.ty else { return None };
    let parts = members(subject.value);
    let cell = |pair: &Value| {
        let Some(position) = parts.iter().position(|part| members(part).contains(pair)) else {
            return mark(false, false);
        };
        let is_new = subject.previous.is_some_and(|old| !members(old).contains(&parts[position]));
        let role = if is_new { Role::NewFill } else { Role::Fill };
        Line::new(role(position as u8), letter(position))
    };
    let types = fields(pair).filter(|_| parts.len() <= MOST_LETTERS)?;
    over_pairs(subject, types, None, parts.iter().flat_map(members), cell)
}

/// With no `domains`, each side spans the pairs that are `seen`.
fn over_pairs<'v>(
    subject: &Subject,
    types: &[Type],
    domains: Option<&[Domain]>,
    seen: impl Iterator<Item = &'v Value> + Clone,
    cell: impl Fn(&Value) -> Line,
) -> Option<Grid> {
    let [first, second] = types else { return None };
    let side = |ty, position: usize| {
        let seen = seen.clone().filter_map(|pair| match pair {
            Value::Tuple(fields) => fields.get(position),
            _ => None,
        });
        axis(subject, ty, domains.and_then(|domains| domains.get(position)), seen)
    };
    let (down, across) = (side(first, 0)?, side(second, 1)?);
    let row =
        |a: &Value| across.iter().map(|b| cell(&Value::tuple([a.clone(), b.clone()]))).collect();
    Some(Grid {
        rows: down.iter().map(|value| subject.label(value, first)).collect(),
        columns: across.iter().map(|value| subject.label(value, second)).collect(),
        cells: down.iter().map(row).collect(),
        pattern: Pattern::Plain,
    })
}

fn image<'v>(function: &'v Value, argument: &Value) -> Option<&'v Value> {
    let Value::Function(mappings) = function else { return None };
    let found = mappings.binary_search_by(|(from, _)| from.cmp(argument)).ok()?;
    Some(&mappings[found].1)
}

fn source_domain<'a>(subject: &Subject<'a>) -> Option<&'a Domain> {
    match subject.domain? {
        Domain::Function { from, .. } => Some(from),
        _ => None,
    }
}
