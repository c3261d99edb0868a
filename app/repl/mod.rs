//! The line REPL, for a person at a terminal or for a script in a pipe.

mod script;
mod transcript;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rustyline::ExternalPrinter;
use signal_hook::consts::SIGINT;

pub use script::{MOST_BYTES, run_script};
use transcript::Transcript;

use crate::prompt::{Input, LineEditor};
use crate::system::editor::run_editor;
use crate::text::{Line, Role};
use crate::workbench::{Event, Front, Outcome, Request};
use crate::worker::{Start, Worker};

/// How often Ctrl-C is looked for while a line runs. Nothing is polled at the prompt.
const POLL: Duration = Duration::from_millis(30);

struct Repl<'a> {
    worker: &'a Worker,
    events: Receiver<Event>,
    transcript: Transcript,
    interrupted: Arc<AtomicBool>,
    is_script: bool,
}

/// Runs until the user quits or asks for the full screen.
pub fn run(worker: &Worker, start: Option<Start>) -> io::Result<Request> {
    let mut editor = LineEditor::new()?;
    let mut repl = Repl::attach(worker, false, editor.printer())?;
    let greeting = "Enter gives the next solution, `:help` lists the commands, and Ctrl-D quits.";
    repl.transcript.reply(&[Line::prose(Role::Muted, greeting)]);
    repl.wait();
    let mut next = start;
    loop {
        repl.interrupted.store(false, Ordering::Relaxed);
        let outcome = next.take().map(|start| repl.ask(start)).unwrap_or_default();
        if let Some(request @ (Request::Quit | Request::FullScreen)) = outcome.request {
            return Ok(request);
        }
        let offer = match &outcome.request {
            Some(Request::Offer(line)) => line,
            _ => "",
        };
        match editor.read("› ", offer, worker.snapshot()) {
            Input::Line(line) => next = Some(Start::Line(line)),
            Input::Interrupted => {}
            Input::End => return Ok(Request::Quit),
        }
    }
}

impl<'a> Repl<'a> {
    /// With a `printer`, a reload is reported at once, above the line being typed.
    fn attach(
        worker: &'a Worker,
        is_script: bool,
        mut printer: Option<Box<dyn ExternalPrinter + Send>>,
    ) -> io::Result<Self> {
        let ((sender, events), mut look) = (mpsc::channel(), worker.snapshot().look.clone());
        worker.listen(move |event| {
            if let Event::Snapshot(snapshot) = &event {
                look.clone_from(&snapshot.look);
            }
            match (event, &mut printer) {
                (Event::Reloaded(text), Some(printer)) => {
                    drop(printer.print(text.iter().map(|line| look.paint(line) + "\n").collect()));
                }
                (event, _) => drop(sender.send(event)),
            }
        });
        let interrupted = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(SIGINT, interrupted.clone())?;
        let transcript = Transcript::new(worker.snapshot().look.clone(), is_script);
        Ok(Self { worker, events, transcript, interrupted, is_script })
    }

    /// Runs one line to its end, with any visit to the editor that it asks for.
    fn ask(&mut self, start: Start) -> Outcome {
        let width = crossterm::terminal::size().map_or(0, |(columns, _)| columns.into());
        let width = if width == 0 { 80 } else { usize::max(width, 20) };
        self.worker
            .queue(start, if self.is_script { Front::Script } else { Front::Line { width } });
        let outcome = self.wait();
        let Some(Request::Edit(file)) = &outcome.request else { return outcome };
        let edited = run_editor(file);
        // Any Ctrl-C was meant for the editor.
        self.interrupted.store(false, Ordering::Relaxed);
        match edited {
            Ok(()) => self.ask(Start::Line(":reload".to_owned())),
            Err(message) => {
                let error =
                    Line::new(Role::Error, "error").with(Role::Heading, format!(": {message}"));
                self.transcript.problem(&[error]);
                Outcome { failed: true, request: None }
            }
        }
    }

    /// Prints events until the worker has no more to do, and gives the last outcome.
    fn wait(&mut self) -> Outcome {
        let mut outcome = Outcome::default();
        self.transcript.begin();
        loop {
            if self.interrupted.load(Ordering::Relaxed) || self.transcript.is_closed() {
                self.worker.cancel();
            }
            let patience = if self.worker.is_busy() { POLL } else { Duration::ZERO };
            match self.events.recv_timeout(patience) {
                Ok(Event::Finished(last)) => outcome = last,
                Ok(event) => self.transcript.record(event),
                Err(RecvTimeoutError::Timeout) if !patience.is_zero() => self.transcript.tick(),
                Err(_) => break,
            }
        }
        self.transcript.clear_progress();
        outcome
    }
}
