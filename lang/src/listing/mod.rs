//! Writes a model as Essence'.
//!
//! Invariant: the text has the model's solutions, one to one. It keeps the model's quantifiers and
//! the spec's names, needs no parameter file, and uses only what Savile Row reads.

mod access;
mod binders;
mod domains;
mod known;
mod layout;
mod lists;
mod membership;
mod phrase;
mod savile_row;
mod statements;
mod tables;
mod terms;
#[cfg(test)]
mod tests;
mod writer;

use writer::{Dialect, Writer};

use crate::control::{Control, Halt};
use crate::model::{Line, Model, Term};

/// The terms and matrix entries of a line that must be ready at once.
const QUICK: u64 = 200_000;
/// The same, of a whole model.
const THOROUGH: u64 = 20_000_000;

impl Model {
    /// The model to read. Its parameters stay as the spec has them.
    pub fn listing(&self) -> Vec<Line> {
        self.listing_within(layout::WIDTH)
    }

    /// The same, broken into lines of at most so many columns where it can be.
    pub fn listing_within(&self, width: usize) -> Vec<Line> {
        let mut writer = self.writer(Dialect::AsWritten, THOROUGH, &Control::default());
        writer.width = width;
        writer.statements(self, true).unwrap_or_default()
    }

    /// The model as a file for Savile Row. With `break_symmetry` it keeps the constraints that
    /// rule out renamings of a solution.
    pub fn essence_prime(&self, break_symmetry: bool, control: &Control) -> Result<String, Halt> {
        let lines =
            self.writer(Dialect::Strict, THOROUGH, control).statements(self, break_symmetry)?;
        Ok(lines.into_iter().map(|line| in_ascii(line.text) + "\n").collect())
    }

    /// A term as Essence' on one line.
    pub fn show(&self, term: &Term) -> String {
        let phrase = self.writer(Dialect::AsWritten, QUICK, &Control::default()).term(term);
        phrase.map_or("…".into(), |phrase| layout::one_line(&phrase.doc))
    }

    fn writer(&self, dialect: Dialect, allowance: u64, control: &Control) -> Writer<'_> {
        Writer::new(&self.instance, &self.variables, dialect, allowance, control)
    }
}

/// Savile Row counts a file's characters by its bytes, so even a comment must be ASCII.
fn in_ascii(line: String) -> String {
    let spelt = |character: char| match character {
        '…' => "...".into(),
        _ if character.is_ascii() => character.to_string(),
        _ => character.escape_unicode().to_string(),
    };
    if line.is_ascii() { line } else { line.chars().map(spelt).collect() }
}
