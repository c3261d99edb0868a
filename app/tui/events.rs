//! What the workbench's events and the clock do to the screen.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::panes::Id;
use super::screen::{Effect, FIRST_TABS, PULSE, Screen, Work};
use super::search::Sought;
use crate::text::{Line, Role};
use crate::workbench::{Event, Outcome, Purpose, Request, Snapshot, View};

const PLAYING_PACE: Duration = Duration::from_millis(600);

impl Screen {
    pub(super) fn hear(&mut self, event: Event) {
        match event {
            Event::Reply(text) | Event::Problem(text) => self.reply(text),
            Event::Progress(progress) => self.start_work().progress = progress,
            Event::Snapshot(snapshot) => self.take_in(snapshot),
            Event::Finished(outcome) => self.finish(outcome),
            Event::Reloaded(text) => {
                self.reply(text);
                self.finish(Outcome::default());
            }
        }
    }

    pub(super) fn reply(&mut self, text: Vec<Line>) {
        if std::mem::take(&mut self.is_reply_whole) {
            self.panes.log.dismiss();
        }
        self.panes.log.add(text);
    }

    pub(super) fn start_work(&mut self) -> &mut Work {
        let start = Instant::now();
        self.work.get_or_insert(Work { start, elapsed: Duration::ZERO, progress: String::new() })
    }

    fn finish(&mut self, outcome: Outcome) {
        (self.work, self.is_reply_whole) = (None, true);
        let trail = &self.snapshot.trail;
        let is_at_end = trail.exhausted.is_some()
            && trail.position.is_none_or(|at| at + 1 == trail.found.len());
        self.playing = self.playing.filter(|_| !outcome.failed && !is_at_end);
        match outcome.request {
            None | Some(Request::FullScreen) => {}
            Some(Request::Show(view)) => self.present(view),
            Some(Request::Offer(line)) => self.begin(&line),
            Some(request) => self.effects.push(Effect::Leave(request)),
        }
    }

    /// A command leaves the keys where they were, unless it opens something to choose from or
    /// to step through.
    fn present(&mut self, view: View) {
        let id = Id::of(view);
        if id.is_popup() {
            self.open(id);
        } else {
            self.bring_forward(id);
            let is_search = self
                .snapshot
                .answers
                .story
                .as_ref()
                .is_some_and(|it| it.purpose != Purpose::ByHand);
            self.focus =
                if id == Id::Solver && is_search { Some(id) } else { self.focus.and(Some(id)) };
            if id == Id::Solver {
                self.select_in(id);
            }
        }
    }

    fn take_in(&mut self, snapshot: Arc<Snapshot>) {
        let old = std::mem::replace(&mut self.snapshot, snapshot.clone());
        let is_revised = old.revision != snapshot.revision;
        if is_revised {
            self.seek = None;
            self.select(None, None);
            self.popup = self.popup.filter(|popup| {
                !matches!(popup, Id::Steps | Id::Cells | Id::Diff | Id::Representations)
            });
        }
        self.update_panes(is_revised);
        if (&old.stages.title, old.loads) != (&snapshot.stages.title, snapshot.loads) {
            self.rewind();
        }
        let panes =
            |seen: &Snapshot| seen.lesson.as_ref().map(|page| (page.step, page.panes.clone()));
        if panes(&old) != panes(&snapshot) || old.loads != snapshot.loads {
            self.keep_to_the_lesson();
        }
        if snapshot.answers.story.is_none() && old.answers.story.is_some() {
            self.recent.retain(|id| *id != Id::Solver);
            self.focus = self.focus.filter(|id| *id != Id::Solver);
        }
        let progress = |seen: &Snapshot| (seen.trail.position, seen.trail.is_unsatisfiable());
        let has_stepped = progress(&snapshot) != (None, false)
            && (is_revised || progress(&old) != progress(&snapshot));
        // Someone who is watching the clauses, or a zoomed pane, is left to watch.
        let is_watching =
            self.recent[0] == Id::Clauses || (self.is_zoomed && old.trail.position.is_some());
        if has_stepped
            && !is_watching
            && self.focus.is_none_or(|focus| focus == Id::Spec && !self.is_zoomed)
        {
            self.bring_forward(Id::Solution);
        }
        // The search that was watched has led to this solution, so the story is over.
        if self.focus == Some(Id::Solver) && old.trail.position != snapshot.trail.position {
            self.bring_forward(Id::Solution);
            self.focus = Some(Id::Solution);
        }
        let is_racing = |seen: &Snapshot| {
            seen.answers.comparison.iter().any(|it| matches!(&*it.verdict, "waiting" | "running"))
        };
        if is_racing(&snapshot) && !is_racing(&old) {
            self.open(Id::Comparison);
        }
    }

    /// Puts away the panes that a lesson has not explained yet, or brings them all back after one.
    pub(super) fn keep_to_the_lesson(&mut self) {
        let named = self.snapshot.lesson.as_ref().and_then(|page| page.panes.as_ref());
        let named = named.map(|views| views.iter().map(|view| Id::of(*view)).collect::<Vec<_>>());
        let is_shown =
            |id: &Id| *id == Id::Spec || named.as_ref().is_none_or(|named| named.contains(id));
        let all = self.recent.iter().copied().chain(FIRST_TABS).unique();
        self.recent = all.filter(is_shown).collect();
        self.hidden.retain(|_| named.is_none());
        self.focus = self.focus.filter(|id| *id == Id::Lesson || self.recent.contains(id));
    }

    /// Shows another spec from its start.
    pub(super) fn rewind(&mut self) {
        if !self.is_zoomed && self.focus.is_none() {
            self.recent = FIRST_TABS.into();
        }
        for id in Id::ALL.into_iter().filter(|id| !id.is_prose() && *id != Id::Demos) {
            self.lists[id as usize].start_at(self.panes[id].first_row());
        }
    }

    pub(super) fn update_panes(&mut self, is_revised: bool) {
        for id in Id::ALL {
            if let Some(row) = self.panes[id].update(&self.snapshot, is_revised) {
                self.lists[id as usize].reveal(row);
            }
        }
    }

    /// Does what is due. It is called before each frame.
    pub(super) fn tick(&mut self, is_busy: bool, now: Instant) {
        if is_busy {
            self.start_work();
        }
        if let Some(work) = &mut self.work {
            work.elapsed = now.saturating_duration_since(work.start);
        }
        if self.work.is_none() && self.playing.is_some_and(|due| due <= now) {
            self.playing = Some(now + PLAYING_PACE);
            self.run(":next".to_owned());
        }
        let Some(mut seek) = self.seek.take() else { return };
        let id = seek.pane;
        let search = self.search.as_ref().filter(|search| search.pane == id);
        self.notice = match seek.advance(&self.panes[id], search) {
            Sought::At(row) => {
                self.lists[id as usize].reveal(row);
                if search.is_some() {
                    self.select_in(id);
                }
                None
            }
            Sought::Nowhere => Some(Line::new(Role::Warning, "Nothing was found.")),
            Sought::NotYet(share) => {
                self.seek = Some(seek);
                Some(Line::new(Role::Muted, format!("Searching, {share}%")))
            }
        };
    }

    /// How soon it needs another frame if nothing else happens.
    pub(super) fn next_tick(&self) -> Option<Duration> {
        match self.playing {
            _ if self.seek.is_some() => Some(Duration::ZERO),
            _ if self.work.is_some() => Some(PULSE),
            due => Some(due?.saturating_duration_since(Instant::now())),
        }
    }
}
