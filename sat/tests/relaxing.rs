//! The fewest cases to give up, against brute force.

use essence_lang::instance::Solution;
use essence_sat::{Pipeline, Relaxation};
use fastrand::Rng;
use itertools::Itertools;

/// Its text, and how many of its cases are broken by `x` and the set `s`.
type Rule = (String, Box<dyn Fn(&[i64], &[i64]) -> usize>);

const FINDS: &str = "find x : matrix [int(0..3)] of int(0..2) find s : set (minSize 1) of int(0..3)
    letting I be domain int(0..3) letting f be function(0 --> {1, 2}, 1 --> {0})";

fn rule(random: &mut Rng) -> Rule {
    let (a, b) = (random.i64(0..3), random.usize(0..4));
    match random.u8(..8) {
        0 => (
            format!("forAll i : I . x[i] = {a}"),
            Box::new(move |x, _| x.iter().filter(|it| **it != a).count()),
        ),
        1 => (
            "forAll i, j : I . i < j -> x[i] != x[j]".into(),
            Box::new(|x, _| x.iter().tuple_combinations().filter(|(i, j)| i == j).count()),
        ),
        2 => (
            format!("sum(x) = {}", 4 * a),
            Box::new(move |x, _| usize::from(x.iter().sum::<i64>() != 4 * a)),
        ),
        3 => (
            format!("forAll i in s . x[i] > {a}"),
            Box::new(move |x, s| s.iter().filter(|i| x[**i as usize] <= a).count()),
        ),
        4 => (
            format!("x[{b}] >= {a} -> forAll i : I . i in s"),
            Box::new(move |x, s| if x[b] >= a { 4 - s.len() } else { 0 }),
        ),
        5 => (
            format!("(forAll i : I . !(i in s)) /\\ x[{b}] != {a}"),
            Box::new(move |x, s| s.len() + usize::from(x[b] == a)),
        ),
        6 => (
            format!("forAll j in f(x[{b}]) . j in s"),
            Box::new(move |x, s| match x[b] {
                2 => 1,
                key => [&[1, 2][..], &[0]][key as usize].iter().filter(|j| !s.contains(j)).count(),
            }),
        ),
        _ => (
            format!("forAll i : int(0..2) . forAll j in f(i) . x[j] = {a}"),
            Box::new(move |x, _| 1 + x[..3].iter().filter(|it| **it != a).count()),
        ),
    }
}

fn relax(spec: &str, positions: &[usize]) -> Option<Relaxation> {
    let mut pipeline = Pipeline::new(spec);
    let (model, mut counts) = (pipeline.model().unwrap(), vec![]);
    let best = pipeline.relax(&model, positions, &mut |it| counts.push(it.count)).unwrap();
    assert!(counts.is_sorted_by(|earlier, later| earlier > later), "{counts:?}");
    best
}

fn numbers(solution: &Solution) -> [Vec<i64>; 2] {
    [0, 1].map(|at| solution.0[at].1.items().iter().filter_map(|it| it.as_int()).collect())
}

#[test]
fn no_fewer_cases_would_do() {
    let mut seen = vec![];
    for seed in 0..120 {
        let random = &mut Rng::with_seed(seed);
        let rules = (0..4).map(|_| rule(random)).collect_vec();
        let soft = (0..4).filter(|_| random.u8(..4) > 0).collect_vec();
        let cost = |x: &[i64], s: &[i64]| {
            let broken = rules.iter().map(|(_, broken)| broken(x, s)).collect_vec();
            let keeps_the_rest = (0..4).all(|at| soft.contains(&at) || broken[at] == 0);
            keeps_the_rest.then(|| broken.iter().sum::<usize>())
        };
        let all = (0..4)
            .map(|_| 0..3)
            .multi_cartesian_product()
            .cartesian_product((0..4).powerset().skip(1).collect_vec());
        let least = all.filter_map(|(x, s)| cost(&x, &s)).min();

        let spec = format!(
            "{FINDS}\n{}",
            rules.iter().map(|(text, _)| format!("such that {text}")).join("\n")
        );
        let best = relax(&spec, &soft);
        assert_eq!(
            best.as_ref().map(|it| (it.count, it.is_least)),
            least.map(|it| (it, true)),
            "{soft:?} of {spec}"
        );
        if let Some(best) = best {
            let [x, s] = numbers(&best.found.solution);
            assert_eq!(cost(&x, &s), least, "{spec}");
            assert_eq!(Some(best.given_up.iter().map(|it| it.bindings.len().max(1)).sum()), least);
        }
        seen.push(least);
    }
    assert!(seen.contains(&None) && seen.iter().unique().count() > 5, "{seen:?}");
}

#[test]
fn each_conflict_is_another() {
    let mut pipeline = Pipeline::new(
        "find x : matrix [int(1..3)] of int(1..3)
        such that forAll i : int(1..3) . x[i] < i - 1, forAll i : int(1..3) . x[i] != 1",
    );
    let (model, mut shown) = (pipeline.model().unwrap(), vec![]);
    while let Some(conflict) = pipeline.another_conflict(&model, &shown).unwrap() {
        shown.push(conflict.constraints);
    }
    let cases = shown.iter().map(|marks| marks.iter().flat_map(|it| &it.bindings).join(" and "));
    assert_eq!(cases.sorted().collect_vec(), ["i = 1", "i = 2", "i = 3 and i = 3"]);
}
