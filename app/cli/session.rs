//! `essence` and `essence repl`: one workbench, and whichever front the user wants on it.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, ValueHint};
use essence_lang::diagnostic::Diagnostic;
use essence_sat::Pipeline;

use super::options::{Refinement, Solver, assignment, seconds};
use super::{Exit, console, signals};
use crate::text::{self, Line, Role};
use crate::theme::Look;
use crate::workbench::{Document, Front, Request, Settings};
use crate::worker::{Start, Worker};
use crate::{demos, repl, tui};

/// Open the line REPL, or run piped input as a script
#[derive(Args)]
pub struct Open {
    /// The specification to open
    #[arg(value_hint = ValueHint::FilePath)]
    spec: Option<PathBuf>,
    /// Its parameters, in any number of Essence, YAML, JSON, CSV or TSV files
    #[arg(value_hint = ValueHint::FilePath)]
    params: Vec<PathBuf>,
    /// Give a parameter a value, which wins over the file's
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    values: Vec<(String, String)>,
    #[command(flatten)]
    session: Session,
}

/// The options of every subcommand that opens the workbench.
#[derive(Args)]
pub struct Session {
    /// Stop each line after so long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// dark, light, projector, colour-blind, monochrome or one of your own
    #[arg(long, value_name = "NAME")]
    theme: Option<String>,
    /// Draw with ASCII characters alone
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    solver: Solver,
    #[command(flatten)]
    refinement: Refinement,
}

impl Open {
    pub fn run(self, full_screen: bool) -> Exit {
        let read = Document::read(self.spec.as_deref(), &self.params);
        let document = read.map_err(|error| self.with_suggestion(error))?;
        let is_empty = self.spec.is_none() && self.values.is_empty();
        let choice = self.session.pipeline().choice;
        let start = (!is_empty).then_some(Start::Open(Box::new(Document {
            values: self.values,
            choice,
            ..document
        })));
        let demo = || Start::Line(format!(":demo {}", demos::OPENING));
        self.session.run(start.or_else(|| (full_screen && has_terminal()).then(demo)), full_screen)
    }

    /// A mistyped subcommand is taken for a file.
    fn with_suggestion(&self, error: Diagnostic) -> Diagnostic {
        let word =
            self.spec.as_deref().filter(|spec| !spec.exists()).and_then(|spec| spec.to_str());
        match word.and_then(super::nearest_subcommand) {
            Some(name) => error.help(format!("did you mean `essence {name}`?")),
            None => error,
        }
    }
}

impl Session {
    fn pipeline(&self) -> Pipeline {
        let mut pipeline = Pipeline::default();
        self.refinement.apply(&mut pipeline);
        self.solver.apply(&mut pipeline);
        pipeline
    }

    /// Without a terminal, standard input is run as a script after `start`.
    pub fn run(&self, start: Option<Start>, full_screen: bool) -> Exit {
        let look = Look::detect(self.theme.as_deref(), self.ascii).map_err(text::as_error)?;
        let Pipeline { options, tuning, .. } = self.pipeline();
        let settings = Settings { look, options, tuning, time_limit: self.time_limit };
        let has_succeeded = Worker::start(settings).and_then(|worker| match has_terminal() {
            true => {
                let ending = interact(&worker, start, full_screen);
                mention_draft(&worker);
                ending.map(|()| true)
            }
            false => {
                signals::end_on_request();
                repl::run_script(&worker, start)
            }
        });
        let has_succeeded = has_succeeded.map_err(|error| Diagnostic::error(error.to_string()))?;
        Ok(if has_succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn has_terminal() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

fn interact(worker: &Worker, mut start: Option<Start>, full_screen: bool) -> io::Result<()> {
    tui::guard();
    let can_draw = std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
    let mut request = if full_screen && can_draw { Request::FullScreen } else { Request::LineRepl };
    let mut log = tui::Log::default();
    while request != Request::Quit {
        request = if request == Request::FullScreen {
            start.take().into_iter().for_each(|start| worker.queue(start, Front::Screen));
            tui::run(worker, &mut log)?
        } else {
            repl::run(worker, start.take())?
        };
    }
    Ok(())
}

fn mention_draft(worker: &Worker) {
    if let Some(draft) = worker.draft() {
        let kept = format!("Your unsaved statements are in {}.", draft.display());
        console::remark(&Line::new(Role::Muted, kept));
        console::remark(&Line::prose(Role::Muted, "Next time, `:recover` brings them back."));
    }
}
