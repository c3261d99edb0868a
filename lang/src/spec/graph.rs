//! The operators on graphs, which are written in terms of the others.
//!
//! A call is `[definition | (g, vertices, ...) <- [(operands)]][1]`, and the name of its `g` says
//! which operator it is. The definition is plain Essence, so code that knows nothing of graphs still
//! gets the right value. Code that does know them has better ways: see [`Expr::graph_call`].

use super::{Clause, Expr, ExprKind, Local, Op, Pattern, Type};
use crate::value::Value;

/// Each takes a graph, a set of vertices, and then what is listed here. Only the first two depend
/// on that set: for the others it is any that holds the ends of all the edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphOp {
    /// `connected(g)`, whose vertices the checker has taken from the domain of `g`.
    Connected,
    /// `connected(g, vertices)`.
    ConnectedOn,
    Acyclic,
    /// `(from, to)`.
    Reachable,
    /// `(vertex)`.
    Neighbours,
    /// `(vertex)`.
    Degree,
}

/// No text can declare these names.
const MARKERS: [(GraphOp, &str); 6] = [
    (GraphOp::Connected, "connected()"),
    (GraphOp::ConnectedOn, "connected(,)"),
    (GraphOp::Acyclic, "acyclic()"),
    (GraphOp::Reachable, "reachable()"),
    (GraphOp::Neighbours, "neighbours()"),
    (GraphOp::Degree, "degree()"),
];

impl GraphOp {
    fn marker(self) -> &'static str {
        MARKERS.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn name(self) -> &'static str {
        self.marker().trim_end_matches(['(', ',', ')'])
    }

    /// Whether it follows paths. Such an operator's definition tries every set of vertices.
    pub fn is_search(self) -> bool {
        !matches!(self, GraphOp::Neighbours | GraphOp::Degree)
    }
}

/// An operator on a graph, with its operands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GraphCall<'e> {
    pub op: GraphOp,
    pub operands: &'e [Expr],
    /// A name for each operand, which the definition uses.
    pub(crate) parameters: &'e [Pattern],
    pub(crate) definition: &'e Expr,
}

impl<'e> GraphCall<'e> {
    /// Whether the edges are tuples, and not sets.
    pub fn is_directed(&self) -> bool {
        matches!(self.operands[0].ty.member(), Some(Type::Tuple(_)))
    }

    /// The operands that stand in the text.
    pub(crate) fn written(&self) -> Vec<&'e Expr> {
        let is_written = |at: &usize| *at != 1 || self.op == GraphOp::ConnectedOn;
        (0..self.operands.len()).filter(is_written).map(|at| &self.operands[at]).collect()
    }

    /// The call as an expression, at the place of its definition.
    pub(crate) fn to_expr(self) -> Expr {
        let Self { op, operands, parameters, definition } = self;
        let new = |kind, ty| Expr::new(kind, ty, definition.span);
        let (body, graph) = (definition.clone(), parameters[0].locals()[0]);
        let types = Type::Tuple(operands.iter().map(|operand| operand.ty.clone()).collect());
        let tuple = new(ExprKind::Apply(Op::MakeTuple, operands.to_vec()), types.clone());
        let only =
            new(ExprKind::Matrix { entries: vec![tuple], index: None }, Type::list_of(types));
        let clauses = vec![Clause::Generator(Pattern::Tuple(parameters.to_vec()), only)];
        let list =
            new(ExprKind::Comprehension { body, clauses }, Type::list_of(definition.ty.clone()));
        let list = list.rebinding(graph, &Local { name: op.marker().into(), ..graph.clone() });
        let first = new(ExprKind::Value(Value::Int(1)), Type::Int);
        new(ExprKind::Apply(Op::Index, vec![list, first]), definition.ty.clone())
    }
}

impl Expr {
    /// The operator on graphs that this is, if it is one.
    #[inline]
    pub fn graph_call(&self) -> Option<GraphCall<'_>> {
        if let ExprKind::Apply(Op::Index, parts) = &self.kind
            && let ExprKind::Comprehension { body: definition, clauses } = &parts[0].kind
            && let [Clause::Generator(Pattern::Tuple(parameters), only)] = &clauses[..]
            && let Some(Pattern::Bind(graph)) = parameters.first()
            && let Some(&(op, _)) = MARKERS.iter().find(|row| *row.1 == *graph.name)
            && let ExprKind::Matrix { entries, .. } = &only.kind
            && let ExprKind::Apply(Op::MakeTuple, operands) = &entries.first()?.kind
        {
            return Some(GraphCall { op, operands, parameters, definition });
        }
        None
    }
}
