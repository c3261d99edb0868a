//! Settles the tokens whose role depends on their neighbours, so that the grammar is LR(1) and a
//! word such as `size` or `from` stays free as a name.

use rustc_hash::FxHashSet;

use super::token::{Collection, Dialect, Lexeme, Operator, Quantifier, Token};
use super::vocabulary::{is_attribute, is_flag};
use crate::spec::Comparison;

/// What an opening bracket encloses.
#[derive(Clone, Copy, Default)]
struct Group {
    /// The position of the token after the closing bracket, or 0 if there is none.
    after: u32,
    has_comma: bool,
}

struct Context<'a> {
    text: &'a str,
    input: &'a [Lexeme],
    groups: Vec<Group>,
    dialect: Dialect,
    output: Vec<Lexeme>,
    /// The brackets that are open at this point. A `|` takes the place of a `[` or `{`.
    open: Vec<Token>,
    /// The names that the text has so far declared as domains or types.
    domains: FxHashSet<&'a str>,
    awaits_to: bool,
}

pub(super) fn dialect_of(text: &str, lexemes: &[Lexeme]) -> Dialect {
    let word = |at: usize| lexemes.get(at).map_or("", |lexeme| &text[lexeme.bytes()]);
    let primed = super::lexer::plain(word(1)).eq_ignore_ascii_case("essence'");
    if word(0) == "language" && primed { Dialect::Prime } else { Dialect::Essence }
}

pub(super) fn settle(text: &str, input: &[Lexeme]) -> Vec<Lexeme> {
    let mut context = Context {
        text,
        input,
        groups: groups(input),
        dialect: dialect_of(text, input),
        output: Vec::with_capacity(input.len()),
        open: vec![],
        domains: FxHashSet::default(),
        awaits_to: false,
    };
    (0..input.len()).for_each(|at| context.step(at));
    context.output
}

fn groups(input: &[Lexeme]) -> Vec<Group> {
    let mut groups = vec![Group::default(); input.len()];
    let mut open = vec![];
    for (at, lexeme) in input.iter().enumerate() {
        match (lexeme.token, open.last()) {
            (token, _) if token.opens() => open.push(at),
            (Token::Comma, Some(&start)) => groups[start].has_comma = true,
            (token, Some(&start)) if token.closes() => {
                groups[start].after = at as u32 + 1;
                open.pop();
            }
            _ => {}
        }
    }
    groups
}

impl<'a> Context<'a> {
    fn token(&self, at: usize) -> Token {
        self.input.get(at).map_or(Token::Invalid, |lexeme| lexeme.token)
    }

    fn word(&self, at: usize) -> &'a str {
        self.input.get(at).map_or("", |lexeme| &self.text[lexeme.bytes()])
    }

    /// The settled token that lies `distance` places back.
    fn before(&self, distance: usize) -> Token {
        self.output.iter().rev().nth(distance - 1).map_or(Token::Invalid, |lexeme| lexeme.token)
    }

    /// The position after the token at `at` or, if that is a bracket, after all that it encloses.
    fn past(&self, at: usize) -> usize {
        self.groups.get(at).map_or(0, |group| group.after as usize).max(at + 1)
    }

    fn step(&mut self, at: usize) {
        let lexeme = self.input[at];
        if lexeme.token == Token::DrawnFrom && self.is_less_than_negative(at) {
            let less = Token::Operator(Operator::Compare(Comparison::Less));
            let (minus, middle) = (Token::Operator(Operator::Minus), lexeme.start + 1);
            self.output.push(Lexeme { token: less, end: middle, ..lexeme });
            self.output.push(Lexeme { token: minus, start: middle, ..lexeme });
            return;
        }
        if let Some(token) = self.implied_before(at) {
            self.push(at, Lexeme { token, end: lexeme.start, ..lexeme });
        }
        self.push(at, Lexeme { token: self.role(at), ..lexeme });
    }

    fn push(&mut self, at: usize, lexeme: Lexeme) {
        match lexeme.token {
            Token::Domain | Token::New | Token::Enum if self.before(1) != Token::Type => {
                let distance = if self.before(1) == Token::Be { 2 } else { 1 };
                self.domains.insert(self.word(at.wrapping_sub(distance)));
            }
            Token::Multiplicity => self.awaits_to = true,
            Token::To | Token::Of => self.awaits_to = false,
            Token::Bar => {
                if let Some(bracket @ (Token::OpenSquare | Token::OpenBrace)) = self.open.last_mut()
                {
                    *bracket = Token::Bar;
                }
            }
            token if token.opens() => self.open.push(token),
            token if token.closes() => drop(self.open.pop()),
            _ => {}
        }
        self.output.push(lexeme);
    }

    /// The paper leaves out `domain` after `be`, and the comma in `(total surjective)`.
    fn implied_before(&self, at: usize) -> Option<Token> {
        match self.before(1) {
            Token::Be if self.open.is_empty() && self.starts_domain(at) => Some(Token::Domain),
            Token::Name if is_flag(self.word(at - 1)) && is_attribute(self.word(at)) => {
                Some(Token::Comma)
            }
            _ => None,
        }
    }

    fn starts_domain(&self, mut at: usize) -> bool {
        while matches!(self.token(at), Token::Open | Token::OpenAngle | Token::Tuple) {
            at += 1;
        }
        let next = self.token(at + 1);
        let after_attributes = if next == Token::Open { self.past(at + 1) } else { at + 1 };
        match self.token(at) {
            Token::Int | Token::Bool => true,
            Token::Name => self.domains.contains(self.word(at)) || self.graph_word(at).is_some(),
            Token::Aggregate(_) => next == Token::OpenBrace && self.token(at + 3) == Token::Colon,
            Token::Matrix => {
                self.word(at + 1) == "indexed" || self.token(self.past(at + 1)) == Token::Of
            }
            token if token.is_constructor() => {
                self.is_domain_word(after_attributes)
                    || matches!(self.token(after_attributes), Token::Of | Token::MapsTo)
            }
            _ => false,
        }
    }

    fn graph_word(&self, at: usize) -> Option<Token> {
        let after = if self.token(at + 1) == Token::Open { self.past(at + 1) } else { at + 1 };
        let is_domain = self.token(after) == Token::Of;
        is_domain.then(|| Collection::of_graphs(self.word(at)))?.map(Token::Collection)
    }

    fn is_domain_word(&self, at: usize) -> bool {
        match self.token(at) {
            Token::Name => self.statement_word(at).is_none(),
            token => matches!(token, Token::Int | Token::Bool) || token.is_constructor(),
        }
    }

    /// `x<-1` compares, and in Essence' so does any `<-` but among a comprehension's clauses.
    fn is_less_than_negative(&self, at: usize) -> bool {
        let outside = self.dialect == Dialect::Prime && self.open.last() != Some(&Token::Bar);
        self.word(at) == "<-" && (outside || self.token(at + 1) == Token::Number)
    }

    /// Whether a collection or a pattern may have just ended.
    fn follows_operand(&self) -> bool {
        let previous = self.before(1);
        previous.closes()
            || previous.is_constructor()
            || matches!(previous, Token::Name | Token::Number | Token::Truth(_) | Token::Backtick)
    }

    fn role(&self, at: usize) -> Token {
        use Operator::{Subsequence, Subset, SubsetEq, Substring, Supset, SupsetEq};
        let (token, previous) = (self.token(at), self.before(1));
        match token {
            Token::Name => self.statement_word(at).or(self.inner_word(at)).unwrap_or(token),
            Token::Quantifier(Quantifier::Sum | Quantifier::Product)
                if self.word(at).is_ascii() && !self.starts_binder(at + 1) =>
            {
                Token::Name
            }
            Token::Operator(Subset | SubsetEq | Supset | SupsetEq | Subsequence | Substring)
                if self.word(at).is_ascii() && !self.follows_operand() =>
            {
                Token::Name
            }
            Token::Open
                if matches!(
                    previous,
                    Token::Function | Token::Rel | Token::Arrow | Token::MapsTo
                ) && self.holds_attributes(at) =>
            {
                Token::OpenAttributes
            }
            Token::Colon if self.token(at + 1) == Token::Backtick => Token::TypeColon,
            Token::Colon if matches!(previous, Token::Int | Token::Number) => Token::TagColon,
            Token::Colon if (self.before(2), previous) == (Token::OpenBrace, Token::CloseBrace) => {
                Token::TypeColon
            }
            _ if token.is_constructor() && self.domains.contains(self.word(at)) => Token::Name,
            _ => token,
        }
    }

    fn statement_word(&self, at: usize) -> Option<Token> {
        let before_name = self.token(at + 1) == Token::Name;
        match self.word(at) {
            "language" if before_name => Some(Token::Language),
            "heuristic" if before_name => Some(Token::Heuristic),
            "branching" if self.word(at + 1) == "on" => Some(Token::Branching),
            _ => None,
        }
    }

    fn inner_word(&self, at: usize) -> Option<Token> {
        let (previous, next) = (self.before(1), self.token(at + 1));
        Some(match (previous, self.word(at)) {
            (Token::Such, "that") => Token::That,
            (Token::Branching, "on") => Token::On,
            (Token::Be, "domain") => Token::Domain,
            (_, "new") if self.word(at + 1) == "type" => Token::New,
            (Token::New, "type") => Token::Type,
            (Token::Type | Token::Name, "enum") => Token::Enum,
            (Token::Of, "size") if self.before(2) == Token::Type => Token::Size,
            (Token::Matrix, "indexed") => Token::Indexed,
            (Token::Indexed, "by") => Token::By,
            (Token::Collection(Collection::Partition | Collection::RegularPartition), "from") => {
                Token::From
            }
            (Token::Close, "from") if !matches!(next, Token::Arrow | Token::MapsTo) => Token::From,
            (_, "multiplicity") if self.in_relation_attributes() => Token::Multiplicity,
            (_, "partners") if self.in_relation_attributes() => Token::Partners,
            (_, "to") if self.awaits_to => Token::To,
            (_, "Σ") if self.starts_binder(at + 1) => Token::Quantifier(Quantifier::Sum),
            (_, "Π") if self.starts_binder(at + 1) => Token::Quantifier(Quantifier::Product),
            _ => return self.graph_word(at),
        })
    }

    /// Whether an attribute of a relation starts here.
    fn in_relation_attributes(&self) -> bool {
        /// No list of attributes is longer than this many tokens.
        const REACH: usize = 200;
        let mut depth = 0;
        let mut earlier = self.output.iter().rev().take(REACH).map(|lexeme| lexeme.token);
        let bracket = earlier.find(|token| {
            depth += i32::from(token.closes()) - i32::from(token.opens());
            depth < 0
        });
        let is_attributes = match (bracket, earlier.next()) {
            (Some(Token::Open), Some(Token::Relation)) => earlier.next() != Some(Token::Be),
            (bracket, _) => bracket == Some(Token::OpenAttributes),
        };
        is_attributes
            && matches!(self.before(1), Token::Open | Token::OpenAttributes | Token::Comma)
    }

    /// Tells `sum (i, v) in q . v` from `sum(list)`, and both from a variable called `sum`.
    fn starts_binder(&self, at: usize) -> bool {
        use Operator::{In, Subset, SubsetEq};
        match self.token(at) {
            Token::Open | Token::OpenSquare => {
                let binds = matches!(
                    self.token(self.past(at)),
                    Token::Colon | Token::Operator(In | Subset | SubsetEq)
                );
                let adjacent = self.input[at - 1].end == self.input[at].start;
                match (self.groups[at].has_comma, adjacent) {
                    (true, true) => {
                        binds
                            && (self.token(at) == Token::Open || self.reaches_a_dot(self.past(at)))
                    }
                    (true, false) => binds || self.token(self.past(at)) == Token::Comma,
                    (false, true) => self.token(self.past(at)) == Token::Colon,
                    (false, false) => binds && self.past(at) == at + 3,
                }
            }
            Token::OpenBrace | Token::OpenAngle => true,
            Token::Name => {
                self.statement_word(at).is_none() && !matches!(self.word(at), "new" | "enum")
            }
            token => token.is_constructor(),
        }
    }

    /// Whether a quantifier's dot comes before anything that ends or starts a Boolean.
    fn reaches_a_dot(&self, at: usize) -> bool {
        use Operator::{And, Iff, Implies, Or};
        const REACH: usize = 40;
        let ends = |token: &Token| {
            token.closes()
                || token.starts_statement()
                || matches!(
                    token,
                    Token::Dot
                        | Token::Quantifier(_)
                        | Token::Arrow
                        | Token::Operator(And | Or | Implies | Iff)
                )
        };
        let outer = std::iter::successors(Some(at), |&at| Some(self.past(at))).take(REACH);
        outer.map(|at| self.token(at)).find(ends) == Some(Token::Dot)
    }

    /// Tells `function (total) A --> B` from `function (A, B) --> C` and from `function(1 --> 2)(x)`.
    fn holds_attributes(&self, at: usize) -> bool {
        let after = self.past(at);
        match self.token(after) {
            Token::Open => {
                is_attribute(self.word(at + 1))
                    && !matches!(self.token(at + 2), Token::MapsTo | Token::Arrow)
            }
            Token::Of => true,
            _ => after > at + 1 && self.is_domain_word(after),
        }
    }
}
