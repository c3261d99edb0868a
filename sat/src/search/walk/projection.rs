//! Which variables tell solutions apart, and how far apart two solutions are.

use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Solution;
use essence_lang::spec::{DeclId, Spec};
use essence_lang::value::Value;
use itertools::{EitherOrBoth, Itertools};

use crate::Tuning;
use crate::search::Problem;

impl Tuning {
    /// Refuses a name in [`Tuning::only`] that is no decision variable.
    pub fn check(&self, spec: &Spec) -> Result<(), Diagnostic> {
        let finds = || spec.finds().map(|(id, _)| &*spec.declaration(id).name);
        match self.only.iter().find(|name| !finds().contains(name.as_str())) {
            Some(name) => {
                Err(Diagnostic::error(format!("the spec has no decision variable `{name}`"))
                    .note(format!("it has {}", finds().take(30).join(", "))))
            }
            None => Ok(()),
        }
    }

    /// The variables that count, unless all do.
    pub fn chosen(&self, spec: &Spec) -> Option<Vec<DeclId>> {
        let find = |name: &String| {
            spec.finds().map(|(id, _)| id).find(|id| *spec.declaration(*id).name == **name)
        };
        self.only.iter().map(find).collect::<Option<Vec<_>>>().filter(|ids| !ids.is_empty())
    }

    /// In how many places they differ: entries of matrices and functions, and members of sets.
    pub fn distance(&self, spec: &Spec, one: &Solution, other: &Solution) -> usize {
        let chosen = self.chosen(spec);
        let pairs = one
            .0
            .iter()
            .zip(&other.0)
            .filter(|((id, _), _)| chosen.iter().all(|it| it.contains(id)));
        pairs.map(|((_, one), (_, other))| distance(one, other)).sum()
    }
}

impl Problem {
    /// The part of a solution that tells it from others.
    pub(super) fn projected(&self, solution: &Solution) -> Solution {
        let chosen = self.tuning.chosen(&self.base.instance.spec);
        let tells = |(id, _): &&(DeclId, Value)| chosen.iter().all(|it| it.contains(id));
        Solution(solution.0.iter().filter(tells).cloned().collect())
    }

    /// Leaves the other variables' cells out of every blocking clause.
    pub(super) fn project(&mut self) {
        let (model, tuning) = (&self.base, &self.tuning);
        let variables = &model.variables;
        let owner =
            |cell| variables[variables.partition_point(|it| it.first_cell <= cell) - 1].owner;
        if let Some(chosen) = tuning.chosen(&model.instance.spec) {
            self.engine.decisions.retain(|&cell| chosen.contains(&owner(cell)));
        }
    }
}

fn distance(one: &Value, other: &Value) -> usize {
    let apart =
        |pair: EitherOrBoth<&Value>| pair.both().map_or(1, |(one, other)| distance(one, other));
    match (one, other) {
        (Value::Set(these), Value::Set(those)) | (Value::MSet(these), Value::MSet(those)) => {
            let merged = these.iter().merge_join_by(those.iter(), Ord::cmp);
            merged.filter(|pair| !pair.is_both()).count()
        }
        (Value::Function(these), Value::Function(those))
        | (Value::Permutation(these), Value::Permutation(those)) => {
            let merged = these.iter().merge_join_by(those.iter(), |one, other| one.0.cmp(&other.0));
            merged.map(|pair| apart(pair.map_any(|it| &it.1, |it| &it.1))).sum()
        }
        (Value::Tuple(_) | Value::Matrix(_) | Value::Sequence(_), _) => {
            one.items().iter().zip_longest(other.items()).map(apart).sum()
        }
        _ => usize::from(one != other),
    }
}
