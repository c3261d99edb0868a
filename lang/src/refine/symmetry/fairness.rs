//! Whether a spec treats all the members of a type alike.
//!
//! It does unless it names one, or depends on their order. The answer errs towards no.

use crate::spec::{
    Clause, Comparison, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Fold, Op, Pattern,
    Spec, Type,
};

pub(super) fn mentions(ty: &Type, wanted: &Type) -> bool {
    ty == wanted || ty.parts().iter().any(|part| mentions(part, wanted))
}

pub(super) fn is_fair(spec: &Spec, extra: &[Expr], ty: &Type) -> bool {
    let judge = Judge { ty };
    let is_fairly_declared = spec.declarations.iter().all(|declared| match &declared.kind {
        DeclarationKind::Given(_) => !mentions(&declared.ty, ty),
        DeclarationKind::Find(domain) | DeclarationKind::Domain(domain) => judge.domain(domain),
        DeclarationKind::Constant(expr) | DeclarationKind::Alias(expr) => judge.expr(expr, true),
        _ => true,
    });
    is_fairly_declared
        && spec
            .objective
            .iter()
            .all(|goal| !mentions(&goal.expr.ty, ty) && judge.expr(&goal.expr, true))
        && spec.constraints.iter().chain(extra).all(|constraint| judge.expr(constraint, true))
}

struct Judge<'a> {
    ty: &'a Type,
}

impl Judge<'_> {
    fn involves(&self, expr: &Expr) -> bool {
        mentions(&expr.ty, self.ty)
    }

    /// Whether renaming changes the order in which a generator visits it.
    fn is_reordered(&self, ty: &Type) -> bool {
        match ty {
            Type::Matrix { index, .. } => **index == *self.ty,
            Type::Sequence(_) => false,
            Type::Function(from, _) => mentions(from, self.ty),
            _ => mentions(ty, self.ty),
        }
    }

    fn domain(&self, domain: &DomainExpr) -> bool {
        match &*domain.kind {
            DomainKind::Ranges(_) | DomainKind::Members(_) if domain.ty == *self.ty => false,
            DomainKind::Compound { parts, .. } if !parts.iter().all(|part| self.domain(part)) => {
                false
            }
            _ => domain.expressions().into_iter().all(|expr| self.expr(expr, true)),
        }
    }

    /// Whether the pattern takes its parts by an order that renaming would change.
    fn takes_by_order(&self, pattern: &Pattern, ty: &Type) -> bool {
        match pattern {
            Pattern::Bind(_) | Pattern::Ignore => false,
            Pattern::Tuple(fields) => {
                fields.iter().zip(ty.parts()).any(|(field, ty)| self.takes_by_order(field, &ty))
            }
            Pattern::Matrix(parts) | Pattern::Set(parts) => {
                let member = ty.member().unwrap_or(Type::Any);
                (parts.len() > 1 && self.is_reordered(ty))
                    || parts.iter().any(|part| self.takes_by_order(part, &member))
            }
        }
    }

    /// `order_matters` is false where a list is used only for what it holds.
    fn expr(&self, expr: &Expr, order_matters: bool) -> bool {
        match &expr.kind {
            ExprKind::Value(_) | ExprKind::Computed { .. } => !self.involves(expr),
            ExprKind::Constant(_) | ExprKind::Decision(_) | ExprKind::Local(_) => true,
            ExprKind::Domain(domain) => self.domain(domain),

            // Beside a matrix, a list takes its type of index, so its places stand for members.
            ExprKind::Matrix { .. } | ExprKind::Comprehension { .. }
                if self.is_reordered(&expr.ty) =>
            {
                false
            }
            ExprKind::Matrix { .. } => {
                expr.children().into_iter().all(|child| self.expr(child, true))
            }
            ExprKind::Comprehension { body, clauses } => {
                self.expr(body, true)
                    && clauses.iter().all(|clause| self.clause(clause, order_matters))
            }
            ExprKind::Apply(op, operands) => {
                let takes_a_bag = |number: usize| match op {
                    Op::Fold(_) | Op::Size | Op::ToSet | Op::ToMSet | Op::ToRelation | Op::Freq => {
                        number == 0
                    }
                    Op::AllDiff | Op::AllDiffExcept | Op::Cardinality(_) | Op::Hist => number == 0,
                    Op::In => number == 1,
                    Op::Flatten(_) => !order_matters,
                    _ => false,
                };
                let mut operands = operands.iter().enumerate();
                !self.uses_order(expr, order_matters)
                    && operands.all(|(number, operand)| self.expr(operand, !takes_a_bag(number)))
            }
        }
    }

    fn clause(&self, clause: &Clause, order_matters: bool) -> bool {
        match clause {
            Clause::Condition(test) => self.expr(test, true),
            Clause::Letting(pattern, value) => {
                !self.takes_by_order(pattern, &value.ty) && self.expr(value, true)
            }
            Clause::Generator(pattern, source) => {
                let is_in_order = order_matters && self.is_reordered(&source.ty);
                !is_in_order
                    && !self.takes_by_order(pattern, &source.ty.member().unwrap_or(Type::Any))
                    && self.expr(source, order_matters)
            }
        }
    }

    fn uses_order(&self, expr: &Expr, order_matters: bool) -> bool {
        let ExprKind::Apply(op, operands) = &expr.kind else { return false };
        let is_involved = || operands.iter().any(|operand| self.involves(operand));
        match op {
            Op::Compare(Comparison::Equal | Comparison::NotEqual) => false,
            Op::Compare(_)
            | Op::TildeCompare(_)
            | Op::Lex(_)
            | Op::Pred
            | Op::Succ
            | Op::Position => is_involved(),
            Op::Table | Op::ElementId | Op::MakePermutation => {
                operands.iter().any(|operand| self.is_indexed(&operand.ty))
            }
            Op::Cardinality(_) => {
                operands[1..].iter().any(|operand| self.is_reordered(&operand.ty))
            }
            Op::Fold(Fold::Min | Fold::Max) => self.involves(expr),
            Op::Reindex => self.involves(&operands[1]),
            Op::Hist => order_matters && self.involves(expr),
            Op::Flatten(_) => order_matters && self.is_indexed(&operands[0].ty),
            // Each of these gives the renamed result for renamed operands.
            Op::Fold(Fold::And | Fold::Or | Fold::Xor | Fold::Sum | Fold::Product)
            | Op::Not
            | Op::Implies
            | Op::Iff
            | Op::ToInt
            | Op::Negate
            | Op::Abs
            | Op::Divide
            | Op::Modulo
            | Op::Power
            | Op::Factorial
            | Op::MakeSet
            | Op::MakeMSet
            | Op::MakeSequence
            | Op::MakeRelation
            | Op::MakeTuple
            | Op::MakeVariant(_)
            | Op::MakeFunction
            | Op::MakePartition
            | Op::Field(_)
            | Op::VariantField(_)
            | Op::Active(_)
            | Op::Index
            | Op::Slice
            | Op::Indices
            | Op::Size
            | Op::In
            | Op::Union
            | Op::Intersect
            | Op::Difference
            | Op::Subset { .. }
            | Op::PowerSet
            | Op::SubsetsOfSize
            | Op::ToSet
            | Op::ToMSet
            | Op::ToRelation
            | Op::Freq
            | Op::Image
            | Op::ImageSet
            | Op::PreImage
            | Op::Defined
            | Op::Range
            | Op::Restrict
            | Op::Inverse
            | Op::Subsequence
            | Op::Substring
            | Op::Project { .. }
            | Op::Participants
            | Op::Party
            | Op::Together
            | Op::Apart
            | Op::Compose
            | Op::PermInverse
            | Op::Transform
            | Op::AllDiff
            | Op::AllDiffExcept
            | Op::Has(_)
            | Op::CatchUndef
            | Op::Provided
            | Op::IsDefined => false,
        }
    }

    fn is_indexed(&self, ty: &Type) -> bool {
        matches!(ty, Type::Matrix { index, entry } if **index == *self.ty || self.is_indexed(entry))
    }
}
