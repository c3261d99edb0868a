//! Writes `cost(i, j)`, `grid[i][j]` and `(u, v) in edges` as entries of a matrix that holds the
//! whole parameter, so that all its uses share one `letting`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::phrase::Phrase;
use super::tables::{ConstantMatrix, cell_count, cells};
use super::writer::Writer;
use crate::control::Halt;
use crate::refine::build::known::written;
use crate::source::Span;
use crate::spec::{Expr, ExprKind, Op, Type};
use crate::value::{IntSet, Value};

/// Values, each with the indices that lead to it.
type Rows = Vec<(Vec<i64>, Value)>;

impl Writer<'_> {
    pub(super) fn access(&mut self, expr: &Expr, exact: bool) -> Result<Option<Phrase>, Halt> {
        let Some((rows, keys)) = self.reach(expr)?.filter(|(rows, _)| !rows.is_empty()) else {
            return Ok(None);
        };
        let Some(indices) = self.scalars(keys, exact)? else { return Ok(None) };
        let is_bool = expr.ty == Type::Bool;
        let axis = |(dimension, index): (usize, &Phrase)| {
            let used: IntSet = rows.iter().map(|(key, _)| key[dimension]).collect();
            let is_near = index.values.len() / 4 <= used.len() + 16;
            if is_bool && is_near { used.union(&index.values) } else { used }
        };
        let axes = indices.iter().enumerate().map(axis).collect_vec();
        let has_gaps = cell_count(&axes) > rows.len() as u64;
        if has_gaps && exact && !is_bool || !self.can_afford(cell_count(&axes)) {
            return Ok(None);
        }
        self.spend(cell_count(&axes))?;
        let filler = if is_bool { 0 } else { rows[0].1.as_int().unwrap_or(0) };
        let rows: FxHashMap<_, _> = rows.into_iter().collect();
        let entries = cells(&axes)
            .map(|key| rows.get(&key).and_then(Value::as_int).unwrap_or(filler))
            .collect();
        let name = self.stem(expr);
        let comment = match has_gaps && !is_bool {
            true => {
                format!("Where {name} has no value, the entry is {filler} and makes no difference.")
            }
            false => String::new(),
        };
        let table =
            ConstantMatrix { name, comment, span: self.root_span(expr), axes, entries, is_bool };
        Ok(Some(self.look_up(table, indices)))
    }

    fn root_span(&self, expr: &Expr) -> Span {
        match &written(expr).kind {
            ExprKind::Constant(id) => self.declared(*id).1,
            ExprKind::Apply(Op::In, operands) => self.root_span(&operands[1]),
            ExprKind::Apply(Op::Index | Op::Image | Op::Field(_), operands) => {
                self.root_span(&operands[0])
            }
            _ => expr.span,
        }
    }

    /// Every value that `expr` can reach from a constant, and the scalars that choose among them.
    fn reach<'e>(&mut self, expr: &'e Expr) -> Result<Option<(Rows, Vec<&'e Expr>)>, Halt> {
        let (op, whole, key) = match &written(expr).kind {
            ExprKind::Apply(op @ (Op::Index | Op::Image), operands)
                if !matches!(operands[0].ty, Type::Permutation(_)) =>
            {
                (op, &operands[0], scalars_of(&operands[1]))
            }
            ExprKind::Apply(op @ Op::Field(_), operands) => (op, &operands[0], Some(vec![])),
            ExprKind::Apply(op @ Op::In, operands) => (op, &operands[1], scalars_of(&operands[0])),
            ExprKind::Domain(_) => return Ok(None),
            _ if self.binders_of(expr).is_empty() => {
                return Ok(self
                    .evaluator
                    .value(expr)?
                    .map(|value| (vec![(vec![], value)], vec![])));
            }
            _ => return Ok(None),
        };
        let (Some(key), Some((rows, mut keys))) = (key, self.reach(whole)?) else {
            return Ok(None);
        };
        keys.extend(key);
        let deeper = rows.iter().flat_map(|(path, value)| {
            parts(op, value)
                .into_iter()
                .map(move |(key, part)| ([path.clone(), key].concat(), part))
        });
        Ok(Some((deeper.unique().collect(), keys)))
    }
}

fn scalars_of(key: &Expr) -> Option<Vec<&Expr>> {
    match &written(key).kind {
        _ if key.ty.is_scalar() => Some(vec![key]),
        ExprKind::Apply(Op::MakeTuple, fields)
            if fields.iter().all(|field| field.ty.is_scalar()) =>
        {
            Some(fields.iter().collect())
        }
        _ => None,
    }
}

fn parts(op: &Op, whole: &Value) -> Rows {
    let numbers = |key: &Value| match key.as_int() {
        Some(number) => vec![number],
        None => key.items().iter().filter_map(Value::as_int).collect(),
    };
    match (op, whole) {
        (Op::Field(number), _) => {
            whole.items().get(*number).map(|field| (vec![], field.clone())).into_iter().collect()
        }
        (Op::In, _) => {
            whole.members().map(|member| (numbers(&member), Value::Bool(true))).collect()
        }
        (_, Value::Matrix(matrix)) => {
            matrix.index.iter().map(|index| vec![index]).zip(matrix.entries.clone()).collect()
        }
        _ => whole
            .members()
            .map(|pair| (numbers(&pair.items()[0]), pair.items()[1].clone()))
            .collect(),
    }
}
