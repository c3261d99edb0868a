//! Keeps the workbench in step with the user's files: opening, reloading and saving.
//!
//! Invariant: a statement is in the spec once, whether it was typed, saved and reloaded or not.

use std::path::{Path, PathBuf};

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::params::{Format, write_parameters};
use essence_lang::source::{encode_like, read_bytes, read_file};

use super::changes::{Change, Misfit};
use super::snapshot::Broken;
use super::stages::Gaps;
use super::{Document, Done, Failure, Job, Source, Stages, Workbench};
use crate::system::atomic::{self, is_same_file};
use crate::text::{Line, Role};

/// The files as they were last read or written. They are newer than the document if they are broken.
#[derive(Default)]
pub(super) struct Disk {
    pub(super) spec: Option<Source>,
    params: Vec<Source>,
    /// How many of the typed statements have been saved into `spec`.
    pub(super) absorbed: usize,
    /// Whether `spec` has been read and could not be loaded.
    is_ahead: bool,
    /// Whether the document has been edited in place since.
    pub(super) is_behind: bool,
    is_in_editor: bool,
}

impl Workbench {
    /// The first load. If it fails, its files are followed all the same, so that they can be mended.
    pub fn open(&mut self, document: Document, job: &mut Job) -> Done {
        self.load(document.clone(), job).inspect_err(|failure| {
            self.mark_broken(&document, failure);
            self.disk = Disk {
                spec: document.spec,
                params: document.params,
                is_ahead: true,
                ..Disk::default()
            };
            (self.document.values, self.document.choice) = (document.values, document.choice);
        })
    }

    pub(super) fn follow_document(&mut self) {
        let Document { spec, params, .. } = self.document.clone();
        self.disk = Disk { spec, params, ..Disk::default() };
        self.state.broken = None;
    }

    pub(super) fn follow_parameters(&mut self) {
        self.disk.params.clone_from(&self.document.params);
        if !self.disk.is_ahead {
            self.state.broken = None;
        }
    }

    /// Whether the spec differs from its file by more than the statements typed after it.
    pub fn has_unsaved_edits(&self) -> bool {
        let statements = self.document.statements[..self.disk.absorbed].to_vec();
        let saved = Document { spec: self.disk.spec.clone(), ..Document::default() };
        self.disk.is_behind
            && Document { statements, ..self.document.clone() }.text() != saved.text()
    }

    /// The next reload is then a change that can be taken back.
    pub fn expect_edits(&mut self) {
        self.disk.is_in_editor = true;
    }

    pub fn spec_path(&self) -> Option<&Path> {
        self.disk.spec.as_ref()?.path.as_deref()
    }

    pub fn params_paths(&self) -> impl Iterator<Item = &Path> {
        self.disk.params.iter().filter_map(|params| params.path.as_deref())
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.spec_path().into_iter().chain(self.params_paths()).map(Path::to_owned).collect()
    }

    /// The document, with its files as they are now.
    fn reread(&self) -> Result<Document, Diagnostic> {
        let reread = |source: &Source| match &source.path {
            Some(path) => Source::read(path),
            None => Ok(source.clone()),
        };
        Ok(Document {
            spec: self.disk.spec.as_ref().map(reread).transpose()?,
            params: self.disk.params.iter().map(reread).collect::<Result<_, _>>()?,
            statements: self.document.statements[self.disk.absorbed..].to_vec(),
            ..self.document.clone()
        })
    }

    /// Reads the files again, and keeps what has been typed and set.
    pub fn reload(&mut self, job: &mut Job) -> Done {
        if self.paths().is_empty() {
            return Err(Diagnostic::error("there is no file to reload").into());
        }
        let (mut document, old) = (self.reread()?, self.document.clone());
        let (has_edits, mut absorbed) = (self.has_unsaved_edits(), self.disk.absorbed);
        if has_edits && document.spec == self.disk.spec && !self.disk.is_ahead {
            self.disk.params.clone_from(&document.params);
            document = Document { params: document.params, ..old };
            let rebuilt = self.rebuild(document.clone(), Gaps::Allowed, Misfit::UseDefault, job);
            rebuilt.inspect_err(|failure| self.mark_broken(&document, failure))?;
            self.follow_parameters();
            return Ok(());
        }
        self.disk.is_ahead |= document.spec != self.disk.spec;
        (self.disk.spec, self.disk.params) = (document.spec.clone(), document.params.clone());
        let is_waiting = !self.state.stages.missing.is_empty();
        let gaps = if is_waiting { Gaps::Allowed } else { Gaps::in_file_of(&document) };
        let rebuilt = self.rebuild(document.clone(), gaps, Misfit::UseDefault, job);
        rebuilt.inspect_err(|failure| self.mark_broken(&document, failure))?;
        if has_edits {
            job.tell("The file has replaced your edits. `:undo` brings them back.");
        }
        // A save from elsewhere is no change of ours, unless it bears on one.
        let is_ours = std::mem::take(&mut self.disk.is_in_editor)
            || self.changes.iter().any(|it| matches!(it, Change::Texts(..)));
        if !is_ours {
            self.changes.retain(|change| {
                let is_absorbed = absorbed > 0 && matches!(change, Change::Statement);
                absorbed -= usize::from(is_absorbed);
                !is_absorbed
            });
        } else if (&old.spec, &old.statements) != (&document.spec, &document.statements) {
            self.changes.push(Change::Texts(old.spec, old.statements));
        }
        self.follow_document();
        Ok(())
    }

    /// A file that is missing is taken to be in the middle of being saved.
    pub fn reload_if_changed(&mut self, job: &mut Job) {
        let Ok(now) = self.reread() else { return };
        if (&now.spec, &now.params) == (&self.disk.spec, &self.disk.params) {
            return;
        }
        match self.reload(job) {
            Ok(()) => job.tell(format!("Reloaded {}", self.state.stages.headline())),
            Err(failure) => {
                job.report(failure, &self.state.stages.sources);
                job.say(Line::new(Role::Warning, "Not reloaded. This is the last good state."));
            }
        }
    }

    fn mark_broken(&mut self, document: &Document, failure: &Failure) {
        let Stages { sources, files, .. } = Stages::unchecked(document);
        let diagnostics = match &failure.halt {
            Halt::Failed(diagnostics) => diagnostics.clone(),
            _ => vec![Diagnostic::error("loading was stopped").help("`:reload` tries again")],
        };
        let sources = failure.sources.clone().unwrap_or(sources);
        self.state.broken = Some(Broken { sources, files, diagnostics });
    }

    /// Writes the spec as it now stands. A spec that had no file of its own now has this one.
    /// Like the other ways to save, it gives false if it has only asked whether to.
    pub fn save(&mut self, path: &Path, job: &mut Job) -> Result<bool, Failure> {
        let text = self.document.text();
        let is_own = self.spec_path().is_some_and(|own| is_same_file(own, path));
        if is_own && (self.disk.is_ahead || has_changed(self.disk.spec.as_ref(), path)) {
            return Err(unloaded_edits(path).into());
        }
        if !self.save_copy(path, job)? {
            return Ok(false);
        }
        if is_own || self.chosen_path().is_none() && path.is_file() {
            self.draft.is_scratch = false;
            self.follow_spec(path, &text, self.document.statements.len());
        }
        self.draft.saved = Some(text);
        Ok(true)
    }

    /// Writes the spec to a file that is not followed.
    pub fn save_copy(&mut self, path: &Path, job: &mut Job) -> Result<bool, Failure> {
        atomic::spare(path, self.params_paths())?;
        let bytes = self.encoded_like(self.spec_path(), &self.document.text(), job);
        let is_own = self.spec_path().is_some_and(|own| is_same_file(own, path));
        Ok(self.write(path, &bytes, is_own, job)?)
    }

    fn encoded_like(&self, original: Option<&Path>, text: &str, job: &mut Job) -> Vec<u8> {
        let old = original.and_then(|path| read_bytes(path).ok());
        let encoded = encode_like(&old.unwrap_or_default(), text);
        if encoded.is_mixed {
            let warning = Diagnostic::warning("the file is not in Unicode, but what was typed is");
            let warning =
                warning.note("it loads here, but an editor may show the new symbols wrongly");
            job.warn(&[warning], &self.state.stages.sources);
        }
        encoded.bytes
    }

    /// `text`, which has just been written to `path`, has the first `absorbed` typed statements.
    pub(super) fn follow_spec(&mut self, path: &Path, text: &str, absorbed: usize) {
        self.disk.spec = Some(Source::kept_at(path, text));
        (self.disk.absorbed, self.disk.is_ahead, self.disk.is_behind) = (absorbed, false, false);
    }

    /// Writes the parameters. In a file that they were loaded from, only what was set changes.
    pub fn save_parameters(
        &mut self,
        path: &Path,
        format: Format,
        job: &mut Job,
    ) -> Result<bool, Failure> {
        let (instance, Stages { parameters, sources, .. }) = (self.instance()?, &self.state.stages);
        let is_it =
            |source: &Source| source.path.as_ref().is_some_and(|own| is_same_file(own, path));
        let own = self.document.params.iter().position(is_it);
        let is_followed = self.params_paths().any(|own| is_same_file(own, path));
        if is_followed && has_changed(own.map(|own| &self.document.params[own]), path) {
            return Err(unloaded_edits(path).into());
        }
        let revised = own
            .map(|own| parameters.revised(parameters.files[own], &instance, sources, &job.control));
        match revised.transpose()?.flatten() {
            Some(text) => {
                Ok(self.write(path, &self.encoded_like(Some(path), &text, job), true, job)?)
            }
            None => self.save_values(path, &write_parameters(&instance, format), job),
        }
    }

    /// Writes parameters or a solution, over any file but the spec.
    pub fn save_values(&mut self, path: &Path, text: &str, job: &mut Job) -> Result<bool, Failure> {
        atomic::spare(path, self.spec_path())?;
        Ok(self.write(path, text.as_bytes(), false, job)?)
    }
}

fn has_changed(known: Option<&Source>, path: &Path) -> bool {
    read_file(path).is_ok_and(|now| known.is_none_or(|known| *known.text != now))
}

fn unloaded_edits(path: &Path) -> Diagnostic {
    Diagnostic::error(format!("{} has edits that are not loaded", path.display()))
        .help("mend them and `:reload`, or save under another name")
}
