//! The command line. Each subcommand has a file, with its options and its `run`.

mod check;
mod console;
mod examples;
mod export;
mod fmt;
mod input;
mod lsp;
mod manual;
mod models;
mod options;
mod report;
mod session;
mod signals;
mod solve;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_sat::Pipeline;

use crate::system::crash;

/// The exit status when time ran out, or the user cancelled, before there was an answer.
const UNKNOWN: u8 = 3;

const EXAMPLES: &str = "\
Examples:
  essence                                   Open the workbench on a demo
  essence golomb.essence eight.yaml         Open it on your own files
  essence solve golomb.essence --set n=8    Print the best solution
  essence solve queens.essence -n all       Print every solution
  essence check sonet.essence five.yaml     Look for mistakes without solving

Exit status: 0 for an answer, 1 for bad input, 2 for bad usage, 3 if stopped with no answer.";

/// A REPL and terminal workbench for Essence, the constraint specification language
#[derive(Parser)]
#[command(name = "essence", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    open: session::Open,
}

#[derive(Subcommand)]
enum Command {
    Repl(session::Open),
    Solve(solve::Solve),
    Check(check::Check),
    Models(models::Models),
    Export(export::Export),
    Fmt(fmt::Fmt),
    Lsp(lsp::Lsp),
    Demos(examples::Demos),
    Learn(examples::Learn),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// How a subcommand ends. The spans of a failure point into the pipeline that it was lent.
type Exit = Result<ExitCode, Halt>;

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let mut pipeline = Pipeline::default();
    let exit = crash::caught(|| dispatch(arguments, &mut pipeline));
    let unanswered = match exit.unwrap_or_else(|bug| Err(bug.into())) {
        Ok(code) => return code,
        Err(Halt::Failed(diagnostics)) => {
            console::diagnose(&diagnostics, &pipeline.sources);
            return ExitCode::FAILURE;
        }
        Err(Halt::TimedOut) => "the time limit was reached",
        Err(Halt::Cancelled) => "cancelled",
    };
    console::diagnose(&[Diagnostic::error(unanswered)], &pipeline.sources);
    ExitCode::from(UNKNOWN)
}

fn nearest_subcommand(word: &str) -> Option<String> {
    let whole = Arguments::command();
    crate::text::nearest(word, whole.get_subcommands().map(clap::Command::get_name))
        .map(str::to_owned)
}

fn dispatch(arguments: Arguments, pipeline: &mut Pipeline) -> Exit {
    match arguments.command {
        None => arguments.open.run(true),
        Some(Command::Repl(open)) => open.run(false),
        Some(Command::Solve(solve)) => solve.run(pipeline),
        Some(Command::Check(check)) => check.run(pipeline),
        Some(Command::Models(models)) => models.run(pipeline),
        Some(Command::Export(export)) => export.run(pipeline),
        Some(Command::Fmt(fmt)) => fmt.run(&mut pipeline.sources),
        Some(Command::Lsp(lsp)) => lsp.run(),
        Some(Command::Demos(demos)) => demos.run(),
        Some(Command::Learn(learn)) => learn.run(&mut pipeline.sources),
        Some(Command::Completions(completions)) => completions.run(),
        Some(Command::Man(man)) => man.run(),
    }
}
