//! Renames the components of a value that have certain types, however deep they lie.

use itertools::Itertools;

use super::Value;
use crate::types::Type;

impl Value {
    /// Replaces each component for which `rename` has an answer, matrix indices and function
    /// arguments included. On each type, `rename` must be one-to-one.
    pub(crate) fn relabel(
        &self,
        ty: &Type,
        rename: &impl Fn(&Type, &Value) -> Option<Value>,
    ) -> Value {
        if let Some(renamed) = rename(ty, self) {
            return renamed;
        }
        let items =
            |ty: &Type| self.items().iter().map(|item| item.relabel(ty, rename)).collect_vec();
        let pairs = |from: &Type, to: &Type| {
            let pairs = self.pairs().iter();
            pairs.map(|(x, y)| (x.relabel(from, rename), y.relabel(to, rename))).collect_vec()
        };
        match (self, ty) {
            (Value::Tuple(fields), _) => Value::tuple(
                fields.iter().zip(ty.parts()).map(|(field, ty)| field.relabel(&ty, rename)),
            ),
            (Value::Variant(tag, field), Type::Variant(fields)) => {
                Value::Variant(*tag, field.relabel(&fields[*tag].ty, rename).into())
            }
            (Value::Matrix(matrix), Type::Matrix { index, entry }) => {
                let moved =
                    |at| Value::scalar(at, index).relabel(index, rename).as_int().unwrap_or(at);
                let entries = matrix.index.iter().map(moved).zip(items(entry));
                let (indices, entries): (Vec<_>, _) =
                    entries.sorted_by_key(|entry| entry.0).unzip();
                Value::matrix(indices.into_iter().collect(), entries)
            }
            (Value::Set(_), _) => Value::set(items(&ty.member().unwrap_or(Type::Any))),
            (_, Type::MSet(member)) => Value::mset(items(member)),
            (_, Type::Sequence(entry)) => Value::Sequence(items(entry).into()),
            (_, Type::Function(from, to)) => Value::function(pairs(from, to)),
            (_, Type::Permutation(point)) => Value::permutation(pairs(point, point)),
            _ => self.clone(),
        }
    }
}
