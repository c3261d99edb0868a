//! An `exists` that is too large to unroll, at the prompt and under `check --solution`.

use crate::harness::{Desk, assert_has, script};

const COLOURING: &str = "such that exists c : function (total) int(1..15) --> int(1..4) . \
    forAll v : int(1..15) . c(v) <= k /\\ c(v) != c(v % 15 + 1)";

#[test]
fn a_conflict_names_its_constraint() {
    let desk =
        Desk::with(&[("s.essence", &format!("find k : int(1..4)\n{COLOURING},\nk != 1,\nk < 3"))]);
    let replies = desk.pipe("repl s.essence", ":why").ok();
    assert_has(&replies, &["exists c", "k < 3"]);
    assert!(!replies.contains("k != 1"), "{replies}");
}

#[test]
fn a_claimed_solution_is_checked_with_no_witness() {
    let spec = format!("find k : int(1..4) {COLOURING}");
    let desk = Desk::with(&[("s.essence", &spec), ("good.yaml", "k: 3"), ("bad.yaml", "k: 2")]);
    desk.run("check s.essence --solution good.yaml").ok();
    assert_has(&desk.run("check s.essence --solution bad.yaml").err, &["breaks a constraint"]);
}

#[test]
fn the_statistics_give_the_time_spent_confirming() {
    let desk =
        Desk::with(&[("s.essence", &format!("find k : int(1..4) {COLOURING} minimising k"))]);
    assert_has(&desk.run("solve s.essence --stats").ok(), &["objective: 3", "$ confirm seconds: "]);
}

#[test]
fn it_can_be_added_built_on_and_taken_back() {
    let lines = format!(
        "find k : int(1..4)\n{COLOURING}\n:count\nletting top be 3\nsuch that k <= top\n:count\n\
         :next\n:steps\n:models\n:undo\n:undo\n:undo\n:count"
    );
    let replies = script(&lines).ok();
    assert_has(&replies, &["2 solutions", "1 solution", "letting k be 3", "4 solutions"]);
    assert!(!replies.contains("letting c"), "{replies}");
}
