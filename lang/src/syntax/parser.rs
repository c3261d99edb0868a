//! Runs the grammar over a text, one statement at a time, so that an error spoils only its own.

use lalrpop_util::ParseError;

use super::builder::Builder;
use super::context::{dialect_of, settle};
use super::errors::Failure;
use super::grammar::UnitParser;
use super::lexer::{Lexed, lex};
use super::token::{Lexeme, Token};
use super::tree::{Expr, File, Unit};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};

/// Past this many, more errors are only noise.
pub(crate) const MAX_ERRORS: usize = 20;

pub(super) struct Parser<'a> {
    builder: Builder<'a>,
    errors: Vec<Diagnostic>,
}

pub(crate) fn parse_file(sources: &Sources, file: FileId) -> Result<File, Vec<Diagnostic>> {
    let (mut parser, lexed) = Parser::new(sources.text(file), file);
    let mut statements = vec![];
    for lexemes in split_statements(&lexed.lexemes) {
        if parser.errors.len() >= MAX_ERRORS {
            break;
        }
        if let Some(refusal) = parser.failure(lexemes, 0).dominance() {
            parser.errors.push(refusal);
        } else if !lexemes[0].token.starts_statement() && lexemes[0].token != Token::Invalid {
            parser.errors.push(parser.failure(lexemes, 0).not_a_statement());
        } else if let Some(Unit::Statement(statement)) = parser.unit(lexemes) {
            statements.push(statement);
        }
    }
    let comments = lexed.comments.iter().map(|comment| Span::new(file, comment.bytes())).collect();
    let dialect = parser.builder.dialect;
    parser.finish(Some(File { dialect, statements, comments }))
}

/// Reads a text that is one expression. `boolean` is whether it must be a Boolean.
pub(crate) fn parse_expression(
    sources: &Sources,
    file: FileId,
    boolean: bool,
) -> Result<Expr, Vec<Diagnostic>> {
    let (mut parser, lexed) = Parser::new(sources.text(file), file);
    let expr = parser.expression(&lexed.lexemes);
    let expr = expr.map(|expr| if boolean { parser.builder.boolean(expr) } else { expr });
    parser.finish(expr)
}

/// Reads the definition of a built-in. Each node takes the place of the call, `span`.
pub(crate) fn parse_definition(text: &str, span: Span) -> Result<Expr, Vec<Diagnostic>> {
    let (mut parser, lexed) = Parser::new(text, span.file);
    parser.builder.standing_for = Some(span);
    let expr = parser.expression(&lexed.lexemes);
    parser.finish(expr)
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, file: FileId) -> (Self, Lexed) {
        let mut lexed = lex(text, file);
        let dialect = dialect_of(text, &lexed.lexemes);
        lexed.lexemes = settle(text, &lexed.lexemes);
        let builder = Builder { text, file, dialect, standing_for: None, error: None };
        (Self { builder, errors: std::mem::take(&mut lexed.errors) }, lexed)
    }

    fn failure<'b>(&'b self, lexemes: &'b [Lexeme], at: usize) -> Failure<'b> {
        Failure { text: self.builder.text, file: self.builder.file, lexemes, at }
    }

    /// What the tokens make, or else the position of the first that does not fit and what would.
    pub(super) fn run(&mut self, lexemes: &[Lexeme]) -> Result<Unit, (usize, Vec<String>)> {
        let mut taken = 0;
        let tokens = lexemes.iter().inspect(|_| taken += 1);
        let tokens = tokens.map(|it| (it.start as usize, it.token, it.end as usize));
        UnitParser::new().parse(&mut self.builder, tokens).map_err(|error| match error {
            ParseError::UnrecognizedEof { expected, .. } => (lexemes.len(), expected),
            ParseError::UnrecognizedToken { expected, .. } => (taken - 1, expected),
            _ => (taken - 1, vec![]),
        })
    }

    fn unit(&mut self, lexemes: &[Lexeme]) -> Option<Unit> {
        let result = self.run(lexemes);
        self.errors.extend(self.builder.error.take());
        match result {
            Ok(unit) => return Some(unit),
            // The lexer has already said what is wrong with an invalid token.
            Err((at, _)) if lexemes.get(at).is_some_and(|it| it.token == Token::Invalid) => {}
            Err((at, expected)) => {
                let could_end = at < lexemes.len() && self.run(&lexemes[..at]).is_ok();
                self.builder.error = None;
                self.errors.push(self.failure(lexemes, at).explain(&expected, could_end));
            }
        }
        None
    }

    fn expression(&mut self, lexemes: &[Lexeme]) -> Option<Expr> {
        if lexemes.first().is_none_or(|first| first.token.starts_statement()) {
            self.errors.push(self.failure(lexemes, 0).not_an_expression());
            return None;
        }
        match self.unit(lexemes)? {
            Unit::Expr(expr) => Some(expr),
            Unit::Statement(_) => None,
        }
    }

    fn finish<T>(mut self, result: Option<T>) -> Result<T, Vec<Diagnostic>> {
        self.errors.extend(self.builder.error);
        self.errors.sort_by_key(|error| error.labels.first().map(|label| label.span));
        result.filter(|_| self.errors.is_empty()).ok_or(self.errors)
    }
}

/// Cuts before each statement keyword, but for the `letting` of a comprehension and those after `@`.
pub(super) fn split_statements(lexemes: &[Lexeme]) -> Vec<&[Lexeme]> {
    let mut statements = vec![];
    let (mut start, mut depth) = (0, 0usize);
    let mut local_depths = vec![];
    for (at, lexeme) in lexemes.iter().enumerate() {
        let token = lexeme.token;
        if token.opens() {
            depth += 1;
        } else if token.closes() {
            local_depths.pop_if(|local| *local == depth);
            depth = depth.saturating_sub(1);
        } else if token == Token::At && depth > 0 {
            local_depths.push(depth);
        } else if token.starts_statement() && local_depths.is_empty() && at > 0 {
            let is_item = matches!(lexemes[at - 1].token, Token::Comma | Token::Bar);
            if !(token == Token::Letting && is_item && depth > 0) {
                statements.push(&lexemes[start..at]);
                (start, depth) = (at, 0);
            }
        }
    }
    statements.extend(Some(&lexemes[start..]).filter(|last| !last.is_empty()));
    statements
}
