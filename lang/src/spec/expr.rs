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

    /// The names that its text binds, in any quantifier or comprehension.
    pub fn bound_names(&self) -> Vec<&Name> {
        let inner = self.graph_call().map_or_else(|| self.children(), |call| call.written());
        let mut names: Vec<_> = inner.into_iter().flat_map(Expr::bound_names).collect();
        if let ExprKind::Comprehension { clauses, .. } = &self.kind {
            let locals = clauses.iter().filter_map(Clause::pattern).flat_map(Pattern::locals);
            names.extend(locals.map(|local| &local.name));
        }
        names
    }

    /// The same with each direct child replaced, or `None` if `replace` refuses one.
    pub(crate) fn try_map(&self, replace: &mut impl FnMut(&Expr) -> Option<Expr>) -> Option<Expr> {
        let kind = match &self.kind {
            ExprKind::Apply(op, operands) => {
                ExprKind::Apply(op.clone(), operands.iter().map(replace).collect::<Option<_>>()?)
            }
            ExprKind::Matrix { entries, index } => ExprKind::Matrix {
                entries: entries.iter().map(&mut *replace).collect::<Option<_>>()?,
                index: match index {
                    Some(index) => Some(index.try_map(replace)?),
                    None => None,
                },
            },
            ExprKind::Comprehension { body, clauses } => {
                let clause = |clause: &Clause| Some(clause.with_expr(replace(clause.expr())?));
                let clauses = clauses.iter().map(clause).collect::<Option<_>>()?;
                ExprKind::Comprehension { body: replace(body)?, clauses }
            }
            ExprKind::Domain(domain) => ExprKind::Domain(domain.try_map(replace)?),
            _ => return Some(self.clone()),
        };
        Some(Expr::new(kind, self.ty.clone(), self.span))
    }

    pub(crate) fn replacing(&self, local: &Local, with: &Expr) -> Expr {
        match &self.kind {
            ExprKind::Local(used) if used.id == local.id => with.clone(),
            _ => self
                .try_map(&mut |it| Some(it.replacing(local, with)))
                .unwrap_or_else(|| self.clone()),
        }
    }

    /// A comprehension that binds `new` where this one binds `old`.
    pub(crate) fn rebinding(&self, old: &Local, new: &Local) -> Expr {
        let used = Expr::new(ExprKind::Local(new.clone()), new.ty.clone(), Span::default());
        let mut kind = self.replacing(old, &used).kind.clone();
        if let ExprKind::Comprehension { clauses, .. } = &mut kind {
            for clause in clauses {
                if let Clause::Generator(pattern, _) | Clause::Letting(pattern, _) = clause {
                    pattern.rebind(old, new);
                }
            }
        }
        Expr::new(kind, self.ty.clone(), self.span)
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

    pub(crate) fn with_expr(&self, expr: Expr) -> Clause {
        match self {
            Clause::Generator(pattern, _) => Clause::Generator(pattern.clone(), expr),
            Clause::Letting(pattern, _) => Clause::Letting(pattern.clone(), expr),
            Clause::Condition(_) => Clause::Condition(expr),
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

    fn rebind(&mut self, old: &Local, new: &Local) {
        match self {
            Pattern::Bind(local) if local.id == old.id => *local = new.clone(),
            Pattern::Bind(_) | Pattern::Ignore => {}
            Pattern::Tuple(parts) | Pattern::Matrix(parts) | Pattern::Set(parts) => {
                parts.iter_mut().for_each(|part| part.rebind(old, new))
            }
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
