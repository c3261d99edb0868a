//! What a term does with a local: depends on it, binds it, or only counts off cells with it.

use super::known;
use crate::model::{Items, Term, TermKind, VarId, Variable};
use crate::spec::{Expr, ExprKind, Fold, Local, Op, Pattern, Type};

/// What a walk through a term looks for.
#[derive(Clone, Copy)]
enum Sought<'l> {
    Use(&'l Local),
    /// A loop that binds it.
    Binding(&'l Local),
}

impl Sought<'_> {
    fn is_in(self, expr: &Expr) -> bool {
        matches!(self, Sought::Use(local) if expr.free_locals().iter().any(|it| it.id == local.id))
    }
}

impl Items<Term> {
    fn has(&self, sought: Sought) -> bool {
        match self {
            Items::One(term) => term.has(sought),
            Items::Each(parts) => parts.iter().any(|part| part.has(sought)),
            Items::For(pattern, source, inner) => {
                matches!(sought, Sought::Binding(local) if pattern.locals().contains(&local))
                    || sought.is_in(source)
                    || inner.has(sought)
            }
            Items::If(guard, inner) => guard.has(sought) || inner.has(sought),
        }
    }

    pub(crate) fn mentions(&self, local: &Local) -> bool {
        self.has(Sought::Use(local))
    }

    /// Whether a loop inside binds the local afresh, as a copy of its own loop does.
    pub(crate) fn binds(&self, local: &Local) -> bool {
        self.has(Sought::Binding(local))
    }
}

impl Term {
    fn has(&self, sought: Sought) -> bool {
        use TermKind::*;
        match &self.kind {
            Bool(_) | Int(_) => false,
            Known(expr) => sought.is_in(expr),
            Cell(_, indices) => indices.iter().any(|index| index.has(sought)),
            Lookup { arguments, table } => {
                sought.is_in(table) || arguments.iter().any(|(_, term)| term.has(sought))
            }
            Within(term, set) => term.has(sought) || sought.is_in(set),
            Not(a) | Negate(a) | Abs(a) => a.has(sought),
            Implies(a, b)
            | Iff(a, b)
            | Compare(_, a, b)
            | Divide(a, b)
            | Modulo(a, b)
            | Power(a, b) => a.has(sought) || b.has(sought),
            Fold(_, items) | Select(items) | AllDifferent(items) => items.has(sought),
            Table(items, rows) => items.has(sought) || sought.is_in(rows),
            Lex { left, right, .. } => left.has(sought) || right.has(sought),
        }
    }

    fn mentions(&self, local: &Local) -> bool {
        self.has(Sought::Use(local))
    }

    /// The term with a known value in place of a local.
    fn replaced(&self, local: &Local, value: &Expr) -> Term {
        use TermKind::*;
        let (term, expr) =
            (|it: &Term| it.replaced(local, value), |it: &Expr| it.replacing(local, value));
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
    pub(crate) fn replaced(&self, local: &Local, value: &Expr) -> Self {
        let inside = |inner: &Self| inner.replaced(local, value);
        match self {
            Items::One(term) => Items::One(term.replaced(local, value)),
            Items::Each(parts) => Items::Each(parts.iter().map(inside).collect()),
            Items::For(pattern, source, inner) => {
                Items::for_each(pattern.clone(), source.replacing(local, value), inside(inner))
            }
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
