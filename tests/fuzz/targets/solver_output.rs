//! Any bytes as what another SAT solver prints.
#![no_main]

use essence_sat::{Answer, read_answer};

const VARIABLES: usize = 5;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match read_answer(bytes, VARIABLES) {
        Ok(Some(Answer::Satisfiable(values))) => assert_eq!(values.len(), VARIABLES),
        Ok(_) => {}
        Err(message) => assert!(!message.contains('\x1b'), "the error can drive the terminal"),
    }
});
