//! `:trace`, `:assume`, and clauses that say what they mean.

use crate::harness::{Desk, Run, assert_has};

const QUEENS: &str = "find queen : function (total, injective) int(1..6) --> int(1..6)
such that forAll a, b : int(1..6), a < b . |queen(a) - queen(b)| != b - a
";
const SET: &str = "find s : set (size 3) of int(1..6)\n";

fn typed(spec: &str, lines: &str) -> Run {
    Desk::with(&[("a.essence", spec)]).pipe("repl a.essence", lines)
}

#[test]
fn a_trace_tells_the_search_for_the_solution_that_comes_next() {
    let out = typed(QUEENS, ":trace\n:next\n:count\n").ok();
    assert_has(&out, &["1 decide   queen(1) = 1", "queen(2) ≠ 1, queen(3) ≠ 1", "line 2"]);
    assert_has(&out, &["conflict", "learn", "go back  to level", "solved"]);
    assert_has(&out, &["that finds solution 1", "$ solution 1", "4 solutions"]);
    let again = typed(QUEENS, ":trace 3\n:trace all\n").ok();
    assert_eq!(again.matches("that finds solution 1,").count(), 2, "{again}");
    assert_eq!(again.matches("solved").count(), 1, "{again}");
}

#[test]
fn a_trace_shows_proofs_and_the_bounds_on_an_objective() {
    let spec = "find x, y : int(1..3) minimising x + y such that x != y";
    let out = typed(spec, &":trace\n:next\n".repeat(2)).ok();
    assert_has(&out, &["that proves the optimum"]);
    let out = typed("find a, b, c : bool such that a != b, b != c, c != a", ":next\n:trace\n").ok();
    assert_has(&out, &["learn", "no solution is left", "there is no solution."]);
    assert_has(&typed(QUEENS, ":all\n:trace\n").refused(), &[":reset"]);
}

#[test]
fn decisions_by_hand_add_up_and_a_conflict_gives_its_reasons() {
    let out = typed(QUEENS, ":assume queen(1) = 1\n:assume queen(2) = 2\n:undo\n:count\n").ok();
    assert_has(&out, &["2 assume   queen(2) = 2", "finds a conflict", "4 solutions"]);
    assert_has(&out, &["queen(2) ≠ 2  because queen(1) = 1", "(line 2)"]);
    assert_has(&out, &["Took back the decision queen(1) = 1"]);
    assert_has(&typed(QUEENS, ":assume queen(1)\n").refused(), &["true or false"]);
}

#[test]
fn one_decision_is_compared_under_two_models() {
    let lines = ":repr s occurrence\n:assume {2, 3, 4} subsetEq s\n:repr s explicit\n:assume\n";
    let out = typed(SET, lines).ok();
    assert_has(&out, &["s ∌ 1, s ∌ 5, s ∌ 6", "With s: occurrence, it settles everything."]);
    assert_has(&out, &["Propagation alone settles 3 of 6 facts."]);
}

#[test]
fn clauses_name_bounds_gates_and_the_solutions_that_they_forbid() {
    let spec =
        "find s : set (minSize 1) of int(1..5) minimising sum(s) + 2 * |s| such that s != {1}";
    let out = typed(spec, ":best\n:next\n:clauses\n").ok();
    assert_has(&out, &["cost ≤ 3\n", "withdrawn"]);
    let out = typed(SET, "such that sum(s) = 6\n:next\n:clauses\n").ok();
    assert_has(&out, &["(blocking)\n  s ≠ {1, 2, 3}"]);
    let gates = "find a, b, c, d : bool such that (a /\\ b) \\/ (c /\\ d), a, b, c, d";
    assert_has(&typed(gates, ":next\n:clauses\n").ok(), &["(a ∧ b)✓ ∨ c✓", "¬(a ∧ b) ∨ a✓"]);
}

#[test]
fn a_decision_may_name_the_variables_of_the_model() {
    let out = typed(SET, ":repr s explicit\n:assume s_Explicit[2] = 2\n").ok();
    assert_has(&out, &["assume   s_Explicit[2] = 2", "s[1] = 1"]);
    let lines = ":repr s explicit\n:assume s_Explicit[1] = 4\n:repr s occurrence\n:assume\n";
    assert_has(&typed(SET, lines).ok(), &["settles everything", "so that is dropped"]);
    let nested = "find n : set (size 2) of set of int(1..2)\n";
    for (decision, outcome) in [
        ("n_Explicit[1] = {} /\\ n_Explicit[2] = {}", "finds a conflict"),
        ("n_Explicit[3] = {1}", "finds a conflict"),
        ("forAll i : int(1..2) . n_Explicit_Occurrence[i, 1]", "settles everything"),
    ] {
        assert_has(&typed(nested, &format!(":assume {decision}\n")).ok(), &[outcome]);
    }
}

#[test]
fn a_trace_calls_no_gate_by_its_number_alone() {
    let spec = "find a, b, c, d, e, f : int(0..9) such that allDiff([a, b, c, d, e, f]),
        7*a + 11*b + 13*c + 17*d + 19*e + 23*f = 401, a + b + c = d + e + f + 1";
    let out = typed(spec, ":trace all\n").ok();
    let is_bare = |word: &str| word.trim_start_matches(['¬', 'g']).parse::<u32>().is_ok();
    assert_has(&out, &["learn"]);
    assert!(!out.split_whitespace().any(|word| word.contains('g') && is_bare(word)), "{out}");
}
