//! Converts between bytes and the protocol's positions, which count UTF-16 units.

use std::ops::Range;
use std::path::PathBuf;

use serde_json::{Value, json};

pub(super) struct Places<'a> {
    pub(super) text: &'a str,
    pub(super) line_starts: &'a [usize],
}

impl Places<'_> {
    pub(super) fn line_and_column(&self, byte: usize) -> (usize, usize) {
        let byte = self.text.floor_char_boundary(byte);
        let line = self.line_starts.partition_point(|start| *start <= byte).saturating_sub(1);
        let start = self.line_starts.get(line).copied().unwrap_or(0);
        (line, self.text[start..byte].encode_utf16().count())
    }

    pub(super) fn range(&self, bytes: Range<usize>) -> Value {
        let [start, end] = [bytes.start, bytes.end].map(|byte| {
            let (line, character) = self.line_and_column(byte);
            json!({"line": line, "character": character})
        });
        json!({"start": start, "end": end})
    }

    /// A position past the end of its line, or of the text, means that end.
    pub(super) fn byte(&self, position: &Value) -> usize {
        let number = |key| position[key].as_u64().unwrap_or(0) as usize;
        let start = self.line_starts.get(number("line")).copied().unwrap_or(self.text.len());
        let (line, mut units) = (self.text[start..].lines().next().unwrap_or_default(), 0);
        let reached = line.char_indices().find(|(_, letter)| {
            units += letter.len_utf16();
            units > number("character")
        });
        start + reached.map_or(line.len(), |(at, _)| at)
    }
}

pub(super) fn path_of(uri: &str) -> Option<PathBuf> {
    let mut pieces = uri.strip_prefix("file://")?.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    let path = String::from_utf8(bytes).ok()?;
    Some(if cfg!(windows) { path.trim_start_matches('/').into() } else { path.into() })
}
