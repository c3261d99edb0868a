//! Turns a panic into an error message, so that a bug of ours does not cost the user their work.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::thread;

use essence_lang::diagnostic::Diagnostic;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
}

static REPORT: Mutex<String> = Mutex::new(String::new());

/// Keeps a panic inside [`caught`] off the terminal, as it does one that the library will pass on
/// to it. Any other goes to the hook that was there.
pub fn install_hook() {
    let earlier = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_caught =
            CATCHING.get() || thread::current().name() == Some(essence_sat::WORK_THREAD);
        match REPORT.lock() {
            Ok(mut report) if is_caught => *report = panic.to_string().replace('\n', " "),
            _ => earlier(panic),
        }
    }));
}

pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.map_err(|_| {
        Diagnostic::error("internal error: this is a bug in essence, not in your spec")
            .note(REPORT.lock().map(|report| report.clone()).unwrap_or_default())
    })
}
