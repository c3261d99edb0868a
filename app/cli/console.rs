//! Standard output and standard error, for the subcommands.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use essence_lang::diagnostic::Diagnostic;
use essence_lang::print::harmless;
use essence_lang::source::Sources;
use essence_sat::Pipeline;

use crate::text::{self, Line};
use crate::theme::Look;

static WRITERS: AtomicUsize = AtomicUsize::new(0);

/// Standard output. A reader that has gone away is no error, but nothing more need be made for it.
pub struct Output {
    is_terminal: bool,
    pub is_closed: bool,
}

impl Output {
    pub fn open() -> Self {
        Self { is_terminal: io::stdout().is_terminal(), is_closed: false }
    }

    pub fn print(&mut self, text: &str) -> Result<(), Diagnostic> {
        let tamed = self.is_terminal.then(|| harmless(text));
        self.print_bytes(tamed.as_deref().unwrap_or(text).as_bytes())
    }

    /// For a text that must keep its encoding, unless a person is to read it.
    pub fn print_encoded(&mut self, text: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
        if self.is_terminal { self.print(text) } else { self.print_bytes(bytes) }
    }

    fn print_bytes(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        match write(io::stdout(), bytes) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed = true,
            Err(error) => {
                return Err(Diagnostic::error(format!(
                    "cannot write the output: {}",
                    error.kind()
                )));
            }
            Ok(()) => {}
        }
        Ok(())
    }
}

pub fn diagnose(diagnostics: &[Diagnostic], sources: &Sources) {
    text::diagnostics(diagnostics, sources).iter().for_each(remark);
}

/// Shows what the pipeline has warned of since this was last called.
pub fn warn(pipeline: &mut Pipeline) {
    diagnose(&std::mem::take(&mut pipeline.warnings), &pipeline.sources);
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn remark(line: &Line) {
    static LOOK: LazyLock<Option<Look>> =
        LazyLock::new(|| io::stderr().is_terminal().then(|| Look::detect(None, false).ok())?);
    let text = LOOK.as_ref().map_or_else(|| line.to_string(), |look| look.paint(line));
    write(io::stderr(), (text + "\n").as_bytes()).ok();
}

/// True for as long as a write waits for its reader.
#[cfg(unix)]
pub fn is_writing() -> bool {
    WRITERS.load(Ordering::Relaxed) > 0
}

fn write(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    WRITERS.fetch_add(1, Ordering::Relaxed);
    let written = stream.write_all(bytes).and_then(|()| stream.flush());
    WRITERS.fetch_sub(1, Ordering::Relaxed);
    written
}
