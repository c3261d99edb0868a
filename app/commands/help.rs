//! `:help`, made from the table of commands.

use essence_lang::diagnostic::Diagnostic;
use essence_lang::syntax::SYMBOL_NAMES;

use super::input::find;
use super::{Command, SECTIONS, all, topics};
use crate::reference::{self, Entry};
use crate::text::{Line, Role, Text, fit, nearest};
use crate::workbench::{Done, Job, Workbench};

const SYNOPSIS_WIDTH: usize = 31;

/// Each topic's name and text. An indented line is Essence.
pub(super) const TOPICS: [(&str, &str); 6] = [
    (
        "statements",
        "A spec is a series of statements. Each name is declared before it is used.
  given n : int(1..)                  $ a parameter
  where n <= 20                       $ a condition on parameters
  letting Ticks be domain int(0..n)   $ a name for a domain or a value
  letting Golfer be new type of size 6
  find s : set (size 3) of Ticks      $ a decision variable
  such that 0 in s, max(s) > 2        $ constraints
  minimising sum i in s . i           $ or maximising",
    ),
    (
        "domains",
        "A domain is a set of values. Each D may be any domain, to any depth.
  bool    int(1..9)    (D, D)    record {a : D}    variant {a : D}
  matrix indexed by [int(1..3)] of D
  set (size 2) of D                   $ also minSize, maxSize
  mset (maxSize 4, maxOccur 2) of D
  sequence (maxSize 3, injective) of D
  function (total, injective) D --> D
  relation (symmetric) of (D * D)
  partition (numParts 2, regular) from D
  permutation of D",
    ),
    (
        "expressions",
        "Type an expression to see its value in the current solution, or `:type EXPR` for its type.
  + - * / % **    |x|    = != < <= > >=    ! /\\ \\/ -> <->
  in  subset  subsetEq  union  intersect  |s|  min(s)  max(s)
  f(x)  defined(f)  range(f)  m[i, j]  parts(p)  together({a, b}, p)
  forAll i in s . i > 0    exists i : int(1..3) . i in s
  sum {i, j} subsetEq s . j - i
  allDiff([m[i] + i | i : int(1..n), i != 2])",
    ),
    (
        "parameters",
        "Each `given` needs a value, from `:params FILE` or `:set NAME VALUE`. A file may be Essence, YAML, JSON or CSV, and a value may be YAML or Essence.
  :set n 8
  :set demand [[1, 2], [2, 3]]
  :set demand {{1, 2}, {2, 3}}",
    ),
    (
        "keys",
        "Enter on an empty line gives the next solution. Tab completes, Up and Down walk the history, and Ctrl-R searches it. Ctrl-C stops long work, and Ctrl-D quits.
An unfinished statement goes on to the next line, and an empty line ends it. On the full screen, `?` lists every key.",
    ),
    ("symbols", "Every symbol has an ASCII spelling too. To get the symbol itself, type its name:"),
];

pub(super) fn help(_: &mut Workbench, subject: &str, job: &mut Job) -> Done {
    let is_command = subject.starts_with(':');
    let (subject, width) = (subject.trim_start_matches(':'), job.width());
    let text = if subject.is_empty() {
        overview(width)
    } else if let Some((_, text)) = TOPICS.iter().find(|(name, _)| *name == subject) {
        let symbols = SYMBOL_NAMES.iter().filter(|_| subject == "symbols");
        let entry = |(name, symbol): &(&str, &str)| {
            fit::left(
                Line::new(Role::Operator, symbol).with(Role::Command, format!(" \\{name}")),
                14,
            )
        };
        [paragraphs(text, width), fit::flowed(symbols.map(entry), 1, width)].concat()
    } else {
        let word = subject.split(' ').next().unwrap_or(subject);
        let entries = reference::look_up(word);
        // A word of the language is not taken for the start of a command's name.
        let command =
            find(word).ok().filter(|it| it.name == word || is_command || entries.is_empty());
        let about = |it: &Command| format!("`{}`\n{}. {}", it.synopsis(), it.summary, it.details);
        let mut text = command.map(|it| paragraphs(&about(it), width)).unwrap_or_default();
        if !is_command || command.is_none() {
            text.extend(entries.into_iter().flat_map(|entry| explained(entry, width)));
        }
        if text.is_empty() {
            return Err(no_help(subject).into());
        }
        text
    };
    job.reply(text);
    Ok(())
}

fn explained(entry: &Entry, width: usize) -> Text {
    let title =
        Line::prose(Role::Plain, &entry.forms).with(Role::Muted, format!("  ({})", entry.section));
    let lines = entry.lines.iter().map(|line| Line::prose(Role::Plain, format!("  {line}")));
    [title].into_iter().chain(lines).flat_map(|line| fit::wrapped(&line, width, 2)).collect()
}

fn no_help(subject: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("there is no help on `{subject}`"));
    match nearest(
        subject,
        topics().chain(all().map(|command| command.name)).chain(reference::words()),
    ) {
        Some(near) => error.help(format!("did you mean `:help {near}`?")),
        None => error.help("`:help` lists the commands and topics"),
    }
}

fn overview(width: usize) -> Text {
    let opening = "Type a statement to extend the spec, or an expression to evaluate it.";
    let mut text = paragraphs(opening, width);
    for section in SECTIONS {
        text.push(Line::new(Role::Heading, section.title));
        for command in section.commands {
            let synopsis = Line::new(Role::Command, format!("  {} ", command.synopsis()));
            let row = fit::left(synopsis, SYNOPSIS_WIDTH).with(Role::Plain, command.summary);
            text.extend(fit::wrapped(&row, width, SYNOPSIS_WIDTH - 2));
        }
    }
    let topics: Vec<_> = topics().map(|topic| format!("`{topic}`")).collect();
    let closing = format!(
        "`:help NAME` says more of a command, of a word such as `allDiff`, or of {}.",
        topics.join(", ")
    );
    [text, paragraphs(&closing, width)].concat()
}

fn paragraphs(text: &str, width: usize) -> Text {
    let paragraph = |line: &str| match line.starts_with("  ") {
        true => vec![Line::code(line)],
        false => fit::wrapped(&Line::prose(Role::Plain, line.trim_end()), width, 0),
    };
    text.lines().flat_map(paragraph).collect()
}
