//! Walks a constraint, and gives each quantifier that deserves one a hidden variable.

use rustc_hash::FxHashSet;

use super::{Variables, bound_by, compound, mentions};
use crate::budget::Effort;
use crate::control::Control;
use crate::eval::Evaluator;
use crate::instance::Instance;
use crate::refine::build::known;
use crate::spec::{
    Attribute, AttributeKind, Clause, DeclId, DeclarationKind, DomainExpr, DomainKind, Expr,
    ExprKind, Fold, Local, Op, Pattern, RangeExpr, Type,
};

/// A compound domain with no more values than this is unrolled.
const MOST_UNROLLED: u64 = 2048;
/// The same for scalars, and for a quantifier that the evaluator can settle alone.
const MOST_UNROLLED_CHEAPLY: u64 = 1_000_000;
/// The most bindings of the `forAll`s around a quantifier, each of which needs a witness.
const MOST_WITNESSES: u64 = 20_000;

pub(super) struct Hider<'a, 'v> {
    instance: &'a Instance,
    evaluator: Evaluator<'a>,
    pub(super) variables: &'v mut Variables<'a>,
    /// The clauses around this place, each with whether all its bindings matter, and not just one.
    around: Vec<(Clause, bool)>,
    /// The locals of those whose values depend on a decision.
    decided: Vec<Local>,
    /// The aliases that are known to need no variable for a truth value.
    plain_aliases: FxHashSet<(DeclId, bool)>,
}

/// Whether one of `locals`, or a name that depends on one, is used where a decision cannot stand.
fn needs_to_know(expr: &Expr, locals: &mut Vec<Local>) -> bool {
    let is_closed = |range: &RangeExpr| {
        !matches!(range, RangeExpr::Between(None, _) | RangeExpr::Between(_, None))
    };
    let fixed = match &expr.kind {
        ExprKind::Domain(domain) => match &*domain.kind {
            DomainKind::Ranges(ranges) if ranges.iter().all(is_closed) => vec![],
            DomainKind::Members(_) => vec![],
            _ => domain.expressions(),
        },
        ExprKind::Matrix { index: Some(index), .. } => index.expressions(),
        ExprKind::Apply(Op::Reindex, parts) => vec![&parts[1]],
        ExprKind::Comprehension { clauses, .. } => {
            for clause in clauses {
                if mentions(clause.expr(), locals) {
                    locals.extend(bound_by(clause));
                }
            }
            vec![]
        }
        _ => vec![],
    };
    fixed.into_iter().any(|part| mentions(part, locals))
        || expr.children().into_iter().any(|child| needs_to_know(child, locals))
}

fn attribute(kind: AttributeKind, value: Option<Expr>) -> Attribute {
    Attribute { kind, value, span: Default::default() }
}

impl<'a, 'v> Hider<'a, 'v> {
    pub(super) fn new(
        instance: &'a Instance,
        variables: &'v mut Variables<'a>,
        control: &Control,
    ) -> Self {
        let mut evaluator = Evaluator::new(instance, control);
        evaluator.set_effort(Effort::Brief);
        Self {
            instance,
            evaluator,
            variables,
            around: vec![],
            decided: vec![],
            plain_aliases: FxHashSet::default(),
        }
    }

    fn is_decided(&self, expr: &Expr) -> bool {
        expr.any(&mut |inner| matches!(inner.kind, ExprKind::Decision(_)))
            || mentions(expr, &self.decided)
    }

    /// `expr` with hidden variables, if it needs any. The constraint is better off for it having the
    /// value `wanted`, and with `is_required` cannot hold otherwise.
    pub(super) fn rewrite(&mut self, expr: &Expr, wanted: bool, is_required: bool) -> Option<Expr> {
        let (op, operands) = match &expr.kind {
            ExprKind::Apply(op, operands) => (op, operands),
            ExprKind::Decision(id) => return self.rewrite_alias(*id, wanted, is_required),
            _ => return None,
        };
        let operands = match op {
            Op::Not => vec![self.rewrite(&operands[0], !wanted, is_required)?],
            Op::Implies => {
                self.rewrite_each(operands, [!wanted, wanted], is_required && !wanted)?
            }
            Op::Fold(fold @ (Fold::And | Fold::Or)) => {
                let (list, takes_all) = (&operands[0], (*fold == Fold::And) == wanted);
                let kind = match &list.kind {
                    ExprKind::Matrix { entries, index: None } => {
                        let entries = self.rewrite_each(
                            entries,
                            std::iter::repeat(wanted),
                            is_required && takes_all,
                        )?;
                        ExprKind::Matrix { entries, index: None }
                    }
                    ExprKind::Comprehension { .. } => {
                        let outer = (self.around.len(), self.decided.len());
                        let kind = self.rewrite_quantifier(
                            list,
                            takes_all,
                            wanted,
                            is_required && !takes_all,
                        );
                        self.around.truncate(outer.0);
                        self.decided.truncate(outer.1);
                        kind?
                    }
                    _ => return None,
                };
                vec![Expr::new(kind, list.ty.clone(), list.span)]
            }
            _ => return None,
        };
        Some(Expr::new(ExprKind::Apply(op.clone(), operands), Type::Bool, expr.span))
    }

    fn rewrite_each(
        &mut self,
        parts: &[Expr],
        wanted: impl IntoIterator<Item = bool>,
        is_required: bool,
    ) -> Option<Vec<Expr>> {
        let before = self.variables.count();
        let each = parts.iter().zip(wanted).map(|(part, wanted)| {
            self.rewrite(part, wanted, is_required).unwrap_or_else(|| part.clone())
        });
        let parts = each.collect();
        (self.variables.count() > before).then_some(parts)
    }

    fn rewrite_alias(&mut self, id: DeclId, wanted: bool, is_required: bool) -> Option<Expr> {
        let DeclarationKind::Alias(meaning) = &self.instance.spec.declaration(id).kind else {
            return None;
        };
        // Its locals are numbered afresh, so under a quantifier they could be taken for that one's.
        if !self.around.is_empty() || self.plain_aliases.contains(&(id, wanted)) {
            return None;
        }
        let rewritten = self.rewrite(meaning, wanted, is_required);
        self.plain_aliases.extend(rewritten.is_none().then_some((id, wanted)));
        rewritten
    }

    fn rewrite_quantifier(
        &mut self,
        list: &Expr,
        takes_all: bool,
        wanted: bool,
        is_required: bool,
    ) -> Option<ExprKind> {
        let ExprKind::Comprehension { body, clauses } = &list.kind else { return None };
        let (before, mut rewritten, mut bindings) = (self.variables.count(), vec![], 1u64);
        for (position, clause) in clauses.iter().enumerate() {
            // A source that is undefined for any one binding spoils the list, so all would matter.
            let is_risky = |later: &Clause| matches!(later, Clause::Generator(_, source) if known::may_be_undefined(source) && !source.free_locals().is_empty());
            let may_change = !clauses[position + 1..].iter().any(is_risky);
            let mut added = vec![clause.clone()];
            match clause {
                Clause::Generator(pattern, source)
                    if may_change
                        && !takes_all
                        && let Some(clauses) =
                            self.hide(pattern, source, list, &mut bindings, is_required) =>
                {
                    added = clauses
                }
                Clause::Condition(test)
                    if !clauses[position + 1..]
                        .iter()
                        .any(|later| matches!(later, Clause::Generator(..)))
                        && let Some(test) = self.rewrite(test, !takes_all, is_required) =>
                {
                    added = vec![Clause::Condition(test)]
                }
                _ => {}
            }
            for clause in added {
                if self.is_decided(clause.expr()) {
                    self.decided.extend(bound_by(&clause));
                }
                self.around.push((clause.clone(), takes_all));
                rewritten.push(clause);
            }
        }
        let body = self.rewrite(body, wanted, is_required).unwrap_or_else(|| body.clone());
        (self.variables.count() > before)
            .then_some(ExprKind::Comprehension { body, clauses: rewritten })
    }

    /// The clauses to stand for a generator of `list`, if it is worth a variable. `bindings` counts
    /// those of the generators before it.
    fn hide(
        &mut self,
        pattern: &Pattern,
        source: &Expr,
        list: &Expr,
        bindings: &mut u64,
        is_required: bool,
    ) -> Option<Vec<Clause>> {
        let (mut domain, superset) = self.range(source)?;
        let count = self.evaluator.domain(&domain).ok()??.count();
        // Only where no guard can prune them do several short loops make a long one.
        *bindings = if self.has_known_guard(list) { count } else { bindings.saturating_mul(count) };
        let is_cheap = domain.ty.is_scalar() || !self.is_decided(list);
        let is_large =
            if is_cheap { *bindings > MOST_UNROLLED_CHEAPLY } else { *bindings > MOST_UNROLLED };
        let mut locals = pattern.locals().into_iter().cloned().collect();
        if !is_large || self.variables.is_full() || needs_to_know(list, &mut locals) {
            return None;
        }
        let keys = if list.free_locals().is_empty() { vec![] } else { self.keys()? };
        let condition = match (superset, pattern) {
            (None, _) => None,
            (Some(set), Pattern::Bind(local)) => Some(known::apply(
                Op::Subset { strict: false },
                [known::local(local), set],
                Type::Bool,
            )),
            _ => return None,
        };

        domain.span = source.span;
        let witnesses = Type::set_of(domain.ty.clone());
        if !is_required {
            domain = compound(
                witnesses.clone(),
                vec![attribute(AttributeKind::MaxSize, Some(known::int(1)))],
                vec![domain],
            );
        }
        for (arguments, _) in keys.iter().rev() {
            let ty = Type::Function(arguments.ty.clone().into(), domain.ty.clone().into());
            domain = compound(
                ty,
                vec![attribute(AttributeKind::Total, None)],
                vec![arguments.clone(), domain],
            );
        }
        let name = pattern.locals().first().map_or("witness".into(), |local| local.name.clone());
        let found =
            keys.into_iter().fold(self.variables.declare(&name, domain)?, |function, (_, key)| {
                let image = function.ty.parts().remove(1);
                known::apply(Op::Image, [function, key], image)
            });
        let found = if is_required { known::apply(Op::MakeSet, [found], witnesses) } else { found };
        let generator = Clause::Generator(
            pattern.clone(),
            Expr::new(found.kind.clone(), found.ty.clone(), source.span),
        );
        Some([generator].into_iter().chain(condition.map(Clause::Condition)).collect())
    }

    fn has_known_guard(&self, list: &Expr) -> bool {
        let ExprKind::Comprehension { body, clauses } = &list.kind else { return false };
        let tests = clauses
            .iter()
            .filter(|clause| matches!(clause, Clause::Condition(_)))
            .map(Clause::expr);
        let conjuncts = match &body.kind {
            ExprKind::Apply(Op::Fold(_), parts)
                if matches!(parts[0].kind, ExprKind::Matrix { .. }) =>
            {
                parts[0].children()
            }
            ExprKind::Apply(Op::Implies, sides) => vec![&sides[0]],
            _ => vec![body],
        };
        tests.chain(conjuncts).any(|test| !self.is_decided(test))
    }

    /// A domain with no local in it that holds the members of `source`. If it holds more, then
    /// also the set whose subsets they are.
    fn range(&self, source: &Expr) -> Option<(DomainExpr, Option<Expr>)> {
        let is_fixed = |expr: &Expr| expr.free_locals().is_empty() && !self.is_decided(expr);
        let (set, size) = match &source.kind {
            ExprKind::Domain(domain) => return is_fixed(source).then(|| (domain.clone(), None)),
            ExprKind::Apply(Op::PowerSet | Op::SubsetsOfSize, operands) => {
                (&operands[0], operands.get(1))
            }
            _ => return None,
        };
        let member = set.ty.member()?;
        let (members, superset) = match &set.kind {
            ExprKind::Domain(members) if is_fixed(set) => (members.clone(), None),
            _ if is_fixed(set) && member.is_scalar() => {
                (DomainExpr::new(DomainKind::Members(set.clone()), member, set.span), None)
            }
            _ => (self.declared_members(set)?, Some(set.clone())),
        };
        let attributes =
            Vec::from_iter(size.map(|size| attribute(AttributeKind::Size, Some(size.clone()))));
        size.is_none_or(is_fixed)
            .then(|| (compound(set.ty.clone(), attributes, vec![members]), superset))
    }

    /// The domain of the members of a `find` that is a set or multiset, or of a partition's elements.
    fn declared_members(&self, variable: &Expr) -> Option<DomainExpr> {
        let (ExprKind::Decision(id), Type::Set(_) | Type::MSet(_) | Type::Partition(_)) =
            (&variable.kind, &variable.ty)
        else {
            return None;
        };
        let DeclarationKind::Find(domain) = &self.instance.spec.declarations.get(id.0)?.kind else {
            return None;
        };
        let DomainKind::Compound { parts, .. } = &*self.instance.spec.opened(domain).kind else {
            return None;
        };
        parts.first().cloned()
    }

    /// What tells apart the bindings that each need a witness: some keys, each with its domain.
    fn keys(&mut self) -> Option<Vec<(DomainExpr, Expr)>> {
        let (mut keys, mut clauses, mut locals) = (vec![], vec![], vec![]);
        for (clause, takes_all) in &self.around {
            match clause {
                _ if !self.is_decided(clause.expr()) => {
                    clauses.push(clause.clone());
                    if *takes_all && matches!(clause, Clause::Generator(..)) {
                        locals.extend(bound_by(clause).map(|local| known::local(&local)));
                    }
                }
                Clause::Generator(Pattern::Bind(local), source) if *takes_all => {
                    let (member, whole) = match &source.kind {
                        ExprKind::Apply(Op::ToSet, whole) => (known::local(local), &whole[0]),
                        _ => (known::local(local), source),
                    };
                    let members = self.declared_members(whole)?;
                    // Parts do not overlap, so the least element names its part.
                    keys.push(match whole.ty {
                        Type::Partition(_) if !members.ty.is_scalar() => return None,
                        Type::Partition(_) => (
                            members.clone(),
                            known::apply(Op::Fold(Fold::Min), [member], members.ty),
                        ),
                        _ => (members, member),
                    });
                }
                Clause::Generator(..) if *takes_all => return None,
                _ => {}
            }
        }
        if !locals.is_empty() {
            let body = known::group(locals);
            let ty = Type::list_of(body.ty.clone());
            let all = known::to_set(known::expr(
                ExprKind::Comprehension { body: body.clone(), clauses },
                ty,
            ));
            let values = self.evaluator.value(&all).ok()??;
            let numbers = known::between(known::int(1), known::int(values.member_count() as i64));
            keys.push((
                numbers,
                known::apply(Op::Position, [known::computed(values, &all), body], Type::Int),
            ));
        }
        let mut counts =
            keys.iter().map(|(domain, _)| Some(self.evaluator.domain(domain).ok()??.count()));
        let witnesses = counts.try_fold(1u64, |all, count| all.checked_mul(count?))?;
        (1..=MOST_WITNESSES).contains(&witnesses).then_some(keys)
    }
}
