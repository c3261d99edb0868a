//! Turns "for each group, for each member of it" into "for each member, with its group".
//!
//! `forAll k : Gate . forAll a, b in preImage(gate, k) . ...` has a case for every gate and pair of
//! flights, though `a` decides `k`. Without the outer loop it has one for every pair.

use essence_lang::spec::{Clause, Expr, ExprKind, Fold, Local, Op, Pattern, Type};

fn is_local(expr: &Expr, local: &Local) -> bool {
    matches!(&expr.kind, ExprKind::Local(own) if own == local)
}

/// The clauses and the body of a comprehension, with those of the same fold inside it.
fn nested(fold: Fold, source: &Expr) -> Option<(Vec<Clause>, Expr)> {
    let ExprKind::Comprehension { body, clauses } = &source.kind else { return None };
    let inner = match &body.kind {
        ExprKind::Apply(Op::Fold(own), inner) if *own == fold => nested(fold, &inner[0]),
        _ => None,
    };
    let (rest, body) = inner.unwrap_or((vec![], body.clone()));
    Some(([&clauses[..], &rest].concat(), body))
}

/// The comprehension in that form, if it has it. Its members come in another order.
pub(super) fn regrouped(fold: Fold, source: &Expr) -> Option<Expr> {
    let (clauses, body) = nested(fold, source).filter(|_| matches!(fold, Fold::And | Fold::Sum))?;
    let [
        Clause::Generator(Pattern::Bind(group), groups),
        Clause::Generator(member, members),
        rest @ ..,
    ] = &clauses[..]
    else {
        return None;
    };
    let made = |kind, ty: &Type| Expr::new(kind, ty.clone(), source.span);
    let named = |local: &Local| made(ExprKind::Local(local.clone()), &local.ty);
    let is_decision = |expr: &Expr| matches!(expr.kind, ExprKind::Decision(_));
    let first = match (&groups.kind, &members.kind, member) {
        (_, ExprKind::Apply(Op::PreImage, operands), _)
            if is_decision(&operands[0])
                && is_local(&operands[1], group)
                && matches!(
                    (&operands[0].ty, &groups.kind),
                    (Type::Function(..), ExprKind::Domain(_))
                ) =>
        {
            let pair = Pattern::Tuple(vec![member.clone(), Pattern::Bind(group.clone())]);
            let is_group = ExprKind::Apply(Op::In, vec![named(group), groups.clone()]);
            [
                Clause::Generator(pair, operands[0].clone()),
                Clause::Condition(made(is_group, &Type::Bool)),
            ]
        }
        (ExprKind::Apply(Op::ToSet, whole), _, Pattern::Bind(element))
            if is_decision(&whole[0])
                && matches!(whole[0].ty, Type::Partition(_))
                && is_local(members, group)
                && rest.iter().any(|clause| is_local(clause.expr(), group)) =>
        {
            let all = made(ExprKind::Apply(Op::Participants, whole.clone()), &group.ty);
            let party = ExprKind::Apply(Op::Party, vec![named(element), whole[0].clone()]);
            let own = Clause::Letting(Pattern::Bind(group.clone()), made(party, &group.ty));
            [Clause::Generator(member.clone(), all), own]
        }
        _ => return None,
    };
    let ty = Type::Matrix { index: Type::Int.into(), entry: body.ty.clone().into() };
    Some(made(ExprKind::Comprehension { body, clauses: [&first[..], rest].concat() }, &ty))
}
