//! Builds *known* expressions: those with no decision variable, which the evaluator computes
//! while grounding.

use crate::source::Span;
use crate::spec::{
    Comparison, DomainExpr, DomainKind, Expr, ExprKind, Fold, Local, Op, RangeExpr, Type,
};
use crate::value::{IntSet, Value};

pub(crate) fn expr(kind: ExprKind, ty: Type) -> Expr {
    Expr::new(kind, ty, Span::default())
}

pub(crate) fn apply(op: Op, operands: impl Into<Vec<Expr>>, ty: Type) -> Expr {
    expr(ExprKind::Apply(op, operands.into()), ty)
}

pub(crate) fn int(number: i64) -> Expr {
    scalar(&Type::Int, number)
}

pub(crate) fn scalar(ty: &Type, number: i64) -> Expr {
    expr(ExprKind::Value(Value::scalar(number, ty)), ty.clone())
}

pub(crate) fn local(local: &Local) -> Expr {
    expr(ExprKind::Local(local.clone()), local.ty.clone())
}

pub(crate) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Expr {
    apply(Op::Compare(comparison), [left, right], Type::Bool)
}

pub(crate) fn list(entries: Vec<Expr>) -> Expr {
    let entry = entries.first().map_or(Type::Any, |entry| entry.ty.clone());
    expr(ExprKind::Matrix { entries, index: None }, Type::list_of(entry))
}

pub(crate) fn fold(fold: Fold, operands: Vec<Expr>, ty: Type) -> Expr {
    apply(Op::Fold(fold), [list(operands)], ty)
}

/// A tuple, or the one field alone.
pub(crate) fn group(mut fields: Vec<Expr>) -> Expr {
    if fields.len() == 1 {
        return fields.remove(0);
    }
    tuple(fields)
}

pub(crate) fn entry(matrix: Expr, index: Expr) -> Expr {
    let ty = matrix.ty.member().unwrap_or(Type::Any);
    apply(Op::Index, [matrix, index], ty)
}

pub(crate) fn tuple(fields: Vec<Expr>) -> Expr {
    let ty = Type::Tuple(fields.iter().map(|field| field.ty.clone()).collect());
    apply(Op::MakeTuple, fields, ty)
}

pub(crate) fn size(collection: Expr) -> Expr {
    apply(Op::Size, [collection], Type::Int)
}

pub(crate) fn to_set(collection: Expr) -> Expr {
    let member = collection.ty.member().unwrap_or(Type::Any);
    apply(Op::ToSet, [collection], Type::set_of(member))
}

pub(crate) fn set_of(domain: &DomainExpr) -> Expr {
    expr(ExprKind::Domain(domain.clone()), Type::set_of(domain.ty.clone()))
}

pub(crate) fn between(low: Expr, high: Expr) -> DomainExpr {
    let ty = low.ty.clone();
    let ranges = vec![RangeExpr::Between(Some(low), Some(high))];
    DomainExpr::new(DomainKind::Ranges(ranges), ty, Span::default())
}

pub(crate) fn domain_of(ty: &Type, values: &IntSet) -> DomainExpr {
    let range = |&(low, high): &(i64, i64)| match low == high {
        true => RangeExpr::Single(scalar(ty, low)),
        false => RangeExpr::Between(Some(scalar(ty, low)), Some(scalar(ty, high))),
    };
    let kind = DomainKind::Ranges(values.ranges().iter().map(range).collect());
    DomainExpr::new(kind, ty.clone(), Span::default())
}

pub(crate) fn computed(value: Value, shown: &Expr) -> Expr {
    Expr::new(ExprKind::Computed { value, shown: shown.clone() }, shown.ty.clone(), shown.span)
}

/// The value of an expression that has been computed already.
pub(crate) fn constant(expr: &Expr) -> Option<&Value> {
    match &expr.kind {
        ExprKind::Value(value) | ExprKind::Computed { value, .. } => Some(value),
        _ => None,
    }
}

/// The expression as it was written, before it was computed.
pub(crate) fn written(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Computed { shown, .. } => written(shown),
        _ => expr,
    }
}

/// False only if `expr` has a value under every binding of its locals.
pub(crate) fn may_be_undefined(expr: &Expr) -> bool {
    use Op::*;
    let partial = match &expr.kind {
        _ if expr.ty == Type::Bool => return false,
        _ if let Some(call) = expr.graph_call() => {
            return call.written().into_iter().any(may_be_undefined);
        }
        ExprKind::Apply(op, _) => !matches!(
            op,
            Fold(self::Fold::Sum | self::Fold::Product)
                | ToInt
                | Negate
                | Abs
                | Field(_)
                | Size
                | Indices
                | ToSet
                | ToMSet
                | Freq
                | Defined
                | Range
                | Intersect
                | Difference
                | PowerSet
                | SubsetsOfSize
                | Flatten(_)
                | MakeSet
                | MakeMSet
                | MakeSequence
                | MakeRelation
                | MakeTuple
                | MakeVariant(_)
        ),
        ExprKind::Matrix { index, .. } => index.is_some(),
        ExprKind::Domain(domain) => names_a_domain(domain),
        ExprKind::Constant(_) => true,
        _ => false,
    };
    partial || expr.children().into_iter().any(may_be_undefined)
}

fn names_a_domain(domain: &DomainExpr) -> bool {
    match &*domain.kind {
        DomainKind::Named(_) => true,
        DomainKind::Compound { parts, .. } => parts.iter().any(names_a_domain),
        _ => false,
    }
}

/// Whether two expressions are written alike. It may say no of some that are.
pub(crate) fn is_same(a: &Expr, b: &Expr) -> bool {
    let (a, b) = (written(a), written(b));
    let have_same_children = || {
        let (these, those) = (a.children(), b.children());
        these.len() == those.len() && these.into_iter().zip(those).all(|(a, b)| is_same(a, b))
    };
    match (&a.kind, &b.kind) {
        _ if std::ptr::eq(&**a, &**b) => true,
        (ExprKind::Local(a), ExprKind::Local(b)) => a.id == b.id,
        (ExprKind::Constant(a), ExprKind::Constant(b)) => a == b,
        (ExprKind::Value(x), ExprKind::Value(y)) => a.ty.is_scalar() && x == y,
        (ExprKind::Apply(x, _), ExprKind::Apply(y, _)) => x == y && have_same_children(),
        (ExprKind::Matrix { index: None, .. }, ExprKind::Matrix { index: None, .. }) => {
            have_same_children()
        }
        (ExprKind::Domain(x), ExprKind::Domain(y)) => match (&*x.kind, &*y.kind) {
            (these, those) if std::ptr::eq(these, those) => true,
            (DomainKind::Whole, DomainKind::Whole) => x.ty == y.ty,
            (DomainKind::Named(x), DomainKind::Named(y)) => x == y,
            (DomainKind::Ranges(x), DomainKind::Ranges(y)) => {
                let is_span =
                    |it: &[RangeExpr]| matches!(it, [RangeExpr::Between(Some(_), Some(_))]);
                is_span(x) && is_span(y) && have_same_children()
            }
            _ => false,
        },
        _ => false,
    }
}

/// The values of a domain such as [`domain_of`] writes.
pub(crate) fn literal_values(domain: &DomainExpr) -> Option<IntSet> {
    let DomainKind::Ranges(ranges) = &*domain.kind else { return None };
    let number =
        |end: &Expr| if let ExprKind::Value(value) = &end.kind { value.as_int() } else { None };
    let ends = ranges.iter().map(|range| match range {
        RangeExpr::Single(only) => number(only).zip(number(only)),
        RangeExpr::Between(low, high) => number(low.as_ref()?).zip(number(high.as_ref()?)),
    });
    Some(IntSet::from_ranges(ends.collect::<Option<Vec<_>>>()?))
}
