//! Derivations: how a `find` or a constraint became Essence', one idea at a time.
//!
//! Refinement runs once more with a `trace` on, which notes on each term the Essence that it
//! stands for (`meaning`) and the rules that made it. A derivation is that one finished term, read
//! back again and again (`reader`, `loops`): first with every note folded, which is the source, and then
//! with more of them unfolded each time (`unfolding`), until the model is left. So no step is
//! written for show, and a new representation gets its steps from its view alone.
//!
//! Invariant: every formula is well-typed Essence over the model's [`Vocabulary`]. Under any
//! assignment that obeys the laws, it has the value of the formula before it.

mod finds;
mod loops;
mod meaning;
mod reader;
mod text;
mod trace;
mod typing;
mod unfolding;

use std::ops::Range;

pub(super) use meaning::Meaning;
pub(super) use trace::{Rule, Trace};

use super::build::tidy::tidied;
use super::context::Context;
use super::expression::{self, Locals};
use super::hidden::{self, Rewriting};
use super::vocabulary::Vocabulary;
use crate::control::{Control, Halt};
use crate::model::{Items, Model};
use crate::source::{Sources, Span};
use crate::spec::{DeclId, DeclarationKind, Expr};
use reader::Reader;

/// A larger term gets no steps. Each would fill many screens.
const MOST_NODES: u64 = 5_000;

const WITNESS: Rule = Rule::new(
    "witness",
    "There are too many values to try each, so a new variable holds the one that works, if any does.",
);
const EVIDENCE: Rule = Rule::new(
    "evidence for paths",
    "There are too many sets of vertices to try each, so new variables hold evidence. Parents and \
     depths, which grow along paths, can show that vertices are joined or that there is no cycle. \
     A side, which is a set of vertices, can show the opposite.",
);
const CONNECTED: Rule = Rule::new("tree", "A tree is connected.");
const OBJECTIVE_LIST: Rule = Rule::new(
    "list of scalars",
    "An objective with several parts is the list of them, compared in dictionary order.",
);

/// What a derivation is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    Find(DeclId),
    /// By its position in the spec.
    Constraint(usize),
    Objective,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    pub subject: Subject,
    pub span: Span,
    /// The subject, in the notation of the steps.
    pub start: String,
    /// `None` if it is too large to show.
    pub rewrites: Option<Vec<Rewrite>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Act {
    /// Replaces one `find` with others, a line for each.
    Declares,
    /// Adds a constraint on those. It has no formula before it.
    Requires,
    /// Replaces an expression with one that has the same value.
    Rewrites,
}

/// One step of a derivation.
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub act: Act,
    pub rule: String,
    pub reason: String,
    /// The part of the spec that it works on.
    pub span: Span,
    pub before: Formula,
    pub after: Formula,
    /// The rule and the reason's first sentence, for a [`Step`].
    named: &'static str,
    sentence: &'static str,
}

/// Essence, with the parts that a step changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Formula {
    pub text: String,
    /// In order, and not overlapping.
    pub changed: Vec<Range<usize>>,
}

impl Formula {
    fn plain(text: String) -> Self {
        Self { text, changed: vec![] }
    }
}

impl Rewrite {
    fn new(act: Act, rule: String, reason: &'static str, span: Span, sides: [Formula; 2]) -> Self {
        let [before, after] = sides;
        Self { act, rule, reason: reason.into(), span, before, after, named: "", sentence: reason }
    }

    /// Where the changed parts are not known, all between the words that stay is marked.
    fn with_marks(mut self) -> Self {
        let (old, new) = (self.before.text.clone(), self.after.text.clone());
        let shared = |(a, b): (&str, &str)| (a == b).then_some(a.len() + 1);
        let front: usize = old.split(' ').zip(new.split(' ')).map_while(shared).sum();
        let back: usize = old.rsplit(' ').zip(new.rsplit(' ')).map_while(shared).sum();
        for side in [&mut self.before, &mut self.after] {
            let middle = front..side.text.len().saturating_sub(back);
            if side.changed.is_empty() && !middle.is_empty() {
                side.changed.push(middle);
            }
        }
        self
    }
}

impl Model {
    /// All that has a derivation, the variables first.
    pub fn subjects(&self) -> Vec<Subject> {
        let with_witnesses = |subject| {
            self.refinement().hidden.variables(subject).map(Subject::Find).chain([subject])
        };
        hidden::subjects(&self.instance.spec).into_iter().flat_map(with_witnesses).collect()
    }

    /// `None` if the spec has no such subject.
    pub fn derivation(
        &self,
        subject: Subject,
        control: &Control,
    ) -> Result<Option<Derivation>, Halt> {
        let spec = &self.instance.spec;
        let mut cx = Context::new(&self.instance, &self.variables, self.refinement(), &[], control);
        cx.trace = Trace::recording(Vocabulary::of(self));
        let derivation = match subject {
            Subject::Find(id) => cx.trace.names().instance.spec.declarations
                [..spec.declarations.len()]
                .get(id.0)
                .and_then(|declared| {
                    let DeclarationKind::Find(domain) = &declared.kind else { return None };
                    let is_beside = domain.span.file == declared.span.file
                        && domain.span.start > declared.span.start;
                    let span =
                        if is_beside { declared.span.to(domain.span) } else { declared.span };
                    cx.place.set(span);
                    let (start, mut rewrites) =
                        (finds::declaration(&cx, id), finds::steps(&cx, id, span));
                    if let Some(trees) = self.refinement().hidden.of_subject(subject) {
                        rewrites.push(required(&cx, CONNECTED, &trees.confirmed));
                        rewrites.extend(
                            with_witnesses(&cx, subject, &trees.confirmed)
                                .rewrites
                                .into_iter()
                                .flatten(),
                        );
                    }
                    Some(Derivation { subject, span, start, rewrites: Some(rewrites) })
                }),
            Subject::Constraint(position) => {
                spec.constraints.get(position).map(|it| with_witnesses(&cx, subject, it))
            }
            Subject::Objective => {
                spec.objective.as_ref().map(|it| with_witnesses(&cx, subject, &it.expr))
            }
        };
        cx.finish(derivation)
    }
}

fn required(cx: &Context, rule: Rule, law: &Expr) -> Rewrite {
    let sides = [Formula::default(), text::formula(&cx.trace.names().instance, &text::marked(law))];
    Rewrite::new(Act::Requires, rule.name.into(), rule.sentence, law.span, sides)
}

fn with_witnesses(cx: &Context, subject: Subject, source: &Expr) -> Derivation {
    let Some(Rewriting { confirmed, refined, .. }) = cx.refinement.hidden.of_subject(subject)
    else {
        return derive(cx, subject, source);
    };
    let stages = [(WITNESS, [source, confirmed]), (EVIDENCE, [confirmed, refined])];
    let changes = stages.into_iter().filter(|(_, [old, new])| old.address() != new.address());
    let first = changes.map(|(rule, sides)| unfolding::rewrite(cx, &[rule], source.span, sides));
    let laws = cx.refinement.hidden.objective_laws.iter().filter(|_| subject == Subject::Objective);
    let laws = laws.flat_map(|laws| {
        let rewrites = derive(cx, subject, laws).rewrites.into_iter().flatten();
        [required(cx, EVIDENCE, laws)].into_iter().chain(rewrites)
    });
    let rewrites = derive(cx, subject, refined).rewrites;
    let rewrites = rewrites.map(|rest| first.chain(rest).chain(laws).collect());
    let start = text::plain_text(&cx.trace.names().instance, source);
    Derivation { subject, span: source.span, start, rewrites }
}

fn derive(cx: &Context, subject: Subject, expr: &Expr) -> Derivation {
    cx.place.set(expr.span);
    let view = expression::refine(cx, &Locals::default(), expr).view;
    let items = super::scalars(cx, &view).map(|term| tidied(cx, &term));
    let root = |reader: &mut Reader| match &items {
        Items::One(term) if expr.ty.is_scalar() => {
            typing::cast(&cx.trace.names().instance, reader.term(term), &expr.ty)
        }
        _ => reader.scalars(&items),
    };
    let size = items.leaves().iter().map(|term| term.size).fold(0, u64::saturating_add);
    let rewrites = (size <= MOST_NODES).then(|| {
        let (folded, steps) = unfolding::unfold(cx, &root, expr.span);
        // A constant has no note, and nor has the list that an objective's parts make.
        let rules = if expr.ty.is_scalar() { cx.trace.all_rules() } else { vec![OBJECTIVE_LIST] };
        let first = unfolding::rewrite(cx, &rules, expr.span, [expr, &folded]);
        let first = (first.before.text != first.after.text).then_some(first);
        first.into_iter().chain(steps.into_iter().map(|step| step.rewrite)).collect()
    });
    let start = text::plain_text(&cx.trace.names().instance, expr);
    Derivation { subject, span: expr.span, start, rewrites }
}

/// One rule, as it ran on a constraint.
#[derive(Clone, Debug)]
pub struct Step {
    pub rule: &'static str,
    pub sentence: &'static str,
    pub span: Span,
    pub before: Marked,
    pub after: Marked,
}

/// A whole constraint, with the part that a step changed.
#[derive(Clone, Debug)]
pub struct Marked {
    pub text: String,
    pub changed: Range<usize>,
}

/// The steps for the spec's constraint at that position. One past the last is the objective.
///
/// [`Model::derivation`] says more, and also derives a `find`.
pub fn steps(
    model: &Model,
    constraint: usize,
    _sources: &Sources,
    control: &Control,
) -> Result<Vec<Step>, Halt> {
    let is_objective = constraint == model.instance.spec.constraints.len();
    let subject = if is_objective { Subject::Objective } else { Subject::Constraint(constraint) };
    let rewrites = model.derivation(subject, control)?.and_then(|derivation| derivation.rewrites);
    let marked = |Formula { text, changed }| {
        let ends = changed.first().zip(changed.last());
        Marked { changed: ends.map_or(0..0, |(first, last)| first.start..last.end), text }
    };
    let step = |Rewrite { named, sentence, span, before, after, .. }| Step {
        rule: named,
        sentence,
        span,
        before: marked(before),
        after: marked(after),
    };
    Ok(rewrites.into_iter().flatten().map(step).collect())
}
