//! The value of one node, from those below it.

use super::{Cell, FEW_RIVALS, Network, UNKNOWN};
use crate::local::graph::{Id, Kind, Term, floor_div};

const WORK_PER_EVALUATED_INPUT: u64 = 12;

#[inline]
pub(super) fn of(cells: &[Cell], term: Term) -> i64 {
    term.scale * cells[term.node as usize].value + term.offset
}

impl Network {
    #[inline]
    pub(super) fn evaluate(&mut self, id: Id) -> i64 {
        let Cell { total, kind, .. } = self.cells[id as usize];
        match kind {
            Kind::Sum | Kind::Repeats { .. } => total,
            Kind::AtMost => (total <= 0).into(),
            Kind::IsZero => (total == 0).into(),
            Kind::Any => (total > 0).into(),
            Kind::Excess => total.max(0),
            Kind::Abs => total.abs(),
            Kind::Table(table) => self.graph.entry(table, total),
            Kind::Min | Kind::Max if total != UNKNOWN => total,
            _ => self.evaluate_afresh(id, kind),
        }
    }

    /// For each vertex of a `Pieces` node that is there, the least vertex of its piece.
    pub(in crate::local) fn leaders(&self, id: Id, vertices: u32) -> Vec<Option<u32>> {
        let (present, edges) = self.graph.inputs(id).split_at(vertices as usize);
        let mut links: Vec<u32> = (0..vertices).collect();
        for edge in edges.chunks(3).filter(|edge| self.of(edge[0]) != 0) {
            let ends = [edge[1].offset as usize, edge[2].offset as usize];
            if ends.iter().all(|&end| self.of(present[end]) != 0) {
                let [first, second] = ends.map(|mut vertex| {
                    while links[vertex] as usize != vertex {
                        links[vertex] = links[links[vertex] as usize];
                        vertex = links[vertex] as usize;
                    }
                    vertex
                });
                links[first.max(second)] = first.min(second) as u32;
            }
        }
        // Each link leads to an earlier vertex, whose own already leads to its leader.
        (0..links.len()).for_each(|vertex| links[vertex] = links[links[vertex] as usize]);
        links
            .into_iter()
            .zip(present)
            .map(|(it, &flag)| (self.of(flag) != 0).then_some(it))
            .collect()
    }

    fn evaluate_afresh(&mut self, id: Id, kind: Kind) -> i64 {
        let inputs = self.graph.inputs(id);
        let values = inputs.iter().map(|&input| of(&self.cells, input));
        let input = |at: usize| of(&self.cells, inputs[at]);
        self.work += 1 + inputs.len() as u64 / 4;
        match kind {
            Kind::Element(array) => {
                let entries = self.graph.inputs(array);
                self.of(entries
                    [self.cells[id as usize].total.clamp(0, entries.len() as i64 - 1) as usize])
            }
            Kind::Min | Kind::Max => {
                let lead = if kind == Kind::Max { values.max() } else { values.min() }.unwrap_or(0);
                self.cells[id as usize].total =
                    if inputs.len() > FEW_RIVALS { lead } else { UNKNOWN };
                lead
            }
            Kind::Product => input(0) * input(1),
            Kind::Divide => floor_div(input(0), input(1)),
            Kind::Modulo if input(1) == 0 => 0,
            Kind::Modulo => input(0) - floor_div(input(0), input(1)) * input(1),
            Kind::Overload => {
                self.work += 4 * inputs.len() as u64;
                self.overloads(id).map(|(from, to, excess)| (to - from) * excess).sum()
            }
            Kind::Pieces(vertices) => {
                self.work += inputs.len() as u64 / 2;
                let leaders = self.leaders(id, vertices).into_iter().zip(0..);
                leaders.filter(|&(leader, vertex)| leader == Some(vertex)).count() as i64
            }
            Kind::Evaluated(number) => {
                self.work += WORK_PER_EVALUATED_INPUT * (8 + inputs.len() as u64);
                let (fallback, node) =
                    (&self.graph.fallbacks[number as usize], self.graph.node(id));
                let result = fallback.evaluate(&self.instance, &self.control, &input);
                self.is_misled |= result.is_none_or(|it| it < node.low || it > node.high);
                result.unwrap_or(0).clamp(node.low, node.high)
            }
            Kind::Timetable => {
                let mut outputs = std::mem::take(&mut self.outputs);
                if let Some(timetable) = &mut self.timetable {
                    self.work += timetable.run(&|term| of(&self.cells, term), &mut outputs);
                }
                outputs.drain(..).for_each(|(output, value)| self.set(output, value));
                self.outputs = outputs;
                0
            }
            _ => self.value(id),
        }
    }

    /// The stretches of time in which an `Overload`'s tasks use too much, and by how much.
    pub(in crate::local) fn overloads(
        &self,
        id: Id,
    ) -> impl Iterator<Item = (i64, i64, i64)> + use<> {
        let resource = self.graph.resource(id);
        let mut changes = vec![];
        for task in resource.tasks {
            let [start, duration, need] = task.map(|term| self.of(term));
            let (from, to) =
                (start.max(resource.window.0), (start + duration).min(resource.window.1 + 1));
            if from < to && need > 0 {
                changes.extend([(from, need), (to, -need)]);
            }
        }
        changes.sort_unstable();
        let mut excess = -self.of(resource.capacity).max(0);
        (1..changes.len()).filter_map(move |at| {
            excess += changes[at - 1].1;
            let (from, to) = (changes[at - 1].0, changes[at].0);
            (excess > 0 && from < to).then_some((from, to, excess))
        })
    }
}
