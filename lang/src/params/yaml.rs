//! Drives the YAML reader to build a tree of [`Node`]s.
//!
//! The YAML reader tells a scalar's text only to a caller who knows that a scalar comes next. So
//! one pass finds the shape, and a second the texts. That keeps `null` and `1e3` as they were
//! written, and since those texts are slices of the file, it gives their places too.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::anchors::Renamed;
use super::document::{Kind, MOST_VALUES, Node, point, syntax_error};
use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// How much aliases may add to a file, counting a value or a byte of text as one.
const MOST_EXPANSION: usize = 4_000_000;

pub(super) fn parse_yaml(
    text: &str,
    file: FileId,
    control: &Control,
) -> Result<Vec<Node>, Diagnostic> {
    let Some(renamed) = Renamed::new(text) else { return documents(text, file, control) };
    let original = |span: Span| {
        let [start, end] = [span.start, span.end].map(|at| renamed.original_offset(at as usize));
        Span::new(file, start..end.max(start))
    };
    let mut read = documents(&renamed.text, file, control);
    match &mut read {
        Ok(nodes) => nodes.iter_mut().for_each(|node| node.move_spans(&original)),
        Err(error) => error.labels.iter_mut().for_each(|label| label.span = original(label.span)),
    }
    read
}

fn documents(text: &str, file: FileId, control: &Control) -> Result<Vec<Node>, Diagnostic> {
    let mut shapes = Shapes { allowance: 2 * text.len() + MOST_EXPANSION, visits: 0, control };
    let mut places = Places { text, file, cursor: 0 };
    let mut documents = vec![];
    for (first, second) in
        serde_yaml::Deserializer::from_str(text).zip(serde_yaml::Deserializer::from_str(text))
    {
        let read = shapes
            .deserialize(first)
            .and_then(|mut node| Fill(&mut places, &mut node).deserialize(second).map(|()| node));
        match read {
            Ok(node) if node.is_null() => {}
            Ok(node) => documents.push(node),
            // An empty document has no scalar for the second pass to find.
            Err(error) if error.to_string().starts_with("EOF") => {}
            Err(error) => {
                let offset = error.location().map_or(0, |location| location.index());
                return Err(syntax_error("YAML", &error.to_string(), point(file, offset)));
            }
        }
    }
    Ok(documents)
}

/// The first pass, which leaves scalars empty and nodes unplaced.
struct Shapes<'a> {
    allowance: usize,
    visits: usize,
    control: &'a Control,
}

impl Shapes<'_> {
    fn node<E: de::Error>(&mut self, kind: Kind, bytes: usize) -> Result<Node, E> {
        self.visits += 1;
        if self.visits.is_multiple_of(4096) {
            self.control.check().map_err(|_| E::custom("stopped"))?;
        }
        let left = self.allowance.checked_sub(1 + bytes).filter(|_| self.visits <= 2 * MOST_VALUES);
        self.allowance = left.ok_or_else(|| E::custom("aliases make this too large"))?;
        Ok(Node { span: Span::default(), kind })
    }
}

impl<'de> DeserializeSeed<'de> for &mut Shapes<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident($($ty:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $ty)?) -> Result<Node, E> {
            self.visit_str("")
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Shapes<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value with no `!` tag; put an Essence expression in quotes")
    }

    visit_scalars!(visit_unit(), visit_none(), visit_bool(bool), visit_f64(f64));
    visit_scalars!(visit_i64(i64), visit_u64(u64), visit_i128(i128), visit_u128(u128));

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.node(Kind::Scalar("".into()), text.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let items = std::iter::from_fn(|| list.next_element_seed(&mut *self).transpose())
            .collect::<Result<_, _>>()?;
        self.node(Kind::List(items), 0)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut mapping: A) -> Result<Node, A::Error> {
        let mut pairs = vec![];
        while let Some(key) = mapping.next_key_seed(&mut *self)? {
            pairs.push((key, mapping.next_value_seed(&mut *self)?));
        }
        self.node(Kind::Mapping(pairs), 0)
    }
}

struct Places<'a> {
    text: &'a str,
    file: FileId,
    /// The end of the furthest node that has been placed.
    cursor: usize,
}

impl Places<'_> {
    fn span(&mut self, start: usize, end: usize) -> Span {
        self.cursor = self.cursor.max(end);
        Span::new(self.file, start..end)
    }

    /// Covers the children, and the brackets around them if there are any.
    fn around(&mut self, children: Option<(Span, Span)>, [open, close]: [char; 2]) -> Span {
        let Some((first, last)) = children else { return self.next_empty(open, close) };
        let (start, end) = (first.start as usize, last.end as usize);
        let before = self.text[..start].trim_end().strip_suffix(open);
        match before.zip(self.text[end..].trim_start_matches([' ', '\n', ',']).strip_prefix(close))
        {
            Some((before, after)) if start <= end => {
                self.span(before.len(), self.text.len() - after.len())
            }
            _ => self.span(start.min(end), end.max(start)),
        }
    }

    /// Whether the scalar that comes next is a list's item that has run on into the next item. YAML
    /// reads `- 1` with an indented `- 2` below it as the one text `1 - 2`.
    fn swallows_an_item(&self, scalar: &str) -> bool {
        /// Only comments, brackets and empty values lie between the cursor and the scalar.
        const BYTES_AHEAD: usize = 1000;
        let Some((first, _)) = scalar.split_once(" - ") else { return false };
        let ahead =
            &self.text[self.cursor..self.text.floor_char_boundary(self.cursor + BYTES_AHEAD)];
        let lines = ahead.lines().map(str::trim);
        let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.any(|line| {
            line.strip_suffix(first).is_some_and(|start| start.trim_end().ends_with('-'))
        }) && lines.next().is_some_and(|line| line.starts_with("- "))
    }

    /// An empty collection has no scalar to place it by, but only punctuation comes before it.
    fn next_empty(&mut self, open: char, close: char) -> Span {
        let rest = self.text[self.cursor..].chars().take(80);
        let punctuation: String = rest.take_while(|next| " \n:,-[]{}".contains(*next)).collect();
        match punctuation.find(&format!("{open}{close}")) {
            Some(offset) => self.span(self.cursor + offset, self.cursor + offset + 2),
            None => self.span(self.cursor, self.cursor),
        }
    }
}

/// The second pass, over a node whose shape is known.
struct Fill<'a, 'p>(&'a mut Places<'p>, &'a mut Node);

impl<'de> DeserializeSeed<'de> for Fill<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self.1.kind {
            Kind::Scalar(_) => deserializer.deserialize_str(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Fill<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the same value as on the first reading")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        let Fill(places, node) = self;
        let offset = (text.as_ptr() as usize).wrapping_sub(places.text.as_ptr() as usize);
        let slice =
            places.text.get(offset..).filter(|rest| !text.is_empty() && rest.starts_with(text));
        node.span = match slice.map(|rest| &rest[text.len()..]) {
            Some(after)
                if after.starts_with(['"', '\''])
                    && places.text[..offset].ends_with(['"', '\'']) =>
            {
                places.span(offset - 1, offset + text.len() + 1)
            }
            Some(_) => places.span(offset, offset + text.len()),
            // It is empty, or has escapes or line breaks, so it is no slice of the file.
            None if places.swallows_an_item(text) => {
                return Err(E::custom(
                    "the next `-` is indented further than this one, which joins their items",
                ));
            }
            None => places.span(places.cursor, places.cursor),
        };
        node.kind = Kind::Scalar(text.into());
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Fill(places, Node { span, kind: Kind::List(items) }) = self else { return Ok(()) };
        for item in items.iter_mut() {
            list.next_element_seed(Fill(places, item))?;
        }
        *span = places.around(
            items.first().zip(items.last()).map(|(first, last)| (first.span, last.span)),
            ['[', ']'],
        );
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut mapping: A) -> Result<(), A::Error> {
        let Fill(places, Node { span, kind: Kind::Mapping(pairs) }) = self else { return Ok(()) };
        for (key, value) in pairs.iter_mut() {
            mapping.next_key_seed(Fill(places, key))?;
            mapping.next_value_seed(Fill(places, value))?;
        }
        *span = places.around(
            pairs.first().zip(pairs.last()).map(|(first, last)| (first.0.span, last.1.span)),
            ['{', '}'],
        );
        merge(pairs).map_err(de::Error::custom)
    }
}

/// Opens YAML's `<<` keys. A mapping's own keys win, and then the earlier of those merged in.
fn merge(pairs: &mut Vec<(Node, Node)>) -> Result<(), &'static str> {
    // In quotes, it is a key like any other.
    let is_merge = |key: &Node| key.text() == Some("<<") && key.span.bytes().len() == 2;
    let merged: Vec<_> =
        pairs.extract_if(.., |(key, value)| is_merge(key) && value.text().is_none()).collect();
    if merged.is_empty() {
        return Ok(());
    }
    let mut keys: FxHashSet<_> = pairs.iter().map(|(key, _)| identity(key)).collect();
    let sources = merged.into_iter().flat_map(|(_, value)| match value.kind {
        Kind::List(several) => several,
        _ => vec![value],
    });
    for source in sources {
        let Kind::Mapping(mut more) = source.kind else {
            return Err("`<<` merges a mapping, or a list of mappings");
        };
        // A key that one source has twice stays twice, to be refused.
        more.retain(|(key, _)| !keys.contains(&identity(key)));
        keys.extend(more.iter().map(|(key, _)| identity(key)));
        pairs.extend(more);
    }
    Ok(())
}

/// A text that two keys share just if they are written alike.
fn identity(key: &Node) -> String {
    match &key.kind {
        Kind::Scalar(text) => format!("{text:?}"),
        Kind::List(items) => format!("[{}]", items.iter().map(identity).join(",")),
        Kind::Mapping(pairs) => {
            let pairs = pairs.iter().map(|(key, value)| identity(key) + ":" + &identity(value));
            format!("{{{}}}", pairs.sorted().join(","))
        }
    }
}
