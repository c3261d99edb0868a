//! The full-screen workbench.
//!
//! A key becomes an action, an action changes the [`Screen`], and a frame is drawn from that. Only
//! this file and `terminal` touch the terminal, so all the rest is tested without one.
//!
//! Invariant: the loop never waits for the solver, and sleeps until there is something to draw.

mod area;
mod canvas;
mod draw;
mod editor;
mod events;
mod input;
mod keys;
mod layout;
mod list;
mod panes;
mod prompt;
mod row;
mod screen;
mod search;
mod selection;
#[cfg(unix)]
mod suspend;
mod terminal;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

pub use panes::Log;
use screen::{Effect, Screen};
use terminal::Terminal;
pub use terminal::guard;

use crate::prompt::History;
use crate::text::{Line, Role};
use crate::workbench::{self, Front, Request};
use crate::worker::Worker;

/// However fast messages come, a frame is drawn this often.
const LONGEST_BATCH: Duration = Duration::from_millis(15);

enum Message {
    Input(crossterm::event::Event),
    Work(workbench::Event),
    /// Another process has asked us to stop for now.
    #[cfg(unix)]
    Suspend,
    /// The terminal can no longer be read.
    Lost(io::Error),
}

/// Runs until the user quits or asks for the line REPL, and says which. `log` holds the replies
/// from one visit to the next.
pub fn run(worker: &Worker, log: &mut Log) -> io::Result<Request> {
    let (sender, messages) = mpsc::channel();
    let mut screen = Screen::new(worker.snapshot(), History::open());
    screen.panes.log = std::mem::take(log);
    screen.panes.log.dismiss();
    let events = sender.clone();
    worker.listen(move |event| drop(events.send(Message::Work(event))));
    loop {
        let mut terminal = Terminal::take(sender.clone())?;
        let parting = attend(&mut screen, worker, &mut terminal, &messages)?;
        drop(terminal);
        match parting {
            None => terminal::suspend(),
            Some(Request::Edit(path)) => match crate::system::editor::run_editor(&path) {
                Ok(()) => worker.run(":reload", Front::Screen),
                Err(problem) => screen.reply(vec![
                    Line::new(Role::Error, "error: ").then(Line::prose(Role::Plain, problem)),
                ]),
            },
            Some(request) => {
                *log = screen.panes.log;
                return Ok(request);
            }
        }
    }
}

/// Serves the user until the terminal is wanted for something else. `None` means the shell.
fn attend(
    screen: &mut Screen,
    worker: &Worker,
    terminal: &mut Terminal,
    messages: &Receiver<Message>,
) -> io::Result<Option<Request>> {
    loop {
        screen.tick(worker.is_busy(), Instant::now());
        for effect in screen.take_effects() {
            match effect {
                Effect::Run(line) => worker.run(line, Front::Screen),
                Effect::Cancel => worker.cancel(),
                Effect::Suspend => return Ok(None),
                Effect::Leave(request) => return Ok(Some(request)),
            }
        }
        terminal.draw(|frame| screen.draw(frame))?;
        let first = match screen.next_tick() {
            Some(wait) => messages.recv_timeout(wait).ok(),
            None => messages.recv().ok(),
        };
        let start = Instant::now();
        for message in first.into_iter().chain(messages.try_iter()) {
            match message {
                Message::Input(input) => screen.input(input),
                Message::Work(event) => screen.hear(event),
                #[cfg(unix)]
                Message::Suspend => return Ok(None),
                Message::Lost(error) => return Err(error),
            }
            if screen.has_effects() || start.elapsed() > LONGEST_BATCH {
                break;
            }
        }
    }
}
