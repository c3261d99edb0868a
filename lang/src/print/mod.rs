//! Writes types, values, expressions and diagnostics as text.
//!
//! Invariant: Essence is written in Conjure's ASCII notation, and reads back as what it was.

mod binders;
mod diagnostic;
mod domain;
mod excerpt;
mod expr;
mod literal;
mod misfit;
mod operators;
mod spelling;

use rustc_hash::FxHashMap;

pub use domain::domain;
pub use literal::value;
pub(crate) use misfit::{fault, misfit};

use crate::instance::Instance;
use crate::spec::{Local, Spec};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Quantifier,
    Implication,
    Or,
    And,
    Comparison,
    In,
    Sum,
    Product,
    Prefix,
    Power,
    Atom,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    pub text: String,
    pub(crate) precedence: Precedence,
}

impl Printed {
    pub(crate) fn new(text: impl Into<String>, precedence: Precedence) -> Self {
        Self { text: text.into(), precedence }
    }

    pub(crate) fn atom(text: impl Into<String>) -> Self {
        Self::new(text, Precedence::Atom)
    }

    /// The text, in brackets if it holds together less tightly than `least`.
    pub(crate) fn within(&self, least: Precedence) -> String {
        if self.precedence < least { format!("({})", self.text) } else { self.text.clone() }
    }
}

/// Writes the expressions and domains of one spec.
#[derive(Clone)]
pub struct Printer<'a> {
    spec: &'a Spec,
    /// Knows the members of the given enums.
    instance: Option<&'a Instance>,
    renamed: FxHashMap<Local, Printed>,
    annotates: bool,
}

impl<'a> Printer<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Self { spec, instance: None, renamed: FxHashMap::default(), annotates: false }
    }

    pub fn for_instance(instance: &'a Instance) -> Self {
        Self { instance: Some(instance), ..Self::new(&instance.spec) }
    }

    /// Writes the type beside each literal that does not show all of it, so that it reads back
    /// wherever it stands.
    pub(crate) fn annotating(spec: &'a Spec) -> Self {
        Self { annotates: true, ..Self::new(spec) }
    }

    /// Prints that local so from now on.
    pub(crate) fn rename(&mut self, local: &Local, printed: Printed) {
        self.renamed.insert(local.clone(), printed);
    }
}

/// The text with its control characters made visible, so that it cannot drive a terminal.
/// Line feeds and tabs stay.
pub fn harmless(text: &str) -> String {
    text.chars().map(visible).collect()
}

fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\n' | '\t' => character,
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('?'),
        // The later ranges break lines or reverse the direction of writing.
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}

/// The text cut to a length that suits a message.
pub fn shortened(mut text: String) -> String {
    const MOST_CHARACTERS: usize = 120;
    if let Some((cut, _)) = text.char_indices().nth(MOST_CHARACTERS) {
        text.replace_range(cut.., "…");
    }
    text
}
