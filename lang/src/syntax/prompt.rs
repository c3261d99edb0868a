//! What an editor or prompt asks about half-typed text. Any text will do.

use std::ops::Range;

use super::parser::{Parser, split_statements};
use super::token::{Lexeme, Token};
use super::vocabulary::{is_attribute, is_builtin};
use crate::source::FileId;

/// What a piece of text is, for colouring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    /// A word that builds a domain, or an attribute.
    Domain,
    Builtin,
    Name,
    /// A number, `true` or `false`.
    Literal,
    Operator,
    Punctuation,
    Comment,
    Invalid,
}

/// The class of each token and comment, in order.
pub fn highlight(text: &str) -> Vec<(Range<usize>, TokenClass)> {
    let (_, lexed) = Parser::new(text, FileId::default());
    let token = |at: usize| lexed.lexemes.get(at).map_or(Token::Invalid, |lexeme| lexeme.token);
    let mut in_attributes = vec![];
    let mut classes = vec![];
    for (at, lexeme) in lexed.lexemes.iter().enumerate() {
        let (previous, word) = (token(at.wrapping_sub(1)), &text[lexeme.bytes()]);
        let starts_attribute =
            in_attributes.last() == Some(&true) && (previous.opens() || previous == Token::Comma);
        let class = match lexeme.token {
            Token::Name if starts_attribute && is_attribute(word) => TokenClass::Domain,
            Token::Name if token(at + 1) == Token::Open && is_builtin(word) => TokenClass::Builtin,
            token => class_of(token),
        };
        if lexeme.token.opens() {
            in_attributes.push(lexeme.token == Token::OpenAttributes || previous.is_constructor());
        } else if lexeme.token.closes() {
            in_attributes.pop();
        }
        classes.push((lexeme.bytes(), class));
    }
    classes.extend(lexed.comments.iter().map(|comment| (comment.bytes(), TokenClass::Comment)));
    classes.retain(|(bytes, _)| !bytes.is_empty());
    classes.sort_by_key(|(bytes, _)| bytes.start);
    classes
}

fn class_of(token: Token) -> TokenClass {
    use Token::*;
    match token {
        Name => TokenClass::Name,
        Number | Truth(_) => TokenClass::Literal,
        Operator(_) | Bang | Bar | Arrow | MapsTo | DrawnFrom | DotDot => TokenClass::Operator,
        Bool | Int | Indexed | By | Of | From | Multiplicity | Partners | To | New | Type
        | Enum | Size => TokenClass::Domain,
        Quantifier(_) | That | On | Be | Domain => TokenClass::Keyword,
        Invalid => TokenClass::Invalid,
        _ if token.is_constructor() => TokenClass::Domain,
        _ if token.starts_statement() => TokenClass::Keyword,
        _ => TokenClass::Punctuation,
    }
}

/// Whether the text opens with a statement's keyword, and so is no expression.
pub fn starts_statement(text: &str) -> bool {
    let (_, lexed) = Parser::new(text, FileId::default());
    lexed.lexemes.first().is_some_and(|first| first.token.starts_statement())
}

/// Whether the text is right so far but needs more, or ends in a comma that promises more.
pub fn is_incomplete(text: &str) -> bool {
    let (mut parser, lexed) = Parser::new(text, FileId::default());
    let is_open = |comment: &Lexeme| {
        text[comment.bytes()].strip_prefix("/*").is_some_and(|inside| !inside.ends_with("*/"))
    };
    let needs_more = |last: &[Lexeme]| match parser.run(last) {
        Ok(_) => last.last().is_some_and(|lexeme| lexeme.token == Token::Comma),
        Err((at, _)) => at == last.len(),
    };
    lexed.comments.last().is_some_and(is_open)
        || split_statements(&lexed.lexemes).pop().is_some_and(needs_more)
}
