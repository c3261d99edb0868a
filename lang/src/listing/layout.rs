//! Line breaking. Text is tagged with the source that it refines, and each line keeps one tag.

use pretty::{RcDoc, Render, RenderAnnotated};

use crate::source::Span;

pub(super) type Doc = RcDoc<'static, Span>;

pub(super) const WIDTH: usize = 72;
const INDENT: isize = 2;

pub(super) fn text(text: impl Into<String>) -> Doc {
    Doc::text(text.into())
}

/// A balanced tree, since dropping a long chain would overflow the stack.
fn concat(docs: &[Doc]) -> Doc {
    match docs {
        [] => Doc::nil(),
        [only] => only.clone(),
        _ => {
            let (front, back) = docs.split_at(docs.len() / 2);
            concat(front).append(concat(back))
        }
    }
}

fn joined(docs: Vec<Doc>, join: impl Fn(Doc) -> Doc) -> Doc {
    let docs = docs.into_iter().enumerate().map(|(i, doc)| if i == 0 { doc } else { join(doc) });
    concat(&docs.collect::<Vec<_>>())
}

/// All on one line, or else one on each.
pub(super) fn stacked(docs: Vec<Doc>) -> Doc {
    joined(docs, |doc| Doc::line().append(doc)).group()
}

/// As many on each line as fit.
pub(super) fn filled(docs: Vec<Doc>) -> Doc {
    joined(docs, |doc| Doc::line().append(doc).group())
}

pub(super) fn with_commas(mut docs: Vec<Doc>) -> Vec<Doc> {
    let last = docs.pop();
    docs.into_iter().map(|doc| doc.append(",")).chain(last).collect()
}

/// The body beside its head, or else indented below it.
pub(super) fn hanging(head: Doc, body: Doc) -> Doc {
    head.append(Doc::line().append(body).nest(INDENT).group())
}

/// The same, but if either needs several lines, the rest starts on a new one.
pub(super) fn hanging_all(first: Doc, rest: Doc) -> Doc {
    first.append(Doc::line().append(rest).nest(INDENT)).group()
}

/// Joined by commas, and never broken if that is short.
pub(super) fn kept_together(docs: Vec<Doc>) -> Doc {
    let doc = filled(with_commas(docs));
    Some(one_line(&doc)).filter(|line| line.len() <= WIDTH * 2 / 3).map_or(doc, text)
}

/// The lines of `inner` stay to the right of the opening bracket.
pub(super) fn enclosed(open: &str, inner: Doc, close: &str) -> Doc {
    use pretty::{DocAllocator, RcAllocator};
    text(open).append(RcAllocator.nil().append(inner).align().into_doc()).append(text(close))
}

/// Each line, with the source of the widest term that starts it.
pub(super) fn lines(doc: &Doc, width: usize) -> Vec<(String, Option<Span>)> {
    render(doc, width)
}

/// Words in lines that leave room for a comment's sign.
pub(super) fn paragraph(words: Vec<Doc>, width: usize) -> impl Iterator<Item = String> {
    render(&filled(words), width.saturating_sub(2)).into_iter().map(|(line, _)| line)
}

pub(super) fn one_line(doc: &Doc) -> String {
    render(doc, usize::MAX / 4).into_iter().map(|(text, _)| text).collect()
}

fn render(doc: &Doc, width: usize) -> Vec<(String, Option<Span>)> {
    let mut page = Page::default();
    let Ok(()) = doc.render_raw(width, &mut page) else { return vec![] };
    page.lines.push(page.current);
    page.lines
}

#[derive(Default)]
struct Page {
    lines: Vec<(String, Option<Span>)>,
    current: (String, Option<Span>),
    open: Vec<Span>,
    /// Whether a term has started on the current line.
    is_tagged: bool,
}

impl Render for Page {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        for (i, piece) in text.split('\n').enumerate() {
            if i > 0 {
                let next = (String::new(), self.open.last().copied());
                self.lines.push(std::mem::replace(&mut self.current, next));
                self.is_tagged = false;
            }
            self.current.0 += piece;
        }
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl<'a> RenderAnnotated<'a, Span> for Page {
    fn push_annotation(&mut self, span: &'a Span) -> Result<(), ()> {
        if !self.is_tagged && !self.current.0.contains(char::is_alphanumeric) {
            self.current.1 = Some(*span);
        }
        self.is_tagged = true;
        self.open.push(*span);
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        self.open.pop();
        Ok(())
    }
}
