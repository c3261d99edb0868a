//! What a term does with a local: depends on it, binds it, or only counts off cells with it.

use super::known;
use crate::model::{Items, Term, TermKind, VarId, Variable};
use crate::spec::{Expr, ExprKind, Fold, Local, Op, Pattern, Type};

fn is_in(local: &Local, expr: &Expr) -> bool {
    known::free_locals(expr).iter().any(|used| used.id == local.id)
}

impl Term {
    fn mentions(&self, local: &Local) -> bool {
        use TermKind::*;
        match &self.kind {
            Bool(_) | Int(_) => false,
            Known(expr) => is_in(local, expr),
            Cell(_, indices) => indices.iter().any(|index| index.mentions(local)),
            Lookup { arguments, table } => {
                is_in(local, table) || arguments.iter().any(|(_, term)| term.mentions(local))
            }
            Within(term, set) => term.mentions(local) || is_in(local, set),
            Not(a) | Negate(a) | Abs(a) => a.mentions(local),
            Implies(a, b)
            | Iff(a, b)
            | Compare(_, a, b)
            | Divide(a, b)
            | Modulo(a, b)
            | Power(a, b) => a.mentions(local) || b.mentions(local),
            Fold(_, items) | Select(items) | AllDifferent(items) => items.mentions(local),
            Table(items, rows) => items.mentions(local) || is_in(local, rows),
            Lex { left, right, .. } => left.mentions(local) || right.mentions(local),
        }
    }
}

impl Items<Term> {
    pub(crate) fn mentions(&self, local: &Local) -> bool {
        match self {
            Items::One(term) => term.mentions(local),
            Items::Each(parts) => parts.iter().any(|part| part.mentions(local)),
            Items::For(_, source, inner) => is_in(local, source) || inner.mentions(local),
            Items::If(guard, inner) => guard.mentions(local) || inner.mentions(local),
        }
    }
}

impl Term {
    /// The term with a known value in place of a local.
    fn replaced(&self, local: &Local, value: &Expr) -> Term {
        use TermKind::*;
        let (term, expr) =
            (|it: &Term| it.replaced(local, value), |it| known::replace(it, local, value));
        let items = |it: &Items<Term>| it.replaced(local, value);
        let kind = match &self.kind {
            _ if !self.mentions(local) => return self.clone(),
            Bool(_) | Int(_) => return self.clone(),
            Known(inner) => Known(with_literals_added(expr(inner))),
            Cell(id, indices) => Cell(*id, indices.iter().map(term).collect()),
            Lookup { arguments, table } => Lookup {
                arguments: arguments.iter().map(|(name, it)| (name.clone(), term(it))).collect(),
                table: expr(table),
            },
            Within(member, set) => Within(term(member), expr(set)),
            Not(a) => Not(term(a)),
            Negate(a) => Negate(term(a)),
            Abs(a) => Abs(term(a)),
            Implies(a, b) => Implies(term(a), term(b)),
            Iff(a, b) => Iff(term(a), term(b)),
            Compare(comparison, a, b) => Compare(*comparison, term(a), term(b)),
            Divide(a, b) => Divide(term(a), term(b)),
            Modulo(a, b) => Modulo(term(a), term(b)),
            Power(a, b) => Power(term(a), term(b)),
            Fold(fold, list) => Fold(*fold, items(list)),
            Select(list) => Select(items(list)),
            AllDifferent(list) => AllDifferent(items(list)),
            Table(list, rows) => Table(items(list), expr(rows)),
            Lex { strict, left, right } => {
                Lex { strict: *strict, left: items(left), right: items(right) }
            }
        };
        Term::new(kind, self.is_bool).in_place_of(self)
    }

    fn binds(&self, local: &Local) -> bool {
        use TermKind::*;
        match &self.kind {
            Bool(_) | Int(_) | Known(_) => false,
            Cell(_, indices) => indices.iter().any(|index| index.binds(local)),
            Lookup { arguments, .. } => arguments.iter().any(|(_, term)| term.binds(local)),
            Within(a, _) | Not(a) | Negate(a) | Abs(a) => a.binds(local),
            Implies(a, b)
            | Iff(a, b)
            | Compare(_, a, b)
            | Divide(a, b)
            | Modulo(a, b)
            | Power(a, b) => a.binds(local) || b.binds(local),
            Fold(_, items) | Select(items) | AllDifferent(items) | Table(items, _) => {
                items.binds(local)
            }
            Lex { left, right, .. } => left.binds(local) || right.binds(local),
        }
    }
}

/// `1` for `2 - 1`.
fn with_literals_added(expr: Expr) -> Expr {
    let ExprKind::Apply(Op::Fold(Fold::Sum), list) = &expr.kind else { return expr };
    let ExprKind::Matrix { entries, .. } = &list[0].kind else { return expr };
    let literal =
        |it: &Expr| if let ExprKind::Value(value) = &it.kind { value.as_int() } else { None };
    let total = entries.iter().try_fold(0i64, |total, entry| match &entry.kind {
        ExprKind::Apply(Op::Negate, inner) => total.checked_sub(literal(&inner[0])?),
        _ => total.checked_add(literal(entry)?),
    });
    total.filter(|_| expr.ty == Type::Int).map_or(expr.clone(), known::int)
}

/// Some of a variable's cells, as in `m[i, ..]`.
pub(crate) struct Slice<'t> {
    pub(crate) variable: VarId,
    /// For each dimension its index, or `None` for all of them.
    pub(crate) fixed: Vec<Option<&'t Term>>,
}

impl Items<Term> {
    /// Whether a loop inside binds the local afresh, as a copy of its own loop does.
    pub(crate) fn binds(&self, local: &Local) -> bool {
        match self {
            Items::One(term) => term.binds(local),
            Items::Each(parts) => parts.iter().any(|part| part.binds(local)),
            Items::For(pattern, _, inner) => {
                pattern.locals().contains(&local) || inner.binds(local)
            }
            Items::If(guard, inner) => guard.binds(local) || inner.binds(local),
        }
    }

    pub(crate) fn replaced(&self, local: &Local, value: &Expr) -> Self {
        let inside = |inner: &Self| inner.replaced(local, value);
        match self {
            Items::One(term) => Items::One(term.replaced(local, value)),
            Items::Each(parts) => Items::Each(parts.iter().map(inside).collect()),
            Items::For(pattern, source, inner) => Items::for_each(
                pattern.clone(),
                known::replace(source, local, value),
                inside(inner),
            ),
            Items::If(guard, inner) => inside(inner).when(guard.replaced(local, value)),
        }
    }

    /// The slice that the list is, if its loops just run over whole dimensions, in order.
    pub(crate) fn as_slice(&self, variables: &[Variable]) -> Option<Slice<'_>> {
        let (mut loops, mut rest) = (vec![], self);
        while let Items::For(Pattern::Bind(local), source, inner) = rest {
            loops.push((local, source));
            rest = inner;
        }
        let Items::One(cell) = rest else { return None };
        let TermKind::Cell(variable, indices) = &cell.kind else { return None };
        let mut waiting = loops.iter().peekable();
        let mut fixed = vec![];
        for (index, axis) in indices.iter().zip(&variables[variable.0].indices) {
            let spans = |(local, source): &&(&Local, &Expr)| {
                index.as_known().is_some_and(|it| known::is_same(&it, &known::local(local)))
                    && known::is_same(source, &known::set_of(&axis.shown))
            };
            let is_fixed = index.is_known() && loops.iter().all(|(it, _)| !index.mentions(it));
            match waiting.next_if(spans) {
                Some(_) => fixed.push(None),
                None if is_fixed && !axis.values.is_empty() => fixed.push(Some(index)),
                None => return None,
            }
        }
        (!loops.is_empty() && waiting.peek().is_none())
            .then_some(Slice { variable: *variable, fixed })
    }
}
