//! Decides what a line is, and takes a command's arguments apart.

use std::path::PathBuf;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::syntax::{self, TokenClass};
use itertools::Itertools;

use super::{Command, all, expression, spec, stepping};
use crate::picture::has_request;
use crate::text::{nearest, read_count};
use crate::workbench::{Done, Front, Job, Workbench};

/// Short and borrowed names, which win over longer commands that start the same way.
const ALIASES: [(&str, &str); 11] = [
    ("n", "next"),
    ("p", "prev"),
    ("previous", "prev"),
    ("goto", "go"),
    ("l", "load"),
    ("r", "reload"),
    ("e", "edit"),
    ("t", "type"),
    ("w", "save"),
    ("?", "help"),
    ("exit", "quit"),
];

/// The commands of the first release. Scripts rely on their short forms, so a start that only one of
/// these has means that one, whatever later commands share it.
const SENIOR: &str = "load params set undo pin edit reload save export new recover next prev go all \
    count best reset solution why forced spec ast type refine steps clauses stats repr models model \
    compare symmetry demo learn limit theme pictures tui line help quit";

pub fn is_command(text: &str) -> bool {
    text.trim_start().starts_with(':')
}

/// Whether more lines should be read before the text is run. An empty line ends it anyway.
pub fn continues(text: &str) -> bool {
    let has_ended = text.rsplit_once('\n').is_some_and(|(_, last)| last.trim().is_empty());
    !has_ended && !is_command(text) && syntax::is_incomplete(text)
}

/// Whether the text holds nothing but comments and spaces.
pub fn is_blank(text: &str) -> bool {
    syntax::highlight(text).iter().all(|(_, class)| *class == TokenClass::Comment)
}

/// Whether the text can only be the rest of something, as when it starts with `/\`.
fn starts_midway(text: &str) -> bool {
    let mut tokens =
        syntax::highlight(text).into_iter().map(|(bytes, class)| (&text[bytes], class));
    match tokens.find(|(_, class)| *class != TokenClass::Comment) {
        Some(("-" | "−" | "!" | "¬" | "|", _)) => false,
        Some(("," | ".", _) | (_, TokenClass::Operator)) => true,
        _ => false,
    }
}

/// Whether the line has no use for the latest version of the loaded files, or reads it itself.
pub fn ignores_edits(line: &str) -> bool {
    matches!(named_in(line), Some("reload" | "load" | "demo" | "quit"))
}

/// The full name of the command that the line runs, if it runs one.
pub fn named_in(line: &str) -> Option<&'static str> {
    let name = first_word(line.trim().strip_prefix(':')?).0;
    find(name).ok().map(|command| command.name)
}

/// Runs a command, some statements or an expression, or a paste that mixes them.
pub fn run(bench: &mut Workbench, text: &str, job: &mut Job) -> Done {
    let Some(text) = &bench.answer(text, job) else { return Ok(()) };
    if text.trim().is_empty() && job.front != Front::Script {
        return stepping::next(bench, "", job);
    }
    entries(text).iter().try_for_each(|entry| run_entry(bench, entry, job))
}

/// Each command in the text, and each run of lines between them.
pub fn entries(text: &str) -> Vec<String> {
    let lines = text.lines().collect_vec();
    let entries = lines.chunk_by(|above, below| !is_command(above) && !is_command(below));
    entries.map(|entry| entry.join("\n").trim().to_owned()).filter(|it| !it.is_empty()).collect()
}

fn run_entry(bench: &mut Workbench, entry: &str, job: &mut Job) -> Done {
    if let Some(line) = entry.strip_prefix(':') {
        let (name, arguments) = first_word(line);
        let command = find(name)?;
        let fits = match command.usage {
            "" => arguments.is_empty(),
            usage => usage.starts_with('[') || !arguments.is_empty(),
        };
        if !fits {
            return Err(usage(command.name).into());
        }
        (command.run)(bench, arguments, job)
    } else if is_blank(entry) && has_request(entry) {
        spec::extend(bench, entry, job)?;
        bench.state.drawing = Default::default();
        Ok(())
    } else if is_blank(entry) {
        Ok(())
    } else if syntax::starts_statement(entry) {
        spec::extend(bench, entry, job).map_err(|it| expression::with_model_hint(it, bench, entry))
    } else if starts_midway(entry) && bench.can_amend() {
        spec::amend(bench, entry, job)
    } else {
        expression::evaluate(bench, entry, job)
    }
}

/// The command with this name or alias, or the only one that starts so.
pub fn find(name: &str) -> Result<&'static Command, Diagnostic> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, full)| full);
    let started = all().filter(|command| command.name.starts_with(name)).collect_vec();
    let is_senior = |command: &&&Command| SENIOR.split(' ').contains(&command.name);
    let exact = started.iter().find(|command| command.name == name);
    let exact = exact.or_else(|| started.iter().filter(is_senior).exactly_one().ok());
    let error = Diagnostic::error(format!("there is no command `:{name}`"));
    match (exact, &started[..]) {
        (Some(command), _) | (None, [command]) => Ok(command),
        (None, [_, ..]) if !name.is_empty() => {
            let mut names = started.iter().map(|command| format!("`:{}`", command.name));
            Err(error.help(format!("it could be {}", names.join(", "))))
        }
        _ => Err(match nearest(name, all().map(|command| command.name)) {
            Some(near) => error.help(format!("did you mean `:{near}`?")),
            None => error.help("`:help` lists the commands"),
        }),
    }
}

/// The error for arguments that do not fit a command.
pub(super) fn usage(name: &str) -> Diagnostic {
    let synopsis = find(name).map(Command::synopsis).unwrap_or_default();
    Diagnostic::error(format!("usage: {synopsis}")).help(format!("`:help {name}` says more"))
}

pub fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

/// `NAME VALUE`, `NAME=VALUE` or `NAME = VALUE`.
pub(super) fn name_and_value(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_at(text.find(|c: char| c == '=' || c.is_whitespace())?);
    let value = rest.trim_start().strip_prefix('=').unwrap_or(rest).trim();
    (!name.is_empty() && !value.is_empty()).then_some((name, value))
}

/// Splits at spaces, but for those in quotes.
pub(super) fn words(text: &str) -> Result<Vec<String>, Diagnostic> {
    // A backslash separates folders on Windows, and `#` starts no comment here.
    let text = if cfg!(windows) { text.replace('\\', "/") } else { text.to_owned() };
    let words = shlex::split(&text.replace('#', "\0"));
    let words = words.ok_or_else(|| Diagnostic::error("a quote is not closed"))?;
    Ok(words.iter().map(|word| word.replace('\0', "#")).collect())
}

/// A file name, in which `~` is the home folder.
pub(super) fn path(word: &str) -> PathBuf {
    let at_home = word.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    at_home.unwrap_or_else(|| word.into())
}

/// File names, of which a single one needs no quotes.
pub(super) fn paths(text: &str) -> Result<Vec<PathBuf>, Diagnostic> {
    Ok(match Some(path(text)).filter(|whole| whole.is_file()) {
        Some(whole) => vec![whole],
        None => words(text)?.iter().map(|word| path(word)).collect(),
    })
}

/// An argument that is a single file name, and so needs no quotes.
pub fn only_path(text: &str) -> PathBuf {
    match words(text).as_deref() {
        Ok([word]) => path(word),
        _ => path(text),
    }
}

pub(super) fn positive(word: &str) -> Result<usize, Diagnostic> {
    read_count(word)
        .ok_or_else(|| Diagnostic::error(format!("expected a number, 1 or more, not `{word}`")))
}
