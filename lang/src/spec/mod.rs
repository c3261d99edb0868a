//! The typed specification: what the checker makes of a syntax tree.
//!
//! Invariant: names are resolved, and every operator has operands of the types that [`Op`] lists.
//! The two notations, and all that is only shorthand, are gone.

mod domain;
mod expr;
mod graph;
mod op;

pub use domain::{Attribute, DomainExpr, DomainKind, RangeExpr};
pub use expr::{Clause, Expr, ExprKind, Local, Node, Pattern};
pub use graph::{GraphCall, GraphOp};
pub use op::{Comparison, Fold, Op};

use crate::source::Span;
pub use crate::types::{AttributeKind, DeclId, Field, Name, NewType, Type};

#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// In source order. Each mentions only earlier ones, but for the attributes of a `find`.
    pub declarations: Vec<Declaration>,
    /// The Boolean items of the `where` statements.
    pub requirements: Vec<Requirement>,
    /// The Boolean items of the `such that` statements.
    pub constraints: Vec<Expr>,
    pub objective: Option<Objective>,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    /// Where the name is declared.
    pub span: Span,
    /// The type of the value or, for a domain or new type, of its members.
    pub ty: Type,
    pub kind: DeclarationKind,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Given(DomainExpr),
    /// An integer that Essence' reads off a later `given` matrix: the first or last index of
    /// one of its dimensions, counted from 0.
    GivenBound {
        matrix: DeclId,
        dimension: usize,
        upper: bool,
    },
    GivenEnum,
    Find(DomainExpr),
    /// A `letting` with no decision variable in it.
    Constant(Expr),
    /// A `letting` that depends on a decision variable.
    Alias(Expr),
    Domain(DomainExpr),
    Enum(Vec<Name>),
    Unnamed {
        size: Expr,
    },
}

#[derive(Clone, Debug)]
pub struct Requirement {
    pub condition: Expr,
    /// How many declarations precede it. Later ones may rely on it.
    pub after: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimising,
    Maximising,
}

/// An integer, enum or Boolean, or a tuple or fixed-length list of those in dictionary order.
#[derive(Clone, Debug)]
pub struct Objective {
    pub direction: Direction,
    pub expr: Expr,
}

impl Spec {
    pub fn declaration(&self, id: DeclId) -> &Declaration {
        &self.declarations[id.0]
    }

    pub fn lookup(&self, name: &str) -> Option<DeclId> {
        self.declarations.iter().position(|declared| &*declared.name == name).map(DeclId)
    }

    /// The domain itself, not a name for it.
    pub fn opened<'d>(&'d self, mut domain: &'d DomainExpr) -> &'d DomainExpr {
        while let DomainKind::Named(id) = *domain.kind
            && let DeclarationKind::Domain(named) = &self.declaration(id).kind
        {
            domain = named;
        }
        domain
    }

    /// Whether the domain is `tree of V`, or is built from one.
    pub(crate) fn has_tree(&self, domain: &DomainExpr) -> bool {
        let domain = self.opened(domain);
        let DomainKind::Compound { parts, .. } = &*domain.kind else { return false };
        domain.is_tree() || parts.iter().any(|part| self.has_tree(part))
    }

    /// The decision variables, in order.
    pub fn finds(&self) -> impl Iterator<Item = (DeclId, &DomainExpr)> {
        self.declarations.iter().enumerate().filter_map(|(i, declared)| match &declared.kind {
            DeclarationKind::Find(domain) => Some((DeclId(i), domain)),
            _ => None,
        })
    }
}
