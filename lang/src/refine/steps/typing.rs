//! Makes what was read from a model well-typed Essence.
//!
//! A model counts Booleans and the members of enums as integers, and Essence does not.

use crate::control::Control;
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::refine::build::known;
use crate::spec::AttributeKind::{MaxPartners, MinPartners};
use crate::spec::{
    Clause, Comparison, DomainExpr, DomainKind, Expr, ExprKind, Fold, GraphCall, GraphOp, Local,
    Op, Pattern, Type,
};
use crate::value::Value;

fn is_integer(ty: &Type) -> bool {
    matches!(ty, Type::Int | Type::Tagged(_))
}

/// The type that all of these can be written in.
pub(super) fn alike(types: &[Type]) -> Type {
    types.first().filter(|first| types.iter().all(|ty| ty == *first)).cloned().unwrap_or(Type::Int)
}

fn whole(ty: &Type) -> Expr {
    known::set_of(&DomainExpr::new(DomainKind::Whole, ty.clone(), <_>::default()))
}

/// The literal of that type with the same number, if `expr` is a literal and there is one.
fn as_literal(instance: &Instance, expr: &Expr, ty: &Type) -> Option<Expr> {
    let ExprKind::Value(value) = &expr.kind else { return None };
    let number = value.as_int().filter(|number| instance.whole(ty).contains(*number))?;
    Some(Expr::new(ExprKind::Value(Value::scalar(number, ty)), ty.clone(), expr.span))
}

/// A scalar as the one of type `ty` that has its number. Anything else stays as it is.
pub(super) fn cast(instance: &Instance, expr: Expr, ty: &Type) -> Expr {
    let is_alike = expr.ty == *ty || is_integer(&expr.ty) && is_integer(ty);
    if is_alike || !expr.ty.is_scalar() || !ty.is_scalar() {
        return expr;
    }
    if let Some(literal) = as_literal(instance, &expr, ty) {
        return literal;
    }
    match (&expr.kind, &expr.ty, ty) {
        (ExprKind::Apply(Op::ToInt, truth), _, Type::Bool) => {
            Expr::new(truth[0].kind.clone(), Type::Bool, expr.span.max(truth[0].span))
        }
        (_, Type::Bool, _) => cast(instance, known::apply(Op::ToInt, [expr], Type::Int), ty),
        (_, Type::Enum(_) | Type::Unnamed(_), _) => {
            cast(instance, known::apply(Op::Position, [whole(&expr.ty), expr], Type::Int), ty)
        }
        (.., Type::Bool) => known::compare(Comparison::Equal, expr, known::int(1)),
        _ => {
            let each = Local { id: usize::MAX, name: "v".into(), ty: ty.clone() };
            let body = known::local(&each);
            let clauses = vec![Clause::Generator(Pattern::Bind(each), whole(ty))];
            let all =
                known::expr(ExprKind::Comprehension { body, clauses }, Type::list_of(ty.clone()));
            known::apply(Op::Index, [all, expr], ty.clone())
        }
    }
}

/// `expr` with a cast wherever one is needed, and without the operators that only a model has.
/// Its own type may differ from what it was.
pub(super) fn typed(instance: &Instance, expr: &Expr) -> Expr {
    let to = |expr: &Expr, ty: &Type| cast(instance, typed(instance, expr), ty);
    let all_to = |exprs: &[Expr], ty: &Type| exprs.iter().map(|it| to(it, ty)).collect::<Vec<_>>();
    let part = |ty: &Type, number| ty.parts().into_iter().nth(number).unwrap_or(Type::Any);
    let member = |whole: &Expr| whole.ty.member().unwrap_or(Type::Any);
    let as_it_is = || {
        let new = expr.try_map(&mut |child| Some(to(child, &child.ty)));
        new.unwrap_or_else(|| expr.clone())
    };
    let (op, operands) = match &expr.kind {
        _ if let Some(call) = expr.graph_call() => {
            let vertex = member(&call.operands[1]);
            let operands = call.operands.iter().enumerate();
            let operands = &operands
                .map(|(at, it)| to(it, if at < 2 { &it.ty } else { &vertex }))
                .collect::<Vec<_>>();
            // Only a name is sure to bring the same vertices with it when the text is read.
            let is_named =
                matches!(operands[0].kind, ExprKind::Constant(_) | ExprKind::Decision(_));
            let op = if call.op == GraphOp::Connected && !is_named {
                GraphOp::ConnectedOn
            } else {
                call.op
            };
            return Expr::new(
                GraphCall { op, operands, ..call }.to_expr().kind.clone(),
                expr.ty.clone(),
                expr.span,
            );
        }
        ExprKind::Computed { shown, .. } => {
            let shown = typed(instance, shown);
            return Expr::new(shown.kind.clone(), shown.ty.clone(), expr.span);
        }
        ExprKind::Domain(domain) => {
            return written_domain(instance, domain).unwrap_or_else(as_it_is);
        }
        ExprKind::Matrix { entries, index: None } => {
            let kind = ExprKind::Matrix { entries: all_to(entries, &member(expr)), index: None };
            return Expr::new(kind, expr.ty.clone(), expr.span);
        }
        ExprKind::Apply(op, operands) => (op, &operands[..]),
        _ => return as_it_is(),
    };
    let mut ty = expr.ty.clone();
    let operands = match (op, operands) {
        (Op::Not | Op::Implies | Op::Iff, _) => all_to(operands, &Type::Bool),
        (Op::Negate | Op::Abs | Op::Divide | Op::Modulo | Op::Power, _) => {
            all_to(operands, &Type::Int)
        }
        (Op::Fold(fold @ (Fold::Sum | Fold::Product | Fold::And | Fold::Or)), [list])
            if let ExprKind::Matrix { entries, index: None } = &list.kind =>
        {
            ty = if matches!(fold, Fold::And | Fold::Or) { Type::Bool } else { Type::Int };
            vec![known::list(all_to(entries, &ty))]
        }
        (Op::Fold(Fold::Or), [list]) if let Some(nested) = as_nested_exists(list) => {
            vec![typed(instance, &nested)]
        }
        (Op::Compare(_), [a, b]) if a.ty.is_scalar() => {
            let (a, b) = (typed(instance, a), typed(instance, b));
            let has_member = |it: &Expr| matches!(it.ty, Type::Enum(_) | Type::Unnamed(_));
            let common = match (&a, &b) {
                (named, other) | (other, named)
                    if has_member(named) && as_literal(instance, other, &named.ty).is_some() =>
                {
                    named.ty.clone()
                }
                _ => alike(&[a.ty.clone(), b.ty.clone()]),
            };
            [a, b].map(|side| cast(instance, side, &common)).into()
        }
        // `function()` does not say that its images would be Booleans.
        (Op::Image, [whole, _]) if ty == Type::Bool && whole.any(&mut is_empty_literal) => {
            let otherwise = Expr::new(ExprKind::Value(Value::Bool(false)), Type::Bool, expr.span);
            let caught = ExprKind::Apply(Op::CatchUndef, vec![as_it_is(), otherwise]);
            return Expr::new(caught, ty, expr.span);
        }
        (Op::Image, [whole, index]) if matches!(whole.ty, Type::Sequence(_)) => {
            vec![typed(instance, whole), to(index, &Type::Int)]
        }
        (Op::Index | Op::Image, [whole, index]) => {
            vec![typed(instance, whole), to(index, &part(&whole.ty, 0))]
        }
        (Op::In, [item, whole]) => vec![to(item, &member(whole)), typed(instance, whole)],
        (Op::Position | Op::Freq, [whole, item]) => {
            vec![typed(instance, whole), to(item, &member(whole))]
        }
        (Op::MakeSet, _) => all_to(operands, &member(expr)),
        (Op::MakeTuple, _) => {
            operands.iter().zip(expr.ty.parts()).map(|(field, ty)| to(field, &ty)).collect()
        }
        (Op::Indices, [matrix]) if let Some(indices) = indices(instance, matrix) => return indices,
        (
            Op::Has(kind @ (MinPartners(column) | MaxPartners(column))),
            [relation, count, over @ ..],
        ) => {
            let is = if let MinPartners(_) = kind {
                Comparison::GreaterEqual
            } else {
                Comparison::LessEqual
            };
            let spelt = typed(instance, &partners(relation, *column, over.first(), (is, count)));
            return Expr::new(spelt.kind.clone(), Type::Bool, expr.span);
        }
        (Op::IsDefined, [value]) => {
            return Expr::new(is_defined(typed(instance, value)), Type::Bool, expr.span);
        }
        _ => return as_it_is(),
    };
    Expr::new(ExprKind::Apply(op.clone(), operands), ty, expr.span)
}

fn is_empty_literal(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Apply(Op::MakeFunction | Op::MakeSequence, all) if all.is_empty())
}

/// The indices of a list, or of a matrix that depends on no binder.
fn indices(instance: &Instance, matrix: &Expr) -> Option<Expr> {
    let index = matrix.ty.parts().into_iter().next()?;
    if let (ExprKind::Comprehension { .. }, Type::Int) = (&matrix.kind, &index) {
        let length = known::size(typed(instance, matrix));
        return Some(known::set_of(&known::between(known::int(1), length)));
    }
    let is_closed = matrix.free_locals().is_empty();
    let value =
        is_closed.then(|| Evaluator::new(instance, &Control::default()).value(matrix).ok()?);
    let Value::Matrix(value) = value.flatten()? else { return None };
    Some(typed(instance, &known::set_of(&known::domain_of(&index, &value.index))))
}

/// A multiplicity is no expression, so it is spelt out as a count for each value in the column.
fn partners(
    relation: &Expr,
    column: usize,
    over: Option<&Expr>,
    (is, count): (Comparison, &Expr),
) -> Expr {
    let each = |fold, id, source: &Expr, body: &dyn Fn(Expr) -> Expr| {
        let local = Local { id, name: "v".into(), ty: source.ty.member().unwrap_or(Type::Any) };
        let body = body(known::local(&local));
        let (ty, clauses) =
            (body.ty.clone(), vec![Clause::Generator(Pattern::Bind(local), source.clone())]);
        let list =
            known::expr(ExprKind::Comprehension { body, clauses }, Type::list_of(ty.clone()));
        known::apply(Op::Fold(fold), [list], ty)
    };
    let field = |tuple: Expr| {
        let ty = tuple.ty.parts().remove(column);
        known::apply(Op::Field(column), [tuple], ty)
    };
    each(Fold::And, usize::MAX - 1, over.unwrap_or(relation), &|member| {
        let value = if over.is_some() { member } else { field(member) };
        let found = each(Fold::Sum, usize::MAX - 2, relation, &|tuple| {
            known::apply(
                Op::ToInt,
                [known::compare(Comparison::Equal, field(tuple), value.clone())],
                Type::Int,
            )
        });
        known::compare(is, found, count.clone())
    })
}

fn is_defined(value: Expr) -> ExprKind {
    match &value.kind {
        ExprKind::Apply(Op::VariantField(field), whole) => {
            ExprKind::Apply(Op::Active(*field), whole.clone())
        }
        ExprKind::Apply(Op::Image, operands) if matches!(operands[0].ty, Type::Function(..)) => {
            let ty = Type::set_of(operands[1].ty.clone());
            let arguments = known::apply(Op::Defined, [operands[0].clone()], ty);
            ExprKind::Apply(Op::In, vec![operands[1].clone(), arguments])
        }
        // A comparison is false if a side is undefined.
        _ => ExprKind::Apply(Op::Compare(Comparison::Equal), vec![value.clone(), value]),
    }
}

/// An unnamed type takes no ranges, so some of its members are written out. A range that
/// refinement has worked out may also run past the end of an enum.
fn written_domain(instance: &Instance, domain: &DomainExpr) -> Option<Expr> {
    let (Type::Enum(_) | Type::Unnamed(_)) = domain.ty else { return None };
    let values = known::literal_values(domain)?.intersection(&instance.whole(&domain.ty));
    if matches!(domain.ty, Type::Enum(_)) && !values.is_empty() {
        return Some(known::set_of(&known::domain_of(&domain.ty, &values)));
    }
    if values == instance.whole(&domain.ty) {
        return Some(whole(&domain.ty));
    }
    let members: Vec<_> = values.iter().map(|number| known::scalar(&domain.ty, number)).collect();
    Some(known::apply(Op::MakeSet, members, Type::set_of(domain.ty.clone())))
}

/// The list of `exists a : A, b : B` as that of `exists a : A . exists b : B`, which the printer
/// can write as a quantifier. They differ if `B` is undefined for only some `a`.
fn as_nested_exists(list: &Expr) -> Option<Expr> {
    let ExprKind::Comprehension { body, clauses } = &list.kind else { return None };
    let is_generator = |clause: &Clause| matches!(clause, Clause::Generator(..));
    let last = clauses.iter().rposition(is_generator)?;
    let first = clauses[..last]
        .iter()
        .rposition(|it| !is_generator(it) || !known::is_same(it.expr(), clauses[last].expr()))?;
    let (outer, inner) = clauses.split_at(first + 1);
    let source = inner[0].expr();
    if known::may_be_undefined(source) && !source.free_locals().is_empty() {
        return None;
    }
    let over = |clauses: &[Clause], body| {
        known::expr(ExprKind::Comprehension { body, clauses: clauses.to_vec() }, list.ty.clone())
    };
    let exists = known::apply(Op::Fold(Fold::Or), [over(inner, body.clone())], Type::Bool);
    let nested = over(outer, exists);
    Some(as_nested_exists(&nested).unwrap_or(nested))
}
