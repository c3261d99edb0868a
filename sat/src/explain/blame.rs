//! The constraints that the solver blames, in the spec's own terms.
//!
//! A model has quantifiers that the spec does not, such as those over the slots of a collection.

use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::model::{Constraint, Model, Purpose};
use essence_lang::refine::{alternatives, refine};
use essence_lang::source::Span;
use essence_lang::spec::{Expr, ExprKind, Fold, Op};
use itertools::Itertools;

use super::{Mark, find_conflict};
use crate::Options;

/// The most clauses, by estimate, of a model that is made only to name members.
const CLAUSE_LIMIT: u64 = 30_000;

/// Constraints that cannot hold together within the declared domains.
pub(super) struct Blame {
    /// One for each place, in the order of the source.
    pub(super) marks: Vec<Mark>,
    /// Of the model's constraints that take part, each once.
    pub(super) purposes: Vec<Purpose>,
    /// Whether the marks may cover more than is needed, as when a binding has no name in the spec.
    pub(super) is_vague: bool,
    pub(super) is_stopped: bool,
}

impl Blame {
    /// For when the solver could not tell.
    pub(super) fn everything(model: &Model) -> Self {
        let purposes = model.constraints.iter().map(|constraint| constraint.purpose);
        let domains = model.instance.spec.finds().map(|(id, _)| Purpose::Structure(id));
        let purposes = purposes.chain(domains).filter(|it| *it != Purpose::Symmetry).unique();
        let is_written =
            |it: &&Constraint| matches!(it.purpose, Purpose::Spec(_) | Purpose::Objective);
        let marks = model.constraints.iter().filter(is_written).map(|it| Mark::whole(it.span));
        Self {
            marks: marks.collect(),
            purposes: purposes.collect(),
            is_vague: true,
            is_stopped: false,
        }
    }
}

/// `model` has no solution, and its last constraint is any `property`.
pub(super) fn blame(
    model: &Arc<Model>,
    property: Option<&Expr>,
    options: &Options,
    control: &Control,
) -> Result<Blame, Halt> {
    let model = indexed_by_members(model, property, control)?;
    let disagreement = || Diagnostic::error("internal error: there is a solution after all");
    let conflict = find_conflict(&model, options, control)?.ok_or_else(disagreement)?;
    let written = model.instance.spec.constraints.iter().chain(property).collect_vec();
    let (mut cases, mut purposes, mut is_vague) = (vec![], vec![], false);
    for culprit in &conflict.culprits {
        let purpose = model.constraints[culprit.constraint].purpose;
        purposes.push(purpose);
        if let Purpose::Spec(position) = purpose {
            let bindings = as_written(&culprit.bindings, written[position]);
            // The body of a quantifier says little without all of its bindings.
            let is_adrift = bindings != culprit.bindings;
            is_vague |= is_adrift;
            let whole = written[position];
            let span = if is_adrift { whole.span } else { conjunct(whole, culprit.span) };
            cases.push((span, bindings));
        } else if purpose == Purpose::Objective {
            cases.push((model.constraints[culprit.constraint].span, String::new()));
        }
    }
    // A part is not named beside its whole.
    let places = cases.iter().map(|(span, _)| *span).unique().collect_vec();
    for (span, _) in &mut cases {
        *span =
            places.iter().fold(*span, |widest, it| if it.contains(widest) { *it } else { widest });
    }
    cases.sort_by_key(|(span, _)| *span);
    let marks = cases.chunk_by(|one, other| one.0 == other.0).map(|alike| {
        let bindings = alike.iter().map(|(_, bindings)| bindings.clone());
        Mark { span: alike[0].0, bindings: bindings.filter(|it| !it.is_empty()).unique().collect() }
    });
    let (marks, purposes) = (marks.collect(), purposes.into_iter().unique().collect());
    Ok(Blame { marks, purposes, is_vague, is_stopped: !conflict.minimal })
}

/// The same model with no slots in its small sets and multisets, so that bindings name members.
fn indexed_by_members(
    model: &Arc<Model>,
    property: Option<&Expr>,
    control: &Control,
) -> Result<Arc<Model>, Halt> {
    const PLAIN: &str = "occurrence";
    let (mut choice, levels) = (model.choice(), model.levels());
    for (level, next) in levels.iter().zip(levels.iter().skip(1).map(Some).chain([None])) {
        // A list of the sets that a multiset must lack would hide what matters.
        let is_flat = next.is_none_or(|next| next.depth == 0);
        let is_suited = level.constructor == "set" || level.constructor == "mset" && is_flat;
        if is_suited && level.depth == 0 && level.representation != PLAIN {
            let offered = alternatives(model, &level.path, control)?;
            let plain = offered.iter().find(|offer| offer.representation == PLAIN);
            if plain.is_some_and(|plain| matches!(plain.estimate, Ok(..=CLAUSE_LIMIT))) {
                choice = choice.with(&level.path, PLAIN);
            }
        }
    }
    if choice == model.choice() {
        return Ok(model.clone());
    }
    let plain = refine(&model.instance, &choice, control)?;
    Ok(Arc::new(plain.extended(model.instance.clone(), property.cloned().as_slice(), control)?))
}

/// The smallest part around `inner` that `constraint` asserts. A smaller one may be negated.
fn conjunct(constraint: &Expr, inner: Span) -> Span {
    let parts = match &constraint.kind {
        ExprKind::Apply(Op::Fold(Fold::And), operands) => match &operands[0].kind {
            ExprKind::Matrix { entries, .. } => entries.as_slice(),
            ExprKind::Comprehension { body, .. } => std::slice::from_ref(body),
            _ => &[],
        },
        _ => &[],
    };
    let around = parts.iter().find(|part| part.span.contains(inner));
    around.map_or(constraint.span, |part| conjunct(part, inner))
}

/// Those of `bindings`, such as `i = 1, slot = 2`, that are of names written in `constraint`.
fn as_written(bindings: &str, constraint: &Expr) -> String {
    let names = constraint.bound_names();
    let is_written = |binding: &&str| {
        let name = binding.split_once(" = ").map_or(*binding, |(name, _)| name);
        names.iter().any(|written| ***written == *name)
    };
    split(bindings).into_iter().filter(is_written).join(", ")
}

/// Splits at the commas that are outside all brackets and quotes.
fn split(bindings: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let is_separator = |character| {
        match character {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth -= 1,
            // A long value is cut short, and its brackets never close.
            '…' => (depth, is_quoted) = (0, false),
            _ => {}
        }
        character == ',' && depth == 0 && !is_quoted
    };
    bindings.split(is_separator).map(str::trim).collect()
}
