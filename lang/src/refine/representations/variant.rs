//! A variant is a tag and all of its fields. The inactive ones are pinned.

use std::sync::Arc;

use super::{Built, Fit, Representation, tuple};
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Cells, Law, Layout, Store};
use crate::refine::symmetry::Swap;
use crate::refine::view::{Form, View};
use crate::spec::{Comparison, Type};
use crate::value::Value;

pub(super) static VARIANT: Representation = Representation {
    name: "",
    lesson: "",
    example: "",
    fit: |shape| Ok(Fit { cells: 1, ..tuple::fit(shape)? }),
    build,
};

struct Variant {
    tag: Cells,
    fields: Vec<Arc<Store>>,
}

fn build(shape: &Shape, site: &Site) -> Built {
    let tag = site.named("Tag").labelled("tag(", ")").numbers(1, shape.parts.len().max(1) as i64);
    Ok(Arc::new(Variant { tag, fields: tuple::fields(shape, site)? }))
}

impl Layout for Variant {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        let fields = self.fields.iter().map(|field| field.view(cx, at)).collect();
        View::new(ty.clone(), Form::Variant { tag: self.tag.at(at, &[]), fields })
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let is_active =
            |number| cx.compare(Comparison::Equal, self.tag.at(at, &[]), terms::int(number));
        let laws = (1..)
            .zip(&self.fields)
            .flat_map(|(number, field)| field.laws_if(cx, at, is_active(number)));
        laws.chain([Law::new("domain", terms::truth(!self.fields.is_empty()))]).collect()
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        let fields = self.fields.iter().map(|field| field.key(cx, at, swap));
        Items::each([Items::One(self.tag.at(at, &[]))].into_iter().chain(fields))
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let active = (self.tag.read(assignment, at, &[]) - 1).max(0) as usize;
        Value::Variant(active, self.fields[active].decode(assignment, at).into())
    }
}
