//! `:compare`: several models, each translated and solved afresh under a time limit.

use std::sync::Arc;
use std::time::{Duration, Instant};

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::refine::Choice;
use essence_sat::{Event, Pipeline, Standing, Statistics, Wanted};

use super::input::positive;
use super::refinement::{catalogue, marker};
use super::sizes::Counter;
use crate::text::{self, Line, Role, Text, fit, grouped};
use crate::workbench::{Done, Failure, Front, Job, Size, Trial, Workbench};

const COMPARED_UNASKED: usize = 6;
const TIME_UNASKED: Duration = Duration::from_secs(5);
const BAR_WIDTH: usize = 12;

pub(super) fn compare(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let (mut numbers, mut limit) = (vec![], TIME_UNASKED);
    for word in arguments.split([' ', ',']).filter(|word| !word.is_empty()) {
        match text::read_seconds(word).filter(|_| word.ends_with('s')) {
            Some(time) => limit = time,
            None => numbers.push(positive(word)?),
        }
    }
    let (trials, choices): (Vec<_>, Vec<_>) = entrants(bench, numbers, job)?.into_iter().unzip();
    let (instance, mut pipeline) = (bench.instance()?, bench.pipeline(Wanted::One, job));
    let mut counter = Counter::new(bench, job)?;
    bench.state.answers.comparison = trials;
    for (row, choice) in choices.iter().enumerate() {
        bench.state.answers.comparison[row].verdict = "running".to_owned();
        job.progress(format!("comparing: {} of {}", row + 1, choices.len()));
        job.publish(bench);
        let trial = &mut bench.state.answers.comparison[row];
        let size = counter.size(choice, limit, job).unwrap_or_default();
        (pipeline.choice, pipeline.control) = (choice.clone(), job.control.within(limit));
        trial.verdict = match race(&instance, &pipeline, size, &mut trial.statistics) {
            Ok(verdict) => verdict,
            Err(Halt::Cancelled) => "cancelled".to_owned(),
            Err(Halt::TimedOut) => "out of time".to_owned(),
            Err(Halt::Failed(_)) if trial.statistics.is_none() => "too large".to_owned(),
            Err(fault) => {
                bench.state.answers.comparison.clear();
                return Err(fault.into());
            }
        };
    }
    mark_the_winner(&mut bench.state.answers.comparison);
    // The full screen has shown the rows as they ran, and the user may have moved on since.
    if job.front != Front::Screen {
        job.reply(table(&bench.state.answers.comparison, bench.document().choice.number()));
        job.hint("`:model K` adopts a row.");
    }
    Ok(job.control.check()?)
}

/// The quickest to translate and solve, of those that finished.
fn mark_the_winner(trials: &mut [Trial]) {
    let is_a_race = trials.len() > 1;
    let has_finished =
        |it: &&mut Trial| !matches!(&*it.verdict, "cancelled" | "out of time" | "too large");
    let time = |it: &&mut Trial| it.statistics.map(|it| it.translate_time + it.solve_time);
    if let Some(winner) = trials.iter_mut().filter(has_finished).min_by_key(time) {
        winner.has_won = is_a_race;
    }
}

/// The numbered models or, if there are none, the current one and the first few others.
fn entrants(
    bench: &mut Workbench,
    mut numbers: Vec<usize>,
    job: &mut Job,
) -> Result<Vec<(Trial, Choice)>, Failure> {
    let (models, current) = (catalogue(bench, job)?, bench.document().choice.clone());
    let waiting = |number, summary| Trial {
        number,
        summary,
        statistics: None,
        verdict: "waiting".into(),
        has_won: false,
    };
    let (mut entrants, chosen) = (vec![], bench.model()?.choice());
    if numbers.is_empty() {
        entrants.push((waiting(current.number(), bench.model()?.summary()), current.clone()));
        let others = (1..=models.len()).filter(|number| models[number - 1].choice != chosen);
        numbers.extend(others.take(COMPARED_UNASKED - 1));
    }
    for number in numbers {
        let beyond = || format!("there is no model {number}: the last is {}", models.len());
        let model = models.get(number - 1).ok_or_else(|| Diagnostic::error(beyond()))?;
        entrants.push((waiting(Some(number), model.summary.clone()), model.choice.clone()));
    }
    Ok(entrants)
}

/// Looks for one solution or the optimum, and gives the verdict.
fn race(
    instance: &Arc<Instance>,
    pipeline: &Pipeline,
    size: Option<Size>,
    statistics: &mut Option<Statistics>,
) -> Result<String, Halt> {
    pipeline.control.check()?;
    let started = Instant::now();
    let mut search = pipeline.translate(pipeline.refine(instance.clone())?)?;
    let (translate_time, mut best) = (started.elapsed(), None);
    let size = size.unwrap_or(Size::of(&search));
    loop {
        let event = search.step(&pipeline.control);
        let Size { variables, clauses } = size;
        *statistics =
            Some(Statistics { variables, clauses, translate_time, ..search.statistics() });
        match event? {
            Event::Solution(found) if found.standing == Standing::Improvement => {
                best = text::objective(instance, found.objective.as_ref());
            }
            Event::Solution(_) => return Ok("solved".to_owned()),
            Event::Optimal { .. } => return Ok(format!("optimum {}", best.unwrap_or_default())),
            Event::Exhausted { .. } => return Ok("no solution".to_owned()),
        }
    }
}

/// Two lines for each model, since a summary may be long. The bar is its total time.
fn table(trials: &[Trial], current: Option<usize>) -> Text {
    let total =
        |statistics: &Statistics| (statistics.translate_time + statistics.solve_time).as_secs_f64();
    let longest = trials.iter().flat_map(|trial| &trial.statistics).map(total).fold(1e-9, f64::max);
    let columns = |[variables, clauses, translate, solve]: [String; 4]| {
        format!(" {variables:>10} {clauses:>11} {translate:>10} {solve:>9}  ")
    };
    let titles = columns(["variables", "clauses", "translate", "solve"].map(str::to_owned));
    let mut text =
        vec![Line::new(Role::Heading, format!("  model{titles}{:BAR_WIDTH$}  result", "time"))];
    for trial in trials {
        let number = trial.number.map_or("-".to_owned(), |number| number.to_string());
        let figures = trial.statistics.map_or_else(Default::default, |it| {
            let times = [it.translate_time, it.solve_time].map(text::duration);
            [grouped(it.variables), grouped(it.clauses), times[0].clone(), times[1].clone()]
        });
        let share = trial.statistics.as_ref().map_or(0.0, total) / longest;
        let bar = Line::new(Role::Accent, "█".repeat((share * BAR_WIDTH as f64).ceil() as usize));
        let row = marker(trial.number == current).with(Role::Number, format!("{number:<5}"));
        let row = row.with(Role::Plain, columns(figures)).then(fit::left(bar, BAR_WIDTH + 2));
        text.push(row.with(Role::Plain, &trial.verdict));
        let summary = Line::new(Role::Muted, format!("    {}", trial.summary));
        text.push(summary.with(Role::Success, if trial.has_won { "  ✓ fastest" } else { "" }));
    }
    text
}
