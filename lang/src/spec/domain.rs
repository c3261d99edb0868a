//! Domains as the spec writes them, with their bounds still expressions.

use std::sync::Arc;

use super::{AttributeKind, DeclId, Expr, Type};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct DomainExpr {
    /// The type of its values, which also gives the constructor of a compound domain.
    pub ty: Type,
    pub span: Span,
    pub kind: Arc<DomainKind>,
}

#[derive(Clone, Debug)]
pub enum DomainKind {
    /// Every value of a scalar type.
    Whole,
    /// A `letting` of a domain.
    Named(DeclId),
    /// The union of some ranges of a scalar type. With none, it is empty.
    Ranges(Vec<RangeExpr>),
    /// The members of a set, multiset or list of scalars.
    Members(Expr),
    /// `parts` follow [`Type::parts`]. An `rpartition` has the attribute `Regular`.
    Compound { attributes: Vec<Attribute>, parts: Vec<DomainExpr> },
}

#[derive(Clone, Debug)]
pub enum RangeExpr {
    Single(Expr),
    Between(Option<Expr>, Option<Expr>),
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub kind: AttributeKind,
    pub value: Option<Expr>,
    pub span: Span,
}

impl DomainExpr {
    pub fn new(kind: DomainKind, ty: Type, span: Span) -> Self {
        Self { ty, span, kind: Arc::new(kind) }
    }

    /// Whether it is written `tree of V`: a set of edges that has the attribute `Connex`.
    pub fn is_tree(&self) -> bool {
        let DomainKind::Compound { attributes, .. } = &*self.kind else { return false };
        matches!(self.ty, Type::Set(_))
            && attributes.iter().any(|it| it.kind == AttributeKind::Connex)
    }

    /// The same domain with each expression in it replaced, or `None` if `replace` refuses one.
    pub(crate) fn try_map(&self, replace: &mut impl FnMut(&Expr) -> Option<Expr>) -> Option<Self> {
        fn optional(
            expr: &Option<Expr>,
            replace: &mut impl FnMut(&Expr) -> Option<Expr>,
        ) -> Option<Option<Expr>> {
            expr.as_ref().map_or(Some(None), |expr| replace(expr).map(Some))
        }
        let kind = match &*self.kind {
            DomainKind::Whole | DomainKind::Named(_) => return Some(self.clone()),
            DomainKind::Members(members) => DomainKind::Members(replace(members)?),
            DomainKind::Ranges(ranges) => {
                let ranges = ranges.iter().map(|range| match range {
                    RangeExpr::Single(value) => replace(value).map(RangeExpr::Single),
                    RangeExpr::Between(low, high) => {
                        Some(RangeExpr::Between(optional(low, replace)?, optional(high, replace)?))
                    }
                });
                DomainKind::Ranges(ranges.collect::<Option<_>>()?)
            }
            DomainKind::Compound { attributes, parts } => {
                let attributes = attributes
                    .iter()
                    .map(|old| Some(Attribute { value: optional(&old.value, replace)?, ..*old }))
                    .collect::<Option<_>>()?;
                let parts = parts.iter().map(|part| part.try_map(replace));
                DomainKind::Compound { attributes, parts: parts.collect::<Option<_>>()? }
            }
        };
        Some(Self::new(kind, self.ty.clone(), self.span))
    }

    /// The expressions written in this domain, however deep. Named domains are not opened.
    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        match &*self.kind {
            DomainKind::Whole | DomainKind::Named(_) => vec![],
            DomainKind::Members(members) => vec![members],
            DomainKind::Ranges(ranges) => ranges
                .iter()
                .flat_map(|range| match range {
                    RangeExpr::Single(value) => [Some(value), None],
                    RangeExpr::Between(low, high) => [low.as_ref(), high.as_ref()],
                })
                .flatten()
                .collect(),
            DomainKind::Compound { attributes, parts } => attributes
                .iter()
                .filter_map(|attribute| attribute.value.as_ref())
                .chain(parts.iter().flat_map(DomainExpr::expressions))
                .collect(),
        }
    }
}
