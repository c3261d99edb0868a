//! Reads a model's loops and guards back as quantifiers, comprehensions and slices.

use super::reader::{Focus, Reader};
use super::text::{marked, plain_text};
use super::typing::alike;
use crate::model::{Items, Term, TermKind};
use crate::refine::build::{known, terms};
use crate::spec::{Clause, DomainExpr, DomainKind, Expr, ExprKind, Fold, Op, Type};

type Leaf<'f, 'a, 'c, T> = dyn FnMut(&mut Reader<'a, 'c>, &T) -> Option<Expr> + 'f;

/// A list of scalars that has been read, before the type of its entries is settled.
pub(super) struct Row {
    entries: Items<Expr>,
    /// The same as part of a variable, with the type of that variable's cells.
    slice: Option<(Expr, Type)>,
}

impl Row {
    pub(super) fn entry_type(&self) -> Type {
        alike(&self.entries.leaves().iter().map(|entry| entry.ty.clone()).collect::<Vec<_>>())
    }
}

impl<'a, 'c> Reader<'a, 'c> {
    fn has_no_guards(&self) -> bool {
        self.progress.as_ref().is_some_and(|progress| progress.has_no_guards)
    }

    fn guard(&mut self, guard: &Term) -> Expr {
        let read = self.term(guard);
        self.cast(read, &Type::Bool)
    }

    fn as_guard(&self, guard: Expr) -> Expr {
        if matches!(self.focus, Focus::Guards) { marked(&guard) } else { guard }
    }

    pub(super) fn quantified(&mut self, fold: Fold, items: &Items<Term>) -> Expr {
        let is_logical = matches!(fold, Fold::And | Fold::Or);
        let ty = if is_logical { Type::Bool } else { Type::Int };
        let (depth, mut clauses, mut rest) = (self.bound.len(), vec![], items);
        while let Items::For(pattern, source, inner) = rest
            && clauses.first().is_none_or(|first: &Clause| self.is_same(first.expr(), source))
        {
            clauses.push(Clause::Generator(pattern.clone(), self.known(source)));
            self.bound.extend(pattern.locals().iter().map(|local| local.id));
            rest = inner;
        }
        // The guards that Essence' cannot have in a quantifier's head.
        let mut moved = vec![];
        while let Items::If(guard, inner) = rest {
            let moves =
                is_logical || fold == Fold::Sum && !guard.is_known() && self.is_total(inner);
            let read = self.guard(guard);
            match moves {
                true if is_logical && clauses.is_empty() => moved.push(read),
                true if self.has_no_guards() => moved.push(self.as_guard(read)),
                true => clauses.push(Clause::Condition(self.as_guard(read))),
                false => clauses.push(Clause::Condition(read)),
            }
            rest = inner;
        }
        let mut body = match rest {
            Items::One(term) => self.term(term),
            Items::Each(parts) => {
                let parts = parts.iter().map(|part| self.quantified(fold, part)).collect();
                known::fold(fold, parts, ty.clone())
            }
            Items::For(..) | Items::If(..) => self.quantified(fold, rest),
        };
        self.bound.truncate(depth);
        body = self.cast(body, &ty);
        if !moved.is_empty() {
            body = self.guarded(fold, moved, body);
        }
        if clauses.is_empty() {
            return body;
        }
        let list =
            known::expr(ExprKind::Comprehension { body, clauses }, Type::list_of(ty.clone()));
        known::apply(Op::Fold(fold), [list], ty)
    }

    pub(super) fn guarded(&self, fold: Fold, mut guards: Vec<Expr>, mut body: Expr) -> Expr {
        match fold {
            Fold::And => {
                while let ExprKind::Apply(Op::Implies, sides) = &body.clone().kind {
                    guards.push(sides[0].clone());
                    body = sides[1].clone();
                }
                implication(conjunction(guards), body)
            }
            Fold::Or => conjunction([guards, vec![body]].concat()),
            _ => {
                let factor = self.cast(conjunction(guards), &Type::Int);
                match known::constant(&body).and_then(|value| value.as_int()) {
                    Some(1) => factor,
                    _ => known::fold(Fold::Product, vec![factor, body], Type::Int),
                }
            }
        }
    }

    /// Whether two loops can share a head, as in `forAll i, j : D`.
    fn is_same(&self, first: &Expr, second: &Expr) -> bool {
        let instance = &self.vocabulary().instance;
        first.free_locals() == second.free_locals()
            && plain_text(instance, first) == plain_text(instance, second)
    }

    /// Whether the items surely have values, so that 0 times one of them is 0.
    fn is_total(&self, items: &Items<Term>) -> bool {
        match items {
            Items::One(term) => self.has_value(term),
            Items::Each(parts) => parts.iter().all(|part| self.is_total(part)),
            Items::For(_, source, inner) => {
                self.cx.is_defined(source).is(true) && self.is_total(inner)
            }
            Items::If(_, inner) => self.is_total(inner),
        }
    }

    fn has_value(&self, term: &Term) -> bool {
        let cx = self.cx;
        match &term.kind {
            _ if term.is_bool => true,
            TermKind::Int(_) => true,
            TermKind::Known(expr) => cx.is_defined(expr).is(true),
            TermKind::Cell(id, at) => {
                at.iter().zip(&cx.variables[id.0].indices).all(|(index, axis)| {
                    self.has_value(index)
                        && cx.range(index).is_some_and(|it| it.is_subset(&axis.values))
                })
            }
            TermKind::Lookup { arguments, table } => {
                cx.is_defined(table).is(true) && arguments.iter().all(|(_, it)| self.has_value(it))
            }
            TermKind::Negate(inner) | TermKind::Abs(inner) => self.has_value(inner),
            TermKind::Fold(Fold::Sum | Fold::Product, items) => self.is_total(items),
            _ => false,
        }
    }

    /// A list of the items, as integers unless all have one type.
    pub(super) fn scalars(&mut self, items: &Items<Term>) -> Expr {
        let row = self.row(items);
        let ty = row.entry_type();
        self.row_as(row, &ty)
    }

    pub(super) fn row(&mut self, items: &Items<Term>) -> Row {
        let entries = self.each_read(items, &mut |this, term| Some(this.term(term)));
        let slice = items.as_slice(self.cx.variables).map(|slice| {
            let ty = self.cx.variables[slice.variable.0].domain.shown.ty.clone();
            (self.slice(self.vocabulary().of_variable(slice.variable), &slice.fixed), ty)
        });
        Row { entries: entries.unwrap_or_else(Items::none), slice }
    }

    pub(super) fn row_as(&self, row: Row, ty: &Type) -> Expr {
        match row.slice {
            Some((slice, entry)) if entry == *ty => slice,
            _ => cast_each(row.entries, &|entry| self.cast(entry, ty)).to_list(),
        }
    }

    /// `m`, `m[i, ..]` or `flatten(m)`
    fn slice(&mut self, matrix: Expr, fixed: &[Option<&Term>]) -> Expr {
        let (mut operands, mut ty) = (vec![matrix.clone()], matrix.ty.clone());
        for index in fixed {
            let index_type = ty.parts().remove(0);
            operands.push(match index.map(|index| self.term(index)) {
                Some(index) => self.cast(index, &index_type),
                None => {
                    known::set_of(&DomainExpr::new(DomainKind::Whole, index_type, <_>::default()))
                }
            });
            ty = ty.member().unwrap_or(Type::Any);
        }
        let (open, ty) = (fixed.iter().filter(|index| index.is_none()).count(), Type::list_of(ty));
        let kept = match open == fixed.len() {
            true => known::expr(matrix.kind.clone(), ty.clone()),
            false => known::apply(Op::Slice, operands, ty.clone()),
        };
        if open > 1 { known::apply(Op::Flatten(open - 1), [kept], ty) } else { kept }
    }

    pub(super) fn list<T>(
        &mut self,
        items: &Items<T>,
        leaf: &mut Leaf<'_, 'a, 'c, T>,
    ) -> Option<Expr> {
        Some(self.each_read(items, leaf)?.to_list())
    }

    fn each_read<T>(
        &mut self,
        items: &Items<T>,
        leaf: &mut Leaf<'_, 'a, 'c, T>,
    ) -> Option<Items<Expr>> {
        Some(match items {
            Items::One(item) => Items::One(leaf(self, item)?),
            Items::Each(parts) => {
                Items::Each(parts.iter().map(|it| self.each_read(it, leaf)).collect::<Option<_>>()?)
            }
            Items::For(pattern, source, inner) => {
                let (source, depth) = (self.known(source), self.bound.len());
                self.bound.extend(pattern.locals().iter().map(|local| local.id));
                let inner = self.each_read(inner, leaf);
                self.bound.truncate(depth);
                Items::For(pattern.clone(), source, Box::new(inner?))
            }
            Items::If(guard, inner) => {
                Items::If(terms::of(self.guard(guard)), Box::new(self.each_read(inner, leaf)?))
            }
        })
    }
}

/// Unlike `Items::map`, this leaves each guard where it is.
fn cast_each(items: Items<Expr>, cast: &dyn Fn(Expr) -> Expr) -> Items<Expr> {
    match items {
        Items::One(entry) => Items::One(cast(entry)),
        Items::Each(parts) => {
            Items::Each(parts.into_iter().map(|it| cast_each(it, cast)).collect())
        }
        Items::For(pattern, source, inner) => {
            Items::For(pattern, source, cast_each(*inner, cast).into())
        }
        Items::If(guard, inner) => Items::If(guard, cast_each(*inner, cast).into()),
    }
}

pub(super) fn implication(condition: Expr, consequence: Expr) -> Expr {
    known::apply(Op::Implies, [condition, consequence], Type::Bool)
}

fn conjunction(mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { known::fold(Fold::And, parts, Type::Bool) }
}
