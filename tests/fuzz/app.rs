//! The modules of the binary, as a library that the fuzz targets can call.
#![allow(warnings, reason = "the binary is where these modules are linted")]

#[path = "../../app/cli/mod.rs"]
pub mod cli;
#[path = "../../app/commands/mod.rs"]
pub mod commands;
#[path = "../../app/demos/mod.rs"]
pub mod demos;
#[path = "../../app/lessons/mod.rs"]
pub mod lessons;
#[path = "../../app/lsp/mod.rs"]
pub mod lsp;
#[path = "../../app/picture/mod.rs"]
pub mod picture;
#[path = "../../app/prompt/mod.rs"]
pub mod prompt;
#[path = "../../app/reference.rs"]
pub mod reference;
#[path = "../../app/repl/mod.rs"]
pub mod repl;
#[path = "../../app/system/mod.rs"]
pub mod system;
#[path = "../../app/text/mod.rs"]
pub mod text;
#[path = "../../app/theme/mod.rs"]
pub mod theme;
#[path = "../../app/tui/mod.rs"]
pub mod tui;
#[path = "../../app/workbench/mod.rs"]
pub mod workbench;
#[path = "../../app/worker/mod.rs"]
pub mod worker;
