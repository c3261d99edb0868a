//! Takes out of a finished term what a person would not have written.
//!
//! Views are built without knowing where they will be used. So `f(x)` carries the condition that
//! `x` is mapped even inside `forAll x in defined(f)`, and a loop over slots runs to the last one
//! even if its guard then rules that out.

use super::{known, terms};
use crate::model::{Items, Term, TermKind};
use crate::refine::context::Context;
use crate::spec::{
    Comparison, DomainKind, Expr, ExprKind, Fold, Local, Op, Pattern, RangeExpr, Type,
};

/// Only the nearest facts are kept, so that a long conjunction takes linear time.
const MOST_FACTS: usize = 16;

pub(in crate::refine) fn tidied(cx: &Context, term: &Term) -> Term {
    Facts { cx, hold: vec![], bound: vec![] }.term(term)
}

/// What the guards around a term, and the conjuncts before it, have established.
#[derive(Clone)]
struct Facts<'a, 'c> {
    cx: &'a Context<'c>,
    hold: Vec<Term>,
    bound: Vec<usize>,
}

impl Facts<'_, '_> {
    fn learn(&mut self, fact: &Term) {
        if let TermKind::Fold(Fold::And, Items::Each(parts)) = &fact.kind {
            for part in parts {
                if let Items::One(part) = part {
                    self.learn(part);
                }
            }
        } else {
            self.hold.push(fact.clone());
            self.hold.drain(..self.hold.len().saturating_sub(MOST_FACTS));
        }
    }

    fn and(&self, fact: &Term) -> Self {
        let mut facts = self.clone();
        facts.learn(fact);
        facts
    }

    fn term(&self, term: &Term) -> Term {
        let simpler = match &term.kind {
            _ if term.is_bool && self.entail(term) => return terms::truth(true),
            TermKind::Not(inner) => negated(self.term(inner)),
            TermKind::Implies(condition, consequence) => {
                let condition = self.term(condition);
                let consequence = self.and(&condition).term(consequence);
                terms::implies(condition, consequence)
            }
            TermKind::Iff(left, right) => terms::equal(self.term(left), self.term(right)),
            TermKind::Compare(comparison, left, right) => {
                terms::compare(*comparison, self.term(left), self.term(right))
            }
            TermKind::Negate(inner) => terms::negate(self.term(inner)),
            TermKind::Fold(Fold::And, Items::Each(parts)) => {
                let mut facts = self.clone();
                terms::and(parts.iter().map(|part| {
                    let conjunct = terms::all(facts.items(part));
                    facts.learn(&conjunct);
                    conjunct
                }))
            }
            TermKind::Fold(fold @ (Fold::And | Fold::Or | Fold::Sum), items) => {
                match self.items(items) {
                    items if *fold == Fold::Or && self.has_a_true_item(&items) => {
                        terms::truth(true)
                    }
                    items => terms::fold(*fold, items),
                }
            }
            TermKind::Fold(fold @ (Fold::Min | Fold::Max | Fold::Product), items) => {
                terms::fold(*fold, self.items(items))
            }
            TermKind::Select(items) => terms::select(self.items(items)),
            TermKind::Lex { strict, left, right }
                if let Some((left, right)) = without_negations(left, right) =>
            {
                terms::lex(*strict, right, left)
            }
            _ => return term.clone(),
        };
        simpler.in_place_of(term)
    }

    fn entail(&self, goal: &Term) -> bool {
        match &goal.kind {
            _ if self.hold.iter().any(|fact| same(fact, goal)) => true,
            // What the user wrote stays, even where it is needless.
            TermKind::Known(goal) => goal.span.is_empty() && self.always(goal.clone()),
            TermKind::Compare(Comparison::LessEqual, a, b) if same(a, b) => true,
            _ => self.hold.iter().any(|fact| self.is_weaker_bound(goal, fact)),
        }
    }

    /// Whether a known condition holds for every binding that passes the known guards.
    fn always(&self, goal: Expr) -> bool {
        let guards: Vec<_> = self.hold.iter().filter_map(Term::as_known).collect();
        let guards = known::fold(Fold::And, guards, Type::Bool);
        self.cx.always(&known::apply(Op::Implies, [guards, goal], Type::Bool))
    }

    /// Whether `goal` is as `t - 1 <= size` where `fact` is `t <= size`.
    fn is_weaker_bound(&self, goal: &Term, fact: &Term) -> bool {
        let lower_bound = |term: &Term| match &term.kind {
            TermKind::Compare(is @ (Comparison::Less | Comparison::LessEqual), low, high) => {
                let low =
                    if *is == Comparison::Less { terms::plus(low.clone(), 1) } else { low.clone() };
                let low = low
                    .as_known()
                    .filter(|low| low.ty == Type::Int && !known::may_be_undefined(low));
                Some((low?, high.clone()))
            }
            _ => None,
        };
        goal.span.is_none()
            && lower_bound(goal).zip(lower_bound(fact)).is_some_and(|((wanted, a), (held, b))| {
                same(&a, &b) && self.always(known::compare(Comparison::LessEqual, wanted, held))
            })
    }

    /// As in `exists v : D . true`, where `D` is not empty.
    fn has_a_true_item(&self, items: &Items<Term>) -> bool {
        match items {
            Items::One(term) => term.is(true),
            Items::For(_, source, inner) if self.has_a_true_item(inner) => {
                let is_closed = source.free_locals().is_empty();
                let members = is_closed.then(|| self.cx.attempt(|it| it.members(source))).flatten();
                members.flatten().is_some_and(|mut members| members.next().is_some())
            }
            _ => false,
        }
    }

    fn items(&self, items: &Items<Term>) -> Items<Term> {
        match items {
            Items::One(term) => Items::One(self.term(term)),
            Items::Each(parts) => Items::each(parts.iter().map(|part| self.items(part))),
            Items::If(guard, inner) => {
                let guard = self.term(guard);
                self.and(&guard).items(inner).when(guard)
            }
            Items::For(pattern, source, inner) => {
                if let Some(only) = self.only_turn(pattern, source, inner) {
                    return self.items(&only);
                }
                let mut facts = self.clone();
                for local in pattern.locals() {
                    // A loop inside a copy of itself hides the name that the facts speak of.
                    if facts.bound.contains(&local.id) {
                        facts.hold.clear();
                    }
                    facts.bound.push(local.id);
                }
                match (pattern, facts.items(inner)) {
                    (Pattern::Bind(local), Items::If(guard, rest))
                        if let Some(range) = self.narrowed(local, source, &guard) =>
                    {
                        match only_member(&range) {
                            Some(only) if !rest.binds(local) => rest.replaced(local, &only),
                            _ => Items::for_each(pattern.clone(), range, *rest),
                        }
                    }
                    (_, inner) => Items::for_each(pattern.clone(), source.clone(), inner),
                }
            }
        }
    }

    /// `exists v : D . v = x /\ p(v)` is `p(x)`, if `x` is in `D`.
    fn only_turn(
        &self,
        pattern: &Pattern,
        source: &Expr,
        inner: &Items<Term>,
    ) -> Option<Items<Term>> {
        let (Pattern::Bind(local), Items::If(guard, rest)) = (pattern, inner) else { return None };
        let (Comparison::Equal, value) = compared(local, guard)? else { return None };
        let ExprKind::Local(other) = &value.kind else { return None };
        let is_plain =
            matches!(source.ty, Type::Set(_)) && local.ty.is_scalar() && other.ty == local.ty;
        if !is_plain || other.id == local.id || rest.binds(other) || rest.binds(local) {
            return None;
        }
        let is_inside = known::apply(Op::In, [value.clone(), source.clone()], Type::Bool);
        Some(rest.replaced(local, &value).when(terms::of(is_inside)))
    }

    /// `int(1..n)` under the guard `i < n` is `int(1..n - 1)`.
    fn narrowed(&self, local: &Local, source: &Expr, guard: &Term) -> Option<Expr> {
        let ExprKind::Domain(domain) = &source.kind else { return None };
        let (DomainKind::Ranges(ranges), Type::Int) = (&*domain.kind, &domain.ty) else {
            return None;
        };
        let [RangeExpr::Between(Some(low), Some(high))] = &ranges[..] else { return None };
        let (comparison, limit) = compared(local, guard)?;
        let number = |expr: &Expr| known::constant(&self.cx.computed(expr.clone()))?.as_int();
        let beside = |step| terms::plus(terms::of(limit.clone()), step).as_known();
        let (first, last, at) = (number(low)?, number(high)?, number(&limit)?);
        let (low, high) = match comparison {
            _ if !(first..=last).contains(&at) || first == last => return None,
            Comparison::Less if at > first => (low.clone(), self.cx.computed(beside(-1)?)),
            Comparison::Greater if at < last => (self.cx.computed(beside(1)?), high.clone()),
            _ => return None,
        };
        Some(known::set_of(&known::between(low, high)))
    }
}

/// The 2 of `int(2..2)`.
fn only_member(range: &Expr) -> Option<Expr> {
    let [low, high] = range.children()[..] else { return None };
    known::is_same(low, high).then(|| known::written(low).clone())
}

/// The `<` and the `e` of a guard `local < e` that refinement made up, or of `e > local`.
fn compared(local: &Local, guard: &Term) -> Option<(Comparison, Expr)> {
    let guard = guard.as_known().filter(|guard| guard.span.is_empty())?;
    let ExprKind::Apply(Op::Compare(comparison), sides) = &guard.kind else { return None };
    let is_it = |side: &Expr| matches!(&side.kind, ExprKind::Local(it) if it.id == local.id);
    match (comparison, &sides[..]) {
        (_, [a, b]) if is_it(a) => Some((*comparison, b.clone())),
        (Comparison::Less, [a, b]) if is_it(b) => Some((Comparison::Greater, a.clone())),
        (Comparison::Equal, [a, b]) if is_it(b) => Some((Comparison::Equal, a.clone())),
        _ => None,
    }
}

/// `!(forAll v : D . !p)` is `exists v : D . p`, unless the user wrote the quantifier.
fn negated(term: Term) -> Term {
    let is_negative = |it: &&Term| matches!(it.kind, TermKind::Not(_) | TermKind::Compare(..));
    match &term.kind {
        TermKind::Fold(Fold::And, items @ Items::For(..))
            if term.span.is_none_or(|span| span.is_empty())
                && items.leaves().iter().all(is_negative) =>
        {
            terms::any(items.clone().map(terms::not))
        }
        _ => terms::not(term),
    }
}

/// Two lists of one length whose entries are all negated, without that. Their order reverses.
fn without_negations(
    left: &Items<Term>,
    right: &Items<Term>,
) -> Option<(Items<Term>, Items<Term>)> {
    match (left, right) {
        (Items::One(a), Items::One(b)) => match (&a.kind, &b.kind) {
            (TermKind::Not(a), TermKind::Not(b)) | (TermKind::Negate(a), TermKind::Negate(b)) => {
                Some((Items::One(a.clone()), Items::One(b.clone())))
            }
            _ => None,
        },
        (Items::For(p, these, a), Items::For(q, those, b)) if known::is_same(these, those) => {
            let (a, b) = without_negations(a, b)?;
            let over = |pattern: &Pattern, inner| {
                Items::For(pattern.clone(), these.clone(), Box::new(inner))
            };
            Some((over(p, a), over(q, b)))
        }
        _ => None,
    }
}

/// Whether two simple terms are written alike.
pub(in crate::refine) fn same(a: &Term, b: &Term) -> bool {
    match (&a.kind, &b.kind) {
        (TermKind::Int(a), TermKind::Int(b)) => a == b,
        (TermKind::Known(a), TermKind::Known(b)) => known::is_same(a, b),
        (TermKind::Cell(a, these), TermKind::Cell(b, those)) => {
            a == b && these.iter().zip(those).all(|(a, b)| same(a, b))
        }
        (TermKind::Compare(is, a, b), TermKind::Compare(also, c, d)) => {
            is == also && same(a, c) && same(b, d)
        }
        _ => false,
    }
}
