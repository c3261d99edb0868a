//! Lets Essence speak of a model: a name for each of its variables, and for each level between
//! those and the spec's.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::build::{known, terms};
use super::context::Context;
use super::store::{Assignment, Cells, Store, joined};
use super::universe::Universe;
use super::view::{Collection, View};
use super::{MOST_COPIES, hidden};
use crate::instance::{Binding, Instance, Solution};
use crate::model::{Axis, Model, Term, VarId};
use crate::spec::{
    DeclId, Declaration, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Name, Type,
};
use crate::value::Value;

/// The spec's names and a model's, such as `network_Explicit` and `network_Explicit_Occurrence`.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// The model's instance, with a `find` for each new name. Expressions that are checked in it
    /// can be evaluated in it, or added to the model. It cannot be refined itself.
    pub instance: Instance,
    variables: Vec<DeclId>,
    pub(super) stores: Vec<(Arc<Store>, DeclId)>,
    model: Model,
}

/// `stem`, or else `stem2`, `stem3` and so on.
pub(super) fn unused_name(stem: &str, is_taken: impl Fn(&Name) -> bool) -> Name {
    // A suffix of a quoted name goes inside its quotes.
    let (quote, stem) = (if stem.contains('"') { "\"" } else { "" }, stem.replace('"', ""));
    let suffixes = [String::new()].into_iter().chain((2..).map(|number| number.to_string()));
    let mut names = suffixes.map(|suffix| Name::from(format!("{quote}{stem}{suffix}{quote}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

impl Vocabulary {
    pub fn of(model: &Model) -> Self {
        let mut instance = Instance::clone(&model.instance);
        for (owner, _) in model.refinement().stores.iter().filter(|(it, _)| model.is_hidden(*it)) {
            let declared = &mut Arc::make_mut(&mut instance.spec).declarations[owner.0];
            if let Some(domain) = hidden::domain_of(declared) {
                declared.kind = DeclarationKind::Find(domain.clone());
            }
        }
        let mut names = Self { instance, variables: vec![], stores: vec![], model: model.clone() };
        for variable in &model.variables {
            let id = match model.instance.spec.declaration(variable.owner).name == variable.name {
                true => variable.owner,
                false => names.declare(
                    &variable.name,
                    variable.owner,
                    &variable.indices,
                    &variable.domain.shown,
                ),
            };
            names.variables.push(id);
        }
        for (owner, store) in &model.refinement().stores {
            names.name(store, *owner, *owner);
        }
        names
    }

    /// `None` if the expressions use only the spec's own names.
    pub(super) fn needed_by(exprs: &[Expr], model: &Model) -> Option<Self> {
        let own = model.instance.spec.declarations.len();
        let is_new = &mut |it: &Expr| matches!(it.kind, ExprKind::Decision(id) if id.0 >= own);
        exprs.iter().any(|expr| expr.any(is_new)).then(|| Self::of(model))
    }

    /// Tells a refinement what each new name stands for.
    pub(super) fn lend(&self, cx: &Context) {
        let of_stores = self.stores.iter().map(|(store, id)| {
            let held = store.clone();
            (
                *id,
                &store.indices,
                Rc::new(move |cx: &Context, at: &[Term]| held.view(cx, at)) as Entry,
            )
        });
        let variables = self.model.variables.iter().zip(&self.variables).enumerate();
        let of_variables = variables.map(|(position, (variable, id))| {
            let ty = variable.domain.shown.ty.clone();
            let cells = Cells { id: VarId(position), is_bool: ty == Type::Bool };
            let cell = move |_: &Context, at: &[Term]| View::scalar(&ty, cells.at(at, &[]));
            (*id, &variable.indices, Rc::new(cell) as Entry)
        });
        // Where two share a name the first has it, as in `solution`.
        for (id, axes, entry) in of_stores.chain(of_variables) {
            if id.0 >= self.model.instance.spec.declarations.len() {
                let view = matrix(cx, &self.instance.spec.declaration(id).ty, axes, vec![], entry);
                cx.decisions.borrow_mut().entry(id).or_insert(view.into());
            }
        }
    }

    fn declare(
        &mut self,
        stem: &str,
        owner: DeclId,
        indices: &[Axis],
        entry: &DomainExpr,
    ) -> DeclId {
        let domain = indices.iter().rev().fold(entry.clone(), |entry, index| {
            let ty = Type::Matrix {
                index: index.shown.ty.clone().into(),
                entry: entry.ty.clone().into(),
            };
            let parts = vec![index.shown.clone(), entry];
            DomainExpr::new(DomainKind::Compound { attributes: vec![], parts }, ty, <_>::default())
        });
        let spec = Arc::make_mut(&mut self.instance.spec);
        let name = unused_name(stem, |name| spec.lookup(name).is_some());
        let (span, ty) = (spec.declaration(owner).span, domain.ty.clone());
        spec.declarations.push(Declaration { name, span, ty, kind: DeclarationKind::Find(domain) });
        self.instance.bindings.push(Binding::Domain(None));
        DeclId(spec.declarations.len() - 1)
    }

    fn name(&mut self, store: &Arc<Store>, id: DeclId, owner: DeclId) {
        self.stores.push((store.clone(), id));
        for inner in &store.inner {
            let id = match inner.only_variable() {
                Some(variable) => self.variables[variable.0],
                // A matrix's entries go by the matrix's name, as do both halves of a channel.
                None if inner.stem == store.stem => id,
                None => self.declare(&inner.stem, owner, &inner.indices, &inner.shape.written),
            };
            self.name(inner, id, owner);
        }
    }

    fn expr(&self, id: DeclId) -> Expr {
        known::expr(ExprKind::Decision(id), self.instance.spec.declaration(id).ty.clone())
    }

    /// Whether the store goes by the name of the spec's own `find`.
    pub(super) fn is_the_find(&self, store: &Arc<Store>) -> bool {
        let own = self.model.instance.spec.declarations.len();
        self.stores.iter().any(|(other, id)| Arc::ptr_eq(other, store) && id.0 < own)
    }

    pub(super) fn of_variable(&self, id: VarId) -> Expr {
        self.expr(self.variables[id.0])
    }

    pub(super) fn of_store(&self, store: &Arc<Store>) -> Option<Expr> {
        let found = self.stores.iter().find(|(other, _)| Arc::ptr_eq(other, store));
        found.map(|(_, id)| self.expr(*id))
    }

    /// The value of every name, under an assignment of every cell. A slot that is not in use holds
    /// whatever its pinned cells spell.
    pub fn solution(&self, cells: &[i64]) -> Solution {
        let (variables, room) = (&self.model.variables, Cell::new(Some(MOST_COPIES)));
        let assignment = Assignment::new(variables, cells, &room);
        let of_stores = self.stores.iter().map(|(store, id)| {
            (*id, tabulated(&store.indices, &[], &|at| store.decode(assignment, at)))
        });
        let of_variables = variables.iter().zip(&self.variables).map(|(variable, id)| {
            let number = |at: &[i64]| variable.cell(at).and_then(|cell| cells.get(cell)).copied();
            let cell =
                |at: &[i64]| Value::scalar(number(at).unwrap_or(0), &variable.domain.shown.ty);
            (*id, tabulated(&variable.indices, &[], &cell))
        });
        let mut values: Vec<_> = of_stores.chain(of_variables).collect();
        values.sort_by_key(|(id, _)| *id);
        values.dedup_by_key(|(id, _)| *id);
        Solution(values)
    }
}

type Entry = Rc<dyn Fn(&Context, &[Term]) -> View>;

/// What lies under the indices `at`, with a dimension for each of `axes`.
fn matrix(cx: &Context, ty: &Type, axes: &[Axis], at: Vec<Term>, entry: Entry) -> View {
    let Some((axis, inner)) = axes.split_first() else { return entry(cx, &at) };
    let (index, size) = (Rc::new(Universe::Scalars(axis.clone())), axis.values.len() as i64);
    let (inner, row_type) = (inner.to_vec(), ty.parts().pop().unwrap_or(Type::Any));
    let row: Entry =
        Rc::new(move |cx, index| matrix(cx, &row_type, &inner, joined(&at, index), entry.clone()));
    let (listed, rows) = (index.clone(), row.clone());
    Collection::matrix(move |cx, _| listed.each(cx, None).map(|(key, at)| (key, rows(cx, &at))))
        .applying(move |cx, key| {
            let (at, is_inside) = index.locate(cx, key);
            row(cx, &at).provided(is_inside)
        })
        .sized(move |_| terms::int(size))
        .view(ty)
}

fn tabulated(axes: &[Axis], at: &[i64], entry: &dyn Fn(&[i64]) -> Value) -> Value {
    let Some((axis, inner)) = axes.split_first() else { return entry(at) };
    let rows = axis.values.iter().map(|index| tabulated(inner, &joined(at, &[index]), entry));
    Value::matrix(axis.values.clone(), rows.collect())
}
