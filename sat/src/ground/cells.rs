//! Grounds a matrix entry or a table entry, by cases on the indices that are not known.

use essence_lang::control::Halt;
use essence_lang::model::{Term, VarId, Variable};
use essence_lang::spec::{Expr, Local};
use essence_lang::value::{IntSet, Value};

use super::Grounder;
use crate::flat::{NodeId, View};

impl<'a> Grounder<'a> {
    pub(super) fn cell(&mut self, variable: VarId, indices: &'a [Term]) -> Result<View, Halt> {
        let variable = &self.model.variables[variable.0];
        let (mut few, mut many) = ([View::ZERO; 4], vec![]);
        let views = few.get_mut(..indices.len()).unwrap_or_else(|| {
            many.resize(indices.len(), View::ZERO);
            &mut many
        });
        for (view, index) in views.iter_mut().zip(indices) {
            *view = self.view(index)?;
        }
        self.entry(variable, views, 0)
    }

    /// `indices` are the last few, and `offset` is the row that the earlier ones lead to.
    fn entry(
        &mut self,
        variable: &Variable,
        indices: &[View],
        offset: usize,
    ) -> Result<View, Halt> {
        let Some((&index, rest)) = indices.split_first() else {
            let cell = NodeId::of_cell(variable.first_cell + offset);
            let view = self.definitions.get(&cell).copied().unwrap_or(View::of(cell));
            return Ok(self.graph.settled_view(view));
        };
        let axis = &variable.indices[variable.indices.len() - indices.len()].values;
        let row = |value| Some(offset * axis.len() as usize + axis.position(value)?);
        let junk = View::constant(variable.domain.values.first().unwrap_or(0));
        if let Some(value) = index.as_constant() {
            return row(value).map_or(Ok(junk), |row| self.entry(variable, rest, row));
        }
        let (low, high) = self.graph.range(index);
        let mut cases = vec![(!self.graph.within(index, axis), junk)];
        for value in axis.intersection(&IntSet::range(low as i64, high as i64)).iter() {
            self.step()?;
            let guard = self.graph.equals(index, value.into());
            if let Some(row) = row(value).filter(|_| self.graph.known(guard) != Some(false)) {
                cases.push((guard, self.entry(variable, rest, row)?));
            }
        }
        Ok(self.graph.select(cases))
    }

    /// With a `cap`, an entry that is further from zero is taken to be that far.
    pub(super) fn lookup(
        &mut self,
        arguments: &'a [(Local, Term)],
        table: &Expr,
        cap: Option<i64>,
    ) -> Result<View, Halt> {
        let views = arguments.iter().map(|(local, term)| Ok((local, self.view(term)?)));
        let views = views.collect::<Result<Vec<_>, Halt>>()?;
        Ok(self.tabulate(&views, table, cap)?.unwrap_or(View::ZERO))
    }

    /// `None` if the table is undefined for every value of the arguments.
    pub(super) fn tabulate(
        &mut self,
        arguments: &[(&Local, View)],
        table: &Expr,
        cap: Option<i64>,
    ) -> Result<Option<View>, Halt> {
        let Some((&(local, view), rest)) = arguments.split_first() else {
            let entry = match cap {
                Some(cap) => self.evaluator.saturated(table)?.map(|entry| entry.clamp(-cap, cap)),
                None => self.evaluator.value(table)?.and_then(|entry| entry.as_int()),
            };
            return Ok(entry.map(View::constant));
        };
        if self.graph.value_count(view) > self.max_nodes as u64 {
            return Err(self.too_large());
        }
        let (mut cases, mut junk) = (vec![], vec![]);
        for value in self.graph.view_values(view) {
            self.step()?;
            self.evaluator.set_local(local, Value::scalar(value, &local.ty));
            let guard = self.graph.equals(view, value.into());
            match self.tabulate(rest, table, cap)? {
                Some(entry) => cases.push((guard, entry)),
                None => junk.push(guard),
            }
        }
        // Junk takes a value that the table has anyway, so that the range stays tight.
        let Some(&(_, spare)) = cases.first() else { return Ok(None) };
        cases.extend(junk.into_iter().map(|guard| (guard, spare)));
        Ok(Some(self.graph.select(cases)))
    }
}
