//! `:why` and `:why not`: a minimal conflict, or a solution to show that there is none.

use std::sync::Arc;

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::eval::{Verdict, verify};
use essence_lang::instance::Solution;
use essence_lang::source::Sources;
use essence_lang::spec::{Expr, Type};
use essence_sat::{Explanation, Suspect, Wanted};
use itertools::Itertools;

use super::input::usage;
use super::notation::{excerpt, place};
use super::{expression, solution};
use crate::text::{self, Line, Role, Text, fit};
use crate::workbench::{Done, Failure, Job, Mark, View, Workbench};

const MOST_BINDINGS_SHOWN: usize = 12;

pub(super) fn why(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let is_whole_word = |rest: &&str| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    match arguments.strip_prefix("not").filter(is_whole_word).map(str::trim) {
        Some(property) if !property.is_empty() => why_not(bench, property, job),
        None if arguments == "next" => why_else(bench, job),
        None if arguments.is_empty() => why_none(bench, job),
        Some(_) => Err(usage("why").into()),
        None => {
            let advice = format!("to ask why it always holds, use `:why not !({arguments})`");
            Err(Diagnostic::error("`:why` takes nothing, `next` or `not EXPR`").help(advice).into())
        }
    }
}

fn why_none(bench: &mut Workbench, job: &mut Job) -> Done {
    let pipeline = bench.pipeline(Wanted::Exploration, job);
    job.progress("looking for a solution or a conflict");
    if bench.state.trail.found.is_empty()
        && let Err(conflict) = pipeline.witness(bench.search(job)?, None)?
    {
        bench.state.answers.conflicts = vec![conflict.constraints.clone()];
        explain(bench, conflict, "There is no solution", &pipeline.sources, job)?;
        job.hint("`:relax` finds the fewest cases to give up, and `:why next` another conflict.");
        return Ok(());
    }
    job.tell("Nothing conflicts: the spec has a solution.");
    job.hint("`:why not EXPR` asks why no solution has some property.");
    Ok(())
}

fn why_else(bench: &mut Workbench, job: &mut Job) -> Done {
    let (pipeline, earlier) =
        (bench.pipeline(Wanted::Exploration, job), &bench.state.answers.conflicts);
    if earlier.is_empty() {
        return why_none(bench, job);
    }
    job.progress("looking for another conflict");
    let Some(conflict) = pipeline.another_conflict(&*bench.model()?, earlier)? else {
        job.tell("No other conflict was found. `:relax` finds the fewest cases to give up.");
        return Ok(());
    };
    bench.state.answers.conflicts.push(conflict.constraints.clone());
    Ok(explain(bench, conflict, "There is another reason", &pipeline.sources, job)?)
}

fn why_not(bench: &mut Workbench, text: &str, job: &mut Job) -> Done {
    let (property, sources) = expression::read(bench, text)?;
    if property.ty != Type::Bool {
        let error = Diagnostic::error("`:why not` needs something that is true or false");
        let error = error.at(property.span, format!("this has type {}", property.ty));
        return Err(Failure::within(&sources, error));
    }
    inquire(bench, &property, &sources, job).map_err(|halt| Failure::within(&sources, halt))
}

fn inquire(
    bench: &mut Workbench,
    property: &Expr,
    sources: &Sources,
    job: &mut Job,
) -> Result<(), Halt> {
    job.progress("looking for such a solution, or a conflict");
    let mut sentence = "It can hold, as in this solution";
    if bench.state.trail.optimum.is_some() {
        let (model, extra) = (bench.model()?, std::slice::from_ref(property));
        let model = Arc::new(model.extended(model.instance.clone(), extra, &job.control)?);
        if let Some(best) = bench.search(job)?.probe(&model, true, &job.control)? {
            return show_witness(bench, "It can hold, as in this optimal solution", &best, job);
        }
        sentence = "It holds in no optimal solution, but it does in this one";
    }
    match bench.pipeline(Wanted::Exploration, job).witness(bench.search(job)?, Some(property))? {
        Ok(witness) => show_witness(bench, sentence, &witness, job),
        Err(conflict) => explain(bench, conflict, "No solution has that", sources, job),
    }
}

fn show_witness(
    bench: &mut Workbench,
    sentence: &str,
    witness: &Solution,
    job: &mut Job,
) -> Result<(), Halt> {
    let instance = bench.instance()?;
    let objective = match verify(&instance, witness, &job.control)? {
        Verdict::Valid { objective } => text::objective(&instance, objective.as_ref()),
        Verdict::Broken(faults) => return Err(faults.into()),
    };
    let objective = objective.map(|objective| format!(", with objective {objective}"));
    job.say(Line::plain(format!("{sentence}{}:", objective.unwrap_or_default())));
    let current = bench.state.trail.current().map(|found| &found.solution);
    job.reply(solution::values(bench, &instance, witness, current, job));
    bench.state.answers.marks.clear();
    Ok(())
}

/// Shows and marks a conflict.
fn explain(
    bench: &mut Workbench,
    conflict: Explanation,
    opening: &str,
    sources: &Sources,
    job: &mut Job,
) -> Result<(), Halt> {
    let stages = &bench.state.stages;
    let objective = stages.spec.objective.as_ref().map(|objective| objective.expr.span);
    let constraints = conflict.constraints.into_iter().map(|mark| {
        let aside = if Some(mark.span) == objective { "  (it must be defined)" } else { "" };
        (mark, aside.to_owned())
    });
    let owner = |Suspect { variable, inner_domain, .. }| {
        let name = &stages.spec.declaration(variable).name;
        match inner_domain {
            None => format!("in the domain of {name}"),
            Some(inner) => format!("inside {name}, in {}", excerpt(sources.slice(inner))),
        }
    };
    let attributes = conflict.attributes.iter();
    let attributes = attributes.map(|it| (Mark::whole(it.span), format!("  ({})", owner(*it))));
    let marks = attributes.chain(constraints).sorted_by_key(|(mark, _)| mark.span).collect_vec();
    job.tell(match (&marks[..], conflict.is_minimal) {
        ([], _) => format!("{opening}: the domains alone rule it out."),
        (_, false) => format!("{opening}. These conflict, but some may not be needed:"),
        ([_], _) => format!("{opening}. Within the declared domains, this cannot hold:"),
        _ => format!("{opening}. These conflict, and none can be left out:"),
    });
    for (mark, aside) in &marks {
        job.reply(mark_text(mark, aside, sources, MOST_BINDINGS_SHOWN, job.width()));
    }
    for suspect in conflict.unsettled {
        let (attribute, owner) = (excerpt(sources.slice(suspect.span)), owner(suspect));
        job.tell(format!(
            "`{attribute}` ({owner}) may play a part. No solution was found without it, but not \
             every value could be tried."
        ));
    }
    let is_blamed = |warning: &&Diagnostic| {
        warning
            .labels
            .iter()
            .any(|label| marks.iter().any(|(mark, _)| mark.span.contains(label.span)))
    };
    job.warn(&stages.warnings.iter().filter(is_blamed).cloned().collect_vec(), sources);
    let in_spec = |mark: &Mark| stages.files.contains(&mark.span.file);
    bench.state.answers.marks = marks.into_iter().map(|(mark, _)| mark).filter(in_spec).collect();
    job.needs_text_of(View::Spec);
    if conflict.is_minimal { Ok(()) } else { job.control.check() }
}

pub(super) fn mark_text(
    mark: &Mark,
    aside: &str,
    sources: &Sources,
    most: usize,
    width: usize,
) -> Text {
    let source = excerpt(sources.slice(mark.span));
    let line = Line::new(Role::Muted, format!("  {}  ", place(mark.span, sources)));
    let mut text = fit::wrapped(&line.then(source).with(Role::Muted, aside), width, 8);
    let cases = mark.bindings.iter().take(most);
    text.extend(cases.map(|case| Line::new(Role::Muted, "      for ").then(Line::code(case))));
    if let Some(rest @ 1..) = mark.bindings.len().checked_sub(most) {
        text.push(Line::new(Role::Muted, format!("      and {rest} more")));
    }
    text
}
