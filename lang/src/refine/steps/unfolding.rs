//! Unfolds the notes of a term one rule at a time, from the outside in.

use itertools::Itertools;

use super::reader::{Focus, Progress, Reader};
use super::text::formula;
use super::trace::Rule;
use super::{Act, Rewrite};
use crate::refine::context::Context;
use crate::refine::expression::UNDEFINED;
use crate::source::Span;
use crate::spec::Expr;

const SIMPLIFY: Rule = Rule::new(
    "simplify",
    "What the domains or the guards already decide is left out, and the rest is tidied.",
);
const GUARDS: Rule = Rule::new(
    "guards",
    "A quantifier of Essence' has no guard, so the guard moves into the body: as the condition of \
     a `forAll`, a conjunct of an `exists`, or a factor of 0 or 1 in a `sum`.",
);
/// With more, a step would no longer be one idea.
const MOST_SENTENCES: usize = 3;

/// Reads the term that is being unfolded.
pub(super) type Root<'r> = &'r dyn Fn(&mut Reader) -> Expr;

/// A step, and the expression that it leaves.
pub(super) struct Unfolded {
    pub(super) rewrite: Rewrite,
    pub(super) result: Expr,
}

pub(super) fn rewrite(cx: &Context, rules: &[Rule], span: Span, sides: [&Expr; 2]) -> Rewrite {
    let rules = rules.iter().unique_by(|rule| rule.sentence).take(MOST_SENTENCES).collect_vec();
    let first = rules.first().copied().unwrap_or(&SIMPLIFY);
    let reason = [first].iter().chain(rules.iter().skip(1)).map(|rule| rule.sentence).join(" ");
    let [before, after] = sides.map(|side| formula(&cx.trace.names().instance, side));
    let (rule, sentence) = (first.name.into(), first.sentence);
    Rewrite { act: Act::Rewrites, rule, reason, span, before, after, named: first.name, sentence }
        .with_marks()
}

/// The term with every note folded, and the steps from there.
pub(super) fn unfold(cx: &Context, root: Root, whole: Span) -> (Expr, Vec<Unfolded>) {
    let (mut progress, mut steps) = (Progress::default(), vec![]);
    let read = |progress: &mut Progress, focus: Focus| root(&mut Reader::at(cx, progress, focus));
    let start = read(&mut progress, Focus::Notes(&[]));
    let mut record = |rules: &[Rule], span, before: Expr, result: Expr| {
        let rewrite = rewrite(cx, rules, span, [&before, &result]);
        if rewrite.before.text != rewrite.after.text {
            steps.push(Unfolded { rewrite, result });
        }
    };
    let surviving = surviving_notes(cx, root);
    while let Some((rules, notes)) = next(cx, root, &mut progress, &surviving)
        && cx.proceed()
    {
        let before = read(&mut progress, Focus::Notes(&notes));
        progress.unfolded.extend(&notes);
        let after = read(&mut progress, Focus::Notes(&notes));
        let spans = notes.iter().map(|id| cx.trace.notes.borrow()[*id].span);
        let span = spans.filter(|span| whole.contains(*span)).reduce(hull).unwrap_or(whole);
        record(&rules, span, before, after);
    }
    let before = read(&mut progress, Focus::Guards);
    progress.has_no_guards = true;
    record(&[GUARDS], whole, before, read(&mut progress, Focus::Guards));
    (start, steps)
}

fn hull(a: Span, b: Span) -> Span {
    Span { start: a.start.min(b.start), end: a.end.max(b.end), ..a }
}

/// For each note, whether it is still in the finished term.
fn surviving_notes(cx: &Context, root: Root) -> Vec<bool> {
    let (count, mut progress) = (cx.trace.notes.borrow().len(), Progress::default());
    progress.unfolded.extend(0..count);
    let mut reader = Reader::at(cx, &mut progress, Focus::Notes(&[]));
    root(&mut reader);
    (0..count).map(|id| reader.met.contains(&id)).collect()
}

/// The rules of the largest folded part, and every folded part that has those very rules.
fn next(
    cx: &Context,
    root: Root,
    progress: &mut Progress,
    surviving: &[bool],
) -> Option<(Vec<Rule>, Vec<usize>)> {
    let mut reader = Reader::at(cx, progress, Focus::Notes(&[]));
    root(&mut reader);
    let notes = cx.trace.notes.borrow();
    // A part with no rule of its own reads differently because it has absorbed the result of one.
    let rules_of = |id: usize| {
        let absorbed = notes[id].inner.clone().rev().filter(|inner| !surviving[*inner]);
        let makers = if notes[id].rules.is_empty() { absorbed.collect() } else { vec![id] };
        let rules = makers.into_iter().flat_map(|maker| &notes[maker].rules);
        // A condition for being defined that has gone has changed nothing.
        let rules = rules.filter(|rule| **rule != UNDEFINED || !notes[id].rules.is_empty());
        rules.unique_by(|rule| rule.sentence).copied().collect_vec()
    };
    let rules = rules_of(reader.frontier.iter().rev().max_by_key(|(_, size)| *size)?.0);
    let alike = reader.frontier.iter().map(|(id, _)| *id).filter(|id| rules_of(*id) == rules);
    let alike = alike.collect();
    Some((rules, alike))
}
