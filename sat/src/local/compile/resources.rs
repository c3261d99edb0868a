//! Finds limits on what tasks may use at once, such as
//! `forAll now : Time . (sum t : Task, start(t) <= now /\ now < end(t) . need(t)) <= capacity`.
//!
//! The body is compiled once, for a moment that is left open. If it then says that the tasks which
//! cover that moment fit, one `Overload` node stands for the whole quantifier.

use essence_lang::spec::{Clause, Comparison, Expr, ExprKind, Fold, Op, Pattern, Type};
use essence_lang::value::Value;
use itertools::Itertools;

use super::{Compiled, Compiler, Stop, Symbolic};
use crate::local::graph::{Graph, Id, Kind, Linear, Term};

fn is_ordering(expr: &Expr) -> bool {
    use Comparison::*;
    matches!(expr.kind, ExprKind::Apply(Op::Compare(Less | LessEqual | Greater | GreaterEqual), _))
}

/// Whether it is worth a trial: it bounds a sum in which something is put in order with the local.
fn may_limit(body: &Expr, id: usize) -> bool {
    let mut is_it = |expr: &Expr| matches!(&expr.kind, ExprKind::Local(local) if local.id == id);
    let mut orders_it = |expr: &Expr| is_ordering(expr) && expr.any(&mut is_it);
    let mut sums = |expr: &Expr| {
        matches!(expr.kind, ExprKind::Apply(Op::Fold(Fold::Sum), _)) && expr.any(&mut orders_it)
    };
    is_ordering(body) && body.any(&mut sums)
}

impl Graph {
    /// The sum that is at most zero exactly when `truth` holds.
    pub(in crate::local) fn inequality(&self, truth: Term) -> Option<Linear> {
        let id = truth.source().filter(|&id| self.kind(id) == Kind::AtMost)?;
        let total = self.total(id);
        Some(match truth.scale {
            1 => self.expanded(total.parts()),
            _ => self.expanded(total.parts().map(|part| -part).chain([Term::TRUE])),
        })
    }

    /// The start, duration and need of a task, if `usage` is its need while it covers `now`.
    fn task(&mut self, usage: Term, now: Id) -> Option<[Term; 3]> {
        let (mut need, mut covers) = (Term::constant(usage.scale), Term::of(usage.node));
        if let (Kind::Product, &[a, b]) = (self.kind(usage.node), self.inputs(usage.node)) {
            let is_cover = |term: Term| !self.disjuncts(!term).is_empty();
            (need, covers) = if is_cover(a) { (b, a) } else { (a, b) };
            need = need.times(usage.scale);
        } else if usage.scale < 0 {
            (need, covers) = (-need, !covers);
        }
        let (mut start, mut last) = (None, None);
        for condition in self.disjuncts(!covers).iter().map(|&it| !it).collect_vec() {
            let total = self.inequality(condition).unwrap_or_default();
            let others = total.parts().filter(|part| part.source() != Some(now));
            let side = match total.terms.iter().find(|term| term.node == now).map(|it| it.scale) {
                Some(-1) => start.replace(self.sum(others)),
                Some(1) => last.replace(-self.sum(others)),
                Some(_) => return None,
                None => {
                    need = self.product(need, condition);
                    None
                }
            };
            side.is_none().then_some(())?;
        }
        let duration = self.sum([last?.plus(1), -start?]);
        (self.bounds(need).0 >= 0).then_some([start?, duration, need])
    }
}

impl Compiler<'_> {
    pub(super) fn resource_limit(&mut self, source: &Expr) -> Compiled<Option<Term>> {
        let ExprKind::Comprehension { body, clauses } = &source.kind else { return Ok(None) };
        let [Clause::Generator(pattern @ Pattern::Bind(local), moments)] = &clauses[..] else {
            return Ok(None);
        };
        if local.ty != Type::Int || !may_limit(body, local.id) {
            return Ok(None);
        }
        let moments = match self.is_known(moments) {
            true => self.evaluator.int_set(moments)?.unwrap_or_default(),
            // Such as `int(1..|start|)`.
            false => match self.partial(moments)? {
                Some((Symbolic::Keyed(all), Term::TRUE))
                    if all.counts.iter().all(|&it| it == Term::TRUE) =>
                {
                    all.keys.iter().flat_map(Value::as_int).collect()
                }
                _ => return Ok(None),
            },
        };
        let &[(first, last)] = moments.ranges() else { return Ok(None) };
        let open = self.graph.variable(&moments);
        let trial = self.scoped(clauses, |this| {
            this.bind(pattern, &Symbolic::Scalar(open))?;
            this.number(body)
        });
        match trial {
            Ok(truth) => Ok(self.as_overload(truth, open.node, (first, last))),
            Err(halted @ Stop::Halted(_)) => Err(halted),
            Err(_) => Ok(None),
        }
    }

    fn as_overload(&mut self, truth: Term, open: Id, window: (i64, i64)) -> Option<Term> {
        let graph = &mut self.graph;
        let total = graph.inequality(truth)?;
        let mut is_open = vec![false; graph.len() - open as usize];
        for id in open..graph.len() as Id {
            let mut sources = graph.sources(id).filter(|&source| source >= open);
            is_open[(id - open) as usize] =
                id == open || sources.any(|it| is_open[(it - open) as usize]);
        }
        let is_open =
            |id: Id| id.checked_sub(open).and_then(|at| is_open.get(at as usize)) == Some(&true);
        // The moment is the local itself, or the start of the task that the local numbers.
        let picks = (open..graph.len() as Id).filter(|&id| is_open(id));
        let picks = picks.filter(|&id| matches!(graph.kind(id), Kind::Element(_))).collect_vec();
        let (now, window, starts) = match picks[..] {
            [] => (open, window, None),
            [id] if let Kind::Element(array) = graph.kind(id) => {
                let is_each = graph.inputs(id) == [Term::of(open)]
                    && graph.range(&graph.total(id)) == (0, graph.inputs(array).len() as i64 - 1);
                (
                    id,
                    graph.bounds(Term::of(id)),
                    Some(is_each.then(|| graph.inputs(array).to_vec())?),
                )
            }
            _ => return None,
        };
        let (mut room, mut tasks) = (vec![Term::constant(-total.constant)], vec![]);
        for &term in &total.terms {
            if !is_open(term.node) {
                room.push(-term);
                continue;
            }
            if term.scale < 0 {
                room.push(Term::constant(-term.scale));
            }
            tasks.push(graph.task(term, now)?);
        }
        let capacity = graph.sum(room);
        let mut inputs = vec![capacity, Term::constant(window.0), Term::constant(window.1)];
        inputs.extend(tasks.iter().flatten());
        let is_sound = graph.bounds(capacity).0 >= 0
            && !graph.reached(inputs.iter().copied())[open as usize]
            && starts.is_none_or(|starts| tasks.iter().all(|task| starts.contains(&task[0])));
        is_sound.then(|| {
            let overload = graph.overload(&inputs);
            graph.at_most([overload])
        })
    }
}
