//! One line being run: who asked, whether to go on, and where the reply goes.

use std::time::{Duration, Instant};

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::source::Sources;

use super::{Event, Front, Outcome, Request, View, Workbench};
use crate::system::crash;
use crate::text::{self, Line, Role, Text, fit};

const TIME_BETWEEN_UPDATES: Duration = Duration::from_millis(100);
const DEFAULT_WIDTH: usize = 80;

pub type Done = Result<(), Failure>;

#[derive(Debug)]
pub struct Failure {
    pub halt: Halt,
    /// What its spans point into, if not the workbench's own sources.
    pub sources: Option<Sources>,
}

impl Failure {
    pub fn within(sources: &Sources, halt: impl Into<Halt>) -> Self {
        Self { halt: halt.into(), sources: Some(sources.clone()) }
    }
}

impl<H: Into<Halt>> From<H> for Failure {
    fn from(halt: H) -> Self {
        Self { halt: halt.into(), sources: None }
    }
}

pub struct Job<'a> {
    pub front: Front,
    pub control: Control,
    pub request: Option<Request>,
    send: &'a mut dyn FnMut(Event),
    last_update: Instant,
}

impl<'a> Job<'a> {
    pub fn new(front: Front, control: Control, send: &'a mut dyn FnMut(Event)) -> Self {
        Self { front, control, request: None, send, last_update: Instant::now() }
    }

    /// The columns that a reply may fill.
    pub fn width(&self) -> usize {
        if let Front::Line { width } = self.front { width } else { DEFAULT_WIDTH }
    }

    pub fn reply(&mut self, text: Text) {
        (self.send)(Event::Reply(text));
    }

    /// The line REPL breaks a long line between words. A script gets it whole.
    pub fn say(&mut self, line: Line) {
        self.reply(match self.front {
            Front::Line { width } => fit::wrapped(&line, width, 2),
            _ => vec![line],
        });
    }

    /// Says a sentence in which backticks mark things to type.
    pub fn tell(&mut self, sentence: impl AsRef<str>) {
        self.say(Line::prose(Role::Plain, sentence));
    }

    /// Suggests what to do next. A script has no use for that.
    pub fn hint(&mut self, sentence: impl AsRef<str>) {
        if self.front != Front::Script {
            self.say(Line::prose(Role::Muted, sentence));
        }
    }

    pub fn warn(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        if !diagnostics.is_empty() {
            (self.send)(Event::Problem(text::diagnostics(diagnostics, sources)));
        }
    }

    pub fn progress(&mut self, doing: impl Into<String>) {
        (self.send)(Event::Progress(doing.into()));
    }

    /// Brings a pane forward on the full screen. True for the other fronts, which need text.
    pub fn needs_text_of(&mut self, view: View) -> bool {
        if self.front == Front::Screen {
            self.request = Some(Request::Show(view));
        }
        self.front != Front::Screen
    }

    /// Lets the full screen draw work that is still going on.
    pub fn publish(&mut self, bench: &mut Workbench) {
        if self.front == Front::Screen {
            (self.send)(Event::Snapshot(bench.snapshot()));
        }
    }

    /// True a few times a second, for a loop that has progress to report.
    pub fn is_update_due(&mut self) -> bool {
        let is_due = self.last_update.elapsed() >= TIME_BETWEEN_UPDATES;
        if is_due {
            self.last_update = Instant::now();
        }
        is_due
    }

    pub(super) fn report(&mut self, failure: Failure, sources: &Sources) {
        let stopped = |why| vec![Line::new(Role::Warning, why)];
        (self.send)(Event::Problem(match &failure.halt {
            Halt::Cancelled => stopped("Cancelled."),
            Halt::TimedOut => stopped("Stopped at the time limit."),
            Halt::Failed(faults) => {
                let sources = failure.sources.as_ref().unwrap_or(sources);
                crash::caught(|| text::diagnostics(faults, sources))
                    .unwrap_or_else(|bug| text::diagnostics(&[bug], sources))
            }
        }));
    }

    pub fn finish(mut self, done: Done, sources: &Sources) -> Outcome {
        let failed = done.map_err(|failure| self.report(failure, sources)).is_err();
        Outcome { failed, request: self.request }
    }
}
