//! The `essence` binary: one workbench, with a command line, a line REPL and a full screen in front.
#![allow(unreachable_pub, reason = "a binary exports nothing")]

mod cli;
mod commands;
mod demos;
mod lessons;
mod lsp;
mod picture;
mod prompt;
mod reference;
mod repl;
mod system;
mod text;
mod theme;
mod tui;
mod workbench;
mod worker;

use std::process::ExitCode;
use std::thread;

use essence_lang::control::STACK_BYTES;

fn main() -> ExitCode {
    system::crash::install_hook();
    // The main thread's stack is too small for the deepest input that the readers accept.
    let code = match thread::Builder::new().stack_size(STACK_BYTES).spawn(cli::run) {
        Ok(work) => work.join().unwrap_or(ExitCode::FAILURE),
        Err(_) => cli::run(),
    };
    // A search that was given up on may still be waiting for its solver to stop.
    essence_sat::stop_solvers();
    code
}
