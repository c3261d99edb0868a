//! Any bytes as a theme file.
#![no_main]

use essence_fuzz::text::Line;
use essence_fuzz::theme::{Depth, Look};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    match Look::new(file.path().to_str().unwrap(), Depth::Basic, false) {
        Ok(look) => drop(look.paint(&Line::code("find x : int(1..2) $ note"))),
        Err(message) => assert!(!message.contains('\x1b'), "the error can drive the terminal"),
    }
});
