//! Reads the values whose parts have keys: functions, matrices, records and variants.

use itertools::Itertools;

use super::data::{Read, expect_length};
use super::document::{Kind, Node};
use super::names;
use super::reader::{Path, Reader, Shape};
use crate::print;
use crate::spec::{Field, Type};
use crate::syntax::plain;
use crate::value::{Domain, IntSet, Value};

impl Reader<'_> {
    pub(super) fn function(
        &mut self,
        node: &Node,
        whole: Shape,
        [from, to]: [Shape; 2],
        path: Path,
    ) -> Read<Value> {
        let pairs: Vec<(&Node, &Node)> = match &node.kind {
            Kind::Mapping(pairs) => pairs.iter().map(|(key, value)| (key, value)).collect(),
            _ => {
                let pairs = self.items(node, whole, path)?.map(|(item, at)| {
                    let pair = item.items().and_then(|sides| sides.into_iter().collect_tuple());
                    pair.ok_or_else(|| {
                        Path::Item(&path, at)
                            .error(item.span, "expected an `[argument, value]` pair")
                    })
                });
                pairs.try_collect()?
            }
        };
        let read = pairs.into_iter().map(|(key, value)| {
            Ok((self.node(key, from, path)?, key, self.node(value, to, Path::Key(&path, key))?))
        });
        let read = read.collect::<Read<_>>()?;
        self.by_key(read, from.ty, path).map(Value::function)
    }

    /// Sorts by key, and refuses a key that comes twice.
    fn by_key(
        &self,
        mut read: Vec<(Value, &Node, Value)>,
        ty: &Type,
        path: Path,
    ) -> Read<Vec<(Value, Value)>> {
        read.sort_by(|a, b| a.0.cmp(&b.0));
        if let Some((first, again)) = read.iter().tuple_windows().find(|(a, b)| a.0 == b.0) {
            let key = print::shortened(print::value(self.instance, &first.0, ty));
            return Err(path
                .error(again.1.span, format!("{key} is given a value twice"))
                .at(first.1.span, "first here")
                .into());
        }
        Ok(read.into_iter().map(|(key, _, value)| (key, value)).collect())
    }

    pub(super) fn matrix(
        &mut self,
        node: &Node,
        (index, index_type): (&IntSet, &Type),
        entry: Shape,
        path: Path,
    ) -> Read<Value> {
        let Kind::Mapping(pairs) = &node.kind else {
            let items = node.items().unwrap_or_default();
            let index = index_for(index, items.len());
            expect_length(node, items.len(), index.len(), "entries", path)?;
            let entries = items
                .into_iter()
                .zip(index.iter())
                .map(|(item, at)| self.node(item, entry, Path::Item(&path, at)));
            let entries = entries.try_collect()?;
            return Ok(Value::matrix(index, entries));
        };
        let keys = Shape { ty: index_type, domain: &Domain::Int(index.clone()) };
        let read = pairs.iter().map(|(key, value)| {
            Ok((self.index(key, keys, path)?, key, self.node(value, entry, Path::Key(&path, key))?))
        });
        let read = read.collect::<Read<_>>()?;
        let (keys, entries): (Vec<_>, _) = self.by_key(read, index_type, path)?.into_iter().unzip();
        let present: IntSet = keys.iter().filter_map(Value::as_int).collect();
        if let Some(absent) = index.difference(&present).first().filter(|_| index.is_finite()) {
            let absent =
                print::value(self.instance, &Value::scalar(absent, index_type), index_type);
            return Err(path.error(node.span, format!("there is no entry for {absent}")).into());
        }
        Ok(Value::matrix(present, entries))
    }

    /// Conjure writes every index as a number.
    fn index(&mut self, key: &Node, shape: Shape, path: Path) -> Read<Value> {
        let by_name = key.text().and_then(|text| self.scalar(text, shape.ty));
        match by_name
            .or_else(|| key.text()?.parse().ok().map(|number| Value::scalar(number, shape.ty)))
        {
            Some(index) => self.checked(index, key.span, shape, path),
            None => self.node(key, shape, path),
        }
    }

    /// The value of each field, where the mapping has one.
    pub(super) fn fields(
        &mut self,
        pairs: &[(Node, Node)],
        fields: &[Field],
        domains: &[Domain],
        path: Path,
    ) -> Read<Vec<Option<Value>>> {
        let mut values = vec![None; fields.len()];
        for (key, value) in pairs {
            let name = &*plain(key.text().unwrap_or_default());
            let Some(position) = fields
                .iter()
                .position(|field| names::unquoted(&field.name) == names::unquoted(name))
            else {
                let known = fields.iter().map(|field| &field.name).join(", ");
                return Err(path
                    .error(key.span, format!("there is no field `{name}`"))
                    .note(format!("the fields are {known}"))
                    .into());
            };
            let shape = Shape { ty: &fields[position].ty, domain: &domains[position] };
            // A variant's field that is declared with no domain needs no value.
            let implied =
                shape.domain.scalars().filter(|only| value.is_null() && only.ranges() == [(0, 0)]);
            let read = implied.map_or_else(
                || self.node(value, shape, Path::Key(&path, key)),
                |_| Ok(Value::Int(0)),
            )?;
            if values[position].replace(read).is_some() {
                return Err(path
                    .error(key.span, format!("`{name}` is given a value twice"))
                    .into());
            }
        }
        Ok(values)
    }
}

/// The indices that a list of entries takes: the declared ones, closed to fit if they are open.
pub(super) fn index_for(declared: &IntSet, length: usize) -> IntSet {
    let length = length as i64;
    match (declared.first(), declared.last()) {
        (Some(i64::MIN), Some(i64::MAX)) => IntSet::range(1, length),
        (Some(i64::MIN), Some(last)) => IntSet::range(last.saturating_sub(length - 1), last),
        (Some(_), Some(i64::MAX)) => declared.iter().take(length as usize).collect(),
        _ => declared.clone(),
    }
}

/// A record, which needs all of its fields, or a variant, which needs just one.
pub(super) fn assemble(
    values: Vec<Option<Value>>,
    ty: &Type,
    fields: &[Field],
) -> Result<Value, String> {
    if matches!(ty, Type::Variant(_)) {
        let present = values
            .into_iter()
            .enumerate()
            .filter_map(|(tag, value)| Some(Value::Variant(tag, value?.into())));
        return present.exactly_one().map_err(|_| "a variant has exactly one field".into());
    }
    let values = values.into_iter().zip(fields).map(|(value, field)| {
        value.ok_or_else(|| format!("the field `{}` is missing", field.name))
    });
    values.try_collect().map(Value::Tuple)
}
