//! Tables, as spreadsheets save them.
//!
//! Reading has three steps. `sheet` cuts the text into cells. This file finds the headers, and so
//! which cells belong to which name. `layout` makes those cells into the tree that a YAML file
//! would give, once the name's domain is known, so that both are checked by the same code.

mod cell;
mod columns;
mod headers;
mod keys;
mod layout;
mod sheet;
#[cfg(test)]
mod tests;
mod write;

use std::cmp::Reverse;
use std::path::Path;
use std::rc::Rc;

pub(super) use headers::Targets;
use itertools::Itertools;
use sheet::{Cell, Row, Sheet, filled, in_order, rectangle};
pub use write::write_table;

use super::document::{Kind, Node};
use super::entries::{Entry, Supplied};
use super::names;
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::print::shortened;
use crate::source::{FileId, Sources, Span};
use crate::spec::{DeclId, Type};

/// How many rows the separator is chosen by.
const ROWS_SAMPLED: usize = 30;

const TOTALS: [&str; 6] = ["total", "total:", "totals", "grandtotal", "sum", "summe"];

/// What stands between the cells of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    Comma,
    Tab,
}

impl Separator {
    /// The one that a file name's extension stands for, in any letter case.
    pub fn of_name(name: &str) -> Option<Self> {
        match Path::new(name).extension()?.to_str()?.to_lowercase().as_str() {
            "csv" => Some(Self::Comma),
            "tsv" | "tab" => Some(Self::Tab),
            _ => None,
        }
    }
}

/// The cells that hold one name's value.
pub(super) struct Table {
    /// All of one length.
    rows: Rc<[Row]>,
    separator: char,
    part: Part,
}

#[derive(Clone, Copy)]
enum Part {
    /// The column at that position, under a header. So many columns at the left are its index.
    Column { at: usize, keys: usize },
    /// All the rows. If it is named, the first cell is its name.
    Whole { is_named: bool },
}

impl Table {
    /// Gives the places in a diagnostic as a spreadsheet shows them.
    pub(super) fn add_addresses(&self, diagnostic: &mut Diagnostic) {
        for label in &mut diagnostic.labels {
            let mut cells = self.rows.iter().flatten();
            let Some(cell) = cells.find(|cell| cell.span == label.span) else { continue };
            if !label.message.contains("column") {
                let said = [cell.address(), std::mem::take(&mut label.message)];
                label.message = said.iter().filter(|it| !it.is_empty()).join(": ");
            }
        }
    }
}

/// The names that the file gives values to. A header that names nothing is among them, so that it
/// is warned of.
pub(super) fn entries(
    sources: &Sources,
    file: FileId,
    targets: &Targets,
    warnings: &mut Vec<Diagnostic>,
    control: &Control,
) -> Result<Vec<Entry>, Halt> {
    let mut sheet = open(sources.text(file), file, targets);
    let mut rows = vec![];
    while let Some(row) = sheet.row()? {
        control.check()?;
        rows.push(row);
    }
    let mut finder = Finder { targets, separator: sheet.separator, entries: vec![], warnings };
    let stem = Path::new(sources.name(file)).file_stem().unwrap_or_default().to_string_lossy();
    let owner = targets.named(&stem, false).or(targets.only);
    let first = rows.iter().position(|row| !targets.in_row(row).is_empty());
    let is_headed = |owner| {
        let Some(first) = first else { return false };
        let is_at_top = rows[..first].iter().all(|row| filled(row).count() == 1);
        let mut named = targets.in_row(&rows[first]).into_iter();
        targets.is_enum(owner)
            || named.any(|(_, id)| id == owner || is_at_top && !targets.is_enum(id))
    };
    match (owner, first) {
        _ if rows.is_empty() => {}
        (Some(owner), _) if !is_headed(owner) => finder.whole(owner, rectangle(rows)?, false),
        (_, Some(first)) => {
            for section in sections(rows.split_off(first), targets) {
                control.check()?;
                finder.section(rectangle(section)?, owner);
            }
        }
        (_, None) => return Err(no_header(&rows, sources.name(file), targets).into()),
    }
    Ok(finder.entries)
}

/// Takes the separator under which the most targets are named, quotes enclose whole cells, and
/// the most rows are cut.
fn open<'t>(text: &'t str, file: FileId, targets: &Targets) -> Sheet<'t> {
    let merit = |separator: &char| {
        let mut sheet = Sheet::new(text, file, *separator);
        let rows = std::iter::from_fn(|| sheet.row().ok()?).take(ROWS_SAMPLED).collect_vec();
        let named: usize = rows.iter().map(|row| targets.in_row(row).len()).sum();
        let is_torn =
            |cell: &&Cell| cell.text.contains('"') && !text[cell.span.bytes()].starts_with('"');
        let torn = rows.iter().flatten().filter(is_torn).count();
        (named, rows.len(), Reverse(torn), sheet.rows_cut)
    };
    // The last wins a tie. A comma is the likeliest to be inside a cell, or else to be no separator.
    let is_used = |separator: &char| *separator == ',' || text.contains(*separator);
    let best = || [',', ';', '\t'].into_iter().filter(is_used).max_by_key(merit).unwrap_or(',');
    Sheet::declared(text, file).unwrap_or_else(|| Sheet::new(text, file, best()))
}

/// Cuts the rows before each header. One stands after an empty row, a title or a `name,value` row.
fn sections(rows: Vec<Row>, targets: &Targets) -> Vec<Vec<Row>> {
    let (mut sections, mut taken): (Vec<Vec<Row>>, _) = (vec![], vec![]);
    for row in rows {
        let current = sections.last().map_or(&[][..], Vec::as_slice);
        let follows_gap = current.last().is_none_or(|above| above[0].row + 1 < row[0].row);
        let named = if follows_gap || current.len() == 1 { targets.in_row(&row) } else { vec![] };
        let is_old = |(_, id): &(usize, DeclId)| taken.contains(id);
        let is_header = match current {
            _ if named.is_empty() => false,
            [] => true,
            [title] if filled(title).count() == 1 => {
                let is_header = filled(&row).count() > 1 || named.iter().any(is_old);
                sections.truncate(sections.len() - usize::from(is_header));
                is_header
            }
            [line] if !follows_gap => {
                let opens =
                    |row: &Row| filled(row).next().and_then(|it| targets.named(&it.text, true));
                opens(&row).is_some() && opens(line).is_some_and(|id| !targets.is_enum(id))
            }
            [header, ..] => !named.iter().all(is_old) || header[0].text == row[0].text,
        };
        match sections.last_mut() {
            Some(section) if !is_header => section.push(row),
            _ => {
                taken = named.into_iter().map(|(_, id)| id).collect();
                sections.push(vec![row]);
            }
        }
    }
    sections
}

struct Finder<'a> {
    targets: &'a Targets<'a>,
    separator: char,
    entries: Vec<Entry>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Finder<'_> {
    /// `owner` is what the file is named after.
    fn section(&mut self, mut rows: Vec<Row>, owner: Option<DeclId>) {
        self.move_indices_left(&mut rows);
        let targets = self.targets;
        let (enums, values): (Vec<_>, Vec<_>) =
            targets.in_row(&rows[0]).into_iter().partition(|(_, id)| targets.is_enum(*id));
        let has_columns =
            |id| self.axes(id).len() == 1 && rows.len() > 1 && filled(&rows[0]).count() > 1;
        match (&enums[..], &values[..]) {
            ([], &[(0, id)]) if !has_columns(id) => self.whole(id, rows, true),
            (&[(0, id)], []) if rows.len() == 1 => self.members(id, &rows[0][0], &rows[0][1..]),
            _ => self.columns(rows.into(), &enums, &values, owner),
        }
    }

    /// A column may be an index wherever it stands, if its header names the type of one.
    fn move_indices_left(&self, rows: &mut Vec<Row>) {
        let values =
            self.targets.in_row(&rows[0]).into_iter().map(|(_, id)| self.axes(id)).collect_vec();
        let (axes, most) = (values.concat(), values.iter().map(Vec::len).max().unwrap_or(0));
        let is_index =
            rows[0].iter().map(|cell| self.targets.names_one_of(&cell.text, &axes)).collect_vec();
        let indices = || is_index.iter().positions(|it| *it);
        if rows.len() > 1 && indices().count() <= most && indices().any(|at| at >= most) {
            let order = indices().chain(is_index.iter().positions(|it| !it)).collect_vec();
            *rows = in_order(rows, &order);
        }
    }

    fn columns(
        &mut self,
        rows: Rc<[Row]>,
        enums: &[(usize, DeclId)],
        values: &[(usize, DeclId)],
        owner: Option<DeclId>,
    ) {
        let (header, spare) = (&rows[0], values.first().map_or(0, |(at, _)| *at));
        let mut key_count = 1;
        for &(at, id) in values {
            let keys = keys::columns_taken(&self.targets.spec.declaration(id).ty, spare);
            key_count = key_count.max(keys);
            self.add(id, header[at].span, rows.clone(), Part::Column { at, keys });
        }
        let implied = owner.filter(|id| self.targets.is_enum(*id) && enums.is_empty() && spare > 0);
        let keys = enums.iter().copied().filter(|(at, _)| *at < key_count);
        let keys = keys.chain(implied.map(|id| (0, id))).collect_vec();
        for &(first, id) in keys.iter().unique_by(|(_, id)| *id) {
            let own =
                keys.iter().filter(|(_, other)| *other == id).map(|(at, _)| *at).collect_vec();
            let cells = rows[1..].iter().flat_map(|row| own.iter().map(|at| &row[*at]));
            self.members(id, &header[first], cells);
        }
        let others = filled(&header[key_count.min(header.len())..]);
        for cell in others.filter(|cell| self.targets.named(&cell.text, false).is_none()) {
            let supplied = Supplied::Ignored;
            self.entries.push(Entry { name: cell.text.clone().into(), span: cell.span, supplied });
        }
    }

    fn whole(&mut self, id: DeclId, mut rows: Vec<Row>, is_named: bool) {
        if self.targets.is_enum(id) {
            let rows = layout::without_titles(&rows);
            return match rows {
                [only] => self.members(id, &only[0], only),
                _ => self.members(id, &rows[0][0], rows.iter().map(|row| &row[0])),
            };
        }
        let axes = self.axes(id);
        let naming = |header: &Row, axis: usize| {
            let axis = axes.get(axis..=axis).unwrap_or_default();
            header.iter().positions(|it| self.targets.names_one_of(&it.text, axis)).collect_vec()
        };
        // The column that labels a grid's rows may stand anywhere, under the name of their type.
        let titles = rows.len() - layout::without_titles(&rows).len();
        if let ([at @ (1..)], [_, _]) = (&naming(&rows[titles], 0)[..], &axes[..])
            && naming(&rows[titles], 1).iter().all(|other| other == at)
            && rows[titles].len() > 3
        {
            rows[titles..].iter_mut().for_each(|row| row[..=*at].rotate_right(1));
        }
        // The labels of a grid list the members of its enums.
        let body = &rows[titles..];
        let listed_across = naming(&body[0], 1).into_iter().find(|at| *at > 0);
        let corner = &body[0][0];
        let named = self.targets.named(&corner.text, true);
        let given = |ty: &Type| match ty {
            Type::Enum(new) => Some(new.id).filter(|id| self.targets.is_enum(*id)),
            _ => None,
        };
        let (down, across) = (axes.first().and_then(given), axes.get(1).and_then(given));
        let is_labelled = axes.len() == 2 && (corner.is_blank() || named.is_some());
        if let Some(down) = down.filter(|_| body.len() > 1 && (is_labelled || named == down)) {
            self.members(down, corner, body[1..].iter().map(|row| &row[0]));
        }
        if let Some(across) = across.filter(|_| body.len() > 1 && is_labelled && across != down) {
            let labels = body[0][1..].iter().filter(|cell| !headers::heads_notes(&cell.text));
            match listed_across {
                Some(at) => self.members(across, corner, body[1..].iter().map(|row| &row[at])),
                None => self.members(across, corner, labels),
            }
        }
        self.add(id, rows[0][0].span, rows.into(), Part::Whole { is_named });
    }

    fn axes(&self, id: DeclId) -> Vec<Type> {
        keys::levels(&self.targets.spec.declaration(id).ty).concat()
    }

    fn add(&mut self, id: DeclId, span: Span, rows: Rc<[Row]>, part: Part) {
        let supplied = Supplied::Table(Table { rows, separator: self.separator, part });
        self.entries.push(Entry {
            name: self.targets.spec.declaration(id).name.clone(),
            span,
            supplied,
        });
    }

    fn members<'c>(
        &mut self,
        id: DeclId,
        header: &Cell,
        cells: impl IntoIterator<Item = &'c Cell>,
    ) {
        let cells = cells.into_iter().filter(|cell| !cell.is_blank()).unique_by(|cell| &cell.text);
        let cells = cells.collect_vec();
        let name = self.targets.spec.declaration(id).name.clone();
        if let Some(last) =
            cells.last().filter(|last| TOTALS.contains(&&*headers::loosely(&last.text)))
        {
            let warning =
                Diagnostic::warning(format!("`{}` is taken for a member of {name}", last.text));
            self.warnings.push(
                warning.at(last.span, last.address()).help("if it sums the others, remove it"),
            );
        }
        let items = cells
            .iter()
            .map(|cell| Node { span: cell.span, kind: Kind::Scalar(cell.text.clone()) });
        let supplied =
            Supplied::Labels(Node { span: header.span, kind: Kind::List(items.collect()) });
        self.entries.push(Entry { name, span: header.span, supplied });
    }
}

fn no_header(rows: &[Row], file: &str, targets: &Targets) -> Diagnostic {
    let (noun, widest) =
        (targets.noun, rows.iter().take(ROWS_SAMPLED).rev().max_by_key(|it| it.len()));
    let mut error = Diagnostic::error(format!("nothing in {file} names a {noun}"));
    if let Some([first, .., last] | [first @ last]) = widest.map(Vec::as_slice) {
        error = error.at(first.span.to(last.span), format!("row {}", first.row));
    }
    let slip = widest.into_iter().flatten().filter(|cell| cell.text.len() > 3).find_map(|cell| {
        Some(format!(
            "is `{}` meant for `{}`?",
            cell.text,
            names::nearest(&cell.text, targets.names())?
        ))
    });
    error
        .note(format!("the spec has {}", shortened(targets.names().take(50).join(", "))))
        .help(slip.unwrap_or(format!("name a {noun} in the header, or name the file after one")))
}
