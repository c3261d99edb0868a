//! Where a flat constraint came from, kept as small numbers and put into words on demand.

use essence_lang::instance::Instance;
use essence_lang::print;
use essence_lang::source::Span;
use essence_lang::spec::Local;
use essence_lang::value::Value;

use crate::log::Log;

/// A way of writing a constraint as clauses.
#[derive(Debug, PartialEq, Eq)]
pub struct Encoding {
    pub name: &'static str,
    /// A sentence for students.
    pub lesson: &'static str,
}

/// The quantifier bindings in force: the innermost one's place in [`Scopes`], counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scope(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    constraint: Option<u32>,
    pub(crate) span: Span,
    pub(crate) scope: Scope,
}

impl Origin {
    /// The same constraint, for no one binding of its quantifiers.
    pub(crate) fn unbound(self) -> Self {
        Self::new(self.constraint(), self.span)
    }

    pub(crate) fn new(constraint: Option<usize>, span: Span) -> Self {
        Self { constraint: constraint.map(|index| index as u32), span, scope: Scope::default() }
    }

    /// A position in the model's constraints.
    pub(crate) fn constraint(self) -> Option<usize> {
        self.constraint.map(|index| index as usize)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scopes {
    locals: Log<Local>,
    bindings: Log<Binding>,
    large_values: Log<Value>,
}

/// There may be one for every clause, so it is kept small.
#[derive(Clone, Debug)]
struct Binding {
    outer: Scope,
    local: u32,
    value: Bound,
}

#[derive(Clone, Copy, Debug)]
enum Bound {
    Scalar(i32),
    /// A position in the large values.
    Large(u32),
}

impl Scopes {
    pub(crate) fn bind(&mut self, outer: Scope, local: &Local, value: &Value) -> Scope {
        let value = match value.as_int().and_then(|number| number.try_into().ok()) {
            Some(number) => Bound::Scalar(number),
            None => Bound::Large(self.large_values.push(value.clone()) as u32),
        };
        let local = self.locals.recall(local) as u32;
        Scope(self.bindings.push(Binding { outer, local, value }) as u32 + 1)
    }

    /// Such as `pair = {1, 2}, r = 3`.
    pub(crate) fn describe(&self, mut scope: Scope, instance: &Instance) -> String {
        let mut parts = vec![];
        while let Some(position) = scope.0.checked_sub(1) {
            let binding = &self.bindings[position as usize];
            let local = &self.locals[binding.local as usize];
            let value = match binding.value {
                Bound::Scalar(number) => Value::scalar(number.into(), &local.ty),
                Bound::Large(position) => self.large_values[position as usize].clone(),
            };
            parts.push((&local.name, print::shortened(print::value(instance, &value, &local.ty))));
            scope = binding.outer;
        }
        parts.reverse();
        // An inner binder with an outer one's name is numbered, as in the model's listing.
        let named = parts.iter().enumerate().map(|(position, (name, value))| {
            match parts[..position].iter().filter(|(outer, _)| outer == name).count() {
                0 => format!("{name} = {value}"),
                earlier => format!("{name}{} = {value}", earlier + 1),
            }
        });
        named.collect::<Vec<_>>().join(", ")
    }
}
