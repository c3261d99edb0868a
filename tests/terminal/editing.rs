//! Changing the spec: at the prompt, in an editor, and from outside.

use crate::PAIRS;
use crate::session::{ENTER, Launch, Session};

#[test]
fn a_typed_constraint_narrows_the_solutions_until_it_is_undone() {
    let mut session = Session::on(PAIRS);
    session.enter("such that \\forall x \\in s . x > 1").expect("+ such that ∀ x ∈ s . x > 1");
    session.enter(":count").expect("1 solution.");
    session.enter(":undo").expect_no("+ such that").enter(":count").expect("3 solutions.");
}

#[test]
fn an_unfinished_line_goes_on_and_a_paste_waits_for_enter() {
    let mut session = Session::on(PAIRS);
    session.enter("such that (1 in s").enter("\\/ false)").enter(":count").expect("2 solutions.");
    session.press("\x1b[200~find b : bool\rsuch that b \\/ !b\x1b[201~").expect("› find b : bool");
    session.press(ENTER).enter(":count").expect("4 solutions.");
}

#[test]
fn a_rejected_line_is_explained_and_changes_nothing() {
    let mut session = Session::on(PAIRS);
    session.press(ENTER).expect("solution 1").enter("such that 1 in t").expect("error");
    session.press(ENTER).expect("solution 2").expect_no("error");
}

#[test]
fn one_key_pins_a_variable() {
    let mut session = Session::on(PAIRS);
    session.press(ENTER).expect("solution 1").press("\t=").expect("+ such that s = {");
    session.enter(":count").expect("1 solution.");
}

#[test]
fn edit_gives_the_terminal_to_the_editor_and_then_reloads() {
    let editor = "printf 'Add: '; read -r line; echo \"$line\" >> \"$1\"";
    let mut session = Session::start(Launch {
        files: &[("spec.essence", PAIRS), ("editor.sh", editor)],
        arguments: &["spec.essence"],
        variables: &[("EDITOR", "sh editor.sh")],
        ..Launch::default()
    });
    session.expect("model 1").enter(":edit").expect("Add:");
    assert!(!session.screen().alternate_screen());
    session.enter("such that 3 in s").expect("2 such that 3 in s");
    session.enter(":count").expect("2 solutions.");
}

#[test]
fn a_broken_save_shows_its_error_in_place_and_keeps_the_last_good_state() {
    let mut session = Session::on(PAIRS);
    session.press(ENTER).expect("solution 1").until_idle();
    session.save("spec.essence", &format!("{PAIRS}such that 1 in missing\n"));
    session.expect("last good state").expect("✗ 2 such that 1 in missing");
    session.press(ENTER).expect("Solution 2");
    session.save("spec.essence", &format!("{PAIRS}such that 1 in s\n"));
    session.expect_no("last good state").enter(":count").expect("2 solutions.");
}

#[test]
fn it_asks_before_replacing_a_file_that_it_did_not_write() {
    let mut session = Session::on(crate::PAIRS);
    session.save("mine.csv", "a,b\n").enter(":next").expect("solution 1");
    session.enter(":save mine.csv").expect("Replace it?").enter("n").expect("left as it was");
    assert_eq!(std::fs::read_to_string(session.path("mine.csv")).unwrap(), "a,b\n");
    session.enter(":save mine.csv").expect("Replace it?").enter("y").expect("Saved the solution");
    session
        .enter(":next")
        .expect("solution 2")
        .enter(":save mine.csv")
        .expect("Saved the solution");
}

#[test]
fn a_change_keeps_the_solutions_that_hold_and_names_what_breaks_the_current_one() {
    let mut session = Session::on(PAIRS);
    session
        .enter(":all")
        .expect("solution 3 of 3")
        .enter("letting k be 1")
        .expect("Kept 3 solutions");
    session.enter(":prev").expect("Solution 2").enter(":only s").expect("only s");
    session.enter(":next").expect("Solution 1").enter("such that forAll i in s . i > 3");
    session.expect("The solution breaks line 3  i > 3  for i =");
}

#[test]
fn f1_explains_the_selection_and_a_new_variable_is_said_to_lose_the_solution() {
    let mut session = Session::on("find x : int(1..3) such that\n  x + 1 = max([2, 1])\n");
    session.press(ENTER).expect("solution 1");
    session.enter("find b : bool").expect("no longer fits: it has no value for b");
    session.press("\t1\x1b[H\x1b[B\x1bOP").expect("Equal and unequal");
}
