//! The Essence language: syntax, checking, values, the evaluator, parameter files and refinement.
//!
//! This crate knows no solver and no terminal.

mod budget;
pub mod check;
pub mod control;
pub mod diagnostic;
pub mod eval;
pub mod format;
pub mod instance;

pub mod lint;
mod listing;
pub mod model;
pub mod params;
pub mod print;
pub mod refine;
pub mod source;
mod span;
pub mod spec;
pub mod syntax;
#[cfg(test)]
mod testing;
mod types;
pub mod value;
