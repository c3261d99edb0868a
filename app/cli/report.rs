//! What `solve` has found out so far, and how it is printed.
//!
//! Invariant: with one solution, standard output is a solution file in the chosen format. So the
//! facts about a run are comments, and go to standard error beside the formats that have none.

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::{Instance, Solution};
use essence_lang::params::{Format, Separator, write_solution, write_table};
use essence_lang::source::Sources;
use essence_sat::{Count, Event, Method, Pipeline, Progress, Standing, Statistics};

use super::console::{self, Output};
use crate::picture::{Choice, Page, Plan};
use crate::text::{self, Line, Role};

const MOST_UNPRINTED_BYTES: usize = 1 << 16;
const MOST_PICTURES: usize = 200;
const TIME_BETWEEN_BOUNDS: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub enum Style {
    Values(Format),
    Table(Separator),
    Picture,
}

use Style::{Picture, Table, Values};

/// One SVG file has all the solutions, so it is printed at the end.
struct Album {
    instance: Arc<Instance>,
    plan: Plan,
    latest: Solution,
    listed: Vec<Solution>,
}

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
    conflicts: u64,
    decisions: u64,
    progress: Progress,
    /// The objective, if it is one number.
    best: Option<i64>,
    /// The bound that was last mentioned, and when.
    mentioned: (Option<i64>, Duration),
    is_refused: bool,
    album: Option<Album>,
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
            conflicts: 0,
            decisions: 0,
            progress: Progress::default(),
            best: None,
            mentioned: (None, Duration::ZERO),
            is_refused: false,
            album: None,
        }
    }

    pub fn plan_pictures(&mut self, pipeline: &Pipeline, instance: &Arc<Instance>) {
        if let Some(Picture) = self.format {
            let plan = Plan::new(&pipeline.sources, &pipeline.files, instance, &Choice::Auto);
            let (instance, latest) = (instance.clone(), Solution::default());
            self.album = Some(Album { instance, plan, latest, listed: vec![] });
        }
    }

    fn is_album_full(&self) -> bool {
        self.album.as_ref().is_some_and(|album| album.listed.len() >= MOST_PICTURES)
    }

    fn draw_album(&mut self) {
        if self.is_album_full() {
            note(format!("stopped at {MOST_PICTURES} solutions, the most in one picture"));
        }
        let Some(Album { instance, plan, listed, .. }) = self.album.take() else { return };
        let mut page = Page::default();
        for (number, solution) in (1..).zip(&listed) {
            let number = (listed.len() > 1).then_some(number);
            let faults = page.add(&plan, &instance, solution, number, self.objective.clone());
            console::diagnose(&faults, &Sources::default());
        }
        self.unprinted.extend((!listed.is_empty()).then(|| page.finished()));
    }

    /// Whether there may be more solutions, and anyone to read them.
    pub fn can_go_on(&self) -> bool {
        !self.is_exhausted && !self.output.is_closed && !self.is_album_full()
    }

    /// Says how far the proof has come, if that is news and nothing has been said for a while.
    pub fn mention_bound(&mut self) {
        let (bound, now) = (self.progress.bound(), self.started.elapsed());
        let is_due = bound != self.mentioned.0 && now >= self.mentioned.1 + TIME_BETWEEN_BOUNDS;
        if let Some(gap) = self.gap().filter(|_| is_due) {
            note(format!("{gap} after {}", text::duration(now)));
            self.mentioned = (bound, now);
        }
    }

    fn gap(&self) -> Option<String> {
        text::gap(&self.progress, self.best?).filter(|_| !self.is_optimal)
    }

    /// Says why the search ended early, and how good its best solution is known to be.
    pub fn note_stop(&self, why: &str) {
        note(why);
        if let Some((best, gap)) = self.best.zip(self.gap()) {
            note(format!("the best objective found is {best}: {gap}"));
        }
    }

    pub fn record(
        &mut self,
        instance: &Instance,
        event: Event,
        method: Method,
    ) -> Result<(), Diagnostic> {
        match event {
            Event::Solution(found) => {
                let write = |style| match style {
                    Values(format) => write_solution(instance, &found.solution, format),
                    Table(separator) => write_table(instance, &found.solution, separator),
                    Picture => String::new(),
                };
                self.album.iter_mut().for_each(|album| album.latest.clone_from(&found.solution));
                self.unproved = Some(self.format.map(write).unwrap_or_default());
                if found.standing == Standing::Improvement {
                    self.objective = text::objective(instance, found.objective.as_ref());
                    let objective = self.objective.as_deref().unwrap_or("");
                    let now = self.started.elapsed();
                    self.best = text::number(instance, found.objective.as_ref());
                    let gap = self.gap().map(|gap| format!(" ({gap})")).unwrap_or_default();
                    note(format!(
                        "found objective {objective} after {}, by {method}{gap}",
                        text::duration(now)
                    ));
                    self.mentioned = (self.progress.bound(), now);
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
        self.best = text::number(instance, count.objective.as_ref());
        self.is_exhausted = count.halt.is_none();
        self.is_optimal = self.is_exhausted && self.objective.is_some();
    }

    fn list_latest(&mut self) {
        let Some(solution) = self.unproved.take() else { return };
        self.solutions += 1;
        self.album
            .iter_mut()
            .for_each(|album| album.listed.push(std::mem::take(&mut album.latest)));
        self.unprinted += &match (self.format, self.solutions) {
            (Some(Values(Format::Essence)), number) => format!("$ solution {number}\n"),
            (Some(Values(Format::Yaml)), 1) => "# solution 1\n".to_owned(),
            (Some(Values(Format::Yaml)), number) => format!("---\n# solution {number}\n"),
            (Some(Table(_)), number @ 2..) => format!("\nsolution {number}\n"),
            (Some(Values(Format::Json) | Table(_) | Picture) | None, _) => String::new(),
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
            self.draw_album();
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
            self.fact("conflicts", self.conflicts);
            self.fact("decisions", self.decisions);
            let proved = self.best.filter(|_| self.is_optimal);
            if let Some(bound) = proved.or(self.progress.bound()) {
                self.fact("bound", bound);
            }
            if let Some(gap) = self.best.and_then(|best| self.progress.gap(best)) {
                self.fact("gap", format!("{:.4}", if self.is_optimal { 0.0 } else { gap }));
            }
            if let moves @ 1.. = self.progress.moves() {
                self.fact("moves", moves);
            }
        }
        self.flush()
    }

    pub fn measure(&mut self, search: &essence_sat::Search) {
        (self.statistics, self.confirm_time) = (search.statistics(), search.confirm_time());
        (self.conflicts, self.decisions) = (search.conflicts(), search.decisions());
        self.progress = search.progress();
        if search.is_translated() {
            self.translate_time
                .get_or_insert(self.started.elapsed().saturating_sub(self.statistics.solve_time));
        }
        if let Some([fault, ..]) =
            search.refusal().filter(|_| !self.is_refused && search.method() == Method::Local)
        {
            note(format!(
                "{}, so only local search is used, and no solution can be proved best",
                fault.message
            ));
            self.is_refused = true;
        }
    }

    fn fact(&mut self, name: &str, value: impl Display) {
        match self.format {
            Some(Values(Format::Essence)) | None => {
                self.unprinted += &format!("$ {name}: {value}\n")
            }
            Some(Values(Format::Yaml)) => self.unprinted += &format!("# {name}: {value}\n"),
            Some(Values(Format::Json) | Table(_) | Picture) => note(format!("$ {name}: {value}")),
        }
    }
}

pub fn note(message: impl AsRef<str>) {
    console::remark(&Line::new(Role::Muted, message));
}
