//! The one way from text to solutions, explanations and exports.

mod error;
mod solutions;

use std::sync::Arc;

use essence_lang::check::{check_spec, check_spec_for};
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_lang::params::{Parameters, instantiate};
use essence_lang::refine::{Choice, refine};
use essence_lang::source::{FileId, Sources};
use essence_lang::spec::{DeclId, Spec};

pub use error::Error;
pub use solutions::{Solutions, Solved};

use crate::{Export, ExportFormat, Options, Search, Target, Tuning, Unrolled, Wanted, supervised};

/// A spec, its parameters and the settings of every stage.
///
/// [`solutions`](Self::solutions) goes all the way. To see what lies between, call
/// [`check`](Self::check), [`bind`](Self::bind), [`refine`](Self::refine) and
/// [`translate`](Self::translate) in turn. Each runs on a thread whose stack suits the deepest
/// input, and returns as soon as `control` says to stop.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pipeline {
    pub sources: Sources,
    /// The spec, and then any statements that extend it.
    pub files: Vec<FileId>,
    pub parameters: Parameters,
    pub choice: Choice,
    pub options: Options,
    pub tuning: Tuning,
    pub control: Control,
    /// What the stages so far have warned of.
    pub warnings: Vec<Diagnostic>,
}

impl Pipeline {
    pub fn new(spec: &str) -> Self {
        let mut pipeline = Self::default();
        pipeline.files.push(pipeline.sources.add("<spec>", spec));
        pipeline
    }

    /// Adds parameters in Essence, YAML or JSON.
    pub fn with_parameters(mut self, text: &str) -> Self {
        self.parameters.files.push(self.sources.add("<parameters>", text));
        self
    }

    /// Gives one parameter a value, in Essence or YAML.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.parameters.set(&mut self.sources, name, value);
        self
    }

    /// Every solution or, with an objective, every optimal one. Each is found when it is asked for.
    pub fn solutions(mut self) -> Result<Solutions, Error> {
        let model = self.model()?;
        self.solutions_of(model)
    }

    /// The same, of a model that has been made already.
    pub fn solutions_of(mut self, model: Arc<Model>) -> Result<Solutions, Error> {
        if self.options.wanted == Wanted::Exploration {
            self.options.wanted = Wanted::Many;
        }
        Ok(Solutions::new(self.start(model)?, self))
    }

    /// Checks, binds and refines.
    pub fn model(&mut self) -> Result<Arc<Model>, Error> {
        let spec = self.check()?;
        let instance = self.bind(spec)?;
        self.refine(instance)
    }

    pub fn check(&mut self) -> Result<Arc<Spec>, Error> {
        self.advance(|this| {
            let (spec, warnings) = check_spec(&this.sources, &this.files).or_else(|errors| {
                // Later files may name the members of a given enum, which only an instance knows.
                let instance = this.instance_of_a_beginning().ok_or(errors)?;
                check_spec_for(&instance, &this.sources, &this.files)
            })?;
            this.warnings.extend(warnings);
            let is_empty = spec.declarations.is_empty() && spec.constraints.is_empty();
            if let ([file], true) = (&this.files[..], is_empty && spec.requirements.is_empty()) {
                let warning = Diagnostic::warning(format!("{} is empty", this.sources.name(*file)));
                this.warnings.push(warning.note("it has no `find` and no constraint"));
            }
            Ok(Arc::new(spec))
        })
    }

    /// The instance of as many of the first files as make a spec by themselves.
    fn instance_of_a_beginning(&self) -> Option<Instance> {
        let Self { sources, files, parameters, control, .. } = self;
        let check = |count| check_spec(sources, &files[..count]).ok();
        let (spec, _) = (1..files.len()).rev().find_map(check)?;
        Some(instantiate(spec.into(), parameters, &mut sources.clone(), control).ok()?.0)
    }

    /// The `given`s that have no value.
    pub fn missing(&self, spec: Arc<Spec>) -> Result<Vec<DeclId>, Error> {
        self.run(move |this| Ok(this.parameters.missing(&spec, &this.sources)))
    }

    /// Gives the spec's parameters their values.
    pub fn bind(&mut self, spec: Arc<Spec>) -> Result<Arc<Instance>, Error> {
        self.advance(|Self { sources, parameters, control, warnings, .. }| {
            let (instance, new) = instantiate(spec, parameters, sources, control)?;
            warnings.extend(new);
            Ok(Arc::new(instance))
        })
    }

    pub fn refine(&self, instance: Arc<Instance>) -> Result<Arc<Model>, Error> {
        self.run(move |this| refine(&instance, &this.choice, &this.control).map(Arc::new))
    }

    /// Grounds, simplifies and encodes the model. The search's own methods run on the caller's
    /// thread, which for the deepest input needs [`STACK_BYTES`](essence_lang::control::STACK_BYTES).
    pub fn translate(&self, model: Arc<Model>) -> Result<Search, Error> {
        self.run(|this| {
            Search::tuned(model, this.options.clone(), this.tuning.clone(), &this.control)
        })
    }

    /// Like [`translate`](Self::translate), but a large model gets solutions while it is being
    /// translated, and even if it is too large to be. See [`Search::started`].
    pub fn start(&self, model: Arc<Model>) -> Result<Search, Error> {
        self.run(|this| {
            Search::started(model, this.options.clone(), this.tuning.clone(), &this.control)
        })
    }

    /// The flat constraints of a search that this pipeline made, and what each pass does to them.
    pub fn unroll(&self, search: &Search) -> Result<Unrolled, Error> {
        search.unrolled(&self.tuning, &self.control).map_err(|halt| self.error(halt))
    }

    /// The model as a file for another solver.
    pub fn export(&mut self, model: Arc<Model>, target: Target) -> Result<String, Error> {
        self.export_as(model, ExportFormat::Plain(target))
    }

    pub fn export_as(&mut self, model: Arc<Model>, format: ExportFormat) -> Result<String, Error> {
        let target = if let ExportFormat::Plain(target) = format { target } else { Target::Dimacs };
        let Options { up_to_symmetry: break_symmetry, max_clauses, .. } = self.options;
        let export = Export { target, break_symmetry, max_clauses };
        self.advance(move |this| {
            let text = match format {
                ExportFormat::Plain(_) => {
                    export.write_tuned(&model, &this.tuning, &this.control)?
                }
                ExportFormat::Counting => {
                    export.write_for_counting(&model, &this.tuning, &this.control)?
                }
            };
            this.warnings.extend(export.warnings(&model));
            Ok(text)
        })
    }

    /// Lets `work` change the pipeline, on a thread that is left behind if `control` says to stop.
    /// It suits work that never looks at the control itself, such as reading a file.
    pub fn advance<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Halt> + Send + 'static,
    ) -> Result<T, Error> {
        let mut copy = self.clone();
        let ending = supervised(move || (work(&mut copy), copy), || self.control.check());
        let result = ending.and_then(|(result, copy)| {
            *self = copy;
            result
        });
        result.map_err(|halt| self.error(halt))
    }

    fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Self) -> Result<T, Halt> + Send + 'static,
    ) -> Result<T, Error> {
        self.clone().advance(work)
    }

    pub(crate) fn error(&self, halt: Halt) -> Error {
        Error { halt, sources: self.sources.clone() }
    }
}
