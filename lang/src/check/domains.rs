//! Domains, with their bounds checked as expressions.

use std::sync::Arc;

use itertools::Itertools;

use super::checker::Checker;
use super::faults::{Checked, about, all, both, fail, this_is};
use super::literals::distinct_fields;
use super::names::Meaning;
use super::nodes::{apply, integer, values_of};
use super::types::{is_ordered, unify, with_member, with_parts};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{
    Attribute, AttributeKind, DomainExpr, DomainKind, Expr, ExprKind, Field, Op, RangeExpr, Type,
};
use crate::syntax::token::{Aggregate, Collection, Operator};
use crate::syntax::tree::{self, DomainKind as Written, Scalar, Word};
use crate::syntax::vocabulary::is_builtin;

const NO_DECISIONS: &str = "give the domain fixed bounds, and narrow it with a constraint";

impl Checker<'_> {
    pub(super) fn domain(&mut self, written: &tree::Domain) -> Checked<DomainExpr> {
        let domain = self.generator_domain(written)?;
        if domain.ty.is_scalar() {
            self.require_constant(&values_of(&domain, domain.span), "a domain", NO_DECISIONS)?;
        }
        Ok(domain)
    }

    /// As [`Self::domain`], but the ranges of a scalar domain may depend on decision variables.
    pub(super) fn generator_domain(&mut self, written: &tree::Domain) -> Checked<DomainExpr> {
        let (span, any) = (written.span, || Type::Any.into());
        match &written.kind {
            Written::Scalar(scalar, ranges) => self.scalar(scalar, ranges.as_deref(), span),
            Written::Bracketed(inner) => self.generator_domain(inner),
            Written::Members(set) => {
                let set = self.closed(set, &Type::Any)?;
                self.set_as_domain(set, span)
            }
            Written::Tuple(parts) | Written::Product(parts) => {
                self.compound(Type::Tuple([].into()), &[], parts, span)
            }
            Written::Aggregate(kind, fields) => self.fields(*kind, fields, span),
            Written::Matrix(indices, entry) => {
                let indices = all(indices.iter().map(|index| self.domain(index)));
                let (indices, entry) = both(indices, self.domain(entry))?;
                Ok(indices.into_iter().rfold(entry, |entry, index| indexed_by(index, entry, span)))
            }
            Written::Collection { kind, attributes, member, .. } => {
                let blank = match kind {
                    Collection::Graph | Collection::Digraph | Collection::Tree => {
                        return self.graphs(*kind, attributes, member, span);
                    }
                    Collection::Set => Type::Set(any()),
                    Collection::MSet => Type::MSet(any()),
                    Collection::Sequence => Type::Sequence(any()),
                    Collection::Partition | Collection::RegularPartition => Type::Partition(any()),
                    Collection::Permutation => Type::Permutation(any()),
                };
                let mut attributes = attributes.clone();
                if *kind == Collection::RegularPartition {
                    let word = Word { name: "regular".into(), span };
                    attributes.push(tree::Attribute { word, values: vec![], span });
                }
                self.compound(blank, &attributes, [&**member], span)
            }
            Written::Function { attributes, from, to, .. } => {
                self.compound(Type::Function(any(), any()), attributes, [&**from, &**to], span)
            }
            Written::Relation { attributes, columns, .. } => {
                self.compound(Type::Relation([].into()), attributes, columns, span)
            }
            Written::Combined(left, operator, right) => self.combined(left, *operator, right, span),
        }
    }

    pub(super) fn index_domain(&mut self, written: &tree::Domain) -> Checked<DomainExpr> {
        let index = self.domain(written)?;
        if index.ty.is_scalar() {
            return Ok(index);
        }
        fail(
            Diagnostic::error(
                "a matrix is indexed by integers, Booleans, an enum or an unnamed type",
            )
            .at(index.span, this_is(&index.ty))
            .help("a `function (total)` takes arguments of any type"),
        )
    }

    fn compound<'w>(
        &mut self,
        blank: Type,
        attributes: &[tree::Attribute],
        parts: impl IntoIterator<Item = &'w tree::Domain>,
        span: Span,
    ) -> Checked<DomainExpr> {
        let parts = all(parts.into_iter().map(|part| self.domain(part)))?;
        self.attributed(blank, attributes, parts, span)
    }

    fn graphs(
        &mut self,
        kind: Collection,
        attributes: &[tree::Attribute],
        vertices: &tree::Domain,
        span: Span,
    ) -> Checked<DomainExpr> {
        let (vertices, set) = (self.domain(vertices)?, Type::set_of(Type::Any));
        if kind == Collection::Digraph {
            return self.attributed(Type::Relation([].into()), attributes, vec![vertices; 2], span);
        }
        // With no place of its own, this attribute is never blamed or left out.
        let two = Attribute {
            kind: AttributeKind::Size,
            value: Some(integer(2, span)),
            span: Span::default(),
        };
        let ty = Type::set_of(vertices.ty.clone());
        let edge = DomainExpr::new(
            DomainKind::Compound { attributes: vec![two], parts: vec![vertices] },
            ty,
            span,
        );
        let mut whole = self.attributed(set, attributes, vec![edge], span)?;
        if let (Collection::Tree, DomainKind::Compound { attributes, .. }) =
            (kind, Arc::make_mut(&mut whole.kind))
        {
            let word = Span { end: span.end.min(span.start + kind.keyword().len() as u32), ..span };
            attributes.push(Attribute { kind: AttributeKind::Connex, value: None, span: word });
        }
        Ok(whole)
    }

    fn attributed(
        &mut self,
        blank: Type,
        attributes: &[tree::Attribute],
        parts: Vec<DomainExpr>,
        span: Span,
    ) -> Checked<DomainExpr> {
        let ty = with_parts(&blank, parts.iter().map(|part| part.ty.clone()).collect());
        let attributes = self.attributes(attributes, &ty)?;
        for value in attributes.iter().flat_map(|attribute| &attribute.value) {
            self.require_constant(value, "a domain", NO_DECISIONS)?;
        }
        Ok(DomainExpr::new(DomainKind::Compound { attributes, parts }, ty, span))
    }

    fn fields(
        &mut self,
        kind: Aggregate,
        written: &[(Word, Option<tree::Domain>)],
        span: Span,
    ) -> Checked<DomainExpr> {
        distinct_fields(written.iter().map(|(word, _)| word))?;
        let sorted = written.iter().sorted_by_key(|(word, _)| &word.name).collect_vec();
        let parts = all(sorted.iter().map(|(word, domain)| match domain {
            Some(domain) => self.domain(domain),
            None if kind == Aggregate::Variant => {
                let zero = RangeExpr::Single(integer(0, word.span));
                Ok(DomainExpr::new(DomainKind::Ranges(vec![zero]), Type::Int, word.span))
            }
            None => fail(
                Diagnostic::error(format!("the field `{}` needs a domain", word.name))
                    .at(word.span, ""),
            ),
        }))?;
        let fields = sorted
            .iter()
            .map(|(word, _)| Field { name: word.name.clone(), ty: Type::Any })
            .collect();
        let blank =
            if kind == Aggregate::Record { Type::Record(fields) } else { Type::Variant(fields) };
        Ok(assembled(&blank, parts, span))
    }

    fn scalar(
        &mut self,
        scalar: &Scalar,
        ranges: Option<&[tree::Expr]>,
        span: Span,
    ) -> Checked<DomainExpr> {
        let whole = |ty| DomainExpr::new(DomainKind::Whole, ty, span);
        let base = match (scalar, ranges) {
            (Scalar::Bool, _) => whole(Type::Bool),
            (Scalar::Int, _) => whole(Type::Int),
            (Scalar::Tagged(tag), _) => whole(Type::Tagged(tag.clone())),
            (Scalar::Named(word), Some(arguments))
                if is_builtin(&word.name) && !self.is_known(&word.name) =>
            {
                let set = self.builtin(&word.name, arguments, &Type::Any, span)?;
                return self.set_as_domain(set, span);
            }
            (Scalar::Named(word), _) => self.named_domain(word)?,
        };
        match ranges {
            None => Ok(base),
            Some([]) if !self.is_prime() => Ok(base),
            Some(ranges)
                if is_ordered(&base.ty)
                    && matches!(*self.spec.opened(&base).kind, DomainKind::Whole) =>
            {
                self.ranges(ranges, &base.ty, span)
            }
            Some(ranges) if is_ordered(&base.ty) => {
                let ranges = self.ranges(ranges, &base.ty, span)?;
                let operands = [&base, &ranges].map(|domain| values_of(domain, span));
                let shared = apply(Op::Intersect, operands, Type::set_of(base.ty.clone()), span);
                Ok(DomainExpr::new(DomainKind::Members(shared), base.ty, span))
            }
            Some(_) => fail(
                Diagnostic::error("only a domain of integers, Booleans or an enum takes ranges")
                    .at(span, "")
                    .at(base.span, this_is(&base.ty)),
            ),
        }
    }

    fn named_domain(&mut self, word: &Word) -> Checked<DomainExpr> {
        let name = &word.name;
        match self.meaning(name, &Type::Any, word.span)? {
            Some(Meaning::Domain(domain)) => Ok(domain),
            Some(Meaning::Value(set)) if matches!(&set.ty, Type::Set(member) if member.is_scalar()) => {
                self.set_as_domain(set, word.span)
            }
            Some(Meaning::Value(value)) => {
                let error = about(format!("`{name}` is a value, not a domain"), [&value]);
                fail(match value.ty.member() {
                    Some(Type::Int) => error.help(format!(
                        "`int({name})` is the domain of its members; \
                         a quantifier takes `x in {name}`"
                    )),
                    Some(_) => error
                        .help(format!("a quantifier ranges over a collection with `x in {name}`")),
                    None if value.ty == Type::Int => {
                        error.help(format!("did you mean `int(1..{name})`?"))
                    }
                    None => error,
                })
            }
            None => fail(self.unknown(name, "domain", word.span)),
        }
    }

    /// The domain of a set's members.
    fn set_as_domain(&self, set: Expr, span: Span) -> Checked<DomainExpr> {
        match (listed_domain(&set), &set.ty) {
        (Some(domain), _) => Ok(domain.clone()),
        (_, Type::Set(member)) if **member == Type::Any => self.members_domain(set, Type::Int, span),
        (_, Type::Set(member)) if member.is_scalar() => self.members_domain(set.clone(), (**member).clone(), span),
        (_, Type::Set(_)) => fail(about("a set that serves as a domain must hold integers, Booleans or the members of a type", [&set])
            .help("declare the whole domain, and add the constraint `x in s`")),
        _ => fail(about("expected a domain", [&set])),
    }
    }

    /// The domain of some values and ranges of type `ty`, which may be left to them.
    pub(super) fn ranges(
        &mut self,
        written: &[tree::Expr],
        ty: &Type,
        span: Span,
    ) -> Checked<DomainExpr> {
        let mut ty = ty.clone();
        let mut ranges = vec![];
        for item in written {
            ranges.push(match &item.kind {
                tree::ExprKind::Range(low, high) => {
                    let [low, high] = [low, high].map(|end| {
                        let end = end.as_ref().map(|end| self.closed(end, &ty));
                        end.map(|end| self.bound_of(end?, &mut ty)).transpose()
                    });
                    let (low, high) = both(low, high)?;
                    RangeExpr::Between(low, high)
                }
                _ => match self.closed(item, &ty)? {
                    members if written.len() == 1 && members.ty.member().is_some() => {
                        return self.members_domain(members, ty, span);
                    }
                    value => RangeExpr::Single(self.bound_of(value, &mut ty)?),
                },
            });
        }
        Ok(DomainExpr::new(
            DomainKind::Ranges(ranges),
            if ty == Type::Any { Type::Int } else { ty },
            span,
        ))
    }

    fn bound_of(&self, value: Expr, ty: &mut Type) -> Checked<Expr> {
        if value.ty.member().is_some() {
            let error = about("a collection must be the only item of a domain", [&value]);
            return fail(error.help("join collections with `union`, as in `int(s union {0, 1})`"));
        }
        if *ty == Type::Any && value.ty.is_scalar() {
            *ty = value.ty.clone();
        }
        match *ty {
            Type::Int | Type::Any => self.number(value),
            _ => self.fit(value, ty),
        }
    }

    fn members_domain(&self, members: Expr, ty: Type, span: Span) -> Checked<DomainExpr> {
        let is_plain = matches!(members.ty, Type::Set(_) | Type::MSet(_) | Type::Matrix { .. });
        if !is_plain || members.ty.member().and_then(|member| unify(&member, &ty)).is_none() {
            return fail(about(format!("expected a set or list of `{ty}`"), [&members]));
        }
        let wanted = with_member(&members.ty, ty.clone());
        Ok(DomainExpr::new(DomainKind::Members(self.fit(members, &wanted)?), ty, span))
    }

    /// The `union`, `intersect` and `-` of Essence'.
    fn combined(
        &mut self,
        left: &tree::Domain,
        operator: Operator,
        right: &tree::Domain,
        span: Span,
    ) -> Checked<DomainExpr> {
        let (left, right) = both(self.domain(left), self.domain(right))?;
        let operands = [&left, &right].map(|domain| values_of(domain, domain.span));
        let Some(ty) = unify(&left.ty, &right.ty).filter(is_ordered) else {
            let error = Diagnostic::error(format!(
                "`{}` joins two domains of one ordered type",
                operator.spelling().ascii
            ));
            return fail(error.at(left.span, this_is(&left.ty)).at(right.span, this_is(&right.ty)));
        };
        let op = match (operator, &*left.kind, &*right.kind) {
            (Operator::Union, DomainKind::Ranges(ours), DomainKind::Ranges(theirs)) => {
                return Ok(DomainExpr::new(
                    DomainKind::Ranges([&ours[..], theirs].concat()),
                    ty,
                    span,
                ));
            }
            (Operator::Union, ..) => Op::Union,
            (Operator::Intersect, ..) => Op::Intersect,
            _ => Op::Difference,
        };
        let members = apply(op, operands, Type::set_of(ty.clone()), span);
        Ok(DomainExpr::new(DomainKind::Members(members), ty, span))
    }
}

/// A matrix or, since only scalars can be its indices, a total function from any other values.
fn indexed_by(index: DomainExpr, entry: DomainExpr, span: Span) -> DomainExpr {
    let (from, to) = (index.ty.clone().into(), entry.ty.clone().into());
    let (ty, attributes) = match index.ty.is_scalar() {
        true => (Type::Matrix { index: from, entry: to }, vec![]),
        false => (
            Type::Function(from, to),
            vec![Attribute { kind: AttributeKind::Total, value: None, span }],
        ),
    };
    DomainExpr::new(DomainKind::Compound { attributes, parts: vec![index, entry] }, ty, span)
}

/// A domain with no attributes, with the constructor of `blank`.
pub(super) fn assembled(blank: &Type, parts: Vec<DomainExpr>, span: Span) -> DomainExpr {
    let ty = with_parts(blank, parts.iter().map(|part| part.ty.clone()).collect());
    DomainExpr::new(DomainKind::Compound { attributes: vec![], parts }, ty, span)
}

/// The domain that a set expression lists, if it is one.
pub(super) fn listed_domain(set: &Expr) -> Option<&DomainExpr> {
    match &set.kind {
        ExprKind::Domain(domain) => Some(domain),
        _ => None,
    }
}
