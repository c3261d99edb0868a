//! Domains, which is where the two notations differ most.

use pretty::DocAllocator;

use super::Notation;
use super::writer::{Doc, INDENT, Packing, Writer};
use crate::syntax::token::Collection;
use crate::syntax::tree::{Attribute, Domain, DomainKind, Scalar};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Whole,
    /// Within a constructor, where the paper's `→`, `×` and `rel` need brackets.
    Part,
}

/// Conjure's word and the paper's, for partitions and for the other constructors.
const PART_SIZES: &[[&str; 2]] =
    &[["partSize", "size"], ["maxPartSize", "maxsize"], ["minPartSize", "minSize"]];
const SIZES: &[[&str; 2]] = &[["maxSize", "maxsize"]];

impl<'a> Writer<'a> {
    pub(super) fn domain(&mut self, domain: &Domain, place: Place) -> Doc<'a> {
        let comments = self.leading(domain.span.start);
        let domain = domain.unbracketed();
        let comments = comments + self.leading(domain.span.start);
        let is_open = match &domain.kind {
            DomainKind::Function { keyword, .. } => self.in_paper(!keyword),
            DomainKind::Relation { short, .. } => self.in_paper(*short),
            DomainKind::Product(_) => self.notation != Notation::Ascii,
            kind => matches!(kind, DomainKind::Combined(..)),
        };
        let body = self.constructor(domain).group();
        comments + if is_open && place == Place::Part { body.parens() } else { body }
    }

    fn constructor(&mut self, domain: &Domain) -> Doc<'a> {
        let end = domain.span.end;
        match &domain.kind {
            DomainKind::Scalar(scalar, ranges) => {
                let name = self.text(match scalar {
                    Scalar::Bool => "bool".into(),
                    Scalar::Int => "int".into(),
                    Scalar::Tagged(tag) => format!("int:{tag}"),
                    Scalar::Named(word) => word.name.to_string(),
                });
                name + ranges.as_ref().map(|ranges| self.list(["(", ")"], ranges, end))
            }
            DomainKind::Bracketed(inner) => self.domain(inner, Place::Part),
            DomainKind::Members(set) => self.expr(set),
            DomainKind::Product(parts) if self.notation != Notation::Ascii => {
                self.columns(parts, " ×")
            }
            DomainKind::Tuple(parts) | DomainKind::Product(parts) => {
                let brackets = match self.written(domain.span) {
                    written if self.in_paper(!written.ends_with(')')) => ["tuple ⟨", "⟩"],
                    written if parts.len() < 2 || written.starts_with("tuple") => ["tuple(", ")"],
                    _ => ["(", ")"],
                };
                self.domains(brackets, parts, end)
            }
            DomainKind::Aggregate(kind, fields) => {
                let fields = self.bracketed(
                    ["{", "}"],
                    (fields, end),
                    Packing::Stacked,
                    |it| it.0.span,
                    |this, (name, domain)| {
                        this.word(name)
                            + domain
                                .as_ref()
                                .map(|domain| this.text(" : ") + this.domain(domain, Place::Whole))
                    },
                );
                self.text(kind.keyword()) + " " + fields
            }
            DomainKind::Matrix(indices, entry) => {
                let indices = self.domains(
                    ["[", "]"],
                    indices,
                    indices.last().map_or(0, |last| last.span.end),
                );
                let place = if matches!(entry.kind, DomainKind::Combined(..)) {
                    Place::Whole
                } else {
                    Place::Part
                };
                self.text("matrix indexed by ") + indices + " of" + self.last_part(entry, place)
            }
            DomainKind::Collection { kind: Collection::Digraph, attributes, member, .. }
                if self.notation == Notation::Ascii =>
            {
                let head = self.text("relation") + self.attributes(" (", None, attributes, SIZES);
                head + " of "
                    + self.columns(&[(**member).clone(), (**member).clone()], " *").parens()
            }
            DomainKind::Collection { kind, attributes, member, .. }
                if self.notation == Notation::Ascii && *kind == Collection::Graph
                    || *kind == Collection::Tree
                        && self.readings.as_ref().is_some_and(|it| !it.tree_laws.is_empty()) =>
            {
                self.collection(Collection::Set, attributes, false)
                    + " set (size 2) of"
                    + self.last_part(member, Place::Part)
            }
            DomainKind::Collection { kind, attributes, from, member } => {
                self.collection(*kind, attributes, *from) + self.last_part(member, Place::Part)
            }
            DomainKind::Function { attributes, from, to, keyword } if self.in_paper(!keyword) => {
                let from = self.domain(
                    from,
                    if matches!(from.kind, DomainKind::Product(_)) {
                        Place::Whole
                    } else {
                        Place::Part
                    },
                );
                from + " →"
                    + self.attributes("(", None, attributes, SIZES)
                    + self.last_part(to, Place::Part)
            }
            DomainKind::Function { attributes, from, to, .. } => {
                let head = self.text("function") + self.attributes(" (", None, attributes, SIZES);
                head + " "
                    + self.domain(from, Place::Part)
                    + " -->"
                    + self.last_part(to, Place::Part)
            }
            DomainKind::Relation { attributes, columns, short } => {
                let attributes = self.attributes(" (", None, attributes, SIZES);
                match self.in_paper(*short) {
                    true => self.text("rel") + attributes + " " + self.columns(columns, " ×"),
                    false => {
                        self.text("relation")
                            + attributes
                            + " of "
                            + self.columns(columns, " *").parens()
                    }
                }
            }
            DomainKind::Combined(left, operator, right) => {
                let place = if matches!(left.kind, DomainKind::Combined(..)) {
                    Place::Whole
                } else {
                    Place::Part
                };
                let symbol = self.spell(operator.spelling(), operator.spelling().ascii);
                self.domain(left, place) + " " + symbol + self.last_part(right, Place::Part)
            }
        }
    }

    fn last_part(&mut self, domain: &Domain, place: Place) -> Doc<'a> {
        match domain.kind {
            DomainKind::Tuple(_) | DomainKind::Aggregate(..) => {
                self.arena.space() + self.domain(domain, place)
            }
            _ => (self.gap(domain.span.start, self.arena.line()) + self.domain(domain, place))
                .nest(INDENT),
        }
    }

    fn domains(&mut self, brackets: [&'a str; 2], all: &[Domain], end: u32) -> Doc<'a> {
        self.bracketed(
            brackets,
            (all, end),
            Packing::Stacked,
            |it| it.span,
            |this, it| this.domain(it, Place::Whole),
        )
    }

    fn columns(&mut self, columns: &[Domain], times: &'a str) -> Doc<'a> {
        let Some((first, rest)) = columns.split_first() else { return self.arena.nil() };
        let first = self.domain(first, Place::Part);
        rest.iter().fold(first, |all, column| all + times + self.last_part(column, Place::Part))
    }

    /// All that comes before the domain of the members.
    fn collection(&mut self, kind: Collection, attributes: &[Attribute], from: bool) -> Doc<'a> {
        use Collection::{Partition, RegularPartition};
        if !matches!(kind, Partition | RegularPartition) {
            return self.text(kind.keyword())
                + self.attributes(" (", None, attributes, SIZES)
                + " of";
        }
        let is_regular = |attribute: &Attribute| {
            &*attribute.word.name == "regular" && attribute.values.is_empty()
        };
        let (mut kind, mut added, mut attributes) = (kind, None, attributes.to_vec());
        match self.notation {
            Notation::Ascii if kind == RegularPartition => {
                (kind, added) = (Partition, Some("regular"));
                attributes.retain(|attribute| !is_regular(attribute));
            }
            Notation::Unicode if attributes.iter().any(is_regular) => {
                kind = RegularPartition;
                attributes.retain(|attribute| !is_regular(attribute));
            }
            _ => {}
        }
        let link = if self.in_paper(!from) { " of" } else { " from" };
        self.text(kind.keyword()) + self.attributes(" (", added, &attributes, PART_SIZES) + link
    }

    fn attributes(
        &mut self,
        open: &'a str,
        added: Option<&'a str>,
        written: &[Attribute],
        words: &[[&'a str; 2]],
    ) -> Doc<'a> {
        let mut all: Vec<_> = added.map(|word| self.text(word)).into_iter().collect();
        for attribute in written {
            // Conjure has no word for what a function is by default.
            if !(self.notation == Notation::Ascii && &*attribute.word.name == "partial") {
                all.push(self.leading(attribute.span.start) + self.attribute(attribute, words));
            }
        }
        match all.is_empty() {
            true => self.arena.nil(),
            false => {
                self.text(open)
                    + self
                        .arena
                        .intersperse(all, self.text(",") + self.arena.softline())
                        .nest(INDENT)
                    + ")"
            }
        }
    }

    fn attribute(&mut self, attribute: &Attribute, words: &[[&'a str; 2]]) -> Doc<'a> {
        let written = &*attribute.word.name;
        let usual = match written {
            "maxsize" => "maxSize",
            "minsize" => "minSize",
            other => other,
        };
        let pair =
            words.iter().find(|pair| pair.iter().any(|word| word.eq_ignore_ascii_case(usual)));
        let word = self.text(match (self.notation, pair) {
            (Notation::AsWritten, _) => written,
            (Notation::Ascii, Some([word, _])) | (Notation::Unicode, Some([_, word])) => word,
            (_, None) => usual,
        });
        match (written, &attribute.values[..]) {
            ("multiplicity", [left, right]) => {
                word + " " + self.expr(left) + " to " + self.expr(right)
            }
            ("partners", ranges) => word + " " + self.list(["[", "]"], ranges, attribute.span.end),
            (_, values) => values.iter().fold(word, |word, value| word + " " + self.expr(value)),
        }
    }
}
