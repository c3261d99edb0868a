use essence_lang::control::Control;
use essence_lang::refine::{Subject, steps};
use essence_lang::value::Value;

use super::*;

#[test]
fn each_step_starts_where_the_last_ended_and_the_last_is_the_model() {
    let (instance, sources) = load("find a, b : set of int(1..3) such that |a intersect b| < 2");
    let model = model(&instance, &Choice::default());
    let steps = steps(&model, 0, &sources, &Control::default()).unwrap();
    let rules: Vec<_> = steps.iter().map(|step| step.rule).collect();
    assert_eq!(rules, ["size by counting", "membership by look-up"]);
    assert_eq!(steps[0].before.text, "|a intersect b| < 2");
    assert_eq!(&steps[0].before.text[steps[0].before.changed.clone()], "|a intersect b|");
    assert!(steps.windows(2).all(|pair| pair[0].after.text == pair[1].before.text));
    assert_eq!(steps.last().unwrap().after.text, model.show(&model.constraints[0].term));
}

/// The names of the rules of the first constraint, and all their reasons.
fn explained(spec: &str, choice: &Choice) -> (Vec<String>, String) {
    let derivation =
        model(&load(spec).0, choice).derivation(Subject::Constraint(0), &Control::default());
    let steps = derivation.unwrap().unwrap().rewrites.unwrap().into_iter();
    steps.map(|step| (step.rule, step.reason)).unzip()
}

#[test]
fn a_step_gives_the_reason_of_the_branch_that_ran() {
    let spec = "find s : set (size 2) of int(1..4) such that max(s) = 3";
    let (rules, reasons) = explained(spec, &Choice::default().with("s", "explicit"));
    assert!(rules == ["least and greatest"] && reasons.contains("sorted"), "{reasons}");
    let (_, reasons) = explained(spec, &Choice::default().with("s", "occurrence"));
    assert!(reasons.contains("Boolean") && !reasons.contains("sorted"), "{reasons}");
}

#[test]
fn what_an_operator_works_out_on_the_side_is_no_reason() {
    for spec in [
        "find q : sequence (size 3) of int(1..4) such that q(1) < q(2)",
        "find s : set of int(1..4) such that forAll {a, b} subsetEq s . a + 1 < b",
    ] {
        let (_, reasons) = explained(spec, &Choice::default());
        assert!(!reasons.contains("size"), "{reasons}");
    }
}

#[test]
fn a_constraint_that_the_representation_decides_says_why() {
    let spec = "find s : set (size 2) of int(1..9) such that |s| = 2";
    assert_eq!(explained(spec, &Choice::default().with("s", "explicit")).0, ["fixed size"]);
}

#[test]
fn deeply_nested_lists_are_read_once_each() {
    let nested =
        (0..25).fold("|s|".to_owned(), |inner, depth| format!("max([{inner} - {depth}, x])"));
    let spec = format!("find s : set of int(1..3) find x : int(0..1) such that {nested} = 1");
    assert_eq!(explained(&spec, &Choice::default()).0, ["size by counting"]);
}

#[test]
fn values_that_have_no_witness_still_have_cells() {
    let spec = "find n : int(1..4)
        such that exists c : function (total) int(1..12) --> int(1..4) .
            forAll v : int(1..12) . c(v) <= n /\\ c(v) != c(v % 12 + 1)";
    let model = model(&load(spec).0, &Choice::default());
    assert!(model.has_hidden_variables());
    let values = Solution(vec![(model.instance.spec.lookup("n").unwrap(), Value::Int(1))]);
    let cells = Search::cells_of(&model, &values, &Control::default()).unwrap();
    assert_eq!(model.solution(&cells).unwrap(), values);
}
