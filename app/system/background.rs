//! Makes work stop on time even where it never looks at a [`Control`], as in parsing.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use essence_lang::control::{Control, Halt, STACK_BYTES};
use essence_lang::diagnostic::Diagnostic;

use crate::system::crash;

const POLL: Duration = Duration::from_millis(20);

/// Runs `work` on another thread. If `control` says to stop, it is left to finish unheard, so it
/// must change nothing.
pub fn abandonable<T: Send + 'static>(
    control: &Control,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Halt> {
    supervised(work, || control.check())
}

/// Runs `work` on another thread, and `watch` on this one, again and again until either ends.
pub fn supervised<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    mut watch: impl FnMut() -> Result<(), Halt>,
) -> Result<T, Halt> {
    let (sender, result) = mpsc::channel();
    let thread = thread::Builder::new().stack_size(STACK_BYTES);
    let started = thread.spawn(move || drop(sender.send(crash::caught(work))));
    started.map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
    loop {
        match result.recv_timeout(POLL) {
            Ok(outcome) => return Ok(outcome?),
            Err(RecvTimeoutError::Timeout) => watch()?,
            Err(RecvTimeoutError::Disconnected) => return Err(Halt::Cancelled),
        }
    }
}
