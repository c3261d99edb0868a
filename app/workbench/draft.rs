//! Keeps typed statements on disk from the moment they are accepted, so that no way out loses them.
//!
//! A draft is a whole spec, with its parameters in a file beside it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::params::{Format, write_parameters};
use etcetera::BaseStrategy;

use super::changes::Change;
use super::{Document, Done, Failure, Front, Job, Source, Workbench};
use crate::system::atomic;

/// Of each kind. Lessons and scripts make many, and must not crowd out a person's own work.
const MOST_DRAFTS: usize = 50;
const TYPED: &str = "typed-";
const TAUGHT: &str = "lesson-";
const REPLACED: &str = "replaced-";
const SCRIPTED: &str = "script-";
/// Stands before each statement. Only a typed one may name the members of a given enum.
const MARKER: &str = "$ Typed at the prompt:\n";

#[derive(Default)]
pub(super) struct Draft {
    path: Option<PathBuf>,
    /// The draft that the document was recovered from.
    recovered: Option<PathBuf>,
    /// The revision that was last dealt with.
    revision: u64,
    has_warned: bool,
    /// Whether the spec's file is one that we made for an editor.
    pub(super) is_scratch: bool,
    /// The spec as it was last saved.
    pub(super) saved: Option<String>,
}

impl Workbench {
    pub fn draft_path(&self) -> Option<PathBuf> {
        self.draft.path.clone()
    }

    /// Writes the draft if there are unsaved statements, and removes it if there are none.
    pub fn update_draft(&mut self, job: &mut Job) {
        let may_be_unsaved = !self.document.statements.is_empty()
            || self.draft.is_scratch
            || self.has_unsaved_edits();
        if !may_be_unsaved || Some(self.document.text()) == self.draft.saved {
            self.draft.path.take().iter().for_each(|path| remove(path));
            return;
        }
        if std::mem::replace(&mut self.draft.revision, self.state.revision) == self.state.revision {
            return;
        }
        if let Err(error) = self.write_draft(job.front)
            && job.front != Front::Script
            && !std::mem::replace(&mut self.draft.has_warned, true)
        {
            let warning = Diagnostic::warning("typed statements cannot be kept for recovery");
            let warning = warning.note(error.message).help("`:save FILE` before you quit");
            job.warn(&[warning], &self.state.stages.sources);
        }
    }

    fn write_draft(&mut self, front: Front) -> Result<(), Diagnostic> {
        let path = match &self.draft.path {
            Some(path) => path.clone(),
            None if front == Front::Script => new_draft(SCRIPTED)?,
            None => new_draft(if self.state.lesson.is_some() { TAUGHT } else { TYPED })?,
        };
        let statements = self.document.statements.iter().map(|it| format!("{MARKER}{it}").into());
        let marked = Document { statements: statements.collect(), ..self.document.clone() };
        atomic::write(&path, marked.text())?;
        let has_parameters = !self.document.params.is_empty() || !self.document.values.is_empty();
        if let Some(instance) = self.state.stages.instance.as_ref().filter(|_| has_parameters) {
            let values = write_parameters(instance, Format::Yaml);
            atomic::write(&path.with_extension("yaml"), &values)?;
        }
        self.draft.path = Some(path);
        Ok(())
    }

    /// Leaves the draft of the last document where it is.
    pub(super) fn leave_draft(&mut self, job: &mut Job) {
        // A lesson changes its spec at most steps, and the reminder would drown it out.
        if std::mem::take(&mut self.draft).path.is_some() && self.state.lesson.is_none() {
            job.hint("You had unsaved statements. `:recover` brings them back.");
        }
    }

    /// Loads the newest draft or, after one, the one before it. Gives its path.
    pub fn recover(&mut self, job: &mut Job) -> Result<PathBuf, Failure> {
        let folder = state_folder("drafts")?;
        let mut drafts = [newest(&folder, &[TYPED, TAUGHT]), newest(&folder, &[SCRIPTED])].concat();
        let open = [self.draft.path.as_deref(), self.spec_path()];
        drafts.retain(|path| !open.contains(&Some(path)));
        let last = drafts.iter().position(|path| Some(path) == self.draft.recovered.as_ref());
        let next = last.and_then(|last| drafts.get(last + 1)).or(drafts.first()).cloned();
        let none = || Diagnostic::error("there are no unsaved statements to recover");
        let path = next.ok_or_else(none)?;
        self.load(read_draft(&path)?, job)?;
        self.changes.extend(self.document.statements.iter().map(|_| Change::Statement));
        (self.draft.recovered, self.draft.saved) = (Some(path.clone()), Some(self.document.text()));
        Ok(path)
    }

    /// Gives a spec that has no file one for an editor to work on. That is not saving it.
    pub fn save_to_scratch(&mut self) -> Done {
        let name = self.document.spec.as_ref().map_or("new.essence", Source::short_name);
        let path = state_folder(&format!("edits/{}", unique_name()))?.join(name);
        let mut document = self.document.clone();
        let stays_typed = self.state.stages.texts_for_the_prompt_alone();
        document.statements.truncate(document.statements.len().saturating_sub(stays_typed));
        let text = document.text();
        atomic::write(&path, &text)?;
        self.follow_spec(&path, &text, document.statements.len());
        self.draft.is_scratch = true;
        if self.document.statements.is_empty() {
            self.draft.saved = Some(text);
        }
        Ok(())
    }

    /// The spec's file, unless it has none or only one that was made for an editor.
    pub fn chosen_path(&self) -> Option<&Path> {
        self.spec_path().filter(|_| !self.draft.is_scratch)
    }
}

fn read_draft(path: &Path) -> Result<Document, Diagnostic> {
    let params = Some(path.with_extension("yaml")).filter(|params| params.is_file());
    let params = params.as_deref().map(Source::read).transpose()?;
    let whole = Source::read(path)?;
    let mut parts = whole.text.split(MARKER);
    let spec = parts.next().filter(|text| !text.is_empty());
    Ok(Document {
        spec: spec.map(|text| Source::built_in(&whole.name, text)),
        statements: parts.map(|statement| statement.trim_end().into()).collect(),
        params: params.into_iter().map(|params| Source { path: None, ..params }).collect(),
        ..Document::default()
    })
}

fn state_folder(name: &str) -> Result<PathBuf, Diagnostic> {
    let folders = etcetera::choose_base_strategy();
    let folders = folders.map_err(|_| Diagnostic::error("there is no home folder"))?;
    let folder = folders.state_dir().unwrap_or_else(|| folders.data_dir());
    let folder = folder.join("essence").join(name);
    atomic::make_folder(&folder).map(|()| folder)
}

/// Copies a file that is about to be replaced to the drafts or, with no home, to the temporary folder.
pub(super) fn keep_copy(path: &Path) -> Result<PathBuf, Diagnostic> {
    let name =
        format!("{REPLACED}{}-{}", unique_name(), path.file_name().unwrap_or_default().display());
    let drafts = state_folder("drafts").inspect(|folder| {
        let old = newest_where(folder, |name| name.starts_with(REPLACED));
        old.iter().skip(MOST_DRAFTS - 1).for_each(|old| drop(fs::remove_file(old)));
    });
    let mut copies =
        drafts.into_iter().chain([std::env::temp_dir()]).map(|folder| folder.join(&name));
    copies.find(|copy| fs::copy(path, copy).is_ok()).ok_or_else(|| {
        Diagnostic::error(format!("cannot keep a copy of {}", path.display()))
            .help("remove it first, or choose another name")
    })
}

/// Such names sort by age.
fn unique_name() -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    format!("{}-{}", now.as_micros(), std::process::id())
}

fn new_draft(kind: &str) -> Result<PathBuf, Diagnostic> {
    let folder = state_folder("drafts")?;
    newest(&folder, &[kind]).iter().skip(MOST_DRAFTS - 1).for_each(|old| remove(old));
    Ok(folder.join(format!("{kind}{}.essence", unique_name())))
}

/// The drafts of these kinds, the last written first.
fn newest(folder: &Path, kinds: &[&str]) -> Vec<PathBuf> {
    newest_where(folder, |name| {
        kinds.iter().any(|kind| name.starts_with(kind)) && name.ends_with(".essence")
    })
}

fn newest_where(folder: &Path, is_draft: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let drafts = entries.filter(|entry| entry.file_name().to_str().is_some_and(&is_draft));
    let mut paths: Vec<_> = drafts.map(|entry| entry.path()).collect();
    let written = |path: &Path| path.metadata().and_then(|facts| facts.modified()).ok();
    paths.sort_by_cached_key(|path| std::cmp::Reverse((written(path), path.clone())));
    paths
}

fn remove(draft: &Path) {
    for path in [draft, &draft.with_extension("yaml")] {
        fs::remove_file(path).ok();
    }
}
