//! Which scenes a spec's solutions get: those asked for at the prompt, or else in its comments, or
//! else those that its types make plain.

mod request;
mod unasked;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use essence_lang::check::Scope;
use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::{Diagnostic, Severity};
use essence_lang::eval::Evaluator;
use essence_lang::instance::{Binding, Instance, Solution};
use essence_lang::source::{FileId, Sources};
use essence_lang::spec::{DeclId, DeclarationKind, Expr, ExprKind, Spec};
use itertools::Itertools;

use super::scene::{Argument, Arguments, Scene};
use request::{Request, Term, Written, in_comments};

/// How long the arguments of one picture may take, while the full screen waits for them.
const PATIENCE: Duration = Duration::from_secs(1);

/// What `:draw` has said.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Choice {
    #[default]
    Auto,
    Off,
    Typed(String),
}

#[derive(Debug, Default)]
pub struct Plan {
    requests: Vec<Request>,
    is_asked: bool,
}

/// Keeps the plan of the current instance, and with it the places of any vertices.
#[derive(Clone, Debug, Default)]
pub struct Planner(Arc<Mutex<Option<Made>>>);

type Made = (Arc<Instance>, Choice, Arc<Plan>);

impl Planner {
    pub fn plan(
        &self,
        sources: &Sources,
        files: &[FileId],
        instance: &Arc<Instance>,
        choice: Choice,
    ) -> Arc<Plan> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(old, chosen, _)| !Arc::ptr_eq(old, instance) || *chosen != choice);
        let make = || {
            (instance.clone(), choice.clone(), Plan::new(sources, files, instance, &choice).into())
        };
        last.get_or_insert_with(make).2.clone()
    }
}

/// What came of a request for one solution.
pub struct Attempt {
    pub(super) kind: &'static str,
    pub(super) request: String,
    pub(super) is_asked: bool,
    /// The positions in the solution of the variables that it mentions.
    pub(super) variables: Vec<usize>,
    /// Those of them that need no picture of their own beside it.
    pub(super) replaced: Vec<usize>,
    /// The error says why there is none.
    pub(super) scene: Result<Scene, String>,
}

/// Whether the text has a `$ draw` comment.
pub fn has_request(text: &str) -> bool {
    !in_comments(text, FileId::default()).is_empty()
}

fn read_comments(
    sources: &Sources,
    files: &[FileId],
    spec: &Spec,
) -> Vec<Result<Request, Diagnostic>> {
    let written = files.iter().flat_map(|file| in_comments(sources.text(*file), *file));
    let mut scope = None;
    written.map(|it| it.read(scope.get_or_insert_with(|| Scope::new(spec)))).collect()
}

/// One for each faulty `$ draw` comment.
pub fn warnings(sources: &Sources, files: &[FileId], spec: &Spec) -> Vec<Diagnostic> {
    let faults = read_comments(sources, files, spec).into_iter().filter_map(Result::err);
    let warning = |fault: Diagnostic| Diagnostic {
        severity: Severity::Warning,
        message: format!("this picture cannot be drawn: {}", fault.message),
        ..fault
    };
    faults.map(warning).collect()
}

impl Plan {
    /// A typed request that no longer suits the spec is passed over.
    pub fn new(sources: &Sources, files: &[FileId], instance: &Instance, choice: &Choice) -> Self {
        let typed = match choice {
            Choice::Off => return Self::default(),
            Choice::Typed(text) => Self::typed(text, FileId::default(), instance).ok(),
            Choice::Auto => None,
        };
        typed.unwrap_or_else(|| {
            let asked = read_comments(sources, files, &instance.spec).into_iter().flatten();
            match asked.collect_vec() {
                requests if !requests.is_empty() => Self { requests, is_asked: true },
                _ => Self { requests: unasked::requests(instance), is_asked: false },
            }
        })
    }

    /// `text` is the whole of `file`.
    pub fn typed(text: &str, file: FileId, instance: &Instance) -> Result<Self, Diagnostic> {
        let written = Written { file, start: 0, text: text.to_owned() };
        let requests = vec![written.read(&Scope::for_instance(instance))?];
        Ok(Self { requests, is_asked: true })
    }

    /// Each request, as one would type it.
    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.requests.iter().map(Request::text)
    }

    pub fn attempts(
        &self,
        instance: &Instance,
        solution: &Solution,
        previous: Option<&Solution>,
    ) -> Vec<Attempt> {
        self.attempts_within(PATIENCE, instance, solution, previous)
    }

    pub(super) fn attempts_within(
        &self,
        patience: Duration,
        instance: &Instance,
        solution: &Solution,
        previous: Option<&Solution>,
    ) -> Vec<Attempt> {
        let attempt = |request: &Request| {
            let positions =
                |ids: Vec<DeclId>| solution.0.iter().positions(move |it| ids.contains(&it.0));
            let exprs = || request.terms.iter().map(|term| &term.expr);
            let mentioned = exprs().flat_map(|expr| decisions_in(&instance.spec, expr)).collect();
            let bare = exprs().filter_map(|expr| match expr.kind {
                ExprKind::Decision(id) if self.is_asked || !unasked::is_aside(request) => Some(id),
                _ => None,
            });
            let scene =
                request.scene(patience, instance, solution, previous).map_err(|halt| match halt {
                    Halt::Failed(faults) => faults.into_iter().map(|it| it.message).join("; "),
                    _ => "its arguments take too long to work out".to_owned(),
                });
            Attempt {
                kind: request.kind.name,
                request: request.text(),
                is_asked: self.is_asked,
                variables: positions(mentioned).collect(),
                replaced: positions(bare.collect()).collect(),
                scene,
            }
        };
        let is_wanted = |it: &Attempt| match &it.scene {
            Ok(scene) => !scene.figure.is_empty() && (self.is_asked || scene.is_plain),
            Err(_) => self.is_asked,
        };
        self.requests.iter().map(attempt).filter(is_wanted).collect()
    }
}

impl Attempt {
    /// Whether it was not asked for, and one of its kind has shown one of its variables.
    pub(super) fn is_spare(&self, shown: &[&Attempt]) -> bool {
        let mut alike = shown.iter().filter(|it| it.kind == self.kind).flat_map(|it| &it.variables);
        !self.is_asked && alike.any(|it| self.variables.contains(it))
    }

    pub fn fault(&self) -> Option<&str> {
        self.scene.as_ref().err().map(String::as_str)
    }
}

/// The decision variables that an expression depends on, by way of `letting`s too.
fn decisions_in(spec: &Spec, expr: &Expr) -> Vec<DeclId> {
    let (mut found, mut waiting) = (vec![], vec![expr]);
    while let Some(expr) = waiting.pop() {
        waiting.extend(expr.children());
        if let ExprKind::Decision(id) = expr.kind
            && !found.contains(&id)
        {
            found.push(id);
            if let DeclarationKind::Alias(meaning) = &spec.declaration(id).kind {
                waiting.push(meaning);
            }
        }
    }
    found
}

impl Request {
    fn scene(
        &self,
        patience: Duration,
        instance: &Instance,
        solution: &Solution,
        previous: Option<&Solution>,
    ) -> Result<Scene, Halt> {
        let evaluated = |solution| {
            let control = Control::default().within(patience);
            let mut evaluator = Evaluator::new(instance, &control).with_solution(solution);
            let all = self.terms.iter().map(|term| term.evaluated(instance, &mut evaluator));
            Ok::<_, Halt>(Arguments { all: all.try_collect()?, places: &self.places })
        };
        let mut now = evaluated(solution)?;
        let before = previous.and_then(|previous| evaluated(previous).ok());
        for (now, before) in now.all.iter_mut().zip(before.iter().flat_map(|it| &it.all)) {
            now.previous.clone_from(&before.value);
        }
        let earlier = before.and_then(|before| (self.kind.build)(&before).ok());
        let mut scene = (self.kind.build)(&now)?;
        earlier.inspect(|earlier| scene.figure.mark_changes(&earlier.figure));
        Ok(scene)
    }
}

impl Term {
    fn unevaluated(&self) -> Argument<'_> {
        let Self { name, text, span, expr } = self;
        let (name, span) = (*name, *span);
        Argument {
            name,
            text,
            span,
            expr,
            instance: None,
            value: None,
            previous: None,
            domain: None,
        }
    }

    fn evaluated<'a>(
        &'a self,
        instance: &'a Instance,
        evaluator: &mut Evaluator,
    ) -> Result<Argument<'a>, Halt> {
        let undefined = || Diagnostic::error(format!("`{}` is undefined", self.text));
        let value = Some(evaluator.value(&self.expr)?.ok_or_else(undefined)?);
        let domain = match self.expr.kind {
            ExprKind::Constant(id) | ExprKind::Decision(id) => {
                match (instance.binding(id), &instance.spec.declaration(id).kind) {
                    (Binding::Domain(domain), _) => domain.clone(),
                    (_, DeclarationKind::Given(domain)) => evaluator.domain(domain)?,
                    _ => None,
                }
            }
            _ => None,
        };
        Ok(Argument { instance: Some(instance), value, domain, ..self.unevaluated() })
    }
}
