//! A compiled spec: constraints and a cost over variables, and what is known of their structure.

use std::rc::Rc;
use std::sync::Arc;

use essence_lang::instance::Instance;
use essence_lang::spec::DeclId;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Id, Term};
use super::layout::Layout;
use super::timetable::Plan;

/// Variables that play the same part, such as the entries of one matrix. Each has its indices.
#[derive(Default)]
pub(super) struct Family {
    pub(super) members: Vec<(Id, Vec<i64>)>,
    /// If each value stands for two indices.
    pub(super) pairing: Option<Pairing>,
}

/// A value that is `tag * width + item - first`, as for a vehicle and the next stop.
#[derive(Clone, Copy)]
pub(super) struct Pairing {
    pub(super) first: i64,
    pub(super) width: i64,
}

/// The entries of a sequence of scalars. Those past its end have their least value.
pub(super) struct Sequence {
    pub(super) slots: Vec<Id>,
    pub(super) is_injective: bool,
}

/// A variable that stands for flags of which at most one is set.
pub(super) struct Choice {
    pub(super) variable: Id,
    /// Each flag, and the value that sets it. The variable is lowest if none is set.
    pub(super) flags: Vec<(Id, i64)>,
}

pub(super) struct Problem {
    pub(super) instance: Arc<Instance>,
    pub(super) graph: Graph,
    pub(super) layouts: Vec<(DeclId, Rc<Layout>)>,
    /// Truths.
    pub(super) constraints: Vec<Term>,
    pub(super) cost: Option<Term>,
    pub(super) families: Vec<Family>,
    pub(super) sequences: Vec<Sequence>,
    /// Variables with the same values, which moves keep different from each other.
    pub(super) distinct: Vec<Vec<Id>>,
    pub(super) choices: Vec<Choice>,
    /// The variables that moves no longer set, and what each has become.
    pub(super) meanings: FxHashMap<Id, Term>,
    pub(super) timetable: Option<Plan>,
}

impl Problem {
    pub(super) fn new(
        instance: Arc<Instance>,
        graph: Graph,
        layouts: Vec<(DeclId, Rc<Layout>)>,
        constraints: Vec<Term>,
        cost: Option<Term>,
        families: Vec<Family>,
        sequences: Vec<Sequence>,
    ) -> Self {
        let (distinct, choices, meanings, timetable) = Default::default();
        Self {
            instance,
            graph,
            layouts,
            constraints,
            cost,
            families,
            sequences,
            distinct,
            choices,
            meanings,
            timetable,
        }
    }

    pub(super) fn meaning(&self, variable: Id) -> Term {
        self.meanings.get(&variable).copied().unwrap_or(Term::of(variable))
    }

    /// The family of each variable that still stands for itself, and is not kept in order by moves.
    pub(super) fn loose_variables(&self) -> FxHashMap<Id, usize> {
        let families = self.families.iter().enumerate();
        let members =
            families.flat_map(|(number, it)| it.members.iter().map(move |it| (it.0, number)));
        let mut loose: FxHashMap<_, _> =
            members.filter(|it| !self.meanings.contains_key(&it.0)).collect();
        for id in self.sequences.iter().map(|it| &it.slots).chain(&self.distinct).flatten() {
            loose.remove(id);
        }
        loose
    }
}
