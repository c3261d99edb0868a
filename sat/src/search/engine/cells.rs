//! Goes between the values of the model's cells and the solver's literals.

use super::Engine;
use crate::encode::Layout;
use crate::flat::{Bit, NodeId};
use crate::{Literal, Truth};

impl Engine {
    pub(super) fn read(&self) -> Vec<i64> {
        let read =
            |layout: &Layout| layout.read(|literal| self.solver.holds(literal), &self.integers);
        let mut cells: Vec<i64> = self.layouts.iter().map(read).collect();
        for (cell, &view) in &self.encoder.flat.definitions {
            cells[cell.cell()] = self.encoder.flat.graph.evaluate(view, &cells);
        }
        cells
    }

    /// Only straight after a `solve` that found an assignment.
    pub(in crate::search) fn truth(&self) -> Truth {
        Truth::new(self.encoder.meanings.len(), |literal| self.solver.holds(literal))
            .with_cells(&self.read())
    }

    /// The clause that rules out these values, and no others.
    pub(in crate::search) fn blocking(&mut self, values: &[i64]) -> Vec<Literal> {
        self.changing(&self.decisions.clone(), values)
    }

    /// The assumptions that give those cells these values.
    pub(in crate::search) fn keeping(&mut self, cells: &[usize], values: &[i64]) -> Vec<Literal> {
        self.changing(cells, values).into_iter().map(|literal| !literal).collect()
    }

    fn changing(&mut self, cells: &[usize], values: &[i64]) -> Vec<Literal> {
        let mut clause = Vec::with_capacity(2 * cells.len() + 1);
        cells.iter().for_each(|&cell| {
            self.layouts[cell].rule_out(values[cell], &mut self.encoder, &mut clause)
        });
        clause
    }

    pub(in crate::search) fn is_flag(&self, cell: usize) -> bool {
        matches!(self.layouts[cell], Layout::Flag(_))
    }

    pub(in crate::search) fn deciding_variables(&self) -> impl Iterator<Item = i32> {
        self.decisions.iter().flat_map(|&cell| self.layouts[cell].variables())
    }

    pub(in crate::search) fn cell_at_most(&mut self, cell: usize, limit: i64) -> Bit {
        self.encoder.graph().at_most(NodeId::of_cell(cell).into(), limit.into())
    }
}
