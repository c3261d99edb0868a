//! A tuple or record is its fields, side by side.

use std::sync::Arc;

use super::{Built, Fit, Representation};
use crate::control::Halt;
use crate::model::{Items, Term};
use crate::refine::context::Context;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Law, Layout, Store};
use crate::refine::symmetry::Swap;
use crate::refine::view::View;
use crate::spec::Type;
use crate::value::Value;

pub(super) static TUPLE: Representation =
    Representation { name: "", lesson: "", example: "", fit, build };

struct Tuple(Vec<Arc<Store>>);

fn field_names(shape: &Shape) -> Vec<String> {
    match shape.ty() {
        Type::Record(fields) | Type::Variant(fields) => {
            fields.iter().map(|field| field.name.to_string()).collect()
        }
        _ => (1..=shape.parts.len()).map(|number| number.to_string()).collect(),
    }
}

pub(super) fn fit(shape: &Shape) -> Result<Fit, String> {
    let fields = field_names(shape).into_iter().zip(shape.parts.iter().cloned());
    Ok(fields.fold(Fit::default(), |fit, (name, field)| fit.and(1, &name, field)))
}

pub(super) fn fields(shape: &Shape, site: &Site) -> Result<Vec<Arc<Store>>, Halt> {
    let field = |(number, name): (usize, String)| {
        site.named(&name).labelled("", &format!("[{name}]")).inner(number)
    };
    field_names(shape).into_iter().enumerate().map(field).collect()
}

fn build(shape: &Shape, site: &Site) -> Built {
    Ok(Arc::new(Tuple(fields(shape, site)?)))
}

impl Layout for Tuple {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        View::tuple(ty.clone(), self.0.iter().map(|field| field.view(cx, at)))
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        self.0.iter().flat_map(|field| field.laws(cx, at)).collect()
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        Items::each(self.0.iter().map(|field| field.key(cx, at, swap)))
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        Value::tuple(self.0.iter().map(|field| field.decode(assignment, at)))
    }
}
