//! Every form of the language and every example in its manual, as written and in each notation.

use std::fs;
use std::path::Path;

use essence_lang::check::check_spec;
use essence_lang::format::{Notation, format};
use essence_lang::source::Sources;
use essence_lang::syntax::{TokenClass, highlight};

use itertools::Itertools;

use crate::harness::{Desk, Run, assert_has, script};

const MANUAL: &str = include_str!("../../docs/language.md");

/// The text in each notation, each checked to be left alone by a second formatting.
fn layouts(text: &str) -> [String; 3] {
    let once = |text: &str, notation| {
        let mut sources = Sources::default();
        let file = sources.add("spec.essence", text);
        format(&sources, file, notation).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
    };
    [Notation::AsWritten, Notation::Ascii, Notation::Unicode].map(|notation| {
        let layout = once(text, notation);
        assert_eq!(once(&layout, notation), layout);
        layout
    })
}

fn assert_count(spec: &str, count: &str) {
    let [_, ascii, unicode] = layouts(spec);
    for text in [spec, &ascii, &unicode].into_iter().unique_by(|text| text.replace([' ', '\n'], ""))
    {
        let run = Desk::with(&[("spec.essence", text)]).run("solve --count spec.essence");
        assert!(
            run.out.contains(&format!("$ solutions: {count}\n")),
            "{text}\nwanted {count}: {run:?}"
        );
    }
}

#[test]
fn each_form_has_its_number_of_solutions() {
    for case in
        include_str!("forms.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('$'))
    {
        let (spec, count) = case.rsplit_once(" ==> ").unwrap();
        assert_count(spec, count);
    }
}

#[test]
fn the_manuals_specs_have_the_solutions_that_it_says() {
    let specs: Vec<_> = MANUAL
        .split("```essence\n")
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0)
        .collect();
    assert!(specs.len() > 5);
    for spec in specs {
        assert_count(spec, spec.rsplit_once("$ solutions: ").unwrap().1.trim());
    }
}

#[test]
fn the_manuals_expressions_have_the_values_that_it_says() {
    let examples = MANUAL.lines().filter(|line| line.starts_with('|')).filter_map(|row| {
        let (before, value) = row.strip_suffix("` |")?.rsplit_once("` is `")?;
        Some((before.rsplit_once("| `")?.1.replace("\\|", "|"), value))
    });
    let (lines, values): (Vec<_>, Vec<_>) = examples.unzip();
    assert!(lines.len() > 40);
    let replies = script(&lines.join("\n")).ok();
    assert_eq!(
        lines.iter().zip(replies.lines()).collect::<Vec<_>>(),
        lines.iter().zip(values).collect::<Vec<_>>()
    );
}

#[test]
fn the_manuals_domains_have_as_many_values_as_it_says() {
    let examples =
        MANUAL.lines().filter_map(|row| row.strip_suffix(" values |")?.rsplit_once("` has "));
    assert!(examples.clone().count() > 20);
    for (before, count) in examples {
        assert_count(&format!("find x : {}", before.rsplit_once('`').unwrap().1), count);
    }
}

#[test]
fn formatting_keeps_the_comments_and_the_types_of_every_demo() {
    let comments = |text: &str| -> Vec<String> {
        let found = highlight(text).into_iter().filter(|(_, class)| *class == TokenClass::Comment);
        found.map(|(bytes, _)| text[bytes].trim_end().to_owned()).collect()
    };
    let types = |text: &str| -> Vec<_> {
        let mut sources = Sources::default();
        let file = sources.add("spec.essence", text);
        check_spec(&sources, &[file])
            .unwrap()
            .0
            .declarations
            .into_iter()
            .map(|it| (it.name, it.ty))
            .collect()
    };
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("demos")).unwrap();
    let paths = folders
        .map(|folder| folder.unwrap())
        .map(|it| it.path().join(it.file_name()).with_extension("essence"));
    let specs: Vec<_> = paths.filter_map(|path| fs::read_to_string(path).ok()).collect();
    assert!(!specs.is_empty());
    for spec in specs {
        for layout in layouts(&spec) {
            assert_eq!(
                (comments(&layout), types(&layout)),
                (comments(&spec), types(&spec)),
                "{layout}"
            );
        }
    }
}

fn solve(spec: &str) -> Run {
    Desk::with(&[("spec.essence", spec)]).run("solve spec.essence")
}

#[test]
fn a_list_beside_a_matrix_tells_the_members_of_its_index_apart() {
    for list in ["[3, 2, 1]", "[4 - k | k : int(1..3)]", "[k | k <- [3, 2, 1]]"] {
        let spec = "letting T be new type of size 3 find m : matrix indexed by [T] of int(1..3)";
        assert_has(&solve(&format!("{spec} such that m = {list}")).ok(), &["[3, 2, 1; T]"]);
    }
}

#[test]
fn breaking_symmetry_does_not_make_a_small_model_too_large() {
    let spec = "letting T be new type of size 10**9 find x, y : T such that x != y";
    assert_has(&solve(spec).ok(), &["status: satisfiable"]);
}

#[test]
fn overflow_in_a_table_of_values_has_a_place() {
    let errors = solve("find x : int(0..30)\nmaximising x!").refused();
    assert_has(&errors, &["integer overflow", "spec.essence:2:"]);
}

#[test]
fn an_inner_representation_that_does_not_fit_says_why() {
    let desk = Desk::with(&[("f.essence", "find f : function int(1..2) --> set of bool")]);
    let errors = desk.run("solve f.essence --repr f.image=dummy").refused();
    assert_has(&errors, &["`f.image` cannot be dummy here"]);
}

#[test]
fn the_tree_spells_operators_as_the_spec_does() {
    let tree = script("find a, b : int(1..3) such that gcc([b - a], [1], [1])\n:ast").ok();
    assert_has(&tree, &["gcc", "  -  : int\n        b"]);
}

#[test]
fn the_prompt_explains_words_and_slips() {
    let help = script(":help allDiff\n:help forAll\n:help set\n:help marker\n").ok();
    assert_has(
        &help,
        &["No two entries", "for every i", ":set NAME", "no repeats", "Ascending slots"],
    );
    let run = script("find g : matrix [int(1..2)] of bool\ng[1]\nsuch that g[0]\n:why\n");
    assert_has(&run.err, &["type `such that g[1]`"]);
    let run = script("find g : matrix [int(1..2)] of bool\nsuch that g[0]\n:why\n");
    assert_eq!(run.err.matches("this index is out of range").count(), 2, "{run:?}");
}
