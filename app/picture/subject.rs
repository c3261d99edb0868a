//! A value with all that a picture of it needs, and the same for each of its parts.

use essence_lang::instance::Instance;
use essence_lang::print;
use essence_lang::spec::Type;
use essence_lang::value::{Domain, Value};
use itertools::Itertools;

use super::domains::{inner_domain, scalars};
use crate::text::{Line, Role};

/// The most rows or columns that a picture has.
pub(super) const MOST_ENTRIES: usize = 200;
const MOST_COLOURED: u64 = 6;
pub(super) const GAP: &str = "−";

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) instance: &'a Instance,
    pub(super) value: &'a Value,
    pub(super) ty: &'a Type,
    /// Without one, a picture spans just the values that occur.
    pub(super) domain: Option<&'a Domain>,
    /// The value in the solution before.
    pub(super) previous: Option<&'a Value>,
}

/// One part of a compound value: an entry, an image, a member or a field.
pub(super) struct Entry<'a> {
    /// Its index or argument or, if it has neither, its position from 1.
    pub(super) key: Value,
    pub(super) label: String,
    pub(super) subject: Subject<'a>,
    pub(super) is_changed: bool,
}

impl<'a> Subject<'a> {
    /// `None` for a scalar, and for a value with too many parts to draw.
    pub(super) fn entries(&self) -> Option<Vec<Entry<'a>>> {
        let is_drawn = |it: &&Value| it.as_int().is_none() && it.member_count() <= MOST_ENTRIES;
        let earlier = self.previous.filter(is_drawn).map(keyed).unwrap_or_default();
        let entries = Some(self.value).filter(is_drawn).map(keyed)?.into_iter().enumerate().map(
            |(position, (key, value))| {
                let (label, ty, domain) = self.part(position, &key)?;
                // A member that has only moved along has not changed.
                let is_unordered = matches!(self.value, Value::Set(_) | Value::MSet(_));
                let same = earlier.iter().find(|(_, old)| is_unordered && *old == value);
                let previous =
                    same.or(earlier.iter().find(|(old, _)| *old == key)).map(|old| old.1);
                let is_changed = self.previous.is_some() && previous != Some(value);
                let subject = Subject { instance: self.instance, value, ty, domain, previous };
                Some(Entry { key, label, subject, is_changed })
            },
        );
        entries.collect()
    }

    /// The entries of a collection, which all have one type.
    pub(super) fn items(&self) -> Option<Vec<Entry<'a>>> {
        self.entries().filter(|_| !matches!(self.value, Value::Tuple(_) | Value::Variant(..)))
    }

    /// The domain of its members, entries, points or images.
    pub(super) fn inner_domain(&self) -> Option<&'a Domain> {
        self.domain.and_then(inner_domain)
    }

    fn part(&self, position: usize, key: &Value) -> Option<(String, &'a Type, Option<&'a Domain>)> {
        let position = if let Value::Variant(field, _) = self.value { *field } else { position };
        let domain = self.domain.and_then(|domain| match domain {
            Domain::Tuple(fields) | Domain::Variant(fields) => fields.get(position),
            _ => inner_domain(domain),
        });
        let (label, ty) = match self.ty {
            Type::Matrix { index: from, entry: to } | Type::Function(from, to) => {
                (self.label(key, from), &**to)
            }
            Type::Set(inner) | Type::MSet(inner) | Type::Sequence(inner) => {
                ((position + 1).to_string(), &**inner)
            }
            Type::Record(fields) | Type::Variant(fields) => {
                (fields.get(position)?.name.to_string(), &fields[position].ty)
            }
            Type::Tuple(fields) => ((position + 1).to_string(), fields.get(position)?),
            _ => return None,
        };
        Some((label, ty, domain))
    }

    pub(super) fn label(&self, value: &Value, ty: &Type) -> String {
        label(self.instance, value, ty)
    }

    /// A flat value as one cell of a picture.
    pub(super) fn cell(&self, is_changed: bool) -> Line {
        match self.value {
            Value::Bool(is_on) => mark(*is_on, is_changed),
            _ => {
                let label = self.bare_field().unwrap_or_else(|| self.label(self.value, self.ty));
                let role = if self.has_colour() {
                    Role::Hue(hue(self.value, &label))
                } else {
                    Role::Plain
                };
                Line::new(lit(is_changed, role), label)
            }
        }
    }

    /// Names have colours, and so have numbers if there are only a few to tell apart.
    fn has_colour(&self) -> bool {
        let is_few = self.domain.and_then(scalars).is_some_and(|all| all.len() <= MOST_COLOURED);
        is_few || matches!(self.ty, Type::Enum(_) | Type::Unnamed(_) | Type::Variant(_))
    }

    /// The name of a variant's field, if it has only one value and so says all.
    fn bare_field(&self) -> Option<String> {
        let (Type::Variant(fields), Value::Variant(position, _), Domain::Variant(domains)) =
            (self.ty, self.value, self.domain?)
        else {
            return None;
        };
        (scalars(domains.get(*position)?)?.len() == 1).then(|| fields[*position].name.to_string())
    }

    /// Whether `member` has joined or left this set since the solution before.
    pub(super) fn has_moved(&self, member: &Value) -> bool {
        self.previous.is_some_and(|old| contains(old, member) != contains(self.value, member))
    }

    /// Whether this set has `member`, as one cell of a picture.
    pub(super) fn membership(&self, member: &Value) -> Line {
        mark(contains(self.value, member), self.has_moved(member))
    }
}

/// A value in few columns: a member of an unnamed type is just its number.
pub(super) fn label(instance: &Instance, value: &Value, ty: &Type) -> String {
    match (ty, value) {
        (Type::Unnamed(_) | Type::Tagged(_) | Type::Int, Value::Int(number)) => number.to_string(),
        (Type::Enum(_), _) => print::value(instance, value, ty).trim_matches('"').to_owned(),
        (Type::Bool, Value::Int(number)) => (*number != 0).to_string(),
        (Type::Set(member) | Type::MSet(member), _) => {
            format!(
                "{{{}}}",
                members(value).iter().map(|it| label(instance, it, member)).format(", ")
            )
        }
        (Type::Tuple(types), Value::Tuple(fields)) => {
            let fields = fields.iter().zip(types.iter());
            format!("({})", fields.map(|(it, ty)| label(instance, it, ty)).format(", "))
        }
        (Type::Variant(fields), Value::Variant(position, inner)) => {
            format!("{}:{}", fields[*position].name, label(instance, inner, &fields[*position].ty))
        }
        _ => print::value(instance, value, ty),
    }
}

/// The colour of a value, which is the same in every picture and every solution. It would be a
/// puzzle to see `red` in blue, so a label that names a colour of the palette has that one.
pub(super) fn hue(value: &Value, label: &str) -> u8 {
    const PALETTE: [&str; 8] =
        ["blue", "orange", "green", "pink", "cyan", "red", "purple", "yellow"];
    let mixed = |all: u8, part| all.wrapping_mul(3).wrapping_add(hue(part, ""));
    match (PALETTE.iter().position(|it| it.eq_ignore_ascii_case(label)), value, value.as_int()) {
        (Some(named), ..) => named as u8,
        (_, _, Some(number)) => number.wrapping_sub(1) as u8,
        (_, Value::Variant(field, inner), _) => mixed(*field as u8, inner),
        _ => value.items().iter().fold(0, mixed),
    }
}

/// For the group at this position: `a` to `z`, `A` to `Z`, and then its number.
pub(super) fn letter(position: usize) -> String {
    let letter = ('a'..='z').chain('A'..='Z').nth(position);
    letter.map_or_else(|| format!("#{}", position + 1), String::from)
}

/// The entries of a matrix, function or sequence, each with its key. Members have their positions.
pub(super) fn keyed(value: &Value) -> Vec<(Value, &Value)> {
    match value {
        Value::Matrix(matrix) => matrix.index.iter().map(Value::Int).zip(&matrix.entries).collect(),
        Value::Function(pairs) | Value::Permutation(pairs) => {
            pairs.iter().map(|(from, to)| (from.clone(), to)).collect()
        }
        Value::Variant(field, inner) => vec![(Value::Int(*field as i64), &**inner)],
        _ => (1..).map(Value::Int).zip(value.items()).collect(),
    }
}

/// The members of a set or multiset, the tuples of a relation or the parts of a partition.
pub(super) fn members(value: &Value) -> &[Value] {
    match value {
        Value::Set(members) | Value::MSet(members) => members,
        _ => &[],
    }
}

pub(super) fn contains(set: &Value, member: &Value) -> bool {
    members(set).binary_search(member).is_ok()
}

/// Whether a value of the type is short enough for one cell of a grid.
pub(super) fn is_flat(ty: &Type) -> bool {
    let is_short = matches!(ty, Type::Set(_) | Type::MSet(_) | Type::Tuple(_) | Type::Variant(_));
    ty.is_scalar() || (is_short && ty.parts().iter().all(Type::is_scalar))
}

pub(super) fn lit(is_changed: bool, otherwise: Role) -> Role {
    if is_changed { Role::Changed } else { otherwise }
}

/// A new mark has a shape of its own, so that it shows without colour.
pub(super) fn mark(is_on: bool, is_changed: bool) -> Line {
    match (is_on, is_changed) {
        (true, true) => Line::new(Role::NewMark, "◆"),
        (true, false) => Line::new(Role::Accent, "●"),
        (false, _) => Line::new(lit(is_changed, Role::Muted), "·"),
    }
}

/// The cell of an argument that has no image.
pub(super) fn gap(is_changed: bool) -> Line {
    Line::new(lit(is_changed, Role::Frame), GAP)
}
