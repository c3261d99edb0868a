//! How checking fails: with all the faults of an expression, not only the first.

use itertools::Itertools;

use crate::diagnostic::{Diagnostic, nearest};
use crate::spec::{Expr, Type};
use crate::syntax::MAX_ERRORS;

/// Empty if the cause is a declaration whose own fault has been reported.
#[derive(Clone, Debug, Default)]
pub(super) struct Faults(pub(super) Vec<Diagnostic>);

pub(super) type Checked<T> = Result<T, Faults>;

impl From<Diagnostic> for Faults {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl From<Faults> for Vec<Diagnostic> {
    fn from(Faults(mut errors): Faults) -> Self {
        errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        errors.dedup();
        errors.truncate(MAX_ERRORS);
        errors
    }
}

pub(super) fn fail<T>(error: Diagnostic) -> Checked<T> {
    Err(error.into())
}

pub(super) fn all<T>(results: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let (mut values, mut faults) = (vec![], None::<Faults>);
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(more) => faults.get_or_insert_default().0.extend(more.0),
        }
        if faults.as_ref().is_some_and(|faults| faults.0.len() >= MAX_ERRORS) {
            break;
        }
    }
    faults.map_or(Ok(values), Err)
}

pub(super) fn both<A, B>(first: Checked<A>, second: Checked<B>) -> Checked<(A, B)> {
    match (first, second) {
        (Ok(first), Ok(second)) => Ok((first, second)),
        (Err(first), Err(second)) => Err(Faults([first.0, second.0].concat())),
        (Err(faults), _) | (_, Err(faults)) => Err(faults),
    }
}

pub(super) fn this_is(ty: &Type) -> String {
    format!("this is `{}`", crate::print::shortened(ty.to_string()))
}

/// An error whose labels give the type of each operand.
pub(super) fn about<'e>(
    message: impl Into<String>,
    operands: impl IntoIterator<Item = &'e Expr>,
) -> Diagnostic {
    let label = |error: Diagnostic, operand: &Expr| error.at(operand.span, this_is(&operand.ty));
    operands.into_iter().take(5).fold(Diagnostic::error(message), label)
}

/// `a`, `a or b`, or `a, b or c`, each in backticks.
pub(super) fn alternatives(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let items = items.into_iter().map(|item| format!("`{item}`")).collect_vec();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn suggest<'a>(
    error: Diagnostic,
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    match nearest(word, candidates) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None => error,
    }
}
