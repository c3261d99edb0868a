//! Changing the spec, its parameters and its model, and taking changes back.

use std::sync::Arc;

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::refine::Choice;
use essence_lang::spec::Spec;
use essence_sat::{Pass, Search, Wanted};

use super::editing::Redo;
use super::stages::{Gaps, Translation};
use super::{Answers, Document, Done, Failure, Front, Job, Size, Source, Stages, Workbench};

/// The most clauses of a model whose flat constraints are listed before anyone asks.
const UNROLLED_UNASKED: usize = 20_000;

/// What `:undo` takes back.
#[derive(Clone)]
pub(super) enum Change {
    Statement,
    /// One of `:assume`.
    Decision,
    /// The spec and the typed statements were these before.
    Texts(Option<Source>, Vec<Arc<str>>),
    /// The parameters were these before.
    Parameters(Vec<Source>, Vec<(String, String)>),
    /// The model was this one before.
    Model(Choice),
}

pub enum Undone {
    Statement { text: Arc<str>, is_in_file: bool },
    Edit,
    Parameters,
    Decision(String),
    Model,
}

/// What becomes of a chosen model that does not suit a changed spec.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Misfit {
    Refuse,
    UseDefault,
}

impl Workbench {
    /// Starts afresh on another document.
    pub fn load(&mut self, document: Document, job: &mut Job) -> Done {
        let gaps = Gaps::in_file_of(&document);
        // Nothing is carried over from another document.
        let trail = std::mem::take(&mut self.state.trail);
        let search = self.search.take();
        self.rebuild(document, gaps, Misfit::Refuse, job)
            .inspect_err(|_| (self.state.trail, self.search) = (trail, search))?;
        self.changes.clear();
        self.undone.clear();
        self.shelf.clear();
        self.state.previous = None;
        self.state.loads += 1;
        self.leave_draft(job);
        self.follow_document();
        Ok(())
    }

    pub fn set_parameters(
        &mut self,
        params: Vec<Source>,
        values: Vec<(String, String)>,
        job: &mut Job,
    ) -> Done {
        let old = self.document.clone();
        let new = Document { params, values, ..old.clone() };
        let gaps = if new.params == old.params { Gaps::Allowed } else { Gaps::in_file_of(&new) };
        self.rebuild(new, gaps, Misfit::UseDefault, job)?;
        self.changes.push(Change::Parameters(old.params, old.values));
        self.follow_parameters();
        Ok(())
    }

    /// Adds statements to the spec. True if they went into the live solver.
    pub fn extend(&mut self, statements: &str, job: &mut Job) -> Result<bool, Failure> {
        let mut document = self.document.clone();
        let mut stages = Stages { title: document.title(), ..self.state.stages.clone() };
        stages.add_statement(document.statements.len(), statements);
        document.statements.push(statements.into());
        let mut stages = stages.checked(Gaps::Allowed, &job.control)?;
        let model = self.state.model().zip(stages.instance.as_ref());
        let lacks_variables =
            model.is_some_and(|(model, it)| model.lacks_variables_for(it, &job.control));
        let is_live = only_constrains(&self.state.stages.spec, &stages.spec) && !lacks_variables;
        let live = (self.state.model(), &stages.instance, &mut self.search);
        let went_live = if let (true, (Some(model), Some(instance), Some(search))) = (is_live, live)
        {
            job.progress("adding clauses");
            let before = Size::of(search);
            let extended = model.extended(instance.clone(), &[], &job.control);
            let pushed = extended.and_then(|model| search.push(Arc::new(model), &job.control));
            pushed.map_err(|halt| Failure::within(&stages.sources, halt))?;
            let mut translation = Translation::of(search, document.choice.number());
            if let Some(old) = &self.state.stages.translation {
                translation.size = old.size.grown(before, translation.size);
            }
            stages.translation = Some(translation);
            self.pushed.push(self.state.stages.clone());
            self.adopt(document, stages, job);
            true
        } else {
            self.translate(document, stages, Misfit::UseDefault, job)?;
            false
        };
        self.changes.push(Change::Statement);
        Ok(went_live)
    }

    /// Whether the last change was a statement that is not yet in the spec's file.
    pub fn can_amend(&self) -> bool {
        matches!(self.changes.last(), Some(Change::Statement))
            && self.disk.absorbed < self.document.statements.len()
    }

    /// Adds a line to the last statement.
    pub fn amend(&mut self, rest: &str, job: &mut Job) -> Done {
        let mut document = self.document.clone();
        let amended = document.statements.pop().map(|last| format!("{last}\n    {rest}").into());
        document.statements.extend(amended);
        self.rebuild(document, Gaps::Allowed, Misfit::UseDefault, job)
    }

    pub fn undo(&mut self, job: &mut Job) -> Result<Undone, Failure> {
        let mut document = self.document.clone();
        let (with, saved) = (document.clone(), (self.disk.spec.clone(), self.disk.absorbed));
        let undone = match (self.changes.last(), document.statements.last().cloned()) {
            (Some(Change::Texts(spec, statements)), _) => {
                self.set_texts(spec.clone(), statements.clone(), job)?;
                Undone::Edit
            }
            (Some(Change::Parameters(params, values)), _) => {
                (document.params, document.values) = (params.clone(), values.clone());
                self.rebuild(document, Gaps::Allowed, Misfit::UseDefault, job)?;
                self.follow_parameters();
                Undone::Parameters
            }
            (Some(Change::Model(choice)), _) => {
                self.remodel(choice.clone(), Misfit::UseDefault, job)?;
                Undone::Model
            }
            (Some(Change::Decision), _) => {
                Undone::Decision(self.led.decisions.pop().unwrap_or_default())
            }
            (Some(Change::Statement), Some(statement)) => {
                document.statements.pop();
                let is_in_file = self.disk.absorbed > document.statements.len();
                match (self.pushed.pop(), &mut self.search) {
                    (Some(earlier), Some(search)) => {
                        search.pop();
                        self.state.stages.warnings.clone_from(&earlier.warnings);
                        self.adopt(document, earlier, job);
                    }
                    _ => self.rebuild(document, Gaps::Allowed, Misfit::UseDefault, job)?,
                }
                Undone::Statement { text: statement, is_in_file }
            }
            _ => return Err(Diagnostic::error("there is nothing to undo").into()),
        };
        let without = self.document.clone();
        self.undone.extend(self.changes.pop().map(|change| Redo { change, with, without, saved }));
        Ok(undone)
    }

    /// Changes the model, and so the clauses. The spec and its solutions stay the same.
    pub fn choose(&mut self, choice: Choice, job: &mut Job) -> Done {
        let (before, model) = (self.document.choice.clone(), self.model()?);
        self.remodel(choice, Misfit::Refuse, job)?;
        if self.model()?.choice() != model.choice() {
            self.changes.push(Change::Model(before));
        }
        Ok(())
    }

    fn remodel(&mut self, choice: Choice, misfit: Misfit, job: &mut Job) -> Done {
        let trail = self.state.trail.carried_over();
        let Answers { models, comparison, .. } = self.state.answers.clone();
        let document = Document { choice, ..self.document.clone() };
        self.translate(document, self.state.stages.clone(), misfit, job)?;
        self.state.answers = Answers { models, comparison, ..self.state.answers.clone() };
        self.state.trail = trail;
        Ok(())
    }

    /// Translates the model again without these passes.
    pub fn leave_out(&mut self, passes: Vec<&'static Pass>, job: &mut Job) -> Done {
        let before = std::mem::replace(&mut self.state.tuning.without, passes);
        let done =
            self.translate(self.document.clone(), self.state.stages.clone(), Misfit::Refuse, job);
        done.inspect_err(|_| self.state.tuning.without = before)
    }

    pub(super) fn rebuild(
        &mut self,
        document: Document,
        gaps: Gaps,
        misfit: Misfit,
        job: &mut Job,
    ) -> Done {
        job.progress("checking");
        let stages = Stages::unchecked(&document).checked(gaps, &job.control)?;
        self.translate(document, stages, misfit, job)
    }

    fn translate(
        &mut self,
        mut document: Document,
        mut stages: Stages,
        misfit: Misfit,
        job: &mut Job,
    ) -> Done {
        let mut search = self.new_search(&stages, &document.choice, job);
        let may_fall_back = misfit == Misfit::UseDefault && document.choice != Choice::default();
        if may_fall_back && matches!(search, Err(Halt::Failed(_))) {
            document.choice = Choice::default();
            search = self.new_search(&stages, &document.choice, job);
            if search.is_ok() {
                job.tell("The chosen model does not suit this, so the default is back.");
            }
        }
        let mut search = search.map_err(|halt| Failure::within(&stages.sources, halt))?;
        let number = document.choice.number();
        stages.translation = search.as_ref().map(|search| Translation::of(search, number));
        if document.choice == self.document.choice && document.text() != self.document.text() {
            search.iter_mut().for_each(|search| self.hand_over(search, job));
            self.shelve();
        }
        self.search = search;
        self.pushed.clear();
        self.adopt(document, stages, job);
        Ok(())
    }

    fn new_search(
        &self,
        stages: &Stages,
        choice: &Choice,
        job: &mut Job,
    ) -> Result<Option<Search>, Halt> {
        let Some(instance) = stages.instance.as_ref().filter(|_| !stages.files.is_empty()) else {
            return Ok(None);
        };
        let mut pipeline = self.pipeline(Wanted::Exploration, job);
        pipeline.choice = choice.clone();
        job.progress("refining");
        let model = pipeline.refine(instance.clone())?;
        job.progress("making clauses");
        let search = pipeline.start(model)?;
        if let Some([fault, ..]) = search.refusal() {
            let message = format!("{}, so only local search is used", fault.message);
            let warning = Diagnostic::warning(message)
                .note("it finds solutions, but can neither count them nor prove one best");
            job.warn(&[warning], &stages.sources);
        }
        Ok(Some(search))
    }

    pub(super) fn adopt(&mut self, document: Document, stages: Stages, job: &mut Job) {
        let is_new = |warning: &&Diagnostic| !self.state.stages.warnings.contains(warning);
        let warnings: Vec<_> = stages.warnings.iter().filter(is_new).cloned().collect();
        job.warn(&warnings, &stages.sources);
        let instance = |stages: &Stages| stages.instance.as_ref().map(Arc::as_ptr);
        if instance(&stages) != instance(&self.state.stages) {
            self.forget_decisions();
        }
        let survivors = self.survivors(&stages, job);
        self.document = document;
        self.disk.absorbed = self.disk.absorbed.min(self.document.statements.len());
        self.state.previous = std::mem::replace(&mut self.state.stages, stages).translation;
        self.state.trail = self.trail_of(survivors, job);
        self.state.answers = Answers::default();
        self.state.revision += 1;
        let is_small = self.state.formula().is_some_and(|it| it.clause_count() <= UNROLLED_UNASKED);
        if is_small && job.front == Front::Screen {
            self.unrolled(job).ok();
        }
    }
}

/// Whether `new`, which extends `old`, has the same decision variables and objective.
fn only_constrains(old: &Spec, new: &Spec) -> bool {
    old.finds().count() == new.finds().count() && old.objective.is_some() == new.objective.is_some()
}
