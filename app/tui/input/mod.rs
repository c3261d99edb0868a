//! What keys, clicks and pasted text do to the screen.

mod mouse;
mod query;

use std::time::Instant;

use crossterm::event::{Event, KeyEvent, KeyEventKind};
use itertools::Itertools;

use super::keys::{self, Action, Scope};
use super::panes::{Id, Response};
use super::screen::{Effect, Screen};
use super::search::{Search, Seek};
use crate::text::{Line, Role, harmless};
use crate::workbench::Request;
use crate::{reference, theme};

impl Screen {
    pub(super) fn input(&mut self, input: Event) {
        match input {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key),
            Event::Mouse(mouse) => self.use_mouse(mouse),
            Event::Paste(text) => self.write(&text),
            _ => {}
        }
    }

    /// The scopes whose keys work now, the first to be tried first.
    pub(super) fn scopes(&self) -> Vec<Scope> {
        match self.active() {
            None if self.prompt.is_empty() => {
                vec![Scope::EmptyPrompt, Scope::Anywhere, Scope::Prompt]
            }
            None => vec![Scope::Prompt, Scope::Anywhere],
            Some(id) if id.is_popup() => vec![Scope::Only(id), Scope::Lists, Scope::Anywhere],
            Some(id) => vec![Scope::Only(id), Scope::Panes, Scope::Lists, Scope::Anywhere],
        }
    }

    fn press(&mut self, key: KeyEvent) {
        let was_warned = self.notice.take() == Some(quit_warning());
        let was_playing = self.playing.take().is_some();
        let query = self.query().map(str::to_owned);
        let is_picking = self.popup == Some(Id::Demos);
        match (keys::letter(key), keys::action(&self.scopes(), key)) {
            (Some(':'), _) if is_picking && query.as_deref() == Some("") => {
                self.perform(Action::Begin(":"))
            }
            (Some(letter), _) if query.is_some() => self.write(&letter.to_string()),
            (Some(letter), None) if self.active().is_none() => self.write(&letter.to_string()),
            (_, None) => query.into_iter().for_each(|query| self.edit_query(query, key)),
            (_, Some(Action::Submit | Action::Choose | Action::Right))
                if query.is_some() && !is_picking =>
            {
                self.end_search()
            }
            (_, Some(Action::Interrupt)) if was_warned => self.perform(Action::Quit),
            // These keys were pressed only to stop the playing.
            (_, Some(Action::Play | Action::Back | Action::Interrupt))
                if was_playing && self.work.is_none() => {}
            (_, Some(action)) => self.perform(action),
        }
    }

    fn write(&mut self, text: &str) {
        if let Some(query) = self.query() {
            return self
                .set_query(format!("{query}{}", harmless(text.trim_end_matches(['\r', '\n']))));
        }
        (self.popup, self.focus) = (None, None);
        self.prompt.write(text, &self.snapshot);
    }

    fn perform(&mut self, action: Action) {
        self.end_search();
        match action {
            Action::Run(line) => self.run(line.to_owned()),
            Action::Begin(start) => self.begin(start),
            Action::Explain => self.explain(),
            Action::Show(id) if self.popup == Some(id) => self.popup = None,
            Action::Show(id) if id.is_popup() => self.open(id),
            Action::Show(id) => self.enter(id),
            Action::Cycle(direction) => self.cycle(direction),
            Action::Submit if self.focus.is_some() => self.run(String::new()),
            Action::Submit => self.prompt.submit().into_iter().for_each(|line| self.run(line)),
            Action::Complete(direction) => self.prompt.complete(direction, &self.snapshot),
            Action::Recall => self.prompt.search_history(),
            Action::Edit(edit) => self.prompt.edit(edit, &self.snapshot),
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Hide => self.hide(),
            Action::Layout => self.switch_layout(),
            Action::Play => self.playing = Some(Instant::now()),
            Action::Theme => {
                self.run(format!(":theme {}", theme_after(self.snapshot.look.theme_name())))
            }
            Action::Back | Action::Interrupt if self.work.is_some() => {
                self.effects.push(Effect::Cancel)
            }
            Action::Interrupt if self.active().is_none() && !self.prompt.is_empty() => {
                self.prompt.clear()
            }
            Action::Interrupt if self.active().is_none() => self.notice = Some(quit_warning()),
            Action::Back | Action::Interrupt => self.go_back(),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit => self.effects.extend([Effect::Cancel, Effect::Leave(Request::Quit)]),
            _ => match (self.active(), action) {
                (Some(id), _) => self.perform_in(id, action),
                (None, Action::Move(direction)) => self.prompt.travel(direction, &self.snapshot),
                (None, _) => {}
            },
        }
    }

    pub(super) fn begin(&mut self, start: &str) {
        self.popup = None;
        self.prompt.clear();
        self.write(start);
    }

    /// Help on the word at the cursor or, with none, on the keys.
    fn explain(&mut self) {
        let (editor, stages) = (&self.prompt.editor, &self.snapshot.stages);
        let word = match (self.active(), self.selection) {
            (None, _) => reference::word_at(editor.text(), editor.before().len())
                .map(|bytes| &editor.text()[bytes]),
            (Some(id), Some(selection)) if !id.is_popup() && self.snapshot.broken.is_none() => {
                reference::main_word(&stages.spec, &stages.sources, selection.span)
            }
            _ => None,
        };
        match word.filter(|word| !reference::look_up(word).is_empty()) {
            Some(word) => self.run(format!(":help {word}")),
            None => self.perform(Action::Show(Id::Help)),
        }
    }

    /// Undoes the innermost thing that is open.
    fn go_back(&mut self) {
        let has_closed = self.seek.take().is_some()
            || self.search.take().is_some()
            || self.popup.take().is_some()
            || self.focus.take().is_some()
            || self.prompt.dismiss();
        if !has_closed {
            self.is_zoomed = false;
            self.panes.log.dismiss();
            self.select(None, None);
        }
    }

    /// The selection stays, so that it can be followed from pane to pane.
    fn enter(&mut self, id: Id) {
        (self.popup, self.focus) = (None, Some(id));
        self.prompt.dismiss();
        self.bring_forward(id);
        if self.selection.is_none() {
            self.select_in(id);
        }
    }

    fn cycle(&mut self, direction: isize) {
        let lesson = (self.panes[Id::Lesson].count() > 0).then_some(Id::Lesson);
        let order = Id::STAGES
            .into_iter()
            .filter(|id| self.recent.contains(id) && !self.hidden.contains(id))
            .chain(lesson)
            .collect_vec();
        let next = match order.iter().position(|id| Some(*id) == self.focus) {
            Some(now) => {
                order[(now as isize + direction).rem_euclid(order.len() as isize) as usize]
            }
            None if direction > 0 => self.recent[0],
            None => order[order.len() - 1],
        };
        self.enter(next);
    }

    fn perform_in(&mut self, id: Id, action: Action) {
        let Some(row) = self.cursor(id) else { return };
        let last = self.panes[id].count() - 1;
        match (self.panes[id].act(action, row), action) {
            (Response::Run(line), _) => {
                // A choice does not wait for the race that it was made from.
                if id.is_popup() && self.work.is_some() {
                    self.effects.push(Effect::Cancel);
                }
                self.popup = None;
                self.focus = self.focus.filter(|_| id != Id::Demos);
                return self.run(line);
            }
            (Response::MoveTo(row), _) => self.lists[id as usize].select(row),
            (_, Action::Move(lines)) if id.is_prose() => {
                self.with_rows(id, |list, rows| list.scroll(rows, lines))
            }
            (_, Action::Move(lines)) => self.with_rows(id, |list, rows| list.step(rows, lines)),
            (_, Action::Page(direction)) => {
                self.with_rows(id, |list, rows| list.page(rows, direction))
            }
            (_, Action::First) => self.lists[id as usize].select(0),
            (_, Action::Last) => self.lists[id as usize].select(last),
            (_, Action::Search) => {
                self.search =
                    Some(Search { pane: id, wanted: String::new(), typing_from: Some(row) });
                return;
            }
            (_, Action::Seek(direction)) => {
                self.seek = Some(Seek::new(id, row as isize + direction, direction));
                return;
            }
            (_, Action::Toggle | Action::Pin) => return,
            _ => {}
        }
        if let Some(now) = self.cursor(id).filter(|now| *now != row) {
            self.panes[id].point(now, None);
        }
        self.select_in(id);
    }
}

fn theme_after(current: &str) -> String {
    let names = theme::names();
    let next = names.iter().position(|name| name == current).map_or(0, |position| position + 1);
    names[next % names.len()].clone()
}

fn quit_warning() -> Line {
    Line::prose(Role::Warning, "Press `Ctrl-C` again to quit.")
}
