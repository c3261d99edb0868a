//! The Solution pane: a picture of each variable, what changed, and what the step added.

use std::sync::Arc;

use essence_lang::instance::Instance;
use essence_lang::spec::Declaration;
use essence_sat::{Formula, Found, Method, Relaxation, Tuning};
use itertools::Itertools;

use super::{Pane, Response, clauses, dotted, plot};
use crate::commands::notation::forbidden;
use crate::picture::{Attempt, Drawing, Manner, Plan, Room, View};
use crate::text::{self, Line, Role, Text, fit};
use crate::theme::Surface;
use crate::tui::keys::Action;
use crate::tui::row::{Flow, Row};
use crate::tui::selection::{Link, Selection};
use crate::workbench::{Snapshot, Trail};

/// The rows that a figure leaves in view: for its title and a caption. The top row has the objective.
const AROUND_A_FIGURE: usize = 2;
/// A figure grows past its usual height only if it leaves so many, for the plot among other things.
const AROUND_A_LARGE_FIGURE: usize = 12;
/// A pane that gains or loses no more than this keeps its figure, so that vertices stay still.
const ROWS_OF_A_REPLY: usize = 2;
const COLUMNS_A_SCROLL: isize = 7;

#[derive(Default)]
pub(super) struct Pictures {
    instance: Option<Arc<Instance>>,
    formula: Option<Formula>,
    trail: Trail,
    tuning: Tuning,
    relaxation: Option<Arc<Relaxation>>,
    manner: Manner,
    plan: Arc<Plan>,
    /// For the solution on show. They are worked out when it is first drawn.
    attempts: Option<Vec<Attempt>>,
    is_ascii: bool,
    has_colour: bool,
    /// The height that figures were drawn for.
    figure_height: usize,
    settled_height: Option<usize>,
    /// How many columns of a wide grid have been scrolled past, and how many can be.
    scrolled: usize,
    spare_columns: usize,
    link: Link,
    /// The width that the entries were drawn for, unless they are out of date.
    drawn_for: Option<usize>,
    /// The bound that they show, which may change at any time.
    bound: Option<i64>,
    entries: Vec<Entry>,
    /// The most rows that a solution has needed, so that the pane does not jump at each step.
    essential: usize,
}

struct Entry {
    line: Line,
    /// The positions in the solution of the variables that it shows.
    variables: Vec<usize>,
}

impl From<Line> for Entry {
    fn from(line: Line) -> Self {
        Self { line, variables: vec![] }
    }
}

impl Pictures {
    fn redraw(&mut self, width: usize, figure_height: usize) {
        self.figure_height = figure_height;
        let pictures = self.pictures(width).unwrap_or_default();
        self.entries = match (&self.instance, self.trail.current()) {
            (Some(instance), Some(found)) => {
                let mut entries = pictures;
                let mut remarks = self.objective(instance, found).into_iter().collect_vec();
                if !self.plot_beside(&mut entries, width) {
                    remarks.extend(plot::objective(&self.trail, width));
                }
                remarks.extend(self.changes(instance, found));
                let gap = (!entries.is_empty() && !remarks.is_empty()).then(Line::default);
                let rest = gap.into_iter().chain(remarks).chain(self.blocking(instance, found));
                entries.extend(rest.map(Entry::from));
                entries
            }
            (Some(_), None) if let Some(relaxed) = &self.relaxation => {
                let proof = if relaxed.is_least { "the fewest" } else { "not proved fewest" };
                let cases = text::counted(relaxed.count, "case");
                let caption = Line::new(Role::Warning, format!("With {cases} given up, {proof}:"));
                [caption.into()].into_iter().chain(pictures).collect()
            }
            _ if self.trail.is_unsatisfiable() => {
                let advice = Line::prose(Role::Muted, "`:why` finds the conflict.");
                vec![Line::new(Role::Warning, "There is no solution. ").then(advice).into()]
            }
            _ => vec![],
        };
    }

    fn is_blocking(&self, row: usize) -> bool {
        row + 1 == self.count()
            && self.trail.current().is_some_and(|found| !found.blocking.is_empty())
    }

    fn blocking(&self, instance: &Instance, found: &Found) -> Option<Line> {
        let formula = self.formula.as_ref().filter(|_| !found.blocking.is_empty())?;
        let clause = forbidden(instance, &self.tuning, found)
            .unwrap_or_else(|| clauses::by_name(formula).write(&found.blocking));
        let is_withdrawn = self.trail.optimum.map(|proof| proof.position) == self.trail.position;
        let lead = Line::new(Role::Muted, "blocking clause  ");
        Some(
            lead.then(clause)
                .with(Role::Muted, if is_withdrawn { ", tried and withdrawn" } else { "" }),
        )
    }

    fn pictures(&mut self, width: usize) -> Option<Vec<Entry>> {
        let found = self.trail.current().or(self.relaxation.as_ref().map(|it| &*it.found))?;
        let (instance, solution) = (&**self.instance.as_ref()?, &found.solution);
        let previous = self.trail.previous().map(|previous| &previous.solution);
        let attempts =
            self.attempts.get_or_insert_with(|| self.plan.attempts(instance, solution, previous));
        let (height, scrolled) = (self.figure_height, Some(self.scrolled));
        let room =
            Room { width, height, scrolled, is_ascii: self.is_ascii, has_colour: self.has_colour };
        let drawings = View { instance, solution, previous, attempts }.drawings(self.manner, room);
        self.spare_columns = drawings.iter().map(|it| it.spare_columns).max().unwrap_or(0);
        let entries = |Drawing { variables, text, .. }| {
            text.into_iter().map(move |line| Entry { line, variables: variables.clone() })
        };
        Some(drawings.into_iter().flat_map(entries).collect())
    }

    /// Draws the plot in the right half, under the first title. False if the pictures leave no room.
    fn plot_beside(&self, pictures: &mut [Entry], width: usize) -> bool {
        let (half, caption) = (width / 2, Line::new(Role::Muted, "objective over time"));
        let plot = plot::objective(&self.trail, width - half);
        let plot = plot.first().map(|_| caption).into_iter().chain(plot).collect_vec();
        let has_room = |rows: &&mut [Entry]| {
            rows.iter().all(|row| row.line.width() + 2 <= half)
                && half + fit::widest(&plot) <= width
        };
        let Some(rows) = pictures.get_mut(1..=plot.len()).filter(has_room) else { return false };
        for (row, beside) in rows.iter_mut().zip(plot) {
            row.line = fit::left(std::mem::take(&mut row.line), half).then(beside);
        }
        true
    }

    fn objective(&self, instance: &Instance, found: &Found) -> Option<Line> {
        let value = text::objective(instance, found.objective.as_ref())?;
        let standing = match self.trail.optimum {
            Some(proof) if self.trail.is_optimal(self.trail.position?) => Line::new(
                Role::Success,
                format!("optimal, proved in {}", text::duration(proof.time)),
            ),
            Some(_) => Line::new(Role::Muted, "improved on later"),
            None if self.trail.position.is_none() => Line::default(),
            None => Line::new(Role::Muted, "not proved optimal"),
        };
        let method = self.trail.position.and_then(|position| self.trail.methods.get(position));
        let method = method.filter(|&&it| it != Method::Solver).map(|it| format!("by {it}"));
        let value = Line::new(Role::Muted, "objective ").with(Role::Heading, value);
        Some(dotted([value, standing, Line::new(Role::Muted, method.unwrap_or_default())]))
    }

    /// Which of several variables differ from the solution before.
    fn changes(&self, instance: &Instance, found: &Found) -> Option<Line> {
        let (now, before) = (&found.solution.0, &self.trail.previous()?.solution.0);
        let changed = now.iter().zip(before).filter(|(now, before)| now != before);
        let names = changed.map(|((id, _), _)| &instance.spec.declaration(*id).name).join(", ");
        (now.len() > 1).then(|| Line::new(Role::Muted, "changed ").with(Role::Plain, names))
    }

    /// The variables that a row shows.
    fn declarations(&self, row: usize) -> impl Iterator<Item = &Declaration> {
        self.entries[row].variables.iter().filter_map(|&position| {
            let (id, _) = self.trail.current()?.solution.0.get(position)?;
            Some(self.instance.as_ref()?.spec.declaration(*id))
        })
    }
}

impl Pane for Pictures {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        self.tuning.clone_from(&snapshot.tuning);
        let plan = snapshot.plan();
        let is_replanned = !Arc::ptr_eq(&plan, &self.plan);
        self.essential = if is_revised || is_replanned { 0 } else { self.essential };
        if is_replanned {
            (self.scrolled, self.settled_height) = (0, None);
        }
        (self.is_ascii, self.has_colour) = (snapshot.look.ascii, snapshot.look.has_palette());
        let shown = |trail: &Trail| {
            [trail.current(), trail.previous()].map(|it| it.map(std::ptr::from_ref))
        };
        let is_same =
            snapshot.trail.current().is_some() && shown(&snapshot.trail) == shown(&self.trail);
        self.attempts.take_if(|_| is_replanned || !is_same);
        self.plan = plan;
        self.instance = snapshot.stages.instance.clone();
        self.formula = snapshot.formula().cloned();
        self.trail = snapshot.trail.clone();
        self.relaxation = snapshot.answers.relaxation.clone();
        self.drawn_for = None;
        None
    }

    fn fit(&mut self, width: usize) {
        let bound = self.trail.progress.bound();
        if std::mem::replace(&mut self.bound, bound) != bound {
            self.drawn_for = None;
        }
        match self.drawn_for.replace(width) {
            Some(earlier) if earlier == width => return,
            Some(_) => self.essential = 0,
            None => {}
        }
        self.redraw(width, Room::USUAL_HEIGHT);
        self.essential = self.essential.max(self.entries.len());
    }

    fn fit_height(&mut self, height: usize) {
        let figures = self.attempts.as_ref().map_or(0, Vec::len);
        let Some(width) = self.drawn_for.filter(|_| figures > 0) else { return };
        let usual = height.saturating_sub(AROUND_A_FIGURE).min(Room::USUAL_HEIGHT);
        let has_spare = figures == 1 && height > self.essential;
        let best =
            usual.max(if has_spare { height.saturating_sub(AROUND_A_LARGE_FIGURE) } else { 0 });
        let settled =
            self.settled_height.filter(|it| it.abs_diff(best) <= ROWS_OF_A_REPLY).unwrap_or(best);
        self.settled_height = Some(settled);
        if self.figure_height != settled {
            self.redraw(width, settled);
        }
    }

    fn count(&self) -> usize {
        self.entries.len()
    }

    fn essential_rows(&self) -> usize {
        self.essential
    }

    fn row(&self, row: usize) -> Row {
        let line = &self.entries[row].line;
        let is_name = line.pieces().first().is_some_and(|(role, _)| *role == Role::Heading);
        let is_linked =
            is_name && self.declarations(row).any(|declared| self.link.has((declared.span, None)));
        let flow = if self.is_blocking(row) { Flow::Cut } else { Flow::Code };
        Row { flow, ..line.clone().into() }.linked(is_linked)
    }

    fn note(&self) -> Line {
        let Some((position, found)) = self.trail.position.zip(self.trail.current()) else {
            let is_kept = self.trail.kept.is_some();
            return Line::new(Role::Muted, if is_kept { "from before the change" } else { "" });
        };
        let more = if self.trail.exhausted.is_some() { "" } else { "+" };
        let place = format!(
            "{} of {}{more}",
            text::grouped(position + 1),
            text::grouped(self.trail.found.len())
        );
        dotted([Line::plain(place), Line::new(Role::Muted, text::duration(found.time))])
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let line = &self.entries[row].line;
        if self.is_blocking(row) && line.width() + 2 > width {
            fit::wrapped(line, width, 2)
        } else {
            vec![]
        }
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        Selection::of((self.declarations(row).next()?.span, None))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.link = selection.map_or(Link::Nothing, Link::Owned);
        (0..self.count()).find(|row| self.row(*row).has(Surface::Linked))
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        match action {
            Action::Pin => {
                let above = self.entries[..=row].iter().rposition(|it| !it.variables.is_empty());
                above.map_or(Response::Nothing, |row| {
                    let names = self.declarations(row).map(|declared| &declared.name).join(" ");
                    Response::Run(format!(":pin {names}"))
                })
            }
            Action::Leap(direction) => {
                let from = self.scrolled.min(self.spare_columns);
                self.scrolled = from.saturating_add_signed(direction * COLUMNS_A_SCROLL);
                self.drawn_for = None;
                Response::Nothing
            }
            Action::Toggle => {
                self.manner = match self.manner {
                    Manner::Pictures => Manner::Literals,
                    Manner::Literals => Manner::Pictures,
                };
                self.drawn_for = None;
                Response::Nothing
            }
            _ => Response::Nothing,
        }
    }
}
