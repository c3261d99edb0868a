//! The picker of demos and lessons, which narrows as a search is typed.

use super::{Pane, Response, dotted};
use crate::demos::{self, Demo};
use crate::lessons::{self, BuiltIn};
use crate::text::{self, Line, Role, Text, fit};
use crate::tui::keys::Action;
use crate::tui::row::Row;

#[derive(Default)]
pub(in crate::tui) struct Picker {
    query: String,
    found: Vec<Item>,
    /// Which of the instances of the cursor's demo is chosen.
    instance: usize,
}

#[derive(Clone, Copy)]
enum Item {
    Demo(&'static Demo),
    Lesson(&'static BuiltIn),
}

impl Picker {
    pub(in crate::tui) fn query(&self) -> &str {
        &self.query
    }

    /// Lessons come first until a search is for something else.
    pub(in crate::tui) fn search(&mut self, query: String) {
        let wanted = query.to_lowercase();
        let matches = |it: &&BuiltIn| {
            let words = format!("lessons {} {} {}", it.number, it.lesson.title, it.lesson.summary)
                .to_lowercase();
            wanted.split_whitespace().all(|word| words.contains(word))
        };
        let taught = lessons::all().iter().filter(matches).map(Item::Lesson);
        let mut shown = demos::search(&query);
        if wanted.trim().is_empty() {
            shown.sort_by_key(|demo| demo.title.to_lowercase());
        }
        let shown = shown.into_iter().map(Item::Demo);
        let found = if "lessons".starts_with(wanted.trim()) {
            taught.chain(shown).collect()
        } else {
            shown.chain(taught).collect()
        };
        *self = Self { query, found, instance: 0 };
    }

    fn command(&self, item: Item) -> String {
        match item {
            Item::Lesson(it) => format!(":learn {}", it.name),
            Item::Demo(demo) if self.instance == 0 => format!(":demo {}", demo.name),
            Item::Demo(demo) => {
                format!(":demo {} {}", demo.name, demo.instances[self.instance].name)
            }
        }
    }

    fn preview(&self, demo: &Demo, width: usize) -> Text {
        let mut text = fit::wrapped(&Line::plain(&demo.description), width, 0);
        text.push(Line::default());
        text.extend(demo.instances.iter().enumerate().map(|(position, instance)| {
            let sign = if position == self.instance {
                Line::new(Role::Accent, "● ")
            } else {
                Line::new(Role::Muted, "○ ")
            };
            sign.then(dotted([
                Line::plain(&instance.name),
                Line::new(Role::Muted, &instance.answer),
            ]))
        }));
        let is_preamble = |line: &Line| line.to_string().starts_with('$');
        let spec = text::code(demo.spec.text).into_iter().skip_while(is_preamble);
        text.extend(spec.flat_map(|line| fit::wrapped(&line, width, 2)));
        text
    }
}

impl Pane for Picker {
    fn count(&self) -> usize {
        self.found.len()
    }

    fn row(&self, row: usize) -> Row {
        match self.found[row] {
            Item::Lesson(it) => {
                let gutter = Line::new(Role::Type, format!("Lesson {} ", it.number));
                let mark = if it.is_done() { " (done)" } else { "" };
                Row {
                    gutter,
                    ..Row::prose(Line::plain(&it.lesson.title).with(Role::Success, mark))
                }
            }
            Item::Demo(demo) => Line::plain(demo.title).into(),
        }
    }

    fn note(&self) -> Line {
        Line::new(Role::Muted, format!("{} found", self.found.len()))
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let command = Line::new(Role::Command, self.command(self.found[row]));
        let (aside, text) = match self.found[row] {
            Item::Lesson(it) => {
                (String::new(), fit::wrapped(&Line::plain(&it.lesson.summary), width, 0))
            }
            Item::Demo(demo) => (
                demo.csplib.map(|number| format!("CSPLib {number}")).unwrap_or_default(),
                self.preview(demo, width),
            ),
        };
        [fit::wrapped(&dotted([command, Line::new(Role::Muted, aside)]), width, 2), text].concat()
    }

    fn point(&mut self, _: usize, _: Option<usize>) {
        self.instance = 0;
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        match (action, self.found[row]) {
            (Action::Choose, item) => return Response::Run(self.command(item)),
            (Action::Right, Item::Demo(demo)) => {
                self.instance = (self.instance + 1) % demo.instances.len()
            }
            (Action::Left, _) => self.instance = self.instance.saturating_sub(1),
            _ => {}
        }
        Response::Nothing
    }
}
