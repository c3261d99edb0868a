//! Walks an expression, and replaces each search of a large graph with a test of hidden variables.
//!
//! The laws of those variables are gathered apart, once for each graph that a call can be given. So
//! a call may stand anywhere, and `forAll t in ends . reachable(g, a, t)` needs just one forest.

mod calls;
mod evidence;
mod numbering;
mod probe;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Variables, bound_by, compound, mentions};
use crate::check::from_text;
use crate::control::Control;
use crate::instance::Instance;
use crate::refine::build::known;
use crate::refine::context::first_unused_local;
use crate::refine::vocabulary::unused_name;
use crate::source::Span;
use crate::spec::{
    Clause, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr, ExprKind, Fold, GraphCall,
    Local, Name, Op, Pattern, Spec, Type,
};
use probe::{Possible, Probe};

fn is_flat(ty: &Type) -> bool {
    ty.is_scalar()
        || matches!(ty, Type::Tuple(_) | Type::Record(_)) && ty.parts().iter().all(is_flat)
}

/// The two sides of `t in D`, where `D` is a domain of trees.
fn as_test_for_tree<'e>(spec: &'e Spec, expr: &'e Expr) -> Option<(&'e Expr, &'e DomainExpr)> {
    let ExprKind::Apply(Op::In, sides) = &expr.kind else { return None };
    let ExprKind::Domain(domain) = &sides[1].kind else { return None };
    Some((&sides[0], spec.opened(domain))).filter(|(_, trees)| trees.is_tree())
}

pub(super) fn is_search(spec: &Spec, expr: &Expr) -> bool {
    expr.graph_call().is_some_and(|call| call.op.is_search())
        || as_test_for_tree(spec, expr).is_some()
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
        variables: &'v mut Variables<'a>,
        control: &'a Control,
    ) -> Self {
        Self {
            instance,
            probe: Probe::new(instance, control),
            variables,
            locals: first_unused_local(instance, &[]),
            laws: vec![],
            is_tree_sized: false,
            names: vec![],
            around: vec![],
            plain_aliases: FxHashSet::default(),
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
        if let Some((graph, trees)) = as_test_for_tree(&self.instance.spec, expr) {
            let spelt = self.is_tree(graph, trees, expr.span)?;
            return Some(self.rewrite(&spelt, wanted));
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

    fn is_tree(&mut self, graph: &Expr, trees: &DomainExpr, span: Span) -> Option<Expr> {
        let DomainKind::Compound { attributes, parts } = &*trees.kind else { return None };
        let DomainKind::Compound { parts: ends, .. } = &*parts[0].kind else { return None };
        let sizes = attributes.iter().filter(|it| it.value.is_some()).cloned().collect();
        let graphs = known::set_of(&compound(trees.ty.clone(), sizes, parts.clone()));
        let names =
            [("g", graph.clone()), ("graphs", graphs), ("vertices", known::set_of(&ends[0]))];
        let text = r"g in graphs /\ connected(g, vertices) /\ acyclic(g)";
        from_text(text, &names, span, &mut self.locals)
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
        let needs_key = |it: &Expr| {
            is_search(&self.instance.spec, it) && it.free_locals().iter().any(|it| !is_flat(&it.ty))
        };
        if !(bound_by(clause).any(is_large) && self.is_decided(source) && list.any(&mut &needs_key))
        {
            return vec![clause.clone()];
        }
        let mut clauses = vec![];
        let body = self.each(source, &mut clauses);
        if self.possible(vec![body.clone()], &clauses).is_some() {
            return vec![clause.clone()];
        }
        let ty = Type::list_of(body.ty.clone());
        let members = known::expr(ExprKind::Comprehension { body, clauses }, ty);
        let places = known::set_of(&known::between(known::int(1), known::size(members.clone())));
        let place = self.local("place", Type::Int);
        let member = Clause::Letting(pattern.clone(), known::entry(members, known::local(&place)));
        vec![Clause::Generator(Pattern::Bind(place), places), member]
    }

    /// The values that `fields` might take here, under some `inner` clauses.
    fn possible(&self, fields: Vec<Expr>, inner: &[Clause]) -> Option<Possible> {
        let used = inner.iter().map(Clause::expr).chain(&fields).cloned().collect_vec();
        let clauses = [&self.binders_of(&used), inner].concat();
        self.probe.as_ref()?.possible(known::tuple(fields), clauses)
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
}
