//! A search of CaDiCaL's, told in the spec's terms.
//!
//! CaDiCaL reports its decisions, the literals that it sets, the clauses that it learns and where
//! it goes back to. It does not say why a literal was forced, so `replay` finds a clause that
//! forces it. Most literals only spell out what is known already, as `x ≤ 3` does after `x ≤ 2`.
//! So `narrate` tells only those that take values from a cell, and `board` draws what is left.
//!
//! Invariant: a reason is a real clause, whose other literals were all false at the time.

mod board;
mod domains;
mod facts;
mod narrate;
mod reasons;
mod replay;
#[cfg(test)]
mod tests;

use std::ops::Range;

use essence_lang::source::Span;
use essence_lang::value::IntSet;

pub use board::{Board, Square};
pub(crate) use narrate::{Scene, narrate};
pub use reasons::Reason;

use crate::cadical::Tally;
use crate::flat::Bit;
use crate::{Formula, Literal};

#[derive(Debug)]
#[non_exhaustive]
pub struct Trace {
    pub moments: Vec<Moment>,
    pub tally: Tally,
    /// False if the search went on after the last moment.
    pub is_whole: bool,
    /// The clauses that it searched, which also name its literals.
    pub formula: Formula,
    by_hand: Vec<Supposition>,
    replay: replay::Replay,
    domains: domains::Domains,
    pictures: board::Pictures,
}

/// One line of the story.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moment {
    pub kind: Happening,
    /// How many decisions are in force after it.
    pub level: usize,
    /// Such as `queen(2) ≠ 1, queen(3) ≠ 1`.
    pub text: String,
    pub cause: Cause,
    /// The moment that it builds on, which after a jump is not the one before.
    previous: Option<usize>,
    /// The values that it leaves to each cell that it narrows.
    narrowed: Vec<(usize, IntSet)>,
    /// What else it shows to hold, among the facts of the pictures.
    proved: Vec<Bit>,
    /// The deductions that it tells of, or that a conflict rests on directly.
    deductions: Vec<usize>,
    /// The clause that was broken or learnt.
    clause: Option<usize>,
    /// The clause that is to blame for a conflict.
    culprit: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Happening {
    /// Something is taken to hold for one question: a bound on the objective, a hint, or a decision
    /// by hand.
    Assumption,
    Decision,
    Propagation,
    Conflict,
    /// With the clause's number, from 1.
    Learning(usize),
    Backjump,
    Restart,
    Solution,
    /// No solution is left under the assumptions.
    Refutation,
    /// The question was given up, for another.
    Postponement,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A choice, or only what a literal means.
    #[default]
    Nothing,
    /// The source, and a position in the model's constraints.
    Source(Span, Option<usize>),
    /// The learnt clause with this number.
    Learnt(usize),
    /// A clause that rules out an earlier solution.
    Blocking,
    /// A decision by hand.
    Assumed,
}

/// A decision by hand, as it was put to the solver.
#[derive(Clone, Debug)]
pub(crate) struct Supposition {
    pub(crate) selector: Literal,
    pub(crate) text: String,
    /// Its positions in the model's constraints.
    pub(crate) constraints: Range<usize>,
}

impl Trace {
    /// The clause that was broken or learnt at that moment.
    pub fn clause(&self, moment: usize) -> Option<Vec<Literal>> {
        Some(self.without_selectors(self.moments[moment].clause?))
    }

    /// The moments whose effects are in force at this one, the latest first.
    fn branch(&self, moment: usize) -> impl Iterator<Item = &Moment> {
        let before = |moment: &&Moment| Some(&self.moments[moment.previous?]);
        std::iter::successors(self.moments.get(moment), before)
    }

    /// A selector is on for the whole of a question, and says nothing of the solution.
    fn without_selectors(&self, clause: usize) -> Vec<Literal> {
        let literals = self.replay.literals(clause).iter().copied();
        literals.filter(|&literal| !self.domains.is_selector(literal)).collect()
    }
}
