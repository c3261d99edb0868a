//! The domain that a part of a decision variable lies in, and the indices of a matrix.

use std::borrow::Cow;

use super::judge::Judge;
use crate::instance::Binding;
use crate::spec::{DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Op, Type};
use crate::value::{Domain, IntSet, Value};

/// The domains and types that a domain names.
pub(super) fn named_in(domain: &DomainExpr) -> Vec<DeclId> {
    match (&*domain.kind, &domain.ty) {
        (DomainKind::Named(id), _) => vec![*id],
        (DomainKind::Compound { parts, .. }, _) => parts.iter().flat_map(named_in).collect(),
        (_, Type::Enum(new) | Type::Unnamed(new)) => vec![new.id],
        _ => vec![],
    }
}

pub(super) fn has_later_attribute(domain: &DomainExpr) -> bool {
    matches!(&*domain.kind, DomainKind::Compound { attributes, .. } if attributes.iter().any(|it| it.span.start >= domain.span.end))
}

fn sliced(domain: &Domain, selectors: &[Option<IntSet>]) -> Option<Domain> {
    let Some((selector, rest)) = selectors.split_first() else { return Some(domain.clone()) };
    let Domain::Matrix { index, entry } = domain else { return None };
    let entry = sliced(entry, rest)?;
    Some(match selector {
        Some(kept) => Domain::Matrix { index: index.intersection(kept), entry: entry.into() },
        None => entry,
    })
}

impl<'a> Judge<'a> {
    /// A domain that holds `expr` wherever that is defined.
    pub(super) fn domain(&mut self, expr: &Expr) -> Option<Cow<'a, Domain>> {
        let (op, operands) = match &expr.kind {
            ExprKind::Decision(id) => {
                match (self.instance.binding(*id), &self.instance.spec.declaration(*id).kind) {
                    (Binding::Domain(domain), DeclarationKind::Find(_)) => {
                        return domain.as_ref().map(Cow::Borrowed);
                    }
                    _ => return None,
                }
            }
            ExprKind::Apply(op @ (Op::Index | Op::Image | Op::Field(_) | Op::Slice), operands) => {
                (op, operands)
            }
            _ => return None,
        };
        fn part<'d>(whole: &'d Domain, op: &Op) -> Option<&'d Domain> {
            match (whole, op) {
                (
                    Domain::Matrix { entry, .. }
                    | Domain::Sequence { entry, .. }
                    | Domain::Function { to: entry, .. },
                    _,
                ) => Some(entry),
                (Domain::Tuple(fields), Op::Field(field)) => fields.get(*field),
                _ => None,
            }
        }
        match self.domain(&operands[0])? {
            whole if *op == Op::Slice => {
                let selectors =
                    operands[1..].iter().map(|selector| match selector.ty.is_scalar() {
                        true => Some(None),
                        false => self
                            .is_known(selector)
                            .then(|| self.evaluator.int_set(selector).ok()?)
                            .flatten()
                            .map(Some),
                    });
                sliced(&whole, &selectors.collect::<Option<Vec<_>>>()?).map(Cow::Owned)
            }
            Cow::Borrowed(whole) => part(whole, op).map(Cow::Borrowed),
            Cow::Owned(whole) => part(&whole, op).cloned().map(Cow::Owned),
        }
    }

    /// The outermost indices of a matrix.
    pub(super) fn indices(&mut self, matrix: &Expr) -> Option<IntSet> {
        if self.is_known(matrix) {
            let Value::Matrix(matrix) = self.value(matrix)? else { return None };
            return Some(matrix.index.clone());
        }
        match (&matrix.kind, self.domain(matrix).as_deref()) {
            (ExprKind::Matrix { entries, index: None }, _) => {
                Some(IntSet::range(1, entries.len() as i64))
            }
            (_, Some(Domain::Matrix { index, .. })) => Some(index.clone()),
            _ => None,
        }
    }
}
