//! The format of a lesson file. docs/lessons.md describes it for lecturers.

use std::collections::BTreeMap;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::source::{Sources, Span};
use serde::Deserialize;
use serde_yaml::Value;

use crate::commands;
use crate::workbench::View;

/// Lessons get passed around, so none may write a file or take over the terminal.
const OFF_LIMITS: [&str; 8] = ["save", "export", "edit", "recover", "learn", "tui", "line", "quit"];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a lesson, with a `title` and `steps`")]
pub struct Lesson {
    pub title: String,
    #[serde(default)]
    pub summary: String,
    pub(super) steps: Vec<Step>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a step, with something to `say`")]
pub(super) struct Step {
    /// A spec to start afresh on. With neither this nor `demo`, the step goes on from the last.
    pub spec: Option<String>,
    /// A demo to start afresh on: `NAME` or `NAME INSTANCE`.
    pub demo: Option<String>,
    /// The panes to show beside the spec, from this step on. With none named, all are.
    pub panes: Option<Vec<View>>,
    /// Run as the step begins.
    #[serde(default)]
    pub run: Lines,
    pub say: String,
    pub task: Option<Task>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a task, with `ask`, `check` and `answer`")]
pub(super) struct Task {
    pub ask: String,
    pub check: Check,
    /// One way to pass.
    pub answer: Lines,
    pub hint: Option<String>,
    /// Said when it is passed.
    pub then: Option<String>,
}

/// A task is passed when all that is given here holds.
#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(default, deny_unknown_fields, expecting = "checks, such as `solutions: 3`")]
pub(super) struct Check {
    /// The line just typed ran this command.
    pub command: Option<String>,
    /// The line just typed is an expression with the same value as this one.
    pub equals: Option<String>,
    /// At least this many solutions have been stepped through.
    pub seen: usize,
    /// The stepping has run out of solutions.
    pub finished: bool,
    /// The optimum has been proved.
    pub optimal: bool,
    /// The decisions by hand have just ended in a conflict.
    pub conflict: bool,
    /// Propagation alone has settled this fact, such as `3 in s`, or ruled it out, as `!(3 in s)`.
    pub settled: Option<String>,
    /// The model with this number is in use.
    pub model: Option<usize>,
    /// Each of these levels has this representation.
    pub repr: BTreeMap<String, String>,
    /// True of the solution on show.
    pub current: Option<String>,
    /// True of every solution.
    pub every: Option<String>,
    /// How many solutions there are. With an objective, only the optimal ones count.
    pub solutions: Option<usize>,
}

/// What could be typed at the prompt, one entry a line: a block of text, or a list.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Lines(pub Vec<String>);

impl TryFrom<Value> for Lines {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let text = typed(value)?;
        for line in text.lines().filter(|line| commands::is_command(line)) {
            match commands::named_in(line) {
                None => return Err(format!("`{}` is not a command", line.trim())),
                Some(name) if OFF_LIMITS.contains(&name) => {
                    return Err(format!("a lesson may not run `:{name}`"));
                }
                Some(_) => {}
            }
        }
        Ok(Self(text.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect()))
    }
}

fn typed(value: Value) -> Result<String, String> {
    Ok(match value {
        Value::String(text) => text,
        Value::Number(number) => number.to_string(),
        Value::Bool(truth) => truth.to_string(),
        Value::Sequence(lines) => {
            lines.into_iter().map(typed).collect::<Result<Vec<_>, _>>()?.join("\n")
        }
        _ => return Err("expected lines to type; put any with `{` or `: ` in quotes".to_owned()),
    })
}

impl Step {
    /// Whether the task's own answer runs this command.
    pub(super) fn expects(&self, command: &str) -> bool {
        let mut answer = self.task.iter().flat_map(|task| &task.answer.0);
        answer.any(|line| commands::named_in(line) == Some(command))
    }

    pub(super) fn starts_afresh(&self) -> bool {
        self.spec.is_some() || self.demo.is_some()
    }
}

impl Lesson {
    /// An error points into `sources`.
    pub fn read(name: &str, text: &str, sources: &mut Sources) -> Result<Self, Diagnostic> {
        let file = sources.add(name, text);
        let lesson: Self = serde_yaml::from_str(text).map_err(|error| {
            let message = error.to_string();
            let message = message.split(" at line ").next().unwrap_or_default();
            let start = error.location().map_or(0, |place| place.index());
            let rest = text.get(start..).and_then(|rest| rest.lines().next());
            let bytes = rest.map_or(0..0, |rest| start..start + rest.len());
            Diagnostic::error(without_path(message)).at(Span::new(file, bytes), "")
        })?;
        match lesson.fault() {
            Some(fault) => Err(Diagnostic::error(format!("{name}: {fault}"))),
            None => Ok(lesson),
        }
    }

    fn fault(&self) -> Option<String> {
        if self.steps.is_empty() {
            return Some("a lesson needs at least one step".to_owned());
        }
        (1..).zip(&self.steps).find_map(|(number, step)| {
            if step.spec.is_some() && step.demo.is_some() {
                return Some(format!("step {number} has both a `spec` and a `demo`"));
            }
            let check = &step.task.as_ref()?.check;
            let unknown = check.command.as_ref().filter(|it| commands::named_in(it).is_none());
            match unknown {
                Some(it) => {
                    Some(format!("step {number} checks for `{it}`, which is not a command"))
                }
                None if *check == Check::default() => Some(format!("step {number} checks nothing")),
                None => None,
            }
        })
    }
}

/// The message without serde's `steps[0].task: `, which counts from 0 where a lesson does from 1.
fn without_path(message: &str) -> &str {
    let rest = message.split_once(": ").filter(|(path, _)| path.starts_with("steps["));
    rest.map_or(message, |(_, rest)| rest)
}
