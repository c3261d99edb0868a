//! Paths in graphs that are too large to try every set of vertices, in every context.

use essence_lang::control::Control;
use essence_lang::refine::{Choice, refine};
use fastrand::Rng;
use itertools::Itertools;

use crate::compare::compare;
use crate::steps::{Tally, examine_random};
use crate::{oracle, seeds, with_deep_stack};

/// A declaration of `V`, and its eight values.
const VERTICES: &[(&str, [&str; 8])] = &[
    ("domain int(1..8)", ["1", "2", "3", "4", "5", "6", "7", "8"]),
    ("domain int(-2..2, 7, 9, 30)", ["-2", "-1", "0", "1", "2", "7", "9", "30"]),
    ("new type enum {p, q, r, t, u, v, w, z}", ["p", "q", "r", "t", "u", "v", "w", "z"]),
    (
        "domain (int(1..2), int(1..4))",
        ["(1, 1)", "(1, 2)", "(1, 3)", "(1, 4)", "(2, 1)", "(2, 2)", "(2, 3)", "(2, 4)"],
    ),
];
/// `fixed` is a known graph, `open` lists five more edges, and `i` is bound around it.
const GRAPHS: &[&str] = &[
    "chosen",
    "chosen",
    "(chosen - {open[i]})",
    "(chosen union {open[x + 4]})",
    "[chosen, fixed][x]",
    "toSet([e | e <- chosen, e != open[i] \\/ b])",
];
/// `#` is a vertex.
const CALLS: &[&str] = &[
    "connected(G)",
    "connected(G, `V`)",
    "connected(G, `V` - {#, #})",
    "connected(fixed, `V` - {at[x + 1], at[i + 3 * toInt(b)]})",
    "acyclic(G)",
    "acyclic(G)",
    "reachable(G, #, #)",
    "reachable(G, #, #)",
    "(exists h in {G, fixed union {open[x + 1]}} . connected(h, `V`))",
    "(forAll e in chosen - fixed . reachable(chosen - {e}, #, #))",
];
const ENDS: &[&str] = &["at[1]", "at[8]", "at[5]", "at[i + 1]", "at[4 * x]", "at[x + i]"];
const BINDERS: &[&str] = &[
    "forAll i : int(1..2) . _",
    "exists i : int(1..2) . _",
    "forAll i : int(1..x) . _",
    "exists i in {x, 1} . _",
    "and([_ | letting i be x + 1])",
    "(sum i : int(1..3), _ . i) >= 3",
];
const CONTEXTS: &[&str] = &["_", "_", "!_", "b \\/ _", "_ -> b", "b <-> _", "toInt(_) < x"];
const STATEMENTS: &[&str] = &[
    "such that _",
    "such that _",
    "letting holds be _ such that forAll k : int(0..1) . holds \\/ x = k",
    "minimising _",
    "maximising 2 * toInt(_) - sum(on)",
];

fn spec(random: &mut Rng) -> String {
    let (declaration, vertices) = random.choice(VERTICES).unwrap();
    let [open, close] = random.choice([["{", "}"], ["(", ")"]]).unwrap();
    let mut edge = |to: usize| {
        let mut ends = [to, random.usize(..to)].map(|end| vertices[end]);
        ends.rotate_left(usize::from(random.u8(0..4) > 0));
        format!("{open}{}{close}", ends.join(", "))
    };
    // Together they mostly hold a spanning tree, and something more.
    let (fixed, more) = ([2, 3, 5, 6, 7].map(&mut edge), [1, 4, 7, 4, 6].map(&mut edge));
    let mut text = random.choice(CALLS).unwrap().replace('G', random.choice(GRAPHS).unwrap());
    while text.contains('#') {
        text = text.replacen('#', random.choice(ENDS).unwrap(), 1);
    }
    for places in [CONTEXTS, BINDERS, CONTEXTS, STATEMENTS] {
        text = random.choice(places).unwrap().replace('_', &format!("({text})"));
    }
    format!(
        "letting V be {declaration}\nletting at be [{}]\nletting fixed be {{{}}}\nletting open be [{}]
find on : matrix indexed by [int(1..5)] of bool, x : int(0..2), b : bool
letting chosen be fixed union toSet([open[k] | k : int(1..5), on[k]])\n{text}\n",
        vertices.join(", "),
        fixed.iter().join(", "),
        more.iter().join(", "),
    )
}

#[test]
fn evidence_for_paths_changes_no_solution_and_its_steps_keep_the_value() {
    with_deep_stack(|| {
        let (mut hidden, mut tally) = (0, Tally::default());
        for seed in seeds().step_by(20) {
            let text = spec(&mut Rng::with_seed(seed));
            let instance = oracle::load(&text).unwrap().instance;
            let model = refine(&instance, &Choice::default(), &Control::default());
            hidden += usize::from(model.expect(&text).has_hidden_variables());
            compare(&text, seed, 2)
                .and_then(|_| examine_random(&text, seed, &mut tally))
                .unwrap_or_else(|fault| panic!("$ seed {seed}\n{text}{fault}"));
        }
        assert!(hidden * 40 > seeds().count() && tally.steps > hidden, "{hidden} {tally:?}");
    });
}
