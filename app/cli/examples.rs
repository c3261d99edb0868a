//! `essence demos` and `essence learn`: list, open or copy out what is built in.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::source::Sources;

use super::Exit;
use super::console::{Output, remark};
use super::session::Session;
use crate::demos::{self, File};
use crate::lessons;
use crate::text::{Line, Role, Text};
use crate::worker::Start;

/// List the built-in problems, or open one
#[derive(Args)]
pub struct Demos {
    /// The demo to open
    name: Option<String>,
    /// Which of its instances, such as `large`
    instance: Option<String>,
    /// List only the demos that mention these words, or have this CSPLib number
    #[arg(long, value_name = "WORDS", conflicts_with = "name")]
    search: Option<String>,
    /// Write its spec and instances into a folder, by default one with its name
    #[arg(long, value_name = "FOLDER", requires = "name", conflicts_with = "instance")]
    #[arg(value_hint = ValueHint::DirPath)]
    copy: Option<Option<PathBuf>>,
    #[command(flatten)]
    session: Session,
}

/// List the lessons, or start one
#[derive(Args)]
pub struct Learn {
    /// A lesson's number or name, or a lesson file
    #[arg(value_hint = ValueHint::FilePath)]
    lesson: Option<String>,
    /// Write the lesson's file into a folder, by default this one
    #[arg(long, value_name = "FOLDER", requires = "lesson", value_hint = ValueHint::DirPath)]
    copy: Option<Option<PathBuf>>,
    #[command(flatten)]
    session: Session,
}

impl Demos {
    pub fn run(self) -> Exit {
        let Some(name) = self.name else {
            let query = self.search.unwrap_or_default();
            let found = demos::search(&query);
            if found.is_empty() {
                return Err(Diagnostic::error(format!("no demo matches `{query}`")).into());
            }
            let advice = "`essence demos NAME` opens one, and `--copy` writes out its files.";
            return list(demos::listing(&found), advice);
        };
        let demo = demos::find(&name)?;
        if let Some(folder) = self.copy {
            return copy(&demo.files(), folder.as_deref().unwrap_or(Path::new(demo.name)));
        }
        let instance = demo.instance(self.instance.as_deref())?;
        self.session.run(Some(Start::Line(format!(":demo {} {}", demo.name, instance.name))), true)
    }
}

impl Learn {
    pub fn run(self, sources: &mut Sources) -> Exit {
        let Some(lesson) = self.lesson else {
            return list(lessons::listing(), "`essence learn 1` starts the first.");
        };
        if let Some(folder) = self.copy {
            return copy(&[lessons::find(&lesson)?.file], &folder.unwrap_or_default());
        }
        // A mistake is better reported here than on an empty screen.
        lessons::open(Path::new(&lesson), sources)?;
        let quoted = shlex::try_quote(&lesson).unwrap_or_default();
        self.session.run(Some(Start::Line(format!(":learn {quoted}"))), true)
    }
}

fn list(rows: Text, advice: &str) -> Exit {
    Output::open().print(&rows.iter().map(|row| format!("{row}\n")).collect::<String>())?;
    remark(&Line::new(Role::Muted, advice));
    Ok(ExitCode::SUCCESS)
}

fn copy(files: &[File], folder: &Path) -> Exit {
    let paths = demos::copy_out(files, folder)?;
    let listed: String = paths.iter().map(|path| format!("{}\n", path.display())).collect();
    Output::open().print(&listed)?;
    Ok(ExitCode::SUCCESS)
}
