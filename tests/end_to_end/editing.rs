//! Editing in place, taking changes back and making them again, and the solution that outlasts them.

use crate::harness::{Desk, assert_has, distinct, script, solutions};

const SPEC: &str =
    "$ Two numbers.\nfind x, y : int(1..3)\nsuch that\n  x < y,   $ ordered\n  x + y  =  4\n";

#[test]
fn the_file_changes_only_when_it_is_saved_and_keeps_its_layout() {
    let desk = Desk::with(&[("spec.essence", SPEC)]);
    let mut repl = desk.talk("repl spec.essence");
    assert_has(&repl.say(":off 4\n:count"), &["3 solutions"]);
    assert_has(&repl.say(":change 5 x + y = 5\n:reload\n:count"), &["2 solutions"]);
    repl.say(":edit");
    assert_has(&desk.read("errors"), &["`:save` them first"]);
    assert_eq!(desk.read("spec.essence"), SPEC);
    repl.say(":save");
    let saved = SPEC.replace("x < y,", "/* off: x < y, */").replace("  =  4", " = 5");
    assert_eq!(desk.read("spec.essence"), saved);
    assert_has(&desk.pipe("repl spec.essence", ":on 4\n:count\n").ok(), &["1 solution"]);
}

#[test]
fn a_reload_can_be_taken_back_and_no_statement_is_doubled() {
    let desk = Desk::with(&[("spec.essence", SPEC)]);
    let mut repl = desk.talk("repl spec.essence");
    repl.say("find b : bool\n:save\n:drop 5");
    let edited = repl.say(":spec");
    desk.write("spec.essence", "find z : int(1..7)\n");
    assert_has(&repl.say(":reload\n:count"), &["replaced your edits", "7 solutions"]);
    repl.say(":undo");
    assert_eq!(repl.say(":spec"), edited);
    assert_has(&repl.say(":redo\n:reload\n:count"), &["7 solutions"]);
    assert_has(&repl.say(":undo\n:undo\n:save\n:reload\n:count"), &["2 solutions"]);
}

#[test]
fn an_edit_that_fails_changes_nothing() {
    let desk = Desk::with(&[("spec.essence", SPEC)]);
    let run = desk
        .pipe("repl spec.essence", ":drop 2\n:off 1\n:on 4\n:off 9\n:change 4 x <\n:redo\n:spec\n");
    assert_eq!((run.out.as_str(), run.err.matches("error: ").count() >= 6), (SPEC, true));
}

#[test]
fn a_solution_is_kept_for_as_long_as_it_holds() {
    let start = "find x : int(1..9)\nmaximising x\n:best\n";
    assert!(
        script(&format!("{start}letting k be 2\nsuch that x > k\nx\n")).ok().ends_with("\n9\n")
    );
    let run = script("find x : int(1..9)\n:next\n:pin\n:change 2 x > 9\nx\n");
    assert_has(&run.err, &["no current solution"]);
}

#[test]
fn the_solutions_that_still_hold_come_first_and_never_again() {
    let desk = Desk::with(&[("spec.essence", "find s : set (size 2) of int(1..5)\n")]);
    let mut repl = desk.talk("repl spec.essence");
    let mut before = solutions(&repl.say(":seed 7\n:next 6"));
    before.retain(|solution| !solution.contains('3'));
    repl.say("such that !(3 in s)\nletting k be 1\n:change 3 k be 2");
    let after = solutions(&repl.say(":all"));
    assert!(before.len() > 1 && after.starts_with(&before), "{before:?} {after:?}");
    assert_eq!(distinct(after).len(), 6);
}

#[test]
fn the_search_goes_on_from_the_best_solution_that_holds() {
    let start = "find x, y : int(1..40)\nmaximising x + y\n:best\nfind b : bool\n:best\n";
    let out = script(&format!("{start}:change 2 maximising x + 2 * y\n:next\n:best\n")).ok();
    let (_, last) = out.rsplit_once("$ solution ").unwrap();
    assert!(last.starts_with("1\n") && last.contains("Objective 120 is optimal"), "{out}");
}

#[test]
fn a_line_that_is_switched_back_has_its_solver_again() {
    let desk = Desk::with(&[("spec.essence", SPEC)]);
    let mut repl = desk.talk("repl spec.essence");
    let mut calls = |lines: &str| -> u64 {
        let stats = repl.say(&format!("{lines}\n:stats"));
        let calls = stats.lines().find_map(|line| line.strip_prefix("solver calls:"));
        calls.unwrap().trim().parse().unwrap()
    };
    let on = calls(":count");
    let off = calls(":off 5\n:count\n:count");
    assert!(0 < on && on < off);
    assert_eq!([":on 5", ":off 5", ":undo", ":redo"].map(calls), [on, off, on, off]);
}

#[test]
fn a_beginners_slips_are_met_with_the_line_to_type() {
    let lines = "letting Pet be {cat, dog}\nletting Pet be new type enum {cat, dog}\nfind p : Pet
        find p : set of Pet\nsuch that p = cat \\/ dog\n";
    let errors = script(lines).refused();
    assert_has(
        &errors,
        &["write `letting Pet be new type enum {cat, dog}`", "`:change 2` rewrites"],
    );
    assert_has(&errors, &["`x in {a, b}`"]);
    assert_eq!(errors.matches("error: ").count(), 3);
}
