//! Brings a parameter file up to date with the values that have been set, and changes nothing else.

use std::ops::Range;

use itertools::Itertools;

use super::entries::{Entries, Supplied};
use super::table::Targets;
use super::tokens::{Token, tokens};
use super::{Format, Parameters, instantiate, write};
use crate::control::{Control, Halt};
use crate::instance::{Binding, Instance};
use crate::source::{FileId, Sources, plain_yaml};
use crate::spec::{DeclId, DeclarationKind};

impl Parameters {
    /// The text of `file`, one of [`Self::files`], with the values that were set written in. Its
    /// comments, other keys and expressions stay. A value that another file has is left to that
    /// file. `None` if no such text gives `instance` back.
    pub fn revised(
        &self,
        file: FileId,
        instance: &Instance,
        sources: &Sources,
        control: &Control,
    ) -> Result<Option<String>, Halt> {
        let (spec, mut sources) = (&instance.spec, sources.clone());
        let mut others = Self { overrides: vec![], ..self.clone() };
        others.files.retain(|other| *other != file);
        let elsewhere = Entries::of_parameters(spec, &others, &mut sources, control)?;
        let own = Entries::of_file(file, &Targets::parameters(spec), &mut sources, control)?;
        let is_ours = |name: &str| own.get(name).is_some() || elsewhere.get(name).is_none();
        let mut rest = self.clone();
        let set = rest.overrides.extract_if(.., |(name, _)| is_ours(name));
        let mut changed = set.filter_map(|(name, _)| spec.lookup(&name)).collect_vec();
        loop {
            let text = rewritten(file, &changed, &own, instance, &sources);
            let new = sources.add(sources.name(file).to_owned(), &*text);
            rest.files =
                self.files.iter().map(|old| if *old == file { new } else { *old }).collect();
            let Ok((read, _)) = instantiate(spec.clone(), &rest, &mut sources, control) else {
                return control.check().map(|()| None);
            };
            // An alias, or a `letting` that uses another, may have changed with its source.
            let mut parameters = (0..spec.declarations.len()).map(DeclId).filter(|id| {
                matches!(
                    spec.declaration(*id).kind,
                    DeclarationKind::Given(_) | DeclarationKind::GivenEnum
                )
            });
            match parameters.find(|id| !is_same(read.binding(*id), instance.binding(*id))) {
                None => return Ok(Some(text)),
                Some(id) if changed.contains(&id) || !is_ours(&spec.declaration(id).name) => {
                    return Ok(None);
                }
                Some(id) => changed.push(id),
            }
        }
    }
}

fn is_same(one: &Binding, other: &Binding) -> bool {
    match (one, other) {
        (Binding::Value(one), Binding::Value(other)) => one == other,
        (Binding::Enum(one), Binding::Enum(other)) => one == other,
        _ => false,
    }
}

fn rewritten(
    file: FileId,
    changed: &[DeclId],
    own: &Entries,
    instance: &Instance,
    sources: &Sources,
) -> String {
    let (text, name) = (sources.text(file), sources.name(file));
    let format = Format::of_file(name, text);
    let outline = if format == Format::Essence { Outline::default() } else { Outline::of(text) };
    let (mut edits, mut added) = (vec![], String::new());
    for id in changed {
        let (key, value) = write::entry(instance, *id, format);
        let entry = own.get(&instance.spec.declaration(*id).name);
        let place = entry.and_then(|entry| match &entry.supplied {
            Supplied::Letting(whole, _) => whole.definition(&entry.name).map(|it| (it.bytes(), "")),
            _ => outline.value_after(sources.position(entry.span), text),
        });
        match (place, entry.map(|it| &it.supplied), &outline.last_in_braces) {
            (Some((bytes, _)), Some(Supplied::Letting(..)), _)
                if !value.starts_with("new type") =>
            {
                edits.push((bytes, value))
            }
            (Some((bytes, _)), Some(Supplied::Letting(..)), _) => {
                edits.push((bytes, format!(" be {value}")))
            }
            (Some((bytes, gap)), ..) => edits.push((bytes, format!("{gap}{value}"))),
            _ if format == Format::Essence => added += &format!("letting {key} be {value}\n"),
            (None, _, Some(end)) => edits.push((*end..*end, format!(", {key}: {value}"))),
            (None, _, None) => added += &format!("{key}: {value}\n"),
        }
    }
    let mut text = text.to_owned();
    for (bytes, new) in edits.into_iter().sorted_by_key(|(bytes, _)| bytes.start).rev() {
        if text.get(bytes.clone()).is_some() {
            text.replace_range(bytes, &new);
        }
    }
    let is_open = !text.is_empty() && !text.ends_with('\n');
    text + if is_open { "\n" } else { "" } + &added
}

/// Where the values of a YAML text's outermost mapping are.
#[derive(Default)]
struct Outline {
    /// From the end of each colon or anchor to the end of its value.
    values: Vec<Range<usize>>,
    /// The end of the last value, if the mapping is in braces.
    last_in_braces: Option<usize>,
}

impl Outline {
    fn of(original: &str) -> Self {
        let tidied = plain_yaml(original);
        let (mut values, mut depth, mut top) = (Vec::<Range<usize>>::new(), 0, None);
        let (mut is_in_value, mut has_braces) = (false, false);
        for (token, bytes) in tokens(&tidied) {
            match token {
                Token::YAML_BLOCK_MAPPING_START_TOKEN
                | Token::YAML_BLOCK_SEQUENCE_START_TOKEN
                | Token::YAML_FLOW_SEQUENCE_START_TOKEN => depth += 1,
                Token::YAML_FLOW_MAPPING_START_TOKEN => {
                    (depth, has_braces) = (depth + 1, has_braces || top.is_none())
                }
                Token::YAML_BLOCK_END_TOKEN
                | Token::YAML_FLOW_MAPPING_END_TOKEN
                | Token::YAML_FLOW_SEQUENCE_END_TOKEN => depth -= 1,
                Token::YAML_KEY_TOKEN => top = top.or(Some(depth)),
                _ => {}
            }
            let is_top = Some(depth) == top;
            match (token, values.last_mut()) {
                (Token::YAML_VALUE_TOKEN, _) if is_top => {
                    values.push(bytes.end..bytes.end);
                    is_in_value = true;
                }
                (Token::YAML_KEY_TOKEN | Token::YAML_FLOW_ENTRY_TOKEN, _) if is_top => {
                    is_in_value = false
                }
                _ if Some(depth) < top => is_in_value = false,
                (Token::YAML_ANCHOR_TOKEN, Some(value))
                    if is_in_value && value.start == value.end =>
                {
                    *value = bytes.end..bytes.end
                }
                (_, Some(value)) if is_in_value && !bytes.is_empty() => {
                    value.end = tidied[..bytes.end].trim_end().len()
                }
                _ => {}
            }
        }
        // Tidying puts one character for one, but not always as many bytes.
        let ends =
            |text: &str| text.char_indices().map(|(at, _)| at).chain([text.len()]).collect_vec();
        let (from, to) =
            if tidied == original { Default::default() } else { (ends(&tidied), ends(original)) };
        let restored = |offset: usize| from.binary_search(&offset).map_or(offset, |at| to[at]);
        let values =
            values.into_iter().map(|it| restored(it.start)..restored(it.end)).collect_vec();
        Self { last_in_braces: values.last().filter(|_| has_braces).map(|last| last.end), values }
    }

    /// The value of the key at that line and column, and what must come before a new one.
    fn value_after(
        &self,
        (line, column): (usize, usize),
        text: &str,
    ) -> Option<(Range<usize>, &'static str)> {
        let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let key = start + text[start..].char_indices().nth(column - 1)?.0;
        let value = self.values.iter().find(|value| value.start > key)?.clone();
        let old = text[value.clone()].trim_start_matches([' ', '\t']);
        let is_below = old.is_empty() || old.starts_with(['\n', '#']);
        Some(if is_below { (value, " ") } else { (value.end - old.len()..value.end, "") })
    }
}
