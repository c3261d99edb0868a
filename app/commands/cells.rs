//! `:cells`: the current solution beside the cells that hold it.

use essence_lang::diagnostic::Diagnostic;
use essence_lang::print;
use essence_lang::refine::{CellRow, CellTable, ShownCell};
use essence_sat::Search;
use itertools::Itertools;

use super::solution;
use crate::text::{Line, Role, Text, counted, fit};
use crate::workbench::{Done, Held, Job, View, Workbench};

const INDENT: usize = 2;
const GAP: usize = 2;

pub(super) fn cells(bench: &mut Workbench, name: &str, job: &mut Job) -> Done {
    let (model, found) = (bench.model()?, solution::current(bench)?);
    let declared = |id| model.instance.spec.declaration(id);
    let wanted =
        found.solution.0.iter().filter(|(id, _)| name.is_empty() || *declared(*id).name == *name);
    let wanted = wanted.collect_vec();
    if wanted.is_empty() && !name.is_empty() {
        return Err(Diagnostic::error(format!("`{name}` is not a decision variable")).into());
    }
    let cells = Search::cells_of(&model, &found.solution, &job.control)?;
    let held = wanted.into_iter().map(|(id, value)| Held {
        name: declared(*id).name.to_string(),
        span: declared(*id).span,
        value: print::value(&model.instance, value, &declared(*id).ty),
        tables: model.cell_tables(*id, &cells),
    });
    bench.state.answers.cells = held.collect();
    if job.needs_text_of(View::Cells) {
        for held in bench.state.answers.cells.iter() {
            let tables = sheet(held, job.width()).into_iter().map(|(line, _)| line);
            let value = fit::broken_as_code(&value_line(held, None), job.width());
            job.reply(value.into_iter().chain(tables).collect());
        }
    }
    Ok(())
}

/// `name = value`, with one of its members marked.
pub fn value_line(held: &Held, member: Option<&str>) -> Line {
    let name = Line::new(Role::Heading, &held.name).with(Role::Plain, " = ");
    match member.and_then(|member| Some((member, held.value.split_once(member)?))) {
        Some((member, (before, after))) => {
            name.then(Line::code(before)).with(Role::Changed, member).then(Line::code(after))
        }
        None => name.then(Line::code(&held.value)),
    }
}

/// Each line of a variable's tables, with the member that it spells.
pub fn sheet(held: &Held, width: usize) -> Vec<(Line, Option<String>)> {
    let mut lines = held.tables.iter().flat_map(|it| table(it, width)).collect_vec();
    let rows = held.tables.iter().flat_map(|table| &table.rows);
    if rows.flat_map(|row| &row.cells).any(|cell| !cell.is_in_use) {
        let key = "A cell in brackets is not in use, and is pinned to its least value.";
        lines.extend(
            fit::wrapped(&fit::spaces(INDENT).with(Role::Muted, key), width, 0)
                .into_iter()
                .map(|it| (it, None)),
        );
    }
    lines
}

fn cell(cell: &ShownCell) -> Line {
    let (role, text) = match cell.truth {
        Some(true) => (Role::Accent, "T"),
        Some(false) => (Role::Muted, "·"),
        None => (Role::Number, &*cell.text),
    };
    if cell.is_in_use { Line::new(role, text) } else { Line::new(Role::Muted, format!("({text})")) }
}

fn table(table: &CellTable, width: usize) -> Vec<(Line, Option<String>)> {
    let name = fit::spaces(INDENT).with(Role::Name, &table.name);
    if let ([row], []) = (&table.rows[..], &table.columns[..]) {
        let only = row.cells.first().map(|it| match it.truth.filter(|_| it.is_in_use) {
            Some(_) => Line::code(&it.text),
            None => cell(it),
        });
        return vec![(name.with(Role::Plain, " = ").then(only.unwrap_or_default()), None)];
    }
    let label = |row: &CellRow| match row.indices.is_empty() {
        true => Line::new(Role::Muted, "value"),
        false => Line::new(Role::Muted, format!("[{}, ..]", row.indices.join(", "))),
    };
    let labels: Text = table.rows.iter().map(label).collect();
    let is_a_list = table.rows.iter().all(|row| row.indices.is_empty());
    let corner = Line::new(Role::Muted, if is_a_list { "index" } else { "" });
    let margin = 2 * INDENT + fit::widest(&labels);
    let widest_in = |column: usize| {
        let cells: Text =
            table.rows.iter().filter_map(|row| row.cells.get(column)).map(cell).collect();
        fit::widest(&cells).max(Line::plain(&table.columns[column]).width()) + GAP
    };
    let widths = (0..table.columns.len()).map(widest_in).collect_vec();
    let mut lines = vec![(name, None)];
    // Columns that do not fit go on below.
    let mut first = 0;
    while first < widths.len() {
        let ends = widths[first..].iter().scan(margin, |end, width| {
            *end += width;
            Some(*end)
        });
        let columns = first..first + ends.take_while(|end| *end <= width).count().max(1);
        let across = |label: Line, entry: &dyn Fn(usize) -> Line| {
            let start = fit::left(fit::spaces(2 * INDENT).then(label), margin);
            columns
                .clone()
                .fold(start, |line, column| line.then(fit::right(entry(column), widths[column])))
        };
        lines.push((
            across(corner.clone(), &|column| Line::new(Role::Muted, &table.columns[column])),
            None,
        ));
        for (row, label) in table.rows.iter().zip(&labels) {
            let line = across(label.clone(), &|column| {
                row.cells.get(column).map(cell).unwrap_or_default()
            });
            let holds = row.holds.as_ref().filter(|_| columns.end == widths.len());
            let member = holds.map(|it| Line::new(Role::Muted, "holds ").then(Line::code(it)));
            let text = match member {
                None => vec![line],
                Some(member) if line.width() + 3 + member.width() <= width => {
                    vec![line.then(fit::spaces(3)).then(member)]
                }
                Some(member) => {
                    let below = fit::broken_as_code(&member, width.saturating_sub(3 * INDENT));
                    let below = below.into_iter().map(|it| fit::spaces(3 * INDENT).then(it));
                    [line].into_iter().chain(below).collect()
                }
            };
            lines.extend(text.into_iter().map(|line| (line, row.holds.clone())));
        }
        first = columns.end;
    }
    if table.left_out > 0 {
        let more = format!("… and {} more", counted(table.left_out, "cell"));
        lines.push((fit::spaces(2 * INDENT).with(Role::Muted, more), None));
    }
    lines
}
