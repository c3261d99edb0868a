//! Explains why a condition is false: which part of it fails, for which bindings, on what values.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::{Evaluator, Outcome, catch};
use crate::control::Halt;
use crate::diagnostic::Diagnostic;
use crate::print::{self, Printer};
use crate::spec::{Clause, DeclarationKind, Expr, ExprKind, Fold, Local, Op, Type};
use crate::value::Value;

const MOST_VALUES_SHOWN: usize = 6;

type Bindings = Vec<(Local, Option<Value>)>;

impl Evaluator<'_> {
    /// An error for a condition that is false, or for any other expression that is undefined.
    pub(crate) fn blame(&mut self, expr: &Expr, headline: &str) -> Result<Diagnostic, Halt> {
        let error = Diagnostic::error(headline);
        let explained = self.run(expr.span, |this| this.explain(expr, error.clone()))?;
        Ok(explained.unwrap_or_else(|| error.at(expr.span, "")))
    }

    fn explain(&mut self, expr: &Expr, error: Diagnostic) -> Outcome<Diagnostic> {
        let (mut culprit, mut bindings) = (expr.clone(), vec![]);
        while let Some(inner) = self.narrow(&culprit, &mut bindings)? {
            culprit = inner;
        }
        let verdict = if culprit.ty == Type::Bool { "false" } else { "undefined" };
        let bound = bindings
            .iter()
            .map(|(local, value)| self.statement(&local.name, value.as_ref(), &local.ty));
        let label = match bound.format(", ").to_string() {
            bound if bound.is_empty() => format!("this is {verdict}"),
            bound => format!("this is {verdict} for {bound}"),
        };
        let place = if culprit.span.is_empty() { expr.span } else { culprit.span };
        let mut error = error.at(place, label);
        error.notes.extend(self.evidence(&culprit, &bindings)?);
        Ok(error)
    }

    /// A part of a false condition that is enough to make it false, with its locals bound.
    fn narrow(&mut self, expr: &Expr, bindings: &mut Bindings) -> Outcome<Option<Expr>> {
        match &expr.kind {
            ExprKind::Apply(Op::Implies, sides) => Ok(Some(sides[1].clone())),
            ExprKind::Apply(Op::Fold(Fold::And), source) => match &source[0].kind {
                ExprKind::Matrix { entries, .. } => {
                    for entry in entries {
                        if !self.truth(entry)? {
                            return Ok(Some(entry.clone()));
                        }
                    }
                    Ok(None)
                }
                ExprKind::Comprehension { body, clauses } => {
                    let found =
                        catch(self.bind_counterexample(&source[0], body, clauses, bindings))?;
                    Ok((found == Some(true)).then(|| body.clone()))
                }
                _ => Ok(None),
            },
            ExprKind::Decision(id) if bindings.is_empty() => {
                match &self.instance.spec.declaration(*id).kind {
                    DeclarationKind::Alias(meaning) => Ok(Some(meaning.clone())),
                    _ => Ok(None),
                }
            }
            _ => Ok(None),
        }
    }

    fn bind_counterexample(
        &mut self,
        list: &Expr,
        body: &Expr,
        clauses: &[Clause],
        bindings: &mut Bindings,
    ) -> Outcome<bool> {
        let found = self.walk(list, Some(false), &mut |this| {
            if this.truth(body)? {
                return Ok(ControlFlow::Continue(()));
            }
            let locals =
                clauses.iter().filter_map(Clause::pattern).flat_map(|pattern| pattern.locals());
            bindings.extend(locals.map(|local| (local.clone(), this.local(local).cloned())));
            Ok(ControlFlow::Break(()))
        })?;
        for (local, value) in bindings {
            self.locals[local.id] = value.clone();
        }
        Ok(found)
    }

    /// The values of the culprit's operands, and then of the names in it.
    fn evidence(&mut self, culprit: &Expr, bindings: &Bindings) -> Outcome<Vec<String>> {
        let mut shown = operands(culprit);
        culprit.any(&mut |inner| {
            if matches!(inner.kind, ExprKind::Constant(_) | ExprKind::Decision(_)) {
                shown.push(inner.clone());
            }
            false
        });
        let printer = Printer::for_instance(self.instance);
        let named = shown
            .iter()
            .map(|expr| (printer.expr(expr).text, expr))
            .unique_by(|named| named.0.clone());
        let mut notes = vec![];
        for (text, expr) in
            named.filter(|(text, _)| bindings.iter().all(|(local, _)| *local.name != **text))
        {
            let value = catch(self.eval(expr))?;
            if value
                .as_ref()
                .is_none_or(|value| print::value(self.instance, value, &expr.ty) != text)
            {
                notes.push(self.statement(&print::shortened(text), value.as_ref(), &expr.ty));
            }
            if notes.len() == MOST_VALUES_SHOWN {
                break;
            }
        }
        Ok(notes)
    }

    fn statement(&self, name: &str, value: Option<&Value>, ty: &Type) -> String {
        match value {
            Some(value) => {
                format!("{name} = {}", print::shortened(print::value(self.instance, value, ty)))
            }
            None => format!("{name} is undefined"),
        }
    }
}

/// The operands whose values say something: not Booleans that are known to be false, or domains.
fn operands(expr: &Expr) -> Vec<Expr> {
    match &expr.kind {
        _ if let Some(call) = expr.graph_call() => call.written().into_iter().cloned().collect(),
        ExprKind::Apply(Op::Not, inner) => operands(&inner[0]),
        ExprKind::Apply(Op::Fold(Fold::And | Fold::Or), _) => vec![],
        ExprKind::Apply(_, all) => all
            .iter()
            .filter(|operand| !matches!(operand.kind, ExprKind::Domain(_)))
            .cloned()
            .collect(),
        _ => vec![],
    }
}
