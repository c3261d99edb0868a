//! Quantifiers over domains that are too large to unroll, in every polarity, against brute force.

use essence_lang::control::Control;
use essence_lang::refine::{Choice, refine};
use fastrand::Rng;

use crate::compare::compare;
use crate::{oracle, seeds, with_deep_stack};

const FINDS: &str = "find x : int(0..3), b : bool, s : set of int(1..2)";
/// A large domain, and conditions on its `c`. `i` is bound around it.
const SEARCHES: &[(&str, &[&str])] = &[
    (
        "matrix indexed by [int(1..6)] of int(0..3)",
        &[
            "c[1] = x /\\ c[2] = i /\\ c[1] < c[2]",
            "(forAll j : int(1..5) . c[j] <= c[j + 1]) /\\ c[1] > x /\\ c[i] in s",
        ],
    ),
    (
        "function (injective) int(1..5) --> int(1..6)",
        &["c(1) = x + i /\\ c(2) = 3 /\\ b", "c(1) = x /\\ c(2) = |s|"],
    ),
    ("function (total, surjective) int(1..5) --> int(1..6)", &["c(1) = x + 9"]),
    ("set of int(1..12)", &["x in c /\\ !(i in c)", "1 in c /\\ (forAll j in c . j in s)"]),
];
/// Places for a Boolean `_`. The first few bind `i`.
const BINDERS: &[&str] = &[
    "forAll i : int(1..2) . _",
    "exists i : int(1..2) . _",
    "forAll i in s . _",
    "exists i in s . _",
    "forAll i : int(1..2), i != x . _",
];
const CONTEXTS: &[&str] = &[
    "_",
    "b \\/ _",
    "x > 0 /\\ _",
    "b -> _",
    "!(b /\\ !_)",
    "!_ -> x = 1",
    "forAll k : bool . k \\/ _",
];

fn spec(random: &mut Rng) -> String {
    let (domain, tests) = random.choice(SEARCHES).unwrap();
    let test = random.choice(*tests).unwrap();
    let mut text = match random.u8(0..3) {
        0 => format!("!(forAll c : {domain} . !({test}))"),
        1 => format!("exists c : {domain}, {test} . true"),
        _ => format!("exists c : {domain} . {test}"),
    };
    for places in [CONTEXTS, BINDERS, CONTEXTS] {
        text = random.choice(places).unwrap().replace('_', &format!("({text})"));
    }
    format!(
        "{FINDS}\nsuch that {text},\n{}\n",
        random.choice(["true", "x != 2", "b -> 1 in s"]).unwrap()
    )
}

#[test]
fn hidden_variables_change_no_solution() {
    with_deep_stack(|| {
        for seed in seeds().step_by(16) {
            let text = spec(&mut Rng::with_seed(seed));
            let model = refine(
                &oracle::load(&text).unwrap().instance,
                &Choice::default(),
                &Control::default(),
            );
            assert!(model.unwrap().has_hidden_variables(), "{text}");
            compare(&text, seed, 2).unwrap_or_else(|fault| panic!("$ seed {seed}\n{text}{fault}"));
        }
    });
}
