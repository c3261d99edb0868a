//! `essence lsp`.

use std::process::ExitCode;

use clap::Args;

use super::Exit;

/// Serve an editor, by the Language Server Protocol
#[derive(Args)]
pub struct Lsp {
    /// Use standard input and output, as it does anyway
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub fn run(&self) -> Exit {
        Ok(if crate::lsp::serve()? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}
