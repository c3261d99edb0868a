//! Every way to spell each token.

use super::token::{Aggregate, Collection, Operator, Quantifier, Token};
use crate::spec::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::spec::Direction;

/// Conjure's spelling comes first, then the paper's if it has its own, then any others.
const OPERATORS: &[(Operator, &[&str])] = &[
    (Operator::Power, &["**", "^"]),
    (Operator::Times, &["*", "*", "×", "·", "⋅", "∗"]),
    (Operator::Divide, &["/", "/", "÷", "∕"]),
    (Operator::Modulo, &["%"]),
    (Operator::Intersect, &["intersect", "∩"]),
    (Operator::Plus, &["+"]),
    (Operator::Minus, &["-", "-", "−", "–", "—", "‐", "‑", "‒", "∖"]),
    (Operator::Union, &["union", "∪"]),
    (Operator::In, &["in", "∈", "∊"]),
    (Operator::NotIn, &["∉"]),
    (Operator::Compare(Equal), &["="]),
    (Operator::Compare(NotEqual), &["!=", "≠", "=\u{338}", "\u{338}="]),
    (Operator::Compare(Less), &["<"]),
    (Operator::Compare(LessEqual), &["<=", "≤", "⩽"]),
    (Operator::Compare(Greater), &[">"]),
    (Operator::Compare(GreaterEqual), &[">=", "≥", "⩾"]),
    (Operator::Lex(Less), &["<lex"]),
    (Operator::Lex(LessEqual), &["<=lex", "≤lex"]),
    (Operator::Lex(Greater), &[">lex"]),
    (Operator::Lex(GreaterEqual), &[">=lex", "≥lex"]),
    (Operator::Dot(Less), &[".<"]),
    (Operator::Dot(LessEqual), &[".<="]),
    (Operator::Dot(Greater), &[".>"]),
    (Operator::Dot(GreaterEqual), &[".>="]),
    (Operator::Tilde(Less), &["~<"]),
    (Operator::Tilde(LessEqual), &["~<="]),
    (Operator::Tilde(Greater), &["~>"]),
    (Operator::Tilde(GreaterEqual), &["~>="]),
    (Operator::Subset, &["subset", "⊂", "⊊"]),
    (Operator::SubsetEq, &["subsetEq", "⊆"]),
    (Operator::Supset, &["supset", "⊃", "⊋"]),
    (Operator::SupsetEq, &["supsetEq", "⊇"]),
    (Operator::Subsequence, &["subsequence"]),
    (Operator::Substring, &["substring"]),
    (Operator::And, &["/\\", "∧"]),
    (Operator::Or, &["\\/", "∨"]),
    (Operator::Implies, &["->", "⟹", "⇒", "=>", "=⇒"]),
    (Operator::Iff, &["<->", "⟺", "⇔", "↔", "<=>", "⇐⇒"]),
];

const QUANTIFIERS: &[(Quantifier, &[&str])] = &[
    (Quantifier::ForAll, &["forAll", "∀", "forall"]),
    (Quantifier::Exists, &["exists", "∃"]),
    (Quantifier::Sum, &["sum", "∑"]),
    (Quantifier::Product, &["product", "∏"]),
];

/// The other tokens that their spelling alone identifies. These win over the tables above.
const FIXED: &[(Token, &[&str])] = &[
    (Token::Truth(true), &["true"]),
    (Token::Truth(false), &["false"]),
    (Token::Given, &["given"]),
    (Token::Find, &["find"]),
    (Token::Letting, &["letting"]),
    (Token::Where, &["where"]),
    (Token::Such, &["such"]),
    (Token::Objective(Direction::Minimising), &["minimising", "minimizing"]),
    (Token::Objective(Direction::Maximising), &["maximising", "maximizing"]),
    (Token::Be, &["be"]),
    (Token::Of, &["of"]),
    (Token::Bool, &["bool"]),
    (Token::Int, &["int"]),
    (Token::Collection(Collection::Set), &["set"]),
    (Token::Collection(Collection::MSet), &["mset"]),
    (Token::Collection(Collection::Sequence), &["sequence"]),
    (Token::Collection(Collection::Partition), &["partition"]),
    (Token::Collection(Collection::RegularPartition), &["rpartition"]),
    (Token::Collection(Collection::Permutation), &["permutation"]),
    (Token::Aggregate(Aggregate::Record), &["record"]),
    (Token::Aggregate(Aggregate::Variant), &["variant"]),
    (Token::Tuple, &["tuple"]),
    (Token::Matrix, &["matrix"]),
    (Token::Function, &["function"]),
    (Token::Relation, &["relation"]),
    (Token::Rel, &["rel"]),
    (Token::Open, &["("]),
    (Token::Close, &[")"]),
    (Token::OpenSquare, &["["]),
    (Token::CloseSquare, &["]"]),
    (Token::OpenBrace, &["{"]),
    (Token::CloseBrace, &["}"]),
    (Token::OpenAngle, &["⟨", "\u{2329}", "\u{3008}"]),
    (Token::CloseAngle, &["⟩", "\u{232A}", "\u{3009}"]),
    (Token::Comma, &[","]),
    (Token::Semicolon, &[";"]),
    (Token::Colon, &[":", "∶"]),
    (Token::Dot, &[".", "•"]),
    (Token::DotDot, &["..", "‥"]),
    (Token::Ellipsis, &["...", "…"]),
    (Token::Bar, &["|", "∣"]),
    (Token::Bang, &["!", "¬"]),
    (Token::At, &["@"]),
    (Token::Backtick, &["`"]),
    (Token::Arrow, &["->", "→"]),
    (Token::MapsTo, &["-->", "↦", "⟶", "−→"]),
    (Token::DrawnFrom, &["<-", "←"]),
];

/// These are names, unless `of` follows.
const GRAPHS: &[(Collection, &str)] =
    &[(Collection::Graph, "graph"), (Collection::Digraph, "digraph"), (Collection::Tree, "tree")];

/// Every spelling with its token. Of two equal spellings the later one counts.
pub(super) fn spellings() -> impl Iterator<Item = (&'static str, Token)> {
    let operators = OPERATORS.iter().map(|&(it, texts)| (Token::Operator(it), texts));
    let quantifiers = QUANTIFIERS.iter().map(|&(it, texts)| (Token::Quantifier(it), texts));
    let all = operators.chain(quantifiers).chain(FIXED.iter().copied());
    all.flat_map(|(token, texts)| texts.iter().map(move |&text| (text, token)))
}

/// Conjure's spelling and the paper's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    pub(crate) ascii: &'static str,
    pub(crate) unicode: &'static str,
}

fn spelling<T: PartialEq>(table: &[(T, &[&'static str])], item: T) -> Spelling {
    let texts = table.iter().find(|row| row.0 == item).map_or(&[""][..], |row| row.1);
    Spelling { ascii: texts[0], unicode: texts.get(1).unwrap_or(&texts[0]) }
}

impl Operator {
    pub(crate) fn spelling(self) -> Spelling {
        spelling(OPERATORS, self)
    }
}

impl Quantifier {
    pub(crate) fn spelling(self) -> Spelling {
        spelling(QUANTIFIERS, self)
    }
}

impl Collection {
    pub(crate) fn keyword(self) -> &'static str {
        let graph = GRAPHS.iter().find(|row| row.0 == self);
        graph.map_or_else(|| spelling(FIXED, Token::Collection(self)).ascii, |row| row.1)
    }

    pub(super) fn of_graphs(word: &str) -> Option<Self> {
        GRAPHS.iter().find(|row| row.1 == word).map(|row| row.0)
    }
}

impl Aggregate {
    pub(crate) fn keyword(self) -> &'static str {
        spelling(FIXED, Token::Aggregate(self)).ascii
    }
}
