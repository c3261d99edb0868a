//! Makes a name's cells into the tree that a YAML file would give. The declared domain says how
//! they are laid out: down a column, as a grid, or a member to a row.

use itertools::Itertools;

use super::cell::{Cells, truth};
use super::headers::loosely;
use super::keys::{Axis, Keyed, Keys};
use super::sheet::{Cell, Row, filled};
use super::{Part, Table};
use crate::params::data::Read;
use crate::params::document::{Kind, Node};
use crate::params::keyed::index_for;
use crate::params::reader::{Reader, Shape};
use crate::print;
use crate::source::Span;
use crate::spec::Type;
use crate::value::{Bounds, Domain, Value};

/// A title is a row of words with one cell, above wider rows.
pub(super) fn without_titles(rows: &[Row]) -> &[Row] {
    let is_title =
        |row: &Row| filled(row).count() == 1 && row[0].text.contains(char::is_alphabetic);
    &rows[rows.iter().position(|row| !is_title(row)).filter(|_| rows[0].len() > 1).unwrap_or(0)..]
}

fn list(span: Span, items: impl Iterator<Item = Read<Node>>) -> Read<Node> {
    Ok(Node { span, kind: Kind::List(items.collect::<Read<_>>()?) })
}

fn column(rows: &[Row], at: usize) -> Vec<&Cell> {
    rows.iter().map(|row| &row[at]).collect()
}

impl Table {
    pub(in crate::params) fn node(&self, reader: &mut Reader, shape: Shape) -> Read<Node> {
        let mut cells = Cells::new(reader, self.separator);
        match self.part {
            Part::Column { at, keys } => cells.column(&self.rows, at, keys, shape),
            Part::Whole { is_named } => cells.whole(&self.rows, is_named, shape),
        }
    }
}

impl Cells<'_, '_> {
    fn column(&mut self, rows: &[Row], at: usize, key_count: usize, shape: Shape) -> Read<Node> {
        let (header, body) = (&rows[0][at], &rows[1..]);
        let keys = Keys::of(shape.ty, shape.domain, key_count.max(1));
        let is_mark = |cell: &&Cell| cell.is_blank() || truth(&cell.text).is_some();
        match (keys.axes.len(), shape.ty) {
            (0, Type::Set(member))
                if at > 0
                    && matches!(**member, Type::Enum(_))
                    && column(body, at).iter().all(|it| is_mark(it) && !self.fits(it, member)) =>
            {
                let marked = body.iter().filter(|row| truth(&row[at].text) == Some(true));
                list(header.span, marked.map(|row| self.node(&row[0], member)))
            }
            (0, _) => self.loose(header, column(body, at), shape),
            (count, _) if count <= key_count => {
                let labels = (0..count).map(|at| column(body, at)).collect();
                self.keyed(header, labels, column(body, at), &keys)
            }
            (1, _) => self.keyed(header, vec![], column(body, at), &keys),
            (count, _) => {
                let problem = format!("the first {count} columns must hold its indices");
                Err(self.error(header, problem).into())
            }
        }
    }

    fn whole(&mut self, rows: &[Row], is_named: bool, shape: Shape) -> Read<Node> {
        let (corner, keys) = (&rows[0][0], Keys::of(shape.ty, shape.domain, usize::MAX));
        let rows = match rows {
            [line] if is_named => {
                let cells = filled(&line[1..]).collect_vec();
                return match cells[..] {
                    [only] => self.node(only, shape.ty),
                    [_, _, ..] if keys.axes.len() == 1 => self.keyed(corner, vec![], cells, &keys),
                    _ => self.loose(corner, cells, shape),
                };
            }
            [name, rest @ ..] if is_named && filled(name).count() == 1 => rest,
            _ => rows,
        };
        let is_named = is_named && rows[0][0].row == corner.row;
        match keys.axes.len() {
            0 => self.members(corner, rows, is_named, shape),
            1 => {
                let rows = self.below_titles(rows, &keys.axes[0].ty);
                let is_spread = matches!(keys.entry, Type::Tuple(_))
                    && rows[0].len() > keys.entry.parts().len();
                let entry = if is_spread { keys.entry.parts() } else { vec![keys.entry.clone()] };
                let fields = [vec![keys.axes[0].ty.clone()], entry].concat();
                let rows = match keys.entry {
                    Type::Record(_) => rows.into(),
                    _ => self.arranged(rows, &fields, 2),
                };
                self.list(corner, &rows, &keys)
            }
            _ => {
                let rows = self.below_titles(rows, &keys.axes[0].ty);
                let rows = self.arranged(rows, &keys.types(), keys.axes.len());
                self.grid(corner, &rows, is_named, &keys)
            }
        }
    }

    /// A row that has only a label, of type `first`, is no title.
    fn below_titles<'r>(&mut self, rows: &'r [Row], first: &Type) -> &'r [Row] {
        let titles = &rows[..rows.len() - without_titles(rows).len()];
        &rows[titles.iter().take_while(|row| !self.fits(&row[0], first)).count()..]
    }

    /// A single value, or a collection with a member in each cell.
    fn loose(&mut self, header: &Cell, mut cells: Vec<&Cell>, shape: Shape) -> Read<Node> {
        cells.retain(|cell| !cell.is_blank());
        let is_collection = matches!(
            shape.ty,
            Type::Set(_) | Type::MSet(_) | Type::Relation(_) | Type::Partition(_)
        );
        match (&cells[..], shape.ty.member().filter(|_| is_collection), shape.ty) {
            ([only], ..) => self.node(only, shape.ty),
            ([], ..) => self.node(&Cell { text: "".into(), ..*header }, shape.ty),
            (_, Some(member), _) => {
                list(header.span, cells.iter().map(|it| self.node(it, &member)))
            }
            (_, _, Type::Tuple(fields)) if fields.len() == cells.len() => {
                list(header.span, cells.iter().zip(&**fields).map(|(it, ty)| self.node(it, ty)))
            }
            ([first, rest @ ..], ..) => match rest.iter().find(|cell| cell.text != first.text) {
                Some(other) => Err(self.error(other, "there is more than one value").into()),
                None => self.node(first, shape.ty),
            },
        }
    }

    /// A member in each row.
    fn members(&mut self, corner: &Cell, rows: &[Row], is_named: bool, shape: Shape) -> Read<Node> {
        let member = match shape.ty {
            Type::Permutation(point) => Some(Type::Sequence(point.clone())),
            // A list of edges is laid out as one of pairs is, under a header or none.
            Type::Set(edge)
                if let [Domain::Set { size: Bounds { min: 2, max: 2 }, .. }] =
                    shape.domain.parts()[..]
                    && !is_named
                    && without_titles(rows).iter().all(|row| filled(row).count() > 1) =>
            {
                edge.member().map(|end| Type::pair(end.clone(), end))
            }
            ty => ty.member(),
        };
        let Some(member) = member.filter(|member| !member.is_scalar()) else {
            let inner = shape.ty.member().unwrap_or(shape.ty.clone());
            let rows = self.below_titles(rows, &inner);
            let rows = self.arranged(rows, std::slice::from_ref(&inner), 1);
            let mut cells = rows.iter().flat_map(|row| filled(row)).collect_vec();
            let above = cells.iter().take_while(|cell| !self.fits(cell, &inner)).count();
            let heading = cells[..above].iter().rposition(|cell| self.is_heading(cell, &inner));
            let titles = heading.map_or(0, |at| at + 1);
            cells.drain(
                ..if titles < cells.len() { titles.max(is_named.into()) } else { is_named.into() },
            );
            return self.loose(corner, cells, shape);
        };
        match &member {
            Type::Tuple(_) | Type::Record(_) if rows[0].len() > 1 => {
                let rows = self.below_titles(rows, member.parts().first().unwrap_or(&Type::Any));
                let rows = match &member {
                    Type::Tuple(fields) => self.arranged(rows, fields, fields.len()),
                    _ => rows.into(),
                };
                let tuples = self.tuples(&rows, 0, &member)?;
                Ok(Node { span: corner.span, kind: Kind::List(tuples) })
            }
            _ => {
                let inner = member.parts().pop().unwrap_or(Type::Any);
                let rows = rows[usize::from(is_named)..].iter().map(|row| {
                    match filled(row).collect_vec()[..] {
                        [only] => self.node(only, &member),
                        ref cells => {
                            list(row[0].span, cells.iter().map(|it| self.node(it, &inner)))
                        }
                    }
                });
                list(corner.span, rows)
            }
        }
    }

    /// Whether a cell is words about the values, and not a value with a slip in it.
    fn is_heading(&mut self, cell: &Cell, ty: &Type) -> bool {
        match ty {
            Type::Enum(new) | Type::Unnamed(new) => {
                loosely(&cell.text) == loosely(&new.name) && !self.fits(cell, ty)
            }
            _ => cell.text.starts_with(char::is_alphabetic) && !self.fits(cell, ty),
        }
    }

    /// Whether the row holds no value of any field, nor one that is a single slip from being so.
    fn is_header(&mut self, row: &[Cell], fields: &[Type]) -> bool {
        row.iter().zip(fields).all(|(cell, ty)| match ty {
            _ if cell.is_blank() || self.is_heading(cell, ty) => true,
            Type::Enum(new) => {
                let members = self.reader.member_names(new);
                let is_near = |it: &str| it.len() > 2 && strsim::osa_distance(it, &cell.text) <= 1;
                !self.fits(cell, ty) && !members.iter().any(|member| is_near(member))
            }
            _ => false,
        })
    }

    /// A tuple or record from each row but a header, leaving out the first `skipped` cells.
    fn tuples(&mut self, rows: &[Row], skipped: usize, ty: &Type) -> Read<Vec<Node>> {
        let (types, top) = (ty.parts(), &rows[0][skipped..]);
        let Type::Record(fields) = ty else {
            if let Some(extra) =
                rows.iter().find_map(|row| filled(row.get(skipped + types.len()..)?).next())
            {
                return Err(self
                    .error(extra, format!("a row must have {} fields", types.len()))
                    .into());
            }
            let body = &rows[usize::from(self.is_header(top, &types))..];
            let tuple = |row: &Row| {
                list(
                    row[0].span,
                    row[skipped..].iter().zip(&types).map(|(it, ty)| self.node(it, ty)),
                )
            };
            return body.iter().map(tuple).collect();
        };
        // A record's fields have no order, so only a header can say which is which.
        let places = fields.iter().map(|field| {
            let place = top.iter().position(|cell| loosely(&cell.text) == loosely(&field.name));
            place.ok_or_else(|| {
                self.error(&top[0], format!("no header names the field `{}`", field.name))
            })
        });
        let places: Vec<usize> = places.try_collect()?;
        let record = |row: &Row| {
            let pairs = fields.iter().zip(&places).map(|(field, at)| {
                let key = Node { span: top[*at].span, kind: Kind::Scalar((*field.name).into()) };
                Ok((key, self.node(&row[skipped + at], &field.ty)?))
            });
            Ok(Node { span: row[0].span, kind: Kind::Mapping(pairs.collect::<Read<_>>()?) })
        };
        rows[1..].iter().map(record).collect()
    }

    /// One index: entries down a column or along a row, with or without their labels.
    fn list(&mut self, corner: &Cell, rows: &[Row], keys: &Keys) -> Read<Node> {
        let (width, axis, fields) = (rows[0].len(), &keys.axes[0], keys.entry.parts().len());
        if matches!(keys.entry, Type::Tuple(_) | Type::Record(_)) && fields > 1 && width >= fields {
            let skipped = usize::from(width > fields);
            let entries = self.tuples(rows, skipped, &keys.entry)?;
            let labels = column(&rows[rows.len() - entries.len()..], 0);
            let labels =
                self.labels(corner, (skipped > 0).then_some(&labels), labels.len(), axis)?;
            let pairs = labels.iter().zip(entries).map(|(key, entry)| (vec![key], Some(entry)));
            return Ok(keys.nest(pairs.collect(), corner.span));
        }
        let is_pair = width == 2 && axis.values.len() != 2;
        match rows {
            [only] if !is_pair => self.keyed(corner, vec![], only.iter().collect(), keys),
            [labels, entries] if width > 2 => {
                self.keyed(corner, vec![labels.iter().collect()], entries.iter().collect(), keys)
            }
            _ if width > 2 => {
                let extra = rows.iter().map(|row| &row[2]).find(|cell| !cell.is_blank());
                let error = self
                    .error(extra.unwrap_or(corner), "expected an index and a value in each row");
                Err(error.help("to take one column of several, name it in the header").into())
            }
            _ => {
                let types = [axis.ty.clone(), keys.entry.clone()];
                let has_header = match width {
                    1 => self.is_heading(&rows[0][0], &keys.entry),
                    _ => self.is_header(&rows[0], &types),
                };
                let body = &rows[usize::from(has_header)..];
                let labels = (0..width - 1).map(|at| column(body, at)).collect();
                self.keyed(corner, labels, column(body, width - 1), keys)
            }
        }
    }

    /// Entries in a line. `labels` has a line as long for each axis, or is empty.
    fn keyed(
        &mut self,
        header: &Cell,
        labels: Vec<Vec<&Cell>>,
        mut entries: Vec<&Cell>,
        keys: &Keys,
    ) -> Read<Node> {
        while labels.is_empty()
            && entries.len() as u64 != keys.axes[0].values.len()
            && entries.pop_if(|last| last.is_blank()).is_some()
        {}
        let axes = keys.axes.iter().enumerate();
        let labels =
            axes.map(|(at, axis)| self.labels(header, labels.get(at), entries.len(), axis));
        let labels = labels.collect::<Read<Vec<_>>>()?;
        let entries = entries.iter().enumerate().map(|(at, cell)| {
            self.entry(labels.iter().map(|line| &line[at]).collect(), cell, keys)
        });
        Ok(keys.nest(entries.collect::<Read<_>>()?, header.span))
    }

    /// A blank gives no value where none is needed.
    fn entry<'k>(&mut self, labels: Vec<&'k Node>, cell: &Cell, keys: &Keys) -> Read<Keyed<'k>> {
        let mut is_outside = |(label, axis): (&&Node, &Axis)| {
            let index = label.text().and_then(|text| self.reader.scalar(text, &axis.ty)?.as_int());
            index.is_some_and(|index| !axis.values.contains(index))
        };
        let is_optional =
            !keys.is_total && (keys.entry.is_scalar() || matches!(keys.entry, Type::Tuple(_)));
        match cell.is_blank() && (is_optional || labels.iter().zip(&keys.axes).any(&mut is_outside))
        {
            true => Ok((labels, None)),
            false => Ok((labels, Some(self.node(cell, &keys.entry)?))),
        }
    }

    /// The keys of `count` entries. With no labels, or with words such as `Mon` for integers,
    /// the entries take the indices in order.
    fn labels(
        &mut self,
        header: &Cell,
        written: Option<&Vec<&Cell>>,
        count: usize,
        axis: &Axis,
    ) -> Read<Vec<Node>> {
        let is_word = |cell: &&Cell| cell.text.contains(char::is_alphabetic);
        if let Some(cells) = written
            && (axis.ty != Type::Int
                || !cells.iter().all(|it| is_word(it) && !self.fits(it, &axis.ty)))
        {
            return cells.iter().map(|cell| self.node(cell, &axis.ty)).collect();
        }
        let indices = index_for(&axis.values, count);
        if indices.len() != count as u64 {
            let problem =
                format!("the number of entries is {count}, but must be {}", indices.len());
            return Err(self.error(header, problem).into());
        }
        let key = |index| {
            let text =
                print::value(self.reader.instance, &Value::scalar(index, &axis.ty), &axis.ty);
            Node { span: header.span, kind: Kind::Scalar(text.into()) }
        };
        Ok(indices.iter().map(key).collect())
    }

    /// The last index runs across, and the others down.
    fn grid(&mut self, corner: &Cell, rows: &[Row], is_named: bool, keys: &Keys) -> Read<Node> {
        let (depth, width) = (keys.axes.len() - 1, rows[0].len());
        let (down, across) = (&keys.axes[..depth], &keys.axes[depth]);
        let (top, bottom) = (&rows[0], &rows[rows.len() - 1]);
        let types = keys.types();
        let is_top_labels = top.iter().skip(depth).all(|cell| self.fits(cell, &across.ty));
        let is_long = width == depth + 2
            && !is_named
            && !top[0].is_blank()
            && match self.is_header(top, &types) {
                true => !is_top_labels && self.fits(&bottom[depth], &across.ty),
                false => top.iter().zip(&types).all(|(cell, ty)| self.fits(cell, ty)),
            };
        let is_flat = |axis: &Axis, length: usize| {
            !axis.values.is_finite() || axis.values.len() == length as u64
        };
        let could_be_grid = is_flat(across, width) && self.fits(&bottom[0], &keys.entry)
            || across.values.len() == 2 && is_flat(&down[0], rows.len());
        if is_long && (!could_be_grid || !keys.is_total) {
            let body = &rows[usize::from(self.is_header(top, &types))..];
            let labels = (0..=depth).map(|at| column(body, at)).collect();
            return self.keyed(corner, labels, column(body, depth + 1), keys);
        }
        let has_labels = is_named
            || depth > 1
            || across.values.len() == width as u64 - 1
            || !bottom[0].is_blank()
                && !self.fits(&bottom[0], &keys.entry)
                && !self.fits(&top[0], &keys.entry)
            || top[0].is_blank() && across.values.len() != width as u64;
        let has_header = is_named
            || down[0].values.len() == rows.len() as u64 - 1
                && depth == 1
                && (!has_labels || !self.fits(&top[0], &down[0].ty))
            || has_labels
                && !self.fits(&top[0], &down[0].ty)
                && (top[0].is_blank() || is_top_labels)
            || top[usize::from(has_labels).min(width - 1)..]
                .iter()
                .all(|cell| self.is_heading(cell, &keys.entry));
        let (left, body) =
            (if has_labels { depth.min(width) } else { 0 }, &rows[usize::from(has_header)..]);
        let header = has_header.then(|| top[left..].iter().collect_vec());
        let columns = self.labels(&top[width - 1], header.as_ref(), width - left, across)?;
        let labels = down.iter().enumerate().map(|(at, axis)| {
            let written = (at < left).then(|| column(body, at));
            self.labels(&bottom[0], written.as_ref(), body.len(), axis)
        });
        let labels = labels.collect::<Read<Vec<_>>>()?;
        let mut entries = vec![];
        for (at, row) in body.iter().enumerate() {
            self.reader.control.check()?;
            for (cell, last) in row[left..].iter().zip(&columns) {
                let labels = labels.iter().map(|line| &line[at]).chain([last]);
                entries.push(self.entry(labels.collect(), cell, keys)?);
            }
        }
        Ok(keys.nest(entries, corner.span))
    }
}
