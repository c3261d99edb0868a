//! Gives each YAML anchor a name of its own.
//!
//! YAML lets a name be defined again, and an alias means the latest definition. The YAML reader
//! numbers anchors by how many names it has seen, so after a repeat it would find another node.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tokens::{Token, tokens};

pub(super) struct Renamed {
    pub(super) text: String,
    /// For each suffix that was added: where it ends, and the bytes added up to there.
    added: Vec<(usize, usize)>,
}

impl Renamed {
    /// `None` if no name is defined twice.
    pub(super) fn new(original: &str) -> Option<Self> {
        original.match_indices('&').nth(1)?;
        let mut marks = tokens(original);
        marks
            .retain(|(kind, _)| matches!(kind, Token::YAML_ANCHOR_TOKEN | Token::YAML_ALIAS_TOKEN));
        let anchors = marks.iter().filter(|(kind, _)| *kind == Token::YAML_ANCHOR_TOKEN);
        if anchors.map(|(_, bytes)| &original[bytes.clone()]).all_unique() {
            return None;
        }
        let (mut text, mut added, mut copied) = (String::new(), vec![], 0);
        let mut latest = FxHashMap::default();
        for (number, (kind, bytes)) in (1usize..).zip(marks) {
            let name = &original[bytes.start + 1..bytes.end];
            if kind == Token::YAML_ANCHOR_TOKEN {
                latest.insert(name, number);
            }
            text += &original[copied..bytes.end];
            text += &format!("-{}", latest.get(name).unwrap_or(&0));
            copied = bytes.end;
            added.push((text.len(), text.len() - copied));
        }
        Some(Self { text: text + &original[copied..], added })
    }

    pub(super) fn original_offset(&self, offset: usize) -> usize {
        let passed = self.added.partition_point(|(end, _)| *end <= offset);
        offset - passed.checked_sub(1).map_or(0, |last| self.added[last].1)
    }
}
