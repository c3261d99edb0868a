//! Replays traces, with a checker of its own.

use std::collections::HashSet;

use essence_lang::check::Scope;
use essence_lang::control::Control;
use essence_lang::eval::Evaluator;
use essence_lang::refine::Choice;
use essence_lang::source::Sources;
use essence_lang::spec::{Expr, Type};
use itertools::Itertools;

use super::replay::Provenance;
use super::{Cause, Happening, Trace};
use crate::cadical::{Cadical, Hooks};
use crate::{Event, Pipeline, Search, Solved};

const QUEENS: &str = "find q : function (total, injective) int(1..6) --> int(1..6)
    such that forAll a, b : int(1..6), a < b . |q(a) - q(b)| != b - a";
const SPECS: [&str; 8] = [
    QUEENS,
    "find h : function (total) int(1..5) --> int(1..4)
     such that forAll a, b : int(1..5), a < b . h(a) != h(b) \\/ h(a) + h(b) = 1",
    "find t : set (size 4) of int(0..12) minimising max(t)
     such that forAll p, q : set (size 2) of int(0..12), p subsetEq t /\\ q subsetEq t /\\ p != q /\\ max(p) < 7 .
         max(p) - min(p) != max(q) - min(q)",
    "find n : mset (size 2) of set (maxSize 3) of int(1..4) minimising sum r in n . |r|
     such that forAll p in {{1, 2}, {2, 3}, {3, 4}} . exists r in n . p subsetEq r",
    "find p : partition (numParts 2) from int(1..5) such that forAll s in parts(p) . sum(s) >= 7",
    "find x, y : int(2..1200) such that x * y = 391, x <= y",
    "find s : sequence (maxSize 3, injective) of int(1..4) find b : bool
     maximising sum([v * i | (i, v) <- s]) such that b <-> |s| = 2",
    "find a, b, c : int(0..40) minimising max([a + 5, b + 7, c + 3])
     such that a + 5 <= b \\/ b + 7 <= a, a + 5 <= c \\/ c + 3 <= a, b + 7 <= c \\/ c + 3 <= b",
];

fn pipeline(spec: &str, model: usize, is_forced: bool) -> Pipeline {
    let mut pipeline = Pipeline::new(spec);
    (pipeline.choice, pipeline.tuning.forced) = (Choice::numbered(model), is_forced);
    pipeline
}

fn trace(search: &mut Search) -> (Trace, Event) {
    let (trace, event) = search.trace(&Control::default(), &mut |_| {}).unwrap();
    (trace, event.unwrap())
}

/// A solver of its own, for the clauses that a trace may rest on.
struct Quiet;

impl Hooks for Quiet {
    fn should_stop(&mut self) -> bool {
        false
    }
}

/// Gives how many clauses were learnt.
fn check(trace: &Trace, name: &str) -> usize {
    let replay = &trace.replay;
    let chosen = trace.moments.iter().filter(|it| it.kind == Happening::Decision).count();
    assert!(trace.is_whole && chosen as u64 <= trace.tally.decisions, "{name}");
    for (id, deduction) in replay.deductions.iter().enumerate() {
        let Some(reason) = deduction.reason else { continue };
        let premises = deduction.premises.iter().inspect(|&&premise| assert!(premise < id));
        let denied = premises.map(|&premise| !replay.deductions[premise].literal);
        let clause: HashSet<_> = denied.chain([deduction.literal]).collect();
        assert_eq!(clause, replay.literals(reason).iter().copied().collect(), "{name}");
    }
    for (at, moment) in trace.moments.iter().enumerate().take(300) {
        let in_force: HashSet<usize> =
            trace.branch(at).flat_map(|it| it.deductions.clone()).collect();
        let behind = replay.ancestry(&moment.deductions, |_| true);
        let mut told = behind.iter().filter(|&&id| replay.deductions[id].is_told);
        assert!(
            told.all(|id| in_force.contains(id)),
            "{name}: {} rests on what is undone",
            moment.text
        );
        if moment.kind == Happening::Propagation {
            assert!(trace.reasons(at).all(|reason| !reason.is_chosen), "{name}: {}", moment.text);
        } else if let Happening::Learning(_) = moment.kind {
            let conflict = &trace.moments[at - 1];
            assert_eq!(conflict.kind, Happening::Conflict, "{name}");
            assert!(!conflict.deductions.is_empty(), "{name}: no clause is broken");
        }
    }
    let formula = &trace.formula;
    let mut known = Cadical::new(&[], Quiet);
    (0..formula.translated_count()).for_each(|clause| known.add(formula.clause(clause)));
    let mut learnt = 0;
    for extra in &replay.extras {
        let Provenance::Learnt(number) = extra.kind else {
            known.add(&extra.literals);
            continue;
        };
        let denied = extra.literals.iter().map(|&literal| !literal).collect_vec();
        assert_eq!(known.solve(&denied, None), Some(false), "{name}: learnt clause {number}");
        learnt = number;
    }
    learnt
}

#[test]
fn each_propagation_follows_from_its_reason_and_each_learnt_clause_from_the_formula() {
    let mut learnt = 0;
    for ((spec, model), is_forced) in
        SPECS.iter().cartesian_product(1..=2).cartesian_product([false, true])
    {
        let mut pipeline = pipeline(spec, model, is_forced);
        let Ok(model) = pipeline.model() else { continue };
        let name = format!("{spec}\nas {}, forced: {is_forced}", model.summary());
        let mut search = pipeline.translate(model).unwrap();
        for _ in 0..3 {
            let (trace, event) = trace(&mut search);
            learnt += check(&trace, &name);
            let is_solved = trace.moments.last().is_some_and(|it| it.kind == Happening::Solution);
            assert_eq!(is_solved, matches!(event, Event::Solution(_)), "{name}");
        }
    }
    assert!(learnt > 100, "only {learnt} clauses were learnt");
}

#[test]
fn watching_some_steps_changes_no_solution() {
    let mut pipeline = pipeline(QUEENS, 1, false);
    let mut search = pipeline.model().and_then(|model| pipeline.translate(model)).unwrap();
    let steps = (0..).map(|at| match at % 2 {
        0 => trace(&mut search).1,
        _ => search.step(&Control::default()).unwrap(),
    });
    let found =
        steps.map_while(|it| if let Event::Solution(it) = it { Some(it.solution) } else { None });
    let unwatched = pipeline.solutions().unwrap().map(|solved| solved.unwrap().solution);
    assert_eq!(found.sorted().collect_vec(), unwatched.sorted().collect_vec());
}

fn read(text: &str, solved: &Solved) -> Expr {
    let mut sources = Sources::default();
    let file = sources.add("<fact>", text);
    Scope::for_instance(&solved.instance).expression(&sources, file, Some(&Type::Bool)).unwrap()
}

fn holds(text: &str, solved: &Solved) -> bool {
    let control = Control::default();
    let mut evaluator = Evaluator::new(&solved.instance, &control).with_solution(&solved.solution);
    evaluator.holds(&read(text, solved)).unwrap()
}

fn assume(pipeline: &mut Pipeline, decisions: &[&str], any: &Solved) -> Trace {
    let decisions = decisions.iter().map(|text| (text.to_string(), read(text, any))).collect();
    pipeline.model().and_then(|model| pipeline.assume(model, decisions)).unwrap()
}

#[test]
fn what_is_drawn_after_decisions_by_hand_holds_in_every_solution_that_has_them() {
    let (mut random, mut settled, mut conflicts) = (fastrand::Rng::with_seed(1), 0, 0);
    for spec in [
        "find s : set (size 3) of int(1..6) such that sum(s) <= 10",
        "find s : mset (maxSize 2) of int(1..3)",
        "find p : partition (partSize 2) from int(1..6)",
        "find f : function (injective) int(1..3) --> int(1..3) such that |f| >= 2",
        "find r : relation (symmetric, size 4) of (int(1..3) * int(1..3))",
        "find q : sequence (maxSize 3, injective) of int(1..3)",
        "find p : permutation of int(1..4)",
    ] {
        let all: Vec<_> = Pipeline::new(spec).solutions().unwrap().map(Result::unwrap).collect();
        for (model, is_forced) in (1..=3).cartesian_product([false, true]) {
            let mut pipeline = pipeline(spec, model, is_forced);
            if pipeline.model().is_err() {
                continue;
            }
            let start = assume(&mut pipeline, &[], &all[0]);
            let facts = start.facts(None);
            for _ in 0..3 {
                let decisions = [(); 2].map(|()| facts[random.usize(..facts.len())].0);
                let trace = assume(&mut pipeline, &decisions, &all[0]);
                check(&trace, spec);
                let kept = all
                    .iter()
                    .filter(|it| decisions.iter().all(|text| holds(text, it)))
                    .collect_vec();
                let last = trace.moments.len() - 1;
                if trace.moments[last].kind == Happening::Conflict {
                    assert!(kept.is_empty(), "{spec}: {decisions:?}");
                    conflicts += 1;
                    continue;
                }
                for (fact, truth) in trace.facts(Some(last)) {
                    let Some(truth) = truth else { continue };
                    assert!(
                        kept.iter().all(|it| holds(fact, it) == truth),
                        "{spec}: {decisions:?}: {fact}"
                    );
                    settled += 1;
                }
            }
        }
    }
    assert!(settled > 200 && conflicts > 5, "{settled} facts and {conflicts} conflicts");
}

#[test]
fn a_shared_gate_is_blamed_on_the_constraint_that_sets_it() {
    let spec = "find a, b, c, d, e, f : bool
        such that (a /\\ b) \\/ (c /\\ d) \\/ (c /\\ e)
        such that (a /\\ b) \\/ f";
    let mut pipeline = Pipeline::new(spec);
    let any = pipeline.clone().solutions().unwrap().next().unwrap().unwrap();
    let trace = assume(&mut pipeline, &["!f"], &any);
    let last = trace.moments.last().unwrap();
    let Cause::Source(span, _) = last.cause else { panic!("{last:?}") };
    assert_eq!((&*last.text, pipeline.sources.position(span).0), ("a, b", 3));
}
