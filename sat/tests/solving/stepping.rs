//! Extending, undoing, counting and stopping leave the search giving the right answers.

use std::sync::Arc;
use std::time::Duration;

use essence_lang::control::{Control, Halt};
use essence_lang::model::Model;
use essence_sat::{Event, Export, Options, Pass, Search, Target, Tuning, Wanted};
use fastrand::Rng;
use itertools::Itertools;

use crate::{all_solutions, instance, model, rest, search, sorted};

const BASE: &str = "find s : set (maxSize 3) of int(1..5) find n : int(0..6) such that |s| <= n";

fn extended(search: &Search, text: &str) -> Arc<Model> {
    search.model().extended(instance(text), &[], &Control::default()).unwrap().into()
}

#[test]
fn pushes_and_pops_agree_with_brute_force() {
    let extras =
        ["2 in s", "(sum i in s . i) = n", "!((sum i in s . i) = n)", "n % 2 = 1", "|s| > 1"];
    let (rng, control) = (&mut Rng::with_seed(1), Control::default());
    let (mut search, mut texts) = (search(BASE, Wanted::Exploration), vec![BASE.to_string()]);
    for _ in 0..40 {
        let longer = format!("{}, {}", texts[texts.len() - 1], extras[rng.usize(..extras.len())]);
        let model = extended(&search, &longer);
        if texts.len() > 1 && rng.u32(..5) < 3 {
            assert!(search.pop());
            texts.pop();
        } else {
            search.push(model, &control).unwrap();
            texts.push(longer);
        }
        let text = &texts[texts.len() - 1];
        let expected = all_solutions(text);
        let Event::Solution(first) = search.step(&control).unwrap() else {
            assert_eq!(expected, []);
            continue;
        };
        // Neither a count nor a probe may disturb the stepping.
        assert_eq!(search.count(&control, &mut |_| {}).solutions, expected.len() as u64);
        let probed = format!("{text}, n = 3");
        let answer = search.probe(&extended(&search, &probed), false, &control).unwrap();
        assert_eq!(answer.is_some(), !all_solutions(&probed).is_empty());
        assert_eq!(sorted([vec![first], rest(&mut search)].concat()), expected, "{text}");
    }
}

#[test]
fn a_long_listing_gives_each_solution_once() {
    let found =
        sorted(rest(&mut search("find x, y : int(1..9) find s : set of int(1..6)", Wanted::Many)));
    assert_eq!((found.len(), found.iter().dedup().count()), (81 * 64, 81 * 64));
}

#[test]
fn a_count_that_renews_the_solver_leaves_the_stepping_intact() {
    let (mut search, control) =
        (search("find s : set of int(1..14)", Wanted::Many), Control::default());
    let step = |search: &mut Search| match search.step(&control).unwrap() {
        Event::Solution(found) => found,
        other => panic!("{other:?}"),
    };
    let first = (0..700).map(|_| step(&mut search)).collect_vec();
    assert_eq!(search.count(&control, &mut |_| {}).solutions, 1 << 14);
    let found = sorted([first, rest(&mut search)].concat());
    assert_eq!((found.len(), found.iter().dedup().count()), (1 << 14, 1 << 14));
}

#[test]
fn a_halted_step_can_be_made_again() {
    let (cancelled, mut found) = (Control::default(), vec![]);
    cancelled.cancel();
    let mut search = search(BASE, Wanted::Exploration);
    loop {
        assert_eq!(search.step(&cancelled).err(), Some(Halt::Cancelled));
        let Event::Solution(next) = search.step(&Control::default()).unwrap() else { break };
        found.push(next);
    }
    assert_eq!(sorted(found), all_solutions(BASE));
}

#[test]
fn a_refused_push_changes_nothing() {
    let base = "find x, y, z : int(1..12) such that x + y + z <= 6";
    let options = Options { max_clauses: 150, ..Options::default() };
    let mut search = Search::new(model(base), options, &Control::default()).unwrap();
    let clauses = search.statistics().clauses;
    let large = extended(&search, &format!("{base}, allDiff([x + y, y + z, x + z, x * z])"));
    assert!(matches!(search.push(large, &Control::default()), Err(Halt::Failed(_))));
    assert_eq!(search.statistics().clauses, clauses);
    let small = format!("{base}, x + y != 4");
    search.push(extended(&search, &small), &Control::default()).unwrap();
    assert_eq!(sorted(rest(&mut search)), all_solutions(&small));
}

#[test]
fn a_guess_at_the_objective_hides_nothing_from_pushes_and_probes() {
    let base = "find a, b : int(0..1000) minimising max([a, b]) such that a != b";
    let (mut search, control) = (search(base, Wanted::Exploration), Control::default());
    assert!(search.formula().notes().iter().any(|note| note.name == "objective guess"));
    assert_eq!(search.count(&control, &mut |_| {}).solutions, 2);
    let far = extended(&search, &format!("{base}, a = 900, b >= 899"));
    assert!(search.probe(&far, false, &control).unwrap().is_some());
    search.push(far, &control).unwrap();
    let count = search.count(&control, &mut |_| {});
    assert_eq!((count.solutions, count.objective.unwrap().as_int()), (1, Some(900)));
    search.pop();
    assert_eq!(search.count(&control, &mut |_| {}).solutions, 2);
}

#[test]
fn the_time_limit_stops_translation() {
    let expired = Control::default().within(Duration::ZERO);
    assert_eq!(Search::new(model(BASE), Options::default(), &expired).err(), Some(Halt::TimedOut));
}

#[test]
fn symmetry_is_broken_only_on_request() {
    let graphs = "letting V be new type of size 4 find edges : set of set (size 2) of V";
    let mut search = search(graphs, Wanted::Exploration);
    assert_eq!(rest(&mut search).len(), 64);
    search.set_up_to_symmetry(true);
    assert_eq!(rest(&mut search).len(), 11);
    search.set_up_to_symmetry(false);
    assert_eq!(search.count(&Control::default(), &mut |_| {}).solutions, 64);
}

/// A formula this large is searched on a thread of its own, which a stop leaves behind.
#[test]
fn a_large_search_goes_on_after_it_is_stopped() {
    let base = "find b : matrix indexed by [int(1..500)] of bool
        find p, q : int(2..3000000000)
        such that forAll i, j : int(1..500), i < j . !b[i] \\/ b[j], p + q <= 4 \\/ b[1]";
    let (mut search, control) = (search(base, Wanted::Exploration), Control::default());
    assert!(search.statistics().clauses > 100_000);
    let factors = extended(&search, &format!("{base}, p * q = 4611686018427387847"));
    search.push(factors, &control).unwrap();
    let brief = control.within(Duration::from_millis(500));
    assert_eq!(search.step(&brief).err(), Some(Halt::TimedOut));
    search.pop();
    search.push(extended(&search, &format!("{base}, !b[498]")), &control).unwrap();
    assert_eq!(rest(&mut search).len(), 3);
}

#[test]
fn dimacs_rests_on_no_guess_at_the_objective() {
    let spread = "find a, b : int(0..1000) minimising max([a, b]) such that a / 100 != b / 100";
    for break_symmetry in [false, true] {
        let export = Export { target: Target::Dimacs, break_symmetry, max_clauses: 1_000_000 };
        let text = export.write(&model(spread), &Control::default()).unwrap();
        let mut solver: cadical::Solver = cadical::Solver::new();
        for clause in text.lines().filter(|line| !line.starts_with(['c', 'p'])) {
            let numbers = clause.split(' ').map(|word| word.parse().unwrap());
            solver.add_clause(numbers.take_while(|&literal| literal != 0));
        }
        assert_eq!(solver.solve(), Some(true));
    }
}

#[test]
fn a_search_near_the_best_still_ends_with_every_optimum() {
    const SIZE: usize = 18;
    let rng = &mut Rng::with_seed(1);
    let costs = [(); SIZE].map(|()| [(); SIZE].map(|()| rng.i64(1..1000)));
    // By the set of columns that the first rows take: the least cost, and how many ways have it.
    let mut least = vec![(0, 1)];
    for taken in 1usize..1 << SIZE {
        let row = costs[taken.count_ones() as usize - 1];
        let ways = (0..SIZE).filter(|last| taken >> last & 1 == 1).map(|last| {
            let (cost, ways) = least[taken ^ 1 << last];
            (cost + row[last], ways)
        });
        let best = ways.min_set_by_key(|way| way.0);
        least.push((best[0].0, best.iter().map(|way| way.1).sum()));
    }
    let text = format!(
        "letting cost be {costs:?}
        find f : function (total, bijective) int(1..{SIZE}) --> int(1..{SIZE})
        minimising sum row : int(1..{SIZE}) . cost[row, f(row)]"
    );
    let mut tuning = Tuning::default();
    tuning.forced = true;
    tuning.without.extend(
        ["local", "propagators", "linear", "cores", "phases"]
            .map(|name| Pass::named(name).unwrap()),
    );
    let mut search =
        Search::tuned(model(&text), Options::default(), tuning, &Control::default()).unwrap();
    let count = search.count(&Control::default(), &mut |_| {});
    assert_eq!(
        (count.objective.unwrap().as_int().unwrap(), count.solutions),
        least[(1 << SIZE) - 1]
    );
    assert!(search.statistics().solver_calls > 10, "the problem was too easy");
}

#[test]
fn an_edited_spec_keeps_the_learnt_clauses_that_still_follow() {
    let control = Control::default();
    let finds = "find x : int(1..3) find at : matrix indexed by [int(1..6), int(1..5)] of bool";
    let housed = "such that forAll p : int(1..6) . exists h : int(1..5) . at[p, h]";
    let alone = "such that forAll h : int(1..5) . forAll p, q : int(1..6), p < q . \
        !at[p, h] \\/ !at[q, h]";
    let start = |lines: &[&str]| search(&lines.join("\n"), Wanted::Exploration);
    let mut first = start(&[finds, "such that x > 1", housed, alone]);
    assert!(rest(&mut first).is_empty() && first.conflicts() > 50);
    let mut without_x = start(&[finds, housed, alone]);
    let (kept, all) = without_x.learn_from(&mut first, &control);
    assert!(rest(&mut without_x).is_empty());
    assert!(4 * kept > 3 * all, "{kept} of {all}");
    assert!(3 * without_x.conflicts() < first.conflicts(), "{}", without_x.conflicts());

    // The proof needed the sixth pigeon, so what rests on it must go.
    let mut fewer = start(&[finds, &housed.replace("1..6", "1..5"), alone]);
    let (kept, all) = fewer.learn_from(&mut first, &control);
    assert!(kept < all, "{kept} of {all}");
    assert_eq!(fewer.count(&control, &mut |_| {}).solutions, 3 * 120);
}
