//! What the word before the cursor could become: a command, an argument, a name or a symbol.

use std::path::{Path, is_separator};

use essence_lang::instance::{Binding, Instance};
use essence_lang::refine::Vocabulary;
use essence_lang::spec::{DeclId, Declaration, DeclarationKind, Spec};
use essence_lang::syntax::{KEYWORDS, SYMBOL_NAMES};
use itertools::Itertools;

use super::{split_command, symbols};
use crate::commands::{self, Argument};
use crate::text::harmless;
use crate::theme;
use crate::workbench::Snapshot;
use crate::{demos, lessons, reference};

#[derive(Debug, Default)]
pub struct Completions {
    /// The byte from which a candidate replaces the text.
    pub start: usize,
    pub candidates: Vec<Candidate>,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub text: String,
    /// What a list of candidates shows.
    pub label: String,
    /// A type, or what a command does.
    pub note: String,
}

impl Candidate {
    fn new(text: impl ToString, note: impl ToString) -> Self {
        Self { text: text.to_string(), label: text.to_string(), note: note.to_string() }
    }
}

impl Completions {
    fn of(typed: &str, word: &str, all: impl IntoIterator<Item = Candidate>) -> Self {
        let matching = all.into_iter().filter(|candidate| candidate.label.starts_with(word));
        let candidates = matching.unique_by(|candidate| candidate.label.clone()).collect();
        Self { start: typed.len() - word.len(), candidates }
    }

    /// What every candidate starts with.
    pub fn shared(&self) -> &str {
        let texts = self.candidates.iter().map(|candidate| candidate.text.as_str());
        let common = |a, b: &str| {
            let same = str::chars(a).zip(b.chars()).take_while(|(a, b)| a == b);
            str::split_at(a, same.map(|(letter, _)| letter.len_utf8()).sum()).0
        };
        texts.reduce(common).unwrap_or_default()
    }
}

/// `typed` is the text before the cursor.
pub fn complete(typed: &str, snapshot: &Snapshot) -> Completions {
    let Some((name, rest)) = split_command(typed) else { return essence(typed, snapshot) };
    if rest.is_empty() {
        let named =
            commands::all().map(|one| Candidate::new(format!(":{}", one.name), one.summary));
        return Completions::of(typed, name.trim_start(), named);
    }
    let (position, word) = last_word(rest);
    let arguments = super::command(typed).map_or(&[][..], |command| command.arguments);
    let trailing = arguments.last().filter(|last| **last == Argument::Expression);
    match arguments.get(position).or(trailing) {
        None => Completions::default(),
        Some(Argument::Expression) => essence(typed, snapshot),
        Some(_) if trailing.is_some() && word.contains('(') => essence(typed, snapshot),
        Some(Argument::Path) => {
            Completions { start: typed.len() - word.len(), candidates: paths(word) }
        }
        Some(argument) => Completions::of(typed, word, choices(*argument, snapshot)),
    }
}

/// How many words come before the last, and the last. Spaces between quotes end no word.
fn last_word(arguments: &str) -> (usize, &str) {
    let (mut before, mut start, mut quote) = (0, 0, None);
    for (at, character) in arguments.char_indices() {
        match (character, quote) {
            ('"' | '\'', None) => quote = Some(character),
            (_, Some(open)) => quote = quote.filter(|_| character != open),
            _ if character.is_whitespace() => {
                before += usize::from(at > start);
                start = at + character.len_utf8();
            }
            _ => {}
        }
    }
    (before, &arguments[start..])
}

fn choices(argument: Argument, snapshot: &Snapshot) -> Vec<Candidate> {
    let bare = |word: &str| Candidate::new(word, "");
    let levels = || snapshot.model().map(|model| model.levels()).unwrap_or_default().into_iter();
    match argument {
        Argument::Parameter => {
            let is_given = |declared: &&Declaration| {
                matches!(declared.kind, DeclarationKind::Given(_) | DeclarationKind::GivenEnum)
            };
            snapshot.stages.spec.declarations.iter().filter(is_given).map(declared).collect()
        }
        Argument::Level => {
            levels().map(|level| Candidate::new(level.path, level.representation)).collect()
        }
        Argument::Representation => {
            let known = snapshot.answers.representations.iter().flat_map(|(_, all)| all);
            let known = known.map(|offer| bare(&offer.alternative.representation));
            known.chain(levels().map(|level| bare(&level.representation))).collect()
        }
        Argument::Pass => {
            let passes =
                essence_sat::Pass::all().iter().map(|it| Candidate::new(it.name, it.lesson));
            passes.chain(["all", "none"].map(bare)).collect()
        }
        Argument::Theme => theme::names().iter().map(|name| bare(name)).collect(),
        Argument::Demo => {
            demos::all().iter().map(|demo| Candidate::new(demo.name, demo.title)).collect()
        }
        Argument::Lesson => {
            let moves = lessons::Move::NAMED.iter().filter(|_| snapshot.lesson.is_some());
            let named = lessons::all().iter().map(|it| Candidate::new(it.name, &it.lesson.title));
            moves.map(|(name, _)| bare(name)).chain(named).collect()
        }
        Argument::Topic => {
            let named =
                commands::all().map(|command| Candidate::new(command.name, command.summary));
            commands::topics().map(bare).chain(named).chain(reference::words().map(bare)).collect()
        }
        Argument::OneOf(words) => words.iter().copied().map(bare).collect(),
        Argument::Path | Argument::Expression | Argument::Number => vec![],
    }
}

fn declared(declared: &Declaration) -> Candidate {
    Candidate::new(&declared.name, &declared.ty)
}

fn essence(typed: &str, snapshot: &Snapshot) -> Completions {
    // The model's own names start with the spec's and an underscore, and are offered from there on.
    let names =
        snapshot.model().filter(|_| last_name(typed).contains('_')).map(|it| Vocabulary::of(it));
    match &names {
        Some(names) => complete_essence(typed, &names.instance.spec, Some(&names.instance)),
        None => complete_essence(typed, &snapshot.stages.spec, snapshot.stages.instance.as_deref()),
    }
}

/// With its opening quote, if that is not yet closed.
fn last_name(typed: &str) -> &str {
    let open_quote = typed.rfind('"').filter(|_| typed.matches('"').count() % 2 == 1);
    let plain_start = typed.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    &typed[open_quote.unwrap_or(plain_start)..]
}

/// The names, keywords and symbols that the end of `typed` could become.
pub fn complete_essence(typed: &str, spec: &Spec, instance: Option<&Instance>) -> Completions {
    if let Some(start) = symbols::name_start(typed) {
        let symbol = |(name, symbol): &(&str, &str)| Candidate {
            text: (*symbol).to_owned(),
            ..Candidate::new(format!("\\{name}"), symbol)
        };
        let mut found = Completions::of(typed, &typed[start..], SYMBOL_NAMES.iter().map(symbol));
        // `\in` is a whole name, though `\intersect` starts with it.
        if found.candidates.iter().any(|candidate| candidate.label == typed[start..]) {
            found.candidates.retain(|candidate| candidate.label == typed[start..]);
        }
        return found;
    }
    let (word, declarations) = (last_name(typed), &spec.declarations);
    let members = declarations.iter().enumerate().flat_map(|(id, declaration)| {
        let members = match (&declaration.kind, instance.map(|it| it.binding(DeclId(id)))) {
            (DeclarationKind::Enum(members), _) => &members[..],
            (DeclarationKind::GivenEnum, Some(Binding::Enum(members))) => &members[..],
            _ => &[],
        };
        members.iter().map(|member| Candidate::new(member, &declaration.name))
    });
    // `ice` leads to `"ice cream"`.
    let members = members.map(|member| match word.chars().next() {
        Some(first) if first != '"' => {
            Candidate { label: member.label.trim_matches('"').to_owned(), ..member }
        }
        _ => member,
    });
    let keywords =
        KEYWORDS.iter().filter(|_| !word.is_empty()).map(|word| Candidate::new(word, ""));
    Completions::of(typed, word, declarations.iter().map(declared).chain(members).chain(keywords))
}

/// A path with a space in it is quoted, and a folder's quote is left open for what follows.
fn paths(word: &str) -> Vec<Candidate> {
    let word = word.trim_matches(['"', '\'']);
    let (folder, start) = word.split_at(word.rfind(is_separator).map_or(0, |at| at + 1));
    let at_home = folder.strip_prefix("~/").zip(std::env::home_dir());
    let listed =
        at_home.map_or_else(|| Path::new(".").join(folder), |(rest, home)| home.join(rest));
    let candidate = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_hidden = name.starts_with('.') && !start.starts_with('.');
        if is_hidden || !name.starts_with(start) || harmless(&name) != name {
            return None;
        }
        let is_folder = entry.path().is_dir();
        let label = if is_folder { name + "/" } else { name };
        let text = match format!("{folder}{label}") {
            path if !path.contains([' ', '\'']) => path,
            path if is_folder => format!("\"{path}"),
            path => format!("\"{path}\""),
        };
        Some(Candidate { text, label, note: String::new() })
    };
    let entries = listed.read_dir().into_iter().flatten().flatten();
    entries.filter_map(candidate).sorted_by(|a, b| a.label.cmp(&b.label)).collect()
}
