//! `graph` and `map`: which vertices there are, and what decides their places.

use std::collections::BTreeSet;

use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::arguments::{Arguments, is_number, key_and_entry, missing};
use super::column::Column;
use super::links::Links;
use super::marks::{Builder, MOST_VERTICES};
use super::placing::{self, Shape};
use super::{Built, Scene};

pub(super) fn graph(arguments: &Arguments) -> Built {
    let mut unnamed = arguments.unnamed();
    let first =
        arguments.named("edges").or_else(|| unnamed.next()).ok_or_else(|| missing("edges"))?;
    let links = Links::of(first, true)
        .ok_or_else(|| first.unfit("edges, such as a set of pairs or a relation"))?;
    let mut builder =
        Builder { types: links.ends.iter().unique().cloned().collect(), ..Builder::default() };
    let listed = arguments.named("vertices");
    if let Some(listed) = listed {
        let ty = listed.ty().member().filter(|ty| builder.is_vertex(ty));
        let ty = ty.ok_or_else(|| listed.unfit("a set of vertices"))?;
        listed.items().iter().try_for_each(|it| builder.vertex(listed, it, &ty).map(drop))?;
    }
    let mut sides = [0; 2];
    for (end, possible) in links.possible_ends(first).into_iter().enumerate() {
        let ty = &links.ends[end];
        let possible = possible.filter(|it| it.len() <= MOST_VERTICES as u64 && listed.is_none());
        let possible = possible.iter().flat_map(|it| it.iter().map(|it| Value::scalar(it, ty)));
        let at = if builder.types.len() == 1 { 0..2 } else { end..end + 1 };
        let seen = links.all.iter().filter_map(|edge| edge.get(at.clone())).flatten().cloned();
        for value in possible.chain(seen).collect::<BTreeSet<_>>() {
            builder.vertex(first, &value, ty)?;
        }
        sides[end] = builder.positions.len();
    }
    builder.link(first, &links, !first.is_constant())?;
    builder.has_strays = false;
    let fixed = builder.network.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    builder.mark_all(arguments, unnamed)?;
    let count = builder.network.vertices.len();
    // Only edges that are the same in every solution may decide where a vertex goes.
    let shape = match (first.is_constant(), builder.types.len()) {
        (true, _) => Shape::Graph(count, fixed),
        (false, 2) if listed.is_none() => Shape::Rows([sides[0], count - sides[0]]),
        (false, _) => Shape::Circle(count),
    };
    let is_plain = !builder.has_strays;
    Ok(Scene { is_plain, ..builder.finish(arguments.places.of(shape)) })
}

pub(super) fn map(arguments: &Arguments) -> Built {
    const WANTED: &str = "two coordinates for each place, or a table of distances";
    let mut unnamed = arguments.unnamed();
    let first = unnamed.next().ok_or_else(|| missing("x"))?;
    let (key, entry) = key_and_entry(first.ty()).ok_or_else(|| first.unfit(WANTED))?;
    let mut columns = Column::of(first)?.spread();
    let is_table = matches!(&columns[..], [only] if only.keys.len() == 2);
    if columns.len() == 1 && !is_table {
        let second = Column::of(unnamed.next().ok_or_else(|| missing("y"))?)?;
        columns.push(second.keyed_by(&columns[0].keys)?.numeric("y")?);
    }
    let lead = &columns[0];
    if columns.len() > 2
        || !columns.iter().all(|it| is_number(&it.ty))
        || (!is_table && lead.keys.len() > 1)
    {
        return Err(first.unfit(WANTED));
    }
    let ty = &lead.keys[0];
    let mut builder = Builder { types: vec![ty.clone()], ..Builder::default() };
    let places = lead.entries.keys().map(|key| &key[0]).dedup().collect_vec();
    places.iter().try_for_each(|it| builder.vertex(first, it, ty).map(drop))?;
    builder.placed = Some(places.len());
    let has_rows_of_two =
        matches!(entry, Type::Matrix { .. }) && lead.entries.len() == 2 * places.len();
    let (points, aspect) = if is_table && !has_rows_of_two {
        let apart = |a: &Value, b: &Value| lead.number(&[a.clone(), b.clone()]).ok();
        let row = |a: &&Value| places.iter().map(|b| apart(a, b).max(apart(b, a))).collect();
        arguments.places.of(Shape::Distances(places.iter().map(row).collect()))
    } else {
        let numbers: Vec<i64> = match is_table {
            true => lead.entries.keys().map(|key| lead.number(key)).try_collect()?,
            false => lead
                .entries
                .keys()
                .cartesian_product(&columns)
                .map(|(key, it)| it.number(key))
                .try_collect()?,
        };
        placing::fitted(numbers.iter().tuples().map(|(x, y)| (*x as f64, -(*y as f64))).collect())
    };
    // A sequence of points is its own route.
    if matches!(first.ty(), Type::Sequence(_)) {
        let stops = places.iter().map(|it| (*it).clone()).collect_vec();
        builder.route(first, &key, stops, false)?;
    }
    builder.mark_all(arguments, unnamed)?;
    Ok(builder.finish((points, aspect)))
}
