//! Reads a term back as Essence. A part whose note is still folded reads as what it stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{marked, plain_text};
use super::typing::{alike, cast};
use crate::model::{Items, Term, TermKind};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::vocabulary::Vocabulary;
use crate::spec::{
    Clause, Comparison, DomainExpr, DomainKind, Expr, ExprKind, Fold, Local, Op, Pattern, Type,
};

/// How far a derivation has got.
#[derive(Default)]
pub(super) struct Progress {
    pub(super) unfolded: FxHashSet<usize>,
    /// Whether guards have left the heads of quantifiers, as they do last of all.
    pub(super) has_no_guards: bool,
    /// For each note so far, whether it reads the same when unfolded.
    is_silent: FxHashMap<usize, bool>,
}

/// The parts to mark.
#[derive(Clone, Copy)]
pub(super) enum Focus<'a> {
    Notes(&'a [usize]),
    Guards,
}

pub(super) struct Reader<'a, 'c> {
    cx: &'a Context<'c>,
    /// `None` to keep every note folded.
    progress: Option<&'a mut Progress>,
    focus: Focus<'a>,
    bound: Vec<usize>,
    /// The folded notes that were met, each with the size of its term.
    pub(super) frontier: Vec<(usize, u64)>,
    /// Every note that was met.
    pub(super) met: FxHashSet<usize>,
}

type Leaf<'f, 'a, 'c, T> = dyn FnMut(&mut Reader<'a, 'c>, &T) -> Option<Expr> + 'f;

impl<'a, 'c> Reader<'a, 'c> {
    pub(super) fn folded(cx: &'a Context<'c>) -> Self {
        let (focus, met) = (Focus::Notes(&[]), FxHashSet::default());
        Self { cx, progress: None, focus, bound: vec![], frontier: vec![], met }
    }

    pub(super) fn at(cx: &'a Context<'c>, progress: &'a mut Progress, focus: Focus<'a>) -> Self {
        Self { progress: Some(progress), focus, ..Self::folded(cx) }
    }

    fn vocabulary(&self) -> &'a Vocabulary {
        self.cx.trace.names()
    }

    fn cast(&self, expr: Expr, ty: &Type) -> Expr {
        cast(&self.vocabulary().instance, expr, ty)
    }

    pub(super) fn term(&mut self, term: &Term) -> Expr {
        self.noted(&term.notes, term.size, &|this| this.unfolded(term))
    }

    pub(super) fn known(&mut self, expr: &Expr) -> Expr {
        self.noted(&self.cx.trace.notes_of(expr), 1, &|this| {
            if let ExprKind::Apply(Op::Not, inner) = &expr.kind {
                let operand = this.known(&inner[0]);
                return this.negated(operand, &this.cx.trace.notes_of(&inner[0]));
            }
            let depth = this.bound.len();
            if let ExprKind::Comprehension { clauses, .. } = &expr.kind {
                let locals = clauses.iter().filter_map(Clause::pattern).flat_map(Pattern::locals);
                this.bound.extend(locals.map(|local| local.id));
            }
            let read = known::try_map(expr, &mut |child| {
                let read = this.known(child);
                Some(this.cast(read, &child.ty))
            });
            this.bound.truncate(depth);
            read.unwrap_or_else(|| expr.clone())
        })
    }

    fn noted(&mut self, notes: &[usize], size: u64, bare: &dyn Fn(&mut Self) -> Expr) -> Expr {
        let Some((&id, inner)) = notes.split_first() else { return bare(self) };
        let meaning = self.cx.trace.notes.borrow()[id].meaning.clone();
        let Some(progress) = &self.progress else { return meaning };
        self.met.insert(id);
        // A guard may have moved out of the loop whose name its meaning uses.
        let is_in_scope = known::free_locals(&meaning).iter().all(|it| self.bound.contains(&it.id));
        let is_silent = progress.is_silent.get(&id).copied();
        let expr = if progress.unfolded.contains(&id) || !is_in_scope || is_silent == Some(true) {
            self.noted(inner, size, bare)
        } else if is_silent.is_none() {
            self.decide_silence(id, &meaning, &|this| this.noted(inner, size, bare));
            return self.noted(notes, size, bare);
        } else {
            self.frontier.push((id, size));
            meaning
        };
        if matches!(self.focus, Focus::Notes(ids) if ids.contains(&id)) {
            marked(&expr)
        } else {
            expr
        }
    }

    fn decide_silence(&mut self, id: usize, meaning: &Expr, unfolded: &dyn Fn(&mut Self) -> Expr) {
        let (length, instance) = (self.frontier.len(), &self.vocabulary().instance);
        let unfolded = cast(instance, unfolded(self), &meaning.ty);
        self.frontier.truncate(length);
        let is_silent = plain_text(instance, &unfolded) == plain_text(instance, meaning);
        if let Some(progress) = &mut self.progress {
            progress.is_silent.insert(id, is_silent);
        }
    }

    fn unfolded(&mut self, term: &Term) -> Expr {
        let mut apply = |op, operands: &[&Term], ty| {
            known::apply(op, operands.iter().map(|it| self.term(it)).collect::<Vec<_>>(), ty)
        };
        match &term.kind {
            TermKind::Bool(truth) => known::scalar(&Type::Bool, (*truth).into()),
            TermKind::Int(number) => known::int(*number),
            TermKind::Iff(a, b) => apply(Op::Iff, &[a, b], Type::Bool),
            TermKind::Compare(is, a, b) => apply(Op::Compare(*is), &[a, b], Type::Bool),
            TermKind::Negate(inner) => apply(Op::Negate, &[inner], Type::Int),
            TermKind::Abs(inner) => apply(Op::Abs, &[inner], Type::Int),
            TermKind::Divide(a, b) => apply(Op::Divide, &[a, b], Type::Int),
            TermKind::Modulo(a, b) => apply(Op::Modulo, &[a, b], Type::Int),
            TermKind::Power(a, b) => apply(Op::Power, &[a, b], Type::Int),
            TermKind::Known(expr) => self.known(expr),
            TermKind::Not(inner) => {
                let operand = self.term(inner);
                self.negated(operand, &inner.notes)
            }
            TermKind::Implies(a, b) => {
                let (condition, consequence) = (self.term(a), self.term(b));
                match term.span {
                    Some(_) => implication(condition, consequence),
                    _ => self.guarded(Fold::And, vec![condition], consequence),
                }
            }
            TermKind::Cell(id, at) => self.entry(self.vocabulary().of_variable(*id), at),
            TermKind::Lookup { arguments, table } => self.lookup(arguments, table),
            TermKind::Within(member, set) => {
                known::apply(Op::In, [self.term(member), self.known(set)], Type::Bool)
            }
            TermKind::Fold(fold @ (Fold::And | Fold::Or | Fold::Sum | Fold::Product), items) => {
                self.quantified(*fold, items)
            }
            TermKind::Fold(fold, items) => {
                let list = self.scalars(items);
                let ty = if term.is_bool { Some(Type::Bool) } else { list.ty.member() };
                let entry = ty.filter(|ty| term.is_bool || matches!(ty, Type::Enum(_)));
                let ty = entry.unwrap_or(Type::Int);
                known::apply(Op::Fold(*fold), [self.scalars_as(items, &ty)], ty)
            }
            TermKind::Select(items) => match self.scalars(items) {
                list if let Some(ty @ (Type::Enum(_) | Type::Unnamed(_))) = list.ty.member() => {
                    known::apply(Op::Index, [list, known::int(1)], ty)
                }
                _ => self.quantified(Fold::Sum, items),
            },
            TermKind::AllDifferent(items) => {
                known::apply(Op::AllDiff, [self.scalars(items)], Type::Bool)
            }
            TermKind::Lex { strict, left, right } => {
                let mut sides = [self.scalars(left), self.scalars(right)];
                if sides[0].ty.member() != sides[1].ty.member() {
                    sides = [self.scalars_as(left, &Type::Int), self.scalars_as(right, &Type::Int)];
                }
                let is = if *strict { Comparison::Less } else { Comparison::LessEqual };
                known::apply(Op::Lex(is), sides, Type::Bool)
            }
            TermKind::Table(items, rows) => {
                let entry = rows.ty.member().and_then(|row| row.member()).unwrap_or(Type::Int);
                known::apply(
                    Op::Table,
                    [self.scalars_as(items, &entry), self.known(rows)],
                    Type::Bool,
                )
            }
        }
    }

    /// `a != b` for `!(a = b)`, where an operator made the comparison. The spec's own may have an
    /// undefined side, and then the two differ.
    fn negated(&self, operand: Expr, notes: &[usize]) -> Expr {
        let is_made_up = |id: &usize| self.cx.trace.notes.borrow()[*id].meaning.span.is_empty();
        match &operand.kind {
            ExprKind::Apply(Op::Compare(Comparison::Equal), sides)
                if notes.first().is_some_and(is_made_up) && !sides[0].ty.is_scalar() =>
            {
                let differ = ExprKind::Apply(Op::Compare(Comparison::NotEqual), sides.clone());
                Expr::new(differ, Type::Bool, operand.span)
            }
            _ => known::apply(Op::Not, [operand], Type::Bool),
        }
    }

    /// `matrix[at]`
    pub(super) fn entry(&mut self, matrix: Expr, at: &[Term]) -> Expr {
        at.iter().fold(matrix, |matrix, index| {
            let ty = matrix.ty.member().unwrap_or(Type::Any);
            known::apply(Op::Index, [matrix, self.term(index)], ty)
        })
    }

    pub(super) fn lookup(&mut self, arguments: &[(Local, Term)], table: &Expr) -> Expr {
        arguments.iter().fold(self.known(table), |table, (local, term)| {
            let argument = self.term(term);
            known::replace(&table, local, &self.cast(argument, &local.ty))
        })
    }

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

    fn quantified(&mut self, fold: Fold, items: &Items<Term>) -> Expr {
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

    fn guarded(&self, fold: Fold, mut guards: Vec<Expr>, mut body: Expr) -> Expr {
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
        known::free_locals(first) == known::free_locals(second)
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
        let length = self.frontier.len();
        let mut types = vec![];
        self.list(items, &mut |this, term| {
            let read = this.term(term);
            types.push(read.ty.clone());
            Some(read)
        });
        self.frontier.truncate(length);
        self.scalars_as(items, &alike(&types))
    }

    fn scalars_as(&mut self, items: &Items<Term>, ty: &Type) -> Expr {
        if let Some(slice) = items.as_slice(self.cx.variables)
            && self.cx.variables[slice.variable.0].domain.shown.ty == *ty
        {
            return self.slice(self.vocabulary().of_variable(slice.variable), &slice.fixed);
        }
        let entry = &mut |this: &mut Self, term: &Term| {
            let read = this.term(term);
            Some(this.cast(read, ty))
        };
        self.list(items, entry).unwrap_or_else(|| known::list(vec![]))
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

fn implication(condition: Expr, consequence: Expr) -> Expr {
    known::apply(Op::Implies, [condition, consequence], Type::Bool)
}

fn conjunction(mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { known::fold(Fold::And, parts, Type::Bool) }
}
