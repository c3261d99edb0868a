//! Goes through the cases of a constraint with each decision standing for the range of its values.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Effort;
use crate::control::Control;
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::print::{self, Printer};
use crate::source::Span;
use crate::spec::{Clause, Comparison, Expr, ExprKind, Fold, Local, Op, Type};
use crate::value::{Domain, IntSet, Value};

/// How many expressions are looked at, in one constraint and in all.
const STEPS_EACH: usize = 4_000;
const STEPS_IN_ALL: usize = 20_000;
/// Slips show at the ends of a loop, so of a long one only so many rounds are tried at each.
const ROUNDS_AT_AN_END: usize = 3;
const LONGEST_TRIED_WHOLE: usize = 100;
const LONGEST_LOOP: usize = 10_000;

/// What is known of a scalar: it lies in this range, where it is defined.
#[derive(Clone, Copy, PartialEq)]
struct Range {
    low: i128,
    high: i128,
    is_defined: bool,
}

const ANY: Range = Range { low: i64::MIN as i128, high: i64::MAX as i128, is_defined: false };

impl Range {
    fn of(low: i128, high: i128, is_defined: bool) -> Self {
        if ANY.low <= low && high <= ANY.high { Self { low, high, is_defined } } else { ANY }
    }

    fn boolean(truth: Option<bool>) -> Self {
        Self::of(truth.unwrap_or(false).into(), truth.unwrap_or(true).into(), true)
    }

    fn truth(self) -> Option<bool> {
        (self.low == self.high).then_some(self.low == 1)
    }

    fn combined(self, fold: Fold, other: Range) -> Range {
        let (a, b, c, d) = (self.low, self.high, other.low, other.high);
        let (low, high) = match fold {
            Fold::Sum => (a + c, b + d),
            Fold::Product => {
                [a * c, a * d, b * c, b * d].into_iter().minmax().into_option().unwrap_or_default()
            }
            Fold::And | Fold::Min => (a.min(c), b.min(d)),
            Fold::Or | Fold::Max => (a.max(c), b.max(d)),
            Fold::Xor => (0, 1),
        };
        Range::of(low, high, self.is_defined && other.is_defined)
    }
}

pub(super) struct Judge<'a> {
    pub(super) instance: &'a Instance,
    pub(super) evaluator: Evaluator<'a>,
    pub(super) warnings: Vec<Diagnostic>,
    /// The ranges that settled the last comparison.
    pub(super) reason: Option<String>,
    warned: FxHashSet<Span>,
    /// By address. An expression is known, or not, in every case alike.
    known: FxHashMap<usize, bool>,
    /// The locals in scope that have values, and those that depend on a decision.
    bound: Vec<Local>,
    decided: Vec<Local>,
    /// The decided conditions around this place, any of which might exclude this case.
    doubts: Vec<Expr>,
    /// The locals of each `exists` around this place. It is common to let their useless cases fail.
    optional: Vec<Local>,
    steps: usize,
    limit: usize,
}

impl<'a> Judge<'a> {
    pub(super) fn new(instance: &'a Instance, control: &Control) -> Self {
        let mut evaluator = Evaluator::new(instance, control);
        evaluator.set_effort(Effort::Glance);
        let (warned, known) = Default::default();
        Self {
            instance,
            evaluator,
            warnings: vec![],
            reason: None,
            warned,
            known,
            bound: vec![],
            decided: vec![],
            doubts: vec![],
            optional: vec![],
            steps: 0,
            limit: 0,
        }
    }

    /// Looks through a constraint or an objective, and gives its truth value if that is fixed.
    pub(super) fn whole(&mut self, expr: &Expr) -> Option<bool> {
        (self.limit, self.reason) = (STEPS_IN_ALL.min(self.steps + STEPS_EACH), None);
        let truth = self.range(expr).truth();
        self.reason.take_if(|_| !matches!(expr.kind, ExprKind::Apply(Op::Compare(_), _)));
        truth
    }

    pub(super) fn is_known(&mut self, expr: &Expr) -> bool {
        *self.known.entry(expr.address()).or_insert_with(|| {
            !expr.any(&mut |inner| match &inner.kind {
                ExprKind::Local(local) => self.decided.contains(local),
                kind => matches!(kind, ExprKind::Decision(_)),
            })
        })
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Option<Value> {
        let value = self.evaluator.value(expr);
        // What is too much to compute once would be so in every case.
        self.steps = if value.is_ok() { self.steps } else { self.limit };
        value.ok()?
    }

    fn range(&mut self, expr: &Expr) -> Range {
        let unknown = if expr.ty == Type::Bool { Range::boolean(None) } else { ANY };
        self.steps += 1;
        if self.steps >= self.limit {
            return unknown;
        }
        let range = self.inner_range(expr).unwrap_or(unknown);
        if expr.ty.is_scalar() && self.is_known(expr) {
            let number = self.value(expr).and_then(|value| value.as_int());
            return number.map_or(unknown, |number| Range::of(number.into(), number.into(), true));
        }
        // An undefined Boolean is false.
        if expr.ty == Type::Bool && !range.is_defined {
            Range::of(0, range.high.clamp(0, 1), true)
        } else {
            range
        }
    }

    fn inner_range(&mut self, expr: &Expr) -> Option<Range> {
        let (op, operands) = match &expr.kind {
            _ if let Some(call) = expr.graph_call() => {
                call.written().into_iter().for_each(|operand| _ = self.range(operand));
                return None;
            }
            ExprKind::Apply(op, operands) => (op, operands),
            ExprKind::Decision(_) => return self.declared_range(expr, true),
            ExprKind::Comprehension { body, clauses } => {
                self.cases(clauses, &mut |this, _| _ = this.range(body));
                return None;
            }
            ExprKind::Matrix { entries, .. } if !self.is_known(expr) => {
                entries.iter().for_each(|entry| _ = self.range(entry));
                return None;
            }
            _ => return None,
        };
        match (op, &operands[..]) {
            (Op::CatchUndef, _) => None,
            (Op::Fold(fold), [source]) => self.fold(*fold, source),
            (Op::Implies, [condition, result]) => match self.range(condition).truth() {
                Some(false) => Some(Range::boolean(Some(true))),
                holds => {
                    let result = self
                        .doubting(holds.is_none().then_some(condition), |this| this.range(result))
                        .truth();
                    Some(Range::boolean(result.filter(|&result| result || holds.is_some())))
                }
            },
            (Op::Provided, [value, condition]) => {
                let holds = self.range(condition).truth();
                (holds != Some(false))
                    .then(|| self.doubting([condition], |this| this.range(value)))
                    .filter(|_| holds.is_some())
            }
            _ => {
                let ranges = operands.iter().map(|operand| self.range(operand)).collect_vec();
                self.operator(expr, op, operands, &ranges)
            }
        }
    }

    fn operator(
        &mut self,
        expr: &Expr,
        op: &Op,
        operands: &[Expr],
        ranges: &[Range],
    ) -> Option<Range> {
        match (op, ranges) {
            (Op::Not, [a]) => Some(Range::boolean(a.truth().map(|truth| !truth))),
            (Op::ToInt, [a]) => Some(*a),
            (Op::Negate, [a]) => Some(Range::of(-a.high, -a.low, a.is_defined)),
            (Op::Abs, [a]) => {
                Some(Range::of(a.low.max(-a.high).max(0), a.high.max(-a.low), a.is_defined))
            }
            (Op::Index | Op::Image, _) => {
                let is_there = self.check_place(expr, op, &operands[0], &operands[1]);
                let is_defined = is_there && ranges[0].is_defined;
                self.declared_range(expr, is_defined)
            }
            (Op::Size, _) => match self.domain(&operands[0]).as_deref()? {
                whole @ Domain::Set { size, .. } => {
                    let size = size.unmarked();
                    let most = whole.parts()[0].count().min(size.max.max(0) as u64);
                    (size.min as u64 <= most)
                        .then(|| Range::of(size.min.into(), most.into(), ranges[0].is_defined))
                }
                _ => None,
            },
            (Op::Compare(is), [a, b]) => {
                Some(Range::boolean(self.compare(expr, *is, operands, [*a, *b])))
            }
            _ => None,
        }
    }

    fn declared_range(&mut self, expr: &Expr, is_defined: bool) -> Option<Range> {
        let domain = self.domain(expr)?;
        let Some(values) = domain.scalars() else { return Some(Range { is_defined, ..ANY }) };
        Some(Range::of(values.first()?.into(), values.last()?.into(), is_defined))
    }

    fn compare(
        &mut self,
        whole: &Expr,
        is: Comparison,
        sides: &[Expr],
        [a, b]: [Range; 2],
    ) -> Option<bool> {
        use std::cmp::Ordering::{Equal, Greater, Less};
        let printer = Printer::for_instance(self.instance);
        let is_equality = matches!(is, Comparison::Equal | Comparison::NotEqual);
        if let (true, Type::Matrix { index, .. }) = (is_equality, &sides[0].ty)
            && !self.is_known(whole)
            && let Some((ours, theirs)) = self.indices(&sides[0]).zip(self.indices(&sides[1]))
            && ours != theirs
        {
            let label = |indices| {
                format!("indexed by {}", print::domain(self.instance, &Domain::Int(indices), index))
            };
            let warning =
                Diagnostic::warning("these matrices are never equal, since their indices differ");
            let warning = warning.at(sides[0].span, label(ours)).at(sides[1].span, label(theirs));
            self.warn(
                whole.span,
                warning.help("`flatten(a) = flatten(b)` compares the entries alone"),
            );
            return None;
        }
        let is_same = matches!((&sides[0].kind, &sides[1].kind), (ExprKind::Decision(x), ExprKind::Decision(y)) if x == y);
        let possible = match is_same {
            true => [false, true, false],
            false if !sides[0].ty.is_scalar() => return None,
            false => [a.low < b.high, a.low <= b.high && b.low <= a.high, a.high > b.low],
        };
        let outcomes = [Less, Equal, Greater].into_iter().zip(possible).filter(|order| order.1);
        let truth = outcomes.map(|order| is.accepts(order.0)).all_equal_value().ok()?;
        let truth = (!truth || a.is_defined && b.is_defined).then_some(truth)?;
        if self.bound.is_empty() && !is_same && sides[0].ty == Type::Int {
            let varying = sides
                .iter()
                .zip([a, b])
                .filter(|(side, _)| !matches!(side.kind, ExprKind::Value(_)));
            let told = varying.map(|(side, range)| {
                let (text, Range { low, high, .. }) =
                    (print::shortened(printer.expr(side).text), range);
                if low == high {
                    format!("{text} is {low}")
                } else {
                    format!("{text} lies between {low} and {high}")
                }
            });
            self.reason = Some(told.collect_vec().join(", and "));
        }
        Some(truth)
    }

    /// Warns if `whole` has nothing at `key`. True if it surely has something.
    fn check_place(&mut self, expr: &Expr, op: &Op, whole: &Expr, key: &Expr) -> bool {
        let (places, is_full) = match (op, self.domain(whole).as_deref()) {
            (Op::Index, _) => (self.indices(whole), true),
            (_, Some(Domain::Function { from, mapping, .. })) => {
                (from.scalars().cloned(), mapping.total)
            }
            (_, Some(Domain::Sequence { size, .. })) => {
                (Some(IntSet::range(1, size.max)), size.min == size.max)
            }
            _ => (None, false),
        };
        let Some((places, at)) = places.zip(self.is_known(key).then(|| self.value(key)).flatten())
        else {
            return false;
        };
        if at.as_int().is_none_or(|at| places.contains(at)) {
            return is_full;
        }
        let locals = key.free_locals();
        let might_exclude = |doubt: &Expr| {
            locals.is_empty() && self.bound.is_empty()
                || doubt.free_locals().iter().any(|local| locals.contains(local))
        };
        let is_optional = locals.iter().any(|local| self.optional.contains(local));
        if is_optional || self.warned.contains(&key.span) || self.doubts.iter().any(might_exclude) {
            return false;
        }
        let shown = |value: &Value, ty| print::shortened(print::value(self.instance, value, ty));
        let case = self.bound.iter().filter(|local| expr.free_locals().contains(local));
        let case = case
            .filter_map(|local| {
                Some(format!("{} = {}", local.name, shown(self.evaluator.local(local)?, &local.ty)))
            })
            .join(", ");
        let label = match (&key.kind, case.as_str()) {
            (ExprKind::Value(_), _) => String::new(),
            (ExprKind::Local(_), _) => format!("for {case}"),
            (_, "") => format!("this is {}", shown(&at, &key.ty)),
            _ => format!("this is {} for {case}", shown(&at, &key.ty)),
        };
        let noun = if *op == Op::Index { ("index", "indices") } else { ("argument", "arguments") };
        let places = if key.ty == Type::Bool { Domain::Bool(places) } else { Domain::Int(places) };
        let places = print::shortened(print::domain(self.instance, &places, &key.ty));
        let warning =
            Diagnostic::warning(format!("this {} is out of range", noun.0)).at(key.span, label);
        let warning = warning.note(format!("the {} are {places}", noun.1));
        self.warn(
            key.span,
            warning.note("an undefined value makes the nearest Boolean around it false"),
        );
        false
    }

    fn warn(&mut self, place: Span, warning: Diagnostic) {
        self.warnings.extend(self.warned.insert(place).then_some(warning));
    }

    fn doubting<'e, T>(
        &mut self,
        doubts: impl IntoIterator<Item = &'e Expr>,
        job: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.doubts.len();
        self.doubts.extend(doubts.into_iter().cloned());
        let result = job(self);
        self.doubts.truncate(before);
        result
    }

    fn fold(&mut self, fold: Fold, source: &Expr) -> Option<Range> {
        let neutral = match fold {
            Fold::And | Fold::Product => Some(Range::of(1, 1, true)),
            Fold::Or | Fold::Xor | Fold::Sum => Some(Range::of(0, 0, true)),
            Fold::Min | Fold::Max => None,
        };
        let join = |all: Option<Range>, next: Range| {
            Some(all.map_or(next, |all| all.combined(fold, next)))
        };
        match &source.kind {
            ExprKind::Matrix { entries, index: None } => {
                // A known operand that settles the whole is a guard, wherever it stands.
                for entry in
                    entries.iter().filter(|_| matches!(fold, Fold::And | Fold::Or)).take(STEPS_EACH)
                {
                    if self.is_known(entry)
                        && self.value(entry) == Some(Value::Bool(fold == Fold::Or))
                    {
                        self.range(entry);
                        return Some(Range::boolean(Some(fold == Fold::Or)));
                    }
                }
                let mut all = neutral;
                for (place, entry) in entries.iter().enumerate() {
                    let is_a_guard = |other: &&Expr| fold == Fold::Or && !self.is_known(other);
                    let earlier = entries[..place].iter().take(8).filter(is_a_guard).collect_vec();
                    all = join(all, self.doubting(earlier, |this| this.range(entry)));
                }
                all
            }
            ExprKind::Comprehension { body, clauses } => {
                let (mut all, outer) = (neutral, self.optional.len());
                let patterns =
                    clauses.iter().filter(|_| fold == Fold::Or).filter_map(Clause::pattern);
                self.optional.extend(patterns.flat_map(|pattern| pattern.locals()).cloned());
                let is_complete = self.cases(clauses, &mut |this, is_sure| {
                    let range = this.range(body);
                    let unsure = neutral.map_or(ANY, |it| {
                        Range::of(range.low.min(it.low), range.high.max(it.high), range.is_defined)
                    });
                    all = join(all, if is_sure { range } else { unsure });
                });
                self.optional.truncate(outer);
                // One false case is enough for `forAll`, whatever the others are.
                all.filter(|all| is_complete || fold == Fold::And && all.high == 0)
            }
            _ => {
                self.range(source);
                None
            }
        }
    }

    /// Visits some bindings of the clauses, each with whether it surely counts. True if those were all.
    fn cases(&mut self, clauses: &[Clause], visit: &mut dyn FnMut(&mut Self, bool)) -> bool {
        let Some((clause, rest)) = clauses.split_first() else {
            visit(self, true);
            return true;
        };
        let (source, range) = (clause.expr(), self.range(clause.expr()));
        let Some(pattern) = clause.pattern() else {
            return match range.truth() {
                Some(holds) => !holds || self.cases(rest, visit),
                None => self
                    .doubting([source], |this| this.cases(rest, &mut |this, _| visit(this, false))),
            };
        };
        let (outer, locals) =
            ((self.bound.len(), self.decided.len()), pattern.locals().into_iter().cloned());
        let mut is_complete = self.is_known(source) && self.steps < self.limit;
        if is_complete {
            self.bound.extend(locals);
            let rounds = match clause {
                Clause::Letting(..) => self.value(source).map(|value| (vec![value], true)),
                _ => self.rounds(source, outer.0 == 0),
            };
            is_complete = rounds.as_ref().is_some_and(|rounds| rounds.1);
            for member in rounds.into_iter().flat_map(|rounds| rounds.0) {
                is_complete &= self.steps < self.limit
                    && (!self.evaluator.bind(pattern, &member) || self.cases(rest, visit));
            }
        } else if self.steps < self.limit {
            self.decided.extend(locals);
            self.cases(rest, &mut |this, _| visit(this, false));
        }
        self.bound.truncate(outer.0);
        self.decided.truncate(outer.1);
        is_complete
    }

    /// The members to try, and whether they are all.
    fn rounds(&mut self, source: &Expr, is_outermost: bool) -> Option<(Vec<Value>, bool)> {
        let Ok(members) = self.evaluator.members(source) else {
            self.steps = self.limit;
            return None;
        };
        let mut members = members?;
        let count = members.size_hint().0;
        let mut tried = members.by_ref().take(ROUNDS_AT_AN_END).collect_vec();
        let mut middle = members.take(if count <= LONGEST_LOOP { count } else { 0 }).collect_vec();
        self.steps += middle.len() / 16;
        tried.extend(middle.drain(middle.len().saturating_sub(ROUNDS_AT_AN_END)..));
        if is_outermost && count <= LONGEST_TRIED_WHOLE {
            tried.extend(middle);
        }
        let is_all = tried.len() == count;
        Some((tried, is_all))
    }
}
