//! Prints the workbench's replies, and one line of progress that is wiped afterwards.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::text::{Line, Role};
use crate::theme::{Depth, Look};
use crate::workbench::Event;

/// Quicker work shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);
const WIPE: &str = "\r\x1b[K";

pub(super) struct Transcript {
    look: Look,
    is_script: bool,
    began: Instant,
    doing: String,
    /// The progress that is on the screen.
    shown: Option<String>,
    /// Why standard output takes no more.
    failure: Option<ErrorKind>,
}

impl Transcript {
    pub(super) fn new(look: Look, is_script: bool) -> Self {
        Self {
            look,
            is_script,
            began: Instant::now(),
            doing: String::new(),
            shown: None,
            failure: None,
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// A reader that has gone away is no error.
    pub(super) fn error(&self) -> Option<ErrorKind> {
        self.failure.filter(|kind| *kind != ErrorKind::BrokenPipe)
    }

    pub(super) fn begin(&mut self) {
        (self.began, self.doing) = (Instant::now(), "working".to_owned());
    }

    pub(super) fn record(&mut self, event: Event) {
        match event {
            Event::Reply(text) | Event::Reloaded(text) => self.reply(&text),
            Event::Problem(text) => self.problem(&text),
            Event::Progress(doing) => self.doing = doing,
            Event::Snapshot(snapshot) => self.look = snapshot.look.clone(),
            Event::Finished(_) => {}
        }
    }

    pub(super) fn reply(&mut self, text: &[Line]) {
        self.clear_progress();
        let written = io::stdout().write_all(self.render(text).as_bytes());
        self.failure = self.failure.or(written.err().map(|error| error.kind()));
    }

    pub(super) fn problem(&mut self, text: &[Line]) {
        self.clear_progress();
        if !self.is_closed() {
            io::stderr().write_all(self.render(text).as_bytes()).ok();
        }
    }

    fn render(&self, text: &[Line]) -> String {
        let render = if self.is_script { Look::plain } else { Look::paint };
        text.iter().map(|line| render(&self.look, line) + "\n").collect()
    }

    /// Without colour there is none, since a screen reader would say each change.
    pub(super) fn tick(&mut self) {
        let is_wanted = !self.is_script && self.look.depth() != Depth::None;
        if !is_wanted || self.began.elapsed() < PATIENCE || !io::stderr().is_terminal() {
            return;
        }
        let progress =
            format!("{} ({} s, Ctrl-C stops)", self.doing, self.began.elapsed().as_secs());
        if self.shown.as_ref() != Some(&progress) {
            let columns = crossterm::terminal::size().map_or(80, |(columns, _)| columns.max(20));
            let line = crate::text::fit::shortened(
                Line::new(Role::Muted, &progress),
                columns as usize - 1,
            );
            write!(io::stderr(), "{WIPE}{}", self.look.paint(&line)).ok();
            self.shown = Some(progress);
        }
    }

    pub(super) fn clear_progress(&mut self) {
        if self.shown.take().is_some() {
            write!(io::stderr(), "{WIPE}").ok();
        }
    }
}
