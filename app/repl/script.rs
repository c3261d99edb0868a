//! Runs piped input, a line at a time.

use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use essence_lang::source::decode;
use signal_hook::consts::SIGINT;

use super::Repl;
use crate::commands::{continues, is_command};
use crate::prompt::expand_symbols;
use crate::workbench::Request;
use crate::worker::{Start, Worker};

/// The most that is taken from standard input at once. It is the same as the limit on a file.
pub const MOST_BYTES: u64 = 64 << 20;

/// True if every line succeeded.
pub fn run_script(worker: &Worker, start: Option<Start>) -> io::Result<bool> {
    let mut repl = Repl::attach(worker, true, None)?;
    // While we wait for input there is nothing to cancel, and Ctrl-C should end the process.
    let is_idle = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_default(SIGINT, is_idle.clone())?;
    let mut entries = Entries { input: io::stdin().lock(), waiting: None };
    let (mut next, mut has_succeeded) = (start, true);
    loop {
        let outcome = next.map(|start| repl.ask(start)).unwrap_or_default();
        has_succeeded &= !outcome.failed || repl.transcript.is_closed();
        is_idle.store(true, Ordering::SeqCst);
        let is_interrupted = repl.interrupted.load(Ordering::SeqCst);
        if is_interrupted || repl.transcript.is_closed() || outcome.request == Some(Request::Quit) {
            break;
        }
        let Some(entry) = entries.next()? else { break };
        is_idle.store(false, Ordering::SeqCst);
        next = Some(Start::Line(entry));
    }
    repl.transcript.error().map_or(Ok(has_succeeded), |kind| Err(kind.into()))
}

struct Entries<R> {
    input: R,
    /// A line that turned out to start the next entry.
    waiting: Option<String>,
}

impl<R: BufRead> Entries<R> {
    /// A command, an expression or a statement, with all its lines.
    fn next(&mut self) -> io::Result<Option<String>> {
        let Some(mut entry) = self.line()? else { return Ok(None) };
        while continues(&entry) {
            match self.line()? {
                Some(line) if !is_command(&line) => entry = format!("{entry}\n{line}"),
                other => {
                    self.waiting = other;
                    break;
                }
            }
        }
        Ok(Some(entry))
    }

    fn line(&mut self) -> io::Result<Option<String>> {
        if let Some(line) = self.waiting.take() {
            return Ok(Some(line));
        }
        let mut bytes = vec![];
        match self.input.by_ref().take(MOST_BYTES).read_until(b'\n', &mut bytes)? as u64 {
            0 => Ok(None),
            MOST_BYTES => Err(io::Error::other("a line of input is longer than 64 MB")),
            _ => Ok(Some(expand_symbols(decode(&bytes).trim_end()))),
        }
    }
}
