//! The values of a domain, used to index a matrix of cells.

use std::sync::Arc;

use itertools::Itertools;

use super::build::{known, terms};
use super::context::Context;
use super::operators::collections::contains;
use super::operators::equality::equal;
use super::shape::{Shape, clamped};
use super::symmetry::Swap;
use super::view::{Collection, Need, View};
use crate::control::{Control, Halt};
use crate::instance::Instance;
use crate::model::{Axis, Items, Term};
use crate::print;
use crate::spec::{Expr, Op, Pattern, Type};
use crate::value::{IntSet, Value};

/// The most values that a domain may have for all to be listed and numbered.
pub(super) const LISTING_LIMIT: u64 = 200_000;

#[derive(Clone, Debug)]
pub(super) enum Universe {
    /// Each value is its own index.
    Scalars(Axis),
    /// Tuples or records: the indices of each field in turn.
    Product(Type, Vec<Universe>),
    /// Any other values, numbered from 1 in ascending order. The expression is their set.
    Listed(Expr),
}

impl Universe {
    /// At most how many values the universe of `shape` has, if it can be made.
    pub(super) fn size(shape: &Shape) -> Result<u64, String> {
        match shape.ty() {
            ty if ty.is_scalar() => Ok(shape.count()),
            Type::Tuple(_) | Type::Record(_) => shape
                .parts
                .iter()
                .try_fold(1u64, |size, field| Ok(size.saturating_mul(Self::size(field)?))),
            _ if shape.count() <= LISTING_LIMIT => Ok(shape.count()),
            _ => Err(format!("it would have to list more than {LISTING_LIMIT} compound values")),
        }
    }

    pub(super) fn new(shape: &Shape, control: &Control) -> Result<Self, Halt> {
        Ok(match (shape.ty(), shape.domain.scalars()) {
            (_, Some(values)) => {
                Self::Scalars(Axis { values: values.clone(), shown: shape.written.clone() })
            }
            (ty @ (Type::Tuple(_) | Type::Record(_)), _) => {
                let fields = shape.parts.iter().map(|field| Self::new(field, control));
                Self::Product(ty.clone(), fields.collect::<Result<_, _>>()?)
            }
            _ => Self::Listed(known::computed(
                Value::set(shape.domain.values(control)?),
                &known::set_of(&shape.written),
            )),
        })
    }

    pub(super) fn product(fields: Vec<Universe>) -> Self {
        Self::Product(Type::Tuple(fields.iter().map(Universe::ty).collect()), fields)
    }

    pub(super) fn ty(&self) -> Type {
        match self {
            Self::Scalars(axis) => axis.shown.ty.clone(),
            Self::Product(ty, _) => ty.clone(),
            Self::Listed(set) => set.ty.member().unwrap_or(Type::Any),
        }
    }

    pub(super) fn fields(&self) -> Option<&[Universe]> {
        match self {
            Self::Product(_, fields) => Some(fields),
            _ => None,
        }
    }

    pub(super) fn is_same_as(&self, other: &Universe) -> bool {
        match (self, other) {
            (Self::Scalars(a), Self::Scalars(b)) => a.values == b.values,
            (Self::Product(_, a), Self::Product(_, b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same_as(b))
            }
            (Self::Listed(a), Self::Listed(b)) => listed(a) == listed(b),
            _ => false,
        }
    }

    pub(super) fn axes(&self) -> Vec<Axis> {
        match self {
            Self::Scalars(axis) => vec![axis.clone()],
            Self::Product(_, fields) => fields.iter().flat_map(Universe::axes).collect(),
            Self::Listed(set) => {
                let last = listed(set).len() as i64;
                vec![Axis {
                    values: IntSet::range(1, last),
                    shown: known::between(known::int(1), known::int(last)),
                }]
            }
        }
    }

    /// For each axis, what its first indices stand for.
    pub(super) fn headings(&self, instance: &Instance, most: usize) -> Vec<Vec<String>> {
        if let Self::Product(_, fields) = self {
            return fields.iter().flat_map(|field| field.headings(instance, most)).collect();
        }
        let heading =
            |index| print::value(instance, &self.value(&mut [index].into_iter()), &self.ty());
        self.axes()
            .iter()
            .map(|axis| axis.values.iter().take(most).map(heading).collect())
            .collect()
    }

    pub(super) fn len(&self) -> i64 {
        clamped(self.axes().iter().map(|axis| axis.values.len()).fold(1, u64::saturating_mul))
    }

    /// Each value in ascending order, with its indices.
    pub(super) fn each(&self, cx: &Context, names: Option<&Pattern>) -> Items<(View, Vec<Term>)> {
        let alone = names.filter(|name| matches!(name, Pattern::Bind(_)));
        match self {
            Self::Scalars(axis) if axis.values.is_empty() => Items::none(),
            Self::Scalars(axis) => cx
                .each_named(alone, &known::set_of(&axis.shown))
                .map(|value| (value.clone(), vec![value.term()])),
            Self::Listed(set) => cx
                .each_named(alone, set)
                .map(|value| (value.clone(), vec![position(cx, set, &value)])),
            Self::Product(ty, fields) => {
                let name = |number| names?.field(number);
                let rows =
                    fields.iter().enumerate().fold(Items::One(vec![]), |rows, (number, field)| {
                        rows.flat_map(|row: Vec<_>| {
                            field
                                .each(cx, name(number))
                                .map(|next| [row.clone(), vec![next]].concat())
                        })
                    });
                rows.map(|row| {
                    let (values, indices): (Vec<_>, Vec<_>) = row.into_iter().unzip();
                    (View::tuple(ty.clone(), values), indices.concat())
                })
            }
        }
    }

    /// The greatest number of a universe that numbers slots, as the domain writes it.
    pub(super) fn last(&self) -> Term {
        match self {
            Self::Scalars(axis) if let [_, last] = axis.shown.expressions()[..] => {
                terms::of(last.clone())
            }
            _ => terms::int(self.len()),
        }
    }

    /// Each value of a universe that numbers slots or parts. `member` names what they hold.
    pub(super) fn slots(&self, cx: &Context, member: Option<&Pattern>, noun: &str) -> Items<Term> {
        match self {
            Self::Scalars(axis) if !axis.values.is_empty() => {
                cx.each_slot(member, noun, &known::set_of(&axis.shown))
            }
            _ => Items::none(),
        }
    }

    /// The indices of each value in ascending order, or of what `swap` makes of it.
    pub(super) fn indices(&self, cx: &Context, swap: Option<&Swap>) -> Items<Vec<Term>> {
        self.each(cx, None).map(|(value, indices)| match swap {
            Some(swap) => self.locate(cx, &swap.view(cx, &value)).0,
            None => indices,
        })
    }

    /// The indices of a value, and whether it is one of these at all.
    pub(super) fn locate(&self, cx: &Context, value: &View) -> (Vec<Term>, Term) {
        match self {
            Self::Scalars(axis) => {
                (vec![value.term()], cx.within(value.term(), &known::set_of(&axis.shown)))
            }
            Self::Product(_, fields) => {
                let located = fields
                    .iter()
                    .enumerate()
                    .map(|(number, field)| field.locate(cx, &value.field(number)));
                let (indices, inside): (Vec<_>, Vec<_>) = located.unzip();
                (indices.concat(), terms::and(inside))
            }
            Self::Listed(set) => {
                let inside = contains(cx, &View::known(set.clone()), value);
                (vec![position(cx, set, value)], inside)
            }
        }
    }

    /// Each value in ascending order, with its indices.
    pub(super) fn values(&self) -> impl Iterator<Item = (Value, Vec<i64>)> + '_ {
        let axes: Vec<Vec<i64>> =
            self.axes().iter().map(|axis| axis.values.iter().collect()).collect();
        axes.into_iter()
            .multi_cartesian_product()
            .map(|indices| (self.value(&mut indices.iter().copied()), indices))
    }

    /// The value at the next few of `indices`.
    pub(super) fn value(&self, indices: &mut dyn Iterator<Item = i64>) -> Value {
        match self {
            Self::Scalars(axis) => Value::scalar(indices.next().unwrap_or(0), &axis.shown.ty),
            Self::Product(_, fields) => {
                Value::tuple(fields.iter().map(|field| field.value(indices)))
            }
            Self::Listed(set) => listed(set)[indices.next().unwrap_or(1) as usize - 1].clone(),
        }
    }

    /// All of the values, as a set.
    pub(super) fn view(self: &Arc<Self>, ty: &Type) -> View {
        let (universe, size) = (self.clone(), self.len());
        let whole = Collection::new(Need::Ordered, {
            let universe = self.clone();
            move |cx, visit| universe.each(cx, visit.names).map(|(value, _)| value)
        });
        whole
            .containing(move |cx, value| universe.locate(cx, value).1)
            .sized(move |_| terms::int(size))
            .view(ty)
    }
}

fn listed(set: &Expr) -> &[Value] {
    known::constant(set).map_or(&[], Value::items)
}

fn position(cx: &Context, set: &Expr, value: &View) -> Term {
    let of_known = |value| terms::of(known::apply(Op::Position, [set.clone(), value], Type::Int));
    match value.as_known() {
        Some(value) => of_known(value),
        None => terms::select(
            cx.each("v", set)
                .filter(|other| equal(cx, value, &View::known(other.clone())))
                .map(of_known),
        ),
    }
}
