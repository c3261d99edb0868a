//! The line REPL's prompt: rustyline, with our history, completion and highlighting.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, ExternalPrinter};

use super::history::remember;
use super::{History, complete, expand_symbols, pieces};
use crate::commands;
use crate::text::Role;
use crate::theme::Depth;
use crate::workbench::Snapshot;

#[derive(Debug, PartialEq, Eq)]
pub enum Input {
    /// A command, an expression or some statements, perhaps of several lines.
    Line(String),
    /// Ctrl-C.
    Interrupted,
    /// Ctrl-D, or the terminal has gone.
    End,
}

pub struct LineEditor {
    editor: Editor<Helper, FileHistory>,
    history_path: Option<PathBuf>,
}

impl LineEditor {
    pub fn new() -> std::io::Result<Self> {
        let History { lines, path } = History::open();
        let config = Config::builder().completion_type(CompletionType::List).build();
        let editor = Editor::with_history(config, lines).map_err(std::io::Error::other)?;
        Ok(Self { editor, history_path: path })
    }

    /// A way for another thread to print above the line being typed, if the terminal allows.
    pub fn printer(&mut self) -> Option<Box<dyn ExternalPrinter + Send>> {
        Some(Box::new(self.editor.create_external_printer().ok()?))
    }

    pub fn read(&mut self, prompt: &str, start: &str, snapshot: Arc<Snapshot>) -> Input {
        let prompt = snapshot.look.spell(prompt);
        self.editor.set_helper(Some(Helper(snapshot)));
        match self.editor.readline_with_initial(&*prompt, (start, "")) {
            Ok(typed) => {
                let line = expand_symbols(&typed);
                remember(self.editor.history_mut(), self.history_path.as_ref(), line.trim_end());
                Input::Line(line)
            }
            Err(ReadlineError::Interrupted) => Input::Interrupted,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                Input::Interrupted
            }
            Err(_) => Input::End,
        }
    }
}

struct Helper(Arc<Snapshot>);

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let found = complete(&line[..cursor], &self.0);
        let pairs = found
            .candidates
            .into_iter()
            .map(|candidate| Pair { display: candidate.label, replacement: candidate.text });
        Ok((found.start, pairs.collect()))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _cursor: usize) -> Cow<'l, str> {
        pieces(line).into_iter().map(|(role, text)| self.0.look.colour(role, text)).collect()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        self.0.look.colour(Role::Accent, prompt).into()
    }

    /// Rewriting the line at every key would make a screen reader say it all again.
    fn highlight_char(&self, _line: &str, _cursor: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && self.0.look.depth() != Depth::None
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_open = commands::continues(&expand_symbols(context.input()));
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
