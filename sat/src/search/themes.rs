//! The things that a spec speaks of, such as nurses, days, bins or routes, and which cells of the
//! model belong to each.
//!
//! They are read from the indices of the model's variables. A cell belongs to the nurse that indexes
//! it and, if its values are bins, to the bin that it now names.

use essence_lang::model::{Axis, Model, Variable};
use essence_lang::spec::{DeclId, DomainKind};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// A kind of thing with fewer members than this cannot be taken a few at a time.
const FEWEST: u64 = 3;

/// One kind of thing, and the variables that are held still apart from the chosen few.
pub(super) struct Theme {
    axis: Axis,
    /// Only this `find`'s are, since others often follow from it. `None` for all that mention it.
    owner: Option<DeclId>,
}

fn is_same(a: &Axis, b: &Axis) -> bool {
    match (&*a.shown.kind, &*b.shown.kind) {
        (DomainKind::Named(a), DomainKind::Named(b)) => a == b,
        _ => a.values == b.values && a.shown.ty == b.shown.ty,
    }
}

fn axes(variable: &Variable) -> impl Iterator<Item = &Axis> {
    // A single cell is a total or a bound, and never held.
    variable.indices.iter().chain(Some(&variable.domain).filter(|_| !variable.indices.is_empty()))
}

impl Theme {
    pub(super) fn all(model: &Model) -> Vec<Self> {
        let mut kinds: Vec<&Axis> = vec![];
        for axis in model.variables.iter().flat_map(axes) {
            if axis.values.len() >= FEWEST && !kinds.iter().any(|kind| is_same(kind, axis)) {
                kinds.push(axis);
            }
        }
        let themes = kinds.into_iter().flat_map(|axis| {
            let users = model.variables.iter().filter(|it| axes(it).any(|own| is_same(own, axis)));
            let mut owners = users.map(|it| Some(it.owner)).unique().collect_vec();
            if owners.len() > 1 {
                owners.push(None);
            }
            owners.into_iter().map(|owner| Self { axis: axis.clone(), owner })
        });
        themes.collect()
    }

    /// For each cell that may be held, the things that it belongs to. Indices come before values.
    fn members<'a>(
        &'a self,
        model: &'a Model,
        best: &'a [i64],
    ) -> impl Iterator<Item = (usize, Vec<i64>)> + 'a {
        let held =
            model.variables.iter().filter(|it| self.owner.is_none_or(|owner| owner == it.owner));
        let held = held.filter(|it| !it.derived && axes(it).any(|own| is_same(own, &self.axis)));
        held.flat_map(move |variable| {
            let is_valued = is_same(&variable.domain, &self.axis);
            (0..variable.cell_count()).map(move |offset| {
                let (cell, mut rest, mut things) = (variable.first_cell + offset, offset, vec![]);
                for axis in variable.indices.iter().rev() {
                    let count = axis.values.len() as usize;
                    things.extend(
                        axis.values.nth(rest % count).filter(|_| is_same(axis, &self.axis)),
                    );
                    rest /= count;
                }
                things.extend(is_valued.then_some(best[cell]));
                (cell, things)
            })
        })
    }

    /// The things that some cell belongs to, ascending.
    pub(super) fn things(&self, model: &Model, best: &[i64]) -> Vec<i64> {
        let things: FxHashSet<i64> =
            self.members(model, best).flat_map(|member| member.1).collect();
        things.into_iter().sorted_unstable().collect()
    }

    /// The cells that keep their values while those of the `chosen` things may change.
    pub(super) fn held(
        &self,
        model: &Model,
        best: &[i64],
        chosen: &FxHashSet<i64>,
    ) -> FxHashSet<usize> {
        let members = self.members(model, best);
        members
            .filter(|(_, things)| !things.iter().any(|it| chosen.contains(it)))
            .map(|it| it.0)
            .collect()
    }
}
