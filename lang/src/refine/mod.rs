//! Refinement: from an instance to an Essence' model, in one recursive pass.
//!
//! # Glossary
//!
//! | Word | Meaning | File |
//! |---|---|---|
//! | level | One constructor of a `find`'s domain. `mset of set of int` has three. | |
//! | shape | A level's domain, both as written and worked out. | `shape` |
//! | representation | One way to hold a level, such as `occurrence`. | `representations` |
//! | plan | A representation for a level and for each level inside it. | `choosing` |
//! | site | The name and indices under which a level declares its variables. | `site` |
//! | cell | One entry of a variable: a single Boolean or integer. | |
//! | slot | The cells that hold one member of a collection. | `representations/slots` |
//! | universe | All the values of a domain, used to index cells. | `universe` |
//! | store | A level whose variables have been declared. | `store` |
//! | layout | The part of a store that differs between representations. | `store` |
//! | law | A constraint that leaves each value exactly one assignment. | `store` |
//! | key | A list of cells whose dictionary order is the order of the values. | `store` |
//! | view | How to read a value's parts from cells. It declares nothing. | `view` |
//! | known | Free of decisions, so that the evaluator computes it while grounding. | `build/known` |
//! | term | A Boolean or integer expression of the model. | `model::term` |
//! | items | A list as a tree of loops and guards: the inside of a quantifier. | `build/items` |
//! | junk | The value of a term where the spec's expression is undefined. | `model::term` |
//!
//! # One constraint, followed through
//!
//! ```text
//! find rings : mset (size 3) of set of Nodes
//! such that exists ring in rings . pair subsetEq ring
//! ```
//!
//! 1. `choosing` plans `explicit` for the multiset and `occurrence` for the sets.
//! 2. `site` builds a store for each level. `mset_explicit` adds an index for its three slots, and
//!    under that `set_occurrence` declares `rings_Explicit_Occurrence[slot, node]`.
//! 3. `expression` meets the quantifier and hands it to `comprehension`, which asks the view of
//!    `rings` for its members. `representations/slots` answers with items: a loop over the slots,
//!    around a view of the set in that slot. `ring` now stands for that view.
//! 4. `operators/sets` turns `subsetEq` into "every member of `pair` is in `ring`". `pair` is
//!    known, so it stays as the source of a loop.
//! 5. `operators/collections` asks whether `ring` contains the member. The occurrence view has a
//!    shortcut for that, which is the one cell.
//! 6. `build/terms` folds the items into terms:
//!    `exists slot : int(1..3) . forAll v in pair . rings_Explicit_Occurrence[slot, v]`.
//!
//! The stores add their laws, here that the slots are sorted, and later decode each solution.
//! `steps` shows all this to a student.

pub(crate) mod build;
mod cells;
mod choosing;
mod comprehension;
mod context;
mod estimate;
mod expression;
mod hidden;
mod labels;
mod operators;
mod ranges;
mod representations;
mod room;
mod shape;
mod site;
mod steps;
mod store;
mod survey;
mod symmetry;
mod universe;
mod view;
mod vocabulary;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

pub use cells::{CellRow, CellTable, ShownCell};
pub use choosing::{Alternative, Catalogue, Choice, Level, Listed, alternatives};
pub use steps::{Act, Derivation, Formula, Marked, Rewrite, Step, Subject, steps};
pub use vocabulary::Vocabulary;

use crate::control::{Control, Halt};
use crate::diagnostic::Diagnostic;
use crate::eval::placed;
use crate::instance::{Instance, Solution};
use crate::model::{Constraint, Goal, Items, Model, Purpose, Term, Variable};
use crate::spec::{DeclId, Declaration, Expr, Type};
use build::terms;
use build::tidy::tidied;
use choosing::Plans;
use context::{Constants, Context};
use expression::Locals;
use hidden::Hidden;
use operators::collections::members;
use site::{Declared, Site};
use store::{Assignment, Store};
use view::{Need, View};

/// The most repeats of members in all the multisets of a solution.
const MOST_COPIES: u64 = 10_000_000;
const OBJECTIVE_LAWS: &str = "evidence for paths";

/// How a model's variables stand for the spec's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Refinement {
    plans: Plans,
    stores: Vec<(DeclId, Arc<Store>)>,
    /// One for each variable.
    labels: Vec<labels::Label>,
    reason: String,
    hidden: Hidden,
    /// Whether the bounds of some product may not fit in 64 bits.
    may_overflow: bool,
}

impl Refinement {
    fn store(&self, id: DeclId) -> Option<&Arc<Store>> {
        let found = self.stores.binary_search_by_key(&id, |(id, _)| *id);
        found.ok().map(|position| &self.stores[position].1)
    }
}

pub fn refine(instance: &Arc<Instance>, choice: &Choice, control: &Control) -> Result<Model, Halt> {
    choosing::chosen(instance, choice, control)
}

/// The variables of these representations, and the stores that hold them.
fn declared(
    instance: &Instance,
    plans: &Plans,
    control: &Control,
) -> Result<(Vec<Variable>, Refinement), Halt> {
    let declared = RefCell::new(Declared::new(&instance.spec));
    let build = |(id, plan): &(DeclId, Arc<_>)| {
        let store = Site::new(instance, control, &declared, *id, plan).build();
        Ok((*id, store.map_err(|halt| placed(halt, instance.spec.declaration(*id).span))?))
    };
    let stores = plans.iter().map(build).collect::<Result<_, Halt>>()?;
    let Declared { variables, labels, .. } = declared.into_inner();
    Ok((variables, Refinement { plans: plans.clone(), stores, labels, ..Refinement::default() }))
}

/// The model that has these representations, without symmetry breaking.
fn assemble(
    instance: &Arc<Instance>,
    hidden: &Hidden,
    plans: &Plans,
    constants: &Rc<Constants>,
    control: &Control,
) -> Result<Model, Halt> {
    let (variables, refinement) = declared(instance, plans, control)?;
    let refinement = Refinement { hidden: hidden.clone(), ..refinement };
    let mut cx = Context::new(instance, &variables, &refinement, &[], control);
    cx.constants = constants.clone();
    let mut constraints = structure(&cx);
    constraints.extend(
        instance
            .spec
            .constraints
            .iter()
            .enumerate()
            .map(|(number, expr)| constraint(&cx, number, expr)),
    );
    let objective = objective(&cx, &mut constraints);
    cx.finish(())?;
    let may_overflow = cx.may_overflow.get();
    drop(cx);
    let (instance, provenance) =
        (instance.clone(), Arc::new(Refinement { may_overflow, ..refinement }));
    Ok(Model { instance, variables, constraints, objective, symmetry_is_sound: true, provenance })
}

fn structure(cx: &Context) -> Vec<Constraint> {
    let mut constraints = vec![];
    for (id, domain) in cx.instance.spec.finds() {
        let whole = if domain.span.is_empty() {
            cx.instance.spec.declaration(id).span
        } else {
            domain.span
        };
        cx.place.set(whole);
        let undefined = || vec![store::Law::new("the domain is undefined", terms::truth(false))];
        let mut laws = cx.refinement.store(id).map_or_else(undefined, |store| store.laws(cx, &[]));
        let trees = cx.refinement.hidden.of_subject(Subject::Find(id));
        laws.extend(trees.map(|it| store::Law::new("tree", condition(cx, &it.refined))));
        constraints.extend(laws.into_iter().map(|law| Constraint {
            term: tidied(cx, &law.term),
            purpose: if law.is_channel { Purpose::Channel(id) } else { Purpose::Structure(id) },
            span: if law.span.is_empty() { whole } else { law.span },
            rule: law.rule,
        }));
    }
    constraints
}

fn condition(cx: &Context, expr: &Expr) -> Term {
    expression::condition(cx, &Locals::default(), expr)
}

fn constraint(cx: &Context, number: usize, expr: &Expr) -> Constraint {
    cx.place.set(expr.span);
    let hidden = &cx.refinement.hidden;
    let subject = Subject::Constraint(number);
    let condition = condition(cx, hidden.of_subject(subject).map_or(expr, |it| &it.refined));
    // The laws of a hidden variable are part of its constraint, so that they go when that does.
    let stores = hidden.variables(subject).filter_map(|id| cx.refinement.store(id));
    let laws: Vec<_> = stores.flat_map(|store| store.laws(cx, &[])).map(|law| law.term).collect();
    let term = tidied(
        cx,
        &if laws.is_empty() { condition } else { terms::and(laws.into_iter().chain([condition])) },
    );
    Constraint { term, purpose: Purpose::Spec(number), span: expr.span, rule: "constraint" }
}

fn objective(cx: &Context, constraints: &mut Vec<Constraint>) -> Option<Goal> {
    let objective = cx.instance.spec.objective.as_ref()?;
    let span = objective.expr.span;
    cx.place.set(span);
    let rewritten = cx.refinement.hidden.of_subject(Subject::Objective);
    if let Some(laws) = &cx.refinement.hidden.objective_laws {
        let term = tidied(cx, &condition(cx, laws));
        constraints.push(Constraint {
            term,
            purpose: Purpose::Objective,
            span,
            rule: OBJECTIVE_LAWS,
        });
    }
    let refined = expression::refine(
        cx,
        &Locals::default(),
        rewritten.map_or(&objective.expr, |it| &it.refined),
    );
    let defined = tidied(cx, &refined.defined);
    if !defined.is(true) {
        constraints.push(Constraint {
            term: defined,
            purpose: Purpose::Objective,
            span,
            rule: "the objective is defined",
        });
    }
    let terms = scalars(cx, &refined.view).map(|term| tidied(cx, &term));
    Some(Goal { direction: objective.direction, terms, span })
}

/// The scalars of an objective, the most significant first.
fn scalars(cx: &Context, view: &View) -> Items<Term> {
    match view.ty {
        Type::Tuple(_) | Type::Record(_) => {
            Items::each(view.fields().iter().map(|field| scalars(cx, field)))
        }
        Type::Matrix { .. } => {
            let entries = members(cx, view, Need::Ordered.into());
            if !entries.is_fixed() {
                cx.refuse(
                    "the length of this objective depends on a decision",
                    "give the list a fixed length",
                );
            }
            entries.flat_map(|entry| scalars(cx, &entry))
        }
        _ => Items::One(view.term()),
    }
}

impl Model {
    fn refinement(&self) -> &Refinement {
        // Only this module makes models, so the provenance is always of this type.
        static NONE: LazyLock<Refinement> = LazyLock::new(Refinement::default);
        self.provenance.downcast_ref().unwrap_or(&NONE)
    }

    /// This model with more constraints. `instance` may have gained lettings and constraints, but
    /// no `find` or objective. Its new constraints are added, then `extra`, numbered on from them.
    /// Those may use the names of this model's [`Vocabulary`].
    pub fn extended(
        &self,
        instance: Arc<Instance>,
        extra: &[Expr],
        control: &Control,
    ) -> Result<Model, Halt> {
        let mut model = self.carried_over(instance, control)?;
        let instance = model.instance.clone();
        let names = Vocabulary::needed_by(extra, &model);
        let scope = names.as_ref().map_or(&*instance, |names| &names.instance);
        let cx = Context::new(scope, &model.variables, model.refinement(), extra, control);
        names.iter().for_each(|names| names.lend(&cx));
        let old = self.instance.spec.constraints.len();
        let new = instance.spec.constraints.iter().chain(extra).enumerate().skip(old);
        let added =
            cx.finish(new.map(|(number, expr)| constraint(&cx, number, expr)).collect::<Vec<_>>())?;
        drop(cx);
        model.symmetry_is_sound =
            self.symmetry_is_sound && symmetry::survives(self, &instance, extra);
        model.constraints.extend(added);
        Ok(model)
    }

    /// The solution that an assignment of every cell stands for.
    pub fn solution(&self, cells: &[i64]) -> Result<Solution, Halt> {
        self.decoded(cells, false)
    }

    /// The values of the hidden variables, or of the others.
    fn decoded(&self, cells: &[i64], hidden: bool) -> Result<Solution, Halt> {
        let room = Cell::new(Some(MOST_COPIES));
        let assignment = Assignment::new(&self.variables, cells, &room);
        let decode = |(id, store): &(DeclId, Arc<Store>)| {
            let value = store.decode(assignment, &[]);
            let Declaration { name, span, .. } = self.instance.spec.declaration(*id);
            room.get().map(|_| (*id, value)).ok_or_else(|| {
                Diagnostic::error(format!("the value of `{name}` is too large to write out"))
.at(*span, format!("it repeats its members over {} million times", MOST_COPIES / 1_000_000))
.help("a `function (total)` from members to their counts says the same in less room")
            })
        };
        let stores =
            self.refinement().stores.iter().filter(|(id, _)| self.is_hidden(*id) == hidden);
        Ok(Solution(stores.map(decode).collect::<Result<_, _>>()?))
    }
}
