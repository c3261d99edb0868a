//! What only the checker can tell about a text, and Conjure needs to have spelt out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graphs;
use crate::check::check_spec;
use crate::source::{FileId, Sources, Span};
use crate::spec::{Clause, DeclarationKind, Expr, ExprKind, Name, Op};

#[derive(Default)]
pub(super) struct Readings {
    /// The Booleans that count as numbers with no `toInt` written.
    pub(super) counted: FxHashSet<Span>,
    /// The items of quantifiers and comprehensions that test, and do not bind.
    pub(super) tests: FxHashSet<Span>,
    pub(super) declared: FxHashSet<Name>,
    /// The definition of each operator on a graph, written out for its operands.
    pub(super) definitions: FxHashMap<Span, String>,
    /// For each declared name that holds trees, the statement that says so. There are none if a
    /// tree stands where no statement can speak of it.
    pub(super) tree_laws: FxHashMap<Name, String>,
}

impl Readings {
    /// `None` if the text is not a well-typed spec.
    pub(super) fn of(sources: &Sources, file: FileId) -> Option<Self> {
        let (spec, _) = check_spec(sources, &[file]).ok()?;
        let declared = spec.declarations.iter().flat_map(|declaration| match &declaration.kind {
            DeclarationKind::Given(domain)
            | DeclarationKind::Find(domain)
            | DeclarationKind::Domain(domain) => domain.expressions(),
            DeclarationKind::Constant(expr)
            | DeclarationKind::Alias(expr)
            | DeclarationKind::Unnamed { size: expr } => {
                vec![expr]
            }
            _ => vec![],
        });
        let required = spec.requirements.iter().map(|requirement| &requirement.condition);
        let objective = spec.objective.iter().map(|objective| &objective.expr);
        let names = spec.declarations.iter().map(|declaration| declaration.name.clone());
        let mut readings = Self { declared: names.collect(), ..Self::default() };
        let roots: Vec<_> =
            declared.chain(required).chain(&spec.constraints).chain(objective).collect();
        for root in &roots {
            readings.visit(root, Span::default());
            root.any(&mut |expr| {
                let text = expr
                    .graph_call()
                    .map(|call| graphs::definition(&spec, call, sources.text(file)));
                readings.definitions.extend(text.map(|text| (expr.span, text)));
                false
            });
        }
        readings.tree_laws = graphs::tree_statements(&spec, &roots);
        Some(readings)
    }

    /// A node with its parent's span was made by the checker, and has no text of its own.
    fn visit(&mut self, expr: &Expr, parent: Span) {
        match &expr.kind {
            ExprKind::Apply(Op::ToInt, operand)
                if operand[0].span == expr.span && expr.span != parent =>
            {
                self.counted.insert(expr.span);
            }
            ExprKind::Comprehension { clauses, .. } => {
                let tests = clauses.iter().filter(|clause| matches!(clause, Clause::Condition(_)));
                self.tests.extend(tests.map(|test| test.expr().span));
            }
            _ => {}
        }
        expr.children().into_iter().for_each(|child| self.visit(child, expr.span));
    }
}
