//! Names for cells and literals, in the spec's own terms.

use std::sync::Arc;

use super::universe::Universe;
use crate::model::{Axis, Model, Variable};
use crate::print;
use crate::spec::{Comparison, Type};
use crate::value::Value;

/// The name of a variable's cells, with gaps for their indices.
pub(super) type Label = Vec<Piece>;

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(String),
    Index(Arc<Universe>),
}

impl Piece {
    pub(super) fn axes(&self) -> Vec<Axis> {
        match self {
            Piece::Text(_) => vec![],
            Piece::Index(universe) => universe.axes(),
        }
    }
}

impl Model {
    pub fn cell_count(&self) -> usize {
        self.variables.last().map_or(0, |last| last.first_cell + last.cell_count())
    }

    fn variable_of(&self, cell: usize) -> usize {
        self.variables.partition_point(|variable| variable.first_cell <= cell).saturating_sub(1)
    }

    /// The variable that has this cell, and the cell's indices.
    pub fn locate(&self, cell: usize) -> (&Variable, Vec<i64>) {
        let variable = &self.variables[self.variable_of(cell)];
        let mut offset = cell - variable.first_cell;
        let innermost_first = variable.indices.iter().rev().map(|axis| {
            let length = (axis.values.len() as usize).max(1);
            let index = axis.values.nth(offset % length).unwrap_or(0);
            offset /= length;
            index
        });
        let mut indices: Vec<_> = innermost_first.collect();
        indices.reverse();
        (variable, indices)
    }

    /// `network[2] ∋ 3`, `Ticks[4]`
    pub fn cell_name(&self, cell: usize) -> String {
        let mut indices = self.locate(cell).1.into_iter();
        let pieces =
            self.refinement().labels[self.variable_of(cell)].iter().map(|piece| match piece {
                Piece::Text(text) => text.clone(),
                Piece::Index(universe) => {
                    print::value(&self.instance, &universe.value(&mut indices), &universe.ty())
                }
            });
        pieces.collect::<String>().replace("][", ", ")
    }

    /// `Ticks[4] ≤ 6`
    pub fn literal_name(&self, cell: usize, comparison: Comparison, value: i64) -> String {
        let (name, ty) = (self.cell_name(cell), &self.locate(cell).0.domain.shown.ty);
        let holds_for = |truth: i64| comparison.accepts(truth.cmp(&value));
        if *ty == Type::Bool && holds_for(0) != holds_for(1) {
            return match name.rsplit_once(" ∋ ") {
                _ if holds_for(1) => name,
                Some((whole, member)) => format!("{whole} ∌ {member}"),
                None if name.contains(' ') && !name.ends_with([']', ')']) => format!("¬({name})"),
                None => format!("¬{name}"),
            };
        }
        let symbol = match comparison {
            Comparison::NotEqual => "≠",
            Comparison::LessEqual => "≤",
            Comparison::GreaterEqual => "≥",
            plain => plain.symbol(),
        };
        let (first, last) = self.instance.extremes(ty);
        let ty = if *ty != Type::Bool && (first..=last).contains(&value) { ty } else { &Type::Int };
        format!("{name} {symbol} {}", print::value(&self.instance, &Value::Int(value), ty))
    }
}
