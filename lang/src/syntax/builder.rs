//! Makes the nodes of the syntax tree for the grammar, and enforces the cap on their depth.

use std::ops::Range;

use super::lexer::plain;
use super::precedence::nesting;
use super::token::{Dialect, Operator};
use super::tree::*;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

pub(crate) const MAX_DEPTH: usize = 256;

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this is nested more than {MAX_DEPTH} levels deep"))
        .at(Span { end: span.start, ..span }, "the nesting starts here")
        .help("flatten it, or name some of its parts with `letting`")
}

pub(crate) struct Builder<'a> {
    pub(super) text: &'a str,
    pub(super) file: FileId,
    pub(super) dialect: Dialect,
    /// The place that every node claims, if the text is ours and not the user's.
    pub(super) standing_for: Option<Span>,
    /// The first fault in the current statement that the grammar itself does not catch.
    pub(super) error: Option<Diagnostic>,
}

impl Builder<'_> {
    pub(super) fn span(&self, bytes: Range<usize>) -> Span {
        self.standing_for.unwrap_or(Span::new(self.file, bytes))
    }

    pub(super) fn report(&mut self, error: Diagnostic) {
        self.error.get_or_insert(error);
    }

    pub(super) fn word(&self, bytes: Range<usize>) -> Word {
        Word { name: plain(&self.text[bytes.clone()]).into(), span: self.span(bytes) }
    }

    pub(super) fn number(&mut self, bytes: Range<usize>) -> i64 {
        self.text[bytes.clone()].parse().unwrap_or_else(|_| {
            let limit = format!("the largest integer is {}", i64::MAX);
            self.report(Diagnostic::error("this number is too large").at(self.span(bytes), limit));
            0
        })
    }

    pub(super) fn expr(&mut self, kind: ExprKind, span: Span) -> Expr {
        let depth = expr_depth(&kind);
        if depth > MAX_DEPTH + 1 {
            self.report(too_deep(span));
            return Expr { kind: ExprKind::Int(0), span, depth: 0 };
        }
        Expr { kind, span, depth: depth as u16 }
    }

    pub(super) fn domain(&mut self, kind: DomainKind, span: Span) -> Domain {
        let depth = domain_depth(&kind);
        if depth > MAX_DEPTH + 1 {
            self.report(too_deep(span));
            return Domain { kind: DomainKind::Tuple(vec![]), span, depth: 0 };
        }
        Domain { kind, span, depth: depth as u16 }
    }

    /// In `matrix indexed by [I] of A union B` the union is of the entries.
    pub(super) fn combined(&mut self, left: Domain, operator: Operator, right: Domain) -> Domain {
        let span = left.span.to(right.span);
        let kind = match left.kind {
            DomainKind::Matrix(indices, entry) => {
                DomainKind::Matrix(indices, Box::new(self.combined(*entry, operator, right)))
            }
            _ => DomainKind::Combined(Box::new(left), operator, Box::new(right)),
        };
        self.domain(kind, span)
    }
}

/// The columns that `A × B`, `(A × B)` or a lone `A` stands for after `rel`.
pub(super) fn columns(domain: Domain) -> Vec<Domain> {
    match domain.kind {
        DomainKind::Product(columns) => columns,
        DomainKind::Bracketed(inner) => columns(*inner),
        _ => vec![domain],
    }
}

fn deepest<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> u16 {
    exprs.into_iter().map(|expr| expr.depth).max().unwrap_or(0)
}

fn deepest_domain<'a>(domains: impl IntoIterator<Item = &'a Domain>) -> u16 {
    domains.into_iter().map(|domain| domain.depth).max().unwrap_or(0)
}

fn expr_depth(kind: &ExprKind) -> usize {
    use ExprKind::*;
    let below = match kind {
        Bool(_) | Int(_) | Tagged(..) | Name(_) => 0,
        // The brackets round an operation are part of it, not a further level.
        Bracketed(inner) if matches!(inner.kind, Chain(..) | Quantified(..)) => inner.depth - 1,
        Bracketed(inner) | Not(inner) | Negate(inner) | Factorial(inner) | Bars(inner) => {
            inner.depth
        }
        Chain(first, links) => {
            let operands = links.iter().map(|link| &link.operand).chain([&**first]);
            return usize::from(deepest(operands)) + nesting(links);
        }
        Call(first, rest) | Index(first, rest) => first.depth.max(deepest(rest)),
        Maplet(from, to) => from.depth.max(to.depth),
        Range(low, high) => deepest(low.iter().chain(high).map(Box::as_ref)),
        Tuple(parts) | Set(parts) | Matrix(parts) => deepest(parts),
        Aggregate(_, fields) => deepest(fields.iter().map(|(_, value)| value)),
        Comprehension { body, items, .. } | Quantified(_, items, body) => {
            items.iter().map(item_depth).fold(body.depth, u16::max)
        }
        Domain(domain) => domain.depth,
        Indexed(inner, domain) => return inner.depth.max(domain.depth + 1).into(),
        Annotated(inner, domain) => inner.depth.max(domain.depth),
        Local(value, statements) => {
            statements.iter().map(statement_depth).fold(value.depth, u16::max)
        }
    };
    usize::from(below) + 1
}

fn item_depth(item: &Item) -> u16 {
    match item {
        Item::Plain(expr) => expr.depth,
        Item::Within(pattern, domain, source) => {
            domain.depth.max(deepest(source.iter().map(|link| &link.operand).chain([pattern])))
        }
        Item::DrawnFrom(pattern, value) | Item::Letting(pattern, value) => {
            deepest([pattern, value])
        }
    }
}

fn statement_depth(statement: &Statement) -> u16 {
    use StatementKind::*;
    let definition_depth = |declaration: &Declaration| match &declaration.definition {
        Definition::Within(domain) | Definition::Domain(domain) => domain.depth,
        Definition::Value { domain, value } => value.depth.max(deepest_domain(domain)),
        Definition::Unnamed(size) => size.depth,
        Definition::GivenEnum { .. } | Definition::Enum(_) => 0,
    };
    match &statement.kind {
        Given(all) | Find(all) | Letting(all) => all.iter().map(definition_depth).fold(0, u16::max),
        Where(items) | SuchThat(items) => deepest(items),
        Objective(_, expr) | Branching(expr) => expr.depth,
        Language { .. } | Heuristic(_) => 0,
    }
}

fn domain_depth(kind: &DomainKind) -> usize {
    use DomainKind::*;
    let values = |attributes: &[Attribute]| deepest(attributes.iter().flat_map(|it| &it.values));
    let below = match kind {
        Scalar(_, ranges) => deepest(ranges.iter().flatten()),
        Bracketed(inner) => inner.depth,
        Tuple(parts) | Product(parts) => deepest_domain(parts),
        Aggregate(_, fields) => deepest_domain(fields.iter().flat_map(|(_, domain)| domain)),
        Matrix(indices, entry) => {
            return usize::from(entry.depth.max(deepest_domain(indices))) + indices.len();
        }
        Collection { attributes, member, .. } => member.depth.max(values(attributes)),
        Function { attributes, from, to, .. } => from.depth.max(to.depth).max(values(attributes)),
        Relation { attributes, columns, .. } => deepest_domain(columns).max(values(attributes)),
        Combined(left, _, right) => left.depth.max(right.depth),
        Members(set) => set.depth,
    };
    usize::from(below) + 1
}
