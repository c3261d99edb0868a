//! Sends each operator to the code that gives it its meaning.

use super::collection::{is_domain, is_ranges};
use super::{Evaluator, Outcome, Stop, catch, defined, functions, matrices, sets};
use crate::diagnostic::Diagnostic;
use crate::spec::{Comparison, Expr, ExprKind, Op, Type};
use crate::value::{Bounds, Relation, Value, first_repeat, subsets};

impl Evaluator<'_> {
    /// The operators that are cheap, or that do not simply take the values of all their operands.
    pub(super) fn apply(&mut self, expr: &Expr, op: &Op, operands: &[Expr]) -> Outcome<Value> {
        let (boolean, integer) = (Value::Bool, Value::Int);
        match (op, operands) {
            (Op::Fold(fold), [source]) if matches!(source.kind, ExprKind::Matrix { .. }) => {
                self.fold(expr, *fold, source)
            }
            (Op::Fold(fold), [source]) => {
                self.remembering(expr, |this| this.fold(expr, *fold, source))
            }
            (Op::Index, _)
                if let Some(call) = expr.graph_call()
                    && self.takes_shortcuts =>
            {
                self.remembering(expr, |this| this.on_graph(call))
            }
            (Op::Index | Op::Image | Op::In, _)
                if !self.drafts.is_empty()
                    && let Some(entry) = self.read_draft(op, operands)? =>
            {
                Ok(entry)
            }
            (Op::Not, [a]) => Ok(boolean(!self.truth(a)?)),
            (Op::Implies, [a, b]) => Ok(boolean(!self.truth(a)? || self.truth(b)?)),
            (Op::Iff, [a, b]) => Ok(boolean(self.truth(a)? == self.truth(b)?)),
            (Op::Compare(comparison), [a, b]) => self.compare(*comparison, a, b).map(boolean),
            (Op::ToInt, [a]) => self.number(a).map(integer),
            (Op::Negate | Op::Abs | Op::Divide | Op::Modulo | Op::Power | Op::Factorial, _) => {
                self.arithmetic(expr, op, operands).map(integer)
            }
            (Op::Pred, [a]) => self.neighbour(expr, a, -1),
            (Op::Succ, [a]) => self.neighbour(expr, a, 1),
            (Op::Index, [matrix, index]) => {
                let index = self.number(index)?;
                self.look_up(matrix, |matrix| matrices::entry(matrix, index).cloned())
            }
            (Op::Image, [function, argument]) => {
                let argument = self.eval(argument)?;
                self.look_up(function, |function| function.image(&argument).cloned())
            }
            (Op::Field(field), [tuple]) => {
                self.look_up(tuple, |tuple| tuple.items().get(*field).cloned())
            }
            (Op::MakeTuple, [a, b]) => {
                self.budget.store(2)?;
                let pair = Value::pair(self.eval(a)?, self.eval(b)?);
                self.budget.weigh(&pair)?;
                Ok(pair)
            }
            (Op::In, [member, collection]) => self.is_in(member, collection).map(boolean),
            (Op::Size, [collection]) => self.size(expr, collection).map(integer),
            (Op::Position, [set, member]) => self.position(set, member).map(integer),
            (Op::CatchUndef, [value, fallback]) => {
                catch(self.eval(value))?.map_or_else(|| self.eval(fallback), Ok)
            }
            (Op::Provided, [_, condition]) if !self.truth(condition)? => Err(Stop::Undefined),
            (Op::Provided, [value, _]) => self.eval(value),
            (Op::IsDefined, [value]) => self.is_defined(value).map(boolean),
            _ => self.remembering(expr, |this| this.apply_costly(expr, op, operands)),
        }
    }

    #[inline]
    fn look_up(
        &mut self,
        whole: &Expr,
        part: impl FnOnce(&Value) -> Option<Value>,
    ) -> Outcome<Value> {
        match self.stored(whole) {
            Some(whole) => defined(part(whole)),
            None => defined(part(&self.compute(whole)?)),
        }
    }

    fn compare(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Outcome<bool> {
        if left.ty.is_scalar() {
            return Ok(comparison.accepts(self.number(left)?.cmp(&self.number(right)?)));
        }
        let (left, right) = (self.eval(left)?, self.eval(right)?);
        self.budget.weigh(std::cmp::min_by_key(&left, &right, |side| side.member_count()))?;
        Ok(comparison.accepts(left.cmp(&right)))
    }

    fn is_defined(&mut self, expr: &Expr) -> Outcome<bool> {
        Ok(catch(self.collection(expr))?.is_some())
    }

    /// The operators that may take time, or make a value, in proportion to their operands.
    #[inline(never)]
    fn apply_costly(&mut self, expr: &Expr, op: &Op, operands: &[Expr]) -> Outcome<Value> {
        let result = match (op, operands) {
            _ if is_ranges(expr) => {
                let members = self.eval_members(expr)?;
                self.budget.store(members.size_hint().0 as u64)?;
                return Ok(Value::Set(members.collect()));
            }
            (Op::Has(attribute), [operand, rest @ ..]) => {
                Value::Bool(self.has(*attribute, operand, rest)?)
            }
            (Op::Subset { strict }, [smaller, larger]) if is_domain(larger) => {
                Value::Bool(self.is_within_domain(smaller, larger, *strict)?)
            }
            (Op::Slice, [matrix, selectors @ ..]) => self.slice(matrix, selectors)?,
            (Op::SubsetsOfSize, _) => {
                let subsets = self.eval_members(expr)?;
                self.set_of_sets(subsets)?
            }
            (Op::PowerSet, [set]) => {
                let set = self.eval(set)?;
                self.budget.store(2u64.saturating_pow(set.member_count().min(64) as u32))?;
                self.set_of_sets(
                    subsets(set.items(), Bounds::ANY).map(|subset| Value::Set(subset.into())),
                )?
            }
            (Op::Restrict, [function, allowed]) => {
                let (function, allowed) = (self.eval(function)?, self.collection(allowed)?);
                self.budget.spend(function.member_count() as u64)?;
                Value::function(
                    functions::mappings(&function).filter(|pair| allowed.contains(&pair.0)),
                )
            }
            (Op::Flatten(depth), [matrix]) => {
                let matrix = self.eval(matrix)?;
                self.flatten(&matrix, *depth)?
            }
            _ => {
                let values = self.eval_all(operands)?;
                self.budget.spend(cost(op, &values))?;
                on_values(op, &values, operands)?
            }
        };
        self.budget.store(result.member_count() as u64)?;
        self.budget.weigh(&result)?;
        Ok(result)
    }

    fn set_of_sets(&mut self, sets: impl Iterator<Item = Value>) -> Outcome<Value> {
        self.budget.store(sets.size_hint().0 as u64)?;
        let paid = sets.map(|set| self.budget.store(set.member_count() as u64).map(|()| set));
        Ok(Value::set(paid.collect::<Result<Vec<_>, _>>()?))
    }
}

/// Roughly how many members [`on_values`] looks at.
fn cost(op: &Op, values: &[Value]) -> u64 {
    let members: usize = match (op, values) {
        (Op::ImageSet | Op::ElementId | Op::MakeSet | Op::MakeTuple | Op::MakeVariant(_), _) => 1,
        (Op::Project { free }, _) if free.first() == Some(&false) => 1,
        (Op::Subset { .. }, [smaller @ Value::Set(_), _]) => smaller.member_count(),
        (Op::Freq, [Value::MSet(_), _]) => 1,
        (Op::Substring, [part, whole]) => {
            part.member_count().saturating_mul(whole.member_count()) / 16
        }
        _ => values.iter().map(Value::member_count).sum(),
    };
    members as u64
}

/// The operators that need no more than their operands' values and types.
fn on_values(op: &Op, values: &[Value], operands: &[Expr]) -> Outcome<Value> {
    let (all, truth) = (|| values.iter().cloned(), Value::Bool);
    // The checker has seen to it that an operator has the operands that it reads.
    let absent = Value::Bool(false);
    let [a, b, c] = [0, 1, 2].map(|place| values.get(place).unwrap_or(&absent));
    Ok(match op {
        Op::MakeSet | Op::MakeRelation => Value::set(all()),
        Op::MakeMSet => Value::mset(all()),
        Op::MakeSequence => Value::Sequence(values.into()),
        Op::MakeTuple => Value::tuple(all()),
        Op::MakeVariant(tag) => Value::Variant(*tag, a.clone().into()),
        Op::MakeFunction => defined(functions::from_pairs(all()))?,
        Op::MakePartition => defined(sets::partition(values))?,
        Op::MakePermutation => defined(Value::from_cycles(values).ok())?,
        Op::Active(wanted) => truth(matches!(a, Value::Variant(tag, _) if tag == wanted)),
        Op::VariantField(wanted) => match a {
            Value::Variant(tag, field) if tag == wanted => (**field).clone(),
            _ => return Err(Stop::Undefined),
        },
        Op::Reindex if a.items().len() != b.items().len() => return Err(Stop::Undefined),
        Op::Reindex => {
            Value::matrix(b.items().iter().filter_map(Value::as_int).collect(), a.items().to_vec())
        }
        Op::ElementId => matrices::entry(a, defined(b.as_int())?).unwrap_or(b).clone(),
        Op::TildeCompare(comparison) => truth(comparison.accepts(a.tilde_cmp(b))),
        Op::Lex(comparison) => truth(comparison.accepts(a.items().cmp(b.items()))),
        Op::Union | Op::Intersect | Op::Difference => defined(sets::combine(op, a, b))?,
        Op::Subset { strict } => truth(sets::is_subset(a, b) && !(*strict && a == b)),
        Op::ToSet | Op::ToRelation => Value::set(a.members()),
        Op::ToMSet => Value::mset(a.members()),
        Op::Freq => Value::Int(sets::frequency(a, b)),
        Op::Hist => sets::histogram(a),
        Op::Project { free } => sets::project(Relation(a.items()), free, &values[1..]),
        Op::Participants => Value::set(a.items().iter().flat_map(Value::members)),
        Op::Party => sets::party(a, b).cloned().unwrap_or(Value::set([])),
        Op::Together => truth(sets::together(a, b)),
        Op::Apart => truth(sets::apart(a, b)),
        Op::ImageSet => Value::set(a.image(b).cloned()),
        Op::PreImage => functions::pre_image(a, b),
        Op::Defined => Value::set(functions::mappings(a).map(|pair| pair.0)),
        Op::Range => Value::set(a.images().cloned()),
        Op::Inverse => truth(functions::are_inverse(a, b)),
        Op::Subsequence => truth(functions::is_subsequence(a.items(), b.items())),
        Op::Substring => truth(functions::is_substring(a.items(), b.items())),
        Op::Compose => functions::compose(a, b),
        Op::PermInverse => Value::permutation(functions::reversed(a)),
        Op::Transform => {
            let Type::Permutation(point) = &operands[0].ty else { return Err(Stop::Undefined) };
            b.relabel(&operands[1].ty, &|ty, part| {
                a.image(part).filter(|_| *ty == **point).cloned()
            })
        }
        Op::AllDiff => truth(first_repeat(a.items()).is_none()),
        Op::AllDiffExcept => {
            truth(first_repeat(a.items().iter().filter(|entry| *entry != b)).is_none())
        }
        Op::Cardinality(comparison) => {
            truth(matrices::has_counts(a, b.items(), *comparison, c.items()))
        }
        Op::Table => truth(b.items().iter().any(|row| row.items() == a.items())),
        // The callers compute these, which do not simply take their operands' values.
        Op::Fold(_)
        | Op::Not
        | Op::Implies
        | Op::Iff
        | Op::Compare(_)
        | Op::ToInt
        | Op::Negate
        | Op::Abs
        | Op::Divide
        | Op::Modulo
        | Op::Power
        | Op::Factorial
        | Op::Pred
        | Op::Succ
        | Op::Index
        | Op::Image
        | Op::Field(_)
        | Op::In
        | Op::Size
        | Op::Position
        | Op::CatchUndef
        | Op::Provided
        | Op::IsDefined
        | Op::Indices
        | Op::Has(_)
        | Op::Slice
        | Op::SubsetsOfSize
        | Op::PowerSet
        | Op::Restrict
        | Op::Flatten(_) => {
            return Err(
                Diagnostic::error("internal error: an operator has the wrong operands").into()
            );
        }
    })
}
