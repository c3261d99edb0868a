//! The numbered models: a list to choose from, and a race between them.

use std::sync::Arc;

use essence_lang::refine::Listed;
use essence_sat::Statistics;

use super::{Pane, Response, bar};
use crate::text::{self, Line, Role, fit};
use crate::tui::keys::Action;
use crate::tui::row::Row;
use crate::workbench::{Clauses, Snapshot, Trial};

fn current(snapshot: &Snapshot) -> Option<usize> {
    snapshot.stages.translation.as_ref()?.number
}

fn numbered(number: Option<usize>, current: Option<usize>) -> Line {
    let sign = if number == current { "●" } else { " " };
    let number = number.map(|number| number.to_string()).unwrap_or_default();
    Line::new(Role::Accent, sign).with(Role::Muted, format!("{number:>3} "))
}

fn adoption(action: Action, number: Option<usize>) -> Response {
    let number = number.filter(|_| action == Action::Choose);
    number.map_or(Response::Nothing, |number| Response::Run(format!(":model {number}")))
}

#[derive(Default)]
pub(super) struct Picker {
    models: Arc<[Listed]>,
    sizes: Arc<[Clauses]>,
    current: Option<usize>,
}

impl Pane for Picker {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        let is_new = !Arc::ptr_eq(&self.sizes, &snapshot.answers.sizes);
        self.sizes = snapshot.answers.sizes.clone();
        (self.models, self.current) = (snapshot.answers.models.clone(), current(snapshot));
        self.models.iter().position(|model| is_new && Some(model.number) == self.current)
    }

    fn count(&self) -> usize {
        self.models.len().min(self.sizes.len())
    }

    fn row(&self, row: usize) -> Row {
        let (model, size) = (&self.models[row], self.sizes[row]);
        let most = self.sizes.iter().map(|size| size.number()).max().unwrap_or(0);
        let figure = Line::new(Role::Muted, format!("{} ", size.figure()));
        let tail = figure.then(bar(size.number() as f64, most as f64, 10));
        Row {
            gutter: numbered(Some(model.number), self.current),
            tail,
            ..Line::plain(&model.summary).into()
        }
    }

    fn note(&self) -> Line {
        Line::new(Role::Muted, "clauses")
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        adoption(action, Some(self.models[row].number))
    }
}

/// A heading, and then two rows for each model: what it is, and how it did.
#[derive(Default)]
pub(super) struct Comparison {
    trials: Vec<Trial>,
    current: Option<usize>,
    width: usize,
}

struct Column {
    heading: &'static str,
    measure: fn(&Statistics) -> (f64, String),
}

const FIGURE_WIDTH: usize = 9;
const MARGIN: usize = 5;
const COLUMNS: [Column; 4] = [
    Column {
        heading: "variables",
        measure: |it| (it.variables as f64, text::grouped(it.variables)),
    },
    Column { heading: "clauses", measure: |it| (it.clauses as f64, text::grouped(it.clauses)) },
    Column {
        heading: "translate",
        measure: |it| (it.translate_time.as_secs_f64(), text::duration(it.translate_time)),
    },
    Column {
        heading: "solve",
        measure: |it| (it.solve_time.as_secs_f64(), text::duration(it.solve_time)),
    },
];

impl Comparison {
    fn across(&self, cell: impl Fn(&Column, usize) -> Line) -> Row {
        let pitch = self.width.saturating_sub(MARGIN) / COLUMNS.len();
        let cells = COLUMNS
            .iter()
            .map(|column| fit::left(cell(column, pitch.saturating_sub(FIGURE_WIDTH + 1)), pitch));
        Row { gutter: fit::spaces(MARGIN), ..fit::joined(cells, &Line::default()).into() }
    }

    fn figures(&self, statistics: &Statistics) -> Row {
        self.across(|column, room| {
            let all = self.trials.iter().filter_map(|trial| trial.statistics.as_ref());
            let most = all.map(|other| (column.measure)(other).0).fold(0.0, f64::max);
            let (amount, figure) = (column.measure)(statistics);
            fit::right(Line::plain(figure), FIGURE_WIDTH)
                .then(fit::spaces(1))
                .then(bar(amount, most, room))
        })
    }

    fn trial(&self, row: usize) -> Option<&Trial> {
        self.trials.get(row.checked_sub(1)? / 2)
    }
}

impl Pane for Comparison {
    fn update(&mut self, snapshot: &Snapshot, _: bool) -> Option<usize> {
        let was_empty = self.trials.is_empty();
        (self.trials, self.current) = (snapshot.answers.comparison.clone(), current(snapshot));
        was_empty.then_some(1)
    }

    fn fit(&mut self, width: usize) {
        self.width = width;
    }

    fn count(&self) -> usize {
        if self.trials.is_empty() { 0 } else { 1 + 2 * self.trials.len() }
    }

    fn row(&self, row: usize) -> Row {
        let Some(trial) = self.trial(row) else {
            return self.across(|column, _| {
                fit::right(Line::new(Role::Muted, column.heading), FIGURE_WIDTH)
            });
        };
        if row.is_multiple_of(2) {
            return trial
                .statistics
                .as_ref()
                .map(|statistics| self.figures(statistics))
                .unwrap_or_default();
        }
        let prize = Line::new(Role::Success, if trial.has_won { "✓ fastest  " } else { "" });
        let (gutter, tail) =
            (numbered(trial.number, self.current), prize.with(Role::Type, &trial.verdict));
        Row { gutter, tail, ..Line::new(Role::Heading, &trial.summary).into() }
    }

    fn act(&mut self, action: Action, row: usize) -> Response {
        match action {
            Action::Move(rows) => {
                let wanted = (row.saturating_sub(1) / 2).saturating_add_signed(rows);
                Response::MoveTo(1 + 2 * wanted.min(self.trials.len() - 1))
            }
            _ => adoption(action, self.trial(row).and_then(|trial| trial.number)),
        }
    }
}
