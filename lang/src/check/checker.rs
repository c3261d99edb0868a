//! The state of checking one declaration, constraint or value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use super::faults::{Checked, fail};
use super::names::Names;
use super::nodes::mention;
use super::value_file::{Supply, ValueFile};
use crate::diagnostic::Diagnostic;

use crate::spec::{Clause, DeclId, DomainExpr, Expr, ExprKind, Local, Name, Pattern, Spec, Type};
use crate::syntax::token::Dialect;

pub(super) struct Checker<'a> {
    pub(super) spec: &'a Spec,
    pub(super) names: &'a Names,
    pub(super) dialect: Dialect,
    /// Set while checking the value of a parameter, or of a variable in a solution.
    pub(super) supply: Option<Supply<'a>>,
    /// The bound names in scope, innermost last, each with what it stands for.
    pub(super) bound: Vec<(Name, Expr)>,
    /// Whether this is the definition of a built-in, which sees none of the user's names.
    pub(super) in_definition: bool,
    /// The locals whose values depend on a decision variable.
    pub(super) decided: FxHashSet<usize>,
    /// The domain that a local's values lie in, where one is known.
    pub(super) local_domains: FxHashMap<usize, DomainExpr>,
    /// The local `find`s, and their constraints, that no Boolean has taken in yet.
    pub(super) pending: Vec<Clause>,
    pub(super) warnings: Vec<Diagnostic>,
    locals_made: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(spec: &'a Spec, names: &'a Names) -> Self {
        Self {
            spec,
            names,
            dialect: Dialect::Essence,
            supply: None,
            bound: vec![],
            in_definition: false,
            decided: FxHashSet::default(),
            local_domains: FxHashMap::default(),
            pending: vec![],
            warnings: vec![],
            locals_made: 0,
        }
    }

    pub(super) fn for_value(scope: &'a Scope, target: DeclId, file: Option<&'a ValueFile>) -> Self {
        let dialect = file.map_or(Dialect::Essence, ValueFile::dialect);
        let supply = Some(Supply::new(target, file));
        Self { dialect, supply, ..Self::new(scope.spec, &scope.names) }
    }

    pub(super) fn is_prime(&self) -> bool {
        self.dialect == Dialect::Prime
    }

    /// Runs `job`, and then forgets the names that it bound.
    pub(super) fn scoped<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = job(self);
        self.bound.truncate(outer);
        result
    }

    /// Runs `job` with new locals numbered from `next`, which then follows the last of them.
    pub(super) fn numbering_from<T>(
        mut self,
        next: &mut usize,
        job: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.locals_made = *next;
        let result = job(&mut self);
        *next = self.locals_made;
        result
    }

    pub(super) fn new_local(&mut self, name: Name, ty: Type) -> Local {
        self.locals_made += 1;
        Local { id: self.locals_made - 1, name, ty }
    }

    /// A generator over `source` that the user did not write, and the member that it yields.
    pub(super) fn each(&mut self, source: &Expr) -> (Clause, Expr) {
        let name = format!("e{}", self.locals_made + 1).into();
        let local = self.new_local(name, source.ty.member().unwrap_or(Type::Any));
        if self.decision_in(source).is_some() {
            self.decided.insert(local.id);
        }
        let member = mention(&local, source.span);
        (Clause::Generator(Pattern::Bind(local), source.clone()), member)
    }

    /// The first name in `expr` whose value the solver decides.
    pub(super) fn decision_in(&self, expr: &Expr) -> Option<Expr> {
        let mut found = None;
        expr.any(&mut |inner| {
            let is_decided = match &inner.kind {
                ExprKind::Local(local) => self.decided.contains(&local.id),
                kind => matches!(kind, ExprKind::Decision(_)),
            };
            found = is_decided.then(|| inner.clone());
            is_decided
        });
        found
    }

    /// Refuses a decision variable in `expr`, which is (part of) `what`.
    pub(super) fn require_constant(&self, expr: &Expr, what: &str, advice: &str) -> Checked<()> {
        let Some(found) = self.decision_in(expr) else { return Ok(()) };
        let error = Diagnostic::error(format!("{what} cannot depend on a decision variable"));
        let error = match found.kind {
            ExprKind::Decision(id) => error
                .at(found.span, "the solver decides this")
                .at(self.spec.declaration(id).span, "declared here"),
            _ => error.at(found.span, "this ranges over values that the solver decides"),
        };
        fail(error.help(advice))
    }
}
