//! Turns what Essence' cannot say about parameters into constant matrices.
//!
//! A parameter that is only indexed or applied becomes one matrix, under its own name. Anything
//! else is computed for every value of the binders that it mentions.

use itertools::Itertools;

use super::layout::{self, Doc, enclosed, text};
use super::phrase::Phrase;
use super::terms::{self, lex};
use super::writer::{Letting, Writer};
use crate::control::Halt;
use crate::eval::Evaluator;
use crate::print::{self, Precedence};
use crate::refine::build::known::written;
use crate::source::Span;
use crate::spec::{Comparison, Expr, ExprKind, Fold, Local, Op, Pattern, Type};
use crate::value::{IntSet, Value};

pub(super) struct ConstantMatrix {
    pub(super) name: String,
    pub(super) comment: String,
    pub(super) span: Span,
    pub(super) axes: Vec<IntSet>,
    /// In row order.
    pub(super) entries: Vec<i64>,
    pub(super) is_bool: bool,
}

pub(super) fn cell_count(axes: &[IntSet]) -> u64 {
    axes.iter().map(IntSet::len).fold(1, u64::saturating_mul)
}

/// Every list of indices, the last changing fastest.
pub(super) fn cells(axes: &[IntSet]) -> impl Iterator<Item = Vec<i64>> {
    axes.iter().map(IntSet::iter).multi_cartesian_product()
}

impl<'a> Writer<'a> {
    /// The places of the open binders that `expr` depends on, outermost first.
    pub(super) fn binders_of(&self, expr: &Expr) -> Vec<usize> {
        let place = |used: &Local| {
            self.binders
                .iter()
                .rposition(|binder| binder.pattern.locals().iter().any(|local| local.id == used.id))
        };
        expr.free_locals().into_iter().filter_map(place).sorted().dedup().collect()
    }

    /// If `expr` is the whole of a binder: its handle, and the values that handles stand for.
    pub(super) fn handle(&self, expr: &Expr) -> Option<(Phrase, Option<&[Value]>)> {
        let ExprKind::Local(_) = expr.kind else { return None };
        let binder = &self.binders[*self.binders_of(expr).first()?];
        matches!(binder.pattern, Pattern::Bind(_))
            .then(|| (binder.handle.clone(), binder.numbered.as_deref()))
    }

    fn axes_of(&self, expr: &Expr) -> (Vec<IntSet>, Vec<Phrase>) {
        let handles =
            self.binders_of(expr).into_iter().map(|place| self.binders[place].handle.clone());
        handles.map(|handle| (handle.values.clone(), handle)).unzip()
    }

    /// Runs `job` for each combination of values of the binders of `expr`, in row order.
    pub(super) fn under_each_binding<T>(
        &mut self,
        expr: &Expr,
        mut job: impl FnMut(&mut Evaluator<'a>) -> Result<T, Halt>,
    ) -> Result<Vec<T>, Halt> {
        let (places, axes) = (self.binders_of(expr), self.axes_of(expr).0);
        self.spend(cell_count(&axes))?;
        let mut results = vec![];
        for handles in cells(&axes) {
            if results.len().is_multiple_of(1024) {
                self.poll()?;
            }
            for (&place, handle) in places.iter().zip(handles) {
                let binder = &self.binders[place];
                self.evaluator.bind(&binder.pattern, &binder.value(handle));
            }
            results.push(job(&mut self.evaluator)?);
        }
        Ok(results)
    }

    /// The members of `set` under each binding, in ascending order.
    pub(super) fn members_by_binding(&mut self, set: &Expr) -> Result<Vec<Vec<Value>>, Halt> {
        let sets = self.under_each_binding(set, |evaluator| evaluator.members(set))?;
        self.spend(
            sets.iter().flatten().map(|set| set.size_hint().0 as u64).fold(0, u64::saturating_add),
        )?;
        Ok(sets.into_iter().map(|set| set.into_iter().flatten().sorted().collect()).collect())
    }

    /// Whether the value that `handle` numbers among `universe` is in `set`.
    pub(super) fn numbered_membership(
        &mut self,
        handle: Phrase,
        universe: &[Value],
        set: &Expr,
        sets: &[Vec<Value>],
    ) -> Result<Phrase, Halt> {
        self.spend((sets.len() as u64).saturating_mul(universe.len() as u64))?;
        let entries = sets
            .iter()
            .flat_map(|set| universe.iter().map(|value| set.binary_search(value).is_ok().into()));
        let axis = handle.values.clone();
        Ok(self.has(set, handle, axis, entries.collect()))
    }

    /// `None` if it must be `exact` and is sometimes undefined, which no matrix can say.
    pub(super) fn tabulate(&mut self, expr: &Expr, exact: bool) -> Result<Option<Phrase>, Halt> {
        let values = self.under_each_binding(expr, |evaluator| {
            Ok(evaluator.value(expr)?.and_then(|value| value.as_int()))
        })?;
        if exact && values.contains(&None) {
            return Ok(None);
        }
        let filler = values.iter().flatten().next().copied().unwrap_or(0);
        let entries = values.into_iter().map(|value| value.unwrap_or(filler)).collect();
        let (axes, indices) = self.axes_of(expr);
        let suffix = if matches!(expr.kind, ExprKind::Local(_)) { "_of" } else { "" };
        let (name, comment) =
            (self.stem(expr) + suffix, self.meaning(expr, &[], &self.printer.expr(expr).text));
        let table = ConstantMatrix {
            name,
            comment,
            span: expr.span,
            axes,
            entries,
            is_bool: expr.ty == Type::Bool,
        };
        Ok(Some(self.look_up(table, indices)))
    }

    /// Whether `member` is in a set of scalars.
    pub(super) fn membership(&mut self, member: Phrase, set: &Expr) -> Result<Phrase, Halt> {
        let sets = self
            .under_each_binding(set, |evaluator| Ok(evaluator.int_set(set)?.unwrap_or_default()))?;
        let held = IntSet::from_ranges(sets.iter().flat_map(|set| set.ranges().to_vec()));
        let held = held.intersection(&member.values);
        let axis = if member.values.len() / 4 <= held.len().saturating_add(16) {
            member.values.clone()
        } else {
            held
        };
        self.spend((sets.len() as u64).saturating_mul(axis.len()))?;
        let entries = sets
            .iter()
            .flat_map(|set| axis.iter().map(|value| set.contains(value).into()))
            .collect();
        Ok(self.has(set, member, axis, entries))
    }

    fn has(&mut self, set: &Expr, member: Phrase, axis: IntSet, entries: Vec<i64>) -> Phrase {
        let (mut axes, mut indices) = self.axes_of(set);
        axes.push(axis);
        indices.push(member);
        let meaning = format!("value in {}", self.printer.expr(set).within(Precedence::Sum));
        let (name, comment) = (self.stem(set) + "_has", self.meaning(set, &["value"], &meaning));
        self.look_up(
            ConstantMatrix { name, comment, span: set.span, axes, entries, is_bool: true },
            indices,
        )
    }

    /// `entries` equal one of `rows`.
    pub(super) fn table(&mut self, entries: Phrase, rows: &Expr) -> Result<Phrase, Halt> {
        let numbers = |row: &Value| row.items().iter().filter_map(Value::as_int).collect_vec();
        let tables = self.under_each_binding(rows, |evaluator| evaluator.value(rows))?;
        let (axes, handles) = self.axes_of(rows);
        let mut cases = vec![];
        for (binding, table) in cells(&axes).zip(tables) {
            let is_bound = handles.iter().zip(binding).map(|(handle, value)| {
                handle.clone().compare(Comparison::Equal, Phrase::number(value))
            });
            let mut tests = is_bound.collect_vec();
            let listed = table.iter().flat_map(Value::items).map(numbers).collect_vec();
            self.spend(listed.iter().map(|row| row.len() as u64).sum())?;
            tests.push(match listed.iter().map(Vec::len).all_equal_value() {
                Ok(width @ 1..) => {
                    let axes =
                        [listed.len(), width].map(|count| IntSet::range(1, count as i64)).into();
                    let (name, comment, span) = (self.stem(rows), String::new(), rows.span);
                    let table = ConstantMatrix {
                        name,
                        comment,
                        span,
                        axes,
                        entries: listed.concat(),
                        is_bool: false,
                    };
                    terms::table(entries.clone(), self.declare_table(table))
                }
                _ => Phrase::chain(
                    Fold::Or,
                    listed.iter().map(|row| equals_row(&entries, row)).collect(),
                ),
            });
            cases.push(Phrase::chain(Fold::And, tests));
        }
        Ok(Phrase::chain(Fold::Or, cases))
    }

    pub(super) fn look_up(&mut self, table: ConstantMatrix, indices: Vec<Phrase>) -> Phrase {
        let (axes, is_bool) = (table.axes.clone(), table.is_bool);
        let values: IntSet = table.entries.iter().copied().collect();
        let in_range = indices
            .iter()
            .zip(&axes)
            .all(|(index, axis)| index.total && index.values.is_subset(axis));
        if values.is_empty() || is_bool && values.len() == 1 && in_range {
            return Phrase::scalar(values.first().unwrap_or(0), is_bool);
        }
        Phrase::entry(
            &self.declare_table(table),
            &axes.iter().collect_vec(),
            indices,
            (&values, is_bool),
        )
    }

    fn declare_table(&mut self, table: ConstantMatrix) -> String {
        let domains = table.axes.iter().map(|axis| match axis.ranges() {
            [(1, _)] => "]".to_string(),
            _ => format!("; {}]", self.short_domain("index", axis)),
        });
        let dimensions =
            table.axes.iter().map(|axis| axis.len() as usize).zip(domains).collect_vec();
        let definition = literal(&table.entries, &dimensions, table.is_bool);
        let span = if table.span.is_empty() { self.place } else { table.span };
        self.declare(Letting {
            name: table.name,
            comment: table.comment,
            definition,
            span,
            is_matrix: true,
        })
    }

    /// A name for the matrix of `expr`, from the first name in it and what is asked of that.
    pub(super) fn stem(&self, expr: &Expr) -> String {
        let expr = written(expr);
        let (op, operands) = match &expr.kind {
            ExprKind::Constant(id) => return self.declared(*id).0,
            ExprKind::Local(local) => return local.name.to_string(),
            ExprKind::Apply(op, operands) => (op, operands),
            _ => return "known".into(),
        };
        let (subject, suffix) = match op {
            Op::In => (operands.last(), "_has".into()),
            Op::Size => (operands.first(), "_size".into()),
            Op::IsDefined => (operands.first(), "_defined".into()),
            Op::Field(number) => (operands.first(), format!("_{}", number + 1)),
            Op::Index | Op::Image => (operands.first(), String::new()),
            Op::Fold(fold) => (operands.first(), format!("_{fold:?}").to_lowercase()),
            _ if !expr.ty.is_scalar() => (operands.first(), String::new()),
            _ if expr.ty == Type::Bool => (operands.first(), "_test".into()),
            _ => (operands.first(), "_value".into()),
        };
        subject.map_or("known".into(), |subject| self.stem(subject)) + &suffix
    }

    fn meaning(&self, expr: &Expr, more_indices: &[&str], meaning: &str) -> String {
        let indices = self
            .binders_of(expr)
            .into_iter()
            .map(|place| self.printer.pattern(&self.binders[place].pattern));
        let indices = indices.chain(more_indices.iter().map(|name| name.to_string())).join(", ");
        format!("For each {indices}: {}", print::shortened(meaning.into()))
    }
}

fn equals_row(entries: &Phrase, row: &[i64]) -> Phrase {
    let row = Phrase::list(row.iter().copied().map(Phrase::number).collect());
    let sides = [Comparison::LessEqual, Comparison::GreaterEqual];
    Phrase::chain(Fold::And, sides.map(|side| lex(entries.clone(), side, row.clone())).into())
}

/// Each dimension is a length, and the text that closes its brackets.
fn literal(entries: &[i64], dimensions: &[(usize, String)], is_bool: bool) -> Doc {
    const ENTRIES_KEPT_TOGETHER: usize = 8;
    let Some(((length, close), inner)) = dimensions.split_first() else { return Doc::nil() };
    if !inner.is_empty() {
        let rows = entries.chunks(entries.len() / length).map(|row| literal(row, inner, is_bool));
        return enclosed("[", layout::stacked(layout::with_commas(rows.collect())), close);
    }
    let word = |&entry: &i64| if is_bool { (entry != 0).to_string() } else { entry.to_string() };
    let runs =
        entries.chunks(ENTRIES_KEPT_TOGETHER).map(|run| text(run.iter().map(word).join(", ")));
    enclosed("[", layout::filled(layout::with_commas(runs.collect())), close)
}
