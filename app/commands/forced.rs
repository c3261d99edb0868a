//! `:forced`: what all solutions share.

use essence_sat::{Finding, Wanted};

use crate::text::{Line, counted, fit};
use crate::workbench::{Done, Failure, Front, Job, Workbench};

pub(super) fn forced(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let (model, optimal) = (bench.model()?, bench.state.trail.optimum.is_some());
    let kind = if optimal { "optimal solution" } else { "solution" };
    let (mut tried, mut proved, mut unshown) = (0, 0, vec![]);
    job.progress("looking for a solution");
    let mut pipeline = bench.pipeline(Wanted::Exploration, job);
    let ending = pipeline.forced(bench.search(job)?, optimal, &mut |finding| {
        match finding {
            Finding::Variable(_) => return show(std::mem::take(&mut unshown), job),
            Finding::Forced(fact) => {
                if proved == 0 {
                    job.tell(format!("In every {kind}:"));
                }
                unshown.push(fact.to_owned());
                proved += 1;
            }
            _ => {}
        }
        tried += 1;
        if job.is_update_due() {
            job.progress(format!("{} tried, {proved} forced", counted(tried, "fact")));
        }
    });
    show(unshown, job);
    match ending {
        Ok(false) => {
            job.tell("There is no solution. `:why` shows which constraints conflict.");
            return Ok(());
        }
        Ok(true) if proved == tried => job.tell(format!("That is the only {kind}.")),
        Ok(true) if proved == 0 => job.tell(format!(
            "Nothing is forced: no value, member or entry is the same in every {kind}."
        )),
        Err(_) if tried > 0 => job.tell(format!(
            "Tried {} so far, and proved {proved}. There may be more.",
            counted(tried, "fact")
        )),
        _ => {}
    }
    if model.objective.is_some() && !optimal {
        job.hint("That ignores the objective. After `:best`, only optimal solutions count.");
    }
    ending.map(drop).map_err(|error| Failure::within(&error.sources, error.halt))
}

/// A person gets several facts to a line, and a script one.
fn show(facts: Vec<String>, job: &mut Job) {
    let lines = match job.front {
        Front::Script => facts.iter().map(|fact| Line::code(fact)).collect(),
        _ => fit::flowed(abridged(&facts), 3, job.width() - 2),
    };
    for line in lines {
        job.say(fit::spaces(2).then(line));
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
