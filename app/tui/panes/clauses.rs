//! The Clauses pane: every clause under its group's heading, with the solution's truth values.

use std::sync::Arc;

use essence_lang::instance::Instance;
use essence_lang::source::Sources;
use essence_sat::{Formula, Truth, Tuning};
use itertools::Itertools;

use super::clause_rows::{Index, Place, heading_row, locate};
use super::{Pane, Response, dotted};
use crate::commands::notation::{ClauseWriter, after_solution, forbidden};
use crate::text::{self, Line, Role, Text, fit};
use crate::tui::keys::Action;
use crate::tui::row::{Flow, Row};
use crate::tui::selection::{Link, Selection};
use crate::workbench::{Snapshot, Trail};

/// The most literals of one clause that are written out. The rest are counted.
const MOST_LITERALS: usize = 400;
const MOST_DEFINITIONS: usize = 4;
/// A heading quotes its source in the room that its bindings leave, if there is this much.
const SHORTEST_EXCERPT: usize = 12;

#[derive(Default)]
pub(super) struct Clauses {
    formula: Option<Formula>,
    sources: Sources,
    instance: Option<Arc<Instance>>,
    trail: Trail,
    tuning: Tuning,
    /// The solution on show: its position, and what it makes true.
    solution: Option<(usize, Truth)>,
    index: Index,
    link: Link,
    is_dimacs: bool,
    width: usize,
}

/// Writes a clause by the names of its literals.
pub(super) fn by_name(formula: &Formula) -> ClauseWriter<'_> {
    ClauseWriter { formula, truth: None, as_dimacs: false, most_literals: MOST_LITERALS }
}

impl Clauses {
    fn heading(&self, formula: &Formula, index: usize) -> Row {
        let group = formula.group(index);
        let bindings = Line::new(Role::Heading, formula.bindings(index));
        let encoding = Line::new(Role::Type, group.encoding.name);
        let room = self.width.saturating_sub(bindings.width() + encoding.width() + " ·  ".len());
        let excerpt = self.sources.slice(group.span).split_whitespace().take(room).join(" ");
        let subject = match group.solution {
            Some(number) => after_solution(number, &self.trail),
            None if room < SHORTEST_EXCERPT => Line::default(),
            None => fit::shortened(Line::code(&excerpt), room),
        };
        let body = dotted([subject, bindings]);
        if body.width() == 0 { encoding.into() } else { Row { tail: encoding, ..body.into() } }
    }

    fn clause(&self, formula: &Formula, index: usize) -> Row {
        let truth = self.solution.as_ref().map(|(_, truth)| truth);
        let writer = ClauseWriter { truth, as_dimacs: self.is_dimacs, ..by_name(formula) };
        let solution = self.forbidden(formula, index).filter(|_| !self.is_dimacs);
        let body = solution.unwrap_or_else(|| writer.write(formula.clause(index)));
        Row { gutter: fit::spaces(2), flow: Flow::Clause, ..body.into() }
    }

    /// The solution that the clause blocks, if it is a blocking clause.
    fn forbidden(&self, formula: &Formula, clause: usize) -> Option<Line> {
        let number = formula.group(formula.group_of(clause)).solution?;
        forbidden(self.instance.as_ref()?, &self.tuning, self.trail.found.get(number - 1)?)
    }

    fn linked(&self) -> impl Iterator<Item = (usize, usize)> {
        self.index
            .origins
            .iter()
            .filter(|(origin, _)| self.link.has(**origin))
            .map(|(_, found)| *found)
    }
}

impl Pane for Clauses {
    fn update(&mut self, snapshot: &Snapshot, is_revised: bool) -> Option<usize> {
        self.tuning.clone_from(&snapshot.tuning);
        if is_revised {
            self.index = Index::default();
            self.sources = snapshot.stages.sources.clone();
        }
        let (trail, size) = (&snapshot.trail, |it: &Formula| it.variable_count());
        let earlier = self.solution.as_ref().map(|(position, _)| *position);
        let is_same = self.formula.as_ref().map(size) == snapshot.formula().map(size);
        self.formula = snapshot.formula().cloned();
        if is_revised || !is_same || earlier != trail.position {
            let truth =
                trail.current().zip(snapshot.formula()).map(|(found, it)| it.meant(&found.truth));
            self.solution = trail.position.zip(truth);
        }
        (self.instance, self.trail) = (snapshot.stages.instance.clone(), trail.clone());
        self.index.catch_up(self.formula.as_ref()?);
        // While clauses are selected, the user is watching their truth values change.
        let position =
            trail.position.filter(|now| Some(*now) != earlier && self.link == Link::Nothing)?;
        let formula = self.formula.as_ref()?;
        let stepped = self.index.groups_read..formula.group_count();
        let is_latest = |group: &usize| formula.group(*group).solution <= Some(position + 1);
        stepped.rev().find(is_latest).map(|group| heading_row(formula, group))
    }

    fn fit(&mut self, width: usize) {
        self.width = width;
    }

    fn count(&self) -> usize {
        self.formula.as_ref().map_or(0, |formula| {
            formula.notes().len() + formula.group_count() + formula.clause_count()
        })
    }

    fn row(&self, row: usize) -> Row {
        let Some(formula) = &self.formula else { return Row::default() };
        let place = locate(formula, row);
        let row = match place {
            Place::Note(note) => Row {
                tail: Line::new(Role::Type, note.name),
                ..Line::prose(Role::Muted, &note.text).into()
            },
            Place::Heading(group) => self.heading(formula, group),
            Place::Clause(_, clause) => self.clause(formula, clause),
        };
        row.linked(self.link.has(place.origin(formula)))
    }

    fn note(&self) -> Line {
        let Some(formula) = &self.formula else { return Line::default() };
        let all = text::grouped(formula.clause_count());
        let linked = text::grouped(self.linked().map(|(_, clauses)| clauses).sum());
        let count = if self.link == Link::Nothing { all } else { format!("{linked} of {all}") };
        dotted([
            Line::new(Role::Muted, if self.is_dimacs { "DIMACS" } else { "" }),
            Line::new(Role::Success, if self.solution.is_some() { "✓ true" } else { "" }),
            Line::new(Role::Muted, count),
        ])
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let Some(formula) = &self.formula else { return vec![] };
        let (clause, is_reworded) = match locate(formula, row) {
            Place::Note(_) => return vec![],
            Place::Clause(_, clause) => (
                formula.clause(clause),
                self.is_dimacs || self.forbidden(formula, clause).is_some(),
            ),
            Place::Heading(group) => {
                let encoding = formula.group(group).encoding;
                let name = Line::new(Role::Type, encoding.name).with(Role::Muted, ": ");
                return fit::wrapped(
                    &name.then(Line::prose(Role::Plain, encoding.lesson)),
                    width,
                    0,
                );
            }
        };
        let named = is_reworded.then(|| by_name(formula).write(clause));
        let definitions =
            clause.iter().take(MOST_LITERALS).filter_map(|literal| formula.definition(*literal));
        let lines = named.into_iter().chain(definitions.take(MOST_DEFINITIONS).map(Line::plain));
        lines.flat_map(|line| fit::wrapped(&line, width, 2)).collect()
    }

    fn selection(&self, row: usize) -> Option<Selection> {
        let formula = self.formula.as_ref()?;
        Selection::of(locate(formula, row).origin(formula))
    }

    fn link(&mut self, selection: Option<Selection>) -> Option<usize> {
        self.link = Link::new(selection, self.index.origins.keys().copied());
        self.linked().map(|(row, _)| row).min()
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        let Some(formula) = &self.formula else { return Response::Nothing };
        self.is_dimacs ^= action == Action::Toggle;
        let group = match (action, locate(formula, row)) {
            (Action::Right, Place::Note(_)) => 0,
            (Action::Right, Place::Heading(group) | Place::Clause(group, _)) => group + 1,
            (Action::Left, Place::Heading(group)) => group.saturating_sub(1),
            (Action::Left, Place::Clause(group, _)) => group,
            _ => return Response::Nothing,
        };
        let next = (group < formula.group_count()).then(|| heading_row(formula, group));
        Response::MoveTo(next.unwrap_or(row))
    }
}
