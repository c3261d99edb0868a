//! Any bytes as a spec: formatted, checked and, if they get so far, solved.
#![no_main]

use std::sync::Arc;
use std::time::Duration;

use essence_lang::check::check_spec;
use essence_lang::control::{Control, Halt};
use essence_lang::format::{Notation, format};
use essence_lang::params::{Parameters, instantiate};
use essence_lang::refine::{Choice, refine};
use essence_lang::source::{FileId, Sources, decode};
use essence_sat::{Options, Search};

fn solve(sources: &mut Sources, file: FileId) -> Result<(), Halt> {
    let control = Control::default().within(Duration::from_millis(100));
    let (spec, _) = check_spec(sources, &[file])?;
    let (instance, _) = instantiate(Arc::new(spec), &Parameters::default(), sources, &control)?;
    let model = Arc::new(refine(&Arc::new(instance), &Choice::default(), &control)?);
    let options = Options { max_clauses: 20_000, ..Options::default() };
    Search::new(model, options, &control)?.step(&control).map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sources = Sources::default();
    let file = sources.add("fuzzed.essence", decode(bytes));
    let _ = format(&sources, file, [Notation::Ascii, Notation::Unicode][bytes.len() % 2]);
    if let Err(Halt::Failed(errors)) = solve(&mut sources, file) {
        for error in errors {
            let text = error.to_text(&sources);
            assert!(!error.message.starts_with("internal error"), "{text}");
        }
    }
});
