use std::sync::Arc;

use itertools::Itertools;

use crate::check::check_spec;
use crate::control::Control;
use crate::model::{Model, Purpose};
use crate::params::{Parameters, instantiate};
use crate::refine::{Choice, refine};
use crate::source::Sources;

fn model(text: &str) -> (Model, Sources) {
    let (mut sources, control) = (Sources::default(), Control::default());
    let file = sources.add("test.essence", text);
    let spec = Arc::new(check_spec(&sources, &[file]).unwrap().0);
    let instance = instantiate(spec, &Parameters::default(), &mut sources, &control).unwrap().0;
    (refine(&Arc::new(instance), &Choice::default(), &control).unwrap(), sources)
}

/// The listing of the spec's own constraints, without comments or line breaks.
fn constraints(text: &str) -> String {
    let model = model(text).0;
    let is_own = |position: usize| matches!(model.constraints[position].purpose, Purpose::Spec(_));
    let lines = model.listing().into_iter().filter(|line| line.constraint.is_some_and(is_own));
    lines
        .filter(|line| !line.text.starts_with('$'))
        .map(|line| line.text.trim().to_string())
        .join(" ")
}

#[test]
fn a_line_points_at_the_part_of_the_spec_that_starts_it() {
    let (model, sources) = model(
        "find departure, arrival : matrix indexed by [int(1..9)] of int(0..99)
         such that forAll train : int(1..8) .
             departure[train] + 10 <= arrival[train] \\/ arrival[train] * 2 <= departure[train + 1]",
    );
    let listing = model.listing();
    let source_of = |start: &str| {
        let line = listing.iter().find(|line| line.text.trim_start().starts_with(start)).unwrap();
        sources.slice(line.span.unwrap())
    };
    assert_eq!(source_of("find arrival"), "arrival");
    assert!(source_of("forAll train").starts_with("forAll train"));
    assert_eq!(source_of("\\/ arrival"), "arrival[train] * 2 <= departure[train + 1]");
    assert!(listing.iter().all(|line| line.text.len() <= 72));
}

#[test]
fn a_bound_name_hides_no_other() {
    let spec =
        "find i, j : int(1..3) such that forAll i : int(1..2) . exists i : int(i..3) . i = j";
    assert_eq!(constraints(spec), "forAll i2 : int(1..2) . exists i3 : int(i2..3) . i3 = j");
}

#[test]
fn brackets_are_kept_where_savile_row_needs_them() {
    let spec = "find x, y : int(1..3) such that x - (y - 1) * -x = (-y) ** 2";
    assert_eq!(constraints(spec), "x - (y - 1) * (-x) = (-y)**2");
}

#[test]
fn a_literal_set_of_tuples_needs_no_matrix() {
    let spec = "find r : relation of (int(1..3) * int(1..3))
                such that forAll i, j : int(1..3) . (sum p in {(i, j), (j, i)} . toInt(p in r)) <= 1";
    assert!(!model(spec).0.essence_prime(false, &Control::default()).unwrap().contains("letting"));
}

#[test]
fn parameters_stay_as_written() {
    let spec = "letting D be domain int(1..999)
                find x : matrix indexed by [D] of bool
                such that forAll i, j : D, |toSet([i, j * j, 7])| = 2 . x[i] -> x[j]";
    assert!(constraints(spec).contains("|toSet([i, j * j, 7])| = 2"));
}

#[test]
fn one_line_keeps_the_parameters_as_written() {
    let spec = "letting groups be {{1, 2}, {3}}
                find x : matrix indexed by [int(1..3)] of bool
                such that forAll group in groups . exists i in group . x[i]";
    let model = model(spec).0;
    let shown = model.show(&model.constraints[0].term);
    assert_eq!(shown, "forAll group in groups . exists i in group . x[i]");
}
