//! Warnings about data that can be read, but perhaps not as its writer meant.

use itertools::Itertools;

use super::tokens::{Token, tokens};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// What a text that was read as arithmetic more likely is, and how to mend it.
pub(super) fn about_arithmetic(text: &str) -> Option<(&'static str, &'static str)> {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let groups = text.split(['-', '/']).collect_vec();
    let has_a_loose_sign = text.chars().tuple_windows().any(|(last, gap, sign, next)| {
        (last.is_alphanumeric() || last == ')')
            && gap == ' '
            && matches!(sign, '-' | '+')
            && next != ' '
    });
    let spaces = "if it is arithmetic, put a space on each side of the operator";
    match groups.len() {
        _ if has_a_loose_sign => Some(("a comma may be missing", spaces)),
        _ if !groups.iter().copied().all(is_number) => None,
        1 => None,
        2 if text.contains('-') => Some(("it looks like a range", spaces)),
        2 => Some(("it looks like a fraction or a date", spaces)),
        _ => Some(("it looks like a date", spaces)),
    }
}

/// Indentation that lines up at one width of tab and not at another.
pub(super) fn about_tabs(text: &str, file: FileId) -> Option<Diagnostic> {
    text.find('\t')?;
    let (mut offset, mut brackets, mut above) = (0, 0usize, "");
    for line in text.split_inclusive('\n') {
        let content = line.trim_start_matches([' ', '\t']);
        let indent = &line[..line.len() - content.len()];
        if brackets == 0 && !content.starts_with(['#', '\n']) && !content.is_empty() {
            if !indent.starts_with(above) && !above.starts_with(indent) {
                let warning = Diagnostic::warning("this file is indented with tabs and spaces");
                let place = Span::new(file, offset..offset + indent.len());
                let warning = warning.at(place, "this differs from the line above");
                return Some(warning.note("a tab counts as one space").help("use spaces alone"));
            }
            above = indent;
        }
        brackets += content.matches(['[', '{']).count();
        brackets = brackets.saturating_sub(content.matches([']', '}']).count());
        offset += line.len();
    }
    None
}

/// PyYAML writes an object as the recipe for making it, which only Python can follow.
pub(super) fn about_python_objects(text: &str, file: FileId) -> Option<Diagnostic> {
    const MARK: &str = "python/object";
    text.find(MARK)?;
    let mut tags = tokens(text).into_iter().filter(|(kind, _)| *kind == Token::YAML_TAG_TOKEN);
    let (_, bytes) = tags.find(|(_, bytes)| text[bytes.clone()].contains(MARK))?;
    let warning = Diagnostic::warning("this file holds a Python object, as `yaml.dump` writes one");
    Some(
        warning
            .at(Span::new(file, bytes), "what follows is how to make it, and may not be its value")
            .help(
                "write plain values with `yaml.safe_dump`, after `.tolist()`, `list()` or `dict()`",
            ),
    )
}
