//! Works out an operator for every value of its operands, when they have few.
//!
//! This is how `distance[a, b]`, `{a, b} in edges` and `job(j)[due]` each become one look-up. A
//! table is made once, however many expressions use it.

use std::rc::Rc;
use std::sync::Arc;

use essence_lang::eval::Evaluator;
use essence_lang::source::Span;
use essence_lang::spec::{Expr, ExprKind, Local, Op, Type};
use essence_lang::value::Value;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::{Id, Term};

const LARGEST_TABLE: usize = 1_100_000;
/// Of all tables together.
const MOST_ENTRIES: usize = 6_000_000;

/// Tells operands apart without reading through them.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Small(Value),
    Address(usize),
    Range(i64, i64, bool),
}

type Application = (Op, Vec<Identity>);

/// An operand's possible values.
#[derive(Clone)]
enum Options {
    One(Value),
    Range(i64, i64, bool),
    Listed(Rc<[Value]>),
}

#[derive(Clone)]
struct Table {
    results: Rc<[Value]>,
    /// For each operand, the first and last of its options with which any result is defined.
    spans: Vec<(i64, i64)>,
    /// Which results are defined, unless all within the spans are.
    defined: Option<u32>,
}

/// Each keeps alive whatever its key has the address of.
#[derive(Default)]
pub(super) struct Caches {
    tables: FxHashMap<Application, (Option<Table>, Vec<Options>)>,
    numbers: FxHashMap<usize, (u32, Rc<[Value]>)>,
    pub(super) arrays: FxHashMap<[usize; 3], (Id, [Symbolic; 2])>,
    pub(super) numberings: FxHashMap<usize, [Symbolic; 2]>,
    /// The sequences that have no entry twice.
    pub(super) injective: FxHashMap<usize, Symbolic>,
    pub(super) ranges: FxHashMap<usize, [Symbolic; 2]>,
    entries: usize,
}

pub(super) fn address<T: ?Sized>(pointer: *const T) -> usize {
    pointer.cast::<()>() as usize
}

impl Options {
    fn len(&self) -> usize {
        match self {
            Options::One(_) => 1,
            Options::Range(low, high, _) => high.abs_diff(*low).saturating_add(1) as usize,
            Options::Listed(values) => values.len(),
        }
    }

    fn get(&self, position: usize) -> Value {
        match self {
            Options::One(value) => value.clone(),
            Options::Range(low, _, true) => Value::Bool(low + position as i64 != 0),
            Options::Range(low, ..) => Value::Int(low + position as i64),
            Options::Listed(values) => values[position].clone(),
        }
    }

    fn identity(&self) -> Identity {
        match self {
            Options::Range(low, high, is_bool) => Identity::Range(*low, *high, *is_bool),
            Options::Listed(values) => Identity::Address(address(Rc::as_ptr(values))),
            Options::One(Value::Matrix(matrix)) => Identity::Address(address(Arc::as_ptr(matrix))),
            Options::One(value) if value.member_count() <= 4 => Identity::Small(value.clone()),
            Options::One(Value::Function(pairs) | Value::Permutation(pairs)) => {
                Identity::Address(address(pairs.as_ptr()))
            }
            Options::One(value) => Identity::Address(address(value.items().as_ptr())),
        }
    }
}

/// The operator applied to locals, which are numbered from 0.
pub(super) fn on_locals(op: &Op, operands: &[(Symbolic, Type)], ty: &Type) -> (Expr, Vec<Local>) {
    let local =
        |(id, (_, ty)): (usize, &(Symbolic, Type))| Local { id, name: "".into(), ty: ty.clone() };
    let locals = operands.iter().enumerate().map(local).collect_vec();
    let named = |it: &Local| Expr::new(ExprKind::Local(it.clone()), it.ty.clone(), Span::default());
    let kind = ExprKind::Apply(op.clone(), locals.iter().map(named).collect());
    (Expr::new(kind, ty.clone(), Span::default()), locals)
}

impl Compiler<'_> {
    pub(super) fn term(&mut self, value: &Symbolic) -> Compiled<Term> {
        match value {
            Symbolic::Known(value) => value.as_int().map(Term::constant).ok_or(Stop::Unsupported),
            Symbolic::Scalar(term) => Ok(*term),
            Symbolic::Picked(index, options) => {
                let key = address(Rc::as_ptr(options));
                if !self.caches.numbers.contains_key(&key) {
                    let numbers = options.iter().map(Value::as_int).collect::<Option<_>>();
                    let table = self.graph.add_table(numbers.ok_or(Stop::Unsupported)?);
                    self.caches.numbers.insert(key, (table, options.clone()));
                }
                Ok(self.graph.look_up(self.caches.numbers[&key].0, *index))
            }
            _ => Err(Stop::Unsupported),
        }
    }

    /// Its possible values, and which of them it has.
    fn options(&mut self, value: &Symbolic, ty: &Type) -> Compiled<(Term, Options)> {
        match value {
            Symbolic::Known(value) => Ok((Term::constant(0), Options::One(value.clone()))),
            Symbolic::Picked(index, values) if !ty.is_scalar() => {
                Ok((*index, Options::Listed(values.clone())))
            }
            Symbolic::Scalar(_) | Symbolic::Picked(..) => {
                let term = self.term(value)?;
                let (low, high) = self.graph.bounds(term);
                let range = Options::Range(low, high, *ty == Type::Bool);
                Ok(match value {
                    Symbolic::Picked(index, values) if values.len() <= range.len() => {
                        (*index, Options::Listed(values.clone()))
                    }
                    _ => (term.plus(low.saturating_neg()), range),
                })
            }
            Symbolic::Tuple(fields) => {
                let fields = fields.iter().cloned().zip(ty.parts()).collect_vec();
                let whole = self.tabulate(&Op::MakeTuple, &fields, ty)?;
                self.options(&whole, ty)
            }
            _ => Err(Stop::Unsupported),
        }
    }

    /// Which of its possible values it has, and an identity for the list of them.
    pub(super) fn picked(&mut self, value: &Symbolic, ty: &Type) -> Compiled<(Term, Rc<[Value]>)> {
        let listed = match ty.is_scalar() {
            true => {
                self.tabulate(&Op::CatchUndef, &[0; 1].map(|_| (value.clone(), ty.clone())), ty)?
            }
            false => value.clone(),
        };
        match (listed.clone(), self.options(&listed, ty)?) {
            (Symbolic::Picked(index, values), _) | (_, (index, Options::Listed(values))) => {
                Ok((index, values))
            }
            (_, (index, options)) => Ok((index, [options.get(0)].into())),
        }
    }

    /// `CatchUndef` of one operand gives that operand.
    pub(super) fn tabulate(
        &mut self,
        op: &Op,
        operands: &[(Symbolic, Type)],
        ty: &Type,
    ) -> Compiled<Symbolic> {
        let options = operands.iter().map(|(value, ty)| self.options(value, ty));
        let (indices, options): (Vec<_>, Vec<_>) = options.process_results(|all| all.unzip())?;
        let key = (op.clone(), options.iter().map(Options::identity).collect_vec());
        let table = match self.caches.tables.get(&key) {
            Some(found) => found.0.clone(),
            None => {
                let table = self.table(op, operands, &options, ty)?;
                self.caches.tables.insert(key, (table.clone(), options.clone()));
                table
            }
        };
        let table = table.ok_or(Stop::Undefined)?;
        let mut index = Term::constant(0);
        for ((&inner, options), &(first, last)) in indices.iter().zip(&options).zip(&table.spans) {
            let is_within = self.graph.between(inner, first, last);
            self.need(is_within)?;
            index = self.graph.sum([index.times(options.len() as i64), inner]);
        }
        if let Some(defined) = table.defined {
            let is_defined = self.graph.look_up(defined, index);
            self.need(is_defined)?;
        }
        Ok(match index.known() {
            Some(at) => Symbolic::Known(table.results[at as usize].clone()),
            None => Symbolic::Picked(index, table.results),
        })
    }

    /// `None` if no result is defined.
    fn table(
        &mut self,
        op: &Op,
        operands: &[(Symbolic, Type)],
        options: &[Options],
        ty: &Type,
    ) -> Compiled<Option<Table>> {
        let size = options.iter().map(Options::len).fold(1, usize::saturating_mul);
        if size > LARGEST_TABLE || self.caches.entries + size > MOST_ENTRIES {
            return Err(Stop::Unsupported);
        }
        self.caches.entries += size;
        let (mut expr, locals) = on_locals(op, operands, ty);
        if let (Op::CatchUndef, &[only]) = (op, &expr.children()[..]) {
            expr = only.clone();
        }
        let mut evaluator = Evaluator::new(self.instance, self.control);
        let (mut results, mut spans) = (vec![], vec![(i64::MAX, 0); options.len()]);
        let mut at = vec![0; options.len()];
        for mut number in 0..size {
            for (operand, options) in options.iter().enumerate().rev() {
                at[operand] = number % options.len();
                number /= options.len();
                evaluator.set_local(&locals[operand], options.get(at[operand]));
            }
            let result = evaluator.value(&expr)?;
            for (span, &at) in spans.iter_mut().zip(&at).filter(|_| result.is_some()) {
                *span = (span.0.min(at as i64), span.1.max(at as i64));
            }
            results.push(result);
        }
        let Some(filler) = results.iter().flatten().next().cloned() else { return Ok(None) };
        let spanned: i64 = spans.iter().map(|(first, last)| last - first + 1).product();
        let defined = (results.iter().flatten().count() as i64 != spanned).then(|| {
            self.graph.add_table(results.iter().map(|result| result.is_some().into()).collect())
        });
        let results = results.into_iter().map(|result| result.unwrap_or_else(|| filler.clone()));
        Ok(Some(Table { results: results.collect(), spans, defined }))
    }
}
