//! Typed expressions.

use std::ops::Deref;
use std::sync::Arc;

use super::{DeclId, DomainExpr, Name, Op, Type};
use crate::source::Span;
use crate::value::Value;

/// A shared, immutable expression. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Expr(Arc<Node>);

#[derive(Debug)]
pub struct Node {
    pub kind: ExprKind,
    pub ty: Type,
    /// Empty for an expression that refinement made up.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A literal, or an enum member.
    Value(Value),
    /// A `given`, or a `letting` with no decision variable in it.
    Constant(DeclId),
    /// A `find`, or a `letting` that depends on one.
    Decision(DeclId),
    Local(Local),
    Apply(Op, Vec<Expr>),
    /// Undefined unless the index domain has as many values as there are entries.
    Matrix {
        entries: Vec<Expr>,
        index: Option<DomainExpr>,
    },
    /// A list. A quantifier is an [`Op::Fold`] over one.
    Comprehension {
        body: Expr,
        clauses: Vec<Clause>,
    },
    /// The set of a domain's values, which is not listed until something needs that. It may be
    /// infinite under `In`, `Restrict`, `Min` or `Max`. Only a scalar domain may depend on
    /// decision variables.
    Domain(DomainExpr),
    /// Means `value` and prints as `shown`: refinement computes each constant once.
    Computed {
        value: Value,
        shown: Expr,
    },
}

/// A name bound by a clause. Binders that are nested in each other have different numbers, and
/// numbers are small enough to index a vector.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    pub id: usize,
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub enum Clause {
    /// Visits what [`Type::member`] describes: a matrix in index order, all else in ascending order.
    Generator(Pattern, Expr),
    Condition(Expr),
    Letting(Pattern, Expr),
}

/// A value that does not fit its pattern is skipped.
#[derive(Clone, Debug)]
pub enum Pattern {
    Bind(Local),
    Ignore,
    Tuple(Vec<Pattern>),
    /// Fits a matrix with exactly so many entries.
    Matrix(Vec<Pattern>),
    /// Fits a set with exactly so many members, taken in ascending order.
    Set(Vec<Pattern>),
}

impl Deref for Expr {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Self {
        Self(Arc::new(Node { kind, ty, span }))
    }

    /// The expressions directly inside this one, clauses before their body.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Apply(_, operands) => operands.iter().collect(),
            ExprKind::Matrix { entries, index } => {
                entries.iter().chain(index.iter().flat_map(DomainExpr::expressions)).collect()
            }
            ExprKind::Comprehension { body, clauses } => {
                clauses.iter().map(Clause::expr).chain([body]).collect()
            }
            ExprKind::Domain(domain) => domain.expressions(),
            _ => vec![],
        }
    }

    /// The locals that it uses and does not bind.
    pub(crate) fn free_locals(&self) -> Vec<&Local> {
        if let ExprKind::Local(local) = &self.kind {
            return vec![local];
        }
        let mut free: Vec<_> = self.children().into_iter().flat_map(Expr::free_locals).collect();
        if let ExprKind::Comprehension { clauses, .. } = &self.kind {
            for bound in clauses.iter().filter_map(Clause::pattern).flat_map(Pattern::locals) {
                free.retain(|local| local.id != bound.id);
            }
        }
        free.sort_by_key(|local| local.id);
        free.dedup_by_key(|local| local.id);
        free
    }

    /// Tells it from every other expression for as long as a clone of it is kept.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether `test` holds of this expression or of any inside it.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }
}

impl Clause {
    pub fn expr(&self) -> &Expr {
        match self {
            Clause::Generator(_, expr) | Clause::Condition(expr) | Clause::Letting(_, expr) => expr,
        }
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Clause::Generator(pattern, _) | Clause::Letting(pattern, _) => Some(pattern),
            Clause::Condition(_) => None,
        }
    }
}

impl Pattern {
    /// The pattern for that field, if this one takes a tuple apart.
    pub(crate) fn field(&self, number: usize) -> Option<&Pattern> {
        match self {
            Pattern::Tuple(fields) => fields.get(number),
            _ => None,
        }
    }

    /// The names that it binds, left to right.
    pub fn locals(&self) -> Vec<&Local> {
        match self {
            Pattern::Bind(local) => vec![local],
            Pattern::Ignore => vec![],
            Pattern::Tuple(parts) | Pattern::Matrix(parts) | Pattern::Set(parts) => {
                parts.iter().flat_map(Pattern::locals).collect()
            }
        }
    }
}
