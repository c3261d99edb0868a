//! A value beside the cells that hold it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use itertools::Itertools;

use super::MOST_COPIES;
use super::Subject;
use super::build::known;
use super::context::Context;
use super::labels::Piece;
use super::operators::equality::equal;
use super::store::{Assignment, Store, joined};
use super::view::View;
use super::vocabulary::Vocabulary;
use crate::control::{Control, Halt};
use crate::eval::Evaluator;
use crate::instance::Solution;
use crate::model::{Constraint, Model, Purpose};
use crate::print;
use crate::spec::{DeclId, ExprKind, Type};
use crate::value::Value;

/// Nobody reads further than this in either direction.
const MOST_SHOWN: usize = 300;

/// The cells of one variable, with its last index across and the others down.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellTable {
    pub name: String,
    /// Empty for a variable that is one cell.
    pub columns: Vec<String>,
    pub rows: Vec<CellRow>,
    /// How many cells there are beyond these.
    pub left_out: usize,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellRow {
    pub indices: Vec<String>,
    /// The member or image that the row spells, if it spells one.
    pub holds: Option<String>,
    pub cells: Vec<ShownCell>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShownCell {
    pub text: String,
    pub truth: Option<bool>,
    /// False if it is pinned, and no part of the value.
    pub is_in_use: bool,
}

impl Model {
    /// The model whose one assignment stands for these values, which need only be in their domains.
    /// Only a constraint that has hidden variables must hold, so that those are its witnesses, and
    /// not one that the values are seen to break.
    pub fn holding(&self, values: &Solution, control: &Control) -> Result<Model, Halt> {
        let cx = Context::new(&self.instance, &self.variables, self.refinement(), &[], control);
        let hidden = &self.refinement().hidden;
        let mut evaluator = Evaluator::new(&self.instance, control).with_solution(values);
        let is_law = |it: &&Constraint| match it.purpose {
            Purpose::Structure(_) | Purpose::Channel(_) => true,
            Purpose::Spec(position) => hidden
                .of_subject(Subject::Constraint(position))
                .is_some_and(|it| evaluator.holds(&it.confirmed) != Ok(false)),
            Purpose::Objective => it.rule == super::OBJECTIVE_LAWS,
            Purpose::Symmetry => false,
        };
        let mut constraints = self.constraints.iter().filter(is_law).cloned().collect_vec();
        for (id, value) in &values.0 {
            let Some(store) = self.refinement().store(*id) else { continue };
            let value = known::expr(ExprKind::Value(value.clone()), store.shape.ty().clone());
            constraints.push(Constraint {
                term: equal(&cx, &store.view(&cx, &[]), &View::known(value)),
                purpose: Purpose::Structure(*id),
                span: self.instance.spec.declaration(*id).span,
                rule: "has this value",
            });
        }
        cx.finish(Model { constraints, objective: None, ..self.clone() })
    }

    /// The variables of one `find`, under an assignment of every cell.
    pub fn cell_tables(&self, owner: DeclId, cells: &[i64]) -> Vec<CellTable> {
        let Some(store) = self.refinement().store(owner) else { return vec![] };
        // A cell is in use if decoding the value looks at it.
        let (is_read, room) =
            (RefCell::new(vec![false; cells.len()]), Cell::new(Some(MOST_COPIES)));
        let watcher =
            |cell: usize| is_read.borrow_mut().get_mut(cell).into_iter().for_each(|it| *it = true);
        let assignment = Assignment::new(&self.variables, cells, &room);
        store.decode(Assignment { watcher: Some(&watcher), ..assignment }, &[]);
        let (names, is_read) = (Vocabulary::of(self), is_read.take());
        let tables =
            store.variables.clone().map(|id| self.cell_table(id, &names, assignment, &is_read));
        tables.collect()
    }

    fn cell_table(
        &self,
        id: usize,
        names: &Vocabulary,
        assignment: Assignment,
        is_read: &[bool],
    ) -> CellTable {
        let (variable, ty) = (&self.variables[id], &self.variables[id].domain.shown.ty);
        let headings = self.refinement().labels[id].iter().flat_map(|piece| match piece {
            Piece::Text(_) => vec![],
            Piece::Index(universe) => universe.headings(&self.instance, MOST_SHOWN),
        });
        let mut axes = variable
            .indices
            .iter()
            .zip(headings)
            .map(|(axis, it)| axis.values.iter().zip(it).collect_vec())
            .collect_vec();
        let across = axes.pop();
        let spells_a_row = |store: &&Arc<Store>| {
            store.variables.contains(&id)
                && !axes.is_empty()
                && store.indices.len() == axes.len()
                && !matches!(store.shape.ty(), Type::Matrix { .. } if names.is_the_find(store))
        };
        let holder = names.stores.iter().map(|(store, _)| store).find(spells_a_row);
        let row = |down: Vec<&(i64, String)>| {
            let at = down.iter().map(|(index, _)| *index).collect_vec();
            let places = match &across {
                Some(columns) => columns.iter().map(|(index, _)| joined(&at, &[*index])).collect(),
                None => vec![at.clone()],
            };
            let cells = places.iter().filter_map(|place| variable.cell(place)).map(|cell| {
                let number = assignment.values.get(cell).copied().unwrap_or(0);
                ShownCell {
                    text: print::value(&self.instance, &Value::scalar(number, ty), ty),
                    truth: (*ty == Type::Bool).then_some(number != 0),
                    is_in_use: variable.derived || is_read.get(cell) == Some(&true),
                }
            });
            let cells = cells.collect_vec();
            let is_in_use = !variable.derived && cells.iter().any(|cell| cell.is_in_use);
            let holds = holder.filter(|_| is_in_use).map(|store| {
                print::value(&self.instance, &store.decode(assignment, &at), store.shape.ty())
            });
            CellRow {
                indices: down.iter().map(|(_, heading)| heading.clone()).collect(),
                holds,
                cells,
            }
        };
        let rows = axes
            .iter()
            .map(|axis| axis.iter())
            .multi_cartesian_product()
            .take(MOST_SHOWN)
            .map(row)
            .collect_vec();
        let shown: usize = rows.iter().map(|row| row.cells.len()).sum();
        CellTable {
            name: variable.name.to_string(),
            columns: across.iter().flatten().map(|(_, heading)| heading.clone()).collect(),
            left_out: variable.cell_count() - shown,
            rows,
        }
    }
}
