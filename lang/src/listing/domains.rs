//! Writes scalar domains, in the spec's own words where Essence' allows.

use itertools::Itertools;

use super::layout::{self, text};
use super::phrase::Phrase;
use super::writer::{Dialect, Letting, Writer};
use crate::control::Halt;
use crate::instance::Binding;
use crate::model::Axis;
use crate::print::{self, Precedence};
use crate::refine::build::known::written;
use crate::source::Span;
use crate::spec::{
    DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Op, RangeExpr, Type,
};
use crate::value::IntSet;

/// A domain longer than this gets a name, to keep its quantifier short.
const LONGEST_INLINE_DOMAIN: usize = 40;
const MOST_RANGES_IN_WORDS: usize = 8;
pub(super) const MOST_MEMBERS_IN_A_COMMENT: usize = 40;

/// The domain that a set is written as. A short literal such as `{a, b}` is `int(a, b)`.
pub(super) fn as_domain(set: &Expr) -> Option<DomainExpr> {
    match &written(set).kind {
        ExprKind::Domain(domain) => Some(domain.clone()),
        ExprKind::Apply(Op::MakeSet, members) if members.len() <= MOST_RANGES_IN_WORDS => {
            let ty = members.first().map(|member| member.ty.clone()).filter(Type::is_scalar)?;
            let ranges = members.iter().cloned().map(RangeExpr::Single).collect();
            Some(DomainExpr::new(DomainKind::Ranges(ranges), ty, set.span))
        }
        _ => None,
    }
}

impl<'a> Writer<'a> {
    pub(super) fn closed_domain(
        &mut self,
        source: &Expr,
        binder: &str,
        values: &IntSet,
    ) -> Result<String, Halt> {
        Ok(match &written(source).kind {
            ExprKind::Domain(shown) => {
                self.axis(&Axis { values: values.clone(), shown: shown.clone() })?
            }
            ExprKind::Constant(_) => self.name_domain(source, binder, values, String::new()),
            _ => self.short_domain(binder, values),
        })
    }

    pub(super) fn name_domain(
        &mut self,
        source: &Expr,
        binder: &str,
        values: &IntSet,
        comment: String,
    ) -> String {
        let (name, span) = match &written(source).kind {
            ExprKind::Constant(id) => self.declared(*id),
            ExprKind::Domain(domain) if let DomainKind::Named(id) = *domain.kind => {
                self.declared(id)
            }
            _ => (format!("{binder}_values"), source.span),
        };
        self.declare(Letting {
            name,
            comment,
            definition: domain_of(values),
            span,
            is_matrix: false,
        })
    }

    pub(super) fn declared(&self, id: DeclId) -> (String, Span) {
        let declaration = self.instance.spec.declaration(id);
        (declaration.name.to_string(), declaration.span)
    }

    /// The name of one of the spec's domains, if one that is in use has just these values.
    pub(super) fn familiar_domain(&mut self, stem: &str, values: &IntSet) -> String {
        self.named_domains.get(values).cloned().unwrap_or_else(|| self.short_domain(stem, values))
    }

    pub(super) fn short_domain(&mut self, stem: &str, values: &IntSet) -> String {
        let inline = format!("int({values})");
        if inline.len() <= LONGEST_INLINE_DOMAIN {
            return inline;
        }
        let (name, definition) = (format!("{stem}_values"), domain_of(values));
        self.declare(Letting {
            name,
            comment: String::new(),
            definition,
            span: self.place,
            is_matrix: false,
        })
    }

    /// The axis in the spec's own words, if they can be kept.
    pub(super) fn axis(&mut self, axis: &Axis) -> Result<String, Halt> {
        if self.dialect == Dialect::AsWritten {
            return Ok(self.printer.domain(&axis.shown));
        }
        let is_closed =
            axis.shown.expressions().iter().all(|bound| self.binders_of(bound).is_empty());
        let meant = if is_closed { self.evaluator.domain(&axis.shown)? } else { None };
        if meant.as_ref().and_then(|domain| domain.scalars()) == Some(&axis.values)
            && let Some((words, _)) = self.ranges(&axis.shown)?
        {
            return Ok(words);
        }
        Ok(self.short_domain("domain", &axis.values))
    }

    /// A scalar domain and all that it may hold, if its bounds can be written and are defined.
    pub(super) fn ranges(&mut self, domain: &DomainExpr) -> Result<Option<(String, IntSet)>, Halt> {
        let ranges = match (&*domain.kind, &domain.ty) {
            (DomainKind::Named(id), _) => return self.named_domain(*id, domain),
            (DomainKind::Whole, Type::Enum(new) | Type::Unnamed(new)) => {
                return self.named_domain(new.id, domain);
            }
            (DomainKind::Ranges(ranges), _)
                if (1..=MOST_RANGES_IN_WORDS).contains(&ranges.len()) =>
            {
                ranges
            }
            _ => return Ok(None),
        };
        let (mut words, mut ends) = (vec![], vec![]);
        for range in ranges {
            let bounds = match range {
                RangeExpr::Single(only) => vec![only],
                RangeExpr::Between(Some(low), Some(high)) => vec![low, high],
                RangeExpr::Between(..) => return Ok(None),
            };
            let Some(bounds) =
                self.all_exact(bounds)?.filter(|bounds| bounds.iter().all(|bound| bound.total))
            else {
                return Ok(None);
            };
            ends.push((bounds[0].ends().0 as i64, bounds[bounds.len() - 1].ends().1 as i64));
            let word =
                |bound: Phrase| layout::one_line(&bound.into_integer().within(Precedence::Sum));
            words.push(bounds.into_iter().map(word).join(".."));
        }
        Ok(Some((format!("int({})", words.join(", ")), IntSet::from_ranges(ends))))
    }

    fn named_domain(
        &mut self,
        id: DeclId,
        domain: &DomainExpr,
    ) -> Result<Option<(String, IntSet)>, Halt> {
        let meant = self.evaluator.domain(domain)?;
        let Some(values) =
            meant.as_ref().and_then(|domain| domain.scalars()).filter(|values| values.is_finite())
        else {
            return Ok(None);
        };
        let (name, span) = self.declared(id);
        let comment = match self.instance.binding(id) {
            Binding::Enum(members) => {
                let mut members = members.iter().take(MOST_MEMBERS_IN_A_COMMENT);
                format!("{name}, numbered from 1: {}", print::shortened(members.join(", ")))
            }
            _ => String::new(),
        };
        let in_words = match &self.instance.spec.declaration(id).kind {
            DeclarationKind::Domain(meaning) => self.ranges(meaning)?,
            DeclarationKind::Unnamed { size } => {
                let size = self.exact(size)?.filter(|_| !values.is_empty());
                size.map(|size| {
                    (format!("int(1..{})", layout::one_line(&size.doc)), values.clone())
                })
            }
            _ => None,
        };
        let definition = in_words
            .map_or_else(|| domain_of(values), |(words, _)| text(format!("domain {words}")));
        let name = self.declare(Letting { name, comment, definition, span, is_matrix: false });
        self.named_domains.entry(values.clone()).or_insert_with(|| name.clone());
        Ok(Some((name, values.clone())))
    }
}

fn domain_of(values: &IntSet) -> layout::Doc {
    let ranges = values.to_string().split(", ").map(text).collect();
    layout::enclosed("domain int(", layout::filled(layout::with_commas(ranges)), ")")
}
