//! Breaks the symmetry of unnamed types.
//!
//! Of all the renamings of a solution, one has the least key. Its key is no later than what any
//! swap of two neighbouring members makes of it, so requiring that keeps a solution of each class.

mod fairness;

use super::build::{known, terms};
use super::context::Context;
use super::view::{Form, View};
use crate::control::{Control, Halt};
use crate::instance::{Binding, Instance};
use crate::model::{Axis, Constraint, Items, Model, Purpose, Variable};
use crate::spec::{Comparison, DeclId, Expr, Fold, Op, Type};
use crate::value::IntSet;
use fairness::{is_fair, mentions};

/// The most comparisons of cells to spend on one type.
const COMPARISON_LIMIT: u64 = 400_000;
/// The most rows, in all the tables that say what a swap makes of a cell that holds a member.
const ROW_LIMIT: u64 = 1_000_000;

/// Exchanges one member of an unnamed type with the next.
pub(super) struct Swap {
    ty: Type,
    first: Expr,
}

impl Swap {
    /// What becomes of a known value, or of a scalar.
    pub(super) fn view(&self, cx: &Context, value: &View) -> View {
        match &value.form {
            _ if !mentions(&value.ty, &self.ty) => value.clone(),
            Form::Tuple(fields) => {
                View::tuple(value.ty.clone(), fields.iter().map(|field| self.view(cx, field)))
            }
            Form::Known(expr) if value.ty == self.ty => View::known(self.scalar(expr)),
            Form::Known(expr) => {
                let cycle = known::list(vec![self.first.clone(), self.second()]);
                let permutation = known::apply(
                    Op::MakePermutation,
                    [cycle],
                    Type::Permutation(self.ty.clone().into()),
                );
                View::known(known::apply(
                    Op::Transform,
                    [permutation, expr.clone()],
                    value.ty.clone(),
                ))
            }
            _ => {
                let values =
                    known::domain_of(&self.ty, &cx.range(&value.term()).unwrap_or_default());
                let local = cx.local("k", &known::set_of(&values));
                let table = self.scalar(&known::local(&local));
                View::new(
                    value.ty.clone(),
                    Form::Looked { arguments: vec![(local, value.term())], table },
                )
            }
        }
    }

    fn second(&self) -> Expr {
        known::fold(Fold::Sum, vec![self.first.clone(), known::int(1)], self.ty.clone())
    }

    fn scalar(&self, value: &Expr) -> Expr {
        let is = |other| {
            known::apply(
                Op::ToInt,
                [known::compare(Comparison::Equal, value.clone(), other)],
                Type::Int,
            )
        };
        let down = known::apply(Op::Negate, [is(self.second())], Type::Int);
        known::fold(Fold::Sum, vec![value.clone(), is(self.first.clone()), down], self.ty.clone())
    }
}

/// Each unnamed type with its declaration and size.
fn unnamed_types(instance: &Instance) -> impl Iterator<Item = (DeclId, &Type, i64)> {
    instance.spec.declarations.iter().enumerate().filter_map(|(number, declared)| {
        match instance.binding(DeclId(number)) {
            Binding::Unnamed { size } => Some((DeclId(number), &declared.ty, *size)),
            _ => None,
        }
    })
}

/// How many swaps to write out for a type of `size` members that these variables involve.
fn affordable_swaps<'m>(
    variables: impl Iterator<Item = &'m Variable>,
    ty: &Type,
    size: i64,
) -> i64 {
    let (mut cells, mut rows) = (0u64, 0u64);
    for variable in variables {
        let (count, Axis { values, shown }) = (variable.cell_count() as u64, &variable.domain);
        // A `dummy` slot is an integer: a member, or the one value past them.
        let is_dummy = shown.ty == Type::Int && *values == IntSet::range(1, size + 1);
        cells += count;
        if shown.ty == *ty || is_dummy {
            rows = rows.saturating_add(count.saturating_mul(values.len()));
        }
    }
    let most = COMPARISON_LIMIT.checked_div(cells).unwrap_or(0).min(ROW_LIMIT / rows.max(1));
    (size - 1).min(most as i64)
}

pub(super) fn add_breaking(model: &mut Model, control: &Control) -> Result<(), Halt> {
    let cx = Context::new(&model.instance, &model.variables, model.refinement(), &[], control);
    let mut added = vec![];
    for (id, ty, size) in
        unnamed_types(&model.instance).filter(|(_, ty, _)| is_fair(&model.instance.spec, &[], ty))
    {
        let stores: Vec<_> = model
            .refinement()
            .stores
            .iter()
            .filter(|(owner, _)| !model.is_hidden(*owner))
            .map(|(_, store)| store)
            .filter(|store| mentions(store.shape.ty(), ty))
            .collect();
        let variables = stores.iter().flat_map(|store| &model.variables[store.variables.clone()]);
        let swaps = affordable_swaps(variables, ty, size);
        if swaps < 1 {
            continue;
        }
        let key =
            |swap: Option<&Swap>| Items::each(stores.iter().map(|store| store.key(&cx, &[], swap)));
        let firsts = known::set_of(&known::between(known::scalar(ty, 1), known::scalar(ty, swaps)));
        let least = cx
            .each("swap", &firsts)
            .map(|first| terms::lex(false, key(None), key(Some(&Swap { ty: ty.clone(), first }))));
        let span = model.instance.spec.declaration(id).span;
        added.push(Constraint {
            term: terms::all(least),
            purpose: Purpose::Symmetry,
            span,
            rule: "no swap makes it smaller",
        });
    }
    cx.finish(())?;
    drop(cx);
    model.constraints.extend(added);
    Ok(())
}

/// Whether the model's symmetry breaking is still sound for a larger spec, with `extra` constraints.
pub(super) fn survives(model: &Model, instance: &Instance, extra: &[Expr]) -> bool {
    let is_broken = |id| {
        let span = model.instance.spec.declaration(id).span;
        model
            .constraints
            .iter()
            .any(|constraint| constraint.purpose == Purpose::Symmetry && constraint.span == span)
    };
    unnamed_types(&model.instance)
        .all(|(id, ty, _)| !is_broken(id) || is_fair(&instance.spec, extra, ty))
}
