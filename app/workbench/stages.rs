//! From a document to its spec, instance and clauses, or as far as its parameters allow.

use std::ops::RangeInclusive;
use std::sync::Arc;

use essence_lang::check::check_spec;
use essence_lang::control::Control;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_lang::params::Parameters;
use essence_lang::print::Printer;
use essence_lang::source::{FileId, Sources, Span};
use essence_lang::spec::{DeclId, DeclarationKind, Spec};
use essence_sat::{Error, Formula, Pipeline, Search, Statistics};
use itertools::Itertools;

use super::{Document, Failure, Size};
use crate::picture;

/// The spec, and as much as could be made of it.
#[derive(Clone, Debug, Default)]
pub struct Stages {
    /// The names of the spec and of its parameter file, as `sonet.essence · five.yaml`.
    pub title: String,
    pub sources: Sources,
    /// The loaded file, if there is one, and then each typed statement.
    pub files: Vec<FileId>,
    pub spec: Arc<Spec>,
    pub parameters: Parameters,
    /// The `given`s that still have no value. While there are any, there is no instance.
    pub missing: Vec<DeclId>,
    pub instance: Option<Arc<Instance>>,
    /// There is one when there is an instance and a spec has been loaded or typed.
    pub translation: Option<Translation>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Translation {
    pub model: Arc<Model>,
    /// The model's number, unless it was put together with `:repr`.
    pub number: Option<usize>,
    pub formula: Formula,
    pub statistics: Statistics,
    /// It stays as it is while the search adds to the formula.
    pub size: Size,
}

/// Whether a parameter with no value is waited for, or is an error.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gaps {
    Allowed,
    Refused,
}

impl Gaps {
    /// A parameter file that the user names is meant to be complete.
    pub(super) fn in_file_of(document: &Document) -> Self {
        let has_file = document.params.iter().any(|params| params.path.is_some());
        if has_file { Gaps::Refused } else { Gaps::Allowed }
    }
}

impl Translation {
    pub(super) fn of(search: &Search, number: Option<usize>) -> Self {
        let (formula, statistics) = (search.formula(), search.statistics());
        Self { model: search.model().clone(), number, formula, statistics, size: Size::of(search) }
    }
}

impl Stages {
    /// The document's texts, not yet checked.
    pub(super) fn unchecked(document: &Document) -> Self {
        let mut stages = Self { title: document.title(), ..Self::default() };
        let Self { sources, files, parameters, .. } = &mut stages;
        files.extend(document.spec.iter().map(|spec| sources.add(&spec.name, &*spec.text)));
        let data = document.params.iter().map(|it| sources.add(&it.name, &*it.text));
        *parameters = Parameters::in_files(data.collect());
        document.values.iter().for_each(|(name, value)| parameters.set(sources, name, value));
        for (position, statement) in document.statements.iter().enumerate() {
            stages.add_statement(position, statement);
        }
        stages
    }

    pub(super) fn add_statement(&mut self, position: usize, statement: &str) {
        self.files.push(self.sources.add(format!("<typed {}>", position + 1), statement));
    }

    pub(super) fn pipeline(&self, control: &Control) -> Pipeline {
        let mut pipeline = Pipeline::default();
        (pipeline.sources, pipeline.files) = (self.sources.clone(), self.files.clone());
        (pipeline.parameters, pipeline.control) = (self.parameters.clone(), control.clone());
        pipeline
    }

    /// Checks the texts and, if no parameter is missing, binds them. There is no translation yet.
    pub(super) fn checked(self, gaps: Gaps, control: &Control) -> Result<Self, Failure> {
        self.check(gaps, control).map_err(|error| Failure::within(&error.sources, error.halt))
    }

    fn check(self, gaps: Gaps, control: &Control) -> Result<Self, Error> {
        let mut pipeline = self.pipeline(control);
        let spec = pipeline.check()?;
        pipeline.warnings.extend(picture::warnings(&pipeline.sources, &pipeline.files, &spec));
        let missing = pipeline.missing(spec.clone())?;
        let instance = match missing.first().filter(|_| gaps == Gaps::Allowed) {
            Some(first) => pipeline.clone().bind(before(&spec, *first).into()).map(|_| None)?,
            None => Some(pipeline.bind(spec.clone())?),
        };
        let Pipeline { sources, warnings, .. } = pipeline;
        Ok(Self { sources, spec, missing, instance, translation: None, warnings, ..self })
    }

    /// There are some if a typed statement names a member of a given enum or an unnamed type.
    pub fn errors_as_one_file(&self) -> Vec<Diagnostic> {
        check_spec(&self.sources, &self.files).err().unwrap_or_default()
    }

    /// How many of the last texts must be left out for the rest to have no such errors.
    pub(super) fn texts_for_the_prompt_alone(&self) -> usize {
        let stands_alone = |count| check_spec(&self.sources, &self.files[..count]).is_ok();
        (0..=self.files.len()).rev().position(stands_alone).unwrap_or(0)
    }

    /// As the Spec pane numbers them: typed lines follow the loaded ones.
    pub fn lines_of(&self, span: Span) -> RangeInclusive<usize> {
        let Self { sources, files, .. } = self;
        let earlier = files.iter().take_while(|file| **file != span.file);
        let before: usize = earlier.map(|file| sources.text(*file).lines().count()).sum();
        let last = Span { start: span.end.saturating_sub(1).max(span.start), ..span };
        before + sources.position(span).0..=before + sources.position(last).0
    }

    /// `sonet.essence · five.yaml: 96 variables, 310 clauses.`
    pub fn headline(&self) -> String {
        format!("{}: {}.", self.title, self.standing())
    }

    /// The size of the formula, or what is needed to make one.
    pub fn standing(&self) -> String {
        match (&self.translation, &self.missing[..]) {
            (Some(translation), _) => translation.size.to_string(),
            (None, []) => "no statements".to_owned(),
            (None, missing) => {
                let mut names = missing.iter().map(|id| &self.spec.declaration(*id).name);
                format!("waiting for {}", names.join(", "))
            }
        }
    }

    /// Each missing parameter, as `n : int(1..)`.
    pub fn missing_parameters(&self) -> impl Iterator<Item = String> {
        self.missing.iter().map(|id| self.spec.declaration(*id)).map(|given| match &given.kind {
            DeclarationKind::Given(domain) => {
                format!("{} : {}", given.name, Printer::new(&self.spec).domain(domain))
            }
            _ => format!("{} new type enum", given.name),
        })
    }

    pub(super) fn request_for_parameters(&self) -> Option<Diagnostic> {
        let first = &self.spec.declaration(*self.missing.first()?).name;
        let mut error = Diagnostic::error("the spec needs values for its parameters");
        error.notes.extend(self.missing_parameters());
        Some(error.help(format!("use `:params FILE`, or `:set {first} VALUE`")))
    }
}

/// The declarations that need nothing from `missing` on, so that their values can be checked.
fn before(spec: &Spec, missing: DeclId) -> Spec {
    let is_bound = |kind: &_| matches!(kind, &DeclarationKind::GivenBound { .. });
    let known = spec.declarations[..missing.0].iter().take_while(|it| !is_bound(&it.kind));
    let declarations: Vec<_> = known.cloned().collect();
    let requirements = spec.requirements.iter().filter(|it| it.after <= declarations.len());
    Spec { requirements: requirements.cloned().collect(), declarations, ..Spec::default() }
}
