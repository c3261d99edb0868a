//! Where a representation declares its variables: under a name, and inside the levels above it.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::build::known;
use super::choosing::Plan;
use super::labels::{Label, Piece};
use super::shape::Shape;
use super::store::{Cells, Store};
use super::universe::Universe;
use crate::control::{Control, Halt};
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::model::{Axis, VarId, Variable};
use crate::source::Span;
use crate::spec::{DeclId, DomainExpr, DomainKind, Expr, Name, Spec, Type};
use crate::value::IntSet;

pub(super) struct Declared {
    pub(super) variables: Vec<Variable>,
    pub(super) labels: Vec<Label>,
    /// The finished stores that no outer level has claimed yet.
    unclaimed: Vec<Arc<Store>>,
    /// Those of the spec and of the variables.
    names: FxHashSet<Name>,
}

impl Declared {
    pub(super) fn new(spec: &Spec) -> Self {
        let names = spec.declarations.iter().map(|declared| declared.name.clone()).collect();
        Self { variables: vec![], labels: vec![], unclaimed: vec![], names }
    }
}

#[derive(Clone)]
pub(super) struct Site<'a> {
    instance: &'a Instance,
    control: &'a Control,
    declared: &'a RefCell<Declared>,
    owner: DeclId,
    plan: &'a Plan,
    name: String,
    label: Label,
    derived: bool,
}

impl<'a> Site<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        control: &'a Control,
        declared: &'a RefCell<Declared>,
        owner: DeclId,
        plan: &'a Plan,
    ) -> Self {
        let name = instance.spec.declaration(owner).name.to_string();
        Self {
            instance,
            control,
            declared,
            owner,
            plan,
            label: vec![Piece::Text(name.clone())],
            name,
            derived: false,
        }
    }

    pub(super) fn build(&self) -> Result<Arc<Store>, Halt> {
        let count = || self.declared.borrow().variables.len();
        let (first, earlier) = (count(), self.declared.borrow().unclaimed.len());
        let layout = (self.plan.representation.build)(&self.plan.shape, self)?;
        let variables = first..count();
        let unclaimed = &mut self.declared.borrow_mut().unclaimed;
        let store = Arc::new(Store {
            shape: self.plan.shape.clone(),
            layout,
            variables,
            derived: self.derived,
            representation: self.plan.representation,
            stem: self.name.clone(),
            indices: self.label.iter().flat_map(Piece::axes).collect(),
            inner: unclaimed.split_off(earlier),
        });
        unclaimed.push(store.clone());
        Ok(store)
    }

    /// Builds the inner level that has this place in the representation's [`super::representations::Fit`].
    pub(super) fn inner(&self, number: usize) -> Result<Arc<Store>, Halt> {
        Site { plan: &self.plan.inner[number], ..self.clone() }.build()
    }

    /// Adds to the names of the variables.
    pub(super) fn named(&self, suffix: &str) -> Self {
        Self { name: format!("{}_{suffix}", self.name), ..self.clone() }
    }

    /// Puts text around the names of the cells.
    pub(super) fn labelled(&self, before: &str, after: &str) -> Self {
        let text = |text: &str| vec![Piece::Text(text.into())];
        Self { label: [text(before), self.label.clone(), text(after)].concat(), ..self.clone() }
    }

    /// One level down: every variable gains the universe's axes, and a cell's name shows its value.
    pub(super) fn over(&self, open: &str, universe: &Arc<Universe>, close: &str) -> Self {
        let mut inner = self.labelled("", open);
        inner.label.push(Piece::Index(universe.clone()));
        inner.labelled("", close)
    }

    /// For variables that others determine.
    pub(super) fn derived(&self) -> Self {
        Self { derived: true, ..self.clone() }
    }

    pub(super) fn universe(&self, shape: &Shape) -> Result<Arc<Universe>, Halt> {
        Universe::new(shape, self.control).map(Arc::new)
    }

    /// The integers from `first` to `last`, with the name that the domain has for `last`.
    pub(super) fn range(&self, first: i64, last: i64) -> Shape {
        let computed = |expr: &Expr| match Evaluator::new(self.instance, self.control).value(expr) {
            Ok(Some(value)) => known::computed(value, expr),
            _ => expr.clone(),
        };
        Shape::range(first, last, self.plan.shape.spelling(last, computed))
    }

    pub(super) fn flags(&self) -> Cells {
        self.variable(Axis {
            values: IntSet::range(0, 1),
            shown: DomainExpr::new(DomainKind::Whole, Type::Bool, Span::default()),
        })
    }

    pub(super) fn numbers(&self, first: i64, last: i64) -> Cells {
        self.variable(Axis {
            values: IntSet::range(first, last),
            shown: self.range(first, last).written,
        })
    }

    pub(super) fn variable(&self, domain: Axis) -> Cells {
        let mut declared = self.declared.borrow_mut();
        let own = &self.instance.spec.declaration(self.owner).name;
        let is_free = |name: &Name| name == own || !declared.names.contains(name);
        let numbered = (2..).map(|number| format!("{}_{number}", self.name));
        let name = [self.name.clone()]
            .into_iter()
            .chain(numbered)
            .map(Name::from)
            .find(is_free)
            .unwrap_or_default();
        let indices = self.label.iter().flat_map(Piece::axes).collect();
        let first_cell =
            declared.variables.last().map_or(0, |last| last.first_cell + last.cell_count());
        let cells =
            Cells { id: VarId(declared.variables.len()), is_bool: domain.shown.ty == Type::Bool };
        declared.names.insert(name.clone());
        declared.variables.push(Variable {
            name,
            owner: self.owner,
            indices,
            domain,
            first_cell,
            derived: self.derived,
        });
        declared.labels.push(self.label.clone());
        cells
    }
}
