//! From text to a syntax tree: one grammar for the paper's notation, Conjure's and Essence'.
//!
//! The lexer cuts the text into tokens, `context` settles the words whose role depends on their
//! neighbours, and the grammar reads one statement at a time, so that each may report an error.

mod builder;
mod context;
mod editing;
mod errors;
mod habits;
mod lexer;
mod open_sum;
mod parser;
mod precedence;
mod prompt;
mod spelling;
#[cfg(test)]
mod tests;
pub(crate) mod token;
pub(crate) mod tree;
pub(crate) mod vocabulary;

lalrpop_util::lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

pub(crate) use builder::{MAX_DEPTH, too_deep};
pub use editing::{Edit, EditableLine};
pub(crate) use habits::with_habits_named;
pub(crate) use lexer::plain;
pub(crate) use parser::{MAX_ERRORS, parse_definition, parse_expression, parse_file};
pub(crate) use precedence::Level;
pub use prompt::{TokenClass, highlight, is_incomplete, starts_statement};
pub(crate) use spelling::Spelling;
pub use vocabulary::{KEYWORDS, SYMBOL_NAMES};
