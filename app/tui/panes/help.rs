//! The help, made from the tables of keys and of commands.

use itertools::Itertools;

use super::Pane;
use crate::commands::SECTIONS;
use crate::text::{Line, Role, fit};
use crate::tui::keys::{BINDINGS, Scope};
use crate::tui::row::Row;

const MARGIN: usize = 24;
const WELCOME: &str = "Type a statement to add it to the spec, an expression to evaluate it on the \
    solution, or a command. Select anything in a pane, by key or by mouse, and the other panes mark \
    what it became or came from.";

pub(super) struct Help(Vec<Row>);

fn heading(title: &str) -> [Row; 2] {
    [Row::default(), Line::new(Role::Heading, title).into()]
}

fn entry(name: String, meaning: &str) -> Row {
    let gutter = fit::left(Line::new(Role::Command, format!(" {name}  ")), MARGIN);
    Row { gutter, ..Row::prose(Line::prose(Role::Plain, meaning)) }
}

fn title(scope: Scope) -> String {
    match scope {
        Scope::Anywhere => "Anywhere".to_owned(),
        Scope::EmptyPrompt => "At an empty prompt".to_owned(),
        Scope::Prompt => "While typing".to_owned(),
        Scope::Panes => "In any pane".to_owned(),
        Scope::Lists => "In any pane or list".to_owned(),
        Scope::Only(id) => format!("In {}", id.title()),
    }
}

impl Default for Help {
    fn default() -> Self {
        let mut rows = vec![Row::prose(Line::plain(WELCOME))];
        for (scope, bindings) in &BINDINGS.iter().chunk_by(|binding| binding.scope) {
            rows.extend(heading(&title(scope)));
            rows.extend(bindings.map(|binding| {
                entry(binding.keys.iter().map(|(name, _)| name).join(" "), binding.help)
            }));
        }
        for section in SECTIONS {
            rows.extend(heading(section.title));
            rows.extend(
                section.commands.iter().map(|command| entry(command.synopsis(), command.summary)),
            );
        }
        Self(rows)
    }
}

impl Pane for Help {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn row(&self, row: usize) -> Row {
        self.0[row].clone()
    }
}
