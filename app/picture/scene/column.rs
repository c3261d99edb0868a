//! An argument as a column of a table: a value for each key.
//!
//! A matrix of two dimensions and a function from pairs have the same keys, so either may stand for
//! the other. An argument whose entries are tuples or records is a column for each field.

use std::collections::BTreeMap;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::spec::Type;
use essence_lang::value::Value;
use itertools::Itertools;

use super::arguments::{Argument, Arguments, is_number, key_and_entry, keyed, missing};

/// More would be a blur in any picture.
const MOST_ENTRIES: usize = 40_000;
const MOST_BLOCKS: usize = 5_000;

pub(super) type Key = Vec<Value>;

#[derive(Clone)]
pub(super) struct Column<'a> {
    pub(super) argument: &'a Argument<'a>,
    /// Empty for one value that serves every key.
    pub(super) keys: Vec<Type>,
    pub(super) ty: Type,
    pub(super) entries: BTreeMap<Key, Value>,
}

/// A tuple is as many keys as it has fields. A matrix holds its Boolean indices as numbers.
pub(super) fn key_of(value: &Value) -> Key {
    match value {
        Value::Tuple(fields) => fields.iter().flat_map(key_of).collect(),
        _ => vec![value.as_int().map_or_else(|| value.clone(), Value::Int)],
    }
}

pub(super) fn key_types(ty: &Type) -> Vec<Type> {
    match ty {
        Type::Tuple(_) | Type::Record(_) => ty.parts().iter().flat_map(key_types).collect(),
        _ => vec![ty.clone()],
    }
}

impl<'a> Column<'a> {
    pub(super) fn of(argument: &'a Argument<'a>) -> Result<Self, Diagnostic> {
        let entries = argument.value.iter().map(|value| (vec![], value.clone())).collect();
        let mut column = Self { argument, keys: vec![], ty: argument.ty().clone(), entries };
        // A set inside an entry is that entry's value.
        while (column.keys.is_empty()
            || matches!(column.ty, Type::Matrix { .. } | Type::Function(..) | Type::Sequence(_)))
            && let Some((key, entry)) = key_and_entry(&column.ty)
        {
            let inner = column.entries.iter().flat_map(|(outer, value)| {
                let entries = keyed(value).into_iter();
                entries.map(|(key, entry)| ([outer.clone(), key_of(&key)].concat(), entry.clone()))
            });
            column.entries = inner.take(MOST_ENTRIES + 1).collect();
            column.keys.extend(key_types(&key));
            column.ty = entry;
            if column.entries.len() > MOST_ENTRIES {
                return Err(Diagnostic::error(format!("`{}` is too large", argument.text)));
            }
        }
        Ok(column)
    }

    /// A column for each field.
    pub(super) fn spread(self) -> Vec<Self> {
        if !matches!(self.ty, Type::Tuple(_) | Type::Record(_)) {
            return vec![self];
        }
        let field = |(at, ty): (usize, Type)| {
            let entries =
                self.entries.iter().map(|(key, it)| (key.clone(), it.items()[at].clone()));
            Self {
                argument: self.argument,
                keys: self.keys.clone(),
                ty,
                entries: entries.collect(),
            }
        };
        self.ty.parts().into_iter().enumerate().flat_map(|it| field(it).spread()).collect()
    }

    pub(super) fn numeric(self, name: &str) -> Result<Self, Diagnostic> {
        match is_number(&self.ty) {
            true => Ok(self),
            false => Err(self.argument.unfit(&format!("integers for `{name}`"))),
        }
    }

    /// Checks that it can be looked up by such keys, or by the start of them.
    pub(super) fn keyed_by(self, keys: &[Type]) -> Result<Self, Diagnostic> {
        let is_alike = |(a, b): (&Type, &Type)| a == b || *a == Type::Any || *b == Type::Any;
        let is_start = self.keys.len() <= keys.len() && self.keys.iter().zip(keys).all(is_alike);
        match is_start || self.argument.is_list() {
            true => Ok(self),
            false => {
                Err(self.argument.unfit(&format!("a value for each {}", keys.iter().join(" and "))))
            }
        }
    }

    /// With the keys of `lead`. A list is matched with the other entry by entry.
    fn aligned(mut self, lead: &Column) -> Result<Self, Diagnostic> {
        if self.keys.is_empty() || !(self.argument.is_list() || lead.argument.is_list()) {
            return self.keyed_by(&lead.keys);
        }
        let (own, wanted) = (self.entries.len(), lead.entries.len());
        if own != wanted {
            let (name, other) = (self.argument.text, lead.argument.text);
            let message = format!("`{name}` has {own} entries, but `{other}` has {wanted}");
            return Err(Diagnostic::error(message));
        }
        self.entries = lead.entries.keys().cloned().zip(self.entries.into_values()).collect();
        self.keys.clone_from(&lead.keys);
        Ok(self)
    }

    pub(super) fn at(&self, key: &[Value]) -> Result<&Value, Diagnostic> {
        let key = &key[..self.keys.len().min(key.len())];
        self.entries.get(key).ok_or_else(|| {
            let (name, key) = (self.argument.text, self.key_label(key));
            Diagnostic::error(format!("`{name}` has no value for {key}"))
        })
    }

    pub(super) fn number(&self, key: &[Value]) -> Result<i64, Diagnostic> {
        Ok(self.at(key)?.as_int().unwrap_or(0))
    }

    pub(super) fn label(&self, value: &Value) -> String {
        self.argument.label(value, &self.ty)
    }

    pub(super) fn key_label(&self, key: &[Value]) -> String {
        key.iter().zip(&self.keys).map(|(value, ty)| self.argument.label(value, ty)).join(",")
    }

    /// One part of each key, as a column.
    pub(super) fn key_part(&self, at: usize) -> Self {
        let entries = self.entries.keys().map(|key| (key.clone(), key[at].clone())).collect();
        Self { ty: self.keys[at].clone(), entries, ..self.clone() }
    }

    /// In order. An enum's unused members are among them, so that each keeps its place.
    pub(super) fn distinct(&self) -> Vec<Value> {
        let is_listed = matches!(self.ty, Type::Enum(_));
        let whole = self.argument.instance.filter(|_| is_listed).map(|it| it.whole(&self.ty));
        let whole = whole.iter().flat_map(|it| it.iter().map(Value::Int));
        self.entries.values().cloned().chain(whole).sorted().dedup().collect()
    }
}

pub(super) fn within_limit(blocks: usize) -> Result<(), Diagnostic> {
    let error = || Diagnostic::error(format!("it has more than {MOST_BLOCKS} blocks"));
    if blocks <= MOST_BLOCKS { Ok(()) } else { Err(error()) }
}

/// Fills the named columns from the arguments, and lines them up. The first `numbers` must be there
/// and hold integers. Gives also the column that has the table's keys.
pub(super) fn table<'a, const N: usize>(
    arguments: &'a Arguments<'a>,
    names: [&str; N],
    numbers: usize,
) -> Result<(Column<'a>, [Option<Column<'a>>; N]), Diagnostic> {
    let mut columns = [const { None }; N];
    let named = (0..N).filter_map(|at| Some((at, arguments.named(names[at])?)));
    for (start, argument) in named.chain(arguments.unnamed().map(|it| (0, it))) {
        for column in Column::of(argument)?.spread() {
            let free = columns[start..].iter_mut().find(|it| it.is_none());
            *free.ok_or_else(|| argument.surplus())? = Some(column);
        }
    }
    for (column, name) in columns.iter_mut().zip(names).take(numbers) {
        *column = Some(column.take().ok_or_else(|| missing(name))?.numeric(name)?);
    }
    let most = columns.iter().flatten().rev().max_by_key(|column| column.keys.len());
    let lead = most.cloned().ok_or_else(|| missing(names[0]))?;
    if lead.keys.is_empty() {
        return Err(lead.argument.unfit("a function, a matrix or a list"));
    }
    within_limit(lead.entries.len())?;
    for column in &mut columns {
        *column = column.take().map(|it| it.aligned(&lead)).transpose()?;
    }
    Ok((lead, columns))
}
