//! `:forced`: what all solutions share.
//!
//! Only what is true of one solution can be true of all. Each such fact is put to the solver in
//! turn, unless a solution that came up earlier already refutes it. So a fact is proved when shown.

use std::sync::Arc;

use essence_lang::check::Scope;
use essence_lang::control::Halt;
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Binding, Solution};
use essence_lang::model::Model;
use essence_lang::source::Sources;
use essence_lang::spec::{Declaration, Expr, ExprKind, Op, Type};
use essence_sat::Search;

use super::facts::Part;
use crate::text::{Line, counted, fit};
use crate::workbench::{Done, Failure, Front, Job, Workbench};

struct Inquiry<'a, 'job> {
    search: &'a mut Search,
    model: &'a Arc<Model>,
    scope: Scope<'a>,
    sources: Sources,
    /// Whether only optimal solutions count.
    optimal: bool,
    witnesses: Vec<Solution>,
    unshown: Vec<String>,
    tried: usize,
    proved: usize,
    job: &'a mut Job<'job>,
}

pub(super) fn forced(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let (model, optimal) = (bench.model()?, bench.state.trail.optimum.is_some());
    let (instance, sources) = (&model.instance, bench.state.stages.sources.clone());
    job.progress("looking for a solution");
    let search = bench.search(job)?;
    let Some(first) = search.probe(&model, optimal, &job.control)? else {
        job.tell("There is no solution. `:why` shows which constraints conflict.");
        return Ok(());
    };
    let scope = Scope::for_instance(instance);
    let (model, witnesses, unshown) = (&model, vec![], vec![]);
    let mut inquiry = Inquiry {
        search,
        model,
        scope,
        sources,
        optimal,
        witnesses,
        unshown,
        tried: 0,
        proved: 0,
        job,
    };
    let ending = first.0.into_iter().try_for_each(|(id, value)| {
        let Declaration { name, ty, .. } = instance.spec.declaration(id);
        let domain = if let Binding::Domain(it) = instance.binding(id) { it.clone() } else { None };
        let examined =
            inquiry.examine(&Part { name: name.to_string(), value, ty: ty.clone(), domain });
        inquiry.show();
        examined
    });
    let Inquiry { tried, proved, witnesses, sources, .. } = inquiry;
    let kind = if optimal { "optimal solution" } else { "solution" };
    if ending.is_err() {
        job.tell(format!(
            "Tried {} so far, and proved {proved}. There may be more.",
            counted(tried, "fact")
        ));
    } else if witnesses.is_empty() {
        job.tell(format!("That is the only {kind}."));
    } else if proved == 0 {
        job.tell(format!(
            "Nothing is forced: no value, member or entry is the same in every {kind}."
        ));
    }
    if model.objective.is_some() && !optimal {
        job.hint("That ignores the objective. After `:best`, only optimal solutions count.");
    }
    ending.map_err(|halt| Failure::within(&sources, halt))
}

impl Inquiry<'_, '_> {
    fn examine(&mut self, part: &Part) -> Result<(), Halt> {
        if self.settle(&part.equation(&self.model.instance))? {
            return Ok(());
        }
        let details = part.details(&self.model.instance);
        details.facts.iter().try_for_each(|fact| self.settle(fact).map(drop))?;
        details.parts.iter().try_for_each(|part| self.examine(part))
    }

    /// Whether the fact is forced. If so, it is kept to be shown.
    fn settle(&mut self, text: &str) -> Result<bool, Halt> {
        if self.job.is_update_due() {
            self.job.progress(format!(
                "{} tried, {} forced",
                counted(self.tried, "fact"),
                self.proved
            ));
        }
        self.job.control.check()?;
        let file = self.sources.add("<fact>", text);
        let fact = self.scope.expression(&self.sources, file, Some(&Type::Bool))?;
        let is_forced = self.is_forced(fact)?;
        self.tried += 1;
        if is_forced {
            self.unshown.push(text.to_owned());
            self.proved += 1;
        }
        Ok(is_forced)
    }

    /// A person gets several facts to a line, and a script one.
    fn show(&mut self) {
        if self.proved > 0 && self.proved == self.unshown.len() {
            let kind = if self.optimal { "optimal " } else { "" };
            self.job.tell(format!("In every {kind}solution:"));
        }
        let facts = std::mem::take(&mut self.unshown);
        let lines = match self.job.front {
            Front::Script => facts.iter().map(|fact| Line::code(fact)).collect(),
            _ => fit::flowed(abridged(&facts), 3, self.job.width() - 2),
        };
        for line in lines {
            self.job.say(fit::spaces(2).then(line));
        }
    }

    fn is_forced(&mut self, fact: Expr) -> Result<bool, Halt> {
        let (instance, control) = (&self.model.instance, &self.job.control);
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

/// Writes a long run of absent integers by its ends: `!(7 in s) … !(16 in s)`.
fn abridged(facts: &[String]) -> Vec<Line> {
    fn absence(fact: &str) -> Option<(i128, &str)> {
        let (number, collection) = fact.strip_prefix("!(")?.split_once(" in ")?;
        Some((number.parse().ok()?, collection))
    }
    let follows = |one: &String, next: &String| {
        absence(one).is_some_and(|(number, within)| absence(next) == Some((number + 1, within)))
    };
    let runs = facts.chunk_by(follows).flat_map(|run| match run {
        [first, _, _, .., last] => vec![format!("{first} … {last}")],
        _ => run.to_vec(),
    });
    runs.map(|text| Line::code(&text)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_unbroken_runs_of_absences_are_abridged() {
        let facts = [1, 3, 4, 5, 6, 8, 9].map(|number| format!("!({number} in s)"));
        let shown: Vec<_> = super::abridged(&facts).iter().map(ToString::to_string).collect();
        assert_eq!(shown, ["!(1 in s)", "!(3 in s) … !(6 in s)", "!(8 in s)", "!(9 in s)"]);
    }
}
