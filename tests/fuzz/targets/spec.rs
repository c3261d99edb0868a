//! Any bytes as a spec: formatted, checked and, if they get so far, solved.
#![no_main]

use std::time::Duration;

use essence_lang::control::{Control, Halt};
use essence_lang::format::{Notation, format};
use essence_lang::source::decode;
use essence_sat::Pipeline;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut pipeline = Pipeline::new(&decode(bytes));
    let notation = [Notation::Ascii, Notation::Unicode][bytes.len() % 2];
    let _ = format(&pipeline.sources, pipeline.files[0], notation);
    pipeline.control = Control::default().within(Duration::from_millis(100));
    pipeline.options.max_clauses = 20_000;
    let first = pipeline.solutions().and_then(|mut all| all.next().transpose());
    if let Err(essence_sat::Error { halt: Halt::Failed(errors), sources, .. }) = first {
        for error in errors {
            let text = error.to_text(&sources);
            assert!(!error.message.starts_with("internal error"), "{text}");
        }
    }
});
