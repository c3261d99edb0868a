//! Takes a constraint apart into its cases: one for each binding of its outer `forAll`s.
//!
//! All of it is said as Essence expressions, so the evaluator decides what a case is, and the
//! representation of a variable plays no part.

use essence_lang::control::Halt;
use essence_lang::eval::Evaluator;
use essence_lang::instance::Instance;
use essence_lang::print;
use essence_lang::source::Span;
use essence_lang::spec::{Clause, Comparison, Expr, ExprKind, Fold, Local, Op, Type};
use essence_lang::value::Value;
use itertools::Itertools;

enum Form<'e> {
    /// A `forAll`, or a condition in front of one.
    Each(Vec<Clause>, &'e Expr),
    /// A conjunction with a `forAll` in it.
    All(&'e [Expr]),
    Case,
}

fn form(constraint: &Expr) -> Form<'_> {
    let has_cases = |part| !matches!(form(part), Form::Case);
    match &constraint.kind {
        ExprKind::Apply(Op::Fold(Fold::And), list) => match &list[0].kind {
            ExprKind::Comprehension { body, clauses } => Form::Each(clauses.clone(), body),
            ExprKind::Matrix { entries, index: None } if entries.iter().any(has_cases) => {
                Form::All(entries)
            }
            _ => Form::Case,
        },
        ExprKind::Apply(Op::Implies, sides) if has_cases(&sides[1]) => {
            Form::Each(vec![Clause::Condition(sides[0].clone())], &sides[1])
        }
        _ => Form::Case,
    }
}

fn made(kind: ExprKind, ty: Type) -> Expr {
    Expr::new(kind, ty, Span::default())
}

fn apply<const N: usize>(op: Op, operands: [Expr; N], ty: Type) -> Expr {
    made(ExprKind::Apply(op, operands.into()), ty)
}

fn number(value: i64) -> Expr {
    made(ExprKind::Value(Value::Int(value)), Type::Int)
}

fn list_of(entry: Type) -> Type {
    Type::Matrix { index: Type::Int.into(), entry: entry.into() }
}

fn comprehension(body: Expr, clauses: Vec<Clause>) -> Expr {
    let ty = list_of(body.ty.clone());
    made(ExprKind::Comprehension { body, clauses }, ty)
}

/// How many cases of the constraints are false.
pub(super) fn count_broken<'e>(constraints: impl IntoIterator<Item = &'e Expr>) -> Expr {
    let entries = constraints.into_iter().map(|constraint| match form(constraint) {
        Form::Each(clauses, body) => broken_or(clauses, body, 1),
        Form::All(parts) => count_broken(parts),
        Form::Case => {
            apply(Op::ToInt, [apply(Op::Not, [constraint.clone()], Type::Bool)], Type::Int)
        }
    });
    match entries.exactly_one() {
        Ok(only) => only,
        Err(entries) => {
            let list = ExprKind::Matrix { entries: entries.collect(), index: None };
            apply(Op::Fold(Fold::Sum), [made(list, list_of(Type::Int))], Type::Int)
        }
    }
}

/// A `forAll` over something undefined is false, but has no cases to count.
fn broken_or(clauses: Vec<Clause>, body: &Expr, if_undefined: i64) -> Expr {
    let sum = apply(Op::Fold(Fold::Sum), [comprehension(count_broken([body]), clauses)], Type::Int);
    apply(Op::CatchUndef, [sum, number(if_undefined)], Type::Int)
}

/// The names that the clauses run through, and a tuple of them.
fn bound_by(clauses: &[Clause]) -> (Vec<&Local>, Expr) {
    let generators = clauses.iter().filter(|clause| matches!(clause, Clause::Generator(..)));
    let locals = generators.filter_map(Clause::pattern).flat_map(|it| it.locals()).collect_vec();
    let fields = locals.iter().map(|it| made(ExprKind::Local((*it).clone()), it.ty.clone()));
    let ty = Type::Tuple(locals.iter().map(|local| local.ty.clone()).collect());
    let tuple = made(ExprKind::Apply(Op::MakeTuple, fields.collect()), ty);
    (locals, tuple)
}

/// Each binding of the clauses, as a tuple and as a text such as `p = ann, d = 3`.
fn bindings(
    clauses: &[Clause],
    instance: &Instance,
    evaluator: &mut Evaluator,
) -> Result<Vec<(Value, String)>, Halt> {
    let (locals, tuple) = bound_by(clauses);
    let all = evaluator.value(&comprehension(tuple, clauses.to_vec()))?;
    let described = |tuple: &Value| {
        let mut named = locals.iter().zip(tuple.items()).map(|(local, value)| {
            format!(
                "{} = {}",
                local.name,
                print::shortened(print::value(instance, value, &local.ty))
            )
        });
        (tuple.clone(), named.join(", "))
    };
    Ok(all.iter().flat_map(Value::items).map(described).collect())
}

/// The cases that [`count_broken`] counts under `outer`, each by its place and binding.
pub(super) fn list_broken(
    constraint: &Expr,
    outer: &[Clause],
    instance: &Instance,
    evaluator: &mut Evaluator,
) -> Result<Vec<(Span, String)>, Halt> {
    let provided = |condition| [outer, &[Clause::Condition(condition)]].concat();
    let not = |condition| apply(Op::Not, [condition], Type::Bool);
    let mut found = vec![];
    let is_broken = match form(constraint) {
        Form::Case => not(constraint.clone()),
        Form::All(parts) => {
            let lists = parts.iter().map(|part| list_broken(part, outer, instance, evaluator));
            return lists.flatten_ok().collect();
        }
        Form::Each(clauses, body) => {
            let count = broken_or(clauses.clone(), body, -1);
            let is =
                |comparison| apply(Op::Compare(comparison), [count.clone(), number(0)], Type::Bool);
            found = list_broken(
                body,
                &[provided(is(Comparison::Greater)), clauses].concat(),
                instance,
                evaluator,
            )?;
            is(Comparison::Less)
        }
    };
    let own = bindings(&provided(is_broken), instance, evaluator)?;
    found.extend(own.into_iter().map(|(_, text)| (constraint.span, text)));
    Ok(found)
}

/// The constraint without its cases at `place` that have these bindings. Where the bindings cannot
/// be told apart, as when a decision says which there are, all its cases at that place go.
pub(super) fn without(
    constraint: &Expr,
    (place, dropped): (Span, &[String]),
    outer: &[Clause],
    instance: &Instance,
    evaluator: &mut Evaluator,
) -> Result<Expr, Halt> {
    if !constraint.span.contains(place) && !place.contains(constraint.span) {
        return Ok(constraint.clone());
    }
    let mut inner = |part, clauses: &[Clause]| {
        without(part, (place, dropped), &[outer, clauses].concat(), instance, evaluator)
    };
    let every = |list| ExprKind::Apply(Op::Fold(Fold::And), vec![list]);
    let kind = match (form(constraint), &constraint.kind) {
        (Form::Each(_, body), ExprKind::Apply(Op::Implies, sides)) => {
            ExprKind::Apply(Op::Implies, vec![sides[0].clone(), inner(body, &[])?])
        }
        (Form::Each(clauses, body), _) => every(comprehension(inner(body, &clauses)?, clauses)),
        (Form::All(parts), _) => {
            let entries = parts.iter().map(|part| inner(part, &[])).try_collect()?;
            every(made(ExprKind::Matrix { entries, index: None }, list_of(Type::Bool)))
        }
        (Form::Case, _) => {
            let is_decided =
                |it: &Clause| it.expr().any(&mut |it| matches!(it.kind, ExprKind::Decision(_)));
            let all = if outer.iter().any(is_decided) {
                vec![]
            } else {
                bindings(outer, instance, evaluator)?
            };
            let gone =
                Value::set(all.into_iter().filter(|it| dropped.contains(&it.1)).map(|it| it.0));
            if gone.items().is_empty() {
                ExprKind::Value(Value::Bool(true))
            } else {
                let tuple = bound_by(outer).1;
                let gone = made(ExprKind::Value(gone), Type::Set(tuple.ty.clone().into()));
                let stays = apply(Op::Not, [apply(Op::In, [tuple, gone], Type::Bool)], Type::Bool);
                every(comprehension(constraint.clone(), vec![Clause::Condition(stays)]))
            }
        }
    };
    Ok(Expr::new(kind, Type::Bool, constraint.span))
}
