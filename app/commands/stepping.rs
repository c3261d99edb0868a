//! Stepping through solutions, and counting them.

use essence_lang::diagnostic::Diagnostic;

use super::input::positive;
use super::solution::show;
use crate::text::{self, Line, Role, counted, grouped};
use crate::workbench::{Done, Failure, Front, Job, Workbench};

/// Every solution on the trail is kept, so one command may add only so many.
const MOST_STEPS: usize = 100_000;

pub(super) fn next(bench: &mut Workbench, count: &str, job: &mut Job) -> Done {
    let count = if count.is_empty() { 1 } else { positive(count)? };
    let first = bench.state.trail.position.map_or(0, |position| position + 1);
    list(bench, first, count, job)
}

pub(super) fn all(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    prove_optimum(bench, job)?;
    let first = bench.state.trail.optimum.map_or(0, |proof| proof.position);
    list(bench, first, usize::MAX, job)
}

pub(super) fn previous(bench: &mut Workbench, count: &str, job: &mut Job) -> Done {
    let count = if count.is_empty() { 1 } else { positive(count)? };
    super::solution::current(bench)?;
    match bench.state.trail.position {
        Some(position @ 1..) => visit(bench, position.saturating_sub(count), job),
        _ => {
            job.tell("This is the first solution.");
            Ok(())
        }
    }
}

pub(super) fn go(bench: &mut Workbench, number: &str, job: &mut Job) -> Done {
    let (number, before) = (positive(number)?, bench.state.trail.position);
    if number > bench.state.trail.found.len() + MOST_STEPS {
        let error = format!("that is more than {} solutions ahead", grouped(MOST_STEPS));
        return Err(Diagnostic::error(error).into());
    }
    if reach(bench, number - 1, job)? {
        return visit(bench, number - 1, job);
    }
    bench.state.trail.position = before;
    let total = counted(bench.state.trail.found.len(), "solution");
    Err(Diagnostic::error(format!("there is no solution {number}: the search ends after {total}"))
        .into())
}

pub(super) fn best(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    if bench.instance()?.spec.objective.is_none() {
        let error = Diagnostic::error("the spec has no objective, so no solution is best");
        return Err(error
            .help("add `minimising EXPR` or `maximising EXPR`, or use `:next`")
            .into());
    }
    let proved = prove_optimum(bench, job);
    let trail = &bench.state.trail;
    match (trail.optimum, trail.found.len().checked_sub(1)) {
        (Some(proof), _) => {
            visit(bench, proof.position, job)?;
            report_optimum(bench, job)?;
        }
        (None, latest)
            if trail.kept.as_ref().is_some_and(|kept| {
                latest.is_none_or(|at| bench.state.stages.prefers(kept, &trail.found[at]))
            }) =>
        {
            let kept = trail.kept.as_ref().and_then(|kept| {
                text::objective(&*bench.instance().ok()?, kept.objective.as_ref())
            });
            bench.state.trail.position = None;
            job.tell(format!(
                "The best so far is from before the change, with objective {}.",
                kept.unwrap_or_default()
            ));
        }
        (None, Some(latest)) => {
            visit(bench, latest, job)?;
            let gap = bench.state.trail.gap(&*bench.instance()?).map(|gap| format!(" ({gap})"));
            job.tell(format!(
                "This is the best so far{}. `:best` goes on from here.",
                gap.unwrap_or_default()
            ));
        }
        (None, None) if proved.is_ok() => report_end(bench, job),
        (None, None) => {}
    }
    proved
}

pub(super) fn count(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let (instance, control) = (bench.instance()?, job.control.clone());
    job.progress("counting");
    let count = bench.search(job)?.count(&control, &mut |so_far| {
        if job.is_update_due() {
            job.progress(format!("counting: {} so far", grouped(so_far as usize)));
        }
    });
    let objective = text::objective(&instance, count.objective.as_ref());
    let noun = if objective.is_some() { "optimal solution" } else { "solution" };
    let mut sentence = match job.front {
        Front::Script => {
            format!("{} {noun}{}", count.solutions, if count.solutions == 1 { "" } else { "s" })
        }
        _ => counted(count.solutions as usize, noun),
    };
    if bench.state.up_to_symmetry {
        sentence += " up to symmetry";
    }
    if !bench.state.tuning.only.is_empty() {
        sentence += &format!(" over {}", bench.state.tuning.only.join(", "));
    }
    job.say(Line::plain(match (&count.halt, objective) {
        (None, None) => format!("{sentence}."),
        (None, Some(objective)) => format!("{sentence}, with objective {objective}."),
        (Some(_), Some(best)) if count.solutions == 0 => {
            format!("The optimum is not proved. The best so far is {best}.")
        }
        (Some(_), _) => format!("At least {sentence}."),
    }));
    count.halt.map_or(Ok(()), |halt| Err(halt.into()))
}

pub(super) fn reset(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    bench.model()?;
    bench.restart();
    job.hint("Back before the first solution.");
    Ok(())
}

fn visit(bench: &mut Workbench, position: usize, job: &mut Job) -> Done {
    bench.state.trail.position = Some(position);
    show(bench, position, job)
}

/// Shows up to `count` solutions from `first` on. The full screen is told only of the last.
fn list(bench: &mut Workbench, first: usize, count: usize, job: &mut Job) -> Done {
    let mut last = None;
    let mut walk = |bench: &mut Workbench, job: &mut Job| {
        for position in (first..).take(count.min(MOST_STEPS)) {
            let was_proved = bench.state.trail.optimum.is_some();
            let reached = reach(bench, position, job);
            if !was_proved && bench.state.trail.optimum.is_some() {
                report_optimum(bench, job)?;
            }
            if !reached? {
                return Ok(false);
            }
            bench.state.trail.position = Some(position);
            last = Some(position);
            if job.front != Front::Screen {
                show(bench, position, job)?;
            }
        }
        Ok::<_, Failure>(true)
    };
    let has_more = walk(bench, job);
    if let Some(position) = last.filter(|_| job.front == Front::Screen) {
        show(bench, position, job)?;
    }
    if !has_more? {
        report_end(bench, job);
    } else if count > MOST_STEPS {
        job.tell(format!("Paused after {} solutions. `:next` goes on.", grouped(MOST_STEPS)));
    }
    Ok(())
}

/// Searches until the trail has that position. False if the solutions run out first.
fn reach(bench: &mut Workbench, position: usize, job: &mut Job) -> Result<bool, Failure> {
    bench.model()?;
    job.control.check()?;
    search_while(bench, job, |bench| bench.state.trail.found.len() <= position)?;
    Ok(position < bench.state.trail.found.len())
}

fn prove_optimum(bench: &mut Workbench, job: &mut Job) -> Done {
    let has_objective = bench.model()?.objective.is_some();
    search_while(bench, job, |bench| has_objective && bench.state.trail.optimum.is_none())
}

fn search_while(bench: &mut Workbench, job: &mut Job, wanted: impl Fn(&Workbench) -> bool) -> Done {
    let instance = bench.instance()?;
    while wanted(bench) && bench.state.trail.exhausted.is_none() {
        let trail = &bench.state.trail;
        let latest = trail.found.last().filter(|_| trail.optimum.is_none());
        let best = latest.and_then(|found| text::objective(&instance, found.objective.as_ref()));
        // The last improvement may stand for a long time, so each of those is shown.
        let is_news = best.is_some() || job.is_update_due();
        job.progress(match best {
            Some(best) => format!("looking for better than {best}"),
            None => format!("looking for solution {}", grouped(trail.found.len() + 1)),
        });
        if is_news {
            job.publish(bench);
        }
        bench.advance(job)?;
    }
    Ok(())
}

fn report_optimum(bench: &Workbench, job: &mut Job) -> Done {
    let (instance, trail) = (bench.instance()?, &bench.state.trail);
    let Some(proof) = trail.optimum else { return Ok(()) };
    let objective = trail.found[proof.position].objective.as_ref();
    let objective = text::objective(&instance, objective).unwrap_or_default();
    let line = Line::new(Role::Success, format!("Objective {objective} is optimal."));
    let time = format!(" The proof took {}.", text::duration(proof.time));
    job.say(if job.front == Front::Script { line } else { line.with(Role::Muted, time) });
    Ok(())
}

fn report_end(bench: &Workbench, job: &mut Job) {
    let trail = &bench.state.trail;
    if trail.is_unsatisfiable() {
        job.say(Line::new(Role::Warning, "No solution: the spec is unsatisfiable."));
        return job.hint("`:why` shows which constraints conflict.");
    }
    let total = match trail.optimum {
        Some(proof) => format!("{} optimal", grouped(trail.found.len() - proof.position)),
        None => grouped(trail.found.len()),
    };
    let classes = if bench.state.up_to_symmetry { ", up to symmetry" } else { "" };
    job.tell(format!("No more solutions: {total} in all{classes}."));
}
