//! Hands the clauses to another SAT solver, which runs once for each question.
//!
//! Invariant: an assignment is passed on only if it satisfies every clause and assumption.

mod answer;
mod family;
mod process;
mod processes;
mod shutdown;

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::Command;

pub use answer::{Answer, read_answer};
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::print::{harmless, shortened};
use process::{Outcome, Running};
use shutdown::Question;
pub use shutdown::stop_solvers;
use tempfile::NamedTempFile;

use crate::Literal;

/// Stands for the file of clauses in a command's arguments.
const FILE: &str = "{}";
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;
const COMPLAINTS_SHOWN: usize = 3;
const SIGNS_OF_A_QUESTION: [&str; 6] =
    ["/dev/tty", "terminal", "passphrase", "password", "publickey", "host key"];
const LITERALS_BETWEEN_POLLS: usize = 1 << 16;

/// A program that reads a DIMACS file and answers in the SAT competition's format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverCommand {
    pub program: String,
    /// The file's name takes the place of each `{}`. If there is none, it comes last.
    pub arguments: Vec<String>,
}

impl SolverCommand {
    fn on(&self, file: &Path) -> Command {
        let fill = |argument: &String| {
            argument.split(FILE).map(OsString::from).collect::<Vec<_>>().join(file.as_os_str())
        };
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(fill));
        if !self.arguments.iter().any(|argument| argument.contains(FILE)) {
            command.arg(file);
        }
        command
    }

    /// `fault` completes the sentence.
    pub(crate) fn error(&self, fault: &str) -> Diagnostic {
        Diagnostic::error(format!("the solver `{}` {fault}", harmless(&self.program)))
    }
}

pub(crate) struct External {
    pub(crate) command: SolverCommand,
    /// Each clause ends with [`Literal::END`].
    literals: Vec<Literal>,
    /// The last assignment, from variable 1.
    values: Vec<bool>,
}

impl External {
    pub(crate) fn new(command: SolverCommand) -> Self {
        Self { command, literals: vec![], values: vec![] }
    }

    pub(crate) fn add(&mut self, clause: &[Literal]) {
        self.literals.extend(clause.iter().chain([&Literal::END]));
    }

    pub(crate) fn holds(&self, literal: Literal) -> bool {
        (self.values.get(literal.index()) == Some(&true)) == (literal.dimacs() > 0)
    }

    /// Whether, by the solver's word, the clauses and assumptions can hold together.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Literal],
        variable_count: usize,
        control: &Control,
    ) -> Result<bool, Halt> {
        let lasting = self.literals.len();
        assumptions.iter().for_each(|&assumed| self.add(&[assumed]));
        let verdict =
            Question::open(control).and_then(|question| self.ask(variable_count, &question));
        self.literals.truncate(lasting);
        verdict
    }

    fn ask(&mut self, variable_count: usize, question: &Question) -> Result<bool, Halt> {
        let file = self.write(variable_count, question);
        question.check()?;
        let file = file.map_err(|error| {
            let folder = std::env::temp_dir();
            Diagnostic::error(format!(
                "cannot write the clauses to {}: {}",
                folder.display(),
                error.kind()
            ))
            .help("set TMPDIR to a folder with room")
        })?;
        let mut running = Running::start(self.command.on(file.path()), variable_count)
            .map_err(|error| self.not_started(&error))?;
        let outcome = running.finish(question);
        // First, in case we are killed while we wait for the solver to stop.
        drop(file);
        let Some(values) = self.believe(outcome?)? else { return Ok(false) };
        self.values = values;
        let mut clauses = self.literals.split_inclusive(|&literal| literal == Literal::END);
        match clauses.position(|clause| {
            !clause[..clause.len() - 1].iter().any(|&literal| self.holds(literal))
        }) {
            None => Ok(true),
            Some(broken) => Err(self
                .command
                .error("gave a wrong answer")
                .note(format!("its values break clause {}", broken + 1))
                .into()),
        }
    }

    /// Stops short if the question is withdrawn.
    fn write(&self, variable_count: usize, question: &Question) -> io::Result<NamedTempFile> {
        let file = tempfile::Builder::new().prefix("essence-").suffix(".cnf").tempfile()?;
        let mut writer = BufWriter::new(file.as_file());
        let clause_count = self.literals.iter().filter(|&&literal| literal == Literal::END).count();
        writeln!(writer, "p cnf {variable_count} {clause_count}")?;
        let chunks = self.literals.chunks(LITERALS_BETWEEN_POLLS);
        for literal in chunks.take_while(|_| question.check().is_ok()).flatten() {
            write!(
                writer,
                "{}{}",
                literal.dimacs(),
                if *literal == Literal::END { '\n' } else { ' ' }
            )?;
        }
        writer.flush()?;
        drop(writer);
        Ok(file)
    }

    fn not_started(&self, error: &io::Error) -> Diagnostic {
        match error.kind() {
            ErrorKind::NotFound => {
                self.command.error("was not found").help("install it, or give its whole path")
            }
            kind => self.command.error(&format!("could not be started: {kind}")),
        }
    }

    /// The values, or `None` for unsatisfiable, if the solver ended well and was consistent.
    fn believe(
        &self,
        Outcome { status, answer, complaints }: Outcome,
    ) -> Result<Option<Vec<bool>>, Diagnostic> {
        let code = status.and_then(|status| status.code());
        let error = match (answer, status, code) {
            (Ok(Some(Answer::Satisfiable(values))), _, Some(0 | SATISFIABLE)) => return Ok(Some(values)),
            (Ok(Some(Answer::Unsatisfiable)), _, Some(0 | UNSATISFIABLE)) => return Ok(None),
            (_, Some(status), None) => self.command.error(&format!("crashed or was killed ({status})")),
            (Err(fault), ..) => self.command.error(&fault),
            (Ok(Some(Answer::Unknown)), ..) => self.command.error("gave up without an answer"),
            (Ok(None), _, Some(0 | SATISFIABLE | UNSATISFIABLE)) => self
                .command
                .error("ended without an answer")
                .note("expected `s SATISFIABLE` and `v` lines, or `s UNSATISFIABLE`, on its standard output"),
            (_, _, Some(code @ (SATISFIABLE | UNSATISFIABLE))) => {
                self.command.error(&format!("printed one answer, and gave the other by its exit status {code}"))
            }
            (_, _, Some(code)) => self.command.error(&format!("failed with exit status {code}")),
            (_, None, None) => self.command.error("could not be waited for"),
        };
        let said: Vec<_> = complaints.lines().filter(|line| !line.trim().is_empty()).collect();
        let last = said[said.len().saturating_sub(COMPLAINTS_SHOWN)..].iter();
        let error = last.fold(error, |error, line| {
            error.note(format!("it said: {}", harmless(&shortened(line.to_string()))))
        });
        let complaints = complaints.to_lowercase();
        Err(match SIGNS_OF_A_QUESTION.iter().any(|sign| complaints.contains(sign)) {
            true => error
                .note("a solver has no terminal on which to ask for a passphrase")
                .help("log in first, as with `ssh-add`"),
            false => error,
        })
    }
}
