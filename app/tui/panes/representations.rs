//! The representation picker: each level of each variable, with every way to represent it.

use std::sync::Arc;

use essence_lang::refine::Level;

use super::{Pane, Response, bar, sections};
use crate::text::{Line, Role, Text, fit};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::workbench::{Offer, Snapshot};

const BAR_WIDTH: usize = 16;

#[derive(Default)]
pub(super) struct Picker {
    levels: Arc<[(Level, Vec<Offer>)]>,
    /// Each row's level and, unless it is the heading, its alternative.
    places: Vec<(usize, Option<usize>)>,
    /// Every size is of a whole model, so all share one scale.
    largest: usize,
}

impl Picker {
    fn at(&self, row: usize) -> (&Level, Option<&Offer>) {
        let (level, alternative) = self.places[row];
        let (level, all) = &self.levels[level];
        (level, alternative.map(|position| &all[position]))
    }
}

impl Pane for Picker {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        if Arc::ptr_eq(&self.levels, &snapshot.answers.representations) {
            return None;
        }
        self.levels = snapshot.answers.representations.clone();
        self.places = sections(self.levels.iter().map(|(_, all)| all.len()));
        let estimates = self.levels.iter().flat_map(|(_, all)| all);
        self.largest = estimates.filter_map(|it| Some(it.size?.number())).max().unwrap_or(0);
        (0..self.count()).find(|row| self.at(*row).1.is_some_and(|it| it.alternative.current))
    }

    fn count(&self) -> usize {
        self.places.len()
    }

    fn row(&self, row: usize) -> Row {
        let (level, alternative) = self.at(row);
        let Some(Offer { alternative, size }) = alternative else {
            return Line::new(Role::Heading, &level.path)
                .with(Role::Muted, " : ")
                .with(Role::Type, level.constructor)
                .into();
        };
        let gutter = if alternative.current {
            Line::new(Role::Accent, "  ● ")
        } else {
            Line::new(Role::Muted, "  ○ ")
        };
        let name = &alternative.representation;
        let Some(size) = size else {
            return Row {
                gutter,
                tail: fit::left(Line::new(Role::Muted, "cannot be used"), BAR_WIDTH),
                ..Line::new(Role::Muted, name).into()
            };
        };
        let figure = format!("{} ", size.figure());
        let tail = Line::new(Role::Muted, figure).then(bar(
            size.number() as f64,
            self.largest as f64,
            BAR_WIDTH,
        ));
        Row { gutter, tail, ..Line::plain(name).into() }
    }

    fn note(&self) -> Line {
        Line::new(Role::Muted, "clauses")
    }

    fn detail(&self, row: usize, width: usize) -> Text {
        let (level, alternative) = self.at(row);
        let alternative = alternative.map(|offer| &offer.alternative);
        let obstacle = alternative.and_then(|alternative| alternative.estimate.as_ref().err());
        let obstacle =
            obstacle.map(|reason| Line::prose(Role::Warning, format!("Not here: {reason}")));
        let lesson = alternative.map_or(&level.lesson, |alternative| &alternative.lesson);
        let lines =
            obstacle.into_iter().chain(lesson.lines().map(|line| Line::prose(Role::Plain, line)));
        lines.flat_map(|line| fit::wrapped(&line, width, 0)).collect()
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        match (action, self.at(row)) {
            (Action::Choose, (level, Some(Offer { alternative: chosen, size: Some(_) }))) => {
                Response::Run(format!(":repr {} {}", level.path, chosen.representation))
            }
            _ => Response::Nothing,
        }
    }
}
