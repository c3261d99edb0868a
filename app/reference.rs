//! What each word of the language means, read from the tables of the manual.
//!
//! To give a word help, put it in the first column of a table in `docs/language.md`.

use std::ops::Range;
use std::sync::LazyLock;

use essence_lang::source::{Sources, Span};
use essence_lang::spec::Spec;
use essence_lang::syntax::{KEYWORDS, TokenClass, highlight};
use itertools::Itertools;

use crate::text::outline;

/// Of a selection, which may be a whole table of data.
const MOST_WORDS: usize = 200;
const LANGUAGE: &str = include_str!("../docs/language.md");
const REFINEMENT: &str = include_str!("../docs/refinement.md");

/// Sections that only respell what others explain.
const SECONDARY: [&str; 3] = ["Operators", "The paper's notation", "Essence'"];
const MOST_SHOWN: usize = 5;

/// A row of a table. Backticks mark Essence.
pub struct Entry {
    pub forms: String,
    pub section: String,
    pub lines: Vec<String>,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let mut entries = rows(LANGUAGE);
    entries.retain(|entry| entry.forms.starts_with(['`', 'p']) && entry.forms.contains('`'));
    let representations =
        REFINEMENT.split("\n## ").find(|it| it.starts_with("The representations"));
    entries.extend(rows(representations.unwrap_or_default()).into_iter().map(|entry| Entry {
        section: format!("Representations of {}", entry.section.to_lowercase()),
        ..entry
    }));
    entries
});

fn rows(page: &str) -> Vec<Entry> {
    let (mut entries, mut section, mut subject) = (vec![], "", "");
    for block in page.split("\n\n").map(str::trim) {
        if block.starts_with('#') {
            (section, subject) = (block.trim_start_matches(['#', ' ']), "");
        } else if block.starts_with("For `") {
            subject = block;
        }
        let mut table = block.lines().take_while(|line| line.starts_with('|')).map(cells);
        let Some(headers) = table.next() else { continue };
        for row in table.skip(1) {
            let filled = headers.iter().zip(&row).skip(1).filter(|(_, cell)| !cell.is_empty());
            let lines = filled.map(|(header, cell)| match header.as_str() {
                "Meaning" | "Notes" => cell.clone(),
                "Example" if !subject.is_empty() => format!("{subject} {cell}"),
                _ => format!("{header}: {cell}"),
            });
            entries.push(Entry {
                forms: row[0].clone(),
                section: section.to_owned(),
                lines: lines.collect(),
            });
        }
    }
    entries
}

fn cells(row: &str) -> Vec<String> {
    let row = row.replace("\\|", "\0");
    let inner = row.trim().strip_prefix('|').and_then(|row| row.strip_suffix('|'));
    let cells = inner.unwrap_or_default().split('|');
    cells.map(|cell| without_links(cell.trim()).replace('\0', "|")).collect()
}

/// `[words](#anchor)` becomes `words`.
fn without_links(cell: &str) -> String {
    let link = cell
        .split_once("](#")
        .and_then(|(before, after)| Some((before.rsplit_once('[')?, after.split_once(')')?.1)));
    link.map_or(cell.to_owned(), |((start, words), rest)| {
        format!("{start}{words}{}", without_links(rest))
    })
}

impl Entry {
    /// The words and operators of each form, less its placeholders.
    fn words(&self) -> impl Iterator<Item = Vec<&str>> {
        self.forms.split('`').skip(1).step_by(2).map(|form| {
            let words = highlight(form).into_iter().map(|(bytes, class)| (&form[bytes], class));
            let counts = |(word, class): &(&str, TokenClass)| match class {
                _ if !word.is_ascii() => true,
                TokenClass::Name => word.len() > 2 || KEYWORDS.contains(word) || *word == "if",
                TokenClass::Literal => KEYWORDS.contains(word),
                TokenClass::Punctuation => matches!(*word, "[" | "{" | "@" | "`"),
                _ => true,
            };
            words.filter(counts).map(|(word, _)| word).collect()
        })
    }

    /// Lower is better: a form that starts with the word is about it.
    fn rank(&self, word: &str) -> Option<(bool, bool)> {
        let place = self.words().filter_map(|form| form.iter().position(|it| *it == word)).min()?;
        Some((SECONDARY.contains(&self.section.as_str()), place > 0))
    }

    pub fn markdown(&self) -> String {
        format!("{} ({})\n\n{}", self.forms, self.section, self.lines.join("\n\n"))
    }
}

/// The entries that say most about a word or an operator.
pub fn look_up(word: &str) -> Vec<&'static Entry> {
    let ranked = ENTRIES.iter().filter_map(|entry| Some((entry.rank(word)?, entry)));
    ranked.min_set_by_key(|it| it.0).into_iter().map(|it| it.1).take(MOST_SHOWN).collect()
}

/// Each word that a form starts with.
pub fn words() -> impl Iterator<Item = &'static str> {
    let first = ENTRIES.iter().flat_map(Entry::words).filter_map(|form| form.first().copied());
    first.filter(|word| word.starts_with(|letter: char| letter.is_ascii_alphabetic())).unique()
}

/// The word or operator that holds this byte, or else ends at it.
pub fn word_at(text: &str, byte: usize) -> Option<Range<usize>> {
    let words = highlight(text).into_iter().filter(|(_, class)| is_word(*class));
    words.map(|(bytes, _)| bytes).rfind(|bytes| bytes.start <= byte && byte <= bytes.end)
}

/// The word or operator that stands outermost in a piece of the spec, of those that have help.
pub fn main_word<'s>(spec: &Spec, sources: &'s Sources, piece: Span) -> Option<&'s str> {
    let spans = outline::of(spec).into_iter().map(|node| node.span);
    let inner = spans.filter(|span| piece.contains(*span)).map(Span::bytes).collect_vec();
    let text = sources.slice(piece);
    let words = highlight(text)
        .into_iter()
        .filter(|(bytes, class)| is_word(*class) && spec.lookup(&text[bytes.clone()]).is_none());
    let depth =
        |at: usize| inner.iter().filter(|it| it.contains(&(piece.bytes().start + at))).count();
    let words = words.map(|(bytes, _)| bytes).take(MOST_WORDS).sorted_by_key(|it| depth(it.start));
    words.map(|bytes| &text[bytes]).find(|word| !look_up(word).is_empty())
}

fn is_word(class: TokenClass) -> bool {
    !matches!(class, TokenClass::Punctuation | TokenClass::Comment)
}

#[cfg(test)]
mod tests {
    use essence_lang::syntax::SYMBOL_NAMES;

    use super::*;

    #[test]
    fn every_keyword_and_operator_has_a_meaning_and_an_example() {
        let operators = r"+ - * / % ** ! = != < <= > >= /\ \/ -> <-> <lex ~< .< .. <- --> |";
        let lacks_help = |word: &&str| {
            let lines = look_up(word).into_iter().flat_map(|entry| &entry.lines).collect_vec();
            let is_example =
                |line: &&String| line.starts_with("Example") || line.starts_with("A value");
            !lines.iter().any(is_example) || lines.iter().all(is_example)
        };
        let all = KEYWORDS.iter().copied().chain(operators.split(' '));
        assert_eq!(all.filter(lacks_help).collect_vec(), [""; 0]);
        let symbols =
            SYMBOL_NAMES.iter().map(|(_, symbol)| *symbol).filter(|it| !"⟨⟩".contains(it));
        assert_eq!(symbols.filter(|symbol| look_up(symbol).is_empty()).collect_vec(), [""; 0]);
    }

    #[test]
    fn a_word_leads_to_the_form_that_it_starts() {
        assert_eq!(look_up("allDiff")[0].forms, "`allDiff(m)`");
        assert_eq!(look_up("partition").len(), 1);
        assert!(look_up("dummy")[0].lines[1].starts_with("For `{2, 3}` in `set"));
        assert_eq!(word_at("a /\\ allDiff(m)", 12), Some(5..12));
    }
}
