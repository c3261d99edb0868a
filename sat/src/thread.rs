//! Gives work a deep stack, and makes it stop on time even where it never looks at a control.

use std::panic;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use essence_lang::control::{Halt, STACK_BYTES};
use essence_lang::diagnostic::Diagnostic;

/// The name of the threads of [`supervised`], by which a panic hook can know them.
pub const WORK_THREAD: &str = "essence work";

const POLL: Duration = Duration::from_millis(20);

/// Runs `work` on another thread, and `watch` on this one, again and again until either ends. If
/// `watch` fails, the work is left to finish unheard. If the work panics, so does this.
pub fn supervised<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    mut watch: impl FnMut() -> Result<(), Halt>,
) -> Result<T, Halt> {
    let (sender, result) = mpsc::channel();
    let thread = thread::Builder::new().name(WORK_THREAD.into()).stack_size(STACK_BYTES);
    let thread = thread.spawn(move || drop(sender.send(work())));
    let thread =
        thread.map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
    loop {
        match result.recv_timeout(POLL) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => watch()?,
            Err(RecvTimeoutError::Disconnected) => {
                thread.join().unwrap_or_else(|report| panic::resume_unwind(report));
                return Err(Halt::Cancelled);
            }
        }
    }
}
