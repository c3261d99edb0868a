//! Loading, stepping, cancelling and resizing.

use crate::PAIRS;
use crate::session::{ENTER, ESCAPE, Launch, Session};

/// Far too many solutions to count one by one.
const ENDLESS: &str =
    "find m : matrix indexed by [int(1..40)] of int(1..40)\nsuch that allDiff(m)\n";

#[test]
fn it_loads_steps_to_the_last_solution_says_so_and_quits() {
    let mut session = Session::on("find x : bool");
    session.save("pairs.essence", PAIRS);
    session.enter(":load pairs.essence").expect("set (size 2)");
    for number in 1..=3 {
        session.press(ENTER).expect(&format!("solution {number}"));
    }
    session.press(ENTER).expect("No more solutions").expect("solution 3 of 3");
    session.enter(":prev").expect("solution 2 of 3");
    assert!(session.enter(":quit").end().success());
}

#[test]
fn with_no_arguments_it_opens_on_the_golfers_in_five_panes() {
    let mut session = Session::start(Launch { size: (160, 48), ..Launch::default() });
    session.expect("social-golfers").expect("model 1");
    for title in [" Spec", " AST", "[Refinement] Flat", " Clauses", " Solution"] {
        session.expect(&format!("╭{title} "));
    }
    session.press(ENTER).expect("solution 1").expect("blocking clause");
}

#[test]
fn the_picker_finds_a_demo_and_opens_it() {
    let mut session = Session::on(PAIRS);
    session.press("\x0f").expect("Demos and lessons");
    session.press("golomb").expect(":demo golomb").press(ENTER).expect_no("Demos and lessons");
    session.enter(":best").expect("is optimal");
}

#[test]
fn playing_runs_to_the_last_solution() {
    Session::on(PAIRS).press("\ta").expect("solution 3 of 3").expect_no("playing");
}

#[test]
fn escape_and_control_c_stop_long_work_and_keep_the_state() {
    let mut session = Session::on(ENDLESS);
    session.press(ENTER).expect("solution 1");
    for (key, next) in [(ESCAPE, "solution 2"), ("\x03", "solution 3")] {
        session
            .enter(":count")
            .expect("counting")
            .expect("Esc stop")
            .press(key)
            .expect("Cancelled");
        session.press(ENTER).expect(next);
    }
}

#[test]
fn the_screen_answers_while_the_solver_is_busy() {
    let mut session = Session::on(ENDLESS);
    session.enter(":count").expect("counting").press("?").expect("At an empty prompt");
    assert!(session.press("\x11").end().success());
}

#[test]
fn it_survives_any_resize_and_lays_itself_out_again() {
    let mut session = Session::on(PAIRS);
    session.press(ENTER).expect("[Solution]");
    session.resize(160, 48).expect("╭ Clauses ");
    for (columns, rows) in [(2, 2), (300, 3), (4, 90), (30, 10)] {
        session.resize(columns, rows).press("\t");
    }
    session.resize(80, 24).enter(":next").expect("solution 2").expect_no("╭ Clauses ");
}

#[test]
fn switching_fronts_loses_nothing() {
    let mut session = Session::on(PAIRS);
    session.press(ENTER).expect("solution 1").enter(":line");
    session.until("the line REPL", |it| !it.screen().alternate_screen() && it.text().contains('›'));
    session.enter(":next").expect("Solution 2");
    session.until("its prompt", |it| it.text().trim_end().ends_with('›'));
    session.enter(":tui").expect("solution 2").expect("[Solution]");
    session.press("\x1b[A\x1b[A").expect("› :next");
    session.press("\x1b[5~").expect("┏ Log ").expect("› :line");
}
