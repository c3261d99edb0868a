//! Each encoding is reached, is named, and keeps the solutions.

use std::collections::BTreeSet;

use essence_sat::{Formula, Wanted};
use itertools::Itertools;

use crate::{check_solutions, rest, search};

fn encodings(formula: &Formula) -> BTreeSet<&'static str> {
    (0..formula.group_count()).map(|index| formula.group(index).encoding.name).collect()
}

#[track_caller]
fn check(encoding: &str, text: &str) {
    let used = encodings(&search(text, Wanted::Many).formula());
    assert!(used.contains(encoding), "{used:?}");
    check_solutions(text);
}

fn weighted(weights: &[i64], comparison: &str) -> String {
    let sum = weights.iter().zip(1..).map(|(w, i)| format!("({w}) * toInt(b[{i}])")).join(" + ");
    let count = weights.len();
    format!("find b : matrix indexed by [int(1..{count})] of bool such that {sum} {comparison}")
}

#[test]
fn sums_of_bits_keep_their_solutions_at_every_bound() {
    for weights in [[1, 1, 1, 1, 1], [1, -1, 1, -1, 1], [2, 3, 3, -5, 7]] {
        for (comparison, bound) in ["<=", ">=", "=", "!="].into_iter().cartesian_product(-3..7) {
            check_solutions(&weighted(&weights, &format!("{comparison} {bound}")));
        }
    }
}

#[test]
fn sums_are_encoded_by_their_shape() {
    check("at most one", &weighted(&[1; 10], "<= 1"));
    check("all but one", &weighted(&[1; 10], ">= 9"));
    check("totalizer", &weighted(&[1; 9], "= 4"));
    check("adder", "find x : int(0..4200) find y : int(0..2) such that x * x % 997 = y");
}

#[test]
fn an_adder_takes_many_bits_of_one_weight() {
    let text = "find s : set of int(1..8) find x : int(0..5000) such that 13 * |s| + x * x = 90";
    let mut search = search(text, Wanted::Exploration);
    assert!(encodings(&search.formula()).contains("adder"));
    // Either |s| = 2 and x = 8, or |s| = 5 and x = 5.
    assert_eq!(rest(&mut search).len(), 28 + 56);
}

#[test]
fn tests_of_one_integer_are_summed_as_one_term() {
    check(
        "element",
        "find x : matrix indexed by [int(1..3)] of int(1..6)
         such that (sum i : int(1..3) . sum v : int(2..5) . v * toInt(x[i] = v)) <= 7",
    );
}

#[test]
fn disequalities_are_gathered_with_their_offsets() {
    check(
        "all different, gathered",
        "find q : matrix indexed by [int(1..5)] of int(1..5)
         such that forAll i, j : int(1..5), i < j . q[i] != q[j] /\\ |q[i] - q[j]| != j - i",
    );
}

#[test]
fn a_bijection_takes_every_value() {
    check("bijection", "find p : matrix indexed by [int(1..4)] of int(1..4) such that allDiff(p)");
}

#[test]
fn a_defined_total_needs_no_variables_and_keeps_its_domain() {
    let text = "find x, y : int(0..3) find total : int(5..200, 250..350) such that total = 100 * x + 7 * y";
    let formula = search(text, Wanted::Many).formula();
    assert_eq!(formula.notes().iter().map(|note| note.name).collect_vec(), ["substitution"]);
    assert!(formula.variable_count() < 30);
    check_solutions(text);
}

#[test]
fn groups_cover_the_clauses_and_a_solution_satisfies_them() {
    let text = "find x : matrix indexed by [int(1..3)] of int(1..3)
                such that forAll i : int(1..2) . x[i] < x[i + 1]";
    let mut search = search(text, Wanted::Exploration);
    let (before, found) = (search.formula(), rest(&mut search));
    let formula = search.formula();
    assert_eq!(formula.clause_count(), before.clause_count() + found.len());
    let groups = (0..formula.group_count()).map(|index| formula.group(index)).collect_vec();
    assert!(groups.iter().flat_map(|group| group.clauses.clone()).eq(0..formula.clause_count()));
    assert_eq!(groups.last().unwrap().solution, Some(1));
    for index in 0..formula.clause_count() {
        assert!(groups[formula.group_of(index)].clauses.contains(&index));
        let holds = formula.clause(index).iter().any(|&it| found[0].truth.of(it) == Some(true));
        assert_eq!(holds, index < before.clause_count());
    }
    let second = (0..groups.len()).find(|&group| formula.bindings(group) == "i = 2").unwrap();
    let names = groups[second].clauses.clone().map(|index| {
        formula.clause(index).iter().map(|&it| formula.literal_name(it)).sorted().join(" ∨ ")
    });
    assert_eq!(names.sorted().collect_vec(), ["x[2] ≤ 1 ∨ x[3] > 2", "x[2] ≤ 2", "x[3] > 1"]);
}

#[test]
fn a_slice_with_bounds_is_compared_by_position() {
    let row = "find x : matrix indexed by [int(0..2)] of int(1..2)";
    let grid = "find x : matrix indexed by [int(0..2), int(0..1)] of bool";
    for (find, rest, count) in [
        (row, "such that x[1..2] = [1, 2]", 2),
        (row, "such that x[..1] = x[1..]", 2),
        (row, "such that x[..1] != x[1..]", 6),
        (row, "such that x[..0] = x[1..]", 0),
        (row, "letting tail be x[1..] such that [2, 2] = tail", 2),
        (row, "such that forAll i : int(0..1) . x[i..i + 1] != [1, 1]", 5),
        (row, "such that exists i : int(0..2) . x[i..i + 1] = x[1..]", 8),
        (row, "such that exists i : int(0..2) . x[i..] = [2]", 4),
        (grid, "such that x[0..1, ..] = x[1..2, ..]", 4),
        (grid, "such that x[.., 0..0] = x[.., 1..1]", 8),
        (grid, "such that x[1.., 1..] = [[true], [false]]", 16),
        (grid, "such that x[1..1, 0..1] = x[0..1, 0..0]", 0),
    ] {
        let text = format!("{find} {rest}");
        assert_eq!(crate::all_solutions(&text).len(), count, "{text}");
        check_solutions(&text);
    }
}
