//! Writes a solution as a person would lay it out in a spreadsheet.

use itertools::Itertools;

use super::sheet::is_like_a_formula;
use super::{Separator, keys};
use crate::instance::{Instance, Solution};
use crate::params::names;
use crate::params::write::in_yaml;
use crate::print;
use crate::spec::Type;
use crate::value::Value;

type Rows = Vec<Vec<String>>;

/// The solution as CSV or TSV, which [`crate::params::read_solution`] reads back.
///
/// Variables with one index share a table, a column each. One with more is a grid, and a set has
/// a member in each row. An empty row stands between tables.
pub fn write_table(instance: &Instance, solution: &Solution, separator: Separator) -> String {
    let (writer, mut lines, mut tables) = (Writer(instance), Rows::new(), Vec::<Rows>::new());
    for (id, value) in &solution.0 {
        let declaration = instance.spec.declaration(*id);
        let name = names::to_text(&declaration.name);
        match writer.table(name, value, &declaration.ty) {
            None => lines.push(vec![name.into(), writer.cell(value, &declaration.ty, true)]),
            Some((rows, is_column)) => {
                let is_alike = |other: &&mut Rows| {
                    other.iter().map(|it| &it[0]).eq(rows.iter().map(|it| &it[0]))
                };
                match tables.iter_mut().filter(|_| is_column).find(is_alike) {
                    Some(other) => {
                        other.iter_mut().zip(rows).for_each(|(all, mut one)| all.extend(one.pop()))
                    }
                    None => tables.push(rows),
                }
            }
        }
    }
    let separator = if separator == Separator::Tab { "\t" } else { "," };
    let line = |row: &Vec<String>| row.iter().map(|cell| quoted(cell)).join(separator) + "\n";
    let tables = [lines].into_iter().chain(tables).filter(|rows| !rows.is_empty());
    tables.map(|rows| rows.iter().map(line).collect::<String>()).join("\n")
}

/// An apostrophe keeps a spreadsheet from running a cell as a formula.
fn quoted(cell: &str) -> String {
    let is_number = cell.starts_with('-') && cell.parse::<i64>().is_ok();
    let guard = if is_like_a_formula(cell) && !is_number { "'" } else { "" };
    match cell.contains([',', ';', '\t', '"', '\n']) {
        true => format!("\"{guard}{}\"", cell.replace('"', "\"\"")),
        false => format!("{guard}{cell}"),
    }
}

struct Writer<'a>(&'a Instance);

/// The labels that lead to a part of a value, and that part.
type Labelled<'v> = (Vec<String>, &'v Value);

impl Writer<'_> {
    /// Its rows, and whether they are one column with one index. `None` if it suits a single cell.
    fn table(&self, name: &str, value: &Value, ty: &Type) -> Option<(Rows, bool)> {
        let levels = keys::levels(ty);
        let Some(first) = levels.first() else {
            return self.members(name, value, ty).map(|rows| (rows, false));
        };
        let (outer, inner) = (self.open((vec![], value), ty), ty.parts().pop()?);
        let (mut entries, mut entry) = (outer.clone(), inner.clone());
        let mut is_full = true;
        for _ in &levels[1..] {
            is_full &= entries.iter().all(|(_, part)| part.member_count() > 0);
            entries = entries.into_iter().flat_map(|part| self.open(part, &entry)).collect();
            entry = entry.parts().pop()?;
        }
        if let Some(grid) = self.grid(name, &entries, &entry).filter(|_| is_full) {
            return Some((grid, false));
        }
        let title = |ty: &Type| match ty {
            Type::Enum(new) | Type::Unnamed(new) if first.len() == 1 => {
                names::to_text(&new.name).into()
            }
            _ => String::new(),
        };
        let header = first.iter().map(title).chain([name.into()]).collect();
        let row =
            |(labels, part): &Labelled| [&labels[..], &[self.cell(part, &inner, false)]].concat();
        let rows = [header].into_iter().chain(outer.iter().map(row)).collect();
        (!outer.is_empty()).then_some((rows, first.len() == 1))
    }

    fn open<'v>(&self, (labels, value): Labelled<'v>, ty: &Type) -> Vec<Labelled<'v>> {
        let index =
            if matches!(ty, Type::Sequence(_)) { Type::Int } else { ty.parts().swap_remove(0) };
        let under = |key: &Value| [labels.clone(), self.fields(key, &index)].concat();
        let numbered = |(number, part)| (under(&Value::scalar(number, &index)), part);
        match value {
            Value::Matrix(matrix) => {
                matrix.index.iter().zip(&matrix.entries).map(numbered).collect()
            }
            Value::Function(pairs) => pairs.iter().map(|(key, part)| (under(key), part)).collect(),
            _ => (1..).zip(value.items()).map(numbered).collect(),
        }
    }

    /// `None` unless there are two indices or more, and every row has the same columns.
    fn grid(&self, name: &str, entries: &[Labelled], ty: &Type) -> Option<Rows> {
        let depth = entries.first()?.0.len().checked_sub(1).filter(|depth| *depth > 0)?;
        let lines = entries.chunk_by(|a, b| a.0[..depth] == b.0[..depth]);
        let across = |line: &[Labelled]| line.iter().map(|it| it.0[depth].clone()).collect_vec();
        let columns = lines.clone().map(across).all_equal_value().ok()?;
        let header = [vec![name.into()], vec![String::new(); depth - 1], columns].concat();
        let row = |line: &[Labelled]| {
            let cells = line.iter().map(|(_, part)| self.cell(part, ty, false));
            line[0].0[..depth].iter().cloned().chain(cells).collect()
        };
        Some([header].into_iter().chain(lines.map(row)).collect())
    }

    fn members(&self, name: &str, value: &Value, ty: &Type) -> Option<Rows> {
        let is_listed =
            matches!(ty, Type::Set(_) | Type::MSet(_) | Type::Relation(_) | Type::Partition(_));
        let member = ty.member().filter(|_| is_listed && !value.items().is_empty())?;
        let inner = member.parts().pop().unwrap_or(Type::Any);
        let row = |value: &Value| match &member {
            Type::Tuple(fields) if fields.len() > 1 && fields.iter().all(Type::is_scalar) => {
                self.fields(value, &member)
            }
            Type::Set(_) | Type::MSet(_) | Type::Sequence(_)
                if inner.is_scalar() && value.items().len() > 1 =>
            {
                value.items().iter().map(|item| self.cell(item, &inner, true)).collect()
            }
            _ => vec![self.cell(value, &member, true)],
        };
        let rows = value.items().iter().map(row).collect_vec();
        // A lone cell would be read as the whole set.
        (member.is_scalar() || rows.iter().any(|row| row.len() > 1) || rows.len() > 1)
            .then(|| [vec![vec![name.into()]], rows].concat())
    }

    fn fields(&self, value: &Value, ty: &Type) -> Vec<String> {
        match ty {
            Type::Tuple(types) => {
                value.items().iter().zip(&**types).map(|(it, ty)| self.cell(it, ty, true)).collect()
            }
            _ => vec![self.cell(value, ty, true)],
        }
    }

    /// A blank is an empty collection, but a cell that is alone in its row must be `filled`.
    fn cell(&self, value: &Value, ty: &Type, filled: bool) -> String {
        let parts = ty.parts();
        let members = match (value, ty) {
            (Value::Bool(truth), _) => return if *truth { "TRUE" } else { "FALSE" }.into(),
            (Value::Int(number), Type::Int | Type::Tagged(_)) => return number.to_string(),
            (Value::Int(_), _) => return names::to_text(&print::value(self.0, value, ty)).into(),
            (_, Type::Tuple(_)) if parts.iter().all(Type::is_scalar) => self.fields(value, ty),
            (
                _,
                Type::Set(item)
                | Type::MSet(item)
                | Type::Sequence(item)
                | Type::Matrix { entry: item, .. },
            ) if item.is_scalar() => {
                value.items().iter().map(|it| self.cell(it, item, true)).collect()
            }
            _ => return in_yaml(self.0, value, ty),
        };
        let is_plain = |member: &String| !member.contains([';', ',', '[', ']', '{', '}', '(', ')']);
        match members.iter().all(is_plain) && !(filled && members.is_empty()) {
            true => members.join(";"),
            false => in_yaml(self.0, value, ty),
        }
    }
}
