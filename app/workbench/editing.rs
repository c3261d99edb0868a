//! Editing the spec in place, and doing again what was taken back.

use std::sync::Arc;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::syntax::{Edit, EditableLine};

use super::changes::{Change, Misfit};
use super::stages::Gaps;
use super::{Document, Done, Failure, Job, Source, Workbench};

/// A change that was taken back. It can be made again while the document is still `without` it.
pub(super) struct Redo {
    pub(super) change: Change,
    pub(super) with: Document,
    pub(super) without: Document,
    /// The spec's file at the time, and how many typed statements it held.
    pub(super) saved: (Option<Source>, usize),
}

impl Document {
    /// The text that has this line of the whole spec, and the line's number in that text.
    fn part_with(&mut self, mut line: usize) -> Result<(&mut Arc<str>, usize), Diagnostic> {
        let error = Diagnostic::error(format!("the spec has no line {line}"));
        for text in self.spec.iter_mut().map(|spec| &mut spec.text).chain(&mut self.statements) {
            match text.lines().count() {
                count if line > count => line -= count,
                _ => return Ok((text, line)),
            }
        }
        Err(error)
    }
}

fn editable(text: &str, line: usize) -> Result<EditableLine<'_>, Diagnostic> {
    EditableLine::new(text, line).ok_or_else(|| Diagnostic::error("that line cannot be edited"))
}

impl Workbench {
    /// The constraints or declarations that touch a line.
    pub fn written_at(&self, line: usize) -> Result<String, Diagnostic> {
        let mut document = self.document.clone();
        let (text, line) = document.part_with(line)?;
        Ok(editable(text, line)?.written()?.to_owned())
    }

    pub fn edit_line(&mut self, line: usize, edit: Edit, job: &mut Job) -> Done {
        if self.state.broken.is_some() {
            let error = Diagnostic::error("the file has changes that could not be loaded");
            return Err(error.help("`:edit` opens it").into());
        }
        let mut document = self.document.clone();
        let (text, line) = document.part_with(line)?;
        *text = editable(text, line)?.edited(edit)?.into();
        let change = Change::Texts(self.document.spec.clone(), self.document.statements.clone());
        self.set_texts(document.spec, document.statements, job)?;
        self.changes.push(change);
        Ok(())
    }

    /// If the number of statements changes, those were the ones that a reload took into the file.
    pub(super) fn set_texts(
        &mut self,
        spec: Option<Source>,
        statements: Vec<Arc<str>>,
        job: &mut Job,
    ) -> Done {
        let absorbed =
            (self.disk.absorbed + statements.len()).saturating_sub(self.document.statements.len());
        let document = Document { spec, statements, ..self.document.clone() };
        if !self.resume(&document, job) {
            self.rebuild(document, Gaps::Allowed, Misfit::UseDefault, job)?;
        }
        (self.disk.absorbed, self.disk.is_behind) = (absorbed, true);
        Ok(())
    }

    /// Gives the kind of change that was made again.
    pub fn redo(&mut self, job: &mut Job) -> Result<&'static str, Failure> {
        let last = self.undone.last().filter(|last| last.without == self.document);
        let Redo { change, with, saved, .. } =
            last.ok_or_else(|| Diagnostic::error("there is nothing to redo"))?;
        let (change, with, saved) = (change.clone(), with.clone(), saved.clone());
        let kind = match change {
            Change::Statement => {
                self.extend(with.statements.last().map_or("", |it| it), job)?;
                if saved.0 == self.disk.spec {
                    self.disk.absorbed = saved.1;
                }
                "the statement"
            }
            Change::Texts(..) => {
                self.set_texts(with.spec, with.statements, job)?;
                self.changes.push(change);
                "the edit"
            }
            Change::Parameters(..) => self
                .set_parameters(with.params, with.values, job)
                .map(|()| "the change of parameters")?,
            Change::Model(_) => self.choose(with.choice, job).map(|()| "the change of model")?,
            Change::Decision => {
                let error = Diagnostic::error("a decision cannot be redone");
                self.undone.pop();
                return Err(error.help("`:assume EXPR` makes it again").into());
            }
        };
        self.undone.pop();
        Ok(kind)
    }
}
