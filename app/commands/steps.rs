//! `:steps`: how each variable and each constraint became Essence'.

use essence_lang::diagnostic::Diagnostic;
use essence_lang::model::Model;
use essence_lang::refine::{Act, Derivation, Formula, Rewrite, Subject};
use essence_lang::source::Sources;
use itertools::Itertools;

use super::input::positive;
use super::notation::place;
use crate::text::{self, Line, Role, Text, fit};
use crate::workbench::{Done, Failure, Front, Job, View, Workbench};

/// Of a step's formula and of its reason.
const INDENT: usize = 3;

pub(super) fn steps(bench: &mut Workbench, which: &str, job: &mut Job) -> Done {
    let (model, sources) = (bench.model()?, &bench.state.stages.sources);
    let mut derivations = vec![];
    for subject in wanted(&model, which)? {
        let is_dull = |it: &Derivation| {
            which.is_empty() && matches!(subject, Subject::Find(_)) && rewrites(it).is_empty()
        };
        derivations.extend(model.derivation(subject, &job.control)?.filter(|it| !is_dull(it)));
    }
    if derivations.is_empty() {
        job.tell("The spec has no constraint or objective to refine.");
        return Ok(());
    }
    if job.needs_text_of(View::Steps) {
        for (position, derivation) in derivations.iter().enumerate() {
            let heading = Line::new(Role::Heading, heading(derivation, &model, sources));
            let text = match job.front {
                Front::Script => [vec![heading], rows(derivation)].concat(),
                _ => {
                    let page = page(derivation, job.width(), Marks::Results).into_iter();
                    let gap = (position > 0).then(Line::default);
                    gap.into_iter().chain([heading]).chain(page.map(|it| it.line)).collect()
                }
            };
            job.reply(text);
        }
        job.hint("Type any of these expressions to see its value in the current solution.");
    }
    bench.state.answers.derivations = derivations.into();
    Ok(())
}

fn wanted(model: &Model, which: &str) -> Result<Vec<Subject>, Failure> {
    let (spec, subjects) = (&model.instance.spec, model.subjects());
    if which.is_empty() {
        return Ok(subjects);
    }
    let (finds, numbered): (Vec<_>, Vec<_>) =
        subjects.into_iter().partition(|it| matches!(it, Subject::Find(_)));
    if which.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
        let position = positive(which)? - 1;
        let beyond = || Diagnostic::error(format!("choose from 1 to {}", numbered.len()));
        return Ok(match numbered.is_empty() {
            true => vec![],
            false => vec![*numbered.get(position).ok_or_else(beyond)?],
        });
    }
    let found = spec.lookup(which).map(Subject::Find).filter(|it| finds.contains(it));
    let error = || {
        Diagnostic::error(format!("`{which}` is not a decision variable"))
            .help("give the name of one, or the number of a constraint")
    };
    Ok(vec![found.ok_or_else(error)?])
}

/// `Constraint 1, sonet.essence:12`
pub fn heading(derivation: &Derivation, model: &Model, sources: &Sources) -> String {
    let spec = &model.instance.spec;
    let subject = match derivation.subject {
        Subject::Find(id) => format!("Variable {}", spec.declaration(id).name),
        Subject::Constraint(position) => format!("Constraint {}", position + 1),
        _ => format!("Objective {}", spec.constraints.len() + 1),
    };
    format!("{subject}, {}", place(derivation.span, sources))
}

pub fn rewrites(derivation: &Derivation) -> &[Rewrite] {
    derivation.rewrites.as_deref().unwrap_or_default()
}

/// What to say of a derivation with no step.
fn excuse(derivation: &Derivation) -> Option<&'static str> {
    match derivation.rewrites.as_deref() {
        None => Some("It becomes too large to show step by step. `:refine` has the result."),
        Some([]) => Some("It is Essence' already."),
        Some(_) => None,
    }
}

/// For a script: each formula whole on one labelled line, with brackets round what changes.
fn rows(derivation: &Derivation) -> Text {
    let mut text = vec![];
    for (number, step) in (1..).zip(rewrites(derivation)) {
        let rule = Line::plain(format!("  {number}. {}: ", step.rule));
        text.push(rule.then(Line::prose(Role::Plain, &step.reason)));
        let labels = match (step.act, derivation.subject) {
            (Act::Declares, _) => ["", "makes"],
            (Act::Requires, _) => ["", "needs"],
            (_, Subject::Find(_)) => ["from", "to"],
            _ => ["before", "after"],
        };
        for (label, side) in labels.into_iter().zip([&step.before, &step.after]) {
            let mut written = side.text.clone();
            for part in side.changed.iter().rev().filter(|_| step.act == Act::Rewrites) {
                written.insert(part.end, '»');
                written.insert(part.start, '«');
            }
            let lines = written.lines().filter(|_| !label.is_empty());
            text.extend(lines.map(|line| Line::plain(format!("     {label:<8}{line}"))));
        }
    }
    text.extend(excuse(derivation).map(|excuse| Line::prose(Role::Plain, format!("  {excuse}"))));
    text
}

/// Which changes a page marks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marks {
    Nothing,
    /// What each step has made.
    Results,
    /// What this one step takes away, in the formula above it, and what it makes.
    Step(usize),
}

pub struct PageLine {
    pub line: Line,
    /// `None` above the first step.
    pub step: Option<usize>,
    /// Whether it is part of the formula that the next step starts from.
    pub leads_on: bool,
}

/// As a textbook prints it: the start, and then each step's reason above its result.
pub fn page(derivation: &Derivation, width: usize, marks: Marks) -> Vec<PageLine> {
    let steps = rewrites(derivation);
    let is_find = matches!(derivation.subject, Subject::Find(_));
    let follows =
        |position: usize, text: &str| steps.get(position).is_some_and(|it| it.before.text == text);
    // A formula is printed once, so the next step marks its changes on the result of the last.
    let printed = |text: &str, own: Option<&Formula>, next: usize, lead| {
        let marked = match marks {
            Marks::Step(current) if current == next && follows(next, text) => {
                Some(&steps[next].before)
            }
            Marks::Step(current) if current + 1 == next => own,
            Marks::Results => own,
            _ => None,
        };
        formula(lead, text, marked, width)
    };
    let mut page = vec![];
    let mut add = |text: Text, step, leads_on| {
        page.extend(text.into_iter().map(|line| PageLine { line, step, leads_on }));
    };
    add(printed(&derivation.start, None, 0, ""), None, follows(0, &derivation.start));
    let mut last = &derivation.start;
    for (position, step) in steps.iter().enumerate() {
        let title = Line::new(Role::Number, format!("{:<INDENT$}", position + 1))
            .with(Role::Accent, &step.rule);
        let title = title.with(Role::Plain, "  ").then(Line::prose(Role::Plain, &step.reason));
        add(
            [vec![Line::default()], fit::wrapped(&title, width, INDENT)].concat(),
            Some(position),
            false,
        );
        let lead = if is_find && step.act != Act::Declares { "such that " } else { "" };
        if step.act == Act::Rewrites && step.before.text != *last {
            let marked = (marks == Marks::Step(position)).then_some(&step.before);
            add(formula(lead, &step.before.text, marked, width), Some(position), false);
            add(vec![fit::spaces(INDENT).with(Role::Muted, "becomes")], Some(position), false);
        }
        last = &step.after.text;
        let own = (step.act == Act::Rewrites).then_some(&step.after);
        add(printed(last, own, position + 1, lead), Some(position), follows(position + 1, last));
    }
    add(
        excuse(derivation)
            .map(|it| Line::prose(Role::Muted, format!("   {it}")))
            .into_iter()
            .collect(),
        None,
        false,
    );
    page
}

fn formula(lead: &str, text: &str, marked: Option<&Formula>, width: usize) -> Text {
    // To mark all of a long formula would only make it harder to read.
    let is_all = |it: &&Formula| text.len() > width && it.changed.first() == Some(&(0..text.len()));
    let changed = marked.filter(|it| !is_all(it)).map_or(&[][..], |it| &it.changed);
    let (mut lines, mut place) = (vec![Line::code(lead)], 0);
    for (role, piece) in text::highlighted(text) {
        for character in piece.chars() {
            let role =
                if changed.iter().any(|part| part.contains(&place)) { Role::Changed } else { role };
            place += character.len_utf8();
            match (character, lines.last_mut()) {
                ('\n', _) | (_, None) => lines.push(Line::default()),
                (_, Some(line)) => line.push(role, character.encode_utf8(&mut [0; 4])),
            }
        }
    }
    let broken =
        lines.iter().flat_map(|line| fit::broken_as_code(line, width.saturating_sub(INDENT)));
    broken.map(|line| fit::spaces(INDENT).then(line)).collect_vec()
}
