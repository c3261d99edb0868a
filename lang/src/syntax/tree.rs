//! The syntax tree: what was written, brackets and notation included, with no name resolved.
//!
//! Invariant: no tree is deeper than [`super::MAX_DEPTH`], so any walk over one may recurse.

use super::token::{Aggregate, Collection, Dialect, Operator, Quantifier};
use crate::source::Span;
use crate::spec::{Direction, Name};

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub(crate) dialect: Dialect,
    pub(crate) statements: Vec<Statement>,
    pub(crate) comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub(crate) name: Name,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Language { name: Word, version: Vec<Word> },
    Given(Vec<Declaration>),
    Find(Vec<Declaration>),
    Letting(Vec<Declaration>),
    Where(Vec<Expr>),
    SuchThat(Vec<Expr>),
    Objective(Direction, Expr),
    Branching(Expr),
    Heuristic(Word),
}

/// Some names, and what is said of them all.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) names: Vec<Word>,
    pub(crate) definition: Definition,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Definition {
    /// `: D`, after `given` or `find`.
    Within(Domain),
    /// `new type enum`, or the paper's `enum(...)`.
    GivenEnum {
        short: bool,
    },
    Value {
        domain: Option<Domain>,
        value: Expr,
    },
    Domain(Domain),
    Enum(Vec<Word>),
    Unnamed(Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
    pub(super) depth: u16,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Bool(bool),
    Int(i64),
    Tagged(i64, Name),
    Name(Name),
    Bracketed(Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Factorial(Box<Expr>),
    Bars(Box<Expr>),
    /// Operators of one level, which associate to the left.
    Chain(Box<Expr>, Vec<Link>),
    Call(Box<Expr>, Vec<Expr>),
    Index(Box<Expr>, Vec<Expr>),
    /// `a --> b`, only as an argument.
    Maplet(Box<Expr>, Box<Expr>),
    /// `a..b`, only as an item of a domain, index, set or attribute.
    Range(Option<Box<Expr>>, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    Set(Vec<Expr>),
    Matrix(Vec<Expr>),
    Aggregate(Aggregate, Vec<(Word, Expr)>),
    /// `[body | items]`, or in braces.
    Comprehension {
        body: Box<Expr>,
        items: Vec<Item>,
        braces: bool,
    },
    /// A matrix literal or comprehension that ends in `; D`.
    Indexed(Box<Expr>, Box<Domain>),
    Quantified(Quantifier, Vec<Item>, Box<Expr>),
    Domain(Box<Domain>),
    Annotated(Box<Expr>, Box<Domain>),
    /// `{e @ statements}`.
    Local(Box<Expr>, Vec<Statement>),
}

/// An operator and the operand to its right.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) operator: Operator,
    pub(crate) span: Span,
    pub(crate) operand: Expr,
}

/// What stands between two commas of a quantifier or comprehension. Patterns are still
/// expressions, since only the names in scope tell `b ∈ B` the binder from `b ∈ B` the guard.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    Plain(Expr),
    /// `x : D`, and the paper's `x : D ⊆ S`.
    Within(Expr, Domain, Option<Link>),
    DrawnFrom(Expr, Expr),
    Letting(Expr, Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub(crate) kind: DomainKind,
    pub(crate) span: Span,
    pub(super) depth: u16,
}

#[derive(Clone, Debug)]
pub(crate) enum DomainKind {
    /// With its ranges, if it has brackets.
    Scalar(Scalar, Option<Vec<Expr>>),
    Bracketed(Box<Domain>),
    Tuple(Vec<Domain>),
    /// `A × B`: the columns of a relation, and elsewhere a tuple.
    Product(Vec<Domain>),
    Aggregate(Aggregate, Vec<(Word, Option<Domain>)>),
    Matrix(Vec<Domain>, Box<Domain>),
    /// `from` is whether that word stands for `of`.
    Collection {
        kind: Collection,
        attributes: Vec<Attribute>,
        from: bool,
        member: Box<Domain>,
    },
    /// `keyword` is false for the paper's `A → B`.
    Function {
        attributes: Vec<Attribute>,
        from: Box<Domain>,
        to: Box<Domain>,
        keyword: bool,
    },
    /// `short` is true for the paper's `rel A × B`.
    Relation {
        attributes: Vec<Attribute>,
        columns: Vec<Domain>,
        short: bool,
    },
    /// The `union`, `intersect` and `-` of Essence'.
    Combined(Box<Domain>, Operator, Box<Domain>),
    /// A set in braces, which Essence' takes for the domain of its members.
    Members(Box<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) enum Scalar {
    Bool,
    Int,
    Tagged(Name),
    Named(Word),
}

/// `multiplicity` and `partners` have several values, and the other attributes at most one.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) word: Word,
    pub(crate) values: Vec<Expr>,
    pub(crate) span: Span,
}

impl Statement {
    /// The names that it declares, with the members of its enums.
    pub(crate) fn declared_words(&self) -> Vec<&Word> {
        use StatementKind::{Find, Given, Letting};
        let (Given(all) | Find(all) | Letting(all)) = &self.kind else { return vec![] };
        let mut words = vec![];
        for declaration in all {
            words.extend(&declaration.names);
            if let Definition::Enum(members) = &declaration.definition {
                words.extend(members);
            }
        }
        words
    }
}

impl Expr {
    pub(crate) fn name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn unbracketed(&self) -> &Expr {
        match &self.kind {
            ExprKind::Bracketed(inner) => inner.unbracketed(),
            _ => self,
        }
    }

    /// Whether it would take in an operator that followed it.
    pub(crate) fn ends_in_quantifier(&self) -> bool {
        match &self.kind {
            ExprKind::Not(last) | ExprKind::Negate(last) => last.ends_in_quantifier(),
            ExprKind::Chain(_, links) => {
                links.last().is_some_and(|last| last.operand.ends_in_quantifier())
            }
            kind => matches!(kind, ExprKind::Quantified(..)),
        }
    }

    /// Its left operand and the rest, if it has just one operator.
    pub(crate) fn binary(&self) -> Option<(&Expr, &Link)> {
        match &self.kind {
            ExprKind::Chain(left, links) if links.len() == 1 => Some((left, &links[0])),
            _ => None,
        }
    }

    /// Its pattern and source, if it has the shape of `x in s` or `t subsetEq s`.
    pub(crate) fn generator(&self) -> Option<(&Expr, &Link)> {
        self.binary().filter(|(pattern, link)| {
            matches!(link.operator, Operator::In | Operator::Subset | Operator::SubsetEq)
                && pattern.pattern_names().is_some()
        })
    }

    /// The names that it would bind, if it has the shape of a pattern.
    pub(crate) fn pattern_names(&self) -> Option<Vec<&Name>> {
        match &self.unbracketed().kind {
            ExprKind::Name(name) => Some(vec![name]),
            _ => {
                let parts = self.unbracketed().pattern_parts()?.iter().map(Expr::pattern_names);
                Some(parts.collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }

    /// The parts of a tuple, set or matrix literal.
    pub(crate) fn pattern_parts(&self) -> Option<&[Expr]> {
        match &self.kind {
            ExprKind::Tuple(parts) | ExprKind::Set(parts) | ExprKind::Matrix(parts) => Some(parts),
            ExprKind::Call(callee, parts) if callee.name().is_some_and(|it| &**it == "tuple") => {
                Some(parts)
            }
            _ => None,
        }
    }
}

impl Domain {
    pub(crate) fn unbracketed(&self) -> &Domain {
        match &self.kind {
            DomainKind::Bracketed(inner) => inner.unbracketed(),
            _ => self,
        }
    }
}

impl Item {
    pub(crate) fn span(&self) -> Span {
        match self {
            Item::Plain(expr) => expr.span,
            Item::Within(pattern, domain, None) => pattern.span.to(domain.span),
            Item::Within(pattern, _, Some(Link { operand: last, .. }))
            | Item::DrawnFrom(pattern, last)
            | Item::Letting(pattern, last) => pattern.span.to(last.span),
        }
    }
}

/// What one run of the grammar reads.
pub(crate) enum Unit {
    Statement(Statement),
    Expr(Expr),
}
