//! Says why each literal of a moment holds, and which part of the spec is behind it.

use itertools::Itertools;

use super::replay::{Deduction, Provenance};
use super::{Cause, Happening, Trace};
use crate::Literal;
use crate::encode::catalogue;

/// A moment names so many cells or literals, and counts the rest.
const MOST_NAMED: usize = 24;

/// One link in a chain of reasons.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reason {
    /// Such as `queen(2) ≠ 1`.
    pub fact: String,
    /// The earlier facts that it follows from.
    pub premises: Vec<String>,
    /// Whether it was decided or assumed, and follows from nothing.
    pub is_chosen: bool,
    pub cause: Cause,
    /// Whatever else it takes to get from the premises to the fact.
    pub other_causes: Vec<Cause>,
    /// The case of the constraint, such as `a = 1, b = 2`. May be empty.
    pub bindings: String,
}

impl Trace {
    /// For a propagation, the reason for each of its facts. For a conflict, all the facts that lead
    /// to it, in order, and last the conflict itself.
    pub fn reasons(
        &self,
        moment: usize,
    ) -> impl DoubleEndedIterator<Item = Reason> + ExactSizeIterator {
        let moment = &self.moments[moment];
        let mut links = match moment.kind {
            Happening::Propagation => moment.deductions.iter().copied().map(Some).collect_vec(),
            Happening::Conflict => {
                let chain = self.replay.ancestry(&moment.deductions, |_| true).into_iter();
                chain.filter(|&id| self.replay.deductions[id].is_told).map(Some).collect_vec()
            }
            _ => vec![],
        };
        links.extend((moment.kind == Happening::Conflict).then_some(None));
        links.into_iter().map(|link| match link {
            Some(id) => self.reason(id),
            None => Reason {
                fact: moment.text.clone(),
                is_chosen: false,
                ..self.link(&moment.deductions, moment.clause, moment.culprit)
            },
        })
    }

    fn reason(&self, id: usize) -> Reason {
        let Deduction { premises, reason, culprit, .. } = &self.replay.deductions[id];
        Reason { fact: self.fact(id), ..self.link(premises, *reason, *culprit) }
    }

    fn link(&self, premises: &[usize], clause: Option<usize>, culprit: Option<usize>) -> Reason {
        let (cause, bindings) = (self.cause(culprit), self.bindings(culprit));
        let (premises, other_causes) = self.grounds(premises, cause);
        Reason {
            fact: String::new(),
            premises,
            is_chosen: clause.is_none(),
            cause,
            other_causes,
            bindings,
        }
    }

    fn fact(&self, id: usize) -> String {
        let literal = self.replay.deductions[id].literal;
        match self.by_hand.iter().find(|it| it.selector == literal) {
            Some(supposition) => supposition.text.clone(),
            None if !self.domains.is_enforced(literal) => {
                format!("not relying on {}", self.domains.wording(!literal))
            }
            None => self.domains.wording(literal),
        }
    }

    /// The nearest facts behind these deductions that the moments have told, and the other causes
    /// that play a part on the way from those.
    fn grounds(&self, deductions: &[usize], cause: Cause) -> (Vec<String>, Vec<Cause>) {
        let is_told = |id: &usize| self.replay.deductions[*id].is_told;
        let reached = self.replay.ancestry(deductions, |id| !is_told(&id));
        let (mut told, untold): (Vec<_>, Vec<_>) = reached.into_iter().partition(is_told);
        let literal = |id: &usize| self.replay.deductions[*id].literal;
        let cell = |id: &usize| {
            self.domains.cell(literal(id)).filter(|_| self.domains.is_enforced(literal(id)))
        };
        told.sort_by_key(cell);
        // `x = 3` says more briefly what `x ≠ 1`, `x ≠ 2` and `x ≤ 3` do.
        let by_cell = told.iter().filter_map(|id| Some((cell(id)?, literal(id)))).into_group_map();
        let facts = told.iter().flat_map(|id| {
            let together = cell(id).and_then(|cell| self.domains.summary(cell, &by_cell[&cell]));
            together.or_else(|| Some(self.fact(*id)))
        });
        let causes = untold.iter().map(|&id| self.cause(self.replay.deductions[id].culprit));
        let causes = causes.filter(|other| *other != cause && *other != Cause::Nothing);
        (facts.unique().collect(), causes.unique().collect())
    }

    /// The clause's group, if it is one of the formula's.
    pub(super) fn group(&self, clause: usize) -> Option<usize> {
        self.replay.extra(clause).is_none().then(|| self.formula.group_of(clause))
    }

    pub(super) fn cause(&self, culprit: Option<usize>) -> Cause {
        let Some(clause) = culprit else { return Cause::Nothing };
        let (span, constraint) = match self.replay.extra(clause).map(|extra| extra.kind) {
            Some(Provenance::Added) if self.is_blocking(clause) => return Cause::Blocking,
            Some(Provenance::Added) => return Cause::Nothing,
            Some(Provenance::Learnt(number)) => return Cause::Learnt(number),
            Some(Provenance::Propagator(origin)) => (origin.span, origin.constraint()),
            None => {
                let group = self.formula.group(self.formula.group_of(clause));
                (group.span, group.constraint)
            }
        };
        let is_supposed = |at| self.by_hand.iter().any(|it| it.constraints.contains(&at));
        match constraint.is_some_and(is_supposed) {
            true => Cause::Assumed,
            false if span.is_empty() => Cause::Nothing,
            false => Cause::Source(span, constraint),
        }
    }

    /// Of a clause that the search added: the others that it adds are facts about the objective.
    fn is_blocking(&self, clause: usize) -> bool {
        self.replay.literals(clause).iter().any(|&literal| self.domains.is_selector(literal))
    }

    fn bindings(&self, culprit: Option<usize>) -> String {
        match culprit.map(|clause| (self.group(clause), self.replay.extra(clause))) {
            Some((Some(group), _)) => self.formula.bindings(group),
            Some((_, Some(extra))) if let Provenance::Propagator(origin) = extra.kind => {
                self.formula.scope_bindings(origin.scope)
            }
            _ => String::new(),
        }
    }

    /// The clause that is to blame for what this one forces now, or for its being false. One that
    /// only ties a gate to its inputs is filed under the first constraint to need the gate, which
    /// may be innocent. The blame then goes to whatever set the gate, if anything did.
    pub(super) fn culprit(&self, clause: usize) -> Option<usize> {
        let Some(&first) = self.replay.literals(clause).first() else { return Some(clause) };
        let encoding = self.group(clause).map(|group| self.formula.group(group).encoding);
        let is_definition = encoding.is_some_and(|encoding| {
            [&catalogue::GATE, &catalogue::DIRECT].contains(&encoding)
                || !self.domains.is_enforced(first) && !self.domains.is_selector(first)
        });
        match is_definition && !self.domains.is_selector(first) && self.domains.is_enforced(!first)
        {
            true => self.replay.deductions[self.replay.denial(first)?].culprit,
            false => Some(clause),
        }
    }

    /// Whether the deduction reads better as `x ≥ 2` than as `x ≠ 1`.
    pub(super) fn is_about_bounds(&self, deduction: usize) -> bool {
        use catalogue::{ADDER, BINARY, BOUNDS, DIAGRAM, TOTALIZER};
        let Some(clause) = self.replay.deductions[deduction].reason else { return false };
        let encoding = self.group(clause).map(|group| self.formula.group(group).encoding);
        let is_propagated =
            matches!(self.replay.extra(clause).map(|it| it.kind), Some(Provenance::Propagator(_)));
        is_propagated
            || encoding
                .is_some_and(|it| [&ADDER, &BINARY, &BOUNDS, &DIAGRAM, &TOTALIZER].contains(&it))
    }

    pub(super) fn clause_text(&self, clause: usize) -> String {
        match &self.without_selectors(clause)[..] {
            [] => "false".to_owned(),
            literals => some_of(literals.iter().map(|&it| self.domains.wording(it)), " ∨ "),
        }
    }

    /// What is said of a clause that has become false.
    pub(super) fn breach(&self, clause: usize, premises: &[usize]) -> String {
        let literals = self.without_selectors(clause);
        let denied = |joint| some_of(literals.iter().map(|&it| self.domains.wording(!it)), joint);
        let is_plain = |literal: &Literal| self.domains.cell(*literal).is_some();
        match (self.replay.extra(clause).map(|extra| extra.kind), literals.len()) {
            (_, 0) => "that cannot hold".to_owned(),
            (Some(Provenance::Added), _) if self.is_blocking(clause) => {
                "this is a solution that was found before".to_owned()
            }
            (Some(Provenance::Learnt(_)), _) => "a learnt clause is false".to_owned(),
            _ if !literals.iter().all(is_plain) => {
                let (facts, _) = self.grounds(premises, Cause::Nothing);
                match facts.len() {
                    2 => format!("{} cannot both hold", facts.join(" and ")),
                    3 | 4 => format!("{} cannot all hold", facts.join(", ")),
                    _ => "the constraint cannot hold any more".to_owned(),
                }
            }
            (_, 1) => format!("{} holds already", denied("")),
            (_, 2) => format!("{} cannot both hold", denied(" and ")),
            _ => format!("{} cannot all hold", denied(", ")),
        }
    }
}

/// The first few, and a count of the rest.
pub(super) fn some_of(mut parts: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let rest = parts.len().saturating_sub(MOST_NAMED);
    let rest = if rest > 0 { format!("{separator}… {rest} more") } else { String::new() };
    parts.by_ref().take(MOST_NAMED).join(separator) + &rest
}
