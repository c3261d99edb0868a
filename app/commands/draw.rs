//! `:draw`.

use essence_lang::diagnostic::Diagnostic;
use itertools::Itertools;

use super::solution;
use crate::picture::{Choice, KINDS, Plan};
use crate::text::{Line, Role};
use crate::workbench::{Done, Failure, Job, View, Workbench};

pub(super) fn draw(bench: &mut Workbench, request: &str, job: &mut Job) -> Done {
    let choice = match request {
        "" => return list(bench, job),
        "auto" => Choice::Auto,
        "off" => Choice::Off,
        _ => typed(bench, request)?,
    };
    let is_typed = matches!(choice, Choice::Typed(_));
    bench.state.drawing = (choice, bench.state.loads);
    let Ok(found) = solution::current(bench) else {
        job.hint("The next solution will be drawn so.");
        return Ok(());
    };
    if job.needs_text_of(View::Solution) {
        job.reply(solution::pictures_of(bench, &*bench.instance()?, &found.solution, None, job));
    }
    if is_typed {
        job.hint("To keep it in the spec, type it with `$ draw` in place of `:draw`.");
    }
    Ok(())
}

/// It must suit the spec, and also the current solution if there is one.
fn typed(bench: &Workbench, request: &str) -> Result<Choice, Failure> {
    let (instance, mut sources) = (bench.instance()?, bench.state.stages.sources.clone());
    let file = sources.add("<prompt>", request);
    let plan = Plan::typed(request, file, &instance).map_err(|it| Failure::within(&sources, it))?;
    let attempts = solution::current(bench).map(|it| plan.attempts(&instance, &it.solution, None));
    match attempts.iter().flatten().find_map(|attempt| attempt.fault()) {
        Some(fault) => Err(Diagnostic::error(format!("this cannot be drawn: {fault}")).into()),
        None => Ok(Choice::Typed(request.to_owned())),
    }
}

fn list(bench: &Workbench, job: &mut Job) -> Done {
    let usages = KINDS.iter().map(|kind| format!("{}({})", kind.name, kind.usage)).collect_vec();
    for (kind, usage) in KINDS.iter().zip(usages) {
        job.say(Line::new(Role::Command, usage).with(Role::Muted, format!("  {}", kind.summary)));
    }
    match bench.state.plan().texts().join(", ") {
        now if now.is_empty() => job.tell("Now each variable is drawn by its type."),
        now => job.say(Line::plain("Now: ").then(Line::code(&now))),
    }
    Ok(())
}
