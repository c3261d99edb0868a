//! A Boolean, integer, enum or unnamed value is one cell.

use std::sync::Arc;

use super::{Built, Fit, Representation};
use crate::model::{Axis, Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Cells, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::view::View;
use crate::spec::Type;
use crate::value::{IntSet, Value};

pub(super) static SCALAR: Representation =
    Representation { name: "", lesson: "", example: "", fit: |_| Ok(Fit::cells(1)), build };

struct Scalar {
    cells: Cells,
    /// What the domain allows, if the variable had to be given more.
    allowed: Option<IntSet>,
}

fn build(shape: &Shape, site: &Site) -> Built {
    let values = shape.domain.scalars().cloned().unwrap_or_default();
    let (cells, is_wider) = match shape.ty() {
        Type::Bool => (site.flags(), values.len() < 2),
        _ if values.is_empty() => (site.numbers(0, 0), true),
        _ => (site.variable(Axis { values: values.clone(), shown: shape.written.clone() }), false),
    };
    Ok(Arc::new(Scalar { cells, allowed: is_wider.then_some(values) }))
}

impl Layout for Scalar {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        View::scalar(ty, self.cells.at(at, &[]))
    }

    fn laws(self: Arc<Self>, _: &Context, at: &[Term]) -> Vec<Law> {
        let is_allowed = |allowed: &IntSet| {
            terms::or(
                allowed
                    .iter()
                    .map(|value| terms::equal(self.cells.at(at, &[]), terms::truth(value != 0))),
            )
        };
        self.allowed.iter().map(|allowed| Law::new("domain", is_allowed(allowed))).collect()
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        let cell =
            View::scalar(&cx.variables[self.cells.id.0].domain.shown.ty, self.cells.at(at, &[]));
        Items::One(swap.map_or(cell.term(), |swap| swap.view(cx, &cell).term()))
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let number = self.cells.read(assignment, at, &[]);
        if self.cells.is_bool { Value::Bool(number != 0) } else { Value::Int(number) }
    }
}
