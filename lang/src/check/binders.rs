//! Quantifiers and comprehensions: which items bind, and what they range over.

use super::checker::Checker;
use super::faults::{Checked, Faults, about, fail};
use super::nodes::{apply, as_set, compare, comprehension, fold, integer, values_of};
use super::subsets::{take_size, with_sized_subsets};
use super::types::{member, with_member};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::spec::{
    Attribute, Clause, Comparison, DomainExpr, DomainKind, Expr, ExprKind, Fold, Op, Type,
};
use crate::syntax::token::{Operator, Quantifier};
use crate::syntax::tree::{self, ExprKind as Written, Item, Link};
use crate::syntax::{MAX_DEPTH, too_deep};

/// What the names of one item range over.
struct Source {
    collection: Expr,
    /// Whether they take its subsets, and if so whether only the strict ones.
    subsets: Option<bool>,
    /// The `D` of `x : D ∈ S` and `x : D ⊆ S`.
    within: Option<DomainExpr>,
}

impl Checker<'_> {
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        items: &[Item],
        body: &tree::Expr,
        span: Span,
    ) -> Checked<Expr> {
        self.scoped(|this| {
            let clauses = this.clauses(items, true)?;
            let (kind, body) = match quantifier {
                Quantifier::ForAll => (Fold::And, this.standalone(body, &Type::Bool)?),
                Quantifier::Exists => (Fold::Or, this.standalone(body, &Type::Bool)?),
                Quantifier::Sum | Quantifier::Product => {
                    let term = this.closed(body, &Type::Any)?;
                    (
                        if quantifier == Quantifier::Sum { Fold::Sum } else { Fold::Product },
                        this.number(term)?,
                    )
                }
            };
            Ok(fold(kind, comprehension(body, clauses, span), span))
        })
    }

    pub(super) fn comprehension(
        &mut self,
        body: &tree::Expr,
        items: &[Item],
        hint: &Type,
        span: Span,
    ) -> Checked<Expr> {
        self.scoped(|this| {
            let clauses = this.clauses(items, false)?;
            let body = this.closed(body, &member(hint).unwrap_or(Type::Any))?;
            let index = match hint {
                Type::Matrix { index, .. } if !matches!(**index, Type::Any | Type::Bool) => {
                    index.clone()
                }
                _ => Type::Int.into(),
            };
            let ty = Type::Matrix { index, entry: body.ty.clone().into() };
            Ok(Expr::new(ExprKind::Comprehension { body, clauses }, ty, span))
        })
    }

    fn clauses(&mut self, items: &[Item], is_quantifier: bool) -> Checked<Vec<Clause>> {
        let outer = self.bound.len();
        let (mut clauses, mut waiting) = (vec![], Vec::<&tree::Expr>::new());
        if let Some(item) = items.get(MAX_DEPTH) {
            return fail(too_deep(item.span()));
        }
        for item in items {
            let must_bind = is_quantifier && clauses.is_empty();
            let (pattern, source) = match item {
                Item::Within(pattern, domain, link) => {
                    (pattern, self.domain_source(domain, link.as_ref())?)
                }
                Item::DrawnFrom(pattern, collection) => {
                    (pattern, self.collection_source(Operator::In, collection)?)
                }
                Item::Plain(expr) => match self.as_binder(expr, &waiting, must_bind) {
                    Some((pattern, link)) => {
                        (pattern, self.collection_source(link.operator, &link.operand)?)
                    }
                    None if expr.pattern_names().is_some() && !self.is_own_test(expr, outer) => {
                        waiting.push(expr);
                        continue;
                    }
                    None if must_bind => return fail(no_binder(expr.span)),
                    None => {
                        waiting.push(expr);
                        self.conditions(&mut waiting, &mut clauses)?;
                        continue;
                    }
                },
                Item::Letting(pattern, value) => {
                    self.conditions(&mut waiting, &mut clauses)?;
                    let value = self.closed(value, &Type::Any)?;
                    let bound = self.bind(pattern, &value.ty, self.domain_of(&value), &value)?;
                    clauses.push(Clause::Letting(bound, value));
                    continue;
                }
            };
            self.warn_of_lost_tests(&waiting);
            for pattern in waiting.drain(..).chain([pattern]) {
                self.generator(pattern, &source, &mut clauses)?;
            }
        }
        if is_quantifier && clauses.is_empty() {
            return Err(items
                .first()
                .map_or_else(Faults::default, |first| no_binder(first.span()).into()));
        }
        self.conditions(&mut waiting, &mut clauses)?;
        Ok(with_sized_subsets(clauses))
    }

    fn conditions(
        &mut self,
        written: &mut Vec<&tree::Expr>,
        clauses: &mut Vec<Clause>,
    ) -> Checked<()> {
        for condition in written.drain(..) {
            clauses.push(Clause::Condition(self.standalone(condition, &Type::Bool)?));
        }
        Ok(())
    }

    /// `x in S` binds `x` at the head of a quantifier, and elsewhere if it cannot be a test.
    fn as_binder<'e>(
        &self,
        item: &'e tree::Expr,
        waiting: &[&tree::Expr],
        must_bind: bool,
    ) -> Option<(&'e tree::Expr, &'e Link)> {
        let is_new = |pattern: &tree::Expr| {
            pattern.pattern_names().is_some_and(|names| {
                !names.is_empty() && names.iter().all(|name| !self.is_known(name))
            })
        };
        item.generator().filter(|(pattern, _)| {
            must_bind || is_new(pattern) || waiting.iter().any(|earlier| is_new(earlier))
        })
    }

    /// Whether it is a lone Boolean that an earlier item bound, which is a test and not a pattern.
    fn is_own_test(&self, item: &tree::Expr, outer: usize) -> bool {
        let is_it = |name| {
            self.bound[outer..].iter().any(|(bound, value)| bound == name && value.ty == Type::Bool)
        };
        item.unbracketed().name().is_some_and(is_it)
    }

    /// In `[... | b, i : D]` the `b` is bound afresh, as in Conjure, even if it names a Boolean.
    fn warn_of_lost_tests(&mut self, patterns: &[&tree::Expr]) {
        for pattern in patterns {
            if let Some(name) = pattern.name().filter(|name| self.is_known(name))
                && self.infer(pattern).is_ok_and(|outer| outer.ty == Type::Bool)
            {
                let warning = Diagnostic::warning(format!(
                    "`{name}` is bound afresh here, and is not a condition"
                ));
                self.warnings.push(
                    warning.at(pattern.span, "").help(format!("to test it, write `{name} = true`")),
                );
            }
        }
    }

    fn domain_source(&mut self, written: &tree::Domain, link: Option<&Link>) -> Checked<Source> {
        if let Some(link) = link {
            let (domain, source) =
                (self.domain(written)?, self.collection_source(link.operator, &link.operand)?);
            let collection = match source.subsets {
                Some(_) => self.fit(source.collection, &domain.ty)?,
                None => {
                    let wanted = with_member(&source.collection.ty, domain.ty.clone());
                    self.fit(source.collection, &wanted)?
                }
            };
            return Ok(Source { collection, within: Some(domain), ..source });
        }
        let domain = self.generator_domain(written)?;
        self.require_finite(&domain, "a quantified name needs a finite domain")?;
        let collection = match &*domain.kind {
            DomainKind::Members(members) if self.decision_in(members).is_some() => {
                as_set(members.clone())
            }
            _ => values_of(&domain, written.span),
        };
        Ok(Source { collection, subsets: None, within: None })
    }

    fn collection_source(&mut self, operator: Operator, written: &tree::Expr) -> Checked<Source> {
        let collection = self.closed(written, &Type::Any)?;
        if let ExprKind::Domain(domain) = &collection.kind {
            self.require_finite(domain, "a quantified name needs a finite domain")?;
        }
        let (collection, subsets) = match (operator, &collection.ty, &collection.kind) {
            (Operator::In, _, ExprKind::Apply(Op::PowerSet, set)) => (set[0].clone(), Some(false)),
            (Operator::In, ty, _) if member(ty).is_some() => (collection, None),
            (Operator::In, ..) => {
                let error = about("expected a collection to range over", [&collection]);
                return fail(match collection.ty {
                    Type::Int => error.help("to count up to `n`, write `i : int(1..n)`"),
                    _ => error,
                });
            }
            (_, Type::Set(_) | Type::Partition(_) | Type::Any, _) => {
                (as_set(collection), Some(operator == Operator::Subset))
            }
            _ => {
                return fail(
                    about("only a set has subsets to range over", [&collection])
                        .help("`toSet(c)` makes one"),
                );
            }
        };
        Ok(Source { collection, subsets, within: None })
    }

    fn generator(
        &mut self,
        written: &tree::Expr,
        source: &Source,
        clauses: &mut Vec<Clause>,
    ) -> Checked<()> {
        let (collection, span) = (&source.collection, source.collection.span);
        let mut within = source.within.as_ref().map(|domain| self.spec.opened(domain).clone());
        let values = match source.subsets {
            None => collection.clone(),
            Some(_) => {
                let size = match &written.unbracketed().kind {
                    Written::Set(parts) => Some(integer(parts.len() as i64, written.span)),
                    _ => within.as_mut().and_then(take_size),
                };
                let op = if size.is_some() { Op::SubsetsOfSize } else { Op::PowerSet };
                let operands: Vec<_> = [collection.clone()].into_iter().chain(size).collect();
                apply(op, operands, Type::set_of(collection.ty.clone()), span)
            }
        };
        let (ty, domain) = (member(&values.ty).unwrap_or(Type::Any), self.member_domain(&values));
        let pattern = self.bind(written, &ty, domain, &values)?;
        let is_strict = source.subsets == Some(true);
        if within.is_none() && !is_strict {
            clauses.push(Clause::Generator(pattern, values));
            return Ok(());
        }
        let value = self.named_generator(pattern, &values, written.span, clauses);
        if is_strict {
            let size = |set: &Expr| apply(Op::Size, [set.clone()], Type::Int, span);
            clauses.push(Clause::Condition(compare(
                Comparison::Less,
                size(&value),
                size(collection),
                span,
            )));
        }
        let tests = within.map(|domain| self.lies_in(&value, &domain)).unwrap_or_default();
        clauses.extend(tests.into_iter().map(Clause::Condition));
        Ok(())
    }

    /// What it takes for `value` to be in `domain`: nothing, if that is a whole type.
    fn lies_in(&mut self, value: &Expr, domain: &DomainExpr) -> Vec<Expr> {
        let span = domain.span;
        match &*self.spec.opened(domain).kind.clone() {
            DomainKind::Whole => vec![],
            DomainKind::Compound { attributes, parts }
                if matches!(domain.ty, Type::Set(_)) && !self.spec.opened(domain).is_tree() =>
            {
                let has = |it: &Attribute| {
                    apply(
                        Op::Has(it.kind),
                        [vec![value.clone()], Vec::from_iter(it.value.clone())].concat(),
                        Type::Bool,
                        it.span,
                    )
                };
                let (generator, member) = self.each(value);
                let each = self.lies_in(&member, &parts[0]).into_iter();
                let each = each.map(|test| {
                    fold(Fold::And, comprehension(test, vec![generator.clone()], span), span)
                });
                attributes.iter().map(has).chain(each).collect()
            }
            _ => vec![apply(Op::In, [value.clone(), values_of(domain, span)], Type::Bool, span)],
        }
    }
}

fn no_binder(span: Span) -> Diagnostic {
    Diagnostic::error("a quantifier must say what its names range over").at(span, "").help(
        "write `i : D` for a domain, `x in s` for a collection, or `t subsetEq s` for subsets",
    )
}
