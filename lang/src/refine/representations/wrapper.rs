//! A value stored as one of another type, which then has a representation of its own.

use std::sync::Arc;

use crate::model::{Items, Term};
use crate::refine::context::Context;
use crate::refine::operators::collections::collection;
use crate::refine::store::{Assignment, Law, Layout, Store};
use crate::refine::symmetry::Swap;
use crate::refine::view::{Form, View};
use crate::spec::Type;
use crate::value::Value;

type Conditions = Box<dyn Fn(&Context, &View) -> Vec<Law> + Send + Sync>;

pub(super) struct Wrapper {
    pub(super) inner: Arc<Store>,
    /// What the inner value must satisfy to stand for an outer one.
    pub(super) conditions: Conditions,
    pub(super) unwrap: fn(Value) -> Value,
}

impl Layout for Wrapper {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View {
        View::new(ty.clone(), Form::Collection(collection(&self.inner.view(cx, at))))
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        [self.inner.laws(cx, at), (self.conditions)(cx, &self.inner.view(cx, at))].concat()
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.inner.key(cx, at, swap)
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        (self.unwrap)(self.inner.decode(assignment, at))
    }
}
