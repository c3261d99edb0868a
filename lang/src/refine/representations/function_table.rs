//! A function as a table with one entry for each argument.

use std::sync::Arc;

use super::{Fit, Representation};
use crate::control::Halt;
use crate::model::{Items, Term};
use crate::refine::build::terms;
use crate::refine::context::Context;
use crate::refine::site::Site;
use crate::refine::steps::Rule;
use crate::refine::store::{Assignment, Cells, Law, Layout, Store, joined};
use crate::refine::symmetry::Swap;
use crate::refine::universe::Universe;
use crate::refine::view::{Collection, Need, View};
use crate::spec::Type;
use crate::value::Value;

pub(super) static TABLE: Representation = Representation {
    name: "table",
    lesson: "One entry for each argument holds its image. A partial function also has a Boolean for \
             each argument, and the entries of unmapped arguments are pinned.",
    example: "function(1 --> 7, 3 --> 5) from int(1..3) to int(4..7) is [true, false, true] and [7, 4, 5].",
    fit: |shape| {
        let arguments = Universe::size(&shape.parts[0])?;
        let flags = if shape.sizes().min.unsigned_abs() >= arguments { 0 } else { arguments };
        Ok(Fit::cells(flags).and(arguments, "image", shape.parts[1].clone()))
    },
    build: |shape, site| {
        let arguments = site.universe(&shape.parts[0])?;
        let is_total = shape.sizes().min >= arguments.len();
        Ok(Arc::new(Table::new(&site.named("Table"), arguments, is_total, 0)?))
    },
};

const BY_ARGUMENT: Rule = Rule::new(
    "members by argument",
    "The table has an entry for each argument, so a loop over the arguments meets every pair.",
);

pub(super) struct Table {
    pub(super) arguments: Arc<Universe>,
    pub(super) image: Arc<Store>,
    mapped: Option<Cells>,
}

impl Table {
    /// `level` is the place of the images among the inner levels.
    pub(super) fn new(
        site: &Site,
        arguments: Arc<Universe>,
        is_total: bool,
        level: usize,
    ) -> Result<Self, Halt> {
        let (open, close) = if arguments.fields().is_some() { ("", "") } else { ("(", ")") };
        let entry = site.over(open, &arguments, close);
        let mapped = (!is_total).then(|| entry.named("Mapped").labelled("mapped(", ")").flags());
        Ok(Self { image: entry.inner(level)?, arguments, mapped })
    }

    fn is_mapped(&self, entry: &[Term]) -> Term {
        self.mapped.map_or(terms::truth(true), |flags| flags.at(entry, &[]))
    }
}

impl Layout for Table {
    fn view(self: Arc<Self>, _: &Context, ty: &Type, at: &[Term]) -> View {
        let (listed, prefix, at, size) =
            (self.clone(), at.to_vec(), at.to_vec(), self.arguments.len());
        let mut function = Collection::new(Need::Ordered, move |cx, visit| {
            cx.trace.note(BY_ARGUMENT);
            let name = visit.names.and_then(|pair| pair.field(0));
            listed.arguments.each(cx, name).flat_map(|(argument, inner)| {
                let entry = joined(&prefix, &inner);
                Items::One(View::pair(argument, listed.image.view(cx, &entry)))
                    .when(listed.is_mapped(&entry))
            })
        });
        if self.mapped.is_none() {
            function = function.sized(move |_| terms::int(size));
        }
        let apply = move |cx: &Context, argument: &View| {
            let (inner, inside) = self.arguments.locate(cx, argument);
            let entry = joined(&at, &inner);
            self.image.view(cx, &entry).provided(terms::and([inside, self.is_mapped(&entry)]))
        };
        function.applying(apply).view(ty)
    }

    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        Law::for_all(self.arguments.indices(cx, None), |inner| {
            let entry = joined(at, inner);
            self.image.laws_if(cx, &entry, self.is_mapped(&entry))
        })
    }

    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.arguments.indices(cx, swap).flat_map(|inner| {
            let entry = joined(at, &inner);
            let is_unmapped = Items::of(self.mapped.map(|flags| terms::not(flags.at(&entry, &[]))));
            Items::each([is_unmapped, self.image.key(cx, &entry, swap)])
        })
    }

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        let is_mapped =
            |inner: &[i64]| self.mapped.is_none_or(|flags| flags.read(assignment, at, inner) != 0);
        let mapped = self.arguments.values().filter(|(_, inner)| is_mapped(inner));
        Value::function(mapped.map(|(argument, inner)| {
            (argument, self.image.decode(assignment, &joined(at, &inner)))
        }))
    }
}
