//! The tokens.

use std::ops::Range;

use crate::spec::{Comparison, Direction};

/// Essence' differs from Essence in a few rules. A file's header says which it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Essence,
    Prime,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Power,
    Times,
    Divide,
    Modulo,
    Intersect,
    Plus,
    Minus,
    Union,
    In,
    NotIn,
    Compare(Comparison),
    Lex(Comparison),
    Dot(Comparison),
    Tilde(Comparison),
    Subset,
    SubsetEq,
    Supset,
    SupsetEq,
    Subsequence,
    Substring,
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    ForAll,
    Exists,
    Sum,
    Product,
}

/// The constructors that take one domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    Set,
    MSet,
    Sequence,
    Partition,
    RegularPartition,
    Permutation,
    Graph,
    Digraph,
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Record,
    Variant,
}

/// A token holds no text: its place in the source gives that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name,
    Number,
    Truth(bool),
    Operator(Operator),
    Quantifier(Quantifier),

    Language,
    Given,
    Find,
    Letting,
    Where,
    Such,
    That,
    Objective(Direction),
    Branching,
    On,
    Heuristic,
    Be,
    Domain,
    New,
    Type,
    Enum,
    Size,

    Bool,
    Int,
    Collection(Collection),
    Aggregate(Aggregate),
    Tuple,
    Matrix,
    Function,
    Relation,
    Rel,
    Indexed,
    By,
    Of,
    From,
    Multiplicity,
    Partners,
    To,

    Open,
    Close,
    /// The bracket before the attributes of a function or `rel`.
    OpenAttributes,
    OpenSquare,
    CloseSquare,
    OpenBrace,
    CloseBrace,
    OpenAngle,
    CloseAngle,
    Comma,
    Semicolon,
    Colon,
    /// The colon of `int:T` and `3:T`.
    TagColon,
    /// The colon between an expression and its type.
    TypeColon,
    Dot,
    DotDot,
    Ellipsis,
    Bar,
    Bang,
    At,
    Backtick,
    /// Implication in an expression, a function in a domain.
    Arrow,
    MapsTo,
    DrawnFrom,
    Comment,
    Invalid,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme {
    pub(super) token: Token,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Lexeme {
    pub(super) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Token {
    pub(super) fn opens(self) -> bool {
        use Token::*;
        matches!(self, Open | OpenAttributes | OpenSquare | OpenBrace | OpenAngle)
    }

    pub(super) fn closes(self) -> bool {
        matches!(self, Token::Close | Token::CloseSquare | Token::CloseBrace | Token::CloseAngle)
    }

    pub(super) fn starts_statement(self) -> bool {
        use Token::*;
        matches!(
            self,
            Language | Given | Find | Letting | Where | Such | Objective(_) | Branching | Heuristic
        )
    }

    /// Whether it builds a domain. Where no domain can stand, such a word is a plain name.
    pub(super) fn is_constructor(self) -> bool {
        use Token::*;
        matches!(self, Collection(_) | Aggregate(_) | Tuple | Matrix | Function | Relation | Rel)
    }
}
