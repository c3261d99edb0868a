//! Local search: finds good solutions by changing a few values at a time. It needs no clauses, and
//! proves nothing.
//!
//! ```text
//! instance ─compile→ graph ─shape→ fewer variables ─wire→ network ⇄ moves ⇄ strategy
//! ```
//!
//! It works on the spec, not on a model, so that its moves can follow the types. Nothing here is
//! trusted: the evaluator confirms each solution before it is shown or used as a bound.

mod audit;
mod compile;
mod graph;
mod layout;
mod moves;
mod network;
mod problem;
mod shape;
mod strategy;
mod timetable;

use std::rc::Rc;
use std::sync::Arc;

use essence_lang::control::{Control, Halt};
use essence_lang::instance::{Instance, Solution};
use essence_lang::spec::DeclId;
use essence_lang::value::IntSet;
use itertools::Itertools;

pub use audit::audit_local_search;
use graph::{Id, Term};
use layout::Layout;
use moves::{Mover, Terrain};
use network::Network;
use problem::{Choice, Family, Problem};
use shape::Violations;
use strategy::{Goal, Strategy};

const WORK_BETWEEN_POLLS: u64 = 50_000;

pub(crate) struct LocalSearch {
    instance: Arc<Instance>,
    mover: Mover,
    strategy: Strategy,
    cost: Term,
    layouts: Vec<(DeclId, Rc<Layout>)>,
    /// The layouts' variables, ascending, and what each has become.
    variables: Vec<(Id, Term)>,
    choices: Vec<Choice>,
    /// Their values in the best solution, when those were noted, and whether they have been taken.
    best: Vec<i64>,
    noted: u64,
    is_news: bool,
}

impl LocalSearch {
    /// `None` if the spec's variables or numbers are too large for it.
    pub(crate) fn new(
        instance: &Arc<Instance>,
        seed: u64,
        control: &Control,
    ) -> Result<Option<Self>, Halt> {
        let Some(mut problem) = compile::compile(instance, control)? else { return Ok(None) };
        problem.simplify(control)?;
        Self::of(problem, &[], seed, control)
    }

    /// It keeps the `watched` terms up to date too.
    fn of(
        problem: Problem,
        watched: &[Term],
        seed: u64,
        control: &Control,
    ) -> Result<Option<Self>, Halt> {
        let instance = &problem.instance.clone();
        let mut ids = vec![];
        problem.layouts.iter().for_each(|(_, layout)| layout.variables(&mut ids));
        let variables =
            ids.into_iter().sorted().dedup().map(|id| (id, problem.meaning(id))).collect_vec();
        let Problem {
            mut graph,
            layouts,
            constraints,
            cost,
            mut families,
            meanings,
            timetable,
            ..
        } = problem;

        let is_key = shape::keys(&graph, &constraints, cost);
        let target = cost
            .map(|cost| graph.bounds(cost))
            .map(|(low, high)| graph.variable(&IntSet::range(low - 1, high)));
        let mut degrees = Violations::new(&mut graph, &is_key);
        let violations = constraints.iter().map(|&truth| degrees.of(truth)).collect_vec();
        let goal = cost.zip(target).map(|(cost, target)| Goal {
            cost,
            target: target.node,
            overshoot: degrees.excess(vec![cost, -target]),
        });
        drop(degrees);
        if graph.is_too_wide {
            return Ok(None);
        }
        for part in [|time: &timetable::Time| time.floor, |time: &timetable::Time| time.rank] {
            let ids = timetable
                .iter()
                .flat_map(|plan| &plan.times)
                .filter_map(|time| part(time).source());
            families.push(Family { members: ids.map(|id| (id, vec![])).collect(), pairing: None });
        }
        let costs = goal.iter().flat_map(|goal| [goal.cost, goal.overshoot]);
        let watched = costs.chain(variables.iter().map(|it| it.1)).chain(watched.iter().copied());
        control.check()?;
        let network = Network::new(
            graph,
            &violations,
            &watched.collect_vec(),
            timetable,
            instance.clone(),
            control,
        );
        let is_free = |id| !meanings.contains_key(&id);
        let terrain = Terrain::new(
            &network,
            instance,
            &families,
            (problem.distinct, problem.sequences),
            is_free,
            &is_key,
        );
        let mut mover = Mover::new(network, terrain, seed);
        mover.scatter();
        Ok(Some(Self {
            instance: instance.clone(),
            strategy: Strategy::new(&mut mover, goal),
            mover,
            cost: cost.unwrap_or(Term::constant(0)),
            layouts,
            variables,
            choices: problem.choices,
            best: vec![],
            noted: 0,
            is_news: false,
        }))
    }

    /// The work done so far, in steps of a few nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.mover.network.work
    }

    pub(crate) fn moves(&self) -> u64 {
        self.strategy.moves
    }

    /// Whether nothing could be better than its best.
    pub(crate) fn is_finished(&self) -> bool {
        self.strategy.best.is_some_and(|best| best <= self.mover.network.graph.bounds(self.cost).0)
    }

    /// Searches for about so much work.
    pub(crate) fn run(&mut self, work: u64, control: &Control) -> Result<(), Halt> {
        let end = self.work().saturating_add(work);
        self.mover.network.control = control.clone();
        self.note(0);
        while self.work() < end && !self.is_finished() {
            control.check()?;
            let poll = end.min(self.work() + WORK_BETWEEN_POLLS);
            while self.work() < poll && !self.is_finished() {
                if self.strategy.step(&mut self.mover) {
                    self.note(self.variables.len() as u64 / 2);
                }
                if self.strategy.is_round_over(&self.mover) {
                    self.note(0);
                    self.load(&self.best.clone());
                    self.strategy.next_round(&mut self.mover);
                }
            }
        }
        self.note(0);
        Ok(())
    }

    /// Keeps the present solution if it is the best, unless one was kept within so much work.
    fn note(&mut self, interval: u64) {
        let network = &self.mover.network;
        let cost = network.of(self.cost);
        let is_due = self
            .strategy
            .best
            .is_none_or(|best| cost < best && network.work >= self.noted + interval);
        if network.is_feasible() && is_due {
            self.best.clear();
            self.best.extend(self.variables.iter().map(|variable| network.of(variable.1)));
            (self.noted, self.is_news) = (network.work, true);
            self.strategy.improved(&mut self.mover, cost);
        }
    }

    fn place(&self, id: Id) -> Option<usize> {
        self.variables.binary_search_by_key(&id, |variable| variable.0).ok()
    }

    fn solution(&self, values: &[i64]) -> Solution {
        let number = |id| self.place(id).map_or(0, |place| values[place]);
        let read = |(id, layout): &(DeclId, Rc<Layout>)| {
            (*id, layout.read(&self.instance.spec.declaration(*id).ty, &number))
        };
        Solution(self.layouts.iter().map(read).collect())
    }

    /// The best solution, if it has not been taken yet. It has not been confirmed.
    pub(crate) fn take_best(&mut self) -> Option<Solution> {
        std::mem::take(&mut self.is_news).then(|| self.solution(&self.best))
    }

    /// Goes on from a solution that was found elsewhere, if it is better than its own best.
    pub(crate) fn adopt(&mut self, solution: &Solution) {
        let mut values = self.variables.iter().map(|it| self.mover.network.of(it.1)).collect_vec();
        let own = values.clone();
        for ((_, layout), (_, value)) in self.layouts.iter().zip(&solution.0) {
            layout.write(value, &mut |id, number| {
                self.place(id).into_iter().for_each(|at| values[at] = number)
            });
        }
        let before = self.strategy.best;
        self.load(&values);
        self.note(0);
        if self.strategy.best == before {
            self.load(&own);
        }
    }

    /// Gives the layouts' variables these values, as far as they are free to have them.
    fn load(&mut self, values: &[i64]) {
        if values.is_empty() {
            return;
        }
        let value = |id| self.place(id).map_or(0, |place| values[place]);
        let graph = &self.mover.network.graph;
        let mut changes =
            self.variables.iter().zip(values).map(|(it, &value)| (it.0, value)).collect_vec();
        changes.extend(self.choices.iter().map(|choice| {
            let set = choice.flags.iter().find(|flag| value(flag.0) == 1);
            (choice.variable, set.map_or(graph.node(choice.variable).low, |flag| flag.1))
        }));
        let times = self.mover.network.timetable.iter().flat_map(|it| &it.plan.times[1..]);
        let times = times.map(|time| (time.clone(), value(time.variable))).collect_vec();
        let floors = |waits: bool| {
            let floors = times.iter().filter(|it| it.0.floor.scale != 0);
            floors.map(move |(time, at)| (time.floor.node, if waits { *at } else { time.low }))
        };
        changes.extend(
            times
                .iter()
                .filter(|it| it.0.rank.scale != 0)
                .map(|(time, at)| (time.rank.node, 2 * at)),
        );
        self.mover.load(changes.into_iter().chain(floors(true)));
        // Times that need not wait are better left free to move.
        let (cost, was_feasible) =
            (self.mover.network.of(self.cost), self.mover.network.is_feasible());
        self.mover.load(floors(false));
        if !was_feasible
            || !self.mover.network.is_feasible()
            || self.mover.network.of(self.cost) > cost
        {
            self.mover.load(floors(true));
        }
    }
}
