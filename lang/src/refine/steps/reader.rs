//! Reads a term back as Essence. A part whose note is still folded reads as what it stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::loops::implication;
use super::text::{marked, plain_text};
use super::typing::{alike, cast};
use crate::model::{Term, TermKind};
use crate::refine::build::known;
use crate::refine::context::Context;
use crate::refine::vocabulary::Vocabulary;
use crate::spec::{Clause, Comparison, Expr, ExprKind, Fold, Local, Op, Pattern, Type};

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
    pub(super) cx: &'a Context<'c>,
    /// `None` to keep every note folded.
    pub(super) progress: Option<&'a mut Progress>,
    pub(super) focus: Focus<'a>,
    pub(super) bound: Vec<usize>,
    /// The folded notes that were met, each with the size of its term.
    pub(super) frontier: Vec<(usize, u64)>,
    /// Every note that was met.
    pub(super) met: FxHashSet<usize>,
}

impl<'a, 'c> Reader<'a, 'c> {
    pub(super) fn folded(cx: &'a Context<'c>) -> Self {
        let (focus, met) = (Focus::Notes(&[]), FxHashSet::default());
        Self { cx, progress: None, focus, bound: vec![], frontier: vec![], met }
    }

    pub(super) fn at(cx: &'a Context<'c>, progress: &'a mut Progress, focus: Focus<'a>) -> Self {
        Self { progress: Some(progress), focus, ..Self::folded(cx) }
    }

    pub(super) fn vocabulary(&self) -> &'a Vocabulary {
        self.cx.trace.names()
    }

    pub(super) fn cast(&self, expr: Expr, ty: &Type) -> Expr {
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
            let read = expr.try_map(&mut |child| {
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
        let is_in_scope = meaning.free_locals().iter().all(|it| self.bound.contains(&it.id));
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
                let list = self.row(items);
                let ty = match list.entry_type() {
                    _ if term.is_bool => Type::Bool,
                    ty @ Type::Enum(_) => ty,
                    _ => Type::Int,
                };
                known::apply(Op::Fold(*fold), [self.row_as(list, &ty)], ty)
            }
            // A sum reads best, but only integers can be added.
            TermKind::Select(items) if items.leaves().iter().all(|it| self.is_number(it)) => {
                self.quantified(Fold::Sum, items)
            }
            TermKind::Select(items) => {
                let list = self.scalars(items);
                let ty = list.ty.member().unwrap_or(Type::Int);
                known::apply(Op::Index, [list, known::int(1)], ty)
            }
            TermKind::AllDifferent(items) => {
                known::apply(Op::AllDiff, [self.scalars(items)], Type::Bool)
            }
            TermKind::Lex { strict, left, right } => {
                let sides = [self.row(left), self.row(right)];
                let ty = alike(&sides.each_ref().map(|side| side.entry_type()));
                let is = if *strict { Comparison::Less } else { Comparison::LessEqual };
                known::apply(Op::Lex(is), sides.map(|side| self.row_as(side, &ty)), Type::Bool)
            }
            TermKind::Table(items, rows) => {
                let entry = rows.ty.member().and_then(|row| row.member()).unwrap_or(Type::Int);
                let row = self.row(items);
                known::apply(Op::Table, [self.row_as(row, &entry), self.known(rows)], Type::Bool)
            }
        }
    }

    fn is_number(&self, term: &Term) -> bool {
        let ty = match &term.kind {
            TermKind::Known(expr) | TermKind::Lookup { table: expr, .. } => &expr.ty,
            TermKind::Cell(id, _) => &self.cx.variables[id.0].domain.shown.ty,
            _ => &Type::Int,
        };
        !matches!(ty, Type::Enum(_) | Type::Unnamed(_))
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
            table.replacing(local, &self.cast(argument, &local.ty))
        })
    }
}
