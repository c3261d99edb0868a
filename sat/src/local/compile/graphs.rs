//! States that a graph is connected, or has no cycle, by counting its pieces. Then joining two of
//! many pieces is seen to be progress.

use essence_lang::spec::{GraphCall, GraphOp, Type};
use essence_lang::value::Value;

use super::symbolic::Keyed;
use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::Term;

impl Compiler<'_> {
    /// The pieces that the edges make of the vertices, and how many of the edges join two of them.
    pub(super) fn pieces(&mut self, edges: &Keyed, vertices: &Keyed) -> Compiled<[Term; 2]> {
        let (mut inputs, mut used) = (vertices.counts.clone(), vec![]);
        for (key, &count) in edges.keys.iter().zip(&edges.counts) {
            self.spend()?;
            if let [from, to] = key.items()
                && let (Some(from), Some(to)) = (vertices.find(from), vertices.find(to))
            {
                inputs.extend([count, Term::constant(from as i64), Term::constant(to as i64)]);
                used.push(count);
            }
        }
        Ok([self.graph.pieces(vertices.keys.len() as u32, &inputs), self.graph.sum(used)])
    }

    pub(super) fn graph_search(&mut self, call: GraphCall) -> Compiled<Symbolic> {
        let is_acyclic = call.op == GraphOp::Acyclic && !call.is_directed();
        let is_counted = is_acyclic || matches!(call.op, GraphOp::Connected | GraphOp::ConnectedOn);
        let [edges, vertices] = [0, 1].map(|at| {
            let operand = &call.operands[at];
            let is_set = is_counted && matches!(operand.ty, Type::Set(_) | Type::Relation(_));
            let value = if is_set { self.value(operand)? } else { return Err(Stop::Unsupported) };
            self.as_keyed(&value, &operand.ty)
                .filter(|it| it.images.is_none())
                .ok_or(Stop::Unsupported)
        });
        let (edges, vertices) = (edges?, vertices?);
        let [pieces, used] = self.pieces(&edges, &vertices)?;
        let all = self.graph.sum(vertices.counts.iter().copied());
        let excess = if is_acyclic { vec![pieces, used, -all] } else { vec![pieces.plus(-1)] };
        Ok(Symbolic::scalar(self.graph.at_most(excess), &Type::Bool))
    }

    /// That those edges join all these vertices, which are in ascending order.
    pub(super) fn spans(&mut self, edges: &Symbolic, vertices: &[Value]) -> Compiled<Term> {
        let Symbolic::Keyed(edges) = edges else { return Err(Stop::Unsupported) };
        let counts = vec![Term::TRUE; vertices.len()];
        let [pieces, _] =
            self.pieces(edges, &Keyed { keys: vertices.into(), counts, images: None })?;
        Ok(self.graph.at_most([pieces.plus(-1)]))
    }
}
