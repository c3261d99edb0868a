//! Parses YAML or JSON into a tree in which every node knows its place.

use super::Format;
use super::tokens::{Token, tokens};
use super::yaml::parse_yaml;
use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span, plain_yaml};
use crate::syntax::MAX_DEPTH;

/// The reader holds a whole file in memory at some hundreds of bytes a value.
pub(super) const MOST_VALUES: usize = 4_000_000;
/// The YAML reader's own limit, which it gives no way to raise.
const DEEPEST: usize = 127;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Scalar(Box<str>),
    List(Vec<Node>),
    Mapping(Vec<(Node, Node)>),
}

impl Node {
    pub(super) fn text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Scalar(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn move_spans(&mut self, moved: &impl Fn(Span) -> Span) {
        self.span = moved(self.span);
        match &mut self.kind {
            Kind::Scalar(_) => {}
            Kind::List(items) => items.iter_mut().for_each(|item| item.move_spans(moved)),
            Kind::Mapping(pairs) => {
                let nodes = pairs.iter_mut().flat_map(|(key, value)| [key, value]);
                nodes.for_each(|node| node.move_spans(moved));
            }
        }
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self.text(), Some("" | "~" | "null"))
    }

    /// The items of a list, or of a YAML set, which is a mapping to nothing.
    pub(super) fn items(&self) -> Option<Vec<&Node>> {
        match &self.kind {
            Kind::List(items) => Some(items.iter().collect()),
            Kind::Mapping(pairs) => {
                pairs.iter().map(|(key, value)| value.is_null().then_some(key)).collect()
            }
            Kind::Scalar(_) => None,
        }
    }
}

/// The documents in a file that are not empty. A file that needs tidying is added anew.
pub(super) fn parse(
    sources: &mut Sources,
    file: FileId,
    format: Format,
    control: &Control,
) -> Result<Vec<Node>, Halt> {
    let add_version = |sources: &mut Sources, text: String| match text == sources.text(file) {
        true => file,
        false => sources.add(sources.name(file).to_string(), text),
    };
    let tidied = add_version(sources, plain_yaml(sources.text(file)));
    check_limits(sources.text(tidied), tidied)?;
    let mut parsed = parse_yaml(sources.text(tidied), tidied, control);
    if parsed.is_err() && format == Format::Json {
        // JSON allows a little that YAML does not, such as surrogate pairs.
        let rewritten = json_as_yaml(sources, tidied)?;
        let rewritten = add_version(sources, rewritten);
        parsed = parse_yaml(sources.text(rewritten), rewritten, control);
    }
    control.check()?;
    Ok(parsed?)
}

/// A short text in YAML, or else in Essence, all of whose parts are given one place.
pub(super) fn in_one_place(text: &str, span: Span, control: &Control) -> Node {
    // Aliases would let each such text grow as large as a whole file may.
    let is_yaml = (text.contains('"') || !text.contains('('))
        && check_limits(text, span.file).is_ok()
        && !(text.contains('*') && tokens(text).iter().any(|it| it.0 == Token::YAML_ALIAS_TOKEN));
    let parsed = is_yaml.then(|| parse_yaml(text, span.file, control).ok()?.pop()).flatten();
    let mut node = parsed.unwrap_or(Node { span, kind: Kind::Scalar(text.into()) });
    node.move_spans(&|_| span);
    node
}

pub(super) fn point(file: FileId, offset: usize) -> Span {
    Span::new(file, offset..offset + 1)
}

/// Errs on the safe side, since brackets and commas in comments count too.
fn check_limits(text: &str, file: FileId) -> Result<(), Diagnostic> {
    let (mut depth, mut values) = (0usize, 0);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        let is_list_dash = byte == b'-'
            && !text[offset + 1..].starts_with(|next: char| next.is_alphanumeric() || next == '-');
        values += usize::from(is_list_dash || matches!(byte, b',' | b':' | b'[' | b'{' | b'?'));
        if depth > DEEPEST {
            return Err(too_deep(point(file, offset)));
        } else if values > MOST_VALUES {
            return Err(too_many_values(point(file, offset)));
        }
    }
    Ok(())
}

pub(super) fn too_many_values(place: Span) -> Diagnostic {
    Diagnostic::error(format!("this file holds more than {MOST_VALUES} values"))
        .at(place, "the limit is passed here")
        .help("split it into several files")
}

fn json_as_yaml(sources: &Sources, file: FileId) -> Result<String, Diagnostic> {
    let documents =
        serde_json::Deserializer::from_str(sources.text(file)).into_iter::<serde_json::Value>();
    documents
        .map(|document| document.map(|document| format!("---\n{document:#}\n")))
        .collect::<Result<_, _>>()
        .map_err(|error| {
            let line = sources.line_starts(file).get(error.line().saturating_sub(1)).unwrap_or(&0);
            syntax_error(
                "JSON",
                &error.to_string(),
                point(file, line + error.column().saturating_sub(1)),
            )
        })
}

pub(super) fn syntax_error(language: &str, message: &str, place: Span) -> Diagnostic {
    if message.starts_with("recursion limit") {
        return too_deep(place);
    }
    let (problem, rest) = message.split_once(" at line ").unwrap_or((message, ""));
    let error = Diagnostic::error(format!("this cannot be read as {language}")).at(place, problem);
    match rest.split_once(", ") {
        Some((_, context)) => error.note(context),
        None => error,
    }
}

fn too_deep(place: Span) -> Diagnostic {
    Diagnostic::error(format!("this is nested more than {DEEPEST} deep"))
        .at(place, "")
        .help(format!("a parameter file in Essence may nest {MAX_DEPTH} deep"))
}
