use std::sync::Arc;

use essence_lang::check::check_spec;
use essence_lang::control::Control;
use essence_lang::instance::{Instance, Solution};
use essence_lang::params::{Parameters, instantiate, read_solution};
use essence_lang::source::Sources;
use itertools::Itertools;

use super::{Room, View};
use crate::text::{Line, Text, fit};

const TYPES: &str = "letting Colour be new type enum {red, green, blue}
    letting T be new type of size 4
    letting N be domain int(1..4)";

/// A domain, a value in it, and the value of the solution before.
const GALLERY: &[(&str, &str, &str)] = &[
    ("set of int(0..12)", "{0, 1, 4, 9, 11}", "{0, 1, 4, 10, 12}"),
    ("set of int(0..1000000)", "{0, 999999}", "{}"),
    ("set of int(3, 7, 12, 19)", "{7, 19}", ""),
    ("set of Colour", "{red, blue}", "{red}"),
    ("set of set of N", "{{1, 2}, {2, 3, 4}}", "{{1, 2}, {3, 4}}"),
    ("relation of (N * Colour)", "relation((1, red), (3, blue))", "relation((1, red))"),
    ("partition from N", "partition({1, 3}, {2}, {4})", "partition({1}, {2, 3}, {4})"),
    (
        "mset (size 2) of partition from T",
        "mset(partition({T_1, T_2}, {T_3, T_4}), partition({T_1, T_3}, {T_2, T_4}))",
        "",
    ),
    (
        "matrix indexed by [N, N] of N",
        "[[1, 2, 3, 4], [3, 4, 1, 2], [2, 1, 4, 3], [4, 3, 2, 1]]",
        "",
    ),
    ("function (N, Colour) --> int(0..20)", "function((1, red) --> 17, (4, green) --> 3)", ""),
    (
        "function (total) N --> N",
        "function(1 --> 2, 2 --> 4, 3 --> 1, 4 --> 3)",
        "function(1 --> 3, 2 --> 4, 3 --> 1, 4 --> 2)",
    ),
    ("function Colour --> int(0..100)", "function(red --> 100, blue --> 25)", ""),
    ("sequence (maxSize 6) of int(-9..9)", "sequence(3, 9, -2, 0, 5)", ""),
    ("mset (maxSize 6) of Colour", "mset(red, red, red, blue)", ""),
    ("permutation of int(1..6)", "permutation((1, 3, 4), (2, 6))", ""),
    ("record {size : N, parts : set of N}", "record {size = 2, parts = {1, 4}}", ""),
    ("sequence (size 3) of Colour", "sequence(red, blue, red)", ""),
    ("sequence (size 3) of (N, N)", "sequence((1, 1), (2, 3), (4, 4))", ""),
    ("partition from (int(1..2), int(1..2))", "partition({(1, 1), (1, 2)}, {(2, 1), (2, 2)})", ""),
    (
        "function set (size 2) of N --> Colour",
        "function({1, 2} --> red, {1, 3} --> blue, {2, 3} --> red)",
        "",
    ),
    (
        "function (N, bool) --> set of T",
        "function((1, true) --> {T_1, T_2}, (2, false) --> {})",
        "",
    ),
    ("relation of (N * N * Colour)", "relation((1, 2, red), (3, 3, blue))", ""),
    (
        "sequence (size 1) of record {n : N, hue : Colour}",
        "sequence(record {n = 2, hue = red})",
        "",
    ),
    ("set of int(0..999)", "{0, 1, 6, 10, 23, 26, 34, 41, 53, 55, 72}", ""),
    ("set of int(10..50)", "{10, 11, 12, 13, 30, 50}", ""),
    ("set of mset (size 3) of int(1..6)", "{mset(1, 5, 5), mset(3, 3, 6)}", ""),
    (
        "sequence (size 9) of Colour",
        "sequence(red, blue, red, green, green, red, blue, red, red)",
        "",
    ),
    ("permutation of N", "permutation()", ""),
    ("variant {rest : bool, shift : Colour}", "variant {shift = red}", "variant {rest = true}"),
    ("variant {n : N, rows : set of set of N}", "variant {rows = {{1}, {2, 4}}}", ""),
    (
        "matrix indexed by [N, N] of N",
        "[[1, 2, 3, 4], [3, 4, 2, 3], [2, 1, 4, 3], [4, 3, 2, 1]]",
        "",
    ),
    ("set of set of set of N", "{{}, {{}, {1}}}", "{}"),
    ("partition from int(1..0)", "partition()", ""),
    ("int(-9000000000000000000..9)", "-9000000000000000000", "0"),
];

/// Each list of values has one for each of the variables, which are declared together.
fn read(
    names: &[&str],
    domain: &str,
    now: &[&str],
    before: &[&str],
) -> (Instance, Solution, Option<Solution>) {
    let (mut sources, control) = (Sources::default(), Control::default());
    let file = sources.add("spec", format!("{TYPES} find {} : {domain}", names.join(", ")));
    let spec = Arc::new(check_spec(&sources, &[file]).unwrap().0);
    let instance = instantiate(spec, &Parameters::default(), &mut sources, &control).unwrap().0;
    let mut solution = |values: &[&str]| {
        let letting = |(name, value)| format!("letting {name} be {value}");
        let file = sources.add("solution", names.iter().zip(values).map(letting).join("\n"));
        read_solution(&instance, &mut sources, file, &control).unwrap()
    };
    let (now, before) = (solution(now), (before != [""]).then(|| solution(before)));
    (instance, now, before)
}

fn drawn(
    instance: &Instance,
    solution: &Solution,
    previous: Option<&Solution>,
    width: usize,
) -> Text {
    View { instance, solution, previous, attempts: &[] }.text(Room::plain(width))
}

fn written(lines: &[Line]) -> String {
    lines.iter().map(|line| line.to_string().trim_end().to_owned()).join("\n")
}

#[test]
fn sets_over_one_board_share_it() {
    let (now, before) =
        (["{(1, 1), (2, 3)}", "{(2, 3), (4, 2)}"], ["{(1, 1), (2, 3)}", "{(2, 3)}"]);
    let boards = [["white", "black"], ["white", "wet"]].map(|names| {
        let (instance, now, before) = read(&names, "set of (N, N)", &now, &before);
        written(&drawn(&instance, &now, before.as_ref(), 60))
    });
    insta::assert_snapshot!(boards.join("\n\n"));
}

#[test]
fn numbers_that_are_only_labels_get_no_bars() {
    let has_bars = |domain: &str| {
        let (instance, now, _) = read(&["x"], domain, &["sequence(4, 1, 3, 2)"], &[""]);
        written(&drawn(&instance, &now, None, 60)).contains('█')
    };
    assert!(has_bars("sequence (size 4) of int(0..9)"));
    assert!(!has_bars("sequence (size 4) of N"));
    assert!(!has_bars("sequence (size 4, injective) of int(0..9)"));
    assert!(!has_bars("sequence (size 4) of int(0..9) letting D be domain set of int(0..9)"));
}

#[test]
fn a_schedule_that_is_too_wide_keeps_a_line_for_each_row() {
    let weeks =
        "[partition({1, 2}, {3, 4}, {5, 6}, {7, 8}), partition({1, 3}, {2, 4}, {5, 7}, {6, 8})]";
    let (instance, now, _) =
        read(&["x"], "matrix [int(1..2)] of partition from int(1..8)", &[weeks], &[""]);
    let text = written(&drawn(&instance, &now, None, 26));
    assert!(text.contains("2 │ a b a b c d c d │"), "{text}");
}

#[test]
fn each_type_has_its_picture() {
    let mut all = GALLERY.iter().map(|(domain, now, before)| {
        let (instance, now, before) = read(&["x"], domain, &[now], &[before]);
        format!("$ {domain}\n{}", written(&drawn(&instance, &now, before.as_ref(), 60)))
    });
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn no_picture_is_wider_than_its_room() {
    for (domain, now, before) in GALLERY {
        let (instance, now, before) = read(&["x"], domain, &[now], &[before]);
        for width in 10..70 {
            let lines = drawn(&instance, &now, before.as_ref(), width);
            assert!(fit::widest(&lines) <= width, "{domain} in {width} columns");
        }
    }
}
