use std::panic::{AssertUnwindSafe, catch_unwind};

use super::*;

fn literal(number: i32) -> Literal {
    Literal::new(number, false)
}

/// Lets at most one of the observed variables be true.
#[derive(Default)]
struct AtMostOne {
    levels: Vec<usize>,
    held: Vec<Literal>,
    to_deny: Vec<Literal>,
    learnt: usize,
    panics: bool,
}

impl Hooks for AtMostOne {
    fn should_stop(&mut self) -> bool {
        false
    }

    fn wants_learnt(&self, _: usize) -> bool {
        true
    }

    fn learnt(&mut self, _: &[Literal]) {
        self.learnt += 1;
    }

    fn assigned(&mut self, held: Literal, _: bool) {
        if held.dimacs() > 0 {
            self.held.push(held);
            self.to_deny = (1..=4).map(literal).filter(|&it| it != self.held[0]).collect();
        }
    }

    fn level_opened(&mut self) {
        self.levels.push(self.held.len());
    }

    fn backtracked(&mut self, level: usize) {
        self.held.truncate(self.levels[level]);
        self.levels.truncate(level);
        self.to_deny.clear();
    }

    fn propagate(&mut self) -> Option<Literal> {
        self.to_deny.pop().map(|other| !other)
    }

    fn reason(&mut self, denied: Literal, clause: &mut Vec<Literal>) {
        assert!(!self.panics, "asked to");
        clause.extend([denied, !self.held[0]]);
    }
}

fn solver(panics: bool) -> Cadical<AtMostOne> {
    let mut solver = Cadical::new(&[(c"ilb", 0)], AtMostOne { panics, ..Default::default() });
    (1..=4).for_each(|variable| solver.observe(literal(variable)));
    solver
}

#[test]
fn a_propagator_takes_part_in_answers_and_in_proofs() {
    let mut solver = solver(false);
    assert_eq!(solver.solve(&[literal(2)], None), Some(true));
    let values = [1, 2, 3, 4].map(|variable| solver.holds(literal(variable)));
    assert_eq!(values, [false, true, false, false].map(Some));
    assert_eq!(solver.solve(&[literal(-1), literal(2), literal(3)], None), Some(false));
    let used = [-1, 2, 3].map(|number| solver.is_in_proof(literal(number)));
    assert_eq!(used, [false, true, true].map(Some));
}

#[test]
fn a_question_out_of_order_has_no_answer() {
    let mut solver = solver(false);
    assert_eq!((solver.holds(literal(1)), solver.is_in_proof(literal(1))), (None, None));
    assert_eq!(solver.solve(&[], None), Some(true));
    assert_eq!(solver.is_in_proof(literal(1)), None);
    solver.add(&[literal(5)]);
    assert_eq!(solver.holds(literal(1)), None);
}

#[test]
fn a_preferred_phase_is_taken_and_learnt_clauses_are_heard() {
    let mut solver = Cadical::new(&[(c"lucky", 0)], AtMostOne::default());
    solver.reserve(2);
    solver.prefer(literal(-1), true);
    solver.solve(&[], None);
    assert_eq!([1, 2].map(|variable| solver.holds(literal(variable))), [Some(false), Some(true)]);
    for clause in [[1, 2], [1, -2], [-1, 2], [-1, -2]] {
        solver.add(&clause.map(literal));
    }
    assert_eq!(solver.solve(&[], None), Some(false));
    assert!(solver.hooks().learnt > 0);
    assert_eq!(solver.hooks().learnt as u64, solver.take_effort().conflicts);
}

#[test]
fn a_panic_in_a_callback_reaches_the_caller() {
    let mut solver = solver(true);
    solver.add(&[-1, 2, 3].map(literal));
    let outcome = catch_unwind(AssertUnwindSafe(|| solver.solve(&[literal(1)], None)));
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"asked to"));
}

#[test]
fn a_recorder_hears_the_decision_that_ends_in_a_conflict() {
    let recorder = Recorder::default();
    let mut solver = Cadical::recorded(&[], AtMostOne::default(), Some(recorder.clone()));
    solver.reserve(2);
    [[-1, 2], [-1, -2]].iter().for_each(|clause| solver.add(&clause.map(literal)));
    assert_eq!(solver.solve(&[], None), Some(true));
    let heard = &recorder.lock().heard;
    let learning =
        heard.iter().position(|it| matches!(it, Heard::Learnt(it) if it == &[literal(-1)]));
    let assigned = heard[..learning.unwrap()].iter().filter_map(|heard| match heard {
        Heard::Assigned { literal, .. } => Some(literal.dimacs()),
        _ => None,
    });
    assert_eq!(assigned.collect::<Vec<_>>(), [1, 2]);
    assert!(solver.hooks().held.is_empty(), "the hooks observe nothing");
}
