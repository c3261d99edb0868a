//! One level of one decision variable, with its representation's variables in place.
//!
//! A store stands for a whole matrix of values: `at` picks one, by the indices of the levels above.

use std::cell::Cell;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::build::{known, terms};
use super::context::Context;
use super::operators::{attributes, graphs};
use super::representations::Representation;
use super::shape::Shape;
use super::symmetry::Swap;
use super::view::View;
use crate::model::{Axis, Items, Term, TermKind, VarId, Variable};
use crate::source::Span;
use crate::spec::{AttributeKind, Type};
use crate::value::Value;

/// What a representation does once its variables are declared.
///
/// Invariant: each value has exactly one assignment that obeys the laws.
pub(super) trait Layout: Send + Sync {
    fn view(self: Arc<Self>, cx: &Context, ty: &Type, at: &[Term]) -> View;

    /// The constraints that make the cells stand for a value, those of inner levels included.
    fn laws(self: Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law>;

    /// A list whose dictionary order is the order of the values. With a `swap`, it is no earlier
    /// than the key of the value that the swap makes.
    fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term>;

    fn decode(&self, assignment: Assignment, at: &[i64]) -> Value;
}

pub(super) struct Store {
    pub(super) shape: Shape,
    pub(super) layout: Arc<dyn Layout>,
    /// Its own variables and those of the levels inside it.
    pub(super) variables: Range<usize>,
    /// Whether it repeats what another store holds.
    pub(super) derived: bool,
    pub(super) representation: &'static Representation,
    /// What the names of its variables start with.
    pub(super) stem: String,
    /// Those of the levels above it.
    pub(super) indices: Vec<Axis>,
    pub(super) inner: Vec<Arc<Store>>,
}

#[derive(Clone)]
pub(super) struct Law {
    pub(super) term: Term,
    pub(super) rule: &'static str,
    /// Empty if it comes from the declaration as a whole.
    pub(super) span: Span,
    pub(super) is_channel: bool,
    /// For students: what would go wrong without it.
    pub(super) reason: &'static str,
    pub(super) attribute: Option<AttributeKind>,
    /// The [`Store::identity`] of the level that it belongs to.
    pub(super) maker: Option<usize>,
}

impl Law {
    pub(super) fn new(rule: &'static str, term: Term) -> Self {
        let reason =
            "Without this, some assignments would stand for no value, or two for the same one.";
        Self {
            term,
            rule,
            span: Span::default(),
            is_channel: false,
            reason,
            attribute: None,
            maker: None,
        }
    }

    pub(super) fn because(self, reason: &'static str) -> Self {
        Self { reason, ..self }
    }

    /// Each law for every item. All the items are one and the same as written.
    pub(super) fn for_all<T: Clone>(
        items: Items<T>,
        laws: impl FnOnce(&T) -> Vec<Law>,
    ) -> Vec<Law> {
        let laws = items.leaves().first().map(|item| laws(item)).unwrap_or_default();
        laws.into_iter()
            .map(|law| Law { term: terms::all(items.clone().map(|_| law.term.clone())), ..law })
            .collect()
    }
}

/// A variable, as a representation holds on to it.
#[derive(Clone, Copy)]
pub(super) struct Cells {
    pub(super) id: VarId,
    pub(super) is_bool: bool,
}

impl Cells {
    pub(super) fn at(self, outer: &[Term], inner: &[Term]) -> Term {
        Term::new(TermKind::Cell(self.id, [outer, inner].concat()), self.is_bool)
    }

    pub(super) fn read(self, assignment: Assignment, outer: &[i64], inner: &[i64]) -> i64 {
        let cell = assignment.variables[self.id.0].cell(&[outer, inner].concat());
        assignment.watcher.zip(cell).inspect(|(watcher, cell)| watcher(*cell));
        cell.and_then(|cell| assignment.values.get(cell)).copied().unwrap_or(0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Assignment<'a> {
    pub(super) variables: &'a [Variable],
    pub(super) values: &'a [i64],
    /// Told of each cell that is read.
    pub(super) watcher: Option<&'a dyn Fn(usize)>,
    /// How many more copies of members may be written out. `None` once too many were asked for.
    pub(super) room: &'a Cell<Option<u64>>,
}

impl<'a> Assignment<'a> {
    pub(super) fn new(
        variables: &'a [Variable],
        values: &'a [i64],
        room: &'a Cell<Option<u64>>,
    ) -> Self {
        Self { variables, values, watcher: None, room }
    }

    /// A multiset's member, `count` times. One cell can stand for more than the memory holds.
    pub(super) fn copies(self, member: Value, count: i64) -> Vec<Value> {
        let extra = count.unsigned_abs().saturating_sub(1);
        self.room.set(self.room.get().and_then(|room| room.checked_sub(extra)));
        self.room.get().map_or(vec![], |_| vec![member; count as usize])
    }
}

impl Store {
    pub(super) fn identity(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The variable that is the whole of a scalar, or of a matrix of scalars.
    pub(super) fn only_variable(&self) -> Option<VarId> {
        match (self.shape.ty(), &self.inner[..]) {
            (Type::Matrix { .. }, [entry]) => entry.only_variable(),
            (ty, _) => ty.is_scalar().then_some(VarId(self.variables.start)),
        }
    }

    pub(super) fn view(self: &Arc<Self>, cx: &Context, at: &[Term]) -> View {
        View {
            home: Some((self.clone(), at.to_vec())),
            ..self.layout.clone().view(cx, self.shape.ty(), at)
        }
    }

    pub(super) fn laws(self: &Arc<Self>, cx: &Context, at: &[Term]) -> Vec<Law> {
        let mut laws = self.layout.clone().laws(cx, at);
        let parts: Vec<_> = self.shape.parts.iter().map(|part| part.written.clone()).collect();
        for attribute in &self.shape.attributes {
            let view = self.view(cx, at);
            let law = match attributes::vertices_of_tree(cx, &view, attribute, &parts) {
                // `hidden` sees to it that a large one is connected.
                Some(vertices) if graphs::is_large_tree(&self.shape.domain) => {
                    Law::new("tree", graphs::has_size_of_tree(cx, &view, &vertices))
                        .because("A tree has one edge fewer than it has vertices.")
                }
                Some(_) => Law::new("tree", attributes::holds(cx, &view, attribute, &parts)).because(
                    "A tree has one edge fewer than it has vertices, and however those are split \
                     into two sides, an edge joins the sides.",
                ),
                None => {
                    let term = attributes::holds(cx, &view, attribute, &parts);
                    let law = Law::new("attribute", term).because(reason_for(attribute.kind));
                    Law { attribute: Some(attribute.kind), ..law }
                }
            };
            laws.push(Law { span: attribute.span, ..law });
        }
        for law in &mut laws {
            law.maker.get_or_insert(self.identity());
        }
        laws.retain(|law| !law.term.is(true));
        laws
    }

    /// The laws where the value is in use. Elsewhere its cells are pinned, so that they cannot
    /// give one solution several assignments.
    pub(super) fn laws_if(self: &Arc<Self>, cx: &Context, at: &[Term], in_use: Term) -> Vec<Law> {
        let guarded = |law: Law| Law { term: terms::implies(in_use.clone(), law.term), ..law };
        let mut laws: Vec<_> = self.laws(cx, at).into_iter().map(guarded).collect();
        let pinned = self.for_cells(cx, at.len(), true, |variable, cells, inner| {
            let least = variable.domain.values.first().unwrap_or(0);
            terms::equal(
                cells.at(at, inner),
                terms::of(known::scalar(&variable.domain.shown.ty, least)),
            )
        });
        let law = Law::new("unused cells are pinned", terms::implies(terms::not(in_use), pinned));
        laws.push(law.because(
            "Cells that are not in use could hold anything, so one value would have many \
             assignments. Each is fixed at its least value.",
        ));
        laws
    }

    /// Whether two values are equal, which is whether their cells are.
    pub(super) fn same_cells(&self, cx: &Context, a: &[Term], b: &[Term]) -> Term {
        self.for_cells(cx, a.len(), self.derived, |_, cells, inner| {
            terms::equal(cells.at(a, inner), cells.at(b, inner))
        })
    }

    fn for_cells(
        &self,
        cx: &Context,
        depth: usize,
        derived_too: bool,
        test: impl Fn(&Variable, Cells, &[Term]) -> Term,
    ) -> Term {
        let ids = self.variables.clone().filter(|&id| derived_too || !cx.variables[id].derived);
        terms::and(ids.map(|id| {
            let variable = &cx.variables[id];
            let cells = Cells { id: VarId(id), is_bool: variable.domain.shown.ty == Type::Bool };
            let indices =
                variable.indices[depth..].iter().fold(Items::One(vec![]), |rows, axis| {
                    rows.flat_map(|row| {
                        cx.each_named(None, &known::set_of(&axis.shown))
                            .map(|index| joined(&row, &[index.term()]))
                    })
                });
            terms::all(indices.map(|inner| test(variable, cells, &inner)))
        }))
    }

    pub(super) fn key(&self, cx: &Context, at: &[Term], swap: Option<&Swap>) -> Items<Term> {
        self.layout.key(cx, at, swap)
    }

    pub(super) fn decode(&self, assignment: Assignment, at: &[i64]) -> Value {
        self.layout.decode(assignment, at)
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Store({:?})", self.variables)
    }
}

/// Why an attribute needs a constraint.
fn reason_for(attribute: AttributeKind) -> &'static str {
    use AttributeKind::*;
    match attribute {
        Size | MinSize | MaxSize => {
            "The cells alone allow sizes that the domain does not, so a constraint counts the members."
        }
        MinOccur | MaxOccur => "The domain limits how often each value occurs.",
        NumParts | MinNumParts | MaxNumParts => "The domain limits how many parts there are.",
        PartSize | MinPartSize | MaxPartSize => "The domain limits the size of each part.",
        Regular => "The domain wants all parts to be of one size.",
        NumMoved | MinNumMoved | MaxNumMoved => "The domain limits how many points move.",
        Total => "The cells alone could leave an argument without an image.",
        Injective => "The cells alone could give two arguments the same image.",
        Surjective => "The cells alone could leave a value that is nobody's image.",
        MinPartners(_) | MaxPartners(_) => "The domain limits how many tuples each value is in.",
        Reflexive => "Every value must be related to itself.",
        Irreflexive => "No value may be related to itself.",
        Coreflexive => "A value may be related only to itself.",
        Symmetric => "Each pair must also be there reversed.",
        AntiSymmetric => "Two different values may not be related both ways.",
        ASymmetric => "No pair may also be there reversed.",
        Transitive => "If one value is related to a second, and that to a third, so is the first.",
        Connex => "Each two values must be related, one way or the other.",
        Euclidean => "Two values that one value is related to must be related to each other.",
    }
}

/// The indices of an outer level, then those of an inner one.
pub(super) fn joined<T: Clone>(outer: &[T], inner: &[T]) -> Vec<T> {
    [outer, inner].concat()
}
