//! Any text as lines typed at the prompt, but for the commands that name files.
#![no_main]

use std::time::Duration;

use essence_fuzz::theme::{Depth, Look};
use essence_fuzz::workbench::{Front, Job, Settings, Workbench};
use essence_fuzz::{commands, prompt};
use essence_lang::control::Control;
use essence_sat::Options;

/// Any other command might read or write a file, or start a program.
const ALLOWED: &str = "set undo pin next prev go all count best reset solution why forced spec ast \
                       type refine steps clauses stats repr models model symmetry pictures help \
                       flat without trace assume draw";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let look = Look::new("dark", Depth::None, false).unwrap();
    let options = Options { max_clauses: 20_000, ..Options::default() };
    let mut bench = Workbench::new(Settings { look, options, tuning: Default::default(), time_limit: None });
    let control = Control::default().within(Duration::from_millis(200));
    for line in text.lines().map(prompt::expand_symbols) {
        prompt::highlight(&line);
        commands::continues(&line);
        let is_allowed = |name| ALLOWED.split(' ').any(|allowed| allowed == name);
        if commands::named_in(&line).is_none_or(is_allowed) && control.check().is_ok() {
            prompt::complete(&line, &bench.snapshot());
            let mut ignore = drop;
            let mut job = Job::new(Front::Line { width: 60 }, control.clone(), &mut ignore);
            let _ = commands::run(&mut bench, &line, &mut job);
        }
    }
});
