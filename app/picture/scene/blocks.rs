//! `gantt` and `boxes`: a block for each row of a table.

use std::collections::BTreeMap;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::value::Value;
use itertools::Itertools;

use super::arguments::{Arguments, is_number, missing};
use super::column::{Column, key_of, key_types, table};
use super::{Block, Built, Chart, Extent, Figure, Lane};
use crate::picture::subject::hue;

pub(super) fn gantt(arguments: &Arguments) -> Built {
    let (lead, [Some(start), Some(length), row, label]) =
        table(arguments, ["start", "length", "row", "label"], 2)?
    else {
        return Err(missing("length"));
    };
    let label =
        label.unwrap_or_else(|| lead.key_part(if row.is_some() { 0 } else { lead.keys.len() - 1 }));
    let row = row.unwrap_or_else(|| lead.key_part(0));
    let mut rows: BTreeMap<_, _> = row.distinct().into_iter().map(|it| (it, vec![])).collect();
    for key in lead.entries.keys() {
        let (x, place) = (extent(&start, &length, key)?, row.at(key)?);
        let block = block(&label, key, x, (0.0, 0.0), &row.label(place))?;
        rows.entry(place.clone()).or_default().push(block);
    }
    let is_named_by_row = (&label.ty, &label.entries) == (&row.ty, &row.entries);
    let mut chart = Chart { has_axis: true, ..Chart::default() };
    for (place, blocks) in rows {
        // Tasks that overlap go one under another.
        let (top, mut ends) = (chart.lanes.len(), vec![f64::MIN]);
        for block in blocks.into_iter().sorted_by(|a, b| a.x.0.total_cmp(&b.x.0)) {
            let free = ends.iter().position(|end| *end <= block.x.0).unwrap_or(ends.len());
            ends.resize(ends.len().max(free + 1), f64::MIN);
            ends[free] = block.x.1;
            let y = (top + free) as f64;
            let label = if is_named_by_row { String::new() } else { block.label };
            chart.blocks.push(Block { y: (y, y + 1.0), label, ..block });
        }
        chart.lanes.push(Lane { label: row.label(&place), ..Lane::default() });
        chart.lanes.extend(ends[1..].iter().map(|_| Lane::default()));
    }
    let times = hull(chart.blocks.iter().map(|it| it.x));
    // Years and other late starts have no use for an axis from 0.
    chart.x = if times.0 > times.1 - times.0 { times } else { hull([times, (0.0, 0.0)]) };
    Ok(Figure::Chart(chart).into())
}

pub(super) fn boxes(arguments: &Arguments) -> Built {
    let (lead, [Some(x), Some(y), Some(width), height, label]) =
        table(arguments, ["x", "y", "width", "height", "label"], 3)?
    else {
        return Err(missing("width"));
    };
    let height = height.map_or(Ok(width.clone()), |it| it.numeric("height"))?;
    let label = label.unwrap_or_else(|| lead.key_part(0));
    let one = |key: &Vec<Value>| {
        block(&label, key, extent(&x, &width, key)?, extent(&y, &height, key)?, "")
    };
    let blocks: Vec<_> = lead.entries.keys().map(one).try_collect()?;
    let (mut across, mut up): (Vec<_>, Vec<_>) = blocks.iter().map(|it| (it.x, it.y)).unzip();
    if let Some(frame) = arguments.named("frame") {
        let types = key_types(frame.ty());
        if !matches!(types.len(), 1 | 2 | 4) || !types.iter().all(is_number) {
            return Err(frame.unfit("a width, (width, height) or (x, y, width, height)"));
        }
        let numbers =
            frame.value.iter().flat_map(key_of).filter_map(|it| Some(it.as_int()? as f64));
        let (x, y) = match numbers.collect_vec()[..] {
            [width] => ((0.0, width), (0.0, 0.0)),
            [width, height] => ((0.0, width), (0.0, height)),
            [x, y, width, height] => ((x, x + width), (y, y + height)),
            _ => Default::default(),
        };
        across.push(x);
        up.push(y);
    }
    let chart = Chart { blocks, lanes: vec![], x: hull(across), y: hull(up), has_axis: true };
    Ok(Figure::Chart(chart).into())
}

fn extent(start: &Column, length: &Column, key: &[Value]) -> Result<Extent, Diagnostic> {
    let (from, size) = (start.number(key)? as f64, length.number(key)?);
    if size < 0 {
        let (name, key) = (length.argument.text, start.key_label(key));
        return Err(Diagnostic::error(format!("`{name}` is negative for {key}")));
    }
    Ok((from, from + size as f64))
}

fn block(
    labels: &Column,
    key: &[Value],
    x: Extent,
    y: Extent,
    row: &str,
) -> Result<Block, Diagnostic> {
    let value = labels.at(key)?;
    let label = labels.label(value);
    let identity = format!("{label} {row} {x:?} {y:?}");
    Ok(Block { x, y, hue: hue(value, &label), label, identity, is_new: false })
}

/// The least extent that holds them all. It is never a single point.
pub(super) fn hull(extents: impl IntoIterator<Item = Extent>) -> Extent {
    let ends = extents.into_iter().flat_map(|(low, high)| [low, high]);
    let (low, high) = ends.minmax().into_option().unwrap_or_default();
    (low, high.max(low + 1.0).max(low.next_up()))
}
