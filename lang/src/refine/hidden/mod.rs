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
//! Invariant: a constraint holds exactly when its rewriting does for some hidden values. There may
//! be many such, so it is only the other variables that tell solutions apart.

mod hider;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Refinement;

use crate::control::{Control, Halt};
use crate::eval::{Verdict, verify_with};
use crate::instance::{Instance, Solution};
use crate::model::Model;
use crate::spec::{DeclId, Declaration, DeclarationKind, DomainExpr, Expr};
use hider::Hider;

/// The constraints that have hidden variables, by their number.
#[derive(Clone, Debug, Default)]
pub(super) struct Hidden(FxHashMap<usize, (Expr, Range<usize>)>);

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
    /// Rewrites those of the instance's constraints, and gives it with their variables declared.
    pub(super) fn of(
        instance: &Arc<Instance>,
        numbers: impl IntoIterator<Item = usize>,
        control: &Control,
    ) -> (Arc<Instance>, Self) {
        let own = own_declarations(instance);
        let mut hider = Hider::new(instance, own, control);
        let mut hidden = Self::default();
        for number in numbers {
            let first = own + hider.declared.len();
            if let Some(rewritten) = hider.rewrite(&instance.spec.constraints[number], true, true) {
                hidden.0.insert(number, (rewritten, first..own + hider.declared.len()));
            }
        }
        if hidden.is_empty() && own == instance.spec.declarations.len() {
            return (instance.clone(), hidden);
        }
        let mut extended = Instance::clone(instance);
        let declarations = &mut Arc::make_mut(&mut extended.spec).declarations;
        declarations.truncate(own);
        extended.bindings.truncate(own);
        for (declaration, binding) in hider.declared {
            declarations.push(declaration);
            extended.bindings.push(binding);
        }
        (Arc::new(extended), hidden)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The numbers of the constraints that are rewritten, in order.
    pub(super) fn constraints(&self) -> Vec<usize> {
        let mut numbers: Vec<_> = self.0.keys().copied().collect();
        numbers.sort_unstable();
        numbers
    }

    pub(super) fn rewritten(&self, constraint: usize) -> Option<&Expr> {
        self.0.get(&constraint).map(|found| &found.0)
    }

    pub(super) fn variables(&self, constraint: usize) -> impl Iterator<Item = DeclId> + use<> {
        self.0.get(&constraint).map_or(0..0, |found| found.1.clone()).map(DeclId)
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

    /// Whether the constraints that `instance` adds are better refined afresh than by
    /// [`Model::extended`], which can declare no variable for them.
    pub fn lacks_variables_for(&self, instance: &Arc<Instance>, control: &Control) -> bool {
        let added = self.instance.spec.constraints.len()..instance.spec.constraints.len();
        !Hidden::of(instance, added, control).1.is_empty()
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
        let constraints = written.map(|(number, expr)| hidden.rewritten(number).unwrap_or(expr));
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
        if !self.has_hidden_variables() {
            return Ok(model);
        }
        let (old, new) = (own_declarations(&self.instance), own_declarations(&model.instance));
        let (instance, hidden) =
            Hidden::of(&model.instance, self.refinement().hidden.constraints(), control);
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
