//! Writes binders. Essence' quantifies over integers only, so a binder over anything
//! else ranges over the numbers of its values.

use itertools::Itertools;

use super::domains::{MOST_MEMBERS_IN_A_COMMENT, as_domain};
use super::lists::{List, LoopHead};
use super::phrase::Phrase;
use super::writer::{Dialect, Writer};
use crate::control::Halt;
use crate::print::{self, Printed};
use crate::refine::build::known;
use crate::spec::{
    Comparison, DomainExpr, DomainKind, Expr, ExprKind, Fold, Local, Op, Pattern, Type,
};
use crate::value::{IntSet, Value};

const MOST_UNROLLED: usize = 12;

pub(super) struct Binder {
    /// Empty if it stands for a term.
    pub(super) name: String,
    pub(super) pattern: Pattern,
    /// The integer that says which value the pattern has.
    pub(super) handle: Phrase,
    /// The values that handles 1, 2, ... stand for, in ascending order. `None` for a scalar.
    pub(super) numbered: Option<Vec<Value>>,
    pub(super) ty: Type,
}

impl Binder {
    pub(super) fn value(&self, handle: i64) -> Value {
        match &self.numbered {
            Some(values) => values[handle as usize - 1].clone(),
            None => Value::scalar(handle, &self.ty),
        }
    }
}

/// What a binder ranges over.
struct Traversal {
    domain: String,
    values: IntSet,
    numbered: Option<Vec<Value>>,
    /// Which of the values are in the source, if that depends on outer binders.
    guard: Option<Phrase>,
}

type Inside<'f, 'a> = dyn FnMut(&mut Writer<'a>) -> Result<List, Halt> + 'f;

impl<'a> Writer<'a> {
    pub(super) fn for_each(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        inside: &mut Inside<'_, 'a>,
    ) -> Result<List, Halt> {
        let (depth, printer) = (self.binders.len(), self.printer.clone());
        let list = match self.dialect {
            Dialect::Strict => self.strict_loop(pattern, source, inside),
            Dialect::AsWritten => self.written_loop(pattern, source, inside),
        };
        self.binders.truncate(depth);
        self.printer = printer;
        list
    }

    /// Makes `local` mean `phrase` until the binders are cut back.
    pub(super) fn stand_for(&mut self, local: &Local, phrase: Phrase) {
        let (pattern, ty) = (Pattern::Bind(local.clone()), local.ty.clone());
        self.binders.push(Binder {
            name: String::new(),
            pattern,
            handle: phrase,
            numbered: None,
            ty,
        });
    }

    fn written_loop(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        inside: &mut Inside<'_, 'a>,
    ) -> Result<List, Halt> {
        for local in pattern.locals() {
            let name = self.bound_name(&local.name);
            self.open(
                name,
                &Pattern::Bind(local.clone()),
                local.ty.clone(),
                IntSet::default(),
                None,
            );
        }
        let name = self.printer.pattern(pattern);
        let after_name = |head: String| head[name.len() + 1..].to_string();
        let quantified = after_name(self.printer.binder(pattern, source));
        let generated = after_name(self.printer.generator(pattern, source));
        Ok(List::For(
            LoopHead { name, quantified, generated, visits: (1, u64::MAX) },
            Box::new(inside(self)?),
        ))
    }

    fn strict_loop(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        inside: &mut Inside<'_, 'a>,
    ) -> Result<List, Halt> {
        let is_closed = self.binders_of(source).is_empty();
        if let (Pattern::Tuple(names), Some(domain)) = (pattern, as_domain(source))
            && let DomainKind::Compound { parts, .. } = &*self.instance.spec.opened(&domain).kind
            && is_closed
        {
            return self.nested_loops(names, &parts.clone(), inside);
        }
        let wanted = pattern.locals().iter().map(|local| &*local.name).join("_");
        let wanted = if wanted.is_empty() { "each".into() } else { wanted };
        let (name, ty) = (self.bound_name(&wanted), source.ty.member().unwrap_or(Type::Any));
        let Traversal { domain, values, numbered, guard } = match ty.is_scalar() {
            true => self.scalar_range(source, &name, &wanted)?,
            false => self.numbered_range(source, &name, &wanted)?,
        };
        if values.is_empty() {
            return Ok(List::Each(vec![]));
        }
        let head = LoopHead::over(
            name.clone(),
            &domain,
            (if is_closed { values.len() } else { 0 }, values.len()),
        );
        self.open(name, pattern, ty, values, numbered);
        let guarded = guard
            .into_iter()
            .fold(inside(self)?, |inner, guard| List::Where(guard, Box::new(inner)));
        Ok(List::For(head, Box::new(guarded)))
    }

    fn scalar_range(&mut self, source: &Expr, name: &str, stem: &str) -> Result<Traversal, Halt> {
        let (domain, values, guard) = if self.binders_of(source).is_empty() {
            let values = self.evaluator.int_set(source)?.unwrap_or_default();
            (self.closed_domain(source, stem, &values)?, values, None)
        } else if let Some((domain, values)) =
            as_domain(source).map(|shown| self.ranges(&shown)).transpose()?.flatten()
        {
            (domain, values, None)
        } else {
            let values = self.every_scalar(source)?;
            let guard = self.membership(Phrase::name(name, values.clone()), source)?;
            (self.familiar_domain(stem, &values), values, Some(guard))
        };
        Ok(Traversal { domain, values, numbered: None, guard })
    }

    fn numbered_range(&mut self, source: &Expr, name: &str, stem: &str) -> Result<Traversal, Halt> {
        let (sets, is_closed) =
            (self.members_by_binding(source)?, self.binders_of(source).is_empty());
        let universe = sets.iter().flatten().sorted().dedup().cloned().collect_vec();
        let values = IntSet::range(1, universe.len() as i64);
        let comment =
            self.numbering(source, &universe, &source.ty.member().unwrap_or(Type::Any), is_closed);
        let handle = Phrase::name(name, values.clone());
        let guard = (!is_closed)
            .then(|| self.numbered_membership(handle, &universe, source, &sets))
            .transpose()?;
        Ok(Traversal {
            domain: self.name_domain(source, stem, &values, comment),
            values,
            numbered: Some(universe),
            guard,
        })
    }

    /// A loop over a literal such as `{(i, j), (j, k)}`, one member after another, each unless it
    /// repeats an earlier one. That saves a matrix over all of `i`, `j` and `k`, but does not keep
    /// the members in order. `None` for any other loop.
    pub(super) fn unrolled(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        inside: &mut Inside<'_, 'a>,
    ) -> Result<Option<List>, Halt> {
        let ExprKind::Apply(Op::MakeSet, members) = &source.kind else { return Ok(None) };
        let is_plain = |member: &Expr| !member.ty.is_scalar() && !known::may_be_undefined(member);
        if self.dialect == Dialect::AsWritten
            || members.len() > MOST_UNROLLED
            || self.meanings.len() > 1
            || !members.iter().all(is_plain)
        {
            return Ok(None);
        }
        let mut parts = vec![];
        for (position, member) in members.iter().enumerate() {
            let differs = |earlier: &Expr| {
                known::compare(Comparison::NotEqual, earlier.clone(), member.clone())
            };
            let is_new = members[..position]
                .iter()
                .map(|earlier| self.known(&differs(earlier)))
                .try_collect()?;
            self.meanings.push((pattern.clone(), member.clone()));
            let inner = inside(self);
            self.meanings.pop();
            parts.push(if position == 0 {
                inner?
            } else {
                List::Where(Phrase::chain(Fold::And, is_new), Box::new(inner?))
            });
        }
        Ok(Some(List::Each(parts)))
    }

    /// `expr`, with the members of unrolled loops in place of their names.
    pub(super) fn resolved(&self, expr: &Expr) -> Expr {
        self.meanings
            .iter()
            .fold(expr.clone(), |expr, (pattern, member)| substituted(expr, pattern, member))
    }

    fn nested_loops(
        &mut self,
        names: &[Pattern],
        parts: &[DomainExpr],
        inside: &mut Inside<'_, 'a>,
    ) -> Result<List, Halt> {
        let (Some((name, names)), Some((part, parts))) = (names.split_first(), parts.split_first())
        else {
            return inside(self);
        };
        let source = known::set_of(part);
        self.for_each(name, &source, &mut |this| this.nested_loops(names, parts, inside))
    }

    fn open(
        &mut self,
        name: String,
        pattern: &Pattern,
        ty: Type,
        values: IntSet,
        numbered: Option<Vec<Value>>,
    ) {
        if let Pattern::Bind(local) = pattern {
            self.printer.rename(local, Printed::atom(&*name));
        }
        let handle = Phrase::name(&name, values);
        self.binders.push(Binder { name, pattern: pattern.clone(), handle, numbered, ty });
    }

    fn numbering(&self, source: &Expr, members: &[Value], ty: &Type, is_closed: bool) -> String {
        let shown = members.iter().take(MOST_MEMBERS_IN_A_COMMENT).enumerate();
        let mut shown = shown
            .map(|(i, member)| format!("{} is {}", i + 1, print::value(self.instance, member, ty)));
        let source = print::shortened(self.printer.expr(source).text);
        let which = if is_closed { "members" } else { "possible members" };
        format!("The {which} of {source}, numbered: {}", print::shortened(shown.join(", ")))
    }
}

fn substituted(expr: Expr, pattern: &Pattern, value: &Expr) -> Expr {
    match pattern {
        Pattern::Bind(local) => expr.replacing(local, value),
        Pattern::Tuple(parts) => parts.iter().zip(value.ty.parts()).enumerate().fold(
            expr,
            |expr, (number, (part, ty))| {
                substituted(expr, part, &known::apply(Op::Field(number), [value.clone()], ty))
            },
        ),
        _ => expr,
    }
}
