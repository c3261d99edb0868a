//! The view of a collection: how to list its members, and the shortcuts that it offers.

use std::rc::Rc;
use std::sync::Arc;

use super::{Form, Partial, View};
use crate::model::{Items, Term};
use crate::refine::context::Context;
use crate::refine::universe::Universe;
use crate::spec::{Pattern, Type};

/// How carefully a collection must be listed. The less is needed, the smaller the model.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::refine) enum Need {
    /// Each member at least once, in any order.
    #[default]
    Any,
    /// Each member as often as it occurs.
    Exact,
    /// That, and in the order in which the evaluator lists them.
    Ordered,
}

#[derive(Clone, Copy, Default)]
pub(in crate::refine) struct Visit<'a> {
    pub(in crate::refine) need: Need,
    /// What the spec calls the members, so that the model can too.
    pub(in crate::refine) names: Option<&'a Pattern>,
}

impl From<Need> for Visit<'_> {
    fn from(need: Need) -> Self {
        Visit { need, names: None }
    }
}

/// Each call has fresh binders, so that two listings can be nested in each other.
type Lister<T> = Rc<dyn Fn(&Context, Visit) -> Items<T>>;
type Query<T> = Rc<dyn Fn(&Context, &View) -> T>;
type Measure = Rc<dyn Fn(&Context) -> Term>;
type Pairing = Rc<dyn Fn(&Context, &View, &View) -> Term>;

/// A matrix, set, multiset, sequence, function, relation, partition or permutation.
///
/// Only `items` is needed. The rest are shortcuts, which operators take where they are offered.
#[derive(Clone)]
pub(in crate::refine) struct Collection {
    pub(in crate::refine) items: Lister<View>,
    /// The most that `items` can meet.
    pub(in crate::refine) meets: Need,
    /// It cannot be listed, and only tests for a member.
    pub(in crate::refine) is_endless: bool,
    pub(in crate::refine) contains: Option<Query<Term>>,
    pub(in crate::refine) frequency: Option<Query<Term>>,
    /// How many members a generator yields.
    pub(in crate::refine) size: Option<Measure>,
    /// The image of an argument, or the entry at an index.
    pub(in crate::refine) apply: Option<Query<Partial>>,
    /// A matrix's entries, each with its index. Without this they count from 1.
    pub(in crate::refine) indexed: Option<Lister<(View, View)>>,
    /// A partition's elements.
    pub(in crate::refine) elements: Option<View>,
    /// Whether two values are in one part of a partition.
    pub(in crate::refine) same_part: Option<Pairing>,
    /// A permutation's inverse.
    pub(in crate::refine) inverse: Option<View>,
    /// Every possible member, where `contains` is a single cell.
    pub(in crate::refine) universe: Option<Arc<Universe>>,
    /// The least and greatest members.
    pub(in crate::refine) ends: Option<(View, View)>,
    /// The members, where they are certainly these and in order.
    pub(in crate::refine) fixed: Option<Rc<[View]>>,
}

impl Collection {
    pub(in crate::refine) fn new(
        meets: Need,
        items: impl Fn(&Context, Visit) -> Items<View> + 'static,
    ) -> Self {
        Self {
            items: Rc::new(items),
            meets,
            is_endless: false,
            contains: None,
            frequency: None,
            size: None,
            apply: None,
            indexed: None,
            elements: None,
            same_part: None,
            inverse: None,
            universe: None,
            ends: None,
            fixed: None,
        }
    }

    pub(in crate::refine) fn of(meets: Need, members: Vec<View>) -> Self {
        let fixed = (meets == Need::Ordered).then(|| members.as_slice().into());
        Self { fixed, ..Self::new(meets, move |_, _| Items::of(members.clone())) }
    }

    /// Those of `universe` that pass `test`.
    pub(in crate::refine) fn dense(
        universe: &Arc<Universe>,
        test: impl Fn(&Context, &View) -> Term + 'static,
    ) -> Self {
        let test: Query<Term> = Rc::new(test);
        let (candidates, keep) = (universe.clone(), test.clone());
        let listed = Self::new(Need::Ordered, move |cx, visit| {
            candidates.each(cx, visit.names).map(|(value, _)| value).filter(|value| keep(cx, value))
        });
        Self { contains: Some(test), universe: Some(universe.clone()), ..listed }
    }

    pub(in crate::refine) fn containing(
        self,
        test: impl Fn(&Context, &View) -> Term + 'static,
    ) -> Self {
        Self { contains: Some(Rc::new(test)), ..self }
    }

    pub(in crate::refine) fn counting(
        self,
        count: impl Fn(&Context, &View) -> Term + 'static,
    ) -> Self {
        Self { frequency: Some(Rc::new(count)), ..self }
    }

    pub(in crate::refine) fn sized(self, size: impl Fn(&Context) -> Term + 'static) -> Self {
        Self { size: Some(Rc::new(size)), ..self }
    }

    pub(in crate::refine) fn applying(
        self,
        apply: impl Fn(&Context, &View) -> Partial + 'static,
    ) -> Self {
        Self { apply: Some(Rc::new(apply)), ..self }
    }

    /// A matrix, from its entries and their indices.
    pub(in crate::refine) fn matrix(
        entries: impl Fn(&Context, Visit) -> Items<(View, View)> + 'static,
    ) -> Self {
        let entries: Lister<(View, View)> = Rc::new(entries);
        let indexed = Some(entries.clone());
        let items = move |cx: &Context, visit: Visit| {
            entries(cx, visit.need.into()).map(|(_, entry)| entry)
        };
        Self { indexed, ..Self::new(Need::Ordered, items) }
    }

    pub(in crate::refine) fn view(self, ty: &Type) -> View {
        View::new(ty.clone(), Form::Collection(Rc::new(self)))
    }
}
