//! What all solutions share.
//!
//! Only what is true of one solution can be true of all. Each such fact is put to the solver in
//! turn, unless a solution that came up earlier already refutes it. So a fact is proved when told.

use std::sync::Arc;

use essence_lang::check::Scope;
use essence_lang::control::Halt;
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Binding, Solution};
use essence_lang::model::Model;
use essence_lang::spec::{Declaration, Expr, ExprKind, Op, Type};

use super::facts::Part;
use crate::{Error, Pipeline, Search};

/// What [`Pipeline::forced`] tells as it goes. A fact is Essence, such as `3 in s`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Finding<'a> {
    /// The facts that follow are of this variable.
    Variable(&'a str),
    Forced(&'a str),
    /// True of some solutions only.
    Varies(&'a str),
}

struct Inquiry<'a> {
    pipeline: &'a mut Pipeline,
    search: &'a mut Search,
    model: &'a Arc<Model>,
    scope: Scope<'a>,
    optimal: bool,
    witnesses: Vec<Solution>,
    tell: &'a mut dyn FnMut(Finding),
}

impl Pipeline {
    /// Tells which facts are true of every solution or, with `optimal` and once `search` has proved
    /// the optimum, of every optimal one. False if there is no solution.
    pub fn forced(
        &mut self,
        search: &mut Search,
        optimal: bool,
        tell: &mut dyn FnMut(Finding),
    ) -> Result<bool, Error> {
        let model = &search.model().clone();
        let (scope, witnesses) = (Scope::for_instance(&model.instance), vec![]);
        let ending =
            Inquiry { pipeline: self, search, model, scope, optimal, witnesses, tell }.run();
        ending.map_err(|halt| self.error(halt))
    }
}

impl Inquiry<'_> {
    fn run(mut self) -> Result<bool, Halt> {
        let first = self.search.probe(self.model, self.optimal, &self.pipeline.control)?;
        let Some(first) = first else { return Ok(false) };
        let instance = &self.model.instance;
        for (id, value) in first.0 {
            let Declaration { name, ty, .. } = instance.spec.declaration(id);
            let domain =
                if let Binding::Domain(it) = instance.binding(id) { it.clone() } else { None };
            (self.tell)(Finding::Variable(name));
            self.examine(&Part { name: name.to_string(), value, ty: ty.clone(), domain })?;
        }
        Ok(true)
    }

    fn examine(&mut self, part: &Part) -> Result<(), Halt> {
        if self.settle(&part.equation(&self.model.instance))? {
            return Ok(());
        }
        let details = part.details(&self.model.instance);
        details.facts.iter().try_for_each(|fact| self.settle(fact).map(drop))?;
        details.parts.iter().try_for_each(|part| self.examine(part))
    }

    /// Tells whether the fact is forced, and gives that.
    fn settle(&mut self, text: &str) -> Result<bool, Halt> {
        self.pipeline.control.check()?;
        let file = self.pipeline.sources.add("<fact>", text);
        let fact = self.scope.expression(&self.pipeline.sources, file, Some(&Type::Bool))?;
        let is_forced = self.is_forced(fact)?;
        (self.tell)(if is_forced { Finding::Forced(text) } else { Finding::Varies(text) });
        Ok(is_forced)
    }

    fn is_forced(&mut self, fact: Expr) -> Result<bool, Halt> {
        let (instance, control) = (&self.model.instance, &self.pipeline.control);
        for witness in self.witnesses.iter().rev() {
            if !Evaluator::new(instance, control).with_solution(witness).holds(&fact)? {
                return Ok(false);
            }
        }
        let denial = Expr::new(ExprKind::Apply(Op::Not, vec![fact.clone()]), Type::Bool, fact.span);
        let model = Arc::new(self.model.extended(instance.clone(), &[denial], control)?);
        let witness = self.search.probe(&model, self.optimal, control)?;
        Ok(witness.map(|witness| self.witnesses.push(witness)).is_none())
    }
}
