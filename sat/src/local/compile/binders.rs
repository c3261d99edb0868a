//! Unrolls comprehensions. A member that may or may not be there gets a count.

use essence_lang::spec::{Clause, DomainExpr, DomainKind, Expr, Pattern, RangeExpr};
use essence_lang::value::{Domain, IntSet, Value};

use super::symbolic::Bag;
use super::{Compiled, Compiler, Partial, Stop, Symbolic, local_bit};
use crate::local::graph::Term;

#[derive(Clone, Copy)]
struct Body<'a> {
    expr: &'a Expr,
    neutral: Option<i64>,
}

impl Compiler<'_> {
    /// Entries that are known to be `neutral` may be left out.
    pub(super) fn comprehension(
        &mut self,
        body: &Expr,
        clauses: &[Clause],
        neutral: Option<i64>,
    ) -> Compiled<Symbolic> {
        let (mut list, body) =
            (Bag { members: vec![], is_ordered: true }, Body { expr: body, neutral });
        self.scoped(clauses, |this| this.descend(body, clauses, Term::TRUE, &mut list))?;
        Ok(match list.is_ordered && list.members.iter().all(|member| member.0 == Term::TRUE) {
            true => Symbolic::list(list.members.into_iter().map(|member| member.1).collect()),
            false => Symbolic::Bag(list.into()),
        })
    }

    /// Leaves the clauses' locals as it found them.
    pub(super) fn scoped<T>(&mut self, clauses: &[Clause], job: impl FnOnce(&mut Self) -> T) -> T {
        let locals = clauses.iter().filter_map(Clause::pattern).flat_map(Pattern::locals);
        let saved = locals.map(|local| {
            let open = self.locals.get(local.id).cloned().flatten();
            (local, open, self.evaluator.local(local).cloned())
        });
        let saved: Vec<_> = saved.collect();
        let outcome = job(self);
        for (local, open, known) in saved {
            self.set_open(local.id, open);
            known.into_iter().for_each(|value| self.evaluator.set_local(local, value));
        }
        outcome
    }

    fn set_open(&mut self, id: usize, value: Option<Partial>) {
        if value.is_some() {
            self.open_locals |= local_bit(id);
        } else if id < 63 {
            self.open_locals &= !local_bit(id);
        }
        self.locals.resize(self.locals.len().max(id + 1), None);
        self.locals[id] = value;
    }

    /// The value of an expression that is reached `count` times, and matters only if it is.
    fn reached<T>(
        &mut self,
        count: Term,
        job: impl FnOnce(&mut Self) -> Compiled<T>,
    ) -> Compiled<Option<T>> {
        let outcome = self.catching(job)?;
        let is_defined = outcome.as_ref().map_or(Term::FALSE, |found| found.1);
        if is_defined != Term::TRUE {
            let is_skipped = self.graph.at_most([count]);
            let is_safe = self.graph.any([is_skipped, is_defined]);
            self.need(is_safe)?;
        }
        Ok(outcome.map(|found| found.0))
    }

    fn is_neutral(&mut self, Body { expr, neutral }: Body) -> bool {
        neutral.is_some()
            && self.is_known(expr)
            && self.evaluator.value(expr).ok().flatten().and_then(|it| it.as_int()) == neutral
    }

    fn descend(
        &mut self,
        body: Body,
        clauses: &[Clause],
        count: Term,
        list: &mut Bag,
    ) -> Compiled<()> {
        self.spend()?;
        let Some((clause, rest)) = clauses.split_first() else {
            let member = self.reached(count, |this| this.value(body.expr))?;
            list.members.extend(member.map(|member| (count, member)));
            return Ok(());
        };
        // What is known is done first, so that a case which it rules out costs no node.
        let go_on = |this: &mut Self, mut times: [Term; 2], list: &mut Bag| {
            let mut rest = rest;
            if times.contains(&Term::FALSE) {
                return Ok(());
            }
            while let [Clause::Condition(condition), later @ ..] = rest {
                match this.number(condition)? {
                    Term::FALSE => return this.spend(),
                    truth => times[1] = this.graph.product(times[1], truth),
                }
                rest = later;
            }
            if rest.is_empty() && this.is_neutral(body) {
                return this.spend();
            }
            let factor = this.graph.product(times[0], times[1]);
            match this.graph.product(count, factor) {
                Term::FALSE => Ok(()),
                count => this.descend(body, rest, count, list),
            }
        };
        match clause {
            Clause::Condition(condition) => {
                let truth = self.number(condition)?;
                go_on(self, [truth, Term::TRUE], list)
            }
            Clause::Letting(pattern, meaning) => {
                let fits = match self.partial(meaning)? {
                    Some((value, Term::TRUE)) => self.bind(pattern, &value)?,
                    value => {
                        let Pattern::Bind(local) = pattern else { return Err(Stop::Unsupported) };
                        let nothing = (Symbolic::Known(Value::Int(0)), Term::FALSE);
                        self.set_open(local.id, Some(value.unwrap_or(nothing)));
                        Term::TRUE
                    }
                };
                go_on(self, [fits, Term::TRUE], list)
            }
            Clause::Generator(pattern, source) if self.is_known(source) => {
                let members =
                    |this: &mut Self| this.evaluator.members(source)?.ok_or(Stop::Undefined);
                for member in self.reached(count, members)?.into_iter().flatten() {
                    let fits = self.bind(pattern, &Symbolic::Known(member))?;
                    go_on(self, [fits, Term::TRUE], list)?;
                }
                Ok(())
            }
            Clause::Generator(pattern, source) => {
                let Some(whole) = self.reached(count, |this| this.value(source))? else {
                    return Ok(());
                };
                let bag = self.members(&whole)?;
                list.is_ordered &= bag.is_ordered;
                for (times, member) in &bag.members {
                    let fits = self.bind(pattern, member)?;
                    go_on(self, [*times, fits], list)?;
                }
                Ok(())
            }
        }
    }

    /// Whether the value fits the pattern.
    pub(super) fn bind(&mut self, pattern: &Pattern, value: &Symbolic) -> Compiled<Term> {
        let parts = match (pattern, value) {
            (Pattern::Ignore, _) => return Ok(Term::TRUE),
            (Pattern::Bind(local), Symbolic::Known(value)) => {
                self.set_open(local.id, None);
                self.evaluator.set_local(local, value.clone());
                return Ok(Term::TRUE);
            }
            (Pattern::Bind(local), _) => {
                self.set_open(local.id, Some((value.clone(), Term::TRUE)));
                return Ok(Term::TRUE);
            }
            (Pattern::Tuple(parts) | Pattern::Matrix(parts) | Pattern::Set(parts), _) => parts,
        };
        let items = match (pattern, value) {
            (_, Symbolic::Known(value)) => {
                value.items().iter().cloned().map(Symbolic::Known).collect()
            }
            (Pattern::Tuple(_), _) => {
                (0..parts.len()).map(|at| self.field(value, at)).collect::<Compiled<Vec<_>>>()?
            }
            (_, Symbolic::Matrix(matrix)) => matrix.1.clone(),
            (_, Symbolic::Bag(bag))
                if bag.is_ordered && bag.members.iter().all(|it| it.0 == Term::TRUE) =>
            {
                bag.members.iter().map(|member| member.1.clone()).collect()
            }
            _ => return Err(Stop::Unsupported),
        };
        let mut fits = Term::constant((items.len() == parts.len()).into());
        for (part, item) in parts.iter().zip(&items) {
            let inner = self.bind(part, item)?;
            fits = self.graph.and(fits, inner);
        }
        Ok(fits)
    }

    pub(super) fn known_scalars(&mut self, domain: &DomainExpr) -> Compiled<IntSet> {
        let is_known = match &*domain.kind {
            DomainKind::Members(members) => self.is_known(members),
            DomainKind::Ranges(ranges) => ranges.iter().all(|range| match range {
                RangeExpr::Single(only) => self.is_known(only),
                RangeExpr::Between(low, high) => low.iter().chain(high).all(|it| self.is_known(it)),
            }),
            _ => true,
        };
        if !is_known {
            return Err(Stop::Unsupported);
        }
        match self.evaluator.domain(domain)?.ok_or(Stop::Undefined)? {
            Domain::Bool(values) | Domain::Int(values) => Ok(values),
            _ => Err(Stop::Unsupported),
        }
    }

    /// A range whose ends depend on decisions.
    pub(super) fn open_range(&mut self, domain: &DomainExpr) -> Compiled<Symbolic> {
        let (low, high) = match &*domain.kind {
            DomainKind::Members(members)
                if matches!(members.ty, essence_lang::spec::Type::Set(_)) =>
            {
                return self.value(members);
            }
            DomainKind::Ranges(ranges) => match &ranges[..] {
                [RangeExpr::Between(Some(low), Some(high))] => {
                    (self.number(low)?, self.number(high)?)
                }
                _ => return Err(Stop::Unsupported),
            },
            _ => return Err(Stop::Unsupported),
        };
        let (mut keys, mut counts) = (vec![], vec![]);
        for key in self.graph.bounds(low).0..=self.graph.bounds(high).1 {
            self.spend()?;
            let sides = [low.plus(-key), (-high).plus(key)].map(|side| self.graph.at_most([side]));
            keys.push(Value::scalar(key, &domain.ty));
            counts.push(self.graph.all(sides));
        }
        Ok(Symbolic::keyed(keys.into(), counts))
    }
}
