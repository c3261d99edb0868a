//! Expressions typed at the prompt: their values and their types.

use std::sync::Arc;

use essence_lang::check::Scope;
use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::Evaluator;
use essence_lang::instance::Instance;
use essence_lang::params::{Parameters, instantiate};
use essence_lang::print;
use essence_lang::refine::Vocabulary;
use essence_lang::source::Sources;
use essence_lang::spec::{Expr, ExprKind, Spec, Type};
use essence_lang::syntax;
use essence_sat::Search;
use itertools::Itertools;

use super::{input, solution};
use crate::text::{Line, Role};
use crate::workbench::{Done, Failure, Job, Workbench};

/// The expression, and the sources that its spans point into.
pub fn read(bench: &Workbench, text: &str) -> Result<(Expr, Sources), Failure> {
    let stages = &bench.state.stages;
    let scope = stages.instance.as_deref().map_or(Scope::new(&stages.spec), Scope::for_instance);
    read_in(&scope, bench, text)
}

/// The same, but it may name the model's own variables.
pub(super) fn read_in_model(bench: &Workbench, text: &str) -> Result<(Expr, Sources), Failure> {
    match model_names_in(bench, text) {
        Some(names) => read_in(&Scope::for_instance(&names.instance), bench, text),
        None => read(bench, text),
    }
}

fn read_in(scope: &Scope, bench: &Workbench, text: &str) -> Result<(Expr, Sources), Failure> {
    let mut sources = bench.state.stages.sources.clone();
    let file = sources.add("<prompt>", text);
    match scope.expression(&sources, file, None) {
        Ok(expr) => Ok((expr, sources)),
        Err(errors) => Err(Failure::within(&sources, errors)),
    }
}

pub fn needs_a_solution(expr: &Expr) -> bool {
    expr.any(&mut |part| matches!(part.kind, ExprKind::Decision(_)))
}

/// The model's names, if the text uses one that the spec does not have.
fn model_names_in(bench: &Workbench, text: &str) -> Option<Vocabulary> {
    let (model, spec) = (bench.state.model()?, &bench.state.stages.spec);
    let words = syntax::highlight(text).into_iter().map(|(bytes, _)| &text[bytes]);
    let unknown =
        words.filter(|word| word.contains('_') && spec.lookup(word).is_none()).collect_vec();
    let names = (!unknown.is_empty()).then(|| Vocabulary::of(model))?;
    unknown.iter().any(|word| names.instance.spec.lookup(word).is_some()).then_some(names)
}

fn say_value(
    mut evaluator: Evaluator,
    instance: &Instance,
    (expr, sources): (Expr, Sources),
    job: &mut Job,
) -> Done {
    job.say(match evaluator.value(&expr).map_err(|halt| Failure::within(&sources, halt))? {
        Some(value) => Line::code(&print::value(instance, &value, &expr.ty)),
        None => Line::new(Role::Warning, "undefined"),
    });
    Ok(())
}

pub(super) fn evaluate(bench: &mut Workbench, text: &str, job: &mut Job) -> Done {
    if let Some(names) = model_names_in(bench, text) {
        let read = read_in(&Scope::for_instance(&names.instance), bench, text)?;
        let cells =
            Search::cells_of(&*bench.model()?, &solution::current(bench)?.solution, &job.control)?;
        let evaluator =
            Evaluator::new(&names.instance, &job.control).with_solution(&names.solution(&cells));
        return say_value(evaluator, &names.instance, read, job);
    }
    let (expr, mut sources) =
        read(bench, text).map_err(|failure| with_colon_hint(failure, text))?;
    let instance = match bench.instance() {
        Ok(instance) => instance,
        // Parameters may be missing, and an expression that needs no declaration still has a value.
        Err(missing) => {
            let empty = Arc::new(Spec::default());
            Scope::new(&empty).expression(&sources, expr.span.file, None).map_err(|_| missing)?;
            instantiate(empty, &Parameters::default(), &mut sources, &job.control)?.0.into()
        }
    };
    let mut evaluator = Evaluator::new(&instance, &job.control);
    if needs_a_solution(&expr) {
        let mut current = solution::current(bench);
        if let (Err(error), Type::Bool, true) =
            (&mut current, &expr.ty, bench.state.model().is_some())
        {
            error.notes.push(format!("to make it a constraint, type `such that {text}`"));
        }
        evaluator = evaluator.with_solution(&current?.solution);
    }
    say_value(evaluator, &instance, (expr, sources), job)
}

/// Says why a statement cannot use the names that an expression can.
pub(super) fn with_model_hint(mut failure: Failure, bench: &Workbench, text: &str) -> Failure {
    if let Halt::Failed(errors) = &mut failure.halt
        && let Some(first) = errors.first_mut()
        && model_names_in(bench, text).is_some()
    {
        first.notes.push(
            "a statement must hold in every model, so it cannot name this one's variables".into(),
        );
    }
    failure
}

/// `help` and `quit` are what people try first.
fn with_colon_hint(failure: Failure, text: &str) -> Failure {
    let word = input::first_word(text).0;
    match (input::find(word), &failure.halt) {
        (Ok(command), Halt::Failed(_)) if command.name == word || word == "exit" => {
            let error = Diagnostic::error(format!("`{word}` is not a name in the spec"));
            error.help(format!("commands start with a colon: `:{text}`")).into()
        }
        _ => failure,
    }
}

pub(super) fn show_type(bench: &mut Workbench, text: &str, job: &mut Job) -> Done {
    let (expr, _) = read_in_model(bench, text)?;
    job.say(Line::code(text).with(Role::Muted, " : ").with(Role::Type, expr.ty.to_string()));
    Ok(())
}
