//! Connects each node that matters to those that read it, and gives all their first values.

use std::sync::Arc;

use essence_lang::control::Control;
use essence_lang::instance::Instance;
use itertools::Itertools;

use super::{Cell, Constraint, Edge, FEW_RIVALS, NONE, Network, Role, UNKNOWN};
use crate::local::graph::{Graph, Id, Kind, Term};
use crate::local::timetable::{Plan, Timetable};

/// Calls `found` with the source of each edge into a live node, and the edge.
fn for_each_edge(
    graph: &Graph,
    is_live: &[bool],
    plan: Option<&Plan>,
    mut found: impl FnMut(Id, Edge),
) {
    for target in (0..graph.len() as Id).filter(|&id| is_live[id as usize]) {
        let (node, inputs) = (graph.node(target), graph.inputs(target));
        for (input, position) in inputs.iter().zip(0..).filter(|it| it.0.scale != 0) {
            let is_test = inputs.len() == 1 && input.scale == 1;
            let (role, number) = match node.kind {
                Kind::IsZero if is_test => (Role::Equals, -node.constant),
                Kind::AtMost if is_test => (Role::AtMost, -node.constant),
                Kind::Array => (Role::Entry, position),
                Kind::Repeats { .. } => (Role::Tallied, position),
                Kind::Min | Kind::Max if inputs.len() > FEW_RIVALS => (Role::Rival, position),
                kind => (Role::Input, if kind.is_linear() { input.scale } else { 0 }),
            };
            found(input.node, Edge { role, number, target });
        }
        if let Kind::Element(array) = node.kind {
            found(array, Edge { role: Role::Input, number: 0, target });
        }
    }
    for (guard, number) in plan.iter().flat_map(|plan| plan.guards()).zip(0..) {
        guard
            .source()
            .into_iter()
            .for_each(|id| found(id, Edge { role: Role::Guard, number, target: 0 }));
    }
}

impl Network {
    /// It keeps the `violations` and `others` up to date. Variables start at their least values.
    pub(in crate::local) fn new(
        mut graph: Graph,
        violations: &[Term],
        others: &[Term],
        plan: Option<Plan>,
        instance: Arc<Instance>,
        control: &Control,
    ) -> Self {
        let mut is_taken = vec![false; graph.len()];
        let own_node = |&violation: &Term| match violation.source() {
            Some(id) if !std::mem::replace(&mut is_taken[id as usize], true) => violation,
            _ => {
                let bare =
                    Vec::from_iter(violation.source().map(|_| Term { offset: 0, ..violation }));
                Term::of(graph.push(Kind::Sum, &bare, violation.offset, graph.bounds(violation)))
            }
        };
        let violations =
            violations.iter().unique().filter(|&&it| it != Term::FALSE).map(own_node).collect_vec();
        // A constant term reads node 0, so there must be one.
        graph.push(Kind::Sum, &[], 0, (0, 0));
        graph.finish();
        let is_live = graph.reached(violations.iter().chain(others).copied());
        let blank = Cell {
            total: 0,
            value: 0,
            kind: Kind::Variable,
            level: 0,
            constraint: NONE,
            edges: [0; 4],
            is_queued: false,
        };
        let mut cells = vec![blank; graph.len()];
        for id in 0..graph.len() as Id {
            let below = graph.sources(id).filter(|_| is_live[id as usize]);
            let level = below.map(|source| cells[source as usize].level + 1).max().unwrap_or(0);
            cells[id as usize] =
                Cell { kind: graph.kind(id), level, value: graph.node(id).low, ..blank };
        }
        violations
            .iter()
            .zip(0..)
            .for_each(|(it, number)| cells[it.node as usize].constraint = number);
        let edges = wire(&graph, &is_live, plan.as_ref(), &mut cells);
        let levels = cells.iter().map(|cell| cell.level as usize + 1).max().unwrap_or(1);
        let constraint = |violation| Constraint { violation, weight: 1.0, place: NONE };
        let mut network = Self {
            graph,
            constraints: violations.into_iter().map(constraint).collect(),
            timetable: plan.map(Timetable::new),
            instance,
            control: control.clone(),
            cells,
            edges,
            tallies: Default::default(),
            queues: vec![vec![]; levels],
            pending: (usize::MAX, 0),
            trail: vec![],
            broken: vec![],
            worsened: vec![],
            penalty: 0.0,
            newly_broken: 0,
            work: 0,
            outputs: vec![],
            is_misled: false,
        };
        (0..is_live.len() as Id)
            .filter(|&id| is_live[id as usize])
            .for_each(|id| network.start(id, blank));
        (0..network.constraints.len() as u32).for_each(|number| network.list(number));
        network.trail.clear();
        network
    }

    /// Gives a node its value, when those before it have theirs.
    fn start(&mut self, id: Id, blank: Cell) {
        let values = self.graph.inputs(id).iter().map(|&input| self.of(input)).collect_vec();
        self.cells[id as usize].total = match self.graph.kind(id) {
            Kind::Repeats { .. } => {
                let ends = self
                    .graph
                    .inputs(id)
                    .iter()
                    .flat_map(|&it| <[i64; 2]>::from(self.graph.bounds(it)));
                let (low, high) = ends.minmax().into_option().unwrap_or((0, 0));
                self.tallies.insert(id, self.cells.len() as i64 - low);
                self.cells.extend((low..=high).map(|_| blank));
                values.into_iter().map(|value| self.tally(id, value, 1)).sum()
            }
            Kind::Timetable => {
                let (cells, mut outputs) = (&self.cells, vec![]);
                self.timetable.iter_mut().for_each(|it| {
                    _ = it.run(&|term| super::evaluate::of(cells, term), &mut outputs)
                });
                return outputs
                    .into_iter()
                    .for_each(|(output, value)| self.overwrite(output, value));
            }
            kind if kind.is_linear() => self.graph.node(id).constant + values.iter().sum::<i64>(),
            _ => UNKNOWN,
        };
        self.cells[id as usize].value = self.evaluate(id);
    }
}

/// All the edges, by source. Each cell learns where its own are.
fn wire(graph: &Graph, is_live: &[bool], plan: Option<&Plan>, cells: &mut [Cell]) -> Vec<Edge> {
    for_each_edge(graph, is_live, plan, |source, _| cells[source as usize].edges[3] += 1);
    let mut count = 0;
    for cell in cells.iter_mut() {
        count += std::mem::replace(&mut cell.edges, [count; 4])[3];
    }
    let mut edges = vec![Edge { role: Role::Input, number: 0, target: 0 }; count as usize];
    for_each_edge(graph, is_live, plan, |source, edge| {
        let end = &mut cells[source as usize].edges[3];
        edges[*end as usize] = edge;
        *end += 1;
    });
    for cell in cells {
        let [first, .., end] = cell.edges;
        let own = &mut edges[first as usize..end as usize];
        own.sort_unstable();
        let before = |role| first + own.partition_point(|edge| edge.role < role) as u32;
        cell.edges = [first, before(Role::Equals), before(Role::AtMost), end];
    }
    edges
}
