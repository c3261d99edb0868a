//! The texts that the user gave us.

mod read;
mod typography;
mod write;

use std::sync::Arc;

pub use crate::span::{FileId, Span};
pub use read::{decode, read_bytes, read_file};
pub use typography::plain_yaml;
pub use write::{Encoded, encode_like};

#[derive(Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

/// Every text that a span may point into. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<File>>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        let text = text.into();
        let line_starts = codespan_reporting::files::line_starts(&text).collect();
        self.files.push(Arc::new(File { name: name.into(), text, line_starts }));
        FileId(self.files.len() as u32 - 1)
    }

    fn file(&self, id: FileId) -> Option<&File> {
        self.files.get(id.0 as usize).map(Arc::as_ref)
    }

    pub fn name(&self, id: FileId) -> &str {
        self.file(id).map_or("", |file| &file.name)
    }

    pub fn text(&self, id: FileId) -> &str {
        self.file(id).map_or("", |file| &file.text)
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text(span.file).get(span.bytes()).unwrap_or("")
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self, id: FileId) -> &[usize] {
        self.file(id).map_or(&[0], |file| &file.line_starts)
    }

    /// The line and column at which `span` starts, both counted from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let Some(file) = self.file(span.file) else { return (1, 1) };
        let offset = span.start as usize;
        let line = file.line_starts.partition_point(|&start| start <= offset);
        let before = file.text.get(file.line_starts[line - 1]..offset).unwrap_or("");
        (line, before.chars().count() + 1)
    }
}
