//! Traces an expression back to the domain that its values were declared with.
//!
//! `total(f)` and `reflexive(r)` speak of a domain that the value alone does not tell.

use super::checker::Checker;
use super::domains::{assembled, listed_domain};
use super::faults::{Checked, about, fail};
use super::nodes::{apply, integer, values_of};
use super::types::with_member;
use crate::spec::{DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Op, Type};
use crate::syntax::MAX_DEPTH;

impl<'a> Checker<'a> {
    pub(super) fn part_of(&self, domain: &DomainExpr, position: usize) -> Option<DomainExpr> {
        match &*self.spec.opened(domain).kind {
            DomainKind::Compound { parts, .. } => parts.get(position).cloned(),
            _ => None,
        }
    }

    /// Only its constructors and scalar domains can be relied on, not its attributes.
    pub(super) fn domain_of(&self, expr: &Expr) -> Option<DomainExpr> {
        self.trace(expr, MAX_DEPTH)
    }

    fn trace(&self, expr: &Expr, reach: usize) -> Option<DomainExpr> {
        let reach = reach.checked_sub(1)?;
        let inside = |whole: &Expr, position| self.part_of(&self.trace(whole, reach)?, position);
        match &expr.kind {
            ExprKind::Local(local) => self.local_domains.get(&local.id).cloned(),
            ExprKind::Constant(id) | ExprKind::Decision(id) => {
                match &self.spec.declaration(*id).kind {
                    DeclarationKind::Given(domain) | DeclarationKind::Find(domain) => {
                        Some(domain.clone())
                    }
                    DeclarationKind::Constant(meaning) | DeclarationKind::Alias(meaning) => {
                        self.trace(meaning, reach)
                    }
                    _ => None,
                }
            }
            ExprKind::Domain(domain) => Some(assembled(&expr.ty, vec![domain.clone()], expr.span)),
            ExprKind::Apply(op, operands) => match (op, &operands[..]) {
                (Op::Index, [matrix, _]) => inside(matrix, 1),
                (Op::Slice, [matrix, selectors @ ..]) => {
                    self.sliced(self.trace(matrix, reach)?, selectors)
                }
                (Op::Image, [function, _]) => {
                    inside(function, function.ty.parts().len().checked_sub(1)?)
                }
                (Op::Field(field) | Op::VariantField(field), [whole]) => inside(whole, *field),
                (Op::Intersect | Op::Difference | Op::Provided, [first, _])
                | (Op::PermInverse, [first]) => self.trace(first, reach),
                (Op::Restrict, [function, allowed]) => {
                    let parts = vec![listed_domain(allowed)?.clone(), inside(function, 1)?];
                    Some(assembled(&expr.ty, parts, expr.span))
                }
                (Op::ToRelation, [function]) => {
                    match &*self.spec.opened(&self.trace(function, reach)?).kind {
                        DomainKind::Compound { parts, .. } => {
                            Some(assembled(&expr.ty, parts.clone(), expr.span))
                        }
                        _ => None,
                    }
                }
                (Op::Project { free }, [relation, ..]) => {
                    let whole = self.trace(relation, reach)?;
                    let columns =
                        (0..free.len()).filter(|at| free[*at]).map(|at| self.part_of(&whole, at));
                    Some(assembled(&expr.ty, columns.collect::<Option<_>>()?, expr.span))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The domain of what a generator over `collection` yields.
    pub(super) fn member_domain(&self, collection: &Expr) -> Option<DomainExpr> {
        let domain = self.domain_of(collection)?;
        let DomainKind::Compound { parts, .. } = &*self.spec.opened(&domain).kind else {
            return None;
        };
        let tuple = |parts| Some(assembled(&Type::Tuple([].into()), parts, collection.span));
        match collection.ty {
            Type::Set(_) | Type::MSet(_) | Type::Matrix { .. } => parts.last().cloned(),
            Type::Function(..) | Type::Relation(_) => tuple(parts.clone()),
            Type::Sequence(_) => tuple(vec![
                DomainExpr::new(DomainKind::Whole, Type::Int, collection.span),
                parts[0].clone(),
            ]),
            _ => None,
        }
    }

    /// The domain of a matrix's outermost indices. It mentions no decision if it can be helped.
    pub(super) fn indices_of(&self, matrix: &Expr) -> Checked<DomainExpr> {
        let (Type::Matrix { index, .. }, span) = (&matrix.ty, matrix.span) else {
            return fail(about("expected a matrix", [matrix]));
        };
        let declared = self.domain_of(matrix).and_then(|domain| self.part_of(&domain, 0));
        if let Some(declared) =
            declared.filter(|declared| self.require_finite(declared, "").is_ok())
        {
            return Ok(declared);
        }
        let indices =
            apply(Op::Indices, [self.outline(matrix, MAX_DEPTH)], Type::Set(index.clone()), span);
        Ok(DomainExpr::new(DomainKind::Members(indices), (**index).clone(), span))
    }

    /// A matrix with the same outermost indices, in which 0 stands for each decided entry.
    fn outline(&self, matrix: &Expr, reach: usize) -> Expr {
        let (zero, span) = (integer(0, matrix.span), matrix.span);
        let blank = |kind| Expr::new(kind, with_member(&matrix.ty, Type::Int), span);
        let Some(reach) = reach.checked_sub(1).filter(|_| self.decision_in(matrix).is_some())
        else {
            return matrix.clone();
        };
        match &matrix.kind {
            ExprKind::Matrix { entries, index } => {
                blank(ExprKind::Matrix { entries: vec![zero; entries.len()], index: index.clone() })
            }
            ExprKind::Comprehension { clauses, .. } => {
                blank(ExprKind::Comprehension { body: zero, clauses: clauses.clone() })
            }
            ExprKind::Apply(Op::Reindex, parts) => blank(ExprKind::Apply(
                Op::Reindex,
                vec![self.outline(&parts[0], reach), parts[1].clone()],
            )),
            ExprKind::Decision(id)
                if let DeclarationKind::Alias(meaning) = &self.spec.declaration(*id).kind
                    && !meaning.any(&mut |inner| matches!(inner.kind, ExprKind::Local(_))) =>
            {
                self.outline(meaning, reach)
            }
            _ => matrix.clone(),
        }
    }

    /// What is left of a matrix's domain after each selector of a slice.
    fn sliced(&self, domain: DomainExpr, selectors: &[Expr]) -> Option<DomainExpr> {
        let Some((selector, rest)) = selectors.split_first() else { return Some(domain) };
        let (index, entry) =
            (self.part_of(&domain, 0)?, self.sliced(self.part_of(&domain, 1)?, rest)?);
        let Some(range) = listed_domain(selector) else { return Some(entry) };
        self.require_finite(&index, "").ok()?;
        let index = match range.expressions().is_empty() {
            true => index,
            false => {
                let kept = [values_of(&index, selector.span), selector.clone()];
                let kept = apply(Op::Intersect, kept, selector.ty.clone(), selector.span);
                DomainExpr::new(DomainKind::Members(kept), index.ty, selector.span)
            }
        };
        Some(assembled(&domain.ty, vec![index, entry], domain.span))
    }
}
