//! Makes a model again with only the slots or parts that a good enough solution can fill.
//!
//! A partition of 1,000 items has room for 1,000 parts. If its parts are minimised and a solution
//! with 400 is known, the other 600 would only cost clauses.

use std::sync::Arc;

use super::build::known;
use super::context::Context;
use super::expression::{self, Locals};
use super::refine;
use crate::control::{Control, Halt};
use crate::instance::{Binding, Instance};
use crate::model::Model;
use crate::spec::{
    Attribute, AttributeKind, DeclId, DeclarationKind, Direction, DomainKind, Expr, ExprKind, Fold,
    Op, Type,
};
use crate::value::{Bounds, Domain, IntSet};

/// The cost is at least `rest` plus `price` for each member of the variable.
struct Charge {
    variable: DeclId,
    price: i128,
    rest: i128,
}

fn range(cx: &Context, expr: &Expr) -> Option<IntSet> {
    cx.range(&expression::refine(cx, &Locals::default(), expr).view.term())
}

/// The variable whose members or parts this counts.
fn counted(cx: &Context, expr: &Expr) -> Option<DeclId> {
    let ExprKind::Apply(Op::Size, operands) = &expr.kind else { return None };
    let whole = match (&operands[0].kind, &operands[0].ty) {
        (ExprKind::Apply(Op::ToSet, inner), _) if matches!(inner[0].ty, Type::Partition(_)) => {
            &inner[0]
        }
        (_, Type::Partition(_)) => return None,
        _ => &operands[0],
    };
    let ExprKind::Decision(id) = whole.kind else { return None };
    matches!(cx.instance.spec.declaration(id).kind, DeclarationKind::Find(_)).then_some(id)
}

fn charge(cx: &Context, cost: &Expr) -> Option<Charge> {
    let listed = |list: &Expr| match &list.kind {
        ExprKind::Matrix { entries, .. } => Some(entries.clone()),
        _ => None,
    };
    let (fold, operands) = match &cost.kind {
        ExprKind::Apply(Op::Fold(fold @ (Fold::Sum | Fold::Product)), list) => {
            (*fold, listed(&list[0])?)
        }
        // The first of several costs is what a bound is on.
        ExprKind::Apply(Op::MakeTuple, costs) | ExprKind::Matrix { entries: costs, .. } => {
            return charge(cx, costs.first()?);
        }
        _ => return counted(cx, cost).map(|variable| Charge { variable, price: 1, rest: 0 }),
    };
    let (position, own) =
        operands.iter().enumerate().find_map(|(at, it)| Some((at, charge(cx, it)?)))?;
    let mut others = operands.iter().enumerate().filter(|it| it.0 != position);
    others.try_fold(own, |Charge { variable, price, rest }, (_, other)| {
        let values = range(cx, other)?;
        let least = i128::from(values.first()?);
        let (price, rest) = match fold {
            Fold::Sum => (price, rest.checked_add(least)?),
            _ if least > 0 && values.len() == 1 => {
                (price.checked_mul(least)?, rest.checked_mul(least)?)
            }
            _ => return None,
        };
        Some(Charge { variable, price, rest })
    })
}

fn sizes(domain: &mut Domain) -> Option<(&mut Bounds, AttributeKind)> {
    match domain {
        _ if domain.is_tree() => None,
        Domain::Set { size, .. }
        | Domain::MSet { size, .. }
        | Domain::Sequence { size, .. }
        | Domain::Function { size, .. }
        | Domain::Relation { size, .. } => Some((size, AttributeKind::MaxSize)),
        Domain::Partition { parts, .. } => Some((parts, AttributeKind::MaxNumParts)),
        _ => None,
    }
}

impl Model {
    fn charge(&self, control: &Control) -> Option<Charge> {
        let objective = self.instance.spec.objective.as_ref()?;
        (objective.direction == Direction::Minimising && !self.has_hidden_variables())
            .then_some(())?;
        let cx = Context::new(&self.instance, &self.variables, self.refinement(), &[], control);
        cx.finish(charge(&cx, &objective.expr)).ok()?
    }

    /// Whether the objective charges for each member or part of some variable, so that
    /// [`Model::with_room_for`] may give a smaller model.
    pub fn charges_for_room(&self, control: &Control) -> bool {
        self.charge(control).is_some()
    }

    /// A model that has every solution whose objective, or the first part of it, is at most `cost`.
    /// It may lack any other. There must be such a solution.
    pub fn with_room_for(&self, cost: i64, control: &Control) -> Result<Model, Halt> {
        let mut instance = Instance::clone(&self.instance);
        let Some(Charge { variable, price, rest }) = self.charge(control) else {
            return Ok(self.clone());
        };
        if let Binding::Domain(Some(domain)) = &mut instance.bindings[variable.0]
            && let Some((sizes, kind)) = sizes(domain)
            && let Some((_, written)) = self.instance.spec.finds().find(|it| it.0 == variable)
            && let mut written = self.instance.spec.opened(written).clone()
            && let DomainKind::Compound { attributes, .. } = Arc::make_mut(&mut written.kind)
        {
            let most = i128::from(cost).saturating_sub(rest) / price;
            sizes.max = most.clamp(0, sizes.max.max(0).into()) as i64;
            // The bound only makes room. It is the attribute that is made to hold.
            let (value, span) = (Some(known::int(sizes.max)), written.span);
            attributes.push(Attribute { kind, value, span });
            Arc::make_mut(&mut instance.spec).declarations[variable.0].kind =
                DeclarationKind::Find(written);
        }
        let smaller = refine(&Arc::new(instance), &self.choice(), control)?;
        Ok(Model { instance: self.instance.clone(), ..smaller })
    }
}
