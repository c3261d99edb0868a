//! Writing the user's files, without costing them one that was there.
//!
//! Invariant: a file that this run neither loaded nor last wrote is replaced only once a copy has
//! been kept and, at a terminal, the user has agreed.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use essence_lang::diagnostic::Diagnostic;

use super::draft::keep_copy;
use super::{Front, Job, Workbench};
use crate::system::atomic;
use crate::text::{Line, Role};

#[derive(Default)]
pub(super) struct Replacing {
    /// The length and time of each file when it was written, since it may be edited afterwards.
    written: HashMap<PathBuf, (u64, Option<SystemTime>)>,
    /// The file that the user has been asked about.
    doubtful: Option<PathBuf>,
    /// The one that they have just given up.
    allowed: Option<PathBuf>,
    /// The line to run again if they agree.
    line: String,
}

fn state_of(path: &Path) -> Option<(PathBuf, (u64, Option<SystemTime>))> {
    let facts = fs::metadata(path).ok().filter(|facts| facts.is_file() && facts.len() > 0)?;
    Some((path.canonicalize().ok()?, (facts.len(), facts.modified().ok())))
}

impl Workbench {
    /// Writes a file that `is_loaded`, or any other. False if the user has been asked first.
    pub fn write(
        &mut self,
        path: &Path,
        bytes: &[u8],
        is_loaded: bool,
        job: &mut Job,
    ) -> Result<bool, Diagnostic> {
        let is_allowed = self.replacing.allowed.take().is_some_and(|allowed| allowed == path);
        let is_foreign = !is_loaded
            && state_of(path)
                .is_some_and(|(whole, now)| self.replacing.written.get(&whole) != Some(&now))
            && fs::read(path).ok().as_deref() != Some(bytes);
        let name = path.display();
        if is_foreign && !is_allowed && job.front != Front::Script {
            self.replacing.doubtful = Some(path.to_owned());
            let question = Line::new(Role::Warning, format!("{name} already exists. Replace it? "));
            job.say(question.then(Line::prose(Role::Muted, "Type `y` or `n`.")));
            return Ok(false);
        }
        let copy = is_foreign.then(|| keep_copy(path)).transpose()?;
        atomic::write(path, bytes)?;
        self.replacing.written.extend(state_of(path));
        if let Some(copy) = copy {
            let warning = Diagnostic::warning(format!("{name} has been replaced"));
            let warning = warning.note(format!("the old one is kept as {}", copy.display()));
            job.warn(&[warning], &self.state.stages.sources);
        }
        Ok(true)
    }

    /// Hears each line before it is run, and gives the one to run in its place. That is none if
    /// the line only declines to replace a file.
    pub fn answer(&mut self, line: &str, job: &mut Job) -> Option<String> {
        let asking = std::mem::replace(&mut self.replacing.line, line.to_owned());
        self.replacing.allowed = None;
        let Some(path) = self.replacing.doubtful.take() else { return Some(line.to_owned()) };
        let word = line.trim().to_lowercase();
        if matches!(&*word, "y" | "yes") {
            self.replacing.allowed = Some(path);
            return Some(asking);
        }
        job.say(Line::plain(format!("{} is left as it was.", path.display())));
        (!matches!(&*word, "" | "n" | "no")).then(|| line.to_owned())
    }
}
