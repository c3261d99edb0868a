//! Finds what follows from a few literals by unit propagation on the clauses.

use crate::Literal;
use crate::formula::Clauses;

/// A longer clause is ignored, and so is any but a short one once there are many.
const LONGEST_CLAUSE: usize = 256;
const SHORT: usize = 3;
const MANY_CLAUSES: usize = 300_000;
/// How many literals may be looked at for a glance, for one question, and for all until `steps` is reset.
const STEPS_PER_GLANCE: usize = 3000;
const STEPS_PER_QUESTION: usize = 40_000;
const MOST_STEPS: usize = 12_000_000;

#[derive(Clone, Default)]
pub(crate) struct Probe {
    /// How many of the encoder's clauses have been read.
    read: usize,
    /// End to end, each closed by [`Literal::END`].
    literals: Vec<Literal>,
    /// By literal, where the clauses start that its being true may shorten.
    occurrences: Vec<Vec<u32>>,
    is_true: Vec<bool>,
    trail: Vec<Literal>,
    /// How much of the trail holds without any supposition.
    facts: usize,
    /// How much of it has been followed up.
    next: usize,
    supposed: Vec<Literal>,
    /// The steps that have gone into that supposition.
    spent: usize,
    is_refuted: bool,
    pub(crate) steps: usize,
}

fn slot(literal: Literal) -> usize {
    2 * literal.index() + usize::from(literal.dimacs() < 0)
}

impl Probe {
    pub(crate) fn is_spent(&self) -> bool {
        self.steps > MOST_STEPS
    }

    pub(crate) fn catch_up(&mut self, clauses: &Clauses, variables: usize) {
        self.occurrences.resize(2 * variables, vec![]);
        self.is_true.resize(2 * variables, false);
        let longest = if clauses.len() > MANY_CLAUSES { SHORT } else { LONGEST_CLAUSE };
        let unread = (std::mem::replace(&mut self.read, clauses.len())..clauses.len())
            .map(|it| clauses.get(it));
        unread.filter(|clause| clause.len() <= longest).for_each(|clause| self.learn(clause));
    }

    pub(crate) fn learn(&mut self, clause: &[Literal]) {
        self.retract();
        let start = self.literals.len();
        self.literals.extend(clause.iter().chain(&[Literal::END]));
        clause.iter().for_each(|&literal| self.occurrences[slot(!literal)].push(start as u32));
        self.visit(start);
        self.propagate(usize::MAX);
        self.facts = self.trail.len();
    }

    fn retract(&mut self) {
        self.trail.drain(self.facts..).for_each(|literal| self.is_true[slot(literal)] = false);
        self.supposed.clear();
        (self.is_refuted, self.next, self.spent) = (false, self.facts, 0);
    }

    fn set(&mut self, literal: Literal) {
        if self.is_true[slot(!literal)] {
            self.is_refuted = true;
        } else if !std::mem::replace(&mut self.is_true[slot(literal)], true) {
            self.trail.push(literal);
        }
    }

    fn visit(&mut self, start: usize) {
        let mut open = None;
        for &literal in self.literals[start..].iter().take_while(|&&it| it != Literal::END) {
            self.steps += 1;
            if !self.is_true[slot(!literal)] && open.replace(literal).is_some() {
                return;
            }
        }
        match open {
            Some(only) => self.set(only),
            None => self.is_refuted = true,
        }
    }

    fn propagate(&mut self, most_steps: usize) {
        while let Some(&literal) =
            self.trail.get(self.next).filter(|_| !self.is_refuted && self.steps < most_steps)
        {
            for position in 0..self.occurrences[slot(literal)].len() {
                self.visit(self.occurrences[slot(literal)][position] as usize);
            }
            self.next += 1;
        }
    }

    /// False if the literals cannot hold together.
    pub(crate) fn suppose(&mut self, literals: &[Literal]) -> bool {
        self.follow_up(literals, STEPS_PER_QUESTION)
    }

    /// Follows the last glance as far as a whole question.
    pub(crate) fn pursue(&mut self) -> bool {
        self.suppose(&self.supposed.clone())
    }

    /// Like `suppose`, as far as their nearest consequences.
    pub(crate) fn glance(&mut self, literals: &[Literal]) -> bool {
        self.follow_up(literals, STEPS_PER_GLANCE)
    }

    fn follow_up(&mut self, literals: &[Literal], steps: usize) -> bool {
        if self.supposed != literals {
            self.retract();
            self.supposed.extend(literals);
            literals.iter().for_each(|&literal| self.set(literal));
        }
        let before = self.steps;
        self.propagate((before + steps.saturating_sub(self.spent)).min(MOST_STEPS));
        self.spent += self.steps - before;
        !self.is_refuted
    }

    pub(crate) fn follows(&self, literal: Literal) -> bool {
        self.is_refuted || self.is_true[slot(literal)]
    }

    /// What the last supposition added to the facts.
    pub(crate) fn consequences(&self) -> &[Literal] {
        &self.trail[self.facts..]
    }
}
