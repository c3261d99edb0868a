//! Each transformation fires on random instances of its kind, and keeps the optimum.

use essence_sat::{Standing, Wanted};
use fastrand::Rng;
use itertools::Itertools;

use crate::{brute_force, forced_search, rest, search, seeds};

/// Checks the least objective value and the number of solutions that have it. Returns the names
/// of the encodings and notes that the search for one optimum used.
#[track_caller]
fn check_minimum(text: &str) -> Vec<&'static str> {
    let values = brute_force(text).into_iter().filter_map(|it| it.1).collect_vec();
    let least = values.iter().min();
    let found = rest(&mut search(text, Wanted::Many));
    let others = found.iter().filter(|it| it.standing == Standing::AlsoOptimal).count();
    let optimal = values.iter().filter(|&value| Some(value) == least).count();
    assert_eq!(others, optimal.saturating_sub(1), "{text}");
    let mut search = search(text, Wanted::One);
    assert_eq!(rest(&mut search).last().and_then(|it| it.objective.as_ref()), least, "{text}");
    let mut forced = forced_search(text, Wanted::One);
    assert_eq!(rest(&mut forced).last().and_then(|it| it.objective.as_ref()), least, "{text}");
    let names = [search.formula(), forced.formula()].map(|formula| {
        let encodings = (0..formula.group_count()).map(|index| formula.group(index).encoding.name);
        encodings.chain(formula.notes().iter().map(|note| note.name)).collect_vec()
    });
    names.concat()
}

#[track_caller]
fn check_family(name: &str, spec: impl Fn(&mut Rng) -> String) {
    let used = seeds(5).flat_map(|seed| check_minimum(&spec(&mut Rng::with_seed(seed))));
    let used = used.unique().collect_vec();
    assert!(used.contains(&name), "{used:?}");
}

fn numbers(rng: &mut Rng, count: usize, low: i32, high: i32) -> String {
    format!("[{}]", (0..count).map(|_| rng.i32(low..=high)).join(", "))
}

#[test]
fn adding_up_constraints_bounds_a_knapsack() {
    check_family("implied sum", |rng| {
        let [gain, weight, bulk] = [(); 3].map(|()| numbers(rng, 8, -5, 40));
        format!(
            "find s : set of int(1..8) minimising -(sum i in s . {gain}[i])
             such that (sum i in s . {weight}[i]) <= 60, (sum i in s . {bulk}[i]) >= 45,
             toInt(1 in s) + toInt(2 in s) + toInt(!(3 in s)) <= 1"
        )
    });
}

#[test]
fn adding_up_constraints_bounds_a_packing() {
    check_family("implied sum", |rng| {
        let size = numbers(rng, 5, 2, 7);
        format!(
            "find bins : partition from int(1..5) minimising |parts(bins)|
             such that forAll bin in parts(bins) . (sum i in bin . {size}[i]) <= 10"
        )
    });
}

#[test]
fn tours_and_paths_are_summed_by_neighbours() {
    check_family("neighbour pairs", |rng| {
        let table = (0..5).map(|_| numbers(rng, 5, 0, 30)).join(", ");
        let steps = rng.u32(4..=5);
        format!(
            "letting d be [{table}] find t : sequence (size 5, injective) of int(1..5)
             minimising sum i : int(1..{steps}) . d[t(i), t(i % 5 + 1)]"
        )
    });
}

#[test]
fn interchangeable_colours_and_rotations_are_found() {
    check_family("symmetry, found", |rng| {
        let step = rng.u32(1..3);
        format!(
            "find c : matrix indexed by [int(0..4)] of int(1..3)
             minimising sum i : int(0..4) . toInt(c[i] = c[(i + {step}) % 5])
             such that forAll i : int(0..4) . c[i] != c[(i + 1) % 5]"
        )
    });
}

#[test]
fn symmetries_are_found_behind_the_specs_own_orderings() {
    for order in ["<=lex", ">=lex"] {
        let used = check_minimum(&format!(
            "find m : matrix indexed by [int(1..2), int(1..3)] of int(1..3)
             minimising sum r : int(1..2) . sum a, b : int(1..3) . toInt(m[r, a] = m[r, b])
             such that m[1, ..] {order} m[2, ..], forAll c : int(1..2) . m[.., c] {order} m[.., c + 1]"
        ));
        assert_eq!(used.contains(&"symmetry, found"), order == "<=lex");
    }
}

#[test]
fn complementary_sets_are_merged() {
    check_family("merging", |rng| {
        let weight = numbers(rng, 4, 1, 20);
        format!(
            "find a, b : set of int(1..4) such that |a union b| = 4, |a intersect b| = 0
             minimising |(sum i in a . {weight}[i]) - (sum i in b . {weight}[i])|"
        )
    });
}

#[test]
fn terms_that_may_share_one_value_are_gathered() {
    check_family("all different, gathered", |rng| {
        let (cost, spare) = (numbers(rng, 5, -9, 3), rng.u8(0..3));
        format!(
            "find x : matrix indexed by [int(1..5)] of int(0..3) minimising sum i : int(1..5) . {cost}[i] * x[i]
             such that forAll i, j : int(1..5) . i < j /\\ x[i] != {spare} -> x[i] != x[j]"
        )
    });
}

#[test]
fn cases_that_use_up_a_count_cover_it() {
    check_family("exact cover", |rng| {
        let (gap, cost) = (rng.u32(1..4), numbers(rng, 7, -9, 9));
        format!(
            "find s : set (maxSize 2) of int(1..7) minimising sum i in s . {cost}[i]
             such that exists i : int(1..7 - {gap}) . i in s /\\ (i + {gap}) in s"
        )
    });
}

#[test]
fn a_long_loose_knapsack_is_solved_from_a_rounded_relaxation() {
    let text = "find s : set of int(1..2000) such that
        (sum i in s . i * i % 97 + 1) <= 80000, (sum i in s . i * i * i % 89 + 1) >= 20000";
    let mut search = search(text, Wanted::One);
    assert_eq!(rest(&mut search).len(), 1);
    // CaDiCaL has two short turns alone, and the linear program's first is enough.
    assert!(search.statistics().solver_calls <= 3);
}

#[test]
fn a_wrong_guess_at_the_objective_is_loosened() {
    let text = "find a, b, c : int(0..1000) minimising max([a, b, c]) such that a * a + b * b >= 20000, a = b";
    let mut search = search(text, Wanted::One);
    let best = rest(&mut search).pop().and_then(|found| found.objective?.as_int());
    assert_eq!(best, Some(100));
    assert!(search.statistics().variables < 2000, "{:?}", search.statistics());
}

/// Parts that keep or break the symmetries of a matrix's rows, columns and values.
const RULES: [&str; 14] = [
    "forAll r : R . allDiff(m[r, ..])",
    "forAll c : C . m[1, c] != m[2, c]",
    "forAll r : R . forAll c : C . m[r, c] != m[r, c % 3 + 1]",
    "forAll r : R . forAll c : int(1..2) . m[r, c] <= m[r, c + 1]",
    "forAll r : R . (sum c : C . m[r, c]) = 6",
    "forAll v : C . exists r : R . exists c : C . m[r, c] = v",
    "forAll c : C . m[1, c] = m[2, 4 - c]",
    "forAll c : C . m[1, m[2, c]] = c",
    "m[1, ..] <=lex m[2, ..]",
    "m[2, ..] <=lex m[1, ..]",
    "forAll c : int(1..2) . m[.., c] <=lex m[.., c + 1]",
    "exists r : R . m[r, 2] = 3",
    "m[1, 1] > m[2, 3]",
    "forAll r : R . |m[r, 1] - m[r, 3]| = 1",
];
const GOALS: [&str; 7] = [
    "sum r : R . sum c : C . m[r, c]",
    "-(sum r : R . sum c : C . toInt(m[r, c] = 2))",
    "sum c : C . toInt(m[1, c] = m[2, c])",
    "-(sum c : C . |m[1, c] - m[2, c]|)",
    "max([m[r, c] * c | r : R, c : C])",
    "(m[2, 2], -m[1, 2])",
    "sum r : R . toInt(m[r, 1] != m[r, 3])",
];

#[test]
fn random_matrices_keep_their_optimum() {
    for seed in seeds(25) {
        let rng = &mut Rng::with_seed(seed);
        let rules = (0..rng.u32(1..4)).map(|_| RULES[rng.usize(..RULES.len())]).join(", ");
        check_minimum(&format!(
            "letting R be domain int(1..2) letting C be domain int(1..3)
             find m : matrix indexed by [R, C] of C such that {rules} minimising {}",
            GOALS[rng.usize(..GOALS.len())]
        ));
    }
}
