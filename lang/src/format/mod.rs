//! Lays a spec out afresh, in either notation.
//!
//! Invariant: the result means what the text meant, has all its comments in their order, and is
//! left as it is by formatting it again.

mod binders;
mod comments;
mod domains;
mod expressions;
mod graphs;
mod readings;
mod statements;
#[cfg(test)]
mod tests;
mod writer;

use pretty::Arena;

use crate::check::check_spec;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources};
use crate::syntax::parse_file;
use readings::Readings;
use writer::Writer;

const WIDTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    AsWritten,
    /// Conjure's.
    Ascii,
    /// The paper's.
    Unicode,
}

/// The text needs to parse, but need not be well typed.
pub fn format(
    sources: &Sources,
    file: FileId,
    notation: Notation,
) -> Result<String, Vec<Diagnostic>> {
    /// A comment that has to move, or a form that is rewritten, settles in the next pass.
    const MOST_PASSES: usize = 8;
    let refusal = || {
        let error = Diagnostic::error(format!("cannot format {}", sources.name(file)));
        vec![error.note("the new layout would not read back, so the file is left as it is")]
    };
    let mut drafts = Sources::default();
    let mut draft = drafts.add("", lay_out(sources, file, notation)?);
    for _ in 1..MOST_PASSES {
        let text = lay_out(&drafts, draft, notation).map_err(|_| refusal())?;
        if text == drafts.text(draft) {
            break;
        }
        draft = drafts.add("", text);
    }
    match check_spec(&drafts, &[draft]).is_err() && check_spec(sources, &[file]).is_ok() {
        true => Err(refusal()),
        false => Ok(drafts.text(draft).to_owned()),
    }
}

fn lay_out(sources: &Sources, file: FileId, notation: Notation) -> Result<String, Vec<Diagnostic>> {
    let tree = parse_file(sources, file)?;
    let readings = (notation == Notation::Ascii).then(|| Readings::of(sources, file)).flatten();
    let arena = Arena::new();
    let document = Writer::new(&arena, sources.text(file), &tree, notation, readings).file(&tree);
    let text = document.pretty(WIDTH).to_string();
    Ok(text.trim().lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
}
