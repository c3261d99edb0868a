//! Says in words why a run of tokens does not parse, and what was probably meant.

use itertools::Itertools;

use super::token::{Lexeme, Operator, Token};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::{FileId, Span};

const STATEMENTS: [&str; 6] = ["given", "find", "letting", "where", "minimising", "maximising"];

/// Terminals that many others come with, and the phrase for them all.
const PHRASES: &[(&str, &str, &[&str])] = &[
    (
        "quantifier",
        "an expression",
        &[
            "name",
            "number",
            "true",
            "int",
            "(",
            "[",
            "{",
            "⟨",
            "|",
            "!",
            "-",
            "`",
            "..",
            "letting",
            "language",
            "given",
            "find",
            "where",
            "such",
            "minimising",
            "branching",
            "heuristic",
        ],
    ),
    ("bool", "a domain", &["name", "int", "(", "⟨", "{"]),
    (
        "operator",
        "an operator",
        &[
            "**",
            "*",
            "-",
            "union",
            "intersect",
            "in",
            "subset",
            "subsetEq",
            "=",
            "<",
            ">",
            "->",
            "(",
            "[",
            "!",
            "{",
            "⟨",
        ],
    ),
    ("multiplicity", "an attribute", &["name", "partners"]),
    ("name", "a name", &[]),
    ("number", "a number", &[]),
];

/// Terminals that may often come next and are seldom what is missing, the least likely first.
#[rustfmt::skip]
const SELDOM: [&[&str]; 3] = [
    &["set", "record", "tuple", "matrix", "function", "relation", "rel", "tag:", "type:", "attributes(",
      "union", "intersect", "-", "->", "subset", "subsetEq", "@", "⟨", "<", "enum", "*", "in", ";"],
    &["("],
    &["-->"],
];

/// A statement or expression, and the position of the token in it that does not fit.
pub(super) struct Failure<'a> {
    pub(super) text: &'a str,
    pub(super) file: FileId,
    pub(super) lexemes: &'a [Lexeme],
    pub(super) at: usize,
}

impl Failure<'_> {
    fn token(&self, at: usize) -> Option<Token> {
        self.lexemes.get(at).map(|lexeme| lexeme.token)
    }

    fn word(&self, at: usize) -> &str {
        self.lexemes.get(at).map_or("", |lexeme| &self.text[lexeme.bytes()])
    }

    fn span(&self, at: usize) -> Span {
        Span::new(self.file, self.lexemes.get(at).map_or(0..0, |lexeme| lexeme.bytes()))
    }

    pub(super) fn not_an_expression(&self) -> Diagnostic {
        let found = if self.lexemes.is_empty() { "nothing" } else { "a statement" };
        Diagnostic::error(format!("expected an expression, found {found}")).at(self.span(0), "")
    }

    /// The error for a dominance statement, which other tools add to the language.
    pub(super) fn dominance(&self) -> Option<Diagnostic> {
        let follows_operand = |at: usize| {
            let before = self.token(at.wrapping_sub(1));
            before.is_none_or(|it| {
                it.closes()
                    || matches!(
                        it,
                        Token::Name | Token::Number | Token::Truth(_) | Token::Bool | Token::Int
                    )
            })
        };
        let start = (0..self.lexemes.len()).find(|&at| {
            let word = (self.word(at), self.word(at + 1));
            matches!(
                word,
                ("dominance", "relation")
                    | ("dominance_relation" | "dominanceRelation" | "incomparability_function", _)
            ) && follows_operand(at)
        })?;
        let error =
            Diagnostic::error("dominance relations are not supported").at(self.span(start), "");
        Some(error.help("`minimising (a, b)` ranks solutions by `a`, and then by `b`"))
    }

    pub(super) fn not_a_statement(&self) -> Diagnostic {
        let error = Diagnostic::error(format!("expected a statement, found `{}`", self.word(0)))
            .at(self.span(0), "");
        match self.misspelt_statement(0) {
            Some(advice) => error.help(advice),
            None => error.note(
                "a statement starts with `given`, `letting`, `where`, `find`, `such that`, \
                 `minimising` or `maximising`",
            ),
        }
    }

    /// `could_end` is whether the tokens before the failure are complete in themselves.
    pub(super) fn explain(&self, expected: &[String], could_end: bool) -> Diagnostic {
        let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
        let ending =
            if self.lexemes[0].token.starts_statement() { "a new statement" } else { "the end" };
        let wanted = in_words(&expected, could_end.then_some(ending));
        let last = self.at.saturating_sub(1);
        let mut error = match self.token(self.at) {
            Some(_) => {
                Diagnostic::error(format!("expected {wanted}, found `{}`", self.word(self.at)))
                    .at(self.span(self.at), "")
            }
            None => Diagnostic::error(format!("expected {wanted} after `{}`", self.word(last)))
                .at(self.span(last), "the statement ends here"),
        };
        let wants_close = expected.iter().any(|name| matches!(*name, ")" | "]" | "}" | "⟩"));
        if let Some(open) = self.unclosed().filter(|_| wants_close)
            && self.token(self.at).is_none_or(Token::closes)
        {
            error = error.at(self.span(open), format!("this `{}` is still open", self.word(open)));
        }
        self.advice(&expected).into_iter().fold(error, Diagnostic::help)
    }

    /// The innermost bracket that is open at the failure.
    fn unclosed(&self) -> Option<usize> {
        let mut depth = 0;
        (0..self.at).rev().find(|&at| {
            let token = self.lexemes[at].token;
            depth += i32::from(token.closes()) - i32::from(token.opens());
            depth < 0
        })
    }

    fn misspelt_statement(&self, at: usize) -> Option<String> {
        let meant = match self.word(at).to_lowercase().as_str() {
            "such" | "subject" => "such that",
            "let" => "letting",
            "var" => "find",
            word => STATEMENTS.into_iter().find(|it| *it == word).or(nearest(word, STATEMENTS))?,
        };
        (self.token(at) == Some(Token::Name)).then(|| format!("did you mean `{meant}`?"))
    }

    fn starts_line(&self, at: usize) -> bool {
        let pair = self.lexemes.get(at.wrapping_sub(1)).zip(self.lexemes.get(at));
        pair.is_some_and(|(a, b)| self.text[a.end as usize..b.start as usize].contains('\n'))
    }

    fn advice(&self, expected: &[&str]) -> Option<String> {
        let last = self.at.wrapping_sub(1);
        let advice = match (self.word(last), self.word(self.at)) {
            (_, "implies" | "then") | ("if", _) => "`if p then q` is written `p -> q`",
            (_, "iff") => "`iff` is written `<->`",

            (_, ";") if self.unclosed().is_none() => "statements need no `;`: leave it out",
            (_, "...") => "a range has two dots, as in `1..9`",
            (_, "<-") => "to compare with a negative value, put a space in `< -`",
            (_, ".")
                if self.token(last) == Some(Token::Number)
                    && self.token(self.at + 1) == Some(Token::Number) =>
            {
                "Essence has only integers: scale the values up"
            }
            (",", ",") => "a comma is doubled",
            ("of", _) if expected == ["("] => {
                "the columns of a relation go in brackets: `relation of (A * B)`"
            }
            (_, ".")
                if self.token(self.at + 1) == Some(Token::Name)
                    && self.span(self.at).end == self.span(self.at + 1).start =>
            {
                "a field is selected with brackets, as in `r[field]`"
            }
            _ => return self.advice_from_place(expected),
        };
        Some(advice.into())
    }

    fn advice_from_place(&self, expected: &[&str]) -> Option<String> {
        let (found, last) = (self.token(self.at), self.at.wrapping_sub(1));
        let wants = |name: &str| expected.contains(&name);
        let line_start = [self.at, last].into_iter().find(|&at| self.starts_line(at));
        if let Some(advice) = line_start.and_then(|at| self.misspelt_statement(at)) {
            return Some(advice);
        }
        let is_name = |at| self.token(at) == Some(Token::Name);
        if is_name(last)
            && is_name(self.at)
            && wants("operator")
            && let Some(meant) = nearest(self.word(last), ["forAll", "exists", "sum", "product"])
        {
            return Some(format!("did you mean `{meant}`?"));
        }
        if is_name(last)
            && matches!(found, Some(Token::Of | Token::From))
            && let Some(meant) = nearest(
                self.word(last),
                ["set", "mset", "sequence", "relation", "partition", "permutation"],
            )
        {
            return Some(format!("did you mean `{meant}`?"));
        }
        let words = ["subsetEq", "subset", "supsetEq", "supset", "union", "intersect"];
        if let Some(meant) =
            nearest(self.word(self.at), words).filter(|_| wants("operator") && is_name(self.at))
        {
            return Some(format!("did you mean `{meant}`?"));
        }
        Some(match found {
            Some(Token::Number) if wants("bool") => {
                "a domain of integers is written `int(1..9)` or `int(1, 3, 5)`".into()
            }
            Some(Token::Operator(Operator::In)) if wants(":") => {
                "a declaration takes a colon and a domain, as in `x : int(1..9)`".into()
            }
            Some(Token::Comma)
                if self.unclosed().is_some_and(|open| self.word(open.wrapping_sub(1)) == "of") =>
            {
                "the columns of a relation are joined by `*`".into()
            }

            Some(_)
                if wants("name")
                    && !wants("number")
                    && !wants("bool")
                    && self.word(self.at).starts_with(char::is_alphabetic) =>
            {
                format!("`{}` is a keyword, so it cannot be a name", self.word(self.at))
            }
            _ if wants(".") => {
                "a quantifier has a dot before its body, as in `forAll i : D . i > 0`".into()
            }
            Some(token) if wants(",") && self.starts_line(self.at) && !token.closes() => {
                "a comma may be missing at the end of the line before".into()
            }
            Some(Token::Name) if self.token(last) == Some(Token::Number) => {
                format!("a product needs its `*`: `{} * {}`", self.word(last), self.word(self.at))
            }
            _ => return None,
        })
    }
}

/// The terminals that could come next, as a phrase.
fn in_words(expected: &[&str], ending: Option<&str>) -> String {
    let mut left: Vec<&str> = expected.to_vec();
    let mut phrases = vec![];
    for (sign, phrase, companions) in PHRASES {
        if left.contains(sign) {
            left.retain(|name| name != sign && !companions.contains(name));
            phrases.push((*phrase).to_owned());
        }
    }
    phrases.extend(ending.map(str::to_owned));
    for seldom in SELDOM {
        if left.iter().any(|name| !seldom.contains(name)) || !phrases.is_empty() {
            left.retain(|name| !seldom.contains(name));
        }
    }
    let mut words: Vec<String> = left.iter().map(|name| format!("`{name}`")).collect();
    words.extend(phrases);

    match words.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.iter().join(", ")),
        _ => words.concat(),
    }
}
