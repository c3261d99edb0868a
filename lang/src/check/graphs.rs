//! The operators on graphs: their types, their vertices and their definitions.

use itertools::Itertools;

use super::builtins::require_arguments;
use super::checker::Checker;
use super::faults::{Checked, Faults, about, all, fail};
use super::names::Names;
use super::nodes::{apply, as_set, comprehension, conjunction, fold, list, mention, values_of};
use super::types::{part, unify, with_member};
use crate::print::Printer;
use crate::source::Span;
use crate::spec::{
    Clause, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Fold, GraphCall,
    GraphOp, Op, Pattern, Spec, Type,
};
use crate::syntax::MAX_DEPTH;
use crate::syntax::tree::{self, ExprKind as Written};

/// Each with the least and the most arguments that it takes.
pub(super) const GRAPH_OPERATORS: [(GraphOp, usize, usize); 5] = [
    (GraphOp::Connected, 1, 2),
    (GraphOp::Acyclic, 1, 1),
    (GraphOp::Reachable, 3, 3),
    (GraphOp::Neighbours, 2, 2),
    (GraphOp::Degree, 2, 2),
];

fn definition(op: GraphOp, is_directed: bool) -> String {
    let (arc, link) = match is_directed {
        true => ("(u, v) in g", r"(u, v) in g \/ (v, u) in g"),
        false => ("{u, v} in g", "{u, v} in g"),
    };
    let crossing = "exists u in cut . exists v in vertices - cut .";
    match (op, is_directed) {
        (GraphOp::Connected | GraphOp::ConnectedOn, _) => format!(
            r"forAll cut subsetEq vertices, 0 < |cut| /\ |cut| < |vertices| . {crossing} {link}"
        ),
        (GraphOp::Reachable, _) => format!(
            r"a = b \/ a in vertices /\
              forAll cut subsetEq vertices, a in cut /\ !(b in cut) . {crossing} {arc}"
        ),
        (GraphOp::Acyclic, true) => format!(
            "forAll cut subsetEq vertices, |cut| > 0 . exists v in cut . forAll u in cut . !({arc})"
        ),
        (GraphOp::Acyclic, false) => format!(
            "forAll cut subsetEq vertices, |cut| > 2 .
             exists v in cut . (sum u in cut, u != v . toInt({arc})) <= 1"
        ),
        (GraphOp::Neighbours, true) => "{v | v <- vertices, (a, v) in g}".into(),
        (GraphOp::Neighbours, false) => "{v | v <- vertices, v != a, {a, v} in g}".into(),
        (GraphOp::Degree, true) => "sum v in vertices . toInt((a, v) in g)".into(),
        (GraphOp::Degree, false) => "sum v in vertices, v != a . toInt({a, v} in g)".into(),
    }
}

/// The type of the vertices, if `ty` is that of a graph.
fn vertex_type(ty: &Type) -> Option<Type> {
    match (ty, ty.member()?) {
        (Type::Set(_), Type::Any) => Some(Type::Any),
        // `relation()` does not say how many columns it has.
        (Type::Relation(_), Type::Tuple(ends)) if ends.is_empty() => Some(Type::Any),
        (Type::Set(_), edge @ Type::Set(_)) => edge.member(),
        (Type::Set(_) | Type::Relation(_), Type::Tuple(ends)) if ends.len() == 2 => {
            unify(&ends[0], &ends[1])
        }
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn graph_operator(
        &mut self,
        (op, least, most): (GraphOp, usize, usize),
        written: &[tree::Expr],
        span: Span,
    ) -> Checked<Expr> {
        require_arguments(op.name(), least, most, written.len(), span)?;
        let graph = self.infer(&written[0])?;
        let Some(mut vertex) = vertex_type(&graph.ty) else {
            let error = about(format!("`{}` needs a graph", op.name()), [&graph]).note(
                "a graph is a set of two-element sets, a set of pairs, or a relation between a type \
                 and itself",
            );
            return fail(match graph.ty {
                Type::Function(..) => error.help(
                    "`toRelation(f)` has an arc to each image, and `defined(f)` the arguments",
                ),
                _ => error,
            });
        };
        let op =
            if op == GraphOp::Connected && written.len() == 2 { GraphOp::ConnectedOn } else { op };
        let shaped = |vertex: &Type| match op {
            GraphOp::ConnectedOn => Type::set_of(vertex.clone()),
            _ => vertex.clone(),
        };
        let rest = all(written[1..].iter().map(|operand| self.expect(operand, &shaped(&vertex))))?;
        for operand in &rest {
            let own =
                if op == GraphOp::ConnectedOn { part(&operand.ty, 0) } else { operand.ty.clone() };
            vertex = unify(&vertex, &own).unwrap_or(vertex);
        }
        let vertex = if vertex == Type::Any { Type::Int } else { vertex };
        let edge = match graph.ty.member() {
            Some(Type::Tuple(_)) => Type::pair(vertex.clone(), vertex.clone()),
            _ => Type::set_of(vertex.clone()),
        };
        let mut operands = vec![self.fit(graph.clone(), &with_member(&graph.ty, edge))?];
        if op != GraphOp::ConnectedOn {
            operands.push(self.vertices(&operands[0], &written[0], &vertex)?);
        }
        operands.extend(all(rest.into_iter().map(|it| self.fit(it, &shaped(&vertex))))?);
        self.graph_call(op, &operands, span)
    }

    fn graph_call(&mut self, op: GraphOp, operands: &[Expr], span: Span) -> Checked<Expr> {
        let named = ["g", "vertices", "a", "b"].into_iter().zip(operands);
        let locals: Vec<_> =
            named.map(|(name, operand)| self.new_local(name.into(), operand.ty.clone())).collect();
        let bound = locals.iter().map(|local| (local.name.clone(), mention(local, span))).collect();
        let is_directed = matches!(operands[0].ty.member(), Some(Type::Tuple(_)));
        let definition = &self.defined_as(&definition(op, is_directed), bound, span)?;
        let parameters = &locals.into_iter().map(Pattern::Bind).collect::<Vec<_>>();
        Ok(GraphCall { op, operands, parameters, definition }.to_expr())
    }

    /// The vertices that the edges touch.
    fn ends(&mut self, graph: &Expr, vertex: &Type) -> Expr {
        let ((edges, mut edge), span) = (self.each(graph), graph.span);
        if let Type::Tuple(_) = edge.ty {
            let ends =
                [0, 1].map(|end| apply(Op::Field(end), [edge.clone()], vertex.clone(), span));
            edge = list(ends.into(), vertex.clone(), span);
        }
        let (ends, end) = self.each(&edge);
        as_set(comprehension(end, vec![edges, ends], span))
    }

    fn vertices(&mut self, graph: &Expr, written: &tree::Expr, vertex: &Type) -> Checked<Expr> {
        let mut declared = vec![];
        let is_complete = match &written.unbracketed().kind {
            Written::Annotated(_, domain) => {
                let domain = self.domain(domain)?;
                self.vertex_domains(&domain).map(|all| declared = all).is_some()
            }
            _ => self.declared_vertices(graph, &mut declared, &mut { MAX_DEPTH }).is_some(),
        };
        let (printer, span) = (Printer::new(self.spec), graph.span);
        let distinct = declared.into_iter().unique_by(|domain| printer.domain(domain));
        let mut sets = distinct.map(|domain| values_of(&domain, span)).collect_vec();
        sets.extend((!is_complete).then(|| self.ends(graph, vertex)));
        let ty = Type::set_of(vertex.clone());
        let whole = sets.into_iter().reduce(|a, b| apply(Op::Union, [a, b], ty.clone(), span));
        whole.ok_or_else(Faults::default)
    }

    /// Gathers the vertices of the declared graphs that `graph` is taken from. `None` if it may have
    /// edges from elsewhere.
    fn declared_vertices(
        &self,
        graph: &Expr,
        found: &mut Vec<DomainExpr>,
        steps: &mut usize,
    ) -> Option<()> {
        *steps = steps.checked_sub(1)?;
        let mut inner = |graph| self.declared_vertices(graph, found, steps);
        let own = match &graph.kind {
            ExprKind::Constant(id) | ExprKind::Decision(id)
                if let DeclarationKind::Constant(meaning) | DeclarationKind::Alias(meaning) =
                    &self.spec.declaration(*id).kind =>
            {
                return inner(meaning);
            }
            ExprKind::Apply(Op::Union, both) => return inner(&both[0]).and(inner(&both[1])),
            ExprKind::Apply(Op::Intersect, both) => {
                return inner(&both[0]).or_else(|| inner(&both[1]));
            }
            ExprKind::Apply(Op::Difference | Op::ToSet, parts) => return inner(&parts[0]),
            ExprKind::Comprehension { body, clauses } => {
                let ExprKind::Local(edge) = &body.kind else { return None };
                let source = clauses.iter().find_map(|clause| match clause {
                    Clause::Generator(Pattern::Bind(local), source) if local == edge => {
                        Some(source)
                    }
                    _ => None,
                })?;
                let outer = graph.free_locals();
                return source
                    .free_locals()
                    .iter()
                    .all(|it| outer.contains(it))
                    .then(|| inner(source))?;
            }
            ExprKind::Apply(Op::Defined, function) => {
                self.ends_of(&self.part_of(&self.domain_of(&function[0])?, 0)?)
            }
            _ => self.vertex_domains(&self.domain_of(graph)?),
        };
        own.map(|own| found.extend(own))
    }

    fn vertex_domains(&self, graph: &DomainExpr) -> Option<Vec<DomainExpr>> {
        match graph.ty {
            Type::Set(_) => self.ends_of(&self.part_of(graph, 0)?),
            Type::Relation(_) | Type::Function(..) => self.ends_of(graph),
            _ => None,
        }
    }

    fn ends_of(&self, edge: &DomainExpr) -> Option<Vec<DomainExpr>> {
        let DomainKind::Compound { parts, .. } = &*self.spec.opened(edge).kind else { return None };
        parts.iter().all(|end| self.require_finite(end, "").is_ok()).then(|| parts.clone())
    }

    /// That each tree in `value`, which lies in `domain`, passes the tests `ops`.
    fn trees_in(
        &mut self,
        value: &Expr,
        domain: &DomainExpr,
        ops: &[GraphOp],
    ) -> Checked<Vec<Expr>> {
        let (domain, span) = (self.spec.opened(domain), value.span);
        let DomainKind::Compound { parts, .. } = &*domain.kind else { return Ok(vec![]) };
        if domain.is_tree() {
            let vertices = match self.vertex_domains(domain) {
                Some(all) => values_of(&all[0], span),
                None => self.ends(value, &part(&parts[0].ty, 0)),
            };
            let operands = [value.clone(), vertices];
            return all(ops.iter().map(|op| self.graph_call(*op, &operands, span)));
        }
        let mut tests = vec![];
        for (at, inner) in parts.iter().enumerate().filter(|it| self.spec.has_tree(it.1)) {
            let field = |op, whole: Expr| apply(op, [whole], inner.ty.clone(), span);
            let (each, member) = self.each(value);
            let (clauses, part) = match domain.ty {
                Type::Tuple(_) | Type::Record(_) => (vec![], field(Op::Field(at), value.clone())),
                Type::Variant(_) => {
                    let is_active = apply(Op::Active(at), [value.clone()], Type::Bool, span);
                    (vec![Clause::Condition(is_active)], field(Op::VariantField(at), value.clone()))
                }
                Type::Sequence(_) => (vec![each], field(Op::Field(1), member)),
                Type::Function(..) | Type::Relation(_) | Type::Permutation(_) => {
                    (vec![each], field(Op::Field(at), member))
                }
                Type::Partition(_) => {
                    let (elements, element) = self.each(&member);
                    (vec![each, elements], element)
                }
                _ => (vec![each], member),
            };
            let test = conjunction(self.trees_in(&part, inner, ops)?, span);
            tests.push(match &clauses[..] {
                [] => test,
                [Clause::Condition(guard)] => {
                    apply(Op::Implies, [guard.clone(), test], Type::Bool, span)
                }
                _ => fold(Fold::And, comprehension(test, clauses, span), span),
            });
        }
        Ok(tests)
    }
}

/// That each tree in a declared value passes the tests `ops`. Its locals are numbered from `locals`.
pub(crate) fn tree_laws(
    spec: &Spec,
    (id, domain): (DeclId, &DomainExpr),
    ops: &[GraphOp],
    locals: &mut usize,
) -> Option<Expr> {
    let (names, span) = (Names::default(), domain.span);
    let value = Expr::new(ExprKind::Decision(id), domain.ty.clone(), span);
    let tests =
        Checker::new(spec, &names).numbering_from(locals, |it| it.trees_in(&value, domain, ops));
    tests.ok().filter(|tests| !tests.is_empty()).map(|tests| conjunction(tests, span))
}
