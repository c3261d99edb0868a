//! Runs the user's editor. No shell is involved, so a file's name is only ever a name.

use std::io::{self, IsTerminal};
use std::path::{self, Path};
use std::process::{Command, Stdio};

use super::words::split_command;

const FALLBACKS: &[&str] = if cfg!(windows) { &["notepad"] } else { &["editor", "nano", "vi"] };

/// Waits for the editor to end. The error is a message for the user.
pub fn run_editor(file: &Path) -> Result<(), String> {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let chosen = variable("VISUAL").or_else(|| variable("EDITOR"));
    let editors = chosen.as_deref().map_or_else(|| FALLBACKS.to_vec(), |editor| vec![editor]);
    // An editor cannot take an absolute path for an option.
    let file = path::absolute(file).unwrap_or_else(|_| file.to_owned());
    for editor in &editors {
        let words = split_command(editor).unwrap_or_default();
        let Some((program, options)) = words.split_first() else { continue };
        // The rest of a script is not the editor's to read.
        let input = if io::stdin().is_terminal() { Stdio::inherit() } else { Stdio::null() };
        match Command::new(program).args(options).arg(&file).stdin(input).status() {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => return Err(format!("the editor `{editor}` failed ({status})")),
            Err(_) => {}
        }
    }
    Err(format!("cannot run the editor `{}`; set EDITOR to one that you have", editors[0]))
}
