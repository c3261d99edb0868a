//! Shows a line that has an error as it should be, if it follows the habit of another language.

mod table;

use std::ops::Range;

use itertools::Itertools;

use super::lexer::lex;
use super::parser::{Parser, split_statements};
use super::token::{Operator, Token};
use super::tree::Unit;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};
use table::HABITS;

/// A longer line is data, and not worth writing out again.
const LONGEST_LINE: usize = 300;
const MOST_REWRITES: usize = 20;
/// Bounds the search for where the holes of a pattern end.
const MOST_TRIES: usize = 20_000;

struct Line<'a> {
    text: &'a str,
    tokens: Vec<(Token, Range<usize>)>,
}

/// Each hole with its tokens.
type Holes = Vec<(char, Range<usize>)>;

fn ends_operand(token: Token) -> bool {
    token.closes()
        || token.is_constructor()
        || matches!(token, Token::Name | Token::Number | Token::Truth(_) | Token::Int | Token::Bool)
}

impl<'a> Line<'a> {
    /// `//` and `||` are one token each.
    fn new(text: &'a str) -> Self {
        let mut tokens: Vec<(Token, Range<usize>)> = vec![];
        for lexeme in lex(text, FileId::default()).lexemes {
            let bars = tokens.iter().filter(|token| token.0 == Token::Bar).count();
            let is_spaced = |at: usize| text.get(at..).is_some_and(|rest| rest.starts_with(' '));
            let (start, end) = (lexeme.bytes().start, lexeme.bytes().end);
            let stands_between = start > 1
                && is_spaced(start - 2) == is_spaced(end)
                && tokens
                    .iter()
                    .rev()
                    .nth(1)
                    .is_some_and(|token| ends_operand(token.0) || token.0 == Token::Bar);
            match tokens.last_mut() {
                Some(last)
                    if matches!(
                        (&text[last.1.start..lexeme.bytes().end], bars % 2 == 1 && stands_between),
                        ("//", _) | ("||", true)
                    ) =>
                {
                    *last = (Token::Invalid, last.1.start..lexeme.bytes().end);
                }
                Some((Token::Such, _)) => tokens.push((Token::That, lexeme.bytes())),
                _ => tokens.push((lexeme.token, lexeme.bytes())),
            }
        }
        Self { text, tokens }
    }

    fn token(&self, at: usize) -> Token {
        self.tokens.get(at).map_or(Token::Comment, |token| token.0)
    }

    fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].1.start..self.tokens[tokens.end - 1].1.end
    }

    /// The position after the token at `at` or, if that is a bracket, after the one that closes it.
    fn past(&self, at: usize) -> Option<usize> {
        let mut depth = 0;
        let end = (at..self.tokens.len()).find(|&at| {
            depth += i32::from(self.token(at).opens()) - i32::from(self.token(at).closes());
            depth <= 0
        });
        end.filter(|_| depth == 0).map(|end| end + 1)
    }

    /// The end of the arithmetic that starts at `at`.
    fn term(&self, mut at: usize) -> Option<usize> {
        use Operator::{Divide, Minus, Plus, Power, Times};
        at += usize::from(self.token(at) == Token::Operator(Minus));
        at = match self.token(at) {
            Token::Bar => {
                (at + 1..self.tokens.len()).find(|&end| self.token(end) == Token::Bar)? + 1
            }
            Token::Name
            | Token::Number
            | Token::Int
            | Token::Open
            | Token::OpenBrace
            | Token::OpenSquare => self.past(at)?,
            _ => return None,
        };
        while self.token(at).opens() && self.tokens[at - 1].1.end == self.tokens[at].1.start {
            at = self.past(at)?;
        }
        let goes_on =
            matches!(self.token(at), Token::Operator(Plus | Minus | Times | Divide | Power));
        goes_on.then(|| self.term(at + 1)).flatten().or(Some(at))
    }

    /// Where `pattern` ends, if it fits from `at` on.
    fn fits(
        &self,
        pattern: &[&str],
        at: usize,
        holes: &mut Holes,
        tries: &mut usize,
    ) -> Option<usize> {
        let Some((&word, rest)) = pattern.split_first() else { return Some(at) };
        *tries = tries.checked_sub(1)?;
        let one = |is_right: bool| Vec::from_iter(is_right.then_some(at + 1));
        let ends = match word {
            "^" => Vec::from_iter((at == 0).then_some(at)),
            "$" => Vec::from_iter((at == self.tokens.len()).then_some(at)),
            "X" | "Y" => one(self.token(at) == Token::Name),
            "D" => one(self.token(at) == Token::Number),
            "Q" => one(matches!(self.token(at), Token::Quantifier(_))),
            "E" => one(ends_operand(self.token(at))),
            "T" | "U" => Vec::from_iter(self.term(at)),
            "A" | "B" | "C" => {
                std::iter::successors(self.past(at), |&end| self.past(end)).collect()
            }
            _ => one(at < self.tokens.len() && self.text[self.bytes(at..at + 1)] == *word),
        };
        ends.into_iter().find_map(|end| {
            let whole = self.fits(rest, end, holes, tries)?;
            holes.extend(
                word.chars()
                    .exactly_one()
                    .ok()
                    .filter(char::is_ascii_uppercase)
                    .map(|hole| (hole, at..end)),
            );
            Some(whole)
        })
    }

    fn rewritten(&self, pattern: &str, replacement: &str) -> Option<String> {
        let (pattern, mut holes, mut tries) =
            (pattern.split(' ').collect_vec(), vec![], MOST_TRIES);
        let matched = (0..self.tokens.len())
            .find_map(|at| Some(at..self.fits(&pattern, at, &mut holes, &mut tries)?))?;
        let words = replacement.chars().chunk_by(|letter| letter.is_alphabetic());
        let filled =
            words.into_iter().map(|(_, letters)| letters.collect::<String>()).map(|word| {
                let hole = holes.iter().find(|hole| word.len() == 1 && word.starts_with(hole.0));
                hole.map_or(word.clone(), |hole| self.text[self.bytes(hole.1.clone())].into())
            });
        let bytes = self.bytes(matched);
        Some(format!(
            "{}{}{}",
            &self.text[..bytes.start],
            filled.format(""),
            &self.text[bytes.end..]
        ))
    }
}

/// The line without the habits in it, and the reason for each change.
fn mended(line: &str) -> (String, Vec<&'static str>) {
    let (mut text, mut reasons) = (line.to_owned(), vec![]);
    while reasons.len() < MOST_REWRITES {
        let line = Line::new(&text);
        let mut rows =
            HABITS.iter().flat_map(|(reason, rows)| rows.iter().map(move |row| (*reason, row)));
        let Some((reason, better)) =
            rows.find_map(|(reason, row)| Some((reason, line.rewritten(row.0, row.1)?)))
        else {
            break;
        };
        reasons.push(reason);
        text = better;
    }
    (text, reasons.into_iter().unique().collect())
}

/// Whether `line` is a condition that stands where a statement should start, after `earlier`.
fn lacks_such_that(earlier: &str, line: &str) -> bool {
    let (mut parser, lexed) = Parser::new(line, FileId::default());
    let is_a_test = |token| {
        matches!(
            token,
            Token::Quantifier(_) | Token::Arrow | Token::Operator(_) | Token::Open | Token::Bang
        )
    };
    if !lexed.lexemes.iter().any(|lexeme| is_a_test(lexeme.token)) {
        return false;
    }
    let without_comma = &lexed.lexemes[..lexed.lexemes.len() - usize::from(line.ends_with(','))];
    if !matches!(parser.run(without_comma), Ok(Unit::Expr(_))) {
        return false;
    }
    let (mut parser, lexed) = Parser::new(earlier, FileId::default());
    split_statements(&lexed.lexemes).pop().is_none_or(|last| {
        !matches!(last[0].token, Token::Such | Token::Where)
            && matches!(parser.run(last), Ok(Unit::Statement(_)))
    })
}

/// Gives the first error of each line that shows a habit the line as it should be, and drops that
/// line's other errors. `is_a_spec` is false of a lone expression, which needs no `such that`.
pub(crate) fn with_habits_named(
    errors: Vec<Diagnostic>,
    sources: &Sources,
    is_a_spec: bool,
) -> Vec<Diagnostic> {
    let mut explained = vec![];
    let named = errors.into_iter().filter_map(|mut error| {
        let Some(Span { file, start, end }) = error.labels.first().map(|label| label.span) else {
            return Some(error);
        };
        let (text, starts) = (sources.text(file), sources.line_starts(file));
        let start = starts[starts.partition_point(|&line| line <= start as usize) - 1];
        let written = text[start..].lines().next().unwrap_or_default();
        let (line, indent) = (written.trim(), written.len() - written.trim_start().len());
        if explained.contains(&(file, start)) {
            return None;
        } else if line.len() > LONGEST_LINE {
            return Some(error);
        }
        let (mut better, mut reasons) = mended(line);
        if is_a_spec && lacks_such_that(&text[..start], &better) {
            better.insert_str(0, "such that ");
            reasons.push("constraints follow `such that`");
        }
        // An error that lies before the first change has some other cause.
        let same = line.bytes().zip(better.bytes()).take_while(|(old, new)| old == new).count();
        if !reasons.is_empty() && end as usize + 1 >= start + indent + same {
            explained.push((file, start));
            error.notes = reasons.into_iter().map(String::from).collect();
            error = error.help(if better.is_empty() {
                "leave this line out".into()
            } else {
                format!("write `{better}`")
            });
        }
        Some(error)
    });
    named.collect()
}

#[cfg(test)]
mod tests {
    use crate::check::check_spec;
    use crate::source::Sources;

    const NAMES: &str = "letting n be 4, P be domain int(1..2), R be domain int(5..6)
        find g : matrix [int(1..4), int(1..4)] of int(1..9), s : set of P, x : int(1..4), b : bool,
        pet : function P --> R";

    fn advice(line: &str) -> Result<(), Vec<String>> {
        let mut sources = Sources::default();
        let file = sources.add("test.essence", format!("{NAMES}\n{line}\n"));
        let checked = check_spec(&sources, &[file]);
        checked
            .map(drop)
            .map_err(|errors| errors.into_iter().flat_map(|error| error.notes).collect())
    }

    #[test]
    fn each_habit_is_shown_as_a_line_that_is_right() {
        for case in include_str!("cases.txt").lines() {
            let (written, meant) = case.split_once(" ==> ").unwrap();
            let notes = advice(written).expect_err(written);
            assert_eq!(
                notes.last().unwrap(),
                &format!("help: write `{meant}`"),
                "{written}: {notes:?}"
            );
            assert_eq!(advice(meant), Ok(()), "{meant}");
        }
        assert_eq!(
            advice("solve satisfy;").unwrap_err().last().unwrap(),
            "help: leave this line out"
        );
    }

    #[test]
    fn other_errors_are_not_taken_for_habits() {
        for line in [
            "such that ||s| - 1| = y",
            "such that x % y = 1",
            "such that or([b, y])",
            "letting k be\nx + y",
        ] {
            assert!(
                advice(line).unwrap_err().iter().all(|note| !note.contains("write `")),
                "{line}"
            );
        }
    }
}
