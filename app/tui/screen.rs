//! All that the full screen remembers.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::layout;
use super::list::{List, Rows};
use super::panes::{Id, Panes};
use super::prompt::Prompt;
use super::search::{Search, Seek};
use super::selection::Selection;
use crate::prompt::{History, highlight};
use crate::text::{Line, Role};
use crate::workbench::{Request, Snapshot};

/// Work that ends sooner than this is never shown as work, and the spinner turns at this rate.
pub(super) const PULSE: Duration = Duration::from_millis(100);

pub(super) const FIRST_TABS: [Id; 6] =
    [Id::Spec, Id::Refinement, Id::Solution, Id::Ast, Id::Clauses, Id::Flat];

/// What the screen cannot do itself.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Run(String),
    Cancel,
    Suspend,
    Leave(Request),
}

pub(super) struct Screen {
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) panes: Panes,
    pub(super) lists: [List; Id::ALL.len()],
    pub(super) prompt: Prompt,
    /// The pane that has the keys when no popup is open. With none, the prompt has them.
    pub(super) focus: Option<Id>,
    pub(super) popup: Option<Id>,
    /// The stages, the one last asked for first. A slot shows the first of its tabs among them.
    /// The Solver is here only once it is asked for, and so in a lesson is whatever it leaves out.
    pub(super) recent: Vec<Id>,
    pub(super) is_zoomed: bool,
    /// Never all of the stages.
    pub(super) hidden: Vec<Id>,
    pub(super) selection: Option<Selection>,
    pub(super) search: Option<Search>,
    pub(super) seek: Option<Seek>,
    pub(super) work: Option<Work>,
    /// While playing, when the next solution is due.
    pub(super) playing: Option<Instant>,
    /// A few words in place of the key bar, until the next key.
    pub(super) notice: Option<Line>,
    /// Where the panes and their tabs were last drawn, the topmost last.
    pub(super) targets: Vec<(Rect, Id)>,
    pub(super) effects: Vec<Effect>,
    /// Whether the last reply is whole, so that the next takes its place.
    pub(super) is_reply_whole: bool,
}

/// What the workbench is busy with.
pub(super) struct Work {
    pub(super) start: Instant,
    pub(super) elapsed: Duration,
    pub(super) progress: String,
}

impl Screen {
    pub(super) fn new(snapshot: Arc<Snapshot>, history: History) -> Self {
        let mut screen = Self {
            snapshot,
            panes: Panes::default(),
            lists: Default::default(),
            prompt: Prompt::new(history),
            focus: None,
            popup: None,
            recent: FIRST_TABS.into(),
            is_zoomed: false,
            hidden: vec![],
            selection: None,
            search: None,
            seek: None,
            work: None,
            playing: None,
            notice: None,
            targets: vec![],
            effects: vec![],
            is_reply_whole: true,
        };
        screen.update_panes(true);
        screen.rewind();
        screen.keep_to_the_lesson();
        if screen.snapshot.trail.position.is_some() {
            screen.bring_forward(Id::Solution);
        }
        screen
    }

    pub(super) fn has_effects(&self) -> bool {
        !self.effects.is_empty()
    }

    pub(super) fn take_effects(&mut self) -> Vec<Effect> {
        std::mem::take(&mut self.effects)
    }

    /// The pane that has the keys, unless the prompt has.
    pub(super) fn active(&self) -> Option<Id> {
        self.popup.or(self.focus)
    }

    /// The cursor's row, if the pane has any rows.
    pub(super) fn cursor(&self, id: Id) -> Option<usize> {
        Some(self.lists[id as usize].cursor.min(self.panes[id].count().checked_sub(1)?))
    }

    /// Lends a pane's list, with its rows as a search marks them.
    pub(super) fn with_rows<T>(&mut self, id: Id, work: impl FnOnce(&mut List, &Rows) -> T) -> T {
        let (pane, search) =
            (&self.panes[id], self.search.as_ref().filter(|search| search.pane == id));
        let row =
            |index| search.into_iter().fold(pane.row(index), |row, search| search.marked(row));
        work(
            &mut self.lists[id as usize],
            &Rows {
                count: pane.count(),
                row: &row,
                extent: &|row| pane.extent(row),
                look: &self.snapshot.look,
            },
        )
    }

    pub(super) fn run(&mut self, line: String) {
        let leads = ["› "].into_iter().chain(std::iter::repeat("  "));
        let typed = leads
            .zip(line.lines())
            .map(|(lead, part)| Line::new(Role::Accent, lead).then(highlight(part)));
        self.panes.log.echo(typed.collect());
        self.effects.push(Effect::Run(line));
        self.start_work();
    }

    pub(super) fn open(&mut self, popup: Id) {
        match popup {
            _ if self.popup == Some(popup) => {}
            Id::Log => {
                self.lists[popup as usize].start_at(self.panes.log.reply_start().saturating_sub(1))
            }
            Id::Demos => self.search_demos(String::new()),
            _ => self.link(popup),
        }
        self.popup = Some(popup);
    }

    pub(super) fn search_demos(&mut self, query: String) {
        self.panes.demos.search(query);
        self.lists[Id::Demos as usize].start_at(0);
    }

    /// Hides the pane that has the keys, and passes them on.
    pub(super) fn hide(&mut self) {
        let mut shown = layout::GROUPS.to_vec();
        shown.retain(|tabs| !self.hidden.contains(&tabs[0]) && self.recent.contains(&tabs[0]));
        let own = shown.iter().find(|tabs| self.focus.is_some_and(|id| tabs.contains(&id)));
        if let Some(tabs) = own.filter(|_| shown.len() > 1) {
            self.hide_only(
                [&self.hidden, *tabs].concat(),
                "Its digit brings it back, and `M` all of them.",
            );
        }
    }

    pub(super) fn switch_layout(&mut self) {
        self.is_zoomed = false;
        match self.hidden.is_empty() {
            true => self.hide_only(
                layout::FOR_TEACHING.into(),
                "For modelling: the spec and its solution.",
            ),
            false => self.hide_only(vec![], "For teaching: every stage."),
        }
    }

    fn hide_only(&mut self, hidden: Vec<Id>, notice: &str) {
        self.recent.sort_by_key(|id| hidden.contains(id));
        self.focus = self.focus.map(|id| if hidden.contains(&id) { self.recent[0] } else { id });
        (self.hidden, self.notice) = (hidden, Some(Line::prose(Role::Muted, notice)));
    }

    /// A hidden pane is shown again.
    pub(super) fn bring_forward(&mut self, id: Id) {
        let own = layout::GROUPS.into_iter().find(|tabs| tabs.contains(&id)).unwrap_or_default();
        self.hidden.retain(|hidden| !own.contains(hidden));
        if Id::STAGES.contains(&id) {
            self.recent.retain(|stage| *stage != id);
            self.recent.insert(0, id);
        }
    }

    /// Makes the cursor's row the selection.
    pub(super) fn select_in(&mut self, id: Id) {
        if Id::STAGES.contains(&id) || matches!(id, Id::Steps | Id::Cells) {
            self.select(self.cursor(id).and_then(|row| self.panes[id].selection(row)), Some(id));
        }
    }

    pub(super) fn select(&mut self, selection: Option<Selection>, source: Option<Id>) {
        self.selection = selection;
        for id in Id::STAGES {
            match source {
                // The cursor shows it there, except for a piece of a line of source.
                Some(source) if source == id => {
                    self.panes[id].link(selection.filter(|_| id == Id::Spec));
                }
                _ => self.link(id),
            }
        }
    }

    fn link(&mut self, id: Id) {
        if let Some(row) = self.panes[id].link(self.selection) {
            self.lists[id as usize].reveal(row);
        }
    }
}
