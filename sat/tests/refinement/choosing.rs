use std::collections::BTreeSet;

use essence_lang::control::{Control, Halt};
use essence_lang::refine::alternatives;

use super::*;

const GOLFERS: &str = "
    letting golfers be new type of size 6
    find sched : mset (size 2) of partition (regular, partSize 2) from golfers
    such that forAll a, b : golfers . a != b -> (sum week in sched . toInt(together({a, b}, week))) < 2";

fn refusal(text: &str, choice: Choice) -> String {
    let (instance, sources) = load(text);
    let Err(Halt::Failed(errors)) = refine(&instance, &choice, &Control::default()) else {
        panic!("it was accepted")
    };
    errors[0].to_text(&sources)
}

/// The model's Essence' with each name replaced by the order of its first use.
fn without_names(model: &Model) -> String {
    let mut names = vec![];
    let code = model.listing().into_iter().filter(|line| !line.text.trim_start().starts_with('$'));
    let text: String = code.map(|line| line.text + " ").collect();
    let words = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(|word| {
        let name = word.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        if !name.starts_with("sched") {
            return word.trim().to_string();
        }
        if !names.contains(&name) {
            names.push(name);
        }
        format!(
            "v{}{}",
            names.iter().position(|old| *old == name).unwrap(),
            word[name.len()..].trim()
        )
    });
    words.collect()
}

#[test]
fn the_golfers_have_72_different_models_with_the_same_solutions() {
    let (instance, _) = load(GOLFERS);
    let (mut texts, mut answers) = (BTreeSet::new(), BTreeSet::new());
    for listed in numbered(&instance).take(72) {
        let model = model(&instance, &listed.choice);
        texts.insert(without_names(&model));
        answers.insert(solutions(model));
    }
    assert_eq!(texts.len(), 72);
    // 15 pairings, each sharing no pair with 8 others.
    assert_eq!(answers.iter().map(Vec::len).collect::<Vec<_>>(), [15 * 8 / 2]);
}

#[test]
fn a_number_gives_the_model_that_the_list_names() {
    let (instance, _) = load(GOLFERS);
    for listed in numbered(&instance).take(8) {
        assert_eq!(model(&instance, &Choice::numbered(listed.number)).summary(), listed.summary);
    }
}

#[test]
fn the_default_depends_on_how_the_variable_is_used() {
    let summary = |constraint| {
        let (instance, _) =
            load(&format!("find s : set (size 5) of int(0..32) such that {constraint}"));
        model(&instance, &Choice::default()).summary()
    };
    assert_eq!(summary("7 in s"), "s: occurrence");
    assert_eq!(summary("forAll a, b, c, d in s . a - b = c - d -> a = b \\/ a = c"), "s: explicit");
}

#[test]
fn models_by_successors_are_numbered_after_the_rest() {
    let (instance, _) = load("find s : sequence (maxSize 3, injective) of int(1..3)");
    let late: Vec<_> = numbered(&instance).map(|it| it.summary.contains("successors")).collect();
    assert!(late.is_sorted() && late.contains(&true), "{late:?}");
}

#[test]
fn a_model_with_less_room_keeps_every_solution_that_is_good_enough() {
    let control = Control::default();
    for (text, cost, count) in [
        ("find p : partition from int(1..5) minimising |parts(p)|", 2, 1 + 15),
        ("find s : set of int(1..5) find x : int(1..2) minimising 3 * |s| + x", 6, 2 * (1 + 5)),
        ("letting D be domain relation of (bool * bool) find r : D minimising |r|", 1, 1 + 4),
        ("find f : function int(1..3) --> bool minimising |f|", 1, 1 + 6),
        ("find m : mset (maxOccur 5) of bool minimising |m|", 2, 1 + 2 + 3),
        ("find s : sequence (maxSize 4) of bool minimising (|s| - 1, 0)", 1, 1 + 2 + 4),
    ] {
        let (instance, _) = load(text);
        for listed in numbered(&instance).take(6) {
            let whole = model(&instance, &listed.choice);
            assert!(whole.charges_for_room(&control), "{text}");
            let mut smaller = whole.with_room_for(cost, &control).unwrap();
            smaller.objective = None;
            smaller.instance = load(text.split(" minimising").next().unwrap()).0;
            assert_eq!(solutions(smaller).len(), count, "{text} as {}", listed.summary);
        }
    }
    for goal in ["maximising |s|", "minimising -|s|", "minimising |s| * x", "minimising |s| % 2"] {
        let (instance, _) = load(&format!("find s : set of int(1..5), x : int(0..2) {goal}"));
        assert!(!model(&instance, &Choice::default()).charges_for_room(&control), "{goal}");
    }
}

#[test]
fn an_inner_level_can_be_named_alone() {
    let (instance, _) = load("find x : set (size 2) of set (size 2) of int(1..3)");
    assert!(
        model(&instance, &Choice::default().with("x.member", "explicit"))
            .summary()
            .ends_with(" of explicit")
    );
}

#[test]
fn a_choice_that_does_not_fit_says_why() {
    let spec = "find s : set of int(1..3)";
    assert!(refusal(spec, Choice::default().with("s", "explicit")).contains("needs a fixed size"));
    assert!(
        refusal(spec, Choice::default().with("s", "table")).contains("it has occurrence, explicit")
    );
    assert!(refusal(spec, Choice::default().with("t", "marker")).contains("the levels are s"));
    assert!(refusal(spec, Choice::numbered(99)).contains("there is no model 99"));
}

#[test]
fn a_domain_that_is_too_large_is_refused_by_name() {
    let text = refusal("find tower : set of set of set of int(1..40)", Choice::default());
    assert!(text.contains("`tower` is too large") && text.contains("maxSize"), "{text}");
}

#[test]
fn a_model_that_is_too_large_is_not_numbered_and_says_why() {
    let (instance, _) = load("find s : set (size 2) of int(1..5000000)");
    assert!(numbered(&instance).all(|listed| !listed.summary.contains("occurrence")));
    let offered =
        alternatives(&model(&instance, &Choice::default()), "s", &Control::default()).unwrap();
    assert!(offered[0].estimate.as_ref().unwrap_err().contains("too large"));
}

#[test]
fn a_sum_over_counts_does_not_visit_each_copy() {
    let (instance, _) = load(
        "find m : mset (maxOccur 1000000000) of int(1..3)
         such that (sum x in m . x) = 12, (sum x in m . 1) = 5",
    );
    // The counts of 1, 2 and 3 are (0, 3, 2) or (1, 1, 3).
    assert_eq!(solutions(model(&instance, &Choice::default())).len(), 2);
}

#[test]
fn a_deep_domain_has_a_model() {
    let run = || {
        let (instance, _) = load(&format!("find x : {} bool", "set (size 1) of ".repeat(100)));
        solutions(model(&instance, &Choice::default())).len()
    };
    let thread = std::thread::Builder::new().stack_size(essence_lang::control::STACK_BYTES);
    assert_eq!(thread.spawn(run).unwrap().join().unwrap(), 2);
}
