//! ASCII spellings of our symbols, for fonts and locales that lack them.
//!
//! Invariant: a glyph that is drawn with becomes one character, so pictures keep their shape.

use std::borrow::Cow;

/// Letters of other alphabets are someone's names, and stay.
pub(super) fn to_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let spelt = tagged_to_ascii(text.chars().map(|character| ((), character)));
    spelt.into_iter().map(|(_, character)| character).collect()
}

/// The same for characters with a tag each, which their spellings keep.
pub fn tagged_to_ascii<Tag: Copy>(text: impl IntoIterator<Item = (Tag, char)>) -> Vec<(Tag, char)> {
    let mut spelt: Vec<(Tag, char)> = vec![];
    let mut characters = text.into_iter().peekable();
    while let Some((tag, character)) = characters.next() {
        let Some(spelling) = spelling(character) else {
            spelt.push((tag, character));
            continue;
        };
        let is_word = spelling.len() > 1 && spelling.ends_with(char::is_alphabetic);
        let gap = |beside: Option<&(Tag, char)>| {
            beside.filter(|(_, letter)| is_word && letter.is_alphanumeric()).map(|_| ' ')
        };
        let spaced =
            gap(spelt.last()).into_iter().chain(spelling.chars()).chain(gap(characters.peek()));
        spelt.extend(spaced.map(|character| (tag, character)));
    }
    spelt
}

fn spelling(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '∀' => "forAll",
        '∃' => "exists",
        '∑' => "sum",
        '∏' => "product",
        '∈' => "in",
        '∉' => "not in",
        '∋' => "has",
        '∌' => "lacks",
        '⊆' => "subsetEq",
        '⊂' => "subset",
        '⊇' => "supsetEq",
        '⊃' => "supset",
        '∪' => "union",
        '∩' => "intersect",
        '∅' => "{}",
        '∧' => "/\\",
        '∨' => "\\/",
        '¬' => "!",
        '→' | '⇒' | '⟹' => "->",
        '←' => "<-",
        '↔' | '⇔' | '⟺' => "<->",
        '↦' => "-->",
        '≠' => "!=",
        '≤' => "<=",
        '≥' => ">=",
        '≈' => "~",
        '…' => "...",
        '⊥' => "false",
        '⊤' => "true",
        '×' | '●' | '•' | '★' => "*",
        '◆' | '█' | '▇' | '▆' | '▉' | '▊' | '▋' | '■' => "#",
        '▅' | '▄' | '═' | '━' => "=",
        '▃' | '▂' | '▁' => "_",
        '·' | '░' | '┷' => ".",
        '╱' => "/",
        '╲' => "\\",
        '▒' => "%",
        '○' => "o",
        '−' | '–' | '—' | '─' | '╌' => "-",
        '│' | '┃' | '║' | '▌' | '▍' | '▎' | '▏' | '▐' => "|",
        '›' | '▸' | '▶' | '►' | '↪' => ">",
        '‹' | '◄' => "<",
        '▾' | '▼' | '↓' => "v",
        '↑' | '▲' => "^",
        '✓' => "(T)",
        '✗' => "x",
        '‘' | '’' => "'",
        '“' | '”' => "\"",
        '\u{fffd}' => "?",
        '\u{2500}'..='\u{257f}' => "+",
        _ => return None,
    })
}
