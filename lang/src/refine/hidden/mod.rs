//! Turns an `exists` over a large domain into a variable that no solution shows.
//!
//! Unrolling `exists c : function (total) V --> Colour . P(c)` writes `P` out for every colouring.
//! Where the constraint is better off for the quantifier being true, the solver can look for the
//! one `c` instead, so the constraint becomes `exists c in {c_hidden} . P(c)`.
//!
//! - Where the constraint might hold without it, the variable is a set of at most one witness. So
//!   it has a value even if the domain has none.
//! - Under a `forAll` it has a witness for each binding.
//!
//! `paths` then does the like for `connected`, `acyclic` and `reachable` on large graphs, wherever
//! they stand, and for large trees.
//!
//! Invariant: a constraint holds exactly when its rewriting does for some hidden values. There may
//! be many such, so it is only the other variables that tell solutions apart.

mod hider;
mod paths;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::build::known;
use super::operators::graphs::is_large_tree;
use super::vocabulary::unused_name;
use super::{Refinement, Subject};
use crate::budget::Effort;
use crate::check::tree_laws;
use crate::control::{Control, Halt};
use crate::eval::{Evaluator, Verdict, verify_with};
use crate::instance::{Binding, Instance, Solution};
use crate::model::Model;
use crate::spec::{
    Attribute, Clause, DeclId, Declaration, DeclarationKind, DomainExpr, DomainKind, Expr,
    ExprKind, Fold, GraphOp, Local, Op, Pattern, Spec, Type,
};
use hider::Hider;
use paths::{Paths, is_search};

/// Lettings that each use the last twice could otherwise ask for variables without end.
const MOST_VARIABLES: usize = 1000;

/// What has hidden variables. For a `find`, that is the condition for its trees to be connected.
#[derive(Clone, Debug, Default)]
pub(super) struct Hidden {
    rewritings: FxHashMap<Subject, Rewriting>,
    /// What the variables of the objective must obey.
    pub(super) objective_laws: Option<Expr>,
    /// No local in those has this number, or a higher one.
    pub(super) locals: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Rewriting {
    /// With the witnesses of its quantifiers. The evaluator needs no help with paths.
    pub(super) confirmed: Expr,
    pub(super) refined: Expr,
    variables: Vec<DeclId>,
}

/// Declares hidden variables, which are numbered on from an instance's declarations.
struct Variables<'a> {
    instance: &'a Instance,
    control: &'a Control,
    declared: Vec<(Declaration, Binding)>,
}

impl<'a> Variables<'a> {
    fn after(instance: &'a Instance, control: &'a Control) -> Self {
        Self { instance, control, declared: vec![] }
    }

    /// The number of the next.
    fn count(&self) -> usize {
        self.instance.spec.declarations.len() + self.declared.len()
    }

    fn is_full(&self) -> bool {
        self.declared.len() >= MOST_VARIABLES
    }

    fn declare(&mut self, name: &str, domain: DomainExpr) -> Option<Expr> {
        let mut evaluator = Evaluator::new(self.instance, self.control);
        evaluator.set_effort(Effort::Brief);
        let values = evaluator.domain(&domain).ok()?.filter(|values| values.is_finite())?;
        let taken =
            self.instance.spec.declarations.iter().chain(self.declared.iter().map(|it| &it.0));
        let name =
            unused_name(&format!("{}_hidden", name.replace('"', "").replace(' ', "_")), |name| {
                taken.clone().any(|declared| declared.name == *name)
            });
        let (id, ty, span) = (DeclId(self.count()), domain.ty.clone(), domain.span);
        let declaration =
            Declaration { name, span, ty: ty.clone(), kind: DeclarationKind::Domain(domain) };
        self.declared.push((declaration, Binding::Domain(Some(values))));
        Some(Expr::new(ExprKind::Decision(id), ty, span))
    }
}

/// The instance with its first `kept` declarations, and then some more.
fn redeclared(
    instance: &Arc<Instance>,
    kept: usize,
    more: Vec<(Declaration, Binding)>,
) -> Arc<Instance> {
    if more.is_empty() && kept == instance.spec.declarations.len() {
        return instance.clone();
    }
    let mut extended = Instance::clone(instance);
    let declarations = &mut Arc::make_mut(&mut extended.spec).declarations;
    declarations.truncate(kept);
    extended.bindings.truncate(kept);
    for (declaration, binding) in more {
        declarations.push(declaration);
        extended.bindings.push(binding);
    }
    Arc::new(extended)
}

fn mentions(expr: &Expr, locals: &[Local]) -> bool {
    expr.any(&mut |inner| matches!(&inner.kind, ExprKind::Local(local) if locals.contains(local)))
}

fn bound_by(clause: &Clause) -> impl Iterator<Item = Local> {
    clause.pattern().into_iter().flat_map(Pattern::locals).cloned()
}

fn compound(ty: Type, attributes: Vec<Attribute>, parts: Vec<DomainExpr>) -> DomainExpr {
    let span = parts[parts.len() - 1].span;
    DomainExpr::new(DomainKind::Compound { attributes, parts }, ty, span)
}

/// All that a model is made from, the variables first.
pub(super) fn subjects(spec: &Spec) -> Vec<Subject> {
    let finds = spec.finds().map(|(id, _)| Subject::Find(id));
    let constraints = (0..spec.constraints.len()).map(Subject::Constraint);
    finds.chain(constraints).chain(spec.objective.iter().map(|_| Subject::Objective)).collect()
}

/// That the trees in a variable are connected, if one is too large for its own laws to say so.
fn large_trees(instance: &Instance, id: DeclId, locals: &mut usize) -> Option<Expr> {
    let (
        DeclarationKind::Find(written) | DeclarationKind::Domain(written),
        Binding::Domain(Some(domain)),
    ) = (&instance.spec.declaration(id).kind, instance.binding(id))
    else {
        return None;
    };
    let is_large = instance.spec.has_tree(written) && domain.any(&is_large_tree);
    is_large.then(|| tree_laws(&instance.spec, (id, written), &[GraphOp::Connected], locals))?
}

/// A hidden variable is declared after all else, as a domain whose name is written nowhere.
pub(super) fn domain_of(declared: &Declaration) -> Option<&DomainExpr> {
    match &declared.kind {
        DeclarationKind::Domain(domain) if domain.span == declared.span => Some(domain),
        _ => None,
    }
}

/// How many of the instance's declarations are the spec's own.
pub(super) fn own_declarations(instance: &Instance) -> usize {
    let declarations = &instance.spec.declarations;
    declarations
        .iter()
        .rposition(|declared| domain_of(declared).is_none())
        .map_or(0, |last| last + 1)
}

impl Hidden {
    /// Rewrites those parts of the instance, and gives it with their variables declared.
    pub(super) fn of(
        instance: &Arc<Instance>,
        subjects: &[Subject],
        control: &Control,
    ) -> (Arc<Instance>, Self) {
        let (own, mut hidden) =
            (redeclared(instance, own_declarations(instance), vec![]), Self::default());
        let declared = hidden.add_witnesses(&own, subjects, control);
        let witnessed = redeclared(&own, own.spec.declarations.len(), declared);
        let declared = hidden.add_evidence(&witnessed, subjects, control).unwrap_or_default();
        (redeclared(&witnessed, witnessed.spec.declarations.len(), declared), hidden)
    }

    fn add_witnesses(
        &mut self,
        instance: &Instance,
        subjects: &[Subject],
        control: &Control,
    ) -> Vec<(Declaration, Binding)> {
        let mut variables = Variables::after(instance, control);
        let mut hider = Hider::new(instance, &mut variables, control);
        for &subject in subjects {
            let first = hider.variables.count();
            if let Subject::Constraint(number) = subject
                && let Some(refined) = hider.rewrite(&instance.spec.constraints[number], true, true)
            {
                let variables = (first..hider.variables.count()).map(DeclId).collect();
                self.rewritings
                    .insert(subject, Rewriting { confirmed: refined.clone(), refined, variables });
            }
        }
        variables.declared
    }

    fn add_evidence(
        &mut self,
        instance: &Instance,
        subjects: &[Subject],
        control: &Control,
    ) -> Option<Vec<(Declaration, Binding)>> {
        let spec = &instance.spec;
        let is_used = |declared: &Declaration| match &declared.kind {
            DeclarationKind::Alias(meaning) => meaning.any(&mut |it| is_search(spec, it)),
            DeclarationKind::Find(domain) | DeclarationKind::Domain(domain) => {
                spec.has_tree(domain)
            }
            _ => false,
        };
        let mut stated = spec.constraints.iter().chain(spec.objective.iter().map(|it| &it.expr));
        if !stated.any(|expr| expr.any(&mut |it| is_search(spec, it)))
            && !spec.declarations.iter().any(is_used)
        {
            return None;
        }
        let mut variables = Variables::after(instance, control);
        let mut paths = Paths::new(instance, &mut variables, control);
        for &subject in subjects {
            let (first, earlier) = (paths.variables.count(), self.rewritings.remove(&subject));
            let (stated, wanted, mut ids) = match (subject, earlier) {
                (_, Some(earlier)) => (Some(earlier.confirmed), Some(true), earlier.variables),
                (Subject::Constraint(number), _) => {
                    (Some(spec.constraints[number].clone()), Some(true), vec![])
                }
                (Subject::Objective, _) => {
                    (spec.objective.as_ref().map(|it| it.expr.clone()), None, vec![])
                }
                (Subject::Find(_), _) => (None, Some(true), vec![]),
            };
            let holders = if let Subject::Find(id) = subject { vec![id] } else { ids.clone() };
            let trees = holders
                .iter()
                .filter_map(|id| large_trees(instance, *id, &mut paths.locals))
                .collect_vec();
            let Some(confirmed) = stated.clone().or(trees.first().cloned()) else { continue };
            paths.names = confirmed.bound_names().into_iter().cloned().collect();
            let mut parts = trees.iter().map(|law| paths.connecting(law)).collect_vec();
            parts.extend(stated.map(|expr| paths.rewrite(&expr, wanted)));
            ids.extend((first..paths.variables.count()).map(DeclId));
            let (last, span) = (parts.pop()?, confirmed.span);
            let laws = [std::mem::take(&mut paths.laws), parts].concat();
            let all = |laws| {
                Expr::new(
                    ExprKind::Apply(Op::Fold(Fold::And), vec![known::list(laws)]),
                    Type::Bool,
                    span,
                )
            };
            let refined = match (laws.is_empty(), subject) {
                (true, _) => last,
                (_, Subject::Objective) => {
                    self.objective_laws = Some(all(laws));
                    last
                }
                _ => all([laws, vec![last]].concat()),
            };
            if !ids.is_empty() || !trees.is_empty() {
                self.rewritings.insert(subject, Rewriting { confirmed, refined, variables: ids });
            }
        }
        self.locals = paths.locals;
        Some(variables.declared)
    }

    fn is_empty(&self) -> bool {
        self.rewritings.is_empty()
    }

    pub(super) fn of_subject(&self, subject: Subject) -> Option<&Rewriting> {
        self.rewritings.get(&subject)
    }

    pub(super) fn variables(&self, subject: Subject) -> impl Iterator<Item = DeclId> {
        self.of_subject(subject).into_iter().flat_map(|it| &it.variables).copied()
    }
}

impl Model {
    /// Whether the variables of this owner stand for a quantifier's witness, and not for a `find`.
    pub fn is_hidden(&self, owner: DeclId) -> bool {
        domain_of(self.instance.spec.declaration(owner)).is_some()
    }

    /// Whether it has such variables, and so may have several assignments for one solution.
    pub fn has_hidden_variables(&self) -> bool {
        !self.refinement().hidden.is_empty()
    }

    /// Whether [`Model::verify`] reads some of them, so that a solution with no cells is slow to
    /// confirm. It reads none of those that stand for paths in a graph.
    pub fn needs_witnesses(&self) -> bool {
        let is_hidden =
            &mut |it: &Expr| matches!(it.kind, ExprKind::Decision(id) if self.is_hidden(id));
        self.refinement().hidden.rewritings.values().any(|it| it.confirmed.any(is_hidden))
    }

    /// Whether the constraints that `instance` adds are better refined afresh than by
    /// [`Model::extended`], which can declare no variable for them.
    pub fn lacks_variables_for(&self, instance: &Arc<Instance>, control: &Control) -> bool {
        let added = self.instance.spec.constraints.len()..instance.spec.constraints.len();
        !Hidden::of(instance, &added.map(Subject::Constraint).collect_vec(), control).1.is_empty()
    }

    /// As [`crate::eval::verify`], for the solution that `cells` stand for. The witnesses among
    /// them spare the evaluator a search.
    pub fn verify(
        &self,
        solution: &Solution,
        cells: &[i64],
        control: &Control,
    ) -> Result<Verdict, Halt> {
        let (hidden, witnesses) = (&self.refinement().hidden, self.decoded(cells, true)?);
        let written = self.instance.spec.constraints.iter().enumerate();
        let constraints = written.map(|(number, expr)| {
            hidden.of_subject(Subject::Constraint(number)).map_or(expr, |it| &it.confirmed)
        });
        verify_with(&self.instance, solution, &witnesses, constraints, control)
    }

    /// The same model of an instance that has more lettings or constraints. Hidden variables are
    /// declared last, so theirs are numbered anew.
    pub(super) fn carried_over(
        &self,
        instance: Arc<Instance>,
        control: &Control,
    ) -> Result<Model, Halt> {
        let mut model = Model { instance, ..self.clone() };
        if !self.has_hidden_variables() || Arc::ptr_eq(&self.instance, &model.instance) {
            return Ok(model);
        }
        let (old, new) = (own_declarations(&self.instance), own_declarations(&model.instance));
        let mut rewritten = subjects(&self.instance.spec);
        rewritten.retain(|subject| self.refinement().hidden.of_subject(*subject).is_some());
        let (instance, hidden) = Hidden::of(&model.instance, &rewritten, control);
        control.check()?;
        let mut refinement = Refinement { hidden, ..self.refinement().clone() };
        let planned = refinement.plans.iter_mut().map(|plan| &mut plan.0);
        let stored = refinement.stores.iter_mut().map(|store| &mut store.0);
        let owners = model.variables.iter_mut().map(|variable| &mut variable.owner);
        for id in planned.chain(stored).chain(owners).filter(|id| id.0 >= old) {
            id.0 = id.0 - old + new;
        }
        Ok(Model { instance, provenance: Arc::new(refinement), ..model })
    }
}
