//! A function as the set of its pairs.

use std::sync::Arc;

use super::wrapper::Wrapper;
use super::{Fit, Representation};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::operators::collections::{members, pairs};
use crate::refine::operators::equality::equal;
use crate::refine::shape::Shape;
use crate::refine::store::Law;
use crate::refine::view::{Need, View};
use crate::value::Value;

pub(super) static RELATION: Representation = Representation {
    name: "relation",
    lesson: "A set of pairs of argument and image, no two with the same argument. It suits a \
             function that is defined on a few of very many arguments.",
    example: "function(2 --> 5, 9 --> 1) is {(2, 5), (9, 1)}.",
    fit: |shape| Ok(Fit::default().and(1, "pairs", Shape::set(shape.sizes(), shape.member()))),
    build: |_, site| {
        Ok(Arc::new(Wrapper {
            inner: site.named("Pairs").inner(0)?,
            conditions: Box::new(one_image_each),
            unwrap,
        }))
    },
};

fn one_image_each(cx: &Context, set: &View) -> Vec<Law> {
    let each_two = pairs(|| members(cx, set, Need::Exact.into()));
    let differ = each_two.map(|(a, b)| terms::not(equal(cx, &a.field(0), &b.field(0))));
    vec![
        Law::new("one image for each argument", terms::all(differ))
            .because("Two pairs with the same argument would map it twice."),
    ]
}

pub(super) fn unwrap(pairs: Value) -> Value {
    Value::function(pairs.items().iter().map(|pair| (pair.member(0), pair.member(1))))
}
