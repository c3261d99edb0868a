//! What to do about a spec with no solution: the fewest cases to give up, and its other conflicts.
//!
//! Each question is put as another spec, so the whole search works on it and the evaluator
//! confirms the answer.

use std::sync::Arc;

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::Evaluator;
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_lang::spec::{Direction, Expr, Objective, Spec};
use essence_lang::value::Value;
use itertools::Itertools;

use super::cases::{count_broken, list_broken, without};
use super::{Explanation, Mark};
use crate::{Error, Event, Found, Pipeline, Search, Wanted};

/// A solution to all of a spec but some cases of its constraints. A case is one binding of a
/// constraint's outer `forAll`s.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxation {
    /// Its objective is none of the spec's, and is left out.
    pub found: Arc<Found>,
    /// In the order of the source.
    pub given_up: Vec<Mark>,
    /// How many cases that is.
    pub count: usize,
    /// Whether it is proved that no fewer will do.
    pub is_least: bool,
}

impl Pipeline {
    /// Gives up as few cases as it can of the constraints at those positions in the spec.
    ///
    /// `improved` hears of each better answer. If the search is stopped after one, the last is the
    /// result. `None` means that there is no solution even without them all.
    pub fn relax(
        &self,
        model: &Model,
        positions: &[usize],
        improved: &mut dyn FnMut(&Relaxation),
    ) -> Result<Option<Relaxation>, Error> {
        let spec = &model.instance.spec;
        let (soft, hard): (Vec<_>, Vec<_>) =
            spec.constraints.iter().enumerate().partition(|(at, _)| positions.contains(at));
        let soft = soft.into_iter().map(|(_, constraint)| constraint).collect_vec();
        let count = count_broken(soft.iter().copied());
        let span = soft.first().map(|first| first.span).unwrap_or_default();
        let expr = Expr::new(count.kind.clone(), count.ty.clone(), span);
        let posed = Spec {
            constraints: hard.into_iter().map(|(_, constraint)| constraint.clone()).collect(),
            objective: Some(Objective { direction: Direction::Minimising, expr }),
            ..Spec::clone(spec)
        };
        let (mut search, mut best) = (self.search_of(model, posed, Wanted::One)?, None);
        loop {
            let next = search.step(&self.control).and_then(|event| match event {
                Event::Solution(found) => self.account_for(found, &soft, &model.instance).map(Some),
                Event::Optimal { .. } | Event::Exhausted { .. } => Ok(None),
            });
            match next {
                Ok(Some(better)) => improved(best.insert(better)),
                Ok(None) => return Ok(best.map(|best| Relaxation { is_least: true, ..best })),
                Err(Halt::Cancelled | Halt::TimedOut) if best.is_some() => return Ok(best),
                Err(halt) => return Err(self.error(halt)),
            }
        }
    }

    fn account_for(
        &self,
        mut found: Found,
        soft: &[&Expr],
        instance: &Instance,
    ) -> Result<Relaxation, Halt> {
        let mut evaluator = Evaluator::new(instance, &self.control).with_solution(&found.solution);
        let cases = soft.iter().map(|it| list_broken(it, &[], instance, &mut evaluator));
        let cases: Vec<_> = cases.flatten_ok().try_collect()?;
        if found.objective.take() != Some(Value::Int(cases.len() as i64)) {
            return Err(
                Diagnostic::error("internal error: the cases given up are miscounted").into()
            );
        }
        let marks = cases.chunk_by(|one, other| one.0 == other.0).map(|alike| Mark {
            span: alike[0].0,
            bindings: alike.iter().map(|it| it.1.clone()).filter(|it| !it.is_empty()).collect(),
        });
        let given_up = marks.sorted_by_key(|mark| mark.span).collect();
        Ok(Relaxation { found: Arc::new(found), given_up, count: cases.len(), is_least: false })
    }

    /// A conflict that lacks some part of each of the `earlier` ones, and if it can, all of them.
    /// `None` does not prove that there is no other.
    pub fn another_conflict(
        &self,
        model: &Model,
        earlier: &[Vec<Mark>],
    ) -> Result<Option<Explanation>, Error> {
        let longest = earlier.iter().map(Vec::len).max().unwrap_or(0);
        if earlier.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        let one_of_each = |turn: usize| earlier.iter().map(|it| &it[turn % it.len()]).collect_vec();
        let tries =
            [earlier.iter().flatten().collect()].into_iter().chain((0..longest).map(one_of_each));
        for set_aside in tries.dedup() {
            let rest = self.rest(&model.instance, &set_aside).map_err(|halt| self.error(halt))?;
            let mut search = self.search_of(model, rest, Wanted::Exploration)?;
            match self.witness(&mut search, None)? {
                Err(conflict) if !earlier.contains(&conflict.constraints) => {
                    return Ok(Some(conflict));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn rest(&self, instance: &Instance, set_aside: &[&Mark]) -> Result<Spec, Halt> {
        let (mut rest, mut evaluator) =
            (Spec::clone(&instance.spec), Evaluator::new(instance, &self.control));
        for (span, marks) in set_aside
            .iter()
            .into_group_map_by(|mark| mark.span)
            .into_iter()
            .sorted_by_key(|it| it.0)
        {
            let bindings = marks.iter().flat_map(|mark| mark.bindings.clone()).collect_vec();
            for constraint in &mut rest.constraints {
                *constraint =
                    without(constraint, (span, &bindings), &[], instance, &mut evaluator)?;
            }
        }
        Ok(rest)
    }

    /// A search of another spec with the same declarations, parameters and representations.
    fn search_of(&self, model: &Model, spec: Spec, wanted: Wanted) -> Result<Search, Error> {
        let (mut pipeline, mut instance) = (self.clone(), Instance::clone(&model.instance));
        (pipeline.choice, pipeline.options.wanted) = (model.choice(), wanted);
        instance.spec = Arc::new(spec);
        pipeline.translate(pipeline.refine(Arc::new(instance))?)
    }
}
