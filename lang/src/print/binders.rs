//! Writes patterns, comprehensions and quantifiers.

use itertools::Itertools;

use super::literal::tuple;
use super::spelling::folding;
use super::{Precedence, Printed, Printer};
use crate::spec::{Clause, Expr, ExprKind, Fold, Op, Pattern, Type};

/// The part of a quantifier before its dot.
struct Head<'e> {
    patterns: Vec<String>,
    source: String,
    guards: Vec<&'e Expr>,
}

impl Printer<'_> {
    pub fn pattern(&self, pattern: &Pattern) -> String {
        let each = |parts: &[Pattern]| parts.iter().map(|part| self.pattern(part)).collect_vec();
        match pattern {
            Pattern::Bind(local) => self
                .renamed
                .get(local)
                .map_or_else(|| local.name.to_string(), |name| name.text.clone()),
            Pattern::Ignore => "_".into(),
            Pattern::Tuple(parts) => tuple(&each(parts)),
            Pattern::Matrix(parts) => format!("[{}]", each(parts).join(", ")),
            Pattern::Set(parts) => format!("{{{}}}", each(parts).join(", ")),
        }
    }

    /// `i : D` or `x in s`, as it follows a quantifier.
    pub(crate) fn binder(&self, pattern: &Pattern, source: &Expr) -> String {
        format!("{} {}", self.pattern(pattern), self.quantified_over(pattern, source))
    }

    /// `i : D` or `x <- s`, as it stands in a comprehension.
    pub(crate) fn generator(&self, pattern: &Pattern, source: &Expr) -> String {
        let source = match (subsets_of(pattern, source), &shown(source).kind) {
            (_, ExprKind::Domain(domain)) => format!(": {}", self.domain(domain)),
            (Some(set), _) => format!("<- powerSet({})", self.expr(set).text),
            _ => format!("<- {}", self.expr(source).text),
        };
        format!("{} {source}", self.pattern(pattern))
    }

    fn quantified_over(&self, pattern: &Pattern, source: &Expr) -> String {
        match (subsets_of(pattern, source), &shown(source).kind) {
            (_, ExprKind::Domain(domain)) => format!(": {}", self.domain(domain)),
            (Some(set), _) => format!("subsetEq {}", self.operand(set, Precedence::Sum)),
            (_, ExprKind::Apply(Op::SubsetsOfSize, operands))
                if operands[0].ty.member() == Some(Type::Int) =>
            {
                let (set, size) =
                    (self.operand(&operands[0], Precedence::Sum), self.expr(&operands[1]));
                format!(": set (size {}) of int subsetEq {set}", size.text)
            }
            _ => format!("in {}", self.operand(source, Precedence::Sum)),
        }
    }

    pub(super) fn comprehension(&self, body: &Expr, clauses: &[Clause]) -> String {
        let mut clauses = clauses.iter().map(|clause| match clause {
            Clause::Generator(pattern, source) => self.generator(pattern, source),
            Clause::Condition(condition) => self.expr(condition).text,
            Clause::Letting(pattern, meaning) => {
                format!("letting {} be {}", self.pattern(pattern), self.expr(meaning).text)
            }
        });
        format!("[{} | {}]", self.expr(body).text, clauses.join(", "))
    }

    /// A fold over a comprehension, if quantifiers can say the same.
    pub(super) fn quantifier(&self, fold: Fold, source: &Expr) -> Option<Printed> {
        let ExprKind::Comprehension { body, clauses } = &source.kind else { return None };
        let heads = self.heads(clauses)?;
        // Nested, an undefined inner source of an `exists` would fail only its own branch.
        let quantifier = folding(fold).2.filter(|_| fold != Fold::Or || heads.len() == 1)?;
        let word = quantifier.spelling().ascii;
        let mut heads = heads.iter().map(|Head { patterns, source, guards }| {
            let guard = match guards[..] {
                [] => String::new(),
                [only] => format!(", {}", self.operand(only, Precedence::Implication)),
                _ => format!(
                    ", {}",
                    guards.iter().map(|guard| self.operand(guard, Precedence::And)).join(" /\\ ")
                ),
            };
            format!("{word} {} {source}{guard} . ", patterns.join(", "))
        });
        Some(Printed::new(heads.join("") + &self.expr(body).text, Precedence::Quantifier))
    }

    fn heads<'e>(&self, clauses: &'e [Clause]) -> Option<Vec<Head<'e>>> {
        let mut heads: Vec<Head> = vec![];
        for clause in clauses {
            match clause {
                Clause::Generator(pattern, source) => {
                    let (source, pattern) =
                        (self.quantified_over(pattern, source), self.pattern(pattern));
                    match heads.last_mut() {
                        Some(last) if last.source == source && last.guards.is_empty() => {
                            last.patterns.push(pattern)
                        }
                        _ => heads.push(Head { patterns: vec![pattern], source, guards: vec![] }),
                    }
                }
                Clause::Condition(guard) => heads.last_mut()?.guards.push(guard),
                Clause::Letting(..) => return None,
            }
        }
        (!heads.is_empty()).then_some(heads)
    }
}

pub(super) fn shown(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Computed { shown: inner, .. } => shown(inner),
        _ => expr,
    }
}

/// The set whose subsets the pattern ranges over, if it does.
fn subsets_of<'e>(pattern: &Pattern, source: &'e Expr) -> Option<&'e Expr> {
    match (&shown(source).kind, pattern) {
        (ExprKind::Apply(Op::PowerSet, set), _)
        | (ExprKind::Apply(Op::SubsetsOfSize, set), Pattern::Set(_)) => set.first(),
        _ => None,
    }
}
