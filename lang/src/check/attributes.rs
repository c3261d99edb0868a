//! Which attributes each constructor takes, and what each word stands for.

use itertools::Itertools;

use super::checker::Checker;
use super::faults::{Checked, all, alternatives, both, fail, plural};
use super::nodes::integer;
use super::types::{noun, unify};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::Span;
use crate::spec::AttributeKind::{self, *};
use crate::spec::{Attribute, Expr, Type};
use crate::syntax::tree::{self, ExprKind as Written};
use crate::syntax::vocabulary::{
    COUNTS, Flags, PARTITION_FLAGS, PARTNER_FLAGS, PROPERTY_FLAGS, SEQUENCE_FLAGS, TOTALITY_FLAGS,
    is_attribute,
};

/// Each exact count, with the bounds that it makes pointless.
const TRIPLES: [[AttributeKind; 3]; 4] = [
    [Size, MinSize, MaxSize],
    [NumParts, MinNumParts, MaxNumParts],
    [PartSize, MinPartSize, MaxPartSize],
    [NumMoved, MinNumMoved, MaxNumMoved],
];

/// What an attribute that takes a number means on that type. The paper's `size` bounds each part.
fn count_on(ty: &Type, kind: AttributeKind) -> Option<AttributeKind> {
    let [sizes, parts, part_sizes, moved] = TRIPLES;
    let allowed = match ty {
        Type::Partition(_) => match sizes.iter().position(|size| *size == kind) {
            Some(place) => return Some(part_sizes[place]),
            None => parts.contains(&kind) || part_sizes.contains(&kind),
        },
        Type::Permutation(_) => moved.contains(&kind),
        Type::MSet(_) => sizes.contains(&kind) || matches!(kind, MinOccur | MaxOccur),
        Type::Set(_) | Type::Sequence(_) | Type::Function(..) | Type::Relation(_) => {
            sizes.contains(&kind)
        }
        _ => false,
    };
    allowed.then_some(kind)
}

fn flags_on(ty: &Type) -> Vec<Flags> {
    match ty {
        Type::Sequence(_) => vec![SEQUENCE_FLAGS],
        Type::Function(..) => vec![TOTALITY_FLAGS, SEQUENCE_FLAGS],
        Type::Partition(_) => vec![PARTITION_FLAGS],
        Type::Relation(columns) => match &columns[..] {
            [left, right] if unify(left, right).is_some() => vec![PROPERTY_FLAGS, PARTNER_FLAGS],
            [_, _] => vec![PARTNER_FLAGS],
            _ => vec![],
        },
        _ => vec![],
    }
}

impl Checker<'_> {
    pub(super) fn attributes(
        &mut self,
        written: &[tree::Attribute],
        ty: &Type,
    ) -> Checked<Vec<Attribute>> {
        let attributes =
            all(written.iter().map(|it| self.attribute(&it.word.name, &it.values, ty, it.span)))?
                .concat();
        let named = |name: &str| written.iter().find(|attribute| &*attribute.word.name == name);
        if let Some((total, partial)) = named("total").zip(named("partial")) {
            return fail(
                Diagnostic::error("a function cannot be both `total` and `partial`")
                    .at(partial.span, "")
                    .at(total.span, ""),
            );
        }
        let find = |kind| attributes.iter().find(|attribute| attribute.kind == kind);
        for [exact, least, most] in TRIPLES {
            if let Some((exact, bound)) = find(exact).zip(find(least).or(find(most))) {
                return fail(
                    Diagnostic::error(format!(
                        "`{}` cannot be given with `{}`",
                        bound.kind, exact.kind
                    ))
                    .at(bound.span, "leave this out")
                    .at(exact.span, "this already fixes the number"),
                );
            }
        }
        let (flags, counts): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|it| it.value.is_none());
        Ok(counts.into_iter().chain(flags.into_iter().unique_by(|flag| flag.kind)).collect())
    }

    /// All that one written attribute stands for.
    pub(super) fn attribute(
        &mut self,
        name: &str,
        values: &[tree::Expr],
        ty: &Type,
        span: Span,
    ) -> Checked<Vec<Attribute>> {
        let count = COUNTS.iter().find(|row| row.0 == name).and_then(|row| count_on(ty, row.1));
        let flag = flags_on(ty).into_iter().flatten().find(|row| row.0 == name);
        match (count, flag, values) {
            (Some(kind), _, [value]) => {
                Ok(vec![Attribute { kind, value: Some(self.count(value)?), span }])
            }
            (Some(_), ..) => {
                fail(Diagnostic::error(format!("`{name}` needs one number")).at(span, ""))
            }
            (_, Some((_, kinds)), []) => {
                let one = |kind| {
                    matches!(kind, MinPartners(_) | MaxPartners(_)).then(|| integer(1, span))
                };
                Ok(kinds.iter().map(|&kind| Attribute { kind, value: one(kind), span }).collect())
            }
            (_, Some(_), [value, ..]) => {
                fail(Diagnostic::error(format!("`{name}` takes no value")).at(value.span, ""))
            }
            _ if matches!((name, ty), ("multiplicity" | "partners", Type::Relation(_))) => {
                self.partners(name, values, ty.parts().len(), span)
            }
            _ => fail(unfit(name, ty, span)),
        }
    }

    fn count(&mut self, written: &tree::Expr) -> Checked<Expr> {
        let value = self.closed(written, &Type::Int)?;
        self.number(value)
    }

    /// `partners` has a range for each column. `multiplicity L to R` reads as a class diagram
    /// does: each right value has `L` partners, and each left value `R`.
    fn partners(
        &mut self,
        name: &str,
        ranges: &[tree::Expr],
        columns: usize,
        span: Span,
    ) -> Checked<Vec<Attribute>> {
        if ranges.len() != columns {
            return fail(
                Diagnostic::error(format!("this relation has {}", plural(columns, "column")))
                    .at(span, format!("this gives {}", plural(ranges.len(), "range")))
                    .help("`partners [1, 0..2, ..]` has one range for each column"),
            );
        }
        let bounds = all(ranges.iter().enumerate().map(|(place, range)| {
            let column = if name == "multiplicity" { columns - 1 - place } else { place };
            let (low, high) = match &range.kind {
                Written::Range(low, high) => (low.as_deref(), high.as_deref()),
                _ => (Some(range), Some(range)),
            };
            let [low, high] = [low, high].map(|end| end.map(|end| self.count(end)).transpose());
            let (low, high) = both(low, high)?;
            Ok([(MinPartners(column), low), (MaxPartners(column), high)])
        }))?;
        let given = bounds.into_iter().flatten().filter(|(_, value)| value.is_some());
        Ok(given.map(|(kind, value)| Attribute { kind, value, span }).collect())
    }
}

fn unfit(name: &str, ty: &Type, span: Span) -> Diagnostic {
    let counts = COUNTS
        .iter()
        .filter(|(word, kind)| count_on(ty, *kind) == Some(*kind) && *word == kind.to_string());
    let flags = flags_on(ty).into_iter().flatten().map(|row| row.0);
    let mut allowed = counts.map(|row| row.0).chain(flags).collect_vec();
    let is_relation = matches!(ty, Type::Relation(_));
    allowed.extend(["multiplicity", "partners"].into_iter().filter(|_| is_relation));
    let message = match is_attribute(name) {
        true => format!("{} cannot be `{name}`", noun(ty)),
        false => format!("unknown attribute `{name}`"),
    };
    let error = Diagnostic::error(message).at(span, "");
    let among = |flags: Flags| is_relation && flags.iter().any(|row| row.0 == name);
    match nearest(name, allowed.iter().copied()) {
        _ if among(PROPERTY_FLAGS) => {
            error.note(format!("that needs two columns of one type, and this is `{ty}`"))
        }
        _ if among(PARTNER_FLAGS) => {
            error.note(format!("that needs two columns, and this is `{ty}`"))
        }
        _ if matches!(name, "connected" | "acyclic") => {
            error.help(format!("state it as a constraint: `such that {name}(g)`"))
        }
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None if allowed.is_empty() => error,
        None => error.note(format!("{} takes {}", noun(ty), alternatives(allowed))),
    }
}
