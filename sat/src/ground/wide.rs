//! Grounds arithmetic whose bounds do not fit in 64 bits, where only a small result matters.
//!
//! In `base ** power = 64` every value from 65 up is as good as 65, so the power is *capped* there,
//! and so is each step on the way to it. Where neither side is small, as in `x ** y = y ** x`, the
//! evaluator is asked about every combination of values.

use essence_lang::control::Halt;
use essence_lang::diagnostic::Limit;
use essence_lang::eval::Evaluator;
use essence_lang::model::{Items, Term, TermKind};
use essence_lang::spec::{Comparison, Expr, ExprKind, Fold, Local, Op, Type};
use essence_lang::value::{IntSet, Value};
use itertools::Itertools;

use super::Grounder;
use crate::flat::{Bit, Graph, View};
use crate::limits;

const LARGEST: i128 = i64::MAX as i128;
/// An operand that is further from zero leaves no room to add a few more like it.
const ROOMY: i128 = 1 << 60;
const MOST_COMBINATIONS: u64 = 1 << 18;

fn magnitude(graph: &Graph, view: View) -> i128 {
    let (low, high) = graph.range(view);
    high.max(-low)
}

fn clamped(graph: &mut Graph, view: View, cap: i64) -> View {
    let below = graph.min(vec![view, View::constant(cap)]);
    graph.max(vec![below, View::constant(-cap)])
}

fn capped_power(graph: &mut Graph, base: View, exponent: View, cap: i64) -> View {
    // Past 64 only the parity of the exponent matters.
    let mut exponent = graph.max(vec![exponent, View::ZERO]);
    if graph.range(exponent).1 > 65 {
        let parity = graph.remainder(exponent, View::constant(2));
        let large = graph.affine(parity, 1, 64);
        exponent = graph.min(vec![exponent, large]);
    }
    graph.by_cases(exponent, |graph, exponent| {
        // Any base past this root gives a power past the cap. Rounding may only raise it.
        let root = ((cap as f64).powf(1.0 / exponent.max(1) as f64) * 1.001) as i64 + 2;
        let base = clamped(graph, base, root);
        let power = if magnitude(graph, base).saturating_pow(exponent as u32) <= LARGEST {
            graph.power(base, View::constant(exponent))
        } else {
            let power = |base: i64| base.saturating_pow(exponent as u32).clamp(-cap, cap);
            graph.by_cases(base, |_, base| View::constant(power(base)))
        };
        clamped(graph, power, cap)
    })
}

impl<'a> Grounder<'a> {
    fn overflow(&self, term: &Term) -> Halt {
        limits::overflow(term.span.unwrap_or(self.origin.span)).into()
    }

    /// Whether it is an overflow that was foreseen, so that another way may be tried.
    fn may_retry(&self, halt: &Halt) -> bool {
        let is_overflow = |error| Limit::of(error) == Some(Limit::Overflow);
        !self.is_spoilt && matches!(halt, Halt::Failed(errors) if errors.iter().all(is_overflow))
    }

    /// The inner error is an overflow that may be got round.
    fn foreseeing<T>(&self, result: Result<T, Halt>) -> Result<Result<T, Halt>, Halt> {
        match result {
            Err(halt) if !self.may_retry(&halt) => Err(halt),
            result => Ok(result),
        }
    }

    pub(super) fn require_room(
        &self,
        whole: &Term,
        fold: Fold,
        items: &[(Bit, View)],
    ) -> Result<(), Halt> {
        let ranges = items.iter().map(|item| self.graph.range(item.1));
        let furthest = match fold {
            Fold::Sum => {
                let (low, high) = ranges.fold((0, 0), |all, own| (all.0 + own.0, all.1 + own.1));
                high.max(-low)
            }
            Fold::Product => {
                ranges.map(|(low, high)| high.max(-low).max(1)).fold(1, i128::saturating_mul)
            }
            Fold::And | Fold::Or | Fold::Xor | Fold::Min | Fold::Max => 0,
        };
        if furthest > LARGEST { Err(self.overflow(whole)) } else { Ok(()) }
    }

    pub(super) fn require_room_for_power(
        &self,
        whole: &Term,
        base: View,
        exponent: View,
    ) -> Result<(), Halt> {
        let most = self.graph.range(exponent).1.clamp(0, 64) as u32;
        match magnitude(self.graph, base).saturating_pow(most) > LARGEST {
            true => Err(self.overflow(whole)),
            false => Ok(()),
        }
    }

    pub(super) fn comparison(
        &mut self,
        whole: &'a Term,
        is: Comparison,
        sides: [&'a Term; 2],
    ) -> Result<Bit, Halt> {
        let left = self.view(sides[0]);
        let left = self.foreseeing(left)?;
        let right = self.view(sides[1]);
        let right = self.foreseeing(right)?;
        let size = |view: &Result<View, _>| {
            view.as_ref().map_or(i128::MAX, |&view| magnitude(self.graph, view))
        };
        let sizes = [size(&left), size(&right)];
        let (views, small) = ([left, right], usize::from(sizes[1] < sizes[0]));
        let is_lopsided = sizes[1 - small] > ROOMY && sizes[small] < ROOMY;
        let views = match views {
            [left, right]
                if is_lopsided
                    && (left.is_err() || right.is_err() || sizes[0] + sizes[1] > LARGEST) =>
            {
                let capped = self.capped(sides[1 - small], sizes[small] as i64 + 1);
                if small == 0 { [left, capped] } else { [capped, right] }
            }
            views => views,
        };
        match views {
            [Ok(left), Ok(right)] => Ok(self.graph.compare(is, left, right)),
            [Err(halt), _] | [_, Err(halt)] => {
                let view = self.or_tabulated(whole, Err(halt))?;
                Ok(self.graph.truth(view))
            }
        }
    }

    /// A view that is in `set` exactly when `term` is.
    pub(super) fn member_of(&mut self, term: &'a Term, set: &IntSet) -> Result<View, Halt> {
        let view = self.view(term);
        self.foreseeing(view)?.or_else(|halt| {
            let ends = set.ranges().iter().flat_map(|range| [range.0, range.1]);
            let bounds = ends.filter(|end| ![i64::MIN, i64::MAX].contains(end));
            match i128::from(bounds.map(i64::abs).max().unwrap_or(0)) {
                furthest @ ..ROOMY => self.capped(term, furthest as i64 + 1),
                _ => Err(halt),
            }
        })
    }

    /// The value of `term`, or `cap` or `-cap` where it lies beyond that.
    fn capped(&mut self, term: &'a Term, cap: i64) -> Result<View, Halt> {
        self.step()?;
        let view = match &term.kind {
            TermKind::Known(expr) => self.lookup(&[], expr, Some(cap))?,
            TermKind::Lookup { arguments, table } => self.lookup(arguments, table, Some(cap))?,
            TermKind::Negate(inner) => {
                let inner = self.capped(inner, cap)?;
                self.graph.negate(inner)
            }
            TermKind::Abs(inner) => {
                let inner = self.capped(inner, cap)?;
                self.graph.abs(inner)
            }
            TermKind::Power(base, exponent) => {
                let (base, exponent) = (self.capped(base, cap.max(2))?, self.view(exponent)?);
                capped_power(self.graph, base, exponent, cap)
            }
            TermKind::Divide(dividend, divisor) => {
                let divisor = self.view(divisor)?;
                let wider =
                    self.cap(term, (i128::from(cap) + 1) * magnitude(self.graph, divisor).max(1))?;
                let dividend = self.capped(dividend, wider)?;
                self.graph.quotient(dividend, divisor)
            }
            TermKind::Select(items) => {
                let cases = self.gathered(items, None, |this, item| this.capped(item, cap))?;
                self.first_case(cases)
            }
            TermKind::Fold(fold @ (Fold::Min | Fold::Max), items) => {
                let items = self.gathered(items, None, |this, item| this.capped(item, cap))?;
                self.combine(term, *fold, items)?
            }
            TermKind::Fold(Fold::Product, items) => {
                let mut product = View::constant(1);
                for factor in self.gathered(items, None, |this, item| this.capped(item, cap))? {
                    let next =
                        self.combine(term, Fold::Product, vec![(Bit::TRUE, product), factor])?;
                    product = clamped(self.graph, next, cap);
                }
                product
            }
            TermKind::Fold(Fold::Sum, items) => self.capped_sum(term, items, cap)?,
            _ => self.view(term)?,
        };
        let view = clamped(self.graph, view, cap);
        self.check_overflow(term.span)?;
        Ok(view)
    }

    fn cap(&self, term: &Term, wanted: i128) -> Result<i64, Halt> {
        if wanted < ROOMY { Ok(wanted as i64) } else { Err(self.overflow(term)) }
    }

    /// An item can be capped only where the others together cannot pull the sum back from there.
    fn capped_sum(&mut self, whole: &Term, items: &'a Items<Term>, cap: i64) -> Result<View, Halt> {
        // How far each item reaches below zero and above it. A capped end stands for no end.
        let reaches = self.gathered(items, None, |this, item| {
            let view = this.view(item);
            let (view, end) = match this.foreseeing(view)? {
                Ok(view) => (view, ROOMY),
                Err(_) => (this.capped(item, cap)?, cap.into()),
            };
            let (low, high) = this.graph.range(view);
            Ok([-low, high].map(|reach| if reach >= end { ROOMY } else { reach.max(0) }))
        })?;
        let reaches = reaches.into_iter().map(|item| item.1).collect_vec();
        let endless =
            |side: usize| reaches.iter().positions(|reach| reach[side] == ROOMY).collect_vec();
        let (below, above) = (endless(0), endless(1));
        if !below.is_empty() && !above.is_empty() && (below != above || below.len() > 1) {
            return Err(self.overflow(whole));
        }
        let pull: i128 = reaches.iter().flatten().filter(|&&reach| reach < ROOMY).sum();
        let wider = self.cap(whole, pull + i128::from(cap))?;
        let items = self.gathered(items, None, |this, item| this.capped(item, wider))?;
        self.combine(whole, Fold::Sum, items)
    }

    /// `result`, unless that is an overflow on the way and the term has few enough cases to try.
    pub(super) fn or_tabulated(
        &mut self,
        term: &'a Term,
        result: Result<View, Halt>,
    ) -> Result<View, Halt> {
        let halt = match self.foreseeing(result)? {
            Ok(view) => return Ok(view),
            Err(halt) => halt,
        };
        // Only these can bring a number back into range.
        let narrows = matches!(
            term.kind,
            TermKind::Compare(..)
                | TermKind::Divide(..)
                | TermKind::Modulo(..)
                | TermKind::Fold(Fold::Sum | Fold::Min | Fold::Max, _)
        );
        let mut inputs = vec![];
        let table = narrows.then(|| self.formula(term, &mut inputs)).transpose()?;
        let counts = inputs.iter().map(|&input| self.graph.value_count(input));
        let is_small = counts.fold(1, u64::saturating_mul) <= MOST_COMBINATIONS;
        let Some(table) = table.filter(|_| is_small) else { return Err(halt) };

        let locals = (0..inputs.len()).map(input).collect_vec();
        let own = Evaluator::new(&self.model.instance, self.control);
        let outer = std::mem::replace(&mut self.evaluator, own);
        let tabulated = self.tabulate(&locals.iter().zip(inputs).collect_vec(), &table, None);
        self.evaluator = outer;
        Ok(self.foreseeing(tabulated)?.map_err(|_| halt)?.unwrap_or(View::ZERO))
    }

    /// The arithmetic at the top of `term`, with a local for each different view beneath it.
    fn formula(&mut self, term: &'a Term, inputs: &mut Vec<View>) -> Result<Expr, Halt> {
        self.step()?;
        let node = |kind, ty| Expr::new(kind, ty, Default::default());
        let (op, operands) = match &term.kind {
            TermKind::Compare(is, left, right) => (Op::Compare(*is), vec![left, right]),
            TermKind::Divide(left, right) => (Op::Divide, vec![left, right]),
            TermKind::Modulo(left, right) => (Op::Modulo, vec![left, right]),
            TermKind::Power(left, right) => (Op::Power, vec![left, right]),
            TermKind::Negate(inner) => (Op::Negate, vec![inner]),
            TermKind::Abs(inner) => (Op::Abs, vec![inner]),
            TermKind::Fold(fold, items) if !term.is_bool => {
                let items = self.gathered(items, None, |this, item| this.operand(item, inputs))?;
                if items.iter().any(|item| item.0 != Bit::TRUE) {
                    return Err(self.overflow(term));
                }
                let entries = items.into_iter().map(|item| item.1).collect();
                let ty = Type::Matrix { index: Type::Int.into(), entry: Type::Int.into() };
                let list = node(ExprKind::Matrix { entries, index: None }, ty);
                return Ok(node(ExprKind::Apply(Op::Fold(*fold), vec![list]), Type::Int));
            }
            _ => return Err(self.overflow(term)),
        };
        let operands =
            operands.into_iter().map(|operand| self.operand(operand, inputs)).try_collect()?;
        Ok(node(ExprKind::Apply(op, operands), if term.is_bool { Type::Bool } else { Type::Int }))
    }

    fn operand(&mut self, term: &'a Term, inputs: &mut Vec<View>) -> Result<Expr, Halt> {
        use TermKind::{Abs, Divide, Fold, Modulo, Negate, Power};
        // A part that fits is one input, unless it is made of inputs that other parts may share.
        let is_open = matches!(
            term.kind,
            Abs(_) | Divide(..) | Modulo(..) | Negate(_) | Power(..) | Fold(_, Items::Each(_))
        );
        let view = match is_open && !term.is_bool {
            true => return self.formula(term, inputs),
            false => self.view(term),
        };
        let kind = match self.foreseeing(view)? {
            Ok(view) if let Some(number) = view.as_constant() => {
                ExprKind::Value(Value::Int(number))
            }
            Ok(view) => {
                let place = inputs.iter().position(|&known| known == view).unwrap_or(inputs.len());
                inputs.extend((place == inputs.len()).then_some(view));
                ExprKind::Local(input(place))
            }
            Err(halt) if term.is_bool => return Err(halt),
            Err(_) => return self.formula(term, inputs),
        };
        Ok(Expr::new(kind, Type::Int, Default::default()))
    }
}

fn input(id: usize) -> Local {
    Local { id, name: "input".into(), ty: Type::Int }
}
