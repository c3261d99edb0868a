//! Turns a panic into an error message, so that a bug of ours does not cost the user their work.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};

use essence_lang::diagnostic::Diagnostic;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static REPORT: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Keeps a panic inside [`caught`] off the terminal. Any other goes to the hook that was there.
pub fn install_hook() {
    let earlier = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match CATCHING.get() {
        true => REPORT.set(panic.to_string().replace('\n', " ")),
        false => earlier(panic),
    }));
}

pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.map_err(|_| {
        Diagnostic::error("internal error: this is a bug in essence, not in your spec")
            .note(REPORT.take())
    })
}
