//! Why the pipeline gave no result, in a form that prints itself.

use std::fmt;

use essence_lang::control::Halt;
use essence_lang::source::Sources;

#[derive(Clone)]
#[non_exhaustive]
pub struct Error {
    pub halt: Halt,
    /// What its spans point into.
    pub sources: Sources,
}

impl std::error::Error for Error {}

/// Writes each fault with its source underlined.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let faults = match &self.halt {
            Halt::Cancelled => return f.write_str("cancelled"),
            Halt::TimedOut => return f.write_str("the time limit was reached"),
            Halt::Failed(faults) => faults,
        };
        let texts = faults.iter().map(|fault| fault.to_text(&self.sources));
        f.write_str(texts.collect::<Vec<_>>().join("\n").trim_end())
    }
}

/// The same as `Display`, since this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        error.halt
    }
}
