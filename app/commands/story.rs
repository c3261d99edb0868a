//! How the moments of a search and their reasons are written, in replies and in the pane alike.

use essence_lang::source::{Sources, Span};
use essence_sat::{Cause, Happening, Moment, Reason, Tally};
use itertools::Itertools;

use super::notation::{excerpt, place};
use crate::text::{Line, Role, Text, counted, fit};

/// The level, and the word for what happens: `2 decide   `.
pub fn gutter(moment: &Moment) -> Line {
    let (role, word) = match moment.kind {
        Happening::Assumption => (Role::Accent, "assume"),
        Happening::Decision => (Role::Accent, "decide"),
        Happening::Conflict => (Role::Error, "conflict"),
        Happening::Learning(_) => (Role::Keyword, "learn"),
        Happening::Backjump => (Role::Warning, "go back"),
        Happening::Restart => (Role::Warning, "restart"),
        Happening::Solution => (Role::Success, "solved"),
        Happening::Refutation => (Role::Warning, "proved"),
        Happening::Postponement => (Role::Warning, "put off"),
        _ => (Role::Muted, "so"),
    };
    let opens_level =
        matches!(moment.kind, Happening::Decision | Happening::Assumption) && moment.level > 0;
    let level = if opens_level { moment.level.to_string() } else { String::new() };
    fit::right(Line::new(Role::Number, level), 2).with(role, format!(" {word:9}"))
}

pub fn body(moment: &Moment) -> Line {
    let is_choice = matches!(moment.kind, Happening::Decision | Happening::Assumption);
    Line::new(if is_choice { Role::Heading } else { Role::Plain }, &moment.text)
}

/// What is behind the moment, in two words: `line 8`.
pub fn tag(moment: &Moment, sources: &Sources) -> Line {
    let cause = if let Happening::Learning(number) = moment.kind {
        Cause::Learnt(number)
    } else {
        moment.cause
    };
    Line::new(Role::Muted, name_of(cause, sources))
}

fn name_of(cause: Cause, sources: &Sources) -> String {
    match cause {
        Cause::Source(span, _) => line_of(span, sources),
        Cause::Learnt(number) => format!("learnt {number}"),
        Cause::Blocking => "blocking".to_owned(),
        Cause::Assumed => "assumed".to_owned(),
        _ => String::new(),
    }
}

fn line_of(span: Span, sources: &Sources) -> String {
    let place = place(span, sources);
    match place.strip_prefix('<') {
        Some(typed) => typed.replace('>', ""),
        None => format!("line {}", sources.position(span).0),
    }
}

/// The constraint or clause that is to blame, quoted.
pub fn culprit(cause: Cause, sources: &Sources) -> Option<Line> {
    let by = |what: &str| Line::new(Role::Muted, format!("by {what}"));
    Some(match cause {
        Cause::Source(span, _) => {
            by(&line_of(span, sources)).with(Role::Plain, "  ").then(excerpt(sources.slice(span)))
        }
        Cause::Learnt(number) => by(&format!("learnt clause {number}")),
        Cause::Blocking => by("the clause that blocks an earlier solution"),
        Cause::Assumed => by("what was assumed"),
        _ => return None,
    })
}

/// `queen(2) ≠ 2  because queen(1) = 1  for a = 1, b = 2`
fn link(reason: &Reason) -> Line {
    let mut line = Line::plain(&reason.fact);
    if reason.is_chosen {
        line.push(Role::Muted, "  was chosen");
    } else if !reason.premises.is_empty() {
        line = line.with(Role::Muted, "  because ").with(Role::Plain, reason.premises.join(", "));
    }
    let case = Some(&reason.bindings).filter(|bindings| !bindings.is_empty());
    line.with(Role::Muted, case.map(|case| format!("  for {case}")).unwrap_or_default())
}

/// The same, with all that is behind it but for `known`: `(line 8, learnt 2)`.
pub fn placed_link(reason: &Reason, known: Cause, sources: &Sources) -> Line {
    let causes = [reason.cause].into_iter().chain(reason.other_causes.iter().copied());
    let mut places = causes
        .map(|cause| name_of(cause, sources))
        .filter(|it| !it.is_empty())
        .unique()
        .collect_vec();
    let is_all_known = places.iter().all(|place| *place == name_of(known, sources));
    places.retain(|_| !is_all_known);
    let places = (!places.is_empty()).then(|| format!("  ({})", places.join(", ")));
    link(reason).with(Role::Muted, places.unwrap_or_default())
}

/// One moment within a width, with its tag at the right.
pub fn lines(moment: &Moment, sources: &Sources, width: usize) -> Text {
    let (gutter, tag) = (gutter(moment), tag(moment, sources));
    let room = width.saturating_sub(gutter.width() + tag.width() + 2).max(20);
    let tagged: Vec<_> = fit::characters(&body(moment)).collect();
    let breaks =
        fit::breaks(&fit::glued(&tagged.iter().map(|it| it.1).collect::<Vec<_>>()), room, 0);
    let mut rows = breaks.into_iter().map(|(_, range)| fit::from_characters(&tagged[range]));
    let (margin, first) = (gutter.width(), rows.next().unwrap_or_default());
    let first = if tag.width() == 0 { first } else { fit::left(first, room + 2).then(tag) };
    [gutter.then(first)].into_iter().chain(rows.map(|row| fit::spaces(margin).then(row))).collect()
}

/// `3 decisions, 41 propagations, 1 conflict`
pub fn tally(tally: Tally) -> String {
    let counts = [
        (tally.decisions, "decision"),
        (tally.propagations, "propagation"),
        (tally.conflicts, "conflict"),
    ];
    counts.map(|(count, noun)| counted(count as usize, noun)).join(", ")
}
