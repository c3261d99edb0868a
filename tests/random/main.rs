//! Random specs, solved by the product and by brute force.
//!
//! For a longer run, name the seeds:
//!
//! ```text
//! SEEDS=0..100000 cargo test --release --test random random_specs -- --nocapture
//! ```
//!
//! A failure is shrunk and printed. Once it is mended, add it to `kept.txt`.

mod compare;
mod generate;
mod graphs;
mod hidden;
mod local;
mod models;
mod oracle;
mod reach;
mod samples;
mod steps;
mod texts;

use std::collections::BTreeMap;
use std::ops::Range;

use essence_lang::control::STACK_BYTES;

use compare::{Agreement, compare, kind};

const RANDOM_MODELS: usize = 2;
/// A run of so few seeds prints each spec.
const MOST_SHOWN: usize = 50;
const MOST_FAULTS: usize = 15;

fn seeds() -> Range<u64> {
    let Ok(seeds) = std::env::var("SEEDS") else { return 0..400 };
    let (first, end) = seeds.split_once("..").expect("SEEDS is a range, such as 0..1000");
    first.parse().unwrap()..end.parse().unwrap()
}

fn with_deep_stack<T: Send + 'static>(job: fn() -> T) -> T {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(job).unwrap().join().unwrap()
}

fn report(seed: u64, fault: &str) {
    let fault_in = |text: &str| compare(text, seed, RANDOM_MODELS).err();
    let is_alike = |text: &str| fault_in(text).is_some_and(|other| kind(&other) == kind(fault));
    let shrunk = generate::spec(seed).shrunk(is_alike);
    println!("$ seed {seed}\n{shrunk}{}\n", fault_in(&shrunk).as_deref().unwrap_or(fault));
}

#[test]
fn random_specs_have_the_solutions_that_brute_force_finds() {
    let (tally, faults) = with_deep_stack(|| {
        let (mut tally, mut faults) = (BTreeMap::<_, usize>::new(), 0);
        for seed in seeds() {
            let spec = generate::spec(seed).to_string();
            if seeds().count() <= MOST_SHOWN {
                println!("$ seed {seed}\n{spec}");
            }
            if (seed + 1).is_multiple_of(1000) {
                println!("$ at seed {seed}: {tally:?} {:?}", compare::ENCODINGS.lock().unwrap());
            }
            match compare(&spec, seed, RANDOM_MODELS) {
                Ok(agreement) => {
                    if agreement >= Agreement::PastALimit {
                        println!("$ seed {seed}: {agreement:?}");
                    }
                    *tally.entry(agreement).or_default() += 1;
                }
                Err(fault) => {
                    report(seed, &fault);
                    faults += 1;
                }
            }
            if faults == MOST_FAULTS {
                break;
            }
        }
        (tally, faults)
    });
    println!("{tally:?}\n{:?}", compare::ENCODINGS.lock().unwrap());
    assert_eq!(faults, 0);
    let unfinished: usize = tally.range(Agreement::PastALimit..).map(|entry| entry.1).sum();
    assert!(unfinished * 10 <= seeds().count(), "too many cases tested nothing");
}

#[test]
fn specs_that_once_failed_have_the_solutions_that_brute_force_finds() {
    with_deep_stack(|| {
        for text in include_str!("kept.txt").split("\n\n") {
            match compare(text, 0, 24) {
                Ok(agreement) => assert!(agreement < Agreement::PastALimit, "{text}"),
                Err(fault) => panic!("{text}\n{fault}"),
            }
        }
    });
}
