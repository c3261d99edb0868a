//! The options that choose a model and a solver, and the readers of options' values.

use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueHint};
use essence_lang::refine::Choice;
use essence_sat::{Options, Pass, Pipeline, SolverCommand};
use itertools::Itertools;

use crate::commands::passes::read_passes;
use crate::system::words::split_command;
use crate::text;

#[derive(Args)]
#[command(next_help_heading = "Refinement")]
pub struct Refinement {
    /// Use the model that `essence models` lists under this number
    #[arg(long, value_name = "K", value_parser = positive)]
    model: Option<usize>,
    /// Represent a variable, or a level inside it, in this way
    #[arg(long = "repr", value_name = "NAME=REPRESENTATION", value_parser = assignment)]
    representations: Vec<(String, String)>,
    /// Keep one of each class of solutions that differ only by renaming unnamed types
    #[arg(long)]
    up_to_symmetry: bool,
    /// Refuse a model that needs more clauses
    #[arg(long, value_name = "N", value_parser = positive)]
    #[arg(default_value_t = Options::default().max_clauses)]
    max_clauses: usize,
    #[arg(long, value_name = "PASS[,PASS]", value_parser = passes, help = passes_help())]
    without: Vec<Passes>,
}

/// Clap would take a bare `Vec` for a list of the option's own values.
#[derive(Clone)]
struct Passes(Vec<&'static Pass>);

fn passes(names: &str) -> Result<Passes, String> {
    read_passes(names)
        .map(Passes)
        .map_err(|error| [vec![error.message], error.notes].concat().join("; "))
}

fn passes_help() -> String {
    let names = Pass::all().iter().map(|pass| pass.name).join(", ");
    format!("Leave out these simplifications and aids to the search: all, {names}")
}

impl Refinement {
    pub fn apply(&self, pipeline: &mut Pipeline) {
        let base = self.model.map_or_else(Choice::default, Choice::numbered);
        pipeline.choice = self
            .representations
            .iter()
            .fold(base, |choice, (level, name)| choice.with(level, name));
        pipeline.options.up_to_symmetry = self.up_to_symmetry;
        pipeline.options.max_clauses = self.max_clauses;
        pipeline.tuning.without = self.without.iter().flat_map(|it| it.0.clone()).collect();
    }
}

#[derive(Args)]
pub struct Solver {
    /// Search with another SAT solver. It is given a DIMACS file last, or in place of {}
    #[arg(long = "solver", value_name = "COMMAND", value_parser = command, help_heading = None)]
    #[arg(value_hint = ValueHint::CommandString)]
    command: Option<SolverCommand>,
    /// Use at most so many cores. With 1, every run that is not cut short is the same
    #[arg(long, value_name = "N", value_parser = positive, help_heading = None)]
    threads: Option<usize>,
    /// Find the solutions in another order, which is the same on every run
    #[arg(long, value_name = "N", help_heading = None)]
    seed: Option<u64>,
    /// Count solutions that agree on these variables as one
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',', help_heading = None)]
    only: Vec<String>,
}

impl Solver {
    pub fn apply(&self, pipeline: &mut Pipeline) {
        pipeline.options.solver = self.command.clone();
        (pipeline.tuning.threads, pipeline.tuning.seed) = (self.threads, self.seed.unwrap_or(0));
        pipeline.tuning.only = self.only.iter().map(|name| name.trim().to_owned()).collect();
    }
}

/// Quotes group words as in a shell, but nothing is expanded.
fn command(text: &str) -> Result<SolverCommand, &'static str> {
    let words =
        if Path::new(text).is_file() { Some(vec![text.to_owned()]) } else { split_command(text) };
    let mut words = words.ok_or("a quote is not closed")?.into_iter();
    let program = words.next().ok_or("expected a program, such as cadical")?;
    Ok(SolverCommand { program, arguments: words.collect() })
}

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => {
            Ok((name.to_owned(), value.to_owned()))
        }
        _ => Err("expected a name, `=` and a value"),
    }
}

fn positive(written: &str) -> Result<usize, &'static str> {
    text::read_count(written).ok_or("expected a whole number, 1 or more")
}

pub fn seconds(written: &str) -> Result<Duration, &'static str> {
    text::read_seconds(written).ok_or("expected a number of seconds, such as 10 or 0.5")
}
