//! The invariant that every representation shares: each value of the domain has exactly one
//! assignment, and that assignment decodes to it.

use std::collections::BTreeSet;

use essence_lang::control::Control;
use essence_lang::instance::Binding;

use super::*;

const MODELS_PER_DOMAIN: usize = 40;

/// Checks the first models of each domain, and gives the representations that they used.
fn check(domains: &[&str]) -> BTreeSet<String> {
    let mut used = BTreeSet::new();
    for domain in domains {
        let (instance, _) = load(&format!("letting T be new type of size 3\nfind x : {domain}"));
        let id = instance.spec.lookup("x").unwrap();
        let Binding::Domain(Some(bound)) = instance.binding(id) else { panic!("{domain}") };
        let values = bound.values(&Control::default()).unwrap();
        let mut expected: Vec<_> =
            values.into_iter().map(|value| Solution(vec![(id, value)])).collect();
        expected.sort();
        // These are numbered last.
        let late = numbered(&instance).filter(|it| it.summary.contains("successors"));
        let late = late.take(if domain.contains("jective") { 8 } else { 0 });
        for listed in numbered(&instance).take(MODELS_PER_DOMAIN).chain(late) {
            let model = model(&instance, &listed.choice);
            used.extend(model.levels().first().map(|level| level.representation.clone()));
            assert!(solutions(model) == expected, "{domain} as {}", listed.summary);
        }
    }
    used
}

fn singles(used: BTreeSet<String>) -> Vec<String> {
    assert!(used.iter().any(|name| name.contains('+')), "no channelled model was checked");
    used.into_iter().filter(|name| !name.contains('+')).collect()
}

#[test]
fn sets() {
    let used = check(&[
        "set of int(-1..1)",
        "set (size 2) of T",
        "set (minSize 1, maxSize 2) of int(1, 3, 7)",
        "set (size 4) of int(1..3)",
        "set of int(1..0)",
        "set (maxSize 2) of (bool, int(1..2))",
        "set (maxSize 2) of variant {a : bool, b : set of int(1..2)}",
        "set (size 2) of mset (size 2) of set of int(1..2)",
        "set (size 2) of set (size 2) of partition from T",
    ]);
    assert_eq!(singles(used), ["dummy", "explicit", "flags", "marker", "occurrence"]);
}

#[test]
fn multisets() {
    let used = check(&[
        "mset (size 3) of int(1..3)",
        "mset (maxSize 2) of bool",
        "mset (maxOccur 2) of T",
        "mset (minOccur 1, maxOccur 2, maxSize 3) of int(1..2)",
        "mset (maxSize 2) of function int(1..2) --> bool",
    ]);
    assert_eq!(singles(used), ["counted", "explicit", "marker", "occurrence"]);
}

#[test]
fn functions() {
    let used = check(&[
        "function int(1..2) --> T",
        "function (total, injective) int(1..2) --> T",
        "function (surjective) T --> bool",
        "function (total, injective) T --> bool",
        "function (size 1) (bool, int(1..2)) --> int(4..5)",
        "function (maxSize 2) set of int(1..2) --> set (size 1) of bool",
        "function int(1..2) --> int(1..0)",
    ]);
    assert_eq!(singles(used), ["matrix", "relation", "table"]);
}

#[test]
fn relations() {
    let used = check(&[
        "relation of (bool * int(1..2))",
        "relation (size 2) of (int(1..2) * bool * bool)",
        "relation (equivalence) of (T * T)",
        "relation (maxSize 2) of (set of bool * int(1..2))",
    ]);
    assert_eq!(singles(used), ["matrix", "set"]);
}

#[test]
fn partitions() {
    let used = check(&[
        "partition from T",
        "partition (numParts 2) from int(1..4)",
        "partition (regular) from int(1..4)",
        "partition (regular, numParts 2) from int(1..5)",
        "partition (minPartSize 2, maxNumParts 2) from int(1..5)",
        "partition from set (size 1) of T",
        "partition from int(1..0)",
    ]);
    assert_eq!(singles(used), ["numbers", "pairs", "sets"]);
}

#[test]
fn sequences() {
    let used = check(&[
        "sequence (maxSize 2) of T",
        "sequence (size 2) of set of bool",
        "sequence (injective) of T",
        "sequence (size 2, injective) of int(1, 3, 7)",
        "sequence (bijective) of int(1..3)",
        "sequence (maxSize 2) of sequence (injective) of int(1..2)",
        "sequence (maxSize 3, surjective) of bool",
    ]);
    assert_eq!(singles(used), ["bounded", "function", "successors"]);
}

#[test]
fn permutations() {
    let used = check(&[
        "permutation of T",
        "permutation (numMoved 2) of int(1..4)",
        "permutation of set (size 1) of T",
    ]);
    assert_eq!(singles(used), ["images", "inverse"]);
}

#[test]
fn constructors_without_a_choice() {
    let used = check(&[
        "matrix indexed by [bool, int(2..3)] of bool",
        "record {a : T, b : bool}",
        "variant {a : int(1..0), b : bool, c : (bool, T)}",
    ]);
    assert!(used.is_empty());
}
