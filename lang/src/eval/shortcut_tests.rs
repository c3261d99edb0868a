//! Random quantifiers, computed with the evaluator's shortcuts and without them.

use fastrand::Rng;
use itertools::Itertools;

use super::Evaluator;
use crate::check::Scope;
use crate::control::Control;
use crate::source::Sources;
use crate::testing::instance;
use crate::value::Value;

const DATA: &str = "
    letting V be domain int(1..9, 12), S be {2, 3, 12, 20}
    letting r be relation((1, 2), (2, 3), (2, 5), (3, 3), (5, 12), (12, 1), (7, 0), (9, 2), (0, 4))
    letting edges be {{1, 2}, {2, 7}, {3}, {4, 9, 12}, {5, 6}}
    letting f be function(1 --> 3, 2 --> 3, 4 --> 1, 5 --> 12, 7 --> 2, 9 --> 9)
    letting g be function((1, 2) --> 1, (2, 2) --> 0, (7, 12) --> 5)
    letting m be [4, 4, 1, 9, 2, 2, 7, 12, 3]";

/// Guards on the scalars `X` and `Y`.
const TESTS: &[&str] = &[
    "r(X, Y)",
    "r(X, 2)",
    "(X, Y) in f",
    "{X, Y} in edges",
    "{X, 2} in edges",
    "X in S",
    "X < Y",
    "X >= 5",
    "X = Y + 1",
    "X != Y",
    "f(X) = Y",
    "f(X) = f(Y)",
    "m[X] = m[Y]",
    "g(X, Y) > 0",
    "X in preImage(f, Y)",
    "X in m",
    "X % 3 = Y % 2",
    "12 / (X - 3) > Y",
    "X in defined(f)",
    "(sum k : V, k < X . m[k % 9 + 1]) > 20",
    "(exists k : V . r(X, k) /\\ r(k, Y))",
];
/// Binders of `X`, which may use the earlier `Y`.
const BINDERS: &[&str] = &[
    "X : V",
    "X : V",
    "X : int(Y..11)",
    "X : int(0..m[Y] + 6)",
    "X in m",
    "(X, _) in r",
    "X : int(1..1 / 0)",
    "X in preImage(f, Y) union toSet(m)",
];
/// A compound domain for `c`, and guards on it.
const COMPOUNDS: &[(&str, &[&str])] = &[
    (
        "matrix indexed by [int(0..3)] of int(1..4)",
        &[
            "c[0] = 2",
            "c[1] < c[3]",
            "allDiff(c)",
            "c[c[0]] = 1",
            "c[7] = 1",
            "sum(c) = 9",
            "(forAll i : int(0..2) . c[i] <= c[i + 1])",
            "(forAll i : int(0..3), c[i] > 2 . i > 1)",
        ],
    ),
    (
        "matrix indexed by [bool, int(1..3)] of bool",
        &["c[true, 1]", "c[false, 2] != c[true, 3]", "c[true] = c[false]", "c[false, 9]"],
    ),
    (
        "function (maxSize 3) int(1..4) --> int(1..3)",
        &["c(1) = 2", "c(2) < c(4)", "(2, 1) in c", "|c| = 2", "(forAll (i, j) in c . i != j)"],
    ),
    ("function (total, injective) int(1..4) --> int(1..5)", &["c(1) > c(2)", "c(c(3)) = 1"]),
    ("sequence (minSize 1, maxSize 4, surjective) of int(1..3)", &["c(4) = 1", "c(1) < c(2)"]),
    ("set (minSize 2) of int(1..7)", &["3 in c", "9 in c", "(forAll i, j in c . i != j + 1)"]),
    ("relation (irreflexive) of (int(1..3) * int(1..3))", &["c(1, 2)", "c(2, 3) != c(3, 1)"]),
];

fn pick<'t>(random: &mut Rng, among: &[&'t str]) -> &'t str {
    among[random.usize(..among.len())]
}

fn formula(random: &mut Rng, depth: u8, atom: &impl Fn(&mut Rng) -> String) -> String {
    let Some(below) = depth.checked_sub(1) else { return atom(random) };
    match pick(random, &["/\\", "/\\", "\\/", "->", "!", ""]) {
        "" => atom(random),
        "!" => format!("!({})", formula(random, below, atom)),
        op => format!("({} {op} {})", formula(random, below, atom), formula(random, below, atom)),
    }
}

fn quantified(random: &mut Rng, binders: &[String], atom: &impl Fn(&mut Rng) -> String) -> String {
    let (guard, body) = (formula(random, 1, atom), formula(random, 2, atom));
    let (all, names) = (binders.join(", "), if binders.len() > 1 { "(a, b, c)" } else { "c" });
    let nested = |word| binders.iter().map(|binder| format!("{word} {binder} . ")).join("");
    match random.u8(0..7) {
        0 => format!("[{names} | {}, {body}]", all.replace(" in ", " <- ")),
        1 => format!("forAll {all} . {guard} -> {body}"),
        2 => format!("exists {all}, {guard} = true . {body}"),
        3 => format!("sum {all} . toInt({body})"),
        4 => format!("{}{guard} -> {body}", nested("forAll")),
        5 => format!("{}{guard} /\\ {body}", nested("exists")),
        _ => format!("[{names} | {}, {guard} /\\ {body}]", all.replace(" in ", " <- ")),
    }
}

fn over_scalars(random: &mut Rng) -> String {
    let named = |text: &str, x, y| text.replace('X', x).replace('Y', y);
    let binders =
        [("a", "2"), ("b", "a"), ("c", "b")].map(|(x, y)| named(pick(random, BINDERS), x, y));
    quantified(random, &binders, &|random| {
        let [x, y] = [(); 2].map(|()| pick(random, &["a", "b", "c"]));
        format!("({})", named(pick(random, TESTS), x, y))
    })
}

fn over_a_compound(random: &mut Rng) -> String {
    let (domain, tests) = COMPOUNDS[random.usize(..COMPOUNDS.len())];
    quantified(random, &[format!("c : {domain}")], &|random| format!("({})", pick(random, tests)))
}

fn value(text: &str, takes_shortcuts: bool) -> Option<Value> {
    let (instance, mut sources) = (instance(DATA), Sources::default());
    let file = sources.add("test", text);
    let expr = Scope::for_instance(&instance).expression(&sources, file, None);
    let expr = expr.unwrap_or_else(|errors| panic!("{text}: {errors:?}"));
    let mut evaluator = Evaluator::new(&instance, &Control::default());
    evaluator.takes_shortcuts = takes_shortcuts;
    evaluator.value(&expr).unwrap()
}

#[test]
fn shortcuts_change_no_value() {
    for seed in 0..1200 {
        let random = &mut Rng::with_seed(seed);
        let text = if seed % 3 > 0 { over_scalars(random) } else { over_a_compound(random) };
        assert_eq!(value(&text, true), value(&text, false), "{text}");
    }
}

#[test]
fn guards_prune_what_is_too_much_to_go_through() {
    for (text, expected) in [
        ("sum a, b, c, d : int(1..3000), r(a, b) /\\ r(b, c) /\\ r(c, d) . 1", 10),
        ("sum a : int(1..10**15), a < 5 . a", 10),
        (
            "sum c : matrix indexed by [int(1..30)] of int(1..31), forAll i : int(2..30) . c[i] = c[i - 1] + 1 . 1",
            2,
        ),
        ("sum s : set of int(1..60), forAll i, j in s . i = j . 1", 61),
    ] {
        assert_eq!(value(text, true), Some(Value::Int(expected)), "{text}");
    }
}
