//! Listing and counting over some of the variables, against brute force.

use essence_sat::{Event, Pipeline, Wanted};
use fastrand::Rng;
use itertools::Itertools;

const NAMES: [&str; 5] = ["a", "b", "x", "y", "z"];

type Rule = (&'static str, fn(&[i64]) -> bool);

/// Equations and equivalences among them let simplification put one variable for another.
const RULES: [Rule; 8] = [
    ("a <-> !b", |v| v[0] != v[1]),
    ("z = x + y", |v| v[4] == v[2] + v[3]),
    ("x = y + 1", |v| v[2] == v[3] + 1),
    ("a <-> x < y", |v| (v[0] == 1) == (v[2] < v[3])),
    ("allDiff([x, y, z])", |v| v[2..].iter().all_unique()),
    ("b \\/ z > 2", |v| v[1] == 1 || v[4] > 2),
    ("y = 2 * toInt(b)", |v| v[3] == 2 * v[1]),
    ("x * y != z", |v| v[2] * v[3] != v[4]),
];

fn listed(spec: &str, only: &[&str], change: impl FnOnce(&mut Pipeline)) -> usize {
    let mut pipeline = Pipeline::new(spec);
    pipeline.tuning.only = only.iter().map(|name| name.to_string()).collect();
    change(&mut pipeline);
    let model = pipeline.model().unwrap();
    let mut search = pipeline.translate(model).unwrap();
    search.count(&pipeline.control, &mut |_| {}).solutions as usize
}

#[test]
fn each_value_of_the_chosen_variables_counts_once() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let rules = RULES.iter().filter(|_| random.u8(..3) == 0).collect_vec();
        let chosen =
            (0..5).filter(|at| *at == seed as usize % 5 || random.u8(..3) == 0).collect_vec();
        let (has_goal, wanted) =
            (random.bool(), [Wanted::Many, Wanted::Exploration][random.usize(..2)]);
        let all = [2, 2, 5, 5, 5].into_iter().map(|size| 0..size).multi_cartesian_product();
        let best = all
            .filter(|v| rules.iter().all(|rule| rule.1(v)))
            .max_set_by_key(|v| if has_goal { v[4] - v[2] } else { 0 });
        let expected =
            best.iter().map(|v| chosen.iter().map(|at| v[*at]).collect_vec()).unique().count();

        let constraints = rules.iter().map(|rule| format!("such that {}", rule.0)).join("\n");
        let goal = if has_goal { "maximising z - x" } else { "" };
        let spec = format!("find a, b : bool find x, y, z : int(0..4) {goal}\n{constraints}");
        let only = chosen.iter().map(|at| NAMES[*at]).collect_vec();
        let count =
            listed(&spec, &only, |it| (it.options.wanted, it.tuning.forced) = (wanted, true));
        assert_eq!(count, expected, "{only:?} of {spec}");
    }
}

#[test]
fn classes_are_of_the_chosen_variables() {
    let spec = "letting U be new type of size 3 find s, t : set of U such that s subsetEq t";
    assert_eq!(listed(spec, &["s"], |_| {}), 8);
    assert_eq!(listed(spec, &["gone"], |_| {}), 27);
    assert_eq!(listed(spec, &["s"], |it| it.options.up_to_symmetry = true), 4);
}

#[test]
fn a_long_diverse_listing_repeats_and_misses_nothing() {
    let mut pipeline = Pipeline::new("find x, y : int(1..24)");
    let model = pipeline.model().unwrap();
    let (mut search, mut found) = (pipeline.translate(model).unwrap(), vec![]);
    while let Event::Solution(next) = search.step(&pipeline.control).unwrap() {
        found.push(next.solution);
        search.set_diverse(found.len() % 10 == 0);
    }
    assert!(found.len() == 576 && found.iter().all_unique());
}
