//! A permutation as the image of each point.

use std::sync::Arc;

use super::function_table::Table;
use super::{Fit, Representation};
use crate::model::{Items, Term};
use crate::refine::context::Context;
use crate::refine::operators::{self, attributes, functions, permutations};
use crate::refine::shape::Shape;
use crate::refine::store::{Assignment, Law, Layout};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, View};
use crate::spec::{AttributeKind, Type};
use crate::value::Value;

pub(super) static IMAGES: Representation = Representation {
    name: "images",
    lesson: "One entry for each point holds its image, and the entries all differ. A point that \
             does not move is its own image.",
    example: "permutation((1, 3)) of int(1..3) is [3, 2, 1].",
    fit,
    build: |shape, site| {
        let forwards =
            Arc::new(Table::new(&site.named("Images"), site.universe(&shape.parts[0])?, true, 0)?);
        Ok(Arc::new(Images { forwards, backwards: None }))
    },
};

pub(super) struct Images {
    pub(super) forwards: Arc<Table>,
    pub(super) backwards: Option<Arc<Table>>,
}

pub(super) fn fit(shape: &Shape) -> Result<Fit, String> {
    Ok(Fit::default().and(Universe::size(&shape.parts[0])?, "image", shape.parts[0].clone()))
}

fn as_function(cx: &Context, table: &Arc<Table>, at: &[Term]) -> View {
    let point = Arc::new(table.arguments.ty());
    table.clone().view(cx, &Type::Function(point.clone(), point), at)
}

fn as_permutation(cx: &Context, table: &Arc<Table>, at: &[Term]) -> Collection {
    let (function, point) = (as_function(cx, table, at), table.arguments.ty());
    permutations::moving(table.arguments.view(&Type::set_of(point.clone())), move |cx, from| {
        operators::catch(cx, &point, functions::image(cx, &function, from), from.clone().into())
            .view
    })
}

impl Layout for Images {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        let inverse = self.backwards.as_ref().map(|table| as_permutation(cx, table, at).view(ty));
        Collection { inverse, ..as_permutation(cx, &self.forwards, at) }.view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let mut laws = vec![];
        for table in [&self.forwards].into_iter().chain(&self.backwards) {
            laws.extend(table.clone().laws(cx, at));
            let differ = attributes::has(
                cx,
                AttributeKind::Injective,
                &as_function(cx, table, at),
                None,
                None,
            );
            laws.push(
                Law::new("images differ", differ)
                    .because("A table with two equal images would be no permutation."),
            );
        }
        if let Some(backwards) = &self.backwards {
            let undoes = functions::are_inverse(
                cx,
                &as_function(cx, &self.forwards, at),
                &as_function(cx, backwards, at),
            );
            laws.push(
                Law::new("the tables undo each other", undoes)
                    .because("The second table must be the inverse of the first."),
            );
        }
        laws
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.forwards.key(cx, at, swap)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        Value::permutation(self.forwards.decode(assignment, at).pairs().iter().cloned())
    }
}
