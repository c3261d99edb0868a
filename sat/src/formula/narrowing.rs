//! Says in a few words what a cell has lost of its values.

use essence_lang::model::Model;
use essence_lang::print;
use essence_lang::spec::{Comparison, Type};
use essence_lang::value::{IntSet, Value};
use itertools::Itertools;

/// More values than this are not listed one by one, nor more runs of them at all.
const MOST_LISTED: u64 = 3;
const MOST_RUNS: usize = 5;

/// `x = 3`, `x ≠ 2`, `x ≥ 4` or `x ∈ {2..5, 7}`. `after` is within `before`, and is not empty.
/// With `as_bounds`, the loss of a few values at one end is a bound too.
pub(crate) fn narrowing(
    model: &Model,
    cell: usize,
    [before, after]: [&IntSet; 2],
    as_bounds: bool,
) -> String {
    let lost = before.difference(after);
    let ends = |set: &IntSet| set.first().zip(set.last()).unwrap_or_default();
    let ((low, high), (first_lost, last_lost)) = (ends(after), ends(&lost));
    let is_few = lost.len() <= MOST_LISTED;
    let among =
        |sign, set| format!("{} {sign} {}", model.cell_name(cell), listed(model, cell, set));
    match () {
        _ if low == high => model.literal_name(cell, Comparison::Equal, low),
        _ if last_lost < low && (as_bounds || !is_few) => {
            model.literal_name(cell, Comparison::GreaterEqual, low)
        }
        _ if first_lost > high && (as_bounds || !is_few) => {
            model.literal_name(cell, Comparison::LessEqual, high)
        }
        _ if lost.len() == 1 => model.literal_name(cell, Comparison::NotEqual, first_lost),
        _ if is_few && !as_bounds || lost.ranges().len() < after.ranges().len() => {
            among('∉', &lost)
        }
        _ => among('∈', after),
    }
}

/// `{2..5, 7}`
pub(crate) fn listed(model: &Model, cell: usize, values: &IntSet) -> String {
    let name = |value| value_name(model, cell, value);
    let runs =
        values.ranges().iter().take(MOST_RUNS).map(|&(low, high)| match high.abs_diff(low) {
            0..MOST_LISTED => (low..=high).map(name).join(", "),
            _ => format!("{}..{}", name(low), name(high)),
        });
    let more = (values.ranges().len() > MOST_RUNS).then(|| "…".to_owned());
    format!("{{{}}}", runs.chain(more).format(", "))
}

pub(crate) fn value_name(model: &Model, cell: usize, value: i64) -> String {
    let ty = &model.locate(cell).0.domain.shown.ty;
    // A representation may keep a value beyond its type's, to mark an empty slot.
    let is_own = *ty == Type::Int || model.instance.whole(ty).contains(value);
    if is_own {
        print::value(&model.instance, &Value::scalar(value, ty), ty)
    } else {
        value.to_string()
    }
}
