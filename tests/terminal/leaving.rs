//! Every way out leaves the terminal as it was found, which [`Session::end`] checks.

use std::process::Command;

use crate::PAIRS;
use crate::session::Session;

#[test]
fn each_quitting_key_restores_the_terminal() {
    for keys in ["\x04", "\x11", "\x03\x03", ":q\r", "\t?\x11"] {
        assert!(Session::on(PAIRS).until_idle().press(keys).end().success(), "{keys:?}");
    }
}

#[test]
fn a_signal_restores_the_terminal() {
    for signal in ["TERM", "HUP", "INT"] {
        let mut session = Session::on(PAIRS);
        let kill = format!("kill -s {signal} {}", session.child.process_id().unwrap());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(!session.end().success(), "{signal}");
    }
}

/// There is no shell here to stop for, so it goes straight on.
#[test]
fn a_request_to_stop_gives_the_terminal_back_and_then_takes_it_again() {
    let mut session = Session::on(PAIRS);
    let kill = format!("kill -s TSTP {}", session.child.process_id().unwrap());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let has_left = |it: &Session| String::from_utf8_lossy(&it.written).contains("\x1b[?1049l");
    session.until("the screen again", |it| has_left(it) && it.screen().alternate_screen());
    session.enter(":next").expect("solution 1");
}
