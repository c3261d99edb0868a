//! A matrix gives its index to every variable of its entries.

use std::sync::Arc;

use super::{Built, Fit, Representation};
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Law, Layout, Store, joined};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, View};
use crate::spec::Type;
use crate::value::Value;

pub(super) static MATRIX: Representation = Representation {
    name: "",
    lesson: "",
    example: "",
    fit: |shape| Ok(Fit::default().and(shape.parts[0].count(), "", shape.parts[1].clone())),
    build,
};

struct Matrix {
    index: Arc<Universe>,
    entry: Arc<Store>,
}

fn build(shape: &Shape, site: &Site) -> Built {
    let index = site.universe(&shape.parts[0])?;
    Ok(Arc::new(Matrix { entry: site.over("[", &index, "]").inner(0)?, index }))
}

impl Layout for Matrix {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let (listed, prefix, at, size) = (self.clone(), at.to_vec(), at.to_vec(), self.index.len());
        Collection::matrix(move |cx, _| {
            listed
                .index
                .each(cx, None)
                .map(|(index, inner)| (index, listed.entry.view(cx, &joined(&prefix, &inner))))
        })
        .applying(move |cx, index| {
            let (inner, inside) = self.index.locate(cx, index);
            self.entry.view(cx, &joined(&at, &inner)).provided(inside)
        })
        .sized(move |_| terms::int(size))
        .view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        Law::for_all(self.index.indices(cx, None), |inner| self.entry.laws(cx, &joined(at, inner)))
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.index.indices(cx, swap).flat_map(|inner| self.entry.key(cx, &joined(at, &inner), swap))
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let index = self.index.axes().remove(0).values;
        let entries = index
            .iter()
            .map(|inner| self.entry.decode(assignment, &joined(at, &[inner])))
            .collect();
        Value::matrix(index, entries)
    }
}
