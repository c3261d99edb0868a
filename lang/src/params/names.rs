//! Names as data files write them: with no quotes, though Essence may need some.

pub(super) use crate::diagnostic::nearest;
use crate::spec::Name;
use crate::syntax::{TokenClass, highlight, plain};

pub(super) fn is_name(text: &str) -> bool {
    // No keyword ends in a digit or a capital, which spares most names the lexer.
    let is_plainly_one = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && text.ends_with(|last: char| last.is_ascii_digit() || last.is_ascii_uppercase());
    is_plainly_one || highlight(text) == [(0..text.len(), TokenClass::Name)]
}

/// The name that a text stands for, or `None` if not even quotes can make it one.
pub(super) fn from_text(text: &str) -> Option<Name> {
    match &*plain(text) {
        text if is_name(text) => Some(text.into()),
        text => Some(format!("\"{text}\"")).filter(|quoted| is_name(quoted)).map(Name::from),
    }
}

pub(super) fn unquoted(name: &str) -> &str {
    name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name)
}

/// The inverse of [`from_text`]. Quotes stay where they alone tell the name from a plain one.
pub(super) fn to_text(name: &str) -> &str {
    if name.starts_with('"') && !is_name(unquoted(name)) { unquoted(name) } else { name }
}
