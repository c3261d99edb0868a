//! A function as one Boolean for each pair of argument and image.

use std::sync::Arc;

use super::set_occurrence::{self, Occurrence};
use super::{Built, Representation, function_relation};
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::operators::select::select;
use crate::refine::shape::Shape;
use crate::refine::site::Site;
use crate::refine::store::{Assignment, Law, Layout, joined};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::View;
use crate::spec::{Comparison, Type};
use crate::value::Value;

pub(super) static MATRIX: Representation = Representation {
    name: "matrix",
    lesson: "A matrix of Booleans, with a row for each argument and at most one true in a row. \
             Asking whether an argument has a given image is a single look-up.",
    example: "function(1 --> 2) from int(1..2) to int(1..2) is [[false, true], [false, false]].",
    fit: set_occurrence::fit,
    build,
};

struct Graph {
    pairs: Arc<Occurrence>,
    arguments: Universe,
    images: Universe,
    is_total: bool,
}

fn build(shape: &Shape, site: &Site) -> Built {
    let (arguments, images) = (site.universe(&shape.parts[0])?, site.universe(&shape.parts[1])?);
    let flags = site.named("Matrix").over("(", &arguments, ")").over(" = ", &images, "").flags();
    let (arguments, images) = ((*arguments).clone(), (*images).clone());
    let universe = Arc::new(Universe::product(vec![arguments.clone(), images.clone()]));
    let is_total = shape.sizes().min >= arguments.len();
    Ok(Arc::new(Graph {
        pairs: Arc::new(Occurrence { universe, flags }),
        arguments,
        images,
        is_total,
    }))
}

impl Graph {
    /// The images that the row at `at` marks.
    fn row(&self, cx: &Context, at: &[Term]) -> Items<View> {
        self.images
            .each(cx, None)
            .filter(|(_, inner)| self.pairs.flags.at(at, inner))
            .map(|(image, _)| image)
    }
}

impl Layout for Graph {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let (mut function, at, size) =
            (self.pairs.collection(at), at.to_vec(), self.arguments.len());
        if self.is_total {
            function = function.sized(move |_| terms::int(size));
        }
        let apply = move |cx: &Context, argument: &View| {
            let (inner, inside) = self.arguments.locate(cx, argument);
            let (graph, row) = (self.clone(), joined(&at, &inner));
            let is_mapped = if self.is_total {
                terms::truth(true)
            } else {
                terms::any(self.row(cx, &row).map(|_| terms::truth(true)))
            };
            select(cx, &self.images.ty(), move |cx| graph.row(cx, &row))
                .provided(terms::and([inside, is_mapped]))
        };
        function.applying(apply).view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let comparison = if self.is_total { Comparison::Equal } else { Comparison::LessEqual };
        let counts = self
            .arguments
            .indices(cx, None)
            .map(|inner| terms::count(self.row(cx, &joined(at, &inner))));
        let term = terms::all(counts.map(|count| terms::compare(comparison, count, terms::int(1))));
        vec![
            Law::new("one image for each argument", term)
                .because("A row with two true cells would map its argument twice."),
        ]
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.pairs.key(cx, at, swap)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        function_relation::unwrap(self.pairs.decode(assignment, at))
    }
}
