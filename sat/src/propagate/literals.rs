//! Which literals stand for which bounds, and what CaDiCaL has said of them.

use super::bounds::{Bound, NEVER, Side, Time};
use crate::Literal;

#[derive(Clone, Copy)]
struct Variable {
    /// What the variable's being true means. `x > 3` may also be a term of a sum, as 0 or 1.
    meanings: [Option<Bound>; 2],
    truth: Option<bool>,
    /// Its place among the literals heard.
    heard_at: u32,
    /// If we propagated it, the bound for which it stands and the change that implied that.
    basis: (i64, Time),
}

const UNKNOWN: Variable =
    Variable { meanings: [None; 2], truth: None, heard_at: 0, basis: (0, NEVER) };

#[derive(Default)]
pub(super) struct Literals {
    variables: Vec<Variable>,
    /// By side, its lower bounds that have a literal, in ascending order.
    ladders: Vec<Vec<(i64, Literal)>>,
    /// The true literals, in order.
    pub(super) heard: Vec<Literal>,
}

impl Literals {
    pub(super) fn declare_integer(&mut self) {
        self.ladders.extend([vec![], vec![]]);
    }

    fn entry(&mut self, literal: Literal) -> &mut Variable {
        if literal.index() >= self.variables.len() {
            self.variables.resize(literal.index() + 1, UNKNOWN);
        }
        &mut self.variables[literal.index()]
    }

    pub(super) fn attach(&mut self, literal: Literal, bound: Bound) {
        let meaning = if literal.dimacs() > 0 { bound } else { !bound };
        let meanings = &mut self.entry(literal).meanings;
        assert!(meanings[1].is_none(), "a literal bounds its subject and itself, and no more");
        meanings[usize::from(meanings[0].is_some())] = Some(meaning);
        for (bound, literal) in [(bound, literal), (!bound, !literal)] {
            let ladder = &mut self.ladders[bound.side.index()];
            let place = ladder.partition_point(|rung| rung.0 < bound.least);
            ladder.insert(place, (bound.least, literal));
        }
    }

    /// The bounds that the literal's being true implies.
    pub(super) fn meanings(&self, literal: Literal) -> impl Iterator<Item = Bound> + use<> {
        let meanings = self.variables[literal.index()].meanings.into_iter().flatten();
        meanings.map(move |bound| if literal.dimacs() > 0 { bound } else { !bound })
    }

    #[inline]
    pub(super) fn truth(&self, literal: Literal) -> Option<bool> {
        self.variables[literal.index()].truth.map(|truth| truth == (literal.dimacs() > 0))
    }

    pub(super) fn hear(&mut self, literal: Literal) {
        let heard_at = self.heard.len() as u32;
        let variable = self.entry(literal);
        if variable.truth.is_none() {
            (variable.truth, variable.heard_at) = (Some(literal.dimacs() > 0), heard_at);
            self.heard.push(literal);
        }
    }

    pub(super) fn forget_since(&mut self, heard: usize) {
        for literal in self.heard.drain(heard..) {
            self.variables[literal.index()].truth = None;
        }
    }

    pub(super) fn heard_at(&self, literal: Literal) -> u32 {
        self.variables[literal.index()].heard_at
    }

    pub(super) fn set_basis(&mut self, literal: Literal, least: i64, time: Time) {
        self.variables[literal.index()].basis = (least, time);
    }

    pub(super) fn basis(&self, literal: Literal) -> (i64, Time) {
        self.variables[literal.index()].basis
    }

    /// The side's greatest bound with a literal that is at most `most`.
    #[inline]
    pub(super) fn rung_up_to(&self, side: Side, most: i64) -> Option<(i64, Literal)> {
        let ladder = &self.ladders[side.index()];
        ladder[..ladder.partition_point(|rung| rung.0 <= most)].last().copied()
    }

    /// The side's least bound with a literal that implies this one.
    #[inline]
    pub(super) fn rung_from(&self, bound: Bound) -> Option<(i64, Literal)> {
        let ladder = &self.ladders[bound.side.index()];
        ladder.get(ladder.partition_point(|rung| rung.0 < bound.least)).copied()
    }
}
