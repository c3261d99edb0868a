//! Follows CaDiCaL's assignment, and finds the clause behind each literal and each conflict.

use essence_lang::control::{Control, Halt};

use crate::origin::Origin;
use crate::{Formula, Literal};

const CLAUSES_BETWEEN_POLLS: usize = 1 << 14;
/// So many broken clauses are tried, in search of the one that a learnt clause came from.
const MOST_CANDIDATES: usize = 16;

/// A clause that the formula lacks. These are numbered on from the formula's own.
#[derive(Debug)]
pub(super) struct Extra {
    pub(super) literals: Vec<Literal>,
    pub(super) kind: Provenance,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Provenance {
    Added,
    Propagator(Origin),
    /// With its number, from 1.
    Learnt(usize),
}

/// A literal that was made true. Deductions are numbered in order, and never forgotten.
#[derive(Debug)]
pub(super) struct Deduction {
    pub(super) literal: Literal,
    /// `None` for a decision or an assumption.
    pub(super) reason: Option<usize>,
    /// The deductions that made the rest of its reason false.
    pub(super) premises: Vec<usize>,
    /// Whether a moment tells of it.
    pub(super) is_told: bool,
    /// The clause that is to blame, which is not one that only says what a gate means.
    pub(super) culprit: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Replay {
    formula: Formula,
    pub(super) extras: Vec<Extra>,
    pub(super) deductions: Vec<Deduction>,
    /// The deductions in force, in order.
    pub(super) trail: Vec<usize>,
    /// By variable, its deduction if that is in force.
    set_by: Vec<Option<usize>>,
    /// By literal, the clauses that have it.
    occurrences: Vec<Vec<u32>>,
}

fn slot(literal: Literal) -> usize {
    2 * literal.index() + usize::from(literal.dimacs() < 0)
}

impl Replay {
    pub(super) fn new(formula: Formula, control: &Control) -> Result<Self, Halt> {
        let mut occurrences = vec![vec![]; 2 * formula.variable_count()];
        for clause in 0..formula.translated_count() {
            if clause.is_multiple_of(CLAUSES_BETWEEN_POLLS) {
                control.check()?;
            }
            formula.clause(clause).iter().for_each(|&it| occurrences[slot(it)].push(clause as u32));
        }
        let set_by = vec![None; formula.variable_count()];
        Ok(Self { formula, extras: vec![], deductions: vec![], trail: vec![], set_by, occurrences })
    }

    /// Frees what only the replay itself needed.
    pub(super) fn finish(&mut self) {
        (self.trail, self.set_by, self.occurrences) = Default::default();
    }

    pub(super) fn extra(&self, clause: usize) -> Option<&Extra> {
        self.extras.get(clause.checked_sub(self.formula.translated_count())?)
    }

    pub(super) fn literals(&self, clause: usize) -> &[Literal] {
        self.extra(clause).map_or_else(|| self.formula.clause(clause), |extra| &extra.literals)
    }

    /// Gives the clause's number.
    pub(super) fn add(&mut self, literals: Vec<Literal>, kind: Provenance) -> usize {
        let clause = self.formula.translated_count() + self.extras.len();
        literals.iter().for_each(|&literal| self.occurrences[slot(literal)].push(clause as u32));
        self.extras.push(Extra { literals, kind });
        clause
    }

    pub(super) fn is_set(&self, literal: Literal) -> bool {
        self.set_by[literal.index()].is_some()
    }

    /// The deduction that makes the literal false, if it is.
    pub(super) fn denial(&self, literal: Literal) -> Option<usize> {
        self.set_by[literal.index()].filter(|&id| self.deductions[id].literal != literal)
    }

    /// What makes the clause false, but for one literal. `None` unless all the rest are false.
    pub(super) fn denials(&self, clause: usize, but: Option<Literal>) -> Option<Vec<usize>> {
        let others = self.literals(clause).iter().filter(|&&literal| Some(literal) != but);
        others.map(|&literal| self.denial(literal)).collect()
    }

    /// Of the clauses that force the literal, the one that did so first.
    pub(super) fn reason(&self, literal: Literal) -> Option<(usize, Vec<usize>)> {
        let clauses = self.occurrences[slot(literal)].iter().map(|&clause| clause as usize);
        let forcing = clauses.filter_map(|it| Some((it, self.denials(it, Some(literal))?)));
        forcing.min_by_key(|(_, premises)| (premises.iter().max().copied(), premises.len()))
    }

    /// Gives its number.
    pub(super) fn push(&mut self, deduction: Deduction) -> usize {
        let id = self.deductions.len();
        self.deductions.push(deduction);
        self.restore(id);
        id
    }

    pub(super) fn restore(&mut self, id: usize) {
        self.set_by[self.deductions[id].literal.index()] = Some(id);
        self.trail.push(id);
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.trail
            .drain(length..)
            .for_each(|id| self.set_by[self.deductions[id].literal.index()] = None);
    }

    /// A clause that is false, with a literal from this place in the trail on. If there are several,
    /// it is one from which `learnt` follows.
    pub(super) fn broken_clause(&self, start: usize, learnt: &[Literal]) -> Option<usize> {
        let recent = self.trail[start..].iter().map(|&id| !self.deductions[id].literal);
        let clauses = recent.flat_map(|it| &self.occurrences[slot(it)]).map(|&it| it as usize);
        let broken = clauses.filter(|&clause| self.denials(clause, None).is_some());
        let broken: Vec<_> = broken.take(MOST_CANDIDATES).collect();
        let cut: Vec<_> = learnt.iter().filter_map(|&literal| self.denial(literal)).collect();
        broken.iter().find(|&&clause| self.rests_on(clause, &cut)).or(broken.first()).copied()
    }

    /// Whether every way back from the broken clause to a decision leads through `cut`.
    fn rests_on(&self, clause: usize, cut: &[usize]) -> bool {
        let start = self.denials(clause, None).unwrap_or_default();
        let reached = self.ancestry(&start, |id| !cut.contains(&id));
        reached.iter().all(|id| cut.contains(id) || self.deductions[*id].reason.is_some())
    }

    /// These deductions and their premises, in order, as far back as `goes_past` allows.
    pub(super) fn ancestry(
        &self,
        start: &[usize],
        goes_past: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let (mut open, mut reached) =
            (start.iter().copied().collect::<std::collections::BTreeSet<_>>(), vec![]);
        while let Some(id) = open.pop_last() {
            reached.push(id);
            if goes_past(id) {
                open.extend(&self.deductions[id].premises);
            }
        }
        reached.reverse();
        reached
    }
}
