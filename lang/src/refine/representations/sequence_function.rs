//! A sequence as a function from its positions.

use std::sync::Arc;

use super::wrapper::Wrapper;
use super::{Fit, Representation};
use crate::refine::build::{known, terms};
use crate::refine::context::Context;
use crate::refine::operators::collections::every;
use crate::refine::operators::functions;
use crate::refine::shape::Shape;
use crate::refine::store::Law;
use crate::refine::view::View;
use crate::value::Value;

pub(super) static FUNCTION: Representation = Representation {
    name: "function",
    lesson: "A function from positions to entries, defined from 1 onwards with no gap. The function \
             has a representation of its own.",
    example: "sequence(4, 2) is function(1 --> 4, 2 --> 2).",
    fit: |shape| {
        let positions = Shape::range(1, shape.sizes().max, known::int(shape.sizes().max));
        Ok(Fit::default().and(
            1,
            "function",
            Shape::function(shape.sizes(), positions, shape.parts[0].clone()),
        ))
    },
    build: |_, site| {
        let unwrap = |function: Value| Value::Sequence(function.images().cloned().collect());
        Ok(Arc::new(Wrapper {
            inner: site.named("Function").inner(0)?,
            conditions: Box::new(has_no_gap),
            unwrap,
        }))
    },
};

fn has_no_gap(cx: &Context, function: &View) -> Vec<Law> {
    let follows = every(cx, function, |pair| {
        let position = pair.field(0).term();
        let before = functions::image(cx, function, &View::int(terms::plus(position.clone(), -1)));
        terms::implies(terms::less(terms::int(1), position), before.defined)
    });
    vec![
        Law::new("positions have no gap", follows)
            .because("A sequence that has a position has every earlier one."),
    ]
}
