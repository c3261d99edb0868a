//! Attributes written as constraints, such as `injective(f)` and `maxSize(s, 3)`.

use super::checker::Checker;
use super::faults::{Checked, about, all, fail};
use super::nodes::{apply, as_set, comprehension, conjunction, fold, integer, values_of};
use super::types::{is_integer, part};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::AttributeKind::{self, *};
use crate::spec::{
    Attribute, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Fold, Op,
    RangeExpr, Type,
};
use crate::syntax::tree::{self, ExprKind as Written};
use crate::syntax::vocabulary::is_attribute;

/// Which part of its operand's domain an attribute speaks of the whole of.
fn universe(kind: AttributeKind, ty: &Type) -> Option<usize> {
    match kind {
        Total | Reflexive | Connex => Some(0),
        Surjective => Some(ty.parts().len() - 1),
        MinPartners(column) => Some(column),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn property(
        &mut self,
        name: &str,
        arguments: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let Some((written, values)) = arguments.split_first() else {
            return fail(Diagnostic::error(format!("`{name}` needs an argument")).at(span, ""));
        };
        let (operand, domain) = match &written.unbracketed().kind {
            Written::Annotated(inner, domain) => {
                let domain = self.domain(domain)?;
                (self.expect(inner, &domain.ty)?, Some(domain))
            }
            _ => (self.infer(written)?, None),
        };
        let operand = match &operand.ty {
            // `relation()` does not say how many columns it has.
            Type::Relation(columns) if columns.is_empty() => {
                self.fit(operand, &Type::Relation([Type::Int, Type::Int].into()))?
            }
            _ => operand,
        };
        let domain = domain.or_else(|| self.domain_of(&operand));
        let attributes = self.attribute(name, values, &operand.ty, span)?;
        let tests = all(attributes.into_iter().map(|Attribute { kind, value, .. }| {
            let whole = universe(kind, &operand.ty)
                .map(|at| self.universe(name, kind, &operand, domain.as_ref(), at));
            let operands = [Some(operand.clone()), value, whole.transpose()?];
            Ok(apply(
                Op::Has(kind),
                Vec::from_iter(operands.into_iter().flatten()),
                Type::Bool,
                span,
            ))
        }))?;
        Ok(conjunction(tests, span))
    }

    fn universe(
        &mut self,
        name: &str,
        kind: AttributeKind,
        operand: &Expr,
        domain: Option<&DomainExpr>,
        at: usize,
    ) -> Checked<Expr> {
        let (ty, span) = (part(&operand.ty, at), operand.span);
        let whole = (ty.is_scalar() && !is_integer(&ty) && ty != Type::Any)
            .then(|| DomainExpr::new(DomainKind::Whole, ty, span));
        if let Some(declared) = domain.and_then(|domain| self.part_of(domain, at)).or(whole) {
            let declared = match self.require_finite(&declared, "") {
                Ok(()) => declared,
                Err(_) => {
                    let present = self.present(kind, operand, at);
                    self.closed_by(&declared, &present)
                }
            };
            self.require_finite(&declared, &format!("`{name}` needs a finite domain"))?;
            return Ok(values_of(&declared, span));
        }
        if self.decision_in(operand).is_some() {
            let error = about(format!("`{name}` needs to know the domain of this"), [operand]);
            return fail(error.help(format!("say it with an annotation: {name}((...) : `D`)")));
        }
        // A constant with no declared domain ranges over the values that occur in it.
        Ok(self.present(kind, operand, at))
    }

    /// An open bound ends at the least or greatest of the values that are present.
    fn closed_by(&mut self, domain: &DomainExpr, present: &Expr) -> DomainExpr {
        let span = present.span;
        let kind = match &*self.spec.opened(domain).kind {
            DomainKind::Compound { attributes, parts } if matches!(domain.ty, Type::Tuple(_)) => {
                let parts = parts.iter().enumerate().map(|(at, part)| {
                    let fields = self.column(present, at);
                    self.closed_by(part, &fields)
                });
                DomainKind::Compound { attributes: attributes.clone(), parts: parts.collect() }
            }
            kind if is_integer(&domain.ty) => {
                let (has_low, has_high) = match kind {
                    DomainKind::Whole => (false, false),
                    DomainKind::Ranges(ranges) => (
                        !ranges.iter().any(|range| matches!(range, RangeExpr::Between(None, _))),
                        !ranges.iter().any(|range| matches!(range, RangeExpr::Between(_, None))),
                    ),
                    _ => return domain.clone(),
                };
                // With nothing present, each end lies past the other.
                let end = |extreme, fallback| {
                    let ends = [fold(extreme, present.clone(), span), integer(fallback, span)];
                    apply(Op::CatchUndef, ends, domain.ty.clone(), span)
                };
                let reach = RangeExpr::Between(
                    (!has_low).then(|| end(Fold::Min, i64::MAX)),
                    (!has_high).then(|| end(Fold::Max, i64::MIN)),
                );
                let reach =
                    DomainExpr::new(DomainKind::Ranges(vec![reach]), domain.ty.clone(), span);
                let both = [domain, &reach].map(|domain| values_of(domain, span));
                DomainKind::Members(apply(
                    Op::Intersect,
                    both,
                    Type::set_of(domain.ty.clone()),
                    span,
                ))
            }
            _ => return domain.clone(),
        };
        DomainExpr::new(kind, domain.ty.clone(), domain.span)
    }

    /// The set of the values in one field of a collection's members.
    fn column(&mut self, whole: &Expr, at: usize) -> Expr {
        let (generator, member) = self.each(whole);
        let (ty, span) = (part(&member.ty, at), whole.span);
        as_set(comprehension(apply(Op::Field(at), [member], ty, span), vec![generator], span))
    }

    /// The values that occur in `operand`, of those that the attribute speaks of.
    fn present(&mut self, kind: AttributeKind, operand: &Expr, at: usize) -> Expr {
        let span = operand.span;
        let mut column = |at| self.column(operand, at);
        match kind {
            Reflexive | Connex => {
                apply(Op::Union, [column(0), column(1)], Type::set_of(part(&operand.ty, 0)), span)
            }
            Surjective => column(1),
            _ => column(at),
        }
    }

    /// If a whole constraint gives attributes to a `find` of its own file, the variable and the
    /// domain that it then has.
    pub(super) fn narrowed_find(&mut self, written: &tree::Expr) -> Option<(DeclId, DomainExpr)> {
        let Written::Call(callee, arguments) = &written.unbracketed().kind else { return None };
        let name = callee.name().filter(|name| is_attribute(name) && !self.is_known(name))?;
        let (variable, values) = arguments.split_first()?;
        let id = *self.names.declared.get(variable.name()?)?;
        let declaration = self.spec.declaration(id);
        let DeclarationKind::Find(domain) = &declaration.kind else { return None };
        let DomainKind::Compound { attributes, parts } = &*self.spec.opened(domain).kind else {
            return None;
        };
        let added = self.attribute(name, values, &domain.ty, written.span).ok()?;
        let is_late = |expr: &Expr| match expr.kind {
            ExprKind::Constant(other) => other > id,
            ExprKind::Decision(_) | ExprKind::Domain(_) => true,
            _ => matches!(&expr.ty, Type::Enum(new) | Type::Unnamed(new) if new.id > id),
        };
        let is_movable = |it: &Attribute| {
            it.value.as_ref().is_none_or(|value| !value.any(&mut |inner| is_late(inner)))
        };
        let kind = DomainKind::Compound {
            attributes: [&attributes[..], &added].concat(),
            parts: parts.clone(),
        };
        // A variable that needs a bound takes a later one too, since its domain is worked out last.
        let is_needed = self.require_finite(domain, "").is_err()
            && added.iter().flat_map(|it| &it.value).all(|value| self.decision_in(value).is_none());
        (declaration.span.file == written.span.file && (is_needed || added.iter().all(is_movable)))
            .then(|| (id, DomainExpr::new(kind, domain.ty.clone(), domain.span)))
    }

    /// `minOccur` of a whole `find` speaks of every value that it may hold, as in its domain.
    pub(super) fn at_top_level(&self, constraint: Expr) -> Expr {
        if let ExprKind::Apply(Op::Has(MinOccur), operands) = &constraint.kind
            && let ExprKind::Decision(id) = operands[0].kind
            && let DeclarationKind::Find(domain) = &self.spec.declaration(id).kind
            && let Some(members) = self.part_of(domain, 0)
        {
            let operands = [&operands[..], &[values_of(&members, operands[0].span)]].concat();
            return apply(Op::Has(MinOccur), operands, Type::Bool, constraint.span);
        }
        constraint
    }
}
