//! Writes types, domains as the spec has them, and domains with their bounds worked out.

use std::fmt;

use itertools::Itertools;

use super::literal::Setting;
use super::{Precedence, Printer};
use crate::instance::Instance;
use crate::spec::{Attribute, AttributeKind, DomainExpr, DomainKind, Expr, RangeExpr, Type};
use crate::syntax::vocabulary::attribute_name;
use crate::value::{Bounds, Domain, IntSet, Mapping};

/// A domain with its bounds worked out.
pub fn domain(instance: &Instance, domain: &Domain, ty: &Type) -> String {
    Printer::for_instance(instance).evaluated(domain, ty)
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Any => f.write_str("?"),
            Type::Bool => f.write_str("bool"),
            Type::Int => f.write_str("int"),
            Type::Tagged(tag) => write!(f, "int:{tag}"),
            Type::Enum(new) | Type::Unnamed(new) => f.write_str(&new.name),
            _ => f.write_str(&compound(
                self,
                &[],
                &self.parts().iter().map(Type::to_string).collect_vec(),
            )),
        }
    }
}

/// The attribute's word in a domain or, for the partners, as a constraint.
impl fmt::Display for AttributeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AttributeKind::MinPartners(0) => f.write_str("leftTotal"),
            AttributeKind::MinPartners(1) => f.write_str("rightTotal"),
            AttributeKind::MinPartners(_) | AttributeKind::MaxPartners(_) => {
                f.write_str("partners")
            }
            other => f.write_str(attribute_name(*other)),
        }
    }
}

fn compound(ty: &Type, attributes: &[String], parts: &[String]) -> String {
    const MATRIX: &str = "matrix indexed by [";
    let attributes = match attributes.join(", ").replace("injective, surjective", "bijective") {
        none if none.is_empty() => none,
        some => format!("({some}) "),
    };
    let closed =
        |part: &String| if part.contains("-->") { format!("({part})") } else { part.clone() };
    match (ty, parts) {
        (Type::Record(fields) | Type::Variant(fields), _) => {
            let word = if matches!(ty, Type::Record(_)) { "record" } else { "variant" };
            let mut fields =
                fields.iter().zip(parts).map(|(field, part)| format!("{} : {part}", field.name));
            format!("{word} {{{}}}", fields.join(", "))
        }
        (Type::Matrix { .. }, [index, entry]) => match entry.strip_prefix(MATRIX) {
            Some(inner) => format!("{MATRIX}{index}, {inner}"),
            None => format!("{MATRIX}{index}] of {entry}"),
        },
        (Type::Set(_), [member]) => format!("set {attributes}of {member}"),
        (Type::MSet(_), [member]) => format!("mset {attributes}of {member}"),
        (Type::Sequence(_), [entry]) => format!("sequence {attributes}of {entry}"),
        (Type::Partition(_), [member]) => format!("partition {attributes}from {member}"),
        (Type::Permutation(_), [point]) => format!("permutation {attributes}of {point}"),
        (Type::Function(..), [from, to]) => {
            format!("function {attributes}{} --> {to}", closed(from))
        }
        (Type::Relation(_), _) => {
            format!("relation {attributes}of ({})", parts.iter().map(closed).join(" * "))
        }
        _ => format!("tuple({})", parts.join(", ")),
    }
}

fn range(low: Option<String>, high: Option<String>) -> String {
    match (low, high) {
        (Some(low), Some(high)) if low == high => low,
        (low, high) => format!("{}..{}", low.unwrap_or_default(), high.unwrap_or_default()),
    }
}

/// The attribute that gives each column's least and greatest number of partners, if any has one.
fn partners(columns: impl Iterator<Item = (Option<String>, Option<String>)>) -> Option<String> {
    let ranges = columns.map(|(low, high)| range(low, high)).collect_vec();
    ranges.iter().any(|range| range != "..").then(|| format!("partners [{}]", ranges.join(", ")))
}

fn ends(bounds: Bounds) -> (Option<String>, Option<String>) {
    (
        (bounds.min > 0).then(|| bounds.min.to_string()),
        (bounds.max < i64::MAX).then(|| bounds.max.to_string()),
    )
}

/// The attributes for some bounds, given the name of the one that fixes the count exactly.
fn bounded(bounds: Bounds, exact: &str) -> Vec<String> {
    if bounds.min == bounds.max && exact != "occur" {
        return vec![format!("{exact} {}", bounds.min)];
    }
    let (noun, (low, high)) = (exact[..1].to_uppercase() + &exact[1..], ends(bounds));
    low.map(|low| format!("min{noun} {low}"))
        .into_iter()
        .chain(high.map(|high| format!("max{noun} {high}")))
        .collect()
}

fn flags<const N: usize>(flags: [(bool, &str); N]) -> Vec<String> {
    flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.to_string()).collect()
}

fn mapped(size: Bounds, Mapping { total, injective, surjective }: Mapping) -> Vec<String> {
    [
        bounded(size, "size"),
        flags([(total, "total"), (injective, "injective"), (surjective, "surjective")]),
    ]
    .concat()
}

impl Printer<'_> {
    pub fn domain(&self, domain: &DomainExpr) -> String {
        let ty = &domain.ty;
        match &*domain.kind {
            DomainKind::Whole => ty.to_string(),
            DomainKind::Named(id) => self.spec.declaration(*id).name.to_string(),
            DomainKind::Ranges(ranges) if ranges.is_empty() => {
                self.scalar_domain(&IntSet::default(), ty)
            }
            DomainKind::Ranges(ranges) => {
                format!("{ty}({})", ranges.iter().map(|range| self.range(range)).join(", "))
            }
            DomainKind::Members(members) => format!("{ty}({})", self.expr(members).text),
            DomainKind::Compound { attributes, parts }
                if domain.is_tree()
                    && let DomainKind::Compound { parts: ends, .. } = &*parts[0].kind =>
            {
                let sizes =
                    attributes.iter().filter(|it| it.value.is_some()).cloned().collect_vec();
                compound(ty, &self.attributes(&sizes, 0), &[self.domain(&ends[0])])
                    .replacen("set", "tree", 1)
            }
            DomainKind::Compound { attributes, parts } => {
                let attributes = self.attributes(attributes, parts.len());
                compound(ty, &attributes, &parts.iter().map(|part| self.domain(part)).collect_vec())
            }
        }
    }

    pub(super) fn range(&self, range: &RangeExpr) -> String {
        let end = |end: &Option<Expr>| {
            end.as_ref().map_or(String::new(), |end| self.operand(end, Precedence::Sum))
        };
        match range {
            RangeExpr::Single(only) => self.expr(only).text,
            RangeExpr::Between(low, high) => format!("{}..{}", end(low), end(high)),
        }
    }

    fn attributes(&self, attributes: &[Attribute], columns: usize) -> Vec<String> {
        let (mut words, mut counts) = (vec![], vec![(None, None); columns]);
        for Attribute { kind, value, .. } in attributes {
            match (kind, value.as_ref().map(|value| self.operand(value, Precedence::Sum))) {
                (AttributeKind::MinPartners(column), least) => counts[*column].0 = least,
                (AttributeKind::MaxPartners(column), most) => counts[*column].1 = most,
                (_, Some(value)) => words.push(format!("{kind} {value}")),
                (_, None) => words.push(kind.to_string()),
            }
        }
        words.extend(partners(counts.into_iter()));
        words
    }

    pub(super) fn scalar_domain(&self, values: &IntSet, ty: &Type) -> String {
        let is_whole = self.instance.is_some_and(|instance| instance.whole(ty) == *values);
        let name = |number| self.scalar(number, ty, Setting::Solution);
        match ty {
            _ if is_whole => ty.to_string(),
            Type::Bool if values.len() == 2 => ty.to_string(),
            Type::Int | Type::Tagged(_) => format!("{ty}({values})"),
            _ => {
                let mut ranges = values
                    .ranges()
                    .iter()
                    .map(|&(low, high)| range(Some(name(low)), Some(name(high))));
                format!("{ty}({})", ranges.join(", "))
            }
        }
    }

    fn evaluated(&self, domain: &Domain, ty: &Type) -> String {
        let indices;
        let (attributes, parts): (Vec<String>, Vec<&Domain>) = match domain {
            Domain::Bool(values) | Domain::Int(values) => return self.scalar_domain(values, ty),
            Domain::Tuple(parts) | Domain::Variant(parts) => (vec![], parts.iter().collect()),
            Domain::Matrix { index, entry } => {
                indices = Domain::Int(index.clone());
                (vec![], vec![&indices, entry])
            }
            Domain::Set { member, .. } if domain.is_tree() => {
                let vertex = ty.member().and_then(|edge| edge.member()).unwrap_or(Type::Any);
                return format!("tree of {}", self.evaluated(&member.parts()[0], &vertex));
            }
            Domain::Set { size, member } => (bounded(*size, "size"), vec![member]),
            Domain::MSet { size, occurrences, member } => {
                ([bounded(*size, "size"), bounded(*occurrences, "occur")].concat(), vec![member])
            }
            Domain::Sequence { size, mapping, entry } => (mapped(*size, *mapping), vec![entry]),
            Domain::Function { size, mapping, from, to } => {
                (mapped(*size, *mapping), vec![from, to])
            }
            Domain::Relation { size, properties, partners: counts, columns } => {
                let words = bounded(*size, "size")
                    .into_iter()
                    .chain(properties.iter().map(ToString::to_string));
                (
                    words.chain(partners(counts.iter().copied().map(ends))).collect(),
                    columns.iter().collect(),
                )
            }
            Domain::Partition { parts, part_size, regular, member } => {
                let sizes = [bounded(*parts, "numParts"), bounded(*part_size, "partSize")].concat();
                ([sizes, flags([(*regular, "regular")])].concat(), vec![member])
            }
            Domain::Permutation { moved, point } => (bounded(*moved, "numMoved"), vec![point]),
        };
        let parts = parts.into_iter().zip(ty.parts()).map(|(part, ty)| self.evaluated(part, &ty));
        compound(ty, &attributes, &parts.collect_vec())
    }
}
