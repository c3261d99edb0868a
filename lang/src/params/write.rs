//! Writes solutions and parameters, in the shapes that the readers take.

use itertools::Itertools;

use super::{Format, names};
use crate::control::Control;
use crate::eval::Evaluator;
use crate::instance::{Binding, Instance, Solution};
use crate::print;
use crate::spec::{DeclId, DeclarationKind, DomainExpr, DomainKind, Type};
use crate::value::Value;

/// Past this, an unnamed type's members are not listed beside a solution.
const MOST_MEMBERS_LISTED: i64 = 10_000;

const LONGEST_LINE: usize = 100;

/// `letting` lines, a YAML mapping or a one-line JSON object, ending with a line feed.
///
/// The unnamed types that it uses come first, as enums, so that it can serve as parameters.
pub fn write_solution(instance: &Instance, solution: &Solution, format: Format) -> String {
    let mut unnamed = vec![];
    solution
        .0
        .iter()
        .for_each(|(id, _)| collect_unnamed(&instance.spec.declaration(*id).ty, &mut unnamed));
    unnamed.retain(|id| {
        instance.extremes(&instance.spec.declaration(*id).ty).1 <= MOST_MEMBERS_LISTED
    });
    let types = unnamed.into_iter().sorted().dedup().map(|id| (id, None));
    let values = solution.0.iter().map(|(id, value)| (*id, Some(value)));
    Writer { instance, format, keeps_indices: false }.file(types.chain(values))
}

/// The values of the `given`s, as a parameter file.
pub fn write_parameters(instance: &Instance, format: Format) -> String {
    let declarations = instance.spec.declarations.iter().zip((0..).map(DeclId));
    let given = declarations.filter_map(|(declaration, id)| {
        match (&declaration.kind, instance.binding(id)) {
            (DeclarationKind::Given(_), Binding::Value(Some(value))) => Some((id, Some(value))),
            (DeclarationKind::GivenEnum, _) => Some((id, None)),
            _ => None,
        }
    });
    let keeps_indices = instance.spec.declarations.iter().any(|declared| match &declared.kind {
        DeclarationKind::Given(domain) => has_open_index(instance, domain),
        _ => false,
    });
    Writer { instance, format, keeps_indices }.file(given)
}

/// A parameter's name and its value, each on one line.
pub(super) fn entry(instance: &Instance, id: DeclId, format: Format) -> (String, String) {
    let declaration = instance.spec.declaration(id);
    let keeps_indices =
        matches!(&declaration.kind, DeclarationKind::Given(it) if has_open_index(instance, it));
    let writer = Writer { instance, format, keeps_indices };
    let value = match instance.binding(id) {
        Binding::Value(Some(value)) => writer.value(value, &declaration.ty),
        _ => writer.members(&declaration.ty),
    };
    (
        if format == Format::Essence {
            declaration.name.to_string()
        } else {
            writer.name(&declaration.name)
        },
        value,
    )
}

/// One value in YAML, on one line.
pub(super) fn in_yaml(instance: &Instance, value: &Value, ty: &Type) -> String {
    Writer { instance, format: Format::Yaml, keeps_indices: false }.value(value, ty)
}

fn has_open_index(instance: &Instance, domain: &DomainExpr) -> bool {
    let is_open = |index| {
        let index = Evaluator::new(instance, &Control::default()).domain(index);
        !matches!(index, Ok(Some(index)) if index.is_finite())
    };
    match &*instance.spec.opened(domain).kind {
        DomainKind::Compound { parts, .. } => {
            matches!(domain.ty, Type::Matrix { .. }) && is_open(&parts[0])
                || parts.iter().any(|part| has_open_index(instance, part))
        }
        _ => false,
    }
}

fn collect_unnamed(ty: &Type, found: &mut Vec<DeclId>) {
    match ty {
        Type::Unnamed(new) => found.push(new.id),
        _ => ty.parts().iter().for_each(|part| collect_unnamed(part, found)),
    }
}

struct Writer<'a> {
    instance: &'a Instance,
    format: Format,
    /// Whether some declared indices are open, so that a list would not give them back.
    keeps_indices: bool,
}

fn list(mut items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.join(", "))
}

impl Writer<'_> {
    /// A declaration with no value is a type, which is written as its members.
    fn file<'v>(&self, items: impl Iterator<Item = (DeclId, Option<&'v Value>)>) -> String {
        let items = items.map(|(id, value)| {
            let declaration = self.instance.spec.declaration(id);
            (
                &declaration.name,
                value.map_or_else(
                    || self.members(&declaration.ty),
                    |value| self.outermost(value, &declaration.ty),
                ),
            )
        });
        let items = items.collect_vec().into_iter();
        match self.format {
            Format::Essence => {
                items.map(|(name, value)| format!("letting {name} be {value}\n")).collect()
            }
            Format::Yaml if items.len() > 0 => items
                .map(|(name, value)| {
                    let gap = if value.starts_with('\n') { "" } else { " " };
                    format!("{}:{gap}{value}\n", self.name(name))
                })
                .collect(),
            _ => self.mapping(items.map(|(name, value)| (self.name(name), value))) + "\n",
        }
    }

    fn members(&self, ty: &Type) -> String {
        let all = self.instance.whole(ty);
        let mut members = all.iter().map(|position| self.value(&Value::Int(position), ty));
        match self.format {
            Format::Essence => format!("new type enum {{{}}}", members.join(", ")),
            _ => list(members),
        }
    }

    /// In YAML, a matrix or function of rows that is too long for a line gets a line for each.
    fn outermost(&self, value: &Value, ty: &Type) -> String {
        let whole = self.value(value, ty);
        let is_long = self.format == Format::Yaml && whole.len() > LONGEST_LINE;
        match ty {
            Type::Matrix { entry, .. } if is_long && !entry.is_scalar() && !self.keeps_indices => {
                value
                    .items()
                    .iter()
                    .map(|row| format!("\n  - {}", self.value(row, entry)))
                    .collect()
            }
            Type::Function(from, to) if is_long && from.is_scalar() && !to.is_scalar() => {
                let line =
                    |(x, y): &(_, _)| format!("\n  {}: {}", self.value(x, from), self.value(y, to));
                value.pairs().iter().map(line).collect()
            }
            _ => whole,
        }
    }

    fn value(&self, value: &Value, ty: &Type) -> String {
        let each =
            |values: &[Value], ty: &Type| list(values.iter().map(|value| self.value(value, ty)));
        match (value, ty) {
            _ if self.format == Format::Essence => print::value(self.instance, value, ty),
            (_, Type::Enum(_) | Type::Unnamed(_)) => {
                self.name(&print::value(self.instance, value, ty))
            }
            (Value::Bool(truth), _) => truth.to_string(),
            (Value::Int(number), _) => number.to_string(),
            (Value::Tuple(values), Type::Record(fields)) => self.mapping(
                fields
                    .iter()
                    .zip(&**values)
                    .map(|(field, value)| (self.name(&field.name), self.value(value, &field.ty))),
            ),
            (Value::Tuple(values), _) => {
                list(values.iter().zip(ty.parts()).map(|(value, ty)| self.value(value, &ty)))
            }
            (Value::Variant(tag, value), Type::Variant(fields)) => self.mapping(
                [(self.name(&fields[*tag].name), self.value(value, &fields[*tag].ty))].into_iter(),
            ),
            (Value::Matrix(matrix), Type::Matrix { index, entry })
                if self.keeps_indices && **index == Type::Int =>
            {
                self.mapping(
                    matrix
                        .index
                        .iter()
                        .zip(&matrix.entries)
                        .map(|(at, value)| (at.to_string(), self.value(value, entry))),
                )
            }
            (_, Type::Matrix { entry, .. } | Type::Sequence(entry)) => each(value.items(), entry),
            (_, Type::Function(from, to)) if from.is_scalar() => self.mapping(
                value.pairs().iter().map(|(x, y)| (self.value(x, from), self.value(y, to))),
            ),
            (_, Type::Permutation(point)) => list(
                value
                    .cycles()
                    .iter()
                    .map(|cycle| list(cycle.iter().map(|value| self.value(value, point)))),
            ),
            _ => each(&value.members_as_listed(), &ty.member().unwrap_or(Type::Any)),
        }
    }

    fn mapping(&self, pairs: impl Iterator<Item = (String, String)>) -> String {
        let mut pairs =
            pairs.map(|(key, value)| match self.format == Format::Json && !key.starts_with('"') {
                true => format!("\"{key}\": {value}"),
                false => format!("{key}: {value}"),
            });
        format!("{{{}}}", pairs.join(", "))
    }

    /// Quoted wherever some YAML reader would take it for anything but a string.
    fn name(&self, name: &str) -> String {
        let text = names::to_text(name);
        let is_bare = self.format == Format::Yaml
            && text.starts_with(char::is_alphabetic)
            && text
                .chars()
                .all(|character| character.is_alphanumeric() || matches!(character, '_' | '\''))
            && !["true", "false", "yes", "no", "on", "off", "null"]
                .contains(&text.to_lowercase().as_str());
        if is_bare { text.to_string() } else { quoted(text) }
    }
}

/// Escapes, beyond JSON's own, what our YAML reader takes for a quote or a line break, or refuses.
fn quoted(text: &str) -> String {
    let misread = ['„', '\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}', '\u{ffff}'];
    let mut quoted = serde_json::Value::from(text).to_string();
    for character in misread.into_iter().filter(|&character| text.contains(character)) {
        quoted = quoted.replace(character, &format!("\\u{:04x}", u32::from(character)));
    }
    quoted
}
