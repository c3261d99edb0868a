//! Errors and warnings, each tied to its place in the source.

mod limit;
mod nearest;

pub use limit::Limit;
pub use nearest::nearest;

use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is where the fault lies; the rest give context.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), labels: vec![], notes: vec![] }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn at(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, advice: impl std::fmt::Display) -> Self {
        self.note(format!("help: {advice}"))
    }
}

/// The role of a piece of a rendered diagnostic, for a theme to colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The word `error`, and the underline and label at the fault.
    Error,
    /// The same, of a warning.
    Warning,
    /// The headline.
    Message,
    /// The underlines and labels that give context.
    Context,
    /// Line numbers and borders.
    Gutter,
    /// Source text, places and notes.
    Plain,
}
