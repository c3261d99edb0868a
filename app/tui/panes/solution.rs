//! The Solution pane: a picture of each variable, what changed, and what the step added.

use std::ops::Range;
use std::sync::Arc;

use essence_lang::instance::Instance;
use essence_lang::spec::Declaration;
use essence_sat::{Formula, Found, Method, Relaxation, Tuning};
use itertools::Itertools;

use super::{Pane, Response, clauses, dotted, plot};
use crate::commands::notation::forbidden;
use crate::picture::{self, Manner};
use crate::text::{self, Line, Role, Text, fit};
use crate::theme::Surface;
use crate::tui::keys::Action;
use crate::tui::row::{Flow, Row};
use crate::tui::selection::{Link, Selection};
use crate::workbench::{Snapshot, Trail};

#[derive(Default)]
pub(super) struct Pictures {
    instance: Option<Arc<Instance>>,
    formula: Option<Formula>,
    trail: Trail,
    tuning: Tuning,
    relaxation: Option<Arc<Relaxation>>,
    manner: Manner,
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
    variables: Range<usize>,
}

impl From<Line> for Entry {
    fn from(line: Line) -> Self {
        Self { line, variables: 0..0 }
    }
}

impl Pictures {
    fn redraw(&mut self, width: usize) {
        self.entries = match (&self.instance, self.trail.current()) {
            (Some(instance), Some(found)) => {
                let mut entries = self.pictures(instance, found, width);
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
            (Some(instance), None) if let Some(relaxed) = &self.relaxation => {
                let proof = if relaxed.is_least { "the fewest" } else { "not proved fewest" };
                let cases = text::counted(relaxed.count, "case");
                let caption = Line::new(Role::Warning, format!("With {cases} given up, {proof}:"));
                [caption.into()]
                    .into_iter()
                    .chain(self.pictures(instance, &relaxed.found, width))
                    .collect()
            }
            _ if self.trail.is_unsatisfiable() => {
                let advice = Line::prose(Role::Muted, "`:why` finds the conflict.");
                vec![Line::new(Role::Warning, "There is no solution. ").then(advice).into()]
            }
            _ => vec![],
        };
        self.essential = self.essential.max(self.entries.len());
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

    fn pictures(&self, instance: &Instance, found: &Found, width: usize) -> Vec<Entry> {
        let previous = self.trail.previous().map(|previous| &previous.solution);
        let subjects = picture::subjects(instance, &found.solution, previous).collect_vec();
        let entries = |picture::Drawing { variables, text }| {
            text.into_iter().map(move |line| Entry { line, variables: variables.clone() })
        };
        picture::drawings(&subjects, self.manner, width).into_iter().flat_map(entries).collect()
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
        self.entries[row].variables.clone().filter_map(|position| {
            let (id, _) = self.trail.current()?.solution.0.get(position)?;
            Some(self.instance.as_ref()?.spec.declaration(*id))
        })
    }
}

impl Pane for Pictures {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        self.tuning.clone_from(&snapshot.tuning);
        self.essential = if is_revised { 0 } else { self.essential };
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
        self.redraw(width);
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
