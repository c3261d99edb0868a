//! Choosing the model.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::refine::{self, Alternative, Catalogue, Choice, Level, Listed};

use itertools::Itertools;

use super::input::{name_and_value, positive, usage};
use super::sizes::Counter;
use crate::text::{Line, Role, Text, fit};
use crate::workbench::{Done, Failure, Front, Job, Offer, View, Workbench};

const SHOWN_UNASKED: usize = 20;

pub(super) fn representation(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let model = bench.model()?;
    if let Some((level, name)) = name_and_value(arguments) {
        let is_chosen = |it: &Alternative| it.representation == name && it.estimate.is_ok();
        let known = refine::alternatives(&model, level, &job.control).unwrap_or_default();
        let listed = known.into_iter().find(is_chosen).map(|alternative| alternative.choice);
        let choice = listed.unwrap_or_else(|| bench.document().choice.clone().with(level, name));
        return choose(bench, choice, job);
    }
    let (mut levels, mut counter) = (vec![], Counter::new(bench, job)?);
    for level in
        model.levels().into_iter().filter(|it| arguments.is_empty() || it.path == arguments)
    {
        let mut offers = vec![];
        for alternative in refine::alternatives(&model, &level.path, &job.control)? {
            let Alternative { choice, estimate, current, .. } = &alternative;
            let size = estimate.as_ref().ok().map(|it| counter.clauses(choice, *it, *current, job));
            offers.push(Offer { size: size.transpose()?, alternative });
        }
        levels.push((level, offers));
    }
    if levels.is_empty() && !arguments.is_empty() {
        let error = Diagnostic::error(format!("`{arguments}` has no choice of representation"));
        return Err(error.help("`:repr` lists what has").into());
    } else if levels.is_empty() {
        job.tell("Every variable is Essence' already, so there is nothing to choose.");
    } else if job.needs_text_of(View::Representations) {
        for (level, alternatives) in &levels {
            job.reply(level_text(level, alternatives, !arguments.is_empty(), job.width()));
        }
        job.hint("`:repr NAME` explains each, and `:repr NAME REPRESENTATION` chooses one.");
    }
    bench.state.answers.representations = levels.into();
    Ok(())
}

fn level_text(level: &Level, offers: &[Offer], in_full: bool, width: usize) -> Text {
    let heading = Line::new(Role::Heading, &level.path);
    let mut text = vec![heading.with(Role::Muted, format!(" : {}", level.constructor))];
    let name_width = offers.iter().map(|it| it.alternative.representation.len()).max().unwrap_or(0);
    for Offer { alternative, size } in offers {
        let name = marker(alternative.current).with(Role::Accent, &alternative.representation);
        let row = fit::left(name, name_width + 4).then(match &alternative.estimate {
            Ok(_) => Line::plain(size.iter().join("")),
            Err(reason) => Line::new(Role::Muted, reason),
        });
        text.extend(fit::wrapped(&row, width, name_width + 2));
        for paragraph in alternative.lesson.split("\n\n").filter(|_| in_full) {
            let prose = Line::prose(Role::Plain, paragraph.trim().replace('\n', " "));
            text.extend(fit::wrapped(&fit::spaces(4).then(prose), width, 0));
        }
    }
    text
}

pub(super) fn marker(is_current: bool) -> Line {
    Line::new(Role::Success, if is_current { "* " } else { "  " })
}

/// The numbered models, which are listed once for each instance.
pub(super) fn catalogue(bench: &mut Workbench, job: &mut Job) -> Result<Arc<[Listed]>, Failure> {
    if bench.state.answers.models.is_empty() {
        job.progress("listing models");
        let mut catalogue = Catalogue::new(&bench.model()?.instance, &job.control)?;
        let models = std::iter::from_fn(|| catalogue.next(&job.control).transpose());
        bench.state.answers.models = models.collect::<Result<_, _>>()?;
    }
    Ok(bench.state.answers.models.clone())
}

pub(super) fn models(bench: &mut Workbench, extent: &str, job: &mut Job) -> Done {
    let most = match extent {
        "" if job.front != Front::Script => SHOWN_UNASKED,
        "" | "all" => usize::MAX,
        _ => return Err(usage("models").into()),
    };
    let (models, current) = (catalogue(bench, job)?, bench.document().choice.number());
    if bench.state.answers.sizes.len() != models.len() {
        job.progress("counting clauses");
        let (mut counter, chosen) = (Counter::new(bench, job)?, bench.model()?.choice());
        let size = |it: &Listed| counter.clauses(&it.choice, it.estimate, it.choice == chosen, job);
        bench.state.answers.sizes = models.iter().map(size).collect::<Result<_, _>>()?;
    }
    if !job.needs_text_of(View::Models) {
        return Ok(());
    }
    for (model, size) in models.iter().zip(&*bench.state.answers.sizes).take(most) {
        let mark = if current == Some(model.number) { "  (current)" } else { "" };
        let row = Line::new(Role::Number, format!("{:<4}", model.number))
            .with(Role::Plain, &model.summary)
            .with(Role::Muted, format!("  ({size})"));
        job.say(row.with(Role::Success, mark));
    }
    if models.len() > most {
        job.hint(format!("`:models all` lists all {}.", models.len()));
    }
    job.hint("`:model K` chooses one, and `:compare` races them.");
    Ok(())
}

pub(super) fn model(bench: &mut Workbench, number: &str, job: &mut Job) -> Done {
    if !number.is_empty() {
        return choose(bench, Choice::numbered(positive(number)?), job);
    }
    describe(bench, job)?;
    job.tell(bench.model()?.reason());
    Ok(())
}

fn choose(bench: &mut Workbench, choice: Choice, job: &mut Job) -> Done {
    bench.choose(choice, job)?;
    describe(bench, job)?;
    job.hint("`:diff` shows what changed, and `:undo` takes it back.");
    Ok(())
}

fn describe(bench: &Workbench, job: &mut Job) -> Done {
    let number = bench.document().choice.number().map(|number| format!(" {number}"));
    let line = Line::new(Role::Heading, format!("Model{}", number.unwrap_or_default()))
        .with(Role::Plain, format!("  {}", bench.model()?.summary()));
    job.say(line.with(Role::Muted, format!("  ({})", bench.state.stages.standing())));
    Ok(())
}

pub(super) fn symmetry(bench: &mut Workbench, mode: &str, job: &mut Job) -> Done {
    match mode {
        "" => {}
        "keep" | "break" => bench.set_up_to_symmetry(mode == "break"),
        _ => return Err(usage("symmetry").into()),
    }
    job.tell(match bench.state.up_to_symmetry {
        true => {
            "Symmetry is broken: solutions that differ only by renaming unnamed types count once."
        }
        false => "Symmetry is kept: every labelling of an unnamed type is a solution.",
    });
    Ok(())
}
