//! `essence solve`.

use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use essence_lang::control::Halt;
use essence_lang::instance::Solution;
use essence_lang::model::Model;
use essence_lang::params::{Format, Separator};
use essence_sat::{Event, Pipeline, Standing, Wanted, supervised};

use super::input::Input;
use super::options::{Refinement, Solver};
use super::report::{Report, Style, note};
use super::{Exit, UNKNOWN};
use crate::text::{differing, read_count};

const ALL: u64 = u64::MAX;

/// How long a search that has been told to stop is waited for.
const GRACE: Duration = Duration::from_secs(1);

const EXAMPLES: &str = "\
Examples:
  essence solve golomb.essence --set n=8 --time-limit 10
  essence solve golfers.essence small.yaml --count --up-to-symmetry
  essence solve sonet.essence five.yaml --model 3 --stats
  essence solve sonet.essence five.yaml --solver 'cryptominisat5 --threads 8'
  essence solve sudoku.essence hard.yaml --format yaml > answer.yaml
  essence solve rota.essence ward.yaml staff.csv --format csv > rota.csv
  essence solve shop.essence jobs.yaml --format svg > shop.svg

The status is satisfiable (stopped at -n or at a limit), complete (there are no more), optimal
(proved), unsatisfiable or unknown. The time limit and Ctrl-C still print the best so far.";

/// Solve a spec and print its solutions
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    #[command(flatten)]
    input: Input,
    /// How many solutions to print; with an objective, how many optimal ones [default: 1]
    #[arg(short = 'n', long = "solutions", value_name = "N|all", value_parser = how_many)]
    most: Option<u64>,
    /// Print the number of solutions in their place
    #[arg(long)]
    count: bool,
    /// Make each solution as far from the earlier ones as a short search can
    #[arg(long, conflicts_with = "count")]
    diverse: bool,
    /// How to write solutions
    #[arg(long, default_value = "essence", ignore_case = true, value_parser = formats())]
    format: Style,
    /// Add the size of the formula, and the times
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    solver: Solver,
    #[command(flatten)]
    refinement: Refinement,
}

impl Solve {
    pub fn run(&self, pipeline: &mut Pipeline) -> Exit {
        let report = Arc::new(Mutex::new(Report::new((!self.count).then_some(self.format))));
        let ending = self.search(&report, pipeline);
        let mut report = lock(&report);
        match ending {
            Ok(()) => {}
            Err(Halt::TimedOut) => report.note_stop("stopped at the time limit"),
            Err(Halt::Cancelled) => report.note_stop("cancelled"),
            Err(failure) => return report.flush().map_err(Halt::from).and(Err(failure)),
        }
        report.conclude(self.stats)?;
        let code = if report.is_unknown() { ExitCode::from(UNKNOWN) } else { ExitCode::SUCCESS };
        // A search that was given up on must print nothing after the status.
        std::mem::forget(report);
        Ok(code)
    }

    fn search(&self, report: &Arc<Mutex<Report>>, pipeline: &mut Pipeline) -> Result<(), Halt> {
        let most = self.most.unwrap_or(if self.count { ALL } else { 1 });
        pipeline.options.wanted = if most == 1 { Wanted::One } else { Wanted::Many };
        self.refinement.apply(pipeline);
        self.solver.apply(pipeline);
        let instance = self.input.instance(pipeline)?;
        pipeline.tuning.check(&instance.spec)?;
        lock(report).plan_pictures(pipeline, &instance);
        let (model, is_diverse) = (pipeline.refine(instance)?, self.diverse);
        let steps = Some(most).filter(|most| !self.count || *most != ALL);
        let (shared, own, mut stopped) = (report.clone(), pipeline.clone(), None);
        let mut unwritten = None;
        let ending = supervised(
            move || explore(&own, &model, steps, is_diverse, &shared),
            || {
                // The search is stopped rather than left, since it may have started a solver.
                lock(report).mention_bound();
                if let Err(error) = lock(report).flush() {
                    unwritten = Some(error);
                    pipeline.control.cancel();
                }
                let is_overdue =
                    |_: &Halt| stopped.get_or_insert_with(Instant::now).elapsed() > GRACE;
                pipeline.control.check().err().filter(is_overdue).map_or(Ok(()), Err)
            },
        );
        unwritten.map_or_else(|| ending?, |error| Err(error.into()))
    }
}

/// Steps through up to `most` solutions or, with no such number, only counts them all.
fn explore(
    pipeline: &Pipeline,
    model: &Arc<Model>,
    most: Option<u64>,
    is_diverse: bool,
    report: &Mutex<Report>,
) -> Result<(), Halt> {
    let control = &pipeline.control;
    // Freeing a large formula takes seconds, and the process is about to end.
    let mut search = std::mem::ManuallyDrop::new(pipeline.start(model.clone())?);
    lock(report).measure(&search);
    let Some(most) = most else {
        let count = search.count(control, &mut |so_far| lock(report).solutions = so_far);
        lock(report).record_count(&model.instance, &count);
        lock(report).measure(&search);
        return count.halt.map_or(Ok(()), Err);
    };
    search.set_diverse(is_diverse);
    let mut seen: Vec<Solution> = vec![];
    loop {
        let event = search.step(control);
        if let (Ok(Event::Solution(found)), true) = (&event, is_diverse) {
            // The improvements on the way to an optimum are not printed.
            seen.retain(|_| found.standing != Standing::Improvement);
            let apart = |old| pipeline.tuning.distance(&model.instance.spec, old, &found.solution);
            if let Some(least) = seen.iter().map(apart).min() {
                note(format!("solution {} {}", seen.len() + 1, differing(least, seen.len())));
            }
            seen.push(found.solution.clone());
        }
        let mut report = lock(report);
        report.measure(&search);
        if search.refusal().is_some()
            && matches!(event, Err(Halt::Failed(_)))
            && !report.is_unknown()
        {
            note("the local search has stopped finding better solutions");
            return Ok(());
        }
        report.record(&model.instance, event?, search.method())?;
        if report.solutions >= most || !report.can_go_on() {
            return Ok(());
        }
    }
}

fn lock(report: &Mutex<Report>) -> MutexGuard<'_, Report> {
    report.lock().unwrap_or_else(PoisonError::into_inner)
}

fn how_many(text: &str) -> Result<u64, &'static str> {
    let number = read_count(text).map(|number| number as u64);
    let all = text.eq_ignore_ascii_case("all").then_some(ALL);
    number.or(all).ok_or("expected a whole number, 1 or more, or `all`")
}

fn formats() -> impl TypedValueParser<Value = Style> {
    let format = |name: String| match name.to_lowercase().as_str() {
        "yaml" => Style::Values(Format::Yaml),
        "json" => Style::Values(Format::Json),
        "csv" => Style::Table(Separator::Comma),
        "tsv" => Style::Table(Separator::Tab),
        "svg" => Style::Picture,
        _ => Style::Values(Format::Essence),
    };
    PossibleValuesParser::new(["essence", "yaml", "json", "csv", "tsv", "svg"]).map(format)
}
