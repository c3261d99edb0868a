//! Runs the real binary as a user or a script would, in a folder and a home of its own.

mod check_and_fmt;
mod demos;
mod editing;
mod exports;
mod files;
mod forced;
mod graphs;
mod harness;
mod hidden;
mod job;
mod language;
mod lessons;
mod lsp;
mod manual;
#[cfg(unix)]
mod other_solvers;
mod passes;
mod pictures;
mod prompt;
mod random_sessions;
mod refinement;
mod saving;
mod solve;
mod solver;
mod why;
