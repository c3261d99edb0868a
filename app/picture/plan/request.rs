//! `KIND(ARGUMENTS)`, as it follows `:draw` or stands in a `$ draw` comment.

use std::ops::Range;

use essence_lang::check::Scope;
use essence_lang::diagnostic::{Diagnostic, nearest};
use essence_lang::source::{FileId, Sources, Span};
use essence_lang::spec::Expr;
use essence_lang::syntax::{TokenClass, highlight};
use itertools::Itertools;

use crate::picture::scene::{Arguments, KINDS, Kind, Places};

#[derive(Debug)]
pub(super) struct Request {
    pub(super) kind: &'static Kind,
    pub(super) terms: Vec<Term>,
    pub(super) places: Places,
}

/// An argument as it was written.
#[derive(Debug)]
pub(super) struct Term {
    pub(super) name: Option<&'static str>,
    pub(super) text: String,
    pub(super) span: Span,
    pub(super) expr: Expr,
}

/// The text of a request, in which each byte is as far from the start as it is in its file.
pub(super) struct Written {
    pub(super) file: FileId,
    pub(super) start: usize,
    pub(super) text: String,
}

/// The request of each `$ draw` comment. It goes on in the next comment while a bracket is open.
pub(super) fn in_comments(source: &str, file: FileId) -> Vec<Written> {
    let tokens = if source.contains("draw") { highlight(source) } else { vec![] };
    let (mut found, mut is_open) = (Vec::<Written>::new(), false);
    for (bytes, class) in tokens {
        let comment = source[bytes.clone()].strip_prefix('$');
        let Some(comment) = comment.filter(|_| class == TokenClass::Comment) else {
            is_open = false;
            continue;
        };
        match (request_in(comment), found.last_mut()) {
            (Some(text), _) => {
                found.push(Written { file, start: bytes.end - text.len(), text: text.to_owned() })
            }
            (None, Some(last)) if is_open => {
                last.text += &" ".repeat(bytes.start + 1 - last.start - last.text.len());
                last.text += comment;
            }
            _ => continue,
        }
        is_open = found.last().is_some_and(|last| split(&last.text).is_none());
    }
    found
}

/// What follows `draw`, unless it reads as a sentence: "draw lots (at random)".
fn request_in(comment: &str) -> Option<&str> {
    let rest = comment.trim_start().strip_prefix("draw")?.strip_prefix([' ', '\t'])?.trim_start();
    let (word, after) = first_name(rest);
    let is_kind = KINDS.iter().any(|kind| kind.name == word);
    let is_call = !word.is_empty() && after.starts_with('(');
    let is_spaced = is_kind && after.trim_start().chars().next().is_none_or(|next| next == '(');
    (is_call || is_spaced).then_some(rest)
}

fn first_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// The bytes of each argument, and the end of the bracket after them. `None` if it never closes.
fn split(text: &str) -> Option<(Vec<Range<usize>>, usize)> {
    let Some(open) = text.find('(') else { return Some((vec![], text.len())) };
    let (mut depth, mut is_quoted, mut start, mut parts) = (0, false, open + 1, vec![]);
    for (at, character) in text.char_indices().skip_while(|(at, _)| *at <= open) {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' => depth += 1,
            ',' if depth == 0 => parts.push(std::mem::replace(&mut start, at + 1)..at),
            ')' if depth == 0 => {
                parts.extend(Some(start..at).filter(|last| !text[last.clone()].trim().is_empty()));
                return Some((parts, at + 1));
            }
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            _ => {}
        }
    }
    None
}

impl Written {
    /// The span of these bytes, less the spaces at either end.
    fn span(&self, bytes: Range<usize>) -> Span {
        let part = &self.text[bytes.clone()];
        let start = self.start + bytes.end - part.trim_start().len();
        Span::new(self.file, start..start + part.trim().len())
    }

    pub(super) fn read(&self, scope: &Scope) -> Result<Request, Diagnostic> {
        let (word, after) = first_name(&self.text);
        let whole = self.span(0..self.text.len());
        let kind = KINDS.iter().find(|kind| kind.name == word).ok_or_else(|| {
            let mut names = KINDS.iter().map(|kind| kind.name);
            let advice = match nearest(word, names.clone()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the kinds are {}", names.join(", ")),
            };
            let place = if word.is_empty() { whole } else { self.span(0..word.len()) };
            let error = Diagnostic::error(format!("`{word}` is not a kind of picture"));
            error.at(place, "").help(advice)
        })?;
        let misuse = |message: &str, span| kind.misused(Diagnostic::error(message).at(span, ""));
        let (parts, end) =
            split(&self.text).ok_or_else(|| misuse("a bracket is not closed", whole))?;
        if parts.is_empty() || !after.trim_start().starts_with('(') {
            return Err(misuse(&format!("`{word}` needs arguments, in brackets"), whole));
        }
        let rest = self.text[end..].trim();
        if !rest.is_empty() && !rest.starts_with('$') {
            let place = self.span(end..self.text.len());
            return Err(misuse("nothing may follow the closing bracket", place));
        }
        let terms: Vec<_> = parts.into_iter().map(|it| self.term(kind, it, scope)).try_collect()?;
        if let Some(again) =
            terms.iter().filter(|it| it.name.is_some()).duplicates_by(|it| it.name).next()
        {
            return Err(misuse("this argument is given twice", again.span));
        }
        let request = Request { kind, terms, places: Places::default() };
        let arguments = request.terms.iter().map(Term::unevaluated).collect();
        let arguments = Arguments { all: arguments, places: &request.places };
        (kind.build)(&arguments).map_err(|fault| {
            kind.misused(if fault.labels.is_empty() { fault.at(whole, "") } else { fault })
        })?;
        Ok(request)
    }

    fn term(
        &self,
        kind: &Kind,
        mut bytes: Range<usize>,
        scope: &Scope,
    ) -> Result<Term, Diagnostic> {
        let (word, after) = first_name(self.text[bytes.clone()].trim_start());
        let mut name = None;
        if let Some(value) = after.trim_start().strip_prefix(':') {
            let error = Diagnostic::error(format!("`{}` has no argument `{word}`", kind.name));
            let unknown = || kind.misused(error.at(self.span(bytes.clone()), ""));
            name = Some(kind.names.split(' ').find(|it| *it == word).ok_or_else(unknown)?);
            bytes.start = bytes.end - value.len();
        }
        let (span, text) = (self.span(bytes.clone()), self.text[bytes].trim());
        let mut alone = Sources::default();
        let file = alone.add("", text);
        let expr = scope.expression(&alone, file, None).map_err(|mut errors| {
            let mut error = errors.swap_remove(0);
            // The rest may lie in the spec, whose texts `alone` knows nothing of.
            error.labels.truncate(1);
            for label in &mut error.labels {
                let moved = |offset: u32| span.start.saturating_add(offset).min(span.end);
                label.span =
                    Span { start: moved(label.span.start), end: moved(label.span.end), ..span };
            }
            error
        })?;
        Ok(Term { name, text: text.split_whitespace().join(" "), span, expr })
    }
}

impl Request {
    /// As one would type it.
    pub(super) fn text(&self) -> String {
        let term = |term: &Term| match term.name {
            Some(name) => format!("{name}: {}", term.text),
            None => term.text.clone(),
        };
        format!("{}({})", self.kind.name, self.terms.iter().map(term).join(", "))
    }
}
