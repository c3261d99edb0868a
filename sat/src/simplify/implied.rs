//! Uses the linear relaxation to bound the objective, and cells that many equations share.

use essence_lang::control::Halt;
use essence_lang::model::Model;
use essence_lang::spec::Direction;
use essence_lang::value::IntSet;

use super::{Simplified, Simplifier};
use crate::Note;
use crate::flat::{Bit, Node, View};
use crate::ground::declared_at;
use crate::relax::{Floor, Relaxation};

const LEAST_EQUATIONS: usize = 5;
const LONG_SUM: usize = 80;
const MOST_HUBS: usize = 2;

impl Simplifier<'_> {
    pub(crate) fn bound_hubs(&mut self) -> Result<(), Halt> {
        let graph = &mut self.flat.graph;
        let is_equation =
            |bit: Bit| !bit.is_negated() && matches!(graph[bit.node()], Node::Equals(..));
        if self.roots.iter().filter(|root| is_equation(root.bit)).count() < LEAST_EQUATIONS {
            return Ok(());
        }
        let Some(relaxation) = Relaxation::new(graph, &self.roots, View::ZERO) else {
            return Ok(());
        };
        let mut hubs = relaxation.hubs(LEAST_EQUATIONS);
        hubs.retain(|&hub| matches!(graph[hub], Node::Cell(_)));
        let mut shrank = false;
        for &hub in hubs.iter().take(MOST_HUBS) {
            let mut least = |sign| {
                let floor = relaxation.floor(graph, View::term((hub, sign)))?;
                i64::try_from(floor.least() * i128::from(sign)).ok()
            };
            let Some((low, high)) = least(1).zip(least(-1)) else { continue };
            let old = graph.domain(hub);
            let new = old.intersection(&IntSet::range(low, high));
            if new != old && !new.is_empty() {
                graph.set_domain(hub, &new);
                let (name, variable) =
                    (self.model.cell_name(hub.cell()), self.model.locate(hub.cell()).0);
                let text = format!("Adding up the constraints shows that {name} is in int({new}).");
                self.notes.push(Note {
                    span: declared_at(self.model, variable),
                    name: "implied sum",
                    text,
                });
                shrank = true;
            }
        }
        if shrank {
            graph.refresh();
            self.narrow_domains()?;
            self.rebuild(&Default::default())?;
        }
        Ok(())
    }
}

impl Simplified {
    /// Values to try first, the surest first. A long weighted sum is written as an adder, through
    /// which the solver cannot feel its way even to a loose bound.
    pub(crate) fn hints(&mut self) -> Vec<Bit> {
        let graph = &mut self.flat.graph;
        let cost = self.constraints.costs.first().copied().unwrap_or(View::ZERO);
        let compared =
            self.constraints.roots.iter().filter_map(|root| match graph[root.bit.node()] {
                Node::AtMost(sum, _) | Node::Equals(sum, _) => Some(sum),
                _ => None,
            });
        let is_long = |sum| matches!(&graph[sum], Node::Sum(terms) if terms.len() >= LONG_SUM);
        let has_long_sum = compared.chain([cost.node]).any(is_long);
        let relaxation =
            has_long_sum.then(|| Relaxation::new(graph, &self.constraints.roots, cost)).flatten();
        relaxation.map(|relaxation| relaxation.rounding(graph, cost)).unwrap_or_default()
    }

    /// A bound on the most significant cost, if it says more than the cost's own range.
    pub(crate) fn bound_cost(&mut self, model: &Model) -> Option<Floor> {
        let (graph, &cost) = (&mut self.flat.graph, self.constraints.costs.first()?);
        let floor = Relaxation::new(graph, &self.constraints.roots, cost)?.floor(graph, cost)?;
        let goal = model.objective.as_ref().filter(|_| floor.least() > graph.range(cost).0)?;
        let best = match goal.direction {
            Direction::Minimising => floor.least(),
            Direction::Maximising => -floor.least(),
        };
        let text = format!("Adding up the constraints shows that no solution can beat {best}.");
        self.notes.push(Note { span: goal.span, name: "implied sum", text });
        Some(floor)
    }
}
