//! `:diff`: the previous model beside the current one, with what differs marked.

use std::time::{Duration, Instant};

use essence_lang::diagnostic::Diagnostic;
use itertools::Itertools;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use crate::text::{self, Line, Role, Text, fit};
use crate::workbench::{Done, Job, Translation, View, Workbench};

/// After this, what is left of two texts is marked as different without a closer look.
const PATIENCE: Duration = Duration::from_secs(1);

/// The lines of one statement or constraint, with its comment.
type Block = Vec<String>;

pub(super) fn diff(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    bench.model()?;
    let Some((old, new)) =
        bench.state.previous.as_ref().zip(bench.state.stages.translation.as_ref())
    else {
        let error = Diagnostic::error("there is no earlier model to compare with");
        return Err(error.help("change the model with `:repr` or `:model`, and ask again").into());
    };
    if job.needs_text_of(View::Diff) {
        job.reply(side_by_side(old, new, job.width()));
    }
    Ok(())
}

/// Between the sides, `−` marks what has gone, `+` what is new and `~` what has changed.
pub fn side_by_side(old: &Translation, new: &Translation, width: usize) -> Text {
    let column = (width.saturating_sub(3) / 2).max(8);
    let beside = |left: Text, sign: Line, right: Text| {
        let [left, right] =
            [left, right].map(|side| side.iter().flat_map(|it| fitted(it, column)).collect_vec());
        let row = |pair: itertools::EitherOrBoth<Line>| {
            let (left, right) = pair.or_default();
            let gap = fit::spaces((right.width() > 0).into());
            fit::left(left, column + 1).then(sign.clone()).then(gap).then(right)
        };
        left.into_iter().zip_longest(right).map(row).collect_vec()
    };
    let wall = || Line::new(Role::Frame, "│");
    let mut text = beside(title("Before", old), wall(), title("After", new));
    text.extend(beside(vec![size(old)], wall(), vec![size(new)]));
    let [old, new] = [old, new].map(blocks);
    let deadline = Some(Instant::now() + PATIENCE);
    let [these, those] = [&old, &new].map(|side| side.iter().map(subject).collect_vec());
    for change in capture_diff_slices_deadline(Algorithm::Myers, &these, &those, deadline) {
        let (gone, come) = (&old[change.old_range()], &new[change.new_range()]);
        let pairs = match change.tag() {
            DiffTag::Equal => gone.iter().map(Some).zip(come.iter().map(Some)).collect_vec(),
            _ => gone
                .iter()
                .map(|it| (Some(it), None))
                .chain(come.iter().map(|it| (None, Some(it))))
                .collect(),
        };
        for pair in pairs {
            let sign = match pair {
                (Some(a), Some(b)) if a == b => wall(),
                (Some(_), Some(_)) => Line::new(Role::Warning, "~"),
                (Some(_), None) => Line::new(Role::Error, "−"),
                (None, _) => Line::new(Role::Success, "+"),
            };
            let [left, right] = match pair {
                (Some(a), Some(b)) => with_changed_words(a, b, deadline),
                (a, b) => {
                    [a, b].map(|side| side.into_iter().flatten().map(|it| Line::code(it)).collect())
                }
            };
            text.push(fit::spaces(column + 1).then(wall()));
            text.extend(beside(left, sign, right));
        }
    }
    text
}

fn title(when: &str, side: &Translation) -> Text {
    let number = side.number.map_or(String::new(), |number| format!(", model {number}"));
    vec![Line::new(Role::Heading, format!("{when}{number}")), Line::plain(side.model.summary())]
}

fn size(side: &Translation) -> Line {
    Line::new(Role::Accent, side.size.to_string())
}

fn fitted(line: &Line, width: usize) -> Text {
    let is_a_comment = line.pieces().first().is_some_and(|(_, text)| text.starts_with('$'));
    if is_a_comment { fit::wrapped(line, width, 2) } else { fit::broken_as_code(line, width) }
}

/// Each statement is on one line. A column is too narrow for the listing's own indentation.
fn blocks(side: &Translation) -> Vec<Block> {
    let lines = side.model.listing_within(usize::MAX / 4).into_iter().skip(1).map(|line| line.text);
    let lines = lines.filter(|line| line != "such that").collect_vec();
    let blocks = lines.split(String::is_empty).filter(|block| !block.is_empty());
    let without_its_comma = |block: &[String]| {
        let mut block = block.to_vec();
        block
            .last_mut()
            .into_iter()
            .for_each(|last| last.truncate(last.trim_end_matches(',').len()));
        block
    };
    blocks.map(without_its_comma).collect()
}

/// What a block is about, which is the same in every model.
fn subject(block: &Block) -> String {
    let comment = block.iter().map_while(|line| line.strip_prefix("$ ")).join(" ");
    let is_a_find = block.iter().any(|line| line.starts_with("find "));
    let words = if comment.is_empty() { &block[0] } else { &comment };
    match words.split_once(" :").filter(|_| is_a_find) {
        Some((name, _)) => name.into(),
        None if comment.is_empty() => words.split(' ').next().unwrap_or_default().into(),
        None => comment,
    }
}

fn with_changed_words(old: &Block, new: &Block, deadline: Option<Instant>) -> [Text; 2] {
    let pieces = [old, new].map(|block| block.iter().map(|line| words(line)).collect_vec());
    let [these, those] = pieces.each_ref().map(|lines| {
        lines
            .iter()
            .flatten()
            .map(|(_, word)| *word)
            .filter(|word| !word.trim().is_empty())
            .collect_vec()
    });
    let changes = capture_diff_slices_deadline(Algorithm::Patience, &these, &those, deadline);
    let side = |number: usize| {
        let is_changed = changes.iter().flat_map(|change| {
            let length =
                if number == 0 { change.old_range().len() } else { change.new_range().len() };
            std::iter::repeat_n(change.tag() != DiffTag::Equal, length)
        });
        let (mut is_changed, mut follows_a_change) = (is_changed.peekable(), false);
        let mut piece = |&(role, word): &(Role, &'_ str)| {
            let is_marked = match word.trim().is_empty() {
                true => follows_a_change && is_changed.peek() == Some(&true),
                false => is_changed.next() == Some(true),
            };
            follows_a_change = is_marked;
            (if is_marked { Role::Changed } else { role }, word.to_owned())
        };
        pieces[number].iter().map(|line| line.iter().map(&mut piece).collect()).collect()
    };
    [side(0), side(1)]
}

/// A line's tokens, with a comment's words and each bracket on their own.
fn words(line: &str) -> Vec<(Role, &str)> {
    let split = |(role, piece)| {
        let is_edge = move |it: char| {
            it == ' ' || matches!(role, Role::Plain | Role::Comment) && "()[],".contains(it)
        };
        let parts = str::split_inclusive(piece, is_edge);
        let apart = parts.flat_map(move |part: &str| {
            <[_; 2]>::from(part.split_at(part.trim_end_matches(is_edge).len()))
        });
        apart.filter(|part| !part.is_empty()).map(move |part| (role, part))
    };
    text::highlighted(line).into_iter().flat_map(split).collect()
}
