//! Text tagged by purpose, which a theme turns into colour.
//!
//! Invariant: a [`Line`] holds no control character, so nothing read from a file can reach the
//! terminal as an escape sequence.

pub mod fit;
pub mod outline;

pub use essence_lang::diagnostic::nearest;
use std::borrow::Cow;
use std::fmt;
use std::time::Duration;

use essence_lang::diagnostic::{Diagnostic, Part};
use essence_lang::instance::Instance;
use essence_lang::source::Sources;
use essence_lang::spec::Type;
use essence_lang::syntax::{self, TokenClass};
use essence_lang::value::Value;
use essence_sat::Progress;
use unicode_width::UnicodeWidthStr;

/// What a piece of text is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    #[default]
    Plain,
    /// Hints, times, line numbers and other asides.
    Muted,
    Heading,
    Error,
    Warning,
    Success,
    /// Something to type, such as `:next`.
    Command,
    Keyword,
    Operator,
    Number,
    Name,
    Type,
    Comment,
    /// What differs from the solution or the step before.
    Changed,
    /// The filled part of a picture or of a bar.
    Accent,
    /// A mark that has just appeared in a picture, and has a shape of its own.
    NewMark,
    /// The rules and walls of a picture.
    Frame,
    /// A board's shaded square: empty, with a mark, and with a mark that has just moved there.
    Square,
    Piece,
    NewPiece,
    /// What a puzzle gave, among what was filled in.
    Clue,
    /// A value's colour from the theme's palette, which is gone through again and again.
    #[serde(skip)]
    Hue(u8),
    /// A block of that colour.
    #[serde(skip)]
    Fill(u8),
    /// One that differs from the solution before.
    #[serde(skip)]
    NewFill(u8),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line(Vec<(Role, String)>);

pub type Text = Vec<Line>;

impl Line {
    pub fn new(role: Role, text: impl AsRef<str>) -> Self {
        Self::default().with(role, text)
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Self::new(Role::Plain, text)
    }

    /// A sentence in which each part between backticks is something to type.
    pub fn prose(role: Role, sentence: impl AsRef<str>) -> Self {
        let parts = sentence.as_ref().split('`').zip([role, Role::Command].into_iter().cycle());
        parts.map(|(part, role)| (role, part)).collect()
    }

    /// One line of Essence, highlighted.
    pub fn code(source: &str) -> Self {
        highlighted(source).into_iter().collect()
    }

    pub fn push(&mut self, role: Role, text: impl AsRef<str>) {
        let text = harmless(text.as_ref());
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some((last_role, last_text)) if *last_role == role => last_text.push_str(&text),
            _ => self.0.push((role, text.into_owned())),
        }
    }

    pub fn with(mut self, role: Role, text: impl AsRef<str>) -> Self {
        self.push(role, text);
        self
    }

    pub fn then(mut self, rest: Line) -> Self {
        self.0.extend(rest.0);
        self
    }

    pub fn pieces(&self) -> &[(Role, String)] {
        &self.0
    }

    /// The columns that it takes in a terminal.
    pub fn width(&self) -> usize {
        self.0.iter().map(|(_, text)| text.width()).sum()
    }
}

impl<S: AsRef<str>> FromIterator<(Role, S)> for Line {
    fn from_iter<I: IntoIterator<Item = (Role, S)>>(pieces: I) -> Self {
        pieces.into_iter().fold(Line::default(), |line, (role, text)| line.with(role, text))
    }
}

/// Writes the text without its roles.
impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(_, text)| f.write_str(text))
    }
}

/// Essence of any number of lines, highlighted.
pub fn code(source: &str) -> Text {
    let mut text = vec![];
    let mut line = Line::default();
    for (role, piece) in highlighted(source) {
        for (position, part) in piece.split('\n').enumerate() {
            if position > 0 {
                text.push(std::mem::take(&mut line));
            }
            line.push(role, part.trim_end_matches('\r'));
        }
    }
    text.extend((!line.0.is_empty()).then_some(line));
    text
}

/// All of `source`, cut into pieces by role.
pub fn highlighted(source: &str) -> Vec<(Role, &str)> {
    let mut pieces = vec![];
    let mut done = 0;
    for (bytes, class) in syntax::highlight(source) {
        let role = match class {
            TokenClass::Keyword | TokenClass::Builtin => Role::Keyword,
            TokenClass::Domain => Role::Type,
            TokenClass::Name => Role::Name,
            TokenClass::Literal => Role::Number,
            TokenClass::Operator => Role::Operator,
            TokenClass::Comment => Role::Comment,
            TokenClass::Punctuation | TokenClass::Invalid => continue,
        };
        pieces.extend([(Role::Plain, &source[done..bytes.start]), (role, &source[bytes.clone()])]);
        done = bytes.end;
    }
    pieces.push((Role::Plain, &source[done..]));
    pieces
}

/// Errors and warnings, each with its source underlined.
pub fn diagnostics(diagnostics: &[Diagnostic], sources: &Sources) -> Text {
    let role = |part| match part {
        Part::Error => Role::Error,
        Part::Warning => Role::Warning,
        Part::Message => Role::Heading,
        Part::Context => Role::Accent,
        Part::Gutter => Role::Muted,
        Part::Plain => Role::Plain,
    };
    let line = |parts: Vec<_>| parts.into_iter().map(|(part, text)| (role(part), text)).collect();
    let each = diagnostics.iter().map(|one| one.render(sources).into_iter().map(line).collect());
    let mut text = each.collect::<Vec<Text>>().join(&Line::default());
    text.dedup_by(|next, kept| next.0.is_empty() && kept.0.is_empty());
    text.pop_if(|last| last.0.is_empty());
    text
}

/// An error that has been written out already, such as one in a theme.
pub fn as_error(written: String) -> Diagnostic {
    Diagnostic::error(written.strip_prefix("error: ").unwrap_or(&written).trim_end())
}

/// The text with a space for each tab, and `�` for each character that could steer a terminal.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let replace = |c| match c {
        '\t' => ' ',
        _ if steers(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// The value of the objective, if there is one.
pub fn objective(instance: &Instance, value: Option<&Value>) -> Option<String> {
    Some(essence_lang::print::value(instance, value?, &instance.spec.objective.as_ref()?.expr.ty))
}

/// The objective as a number, if it is an integer and so has a gap.
pub fn number(instance: &Instance, objective: Option<&Value>) -> Option<i64> {
    objective?
        .as_int()
        .filter(|_| instance.spec.objective.as_ref().is_some_and(|it| it.expr.ty == Type::Int))
}

/// `bound 940, gap 6.0%`, once there is a bound.
pub fn gap(progress: &Progress, best: i64) -> Option<String> {
    let (bound, gap) = (progress.bound()?, progress.gap(best)?);
    // A bound on the other side of zero is no share of anything.
    if gap > 1.0 {
        return Some(format!("bound {bound}"));
    }
    // Rounded up, so that only a proof reads as no gap.
    Some(format!("bound {bound}, gap {:.1}%", (1000.0 * gap).ceil() / 10.0))
}

/// A count with its noun: `1 clause`, `12,000 clauses`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// How far a solution is from the nearest of so many earlier ones.
pub fn differing(distance: usize, earlier: usize) -> String {
    match (counted(distance, "place"), earlier) {
        (places, 1) => format!("differs from the one before in {places}"),
        (places, _) => format!("differs from each of the {earlier} before in at least {places}"),
    }
}

/// A number with commas between its thousands.
pub fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A time to about three figures: `0.4 ms`, `12 ms`, `1.25 s`.
pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 0.0001 && !time.is_zero() => "<0.1 ms".to_owned(),
        seconds if seconds < 0.01 => format!("{:.1} ms", seconds * 1000.0),
        seconds if seconds < 1.0 => format!("{:.0} ms", seconds * 1000.0),
        seconds => format!("{seconds:.2} s"),
    }
}

/// Reads a count of 1 or more, in which `,` or `_` may group the digits.
pub fn read_count(written: &str) -> Option<usize> {
    written.replace(['_', ','], "").parse().ok().filter(|count| *count > 0)
}

/// Reads a time in seconds, as `0.5` or `30s`.
pub fn read_seconds(written: &str) -> Option<Duration> {
    let number = written.strip_suffix('s').unwrap_or(written).trim_end();
    let seconds = number.parse().ok().filter(|seconds| *seconds >= 0.0)?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
