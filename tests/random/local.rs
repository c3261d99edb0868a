//! The local search keeps its values up to date move by move. They must be the evaluator's.

use essence_sat::audit_local_search;

use crate::{MOST_FAULTS, generate, oracle, seeds, with_deep_stack};

const MOVES: usize = 60;
const SEEDS_PER_CASE: usize = 3;

#[test]
fn incremental_evaluation_agrees_with_the_evaluator_over_random_moves() {
    let (audited, faults) = with_deep_stack(|| {
        let (mut audited, mut faults) = (0, 0);
        for seed in seeds().step_by(SEEDS_PER_CASE) {
            let audit = |text: &str| match oracle::load(text) {
                Ok(loaded) => audit_local_search(&loaded.instance, seed, MOVES),
                Err(_) => Ok(0),
            };
            match audit(&generate::spec(seed).to_string()) {
                Ok(states) => audited += usize::from(states > 0),
                Err(_) if faults == MOST_FAULTS => break,
                Err(fault) => {
                    let shrunk = generate::spec(seed).shrunk(|text| audit(text).is_err());
                    println!("$ seed {seed}\n{shrunk}{}\n", audit(&shrunk).err().unwrap_or(fault));
                    faults += 1;
                }
            }
        }
        (audited, faults)
    });
    println!("{audited} specs were compared");
    assert_eq!(faults, 0);
    assert!(audited * 2 * SEEDS_PER_CASE > seeds().count(), "too many cases tested nothing");
}
