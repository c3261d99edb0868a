//! Warns of what is valid and almost surely a slip.
//!
//! Invariant: a warning is true of the instance. Where that would take long to show, there is none.

mod judge;
mod shapes;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::instance::Instance;
use crate::spec::{DeclId, DeclarationKind, Expr, ExprKind, Spec, Type};
use judge::Judge;

const MOST_WARNINGS: usize = 10;

/// The likely slips in the constraints and the objective, in the order of the text.
pub fn warnings(instance: &Instance, control: &Control) -> Vec<Diagnostic> {
    let (spec, mut judge) = (&instance.spec, Judge::new(instance, control));
    let from_parameters = parameter_dependents(spec);
    for constraint in &spec.constraints {
        let before = judge.warnings.len();
        let truth = judge.whole(constraint);
        if judge.warnings.len() > before || matches!(constraint.kind, ExprKind::Value(_)) {
            continue;
        }
        let (verdict, consequence) = match truth {
            Some(false) => ("false", "so there is no solution"),
            // With other parameters it might say something.
            Some(true) if !named_in(constraint).iter().any(|id| from_parameters.contains(id)) => {
                ("true", "so it rules nothing out")
            }
            _ => continue,
        };
        let warning = Diagnostic::warning(format!("this constraint is always {verdict}"));
        judge.warnings.push(
            warning.at(constraint.span, consequence).note(judge.reason.take().unwrap_or_default()),
        );
    }
    spec.objective.iter().for_each(|objective| _ = judge.whole(&objective.expr));
    let mut warnings = judge.warnings;
    warnings.iter_mut().for_each(|warning| warning.notes.retain(|note| !note.is_empty()));
    warnings.extend(unmentioned(spec));
    warnings.sort_by_key(|warning| warning.labels.first().map(|label| label.span));
    warnings.truncate(MOST_WARNINGS);
    warnings
}

/// The declarations that `expr` names, its types among them.
fn named_in(expr: &Expr) -> Vec<DeclId> {
    let mut named = vec![];
    expr.any(&mut |inner| {
        match &inner.kind {
            ExprKind::Constant(id) | ExprKind::Decision(id) => named.push(*id),
            ExprKind::Domain(domain) => named.extend(shapes::named_in(domain)),
            _ => {}
        }
        if let Type::Enum(new) | Type::Unnamed(new) = &inner.ty {
            named.push(new.id);
        }
        false
    });
    named
}

/// The parameters, and all that is declared in terms of one.
fn parameter_dependents(spec: &Spec) -> FxHashSet<DeclId> {
    use DeclarationKind::*;
    let mut found = FxHashSet::default();
    for (position, declared) in spec.declarations.iter().enumerate() {
        let named = match &declared.kind {
            Given(_) | GivenBound { .. } | GivenEnum => None,
            Find(domain) | Domain(domain) => Some(
                [
                    shapes::named_in(domain),
                    domain.expressions().into_iter().flat_map(named_in).collect(),
                ]
                .concat(),
            ),
            Constant(expr) | Alias(expr) | Unnamed { size: expr } => Some(named_in(expr)),
            Enum(_) => Some(vec![]),
        };
        if named.is_none_or(|named| named.iter().any(|id| found.contains(id))) {
            found.insert(DeclId(position));
        }
    }
    found
}

/// A text with no constraints may be only the start of a spec, or be meant to list a domain.
fn unmentioned(spec: &Spec) -> Vec<Diagnostic> {
    let uses =
        spec.constraints.iter().chain(spec.objective.iter().map(|goal| &goal.expr)).collect_vec();
    let aliases = spec.declarations.iter().filter_map(|declared| match &declared.kind {
        DeclarationKind::Alias(meaning) => Some(meaning),
        _ => None,
    });
    let mentioned: FxHashSet<_> = uses.iter().copied().chain(aliases).flat_map(named_in).collect();
    let files: FxHashSet<_> = uses.iter().map(|expr| expr.span.file).collect();
    // An attribute that was written as a constraint has moved into the domain, past its end.
    let idle = spec
        .finds()
        .filter(|(id, domain)| !mentioned.contains(id) && !shapes::has_later_attribute(domain));
    let idle = idle
        .map(|(id, _)| spec.declaration(id))
        .filter(|declared| files.contains(&declared.span.file));
    idle.map(|declared| {
        Diagnostic::warning(format!("no constraint mentions `{}`", declared.name))
            .at(declared.span, "so it may take any value")
    })
    .collect()
}
