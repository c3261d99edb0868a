//! Any bytes as a table that holds a solution. What is accepted must be written and read back.
#![no_main]

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use essence_lang::check::check_spec;
use essence_lang::control::{Control, Halt};
use essence_lang::instance::{Instance, Solution};
use essence_lang::params::{Parameters, Separator, instantiate, read_solution, write_table};
use essence_lang::source::{Sources, decode};

const DOMAINS: [&str; 8] = [
    "int(-9..9)",
    "set of E",
    "set of set of D",
    "relation of (E * D)",
    "sequence (maxSize 3) of (D, bool)",
    "function E --> set of D",
    "function (E, D) --> bool",
    "matrix indexed by [E, D] of int(0..9)",
];

fn bind(spec: &str, table: Option<&str>, control: &Control) -> Result<Instance, Halt> {
    let (mut sources, mut parameters) = (Sources::default(), Parameters::default());
    let file = sources.add("spec", format!("letting D be domain int(1..2) {spec}"));
    parameters.files.extend(table.map(|text| sources.add("x.csv", text)));
    let spec = Arc::new(check_spec(&sources, &[file]).unwrap().0);
    instantiate(spec, &parameters, &mut sources, control).map(|(instance, _)| instance)
}

static INSTANCES: LazyLock<[Instance; 8]> = LazyLock::new(|| {
    let spec = |domain| format!("letting E be new type enum {{a, \"=b; c\"}} find x : {domain}");
    DOMAINS.map(|domain| bind(&spec(domain), None, &Control::default()).unwrap())
});

fn read(instance: &Instance, text: &str, control: &Control) -> Result<Solution, Halt> {
    let mut sources = Sources::default();
    let file = sources.add("answer.csv", text);
    read_solution(instance, &mut sources, file, control)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, control) = (decode(bytes), Control::default().within(Duration::from_millis(200)));
    for (domain, instance) in DOMAINS.iter().zip(&*INSTANCES) {
        // As parameters, the table may also list the enum.
        bind(&format!("given E new type enum given x : {domain}"), Some(&text), &control).ok();
        if let Ok(solution) = read(instance, &text, &control) {
            let written = write_table(instance, &solution, Separator::Comma);
            assert_eq!(read(instance, &written, &Control::default()), Ok(solution), "{written}");
        }
    }
});
