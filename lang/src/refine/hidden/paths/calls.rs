//! Declares the variables of one call, and fills in the texts of `evidence` for it.

use itertools::Itertools;

use super::Paths;
use super::evidence::{Evidence, MATRICES, Question};
use super::numbering::Numbering;
use crate::check::from_text;
use crate::refine::build::known;
use crate::refine::operators::graphs::FEW_VERTICES;
use crate::spec::{
    Clause, DomainExpr, DomainKind, Expr, ExprKind, Fold, GraphCall, Local, Op, Pattern, Type,
};
use crate::value::Value;

/// A known graph is searched by the evaluator for each pair of ends, if that takes no more steps.
const MOST_TABULATED: usize = 2_000_000;
const OPERANDS: [&str; 4] = ["g", "vertices", "a", "b"];

/// All that the graph of a call might be.
struct Network {
    vertices: Numbering,
    arcs: Vec<Vec<Value>>,
    is_always_defined: bool,
    has_fixed_vertices: bool,
}

/// The bindings around a call that each need variables of their own.
struct Cases {
    /// The locals that tell them apart, and their values.
    keys: Vec<Local>,
    values: Numbering,
    /// Goes through the indices of those, in the laws.
    each: Local,
}

impl Cases {
    fn at_the_call(&self) -> Expr {
        self.values.index(known::group(self.keys.iter().map(known::local).collect()))
    }

    fn in_each(&self, operand: Expr) -> Expr {
        let names = match &self.keys[..] {
            [only] => Pattern::Bind(only.clone()),
            keys => Pattern::Tuple(keys.iter().cloned().map(Pattern::Bind).collect()),
        };
        spelt_out(operand, &names, &self.values.value(known::local(&self.each)))
    }

    fn for_all(self, body: Expr) -> Expr {
        let (span, indices) = (body.span, known::set_of(&self.values.indices));
        let clauses = vec![Clause::Generator(Pattern::Bind(self.each), indices)];
        let list =
            known::expr(ExprKind::Comprehension { body, clauses }, Type::list_of(Type::Bool));
        Expr::new(ExprKind::Apply(Op::Fold(Fold::And), vec![list]), Type::Bool, span)
    }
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

impl Paths<'_, '_> {
    /// The test to stand for a call, whose `operands` have been rewritten. `None` if it is better
    /// left to its definition, or has to be.
    pub(super) fn witnessed(
        &mut self,
        call: GraphCall,
        operands: &[Expr],
        wanted: Option<bool>,
    ) -> Option<Expr> {
        let Network { vertices, arcs, is_always_defined, has_fixed_vertices } =
            self.network(call)?;
        let mut question = Question {
            op: call.op,
            is_directed: call.is_directed(),
            is_sparse: false,
            is_numbered: !vertices.is_own_index(),
            is_always_defined,
            has_fixed_vertices,
            is_tree_sized: self.is_tree_sized,
            wanted,
        };
        let near = vertices.adjacency(&arcs, question.ignores_direction());
        question.is_sparse = near.is_some();
        let (Evidence { laws, test }, span) = (question.evidence(), call.definition.span);
        let laws = laws.iter().map(|law| format!("({law})")).join(r" /\ ");

        // The laws do not speak of where a path is to end.
        let subjects = operands.iter().take(3).map(|it| self.without_lettings(it)).collect_vec();
        let keys = subjects
            .iter()
            .flat_map(Expr::free_locals)
            .unique_by(|it| it.id)
            .cloned()
            .collect_vec();
        let cases = if keys.is_empty() { None } else { Some(self.cases(keys)?) };

        let first = known::scalar(&vertices.indices.ty, vertices.number(&vertices.values[0])?);
        let mut in_laws = vec![
            ("Index", known::set_of(&vertices.indices)),
            ("vertex", vertices.list()),
            ("first", first),
        ];
        in_laws.extend(near.map(|near| ("near", near)));
        let mut in_test = in_laws.clone();
        in_test.extend(OPERANDS.into_iter().zip(operands.iter().cloned()));
        in_test.extend(operands.get(3).map(|end| ("end", vertices.index(end.clone()))));
        let in_each = |subject| cases.iter().fold(subject, |subject, it| it.in_each(subject));
        in_laws.extend(OPERANDS.into_iter().zip(subjects.into_iter().map(in_each)));

        let entries = [
            vertices.indices.clone(),
            known::between(known::int(0), known::int(vertices.values.len() as i64 - 1)),
            DomainExpr::new(DomainKind::Whole, Type::Bool, span),
        ];
        let is_used = |name: &str| [&laws, &test].iter().any(|it| it.contains(&format!("{name}[")));
        for (name, entries) in MATRICES.into_iter().zip(entries).filter(|it| is_used(it.0)) {
            let domain =
                cases.iter().fold(vertices.matrix_of(entries), |one, it| it.values.matrix_of(one));
            let all = self.variables.declare(name, DomainExpr { span, ..domain })?;
            let row =
                |index: fn(&Cases) -> Expr| cases.iter().map(index).fold(all.clone(), known::entry);
            in_laws.push((name, row(|it| known::local(&it.each))));
            in_test.push((name, row(Cases::at_the_call)));
        }
        if !laws.is_empty() {
            let laws = from_text(&laws, &in_laws, span, &mut self.locals)?;
            let laws = self.renumbered(&cases.into_iter().fold(laws, |laws, it| it.for_all(laws)));
            self.laws.push(laws);
        }
        from_text(&test, &in_test, span, &mut self.locals).map(|test| self.renumbered(&test))
    }

    /// `None` if the call needs no variables.
    fn network(&mut self, call: GraphCall) -> Option<Network> {
        let [graph, whole, ..] = call.operands else { return None };
        let decided = call.operands.iter().map(|it| self.is_decided(it)).collect_vec();
        if !call.op.is_search() || !decided.contains(&true) || self.variables.is_full() {
            return None;
        }
        let (mut of_arcs, mut of_vertices) = (vec![], vec![]);
        let (edge, vertex) = (self.each(graph, &mut of_arcs), self.each(whole, &mut of_vertices));
        let ends = [0, 1].map(|end| match call.is_directed() {
            true => known::apply(Op::Field(end), [edge.clone()], vertex.ty.clone()),
            false => self.each(&edge, &mut of_arcs),
        });
        let all = self.possible(vec![vertex.clone()], &of_vertices)?;
        // The definition takes subsets of a listing, in which a built set may have many repeats.
        let is_plain = match &whole.kind {
            ExprKind::Apply(Op::Union, _) => !decided[1],
            ExprKind::Apply(..) => !decided[1] || vertex.ty.is_scalar(),
            _ => true,
        };
        let order = all.rows.len();
        if order == 0 || order as u64 <= FEW_VERTICES && is_plain {
            return None;
        }
        let arcs = self.possible(ends.into(), &of_arcs)?;
        if !decided[0] && !decided[1] && order * order * arcs.rows.len() <= MOST_TABULATED {
            return None;
        }
        let mut vertices = Numbering::new(all.rows.concat(), vertex.ty.clone());
        let has_fixed_vertices = !decided[1] && whole.free_locals().is_empty();
        if let ExprKind::Domain(named) = &whole.kind
            && has_fixed_vertices
            && vertices.is_own_index()
        {
            vertices.indices = named.clone();
        }
        let is_always_defined = arcs.is_always_defined && all.is_always_defined;
        Some(Network { vertices, arcs: arcs.rows, is_always_defined, has_fixed_vertices })
    }

    fn cases(&mut self, keys: Vec<Local>) -> Option<Cases> {
        let key = known::group(keys.iter().map(known::local).collect());
        let values = self.possible(vec![key.clone()], &[]).filter(|it| !it.rows.is_empty())?;
        let values = Numbering::new(values.rows.concat(), key.ty.clone());
        Some(Cases { keys, each: self.local("case", values.indices.ty.clone()), values })
    }

    fn without_lettings(&self, expr: &Expr) -> Expr {
        self.around.iter().rev().fold(expr.clone(), |expr, (clause, value)| match clause {
            Clause::Letting(pattern, _) => spelt_out(expr, pattern, value),
            _ => expr,
        })
    }
}
