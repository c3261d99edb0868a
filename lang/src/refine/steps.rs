//! Records the rules as they run on a constraint, and shows each as a change to its text.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::expression::{self, Locals};
use super::operators::collections::members;
use super::view::{Form, Need, View};
use crate::control::{Control, Halt};
use crate::listing::OneLine;
use crate::model::{Items, Model, Purpose};
use crate::print::{Precedence, Printed, Printer};
use crate::source::{Sources, Span};
use crate::spec::Type;

const TIDY: Rule = Rule::new(
    "simplify",
    "What is left is Essence' already. Constants are folded and nested operators are joined.",
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rule {
    name: &'static str,
    sentence: &'static str,
}

impl Rule {
    pub(super) const fn new(name: &'static str, sentence: &'static str) -> Self {
        Self { name, sentence }
    }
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

#[derive(Default)]
pub(super) struct Trace {
    is_recording: Cell<bool>,
    noted: Cell<Option<Rule>>,
    records: RefCell<Vec<(Rule, Span, Printed)>>,
    /// How often each made-up name has been given out, while recording.
    uses: RefCell<Option<FxHashMap<&'static str, usize>>>,
}

impl Trace {
    /// `name`, made to differ from the other made-up names in the steps that are being recorded.
    pub(super) fn distinct(&self, name: &str) -> String {
        let mut uses = self.uses.borrow_mut();
        match uses.as_mut().and_then(|uses| uses.get_mut(name)) {
            Some(count) => {
                *count += 1;
                if *count == 1 { name.into() } else { format!("{name}{count}") }
            }
            None => name.into(),
        }
    }

    /// Names the rule that is running. The first to be named is the outermost.
    pub(super) fn note(&self, rule: Rule) {
        self.noted.set(self.noted.get().or(Some(rule)));
    }

    pub(super) fn watch<T>(&self, run: impl FnOnce() -> T) -> (T, Option<Rule>) {
        let outer = self.noted.take();
        (run(), self.noted.replace(outer))
    }

    pub(super) fn record(&self, cx: &Context, rule: Option<Rule>, span: Span, result: &View) {
        // Showing a collection lists it, and the rules which that runs are not steps.
        if let Some(rule) = rule
            && self.is_recording.replace(false)
        {
            let (shown, _) = self.watch(|| shown(cx, result));
            self.records.borrow_mut().push((rule, span, shown));
            self.is_recording.set(true);
        }
    }
}

fn shown(cx: &Context, view: &View) -> Printed {
    let list = |views: &[View]| views.iter().map(|view| shown(cx, view).text).join(", ");
    let line = OneLine::new(cx.instance, cx.variables);
    match &view.form {
        Form::Known(expr) => Printer::for_instance(cx.instance).expr(expr),
        _ if view.ty.is_scalar() => line.term(&view.term()),
        Form::Tuple(fields) => Printed::atom(format!("({})", list(fields))),
        Form::Variant { tag, fields } => {
            Printed::atom(format!("variant({}; {})", line.term(tag).text, list(fields)))
        }
        _ => {
            let items = listed(cx, &members(cx, view, Need::Any.into()), &[]);
            Printed::atom(if matches!(view.ty, Type::Matrix { .. }) {
                format!("[{items}]")
            } else {
                format!("{{{items}}}")
            })
        }
    }
}

/// The inside of a comprehension, under the clauses met so far.
fn listed(cx: &Context, items: &Items<View>, clauses: &[String]) -> String {
    let under = |clause, inner| listed(cx, inner, &[clauses, &[clause]].concat());
    match items {
        Items::One(view) if clauses.is_empty() => shown(cx, view).text,
        Items::One(view) => format!("{} | {}", shown(cx, view).text, clauses.join(", ")),
        Items::Each(parts)
            if parts.iter().all(|part| matches!(part, Items::One(_))) && clauses.is_empty() =>
        {
            parts.iter().map(|part| listed(cx, part, clauses)).join(", ")
        }
        Items::Each(parts) => parts.iter().map(|part| listed(cx, part, clauses)).join("; "),
        Items::For(pattern, source, inner) => {
            under(Printer::for_instance(cx.instance).generator(pattern, source), inner)
        }
        Items::If(guard, inner) => {
            under(OneLine::new(cx.instance, cx.variables).term(guard).text, inner)
        }
    }
}

/// A constraint's source, with the parts that have been refined replaced.
struct Draft<'a> {
    source: &'a str,
    /// In order, and not overlapping.
    replaced: Vec<(Range<usize>, String)>,
}

impl Draft<'_> {
    fn text(&self, range: Range<usize>) -> String {
        let (mut text, mut done) = (String::new(), range.start);
        for (part, new) in self.replaced.iter().filter(|(part, _)| covers(&range, part)) {
            text += self.source.get(done..part.start).unwrap_or_default();
            text += new;
            done = part.end;
        }
        let text = text + self.source.get(done..range.end).unwrap_or_default();
        let mut lines = text.split('\n').map(|line| line.split('$').next().unwrap_or_default());
        let spaced = lines.join(" ").replace(['\t', '\r'], " ");
        spaced.chars().dedup_by(|a, b| (*a, *b) == (' ', ' ')).collect()
    }

    fn marked(&self, part: &Range<usize>) -> Marked {
        let (before, changed) = (self.text(0..part.start), self.text(part.clone()));
        let text = format!("{before}{changed}{}", self.text(part.end..self.source.len()));
        Marked { changed: before.len()..before.len() + changed.len(), text }
    }

    /// The text before and after, unless the part has gone already or does not change.
    fn replace(&mut self, part: Range<usize>, new: &Printed) -> Option<(Marked, Marked)> {
        let overlaps = |old: &Range<usize>| old.start < part.end && part.start < old.end;
        if self.replaced.iter().any(|(old, _)| overlaps(old) && !covers(&part, old)) {
            return None;
        }
        let is_bracketed = self.source.get(..part.start)?.ends_with('(')
            && self.source.get(part.end..)?.starts_with(')');
        let stands_alone = is_bracketed || part.len() == self.source.len();
        let before = self.marked(&part);
        self.replaced.retain(|(old, _)| !covers(&part, old));
        self.replaced.push((
            part.clone(),
            if stands_alone { new.text.clone() } else { new.within(Precedence::Atom) },
        ));
        self.replaced.sort_by_key(|(old, _)| old.start);
        Some((before, self.marked(&part))).filter(|(before, after)| before.text != after.text)
    }
}

fn covers(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// The steps for the spec's constraint at that position. One past the last is the objective.
pub fn steps(
    model: &Model,
    constraint: usize,
    sources: &Sources,
    control: &Control,
) -> Result<Vec<Step>, Halt> {
    /// Each step holds the whole text twice, and nobody walks through more.
    const MOST_STEPS: usize = 500;
    let spec = &model.instance.spec;
    let Some(expr) =
        spec.constraints.iter().chain(spec.objective.iter().map(|goal| &goal.expr)).nth(constraint)
    else {
        return Ok(vec![]);
    };
    let cx = Context::new(&model.instance, &model.variables, model.refinement(), &[], control);
    cx.place.set(expr.span);
    cx.trace.is_recording.set(true);
    cx.trace.uses.replace(Some([("v", 0), ("slot", 0), ("part", 0)].into_iter().collect()));
    let result = expression::refine(&cx, &Locals::default(), expr);
    cx.trace.is_recording.set(false);
    let last = match model.constraints.iter().find(|made| made.purpose == Purpose::Spec(constraint))
    {
        Some(made) => OneLine::new(cx.instance, cx.variables).term(&made.term),
        None => shown(&cx, &result.view),
    };
    let records = cx
        .trace
        .records
        .take()
        .into_iter()
        .unique_by(|(rule, span, _)| (rule.name, span.start, span.end));
    let records = records.take(MOST_STEPS).chain([(TIDY, expr.span, last)]);

    let whole = expr.span;
    let mut draft = Draft { source: sources.slice(whole), replaced: vec![] };
    let inside = records.filter(|(_, span, _)| !span.is_empty() && whole.contains(*span));
    let steps = inside.filter_map(|(rule, span, new)| {
        let (before, after) = draft.replace(
            (span.start - whole.start) as usize..(span.end - whole.start) as usize,
            &new,
        )?;
        Some(Step { rule: rule.name, sentence: rule.sentence, span, before, after })
    });
    let mut steps: Vec<_> = steps.collect();
    if let [.., previous, tidy] = &mut steps[..]
        && tidy.rule == TIDY.name
        && unnumbered(&tidy.before.text) == unnumbered(&tidy.after.text)
        && previous.span == whole
    {
        previous.after = tidy.after.clone();
        steps.pop();
    }
    cx.finish(steps)
}

/// The text without the numbers that keep made-up names apart.
fn unnumbered(text: &str) -> String {
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    let stems = words.map(|word| match word.trim_end_matches(char::is_numeric) {
        "" => word,
        stem => stem,
    });
    stems.collect()
}
