//! Builds and reshapes [`Items`], and says where in a list an item stands.

use super::{known, terms};
use crate::model::{Items, Term};
use crate::spec::{Clause, Comparison, Expr, ExprKind, Op, Pattern, Type};
use crate::value::Value;

impl<T> Items<T> {
    pub(crate) fn none() -> Self {
        Items::Each(vec![])
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(self, Items::Each(parts) if parts.is_empty())
    }

    pub(crate) fn of(leaves: impl IntoIterator<Item = T>) -> Self {
        Self::each(leaves.into_iter().map(Items::One))
    }

    pub(crate) fn each(lists: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = vec![];
        for list in lists {
            match list {
                Items::Each(inner) => parts.extend(inner),
                list => parts.push(list),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Items::Each(parts) }
    }

    /// A known guard goes outside a decided one, so that grounding tests it first.
    pub(crate) fn when(self, guard: Term) -> Self {
        match self {
            _ if guard.is(false) || self.is_empty() => Self::none(),
            _ if guard.is(true) => self,
            Items::If(first, inner) if first.is_known() && !guard.is_known() => {
                Items::If(first, Box::new(inner.when(guard)))
            }
            _ => Items::If(guard, Box::new(self)),
        }
    }

    /// A known guard that does not use the pattern goes outside the loop.
    pub(crate) fn for_each(pattern: Pattern, source: Expr, inner: Self) -> Self {
        let is_independent = |guard: &Term| {
            let bound = pattern.locals();
            let uses = |expr: Expr| expr.free_locals().iter().any(|used| bound.contains(used));
            guard.as_known().is_some_and(|expr| !uses(expr))
        };
        match inner {
            _ if inner.is_empty() => inner,
            Items::If(guard, inner) if is_independent(&guard) => {
                Self::for_each(pattern, source, *inner).when(guard)
            }
            _ => Items::For(pattern, source, Box::new(inner)),
        }
    }

    pub(crate) fn flat_map<U>(self, mut expand: impl FnMut(T) -> Items<U>) -> Items<U> {
        self.expand(&mut expand)
    }

    fn expand<U>(self, expand: &mut dyn FnMut(T) -> Items<U>) -> Items<U> {
        match self {
            Items::One(leaf) => expand(leaf),
            Items::Each(parts) => Items::each(parts.into_iter().map(|part| part.expand(expand))),
            Items::For(pattern, source, inner) => {
                Items::for_each(pattern, source, inner.expand(expand))
            }
            Items::If(guard, inner) => inner.expand(expand).when(guard),
        }
    }

    pub(crate) fn map<U>(self, mut change: impl FnMut(T) -> U) -> Items<U> {
        self.expand(&mut |leaf| Items::One(change(leaf)))
    }

    pub(crate) fn filter(self, mut guard: impl FnMut(&T) -> Term) -> Self {
        self.expand(&mut |leaf| {
            let guard = guard(&leaf);
            Items::One(leaf).when(guard)
        })
    }

    pub(crate) fn filter_map<U>(self, mut change: impl FnMut(T) -> Option<U>) -> Items<U> {
        self.expand(&mut |leaf| Items::of(change(leaf)))
    }

    /// Each item as written, once, whatever binds or guards it.
    pub(crate) fn leaves(&self) -> Vec<&T> {
        match self {
            Items::One(leaf) => vec![leaf],
            Items::Each(parts) => parts.iter().flat_map(Items::leaves).collect(),
            Items::For(_, _, inner) | Items::If(_, inner) => inner.leaves(),
        }
    }

    /// Whether the list's length depends on no decision.
    pub(crate) fn is_fixed(&self) -> bool {
        match self {
            Items::One(_) => true,
            Items::Each(parts) => parts.iter().all(Items::is_fixed),
            Items::For(_, _, inner) => inner.is_fixed(),
            Items::If(guard, inner) => guard.is_known() && inner.is_fixed(),
        }
    }

    pub(crate) fn has_guard(&self) -> bool {
        match self {
            Items::One(_) => false,
            Items::Each(parts) => parts.iter().any(Items::has_guard),
            Items::For(_, _, inner) => inner.has_guard(),
            Items::If(..) => true,
        }
    }

    /// Every item that might be there, with the decisions that put it there.
    pub(crate) fn unguarded(self) -> Items<(Term, T)> {
        match self {
            Items::One(leaf) => Items::One((terms::truth(true), leaf)),
            Items::Each(parts) => Items::each(parts.into_iter().map(Items::unguarded)),
            Items::For(pattern, source, inner) => {
                Items::for_each(pattern, source, inner.unguarded())
            }
            Items::If(guard, inner) if guard.is_known() => inner.unguarded().when(guard),
            Items::If(guard, inner) => {
                inner.unguarded().map(|(rest, leaf)| (terms::and([guard.clone(), rest]), leaf))
            }
        }
    }

    pub(crate) fn with_places(self) -> Items<(Place, T)> {
        self.placed(&Place::default())
    }

    fn placed(self, place: &Place) -> Items<(Place, T)> {
        let further = |turns: Vec<Turn>| Place([place.0.clone(), turns].concat());
        match self {
            Items::One(leaf) => Items::One((place.clone(), leaf)),
            Items::Each(parts) => {
                let branch =
                    |(i, part): (usize, Self)| part.placed(&further(vec![Turn::Branch(i)]));
                Items::Each(parts.into_iter().enumerate().map(branch).collect())
            }
            Items::For(pattern, source, inner) => {
                let bound = pattern.locals().into_iter().map(known::local).map(Turn::Binding);
                let inner = inner.placed(&further(bound.collect()));
                Items::For(pattern, source, Box::new(inner))
            }
            Items::If(guard, inner) => Items::If(guard, Box::new(inner.placed(place))),
        }
    }
}

impl Items<Expr> {
    /// The known list of every item that might be there.
    pub(crate) fn to_list(&self) -> Expr {
        let (mut clauses, mut rest) = (vec![], self);
        let (body, nested) = loop {
            match rest {
                Items::One(leaf) => break (leaf.clone(), false),
                Items::Each(parts) if parts.iter().all(|part| matches!(part, Items::One(_))) => {
                    break (known::list(rest.leaves().into_iter().cloned().collect()), true);
                }
                Items::Each(parts) => {
                    break (joined(known::list(parts.iter().map(Items::to_list).collect())), true);
                }
                Items::For(pattern, source, inner) => {
                    clauses.push(Clause::Generator(pattern.clone(), empty_if_undefined(source)));
                    rest = inner;
                }
                Items::If(guard, inner) => {
                    clauses.extend(guard.as_known().map(Clause::Condition));
                    rest = inner;
                }
            }
        };
        if clauses.is_empty() {
            return if nested { body } else { known::list(vec![body]) };
        }
        let ty = Type::list_of(body.ty.clone());
        let list = known::expr(ExprKind::Comprehension { body, clauses }, ty);
        if nested { joined(list) } else { list }
    }
}

fn joined(lists: Expr) -> Expr {
    let ty = lists.ty.member().unwrap_or(Type::Any);
    known::apply(Op::Flatten(1), [lists], ty)
}

fn empty_if_undefined(source: &Expr) -> Expr {
    if !known::may_be_undefined(source) || source.free_locals().is_empty() {
        return source.clone();
    }
    // A set would lose their order and their repeats.
    let (members, empty) = match source.ty {
        Type::Matrix { .. } => (source.clone(), Value::list(vec![])),
        Type::MSet(_) => (source.clone(), Value::mset([])),
        _ => (known::to_set(source.clone()), Value::set([])),
    };
    let ty = members.ty.clone();
    let empty = known::expr(ExprKind::Value(empty), ty.clone());
    known::apply(Op::CatchUndef, [members, empty], ty)
}

/// The way from the root of a list to one item. Places are in the list's own order.
#[derive(Clone, Default)]
pub(crate) struct Place(Vec<Turn>);

#[derive(Clone)]
enum Turn {
    Branch(usize),
    Binding(Expr),
}

impl Place {
    /// Whether this place is before `other`, a place in another copy of the same list.
    pub(crate) fn is_before(&self, other: &Place) -> Term {
        let (mut mine, mut theirs, mut on_a_tie) = (vec![], vec![], false);
        for turns in self.0.iter().zip(&other.0) {
            match turns {
                (Turn::Binding(a), Turn::Binding(b)) => {
                    mine.push(a.clone());
                    theirs.push(b.clone());
                }
                (Turn::Branch(a), Turn::Branch(b)) if a != b => {
                    on_a_tie = a < b;
                    break;
                }
                _ => {}
            }
        }
        if mine.is_empty() {
            return terms::truth(on_a_tie);
        }
        let comparison = if on_a_tie { Comparison::LessEqual } else { Comparison::Less };
        terms::of(known::compare(comparison, known::group(mine), known::group(theirs)))
    }

    fn turns(&self) -> impl Iterator<Item = Expr> {
        self.0.iter().map(|turn| match turn {
            Turn::Branch(number) => known::int(*number as i64 + 1),
            Turn::Binding(local) => local.clone(),
        })
    }

    /// Each depth and type that a turn has, among all the places of a list.
    pub(crate) fn columns<'a>(places: impl Iterator<Item = &'a Place>) -> Vec<(usize, Type)> {
        let mut columns = vec![];
        for column in places.flat_map(|place| place.turns().map(|turn| turn.ty.clone()).enumerate())
        {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        columns.sort_by_key(|column| column.0);
        columns
    }

    /// A value that sorts among those of the list's other places as the place does, and has the same
    /// type. Two places first differ in a column that both have, so any filler does for the rest.
    pub(crate) fn to_expr(&self, columns: &[(usize, Type)], is_ragged: bool) -> Expr {
        let turns: Vec<_> = self.turns().collect();
        let fields = columns.iter().map(|(depth, ty)| {
            match turns.get(*depth).filter(|turn| turn.ty == *ty).cloned() {
                Some(turn) if !is_ragged || *ty == Type::Int => turn,
                None if *ty == Type::Int => known::int(0),
                turn => known::apply(Op::MakeSet, Vec::from_iter(turn), Type::set_of(ty.clone())),
            }
        });
        known::group(fields.collect())
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.len()
    }
}
