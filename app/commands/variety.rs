//! Which solutions come next: `:different`, `:only` and `:seed`.

use essence_lang::diagnostic::Diagnostic;
use essence_sat::Tuning;

use super::input::usage;
use super::stepping;
use crate::text::differing;
use crate::workbench::{Done, Job, Workbench};

pub(super) fn different(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let (has_goal, trail) = (bench.model()?.objective.is_some(), &bench.state.trail);
    if has_goal && trail.optimum.is_none() {
        return stepping::best(bench, "", job);
    }
    // The improvements on the way to an optimum are no alternatives to it.
    let (first, count) = (trail.optimum.map_or(0, |proof| proof.position), trail.found.len());
    bench.search(job)?.set_diverse(true);
    bench.state.trail.position = count.checked_sub(1);
    let listed = stepping::next(bench, "", job);
    bench.search(job)?.set_diverse(false);
    listed?;
    let (spec, state) = (&bench.state.stages.spec, &bench.state);
    if let Some([earlier @ .., latest]) =
        state.trail.found.get(first..).filter(|_| state.trail.found.len() > count)
    {
        let distances =
            earlier.iter().map(|it| state.tuning.distance(spec, &it.solution, &latest.solution));
        if let Some(least) = distances.min() {
            job.tell(format!("It {}.", differing(least, earlier.len())));
        }
    }
    Ok(())
}

pub(super) fn only(bench: &mut Workbench, names: &str, job: &mut Job) -> Done {
    let mut tuning = bench.state.tuning.clone();
    tuning.only =
        names.split([' ', ',']).filter(|name| !name.is_empty()).map(String::from).collect();
    tuning.check(&bench.model()?.instance.spec)?;
    let sentence = match tuning.only.join(", ") {
        all if all.is_empty() => "Solutions are told apart by all their variables.".to_owned(),
        some => format!("Solutions that agree on {some} count as one. `:only` alone ends that."),
    };
    retune(bench, tuning, sentence, job)
}

pub(super) fn seed(bench: &mut Workbench, number: &str, job: &mut Job) -> Done {
    let mut tuning = bench.state.tuning.clone();
    if !number.is_empty() {
        tuning.seed = number.parse().map_err(|_| -> Diagnostic { usage("seed") })?;
    }
    let order = if tuning.seed == 0 { ", which gives the usual order" } else { "" };
    let sentence = format!("The seed is {}{order}.", tuning.seed);
    retune(bench, tuning, sentence, job)
}

fn retune(bench: &mut Workbench, tuning: Tuning, sentence: String, job: &mut Job) -> Done {
    if tuning != bench.state.tuning {
        let before = std::mem::replace(&mut bench.state.tuning, tuning);
        bench
            .leave_out(before.without.clone(), job)
            .inspect_err(|_| bench.state.tuning = before)?;
    }
    job.tell(sentence);
    Ok(())
}
