//! Some values as the indices of a matrix. Integers and members of enums are their own.

use crate::refine::build::known;
use crate::refine::hidden::compound;
use crate::spec::{DomainExpr, Expr, ExprKind, Op, Type};
use crate::value::Value;

/// The values are in ascending order.
pub(super) struct Numbering {
    pub(super) values: Vec<Value>,
    ty: Type,
    pub(super) indices: DomainExpr,
}

impl Numbering {
    pub(super) fn new(values: Vec<Value>, ty: Type) -> Self {
        let indices = match ty {
            Type::Int | Type::Enum(_) => {
                known::domain_of(&ty, &values.iter().filter_map(Value::as_int).collect())
            }
            _ => known::between(known::int(1), known::int(values.len() as i64)),
        };
        Self { values, ty, indices }
    }

    pub(super) fn is_own_index(&self) -> bool {
        self.indices.ty == self.ty
    }

    pub(super) fn number(&self, value: &Value) -> Option<i64> {
        let place = self.values.binary_search(value).ok()?;
        if self.is_own_index() { value.as_int() } else { Some(place as i64 + 1) }
    }

    pub(super) fn index(&self, value: Expr) -> Expr {
        let all = literal(Value::set(self.values.clone()), Type::set_of(self.ty.clone()));
        if self.is_own_index() {
            value
        } else {
            known::apply(Op::Position, [all, value], Type::Int)
        }
    }

    pub(super) fn list(&self) -> Expr {
        literal(Value::list(self.values.clone()), Type::list_of(self.ty.clone()))
    }

    pub(super) fn value(&self, index: Expr) -> Expr {
        if self.is_own_index() { index } else { known::entry(self.list(), index) }
    }

    /// For each vertex the others that may have an arc to it, as a matrix, unless all the others may.
    pub(super) fn adjacency(&self, arcs: &[Vec<Value>], both_ways: bool) -> Option<Expr> {
        let mut near = vec![vec![]; self.values.len()];
        let reversed = arcs.iter().filter(|_| both_ways).map(|arc| (&arc[1], &arc[0]));
        for (from, to) in
            arcs.iter().map(|arc| (&arc[0], &arc[1])).chain(reversed).filter(|it| it.0 != it.1)
        {
            if let Some((from, to)) = self.number(from).zip(self.values.binary_search(to).ok()) {
                near[to].push(Value::Int(from));
            }
        }
        let near: Vec<_> = near.into_iter().map(Value::set).collect();
        let is_sparse = near.iter().any(|others| others.member_count() + 1 < near.len());
        let indices = self.values.iter().filter_map(|it| self.number(it)).collect();
        let index = self.indices.ty.clone();
        let ty = Type::Matrix { index: index.clone().into(), entry: Type::set_of(index).into() };
        is_sparse.then(|| literal(Value::matrix(indices, near), ty))
    }

    pub(super) fn matrix_of(&self, entry: DomainExpr) -> DomainExpr {
        let ty =
            Type::Matrix { index: self.indices.ty.clone().into(), entry: entry.ty.clone().into() };
        compound(ty, vec![], vec![self.indices.clone(), entry])
    }
}

fn literal(value: Value, ty: Type) -> Expr {
    known::expr(ExprKind::Value(value), ty)
}
