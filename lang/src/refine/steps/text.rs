//! Writes one line of a derivation, with names that hide no other and with its changes marked.

use std::ops::Range;

use super::Formula;
use super::typing::typed;
use crate::instance::{Binding, Instance};
use crate::print::{Printed, Printer};
use crate::refine::build::known;
use crate::refine::vocabulary::unused_name;
use crate::source::Span;
use crate::spec::{Clause, Comparison, Expr, ExprKind, Local, Name, Op, Pattern, Type};

/// Stand around a marked part until its place is known. No name or literal can hold them.
const BRACKETS: [char; 2] = ['\u{2}', '\u{3}'];

/// No source text is this long.
fn mark() -> Span {
    Span { start: u32::MAX, end: u32::MAX, ..Span::default() }
}

pub(super) fn marked(expr: &Expr) -> Expr {
    Expr::new(expr.kind.clone(), expr.ty.clone(), mark())
}

/// The expression as it is to be printed, with a printer that knows its stand-ins.
fn finished<'a>(instance: &'a Instance, expr: &Expr) -> (Expr, StandIns<'a>) {
    let expr = Renamer { instance, bound: vec![] }.expr(&typed(instance, expr));
    let mut stand_ins = StandIns { printer: Printer::for_instance(instance), count: 0 };
    let annotated =
        |text: Printed, part: &Expr| Printed::atom(format!("({} : `{}`)", text.text, part.ty));
    (stand_ins.replace(&expr, &needs_its_type, &annotated), stand_ins)
}

/// Whether it is a literal that does not show the fields that are read from it.
fn needs_its_type(expr: &Expr) -> bool {
    fn has_fields(ty: &Type) -> bool {
        let is_read = |part: &Type| matches!(part, Type::Matrix { .. }) || has_fields(part);
        matches!(ty, Type::Record(_) | Type::Variant(_)) || ty.parts().iter().any(is_read)
    }
    match &expr.kind {
        ExprKind::Apply(Op::MakeVariant(_), _) => true,
        ExprKind::Apply(..) | ExprKind::Matrix { .. } | ExprKind::Value(_) => {
            expr.children().is_empty() && has_fields(&expr.ty)
        }
        _ => false,
    }
}

pub(super) fn plain_text(instance: &Instance, expr: &Expr) -> String {
    let (expr, stand_ins) = finished(instance, expr);
    stand_ins.printer.expr(&expr).text
}

pub(super) fn formula(instance: &Instance, expr: &Expr) -> Formula {
    let (expr, mut stand_ins) = finished(instance, expr);
    let text = stand_ins.printer.expr(&expr).text;
    let bracketed = |Printed { text, precedence }: Printed, _: &Expr| {
        // A marked part inside another needs no mark of its own.
        let text = text.replace(BRACKETS, "");
        Printed::new(format!("{}{text}{}", BRACKETS[0], BRACKETS[1]), precedence)
    };
    let expr = stand_ins.replace(&expr, &|part| part.span == mark(), &bracketed);
    let (mut rest, mut changed) = (String::new(), Vec::<Range<usize>>::new());
    for character in stand_ins.printer.expr(&expr).text.chars() {
        match (character, changed.last_mut()) {
            (open, _) if open == BRACKETS[0] => changed.push(rest.len()..rest.len()),
            (close, Some(last)) if close == BRACKETS[1] => last.end = rest.len(),
            _ => rest.push(character),
        }
    }
    // The printer writes some operands specially, and cannot see through a stand-in.
    Formula { changed: if rest == text { changed } else { vec![] }, text }
}

/// Changes how parts of an expression print, by putting locals with those names in their places.
struct StandIns<'a> {
    printer: Printer<'a>,
    count: usize,
}

impl StandIns<'_> {
    fn replace(
        &mut self,
        expr: &Expr,
        is_chosen: &dyn Fn(&Expr) -> bool,
        rewrite: &dyn Fn(Printed, &Expr) -> Printed,
    ) -> Expr {
        let whole = expr.try_map(&mut |child| Some(self.replace(child, is_chosen, rewrite)));
        let whole = whole.unwrap_or_else(|| expr.clone());
        if !is_chosen(expr) {
            return whole;
        }
        self.count += 1;
        let local = Local { id: self.count, name: "".into(), ty: expr.ty.clone() };
        self.printer.rename(&local, rewrite(self.printer.expr(&whole), expr));
        Expr::new(ExprKind::Local(local), expr.ty.clone(), expr.span)
    }
}

/// A name depends only on the binders around it, so it stays the same from step to step.
struct Renamer<'a> {
    instance: &'a Instance,
    bound: Vec<Local>,
}

impl Renamer<'_> {
    fn expr(&mut self, expr: &Expr) -> Expr {
        let kind = match &expr.kind {
            ExprKind::Local(local) => {
                let bound = self.bound.iter().rfind(|bound| bound.id == local.id);
                ExprKind::Local(bound.unwrap_or(local).clone())
            }
            ExprKind::Comprehension { body, clauses } => {
                let depth = self.bound.len();
                let clauses = clauses.iter().map(|clause| self.clause(clause, expr)).collect();
                let body = self.expr(body);
                self.bound.truncate(depth);
                ExprKind::Comprehension { body, clauses: with_plain_tests(clauses) }
            }
            _ => {
                let new = expr.try_map(&mut |child| Some(self.expr(child)));
                return new.unwrap_or_else(|| expr.clone());
            }
        };
        Expr::new(kind, expr.ty.clone(), expr.span)
    }

    fn clause(&mut self, clause: &Clause, whole: &Expr) -> Clause {
        let inner = self.expr(clause.expr());
        match clause {
            Clause::Condition(_) => Clause::Condition(inner),
            Clause::Generator(pattern, _) => Clause::Generator(self.bind(pattern, whole), inner),
            Clause::Letting(pattern, _) => Clause::Letting(self.bind(pattern, whole), inner),
        }
    }

    fn bind(&mut self, pattern: &Pattern, whole: &Expr) -> Pattern {
        let mut parts = |parts: &[Pattern]| {
            let part = |part: &Pattern| match part {
                Pattern::Bind(local) if !is_used(local, whole) => Pattern::Ignore,
                _ => self.bind(part, whole),
            };
            parts.iter().map(part).collect()
        };
        match pattern {
            Pattern::Ignore => Pattern::Ignore,
            Pattern::Tuple(fields) => Pattern::Tuple(parts(fields)),
            Pattern::Matrix(entries) => Pattern::Matrix(parts(entries)),
            Pattern::Set(members) => Pattern::Set(parts(members)),
            Pattern::Bind(local) => {
                let name = unused_name(&local.name, |name| self.is_taken(name));
                self.bound.push(Local { name, ..local.clone() });
                Pattern::Bind(self.bound[self.bound.len() - 1].clone())
            }
        }
    }

    fn is_taken(&self, name: &Name) -> bool {
        let has_it = |it: &Binding| matches!(it, Binding::Enum(members) if members.contains(name));
        self.bound.iter().any(|bound| bound.name == *name)
            || self.instance.spec.lookup(name).is_some()
            || self.instance.bindings.iter().any(has_it)
    }
}

fn is_used(local: &Local, whole: &Expr) -> bool {
    whole.any(&mut |it| matches!(&it.kind, ExprKind::Local(used) if used.id == local.id))
}

/// In `[... | b, i : D]` the `b` would be bound afresh, so it is tested as `b = true`.
fn with_plain_tests(mut clauses: Vec<Clause>) -> Vec<Clause> {
    let last = clauses.iter().rposition(|it| matches!(it, Clause::Generator(..))).unwrap_or(0);
    for clause in &mut clauses[..last] {
        if let Clause::Condition(test) = clause
            && matches!(
                test.kind,
                ExprKind::Local(_) | ExprKind::Constant(_) | ExprKind::Decision(_)
            )
        {
            *test = known::compare(Comparison::Equal, test.clone(), known::scalar(&Type::Bool, 1));
        }
    }
    clauses
}
