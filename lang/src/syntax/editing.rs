//! Edits the constraints and declarations that touch a line, and leaves all other text as it is.
//!
//! What is switched off stays in the text, as `/* off: ... */`, so it lasts through a save.

use std::ops::Range;

use itertools::Itertools;

use super::parser::parse_file;
use super::prompt::{TokenClass, highlight, starts_statement};
use super::tree::{Statement, StatementKind};
use crate::diagnostic::Diagnostic;
use crate::source::Sources;

const OPEN: &str = "/* off: ";
const CLOSE: &str = " */";

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Edit<'a> {
    Off,
    On,
    Drop,
    Replace(&'a str),
}

/// A line of a text that has no syntax error.
pub struct EditableLine<'a> {
    text: &'a str,
    bytes: Range<usize>,
    tokens: Vec<(Range<usize>, TokenClass)>,
    /// One for each statement that touches the line.
    parts: Vec<Part>,
}

struct Part {
    /// From the statement's start to its last keyword.
    keyword: Range<usize>,
    /// The items of its list that touch the line, or all of them if none does.
    items: Range<usize>,
    is_first: bool,
    is_last: bool,
}

fn items_of(statement: &Statement) -> Vec<Range<usize>> {
    use StatementKind::*;
    match &statement.kind {
        Given(all) | Find(all) | Letting(all) => all.iter().map(|it| it.span.bytes()).collect(),
        Where(all) | SuchThat(all) => all.iter().map(|it| it.span.bytes()).collect(),
        Objective(_, expr) | Branching(expr) => vec![expr.span.bytes()],
        Language { .. } | Heuristic(_) => vec![statement.span.bytes()],
    }
}

fn touch(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

fn switched_off(text: &str) -> String {
    format!("{OPEN}{}{CLOSE}", text.replace("*/", "*\\/"))
}

fn switched_on(comment: &str) -> Option<String> {
    Some(comment.strip_prefix(OPEN)?.strip_suffix(CLOSE)?.replace("*\\/", "*/"))
}

impl<'a> EditableLine<'a> {
    /// Lines count from 1.
    pub fn new(text: &'a str, number: usize) -> Option<Self> {
        let mut sources = Sources::default();
        let file = sources.add("", text);
        let starts = sources.line_starts(file);
        let bytes =
            *starts.get(number.checked_sub(1)?)?..starts.get(number).copied().unwrap_or(text.len());
        let part = |statement: &Statement| {
            let all = items_of(statement);
            let touching = all.iter().positions(|item| touch(item, &bytes)).minmax().into_option();
            let opening = &text[statement.span.start as usize..all.first()?.start];
            let last_word = highlight(opening).into_iter().rfind(|it| it.1 != TokenClass::Comment);
            let start = statement.span.start as usize;
            let keyword = start..start + last_word.map_or(0, |it| it.0.end);
            let (first, last) = touching.or(touch(&keyword, &bytes).then(|| (0, all.len() - 1)))?;
            let items = all[first].start..all[last].end;
            Some(Part { keyword, items, is_first: first == 0, is_last: last + 1 == all.len() })
        };
        let parts = parse_file(&sources, file).ok()?.statements.iter().filter_map(part).collect();
        Some(Self { text, bytes, tokens: highlight(text), parts })
    }

    /// What [`Edit::Replace`] replaces. A keyword on the same line is part of it.
    fn replaced(&self, with_keyword: bool) -> Result<Range<usize>, Diagnostic> {
        let (first, last) =
            self.parts.first().zip(self.parts.last()).ok_or_else(|| self.nothing())?;
        Ok(if with_keyword && first.is_first { first.keyword.start } else { first.items.start }
            ..last.items.end)
    }

    /// The constraints or declarations that touch the line, as they are written.
    pub fn written(&self) -> Result<&'a str, Diagnostic> {
        let is_whole =
            self.parts.first().is_some_and(|it| it.is_last || touch(&it.keyword, &self.bytes));
        Ok(&self.text[self.replaced(is_whole)?])
    }

    pub fn is_off(&self) -> bool {
        self.parts.is_empty() && self.off_here().next().is_some()
    }

    fn nothing(&self) -> Diagnostic {
        match self.is_off() {
            true => Diagnostic::error("that line is switched off"),
            false => Diagnostic::error("that line has no constraint or declaration"),
        }
    }

    /// The positions in `tokens` of what is switched off on this line, each with its text.
    fn off_here(&self) -> impl Iterator<Item = (usize, String)> {
        let here =
            self.tokens.iter().enumerate().filter(|(_, (bytes, _))| touch(bytes, &self.bytes));
        here.filter_map(|(at, (bytes, _))| Some((at, switched_on(&self.text[bytes.clone()])?)))
    }

    /// The whole text, after the edit.
    pub fn edited(&self, edit: Edit) -> Result<String, Diagnostic> {
        let mut patches = match edit {
            Edit::Replace(new) => vec![(self.replaced(starts_statement(new))?, new.to_owned())],
            Edit::On => self.restored()?,
            Edit::Drop if self.is_off() => {
                self.off_here().map(|(at, _)| (self.tokens[at].0.clone(), String::new())).collect()
            }
            _ if self.parts.is_empty() => return Err(self.nothing()),
            _ => self
                .parts
                .iter()
                .flat_map(|part| self.removed(part, matches!(edit, Edit::Off)))
                .collect(),
        };
        patches.sort_by_key(|(bytes, _)| std::cmp::Reverse(bytes.start));
        patches.dedup();
        let mut text = self.text.to_owned();
        for (bytes, new) in patches {
            text.replace_range(bytes.clone(), &new);
            let start = text[..bytes.start].rfind('\n').map_or(0, |at| at + 1);
            let end = text[start..].find('\n').map_or(text.len(), |at| start + at + 1);
            if text[start..end].trim().is_empty() {
                text.replace_range(start..end, "");
            }
        }
        Ok(text)
    }

    /// A keyword with nothing after it is switched off by itself, until an item needs it again.
    fn restored(&self) -> Result<Vec<(Range<usize>, String)>, Diagnostic> {
        let mut patches = vec![];
        for (at, text) in self.off_here() {
            let comments =
                self.tokens[..at].iter().rev().take_while(|it| it.1 == TokenClass::Comment);
            let mut earlier = comments.filter_map(|(bytes, _)| {
                Some((bytes.clone(), switched_on(&self.text[bytes.clone()])?))
            });
            let keyword = earlier.find(|(_, text)| starts_statement(text));
            patches.extend(keyword.filter(|_| !starts_statement(&text)));
            patches.push((self.tokens[at].0.clone(), text));
        }
        if patches.is_empty() {
            Err(Diagnostic::error("nothing on that line is switched off"))
        } else {
            Ok(patches)
        }
    }

    /// A list may end in a comma, so an item can always go with the comma after it.
    fn removed(&self, part: &Part, is_kept: bool) -> Vec<(Range<usize>, String)> {
        let is_comma = |bytes: &&Range<usize>| &self.text[(*bytes).clone()] == ",";
        let code = self.tokens.iter().filter(|it| it.1 != TokenClass::Comment).map(|it| &it.0);
        let after = code.clone().find(|bytes| bytes.start >= part.items.end).filter(is_comma);
        let before = code.clone().rfind(|bytes| bytes.end <= part.items.start).filter(is_comma);
        let items = part.items.start..after.map_or(part.items.end, |comma| comma.end);
        let gone = |bytes: Range<usize>| {
            (bytes.clone(), if is_kept { switched_off(&self.text[bytes]) } else { String::new() })
        };
        let follows_off = |start: usize| self.text[start..items.start].contains(OPEN);
        let precedes_off = after.is_some()
            && self
                .tokens
                .iter()
                .skip_while(|it| it.0.start < items.end)
                .take_while(|it| it.1 == TokenClass::Comment)
                .any(|it| self.text[it.0.clone()].starts_with(OPEN));
        let keyword = part.keyword.clone();
        if !(part.is_first && part.is_last) {
            let spare =
                before.filter(|comma| !is_kept && after.is_none() && !follows_off(comma.end));
            [items.clone()].into_iter().chain(spare.cloned()).map(gone).collect()
        } else if follows_off(keyword.end) || precedes_off {
            vec![(keyword.clone(), switched_off(&self.text[keyword])), gone(items)]
        } else {
            vec![gone(keyword.start..items.end)]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPEC: &str = "find a : bool,\n  b : bool\nsuch that\n  a \\/ $ or\n   b, $ why\n  /* x */ a, b /* y */ = b,\n  !a\nminimising toInt(a)\n";

    fn edited(text: &str, line: usize, edit: Edit) -> String {
        EditableLine::new(text, line).unwrap().edited(edit).unwrap()
    }

    #[test]
    fn an_edit_leaves_the_rest_of_the_text_alone() {
        assert_eq!(edited(SPEC, 5, Edit::Replace("b")), SPEC.replace("a \\/ $ or\n   b", "b"));
        assert_eq!(edited(SPEC, 7, Edit::Drop), SPEC.replace("b,\n  !a", "b"));
        assert_eq!(edited(SPEC, 8, Edit::Drop), SPEC.replace("minimising toInt(a)\n", ""));
        assert_eq!(
            edited(SPEC, 8, Edit::Replace("maximising 1")),
            SPEC.replace("minimising toInt(a)", "maximising 1")
        );
        assert_eq!(EditableLine::new(SPEC, 2).unwrap().written(), Ok("b : bool"));
    }

    #[test]
    fn lines_go_off_and_on_in_any_order() {
        for off in [1, 2, 4, 6, 7, 8].into_iter().permutations(6).step_by(23) {
            let text =
                off.iter().fold(SPEC.to_owned(), |text, line| edited(&text, *line, Edit::Off));
            assert!(highlight(&text).iter().all(|it| it.1 == TokenClass::Comment), "{text}");
            assert_eq!(off.iter().fold(text, |text, line| edited(&text, *line, Edit::On)), SPEC);
        }
    }
}
