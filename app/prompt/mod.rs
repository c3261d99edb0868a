//! What the prompt does alike in both fronts: history, completion, highlighting and symbols.

mod completion;
mod highlight;
mod history;
mod line_editor;
mod symbols;
#[cfg(test)]
mod tests;

pub use completion::{Candidate, Completions, complete, complete_essence};
pub use highlight::{highlight, pieces};
pub use history::History;
pub use line_editor::{Input, LineEditor};
pub use symbols::expand_symbols;

use crate::commands::{self, Argument, Command};

/// The first word of a command, with its colon and any space before it, and then the rest.
fn split_command(text: &str) -> Option<(&str, &str)> {
    let arguments = text.trim_start().strip_prefix(':')?;
    let arguments = arguments.trim_start_matches(|c: char| !c.is_whitespace());
    Some(text.split_at(text.len() - arguments.len()))
}

/// The command that the text starts with.
pub fn command(text: &str) -> Option<&'static Command> {
    let name = split_command(text)?.0.trim_start().strip_prefix(':')?;
    commands::find(name).ok()
}

/// Whether the text is Essence, or a command that ends in some.
fn takes_essence(text: &str) -> bool {
    split_command(text).is_none()
        || command(text).is_some_and(|command| command.arguments.contains(&Argument::Expression))
}
