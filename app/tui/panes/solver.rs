//! The Solver pane: a search, moment by moment, with the reasons for the one under the cursor.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use essence_lang::source::Sources;
use essence_sat::{Board, Cause, Happening, Moment, Trace};

use super::{Pane, Response, dotted};
use crate::commands::story;
use crate::picture::partial;
use crate::text::{Line, Role, Text, fit, grouped};
use crate::tui::keys::Action;
use crate::tui::row::{Flow, Row};
use crate::tui::selection::{Link, Origin, Selection};
use crate::workbench::{Purpose, Snapshot, Story};

/// More reasons than this would not fit in any pane.
const MOST_REASONS: usize = 30;

#[derive(Default)]
pub(super) struct Solver {
    story: Option<Story>,
    sources: Sources,
    /// The moment on show. Those after it are still to come.
    now: usize,
    /// The first row of each origin.
    origins: HashMap<Origin, usize>,
    link: Link,
    /// The partial solution, and the moment that it was worked out for.
    boards: RefCell<Option<(usize, Vec<Board>)>>,
}

fn origin(moment: &Moment) -> Origin {
    if let Cause::Source(span, constraint) = moment.cause {
        (span, constraint)
    } else {
        Origin::default()
    }
}

/// What a moment that needs no reasons means.
fn remark(moment: &Moment, is_by_hand: bool) -> &'static str {
    match moment.kind {
        Happening::Assumption if is_by_hand => "Your decision. `:undo` takes it back.",
        Happening::Assumption => {
            "This is taken to hold for one question, as a bound on the objective is."
        }
        Happening::Decision if moment.text.starts_with("not to rely") => {
            "Nothing more is forced, so the solver guesses. The clauses must now hold without this gate."
        }
        Happening::Decision => "Nothing more is forced, so the solver guesses.",
        Happening::Learning(_) => {
            "The conflict needed each of these to be false. As a clause, they keep it from happening again."
        }
        Happening::Backjump => {
            "Later decisions are undone, back to where the clause has just one literal open."
        }
        Happening::Restart => {
            "The solver drops its latest decisions, and keeps all that it has learnt."
        }
        Happening::Solution => "Every variable has a value, and there is no conflict.",
        Happening::Refutation => {
            "The last conflict rests on no decision, so there is nothing to undo."
        }
        _ => "",
    }
}

impl Solver {
    fn trace(&self) -> Option<&Trace> {
        Some(&self.story.as_ref()?.trace)
    }

    fn moments(&self) -> &[Moment] {
        self.trace().map_or(&[], |trace| &trace.moments)
    }

    fn is_by_hand(&self) -> bool {
        self.story.as_ref().is_some_and(|story| story.purpose == Purpose::ByHand)
    }
}

impl Pane for Solver {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        let story = snapshot.answers.story.clone();
        let address = |story: &Option<Story>| story.as_ref().map(|it| Arc::as_ptr(&it.trace));
        if address(&story) == address(&self.story) {
            return None;
        }
        *self = Self { story, sources: snapshot.stages.sources.clone(), ..Self::default() };
        self.origins = self.moments().iter().map(origin).zip(0..self.count()).rev().collect();
        Some(self.first_row())
    }

    /// A search is stepped through from its start, and a decision by hand is seen at its end.
    fn first_row(&self) -> usize {
        if self.is_by_hand() { self.count().saturating_sub(1) } else { 0 }
    }

    fn count(&self) -> usize {
        self.moments().len()
    }

    fn row(&self, row: usize) -> Row {
        let moment = &self.moments()[row];
        let dim = |line: Line| if row > self.now { fit::recast(&line, Role::Muted) } else { line };
        let (gutter, tail) = (dim(story::gutter(moment)), story::tag(moment, &self.sources));
        let shown = Row { gutter, tail, flow: Flow::List, ..dim(story::body(moment)).into() };
        shown.linked(self.link.has(origin(moment)))
    }

    fn note(&self) -> Line {
        let Some(trace) = self.trace().filter(|_| !self.is_by_hand()) else {
            return Line::default();
        };
        let is_learning = |moment: &&Moment| matches!(moment.kind, Happening::Learning(_));
        let so_far = trace.moments.iter().take(self.now + 2).filter(is_learning).count();
        let conflicts =
            format!("conflict {} of {}", grouped(so_far), grouped(trace.tally.conflicts as usize));
        dotted([Line::new(Role::Muted, if trace.tally.conflicts > 0 { &conflicts } else { "" })])
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let Some(trace) = self.trace() else { return vec![] };
        let moment = &trace.moments[row];
        let mut lines: Text = story::culprit(moment.cause, &self.sources).into_iter().collect();
        let link = |reason| story::placed_link(&reason, moment.cause, &self.sources);
        match moment.kind {
            Happening::Propagation => lines.extend(trace.reasons(row).take(MOST_REASONS).map(link)),
            // From the conflict backwards, since the pane may have room for only the first few.
            Happening::Conflict => {
                let mut chain = trace.reasons(row).rev().take(MOST_REASONS);
                lines.extend(chain.next().map(link));
                lines
                    .extend(chain.map(|it| story::placed_link(&it, Cause::Nothing, &self.sources)));
            }
            _ => lines.push(Line::prose(Role::Plain, remark(moment, self.is_by_hand()))),
        }
        let gates =
            trace.clause(row).into_iter().flatten().filter_map(|it| trace.formula.definition(it));
        let gates =
            gates.filter(|_| matches!(moment.kind, Happening::Learning(_))).take(MOST_REASONS);
        lines.extend(gates.map(|meaning| Line::new(Role::Muted, format!("where {meaning}"))));
        let hang =
            if matches!(moment.kind, Happening::Propagation | Happening::Conflict) { 2 } else { 0 };
        lines.iter().flat_map(|line| fit::wrapped(line, width, hang)).collect()
    }

    fn picture(&self, width: usize) -> Text {
        let Some(trace) = self.trace() else { return vec![] };
        let mut known = self.boards.borrow_mut();
        known.take_if(|(moment, _)| *moment != self.now);
        let moment = (self.count() > 0).then_some(self.now);
        partial::boards(&known.get_or_insert_with(|| (self.now, trace.boards(moment))).1, width)
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of(origin(&self.moments()[row]))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.link = Link::new(selection, self.origins.keys().copied());
        // The cursor is the moment on show, which a selection elsewhere should not move.
        None
    }

    fn point(&mut self, row: usize, _: Option<usize>) {
        self.now = row;
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        let is_conflict = |row: &usize| self.moments()[*row].kind == Happening::Conflict;
        Response::MoveTo(match action {
            Action::Right => (row + 1).min(self.count() - 1),
            Action::Left => row.saturating_sub(1),
            Action::Leap(1) => {
                (row + 1..self.count()).find(is_conflict).unwrap_or(self.count() - 1)
            }
            Action::Leap(_) => (0..row).rfind(is_conflict).unwrap_or(0),
            _ => return Response::Nothing,
        })
    }
}
