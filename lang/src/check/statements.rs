//! Builds a spec statement by statement. A fault spoils only its own declaration or constraint.

use rustc_hash::FxHashMap;

use super::builtins::flattened;
use super::checker::Checker;
use super::coercion::advise;
use super::declarations::Nesting;
use super::faults::{Checked, Faults, about, all, alternatives, fail, suggest};
use super::names::Names;
use super::nodes::fold;
use super::types::{dimensions, is_ordered, with_member};
use crate::diagnostic::Diagnostic;
use crate::instance::Instance;
use crate::source::{FileId, Sources, Span};
use crate::spec::{
    Clause, DeclId, DeclarationKind, Direction, Expr, ExprKind, Fold, Objective, Requirement, Spec,
    Type,
};
use crate::syntax::token::Dialect;
use crate::syntax::tree::{self, File, Statement, StatementKind, Word};
use crate::syntax::{MAX_ERRORS, parse_file};

const HEURISTICS: [&str; 7] = ["static", "sdf", "conflict", "srf", "ldf", "wdeg", "domoverwdeg"];

#[derive(Default)]
pub(super) struct SpecBuilder<'a> {
    pub(super) spec: Spec,
    pub(super) names: Names,
    pub(super) dialect: Dialect,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) alias_depths: FxHashMap<DeclId, Nesting>,
    warnings: Vec<Diagnostic>,
    instance: Option<&'a Instance>,
    /// The statements of which a spec has at most one.
    singles: Vec<(&'static str, Span)>,
}

impl<'a> SpecBuilder<'a> {
    pub(super) fn new(instance: Option<&'a Instance>) -> Self {
        Self { instance, ..Self::default() }
    }

    pub(super) fn build(
        mut self,
        sources: &Sources,
        files: &[FileId],
    ) -> Result<(Spec, Vec<Diagnostic>), Vec<Diagnostic>> {
        let parsed = all(files.iter().map(|file| parse_file(sources, *file).map_err(Faults)))?;
        parsed.iter().for_each(|file| self.file(file));
        let checker = Checker::new(&self.spec, &self.names);
        for (id, domain) in self.spec.finds() {
            let message = format!("the domain of `{}` is infinite", self.spec.declaration(id).name);
            self.errors
                .extend(checker.require_finite(domain, &message).err().unwrap_or_default().0);
        }
        match self.errors.is_empty() {
            true => Ok((self.spec, self.warnings)),
            false => Err(Faults(self.errors).into()),
        }
    }

    fn file(&mut self, file: &File) {
        self.dialect = file.dialect;
        if let Some(instance) = self.instance {
            self.names.learn_members(&self.spec, instance);
        }
        for word in file.statements.iter().rev().flat_map(Statement::declared_words) {
            self.names.written.insert(word.name.clone(), word.span);
        }
        for (position, statement) in file.statements.iter().enumerate() {
            if self.errors.len() < MAX_ERRORS {
                self.statement(statement, position == 0);
            }
        }
    }

    /// Runs `job` on the spec so far, and keeps what it reports.
    pub(super) fn check<T>(&mut self, job: impl FnOnce(&mut Checker) -> Checked<T>) -> Option<T> {
        if self.errors.len() >= MAX_ERRORS {
            return None;
        }
        let mut checker = Checker::new(&self.spec, &self.names);
        checker.dialect = self.dialect;
        let result = job(&mut checker);
        self.warnings.append(&mut checker.warnings);
        result.map_err(|faults| self.errors.extend(faults.0)).ok()
    }

    fn statement(&mut self, statement: &Statement, is_first: bool) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Language { name, .. } => {
                self.errors.extend(check_header(name, is_first, span))
            }
            StatementKind::Given(all) => all.iter().for_each(|declaration| self.given(declaration)),
            StatementKind::Find(all) => all.iter().for_each(|declaration| self.find(declaration)),
            StatementKind::Letting(all) => {
                all.iter().for_each(|declaration| self.letting(declaration))
            }
            StatementKind::Where(items) => items.iter().for_each(|item| self.requirement(item)),
            StatementKind::SuchThat(items) => items.iter().for_each(|item| self.constraint(item)),
            StatementKind::Objective(direction, written) => {
                self.at_most_one("objective", span);
                self.spec.objective = self.check(|checker| checker.objective(*direction, written));
            }
            // A SAT solver chooses its own order, so these two are checked and have no effect.
            StatementKind::Branching(order) => {
                self.at_most_one("`branching on`", span);
                self.check(|checker| checker.search_order(order));
            }
            StatementKind::Heuristic(word) => {
                self.at_most_one("`heuristic`", span);
                if !HEURISTICS.contains(&&*word.name) {
                    let error = Diagnostic::error(format!("unknown heuristic `{}`", word.name));
                    let error =
                        error.at(word.span, format!("expected {}", alternatives(HEURISTICS)));
                    self.errors.push(suggest(error, &word.name, HEURISTICS));
                }
            }
        }
    }

    fn at_most_one(&mut self, what: &'static str, span: Span) {
        if let Some((_, first)) = self.singles.iter().find(|(seen, _)| *seen == what) {
            let error = Diagnostic::error(format!("a spec has at most one {what}"));
            let error = error.at(span, "this is the second").at(*first, "the first is here");
            self.errors.push(match what {
                "objective" => {
                    error.help("`minimising (a, b)` puts `a` first and breaks ties by `b`")
                }
                _ => error,
            });
        }
        self.singles.push((what, span));
    }

    fn requirement(&mut self, written: &tree::Expr) {
        let condition = self.check(|checker| {
            let condition = checker.condition(written)?;
            checker.require_constant(
                &condition,
                "a `where` condition",
                "write it under `such that`",
            )?;
            Ok(condition)
        });
        let after = self.spec.declarations.len();
        self.spec.requirements.extend(condition.map(|condition| Requirement { condition, after }));
    }

    fn constraint(&mut self, written: &tree::Expr) {
        match self.check(|checker| Ok(checker.narrowed_find(written))).flatten() {
            Some((id, domain)) => self.spec.declarations[id.0].kind = DeclarationKind::Find(domain),
            None => {
                let constraint = self
                    .check(|checker| checker.condition(written).map(|it| checker.at_top_level(it)));
                self.spec.constraints.extend(constraint);
            }
        }
    }
}

pub(super) fn check_header(name: &Word, is_first: bool, span: Span) -> Option<Diagnostic> {
    if !name.name.trim_end_matches('\'').eq_ignore_ascii_case("essence") {
        let error = Diagnostic::error(format!("unknown language `{}`", name.name));
        return Some(error.at(name.span, "expected `Essence` or `Essence'`"));
    }
    (!is_first).then(|| Diagnostic::error("`language` must come first in its file").at(span, ""))
}

impl Checker<'_> {
    /// An item of `such that` or `where`: a Boolean, or a matrix of them that must all hold.
    pub(super) fn condition(&mut self, written: &tree::Expr) -> Checked<Expr> {
        let (expr, span) = (self.closed(written, &Type::Any)?, written.span);
        match dimensions(&expr.ty) {
            (0, Type::Bool | Type::Any) => self.fit(expr, &Type::Bool),
            (count, Type::Bool | Type::Any) => {
                let listed = if count > 1 { flattened(&expr, count - 1, span)? } else { expr };
                let listed = self.fit(listed.clone(), &with_member(&listed.ty, Type::Bool))?;
                Ok(fold(Fold::And, listed, span))
            }
            _ => {
                let error =
                    about(format!("a constraint must be a Boolean, found `{}`", expr.ty), [&expr]);
                fail(advise(error, &expr.ty, &Type::Bool))
            }
        }
    }

    fn objective(&mut self, direction: Direction, written: &tree::Expr) -> Checked<Objective> {
        let expr = self.infer(written)?;
        let expr = self.absorb(
            0,
            expr,
            if direction == Direction::Minimising { Fold::Min } else { Fold::Max },
        );
        if !is_objective(&expr.ty) {
            let error =
                about(format!("an objective needs an ordered type, found `{}`", expr.ty), [&expr]);
            return fail(match expr.ty.member() {
                Some(_) => error
                    .help("`|c|` is the size of a collection, and `sum x in c . ...` adds over it"),
                None => error.note(
                    "integers, enums and Booleans are ordered, and so are tuples and lists of them",
                ),
            });
        }
        if let ExprKind::Comprehension { clauses, .. } = &expr.kind {
            for clause in clauses.iter().filter(|clause| !matches!(clause, Clause::Letting(..))) {
                if !matches!(clause.expr().ty, Type::Matrix { .. }) {
                    self.require_constant(
                        clause.expr(),
                        "the length of an objective",
                        "add its entries up with `sum`",
                    )?;
                }
            }
        }
        let expr = if expr.ty == Type::Any { self.number(expr)? } else { expr };
        Ok(Objective { direction, expr })
    }

    /// Its items may differ in type.
    fn search_order(&mut self, order: &tree::Expr) -> Checked<()> {
        match &order.kind {
            tree::ExprKind::Matrix(items) => {
                all(items.iter().map(|item| self.search_order(item))).map(drop)
            }
            _ => self.infer(order).map(drop),
        }
    }
}

fn is_objective(ty: &Type) -> bool {
    match ty {
        Type::Tuple(parts) => parts.iter().all(is_objective),
        Type::Matrix { entry, .. } => is_objective(entry),
        _ => is_ordered(ty),
    }
}
