//! The bottom row: the keys that work now, or the work in hand.

use std::collections::HashSet;

use ratatui::layout::{Margin, Rect};

use crate::text::{Line, Role, fit};
use crate::theme::Surface;
use crate::tui::canvas::Canvas;
use crate::tui::keys::{self, Action, Binding, Scope};
use crate::tui::panes::Id;
use crate::tui::screen::{PULSE, Screen, Work};

const SPINNER: [&str; 4] = ["◐", "◓", "◑", "◒"];
const ASCII_SPINNER: [&str; 4] = ["|", "/", "-", "\\"];

impl Screen {
    pub(super) fn draw_key_bar(&self, canvas: &mut Canvas, area: Rect) {
        canvas.tint(area, Surface::Bar);
        let area = area.inner(Margin::new(1, 0));
        if let Some(work) = self.work.as_ref().filter(|work| work.elapsed >= PULSE) {
            draw_work(canvas, area, work);
        } else if let Some(notice) = &self.notice {
            canvas.line(area, notice);
        } else if self.playing.is_some() {
            let sign = Line::new(Role::Accent, "▶ ");
            canvas.line(area, &sign.with(Role::Muted, "playing, until a key is pressed"));
        } else {
            self.draw_hints(canvas, area);
        }
    }

    /// The key for help, and as many of the others as fit.
    fn draw_hints(&self, canvas: &mut Canvas, area: Rect) {
        let is_help = |binding: &&Binding| binding.keys[0].1 == Action::Show(Id::Help);
        let (help, others): (Vec<_>, Vec<_>) = self.hinted().into_iter().partition(is_help);
        let help = help.first().map(|binding| self.hint_for(binding)).unwrap_or_default();
        let rest = canvas.line_at_end(area, &help);
        let hints = others.iter().map(|binding| canvas.look.spell_line(&self.hint_for(binding)));
        canvas.lines(rest, &fit::flowed(hints, 2, usize::from(rest.width).saturating_sub(2)));
    }

    /// The bindings that are worth a hint now, the most useful first.
    fn hinted(&self) -> Vec<&'static Binding> {
        let mut scopes = self.scopes();
        if scopes[0] == Scope::EmptyPrompt {
            scopes.retain(|scope| *scope != Scope::Prompt);
        }
        let mut taken = HashSet::new();
        let hinted = keys::within(&scopes).filter(|binding| {
            let (key, action) = binding.keys[0];
            let is_hidden = taken.contains(key) || (self.query().is_some() && key.len() == 1);
            let is_open = self.popup.is_some_and(|popup| action == Action::Show(popup));
            taken.extend(binding.keys.iter().map(|(key, _)| *key));
            !is_hidden && !is_open && !binding.hint.is_empty()
        });
        hinted.collect()
    }

    fn hint_for(&self, binding: &Binding) -> Line {
        let (key, action) = binding.keys[0];
        let is_passed = self.snapshot.lesson.as_ref().is_some_and(|page| page.passed);
        let goes_on = is_passed && action == Action::Submit && binding.scope != Scope::Prompt;
        hint(key, if goes_on { "go on" } else { binding.hint })
    }
}

fn draw_work(canvas: &mut Canvas, area: Rect, work: &Work) {
    let time = Line::new(Role::Muted, format!("  {:.1} s   ", work.elapsed.as_secs_f64()));
    let rest = canvas.line_at_end(area, &time.then(hint("Esc", "stop")));
    let frames = if canvas.look.ascii { ASCII_SPINNER } else { SPINNER };
    let frame = frames[(work.elapsed.as_millis() / PULSE.as_millis()) as usize % frames.len()];
    let doing = if work.progress.is_empty() { "working" } else { &work.progress };
    canvas.line(rest, &Line::new(Role::Accent, frame).with(Role::Plain, format!(" {doing}")));
}

fn hint(key: &str, meaning: &str) -> Line {
    Line::new(Role::Command, key).with(Role::Muted, format!(" {meaning}"))
}
