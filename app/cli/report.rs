//! What `solve` has found out so far, and how it is printed.
//!
//! Invariant: with one solution, standard output is a solution file in the chosen format. So the
//! facts about a run are comments, and go to standard error beside JSON and tables, which have none.

use std::fmt::Display;
use std::time::{Duration, Instant};

use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::params::{Format, Separator, write_solution, write_table};
use essence_sat::{Count, Event, Standing, Statistics};

use super::console::{self, Output};
use crate::text::{self, Line, Role};

const MOST_UNPRINTED_BYTES: usize = 1 << 16;

#[derive(Clone, Copy)]
pub enum Style {
    Values(Format),
    Table(Separator),
}

use Style::{Table, Values};

pub struct Report {
    output: Output,
    /// `None` if solutions are only counted.
    format: Option<Style>,
    /// One write for each solution would slow a long listing.
    unprinted: String,
    started: Instant,
    pub solutions: u64,
    objective: Option<String>,
    /// The best solution as text, until it is proved optimal.
    unproved: Option<String>,
    is_optimal: bool,
    is_exhausted: bool,
    translate_time: Option<Duration>,
    statistics: Statistics,
    confirm_time: Duration,
}

impl Report {
    pub fn new(format: Option<Style>) -> Self {
        Self {
            output: Output::open(),
            format,
            unprinted: String::new(),
            started: Instant::now(),
            solutions: 0,
            objective: None,
            unproved: None,
            is_optimal: false,
            is_exhausted: false,
            translate_time: None,
            statistics: Statistics::default(),
            confirm_time: Duration::ZERO,
        }
    }

    /// Whether there may be more solutions, and anyone to read them.
    pub fn can_go_on(&self) -> bool {
        !self.is_exhausted && !self.output.is_closed
    }

    pub fn end_translation(&mut self) {
        self.translate_time = Some(self.started.elapsed());
    }

    pub fn record(&mut self, instance: &Instance, event: Event) -> Result<(), Diagnostic> {
        match event {
            Event::Solution(found) => {
                let write = |style| match style {
                    Values(format) => write_solution(instance, &found.solution, format),
                    Table(separator) => write_table(instance, &found.solution, separator),
                };
                self.unproved = Some(self.format.map(write).unwrap_or_default());
                if found.standing == Standing::Improvement {
                    self.objective = text::objective(instance, found.objective.as_ref());
                    let objective = self.objective.as_deref().unwrap_or("");
                    let time = text::duration(self.started.elapsed());
                    note(format!("found objective {objective} after {time}"));
                    return Ok(());
                }
            }
            Event::Optimal { .. } => self.is_optimal = true,
            Event::Exhausted { .. } => self.is_exhausted = true,
        }
        self.list_latest();
        if self.unprinted.len() < MOST_UNPRINTED_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn record_count(&mut self, instance: &Instance, count: &Count) {
        self.solutions = count.solutions;
        self.objective = text::objective(instance, count.objective.as_ref());
        // A count that was cut short is only a lower bound, which `optimal` would hide.
        self.is_exhausted = count.halt.is_none();
        self.is_optimal = self.is_exhausted && self.objective.is_some();
    }

    fn list_latest(&mut self) {
        let Some(solution) = self.unproved.take() else { return };
        self.solutions += 1;
        self.unprinted += &match (self.format, self.solutions) {
            (Some(Values(Format::Essence)), number) => format!("$ solution {number}\n"),
            (Some(Values(Format::Yaml)), 1) => "# solution 1\n".to_owned(),
            (Some(Values(Format::Yaml)), number) => format!("---\n# solution {number}\n"),
            (Some(Table(_)), number @ 2..) => format!("\nsolution {number}\n"),
            (Some(Values(Format::Json) | Table(_)) | None, _) => String::new(),
        };
        self.unprinted += &solution;
    }

    pub fn flush(&mut self) -> Result<(), Diagnostic> {
        match std::mem::take(&mut self.unprinted) {
            text if text.is_empty() => Ok(()),
            text => self.output.print(&text),
        }
    }

    pub fn is_unknown(&self) -> bool {
        self.solutions == 0 && self.objective.is_none() && !self.is_exhausted
    }

    fn status(&self) -> &'static str {
        match (self.solutions, self.is_exhausted) {
            _ if self.is_optimal => "optimal",
            _ if self.is_unknown() => "unknown",
            (_, false) => "satisfiable",
            (0, true) => "unsatisfiable",
            (_, true) => "complete",
        }
    }

    /// Prints the best solution so far, if it is still held back, and the facts about the run.
    pub fn conclude(&mut self, with_statistics: bool) -> Result<(), Diagnostic> {
        if self.format.is_some() {
            self.list_latest();
            self.flush()?;
        } else {
            self.fact("solutions", self.solutions);
        }
        if let Some(objective) = self.objective.clone() {
            self.fact("objective", objective);
        }
        self.fact("status", self.status());
        if with_statistics {
            let seconds = |time: Duration| format!("{:.4}", time.as_secs_f64());
            let translate_time = self.translate_time.unwrap_or_else(|| self.started.elapsed());
            self.fact("variables", self.statistics.variables);
            self.fact("clauses", self.statistics.clauses);
            self.fact("translate seconds", seconds(translate_time));
            self.fact("solve seconds", seconds(self.statistics.solve_time));
            self.fact("confirm seconds", seconds(self.confirm_time));
        }
        self.flush()
    }

    pub fn measure(&mut self, search: &essence_sat::Search) {
        (self.statistics, self.confirm_time) = (search.statistics(), search.confirm_time());
    }

    fn fact(&mut self, name: &str, value: impl Display) {
        match self.format {
            Some(Values(Format::Essence)) | None => {
                self.unprinted += &format!("$ {name}: {value}\n")
            }
            Some(Values(Format::Yaml)) => self.unprinted += &format!("# {name}: {value}\n"),
            Some(Values(Format::Json) | Table(_)) => note(format!("$ {name}: {value}")),
        }
    }
}

pub fn note(message: impl AsRef<str>) {
    console::remark(&Line::new(Role::Muted, message));
}
