//! Walks an expression, and replaces each search of a large graph with a test of hidden variables.
//!
//! The laws of those variables are gathered apart, once for each graph that a call can be given. So
//! a call may stand anywhere, and `forAll t in ends . reachable(g, a, t)` needs just one forest.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::evidence::{MATRICES, Question};
use super::probe::Probe;
use super::{Variables, bound_by, compound, mentions};
use crate::check::from_text;
use crate::instance::Instance;
use crate::refine::build::known;
use crate::refine::operators::graphs::FEW_VERTICES;
use crate::refine::vocabulary::unused_name;
use crate::spec::{
    Clause, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Fold, GraphCall,
    Local, Name, Op, Pattern, Type,
};
use crate::value::{IntSet, Value};

/// A known graph is searched by the evaluator for each pair of ends, if that takes no more steps.
const MOST_TABULATED: usize = 2_000_000;

/// Some values as the indices of a matrix.
struct Numbering {
    values: Vec<Value>,
    ty: Type,
    indices: DomainExpr,
}

impl Numbering {
    fn new(values: Vec<Value>, ty: Type) -> Self {
        let indices = match ty {
            Type::Int | Type::Enum(_) => {
                known::domain_of(&ty, &values.iter().filter_map(Value::as_int).collect())
            }
            _ => known::between(known::int(1), known::int(values.len() as i64)),
        };
        Self { values, ty, indices }
    }

    fn is_own_index(&self) -> bool {
        self.indices.ty == self.ty
    }

    fn number(&self, value: &Value) -> Option<i64> {
        let place = self.values.binary_search(value).ok()?;
        if self.is_own_index() { value.as_int() } else { Some(place as i64 + 1) }
    }

    fn index(&self, value: Expr) -> Expr {
        let all = literal(Value::set(self.values.clone()), Type::set_of(self.ty.clone()));
        if self.is_own_index() {
            value
        } else {
            known::apply(Op::Position, [all, value], Type::Int)
        }
    }

    fn list(&self) -> Expr {
        literal(Value::list(self.values.clone()), Type::list_of(self.ty.clone()))
    }

    fn matrix_of(&self, entry: DomainExpr) -> DomainExpr {
        let ty =
            Type::Matrix { index: self.indices.ty.clone().into(), entry: entry.ty.clone().into() };
        compound(ty, vec![], vec![self.indices.clone(), entry])
    }
}

fn literal(value: Value, ty: Type) -> Expr {
    known::expr(ExprKind::Value(value), ty)
}

fn entry(matrix: Expr, index: Expr) -> Expr {
    let ty = matrix.ty.member().unwrap_or(Type::Any);
    known::apply(Op::Index, [matrix, index], ty)
}

fn tuple(fields: Vec<Expr>) -> Expr {
    let ty = Type::Tuple(fields.iter().map(|field| field.ty.clone()).collect());
    known::apply(Op::MakeTuple, fields, ty)
}

fn is_flat(ty: &Type) -> bool {
    ty.is_scalar()
        || matches!(ty, Type::Tuple(_) | Type::Record(_)) && ty.parts().iter().all(is_flat)
}

pub(super) fn is_search(expr: &Expr) -> bool {
    expr.graph_call().is_some_and(|call| call.op.is_search())
}

/// `expr` with the names of a `letting` written out. Those of a set or matrix pattern stay.
fn spelt_out(expr: Expr, pattern: &Pattern, value: &Expr) -> Expr {
    match pattern {
        Pattern::Bind(local) => expr.replacing(local, value),
        Pattern::Tuple(fields) => {
            let typed = fields.iter().zip(value.ty.parts()).enumerate();
            typed.fold(expr, |expr, (at, (field, ty))| {
                spelt_out(expr, field, &known::apply(Op::Field(at), [value.clone()], ty))
            })
        }
        _ => expr,
    }
}

pub(super) struct Paths<'a, 'v> {
    instance: &'a Instance,
    probe: Option<Probe<'a>>,
    pub(super) variables: &'v mut Variables<'a>,
    /// The number of the next local.
    pub(super) locals: usize,
    pub(super) laws: Vec<Expr>,
    is_tree_sized: bool,
    /// Those that the constraint binds. An explanation would take a local of ours for one of them.
    pub(super) names: Vec<Name>,
    /// The clauses around this place as the probe can read them, each with its rewritten expression.
    around: Vec<(Clause, Expr)>,
    /// The aliases that are known to need no variable.
    plain_aliases: FxHashSet<DeclId>,
}

impl<'a, 'v> Paths<'a, 'v> {
    pub(super) fn new(
        instance: &'a Instance,
        probe: Option<Probe<'a>>,
        variables: &'v mut Variables<'a>,
        locals: usize,
    ) -> Self {
        let (laws, names, around, plain_aliases) = Default::default();
        Self {
            instance,
            probe,
            variables,
            locals,
            laws,
            is_tree_sized: false,
            names,
            around,
            plain_aliases,
        }
    }

    /// Rewrites the law that some graphs, each with the size of a tree, are connected.
    pub(super) fn connecting(&mut self, law: &Expr) -> Expr {
        self.is_tree_sized = true;
        let rewritten = self.rewrite(law, Some(true));
        self.is_tree_sized = false;
        rewritten
    }

    /// The constraint is better off for `expr` having the value `wanted`.
    pub(super) fn rewrite(&mut self, expr: &Expr, wanted: Option<bool>) -> Expr {
        let before = self.variables.count();
        let new = self.rebuilt(expr, wanted).filter(|_| self.variables.count() > before);
        new.map_or(expr.clone(), |new| Expr::new(new.kind.clone(), new.ty.clone(), expr.span))
    }

    fn rebuilt(&mut self, expr: &Expr, wanted: Option<bool>) -> Option<Expr> {
        if let Some(call) = expr.graph_call() {
            let operands = call.operands.iter().map(|it| self.rewrite(it, None)).collect_vec();
            let test = self.witnessed(call, &operands, wanted);
            return Some(
                test.unwrap_or_else(|| GraphCall { operands: &operands, ..call }.to_expr()),
            );
        }
        let opposite = wanted.map(|wanted| !wanted);
        let operands = match &expr.kind {
            ExprKind::Decision(id) => return self.alias(*id, wanted),
            ExprKind::Comprehension { .. } => return self.list(expr, None, None),
            ExprKind::Apply(Op::Not, only) => vec![self.rewrite(&only[0], opposite)],
            ExprKind::Apply(Op::Implies, sides) => {
                vec![self.rewrite(&sides[0], opposite), self.rewrite(&sides[1], wanted)]
            }
            ExprKind::Apply(Op::Fold(Fold::And), only) => {
                vec![self.list(&only[0], wanted, opposite)?]
            }
            ExprKind::Apply(Op::Fold(Fold::Or), only) => vec![self.list(&only[0], wanted, wanted)?],
            _ => return expr.try_map(&mut |child| Some(self.rewrite(child, None))),
        };
        let mut operands = operands.into_iter();
        expr.try_map(&mut |_| operands.next())
    }

    fn alias(&mut self, id: DeclId, wanted: Option<bool>) -> Option<Expr> {
        let DeclarationKind::Alias(meaning) = &self.instance.spec.declaration(id).kind else {
            return None;
        };
        if self.plain_aliases.contains(&id) || self.variables.is_full() {
            return None;
        }
        let (before, outer) = (self.variables.count(), std::mem::take(&mut self.around));
        let meaning = self.renumbered(meaning);
        let rewritten = self.rewrite(&meaning, wanted);
        self.around = outer;
        self.plain_aliases.extend((self.variables.count() == before).then_some(id));
        Some(rewritten)
    }

    /// With new numbers and names for its locals, so that none is taken for one around it.
    fn renumbered(&mut self, expr: &Expr) -> Expr {
        let mut whole =
            expr.try_map(&mut |child| Some(self.renumbered(child))).unwrap_or(expr.clone());
        if let ExprKind::Comprehension { clauses, .. } = &expr.kind {
            for old in clauses.iter().flat_map(bound_by) {
                whole = whole.rebinding(&old, &self.local(&old.name, old.ty.clone()));
            }
        }
        whole
    }

    fn local(&mut self, name: &str, ty: Type) -> Local {
        self.locals += 1;
        Local { id: self.locals - 1, name: unused_name(name, |it| self.names.contains(it)), ty }
    }

    fn each(&mut self, source: &Expr, clauses: &mut Vec<Clause>) -> Expr {
        let local = self.local("member", source.ty.member().unwrap_or(Type::Any));
        clauses.push(Clause::Generator(Pattern::Bind(local.clone()), source.clone()));
        known::local(&local)
    }

    fn list(&mut self, list: &Expr, entries: Option<bool>, guards: Option<bool>) -> Option<Expr> {
        let (body, written) = match &list.kind {
            ExprKind::Comprehension { body, clauses } => (body, clauses),
            ExprKind::Matrix { index: None, .. } => {
                return list.try_map(&mut |entry| Some(self.rewrite(entry, entries)));
            }
            _ => return Some(self.rewrite(list, None)),
        };
        let (outer, mut clauses) = (self.around.len(), vec![]);
        for (position, clause) in written.iter().enumerate() {
            // A guard also decides whether a later source has to be defined.
            let is_last = !written[position..].iter().any(|it| matches!(it, Clause::Generator(..)));
            let wanted = guards.filter(|_| is_last && matches!(clause, Clause::Condition(_)));
            for clause in self.by_position(clause, list) {
                let rewritten = self.rewrite(clause.expr(), wanted);
                clauses.push(clause.with_expr(rewritten.clone()));
                self.around.push((clause, rewritten));
            }
        }
        let body = self.rewrite(body, entries);
        self.around.truncate(outer);
        Some(Expr::new(ExprKind::Comprehension { body, clauses }, list.ty.clone(), list.span))
    }

    /// Members of a decided collection that are too many to list, as graphs are, go by their positions.
    fn by_position(&mut self, clause: &Clause, list: &Expr) -> Vec<Clause> {
        let Clause::Generator(pattern, source) = clause else { return vec![clause.clone()] };
        let is_large = |local: Local| !is_flat(&local.ty);
        let needs_key =
            |it: &Expr| is_search(it) && it.free_locals().iter().any(|it| !is_flat(&it.ty));
        if !(bound_by(clause).any(is_large) && self.is_decided(source) && list.any(&mut &needs_key))
        {
            return vec![clause.clone()];
        }
        let mut clauses = vec![];
        let body = self.each(source, &mut clauses);
        let binders = [self.binders_of(std::slice::from_ref(source)), clauses.clone()].concat();
        if self
            .probe
            .as_ref()
            .and_then(|it| it.possible(tuple(vec![body.clone()]), binders))
            .is_some()
        {
            return vec![clause.clone()];
        }
        let ty = Type::list_of(body.ty.clone());
        let members = known::expr(ExprKind::Comprehension { body, clauses }, ty);
        let places = known::set_of(&known::between(known::int(1), known::size(members.clone())));
        let place = self.local("place", Type::Int);
        let member = Clause::Letting(pattern.clone(), entry(members, known::local(&place)));
        vec![Clause::Generator(Pattern::Bind(place), places), member]
    }

    fn is_decided(&self, expr: &Expr) -> bool {
        let is_find = &mut |inner: &Expr| matches!(inner.kind, ExprKind::Decision(_));
        let binders = self.binders_of(std::slice::from_ref(expr));
        expr.any(is_find)
            || binders.iter().any(|it| it.pattern().is_some() && it.expr().any(is_find))
    }

    /// The clauses around this place that bind the locals of `exprs`, and the guards on those.
    fn binders_of(&self, exprs: &[Expr]) -> Vec<Clause> {
        let mut needed = exprs.iter().flat_map(Expr::free_locals).cloned().collect_vec();
        let mut bound = vec![];
        for (clause, _) in self.around.iter().rev() {
            if bound_by(clause).any(|local| needed.iter().any(|it| it.id == local.id)) {
                needed.extend(clause.expr().free_locals().into_iter().cloned());
                bound.extend(bound_by(clause).map(|local| local.id));
            }
        }
        let is_kept = |clause: &&Clause| match clause {
            Clause::Condition(test) => {
                mentions(test, &needed)
                    && test.free_locals().iter().all(|it| bound.contains(&it.id))
            }
            _ => bound_by(clause).any(|local| bound.contains(&local.id)),
        };
        self.around.iter().map(|it| &it.0).filter(is_kept).cloned().collect()
    }

    fn without_lettings(&self, expr: &Expr) -> Expr {
        self.around.iter().rev().fold(expr.clone(), |expr, (clause, value)| match clause {
            Clause::Letting(pattern, _) => spelt_out(expr, pattern, value),
            _ => expr,
        })
    }

    /// The vertices that matter to a call, the arcs that may join them, and whether the graph and
    /// its vertices are sure to be defined.
    fn network(&mut self, call: GraphCall) -> Option<(Vec<Value>, Vec<Vec<Value>>, bool)> {
        let [graph, vertices, ..] = call.operands else { return None };
        let mut clauses = self.binders_of(std::slice::from_ref(graph));
        let edge = self.each(graph, &mut clauses);
        let ends = match call.is_directed() {
            true => edge,
            false => tuple(vec![self.each(&edge, &mut clauses), self.each(&edge, &mut clauses)]),
        };
        let arcs = self.probe.as_ref()?.possible(ends, clauses)?;
        let mut clauses = self.binders_of(std::slice::from_ref(vertices));
        let vertex = tuple(vec![self.each(vertices, &mut clauses)]);
        let all = self.probe.as_ref()?.possible(vertex, clauses)?;
        Some((all.rows.concat(), arcs.rows, arcs.is_always_defined && all.is_always_defined))
    }

    /// The test to stand for a call, whose `operands` have been rewritten. `None` if it is better
    /// left to its definition, or has to be.
    fn witnessed(
        &mut self,
        call: GraphCall,
        operands: &[Expr],
        wanted: Option<bool>,
    ) -> Option<Expr> {
        let decided = call.operands.iter().map(|it| self.is_decided(it)).collect_vec();
        if !call.op.is_search() || !decided.contains(&true) || self.variables.is_full() {
            return None;
        }
        let (vertices, arcs, is_defined) = self.network(call)?;
        let (order, ty) = (vertices.len(), operands[1].ty.member()?);
        // The definition takes subsets of a listing, in which a built set may have many repeats.
        let is_plain = match &operands[1].kind {
            ExprKind::Apply(Op::Union, _) => !decided[1],
            ExprKind::Apply(..) => !decided[1] || ty.is_scalar(),
            _ => true,
        };
        let is_tabulated =
            !decided[0] && !decided[1] && order * order * arcs.len() <= MOST_TABULATED;
        if order == 0 || order as u64 <= FEW_VERTICES && is_plain || is_tabulated {
            return None;
        }
        let mut vertices = Numbering::new(vertices, ty);
        if let ExprKind::Domain(domain) = &operands[1].kind
            && vertices.is_own_index()
            && !decided[1]
            && operands[1].free_locals().is_empty()
        {
            vertices.indices = domain.clone();
        }
        let (op, is_directed, is_tree_sized) = (call.op, call.is_directed(), self.is_tree_sized);
        let mut question = Question { op, is_directed, is_sparse: false, is_tree_sized, wanted };
        let (near, count) = adjacency(&vertices, &arcs, question.ignores_direction());
        question.is_sparse = count < order * (order - 1);
        let evidence = question.evidence();
        let text = |text: &str| match vertices.is_own_index() {
            true => text.replace('#', ""),
            false => text.replace("#u", "vertex[u]").replace("#v", "vertex[v]"),
        };
        let laws = text(&evidence.laws.iter().map(|law| format!("({law})")).join(r" /\ "));
        let test = match is_defined {
            true => text(&evidence.test),
            // Each membership of an undefined set is false, which would make it pass for empty.
            false => format!(r"|[(g, vertices)]| = 1 /\ ({})", text(&evidence.test)),
        };

        // What the laws speak of tells apart the bindings that each need variables of their own.
        let subjects = operands.iter().take(3).map(|it| self.without_lettings(it)).collect_vec();
        let keys = subjects
            .iter()
            .flat_map(Expr::free_locals)
            .unique_by(|it| it.id)
            .cloned()
            .collect_vec();
        let key = known::group(keys.iter().map(known::local).collect());
        let numbering = match keys.is_empty() {
            true => None,
            false => {
                let clauses = self.binders_of(std::slice::from_ref(&key));
                let rows = self.probe.as_ref()?.possible(tuple(vec![key.clone()]), clauses)?.rows;
                Some(
                    Some(Numbering::new(rows.concat(), key.ty.clone()))
                        .filter(|it| !it.values.is_empty())?,
                )
            }
        };
        let round = numbering.as_ref().map(|it| self.local("case", it.indices.ty.clone()));

        let (span, first) = (call.definition.span, vertices.number(&vertices.values[0])?);
        let shared = [
            ("Index", known::set_of(&vertices.indices)),
            ("vertex", vertices.list()),
            ("near", near),
            ("first", known::scalar(&vertices.indices.ty, first)),
        ];
        let (mut in_laws, mut in_test) = (shared.to_vec(), shared.to_vec());
        in_test.extend(["g", "vertices", "a", "b"].into_iter().zip(operands.iter().cloned()));
        in_test.extend(operands.get(3).map(|end| ("end", vertices.index(end.clone()))));
        for (name, mut subject) in ["g", "vertices", "a"].into_iter().zip(subjects) {
            if let Some((numbering, round)) =
                numbering.as_ref().zip(round.as_ref().map(known::local))
            {
                let value =
                    if numbering.is_own_index() { round } else { entry(numbering.list(), round) };
                let mut names = keys.iter().cloned().map(Pattern::Bind).collect_vec();
                let pattern =
                    if names.len() == 1 { names.remove(0) } else { Pattern::Tuple(names) };
                subject = spelt_out(subject, &pattern, &value);
            }
            in_laws.push((name, subject));
        }
        let entries = [
            vertices.indices.clone(),
            known::between(known::int(0), known::int(order as i64 - 1)),
            DomainExpr::new(DomainKind::Whole, Type::Bool, span),
        ];
        for (name, entries) in MATRICES.into_iter().zip(entries) {
            if [&laws, &test].iter().any(|text| text.contains(&format!("{name}["))) {
                let one = vertices.matrix_of(entries);
                let all = numbering.as_ref().map_or(one.clone(), |it| it.matrix_of(one));
                let all = self.variables.declare(name, DomainExpr { span, ..all })?;
                let at =
                    |index: Option<Expr>| index.map_or(all.clone(), |it| entry(all.clone(), it));
                in_laws.push((name, at(round.as_ref().map(known::local))));
                in_test.push((name, at(numbering.as_ref().map(|it| it.index(key.clone())))));
            }
        }
        if !laws.is_empty() {
            let mut body = from_text(&laws, &in_laws, span, &mut self.locals)?;
            if let Some((numbering, round)) = numbering.zip(round) {
                let clauses = vec![Clause::Generator(
                    Pattern::Bind(round),
                    known::set_of(&numbering.indices),
                )];
                let list = known::expr(
                    ExprKind::Comprehension { body, clauses },
                    Type::list_of(Type::Bool),
                );
                body =
                    Expr::new(ExprKind::Apply(Op::Fold(Fold::And), vec![list]), Type::Bool, span);
            }
            let body = self.renumbered(&body);
            self.laws.push(body);
        }
        from_text(&test, &in_test, span, &mut self.locals).map(|test| self.renumbered(&test))
    }
}

/// For each vertex the others that may have an arc to it, as a matrix, and how many those are in all.
fn adjacency(vertices: &Numbering, arcs: &[Vec<Value>], both_ways: bool) -> (Expr, usize) {
    let mut near = vec![vec![]; vertices.values.len()];
    for arc in arcs.iter().filter(|arc| arc[0] != arc[1]) {
        for (from, to) in
            [(&arc[0], &arc[1]), (&arc[1], &arc[0])].into_iter().take(1 + usize::from(both_ways))
        {
            if let Some((from, to)) =
                vertices.number(from).zip(vertices.values.binary_search(to).ok())
            {
                near[to].push(Value::Int(from));
            }
        }
    }
    let near = near.into_iter().map(Value::set).collect_vec();
    let count = near.iter().map(Value::member_count).sum();
    let indices: IntSet = vertices.values.iter().filter_map(|it| vertices.number(it)).collect();
    let index = vertices.indices.ty.clone();
    let ty = Type::Matrix { index: index.clone().into(), entry: Type::set_of(index).into() };
    (literal(Value::matrix(indices, near), ty), count)
}
