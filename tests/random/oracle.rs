//! The right answers to a spec, by brute force. Nothing here uses refinement or the solver.

use std::collections::BTreeMap;
use std::sync::Arc;

use essence_lang::check::check_spec;
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Limit;
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Binding, Instance, Solution};
use essence_lang::params::{Parameters, instantiate};
use essence_lang::source::Sources;
use essence_lang::spec::{DeclId, DeclarationKind, Direction, DomainExpr, DomainKind, Type};
use essence_lang::value::Value;
use itertools::Itertools;

/// Why a spec was not seen to have the right solutions.
#[derive(Debug)]
pub(crate) enum Fault {
    /// The first line says what kind of fault it is.
    Wrong(String),
    PastALimit,
    OutOfTime,
}

impl Fault {
    pub(crate) fn of(halt: &Halt, sources: &Sources) -> Self {
        match halt {
            Halt::TimedOut | Halt::Cancelled => Fault::OutOfTime,
            Halt::Failed(errors) if errors.first().and_then(Limit::of).is_some() => {
                Fault::PastALimit
            }
            Halt::Failed(errors) => {
                Fault::Wrong(errors.iter().map(|error| error.to_text(sources)).collect())
            }
        }
    }

    /// The same fault, with a line that says where it was met.
    pub(crate) fn noting(self, circumstance: &str) -> Self {
        match self {
            Fault::Wrong(text) => Fault::Wrong(format!("{text}\n{circumstance}")),
            other => other,
        }
    }
}

pub(crate) struct Loaded {
    pub(crate) sources: Sources,
    pub(crate) instance: Arc<Instance>,
}

/// Every solution, with its objective if the spec has one.
pub(crate) type Answers = BTreeMap<Solution, Option<Value>>;

pub(crate) fn load(text: &str) -> Result<Loaded, Fault> {
    let mut sources = Sources::default();
    let file = sources.add("random.essence", text);
    let bound = check_spec(&sources, &[file]).map_err(Halt::from).and_then(|(spec, _)| {
        instantiate(Arc::new(spec), &Parameters::default(), &mut sources, &Control::default())
    });
    match bound {
        Ok((instance, _)) => Ok(Loaded { sources, instance: Arc::new(instance) }),
        Err(halt) => Err(Fault::of(&halt, &sources)),
    }
}

/// The domain and all those that it is built from.
pub(crate) fn within(domain: &DomainExpr) -> Vec<DomainExpr> {
    let DomainKind::Compound { parts, .. } = &*domain.kind else { return vec![domain.clone()] };
    [domain.clone()].into_iter().chain(parts.iter().flat_map(within)).collect()
}

/// The values to try for each decision variable.
pub(crate) type Choices = Vec<(DeclId, Vec<Value>)>;

pub(crate) fn whole_domains(instance: &Instance, control: &Control) -> Result<Choices, Halt> {
    let choices = instance.spec.finds().map(|(id, _)| match instance.binding(id) {
        Binding::Domain(Some(domain)) => Ok((id, domain.values(control)?)),
        _ => Ok((id, vec![])),
    });
    choices.collect()
}

pub(crate) fn assignments(choices: &Choices) -> Vec<Solution> {
    let each = choices.iter().map(|(id, values)| values.iter().map(|value| (*id, value.clone())));
    each.multi_cartesian_product().map(Solution).collect()
}

pub(crate) fn answers(
    instance: &Instance,
    assignments: &[Solution],
    control: &Control,
) -> Result<Answers, Halt> {
    let mut answers = Answers::new();
    for assignment in assignments {
        let mut evaluator = Evaluator::new(instance, control).with_solution(assignment);
        let mut holds =
            instance.spec.constraints.iter().map(|constraint| evaluator.holds(constraint));
        let holds = holds.fold_ok(true, |all, this| all && this)?;
        let objective = instance.spec.objective.as_ref().map(|goal| evaluator.value(&goal.expr));
        let objective = objective.transpose()?;
        if holds && objective != Some(None) {
            answers.insert(assignment.clone(), objective.flatten());
        }
    }
    Ok(answers)
}

/// The optimal solutions, or all of them if there is no objective.
pub(crate) fn best<'a>(instance: &Instance, answers: &'a Answers) -> Vec<&'a Solution> {
    let optimum = match instance.spec.objective.as_ref().map(|goal| goal.direction) {
        Some(Direction::Maximising) => answers.values().max(),
        _ => answers.values().min(),
    };
    answers.iter().filter(|answer| Some(answer.1) == optimum).map(|answer| answer.0).collect()
}

pub(crate) fn unnamed_types(instance: &Instance) -> Vec<DeclId> {
    let declarations = instance.spec.declarations.iter();
    let is_unnamed = |kind: &DeclarationKind| matches!(kind, DeclarationKind::Unnamed { .. });
    declarations.positions(|declaration| is_unnamed(&declaration.kind)).map(DeclId).collect()
}

type Renaming = BTreeMap<DeclId, Vec<i64>>;

/// The least of a solution's renamings, all of which are tried.
pub(crate) fn class_of(instance: &Instance, solution: &Solution) -> Solution {
    let orders = unnamed_types(instance).into_iter().map(|id| {
        let members = instance.whole(&instance.spec.declaration(id).ty).iter().collect_vec();
        members.iter().copied().permutations(members.len()).map(|order| (id, order)).collect_vec()
    });
    let renamings = orders.multi_cartesian_product().map(Renaming::from_iter);
    let images = renamings.map(|renaming| {
        let ty = |id: &DeclId| &instance.spec.declaration(*id).ty;
        let values = solution.0.iter().map(|(id, value)| (*id, renamed(value, ty(id), &renaming)));
        Solution(values.collect())
    });
    images.min().unwrap()
}

fn renamed(value: &Value, ty: &Type, renaming: &Renaming) -> Value {
    let types = ty.parts();
    let part = |value: &Value, position: usize| renamed(value, &types[position], renaming);
    let members = || value.members().map(|inner| renamed(&inner, &ty.member().unwrap(), renaming));
    let pairs = || members().map(|pair| pair.members().collect_tuple::<(_, _)>().unwrap());
    match (value, ty) {
        (Value::Int(at), Type::Unnamed(new)) => Value::Int(renaming[&new.id][*at as usize - 1]),
        (Value::Bool(_) | Value::Int(_), _) => value.clone(),
        (Value::Tuple(fields), _) => {
            Value::tuple(fields.iter().zip(0..).map(|(x, at)| part(x, at)))
        }
        (Value::Variant(tag, field), _) => Value::Variant(*tag, part(field, *tag).into()),
        (Value::Matrix(matrix), _) => {
            let indices = matrix.index.iter().map(|at| part(&Value::Int(at), 0));
            let entries = indices.zip(members()).sorted().map(|entry| entry.1);
            Value::matrix(matrix.index.clone(), entries.collect())
        }
        (Value::Set(_), _) => Value::set(members()),
        (Value::MSet(_), _) => Value::mset(members()),
        (Value::Sequence(_), _) => Value::Sequence(pairs().map(|pair| pair.1).collect()),
        (Value::Function(_), _) => Value::function(pairs()),
        (Value::Permutation(_), _) => Value::permutation(pairs()),
    }
}
