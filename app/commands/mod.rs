//! The prompt's commands, in one table that feeds parsing, help and completion.
//!
//! To add a command, write its function and give it a row.

pub mod cells;
mod clauses;
mod compare;
pub mod diff;
mod draw;
mod editing;
mod examples;
mod export;
mod expression;
mod files;
mod forced;
mod front;
mod help;
mod input;
pub mod notation;
mod parameters;
pub mod passes;
mod refinement;
mod relax;
mod sizes;
mod solution;
mod solver;
mod spec;
mod stages;
mod stepping;
pub mod steps;
pub mod story;
mod table;
mod variety;
mod why;

pub use examples::demo as open_demo;
pub use expression::{needs_a_solution, read as read_expression};
pub use input::{
    continues, entries, find, first_word, ignores_edits, is_blank, is_command, named_in, only_path,
    run,
};
pub use spec::announce;
pub use table::SECTIONS;

use crate::workbench::{Done, Job, Workbench};

pub struct Section {
    pub title: &'static str,
    pub commands: &'static [Command],
}

pub struct Command {
    /// Without its colon.
    pub name: &'static str,
    /// Its arguments as help shows them: `SPEC [PARAMS]`.
    pub usage: &'static str,
    /// What each argument is, for completion.
    pub arguments: &'static [Argument],
    pub summary: &'static str,
    /// What `:help NAME` adds. Backticks mark things to type.
    pub details: &'static str,
    /// Takes the text after the name, trimmed.
    run: fn(&mut Workbench, &str, &mut Job) -> Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Path,
    /// The name of a `given`.
    Parameter,
    /// The `path` of one of the model's levels.
    Level,
    Representation,
    Theme,
    /// Any number of passes.
    Pass,
    Demo,
    /// A built-in lesson, or a move within the one that is under way.
    Lesson,
    /// A command's name, or one of [`topics`].
    Topic,
    /// The rest of the line.
    Expression,
    OneOf(&'static [&'static str]),
    Number,
}

pub fn all() -> impl Iterator<Item = &'static Command> {
    SECTIONS.iter().flat_map(|section| section.commands)
}

/// What `:help` explains besides commands.
pub fn topics() -> impl Iterator<Item = &'static str> {
    help::TOPICS.iter().map(|(name, _)| *name)
}

impl Command {
    /// `:load SPEC [PARAMS]`
    pub fn synopsis(&self) -> String {
        format!(":{} {}", self.name, self.usage).trim_end().to_owned()
    }
}
