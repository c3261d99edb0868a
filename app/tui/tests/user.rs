//! Someone at a screen that has a real workbench behind it, and no terminal.

use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use crossterm::event::{
    Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use essence_sat::Options;
use itertools::Itertools;
use ratatui::backend::TestBackend;

use crate::prompt::History;
use crate::theme::{Depth, Look};
use crate::tui::keys;
use crate::tui::screen::{Effect, Screen};
use crate::workbench::{Document, Event, Front, Settings, Source};
use crate::worker::{Start, Worker};

pub(super) struct User {
    worker: Worker,
    events: Receiver<Event>,
    pub(super) screen: Screen,
    pub(super) size: (u16, u16),
}

impl User {
    pub(super) fn opening(spec: &str, size: (u16, u16)) -> Self {
        let look = Look::new("dark", Depth::Full, false).unwrap();
        let worker = Worker::start(Settings {
            look,
            options: Options::default(),
            tuning: Default::default(),
            time_limit: None,
        })
        .unwrap();
        let (sender, events) = mpsc::channel();
        worker.listen(move |event| drop(sender.send(event)));
        let screen = Screen::new(worker.snapshot(), History::kept_in(None));
        let spec = Some(Source::built_in("spec.essence", spec));
        worker.queue(Start::Open(Document { spec, ..Document::default() }.into()), Front::Screen);
        let mut user = Self { worker, events, screen, size };
        user.wait();
        user
    }

    fn wait(&mut self) {
        for event in &self.events {
            let is_last = matches!(event, Event::Finished(_));
            self.screen.hear(event);
            if is_last {
                break;
            }
        }
        self.frame();
    }

    /// Lines that would leave a draft or a file behind are dropped.
    pub(super) fn send(&mut self, input: Input) {
        self.screen.input(input);
        self.screen.tick(false, Instant::now());
        while self.screen.seek.is_some() {
            self.screen.tick(false, Instant::now());
        }
        for effect in self.screen.take_effects() {
            if let Effect::Run(line) = effect {
                let leaves_a_file =
                    [":pin", ":edit", ":learn"].iter().any(|name| line.starts_with(name));
                self.worker
                    .run(if leaves_a_file { ":stats".to_owned() } else { line }, Front::Screen);
                self.wait();
            }
        }
        self.frame();
    }

    /// Each word is the name of a key, or else text to type.
    pub(super) fn press(&mut self, words: &str) -> &mut Self {
        for word in words.split(' ') {
            let typed = || word.chars().map(|letter| KeyCode::Char(letter).into()).collect();
            let keys = key_named(word).map_or_else(typed, |key| vec![key]);
            keys.into_iter().for_each(|key| self.send(Input::Key(key)));
        }
        self
    }

    pub(super) fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) {
        self.send(Input::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
    }

    /// Clicks on the first character of the first place that shows the text.
    pub(super) fn click(&mut self, text: &str) -> &mut Self {
        let frame = self.frame();
        let (row, line) = frame.lines().find_position(|line| line.contains(text)).unwrap();
        let column = line[..line.find(text).unwrap()].chars().count();
        self.mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row as u16);
        self
    }

    pub(super) fn frame(&mut self) -> String {
        let mut terminal =
            ratatui::Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        let cells = terminal.draw(|frame| self.screen.draw(frame)).unwrap().buffer.content();
        let rows = cells.chunks(usize::from(self.size.0).max(1));
        rows.map(|row| row.iter().map(|cell| cell.symbol()).join("").trim_end().to_owned())
            .join("\n")
    }

    /// The frame as it would be if the solver took no time.
    pub(super) fn timeless(&mut self) -> String {
        let mut snapshot = (*self.screen.snapshot).clone();
        let instant = |found: &mut _| {
            std::sync::Arc::<essence_sat::Found>::make_mut(found).time = Default::default()
        };
        snapshot.trail.found.iter_mut().for_each(instant);
        self.screen.hear(Event::Snapshot(snapshot.into()));
        self.screen.panes.log.dismiss();
        self.frame()
    }

    pub(super) fn selected(&self) -> &str {
        self.screen.snapshot.stages.sources.slice(self.screen.selection.unwrap().span)
    }
}

pub(super) fn key_named(name: &str) -> Option<KeyEvent> {
    use KeyCode::*;
    let special = [
        Enter,
        Tab,
        BackTab,
        Esc,
        Backspace,
        Delete,
        Up,
        Down,
        Left,
        Right,
        Home,
        End,
        PageUp,
        PageDown,
        F(1),
        F(2),
    ];
    let codes = special.into_iter().chain((' '..='~').map(Char));
    let held = [KeyModifiers::NONE, KeyModifiers::CONTROL, KeyModifiers::ALT];
    let mut all =
        held.into_iter().cartesian_product(codes).map(|(held, code)| KeyEvent::new(code, held));
    all.find(|key| keys::name(*key).as_deref() == Some(name))
}
