//! Goes through the matrices, functions, sequences, sets or relations of a domain by filling in one
//! entry at a time, and gives up on a beginning as soon as a guard rules it out.
//!
//! While the guards are tested, the loop's local has no value. Reading an entry that is filled in
//! gives that entry, and any other use of the local is [`Stop::Unsettled`].

use std::sync::Arc;

use itertools::Itertools;

use super::sieve::lenient;
use super::{Evaluator, Outcome, Stop, catch, defined};
use crate::spec::{Clause, DomainExpr, Expr, ExprKind, Fold, Local, Op, Pattern, Type};
use crate::value::{Bounds, Domain, IntSet, Occurrences, Value, first_repeat};

/// A domain with fewer values is simply listed.
const LEAST_VALUES: u64 = 64;
/// So is one with no more than this, if no guard prunes it or its values leave most places empty.
const MOST_LISTED: u64 = 2_000_000;

/// The domain that `source` lists, if it is of a type that can be drafted.
pub(super) fn drafted_domain(source: &Expr) -> Option<&DomainExpr> {
    use Type::{Function, Matrix, Relation, Sequence, Set};
    match &source.kind {
        ExprKind::Computed { shown, .. } => drafted_domain(shown),
        ExprKind::Domain(domain) => {
            matches!(domain.ty, Matrix { .. } | Function(..) | Sequence(_) | Set(_) | Relation(_))
                .then_some(domain)
        }
        _ => None,
    }
}

/// A value as a row of places, each of which holds one of some options or, last of all, nothing.
/// Dictionary order on such rows is the order of the values.
#[derive(Debug)]
struct Blank {
    domain: Domain,
    /// The dimensions of a matrix, whose places are its innermost entries.
    axes: Vec<IntSet>,
    /// For other types, the argument or member that each place stands for.
    keys: Vec<Value>,
    places: usize,
    options: Vec<Value>,
    /// How many places hold something.
    size: Bounds,
    is_injective: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    local: usize,
    blank: Option<Arc<Blank>>,
    /// The position among the options of what each place holds, as far as they are filled in.
    filled: Vec<usize>,
    /// Whether the beginning that is filled in may be carried on.
    is_viable: bool,
}

impl Blank {
    fn entries<'b>(&'b self, filled: &'b [usize]) -> impl Iterator<Item = (usize, &'b Value)> {
        filled
            .iter()
            .enumerate()
            .filter_map(|(place, option)| Some((place, self.options.get(*option)?)))
    }

    /// Whether the domain's attributes allow the last place to be filled so.
    fn allows(&self, filled: &[usize]) -> bool {
        let Some((&last, earlier)) = filled.split_last() else { return true };
        let (nothing, held) = (self.options.len(), self.entries(filled).count());
        let is_sequence = matches!(self.domain, Domain::Sequence { .. });
        let open = if is_sequence && last == nothing { 0 } else { self.places - filled.len() };
        let clashes = self.is_injective && earlier.contains(&last)
            || is_sequence && earlier.last() == Some(&nothing);
        held as i64 <= self.size.max
            && (held + open) as i64 >= self.size.min
            && (last == nothing || !clashes)
    }

    /// The value with what is filled in so far. A matrix must be complete.
    fn value(&self, filled: &[usize]) -> Value {
        let entries = self.entries(filled);
        let key = |place: usize| self.keys[place].clone();
        match self.domain {
            Domain::Matrix { .. } => {
                let entries = entries.map(|(_, entry)| entry.clone()).collect_vec();
                let mut whole = self.axes.iter().rfold(entries, |rows, axis| {
                    rows.chunks(axis.len() as usize)
                        .map(|row| Value::matrix(axis.clone(), row.into()))
                        .collect()
                });
                whole.remove(0)
            }
            Domain::Function { .. } => {
                Value::Function(entries.map(|(place, image)| (key(place), image.clone())).collect())
            }
            Domain::Sequence { .. } => {
                Value::Sequence(entries.map(|(_, entry)| entry.clone()).collect())
            }
            _ => Value::Set(entries.map(|(place, _)| key(place)).collect()),
        }
    }
}

impl Evaluator<'_> {
    /// An empty draft of a value of the domain, unless that is better listed.
    pub(super) fn draft(
        &mut self,
        local: &Local,
        domain: &DomainExpr,
        is_guarded: bool,
    ) -> Outcome<Option<Draft>> {
        let domain = self.eval_domain(domain)?.into_owned();
        if !domain.is_finite()
            || domain.is_tree()
            || domain.count() < if is_guarded { LEAST_VALUES } else { MOST_LISTED }
        {
            return Ok(None);
        }
        let (budget, mut axes, mut inner) = (&mut self.budget, vec![], &domain);
        while let Domain::Matrix { index, entry } = inner {
            axes.push(index.clone());
            inner = entry;
        }
        let present = vec![Value::Bool(true)];
        let (keys, options, size, mapping) = match &domain {
            Domain::Set { size, member } => (member.list(budget)?, present, *size, None),
            Domain::Relation { size, columns, .. } => {
                (Domain::Tuple(columns.clone()).list(budget)?, present, *size, None)
            }
            Domain::Function { size, mapping, from, to } => {
                (from.list(budget)?, to.list(budget)?, *size, Some(mapping))
            }
            Domain::Sequence { size, mapping, entry } => {
                let entries = entry.list(budget)?;
                let longest = size.max.min(if mapping.injective {
                    entries.len() as i64
                } else {
                    i64::MAX - 1
                });
                (
                    Domain::Int(IntSet::range(1, longest)).list(budget)?,
                    entries,
                    *size,
                    Some(mapping),
                )
            }
            _ => (vec![], inner.list(budget)?, Bounds::ANY, None),
        };
        let cells = axes.iter().map(IntSet::len).reduce(u64::saturating_mul);
        let places = cells.unwrap_or(keys.len() as u64);
        budget.store(places)?;
        let is_full = cells.is_some() || mapping.is_some_and(|mapping| mapping.total);
        let size = size.and(Bounds { min: if is_full { places as i64 } else { 0 }, ..Bounds::ANY });
        let is_injective = mapping.is_some_and(|mapping| mapping.injective);
        let is_sparse = size.max < places as i64 / 16 && domain.count() <= MOST_LISTED;
        let blank =
            Blank { domain, axes, keys, places: places as usize, options, size, is_injective };
        Ok((places > 0 && !is_sparse).then(|| Draft {
            local: local.id,
            blank: Some(blank.into()),
            filled: vec![],
            is_viable: true,
        }))
    }

    /// Fills in one more place, or changes the last. Binds `pattern` if that completes a value.
    pub(super) fn extend_draft(
        &mut self,
        pattern: &Pattern,
        draft: &mut Draft,
        tests: &[(Expr, bool)],
    ) -> Outcome<Option<bool>> {
        let Some(blank) = draft.blank.clone() else { return Ok(None) };
        if draft.is_viable && draft.filled.len() < blank.places {
            draft.filled.push(0);
        } else {
            while draft.filled.pop_if(|option| *option == blank.options.len()).is_some() {}
            let Some(last) = draft.filled.last_mut() else {
                draft.blank = None;
                return Ok(None);
            };
            *last += 1;
        }
        self.budget.spend(draft.filled.len() as u64)?;
        draft.is_viable = blank.allows(&draft.filled);
        if draft.is_viable && draft.filled.len() == blank.places {
            let value = blank.value(&draft.filled);
            self.budget.store(blank.places as u64)?;
            return Ok(Some(
                blank.domain.check_attributes(&value, Occurrences::OfAll).is_ok()
                    && self.bind(pattern, &value),
            ));
        } else if draft.is_viable {
            self.unbind(pattern);
            self.drafts.push(std::mem::take(draft));
            let verdicts = tests.iter().map(|(test, truth)| self.rules_out(test, *truth));
            let is_ruled_out = verdicts.process_results(|mut each| each.contains(&true));
            *draft = self.drafts.pop().unwrap_or_default();
            draft.is_viable = !is_ruled_out?;
        }
        Ok(Some(false))
    }

    pub(super) fn is_drafted(&self, local: &Local) -> bool {
        self.drafts.iter().any(|draft| draft.local == local.id)
    }

    /// The draft that `expr` names, with what is filled in.
    fn draft_of(&self, expr: &Expr) -> Option<(&Blank, &[usize])> {
        let ExprKind::Local(local) = &expr.kind else { return None };
        let draft = self
            .drafts
            .iter()
            .rfind(|draft| draft.local == local.id)
            .filter(|_| self.local(local).is_none())?;
        Some((draft.blank.as_ref()?, &draft.filled))
    }

    /// The value of `m[i, j]`, `f(x)` or `x in s`, or `None` if that does not read one place of a draft.
    pub(super) fn read_draft(&mut self, op: &Op, operands: &[Expr]) -> Outcome<Option<Value>> {
        let (mut whole, key) =
            if *op == Op::In { (&operands[1], &operands[0]) } else { (&operands[0], &operands[1]) };
        let mut keys = vec![key];
        while let (Op::Index, ExprKind::Apply(Op::Index, outer)) = (op, &whole.kind) {
            keys.insert(0, &outer[1]);
            whole = &outer[0];
        }
        let fits = |blank: &Blank| match op {
            Op::In => matches!(whole.ty, Type::Set(_) | Type::Relation(_)),
            Op::Index => blank.axes.len() == keys.len(),
            _ => true,
        };
        if !self.draft_of(whole).is_some_and(|(blank, _)| fits(blank)) {
            return Ok(None);
        }
        let keys: Vec<_> = keys.into_iter().map(|key| self.eval(key)).try_collect()?;
        let (blank, filled) = defined(self.draft_of(whole))?;
        let place = match op {
            Op::Index => blank.axes.iter().zip(&keys).try_fold(0, |row, (axis, index)| {
                Some(row * axis.len() as usize + axis.position(index.as_int()?)?)
            }),
            _ => blank.keys.binary_search(&keys[0]).ok(),
        };
        let option = filled.get(defined(place)?).ok_or(Stop::Unsettled)?;
        defined(blank.options.get(*option)).cloned().map(Some)
    }

    /// Whether `test` lacks that truth value however the drafts are completed.
    fn rules_out(&mut self, test: &Expr, truth: bool) -> Outcome<bool> {
        let ExprKind::Apply(op, operands) = &test.kind else {
            return Ok(lenient(self.truth(test))? == Some(!truth));
        };
        match (op, operands.first().map(|first| &first.kind), truth) {
            (Op::Not, ..) => self.rules_out(&operands[0], !truth),
            (Op::Implies, _, true) => {
                Ok(self.rules_out(&operands[0], false)? && self.rules_out(&operands[1], true)?)
            }
            (
                Op::Fold(fold @ (Fold::And | Fold::Or)),
                Some(ExprKind::Matrix { entries, index: None }),
                _,
            ) => {
                let one_is_enough = (*fold == Fold::And) == truth;
                let each = entries.iter().map(|entry| self.rules_out(entry, truth));
                each.process_results(|mut each| each.contains(&one_is_enough) == one_is_enough)
            }
            (Op::Fold(Fold::And), Some(ExprKind::Comprehension { body, clauses }), true) => {
                Ok(lenient(self.scoped(clauses, |this| this.has_counterexample(clauses, body)))?
                    == Some(true))
            }
            (Op::AllDiff, _, true) if let Some((blank, filled)) = self.draft_of(&operands[0]) => {
                Ok(blank.axes.len() == 1
                    && first_repeat(blank.entries(filled).map(|entry| entry.1)).is_some())
            }
            _ => Ok(lenient(self.truth(test))? == Some(!truth)),
        }
    }

    /// Whether `body` is false for a binding that is there however the drafts are completed.
    fn has_counterexample(&mut self, clauses: &[Clause], body: &Expr) -> Outcome<bool> {
        let Some((clause, rest)) = clauses.split_first() else { return self.rules_out(body, true) };
        match clause {
            Clause::Condition(test) => {
                Ok(self.rules_out(test, false)? && self.has_counterexample(rest, body)?)
            }
            Clause::Letting(pattern, meaning) => Ok(match lenient(catch(self.eval(meaning)))? {
                Some(Some(value)) => {
                    self.bind(pattern, &value) && self.has_counterexample(rest, body)?
                }
                _ => false,
            }),
            Clause::Generator(pattern, source) => {
                let members = match self.draft_of(source) {
                    Some((blank, filled)) if blank.axes.is_empty() => {
                        Some(blank.value(filled).into())
                    }
                    _ => lenient(self.eval_members(source))?,
                };
                for member in members.into_iter().flatten() {
                    self.budget.spend(2)?;
                    if self.bind(pattern, &member) && self.has_counterexample(rest, body)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }
}
