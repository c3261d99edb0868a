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

fn exported(text: &str) -> String {
    model(text).0.essence_prime(false, &Control::default()).unwrap().split_whitespace().join(" ")
}

#[test]
fn the_constants_of_a_lex_are_written_out() {
    assert!(
        exported("find a, b : int(1..3) such that [a, b] <=lex [2, 2]")
            .ends_with("[a, b] <=lex [2, 2]")
    );
    let named = "letting rows be [[2, 2], [3, 1]] find a, b : int(1..3)
                 such that rows[1] <lex [a, b], forAll r : int(1..2) . [a, b] <=lex rows[r]";
    let text = exported(named);
    assert!(
        text.contains("[2, 2] <lex [a, b]") && !text.split("$ From").last().unwrap().contains('|'),
        "{text}"
    );
}

#[test]
fn no_variable_has_savile_rows_name_for_a_cell() {
    let text =
        exported("find m : matrix indexed by [int(-1..1)] of bool find m_00001, m_n00001 : bool");
    assert!(text.contains("find m_00001_v :") && text.contains("find m_n00001_v :"), "{text}");
    assert!(exported("find m_00001 : bool").contains("find m_00001 :"));
}

#[test]
fn a_boolean_objective_is_exported_as_an_integer_variable() {
    let text = exported("find b : bool maximising b");
    assert!(text.contains("find objective : int(0..1) maximising objective"), "{text}");
    assert!(text.ends_with("objective = 1 <-> b"), "{text}");
}

#[test]
fn an_export_mentions_every_integer() {
    let text = exported(
        "find x, y : int(1..3) find m : matrix indexed by [int(1..2)] of int(2..3) such that x > m[1]",
    );
    assert!(text.contains("y_is_least <-> (y = 1)") && !text.contains("x_is_least"), "{text}");
    assert!(text.contains("forAll i1 : int(1..2) . m_is_least[i1] <-> (m[i1] = 2)"), "{text}");
}

#[test]
fn a_model_has_none_of_the_noise_that_refinement_can_leave() {
    let cases = [
        (
            "find f : function (total) (int(1..2), int(1..3)) --> bool
          such that forAll j : int(1..2) . forAll s : int(2..3) . f((j, s - 1))",
            "forAll j : int(1..2) . forAll s : int(2..3) . f_Table[j, s - 1]",
        ),
        (
            "find q : sequence (minSize 1, maxSize 3) of bool such that q(|q|)",
            "q_Bounded[q_Bounded_Size]",
        ),
        (
            "find q : sequence (maxSize 3) of bool such that forAll (i, x) in q, i > 1 . x -> q(i - 1)",
            "forAll i : int(1..3) . i > 1 /\\ i <= q_Bounded_Size /\\ q_Bounded[i] -> q_Bounded[i - 1]",
        ),
        (
            "find q : function (total) int(1..3) --> int(1..3) such that allDiff([q(i) | i : int(1..3)])",
            "allDiff(q_Table)",
        ),
        (
            "find m : matrix indexed by [int(1..2), int(1..3)] of int(1..6) such that allDiff(m[1, ..]), allDiff(flatten(m))",
            "allDiff(m[1, ..]), allDiff(flatten(m))",
        ),
        (
            "find s : set of int(1..3) such that s intersect {1, 2} != {}",
            "exists v : int(1..3) . v in {1, 2} /\\ s_Occurrence[v]",
        ),
    ];
    for (spec, expected) in cases {
        assert_eq!(constraints(spec), expected);
    }
    let ruler = model("find s : set (size 3) of int(1..99) minimising max([x + 1 | x <- s])").0;
    let laws = ruler.constraints.iter().map(|law| ruler.show(&law.term)).collect_vec();
    assert_eq!(laws, ["forAll slot : int(1..2) . s_Explicit[slot] < s_Explicit[slot + 1]"]);
}
