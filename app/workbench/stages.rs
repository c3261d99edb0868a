//! From a document to its spec, instance and clauses, or as far as its parameters allow.

use std::sync::Arc;

use essence_lang::check::{check_spec, check_spec_for};
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_lang::params::{Parameters, instantiate};
use essence_lang::print::Printer;
use essence_lang::source::{FileId, Sources};
use essence_lang::spec::{DeclId, DeclarationKind, Spec};
use essence_sat::{Formula, Search, Statistics};
use itertools::Itertools;

use super::{Document, Failure};
use crate::system::background::abandonable;
use crate::text::counted;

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
    pub(super) warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Translation {
    pub model: Arc<Model>,
    /// The model's number, unless it was put together with `:repr`.
    pub number: Option<usize>,
    pub formula: Formula,
    pub statistics: Statistics,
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
        let has_file = document.params.as_ref().is_some_and(|params| params.path.is_some());
        if has_file { Gaps::Refused } else { Gaps::Allowed }
    }
}

impl Translation {
    pub(super) fn of(search: &Search, number: Option<usize>) -> Self {
        let (formula, statistics) = (search.formula(), search.statistics());
        Self { model: search.model().clone(), number, formula, statistics }
    }
}

impl Stages {
    /// The document's texts, not yet checked.
    pub(super) fn unchecked(document: &Document) -> Self {
        let mut stages = Self { title: document.title(), ..Self::default() };
        let Self { sources, files, parameters, .. } = &mut stages;
        files.extend(document.spec.iter().map(|spec| sources.add(&spec.name, &*spec.text)));
        parameters.files.extend(document.params.iter().map(|it| sources.add(&it.name, &*it.text)));
        document.values.iter().for_each(|(name, value)| parameters.set(sources, name, value));
        for (position, statement) in document.statements.iter().enumerate() {
            stages.add_statement(position, statement);
        }
        stages
    }

    pub(super) fn add_statement(&mut self, position: usize, statement: &str) {
        self.files.push(self.sources.add(format!("<typed {}>", position + 1), statement));
    }

    /// Checks the texts and, if no parameter is missing, binds them. There is no translation yet.
    pub(super) fn checked(mut self, gaps: Gaps, control: &Control) -> Result<Self, Failure> {
        let own = control.clone();
        abandonable(control, move || match self.check(gaps, &own) {
            Ok(()) => Ok(self),
            Err(halt) => Err(Failure::within(&self.sources, halt)),
        })?
    }

    fn check(&mut self, gaps: Gaps, control: &Control) -> Result<(), Halt> {
        let earlier = self.instance.take();
        let (spec, warnings) = check_spec(&self.sources, &self.files).or_else(|errors| {
            // Typed statements may name the members of a given enum, which only an instance knows.
            let instance = earlier.or_else(|| self.instance_of_a_beginning(control));
            check_spec_for(&*instance.ok_or(errors)?, &self.sources, &self.files)
        })?;
        self.missing = self.parameters.missing(&spec, &self.sources);
        (self.spec, self.warnings, self.translation) = (Arc::new(spec), warnings, None);
        if let Some(first) = self.missing.first().filter(|_| gaps == Gaps::Allowed) {
            let known = Arc::new(before(&self.spec, *first));
            instantiate(known, &self.parameters, &mut self.sources, control)?;
        } else {
            let (instance, warnings) =
                instantiate(self.spec.clone(), &self.parameters, &mut self.sources, control)?;
            self.instance = Some(Arc::new(instance));
            self.warnings.extend(warnings);
        }
        Ok(())
    }

    /// The instance of as many of the first files as make a spec by themselves.
    fn instance_of_a_beginning(&self, control: &Control) -> Option<Arc<Instance>> {
        let check = |count| check_spec(&self.sources, &self.files[..count]).ok();
        let (spec, _) = (1..self.files.len()).rev().find_map(check)?;
        let bound = instantiate(spec.into(), &self.parameters, &mut self.sources.clone(), control);
        Some(Arc::new(bound.ok()?.0))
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

    /// `sonet.essence · five.yaml: 96 variables, 310 clauses.`
    pub fn headline(&self) -> String {
        format!("{}: {}.", self.title, self.standing())
    }

    /// The size of the formula, or what is needed to make one.
    pub fn standing(&self) -> String {
        match (&self.translation, &self.missing[..]) {
            (Some(Translation { statistics, .. }), _) => {
                let variables = counted(statistics.variables, "variable");
                format!("{variables}, {}", counted(statistics.clauses, "clause"))
            }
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
