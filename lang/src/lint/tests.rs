//! Slips that must be warned of, and their sound neighbours, which must not.

use crate::check::check_spec;
use crate::control::Control;
use crate::source::Sources;
use crate::testing::instance;

const NAMES: &str = "letting n be 20, w be [4, 5, 6]
    find g : matrix [int(1..n)] of int(1..5), z : matrix [int(0..2)] of int(1..5), x : int(1..5),
         f : function (total) int(1..3) --> bool, s : set of int(1..3)
    such that g[x] != z[x], f(x) \\/ x in s,";

/// The headline and first label of each warning.
fn warnings(spec: &str) -> Vec<String> {
    let all = super::warnings(&instance(spec), &Control::default());
    all.iter()
        .map(|warning| format!("{}: {}", warning.message, warning.labels[0].message))
        .collect()
}

#[test]
fn each_slip_is_warned_of_once() {
    for (constraint, expected) in [
        ("g[0] = 1", "this index is out of range: "),
        (
            "forAll i : int(1..n) . g[i] < g[i + 1]",
            "this index is out of range: this is 21 for i = 20",
        ),
        ("forAll i : int(1..n), i < 5 . g[i] != w[i]", "this index is out of range: for i = 4"),
        ("(sum i : int(1..3) . z[i]) = 4", "this index is out of range: for i = 3"),
        ("forAll v in s . f(n) \\/ v = 1", "this argument is out of range: this is 20"),
        ("x > 5", "always false: so there is no solution"),
        ("forAll i : int(1..n) . g[i] + i > 9", "always false: so there is no solution"),
        ("|s| = 4", "always false: so there is no solution"),
        ("x + g[1] >= 2", "always true: so it rules nothing out"),
        ("x = x", "always true: so it rules nothing out"),
        ("forAll i : int(3..1) . g[i] = 1", "always true: so it rules nothing out"),
        ("z = [1, 2, 3]", "their indices differ: indexed by int(0..2)"),
        ("true find idle : bool", "no constraint mentions `idle`: so it may take any value"),
    ] {
        let found = warnings(&format!("{NAMES} {constraint}"));
        assert!(found.len() == 1 && found[0].ends_with(expected), "{constraint}: {found:?}");
    }
}

#[test]
fn a_guard_or_a_real_constraint_is_left_alone() {
    for constraint in [
        "forAll i : int(1..n), i < n . g[i] < g[i + 1]",
        "forAll i : int(1..n) . i < n -> g[i] < g[i + 1]",
        "forAll i : int(1..n) . g[i] < g[i + 1] \\/ i = n",
        "exists i : int(1..n) . g[i] = g[i - 1] /\\ i > 1",
        "forAll i : int(1..n) . i < x -> g[i] < g[i + 1]",
        "forAll i : int(1..n) . g[i] > catchUndef(g[i - 1], 0)",
        "forAll i : int(1..n) . i = 10 -> g[i] = 1",
        "exists i : int(1..n) . g[i] = g[i + 2]",
        "z[x] >= 1",
        "z[0..1] = [1, 2]",
        "(sum i : int(1..n) . g[i]) > 90",
        "true find q : sequence of bool such that maxSize(q, 2)",
    ] {
        assert_eq!(warnings(&format!("{NAMES} {constraint}")), [""; 0], "{constraint}");
    }
    assert_eq!(warnings("find a, b : bool"), [""; 0]);
}

#[test]
fn a_space_in_not_equal_is_warned_of() {
    for (text, count) in [("a ! = 1", 1), ("a! = 1", 0), ("a != 1", 0)] {
        let mut sources = Sources::default();
        let file = sources.add("test.essence", format!("find a : int(1..3) such that {text}"));
        assert_eq!(check_spec(&sources, &[file]).unwrap().1.len(), count, "{text}");
    }
}
